"""The home page, search and the tree."""

import re
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Response

from isdf_api.web.page import STATIC, Reader
from isdf_graph.browse.full_text import FACETS
from isdf_graph.browse.search import Search, find
from isdf_graph.common.i18n import translatable
from isdf_graph.dates import read_periods
from isdf_graph.questions.catalogue import QUESTIONS

router = APIRouter(include_in_schema=False)

_RESULTS, _BRANCHES = 20, 100
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_NO_YEAR = translatable("Write the year in figures, such as 1950.")


def _page_number(text: str) -> int:
    return max(int(text), 1) if re.fullmatch(r"[0-9]{1,8}", text) else 1


def _year(text: str) -> int | None:
    periods = read_periods(text)
    if len(periods) == 1 and periods[0].earliest:
        return int(periods[0].earliest[:-6])
    return int(text) if re.fullmatch(r"-?[0-9]{1,4}", text.strip()) else None


def facets_of(request: Request) -> dict[str, str]:
    """A type or a source is given by its IRI."""
    given = {name: request.query_params.get(name, "") for name in FACETS}
    return {
        name: value if name == "kind" else f"<{value}>" for name, value in given.items() if value
    }


@router.get("/")
def home(page: Reader) -> Response:
    tops = page.publication.index.branches(None, None, 0, 13)
    return page.render(
        "home.html", counts=page.publication.counts, tops=tops, questions=QUESTIONS.values()
    )


@router.get("/search")
def search(
    page: Reader,
    q: str = "",
    first: Annotated[str, Query(alias="from")] = "",
    to: str = "",
    number: Annotated[str, Query(alias="page")] = "",
) -> Response:
    asked = Search(q[:500], facets_of(page.request), _year(first), _year(to))
    current = _page_number(number)
    hits = find(page.publication.index, asked, (current - 1) * _RESULTS, _RESULTS)
    error = (
        _NO_YEAR
        if (first.strip() and asked.first is None) or (to.strip() and asked.last is None)
        else ""
    )
    return page.render("search.html", search=asked, hits=hits, number=current, error=error)


@router.get("/tree")
def tree(
    page: Reader,
    root: str = "",
    year: str = "",
    fragment: str = "",
    number: Annotated[str, Query(alias="page")] = "",
) -> Response:
    index, current = page.publication.index, _page_number(number)
    top = page.publication.item(root) if root else None
    if root and top is None:
        raise HTTPException(404, translatable("There is nothing at this address."))
    chosen = _year(year)
    branches = index.branches(top, chosen, (current - 1) * _BRANCHES, _BRANCHES + 1)
    return page.render(
        "branches.html" if fragment else "tree.html",
        top=top,
        year=chosen,
        branches=branches[:_BRANCHES],
        has_more=len(branches) > _BRANCHES,
        number=current,
        most_bodies=index.MOST_BODIES,
        error=_NO_YEAR if year.strip() and chosen is None else "",
    )


@router.get("/static/{name}")
def static(name: str) -> Response:
    if name not in STATIC:
        raise HTTPException(404, translatable("There is nothing at this address."))
    path = STATIC[name]
    return Response(
        path.read_bytes(),
        media_type=_TYPES[path.suffix],
        headers={"Cache-Control": "max-age=86400"},
    )
