"""Undoes one revision, and leaves all that later ones have done."""

from dataclasses import replace
from typing import TypeVar

from isdf_graph.common.errors import IsdfError, NotFoundError
from isdf_graph.common.messages import message
from isdf_graph.link.entities import Entity, own_iri
from isdf_graph.link.lookup_keys import claim_key
from isdf_graph.model.edits import (
    DELETION,
    Edit,
    column_name,
    elements_of,
    in_language,
    with_language,
)
from isdf_graph.model.fields import FIELDS, NAME_FIELD
from isdf_graph.rdf.ntriples import Text
from isdf_graph.store.catalogue import UPGRADE
from isdf_graph.store.edits.descriptions import change_values
from isdf_graph.store.edits.elements import Values, agree, is_link_column, shown
from isdf_graph.store.edits.finding import name_of
from isdf_graph.store.edits.following import follow_in
from isdf_graph.store.edits.link_columns import LinkColumns
from isdf_graph.store.edits.reconciling import follow_description
from isdf_graph.store.edits.undoing_links import Touched, undo_links
from isdf_graph.store.edits.workspace import Workspace
from isdf_graph.store.replacing import replace_sources
from isdf_graph.store.rereading import reread

T = TypeVar("T")


def undo(workspace: Workspace, columns: LinkColumns, number: int) -> None:
    """Takes back what a revision did. A notice names each thing that a later one has changed again."""
    catalogue = workspace.change.catalogue
    revisions = (
        catalogue.revisions(number, number) if 0 < number <= catalogue.head().revision else []
    )
    if not revisions or number == catalogue.revision:
        raise NotFoundError(message("There is no revision %(number)s.", number=number))
    if revisions[0].action == UPGRADE:
        raise IsdfError(message("An upgrade cannot be undone."))
    before, after = catalogue.edits_around(number)
    items = sorted(before.keys() | after.keys())
    now = catalogue.edits(items)
    untouched = {item for item in items if now.get(item) == after.get(item)}
    has_files = _undo_files(workspace, number)
    later = set(catalogue.items_edited_after(number)).difference(untouched)
    descriptions = [item for item in items if (before.get(item) or after[item]).description]
    for item in descriptions:
        old, new = before.get(item), after.get(item)
        if new and not old and not new.in_file and _has_later_links(workspace, item, later):
            _changed_since(workspace, new)
        elif item in untouched:
            _put_back(workspace, item, old, new)
        elif revisions[0].action != "import":
            _undo_in_part(workspace, item, old, new)
        if new and new.merged_into and _has_later_links(workspace, new.merged_into, later):
            said = message(
                "The links that have been made or changed since the merge stay where they are."
            )
            workspace.notices.append(said)
    statements = sorted(set(items).difference(descriptions))
    touched = [
        Touched(item, before.get(item), after.get(item), now.get(item)) for item in statements
    ]
    undo_links(workspace, columns.links, touched, later)
    columns.links.touched.update(descriptions)
    _refuse_taken_identities(workspace, descriptions, number)
    # What comes back may meet a description or a link that a file has made in its place.
    if has_files or descriptions:
        follow_in(workspace)


def _has_later_links(workspace: Workspace, entity: int, later: set[int]) -> bool:
    return not later.isdisjoint(workspace.tables.statements_at([entity]))


def _undo_files(workspace: Workspace, number: int) -> bool:
    """Brings back the sources as they were before a revision. Tells whether it had changed any."""
    change, catalogue = workspace.change, workspace.change.catalogue
    before, after, now = (
        {entry.file: entry for entry in catalogue.entries(revision)}
        for revision in (number - 1, number, None)
    )
    files = [file for file in before | after if before.get(file) != after.get(file)]
    if not files:
        return False
    paths = {entry.path for file, entry in now.items() if file not in files}
    for file in files:
        then, present = after.get(file), now.get(file)
        is_as_left = (then and then.reading) == (present and present.reading)
        if not is_as_left or (file in before and before[file].path in paths):
            raise IsdfError(
                message(
                    "A later revision has changed the file %(name)s again. Undo that one first.",
                    name=(then or before[file]).path.rpartition("/")[2],
                )
            )
    entries = [entry for file, entry in now.items() if file not in files]
    entries += [replace(before[file], id=None) for file in files if file in before]
    result = reread(catalogue, entries, change.settings, change.progress.listener)
    workspace.notices += result.refusals + replace_sources(catalogue, result.entries)
    change.apply()
    return True


def _changed_since(workspace: Workspace, edit: Edit) -> None:
    name = shown(edit.edited_description())
    workspace.notices.append(
        message("%(name)s has been changed again since, so it is left as it is.", name=name)
    )


def _put_back(workspace: Workspace, item: int, before: Edit | None, after: Edit | None) -> None:
    """Gives a description the edit that it had, where no later revision has changed that."""
    entity = workspace.entity(item)
    is_in_file = entity is not None and bool(entity.source.id)
    if before and before.in_file != is_in_file:
        _changed_since(workspace, before)
        return
    if before and entity and is_in_file and after is None:
        # The file may have changed while the description had no edit.
        in_file = workspace.edit_of(entity).description
        assert in_file
        if in_file != before.description:
            workspace.notices += follow_description(before, in_file)
    workspace.save(item, before)


def _undo_in_part(workspace: Workspace, item: int, before: Edit | None, after: Edit | None) -> None:
    """Undoes, element by element, a change to a description that has been changed again."""
    entity, known = workspace.entity(item), before or after
    assert known
    assert known.description
    is_created = before is None and not known.in_file
    if entity is None or is_created or (after is None and not known.in_file):
        _changed_since(workspace, known)
        return
    edit = workspace.edit_of(entity)
    was_deleted, is_deleted = (bool(each and each.is_deleted) for each in (before, after))
    if edit.is_deleted != is_deleted or (was_deleted and not is_deleted):
        _changed_since(workspace, known)
        return
    if is_deleted and not was_deleted:
        _bring_back(workspace, item, edit, before)
    _take_back_identities(edit, before or Edit(), after or Edit())
    old, new = (
        elements_of(each.edited_description() if each else known.description)
        for each in (before, after)
    )
    values = _earlier_values(workspace, entity, edit, old, new)
    for name in values:
        was_as_in_file = before is None or name not in before.elements
        if was_as_in_file and agree(entity.kind, name, values[name], old.get(name, [])):
            assert edit.description
            values[name] = elements_of(edit.description).get(name, [])
    change_values(workspace, entity, edit, values)


def _bring_back(workspace: Workspace, item: int, edit: Edit, before: Edit | None) -> None:
    del edit.elements[DELETION]
    edit.merged = before.merged if before else []
    if kept := workspace.saved(edit.merged_into):
        kept.merged = [each for each in kept.merged if each not in (item, *edit.merged)]
        workspace.save(edit.merged_into, kept)
    edit.merged_into = 0


def _take_back_identities(edit: Edit, before: Edit, after: Edit) -> None:
    """Ends what a revision made a description stand for, and puts back the RDF links that it removed."""
    if before.elements == after.elements:  # It took over a mention.
        edit.former = _undone(edit.former, before.former, after.former)
        edit.former_paths = _undone(edit.former_paths, before.former_paths, after.former_paths)
    edit.merged = _undone(edit.merged, before.merged, after.merged)
    edit.removed_links = _undone(edit.removed_links, before.removed_links, after.removed_links)


def _undone(now: list[T], before: list[T], after: list[T]) -> list[T]:
    """Returns a list without what a change added to it, and with what that removed."""
    kept = [each for each in now if each in before or each not in after]
    return kept + [each for each in before if each not in after and each not in kept]


def _earlier_values(
    workspace: Workspace, entity: Entity, edit: Edit, old: Values, new: Values
) -> Values:
    """Returns the values that fields get if the change from `old` to `new` is taken back."""
    present = elements_of(edit.edited_description())
    values: Values = {}
    for name in old | new:
        if is_link_column(entity.kind, name):
            continue
        sides = [side.get(name, []) for side in (old, new, present)]
        for language in sorted({text.language for side in sides for text in side}):
            before, after, now = (in_language(side, language) for side in sides)
            if agree(entity.kind, name, before, after) or agree(entity.kind, name, before, now):
                continue
            if agree(entity.kind, name, after, now):
                earlier = before
            elif _is_list(entity, name) and _added(before, after) <= set(now):
                earlier = _undone(now, before, after)
            else:
                workspace.notices.append(
                    message(
                        "%(name)s keeps its present %(field)s, which a later revision has changed.",
                        name=shown(edit.edited_description()),
                        field=column_name(name, language),
                    )
                )
                continue
            values[name] = with_language(values.get(name, sides[2]), language, earlier)
    return values


def _added(before: list[Text], after: list[Text]) -> set[Text]:
    return set(after) - set(before)


def _is_list(entity: Entity, name: str) -> bool:
    field = FIELDS[entity.kind].get(name)
    return name != NAME_FIELD[entity.kind] and (
        field is None or field.form in ("text", "code", "events")
    )


def _refuse_taken_identities(workspace: Workspace, items: list[int], number: int) -> None:
    """Raises if a description has got back an identifier that a later edit has given to another."""
    workspace.apply()
    tables = workspace.tables
    later = set(workspace.change.catalogue.items_edited_after(number)).difference(items)
    for entity in tables.entities(items).values():
        iri = _wanted_iri(entity, tables.base)
        for other in tables.holders([claim_key(iri)]).get(claim_key(iri), ()) if iri else ():
            if other.id in later and _wanted_iri(other, tables.base) == iri:
                raise IsdfError(
                    message(
                        "%(name)s has the same %(what)s. If the two are one thing, merge them.",
                        name=name_of(other),
                        what=message("identifier"),
                    )
                )


def _wanted_iri(entity: Entity, base: str) -> str:
    """Returns the IRI that a description has unless another has it. One that is deleted has none."""
    if entity.description is None or entity.is_deleted:
        return ""
    return own_iri(entity.description, entity.scope, base)
