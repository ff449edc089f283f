"""Resolves the ends of the statements that have changed, or that asked for a key that has."""

from msgspec import msgpack
from msgspec.structs import replace

from isdf_graph.common.database import EACH
from isdf_graph.link import work_list as work
from isdf_graph.link.lookups import Lookups
from isdf_graph.link.mentions import grouping_keys
from isdf_graph.link.relationships import reads_its_ends
from isdf_graph.link.resolver import Match, code_of, first_key, quick_match, resolve
from isdf_graph.link.tables import (
    DELETED,
    MENTION_BIT,
    UNMATCHED,
    Resolved,
    Stated,
    Tables,
    stated_by,
)
from isdf_graph.link.work_list import WorkList
from isdf_graph.model.descriptions import RELATIVE_BASE, Reference

# An end's entity and method. The entity is 0 for an end that is left out, and None for one that
# will get a Mention.
_End = tuple[int | None, str]


def add_dependents(work_list: WorkList) -> None:
    """Adds the statements that a changed description may now resolve otherwise."""
    work_list.add_selected(
        work.CHANGED_STATEMENTS,
        f"""SELECT owner FROM {work.CHANGED_KEYS} CROSS JOIN asked_key ON key = id
        WHERE owner < {MENTION_BIT}""",
    )
    for end in ("subject", "target"):
        select = f"SELECT id FROM statement WHERE {end} IN {work.MOVED}"
        work_list.add_selected(work.CHANGED_STATEMENTS, select)


def with_base(reference: Reference, base: str) -> Reference:
    if reference.uri.startswith(RELATIVE_BASE):
        return replace(reference, uri=reference.uri.replace(RELATIVE_BASE, base))
    return reference


class Resolving:
    def __init__(self, tables: Tables, work_list: WorkList) -> None:
        self._tables = tables
        self._work_list = work_list
        self._lookups = Lookups(tables)
        # The result of each distinct reference of a batch, with the keys that it asked for.
        self._known: dict[bytes, tuple[Match | None, set[int]]] = {}

    def resolve_batch(self, ids: list[int]) -> None:
        """Writes the rows of `statement` for these items, and records what each asked for."""
        tables = self._tables
        rows = self._within_one_file(ids)
        others = set(ids).difference(row[0] for row in rows)
        statements = list(filter(None, map(stated_by, tables.items(sorted(others)).values())))
        self._prefetch(statements)
        asked: dict[int, set[int]] = {item: set() for item in ids}
        unmatched: dict[int, set[int]] = {item: set() for item in ids}
        for stated in statements:
            statement = stated.statement
            subject = self._end(stated, statement.subject, stated.subject, unmatched[stated.id])
            target = self._end(stated, statement.target, stated.target, unmatched[stated.id])
            asked[stated.id] = self._lookups.take_asked()
            if subject and target:
                methods = (subject[1], target[1])
                # Grouping may turn the text of an unmatched target into a name.
                reads_ends = reads_its_ends(statement) or target[0] is None
                rows.append((stated.id, subject[0], target[0], *methods, int(reads_ends)))
            else:
                unmatched[stated.id].clear()
        # The statements that shared a Mention with these may now group otherwise.
        fellows = tables.unmatched_keys.owners(tables.unmatched_keys.keys(ids))
        newly_unmatched = (item for item, keys in unmatched.items() if keys)
        self._work_list.add(work.UNMATCHED_STATEMENTS, [*fellows, *newly_unmatched])
        self._work_list.add_pairs(f"id IN {EACH}", ids)
        tables.replace_statements(ids, rows)
        tables.asked_keys.replace(asked)
        tables.unmatched_keys.replace(unmatched)

    def _within_one_file(self, ids: list[int]) -> list[Resolved]:
        """Returns the rows of the statements that need no lookup, such as most links to a parent unit.

        Their ends are descriptions of their own file that stand for themselves.
        """
        found = self._tables.database.rows(
            f"""SELECT filed.id, subject, target, version FROM filed
            CROSS JOIN entity AS one ON one.id = subject CROSS JOIN entity AS other ON other.id = target
            WHERE filed.id IN {EACH} AND filed.id NOT IN (SELECT id FROM edited)
                AND NOT (one.same_as OR other.same_as) AND ? NOT IN (one.state, other.state)""",
            ids,
            DELETED,
        )
        statements = self._tables.statements_by_version({row[3] for row in found})
        reads_ends = {version: int(reads_its_ends(each)) for version, each in statements.items()}
        return [
            (item, one, other, "", "", reads_ends[version]) for item, one, other, version in found
        ]

    def _prefetch(self, statements: list[Stated]) -> None:
        self._known.clear()
        keys, items = set(), set()
        for each in statements:
            ends = ((each.statement.subject, each.subject), (each.statement.target, each.target))
            for reference, item in ends:
                if item:
                    items.add(item)
                else:
                    keys.add(first_key(reference, each.source))
        self._lookups.prefetch(keys, items)

    def _end(self, stated: Stated, reference: Reference, item: int, keys: set[int]) -> _End | None:
        """Resolves one end, or returns None if it was a description of the file that is deleted.

        For an end that matches nothing, it adds the keys of its Mention to `keys`.
        """
        is_local = reference.local is not None
        if item and (entity := self._lookups.standing_for(item)):
            return entity, "" if is_local else "byIdentifier"
        if is_local:
            return None
        if not (code_of(reference) or reference.uri or reference.names):
            return 0, ""
        if match := quick_match(self._lookups, reference, stated.source):
            return match
        reference = with_base(reference, self._tables.base)
        if match := self._match(reference, stated):
            return match
        keys |= grouping_keys(reference, stated.source.scope)
        return None, UNMATCHED

    def _match(self, reference: Reference, stated: Stated) -> Match | None:
        lookups, name = self._lookups, msgpack.encode((stated.source, reference))
        if name not in self._known:
            earlier = lookups.take_asked()
            self._known[name] = resolve(lookups, reference, stated.source), lookups.take_asked()
            lookups.asked = earlier
        match, asked = self._known[name]
        lookups.asked |= asked
        return match
