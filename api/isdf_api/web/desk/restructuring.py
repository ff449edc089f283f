"""Moves a branch of the tree, merges two descriptions, or deletes one, each after a preview."""

from typing import Any

from fastapi import Response
from starlette.concurrency import run_in_threadpool

from isdf_api.web.api import require_item
from isdf_api.web.desk import picking
from isdf_api.web.desk.access import Fields, Form, router_for
from isdf_api.web.desk.describing import entity_of
from isdf_api.web.desk.saving import Attempt, preview_or_save, show
from isdf_api.web.page import Page, Reader
from isdf_graph.browse.index import Item
from isdf_graph.browse.views import View
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.edits import elements_of
from isdf_graph.store.edits import steps
from isdf_graph.store.edits.differences import ElementChange, element_changes

router = router_for("contributor")


def _about_move(page: Page, iri: str, fields: Fields) -> dict[str, Any]:
    item = require_item(page, iri)
    view = View(page.graph, page.index, item.iri)
    text = "" if picking.picked(fields, "parent") else fields.get("parent", "")
    return {
        "item": item,
        "path": view.path(),
        "parts": len(view.values("hasPart" if item.kind == "function" else "childUnit")),
        "options": picking.candidates(page, text, item.kind, item.iri),
    }


@router.get("/desk/move")
async def move_form(page: Reader, iri: str = "") -> Response:
    about = await run_in_threadpool(_about_move, page, iri, Fields())
    return await show(page, "desk/move.html", Fields(), Attempt(), **about)


@router.post("/desk/move")
async def move(page: Reader, fields: Form, iri: str = "") -> Response:
    about = await run_in_threadpool(_about_move, page, iri, fields)
    step = steps.Move(about["item"].iri, picking.named(fields, "parent"))
    return await preview_or_save(page, fields, [step], "desk/move.html", **about)


def _side_by_side(page: Page, one: Item, other: Item) -> list[ElementChange]:
    """Returns the elements in which two descriptions differ."""
    found = (entity_of(page, each).description for each in (one, other))
    return element_changes(Kind(one.kind), *(elements_of(each) if each else {} for each in found))


def _about_merge(page: Page, iri: str, fields: Fields) -> dict[str, Any]:
    item = require_item(page, iri)
    view = View(page.graph, page.index, item.iri)
    other = page.item(picking.picked(fields, "into"))
    text = fields.get("into", "").strip() or item.label
    options = picking.candidates(page, text, item.kind, item.iri) if other is None else []
    return {
        "item": item,
        "links": view.related,
        "has_more_links": view.is_cut,
        "other": other,
        "options": [each for each in options if not each.mention],
        "compared": _side_by_side(page, item, other) if other and other.kind == item.kind else [],
    }


@router.get("/desk/merge")
async def merge_form(page: Reader, iri: str = "", into: str = "") -> Response:
    """With `into`, it shows the preview at once."""
    fields = Fields(picking.filled(page, "into", page.item(into) if into else None))
    if into:
        return await merge(page, fields, iri)
    about = await run_in_threadpool(_about_merge, page, iri, fields)
    return await show(page, "desk/merge.html", fields, Attempt(), **about)


@router.post("/desk/merge")
async def merge(page: Reader, fields: Form, iri: str = "") -> Response:
    fields = await run_in_threadpool(
        picking.with_only_match, page, fields, "into", require_item(page, iri).kind
    )
    about = await run_in_threadpool(_about_merge, page, iri, fields)
    step = steps.Merge(about["item"].iri, picking.named(fields, "into"))
    return await preview_or_save(page, fields, [step], "desk/merge.html", **about)


@router.get("/desk/delete")
async def delete_form(page: Reader, iri: str = "") -> Response:
    return await delete(page, Fields(), iri)


@router.post("/desk/delete")
async def delete(page: Reader, fields: Form, iri: str = "") -> Response:
    item = require_item(page, iri)
    return await preview_or_save(
        page, fields, [steps.Delete(item.iri)], "desk/delete.html", item=item
    )
