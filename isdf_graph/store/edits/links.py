"""Reads, makes and removes the links of a description, whichever files or edits state them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from msgspec.structs import replace

from isdf_graph.common.database import EACH, hashed
from isdf_graph.common.errors import IsdfError
from isdf_graph.common.messages import message
from isdf_graph.dates import DateOrder, read_periods
from isdf_graph.graph.pieces import group_of
from isdf_graph.graph.stored import PUBLISHED
from isdf_graph.link.entities import Entity
from isdf_graph.link.lookups import Lookups
from isdf_graph.link.relationships import Claim, Relationship, claims_of, merge, period_key
from isdf_graph.link.tables import MENTION_BIT, NO_SOURCE
from isdf_graph.model.descriptions import RELATIVE_BASE, Kind, Reference, Statement
from isdf_graph.model.edits import DELETION, Edit
from isdf_graph.model.relations import RELATIONS, inverse_of
from isdf_graph.rdf.ntriples import TYPE, isdf
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.store.edits.finding import Finder, code_of, name_of
from isdf_graph.store.edits.workspace import Workspace


@dataclass
class Linked:
    """The other end of a link, with the statements of it that files and that edits have made."""

    other: Entity
    filed: list[Claim] = field(default_factory=list)
    made: list[Claim] = field(default_factory=list)
    in_rdf: bool = False

    @property
    def in_file(self) -> bool:
        return bool(self.filed) or self.in_rdf


@dataclass
class Removed:
    """A link that a file states and an edit has removed.

    `item` is the statement. For a link in a user's RDF it is the description whose edit has the
    `entry` among its `removed_links`.
    """

    other: int
    name: str
    item: int
    entry: tuple[str, str] | None = None


def says_all_of(statement: Statement, other: Statement) -> bool:
    """Tells whether one statement of a link has all the dates and notes of another."""
    has_dates = not other.dates or _periods(statement) == _periods(other)
    return has_dates and set(other.notes) <= set(statement.notes)


def _periods(statement: Statement) -> set[str]:
    return {period_key(period) for text in statement.dates for period in read_periods(text)}


def undescribed(kind: Kind, scope: str, text: str) -> Entity:
    """Returns a stand-in for something that a text names, and that the graph does not have."""
    return Entity(0, kind, scope, NO_SOURCE, identifier=text)


def _reference_to(entity: Entity, given: Reference) -> Reference:
    """Returns a reference that names the entity, and that makes a Mention of it if it goes.

    It keeps the type and the names that were `given` for it.
    """
    reference = Reference((entity.kind,), type=given.type, names=given.names)
    if entity.description:
        reference.either = code_of(entity)
    elif given.local is None and (given.identifier or given.names or given.uri or given.either):
        reference = replace(
            given, kinds=given.kinds if entity.kind in given.kinds else (entity.kind,)
        )
    elif not entity.id:
        reference.either = code_of(entity)
    else:
        reference.identifier, reference.uri = entity.identifier, entity.uri
        reference.names = [] if entity.identifier else entity.names
    return reference


def _states(index: TripleIndex, subject: str, relation: str, target: str) -> bool:
    """Tells whether some triples state a link, from either end or as a relationship."""
    if target in index.objects(subject, isdf(relation)):
        return True
    if subject in index.objects(target, isdf(inverse_of(relation))):
        return True
    link, backwards = RELATIONS[relation]
    ends = list(zip(link.ends, (target, subject) if backwards else (subject, target), strict=True))
    return bool(link.node) and any(
        isdf(link.node) in index.objects(node, TYPE)
        and all(end in index.objects(node, isdf(name)) for name, end in ends)
        for node, _ in index.pairs(isdf(link.ends[0]))
    )


class Links:
    """It reads the tables, so it sees the links as they were last applied.

    `touched` has the entities at the ends of all the links that it has changed, and `made` has
    the statements that it has made.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.touched: set[int] = set()
        self.made: list[int] = []

    def relationships(self, statements: Iterable[int]) -> list[Relationship]:
        """Returns what the files' statements say by themselves, and then what the edits' say.

        Taken together, an edit could give its direction to a file's link that has none.
        """
        tables = self._workspace.tables
        rows = tables.statement_rows(statements)
        entities = tables.entities({end for row in rows for end in (row.subject, row.target)})
        claims = claims_of(rows, entities)
        filed = merge(claim for claim in claims if claim.source.id)
        return filed + merge(claim for claim in claims if not claim.source.id)

    def of(self, entity: Entity, relation: str, other: int | None = None) -> dict[int, Linked]:
        """Returns the entity's links of one relation, or those to one other, by the other end."""
        link, backwards = RELATIONS[relation]
        found: dict[int, Linked] = {}
        for relationship in self.relationships(self._statements(entity, relation, other)):
            own, end = relationship.ends[::-1] if backwards else relationship.ends
            if link.symmetric and end and end.id == entity.id:
                own, end = end, own
            if relationship.link is link and own and end and own.id == entity.id:
                linked = found.setdefault(end.id, Linked(end))
                for claim in relationship.claims:
                    (linked.filed if claim.source.id else linked.made).append(claim)
        graph = self._workspace.change.graph.with_layers(PUBLISHED)
        for subject, predicate, value in graph.own_triples([group_of(entity.iri)]):
            if (subject, predicate) == (entity.iri, isdf(relation)) and value[0] == "<":
                end = self.with_iri(value, relation)
                if other in (None, end.id):
                    found.setdefault(end.id, Linked(end)).in_rdf = True
        return found

    def is_within(self, entity: Entity, top: Entity, upwards: str) -> bool:
        """Tells whether an entity is another, or is below it by a relation such as partOf."""
        seen, waiting = {entity.id}, [entity]
        while waiting and top.id not in seen:
            for linked in self.of(waiting.pop(), upwards).values():
                if linked.other.id not in seen:
                    seen.add(linked.other.id)
                    waiting.append(linked.other)
        return top.id in seen

    def _statements(self, entity: Entity, relation: str, other: int | None) -> list[int]:
        tables = self._workspace.tables
        if other is not None:
            return tables.statements_between(entity.id, other)
        kinds = [kind.value for kind in RELATIONS[relation].target_kinds]
        sql = f"""SELECT statement.id FROM statement CROSS JOIN entity ON entity.id = {{}}
            WHERE {{}} = ? AND kind IN {EACH}"""
        return [
            *tables.database.column(sql.format("target", "subject"), entity.id, kinds),
            *tables.database.column(
                f"{sql.format('subject', 'target')} AND subject != target", entity.id, kinds
            ),
        ]

    def with_iri(self, iri: str, relation: str) -> Entity:
        """Returns the entity with an IRI, or a stand-in if the user's RDF says nothing of it."""
        if found := Finder(self._workspace.tables).with_iri(iri):
            return found[0]
        kind = RELATIONS[relation].target_kinds[0]
        return Entity(hashed(iri) | MENTION_BIT, kind, "", NO_SOURCE, iri, uri=iri[1:-1])

    def removed(self, entity: Entity, relation: str) -> list[Removed]:
        """Returns the entity's links of one relation that files state, and edits have removed."""
        workspace = self._workspace
        lookups = Lookups(workspace.tables)
        found = []
        for item, edit in workspace.all_saved(statements=True).items():
            if edit.is_deleted and edit.in_file:
                ends = [lookups.standing_for(end) or end for end in (edit.subject, edit.target)]
                if (ends[0], edit.relation) == (entity.id, relation):
                    found.append(Removed(ends[1], edit.end_names[1], item))
                elif (ends[1], edit.relation) == (entity.id, inverse_of(relation)):
                    found.append(Removed(ends[0], edit.end_names[0], item))
        if workspace.tables.database.rows("SELECT 1 FROM source WHERE has_triples LIMIT 1"):
            found += self._removed_from_rdf(entity, relation)
        return found

    def _removed_from_rdf(self, entity: Entity, relation: str) -> Iterator[Removed]:
        for item, edit in self._workspace.all_saved(statements=False).items():
            for entry in edit.removed_links:
                if item == entity.id and entry[0] == relation:
                    other = self.with_iri(entry[1], relation)
                elif entry == (inverse_of(relation), entity.iri):
                    other = self._workspace.tables.entities([item])[item]
                else:
                    continue
                if self.is_in_rdf_file(entity, relation, other):
                    yield Removed(other.id, code_of(other), item, entry)

    def is_in_rdf_file(self, entity: Entity, relation: str, other: Entity) -> bool:
        """Tells whether a user's RDF states a link, whatever the edits have made of it."""
        subjects, targets = self._nodes(entity), self._nodes(other)
        return any(
            _states(index, subject, relation, target)
            for index in self._workspace.rdf_files().values()
            for subject in subjects
            for target in targets
        )

    def _nodes(self, entity: Entity) -> set[str]:
        """Returns what a file of RDF may call an entity, or any that was merged into it."""
        tables = self._workspace.tables
        merged = tables.entities(entity.edit.merged).values() if entity.edit else ()
        nodes = set()
        for each in (entity, *merged):
            given = each.description.node if each.description else ""
            nodes |= {given or each.iri, each.iri.replace(tables.base, RELATIVE_BASE)}
        return nodes

    def add(self, entity: Entity, statement: Statement, other: Entity) -> None:
        """Makes a link, unless it is there. One that was removed comes back as its file has it."""
        relation = statement.relation
        linked = self.of(entity, relation, other.id).get(other.id) if other.id else None
        self.touched.update((entity.id, other.id))
        if not (statement.dates or statement.notes):
            removed = [
                each
                for each in self.removed(entity, relation)
                if each.other == other.id or (not other.id and each.name == code_of(other))
            ]
            for each in removed:
                self.restore(each)
            if linked or removed:
                return
        claims = [*linked.filed, *linked.made] if linked else []
        if any(says_all_of(claim.statement, statement) for claim in claims):
            return
        self.make(entity, statement, other, entity.source.date_order)

    def make(
        self, entity: Entity, statement: Statement, other: Entity, date_order: DateOrder | None
    ) -> None:
        """Makes one more statement of a link, whatever others there are."""
        self.touched.update((entity.id, other.id))
        statement = replace(
            statement,
            subject=_reference_to(entity, statement.subject),
            target=_reference_to(other, statement.target),
        )
        # An end that is not described is looked for in the statement's scope.
        scope = entity.scope if other.description else other.scope
        edit = Edit(statement=statement, scope=scope, date_order=date_order, kept=True)
        edit.subject, edit.target = (end.id if end.description else 0 for end in (entity, other))
        self.made.append(self._workspace.change.catalogue.new_item())
        self._workspace.save(self.made[-1], edit)

    def remove(self, entity: Entity, relation: str, linked: Linked) -> None:
        """Removes every statement of a link."""
        other = linked.other
        self.touched.update((entity.id, other.id))
        for claim in (*linked.filed, *linked.made):
            self.remove_claim(claim, entity, relation, other)
        if not linked.in_rdf:
            return
        if not (entity.in_user_rdf or other.in_user_rdf):
            raise IsdfError(
                message(
                    "The link from %(one)s to %(other)s is in an RDF file that describes neither of "
                    "them. Remove it in that file.",
                    one=name_of(entity),
                    other=name_of(other),
                )
            )
        holder, entry = entity, (relation, other.iri)
        if not entity.in_user_rdf:
            holder, entry = other, (inverse_of(relation), entity.iri)
        edit = self._workspace.edit_of(holder)
        edit.removed_links.append(entry)
        self._workspace.save(holder.id, edit)

    def remove_claim(self, claim: Claim, entity: Entity, relation: str, other: Entity) -> None:
        """Removes one statement of a link. One that an edit has made leaves nothing behind."""
        self.touched.update((entity.id, other.id))
        edit = None
        if claim.source.id:
            edit = Edit(statement=claim.statement, scope=claim.source.scope, in_file=True)
            edit.elements = {DELETION: self._workspace.element([], [])}
            edit.subject, edit.relation, edit.target = entity.id, relation, other.id
            edit.end_names = (code_of(entity), code_of(other))
        self._workspace.save(claim.id, edit)

    def remove_all(self, statements: Iterable[int]) -> int:
        """Removes some statements, and returns the number of relationships that they made."""
        relationships = self.relationships(statements)
        nothing = undescribed(Kind.RESOURCE, "", "")
        for each in relationships:
            first, second = (end or nothing for end in each.ends)
            for claim in each.claims:
                relation = each.link.shortcut or claim.statement.relation
                self.remove_claim(claim, first, relation, second)
        return len(relationships)

    def restore(self, removed: Removed) -> None:
        """Brings a removed link back."""
        self.touched.add(removed.other)
        edit = self._workspace.saved(removed.item) if removed.entry else None
        if edit:
            edit.removed_links = [each for each in edit.removed_links if each != removed.entry]
        self._workspace.save(removed.item, edit)
