"""Maps RDF in any vocabulary with the user's own CONSTRUCT query."""

import hashlib
from collections.abc import Iterator
from pathlib import PurePosixPath

import pyoxigraph

from isdf_graph.common.errors import QueryError, ReadError, UnknownFormatError
from isdf_graph.model.descriptions import RELATIVE_BASE, Options
from isdf_graph.read.decode import decode
from isdf_graph.read.file import File
from isdf_graph.read.paths import Found
from isdf_graph.read.rdf.parsing import parse_rdf
from isdf_graph.sparql import guard
from isdf_graph.sparql.engine import on_large_stack, run


def query_of(file: Found) -> str:
    text, _ = decode(file.data, file.shown)
    if guard.query_form(text) != "construct":
        raise ReadError(file.shown, "this is not a CONSTRUCT query")
    return text


def derived_name(of: str, query: Found) -> str:
    """A result is known by its data and its query, so either may be used again with another."""
    return f"{of} ({PurePosixPath(query.path).name})"


def as_file(triples: Iterator[tuple[str, str, str]]) -> bytes:
    return "".join(sorted({f"{s} {p} {o} .\n" for s, p, o in triples})).encode()


def construct(files: list[Found], query: Found, encoding: str) -> list[Found]:
    """The files, with the query's result in the place of all those that are RDF."""
    text = query_of(query)
    store = pyoxigraph.Store()
    used, others = [], []
    for found in sorted(files, key=lambda each: each.path):
        try:
            rdf = parse_rdf(File(found.shown, found.data, Options(encoding=encoding)))
        except UnknownFormatError:
            rdf = None
        if rdf:
            # Each load keeps its blank nodes apart from those of the others.
            store.load(
                "".join(f"{s} {p} {o} .\n" for s, p, o in rdf.triples),
                pyoxigraph.RdfFormat.N_TRIPLES,
            )
            used.append(found)
        elif found.path != query.path:
            others.append(found)
    if not used:
        raise ReadError(query.shown, "none of the files is RDF, so the query has nothing to run on")

    def work() -> bytes:
        results = run(store, text, RELATIVE_BASE)
        assert isinstance(results, pyoxigraph.QueryTriples)
        return as_file(
            with_stable_blanks([(str(t.subject), str(t.predicate), str(t.object)) for t in results])
        )

    try:
        data = on_large_stack(work)
    except (QueryError, RuntimeError) as error:
        raise ReadError(query.shown, str(error)) from None
    name = derived_name(used[0].path, query)
    return [*others, Found(name, query.shown, data, constructed=True)]


def with_stable_blanks(triples: list[tuple[str, str, str]]) -> Iterator[tuple[str, str, str]]:
    """Names each blank node for what is around it, so that one result is always the same bytes."""
    names = {node: "" for triple in triples for node in triple if node[0] == "_"}
    for _ in range(4):
        around: dict[str, list[str]] = {node: [] for node in names}
        for subject, predicate, value in triples:
            if subject in names:
                around[subject].append(f"> {predicate} {names.get(value, value)}")
            if value in names:
                around[value].append(f"< {predicate} {names.get(subject, subject)}")
        names = {
            node: hashlib.sha256("\n".join(sorted(lines)).encode()).hexdigest()[:24]
            for node, lines in around.items()
        }
    return (
        (f"_:{names[s]}" if s in names else s, p, f"_:{names[o]}" if o in names else o)
        for s, p, o in triples
    )
