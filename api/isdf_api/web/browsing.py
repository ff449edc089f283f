"""The home page, search and the tree."""

import re
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Response

from isdf_api.web.page import STATIC, Page, Reader
from isdf_graph.browse.full_text import FACETS
from isdf_graph.browse.index import Item
from isdf_graph.browse.search import MOST_RANKED, Search, find, passes
from isdf_graph.common.i18n import translatable
from isdf_graph.dates import read_periods
from isdf_graph.questions.catalogue import QUESTIONS

router = APIRouter(include_in_schema=False)

PageNumber = Annotated[str, Query(alias="page")]
_RESULTS, _BRANCHES = 20, 100
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_NO_YEAR = translatable("Write the year in figures, such as 1950.")


def page_number(text: str) -> int:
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


def search_of(request: Request) -> Search:
    given = request.query_params
    years = (_year(given.get(name, "")) for name in ("from", "to"))
    return Search(given.get("q", "")[:500], facets_of(request), *years)


def drafts_of(page: Page, asked: Search, limit: int) -> list[Item]:
    """Returns the withheld things that a search finds, for someone who is signed in."""
    found = page.drafts(asked.text, asked.facets.get("kind"), MOST_RANKED)
    return [item for item in found if passes(item, asked)][:limit]


@router.get("/")
def home(page: Reader) -> Response:
    tops = page.publication.index.branches(None, None, 0, 13)
    return page.render(
        "home.html", counts=page.publication.counts, tops=tops, questions=QUESTIONS.values()
    )


@router.get("/search")
def search(
    page: Reader,
    first: Annotated[str, Query(alias="from")] = "",
    to: str = "",
    number: PageNumber = "",
) -> Response:
    asked = search_of(page.request)
    current = page_number(number)
    hits = find(page.publication.index, asked, (current - 1) * _RESULTS, _RESULTS)
    error = (
        _NO_YEAR
        if (first.strip() and asked.first is None) or (to.strip() and asked.last is None)
        else ""
    )
    drafts = drafts_of(page, asked, 11) if current == 1 else []
    return page.render(
        "search.html", search=asked, hits=hits, drafts=drafts, number=current, error=error
    )


@router.get("/tree")
def tree(
    page: Reader,
    root: str = "",
    year: str = "",
    fragment: str = "",
    number: PageNumber = "",
) -> Response:
    index, current = page.index, page_number(number)
    top = page.item(root) if root else None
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
