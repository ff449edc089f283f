"""The form in which a description is made or edited, with its links."""

from dataclasses import dataclass, replace

from fastapi import HTTPException, Response
from starlette.concurrency import run_in_threadpool

from isdf_api.web.api import KindName, require_item
from isdf_api.web.browsing import PageNumber, page_number
from isdf_api.web.desk import description_form, form_terms, link_rows, picking
from isdf_api.web.desk.access import Fields, Form, router_for
from isdf_api.web.desk.description_form import DescriptionForm
from isdf_api.web.desk.feedback import Feedback
from isdf_api.web.desk.form_layout import AREAS, HELP
from isdf_api.web.desk.link_rows import LINKS_ON_A_PAGE, Row
from isdf_api.web.desk.saving import (
    Attempt,
    after_saving,
    attempt,
    change_of,
    proposals_of,
    reading,
)
from isdf_api.web.page import Page, Reader
from isdf_graph.browse.index import Item
from isdf_graph.browse.views import View
from isdf_graph.common.i18n import translatable
from isdf_graph.dates import DateOrder
from isdf_graph.link.entities import Entity
from isdf_graph.model.descriptions import Description, Kind
from isdf_graph.model.fields import FIELDS, NAME_FIELD, PARENT_FIELD, TYPE_FIELD
from isdf_graph.rdf.ntriples import Text
from isdf_graph.store.edits import steps
from isdf_graph.store.edits.finding import Finder, scopes_of
from isdf_graph.store.edits.rdf_files import with_all_values
from isdf_graph.validation.findings import Finding
from isdf_graph.validation.shapes import Shapes
from isdf_graph.validation.stored_findings import StoredFindings
from isdf_graph.vocabulary.statuses import is_draft

router = router_for("contributor")

_NO_DESCRIPTION = translatable("No function, agent or record has this IRI.")


@dataclass
class Subject:
    """What a form is about. `iri` is empty for a new description, and may be that of a Mention."""

    kind: Kind
    iri: str = ""
    is_new: bool = True
    date_order: DateOrder | None = None


def entity_of(page: Page, item: Item) -> Entity:
    """Returns the description or the Mention that a page shows, with all its values."""
    with reading(page) as (catalogue, tables):
        found = Finder(tables).with_iri(f"<{item.iri}>")
        if not found:
            raise HTTPException(404, _NO_DESCRIPTION)
        return with_all_values(catalogue, tables, found[0])


@router.get("/desk/new")
def new(page: Reader, kind: KindName = "function", parent: str = "") -> Response:
    chosen = Kind(kind)
    fields: list[tuple[str, str]] = [("kind", kind)]
    if parent and chosen in PARENT_FIELD:
        above = require_item(page, parent)
        relation = FIELDS[chosen][PARENT_FIELD[chosen]].property
        fields += [("link.0.area", "relationships"), ("link.0.relation", relation)]
        fields += [
            *picking.filled(page, "link.0.name", above),
            ("scope", entity_of(page, above).scope),
        ]
    return _show(page, Subject(chosen), Fields(fields), Attempt(), {})


@router.get("/desk/edit")
def edit(page: Reader, iri: str = "", number: PageNumber = "") -> Response:
    item = require_item(page, iri)
    entity = entity_of(page, item)
    subject = Subject(entity.kind, item.iri, entity.mention, entity.source.date_order)
    fields = [("iri", item.iri), ("kind", item.kind), ("is_new", "yes" if entity.mention else "")]
    description = entity.description or _as_mentioned(entity)
    fields += description_form.first_fields(description, is_stored=not entity.mention)
    links = (
        link_rows.listed_links(View(page.graph, page.index, item.iri)) if not entity.mention else []
    )
    start = (page_number(number) - 1) * LINKS_ON_A_PAGE
    with reading(page) as (_, tables):
        shown = links[start : start + LINKS_ON_A_PAGE]
        fields += link_rows.first_fields(entity.kind, shown, page.language, tables)
    fields += [("all_links", str(len(links))), ("date_order", subject.date_order or "")]
    return _show(page, subject, Fields(fields), Attempt(), {})


def _as_mentioned(mention: Entity) -> Description:
    """Returns what the references to a Mention say of it."""
    values = {NAME_FIELD[mention.kind]: mention.names[:1], "other_names": mention.names[1:]}
    values[TYPE_FIELD[mention.kind]] = [Text(each) for each in mention.stated_types[:1]]
    return Description(mention.kind, "", mention.identifier, mention.uri, values)


@router.post("/desk/new")
@router.post("/desk/edit")
async def send(page: Reader, fields: Form) -> Response:
    """Checks or saves the form. It reads nothing of the store first, so no failure can lose the text."""
    kind = next((each for each in Kind if each == fields.get("kind")), Kind.FUNCTION)
    orders: dict[str, DateOrder] = {"dmy": "dmy", "mdy": "mdy"}
    iri = fields.get("iri", "")
    is_new = not iri or bool(fields.get("is_new"))
    subject = Subject(kind, iri, is_new, orders.get(fields.get("date_order", "")))
    action = fields.get("do", "")
    if action == "draft":
        others = [pair for pair in fields.multi_items() if pair[0] != "f.status"]
        fields = Fields([*others, ("f.status", "Draft")])
    form = DescriptionForm(kind, fields)
    all_steps, row_of = _steps(subject, form)
    change, saves = change_of(page, all_steps, fields), action in ("save", "draft")
    if saves and "status" in FIELDS[kind] and not any(map(is_draft, form.box("status").values())):
        change = replace(change, is_strict=True)
    is_blank = is_new and not (form.name() or form.box("identifier").values())
    tried = Attempt() if is_blank and not saves else await attempt(page, change, saves=saves)
    if tried.is_done:
        return after_saving(page, tried)
    return await run_in_threadpool(_show, page, subject, fields, tried, row_of)


def _steps(subject: Subject, form: DescriptionForm) -> tuple[list[steps.Step], dict[int, Row]]:
    """Returns the steps of a form, and the row of each that is about a link."""
    found: list[steps.Step] = [form.edit_step(subject.iri)]
    if subject.is_new:
        scope = form.fields.get("scope", "")
        found = [steps.Create(subject.kind.value, form.changes(), scope, subject.iri)]
    row_of = {}
    for row in link_rows.rows_of(subject.kind, form.fields):
        if step := row.step("" if subject.is_new else subject.iri):
            row_of[len(found)] = row
            found.append(step)
    return found, row_of


def _stored_findings(page: Page, iri: str) -> list[Finding]:
    findings, shapes = StoredFindings(page.graph), Shapes("isdf")
    return (
        findings.findings_about(shapes, iri, page.language) if findings.is_current(shapes) else []
    )


def _with_empty_rows(kind: Kind, fields: Fields) -> list[Row]:
    """Returns the rows, with an empty one in each area that has no new link, or has asked for one."""
    rows = link_rows.rows_of(kind, fields)
    for area in AREAS[kind]:
        has_new = any(row.area is area and row.seen is None for row in rows)
        if area.relations and (not has_new or fields.get("do") == f"add-{area.id}"):
            rows.append(Row(max((row.number for row in rows), default=-1) + 1, area, fields))
    return rows


def _show(
    page: Page, subject: Subject, fields: Fields, tried: Attempt, row_of: dict[int, Row]
) -> Response:
    form, rows = DescriptionForm(subject.kind, fields), _with_empty_rows(subject.kind, fields)
    feedback = Feedback(page, form, rows, subject.iri)
    feedback.read_dates(subject.date_order)
    feedback.find_similar_names()
    feedback.take_attempt(tried, row_of)
    if tried.outcome is None and not subject.is_new:
        feedback.take_findings(_stored_findings(page, subject.iri))
    scopes = [] if subject.iri else scopes_of(page.graph.database)
    proposals = proposals_of(page)
    return page.render(
        "desk/description.html",
        tried.status,
        subject=subject,
        item=page.index.item(subject.iri),
        form=form,
        fields=fields,
        rows=rows,
        items=page.index.items(row.target for row in rows),
        feedback=feedback,
        outcome=tried.outcome,
        error=tried.error,
        help=HELP,
        terms=form_terms,
        kind_of_target=link_rows.kind_of_target,
        blank_rows={
            area.id: Row(link_rows.PATTERN_ROW, area, Fields())
            for area in form.areas
            if area.relations
        },
        links_page=page_number(page.request.query_params.get("page", "")),
        links_on_a_page=LINKS_ON_A_PAGE,
        scope_choices=[(each, each) for each in scopes if each],
        proposals=proposals.some(is_open=True, iri=subject.iri, limit=5) if subject.iri else [],
    )
