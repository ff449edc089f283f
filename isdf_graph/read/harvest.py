"""Runs a CONSTRUCT query on a remote endpoint, page by page.

A page of a graph cannot be counted, so the query's solutions are fetched in its place, in order,
and their number is checked against the endpoint's own count. The template is filled in here.
"""

import re
from collections.abc import Callable, Iterator

from isdf_graph.common.errors import ReadError
from isdf_graph.rdf.ntriples import PREFIXES, Triple
from isdf_graph.read.construct import as_file, derived_name, query_of, with_stable_blanks
from isdf_graph.read.paths import Found
from isdf_graph.sparql.guard import declared_prefixes, outline
from isdf_graph.sparql.remote import Endpoint, RemoteError

_EVERYTHING = "CONSTRUCT WHERE { ?s ?p ?o }"


def harvest(
    endpoint: Endpoint, query: Found | None, page_size: int, progress: Callable[[str], None]
) -> Found:
    """With no query, fetches the whole default graph."""
    text = query_of(query) if query else _EVERYTHING
    template = _template(text, query.shown if query else endpoint.url)
    names = sorted({node for triple in template for node in triple if node[0] == "?"})
    rows = _solutions(endpoint, text, names, page_size, progress)
    triples = []
    for number, row in enumerate(rows):
        bound = dict(zip(names, row, strict=True))
        for pattern in template:
            subject, predicate, value = (
                bound[node] if node[0] == "?" else f"{node}r{number}" if node[0] == "_" else node
                for node in pattern
            )
            if subject[:1] in ("<", "_") and predicate[:1] == "<" and value:
                triples.append((subject, predicate, value))
    name = derived_name(endpoint.url, query) if query else endpoint.url
    data = as_file(with_stable_blanks(triples) if query else iter(triples))
    return Found(name, name, data, constructed=query is not None)


def _template(text: str, shown: str) -> list[Triple]:
    from rdflib import Variable
    from rdflib.plugins.sparql import prepareQuery

    from isdf_graph.rdf.rdflib_bridge import from_node

    try:
        algebra = prepareQuery(text, initNs=PREFIXES).algebra
    except Exception as error:  # rdflib has no class of its own for these.
        raise ReadError(shown, f"this is not valid SPARQL: {error}") from None
    part = algebra.p
    while not algebra.template and part.name != "BGP":
        part = part.p
    patterns = algebra.template or part.triples
    return [
        (s, p, o)
        for pattern in patterns
        for s, p, o in [
            [f"?{node}" if isinstance(node, Variable) else from_node(node) for node in pattern]
        ]
    ]


def _parts(text: str) -> tuple[str, str, str]:
    """The prologue, the FROM clauses, and the rest from the pattern on."""
    bare = outline(text)
    keyword = re.search(r"(?i)(?<![\w:?$])construct(?![\w-]*:)\s*", bare)
    assert keyword
    has_template = bare.startswith("{", keyword.end())
    end = bare.index("}", keyword.end()) + 1 if has_template else keyword.start() + len("construct")
    start = bare.index("{", end)
    where = re.search(r"(?i)\bwhere\s*$", bare[end:start])
    declared = declared_prefixes(bare[: keyword.start()])
    ours = "".join(
        f"PREFIX {name}: <{iri}>\n" for name, iri in PREFIXES.items() if name not in declared
    )
    return (
        ours + text[: keyword.start()],
        text[end : end + where.start() if where else start],
        text[start:],
    )


def _solutions(
    endpoint: Endpoint, text: str, names: list[str], page_size: int, progress: Callable[[str], None]
) -> list[tuple[str, ...]]:
    prologue, dataset, rest = _parts(text)
    listed = " ".join(names) or "*"
    distinct = f"SELECT DISTINCT {listed} WHERE {{ SELECT {listed} WHERE {rest}\n}}"
    total = endpoint.number(
        f"{prologue}SELECT (COUNT(*) AS ?total) {dataset}\nWHERE {{ {distinct} }}", "results"
    )
    order = f"ORDER BY {listed}" if names else ""
    # Virtuoso will not sort past its 10,000th row, except in a subquery.
    forms = [f"WHERE {{ {distinct} }} {order}", f"WHERE {{ {distinct} {order} }}"]
    rows: list[tuple[str, ...]] = []
    pages = 0
    while len(rows) < total:
        progress(f"Fetching result {len(rows) + 1:,} of {total:,}")
        query = (
            f"{prologue}SELECT {listed} {dataset}\n{forms[0]} LIMIT {page_size} OFFSET {len(rows)}"
        )
        try:
            page = list(_rows(endpoint, query, names))
        except RemoteError as error:
            if error.status not in (400, 500) or len(forms) == 1:
                raise
            forms, rows, pages = forms[1:], [], 0
            continue
        if not page:
            break
        rows += page
        pages += 1
    if len(rows) != total or len(set(rows)) != total:
        raise RemoteError(
            f"{endpoint.url}: the endpoint counts {total:,} results but gave {len(set(rows)):,} different "
            "ones, so nothing was imported. Its data may have changed meanwhile, or it may cut results short."
        )
    if pages > 1 and any(node[:1] == "_" for row in rows for node in row):
        raise RemoteError(
            f"{endpoint.url}: the results have blank nodes, which cannot be matched from page to page. "
            f"Give --page-size {total}, or a --construct query whose template uses none of the endpoint's."
        )
    return rows


def _rows(endpoint: Endpoint, query: str, names: list[str]) -> Iterator[tuple[str, ...]]:
    header, rows = endpoint.select(query)
    for row in rows:
        bound = dict(zip(header, row, strict=True))
        yield tuple("" if bound.get(name[1:]) is None else str(bound[name[1:]]) for name in names)
