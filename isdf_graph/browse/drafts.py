"""Finds and lists what is withheld, for those who are signed in.

The search index has only what is published. The table `draft` has the words of the rest, and is
read from end to end, as it is seldom large.
"""

from collections.abc import Iterable
from dataclasses import replace

from isdf_graph.browse.index import Branch, Index, Item
from isdf_graph.browse.links import linked
from isdf_graph.browse.nodes import pointing_at
from isdf_graph.browse.rows import HAS_PART, Thing, read_rows
from isdf_graph.browse.words import terms
from isdf_graph.common.database import EACH, in_batches
from isdf_graph.graph.changes import logged_triples
from isdf_graph.graph.pieces import group_of
from isdf_graph.graph.stored import GROUPS_AT_ONCE, PUBLISHED, StoredGraph
from isdf_graph.rdf.ntriples import isdf

SCHEMA = """
CREATE TABLE draft (node TEXT PRIMARY KEY, kind TEXT, is_mention INTEGER, sort_key TEXT, names TEXT,
    text TEXT);
CREATE INDEX draft_kind ON draft (kind, sort_key);
"""
_PART_OF = isdf("partOf")
_MOST_IN_A_BRANCH = 500
# The ids give the order of lists, in which drafts come last.
_LAST_ID = 1 << 62


def index_drafts(whole: StoredGraph) -> None:
    """Fills the empty table, in the open transaction."""
    _write(whole, whole.database.column("SELECT node FROM withheld"))


def update_drafts(whole: StoredGraph, switched: set[str], since: int) -> None:
    """Takes in the nodes that have switched, and the changes after a position in the log."""
    changed = logged_triples(whole.database, since, PUBLISHED)
    nodes = switched.union(subject for subject, _, _ in changed)
    whole.database.run(f"DELETE FROM draft WHERE node IN {EACH}", nodes)
    _write(whole, whole.withheld_among(nodes))


def _write(whole: StoredGraph, nodes: Iterable[str]) -> None:
    for batch in in_batches(nodes, GROUPS_AT_ONCE):
        rows = []
        for listing, wording, _ in _things(whole, set(batch)):
            words = (_spaced(wording.names), _spaced(wording.text))
            rows.append(
                (f"<{listing.iri}>", listing.kind, listing.mention, listing.sort_key(), *words)
            )
        whole.database.insert("draft", rows)


def _spaced(words: str) -> str:
    """Returns words with a space before each, so that the start of one can be looked for."""
    return " " + "".join(each if each.isalnum() else " " for each in words)


def _things(whole: StoredGraph, nodes: set[str]) -> list[Thing]:
    things = read_rows(whole, set(map(group_of, nodes))).things if nodes else []
    return [each for each in things if f"<{each.listing.iri}>" in nodes]


class WholeIndex(Index):
    """The index, with the things that are withheld as well."""

    def __init__(self, whole: StoredGraph) -> None:
        super().__init__(whole.database)
        self._whole = whole

    def items(self, iris: Iterable[str]) -> dict[str, Item]:
        wanted = set(iris)
        found = super().items(wanted)
        withheld = self._whole.withheld_among(f"<{iri}>" for iri in wanted.difference(found))
        things = sorted(_things(self._whole, withheld), key=lambda each: each.listing.sort_key())
        for number, thing in enumerate(things, _LAST_ID):
            values = thing.listing._asdict()
            del values["filled"]
            found[thing.listing.iri] = Item(number, **values, _graph=self._whole, withheld=True)
        return found

    def label(self, node: str) -> str:
        labels = (
            {} if (text := super().label(node)) else read_rows(self._whole, [group_of(node)]).labels
        )
        return text or dict(labels).get(node, "")

    def performances(self, function: str) -> list[str]:
        nodes = pointing_at(self._whole, [f"<{function}>"], [isdf("function")], 10_000)
        withheld = set(map(group_of, self._whole.withheld_among(nodes)))
        rows = read_rows(self._whole, withheld).performances
        return list(
            dict.fromkeys([*super().performances(function), *(str(row[0]) for row in rows)])
        )

    def drafts(
        self, text: str, kind: str | None, offset: int, limit: int, *, names_only: bool = False
    ) -> list[Item]:
        """Returns the withheld things that have all the words of a text, in the order of lists."""
        starts = [" " + term.strip('"*') for term in terms(text)]
        if text.strip() and not starts:
            return []
        column = "names" if names_only else "names || text"
        conditions = [f"instr({column}, ?)"] * len(starts) + ["kind = ?" if kind else "? IS NULL"]
        nodes = self._database.column(
            f"SELECT node FROM draft WHERE {' AND '.join(conditions)} ORDER BY sort_key LIMIT ? OFFSET ?",
            *(*starts, kind or None, limit, offset),
        )
        return list(self.items(node[1:-1] for node in nodes).values())

    def count_drafts(self) -> int:
        return int(self._database.value("SELECT count(*) FROM draft WHERE NOT is_mention"))

    def branches(
        self, parent: Item | None, year: int | None, offset: int, limit: int
    ) -> list[Branch]:
        """Returns the published branches, and after them the drafts. A year's tree has no drafts."""
        if year is not None or not self._database.rows("SELECT 1 FROM draft LIMIT 1"):
            return super().branches(parent, year, offset, limit)
        published = (
            [] if parent and parent.withheld else super().branches(parent, None, 0, offset + limit)
        )
        others = self._unpublished_parts(parent) if len(published) < offset + limit else []
        found = [*published, *(Branch(item, False, None, []) for item in others)]
        return [
            replace(
                each, has_parts=each.has_parts or bool(self._linked(each.item.iri, HAS_PART, 1))
            )
            for each in found[offset : offset + limit]
        ]

    def _unpublished_parts(self, parent: Item | None) -> list[Item]:
        """Returns the parts of a function, or the tops, that the published tree does not have there."""
        if parent is None:
            drafts = self.drafts("", "function", 0, _MOST_IN_A_BRANCH * 10)
            return [each for each in drafts if not self._linked(each.iri, _PART_OF, 1)]
        parts = self.items(self._linked(parent.iri, HAS_PART, _MOST_IN_A_BRANCH)).values()
        return [each for each in parts if each.withheld or parent.withheld]

    def _linked(self, iri: str, predicate: str, limit: int) -> list[str]:
        node = f"<{iri}>"
        stated = [
            each for _, name, each in self._whole.own_triples([group_of(node)]) if name == predicate
        ]
        return [each[1:-1] for each in (*linked(self._whole, [node], predicate, limit), *stated)]
