"""Edits a whole column of links, such as part_of, and holds it against what files say later.

The links themselves are made and removed one by one. The column's element records that a person
chose all of them, so that a file's other value is a conflict and not one more link.
"""

from isdf_graph.common.database import EACH
from isdf_graph.common.errors import IsdfError
from isdf_graph.common.messages import message
from isdf_graph.common.text import is_placeholder, listed, one_line
from isdf_graph.link.entities import Entity
from isdf_graph.link.lookups import Lookups
from isdf_graph.model.descriptions import Reference, Statement
from isdf_graph.model.edits import Edit
from isdf_graph.model.fields import FIELDS
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import Text
from isdf_graph.store.edits.elements import is_link_column
from isdf_graph.store.edits.finding import KIND_WORDS, Finder, code_of, name_of, only
from isdf_graph.store.edits.links import Linked, Links, undescribed
from isdf_graph.store.edits.workspace import Workspace


def link_columns_of(edit: Edit) -> list[str]:
    """Returns the columns of links that a description's edit has set."""
    if edit.description is None or edit.is_deleted:
        return []
    return [name for name in edit.elements if is_link_column(edit.description.kind, name)]


def _plain(relation: str) -> Statement:
    return Statement("", Reference(()), relation, Reference(()))


def _texts(names: list[str]) -> list[Text]:
    return [Text(name) for name in dict.fromkeys(names)]


class LinkColumns:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.links = Links(workspace)
        # The columns that this change has set, by entity.
        self._chosen: dict[int, set[str]] = {}

    def target(self, entity: Entity, relation: str, text: str) -> Entity:
        """Returns what a text names at the other end of a link. The entity's own scope comes first."""
        tables, kinds = self._workspace.tables, RELATIONS[relation].target_kinds
        text = one_line(text)
        if not text or is_placeholder(text):
            raise IsdfError(
                message(
                    "“%(text)s” names nothing. Give the other end's identifier or name.", text=text
                )
            )
        for scope in (entity.scope, None):
            if found := Finder(tables, scope, kinds).matches(text):
                return only(text, found)
        if found := Finder(tables, entity.scope).matches(text):
            raise IsdfError(
                message(
                    "The other end of this link must be of the kind %(wanted)s, "
                    "and %(name)s is of the kind %(kind)s.",
                    wanted=KIND_WORDS[kinds[0]] if len(kinds) == 1 else " or ".join(kinds),
                    name=name_of(found[0]),
                    kind=KIND_WORDS[found[0].kind],
                )
            )
        return undescribed(kinds[0], entity.scope, text)

    def codes(self, entity: Entity, name: str) -> list[str]:
        """Returns what a column of links has now, as a cell would name each."""
        linked = self.links.of(entity, FIELDS[entity.kind][name].property)
        return sorted(code_of(each.other) for each in linked.values())

    def link(self, entity: Entity, statement: Statement, other: Entity) -> None:
        if other.id == entity.id:
            raise IsdfError(message("%(name)s cannot be linked to itself.", name=name_of(entity)))
        if not other.id:
            self._workspace.notices.append(
                message(
                    "No %(kind)s has the identifier or name “%(text)s”, so the link leads to a mention.",
                    kind=KIND_WORDS[other.kind],
                    text=other.identifier,
                )
            )
        self.links.add(entity, statement, other)

    def unlink(self, entity: Entity, relation: str, text: str) -> Entity:
        """Removes the link to what a text names, and returns that. Raises if there is no such link."""
        current = self.links.of(entity, relation)
        named = [each for each in current.values() if code_of(each.other) == text]
        linked = (
            named[0] if len(named) == 1 else current.get(self.target(entity, relation, text).id)
        )
        if linked is None:
            others = [name_of(each.other) for each in current.values()]
            hint = f" It has one to {listed(others)}." if 0 < len(others) < 6 else ""
            raise IsdfError(f"{name_of(entity)} has no such link to “{text}”.{hint}")
        self.links.remove(entity, relation, linked)
        return linked.other

    def edit(self, entity: Entity, name: str, values: list[Text], *, replacing: bool) -> None:
        """Adds links to a column and, if `replacing`, removes its others."""
        relation = FIELDS[entity.kind][name].property
        current = self.links.of(entity, relation) if replacing else {}
        by_code = {code_of(each.other): each.other for each in current.values()}
        others: dict[int | str, Entity] = {}
        for text, _ in values:
            other = by_code.get(text) or self.target(entity, relation, text)
            others[other.id or text] = other
        is_changed = current.keys() != others.keys()
        for linked in current.values():
            if linked.other.id not in others:
                self.links.remove(entity, relation, linked)
        for other in others.values():
            if other.id not in current:
                self.link(entity, _plain(relation), other)
        element = entity.edit.elements.get(name) if entity.edit else None
        if replacing and (is_changed or (element and element.is_conflict)):
            self._chosen.setdefault(entity.id, set()).add(name)

    def record(self) -> None:
        """Writes down, in each column that is or was set, the links that a person has left there."""
        workspace = self._workspace
        if not (self.links.touched or self._chosen):
            return
        workspace.apply()
        sql = f"SELECT id FROM edited WHERE id IN {EACH}"
        ids = {*workspace.tables.database.column(sql, list(self.links.touched)), *self._chosen}
        for entity in workspace.tables.entities(ids).values():
            edit, chosen = workspace.edit_of(entity), self._chosen.get(entity.id, set())
            for name in sorted({*link_columns_of(edit), *chosen}):
                self._record_column(entity, edit, name, is_chosen=name in chosen)
            workspace.save(entity.id, edit)

    def _record_column(self, entity: Entity, edit: Edit, name: str, *, is_chosen: bool) -> None:
        relation = FIELDS[entity.kind][name].property
        current = self.links.of(entity, relation)
        removed = self.links.removed(entity, relation)
        before = edit.elements.pop(name, None)
        if not removed and all(each.in_file for each in current.values()):
            return
        values = [Text(code_of(each.other)) for each in current.values()]
        in_file = [code_of(each.other) for each in current.values() if each.in_file]
        element = self._workspace.element(values, _texts(in_file + [each.name for each in removed]))
        element.targets = list(current)
        if before and not is_chosen:
            if before.targets == element.targets:
                element = before
            elif before.is_conflict:
                element.replaced = before.replaced
        edit.elements[name] = element

    def follow_files(self, entity: Entity, name: str) -> bool:
        """Makes a column stand against what files now say. Returns whether they have come to agree."""
        workspace, relation = self._workspace, FIELDS[entity.kind][name].property
        element = workspace.edit_of(entity).elements[name]
        current = self.links.of(entity, relation)
        removed = [each.name for each in self.links.removed(entity, relation)]
        chosen = [
            self._chosen_end(entity, relation, text.value, target, current)
            for text, target in zip(element.values, element.targets, strict=True)
        ]
        element.targets = [other.id for other in chosen]
        for end, linked in current.items():
            if linked.in_file and end not in element.targets:
                self.links.remove(entity, relation, linked)
                removed.append(code_of(linked.other))
        agreed = []
        for text, other in zip(element.values, chosen, strict=True):
            if other.id not in current:
                self.links.add(entity, _plain(relation), other)
            elif current[other.id].in_file:
                agreed.append(text.value)
        edit = workspace.edit_of(entity)
        edit.elements[name] = element
        agrees = not removed and len(agreed) == len(element.values)
        if agrees:
            del edit.elements[name]
        elif edit.in_file:
            element.in_file = _texts(agreed + removed)
        workspace.save(entity.id, edit)
        return agrees

    def _chosen_end(
        self, entity: Entity, relation: str, text: str, target: int, current: dict[int, Linked]
    ) -> Entity:
        """Returns what one value of a column stands for now. A Mention may have been described."""
        tables, kinds = self._workspace.tables, RELATIONS[relation].target_kinds
        if target in current:
            return current[target].other
        if other := self._workspace.entity(Lookups(tables).standing_for(target) or 0):
            return other
        named = Finder(tables, entity.scope, kinds).matches(text)
        linked = [each for each in named if each.id in current]
        return linked[0] if linked else undescribed(kinds[0], entity.scope, text)

    def take_files_values(self, entity: Entity, name: str) -> None:
        """Undoes all that edits have done to a column."""
        relation = FIELDS[entity.kind][name].property
        for linked in self.links.of(entity, relation).values():
            for claim in linked.made:
                self.links.remove_claim(claim, entity, relation, linked.other)
        for removed in self.links.removed(entity, relation):
            self.links.restore(removed)
        edit = self._workspace.edit_of(entity)
        del edit.elements[name]
        self._workspace.save(entity.id, edit)
