"""Works out what a description's form says beside each box and each link."""

from collections import defaultdict
from dataclasses import dataclass, field

from isdf_api.web.desk import picking
from isdf_api.web.desk.date_readings import Reading, reading_of, readings
from isdf_api.web.desk.description_form import DescriptionForm
from isdf_api.web.desk.link_rows import Row
from isdf_api.web.desk.saving import Attempt
from isdf_api.web.page import Page
from isdf_graph.browse.index import Item
from isdf_graph.common.errors import IsdfError
from isdf_graph.dates import DateOrder
from isdf_graph.mapping.events import read_events
from isdf_graph.model.fields import FIELDS, NAME_FIELD
from isdf_graph.store.edits.clashes import Clash
from isdf_graph.store.edits.performing import StepError
from isdf_graph.validation.findings import Finding


@dataclass
class Remarks:
    """What is said beside one field or link. `options` are what the name of a link's end may mean."""

    error: IsdfError | None = None
    clashes: list[Clash] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    dates: list[Reading] = field(default_factory=list)
    similar: list[Item] = field(default_factory=list)
    options: list[Item] = field(default_factory=list)
    end: Item | None = None
    is_new_end: bool = False

    @property
    def needs_attention(self) -> bool:
        return bool(
            self.error
            or self.clashes
            or any(each.rule.severity != "info" for each in self.findings)
        )

    @property
    def is_invalid(self) -> bool:
        return bool(self.error) or any(each.rule.severity == "violation" for each in self.findings)


class Feedback:
    """`at` has the remarks by a field's name or a row's id, and `places` has where each finding is."""

    def __init__(self, page: Page, form: DescriptionForm, rows: list[Row], iri: str) -> None:
        self._page = page
        self._form = form
        self._rows = rows
        self._iri = iri
        self.at: dict[str, Remarks] = defaultdict(Remarks)
        self.places: dict[Finding, str] = {}
        self.error_at = ""
        # The row of each step, which the steps of the boxes lack.
        self._row_of: dict[int, Row] = {}
        self._ends: dict[str, list[str]] = {}

    def read_dates(self, order: DateOrder | None) -> None:
        page, form = self._page, self._form
        self.at["dates"].dates = readings(page, form.box("dates").values(), order)
        events = [
            event
            for text in form.box("maintenance_dates").values()
            for event in read_events(text, order)
        ]
        self.at["maintenance_dates"].dates = [
            reading_of(page, period) for event in events for period in event.periods
        ]
        for row in self._rows:
            own = row.seen.date_order if row.seen and row.seen.dates else order
            self.at[row.id].dates = readings(page, [row.get("dates")], own)

    def find_similar_names(self) -> None:
        """Looks for descriptions like this one, if its name is new."""
        form, name = self._form, NAME_FIELD[self._form.kind]
        if any(header.partition("@")[0] == name for header in form.changes()):
            self.at[name].similar = picking.similar(self._page, form.name(), form.kind, self._iri)

    def take_attempt(self, tried: Attempt, row_of: dict[int, Row]) -> None:
        self._row_of = row_of
        if isinstance(tried.error, StepError):
            self._take_error(tried.error)
        if outcome := tried.outcome:
            self._ends = {row.id: outcome.ends.get(step, []) for step, row in row_of.items()}
            for clash in outcome.clashes:
                self.at[self._key(clash.step, clash.column)].clashes.append(clash)
            self.take_findings(outcome.findings)
        for row in row_of.values():
            if row.seen is None:
                self._show_other_end(row, outcome.iri if outcome else "")

    def _key(self, step: int, column: str) -> str:
        return self._row_of[step].id if step in self._row_of else self._form.box(column).name

    def _take_error(self, error: StepError) -> None:
        key = self._key(error.step, error.field)
        if key == "identifier" and not self._form.box("identifier").values():
            key = NAME_FIELD[self._form.kind]
        self.at[key].error = error
        self.at[key].options = list(self._page.index.items(error.options[:20]).values())
        if key:
            self.error_at = key if error.step in self._row_of else self._form.boxes(key)[0].id

    def _show_other_end(self, row: Row, own: str) -> None:
        """Says what a new link leads to. If that is nothing known, offers what may be meant."""
        remarks = self.at[row.id]
        ends = [iri for iri in self._ends.get(row.id, ()) if iri != own]
        remarks.end = self._page.index.item(row.target or next(iter(ends), ""))
        remarks.is_new_end = bool(ends) and remarks.end is None
        if remarks.end is None and not remarks.options:
            text = row.get("name") or row.get("identifier")
            remarks.options = picking.candidates(self._page, text, row.target_kind, self._iri)

    def take_findings(self, findings: list[Finding]) -> None:
        for finding in findings:
            name = self._form.box(finding.field).name
            field_at_fault = FIELDS[self._form.kind].get(name)
            self.places[finding] = ""
            if row := self._row_at_fault(finding):
                self.at[row.id].findings.append(finding)
                self.places[finding] = row.id
            elif field_at_fault and field_at_fault.form != "link":
                self.at[name].findings.append(finding)
                self.places[finding] = self._form.boxes(name)[0].id
            elif field_at_fault or finding.relationship:
                relation = field_at_fault.property if field_at_fault else ""
                areas = [area for area in self._form.areas if relation in area.relations]
                self.places[finding] = areas[0].id if areas else "relationships"

    def _row_at_fault(self, finding: Finding) -> Row | None:
        for row in self._rows:
            if row.seen and row.seen.node and row.seen.node == finding.relationship:
                return row
        if len(finding.descriptions) < 2:
            return None
        for row in self._rows:
            if set(finding.descriptions) == set(self._ends.get(row.id, ())):
                return row
        others = set(finding.descriptions) - {self._iri}
        return next((row for row in self._rows if row.target in others and not finding.field), None)
