"""Fetches the part of a graph that a question reads, so that the question can run on a copy."""

import sys

from isdf_graph.rdf.ntriples import Triple, isdf
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.sparql.graph import Graph


class _Fetcher:
    """Collects the triples of the nodes that it visits. Each method returns the nodes it came to.

    `names` and `ends` are properties of our vocabulary, separated by spaces.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._index = TripleIndex()
        self.triples: list[Triple] = []
        self.seen: set[str] = set()

    def load(self, nodes: set[str]) -> set[str]:
        """Fetches the triples of each node that was not visited before."""
        triples = list(self._graph.about(nodes - self.seen))
        self.seen |= nodes
        self.triples += triples
        self._index.add(triples)
        return nodes

    def follow(self, nodes: set[str], names: str) -> set[str]:
        """Visits the values that the nodes have for these properties."""
        values: set[str] = set()
        for node in nodes:
            for name in names.split():
                values.update(self._index.objects(node, isdf(name)))
        return self.load(values)

    def follow_repeatedly(self, nodes: set[str], names: str) -> set[str]:
        """Follows the properties for any number of steps, including none."""
        found: set[str] = set()
        new = nodes
        while new:
            found |= new
            new = self.follow(new, names) - found
        return found

    def related(self, nodes: set[str], ends: str = "function resource") -> set[str]:
        """Visits the relationships of the nodes, and then the things at both of their ends."""
        properties = [isdf(end) for end in ends.split()]
        relationships = self._graph.pointing_at(nodes, properties, sys.maxsize)
        return self.follow(self.load(set(relationships)), ends)


def fetch_subgraph(graph: Graph, file: str, node: str) -> list[Triple]:
    """Returns all the triples that the query in a `.rq` file can read when it is about this node.

    If a query comes to follow another property, it must be followed here too.
    """
    fetcher = _Fetcher(graph)
    start = fetcher.load({node})
    if file == "subtree.rq":
        parts = fetcher.follow_repeatedly(start, "hasPart")
        fetcher.follow(parts, "functionType")
    elif file == "succession.rq":
        fetcher.follow_repeatedly(start, "follows")
        fetcher.follow_repeatedly(start, "precedes")
        fetcher.related(start, "earlierFunction laterFunction relatedFunction")
    elif file == "provenance.rq":
        units = fetcher.follow_repeatedly(start, "parentUnit")
        fetcher.related(fetcher.related(units) | fetcher.follow(units, "creator"))
    elif file == "records.rq":
        ends = fetcher.related(fetcher.follow_repeatedly(start, "hasPart"))
        created = fetcher.follow_repeatedly(fetcher.follow(ends, "creatorOf"), "childUnit")
        fetcher.follow_repeatedly(created | ends, "parentUnit")
    elif file == "candidates.rq":
        created = fetcher.follow(fetcher.related(start), "creatorOf")
        fetcher.follow_repeatedly(created, "parentUnit")
    else:
        fetcher.related(start)
    fetcher.follow(set(fetcher.seen), "period")
    return fetcher.triples
