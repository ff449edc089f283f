"""Reads and changes the links between two things one by one, each with its own dates and note."""

from dataclasses import dataclass, field

from msgspec.structs import replace

from isdf_graph.browse.drafts import WholeIndex
from isdf_graph.browse.views import View
from isdf_graph.common.text import tidy
from isdf_graph.dates import DateOrder, Period, read_periods
from isdf_graph.link.entities import Entity
from isdf_graph.link.relationships import Claim, Relationship, claims_of, merge, period_key
from isdf_graph.model.descriptions import Reference, Statement
from isdf_graph.model.relations import inverse_of
from isdf_graph.rdf.ntriples import Text
from isdf_graph.store.edits.links import Linked, Links
from isdf_graph.store.edits.workspace import Workspace


@dataclass(eq=False)
class DatedLink:
    """One relationship, as seen from `entity`. One with no claims is in a user's RDF."""

    entity: Entity
    relation: str
    other: Entity
    periods: list[Period]
    notes: list[Text]
    claims: list[Claim] = field(default_factory=list)

    @property
    def dates(self) -> list[str]:
        return [period.text for period in self.periods]

    @property
    def date_order(self) -> DateOrder | None:
        dated = [claim.source for claim in self.claims if claim.statement.dates]
        return (dated[0] if dated else self.entity.source).date_order

    def has_dates(self, texts: list[str]) -> bool:
        given = [period for text in texts for period in read_periods(text, self.date_order)]
        is_same_text = set(texts) == set(self.dates)
        return is_same_text or set(map(period_key, given)) == set(map(period_key, self.periods))


def notes_as_text(notes: list[Text]) -> str:
    """Returns the notes of a link as a form shows them, in one box."""
    return "\n\n".join(note.value for note in sorted(notes))


def notes_from_text(text: str, earlier: list[Text]) -> list[Text]:
    """Returns the notes that such a box now holds. Each that is still there keeps its language."""
    rest, kept = f"\n\n{tidy(text)}\n\n", []
    for note in earlier:
        if f"\n\n{note.value}\n\n" in rest and len(earlier) > 1:
            rest = rest.replace(f"\n\n{note.value}\n\n", "\n\n", 1)
            kept.append(note)
    languages = {note.language for note in earlier if note not in kept}
    language = languages.pop() if len(languages) == 1 else ""
    return sorted([*kept, Text(rest.strip(), language)] if rest.strip() else kept)


def _from_claims(entity: Entity, other: Entity, relationship: Relationship) -> DatedLink:
    link, (first, _) = relationship.link, relationship.ends
    is_first = first is not None and first.id == entity.id
    relation = (link.shortcut if is_first else link.inverse) or link.category
    periods: dict[str, Period] = {}
    for claim in relationship.claims:
        for period in claim.periods():
            periods.setdefault(period_key(period), period)
    notes = {note for claim in relationship.claims for note in claim.statement.notes}
    return DatedLink(
        entity, relation, other, list(periods.values()), sorted(notes), relationship.claims
    )


class DatedLinks:
    """It reads the tables, so it sees the links as they were last applied."""

    def __init__(self, workspace: Workspace, links: Links) -> None:
        self._workspace = workspace
        self._links = links

    def between(self, entity: Entity, relation: str, other: Entity) -> list[DatedLink]:
        tables = self._workspace.tables
        rows = tables.statement_rows(tables.statements_between(entity.id, other.id))
        stated = merge(claims_of(rows, {entity.id: entity, other.id: other}))
        found = [_from_claims(entity, other, each) for each in stated]
        linked = self._links.of(entity, relation, other.id).get(other.id)
        if linked and linked.in_rdf:
            minted = {tables.base + each.path for each in stated}
            found += self._in_rdf(entity, relation, other, minted)
        return [each for each in found if each.relation == relation]

    def _in_rdf(
        self, entity: Entity, relation: str, other: Entity, minted: set[str]
    ) -> list[DatedLink]:
        whole, found = self._workspace.change.graph, []
        for row in View(whole, WholeIndex(whole), entity.iri[1:-1]).by_relation(relation):
            if row.other.iri == other.iri[1:-1] and row.node not in minted:
                periods = [period for span in row.spans for period in read_periods(span.text)]
                found.append(DatedLink(entity, relation, other, periods, list(row.notes)))
        return found or [DatedLink(entity, relation, other, [], [])]

    def remove(self, links: list[DatedLink], all_between: list[DatedLink]) -> None:
        """Removes some of the links between two things, and leaves the others."""
        for link in links:
            for claim in link.claims:
                self._links.remove_claim(claim, link.entity, link.relation, link.other)
        if all(link.claims for link in links):
            return
        # A user's RDF can lose only all its links between the two, so the others are stated again.
        first = links[0]
        self._links.remove(first.entity, first.relation, Linked(first.other, in_rdf=True))
        for each in all_between:
            if each not in links and not each.claims:
                self.state(each, each.relation, each.dates, each.notes)

    def state(self, link: DatedLink, relation: str, dates: list[str], notes: list[Text]) -> None:
        """Makes a link that has these values, and all else that the statements of another said."""
        subject, target = link.entity, link.other
        statement = Statement("", Reference(()), relation, Reference(()))
        if link.claims:
            claim = max(link.claims, key=lambda each: bool(each.statement.category))
            statement = claim.statement
            is_own = claim.subject.entity is not None and claim.subject.entity.id == subject.id
            if not is_own:
                subject, target = target, subject
            if relation != link.relation:
                stated = relation if is_own else inverse_of(relation)
                statement = replace(statement, relation=stated, category="")
            extras = {
                name: texts for each in link.claims for name, texts in each.statement.extras.items()
            }
            statement = replace(statement, place="", extras=extras)
        statement = replace(statement, dates=dates, notes=notes)
        self._links.make(subject, statement, target, link.date_order)
