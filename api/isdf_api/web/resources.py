"""Resolves every minted IRI, to a page or to data, by negotiation or by suffix."""

from collections.abc import Iterable
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Query, Response
from fastapi.responses import RedirectResponse

from isdf_api.web import pictures
from isdf_api.web.negotiation import (
    EAC_F,
    HTML,
    SUFFIXES,
    accepted,
    choose,
    graph_response,
    negotiated,
    not_acceptable,
)
from isdf_api.web.page import Page, Reader, path_of
from isdf_graph.browse.spans import as_text, spans
from isdf_graph.browse.views import MOST_LISTED, View
from isdf_graph.common.i18n import translatable
from isdf_graph.common.text import tidy
from isdf_graph.export.eac_f import one_function
from isdf_graph.link.iris import segment
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.fields import FIELDS
from isdf_graph.rdf.ntriples import ISDF, LABEL, RICO, TYPE, is_uri
from isdf_graph.sparql.results import GRAPH_TYPES

router = APIRouter(include_in_schema=False)

_NOT_FOUND = translatable("There is nothing at this address.")
_GONE = translatable("The description that was here has been withdrawn.")
_SCHEMA_TYPES = {
    "function": "DefinedTerm",
    "agent": "Organization",
    "record": "ArchiveComponent",
    "resource": "Thing",
}


@router.get("/describe")
def describe(
    page: Reader, iri: str = "", suffix: Annotated[str, Query(alias="format")] = ""
) -> Response:
    """For the user's own IRIs, which lead elsewhere. A path under the base will do too."""
    base = page.publication.base
    if suffix and f".{suffix}" not in SUFFIXES:
        raise HTTPException(
            400, f"The format is one of: {', '.join(each[1:] for each in SUFFIXES)}."
        )
    whole = iri if is_uri(iri) else base + iri
    if response := _respond(page, whole, SUFFIXES.get(f".{suffix}")):
        return response
    if moved := page.publication.new_address(whole):
        return RedirectResponse(page.here(iri=moved), 301)
    raise _missing(page, whole.removeprefix(base))


@router.get("/{path:path}")
def resource(page: Reader, path: str) -> Response:
    base = page.publication.base
    stem, dot, suffix = path.rpartition(".")
    readings = [
        (path, None),
        *([(stem, SUFFIXES[dot + suffix])] if dot + suffix in SUFFIXES else []),
    ]
    for name, media_type in readings:
        for spelling in dict.fromkeys((name, quote(name, safe="/:~!$&'()*+,;=@"))):
            if response := _respond(page, base + spelling, media_type):
                return response
    for name, media_type in readings:
        if moved := page.publication.new_address(base + name):
            address = _address(page, moved, dot + suffix) if media_type else page.href(moved)
            return RedirectResponse(address, 301)
    # People type the identifier itself after the kind.
    kind, _, identifier = path.partition("/")
    if identifier and page.index.item(iri := f"{base}{kind}/{segment(tidy(identifier))}"):
        return RedirectResponse(page.href(iri), 302)
    if base.endswith(f"/{path}/"):
        return RedirectResponse(f"./{quote(path.rpartition('/')[2])}/", 302)
    raise _missing(page, readings[-1][0])


def _missing(page: Page, path: str) -> HTTPException:
    gone = page.publication.is_retired(path)
    return HTTPException(410 if gone else 404, _GONE if gone else _NOT_FOUND)


def _respond(page: Page, iri: str, media_type: str | None) -> Response | None:
    publication = page.publication
    if not is_uri(iri) or not (view := View(page.graph, page.index, iri)).exists:
        return None
    if view.item and view.item.deleted and not page.visitor:
        raise HTTPException(410, _GONE)
    is_described_function = bool(
        view.item and view.item.kind == "function" and not view.item.mention
    )
    offered = [HTML, *([EAC_F] if is_described_function else []), *GRAPH_TYPES]
    # With no preference a program is asking, and not a browser.
    chosen = media_type or choose(accepted(page.request), dict.fromkeys(["text/turtle", *offered]))
    if chosen is None:
        raise not_acceptable(", ".join(dict.fromkeys(offered)))
    if media_type == EAC_F and not is_described_function:
        return None
    alternates = {
        kind: _address(page, iri, suffix)
        for suffix, kind in SUFFIXES.items()
        if kind != EAC_F or is_described_function
    }
    if chosen == HTML:
        response: Response = _page(page, view, alternates)
    elif chosen == EAC_F and is_described_function:
        publisher = publication.settings.archive_name
        response = negotiated(
            one_function(view.with_neighbours(), view.node, publication.base, publisher), EAC_F
        )
    else:
        response = graph_response(page.request, view.triples(), chosen)
    links = [
        f'<{address}>; rel="alternate"; type="{kind}"'
        for kind, address in alternates.items()
        if kind != chosen
    ]
    response.headers["Link"] = ", ".join(
        [f'<{quote(iri, safe="%/:=&?~#+!$,;@*[]")}>; rel="canonical"', *links]
    )
    if not media_type and chosen in alternates:
        response.headers["Content-Location"] = alternates[chosen]
    return response


def _address(page: Page, iri: str, suffix: str) -> str:
    path = path_of(iri, page.publication.base)
    return page.root + (
        f"{path}&format={suffix[1:]}" if "?" in path else path.partition("#")[0] + suffix
    )


def _page(page: Page, view: View, alternates: dict[str, str]) -> Response:
    about = view.data.about(view.node)
    if view.item is None:
        shown = {p: values for p, values in sorted(about.items()) if not p.startswith(RICO, 1)}
        nodes = [each for predicate, values in shown.items() for each in (predicate, *values)]
        items = view.index.items(node[1:-1] for node in nodes)
        return page.render(
            "node.html",
            view=view,
            about=shown,
            items=items,
            labels=view.labels(nodes),
            alternates=alternates,
        )
    extras = {
        predicate: values
        for predicate, values in sorted(about.items())
        if not predicate.startswith((ISDF, RICO), 1) and predicate not in (TYPE, LABEL)
    }
    terms = [
        each
        for name in ("status", "levelOfDetail", "classification", "importedFrom")
        for each in view.values(name)
    ]
    candidates = view.candidates()
    is_function = view.item.kind == "function"
    return page.render(
        "function.html" if is_function else "thing.html",
        view=view,
        item=view.item,
        fields=FIELDS[Kind(view.item.kind)],
        extras=extras,
        labels=view.labels(
            [*terms, *extras, *(each for row in view.related for each in row.categories)]
        ),
        events=_events(page, view),
        candidates=candidates,
        alternates=alternates,
        clipped=pictures.clipped,
        timeline=pictures.timeline(view, candidates) if is_function else None,
        diagrams={
            name: drawn
            for name in (("wide", "stacked") if is_function else ())
            if (drawn := pictures.diagram(view, candidates, stacked=name == "stacked"))
        },
        gaps=view.gaps if is_function else [],
        is_cut=view.is_cut,
        most=MOST_LISTED,
        schema=_schema_org(page, view),
    )


def _events(page: Page, view: View) -> list[str]:
    found = []
    for node in view.values("maintenanceEvent"):
        kind = view.data.one(node, f"<{ISDF}eventType>")
        dates = spans(view.data, node)
        text = (
            f"{page.concept(kind)}: {as_text(dates)}"
            if kind
            else view.data.text(node, LABEL) or as_text(dates)
        )
        found.append((dates[0].first or 0 if dates else 0, text))
    return [text for _, text in sorted(found)]


def _texts(view: View, *names: str) -> list[str]:
    return [text.value for name in names for text in view.data.texts(view.node, f"<{ISDF}{name}>")]


def _schema_org(page: Page, view: View) -> dict[str, Any]:
    assert view.item
    item = view.item
    is_person = f"<{ISDF}Person>" in view.data.objects(view.node, TYPE)

    def nodes(names: Iterable[str]) -> list[dict[str, str]]:
        return [
            {"@id": each[1:-1]}
            for name in names
            for each in view.values(name)[:20]
            if each[0] == "<"
        ]

    found = {
        "@context": {"@vocab": "https://schema.org/"},
        "@id": item.iri,
        "@type": "Person" if is_person else _SCHEMA_TYPES[item.kind],
        "name": item.label,
        "alternateName": _texts(view, "parallelName", "otherName"),
        "identifier": item.identifier,
        "description": item.snippet,
        "sameAs": nodes(["externalUri"]),
        "subjectOf": nodes(["documentedBy"]),
        "about": nodes(["documents"]),
        "creator": nodes(["creator"]),
        "isPartOf": nodes(["parentUnit"]),
        "inDefinedTermSet": {"@id": f"{page.publication.base}dataset"}
        if item.kind == "function"
        else None,
    }
    return {name: value for name, value in found.items() if value}
