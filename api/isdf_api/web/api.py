"""The JSON API: search, lists, the tree and single descriptions."""

from typing import Annotated, Literal

from fastapi import APIRouter, HTTPException, Query, Response
from pydantic import BaseModel, Field

from isdf_api.web.page import Page, Reader, path_of
from isdf_graph.browse.index import Item
from isdf_graph.browse.search import Search, find, suggest
from isdf_graph.browse.spans import Span, spans
from isdf_graph.browse.views import View
from isdf_graph.common.database import hashed
from isdf_graph.common.i18n import translatable
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.fields import FIELDS
from isdf_graph.rdf.ntriples import LABEL, text_of

router = APIRouter(
    prefix="/api", tags=["descriptions"], responses={404: {"description": "No such thing"}}
)

KindName = Literal["function", "agent", "record", "resource"]
Number = Annotated[int, Query(alias="page", ge=1, le=1_000_000)]
Size = Annotated[int, Query(ge=1, le=500)]
Year = Annotated[int | None, Query(ge=-9999, le=9999)]
Words = Annotated[
    str, Query(max_length=500, description="Words of a name, an identifier or any text.")
]


class Summary(BaseModel):
    """`path` is the address of its page, from the root of the site. `described` is false for a Mention.

    Only those who are signed in get what is `withheld`.
    """

    iri: str
    path: str
    kind: str
    identifier: str
    name: str
    type: str
    type_label: str
    dates: str
    described: bool
    withheld: Literal[True] | None = Field(None, exclude_if=lambda value: value is None)


class Listing(BaseModel):
    """If not `complete`, there are more than `total`. `next` is relative to this address."""

    items: list[Summary]
    total: int
    complete: bool
    next: str | None


class Branch(Summary):
    has_parts: bool


class Branches(BaseModel):
    items: list[Branch]
    next: str | None


class Value(BaseModel):
    value: str
    language: str


class Relationship(BaseModel):
    relation: str
    target: Summary
    periods: list[Span]
    notes: list[Value]


class Detail(Summary):
    """`elements` is keyed by the columns of the sheets. If not `complete`, there are more relationships."""

    elements: dict[str, list[Value]]
    periods: list[Span]
    relationships: list[Relationship]
    complete: bool


def _summary(page: Page, item: Item) -> Summary:
    return Summary(
        iri=item.iri,
        path=path_of(item.iri, page.publication.base),
        kind=item.kind,
        identifier=item.identifier,
        name=item.name(page.language).value,
        type=item.type[1:-1],
        type_label=page.type(item),
        dates=item.dates,
        described=not item.mention,
        withheld=True if item.withheld else None,
    )


def _listing(page: Page, response: Response, search: Search, number: int, size: int) -> Listing:
    response.headers["Vary"] = "Accept-Language, Cookie"
    hits = find(page.publication.index, search, (number - 1) * size, size)
    following = (
        page.here(page=number + 1, lang=page.request.query_params.get("lang"))
        if hits.has_more
        else None
    )
    return Listing(
        items=[_summary(page, item) for item in hits.items],
        total=hits.total,
        complete=hits.complete,
        next=following,
    )


@router.get("/search", summary="Search, or list with no words")
def search(
    page: Reader,
    response: Response,
    q: Words = "",
    kind: KindName | None = None,
    type: Annotated[str, Query(description="The IRI of a type.")] = "",
    source: Annotated[str, Query(description="The IRI of a source.")] = "",
    first: Annotated[int | None, Query(alias="from", ge=-9999, le=9999)] = None,
    to: Year = None,
    number: Number = 1,
    size: Size = 50,
) -> Listing:
    facets = {"kind": kind or "", "type": type and f"<{type}>", "source": source and f"<{source}>"}
    return _listing(
        page,
        response,
        Search(q, {name: value for name, value in facets.items() if value}, first, to),
        number,
        size,
    )


def _add_list(kind: str) -> None:
    @router.get(f"/{kind}s", summary=f"List the {kind}s", name=f"{kind}s")
    def listing(page: Reader, response: Response, number: Number = 1, size: Size = 50) -> Listing:
        return _listing(page, response, Search(facets={"kind": kind}), number, size)


for _kind in ("function", "agent", "record"):
    _add_list(_kind)


@router.get("/suggest", summary="Complete a name")
def suggestions(
    page: Reader, response: Response, q: Words, kind: KindName | None = None
) -> list[Summary]:
    response.headers["Vary"] = "Accept-Language, Cookie"
    found = suggest(page.publication.index, q, kind, 8)
    found += page.drafts(q, kind, 4, names_only=True) if q.strip() else []
    return [_summary(page, item) for item in found]


@router.get("/tree", summary="List the top functions, or the parts of one")
def tree(
    page: Reader,
    response: Response,
    root: str = "",
    year: Year = None,
    number: Number = 1,
    size: Size = 50,
) -> Branches:
    response.headers["Vary"] = "Accept-Language, Cookie"
    top = require_item(page, root) if root else None
    found = page.index.branches(top, year, (number - 1) * size, size + 1)
    items = [
        Branch(**_summary(page, each.item).model_dump(), has_parts=each.has_parts)
        for each in found[:size]
    ]
    return Branches(items=items, next=page.here(page=number + 1) if len(found) > size else None)


def require_item(page: Page, iri: str) -> Item:
    item = page.item(iri)
    if item is None or (item.deleted and not page.visitor):
        gone = item is not None or page.publication.is_retired(
            iri.removeprefix(page.publication.base)
        )
        said = translatable("No function, agent or record has this IRI.")
        raise HTTPException(410 if gone else 404, said)
    return item


@router.get(
    "/description",
    summary="Give one description whole",
    responses={410: {"description": "Withdrawn"}},
)
def description(page: Reader, response: Response, iri: str) -> Detail:
    response.headers["Vary"] = "Accept-Language, Cookie"
    item = require_item(page, iri)
    view = View(page.graph, page.index, item.iri)
    elements = {
        field.name: [text_of(view.data.one(each, LABEL) or each) for each in values]
        for field in FIELDS[Kind(item.kind)].values()
        if field.form not in ("link", "dates")
        and field.name != "hidden_names"
        and (values := view.values(field.property))
    }
    detail = Detail(
        **_summary(page, item).model_dump(),
        elements={
            name: [Value(**text._asdict()) for text in texts] for name, texts in elements.items()
        },
        periods=spans(view.data, view.node),
        relationships=[
            Relationship(
                relation=row.relation,
                target=_summary(page, row.other),
                periods=list(row.spans),
                notes=[Value(**n._asdict()) for n in row.notes],
            )
            for row in view.related
        ],
        complete=not view.is_cut,
    )
    # If-Match looks only at the first part, which is the same in every language.
    response.headers["ETag"] = f'"{view.version()}-{hashed(detail.model_dump_json()):x}"'
    return detail
