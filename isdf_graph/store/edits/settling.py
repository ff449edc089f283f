"""Lists the conflicts between edits and files, and settles them."""

from isdf_graph.common.errors import IsdfError, NotFoundError
from isdf_graph.common.messages import message
from isdf_graph.common.text import listed, one_line
from isdf_graph.link.entities import Entity
from isdf_graph.link.tables import Tables
from isdf_graph.mapping.conflicts import Disagreement, disagreements
from isdf_graph.model.edits import DELETION, in_language, same_values, with_language
from isdf_graph.store.edits.cells import name_of_column, read_header
from isdf_graph.store.edits.elements import is_link_column, remember_identity
from isdf_graph.store.edits.finding import Finder, name_of, only
from isdf_graph.store.edits.following import follow_in
from isdf_graph.store.edits.link_columns import LinkColumns
from isdf_graph.store.edits.results import Conflict
from isdf_graph.store.edits.workspace import Workspace


def list_conflicts(tables: Tables, scope: str | None) -> list[Conflict]:
    conflicts = []
    for each in disagreements(tables):
        entity, element = each.entity, each.element
        if scope in (None, entity.scope):
            edited, in_file, replaced = (
                tuple(text.value for text in side)
                for side in (element.values, element.in_file, element.replaced)
            )
            subject = (entity.iri[1:-1], name_of(entity), each.column)
            conflicts.append(
                Conflict(*subject, edited, in_file, replaced, element.author, element.time)
            )
    return conflicts


def chosen_conflicts(
    tables: Tables, about: str, field: str | None, scope: str | None
) -> list[Disagreement]:
    """Returns the conflicts of one description, or of one of its fields. Raises if it has none."""
    everything = [each for each in disagreements(tables) if scope in (None, each.entity.scope)]
    entity = _entity_in_conflict(tables, about, scope, everything)
    own = [each for each in everything if each.entity.id == entity.id]
    if field:
        assert entity.description
        columns = {*entity.description.extras, *(each.name for each in own)}
        column = read_header(field, entity.kind, columns)
        own = [each for each in own if each.name == name_of_column(column)]
        own = [each for each in own if column.language in ("", each.language)]
    if not own:
        name = name_of(entity)
        if field:
            raise IsdfError(
                message("%(name)s has no conflict in %(field)s.", name=name, field=field)
            )
        raise IsdfError(message("%(name)s has no conflict.", name=name))
    return own


def _entity_in_conflict(
    tables: Tables, about: str, scope: str | None, conflicts: list[Disagreement]
) -> Entity:
    """Finds a description. One that is deleted or merged is found only if it has a conflict."""
    text = one_line(about).removeprefix("<").removesuffix(">")
    deleted = [
        entity
        for entity in (each.entity for each in conflicts if each.entity.is_deleted)
        if text in (entity.iri[1:-1], entity.identifier, *(name.value for name in entity.names))
    ]
    if text and deleted:
        return only(about, deleted)
    entity = Finder(tables, scope).one(about)
    if entity.description is None:
        raise NotFoundError(f"{name_of(entity)} is only mentioned, so it has no conflict.")
    return entity


def settle_all(
    workspace: Workspace, columns: LinkColumns, conflicts: list[Disagreement], keep: str
) -> tuple[Entity, str]:
    """Settles some conflicts of one description. Returns that, and the line for the log."""
    for conflict in conflicts:
        _settle(workspace, columns, conflict, keeps_edit=keep == "edit")
    entity = conflicts[0].entity
    if entity.is_deleted and keep == "file":
        # What comes back may meet a description or a link that was made in its place.
        follow_in(workspace)
    fields = listed([each.column or "the description" for each in conflicts])
    return entity, f"{name_of(entity)}: {fields} as in the {keep}"


def _settle(
    workspace: Workspace, columns: LinkColumns, conflict: Disagreement, *, keeps_edit: bool
) -> None:
    entity = conflict.entity
    if not conflict.name and entity.is_deleted:
        _settle_deletion(workspace, columns, entity, keeps_edit=keeps_edit)
    elif not conflict.name:
        _settle_dropped(workspace, columns, entity, keeps_edit=keeps_edit)
    elif is_link_column(entity.kind, conflict.name) and not keeps_edit:
        columns.take_files_values(entity, conflict.name)
    else:
        _settle_element(workspace, conflict, keeps_edit=keeps_edit)


def _settle_element(workspace: Workspace, conflict: Disagreement, *, keeps_edit: bool) -> None:
    entity, name, language = conflict.entity, conflict.name, conflict.language
    edit = workspace.edit_of(entity)
    before, element = edit.edited_description(), edit.elements[name]
    in_file = in_language(element.in_file, language)
    element.replaced = with_language(element.replaced, language, in_file)
    if not keeps_edit:
        element.values = with_language(element.values, language, in_file)
        if same_values(element.values, element.in_file):
            del edit.elements[name]
        remember_identity(edit, before, entity.path)
    workspace.save(entity.id, edit)


def _settle_deletion(
    workspace: Workspace, columns: LinkColumns, entity: Entity, *, keeps_edit: bool
) -> None:
    if keeps_edit:
        edit = workspace.edit_of(entity)
        for element in edit.elements.values():
            element.replaced = element.in_file
        workspace.save(entity.id, edit)
    else:
        _bring_back(workspace, columns, entity)


def _bring_back(workspace: Workspace, columns: LinkColumns, entity: Entity) -> None:
    """Undoes a deletion or a merge, with the removal of the links that went with it."""
    edit = workspace.edit_of(entity)
    deletion = edit.elements.pop(DELETION)
    if kept := workspace.saved(edit.merged_into):
        kept.merged = [item for item in kept.merged if item != entity.id]
        workspace.save(edit.merged_into, kept)
    edit.merged_into = 0
    workspace.save(entity.id, edit if edit.in_file or edit.kept else None)
    for item, link in workspace.all_saved(statements=True).items():
        is_its_own = link.is_deleted and entity.id in (link.subject, link.target)
        if is_its_own and link.elements[DELETION].was_made_with(deletion):
            columns.links.touched.update((link.subject, link.target))
            workspace.save(item, None)


def _settle_dropped(
    workspace: Workspace, columns: LinkColumns, entity: Entity, *, keeps_edit: bool
) -> None:
    """Keeps a description that its file has dropped, or lets it go with the links that edits made."""
    edit = workspace.edit_of(entity)
    if keeps_edit:
        edit.kept = True
        workspace.save(entity.id, edit)
        return
    for merged in workspace.tables.entities(edit.merged).values():
        if merged.is_deleted:
            _bring_back(workspace, columns, merged)
    statements = workspace.tables.statements_at([entity.id])
    columns.links.remove_all(workspace.change.catalogue.edits(statements))
    workspace.save(entity.id, None)
