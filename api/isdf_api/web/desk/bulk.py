"""Changes one field on many results of a search, as one revision."""

from typing import Any

from fastapi import Response
from starlette.concurrency import run_in_threadpool

from isdf_api.web.browsing import drafts_of, search_of
from isdf_api.web.desk import form_terms
from isdf_api.web.desk.access import Fields, Form, router_for
from isdf_api.web.desk.description_form import Box, has_languages
from isdf_api.web.desk.saving import Attempt, preview_or_save, show
from isdf_api.web.page import Page, Reader
from isdf_graph.browse.search import MOST_RANKED, find
from isdf_graph.common.errors import IsdfError
from isdf_graph.common.messages import message
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.edits import column_name
from isdf_graph.model.fields import FIELDS, NAME_FIELD
from isdf_graph.store.edits import steps

router = router_for("contributor")
_TEMPLATE = "desk/bulk.html"


def _about(page: Page) -> dict[str, Any]:
    """Returns the results that can be changed together, which are the descriptions of one kind."""
    asked = search_of(page.request)
    hits = find(page.publication.index, asked, 0, MOST_RANKED)
    found = [
        each for each in (*drafts_of(page, asked, MOST_RANKED), *hits.items) if not each.mention
    ]
    kinds = list(dict.fromkeys(item.kind for item in found))
    kind = Kind(kinds[0]) if kinds else Kind.FUNCTION
    return {
        "items": [item for item in found if item.kind == kind][:MOST_RANKED],
        "kind": kind,
        "other_kinds": kinds[1:],
        "is_cut": hits.has_more or not hits.complete or len(found) > MOST_RANKED,
        "names": [
            name for name in FIELDS[kind] if name not in ("identifier", "uri", NAME_FIELD[kind])
        ],
        "search": asked,
        "terms": form_terms,
    }


@router.get("/desk/bulk")
async def form(page: Reader) -> Response:
    about = await run_in_threadpool(_about, page)
    fields = Fields([("iri", item.iri) for item in about["items"]])
    return await show(page, _TEMPLATE, fields, Attempt(), **about)


def _steps(fields: Fields, kind: Kind, names: list[str]) -> list[steps.Step]:
    name, how = fields.get("field", ""), fields.get("how")
    if name not in names:
        raise IsdfError(message("Choose a field."))
    field = FIELDS[kind][name]
    column = column_name(name, fields.get("language", "") if has_languages(field) else "")
    values = Box(name, "", field, [fields.get("value", "")]).values()
    if how != "empty" and not values:
        raise IsdfError(message("Give a value, or choose to empty the field."))
    if how == "add" and field.form in ("term", "prose"):
        raise IsdfError(message("This field has one value, so it can only be replaced or emptied."))
    if not fields.getlist("iri"):
        raise IsdfError(message("Choose at least one description."))
    given: steps.Fields = {column: None if how == "empty" else values}
    iris = dict.fromkeys(fields.getlist("iri")[:MOST_RANKED])
    return [steps.Edit(iri, add=given) if how == "add" else steps.Edit(iri, given) for iri in iris]


@router.post("/desk/bulk")
async def send(page: Reader, fields: Form) -> Response:
    about = await run_in_threadpool(_about, page)
    # The search may find other things by now, and the form's own choice stands.
    listed = {item.iri for item in about["items"]}
    chosen = page.index.items(
        iri for iri in fields.getlist("iri")[:MOST_RANKED] if iri not in listed
    )
    about["items"] += chosen.values()
    try:
        all_steps = _steps(fields, about["kind"], about["names"])
    except IsdfError as error:
        return await show(page, _TEMPLATE, fields, Attempt(error=error), **about)
    return await preview_or_save(
        page, fields, all_steps, _TEMPLATE, page.url("search") + page.here(), **about
    )
