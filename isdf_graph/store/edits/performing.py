"""Takes the steps of one change, in order, within an open transaction."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from msgspec.structs import replace

from isdf_graph.common.errors import IsdfError, QueryError, StoreError
from isdf_graph.common.messages import message, message_of
from isdf_graph.common.text import counted, listed, one_line
from isdf_graph.link.entities import Entity
from isdf_graph.model.descriptions import Description, Kind
from isdf_graph.model.edits import elements_of
from isdf_graph.model.fields import PARENT_FIELD
from isdf_graph.store.edits import descriptions, settling, steps
from isdf_graph.store.edits.clashes import Clashes, Seen
from isdf_graph.store.edits.descriptions import Request, require_description
from isdf_graph.store.edits.finding import Finder, code_of, name_of
from isdf_graph.store.edits.link_columns import LinkColumns
from isdf_graph.store.edits.linking_steps import LinkingSteps
from isdf_graph.store.edits.reorganising import Reorganisation, read_day
from isdf_graph.store.edits.undoing import undo
from isdf_graph.store.edits.workspace import Workspace

_NAMING = {"identifier", "uri", "authorised_name", "title"}


class StepError(IsdfError):
    """A step cannot be taken. `field` is the one at fault, and `options` are IRIs to choose from."""

    step: int
    field: str
    options: tuple[str, ...]


def _as_lists(fields: steps.Fields) -> dict[str, list[str]]:
    """Returns the values of the fields that have any. A text is one value, as it is in JSON files."""
    return {
        header: [given] if isinstance(given, str) else given
        for header, given in fields.items()
        if given is not None
    }


class Performer:
    """`subjects` has the descriptions that the steps were about, and `lines` has their words in the log.

    `pinned` has the steps again, with the IRIs and the values that they found, to be taken later.
    `statements` has the last statement that each step has made, by the step's number.
    """

    def __init__(self, workspace: Workspace, picks: Mapping[str, str]) -> None:
        self._workspace = workspace
        self._columns = LinkColumns(workspace)
        self.clashes = Clashes(picks)
        self._linking = LinkingSteps(workspace, self._columns, self.clashes)
        self._created = 0
        # By what a step calls it, as a step may change the identifier or the name.
        self._known: dict[str, int] = {}
        self.subjects: list[Entity] = []
        self.lines: list[str] = []
        self.pinned: list[steps.Step] = []
        self.statements: dict[int, int] = {}

    def perform(self, all_steps: list[steps.Step]) -> None:
        for self.clashes.step, step in enumerate(all_steps):
            made = len(self._columns.links.made)
            with self._blaming(""):
                self.pinned.append(self._take(step))
            for statement in self._columns.links.made[made:]:
                self.statements[self.clashes.step] = statement
        self._columns.record()

    @contextmanager
    def _blaming(self, field: str) -> Iterator[None]:
        try:
            yield
        except (StepError, StoreError):
            raise
        except IsdfError as error:
            blamed = StepError(message_of(error))
            blamed.step, blamed.field = self.clashes.step, field
            blamed.options = error.options if isinstance(error, QueryError) else ()
            raise blamed from None

    def _find(self, about: str, field: str = "", kind: Kind | None = None) -> Entity:
        item = self._known.get(about) if about else self._created
        entity = self._workspace.entity(item) if item else None
        if entity is None or entity.is_deleted or kind not in (None, entity.kind):
            with self._blaming(field):
                entity = Finder(self._workspace.tables, kinds=[kind] if kind else Kind).one(about)
        self._known[about] = entity.id
        return entity

    def _say(self, entity: Entity, line: str) -> None:
        self.subjects.append(entity)
        self.lines.append(line)

    def _take(self, step: steps.Step) -> steps.Step:
        if isinstance(step, steps.Create):
            self._create(step)
        elif isinstance(step, steps.Reorganise):
            self._reorganise(step)
        elif isinstance(step, steps.Undo | steps.Settle):
            self._workspace.apply()
            self._undo_or_settle(step)
            self._workspace.apply()
        else:
            entity = self._find(step.about)
            if isinstance(step, steps.Edit):
                step = self._edit(entity, step)
            elif isinstance(step, steps.Merge | steps.Delete):
                self._workspace.apply()
                self._merge_or_delete(entity, step)
                self._workspace.apply()
            elif isinstance(step, steps.Move):
                step = self._move(entity, step)
            else:
                self._change_link(entity, step)
            return replace(step, about=step.about and entity.iri[1:-1])
        return step

    def _request(self, description: Description, step: steps.Edit) -> Request:
        request = Request(description, is_exact=step.exact)
        for header, given in step.set.items():
            with self._blaming(header):
                request.read(_as_lists({header: given}), {}, [header] if given is None else [])
        for header, values in _as_lists(step.add).items():
            with self._blaming(header):
                request.read({}, {header: values}, ())
        return request

    def _create(self, step: steps.Create) -> None:
        workspace = self._workspace
        workspace.apply()
        mention = self._find(step.mention) if step.mention else None
        kind = mention.kind if mention else Kind(step.kind)
        request = self._request(Description(kind, ""), steps.Edit(add=step.set, exact=True))
        with self._blaming("identifier"):
            if mention:
                entity = descriptions.describe(workspace, self._columns, mention, request)
            else:
                entity = descriptions.create(workspace, kind, one_line(step.scope), request)
        descriptions.change_links(self._columns, entity, request)
        self._created = entity.id
        self._say(entity, f"{kind} {name_of(entity)}")

    def _edit(self, entity: Entity, step: steps.Edit) -> steps.Edit:
        workspace = self._workspace
        require_description(entity)
        edit = workspace.edit_of(entity)
        present = elements_of(edit.edited_description())
        request = self._request(edit.edited_description(), step)
        set_whole = self._request(edit.edited_description(), replace(step, add={})).values
        if request.links and entity.id in self._columns.links.touched:
            workspace.apply()
        seen: Seen = {}
        for name in request.values:
            own = self.clashes.weigh_values(entity, request, present.get(name, []), name, step.seen)
            seen |= own if name in set_whole else {}
        for name in sorted(request.replaced_links):
            seen[name] = self._columns.codes(entity, name)
            self.clashes.weigh_links(entity, request, name, seen[name], step.seen.get(name))
        with self._blaming("identifier"):
            descriptions.change_values(workspace, entity, edit, request.values)
        descriptions.change_links(self._columns, entity, request)
        if _NAMING & request.values.keys():
            workspace.apply()
        fields = listed([*request.values, *request.links])
        self._say(entity, f"{name_of(entity)}: {fields}" if fields else name_of(entity))
        return replace(step, seen=seen)

    def _move(self, entity: Entity, step: steps.Move) -> steps.Move:
        self._workspace.apply()
        seen = self._linking.parents(entity) if entity.kind in PARENT_FIELD else []
        with self._blaming("parent"):
            parent = self._linking.move(entity, step)
        self._say(entity, f"{name_of(entity)} to {name_of(parent) if parent else 'the top'}")
        return replace(step, parent=parent.iri[1:-1] if parent else "", seen=seen)

    def _change_link(
        self, entity: Entity, step: steps.Link | steps.ChangeLink | steps.Unlink
    ) -> None:
        if isinstance(step, steps.Link):
            other = self._linking.link(entity, step)
        elif isinstance(step, steps.Unlink):
            other = self._linking.unlink(entity, step)
        else:
            other = self._linking.change(entity, step)
        self._say(entity, f"{code_of(entity)} {one_line(step.relation)} {code_of(other)}")

    def _merge_or_delete(self, entity: Entity, step: steps.Merge | steps.Delete) -> None:
        # The IRI of a merged duplicate leads to the description that stayed, which was not meant.
        if merged := Finder(self._workspace.tables).merged(step.about):
            raise IsdfError(
                message(
                    "%(name)s was merged into another description, which it still names.",
                    name=name_of(merged),
                )
            )
        if isinstance(step, steps.Delete):
            descriptions.delete(self._workspace, self._columns, entity)
            self._say(entity, f"{entity.kind} {name_of(entity)}")
            return
        kept = self._find(step.into, "into", entity.kind)
        self._warn_of_merge(entity, kept)
        descriptions.merge(self._workspace, self._columns, entity, kept)
        self._say(kept, f"{name_of(entity)} into {name_of(kept)}")

    def _warn_of_merge(self, entity: Entity, kept: Entity) -> None:
        notices, names = self._workspace.notices, {"name": name_of(entity), "kept": name_of(kept)}
        withheld = self._workspace.change.graph.withheld_among([entity.iri, kept.iri])
        if withheld == {entity.iri}:
            notices.append(
                message(
                    "%(name)s is withheld. Its text and links will be published, as those of %(kept)s.",
                    **names,
                )
            )
        if entity.kind in PARENT_FIELD and entity.id != kept.id:
            own, others = (
                set(self._linking.parents(each)) - {code_of(entity), code_of(kept)}
                for each in (kept, entity)
            )
            if own and others - own:
                notices.append(
                    message(
                        "%(kept)s will have the parent of %(name)s as well as its own.", **names
                    )
                )

    def _undo_or_settle(self, step: steps.Undo | steps.Settle) -> None:
        workspace = self._workspace
        if isinstance(step, steps.Settle):
            chosen = settling.chosen_conflicts(workspace.tables, step.about, step.field, None)
            self._say(*settling.settle_all(workspace, self._columns, chosen, step.keep))
            return
        undo(workspace, self._columns, step.revision)
        (undone,) = workspace.change.catalogue.revisions(step.revision, step.revision)
        self.lines.append(undone.subject)

    def _reorganise(self, step: steps.Reorganise) -> None:
        self._workspace.apply()
        with self._blaming("date"):
            day = read_day(step.date)
        old = self._find(step.from_body, "from", Kind.AGENT)
        new = self._find(step.to_body, "to", Kind.AGENT)
        with self._blaming("to"):
            reorganisation = Reorganisation(self._columns.links, self._linking.dated, day, old, new)
        found = (self._find(text, "functions", Kind.FUNCTION) for text in step.functions)
        functions = {function.id: function for function in found}
        with self._blaming("functions"):
            if not functions:
                raise IsdfError(message("Choose at least one function."))
            for function in functions.values():
                reorganisation.pass_on(function)
        self._workspace.notices += reorganisation.notices
        if step.succession:
            reorganisation.state_succession()
        self._workspace.apply()
        what = counted(len(functions), "function")
        self.lines.clear()
        self._say(new, f"{what} from {name_of(old)} to {name_of(new)}, {day.text}")
