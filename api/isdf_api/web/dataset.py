"""What harvesters look for: VoID and DCAT, the dump, the sitemap."""

import math
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import PlainTextResponse, StreamingResponse
from lxml import etree

from isdf_api.web.middleware import is_fresh
from isdf_api.web.negotiation import HTML, graph_response, wants_html
from isdf_api.web.page import Page, path_of
from isdf_api.web.published import Current
from isdf_api.web.reference import add_with_suffixes
from isdf_graph.rdf.ntriples import DCTERMS, ISDF, LABEL, RICO, TYPE, XSD, Triple, is_uri, literal
from isdf_graph.store.publication import Publication

router = APIRouter(include_in_schema=False)

_NAMESPACES = {
    "void": "http://rdfs.org/ns/void#",
    "dcat": "http://www.w3.org/ns/dcat#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "dcterms": DCTERMS,
}
_SITEMAP = "http://www.sitemaps.org/schemas/sitemap/0.9"
_SITEMAP_SIZE = 49_000
_DUMP = "dump.nt.gz"


def _term(name: str) -> str:
    prefix, _, local = name.partition(":")
    return TYPE if name == "a" else LABEL if name == "label" else f"<{_NAMESPACES[prefix]}{local}>"


def _description(publication: Publication) -> Iterator[Triple]:
    base, settings, counts = publication.base, publication.settings, publication.counts
    dataset, dump, service, publisher, licence = (
        f"<{base}dataset{part}>" for part in ("", "#dump", "#service", "#publisher", "#licence")
    )
    licence = (
        f"<{settings.licence}>" if is_uri(settings.licence) else licence if settings.licence else ""
    )
    things = sum(
        number for kind, number in counts.items() if kind not in ("triples", "relationships")
    )
    statements: dict[str, dict[str, list[str]]] = {
        dataset: {
            "a": [_term("void:Dataset"), _term("dcat:Dataset")],
            "dcterms:title": [literal(settings.title)],
            "dcterms:publisher": [publisher if settings.publisher else ""],
            "dcterms:license": [licence],
            "dcterms:modified": [
                publication.modified and f'"{publication.modified}"^^<{XSD}dateTime>'
            ],
            "dcat:landingPage": [f"<{base}>"],
            "dcat:distribution": [dump],
            "void:sparqlEndpoint": [f"<{base}sparql>"],
            "void:dataDump": [f"<{base}{_DUMP}>"],
            "void:uriSpace": [literal(base)],
            "void:vocabulary": [f"<{ISDF}>", f"<{RICO}>"],
            "void:triples": [f'"{counts["triples"]}"^^<{XSD}integer>'],
            "void:entities": [f'"{things}"^^<{XSD}integer>'],
        },
        dump: {
            "a": [_term("dcat:Distribution")],
            "dcat:downloadURL": [f"<{base}{_DUMP}>"],
            "dcat:mediaType": [
                "<https://www.iana.org/assignments/media-types/application/n-triples>"
            ],
            "dcat:compressFormat": [
                "<https://www.iana.org/assignments/media-types/application/gzip>"
            ],
            "dcterms:license": [licence],
        },
        service: {
            "a": [_term("dcat:DataService")],
            "dcat:endpointURL": [f"<{base}sparql>"],
            "dcat:servesDataset": [dataset],
        },
    }
    if settings.publisher:
        statements[publisher] = {
            "a": [_term("foaf:Organization")],
            "foaf:name": [literal(settings.publisher)],
        }
    if licence.endswith("#licence>"):
        statements[licence] = {
            "a": [_term("dcterms:LicenseDocument")],
            "label": [literal(settings.licence)],
        }
    for subject, about in statements.items():
        yield from (
            (subject, _term(name), value)
            for name, values in about.items()
            for value in values
            if value
        )


def _schema_org(publication: Publication) -> dict[str, Any]:
    base, settings = publication.base, publication.settings
    found = {
        "@context": {"@vocab": "https://schema.org/"},
        "@id": f"{base}dataset",
        "@type": ["Dataset", "DefinedTermSet"],
        "name": settings.title,
        "description": "Functions described with ISDF, and linked to bodies and their records.",
        "license": settings.licence,
        "publisher": settings.publisher and {"@type": "Organization", "name": settings.publisher},
        "dateModified": publication.modified,
        "distribution": {
            "@type": "DataDownload",
            "contentUrl": base + _DUMP,
            "encodingFormat": "application/gzip",
        },
    }
    return {name: value for name, value in found.items() if value}


def _dataset(media_type: str | None, page: Page) -> Response:
    publication = page.publication
    if media_type == HTML or (media_type is None and wants_html(page.request)):
        return page.render("dataset.html", publication=publication, schema=_schema_org(publication))
    return graph_response(page.request, _description(publication), media_type)


for _path in ("/dataset", "/.well-known/void"):
    add_with_suffixes(router, _path, _dataset)


def _packed(publication: Publication) -> Iterator[bytes]:
    """Yields the graph as compressed N-Triples. The request holds it until all has been sent."""
    packer, lines = zlib.compressobj(3, wbits=31), publication.served.lines()
    while batch := "".join(islice(lines, 5000)):
        yield packer.compress(batch.encode())
    yield packer.flush()


@router.get(f"/{_DUMP}")
def dump(request: Request, publication: Current) -> Response:
    headers = {
        "ETag": f'"{publication.name}"',
        "Content-Disposition": f'attachment; filename="{_DUMP}"',
    }
    if is_fresh(request.headers, headers["ETag"]):
        return Response(status_code=304, headers=headers)
    return StreamingResponse(
        iter([b""]) if request.scope["is_head"] else _packed(publication),
        media_type="application/gzip",
        headers=headers,
    )


@router.get("/robots.txt")
def robots(publication: Current) -> Response:
    closed = "".join(f"Disallow: /*{path}\n" for path in ("sparql?", "search?", "questions/"))
    return PlainTextResponse(f"User-agent: *\n{closed}Sitemap: {publication.base}sitemap.xml\n")


@router.get("/sitemap.xml")
def sitemap(publication: Current, part: int = 0) -> Response:
    """One list, or an index of lists where the protocol's limit calls for several."""
    parts = math.ceil(publication.index.size() / _SITEMAP_SIZE)
    if not 0 <= part <= max(parts, 1):
        raise HTTPException(404, "The sitemap has no such part.")
    if parts > 1 and not part:
        tags, paths = (
            ("sitemapindex", "sitemap"),
            [f"sitemap.xml?part={number + 1}" for number in range(parts)],
        )
    else:
        iris = publication.index.iris(max(part - 1, 0) * _SITEMAP_SIZE, _SITEMAP_SIZE)
        tags, paths = (
            ("urlset", "url"),
            ["", "tree", "dataset"] * (part < 2) + [path_of(iri, publication.base) for iri in iris],
        )
    root = etree.Element(f"{{{_SITEMAP}}}{tags[0]}", nsmap={None: _SITEMAP})  # type: ignore[dict-item]
    for path in paths:
        entry = etree.SubElement(root, f"{{{_SITEMAP}}}{tags[1]}")
        etree.SubElement(entry, f"{{{_SITEMAP}}}loc").text = (
            quote(publication.base, safe="%/:~[]") + path
        )
    return Response(
        etree.tostring(root, encoding="UTF-8", xml_declaration=True), media_type="application/xml"
    )
