"""A graph in another store, read with the plainest SPARQL, which every store runs alike."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from isdf_graph.questions.subgraph import fetch_subgraph
from isdf_graph.rdf.ntriples import DATE, TRUE, XSD, Triple
from isdf_graph.sparql.graph import LocalGraph, Row, in_memory
from isdf_graph.sparql.remote import Endpoint, Node, RemoteError

_NODES_AT_ONCE = 100
_PAGE = 50_000
_SPELLINGS = {f'"1"^^<{XSD}boolean>': TRUE, f'"0"^^<{XSD}boolean>': f'"false"^^<{XSD}boolean>'}


def spelled(node: Node | None) -> str:
    """Virtuoso writes true as 1, and the year -0044 as -044."""
    text = str(node)
    if text.startswith('"-') and text.endswith(DATE):
        return re.sub(r'^"-(\d{3})-', r'"-0\1-', text)
    return _SPELLINGS.get(text, text)


class RemoteGraph:
    def __init__(self, endpoint: Endpoint, name: str) -> None:
        self.endpoint = endpoint
        self.name = name

    def rows(self, variables: str, pattern: str, *, ordered: bool = True) -> list[tuple[str, ...]]:
        """Every solution, in pages if the store will not give them at once."""
        query = f"SELECT {variables} WHERE {{ {pattern} }}"
        rows = self._page(f"{query} LIMIT {_PAGE}")
        if len(rows) < _PAGE and self.endpoint.gives_more_than(len(rows), self.name):
            return rows
        if ordered:
            # Virtuoso will not sort past its 10,000th row, except in a subquery.
            query = f"SELECT {variables} WHERE {{ {query} ORDER BY {variables} }}"
        size, rows = len(rows), []
        for offset in count(0, size):
            rows += (page := self._page(f"{query} LIMIT {size} OFFSET {offset}"))
            if len(page) < size:
                break
        if len(set(rows)) != len(rows):
            raise RemoteError(f"{self.endpoint.url}: the pages of a result overlap.")
        return rows

    def _page(self, query: str) -> list[tuple[str, ...]]:
        return [tuple(map(spelled, row)) for row in self.endpoint.select(query, self.name)[1]]

    def _for_each(self, variable: str, nodes: Iterable[str], more: str = "") -> Iterator[Triple]:
        listed = sorted(node for node in nodes if node[0] == "<")
        for start in range(0, len(listed), _NODES_AT_ONCE):
            values = " ".join(listed[start : start + _NODES_AT_ONCE])
            rows = self.rows("?s ?p ?o", f"VALUES {variable} {{ {values} }} ?s ?p ?o {more}")
            yield from ((s, p, o) for s, p, o in rows)

    def about(self, nodes: Iterable[str]) -> Iterator[Triple]:
        return self._for_each("?s", nodes)

    def outline(self, node: str, most: int) -> Iterator[Triple]:
        return self.about([node])

    def pointing_at(self, nodes: Iterable[str], predicates: Sequence[str], limit: int) -> list[str]:
        found: set[str] = set()
        for subject, _, _ in self._for_each(
            "?o", nodes, f"FILTER (?p IN ({', '.join(predicates)}))"
        ):
            if len(found) >= limit:
                break
            found.add(subject)
        return sorted(found)

    def select(self, query: str, file: str, iri: str) -> tuple[list[str], list[Row]]:
        """Stores differ on paths, errors and unbound values. So the query runs here, on what it reads."""
        triples = fetch_subgraph(self, file, f"<{iri}>")
        return LocalGraph(in_memory(triples)).select(query, file, iri)

    def size(self) -> int:
        return self.endpoint.count(self.name)

    def triples(self) -> Iterator[Triple]:
        """All of them, for a caller that checks their number: sorting them would take too long."""
        for (predicate,) in self.rows("DISTINCT ?p", "?s ?p ?o", ordered=False):
            for subject, value in self.rows("?s ?o", f"?s {predicate} ?o", ordered=False):
                yield subject, predicate, value
