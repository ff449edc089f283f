"""Content negotiation, as RFC 9110 defines it, and other small parts of HTTP."""

import binascii
import io
import re
from collections.abc import Iterable
from functools import lru_cache
from urllib.parse import quote, urlsplit

from fastapi import HTTPException, Request, Response

from isdf_graph.rdf.ntriples import Triple
from isdf_graph.sparql.results import GRAPH_TYPES, RESULT_TYPES, write_triples

HTML, EAC_F = "text/html", "application/xml"
SUFFIXES = {
    ".html": HTML,
    ".ttl": "text/turtle",
    ".jsonld": "application/ld+json",
    ".rdf": "application/rdf+xml",
    ".nt": "application/n-triples",
    ".xml": EAC_F,
}


def weighted(accept: str) -> list[tuple[str, float]]:
    found = []
    for item in re.sub(r'"[^"]*"', "", accept.lower()).split(","):
        name, *parameters = (part.strip() for part in item.split(";"))
        weights = [each[2:] for each in parameters if re.fullmatch(r"q=(\d+\.?\d*|\.\d+)", each)]
        if name:
            found.append(("*/*" if name == "*" else name, float(weights[0]) if weights else 1.0))
    return found or [("*/*", 1.0)]


def choose(accept: str, offered: Iterable[str]) -> str | None:
    """The highest weight wins, then the most exact match, the client's order, and ours.

    >>> choose("text/*;q=0.5, application/json;q=0.2", ["application/json", "text/csv"])
    'text/csv'
    """
    return (
        _choose(accept, tuple(offered))
        if len(accept) < 1000
        else _choose.__wrapped__(accept, offered)
    )


@lru_cache(maxsize=256)
def _choose(accept: str, offered: Iterable[str]) -> str | None:
    ranges = weighted(accept)
    best, best_score = None, (0.0, 0, 0)
    for media_type in offered:
        patterns = ("*/*", f"{media_type.partition('/')[0]}/*", media_type)
        matches = [
            (patterns.index(name), -position, weight)
            for position, (name, weight) in enumerate(ranges)
            if name in patterns
        ]
        if matches:
            exactness, order, weight = max(matches)
            if weight > 0 and (best is None or (weight, exactness, order) > best_score):
                best, best_score = media_type, (weight, exactness, order)
    return best


def accepted(request: Request) -> str:
    return ", ".join(request.headers.getlist("accept"))


def not_acceptable(offered: str) -> HTTPException:
    return HTTPException(406, f"This can be given as: {offered}.", {"Vary": "Accept"})


def negotiated(body: bytes, media_type: str) -> Response:
    return Response(body, media_type=media_type, headers={"Vary": "Accept"})


def wants_html(request: Request) -> bool:
    """True for a browser, which puts HTML before data. A program that takes anything gets data."""
    return choose(accepted(request), ["text/turtle", *RESULT_TYPES, *GRAPH_TYPES, HTML]) == HTML


def graph_response(
    request: Request, triples: Iterable[Triple], media_type: str | None = None
) -> Response:
    if not (media_type := media_type or choose(accepted(request), GRAPH_TYPES)):
        raise not_acceptable(", ".join(GRAPH_TYPES))
    out = io.BytesIO()
    write_triples(triples, out, media_type)
    return negotiated(out.getvalue(), media_type)


async def limited_body(request: Request, most_bytes: int, refusal: HTTPException) -> bytes:
    body = bytearray()
    async for piece in request.stream():
        body += piece
        if len(body) > most_bytes:
            raise refusal
    return bytes(body)


def form_fields(encoded: bytes) -> dict[str, list[str]]:
    """As `parse_qs` gives them, which takes longer over a query than the engine may.

    Raises UnicodeDecodeError unless they are UTF-8.

    >>> form_fields(b"a=1+%C3%A9=5%&&b")
    {'a': ['1 é=5%'], 'b': ['']}
    """
    found: dict[str, list[str]] = {}
    for field in filter(None, encoded.split(b"&")):
        name, _, value = field.partition(b"=")
        found.setdefault(_unquoted(name), []).append(_unquoted(value))
    return found


def _unquoted(text: bytes) -> str:
    """Quoted-printable is the same code with = for %, and is decoded natively."""
    whole = re.sub(rb"%(?![0-9A-Fa-f]{2})", b"%25", text).replace(b"=", b"%3D")
    return binascii.a2b_qp(whole.replace(b"+", b" ").replace(b"%", b"=")).decode()


def own_root(request: Request, base: str) -> str:
    """The root of the site as this client reaches it: the base IRI, unless it came another way."""
    host = request.headers.get("host", "")
    is_proxied = any(
        name in request.headers for name in ("forwarded", "x-forwarded-for", "x-forwarded-host")
    )
    if (
        is_proxied
        or host == urlsplit(base).netloc
        or not re.fullmatch(r"(?:[\w.-]+|\[[\da-f:]+\])(?::\d+)?", host, re.ASCII)
    ):
        return base
    return f"{request.scope['scheme']}://{host}{quote(request.scope['prefix'])}/"
