"""Passes a public query on to another store, under the same guards as our own."""

import re
from dataclasses import dataclass

import pyoxigraph
from pyoxigraph import QueryResultsFormat, RdfFormat

from isdf_graph.common.errors import QueryError
from isdf_graph.external.graph import RemoteGraph, spelled
from isdf_graph.rdf.ntriples import PREFIXES
from isdf_graph.sparql import engine, guard
from isdf_graph.sparql.engine import Results
from isdf_graph.sparql.graph import in_memory
from isdf_graph.sparql.remote import RemoteError


@dataclass(frozen=True)
class _Forwarder:
    graph: RemoteGraph
    query: str

    def check_whole(self, number: int) -> None:
        limit = re.search(
            r"(?i)\blimit\s+(\d{1,15})\s*(?:offset\s+\d+\s*)?$", guard.outline(self.query)
        )
        is_table = guard.query_form(self.query) == "select"
        if is_table and limit and int(limit[1]) <= number:
            return
        if not self.graph.endpoint.gives_more_than(number, self.graph.name):
            raise QueryError(
                "The result has reached the row limit of the triple store, and may be cut short. "
                "Ask for less, or page it with ORDER BY, LIMIT and OFFSET."
            )

    def table(self) -> Results:
        names, rows = self.graph.endpoint.select(self.query, self.graph.name)
        self.check_whole(len(rows))
        lines = [[f"?{name}" for name in names]]
        lines += (["" if node is None else spelled(node) for node in row] for row in rows)
        text = "".join("\t".join(line) + "\n" for line in lines)
        return pyoxigraph.parse_query_results(text, QueryResultsFormat.TSV)

    def boolean(self) -> Results:
        body, media_type = self.graph.endpoint.fetch(self.query, "json", self.graph.name)
        results = pyoxigraph.parse_query_results(
            body, QueryResultsFormat.from_media_type(media_type) or QueryResultsFormat.JSON
        )
        # Virtuoso gives a table, which has a row if the answer is yes.
        is_true = (
            any(getattr(row[0], "value", "") in ("1", "true") for row in results)
            if isinstance(results, pyoxigraph.QuerySolutions)
            else bool(results)
        )
        return pyoxigraph.parse_query_results(str(is_true).lower(), QueryResultsFormat.TSV)

    def triples(self) -> Results:
        body, media_type = self.graph.endpoint.fetch(self.query, "turtle", self.graph.name)
        quads = list(
            pyoxigraph.parse(body, RdfFormat.from_media_type(media_type) or RdfFormat.TURTLE)
        )
        self.check_whole(len(quads))
        database = in_memory((str(q.subject), str(q.predicate), spelled(q.object)) for q in quads)
        return database.query("CONSTRUCT WHERE { ?s ?p ?o }")


def forward(graph: RemoteGraph, query: str, base: str, most_nested: int) -> Results:
    # A dry run refuses all but standard SPARQL, and so any function that is the store's own.
    engine.run(pyoxigraph.Store(), query, base, most_nested=most_nested)
    guard.refuse_other_graphs(query)
    bare = guard.outline(query)
    declared = guard.declared_prefixes(bare)
    prologue = [f"PREFIX {name}: <{iri}>" for name, iri in PREFIXES.items() if name not in declared]
    prologue += [] if re.search(r"(?i)(?<![\w?$:])base(?![\w:])", bare) else [f"BASE <{base}>"]
    forwarder = _Forwarder(graph, f"{' '.join(reversed(prologue))} {query}")
    send = {"select": forwarder.table, "ask": forwarder.boolean}
    try:
        return send.get(guard.query_form(query), forwarder.triples)()
    except RemoteError as error:
        if error.status in (400, 500):
            cause = str(error).removeprefix(f"{graph.endpoint.url}: ")
            raise QueryError(f"The triple store cannot run the query: {cause}") from None
        raise
    except SyntaxError as error:
        raise RemoteError(f"{graph.endpoint.url}: the answer cannot be read: {error}") from None
