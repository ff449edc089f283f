"""The few things that pages and questions ask of a graph, wherever it is kept."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import Protocol

import pyoxigraph

from isdf_graph.rdf.ntriples import PREFIXES, Triple, datatype_of, text_of

Row = dict[str, str]


class Graph(Protocol):
    def select(self, query: str, file: str, iri: str) -> tuple[list[str], list[Row]]:
        """The columns and rows, as plain text, of the query from one of our files about one thing."""

    def size(self) -> int: ...

    def about(self, nodes: Iterable[str]) -> Iterator[Triple]:
        """The triples whose subject is one of these."""

    def outline(self, node: str, most: int) -> Iterator[Triple]:
        """The node's triples. Of a property with more than `most` values, it may give only that many."""

    def pointing_at(self, nodes: Iterable[str], predicates: Sequence[str], limit: int) -> list[str]:
        """The subjects that have one of the nodes as a value of one of the properties."""


def _node(text: str) -> pyoxigraph.NamedNode | pyoxigraph.BlankNode:
    return pyoxigraph.NamedNode(text[1:-1]) if text[0] == "<" else pyoxigraph.BlankNode(text[2:])


def _parsed(text: str) -> pyoxigraph.NamedNode | pyoxigraph.BlankNode | pyoxigraph.Literal:
    if text[0] != '"':
        return _node(text)
    (value, language), datatype = text_of(text), datatype_of(text)
    return pyoxigraph.Literal(
        value,
        language=language or None,
        datatype=pyoxigraph.NamedNode(datatype[1:-1]) if datatype else None,
    )


def in_memory(triples: Iterable[Triple]) -> pyoxigraph.Store:
    database = pyoxigraph.Store()
    database.load(
        "".join(f"{s} {p} {o} .\n" for s, p, o in triples), pyoxigraph.RdfFormat.N_TRIPLES
    )
    return database


class LocalGraph:
    def __init__(self, database: pyoxigraph.Store) -> None:
        self._database = database

    def size(self) -> int:
        return len(self._database)

    def select(self, query: str, file: str, iri: str) -> tuple[list[str], list[Row]]:
        solutions = self._database.query(query, prefixes=PREFIXES)
        assert isinstance(solutions, pyoxigraph.QuerySolutions)
        names = [variable.value for variable in solutions.variables]
        rows = [
            {
                name: "" if node is None else node.value
                for name, node in zip(names, row, strict=True)
            }
            for row in solutions
        ]
        return names, rows

    def about(self, nodes: Iterable[str]) -> Iterator[Triple]:
        for node in nodes:
            for quad in self._database.quads_for_pattern(_node(node), None, None, _DEFAULT):
                yield node, str(quad.predicate), str(quad.object)

    def outline(self, node: str, most: int) -> Iterator[Triple]:
        first = list(islice(self.about([node]), most))
        if len(first) < most:
            return iter(first)
        solutions = self._database.query(f"SELECT DISTINCT ?p {{ {node} ?p ?o }}")
        assert isinstance(solutions, pyoxigraph.QuerySolutions)
        return (
            (node, str(name), str(quad.object))
            for name in [solution[0] for solution in solutions]
            for quad in islice(self._database.quads_for_pattern(_node(node), name, None), most)
        )

    def pointing_at(self, nodes: Iterable[str], predicates: Sequence[str], limit: int) -> list[str]:
        properties = [pyoxigraph.NamedNode(each[1:-1]) for each in predicates]
        found: dict[str, None] = {}
        for value, each in product(map(_parsed, nodes), properties):
            for quad in self._database.quads_for_pattern(None, each, value, _DEFAULT):
                if len(found) >= limit:
                    return list(found)
                found[str(quad.subject)] = None
        return list(found)


_DEFAULT = pyoxigraph.DefaultGraph()
