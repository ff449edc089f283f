"""The methods of `Store` that edit descriptions and links."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.text import counted, listed, one_line
from isdf_graph.link.entities import Entity
from isdf_graph.model.descriptions import Description
from isdf_graph.store.catalogue_writer import default_author
from isdf_graph.store.edits import descriptions, settling
from isdf_graph.store.edits.cells import read_kind, read_link
from isdf_graph.store.edits.descriptions import Request, require_description
from isdf_graph.store.edits.finding import Finder, code_of, name_of
from isdf_graph.store.edits.link_columns import LinkColumns
from isdf_graph.store.edits.results import Conflict, EditResult
from isdf_graph.store.edits.steps import Undo
from isdf_graph.store.edits.workspace import Workspace
from isdf_graph.store.inputs import Input, shapes_of

if TYPE_CHECKING:
    from isdf_graph.store.folder import Folder
    from isdf_graph.validation.shapes import Profile

Cells = Mapping[str, str | Sequence[str]]


class _Done(NamedTuple):
    """The description that an edit was about, as it was before, and the edit's line in the log."""

    entity: Entity
    subject: str


class Editor:
    """Each method makes one revision, or none if it changes nothing.

    `about` is an IRI, an identifier or a name, and `scope` narrows the search for it. `author` is
    by default $ISDF_AUTHOR or the login. `profile` and `shapes` choose the rules for the findings.
    """

    _folder: "Folder"

    def edit(
        self,
        about: str,
        *,
        set: Cells | None = None,
        add: Cells | None = None,
        unset: str | Iterable[str] = (),
        scope: str | None = None,
        author: str | None = None,
        profile: "Profile" = "isdf",
        shapes: "Input | None" = None,
    ) -> EditResult:
        """Sets, adds to or empties some fields of a description. The fields are a sheet's columns."""
        emptied = [unset] if isinstance(unset, str) else list(unset)
        if not (set or add or emptied):
            raise IsdfError("Give a field to set, to add to or to unset.")

        def work(workspace: Workspace, columns: LinkColumns) -> _Done:
            entity = Finder(workspace.tables, scope).one(about)
            require_description(entity)
            edit = workspace.edit_of(entity)
            request = Request(edit.edited_description()).read(set or {}, add or {}, emptied)
            descriptions.change_values(workspace, entity, edit, request.values)
            descriptions.change_links(columns, entity, request)
            return _Done(entity, f"{name_of(entity)}: {listed([*request.values, *request.links])}")

        return self._change("edit", work, author, profile, shapes)

    def create(
        self,
        kind: Literal["function", "agent", "record", "resource"],
        *,
        set: Cells,
        scope: str | None = None,
        author: str | None = None,
        profile: "Profile" = "isdf",
        shapes: "Input | None" = None,
    ) -> EditResult:
        """Makes a description that belongs to no file."""
        chosen = read_kind(kind)
        request = Request(Description(chosen, "")).read({}, set, ())

        def work(workspace: Workspace, columns: LinkColumns) -> _Done:
            entity = descriptions.create(workspace, chosen, one_line(scope or ""), request)
            descriptions.change_links(columns, entity, request)
            return _Done(entity, f"{chosen} {name_of(entity)}")

        return self._change("create", work, author, profile, shapes)

    def delete(
        self, about: str, *, scope: str | None = None, author: str | None = None
    ) -> EditResult:
        """Takes a description out of the graph, with its links. Its file is left as it is."""

        def work(workspace: Workspace, columns: LinkColumns) -> _Done:
            entity = Finder(workspace.tables, scope).one(about)
            if removed := descriptions.delete(workspace, columns, entity):
                workspace.notices.append(f"{counted(removed, 'link')} went with {name_of(entity)}.")
            return _Done(entity, f"{entity.kind} {name_of(entity)}")

        return self._change("delete", work, author)

    def link(
        self,
        about: str,
        relation: str,
        target: str,
        *,
        dates: str | Sequence[str] = (),
        description: str = "",
        scope: str | None = None,
        author: str | None = None,
        profile: "Profile" = "isdf",
        shapes: "Input | None" = None,
    ) -> EditResult:
        """Links two things. `relation` is a word of the relationships sheet, such as “part of”."""

        def work(workspace: Workspace, columns: LinkColumns) -> _Done:
            entity = Finder(workspace.tables, scope).one(about)
            statement = read_link(entity.kind, relation, dates, description)
            other = columns.target(entity, statement.relation, target)
            columns.link(entity, statement, other)
            return _Done(entity, f"{code_of(entity)} {one_line(relation)} {code_of(other)}")

        return self._change("link", work, author, profile, shapes)

    def unlink(
        self,
        about: str,
        relation: str,
        target: str,
        *,
        scope: str | None = None,
        author: str | None = None,
        profile: "Profile" = "isdf",
        shapes: "Input | None" = None,
    ) -> EditResult:
        """Removes a link, for all its dates, and from whichever end it is stated."""

        def work(workspace: Workspace, columns: LinkColumns) -> _Done:
            entity = Finder(workspace.tables, scope).one(about)
            other = columns.unlink(entity, read_link(entity.kind, relation).relation, target)
            return _Done(entity, f"{code_of(entity)} {one_line(relation)} {code_of(other)}")

        return self._change("unlink", work, author, profile, shapes)

    def merge(
        self,
        about: str,
        into: str,
        *,
        scope: str | None = None,
        author: str | None = None,
        profile: "Profile" = "isdf",
        shapes: "Input | None" = None,
    ) -> EditResult:
        """Merges a description or a Mention into another description, which takes over its links."""

        def work(workspace: Workspace, columns: LinkColumns) -> _Done:
            finder = Finder(workspace.tables, scope)
            entity, kept = finder.one(about), finder.one(into)
            descriptions.merge(workspace, columns, entity, kept)
            return _Done(kept, f"{name_of(entity)} into {name_of(kept)}")

        return self._change("merge", work, author, profile, shapes)

    def conflicts(self, *, scope: str | None = None) -> list[Conflict]:
        """Returns the edits whose files have changed the same thing since."""
        with self._folder.reading() as tables:
            return settling.list_conflicts(tables, scope)

    def settle(
        self,
        about: str,
        *,
        keep: Literal["edit", "file"],
        field: str | None = None,
        scope: str | None = None,
        author: str | None = None,
        profile: "Profile" = "isdf",
        shapes: "Input | None" = None,
    ) -> EditResult:
        """Settles the conflicts of a description, or of one field, for the edit or for the file."""
        if keep not in ("edit", "file"):
            raise IsdfError(f"What is kept is “edit” or “file”, and not “{keep}”.")

        def work(workspace: Workspace, columns: LinkColumns) -> _Done:
            chosen = settling.chosen_conflicts(workspace.tables, about, field, scope)
            return _Done(*settling.settle_all(workspace, columns, chosen, keep))

        return self._change("settle", work, author, profile, shapes)

    def undo(self, revision: int, *, author: str | None = None) -> int | None:
        """Takes back one revision, and leaves what later ones have done. Returns the new revision."""
        from isdf_graph.store.edits.changes import Change

        self._folder.require()
        change = Change([Undo(revision)], default_author() if author is None else author)
        outcome = change.save_to(self._folder)
        for notice in outcome.notices:
            self._folder.notify(notice)
        return outcome.revision

    def _change(
        self,
        action: str,
        work: Callable[[Workspace, LinkColumns], _Done],
        author: str | None,
        profile: "Profile" = "isdf",
        shapes: "Input | None" = None,
    ) -> EditResult:
        """Does some work as one revision, and returns what has become of its description."""
        rules = shapes_of(profile, shapes)
        self._folder.require()
        with self._folder.changing(action, author) as change:
            workspace = Workspace(change)
            columns = LinkColumns(workspace)
            entity, change.catalogue.subject = work(workspace, columns)
            columns.record()
            change.apply(rules)
            iri = (workspace.entity(entity.id) or entity).iri
            findings = tuple(change.findings_about(iri))
        for notice in workspace.notices:
            self._folder.notify(notice)
        return EditResult(change.revision, iri[1:-1], findings)
