"""The proposals: their list, and the page on which an editor accepts or rejects one."""

from functools import partial

from fastapi import HTTPException, Response
from starlette.concurrency import run_in_threadpool

from isdf_api.web.browsing import PageNumber, page_number
from isdf_api.web.desk.access import NOT_ALLOWED, Fields, Form, router_for
from isdf_api.web.desk.saving import (
    Attempt,
    as_previewed,
    attempt,
    change_of,
    failed,
    in_turn,
    proposals_of,
    reading,
    show,
)
from isdf_api.web.desk.work_list import ON_A_PAGE, counts_of, proposer
from isdf_api.web.page import Page, Reader
from isdf_graph.common.errors import IsdfError, NotFoundError
from isdf_graph.common.messages import message
from isdf_graph.store.edits.changes import Change
from isdf_graph.store.edits.differences import Difference, differences
from isdf_graph.store.edits.proposals import Proposal

router = router_for("contributor")


def visible_proposal(page: Page, number: str) -> Proposal:
    """Returns a proposal. A contributor finds only their own."""
    is_number = number.isascii() and number.isdecimal() and len(number) < 12
    found = proposals_of(page).one(int(number) if is_number else 0)
    if proposer(page) not in (None, found.author):
        raise NotFoundError(message("There is no proposal %(number)s.", number=found.number))
    return found


async def decide(
    page: Page, proposal: Proposal, review: Change, *, accepts: bool, comment: str
) -> Attempt:
    """Accepts a proposal, or rejects or withdraws it. Only an editor may accept."""
    if accepts and proposer(page):
        raise HTTPException(403, NOT_ALLOWED)

    proposals = proposals_of(page)
    try:
        if accepts:
            outcome = await in_turn(page, partial(proposals.accept, proposal, review, comment))
            return Attempt(outcome, is_done=True)
        await in_turn(page, partial(proposals.decline, proposal.number, review.author, comment))
    except IsdfError as error:
        return failed(error)
    return Attempt(is_done=True)


@router.get("/desk/proposals")
def proposals(page: Reader, closed: str = "", number: PageNumber = "") -> Response:
    current = page_number(number)
    found = proposals_of(page).some(
        is_open=not closed,
        author=proposer(page),
        offset=(current - 1) * ON_A_PAGE,
        limit=ON_A_PAGE + 1,
    )
    return page.render(
        "desk/proposals.html",
        counts=counts_of(page),
        proposals=found[:ON_A_PAGE],
        closed=bool(closed),
        number=current,
        has_more=len(found) > ON_A_PAGE,
    )


def _what_it_did(page: Page, proposal: Proposal) -> list[Difference]:
    if proposal.revision is None:
        return []
    with reading(page) as (catalogue, tables):
        return differences(tables, *catalogue.edits_around(proposal.revision))


async def _show(page: Page, proposal: Proposal, fields: Fields, tried: Attempt) -> Response:
    done = await run_in_threadpool(_what_it_did, page, proposal)
    return await show(page, "desk/proposal.html", fields, tried, proposal=proposal, done=done)


@router.get("/desk/proposal")
async def proposal(page: Reader, number: str = "") -> Response:
    found, tried = await run_in_threadpool(visible_proposal, page, number), Attempt()
    if found.state == "open":
        tried = await attempt(page, change_of(page, found.steps), saves=False)
    response = await _show(page, found, Fields(), tried)
    # One that can no longer be taken is still there to be read, and rejected.
    response.status_code = 200
    return response


@router.post("/desk/proposal")
async def review(page: Reader, fields: Form, number: str = "") -> Response:
    found = await run_in_threadpool(visible_proposal, page, number)
    change, accepts = change_of(page, found.steps, fields), fields.get("do") == "save"
    change = as_previewed(change, fields)
    tried = await decide(page, found, change, accepts=accepts, comment=fields.get("comment", ""))
    if not tried.is_done:
        return await _show(page, found, fields, tried)
    said = message("The proposal is accepted.") if accepts else message("The proposal is closed.")
    return page.go_to(
        page.url("desk/proposals"), said, *(tried.outcome.notices if tried.outcome else ())
    )
