"""The `ask` and `query` commands."""

import dataclasses
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from isdf_api.cli.options import DEFAULT_STORE, StoreOption, open_store
from isdf_api.cli.output import progress, say, table, tell
from isdf_graph.common.errors import IsdfError, QueryError
from isdf_graph.common.text import counted

if TYPE_CHECKING:
    from isdf_graph import Answer

_HEADERS = {
    "partName": "function",
    "throughName": "through",
    "bodyName": "creator",
    "inheritedName": "inherited from",
    "fromIdentifier": "from",
    "fromName": "",
    "toIdentifier": "to",
    "toName": "",
}


def ask(
    question: Annotated[
        str | None, typer.Argument(help="Leave it out to list the questions.")
    ] = None,
    about: Annotated[
        str | None,
        typer.Argument(help="The identifier, name or IRI of a function, body or record."),
    ] = None,
    date: Annotated[str | None, typer.Argument(help="A year, a day or a range of them.")] = None,
    on: Annotated[
        str | None, typer.Option("--date", "--on", metavar="DATE", help="The same as DATE.")
    ] = None,
    store: StoreOption = None,
    scope: Annotated[
        str | None, typer.Option(metavar="NAME", help="Look only in this scope.")
    ] = None,
    format: Annotated[
        Literal["table", "csv", "json"],
        typer.Option(case_sensitive=False, help="The form of the answer."),
    ] = "table",
    show_sparql: Annotated[
        bool, typer.Option("--show-sparql", help="Print the query in place of the answer.")
    ] = False,
) -> None:
    """Answer a ready-made question, with no SPARQL.

    For example: isdf ask who "accident insurance" 1910

    \b
    who FUNCTION [DATE]      who performed it
    functions BODY [DATE]    what a body performed
    records FUNCTION [DATE]  its records, with those of its parts
    provenance RECORD        a record's functions, creators and bodies
    succession FUNCTION      its predecessors and successors
    subtree FUNCTION         its parts, at every level
    handovers FUNCTION       when it passed from one body to another
    gaps FUNCTION            the years with no known body
    """
    from isdf_graph.questions.answers import as_csv, find_question
    from isdf_graph.questions.catalogue import QUESTIONS, query_text

    if question is None:
        usage = (
            f"{q.name} {q.about.upper()}{' [DATE]' * q.takes_date}" for q in QUESTIONS.values()
        )
        table(
            ("isdf ask", "Question"),
            zip(usage, (q.summary for q in QUESTIONS.values()), strict=True),
        )
        return
    asked = find_question(question)
    if about is None and show_sparql:
        print(query_text(asked.path.name), end="")
        return
    if about is None or (date and on):
        raise IsdfError(
            f"Ask it as: isdf ask {question} {asked.about.upper()}{' [DATE]' * asked.takes_date}"
        )
    answer = open_store(store).ask(question, about, date=date or on, scope=scope)
    progress.clear()
    if show_sparql:
        print(answer.sparql, end="")
    elif format == "json":
        print(json.dumps(dataclasses.asdict(answer), ensure_ascii=False, indent=2))
    elif format == "csv":
        print(as_csv(answer), end="")
    else:
        _show(answer)
    for note in answer.notes:
        tell(note)


def _show(answer: "Answer") -> None:
    """A table for people: no IRIs, no empty columns, and certainty only where it is in doubt."""
    about = f"{answer.about}{f' in {answer.date}' if answer.date else ''}"
    if not answer.rows:
        say(f"Nothing found for {about}.")
        return
    tell(f"{about}: {counted(len(answer.rows), 'row')}")
    rows = [dict(row) for row in answer.rows]
    for row in rows:
        if depth := row.pop("depth", ""):
            row["name"] = "  " * (int(depth) - 1) + row["name"]
        row["certainty"] = ": ".join(filter(None, (row.get("certainty"), row.pop("reason", ""))))
    hidden = set(answer.links) | (
        {"certainty"} if all(row["certainty"] == "certain" for row in rows) else set()
    )
    hidden |= {"basis"} if all(row.get("basis") == "stated" for row in rows) else set()
    columns = [name for name in rows[0] if name not in hidden and any(row[name] for row in rows)]
    table(
        [_HEADERS.get(name, name).capitalize() for name in columns],
        ([row[n] for n in columns] for row in rows),
    )


def query(
    sparql: Annotated[
        str | None, typer.Argument(help="The query. Our prefixes are declared for it.")
    ] = None,
    file: Annotated[
        Path | None,
        typer.Option(
            "--file", "-f", metavar="FILE", help="Read the query from a file, or - for stdin."
        ),
    ] = None,
    store: StoreOption = None,
    format: Annotated[
        Literal["table", "csv", "tsv", "json", "xml", "turtle", "ntriples"],
        typer.Option(
            case_sensitive=False, help="json is SPARQL Results JSON, or JSON-LD for a graph."
        ),
    ] = "table",
) -> None:
    """Run a SPARQL query on the store."""
    import pyoxigraph

    from isdf_graph.rdf.ntriples import shorten
    from isdf_graph.read.decode import decode
    from isdf_graph.sparql.engine import on_large_stack, run
    from isdf_graph.sparql.results import write_results
    from isdf_graph.store.folder import Folder

    if (sparql is None) == (file is None):
        raise IsdfError("Give either a query or --file.")
    if file is not None:
        sparql, _ = decode(
            sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes(), str(file)
        )
    text = str(sparql).encode(errors="replace").decode()
    folder = Folder(store or DEFAULT_STORE, tell)
    edition = folder.current()

    def cell(node: object) -> str:
        if isinstance(node, pyoxigraph.Literal):
            return node.value
        return "" if node is None else shorten(str(node)).strip("<>")

    def work() -> None:
        results = run(
            edition.oxigraph, text, edition.base, most_nested=folder.settings().max_query_nesting
        )
        is_graph = isinstance(results, pyoxigraph.QueryTriples)
        if format == "table" and isinstance(results, pyoxigraph.QuerySolutions):
            table(
                [name.value for name in results.variables], ([*map(cell, row)] for row in results)
            )
        elif format == "table" and not is_graph:
            say(str(bool(results)).lower())
        elif media_type := (_GRAPH_TYPES if is_graph else _RESULT_TYPES).get(format):
            write_results(results, sys.stdout.buffer, media_type)
            sys.stdout.buffer.write(b"\n" if format in ("json", "xml") else b"")
        else:
            gives, fitting = ("a graph", _GRAPH_TYPES) if is_graph else ("a table", _RESULT_TYPES)
            raise QueryError(
                f"This query gives {gives}, so its --format is one of: {', '.join(fitting)}."
            )

    on_large_stack(work)


_RESULT_TYPES = {
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
}
_GRAPH_TYPES = {
    "table": "text/turtle",
    "turtle": "text/turtle",
    "ntriples": "application/n-triples",
    "json": "application/ld+json",
    "xml": "application/rdf+xml",
}
