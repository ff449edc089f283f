"""Content negotiation, as RFC 9110 defines it for Accept."""

import io
import re
from collections.abc import Iterable

import pyoxigraph
from fastapi import HTTPException, Request, Response

from isdf_graph.query.formats import GRAPH_TYPES, write_graph


def _ranges(accept: str) -> list[tuple[str, float]]:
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
    ranges = _ranges(accept)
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


def graph_response(
    request: Request, quads: Iterable[pyoxigraph.Quad], media_type: str | None = None
) -> Response:
    if not (media_type := media_type or choose(accepted(request), GRAPH_TYPES)):
        raise not_acceptable(", ".join(GRAPH_TYPES))
    out = io.BytesIO()
    write_graph(quads, out, media_type)
    return negotiated(out.getvalue(), media_type)
