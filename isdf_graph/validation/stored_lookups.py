"""The lookups in the stored graph that validation needs in bulk."""

from collections.abc import Collection, Iterable, Iterator
from collections.abc import Set as AbstractSet

from isdf_graph.common.database import EACH, hashed
from isdf_graph.graph import shortcuts
from isdf_graph.graph.pieces import backlink_key, is_indexed
from isdf_graph.graph.shortcuts import Shortcut
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.rdf.ntriples import Triple

_NOT_WITHHELD = (
    "subject NOT IN (SELECT node FROM withheld) AND object NOT IN (SELECT node FROM withheld)"
)


class StoredLookups:
    """Reads a graph's pieces and shortcuts, leaving out what it withholds.

    `scans` keeps the answers of `unindexed_triples`.
    """

    def __init__(self, graph: StoredGraph, scans: dict[str, list[Triple]]) -> None:
        self.graph = graph
        self._database = graph.database
        self._in_layers = f"layer IN ({', '.join(str(int(each)) for each in graph.layers)})"
        self._is_visible = _NOT_WITHHELD if graph.withholds else "1"
        self._scans = scans

    def groups_with(self, predicate: str, values: Iterable[str]) -> set[str]:
        """Returns the other groups that may have this predicate with one of these values."""
        keys = [backlink_key(predicate, each) for each in values]
        sql = f"""SELECT name FROM backlink JOIN piece ON piece.id = owner
            WHERE key IN {EACH} AND {self._in_layers}"""
        return set(self._database.column(sql, keys))

    def unindexed_triples(self, predicate: str) -> list[Triple]:
        """Returns the triples of a predicate that `groups_with` misses. It reads the whole graph."""
        if predicate not in self._scans:
            triples = self.graph.scan(f" {predicate} ")
            self._scans[predicate] = [
                each for each in triples if each[1] == predicate and not is_indexed(*each[1:])
            ]
        return self._scans[predicate]

    def shortcuts_from(self, groups: Collection[str]) -> Iterator[Shortcut]:
        """Yields the shortcuts whose subject is in one of the groups."""
        sql = f"""SELECT subject, name, object FROM shortcut
            WHERE subject_key IN {EACH} AND {self._is_visible}"""
        return self._database.run(sql, [hashed(group) for group in groups])

    def sample_shortcuts(self, groups: Collection[str]) -> Iterator[Shortcut]:
        """Yields one shortcut of each kind that each node of the groups has, at either end."""
        keys = [hashed(group) for group in groups]
        for end in ("subject", "object"):
            sql = f"""SELECT subject, name, object FROM shortcut
                WHERE {end}_key IN {EACH} AND {self._is_visible} GROUP BY {end}, name"""
            yield from self._database.run(sql, keys)

    def shortcuts_with(
        self, nodes: Collection[str], predicate: str, *, inverse: bool, limit: int
    ) -> list[Triple]:
        """Returns the shortcuts from or to some nodes. It may return more than `limit`."""
        if self.graph.withholds:  # The limit would count those that are withheld.
            limit = -1
        return self.graph.shortcuts_with(nodes, predicate, inverse=inverse, limit=limit)


def shortcut_triples(rows: Iterable[Shortcut], predicates: AbstractSet[str]) -> Iterator[Triple]:
    """Yields the triples of some shortcuts, from both ends, that have one of these predicates."""
    for subject, name, value in rows:
        for predicate in shortcuts.predicates(name, forwards=True):
            if predicate in predicates:
                yield subject, predicate, value
        for predicate in shortcuts.predicates(name, forwards=False):
            if predicate in predicates:
                yield value, predicate, subject
