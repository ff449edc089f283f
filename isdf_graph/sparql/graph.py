"""The few things that pages and questions ask of a graph, wherever it is kept."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import Protocol

import pyoxigraph

from isdf_graph.rdf.ntriples import PREFIXES, Triple, datatype_of, text_of

# One row of results, as plain text by column. A variable that is not bound has "".
Row = dict[str, str]

_DEFAULT = pyoxigraph.DefaultGraph()


class Graph(Protocol):
    """A graph that can be asked about its nodes. Terms are N-Triples text."""

    def select(self, query: str, file: str, iri: str) -> tuple[list[str], list[Row]]:
        """Runs a query from one of our files about one thing, and returns its columns and rows.

        `file` is the name of that file, and `iri` is the thing.
        """

    def size(self) -> int:
        """Returns the number of triples."""

    def about(self, nodes: Iterable[str]) -> Iterator[Triple]:
        """Yields the triples whose subject is one of these nodes."""

    def outline(self, node: str, most: int) -> Iterator[Triple]:
        """Yields a node's triples, perhaps with only `most` values of a property that has more."""

    def pointing_at(self, nodes: Iterable[str], predicates: Sequence[str], limit: int) -> list[str]:
        """Returns up to `limit` subjects that have one of the nodes for one of the predicates."""


def _node(text: str) -> pyoxigraph.NamedNode | pyoxigraph.BlankNode:
    """Returns the Oxigraph node for an IRI or a blank node."""
    return pyoxigraph.NamedNode(text[1:-1]) if text[0] == "<" else pyoxigraph.BlankNode(text[2:])


def _parsed(text: str) -> pyoxigraph.NamedNode | pyoxigraph.BlankNode | pyoxigraph.Literal:
    """Returns the Oxigraph term for an IRI, a blank node or a literal."""
    if text[0] != '"':
        return _node(text)
    value, language = text_of(text)
    datatype = datatype_of(text)
    return pyoxigraph.Literal(
        value,
        language=language or None,
        datatype=pyoxigraph.NamedNode(datatype[1:-1]) if datatype else None,
    )


def in_memory(triples: Iterable[Triple]) -> pyoxigraph.Store:
    """Returns a new Oxigraph store, held in memory, that has these triples."""
    database = pyoxigraph.Store()
    database.load(
        "".join(f"{s} {p} {o} .\n" for s, p, o in triples), pyoxigraph.RdfFormat.N_TRIPLES
    )
    return database


class LocalGraph:
    """A `Graph` that is kept in an Oxigraph store in this process."""

    def __init__(self, database: pyoxigraph.Store) -> None:
        self._database = database

    def size(self) -> int:
        """Returns the number of triples."""
        return len(self._database)

    def select(self, query: str, file: str, iri: str) -> tuple[list[str], list[Row]]:
        """Runs a SELECT query, and returns its columns and rows. It needs neither `file` nor `iri`."""
        solutions = self._database.query(query, prefixes=PREFIXES)
        assert isinstance(solutions, pyoxigraph.QuerySolutions)
        names = [variable.value for variable in solutions.variables]
        rows = []
        for solution in solutions:
            texts = ["" if node is None else node.value for node in solution]
            rows.append(dict(zip(names, texts, strict=True)))
        return names, rows

    def about(self, nodes: Iterable[str]) -> Iterator[Triple]:
        """Yields the triples whose subject is one of these nodes."""
        for node in nodes:
            for quad in self._database.quads_for_pattern(_node(node), None, None, _DEFAULT):
                yield node, str(quad.predicate), str(quad.object)

    def outline(self, node: str, most: int) -> Iterator[Triple]:
        """Yields a node's triples, with at most `most` values of each property."""
        first = list(islice(self.about([node]), most))
        if len(first) < most:
            yield from first
            return
        solutions = self._database.query(f"SELECT DISTINCT ?p {{ {node} ?p ?o }}")
        assert isinstance(solutions, pyoxigraph.QuerySolutions)
        predicates = [solution[0] for solution in solutions]
        for predicate in predicates:
            for quad in islice(
                self._database.quads_for_pattern(_node(node), predicate, None), most
            ):
                yield node, str(predicate), str(quad.object)

    def pointing_at(self, nodes: Iterable[str], predicates: Sequence[str], limit: int) -> list[str]:
        """Returns up to `limit` subjects that have one of the nodes for one of the predicates."""
        properties = [pyoxigraph.NamedNode(each[1:-1]) for each in predicates]
        found: dict[str, None] = {}
        for value, each in product(map(_parsed, nodes), properties):
            for quad in self._database.quads_for_pattern(None, each, value, _DEFAULT):
                if len(found) >= limit:
                    return list(found)
                found[str(quad.subject)] = None
        return list(found)
