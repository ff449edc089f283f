"""Carries the edits over to what their files say now, before the new items are linked."""

from typing import TYPE_CHECKING

from isdf_graph.common.messages import message
from isdf_graph.common.text import listed
from isdf_graph.dates import DateOrder
from isdf_graph.model.descriptions import Description, Statement
from isdf_graph.model.edits import Edit, elements_of
from isdf_graph.store.edits.elements import follow_file, is_needed, remember_identity, shown

if TYPE_CHECKING:
    from isdf_graph.store.catalogue_writer import CatalogueWriter

Arrival = tuple[Description | Statement, str, DateOrder | None]


def reconcile_edits(
    catalogue: "CatalogueWriter", left: set[int], came: dict[int, Arrival]
) -> list[str]:
    """Updates the edits of the items that files have dropped or changed, and returns notices.

    `came` has each item as its file now gives it, with the file's scope and date order.
    """
    notices: list[str] = []
    for item, edit in sorted(catalogue.edits([*left, *came]).items()):
        if item not in came:
            catalogue.save_edit(item, _without_file(edit))
            continue
        content, edit.scope, edit.date_order = came[item]
        edit.in_file, edit.kept = True, False
        if isinstance(content, Statement):
            edit.statement = content
            catalogue.save_edit(item, edit if edit.is_deleted else None)
        elif content.node:
            # The values of a user's RDF are in its triples, which `follow_files` reads.
            edit.description = content
            catalogue.save_edit(item, edit)
        else:
            notices += follow_description(edit, content)
            catalogue.save_edit(item, edit if is_needed(edit) else None)
    return notices


def _without_file(edit: Edit) -> Edit | None:
    """Returns the edit of an item that no file has any more, or None if that was its wish."""
    edit.in_file = False
    if edit.statement:
        # `follow_files` ends this, unless the file has only reworded the link that was removed.
        return edit
    if edit.is_deleted and not edit.merged_into:
        return None
    for element in edit.elements.values():
        element.in_file = element.replaced
    if (description := edit.description) and description.node and not edit.is_deleted:
        # Its triples have gone with the file, so it is now written like any other description.
        if description.node.startswith("<"):
            description.uri = description.uri or description.node[1:-1]
        description.node = ""
    return edit if is_needed(edit) else None


def follow_description(edit: Edit, description: Description) -> list[str]:
    """Puts the file's present description under an edit, and returns notices."""
    edit.description = description
    agreed = follow_file(edit, elements_of(description))
    remember_identity(edit, description)
    return agreement_notices(shown(edit.edited_description()), agreed)


def agreement_notices(subject: str, fields: list[str]) -> list[str]:
    """Returns the notice that a file has come to agree with the edits of some fields, if it has."""
    if not fields:
        return []
    return [
        message(
            "%(name)s: the file now agrees with the edit of %(fields)s.",
            name=subject,
            fields=listed(fields),
        )
    ]
