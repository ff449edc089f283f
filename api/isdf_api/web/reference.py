"""The vocabulary, the term lists and the shapes, as RDF and as pages made from it."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import pyoxigraph
from fastapi import APIRouter, Response

from isdf_api.web.negotiation import EAC_F, HTML, SUFFIXES, graph_response, wants_html
from isdf_api.web.page import Page, Reader
from isdf_graph.common.assets import DATA, ONTOLOGY, SHAPES
from isdf_graph.rdf.ntriples import ISDF, OWL, RDF, RDFS, Triple, isdf, skos
from isdf_graph.validation.shapes import Shapes
from isdf_graph.vocabulary.axioms import inverses, is_class, known_terms, ontology
from isdf_graph.vocabulary.terms import concepts

router = APIRouter(include_in_schema=False)

_FILES = {
    "ontology": [ONTOLOGY / "isdf.ttl", ONTOLOGY / "rico-alignment.ttl"],
    "terms": [ONTOLOGY / "terms.ttl", ONTOLOGY / "elements.ttl"],
    "shapes": sorted(SHAPES.glob("*.ttl")),
}


@cache
def _triples(name: str) -> list[Triple]:
    quads = (quad for path in _FILES[name] for quad in pyoxigraph.parse(path=path))
    return [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]


def _classes(node: str, predicate: str) -> list[str]:
    index = ontology()
    found = []
    for value in index.objects(node, predicate):
        members = index.one(value, f"<{OWL}unionOf>")
        found += [] if members else [value]
        while index.one(members, f"<{RDF}first>"):
            found.append(index.one(members, f"<{RDF}first>"))
            members = index.one(members, f"<{RDF}rest>")
    return found


def _entry(node: str) -> dict[str, Any]:
    index = ontology()
    standards = (("ISDF", "isdf"), ("ISAF", "isaf"), ("ISAAR(CPF)", "isaar"), ("ISAD(G)", "isad"))
    return {
        "node": node,
        "definition": index.text(node, skos("definition")),
        "note": index.text(node, skos("scopeNote")),
        "notation": index.text(node, skos("notation")),
        "spellings": sorted(
            index.texts(node, skos("prefLabel"), skos("altLabel")), key=lambda text: text.language
        ),
        "elements": [
            f"{name} {text.value}"
            for name, key in standards
            for text in index.texts(node, isdf(f"{key}Element"))
        ],
        "above": [
            *index.objects(node, f"<{RDFS}subClassOf>"),
            *index.objects(node, f"<{RDFS}subPropertyOf>"),
        ],
        "domain": _classes(node, f"<{RDFS}domain>"),
        "range": _classes(node, f"<{RDFS}range>"),
        "inverse": [inverses()[node]] if node in inverses() else [],
    }


def _page(page: Page, name: str) -> Response:
    if name == "shapes":
        return page.render("shapes.html", rules=Shapes("isdf").own_rules())
    index = ontology()
    if name == "terms":
        schemes = index.instances(skos("ConceptScheme"))
        lists = [
            (_entry(each), [*map(_entry, concepts(each[1:-1].partition("#")[2]))])
            for each in schemes
        ]
        return page.render("terms.html", lists=lists)
    ours = [node for node in index.subjects if node in known_terms() and node.startswith(ISDF, 1)]
    return page.render(
        "ontology.html",
        classes=[_entry(n) for n in ours if is_class(n)],
        properties=[_entry(n) for n in ours if not is_class(n)],
    )


def _document(name: str, media_type: str | None, page: Page) -> Response:
    if media_type == HTML or (media_type is None and wants_html(page.request)):
        return _page(page, name)
    return graph_response(page.request, _triples(name), media_type)


def add_with_suffixes(
    to: APIRouter, path: str, respond: Callable[[str | None, Page], Response]
) -> None:
    """Adds a route that negotiates, and one for each suffix."""

    def add(suffix: str, media_type: str | None) -> None:
        def route(page: Reader) -> Response:
            return respond(media_type, page)

        to.add_api_route(path + suffix, route)

    add("", None)
    for suffix, media_type in SUFFIXES.items():
        if media_type != EAC_F:
            add(suffix, media_type)


for _name in _FILES:
    add_with_suffixes(router, f"/{_name}", partial(_document, _name))


@router.get("/description.schema.json")
def schema() -> Response:
    return Response(
        (DATA / "description.schema.json").read_bytes(), media_type="application/schema+json"
    )
