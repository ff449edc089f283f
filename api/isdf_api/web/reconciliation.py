"""The Reconciliation Service API 0.2, by which OpenRefine matches terms to authorised names."""

from typing import Annotated, Any
from urllib.parse import parse_qs

from fastapi import APIRouter, HTTPException, Query, Request
from pydantic import BaseModel, Field, TypeAdapter, ValidationError
from starlette.concurrency import run_in_threadpool

from isdf_api.web.negotiation import limited_body, own_root
from isdf_api.web.published import Current
from isdf_graph.browse.index import Item
from isdf_graph.browse.search import reconcile, suggest
from isdf_graph.rdf.ntriples import ISDF
from isdf_graph.store.publication import Publication

router = APIRouter(
    prefix="/reconcile",
    tags=["reconciliation"],
    responses={400: {"description": "A malformed batch"}},
)

_TYPES = {"function": "Function", "agent": "Agent", "record": "Record"}
_MOST_QUERIES = 200


class _Query(BaseModel):
    query: Annotated[str, Field(max_length=2000)] = ""
    type: str | list[str] | None = None
    limit: Annotated[int | None, Field(ge=0)] = None


_BATCH = TypeAdapter(dict[str, _Query])


def _entity(publication: Publication, item: Item) -> dict[str, Any]:
    return {
        "id": item.iri.removeprefix(publication.base),
        "name": item.label,
        "description": ", ".join(filter(None, (item.identifier, item.dates, item.snippet))),
    }


def _answer(publication: Publication, text: str) -> dict[str, Any]:
    try:
        batch = _BATCH.validate_json(text)
    except ValidationError as error:
        raise HTTPException(
            400, f"“queries” is not a batch of queries: {error.errors()[0]['msg']}."
        ) from None
    if len(batch) > _MOST_QUERIES:
        raise HTTPException(413, f"A batch has at most {_MOST_QUERIES} queries.")
    answers = {}
    for key, query in batch.items():
        wanted = [query.type] if isinstance(query.type, str) else query.type or []
        kinds = (
            [kind for kind, name in _TYPES.items() if name in wanted]
            if any(wanted)
            else ["function"]
        )
        found = reconcile(
            publication.index,
            query.query,
            kinds,
            min(5 if query.limit is None else query.limit, 50),
        )
        answers[key] = {
            "result": [
                _entity(publication, item)
                | {
                    "score": score,
                    "match": is_sure,
                    "type": [dict.fromkeys(("id", "name"), _TYPES[item.kind])],
                }
                for item, score, is_sure in found
            ]
        }
    return answers


@router.get("", summary="Give the service's manifest, or answer a batch")
def manifest(request: Request, publication: Current, queries: str | None = None) -> dict[str, Any]:
    if queries is not None:
        return _answer(publication, queries)
    root = own_root(request, publication.base)
    return {
        "versions": ["0.2"],
        "name": publication.settings.title,
        "identifierSpace": publication.base,
        "schemaSpace": ISDF,
        "defaultTypes": [{"id": name, "name": name} for name in _TYPES.values()],
        "view": {"url": root + "describe?iri={{id}}"},
        "suggest": {"entity": {"service_url": f"{root}reconcile", "service_path": "/suggest"}},
    }


@router.post("", summary="Answer a batch, sent as the form field “queries”")
async def batch(request: Request, publication: Current) -> dict[str, Any]:
    body = await limited_body(request, 2 << 20, HTTPException(413, "The batch is too large."))
    queries = parse_qs(body.decode(errors="replace")).get("queries") or [
        request.query_params.get("queries", "")
    ]
    return await run_in_threadpool(_answer, publication, queries[0])


@router.get("/suggest", summary="Complete a name")
def complete(
    publication: Current,
    prefix: Annotated[str, Query(max_length=500)] = "",
    cursor: Annotated[int, Query(ge=0, le=1000)] = 0,
) -> dict[str, Any]:
    items = [item for item in suggest(publication.index, prefix, None, 200) if not item.mention]
    return {"result": [_entity(publication, item) for item in items[cursor : cursor + 10]]}
