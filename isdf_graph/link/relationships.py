"""Gives relationships their direction, and makes one node of the statements of each."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from isdf_graph.dates import Period, read_periods
from isdf_graph.link import iris
from isdf_graph.link.entities import Entity
from isdf_graph.link.tables import StatementRow, decode_reference, stated_by
from isdf_graph.model import relations
from isdf_graph.model.descriptions import Reference, Source, Statement
from isdf_graph.model.relations import RELATIONS, Link
from isdf_graph.vocabulary.terms import find_concept, rank

Ends = tuple[Entity | None, Entity | None]

# For each link with no direction: what it becomes once it has one, and what it is otherwise.
_UNDIRECTED = {
    relations.HIERARCHICAL: (relations.HAS_PART, relations.HIERARCHICAL),
    relations.TEMPORAL: (relations.PRECEDES, relations.TEMPORAL),
    relations.HIERARCHICAL_AGENTS: (relations.HAS_SUBORDINATE, relations.ASSOCIATED_AGENTS),
    relations.TEMPORAL_AGENTS: (relations.HAS_SUCCESSOR, relations.ASSOCIATED_AGENTS),
}


@dataclass(slots=True)
class End:
    """One end of a statement. `entity` is None where the statement leaves the end out."""

    reference: Reference
    entity: Entity | None
    method: str


@dataclass(slots=True)
class Claim:
    """A statement whose ends have been resolved."""

    id: int
    statement: Statement
    source: Source
    place: str
    subject: End
    target: End

    def periods(self) -> list[Period]:
        order = self.source.date_order
        return [period for text in self.statement.dates for period in read_periods(text, order)]


@dataclass(slots=True)
class Relationship:
    """All the claims of one link with the same dates. `path` is empty if the link has no node."""

    link: Link
    ends: Ends
    claims: list[Claim] = field(default_factory=list)
    path: str = ""


def reads_its_ends(statement: Statement) -> bool:
    """Tells whether its relationship depends on more than the kind and the IRI of its ends.

    Only then are their descriptions loaded for it, and is it written again when those change.
    """
    link = RELATIONS[statement.relation].link
    return link in _UNDIRECTED or bool(link.node and statement.target.names)


def claims_of(rows: Iterable[StatementRow], entities: Mapping[int, Entity]) -> list[Claim]:
    """Returns the claims of some resolved statements, in their fixed order."""
    ordered = []
    for row in rows:
        stated = stated_by(row.item)
        assert stated
        statement, reference = stated.statement, stated.statement.target
        if row.target_reference:
            reference = decode_reference(row.target_reference)
        subject = End(statement.subject, entities.get(row.subject), row.subject_method)
        target = End(reference, entities.get(row.target), row.target_method)
        claim = Claim(stated.id, statement, stated.source, stated.place, subject, target)
        ordered.append((stated.order, claim))
    ordered.sort(key=lambda pair: pair[0])
    return [claim for _, claim in ordered]


def period_key(period: Period) -> str:
    """Returns a text that is the same for two spellings of one period."""
    return period.text if period.problem or not period.edtf else period.edtf


def _path(entity: Entity | None) -> str:
    return entity.path if entity else ""


def merge(claims: Iterable[Claim]) -> list[Relationship]:
    """Returns the relationships that some claims state. All the claims of a pair must be among them."""
    groups: dict[tuple[Link, Ends], list[Claim]] = {}
    undirected = []
    for claim in claims:
        link, backwards = RELATIONS[claim.statement.relation]
        ends = (claim.subject.entity, claim.target.entity)
        if link in _UNDIRECTED:
            undirected.append((link, ends, claim))
            continue
        if backwards or (link.symmetric and _path(ends[0]) > _path(ends[1])):
            ends = (ends[1], ends[0])
        groups.setdefault((link, ends), []).append(claim)
    stated = set(groups)
    for link, ends, claim in undirected:
        groups.setdefault(_directed(link, ends, claim, stated), []).append(claim)
    return [each for (link, ends), group in groups.items() for each in _by_dates(link, ends, group)]


def _directed(
    link: Link, ends: Ends, claim: Claim, stated: set[tuple[Link, Ends]]
) -> tuple[Link, Ends]:
    """Gives a link its direction: from another statement of it, or else the types or the dates."""
    directed, undetermined = _UNDIRECTED[link]
    one, other = ends
    ways: list[Ends] = [(one, other), (other, one)]
    if one is other:
        return directed, ends
    if one and other:
        explicit = [way for way in ways if (directed, way) in stated]
        if len(explicit) == 1:
            return directed, explicit[0]
        first = None
        if link.category == "temporal":
            first = _comes_first(one, other)
        elif link is relations.HIERARCHICAL:
            first = _outranks(one, other, claim)
        if first is not None and not explicit:
            return directed, ways[not first]
    return undetermined, min(ways, key=lambda way: _path(way[0]))


def _rank(entity: Entity, stated: str = "") -> int | None:
    derived = entity.description is not None and entity.description.type_derived
    own = [] if derived else [text.value for text in entity.values("type")]
    words = own or entity.stated_types or [stated]
    ranks = {rank(find_concept("functionTypes", word) or "") for word in words}
    if len(ranks) > 1 and entity.mention:
        return rank(find_concept("functionTypes", stated) or "")
    return ranks.pop() if len(ranks) == 1 else None


def _outranks(subject: Entity, target: Entity, claim: Claim) -> bool | None:
    one, other = _rank(subject), _rank(target, claim.statement.target.type)
    return None if one is None or other is None or one == other else one < other


def _year(date: str) -> int:
    return int(date[:-6])


def _life(entity: Entity) -> tuple[int | None, int | None]:
    """Returns the first and the last year. Coarser dates than years make finer ones unsafe to compare."""
    periods = entity.periods()
    starts = [_year(each.earliest) for each in periods if each.earliest]
    ends = [_year(each.latest) for each in periods if each.latest]
    return (
        min(starts) if starts and len(starts) == len(periods) else None,
        max(ends) if ends and len(ends) == len(periods) else None,
    )


def _before(one: tuple[int | None, int | None], other: tuple[int | None, int | None]) -> bool:
    """Tells whether the one had ended when the other began, or both began and ended first."""
    (start, end), (other_start, other_end) = one, other
    if end is None or other_start is None:
        return False
    overlaps_its_start = start is not None and start < other_start
    return end <= other_start or (overlaps_its_start and (other_end is None or end < other_end))


def _comes_first(subject: Entity, target: Entity) -> bool | None:
    one, other = _life(subject), _life(target)
    forwards, backwards = _before(one, other), _before(other, one)
    return forwards if forwards != backwards else None


def relationship_path(link: Link, ends: Ends, key: Iterable[str] = ()) -> str:
    """Returns a relationship's path. `key` tells apart those of one kind between the same two things."""
    head = (link.node, link.shortcut, _path(ends[0]), _path(ends[1]))
    return f"relationship/{iris.digest(*head, *key)}"


def _by_dates(link: Link, ends: Ends, claims: list[Claim]) -> list[Relationship]:
    """Makes one relationship for each distinct set of dates among the claims of a link."""
    if not link.node:
        return [Relationship(link, ends, claims)]
    if len(claims) == 1 and not claims[0].statement.dates and None not in ends:
        return [Relationship(link, ends, claims, relationship_path(link, ends))]
    nodes: dict[tuple[str, ...], list[Claim]] = {}
    for claim in claims:
        key = tuple(sorted(set(map(period_key, claim.periods())))) if claim.statement.dates else ()
        if None in ends:
            key += (claim.source.name, claim.place)
        nodes.setdefault(key, []).append(claim)
    # A statement without dates contradicts none that has them, so it joins them.
    if () in nodes and len(nodes) > 1:
        undated = nodes.pop(())
        noted = [claim for claim in undated if claim.statement.notes and len(nodes) > 1]
        for group in nodes.values():
            group += [claim for claim in undated if claim not in noted]
        if noted:
            nodes[()] = noted
    return [
        Relationship(link, ends, group, relationship_path(link, ends, key))
        for key, group in nodes.items()
    ]
