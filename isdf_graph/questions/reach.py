"""The triples that each question can read, starting from the thing that it is about."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from isdf_graph.ntriples import Triple, isdf
from isdf_graph.triples import TripleIndex


class Lookups(Protocol):
    def about(self, nodes: Iterable[str]) -> Iterator[Triple]: ...

    def all_pointing_at(self, nodes: Iterable[str], predicates: Sequence[str]) -> set[str]: ...


class _Walk:
    def __init__(self, graph: Lookups) -> None:
        self._graph = graph
        self._index = TripleIndex()
        self.triples: list[Triple] = []
        self.seen: set[str] = set()

    def load(self, nodes: set[str]) -> set[str]:
        triples = list(self._graph.about(nodes - self.seen))
        self.seen |= nodes
        self.triples += triples
        self._index.add(triples)
        return nodes

    def follow(self, nodes: set[str], names: str) -> set[str]:
        return self.load(
            {
                v
                for node in nodes
                for name in names.split()
                for v in self._index.objects(node, isdf(name))
            }
        )

    def onwards(self, nodes: set[str], names: str) -> set[str]:
        found, new = set[str](), nodes
        while new:
            found |= new
            new = self.follow(new, names) - found
        return found

    def linked(self, nodes: set[str], ends: str = "function resource") -> set[str]:
        """What stands at the ends of their relationships."""
        links = self._graph.all_pointing_at(nodes, [*map(isdf, ends.split())])
        return self.follow(self.load(links), ends)


def reach(graph: Lookups, file: str, node: str) -> list[Triple]:
    walk = _Walk(graph)
    start = walk.load({node})
    if file == "subtree.rq":
        walk.follow(walk.onwards(start, "hasPart"), "functionType")
    elif file == "succession.rq":
        walk.onwards(start, "follows")
        walk.onwards(start, "precedes")
        walk.linked(start, "earlierFunction laterFunction relatedFunction")
    elif file == "provenance.rq":
        units = walk.onwards(start, "parentUnit")
        walk.linked(walk.linked(units) | walk.follow(units, "creator"))
    elif file == "records.rq":
        made = walk.follow(walk.linked(walk.onwards(start, "hasPart")), "creatorOf")
        walk.onwards(walk.onwards(made, "childUnit"), "parentUnit")
    elif file == "candidates.rq":
        walk.onwards(walk.follow(walk.linked(start), "creatorOf"), "parentUnit")
    else:
        walk.linked(start)
    walk.follow(set(walk.seen), "period")
    return walk.triples
