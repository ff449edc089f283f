"""Undoes what one revision did to links."""

from isdf_graph.common.messages import message
from isdf_graph.link.lookups import Lookups
from isdf_graph.model.edits import Edit
from isdf_graph.model.relations import RELATIONS
from isdf_graph.store.edits.differences import end_names, is_stated
from isdf_graph.store.edits.links import Links
from isdf_graph.store.edits.workspace import Workspace

# A statement's edit before a revision, and after it.
Sides = tuple[Edit | None, Edit | None]


def undo_links(workspace: Workspace, links: Links, statements: dict[int, Sides]) -> None:
    """Removes the links that a revision made, and brings back those that it removed.

    If a link that it made has been changed again, the one that this replaced does not come back, as
    the description would then have both.
    """
    workspace.apply()
    now = workspace.change.catalogue.edits(statements)
    replaced_again: set[object] = set()
    for item, (before, after) in statements.items():
        if after and is_stated(after, before) and now.get(item) is None:
            replaced_again |= _places(after)
    for item, (before, after) in sorted(statements.items()):
        known = before or after
        assert known
        links.touched.update(filter(None, (known.subject, known.target)))
        was_there, is_there = is_stated(before, after), is_stated(after, before)
        is_coming_back = was_there and not is_there
        if is_coming_back and (
            _places(known) & replaced_again or _has_lost_an_end(workspace, known)
        ):
            _say_left(workspace, known)
        elif now.get(item) == after or (
            was_there != is_there and is_stated(now.get(item), known) == is_there
        ):
            workspace.save(item, before)
        elif is_coming_back:
            _restore_reworded(workspace, links, after or known)


def _places(edit: Edit) -> set[object]:
    """Returns each described end of a link, with the kind of link."""
    assert edit.statement
    link = RELATIONS[edit.relation or edit.statement.relation].link
    is_backwards = RELATIONS[edit.relation or edit.statement.relation].backwards
    first, second = (edit.target, edit.subject) if is_backwards else (edit.subject, edit.target)
    # A link is replaced at its part, its record or its function, and not at a body or a parent.
    return {(link, second if link.shortcut in ("hasPart", "hasSubordinate") else first)}


def _has_lost_an_end(workspace: Workspace, edit: Edit) -> bool:
    """Tells whether a link that an edit made led to a description that has gone since."""
    lookups = Lookups(workspace.tables)
    ends = filter(None, (edit.subject, edit.target))
    return not edit.is_deleted and any(lookups.standing_for(end) is None for end in ends)


def _say_left(workspace: Workspace, edit: Edit) -> None:
    one, other = end_names(edit, workspace.tables.entities([edit.subject, edit.target]))
    workspace.notices.append(
        message(
            "The link between %(one)s and %(other)s does not come back, because of a later revision.",
            one=one,
            other=other,
        )
    )


def _restore_reworded(workspace: Workspace, links: Links, edit: Edit) -> None:
    """Brings back a removed link that its file has stated in other words since."""
    subject = workspace.entity(edit.subject)
    if subject and edit.is_deleted:
        for removed in links.removed(subject, edit.relation):
            if removed.other == edit.target:
                links.restore(removed)
