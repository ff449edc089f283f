"""What differs between two revisions, by description and by element."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from isdf_graph.common.errors import StoreError
from isdf_graph.link.entities import own_path
from isdf_graph.model.descriptions import Description, Reading, Reference, Statement
from isdf_graph.model.edits import DELETION, Edit
from isdf_graph.model.fields import FIELDS, NAME_FIELD
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import PARTS, Text, isdf, preferred, shorten, text_of
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.store.catalogue import Catalogue, Entry
from isdf_graph.store.packing import decode_description

# The kind of thing and its own path, or the words by which a statement names it.
_Key = tuple[str, str]
_Elements = dict[str, set[str]]
_DESCRIBES = isdf("describes")


@dataclass(frozen=True)
class Change:
    """One element of one description. `before` and `after` are the values that only that side has."""

    change: Literal["added", "removed", "changed"]
    kind: str
    subject: str
    element: str
    before: tuple[str, ...]
    after: tuple[str, ...]


def _shown(text: Text) -> str:
    return f"{text.value} [{text.language}]" if text.language else text.value


def _title(description: Description, scope: str = "") -> str:
    names = description.values.get(NAME_FIELD[description.kind])
    code = description.full_identifier or description.identifier
    name = f"“{preferred(names).value}”" if names else ""
    title = " ".join(filter(None, (code, name))) or description.uri
    return f"{title} (scope {scope})" if scope else title


def _key(description: Description, scope: str) -> _Key:
    return description.kind.value, own_path(description, scope)


def _known_as(edit: Edit) -> Description:
    """Returns an edited description as its file has it, or as it is if an edit made it."""
    assert edit.description
    is_created = edit.description == Description(edit.description.kind, "")
    return edit.edited_description() if is_created else edit.description


def _ends(edit: Edit, known: dict[int, Description]) -> list[Description | None]:
    """Returns the subject and the target of a statement. It may have been removed from either."""
    assert edit.statement
    ends = [known.get(edit.subject), known.get(edit.target)]
    stated = RELATIONS[edit.statement.relation]
    removed = RELATIONS[edit.relation or edit.statement.relation]
    is_inverse = removed.link is stated.link and removed.backwards != stated.backwards
    # A Mention is never the row that states a link.
    if is_inverse or (ends[0] is None and edit.statement.subject.local is not None):
        ends.reverse()
    return ends


class _Side:
    """All that some sources and edits say at one revision. `items` are those of the sources."""

    def __init__(self, catalogue: Catalogue, revision: int, entries: Sequence[Entry]) -> None:
        self.said: dict[_Key, _Elements] = {}
        self.titles: dict[_Key, str] = {}
        self.described: set[_Key] = set()
        self.edits = catalogue.edits_at(revision)
        self.items: set[int] = set()
        self._catalogue = catalogue
        self._revision = revision
        for entry in entries:
            self._add_source(entry)

    def _add_source(self, entry: Entry) -> None:
        reading, scope = self._catalogue.reading(entry.reading), entry.options.scope
        layout = self._catalogue.layout(entry.reading)
        self.items.update(slot.item for slot in layout.slots())
        index = TripleIndex(reading.triples if reading.native else ())
        controls = {function: control for control, function in index.pairs(_DESCRIBES)}
        for each in reading.descriptions:
            key = self._add_description(each, scope)
            for node in (each.node, controls.get(each.node, "")) if each.node else ():
                self._say_triples(key, index, node)
                index.subjects.pop(node, None)
        for node in index.subjects.keys() - reading.owners.keys():
            self.titles["node", node] = shorten(node)
            self._say_triples(("node", node), index, node)
        for slot, statement in zip(layout.statements, reading.statements, strict=True):
            if slot.item not in self.edits:
                ends = [_local(end, reading) for end in (statement.subject, statement.target)]
                self._add_statement(statement, *ends, scope=scope)

    def _add_description(self, description: Description, scope: str) -> _Key:
        key = self._entitled(description, scope)
        self.described.add(key)
        if description.node:
            return key
        self._say(key, "identifier", description.identifier)
        self._say(key, "uri", description.uri)
        for name, texts in (description.values | description.extras).items():
            for text in texts:
                self._say(key, name, _shown(text))
        return key

    def _entitled(self, description: Description, scope: str) -> _Key:
        key = _key(description, scope)
        self.titles[key] = _title(description, scope)
        return key

    def _add_statement(self, statement: Statement, *ends: Description | None, scope: str) -> None:
        subject, target = ends
        if subject:
            key = self._entitled(subject, scope)
        else:
            name = _named(statement.subject, None)
            key = _key(Description(statement.subject.kinds[0], "", name), scope)
            self.titles.setdefault(key, name)
        words = re.sub("[A-Z]", lambda found: f" {found[0].lower()}", statement.relation)
        self._say(key, words, _statement(statement, target), is_link=True)

    def add_edits(self, other: "_Side", items: set[int]) -> None:
        """Lays this side's edits of some items over what the files say.

        An item that only the other side has edited is added as its file has it.
        """
        edits = {item: self.edits.get(item) or other.edits[item] for item in sorted(items)}
        ends = {
            end for each in edits.values() for end in (each.subject, each.target, each.merged_into)
        }
        known = self._descriptions(ends - {0})
        for item, edit in edits.items():
            is_own = item in self.edits
            if not is_own and item not in self.items and (item in other.items or not edit.in_file):
                continue
            if edit.description:
                self._add_edited(item, edit, other.edits.get(item), known)
            elif edit.statement and not (edit.is_deleted if is_own else item in self.items):
                self._add_statement(edit.statement, *_ends(edit, known), scope=edit.scope)
        self._take_edited_titles()

    def _take_edited_titles(self) -> None:
        """Calls each description by the identifier and the name that its edits have given it."""
        for edit in self.edits.values():
            if edit.description and (key := _key(_known_as(edit), edit.scope)) in self.titles:
                self.titles[key] = _title(edit.edited_description(), edit.scope)

    def _add_edited(
        self, item: int, edit: Edit, others: Edit | None, known: dict[int, Description]
    ) -> None:
        assert edit.description
        key = _key(_known_as(edit), edit.scope)
        if item not in self.items:
            self._add_description(_known_as(edit), edit.scope)
        said, fields = self.said.setdefault(key, {}), FIELDS[edit.description.kind]
        values = {}
        if others and edit.description.node:
            values = {name: each.in_file for name, each in others.elements.items()}
        if item in self.edits:
            values |= {name: each.values for name, each in edit.elements.items()}
            said["link removed"] = {f"{name} {shorten(end)}" for name, end in edit.removed_links}
        for name, texts in values.items():
            if name != DELETION and not (name in fields and fields[name].form == "link"):
                said[name] = set(map(_shown, texts))
        if item in self.edits and edit.is_deleted:
            self.described.discard(key)
            self.said[key] = {}
            if edit.merged_into in known:
                self._say(key, "merged into", _title(known[edit.merged_into]), is_link=True)

    def _descriptions(self, items: set[int]) -> dict[int, Description]:
        """Returns some descriptions without their edits. It looks through every source for them."""
        found = {}
        for item in items & self.edits.keys():
            if self.edits[item].description:
                found[item] = _known_as(self.edits[item])
        catalogue, missing = self._catalogue, items - found.keys()
        for entry in catalogue.entries(self._revision) if missing else ():
            for slot in catalogue.layout(entry.reading).descriptions:
                if slot.item in missing:
                    body = catalogue.versions([slot.version])[slot.version]
                    found[slot.item] = decode_description(body)
        return found

    def _say(self, key: _Key, element: str, value: str, *, is_link: bool = False) -> None:
        if not is_link:
            self.described.add(key)
        if value:
            self.said.setdefault(key, {}).setdefault(element, set()).add(value)

    def _say_triples(self, key: _Key, index: TripleIndex, node: str) -> None:
        for predicate, values in index.about(node).items():
            for value in values:
                inner = index.about(value).items() if predicate in PARTS else ()
                words = sorted(
                    f"{shorten(p)} {_term(v)}" for p, found in inner for v in found if v[0] != "_"
                )
                self._say(key, shorten(predicate), ", ".join(words) or _term(value))


def _term(node: str) -> str:
    return _shown(text_of(node)) if node[0] == '"' else shorten(node)


def _local(reference: Reference, reading: Reading) -> Description | None:
    return None if reference.local is None else reading.descriptions[reference.local]


def _named(reference: Reference, own: Description | None) -> str:
    """Returns the words for one end of a statement. `own` is its description, if that is known."""
    if own:
        return own.full_identifier or own.identifier or _title(own)
    names = [name.value for name in reference.names]
    code = reference.identifier or reference.either or reference.token
    return " ".join(filter(None, (code, *names, reference.uri)))


def _statement(statement: Statement, target: Description | None) -> str:
    more = [
        statement.target.type,
        statement.category,
        *statement.dates,
        *map(_shown, statement.notes),
        *(f"{name}: {_shown(text)}" for name, texts in statement.extras.items() for text in texts),
    ]
    details = "; ".join(filter(None, more))
    return (_named(statement.target, target) or "(missing)") + (f" ({details})" if details else "")


def checked_revision(catalogue: Catalogue, number: int | None, back: int) -> int:
    """Returns the number if there is such a revision. None stands for `back` before the latest."""
    latest = catalogue.head().revision
    if number is not None and not 0 <= number <= latest:
        raise StoreError(f"There is no revision {number}. The latest is {latest}.")
    return latest - back if number is None else number


def changes(catalogue: Catalogue, first: int, second: int) -> Iterator[Change]:
    """Yields each element that differs. Only the sources that differ are read."""
    old, new = (
        {(each.reading, each.options.scope): each for each in catalogue.entries(revision)}
        for revision in (first, second)
    )
    before = _Side(catalogue, first, [each for key, each in old.items() if key not in new])
    after = _Side(catalogue, second, [each for key, each in new.items() if key not in old])
    edited = {
        item
        for item in before.edits.keys() | after.edits.keys()
        if before.edits.get(item) != after.edits.get(item)
        or item in before.items
        or item in after.items
    }
    before.add_edits(after, edited)
    after.add_edits(before, edited)
    for key in sorted(before.said.keys() | after.said.keys()):
        was, is_now = key in before.described, key in after.described
        change: Literal["added", "removed", "changed"]
        change = "changed" if was == is_now else "added" if is_now else "removed"
        title = after.titles.get(key) or before.titles.get(key, "")
        if change == "removed":
            title = before.titles[key]
        one, other = before.said.get(key, {}), after.said.get(key, {})
        for element in one | other:
            had, has = one.get(element, set()), other.get(element, set())
            if had != has:
                yield Change(
                    change,
                    key[0],
                    title,
                    element,
                    tuple(sorted(had - has)),
                    tuple(sorted(has - had)),
                )
