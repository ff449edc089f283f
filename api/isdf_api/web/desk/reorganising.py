"""The form that records a reorganisation."""

from contextlib import suppress
from typing import Annotated, Any, NamedTuple

from fastapi import Query, Response
from starlette.concurrency import run_in_threadpool

from isdf_api.web.desk import picking
from isdf_api.web.desk.access import Fields, Form, router_for
from isdf_api.web.desk.date_readings import readings
from isdf_api.web.desk.describing import entity_of
from isdf_api.web.desk.saving import Attempt, preview_or_save, show
from isdf_api.web.page import Page, Reader
from isdf_graph.browse.index import Item
from isdf_graph.browse.spans import Span
from isdf_graph.browse.views import View
from isdf_graph.common.errors import IsdfError
from isdf_graph.store.edits import steps
from isdf_graph.store.edits.reorganising import read_day

router = router_for("contributor")
_TEMPLATE = "desk/reorganise.html"


class Performed(NamedTuple):
    """A function of the old body. `is_held` is false if it is known not to be its in that year."""

    function: Item
    dates: str
    is_held: bool


def _performed(page: Page, body: Item, date: str) -> list[Performed]:
    year = None
    with suppress(IsdfError):
        year = int((read_day(date).earliest or "0-00-00")[:-6])
    spans: dict[Item, list[Span]] = {}
    for row in View(page.graph, page.index, body.iri).by_relation("performs"):
        spans.setdefault(row.other, []).extend(row.spans)
    found = []
    for function, own in spans.items():
        is_held = year is None or not own or any(span.may_cover(year, year) for span in own)
        found.append(Performed(function, "; ".join(span.text for span in own), is_held))
    return sorted(found, key=lambda each: (not each.is_held, each.function.id))


def _about(page: Page, fields: Fields) -> tuple[Fields, dict[str, Any]]:
    """Returns the fields with any picks that their texts imply, and what the form shows."""
    bodies: dict[str, Item | None] = {}
    options = {}
    for name in ("from", "to"):
        fields = picking.with_only_match(page, fields, name, "agent")
        bodies[name] = page.item(picking.picked(fields, name))
        options[name] = (
            [] if bodies[name] else picking.candidates(page, fields.get(name, ""), "agent")
        )
    old = bodies["from"]
    return fields, {
        "old": old,
        "new": bodies["to"],
        "options": options,
        "performed": _performed(page, old, fields.get("date", "")) if old else [],
        "dates": readings(page, [fields.get("date", "")], None),
    }


@router.get("/desk/reorganise")
async def form(page: Reader, body: Annotated[str, Query(alias="from")] = "") -> Response:
    filled = Fields(picking.filled(page, "from", page.item(body) if body else None))
    fields, about = await run_in_threadpool(_about, page, filled)
    return await show(page, _TEMPLATE, fields, Attempt(), **about)


@router.post("/desk/reorganise")
async def send(page: Reader, sent: Form) -> Response:
    fields, about = await run_in_threadpool(_about, page, sent)
    if fields.get("do") == "list":
        return await show(page, _TEMPLATE, fields, Attempt(), **about)
    chosen = set(fields.getlist("function"))
    functions = [
        each.function.iri
        for each in about["performed"]
        if each.function.iri in chosen or (fields.get("all") and each.is_held)
    ]
    date, old, new = (
        fields.get("date", ""),
        picking.named(fields, "from"),
        picking.named(fields, "to"),
    )
    all_steps: list[steps.Step] = []
    if fields.get("create") and about["old"] and not about["new"]:
        scope = (await run_in_threadpool(entity_of, page, about["old"])).scope
        values: steps.Fields = {"authorised_name": new, "entity_type": "Corporate body"}
        all_steps, new = [steps.Create("agent", values, scope)], ""
    all_steps.append(steps.Reorganise(date, old, functions, new, bool(fields.get("succession"))))
    return await preview_or_save(page, fields, all_steps, _TEMPLATE, **about)
