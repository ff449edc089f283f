"""Undoes what one revision did to links."""

from typing import NamedTuple

from isdf_graph.common.messages import message
from isdf_graph.link.lookups import Lookups
from isdf_graph.link.tables import MENTION_BIT
from isdf_graph.model.edits import Edit
from isdf_graph.model.relations import RELATIONS, inverse_of
from isdf_graph.store.edits.differences import end_names, is_stated
from isdf_graph.store.edits.links import Links
from isdf_graph.store.edits.workspace import Workspace

_UPWARDS = ("partOf", "parentUnit")


class Touched(NamedTuple):
    """A statement that a revision has touched, with its edit before that, after it, and now."""

    item: int
    before: Edit | None
    after: Edit | None
    now: Edit | None

    @property
    def edit(self) -> Edit:
        known = self.before or self.after
        assert known
        return known

    @property
    def was_added(self) -> bool:
        return is_stated(self.after, self.before) and not is_stated(self.before, self.after)

    @property
    def was_removed(self) -> bool:
        return is_stated(self.before, self.after) and not is_stated(self.after, self.before)

    @property
    def has_gone_since(self) -> bool:
        return self.was_added and not is_stated(self.now, self.edit)

    @property
    def relation(self) -> str:
        assert self.edit.statement
        return self.edit.relation or self.edit.statement.relation

    def pair(self) -> frozenset[int | str]:
        """Returns its two ends: a description by its id, and a Mention by its code or name."""
        edit, ends = self.edit, list[int | str]()
        assert edit.statement
        references = (edit.statement.subject, edit.statement.target)
        for end, name, given in zip(
            (edit.subject, edit.target), edit.end_names, references, strict=True
        ):
            names = [each.value for each in given.names]
            words = name or given.identifier or given.either or next(iter(names), given.uri)
            ends.append(end if 0 < end < MENTION_BIT else words)
        return frozenset(ends)

    def place(self) -> tuple[object, int]:
        """Returns its kind of link, with the end at which one such link takes the place of another."""
        link, backwards = RELATIONS[self.relation]
        first, second = (self.edit.subject, self.edit.target)[:: -1 if backwards else 1]
        return link, second if link.shortcut in ("hasPart", "hasSubordinate") else first


def undo_links(workspace: Workspace, links: Links, touched: list[Touched], later: set[int]) -> None:
    """Removes the links that a revision made, and brings back those that it removed.

    Where it changed a link, and a `later` edit has changed that again, the later one stands alone.
    """
    workspace.apply()
    changed_again = {each.pair() for each in touched if each.has_gone_since}
    rewritten = {each.pair() for each in touched if each.was_added}
    replaced_again = {each.place() for each in touched if each.has_gone_since}
    for each in touched:
        links.touched.update(filter(None, (each.edit.subject, each.edit.target)))
        if each.has_gone_since and each.item in later:
            _say_left(workspace, each)
        elif not each.was_removed and each.pair() not in changed_again:
            _put_back(workspace, links, each)
    workspace.apply()
    for each in (each for each in touched if each.was_removed):
        is_replaced = each.pair() not in rewritten and each.place() in replaced_again
        if (
            each.pair() in changed_again
            or is_replaced
            or _has_no_place(workspace, links, each, later)
        ):
            _say_left(workspace, each)
        else:
            _put_back(workspace, links, each)


def _put_back(workspace: Workspace, links: Links, touched: Touched) -> None:
    item, before, after, now = touched
    is_switched = touched.was_added or touched.was_removed
    if now == after or (is_switched and is_stated(now, touched.edit) == touched.was_added):
        workspace.save(item, before)
    elif touched.was_removed and after and (subject := workspace.entity(after.subject)):
        # Its file has stated it in other words since, and that statement is now the removed one.
        for removed in links.removed(subject, after.relation):
            if removed.other == after.target:
                links.restore(removed)


def _has_no_place(workspace: Workspace, links: Links, touched: Touched, later: set[int]) -> bool:
    """Tells whether a link has lost an end, or would give a part a second parent or close a loop."""
    edit, lookups = touched.edit, Lookups(workspace.tables)
    ends = filter(None, (edit.subject, edit.target))
    if not edit.is_deleted and any(lookups.standing_for(end) is None for end in ends):
        return True
    relation, part, parent = touched.relation, edit.subject, edit.target
    if inverse_of(relation) in _UPWARDS:
        relation, part, parent = inverse_of(relation), parent, part
    below, above = workspace.entity(part), workspace.entity(parent)
    if relation not in _UPWARDS or below is None:
        return False
    parents = links.of(below, relation).values()
    has_new_parent = any(
        claim.id in later for each in parents for claim in (*each.made, *each.filed)
    )
    return has_new_parent or bool(
        above and above.id != below.id and links.is_within(above, below, relation)
    )


def _say_left(workspace: Workspace, touched: Touched) -> None:
    edit = touched.edit
    one, other = end_names(edit, workspace.tables.entities([edit.subject, edit.target]))
    workspace.notices.append(
        message(
            "What links %(one)s and %(other)s is left as a later revision has made it.",
            one=one,
            other=other,
        )
    )
