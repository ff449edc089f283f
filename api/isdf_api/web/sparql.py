"""The SPARQL 1.1 Protocol, for queries."""

from contextlib import closing
from pathlib import Path
from string import Template

import pyoxigraph
from fastapi import APIRouter, HTTPException, Request, Response
from starlette.concurrency import run_in_threadpool

from isdf_api.web.editor import editor
from isdf_api.web.negotiation import (
    accepted,
    choose,
    form_fields,
    graph_response,
    limited_body,
    negotiated,
    not_acceptable,
    own_root,
    wants_html,
    weighted,
)
from isdf_api.web.page import Page
from isdf_api.web.published import published
from isdf_graph.sparql.guard import READ_ONLY
from isdf_graph.sparql.results import GRAPH_TYPES, RESULT_TYPES, for_spreadsheets
from isdf_graph.store.publication import Publication
from isdf_graph.workers.jobs import Sparql

router = APIRouter()

Parameters = dict[str, list[str]]

_FORM = "application/x-www-form-urlencoded"
_QUERY = "application/sparql-query"
_SERVICE = Template(Path(__file__).with_name("service.ttl").read_text("utf-8"))


# A link cannot set Accept, so a parameter may name what it wants: for a table, and for a graph.
# Other endpoints have other words for it, and clients send them all.
_FORMAT_PARAMETERS = ("format", "output", "results")
_FORMATS = {
    "json": "application/sparql-results+json, application/ld+json",
    "xml": "application/sparql-results+xml, application/rdf+xml",
    "csv": "text/csv",
    "spreadsheet": "text/csv",
    "tsv": "text/tab-separated-values",
    "turtle": "text/turtle",
    "ntriples": "application/n-triples",
    "ttl": "text/turtle",
    "n3": "text/n3",
    "nt": "application/n-triples",
    "n-triples": "application/n-triples",
    "nquads": "application/n-quads",
    "trig": "application/trig",
    "srj": "application/sparql-results+json",
    "srx": "application/sparql-results+xml",
    **dict.fromkeys(("jsonld", "json-ld"), "application/ld+json"),
    **dict.fromkeys(("rdf", "rdfxml", "rdf+xml"), "application/rdf+xml"),
    **{media_type: media_type for media_type in (*RESULT_TYPES, *GRAPH_TYPES)},
}


@router.api_route("/sparql", methods=["GET", "POST"], include_in_schema=False)
async def sparql(request: Request) -> Response:
    site = published(request)
    longest = site.publication.settings.max_query_length
    parameters = await _parameters(request, longest)
    if "update" in parameters:
        raise HTTPException(403, READ_ONLY)
    queries = parameters.get("query", [])
    if any(len(query.encode()) > longest for query in queries):
        raise _too_long(longest)
    # A plus in an address stands for a space, and few people escape the one in a media type.
    asked = [
        each.partition(";")[0].strip().lower().replace(" ", "+")
        for name in _FORMAT_PARAMETERS
        for each in parameters.get(name, ())
        if each.strip()
    ]
    form = next((each for each in asked if each in _FORMATS), "")
    named = _FORMATS.get(form, "")
    if not named and len(queries) < 2 and wants_html(request):
        with closing(await site.current()) as publication:
            return await editor(Page(request, publication), "".join(queries))
    if not queries and request.method != "POST":
        with closing(await site.current()) as publication:
            return _service_description(request, publication)
    if len(queries) != 1:
        raise HTTPException(400, f"A request takes exactly one query, and this has {len(queries)}.")
    accept = accepted(request)
    # A client that says in Accept what it can read may get that in place of the format it named.
    if asked and not _is_specific(accept) and asked[0] not in ("auto", "html", "text/html"):
        if not named:
            names = ", ".join(name for name in _FORMATS if "/" not in name)
            raise HTTPException(400, f"The format is a media type, or one of: {names}.")
        accept = named
    publication = await site.shared()
    task = Sparql(
        queries[0],
        publication.base,
        (named and choose(named, RESULT_TYPES)) or choose(accept, RESULT_TYPES),
        (named and choose(named, GRAPH_TYPES)) or choose(accept, GRAPH_TYPES),
        # Forms send an empty field for a graph that was not filled in.
        tuple(filter(None, parameters.get("default-graph-uri", ()))),
        tuple(filter(None, parameters.get("named-graph-uri", ()))),
    )
    media_type, body = await site.run(request, publication, task)
    if media_type is None:
        raise not_acceptable(body.decode())
    if (form, media_type) == ("spreadsheet", "text/csv"):
        response = negotiated(await run_in_threadpool(for_spreadsheets, body), media_type)
        response.headers["Content-Disposition"] = 'attachment; filename="results.csv"'
        return response
    return negotiated(body, media_type)


def _is_specific(accept: str) -> bool:
    return any(name in RESULT_TYPES or name in GRAPH_TYPES for name, _ in weighted(accept))


async def _parameters(request: Request, longest: int) -> Parameters:
    try:
        found = form_fields(request.scope["query_string"])
        if request.method != "POST":
            return found
        media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        if media_type == "application/sparql-update" or "update" in found:
            raise HTTPException(403, READ_ONLY)
        if media_type not in (_FORM, _QUERY):
            raise HTTPException(415, f"POST a query as {_QUERY} or as {_FORM}.")
        # Percent-encoding can triple a query.
        body = await limited_body(request, longest * 3 + 4096, _too_long(longest))
        posted = form_fields(body) if media_type == _FORM else {"query": [body.decode("utf-8-sig")]}
    except UnicodeDecodeError:
        raise HTTPException(400, "The request is not valid UTF-8.") from None
    for name, values in posted.items():
        found.setdefault(name, []).extend(values)
    return found


def _too_long(longest: int) -> HTTPException:
    return HTTPException(
        413, f"The query is over {longest:,} bytes, the limit that max_query_length sets."
    )


def _service_description(request: Request, publication: Publication) -> Response:
    turtle = _SERVICE.substitute(triples=publication.counts["triples"])
    endpoint = f"{own_root(request, publication.base)}sparql"
    quads = pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE, base_iri=endpoint)
    return graph_response(
        request, ((str(q.subject), str(q.predicate), str(q.object)) for q in quads)
    )
