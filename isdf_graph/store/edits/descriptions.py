"""Edits, creates, deletes and merges descriptions."""

from collections.abc import Iterable, Mapping

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.messages import message
from isdf_graph.common.text import listed
from isdf_graph.link.entities import Entity, own_iri
from isdf_graph.link.lookup_keys import claim_key
from isdf_graph.model.descriptions import Description, Kind
from isdf_graph.model.edits import (
    DELETION,
    Edit,
    column_name,
    elements_of,
    in_language,
    same_values,
    with_language,
)
from isdf_graph.model.fields import FIELDS, NAME_FIELD
from isdf_graph.rdf.ntriples import Text
from isdf_graph.store.edits.cells import Given, name_of_column, read_header, read_values
from isdf_graph.store.edits.elements import (
    Values,
    agree,
    is_link_column,
    remember_identity,
    summary,
)
from isdf_graph.store.edits.finding import KIND_WORDS, name_of
from isdf_graph.store.edits.link_columns import LinkColumns
from isdf_graph.store.edits.workspace import Workspace

Cells = Mapping[str, Given]


class Request:
    """The values that a person asks for, field by field, starting from the present ones.

    `links` has the values for each column of links, and `replaced_links` those that are set whole.
    If it `is_exact`, a header without a language means only the values that have none.
    """

    def __init__(self, description: Description, *, is_exact: bool = False) -> None:
        self._is_exact = is_exact
        self._kind = description.kind
        self._own_columns = description.extras.keys()
        self._before = description.values | elements_of(description)
        self._given: set[str] = set()
        self.values: Values = {}
        self.links: Values = {}
        self.replaced_links: set[str] = set()

    def read(self, to_set: Cells, to_add: Cells, to_unset: Iterable[str]) -> "Request":
        for header in to_unset:
            self._unset(header)
        for header, given in to_set.items():
            self._take(header, given, replacing=True)
        for header, given in to_add.items():
            self._take(header, given, replacing=False)
        return self

    def _now(self, name: str) -> list[Text]:
        return self.values.get(name, self._before.get(name, []))

    def _unset(self, header: str) -> None:
        column = read_header(header, self._kind, self._own_columns)
        name = name_of_column(column)
        if is_link_column(self._kind, name):
            self.links[name] = []
            self.replaced_links.add(name)
        elif column.language or self._is_exact:
            self.values[name] = with_language(self._now(name), column.language, [])
        else:
            self.values[name] = []

    def _take(self, header: str, given: Given, *, replacing: bool) -> None:
        column = read_header(header, self._kind, self._own_columns)
        for name, texts in read_values(column, self._kind, given).items():
            if is_link_column(self._kind, name):
                self.links.setdefault(name, []).extend(texts)
                if replacing:
                    self.replaced_links.add(name)
                continue
            field = FIELDS[self._kind].get(name)
            has_languages = field is None or field.form in ("text", "prose")
            language = (column.language or self._usual_language(name)) if has_languages else ""
            texts = [Text(text.value, language) for text in texts]
            now = self._now(name) if has_languages else [Text(t.value) for t in self._now(name)]
            if replacing and column_name(name, language) in self._given:
                column_set = column_name(name, language)
                raise IsdfError(message("%(field)s is set twice.", field=column_set))
            self._given.add(column_name(name, language))
            kept = [] if replacing else in_language(now, language)
            self.values[name] = with_language(now, language, list(dict.fromkeys(kept + texts)))
            if name in ("identifier", "uri") and len(self.values[name]) > 1:
                raise IsdfError(
                    message(
                        "%(field)s takes one value, so set it in place of adding to it.", field=name
                    )
                )

    def _usual_language(self, name: str) -> str:
        """Returns the language that a header without one means: that of the present values."""
        if self._is_exact:
            return ""
        present = self._before.get(name, []) if self.values.get(name) != [] else []
        languages = sorted({text.language for text in present})
        if len(languages) > 1 and "" not in languages:
            options = " or ".join(column_name(name, each) for each in languages)
            raise IsdfError(
                message(
                    "%(field)s has values in several languages. Say which: %(options)s.",
                    field=name,
                    options=options,
                )
            )
        return languages[0] if languages else ""


def require_description(entity: Entity) -> None:
    if entity.mention:
        raise IsdfError(
            message(
                "%(name)s is only mentioned, and has no description. "
                "Create one, or merge the mention into the description that it means.",
                name=name_of(entity),
            )
        )


def _put_values(workspace: Workspace, edit: Edit, values: Values) -> None:
    """Makes these the edited values. An element that comes to equal the file's is no edit."""
    assert edit.description
    in_files = elements_of(edit.description)
    for name, texts in values.items():
        in_file, element = in_files.get(name, []), edit.elements.get(name)
        if agree(edit.description.kind, name, texts, in_file):
            edit.elements.pop(name, None)
        elif element is None or element.is_conflict or not same_values(texts, element.values):
            edit.elements[name] = workspace.element(texts, in_file)


def _refuse_taken_identity(workspace: Workspace, item: int, edit: Edit) -> None:
    """Raises unless the edited description has an identifier or a name, and its IRI is free."""
    tables, description = workspace.tables, edit.edited_description()
    name = NAME_FIELD[description.kind]
    if not (description.identifier or description.full_identifier or name in description.values):
        raise IsdfError(
            message("A description needs a value for identifier or for %(field)s.", field=name)
        )
    iri = own_iri(description, edit.scope, tables.base)
    for other in tables.holders([claim_key(iri)]).get(claim_key(iri), ()):
        if other.id == item or other.same_as == item or other.iri != iri or other.mention:
            continue
        if other.same_as and other.is_deleted:
            raise IsdfError(
                message(
                    "%(name)s was merged into another description, which it still names.",
                    name=name_of(other),
                )
            )
        if not other.is_deleted:
            what = (
                message("identifier")
                if description.identifier
                else message("name, and no identifier")
            )
            raise IsdfError(
                message(
                    "%(name)s has the same %(what)s. If the two are one thing, merge them.",
                    name=name_of(other),
                    what=what,
                )
            )


def change_values(workspace: Workspace, entity: Entity, edit: Edit, values: Values) -> None:
    """Saves new values for some fields of a description."""
    before = edit.edited_description()
    _put_values(workspace, edit, values)
    base = workspace.tables.base
    old, new = (own_iri(each, edit.scope, base) for each in (before, edit.edited_description()))
    if old != new:
        _refuse_taken_identity(workspace, entity.id, edit)
    remember_identity(edit, before, entity.path if old != new else "")
    workspace.save(entity.id, edit)


def change_links(columns: LinkColumns, entity: Entity, request: Request) -> None:
    for name, texts in request.links.items():
        columns.edit(entity, name, texts, replacing=name in request.replaced_links)


def create(workspace: Workspace, kind: Kind, scope: str, request: Request) -> Entity:
    """Makes a description that belongs to no file, without its links."""
    edit = Edit(Description(kind, ""), scope=scope, kept=True)
    _put_values(workspace, edit, request.values)
    item = workspace.change.catalogue.new_item()
    _refuse_taken_identity(workspace, item, edit)
    workspace.save(item, edit)
    workspace.apply()
    return workspace.tables.entities([item])[item]


def describe(
    workspace: Workspace, columns: LinkColumns, mention: Entity, request: Request
) -> Entity:
    """Makes the description of a Mention, which takes over the references to that."""
    if not mention.mention:
        raise IsdfError(message("%(name)s has a description already.", name=name_of(mention)))
    entity = create(workspace, mention.kind, mention.scope, request)
    # As a rule, its identifier or its name has been enough for the references to find it.
    if (left := workspace.entity(mention.id)) and not left.same_as and not left.is_deleted:
        merge(workspace, columns, left, entity)
        workspace.apply()
    return entity


def _mark_deleted(workspace: Workspace, edit: Edit, outcome: str) -> None:
    assert edit.description
    in_file = summary(elements_of(edit.description))
    edit.elements[DELETION] = workspace.element([Text(outcome)], in_file)
    for element in edit.elements.values():
        element.replaced = element.in_file


def delete(workspace: Workspace, columns: LinkColumns, entity: Entity) -> int:
    """Deletes a description or a Mention with its links, and returns the number of those."""
    removed = columns.links.remove_all(workspace.tables.statements_at([entity.id]))
    if entity.description:
        edit = workspace.edit_of(entity)
        _mark_deleted(workspace, edit, "deleted")
        workspace.save(entity.id, edit if edit.in_file else None)
    return removed


def merge(workspace: Workspace, columns: LinkColumns, entity: Entity, into: Entity) -> None:
    """Makes one description stand for another, or for a Mention, and gives it what it lacks."""
    require_description(into)
    if entity.id == into.id:
        raise IsdfError(message("Both of those are %(name)s already.", name=name_of(into)))
    if entity.kind is not into.kind:
        raise IsdfError(
            message(
                "Only two of one kind can be merged: %(name)s is of the kind %(kind)s, "
                "and %(other)s is of the kind %(other_kind)s.",
                name=name_of(entity),
                kind=KIND_WORDS[entity.kind],
                other=name_of(into),
                other_kind=KIND_WORDS[into.kind],
            )
        )
    columns.links.remove_all(workspace.tables.statements_between(entity.id, into.id))
    columns.links.touched.add(into.id)
    kept = workspace.edit_of(into)
    if entity.description is None:
        _take_mention(kept, entity, into)
        workspace.save(into.id, kept)
        return
    edit = workspace.edit_of(entity)
    _mark_deleted(workspace, edit, f"merged into {name_of(into)}")
    for item, earlier in workspace.change.catalogue.edits(edit.merged).items():
        earlier.merged_into = into.id
        workspace.save(item, earlier)
    kept.merged += [entity.id, *edit.merged]
    edit.merged_into, edit.merged = into.id, []
    workspace.save(entity.id, edit)
    values, left = _values_to_take(edit.edited_description(), kept.edited_description())
    change_values(workspace, into, kept, values)
    if left:
        workspace.notices.append(
            message(
                "%(kept)s keeps its own %(fields)s. What %(name)s said there is left out of the graph.",
                kept=name_of(into),
                fields=listed(left),
                name=name_of(entity),
            )
        )


def _take_mention(edit: Edit, mention: Entity, into: Entity) -> None:
    """Lets the references that made a Mention find a description."""
    names = {NAME_FIELD[mention.kind]: mention.names} if mention.names else {}
    former = Description(mention.kind, "", mention.identifier, mention.uri, names)
    if mention.scope != into.scope:
        raise IsdfError(
            message(
                "%(mention)s is mentioned in another scope than that of %(name)s. "
                "Remove its links and make new ones.",
                mention=name_of(mention),
                name=name_of(into),
            )
        )
    remember_identity(edit, former, mention.path)


def _values_to_take(merged: Description, kept: Description) -> tuple[Values, list[str]]:
    """Returns the new values of the description that is kept, and the fields where it keeps its own."""
    kind, own, theirs = kept.kind, elements_of(kept), elements_of(merged)
    name_field = NAME_FIELD[kind]
    if name_field in own and name_field in theirs:
        names = [each for each in theirs.pop(name_field) if each not in own[name_field]]
        theirs["other_names"] = [*theirs.get("other_names", ()), *names]
    values: Values = {}
    left = []
    for name, texts in theirs.items():
        field, present = FIELDS[kind].get(name), own.get(name, [])
        if name == "identifier" or not texts or agree(kind, name, texts, present):
            continue
        is_list = field is None or field.form in ("text", "code", "events")
        # A status would publish or withhold the other, and a user's RDF has no columns of its own.
        if name == "status" or (field is None and kept.node) or (present and not is_list):
            left.append(name)
        else:
            values[name] = list(dict.fromkeys([*present, *texts]))
    return values, left
