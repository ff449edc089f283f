"""The triples that each question can read, starting from the thing that it is about."""

import sys

from isdf_graph.rdf.ntriples import Triple, isdf
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.sparql.graph import Graph


class _Walk:
    def __init__(self, graph: Graph) -> None:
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
        links = self._graph.pointing_at(nodes, [*map(isdf, ends.split())], sys.maxsize)
        return self.follow(self.load(set(links)), ends)


def reach(graph: Graph, file: str, node: str) -> list[Triple]:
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
        ends = walk.linked(walk.onwards(start, "hasPart"))
        made = walk.onwards(walk.follow(ends, "creatorOf"), "childUnit")
        walk.onwards(made | ends, "parentUnit")
    elif file == "candidates.rq":
        walk.onwards(walk.follow(walk.linked(start), "creatorOf"), "parentUnit")
    else:
        walk.linked(start)
    walk.follow(set(walk.seen), "period")
    return walk.triples
