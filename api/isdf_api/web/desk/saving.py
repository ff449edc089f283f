"""What every form of the desk does with its steps: shows what they would do, saves or proposes them."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from fastapi import HTTPException, Response
from starlette.concurrency import run_in_threadpool

from isdf_api.web.desk.access import NOT_ALLOWED, Fields
from isdf_api.web.desk.state import desk_of
from isdf_api.web.page import Page
from isdf_graph.common.errors import IsdfError, StoreError
from isdf_graph.common.messages import message
from isdf_graph.link.tables import Tables
from isdf_graph.store.catalogue import Catalogue
from isdf_graph.store.edits.changes import Change, Outcome, RefusedError, StaleError
from isdf_graph.store.edits.proposals import Proposals
from isdf_graph.store.edits.steps import Step, Undo
from isdf_graph.store.folder import Folder

T = TypeVar("T")


@dataclass
class Attempt:
    """How trying or saving a change has gone. `proposal` is its number, if it has become one."""

    outcome: Outcome | None = None
    error: IsdfError | None = None
    is_done: bool = False
    proposal: int | None = None

    @property
    def status(self) -> int:
        if isinstance(self.error, StoreError):
            return 503
        if isinstance(self.error, StaleError):
            return 412
        if self.error and self.outcome and self.outcome.open_clashes:
            return 409
        return 422 if self.error else 200


@contextmanager
def reading(page: Page) -> Iterator[tuple[Catalogue, Tables]]:
    """Gives the catalogue, and the descriptions and links of the graph that the page shows."""
    edition = page.publication.edition
    with closing(Catalogue(desk_of(page.request).folder.catalogue_path)) as catalogue:
        yield catalogue, Tables(edition.database, edition.base, catalogue.versions)


def proposals_of(page: Page) -> Proposals:
    return Proposals(desk_of(page.request).folder)


def change_of(page: Page, steps: list[Step], fields: Fields | None = None) -> Change:
    """Returns the visitor's change, with any values that the form has picked for its clashes."""
    assert page.visitor
    picks = {name[5:]: value for name, value in (fields or {}).items() if name.startswith("keep-")}
    return Change(steps, page.visitor.account.name, page.language, picks)


async def attempt(page: Page, change: Change, *, saves: bool) -> Attempt:
    """Tries a change or, if it `saves`, saves it. A contributor's becomes a proposal."""
    assert page.visitor
    desk, is_editor = desk_of(page.request), page.visitor.account.may("editor")

    if not is_editor:
        await run_in_threadpool(_refuse_to_undo_imports, desk.folder, change.steps)
    try:
        if not saves:
            return Attempt(await in_turn(page, partial(change.try_on, desk.folder)))
        if is_editor:
            return Attempt(await in_turn(page, partial(change.save_to, desk.folder)), is_done=True)
        number, outcome = await in_turn(page, partial(proposals_of(page).propose, change))
    except IsdfError as error:
        return failed(error)
    return Attempt(outcome, is_done=True, proposal=number)


def failed(error: IsdfError) -> Attempt:
    return Attempt(error.outcome if isinstance(error, RefusedError) else None, error)


def _refuse_to_undo_imports(folder: Folder, steps: list[Step]) -> None:
    """Even trying that takes as long as an import, so it is for those who may import."""
    with folder.catalogue() as catalogue:
        for step in steps:
            found = (
                catalogue.revisions(step.revision, step.revision) if isinstance(step, Undo) else []
            )
            if any(each.has_files for each in found):
                raise HTTPException(403, NOT_ALLOWED)


async def in_turn(page: Page, work: Callable[[], T]) -> T:
    """Waits for the saves that came first, and then does some work on the store."""
    # A reader of the graph that waited here would keep the writers' log from being cleared.
    page.publication.edition.release()
    return await desk_of(page.request).write_apart(work)


def after_saving(page: Page, done: Attempt, address: str = "") -> Response:
    """Leads to the proposal, to an address, or else to what has been changed."""
    outcome = done.outcome
    assert outcome
    if done.proposal:
        said = message("Your change is a proposal. The public sees it once an editor accepts it.")
        return page.go_to(page.url("desk/proposal", number=done.proposal), said)
    said = message("Nothing was changed.")
    if outcome.revision:
        said = message("Saved as revision %(number)s.", number=outcome.revision)
    if not address and outcome.iri:
        address = page.href(outcome.iri)
    return page.go_to(address or page.url("desk/revisions"), said, *outcome.notices)


def as_previewed(change: Change, fields: Fields) -> Change:
    """Returns a change that is refused unless it does just what the form's preview has shown."""
    return replace(change, previewed=fields.get("previewed", ""))


async def preview_or_save(
    page: Page, fields: Fields, steps: list[Step], template: str, address: str = "", **values: Any
) -> Response:
    """Answers a form whose change is shown first, and is saved when the visitor confirms it."""
    change, saves = change_of(page, steps, fields), fields.get("do") == "save"
    tried = await attempt(page, as_previewed(change, fields) if saves else change, saves=saves)
    if tried.is_done:
        return after_saving(page, tried, address)
    return await show(page, template, fields, tried, **values)


async def show(
    page: Page, template: str, fields: Fields, tried: Attempt, **values: Any
) -> Response:
    """Renders a form with what has been typed in it, and with how its change has gone."""
    previewed = tried.outcome.fingerprint if tried.outcome else ""
    values |= {"fields": fields, "outcome": tried.outcome, "error": tried.error}
    return await run_in_threadpool(
        page.render, template, tried.status, previewed=previewed, **values
    )
