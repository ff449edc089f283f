"""The work list: findings, conflicts with files, and drafts, each leading to where it is put right."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

from fastapi import Response
from starlette.concurrency import run_in_threadpool

from isdf_api.web.browsing import PageNumber, page_number
from isdf_api.web.desk.access import Form, router_for
from isdf_api.web.desk.link_rows import anchor_of
from isdf_api.web.desk.saving import after_saving, attempt, change_of, proposals_of, reading
from isdf_api.web.desk.state import desk_of
from isdf_api.web.page import Page, Reader
from isdf_api.web.published import published
from isdf_graph.browse.drafts import WholeIndex
from isdf_graph.browse.index import Item
from isdf_graph.mapping.conflicts import disagreements
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.fields import FIELDS
from isdf_graph.store.edits.changes import keep_findings
from isdf_graph.store.edits.steps import Settle
from isdf_graph.validation.findings import Finding
from isdf_graph.validation.shapes import SEVERITIES, Shapes
from isdf_graph.validation.stored_findings import StoredFindings
from isdf_graph.validation.work_list import WorkList

router = router_for("contributor")
ON_A_PAGE = 50


@dataclass(frozen=True)
class Counts:
    findings: int | None
    conflicts: int
    proposals: int
    drafts: int


def proposer(page: Page) -> str | None:
    """Returns the author whose proposals alone the visitor may see, or None if they may see all."""
    assert page.visitor
    return None if page.visitor.account.may("editor") else page.visitor.account.name


def counts_of(page: Page) -> Counts:
    findings, shapes = StoredFindings(page.graph), Shapes("isdf")
    with reading(page) as (_, tables):
        conflicts = len(disagreements(tables))
    return Counts(
        findings.work_list(shapes, limit=0).total if findings.is_current(shapes) else None,
        conflicts,
        proposals_of(page).count_open(proposer(page)),
        WholeIndex(page.graph).count_drafts(),
    )


async def findings_of(page: Page, severity: str, rule: str, number: int) -> WorkList:
    """Returns a page of the findings. After an import that was not checked, it checks the graph first."""
    shapes, desk = Shapes("isdf"), desk_of(page.request)
    chosen = severity if severity in SEVERITIES else None
    publication = page.publication
    if not StoredFindings(page.graph).is_current(shapes):
        publication.edition.release()
        await desk.write_apart(partial(keep_findings, desk.folder))
        publication = await published(page.request).current()
    try:
        return await run_in_threadpool(
            StoredFindings(publication.edition.whole).work_list,
            *(shapes, page.language),
            severity=chosen,
            rule=rule,
            offset=(number - 1) * ON_A_PAGE,
            limit=ON_A_PAGE,
        )
    finally:
        if publication is not page.publication:
            publication.close()


def _way_to_fix(page: Page, finding: Finding, items: dict[str, Item]) -> str:
    """Returns the address of the box or the link that is at fault, if a form has it."""
    if finding.rule.id == "edit-conflict":
        return page.url("desk/conflicts")
    known = sorted(
        (items[iri] for iri in finding.descriptions if iri in items), key=lambda each: each.mention
    )
    if not known:
        return ""
    field = FIELDS[Kind(known[0].kind)].get(finding.field)
    anchor = anchor_of(finding.relationship) if finding.relationship else ""
    if field and field.form != "link":
        anchor = f"element-{field.name}"
    return page.url("desk/edit", iri=known[0].iri) + (f"#{anchor}" if anchor else "")


@router.get("/desk")
async def findings(
    page: Reader, severity: str = "", rule: str = "", number: PageNumber = ""
) -> Response:
    found = await findings_of(page, severity, rule, page_number(number))

    def render() -> Response:
        items = page.index.items(iri for each in found.findings for iri in each.descriptions)
        return page.render(
            "desk/findings.html",
            counts=counts_of(page),
            found=found,
            rows=[(each, _way_to_fix(page, each, items)) for each in found.findings],
            rule=rule,
            number=page_number(number),
            has_more=page_number(number) * ON_A_PAGE < found.total,
            is_empty=not page.graph.database.rows("SELECT 1 FROM entity LIMIT 1"),
        )

    return await run_in_threadpool(render)


def _conflicts(page: Page, number: int, status: int = 200, error: object = "") -> Response:
    with reading(page) as (_, tables):
        found = disagreements(tables)
    shown = found[(number - 1) * ON_A_PAGE : number * ON_A_PAGE]
    return page.render(
        "desk/conflicts.html",
        status,
        counts=counts_of(page),
        conflicts=shown,
        number=number,
        has_more=len(found) > number * ON_A_PAGE,
        error=error,
    )


@router.get("/desk/conflicts")
def conflicts(page: Reader, number: PageNumber = "") -> Response:
    return _conflicts(page, page_number(number))


@router.post("/desk/conflicts")
async def settle(page: Reader, fields: Form, number: PageNumber = "") -> Response:
    keep: Literal["edit", "file"] = "file" if fields.get("keep") == "file" else "edit"
    step = Settle(fields.get("iri", ""), keep, fields.get("field") or None)
    tried = await attempt(page, change_of(page, [step]), saves=True)
    if tried.is_done:
        return after_saving(page, tried, page.url("desk/conflicts"))
    return await run_in_threadpool(_conflicts, page, page_number(number), tried.status, tried.error)


@router.get("/desk/drafts")
def drafts(page: Reader, q: str = "", number: PageNumber = "") -> Response:
    current = page_number(number)
    found = WholeIndex(page.graph).drafts(q[:500], None, (current - 1) * ON_A_PAGE, ON_A_PAGE + 1)
    return page.render(
        "desk/drafts.html",
        counts=counts_of(page),
        items=[item for item in found[:ON_A_PAGE] if not item.mention],
        text=q,
        number=current,
        has_more=len(found) > ON_A_PAGE,
    )
