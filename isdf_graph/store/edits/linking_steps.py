"""Takes the steps that add, change, remove and move links."""

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.messages import message
from isdf_graph.link.entities import Entity
from isdf_graph.model.descriptions import Description, Kind, Statement
from isdf_graph.model.fields import FIELDS, NAME_FIELD, PARENT_FIELD, TYPE_FIELD
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import Text
from isdf_graph.store.edits import descriptions, steps
from isdf_graph.store.edits.cells import read_link
from isdf_graph.store.edits.clashes import Clashes
from isdf_graph.store.edits.dated_links import DatedLink, DatedLinks, notes_as_text, notes_from_text
from isdf_graph.store.edits.descriptions import Request, require_description
from isdf_graph.store.edits.finding import Finder, code_of, name_of
from isdf_graph.store.edits.link_columns import LinkColumns
from isdf_graph.store.edits.workspace import Workspace


class LinkingSteps:
    """Each method returns the other end of the link."""

    def __init__(self, workspace: Workspace, columns: LinkColumns, clashes: Clashes) -> None:
        self._workspace = workspace
        self._columns = columns
        self._clashes = clashes
        self.dated = DatedLinks(workspace, columns.links)
        self._pairs: set[frozenset[int]] = set()

    def catch_up(self, entity: Entity, other: Entity) -> None:
        """Applies the change so far, if it has touched the links between these two."""
        pair = frozenset((entity.id, other.id))
        if other.id and pair in self._pairs:
            self._workspace.apply()
            self._pairs.clear()
        self._pairs.add(pair)

    def link(self, entity: Entity, step: steps.Link) -> Entity:
        target = {
            "target_identifier": step.target_identifier,
            "target_name": step.target_name,
            "target_type": step.target_type,
        }
        statement = read_link(entity.kind, step.relation, [step.dates], [step.description], target)
        text = step.target or step.target_identifier or step.target_name
        other = self._columns.target(entity, statement.relation, text)
        if other.mention and step.create:
            other = self._describe_target(entity, statement, other, text)
        elif (
            not other.id and statement.target.kinds[0] in RELATIONS[statement.relation].target_kinds
        ):
            other.kind = statement.target.kinds[0]
        if other.id and not step.target_identifier:
            statement.target.names = []  # They have served to find it.
        self.catch_up(entity, other)
        self._columns.link(entity, statement, other)
        return other

    def _describe_target(
        self, entity: Entity, statement: Statement, other: Entity, text: str
    ) -> Entity:
        """Creates the description of a link's other end, which was at most a mention."""
        reference = statement.target
        kind = other.kind if other.id else reference.kinds[0]
        names = [name.value for name in (other.names if other.id else ()) or reference.names]
        identifier = other.identifier if other.id else reference.identifier
        values = {
            "identifier": [identifier],
            NAME_FIELD[kind]: names[:1] or ([] if identifier else [text]),
            TYPE_FIELD[kind]: [reference.type],
        }
        # What only a withheld draft names must not be published by itself.
        if not other.id and "status" in FIELDS[kind] and self._is_withheld(entity):
            values["status"] = ["Draft"]
        request = Request(Description(kind, "")).read({}, values, ())
        if other.id:
            return descriptions.describe(self._workspace, self._columns, other, request)
        return descriptions.create(self._workspace, kind, entity.scope, request)

    def _is_withheld(self, entity: Entity) -> bool:
        self._workspace.apply()
        (now,) = self._workspace.tables.entities([entity.id]).values()
        return bool(self._workspace.change.graph.withheld_among([now.iri]))

    def _existing(
        self, entity: Entity, step: steps.ChangeLink | steps.Unlink
    ) -> tuple[str, Entity, list[DatedLink]]:
        """Returns a step's relation and other end, and all the links of that kind between the two."""
        relation = read_link(entity.kind, step.relation).relation
        found = Finder(self._workspace.tables).with_iri(f"<{step.target}>")
        other = found[0] if found else self._columns.target(entity, relation, step.target)
        self.catch_up(entity, other)
        return relation, other, self.dated.between(entity, relation, other) if other.id else []

    def unlink(self, entity: Entity, step: steps.Unlink) -> Entity:
        relation, other, links = self._existing(entity, step)
        if step.dates is None:
            return self._columns.unlink(entity, relation, step.target)
        chosen = [each for each in links if each.has_dates(step.dates)]
        is_noted_since = any(
            step.seen_description not in (None, notes_as_text(each.notes)) for each in chosen
        )
        # If someone else has changed its dates, and there are several, which it was is not known.
        if is_noted_since or (not chosen and len(links) == 1):
            chosen = chosen or links
            if self._clashes.keeps_theirs(entity, "", [], map(_shown, chosen), step.target):
                return other
        elif not chosen:
            self._workspace.notices.append(
                message(
                    "The link to %(name)s had been changed or removed already.", name=name_of(other)
                )
            )
        self.dated.remove(chosen, links)
        return other

    def change(self, entity: Entity, step: steps.ChangeLink) -> Entity:
        relation, other, links = self._existing(entity, step)
        if not other.id or other.is_deleted:
            raise IsdfError(message("The other end of this link is not there any more."))
        found = next((each for each in links if each.has_dates(step.dates)), None)
        old = found or (links[0] if len(links) == 1 else DatedLink(entity, relation, other, [], []))
        given = read_link(
            entity.kind,
            step.new_relation or step.relation,
            [step.new_dates or ""],
            [step.new_description or ""],
        )
        if other.kind not in RELATIONS[given.relation].target_kinds and given.relation != relation:
            raise IsdfError(message("That relation cannot lead to %(name)s.", name=name_of(other)))
        dates = (old.dates if links else step.dates) if step.new_dates is None else given.dates
        notes = old.notes
        if step.new_description is not None:
            notes = notes_from_text(step.new_description, notes)
        is_noted_since = step.seen_description not in (None, notes_as_text(old.notes))
        is_gone = found is None and (len(links) != 1 or step.new_dates is not None)
        is_same = relation == given.relation and (old.dates, old.notes) == (dates, notes)
        if is_same and old in links:
            return other
        if is_gone or is_noted_since:
            mine = [_words(other, dates, notes)]
            if self._clashes.keeps_theirs(entity, "", mine, map(_shown, links), step.target):
                return other
        if old in links:
            self.dated.remove([old], links)
        self.dated.state(old, given.relation, dates, notes)
        return other

    def move(self, entity: Entity, step: steps.Move) -> Entity | None:
        require_description(entity)
        if entity.kind not in (Kind.FUNCTION, Kind.RECORD):
            raise IsdfError(message("Only a function or a record has a place in a tree."))
        self._workspace.apply()
        field, parent = FIELDS[entity.kind][PARENT_FIELD[entity.kind]], None
        if step.parent.strip():
            parent = Finder(self._workspace.tables, kinds=[entity.kind]).one(step.parent)
            if self._columns.links.is_within(parent, entity, field.property):
                raise IsdfError(
                    message(
                        "%(parent)s is within the branch of %(name)s, so it cannot be its parent.",
                        parent=name_of(parent),
                        name=name_of(entity),
                    )
                )
        values = [Text(parent.iri[1:-1])] if parent else []
        mine, theirs = [code_of(parent)] if parent else [], self.parents(entity)
        is_moved_since = step.seen is not None and theirs not in (sorted(step.seen), mine)
        if is_moved_since and self._clashes.keeps_theirs(entity, field.name, mine, theirs):
            return parent
        self._columns.edit(entity, field.name, values, replacing=True)
        return parent

    def parents(self, entity: Entity) -> list[str]:
        """Returns the codes of a function's or a record's parents."""
        return self._columns.codes(entity, PARENT_FIELD[entity.kind])


def _shown(link: DatedLink) -> str:
    return _words(link.other, link.dates, link.notes)


def _words(other: Entity, dates: list[str], notes: list[Text]) -> str:
    return ", ".join(filter(None, (name_of(other), "; ".join(dates), notes_as_text(notes))))
