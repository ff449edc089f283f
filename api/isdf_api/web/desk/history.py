"""The revisions of the store and of one description, and the undoing of one."""

from itertools import islice
from typing import Any

from fastapi import HTTPException, Response
from starlette.concurrency import run_in_threadpool

from isdf_api.web.api import require_item
from isdf_api.web.browsing import PageNumber, page_number
from isdf_api.web.desk.access import Fields, Form, router_for
from isdf_api.web.desk.describing import entity_of
from isdf_api.web.desk.saving import Attempt, preview_or_save, proposals_of, reading, show
from isdf_api.web.page import Page, Reader
from isdf_graph.browse.index import Item
from isdf_graph.common.messages import message
from isdf_graph.store.catalogue import Catalogue, Revision
from isdf_graph.store.edits.description_history import Event, History
from isdf_graph.store.edits.differences import differences
from isdf_graph.store.edits.steps import Undo
from isdf_graph.store.history import Change, changes

router = router_for("contributor")

ON_A_PAGE = 30
# An import's files are compared only if they have fewer items than this.
_MOST_COMPARED, _MOST_SHOWN = 20_000, 300


def reviewers_of(page: Page, revisions: list[Revision]) -> dict[int, str]:
    return proposals_of(page).reviewers([each.number for each in revisions])


def latest_revisions(page: Page, number: int) -> list[Revision]:
    """Returns one page of the revisions, the latest first."""
    with reading(page) as (catalogue, _):
        last = catalogue.head().revision - (number - 1) * ON_A_PAGE
        return catalogue.revisions(last - ON_A_PAGE + 1, last)[::-1]


def events_of(page: Page, item: Item, number: int) -> list[Event]:
    """Returns one page of a description's history, and the first event of the next."""
    entity = entity_of(page, item)
    with reading(page) as (catalogue, tables):
        events = History(catalogue, tables, entity).events()
        return list(islice(events, (number - 1) * ON_A_PAGE, number * ON_A_PAGE + 1))


@router.get("/desk/revisions")
def revisions(page: Reader, number: PageNumber = "") -> Response:
    found = latest_revisions(page, page_number(number))
    return page.render(
        "desk/revisions.html",
        revisions=found,
        reviewers=reviewers_of(page, found),
        number=page_number(number),
    )


@router.get("/desk/history")
def history(page: Reader, iri: str = "", number: PageNumber = "") -> Response:
    item = require_item(page, iri)
    events = events_of(page, item, page_number(number))
    return page.render(
        "desk/history.html",
        item=item,
        events=events[:ON_A_PAGE],
        has_more=len(events) > ON_A_PAGE,
        number=page_number(number),
        reviewers=reviewers_of(page, [event.revision for event in events]),
    )


def _changes_to_files(catalogue: Catalogue, number: int) -> list[Change] | None:
    """Returns the start of what an import changed, or None if its files are too large to compare."""
    sql = "SELECT total(descriptions + statements) FROM source WHERE ? IN (added, removed)"
    if catalogue.database.value(sql, number) > _MOST_COMPARED:
        return None
    return list(islice(changes(catalogue, number - 1, number), _MOST_SHOWN + 1))


def _about(page: Page, text: str) -> dict[str, Any]:
    number = page_number(text) if text.isdecimal() and int(text[:9]) else 0
    with reading(page) as (catalogue, tables):
        found = catalogue.revisions(number, number)
        if not found:
            raise HTTPException(404, message("There is no revision %(number)s.", number=text[:20]))
        has_files = found[0].has_files
        return {
            "revision": found[0],
            "reviewers": reviewers_of(page, found),
            "has_files": has_files,
            "differences": []
            if has_files
            else differences(tables, *catalogue.edits_around(number)),
            "changes": _changes_to_files(catalogue, number) if has_files else [],
            "most_shown": _MOST_SHOWN,
        }


@router.get("/desk/revision")
async def revision(page: Reader, number: str = "") -> Response:
    about = await run_in_threadpool(_about, page, number)
    return await show(page, "desk/revision.html", Fields(), Attempt(), **about)


@router.post("/desk/revision")
async def undo(page: Reader, fields: Form, number: str = "") -> Response:
    about = await run_in_threadpool(_about, page, number)
    return await preview_or_save(
        page, fields, [Undo(about["revision"].number)], "desk/revision.html", **about
    )
