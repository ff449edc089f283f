"""Resolves the minted IRIs, and serves the vocabulary and the shapes."""

from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import pyoxigraph
from fastapi import APIRouter, HTTPException, Request, Response

from isdf_api.web.negotiation import graph_response
from isdf_api.web.published import published
from isdf_graph.assets import DATA, ONTOLOGY, SHAPES

router = APIRouter(include_in_schema=False)

SUFFIXES = {
    ".ttl": "text/turtle",
    ".nt": "application/n-triples",
    ".rdf": "application/rdf+xml",
    ".jsonld": "application/ld+json",
}
_DOCUMENTS = {
    "ontology": [ONTOLOGY / "isdf.ttl", ONTOLOGY / "rico-alignment.ttl"],
    "terms": [ONTOLOGY / "terms.ttl", ONTOLOGY / "elements.ttl"],
    "shapes": sorted(SHAPES.glob("*.ttl")),
}


def _quads(paths: list[Path]) -> Iterator[pyoxigraph.Quad]:
    for path in paths:
        yield from pyoxigraph.parse(path=path)


@router.api_route("/description.schema.json", methods=["GET", "HEAD"])
def schema() -> Response:
    return Response(
        (DATA / "description.schema.json").read_bytes(), media_type="application/schema+json"
    )


@router.api_route("/{path:path}", methods=["GET", "HEAD"])
async def resource(request: Request, path: str) -> Response:
    edition = await published(request).current()
    # A proxy may or may not strip the base IRI's own path.
    prefix = unquote(urlsplit(edition.base).path)[1:]
    for each in dict.fromkeys((path, path.removeprefix(prefix))):
        stem, dot, suffix = each.rpartition(".")
        for name, media_type in ((each, None), (stem, SUFFIXES.get(dot + suffix, ""))):
            if media_type == "":
                continue
            if name in _DOCUMENTS:
                return graph_response(request, _quads(_DOCUMENTS[name]), media_type)
            for spelling in dict.fromkeys((name, quote(name, safe="/:~!$&'()*+,;=@"))):
                iri = f"<{edition.base}{spelling}"
                triples = edition.starting(f"{iri}> ") + edition.starting(f"{iri}#")
                if triples and ">" not in name:
                    text = "".join(f"{s} {p} {o} .\n" for s, p, o in triples)
                    quads = pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES)
                    return graph_response(request, quads, media_type)
    raise HTTPException(404, "There is nothing at this address.")
