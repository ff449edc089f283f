"""The JSON API for editing, which can do what the forms do."""

from dataclasses import asdict, replace
from typing import Annotated, Any, Literal

import msgspec
from fastapi import Header, Response
from fastapi.responses import JSONResponse
from starlette.concurrency import run_in_threadpool

from isdf_api.web.api import Number, require_item
from isdf_api.web.desk import history, json_shapes, reviewing, work_list
from isdf_api.web.desk.access import read_json, router_for
from isdf_api.web.desk.json_shapes import Given, attempt_response, body_of
from isdf_api.web.desk.saving import Attempt, attempt, change_of, proposals_of, reading
from isdf_api.web.page import Page, Reader
from isdf_graph.store.edits import steps
from isdf_graph.store.edits.settling import list_conflicts

router = router_for("contributor", is_api=True)

IfMatch = Annotated[str, Header(description="The ETag of GET /api/description.")]
Picks = dict[str, Literal["mine", "theirs"]]
_MOST_STEPS = 5000
_SAVING: dict[int | str, dict[str, Any]] = {
    202: {"description": "Kept as a proposal"},
    404: {"description": "No such thing"},
    409: {"description": "Someone else has changed the same element"},
    412: {"description": "The description has changed since that ETag"},
    422: {"description": "The change cannot be made"},
}


class Changes(msgspec.Struct, forbid_unknown_fields=True):
    """The steps of one revision. `picks` settles clashes by their keys."""

    steps: Annotated[list[steps.Step], msgspec.Meta(min_length=1, max_length=_MOST_STEPS)]
    picks: Picks = {}
    previewed: str | None = None


class Decision(msgspec.Struct, forbid_unknown_fields=True):
    decision: Literal["accept", "reject"]
    comment: str = ""
    picks: Picks = {}
    previewed: str | None = None


def _versions(if_match: str) -> frozenset[str] | None:
    """Returns the versions that an If-Match header allows, or None if it allows any."""
    tags = [each.strip().removeprefix("W/").strip('"') for each in if_match.split(",")]
    if not if_match or "*" in tags:
        return None
    return frozenset(tag.partition("-")[0] for tag in tags)


async def _change_one(
    page: Page, step: steps.Edit | steps.Delete, if_match: str, dry_run: bool
) -> Response:
    change = replace(change_of(page, [step]), about=step.about, versions=_versions(if_match))
    tried = await attempt(page, change, saves=not dry_run)
    response = attempt_response(page, tried)
    if tried.is_done and not tried.proposal and tried.outcome and tried.outcome.version:
        response.headers["ETag"] = f'"{tried.outcome.version}"'
    return response


@router.patch(
    "/api/description",
    summary="Change some fields of a description",
    responses=_SAVING,
    openapi_extra=body_of(dict[str, Given]),
)
async def patch(page: Reader, iri: str, if_match: IfMatch = "", dry_run: bool = False) -> Response:
    """Takes `{field: value}`. A list is several values, and null empties the field."""
    item = require_item(page, iri)
    to_set, to_add = json_shapes.as_fields(await read_json(page.request, dict[str, Given]))
    return await _change_one(page, steps.Edit(item.iri, to_set, to_add), if_match, dry_run)


@router.delete("/api/description", summary="Delete a description with its links", responses=_SAVING)
async def delete(page: Reader, iri: str, if_match: IfMatch = "", dry_run: bool = False) -> Response:
    return await _change_one(page, steps.Delete(require_item(page, iri).iri), if_match, dry_run)


@router.post(
    "/api/changes",
    summary="Take some steps as one revision",
    responses=_SAVING,
    openapi_extra=body_of(Changes),
)
async def changes(page: Reader, dry_run: bool = False) -> Response:
    given = await read_json(page.request, Changes)
    change = replace(change_of(page, given.steps), picks=given.picks, previewed=given.previewed)
    return attempt_response(page, await attempt(page, change, saves=not dry_run))


@router.get("/api/revisions", summary="List the revisions, the latest first")
def revisions(page: Reader, number: Number = 1) -> Response:
    return JSONResponse([asdict(each) for each in history.latest_revisions(page, number)])


@router.get("/api/history", summary="List the revisions that changed a description")
def description_history(page: Reader, iri: str, number: Number = 1) -> Response:
    events = history.events_of(page, require_item(page, iri), number)[: history.ON_A_PAGE]
    return JSONResponse(
        [
            asdict(revision) | {"change": json_shapes.difference_json(change)}
            for revision, change in events
        ]
    )


@router.get("/api/findings", summary="List the findings, the most severe first")
async def findings(
    page: Reader, severity: str = "", rule: str = "", number: Number = 1
) -> Response:
    found = await work_list.findings_of(page, severity, rule, number)
    return JSONResponse(
        {"items": list(map(json_shapes.finding_json, found.findings)), "total": found.total}
    )


@router.get("/api/conflicts", summary="List the conflicts between edits and files")
def conflicts(page: Reader) -> Response:
    with reading(page) as (_, tables):
        return JSONResponse([asdict(each) for each in list_conflicts(tables, None)])


@router.get("/api/proposals", summary="List the open proposals, or the closed ones")
def proposals(page: Reader, closed: bool = False, number: Number = 1) -> Response:
    size = work_list.ON_A_PAGE
    found = proposals_of(page).some(
        is_open=not closed, author=work_list.proposer(page), offset=(number - 1) * size, limit=size
    )
    return JSONResponse(list(map(json_shapes.proposal_json, found)))


@router.get("/api/proposals/{number}", summary="Give a proposal, with what it would do now")
async def proposal(page: Reader, number: str) -> Response:
    found, tried = await run_in_threadpool(reviewing.visible_proposal, page, number), Attempt()
    if found.state == "open":
        tried = await attempt(page, change_of(page, found.steps), saves=False)
    return JSONResponse(
        json_shapes.proposal_json(found) | {"preview": json_shapes.attempt_json(page, tried)}
    )


@router.post(
    "/api/proposals/{number}",
    summary="Accept or reject a proposal",
    responses=_SAVING,
    openapi_extra=body_of(Decision),
)
async def decide(page: Reader, number: str) -> Response:
    """Only an editor may accept. A contributor who rejects their own proposal withdraws it."""
    found = await run_in_threadpool(reviewing.visible_proposal, page, number)
    given = await read_json(page.request, Decision)
    change = replace(change_of(page, found.steps), picks=given.picks, previewed=given.previewed)
    accepts = given.decision == "accept"
    return attempt_response(
        page, await reviewing.decide(page, found, change, accepts=accepts, comment=given.comment)
    )
