"""Tries some steps, or saves them as one revision, and says what they do."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from isdf_graph.browse.drafts import WholeIndex
from isdf_graph.browse.views import View
from isdf_graph.common.database import hashed
from isdf_graph.common.errors import IsdfError
from isdf_graph.common.i18n import Language
from isdf_graph.common.messages import message
from isdf_graph.common.text import counted
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.model.edits import column_name
from isdf_graph.store.edits.clashes import Clash
from isdf_graph.store.edits.differences import Difference, differences
from isdf_graph.store.edits.performing import Performer
from isdf_graph.store.edits.steps import Step, action_of
from isdf_graph.store.edits.workspace import Workspace
from isdf_graph.store.folder import Folder
from isdf_graph.validation.findings import Finding
from isdf_graph.validation.shapes import Shapes
from isdf_graph.validation.stored_findings import StoredFindings

if TYPE_CHECKING:
    from isdf_graph.store.transaction import Transaction

# The findings that a change causes are looked for on this many of the descriptions that it touches.
_MOST_CHECKED = 200


@dataclass
class Outcome:
    """What a change does. `revision` is None if it changes nothing, or was only tried.

    `iri` is that of the first step's description, and `findings` are all those about it. `caused`
    are the findings that are new, on any description that the change touches. `ends` has the IRIs at
    the ends of the link that each step has made, and `pinned` is as in `Performer`.
    `version` is the description's after the change, if the change asked for one.
    """

    subject: str
    iri: str
    is_change: bool
    differences: list[Difference]
    findings: list[Finding]
    caused: list[Finding]
    notices: list[str]
    clashes: list[Clash]
    pinned: list[Step]
    ends: dict[int, list[str]]
    version: str
    revision: int | None = None

    @property
    def fingerprint(self) -> str:
        """A hash of what it does, apart from what depends on the picks for its clashes."""
        columns = {clash.column for clash in self.clashes}
        has_links = any(clash.is_about_links for clash in self.clashes)
        said = []
        for each in self.differences:
            elements = [e for e in each.elements if column_name(e.field, e.language) not in columns]
            links = [] if has_links else each.links
            if elements or links or each.outcome != "changed":
                said.append((each.iri, each.outcome, elements, links))
        return f"{hashed(repr(said)):x}"

    @property
    def open_clashes(self) -> list[Clash]:
        return [clash for clash in self.clashes if not clash.keep]


class RefusedError(IsdfError):
    """A change could be made, but has not been. `outcome` says what it would do."""

    outcome: Outcome


class StaleError(IsdfError):
    """A description is no longer in the version for which a change was made."""


@dataclass(frozen=True)
class Change:
    """Some steps by one author. `picks` settles their clashes, and `language` is that of the findings.

    It is refused unless `about` has one of the `versions`, unless it does what was `previewed`, or
    if it `is_strict` and gives its description a new Violation.
    """

    steps: list[Step]
    author: str
    language: Language = "en"
    picks: Mapping[str, str] = field(default_factory=dict)
    about: str = ""
    versions: frozenset[str] | None = None
    previewed: str | None = None
    is_strict: bool = False

    def try_on(self, folder: Folder) -> Outcome:
        """Returns what saving would do, and saves nothing."""
        keep_findings(folder)
        with folder.trying(self._action(), self.author) as transaction:
            return self._take_steps(transaction)

    def save_to(
        self, folder: Folder, then: Callable[["Transaction"], None] | None = None
    ) -> Outcome:
        """Saves the steps as one revision, with whatever `then` writes, unless they are refused."""
        keep_findings(folder)
        with folder.changing(self._action(), self.author) as transaction:
            outcome = self._take_steps(transaction)
            self.refuse_unless_sound(outcome)
            if then:
                then(transaction)
        outcome.revision = transaction.revision
        return outcome

    def refuse_unless_sound(self, outcome: Outcome) -> None:
        violations = [each for each in outcome.findings if each.rule.severity == "violation"]
        if outcome.open_clashes:
            said = message(
                "Someone else has changed the same thing meanwhile. Pick the value to keep."
            )
        elif self.previewed not in (None, outcome.fingerprint):
            said = message("This is not what the preview showed. Look at it again, and confirm.")
        elif self.is_strict and any(each in outcome.caused for each in violations):
            said = message("Saving this would break a rule. Put that right, or save it as a draft.")
        else:
            return
        refusal = RefusedError(said)
        refusal.outcome = outcome
        raise refusal

    def _action(self) -> str:
        if not self.steps:
            raise IsdfError(message("There is nothing to change."))
        return action_of(self.steps)

    def _take_steps(self, transaction: "Transaction") -> Outcome:
        if self.versions is not None and self.versions.isdisjoint(
            _versions(transaction.graph, self.about)
        ):
            raise StaleError("The description has changed since. Get it again, with its new ETag.")
        workspace = Workspace(transaction)
        performer = Performer(workspace, self.picks)
        performer.perform(self.steps)
        catalogue = transaction.catalogue
        catalogue.subject = _subject(performer.lines)
        transaction.apply(Shapes("isdf"))
        found = []
        if transaction.revision:
            found = differences(workspace.tables, *catalogue.edits_around(transaction.revision))
        first = performer.subjects[0].id if performer.subjects else 0
        items = list(dict.fromkeys([first, *(each.item for each in found)]))[:_MOST_CHECKED]
        before, after = (
            self._findings(graph, items) for graph in (transaction.graph_before, transaction.graph)
        )
        iri = _iris(transaction.graph, [first]).get(first, "<>")[1:-1]
        return Outcome(
            subject=catalogue.subject,
            iri=iri,
            version=next(_versions(transaction.graph, iri), "") if self.about and iri else "",
            is_change=transaction.revision is not None,
            differences=found,
            findings=after.get(first, []),
            caused=_new_findings(before, after),
            notices=list(dict.fromkeys(workspace.notices)),
            clashes=performer.clashes.found,
            pinned=performer.pinned,
            ends={
                step: _ends(transaction.graph, item) for step, item in performer.statements.items()
            },
        )

    def _findings(self, graph: StoredGraph | None, items: list[int]) -> dict[int, list[Finding]]:
        if graph is None:
            return {}
        findings, shapes = StoredFindings(graph), Shapes("isdf")
        return {
            item: findings.findings_about(shapes, iri, self.language)
            for item, iri in _iris(graph, items).items()
        }


def _versions(whole: StoredGraph, iri: str) -> Iterator[str]:
    """Yields the version of a description as those who are signed in see it, and then as others do."""
    served = StoredGraph(whole.database, whole.base, withholds=True)
    for view in (View(graph, WholeIndex(whole), iri) for graph in (whole, served)):
        if view.exists:
            yield view.version()


def keep_findings(folder: Folder) -> None:
    """Has the store keep the findings of our rules, which it may not after an unchecked import."""
    shapes = Shapes("isdf")
    with folder.current() as edition:
        if StoredFindings(edition.whole).is_current(shapes):
            return
    del edition
    with folder.changing("", "") as transaction:
        transaction.apply(shapes)


def _subject(lines: list[str]) -> str:
    more = f", and {counted(len(lines) - 1, 'more change')}" if len(lines) > 1 else ""
    return lines[0] + more


def _iris(graph: StoredGraph, items: Iterable[int]) -> dict[int, str]:
    """Returns the IRIs of those of the entities that the graph has."""
    found = {}
    for item in items:
        sql = "SELECT iri FROM entity WHERE id = ? AND state != 'deleted'"
        if iri := graph.database.value(sql, item):
            found[item] = iri
    return found


def _ends(graph: StoredGraph, statement: int) -> list[str]:
    sql = """SELECT iri FROM statement JOIN entity ON entity.id IN (subject, target)
        WHERE statement.id = ?"""
    return [iri[1:-1] for iri in graph.database.column(sql, statement)]


def _new_findings(
    before: dict[int, list[Finding]], after: dict[int, list[Finding]]
) -> list[Finding]:
    """Compares the findings of each description by what they say, as its IRI may have changed."""
    new: dict[Finding, None] = {}
    for item, findings in after.items():
        earlier = Counter((each.rule.id, each.field, each.value) for each in before.get(item, ()))
        for finding in findings:
            earlier[finding.rule.id, finding.field, finding.value] -= 1
            if earlier[finding.rule.id, finding.field, finding.value] < 0:
                new[finding] = None
    return list(new)
