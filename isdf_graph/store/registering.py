"""Copies into an edition which items the catalogue has, and lists those that have changed."""

from bisect import bisect_left
from collections.abc import Sequence

from msgspec import msgpack

from isdf_graph.common.database import EACH, Database
from isdf_graph.link import work_list as work
from isdf_graph.link.split_exports import join_split_exports
from isdf_graph.link.work_list import WorkList
from isdf_graph.model.edits import decode_edit
from isdf_graph.read.hierarchy import CONTINUED_EXPORT
from isdf_graph.store.catalogue import Catalogue, Entry, source_names
from isdf_graph.store.packing import Layout

# A row of `filed`: id, source, position, place, version, is_statement, subject, target.
_Filed = tuple[int, int, int, str, int, int, int, int]
# A row of `source`: id, name, scope, date_order, format, reading, has_triples.
_Source = tuple[int, str, str, str | None, str, int, int]


class TooManyChangesError(Exception):
    """So many items have changed that a new edition is quicker than changing this one."""


class Registering:
    """Fills the linker's work list. `has_user_rdf` tells whether a source with triples has changed."""

    def __init__(
        self, catalogue: Catalogue, database: Database, work_list: WorkList, most: int | None = None
    ) -> None:
        """With `most`, it raises TooManyChangesError once more items than that have changed."""
        self._catalogue = catalogue
        self._database = database
        self._work_list = work_list
        self._left = most
        self.has_user_rdf = False

    def sources(self, entries: Sequence[Entry]) -> None:
        """Takes in the sources. Only those that differ from the edition's are looked into."""
        old: dict[int, _Source] = {
            row[0]: row for row in self._database.rows("SELECT * FROM source")
        }
        new: dict[int, _Source] = {}
        for name, entry in zip(source_names(entries), entries, strict=True):
            about = (entry.format, entry.reading, int(entry.has_triples))
            new[entry.file] = (entry.file, name, entry.options.scope, entry.date_order, *about)
        changed = sorted(file for file in old.keys() | new.keys() if old.get(file) != new.get(file))
        for file in changed:
            self._source(file, old.get(file), new.get(file))
        rows = [each[file] for each in (old, new) for file in changed if file in each]
        self.has_user_rdf |= any(row[6] for row in rows)
        split = {row[2] for row in (*old.values(), *new.values()) if row[4] == CONTINUED_EXPORT}
        for scope in sorted(split.intersection(row[2] for row in rows)):
            self._join_split_exports(scope, [row for row in new.values() if row[2] == scope])

    def edits(self, items: list[int]) -> None:
        """Takes in the edits that these items now have."""
        database, edits = self._database, self._catalogue.edits(items)
        earlier = database.rows(
            f"SELECT id, is_statement, body FROM edited WHERE id IN {EACH}", items
        )
        database.run(f"DELETE FROM edited WHERE id IN {EACH}", items)
        rows = [
            (item, edit.statement is not None, edit.has_conflict, msgpack.encode(edit))
            for item, edit in edits.items()
        ]
        database.run_many("INSERT INTO edited VALUES (?, ?, ?, ?)", rows)
        self._changed([(row[0], row[1]) for row in (*earlier, *rows)])
        for edit in (*edits.values(), *(decode_edit(row[2]) for row in earlier)):
            self.has_user_rdf |= bool(edit.description and edit.description.node)

    def _source(self, file: int, old: _Source | None, new: _Source | None) -> None:
        database = self._database
        database.run("DELETE FROM source WHERE id = ?", file)
        after: list[_Filed] = []
        if new:
            database.run("INSERT INTO source VALUES (?, ?, ?, ?, ?, ?, ?)", *new)
            after = _filed(file, self._catalogue.layout(new[5]))
        before: dict[int, _Filed] = {}
        if old:
            before = {
                row[0]: row for row in database.rows("SELECT * FROM filed WHERE source = ?", file)
            }
        written = [row for row in after if before.get(row[0]) != row]
        gone = before.keys() - {row[0] for row in after}
        if old and new and old[1:4] != new[1:4]:
            # Its name, scope and order of dates bear on all that it says, and on the order of items.
            changed, reordered = after, [row[0] for row in after]
        else:
            changed = [row for row in written if row[4:] != before.get(row[0], ())[4:]]
            reordered = _out_of_order(after, before) if before and written else []
            changed += [before[item] for item in reordered]
        self._changed([(row[0], row[5]) for row in (*changed, *map(before.__getitem__, gone))])
        # An item that is new here may have come from another file.
        self._work_list.add(work.REORDERED, reordered)
        self._work_list.add_selected(
            work.REORDERED,
            f"SELECT id FROM entity WHERE id IN {EACH}",
            [*gone, *(row[0] for row in written if row[0] not in before)],
        )
        if before:
            # A statement with an end left out has its place in its IRI.
            self._work_list.add_selected(
                work.CHANGED_STATEMENTS,
                f"SELECT id FROM statement WHERE id IN {EACH} AND (subject = 0 OR target = 0)",
                [row[0] for row in written if row[5]],
            )
        database.run(f"DELETE FROM filed WHERE id IN {EACH}", gone)
        database.insert("filed", written, "REPLACE")

    def _changed(self, items: list[tuple[int, int]]) -> None:
        """Lists some items as changed. Each comes with whether it is a statement."""
        if self._left is not None:
            self._left -= len(items)
            if self._left < 0:
                raise TooManyChangesError
        self._work_list.add(work.CHANGED_DESCRIPTIONS, (item for item, kind in items if not kind))
        self._work_list.add(work.CHANGED_STATEMENTS, (item for item, kind in items if kind))

    def _join_split_exports(self, scope: str, sources: list[_Source]) -> None:
        """Works out the full identifiers of the records whose parents are in other files."""
        ids = []
        if any(row[4] == CONTINUED_EXPORT for row in sources):
            ids = [row[5] for row in sorted(sources, key=lambda row: row[1])]
        readings = [self._catalogue.reading(each) for each in ids]
        items = [slot.item for each in ids for slot in self._catalogue.layout(each).descriptions]
        descriptions = [each for reading in readings for each in reading.descriptions]
        alone = [each.full_identifier for each in descriptions]
        join_split_exports(readings)
        new = {
            (item, scope, description.full_identifier)
            for item, description, own in zip(items, descriptions, alone, strict=True)
            if description.full_identifier != own
        }
        old = set(self._database.rows("SELECT * FROM joined_identifier WHERE scope = ?", scope))
        self._changed([(row[0], False) for row in old ^ new])
        self._database.run("DELETE FROM joined_identifier WHERE scope = ?", scope)
        self._database.run_many("INSERT OR REPLACE INTO joined_identifier VALUES (?, ?, ?)", new)


def _filed(file: int, layout: Layout) -> list[_Filed]:
    descriptions = len(layout.descriptions)
    return [
        (
            slot.item,
            file,
            position,
            slot.place,
            slot.version,
            position >= descriptions,
            slot.subject,
            slot.target,
        )
        for position, slot in enumerate(layout.slots())
    ]


def _out_of_order(after: list[_Filed], before: dict[int, _Filed]) -> list[int]:
    """Returns the fewest items without which the others stand in the order that they had."""
    items = [row[0] for row in after if row[0] in before]
    positions = [before[item][2] for item in items]
    if positions == sorted(positions):
        return []
    # This finds a longest rising run of the old positions, by patience sorting.
    ends: list[int] = []
    previous: dict[int, int | None] = {}
    for position in positions:
        length = bisect_left(ends, position)
        previous[position] = ends[length - 1] if length else None
        ends[length : length + 1] = [position]
    in_order = set()
    last: int | None = ends[-1]
    while last is not None:
        in_order.add(last)
        last = previous[last]
    return [item for item in items if before[item][2] not in in_order]
