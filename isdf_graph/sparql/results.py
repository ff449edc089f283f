"""Writes query results and graphs in the format of a media type."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import IO, TYPE_CHECKING

import pyoxigraph
from pyoxigraph import QueryResultsFormat, QueryTriples, RdfFormat

from isdf_graph.common.errors import QueryError
from isdf_graph.common.text import as_cell
from isdf_graph.rdf.ntriples import OWL, PREFIXES, Triple
from isdf_graph.sparql.engine import Results

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

# In the order of preference. The later names of a format are those that older clients ask for.
RESULT_TYPES = {
    "application/sparql-results+json": QueryResultsFormat.JSON,
    "application/sparql-results+xml": QueryResultsFormat.XML,
    "text/csv": QueryResultsFormat.CSV,
    "text/tab-separated-values": QueryResultsFormat.TSV,
    "application/json": QueryResultsFormat.JSON,
    "application/xml": QueryResultsFormat.XML,
    "text/xml": QueryResultsFormat.XML,
}
GRAPH_TYPES = {
    "text/turtle": RdfFormat.TURTLE,
    "application/rdf+xml": RdfFormat.RDF_XML,
    "application/ld+json": RdfFormat.JSON_LD,
    "application/n-triples": RdfFormat.N_TRIPLES,
    "application/n-quads": RdfFormat.N_QUADS,
    "application/trig": RdfFormat.TRIG,
    "text/n3": RdfFormat.TURTLE,
    "application/x-turtle": RdfFormat.TURTLE,
    "text/plain": RdfFormat.N_TRIPLES,
    "application/json": RdfFormat.JSON_LD,
    "application/xml": RdfFormat.RDF_XML,
    "text/xml": RdfFormat.RDF_XML,
}


class ResultTooLargeError(QueryError):
    """A result is over the limit, and none of it is given."""


class Capped(io.BytesIO):
    """A buffer that refuses to be written to once it holds more than `most_bytes`."""

    def __init__(self, most_bytes: int) -> None:
        super().__init__()
        self.most_bytes = most_bytes

    def write(self, data: "ReadableBuffer", /) -> int:
        """Appends the data, or raises ResultTooLargeError if the buffer is already over its limit."""
        if self.tell() > self.most_bytes:
            raise ResultTooLargeError(
                f"The result is over {self.most_bytes >> 20:,} MB, the limit that max_result_mb "
                "sets. Ask for less, or page it with ORDER BY, LIMIT and OFFSET."
            )
        return super().write(data)


def write_graph(
    triples: Iterable[pyoxigraph.Triple] | Iterable[pyoxigraph.Quad],
    out: IO[bytes],
    media_type: str,
) -> None:
    """Writes Oxigraph's triples in the syntax of a media type, with our prefixes."""
    pyoxigraph.serialize(triples, out, GRAPH_TYPES[media_type], prefixes=PREFIXES | {"owl": OWL})


def write_triples(triples: Iterable[Triple], out: IO[bytes], media_type: str) -> None:
    """Writes triples that are N-Triples text in the syntax of a media type, a batch at a time."""
    batches = _batches(triples)
    if GRAPH_TYPES[media_type] == RdfFormat.N_TRIPLES:
        out.writelines(batches)
    else:
        parsed = (pyoxigraph.parse(batch, RdfFormat.N_TRIPLES) for batch in batches)
        write_graph(chain.from_iterable(parsed), out, media_type)


def _batches(triples: Iterable[Triple]) -> Iterator[bytes]:
    """Yields the triples as N-Triples, 10,000 lines at a time."""
    lines = (f"{subject} {predicate} {value} .\n" for subject, predicate, value in triples)
    while batch := "".join(islice(lines, 10_000)):
        yield batch.encode()


def write_results(results: Results, out: IO[bytes], media_type: str) -> None:
    """Writes a query's results in the format of a media type.

    The results are lazy, so this is where a query may fail with QueryError.
    """
    try:
        if isinstance(results, QueryTriples):
            write_graph(results, out, media_type)
        else:
            results.serialize(out, RESULT_TYPES[media_type])
    except RuntimeError as error:
        raise QueryError(f"The query cannot be run: {error}") from None


def for_spreadsheets(table: bytes) -> bytes:
    """Returns standard CSV results, made to open in Excel as UTF-8 with no text run as a formula."""
    csv.field_size_limit(max(len(table), csv.field_size_limit()))  # It is for the whole process.
    out = io.StringIO()
    writer = csv.writer(out)
    for row in csv.reader(io.StringIO(table.decode(), newline="")):
        # A negative number is no formula.
        writer.writerow(
            [cell if re.fullmatch(r"-[0-9.]+", cell) else as_cell(cell) for cell in row]
        )
    return out.getvalue().encode("utf-8-sig")


def first_rows(results: Results, most: int) -> tuple[list[str], list[list[str]], bool]:
    """Returns the columns, the first rows with long values cut, and whether the result is a graph."""

    def cell(node: object) -> str:
        if isinstance(node, pyoxigraph.Literal) and len(node.value) > 2000:
            node = pyoxigraph.Literal(f"{node.value[:2000]}…")
        return "" if node is None else str(node)

    if isinstance(results, pyoxigraph.QueryBoolean):
        answer = '"true"' if results else '"false"'
        return ["ASK"], [[answer]], False
    if isinstance(results, QueryTriples):
        triples = [list(map(cell, triple)) for triple in islice(results, most)]
        return ["subject", "predicate", "object"], triples, True
    names = [variable.value for variable in results.variables]
    rows = [list(map(cell, solution)) for solution in islice(results, most)]
    return names, rows, False
