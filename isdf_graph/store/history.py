"""What differs between two revisions, by description and by element."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from isdf_graph.link.entities import own_path
from isdf_graph.model.descriptions import Description, Reading, Reference, Statement
from isdf_graph.model.fields import NAME_FIELD
from isdf_graph.rdf.ntriples import PARTS, Text, isdf, preferred, shorten, text_of
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.store.catalogue import Catalogue, Entry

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


def _title(description: Description) -> str:
    names = description.values.get(NAME_FIELD[description.kind])
    code = description.full_identifier or description.identifier
    return (
        " ".join(filter(None, (code, f"“{preferred(names).value}”" if names else "")))
        or description.uri
    )


class _Side:
    """All that some sources say."""

    def __init__(self, catalogue: Catalogue, entries: Sequence[Entry]) -> None:
        self.said: dict[_Key, _Elements] = {}
        self.titles: dict[_Key, str] = {}
        self.described: set[_Key] = set()
        readings = catalogue.readings(entry.content for entry in entries)
        for entry in entries:
            self._add(readings[entry.content], entry.options.scope)

    def _add(self, reading: Reading, scope: str) -> None:
        index = TripleIndex(reading.triples if reading.native else ())
        keys = [(each.kind.value, own_path(each, scope)) for each in reading.descriptions]
        controls = {function: control for control, function in index.pairs(_DESCRIBES)}
        for key, each in zip(keys, reading.descriptions, strict=True):
            self.titles[key] = _title(each) + (f" (scope {scope})" if scope else "")
            self._say(key, "identifier", "" if each.node else each.identifier)
            self._say(key, "uri", "" if each.node else each.uri)
            for node in (each.node, controls.get(each.node, "")) if each.node else ():
                self._say_triples(key, index, node)
                index.subjects.pop(node, None)
            for name, texts in ({} if each.node else each.values | each.extras).items():
                for text in texts:
                    self._say(key, name, _shown(text))
        for node in index.subjects.keys() - reading.owners.keys():
            self.titles[key := ("node", node)] = shorten(node)
            self._say_triples(key, index, node)
        for statement in reading.statements:
            subject = statement.subject
            if subject.local is None:
                name = _named(subject, reading)
                key = (
                    subject.kinds[0].value,
                    own_path(Description(subject.kinds[0], "", name), scope),
                )
                self.titles.setdefault(key, name)
            else:
                key = keys[subject.local]
            words = re.sub("[A-Z]", lambda found: f" {found[0].lower()}", statement.relation)
            self._say(key, words, _statement(statement, reading), is_link=True)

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


def _named(reference: Reference, reading: Reading) -> str:
    if reference.local is not None:
        own = reading.descriptions[reference.local]
        return own.full_identifier or own.identifier or _title(own)
    names = [name.value for name in reference.names]
    code = reference.identifier or reference.either or reference.token
    return " ".join(filter(None, (code, *names, reference.uri)))


def _statement(statement: Statement, reading: Reading) -> str:
    more = [
        statement.target.type,
        statement.category,
        *statement.dates,
        *map(_shown, statement.notes),
        *(f"{name}: {_shown(text)}" for name, texts in statement.extras.items() for text in texts),
    ]
    details = "; ".join(filter(None, more))
    return (_named(statement.target, reading) or "(missing)") + (f" ({details})" if details else "")


def changes(catalogue: Catalogue, first: int, second: int) -> Iterator[Change]:
    """Only the sources that differ are read. A row that only moves is no change."""
    old, new = (
        {(each.content, each.options.scope): each for each in catalogue.entries(revision)}
        for revision in (first, second)
    )
    before = _Side(catalogue, [each for key, each in old.items() if key not in new])
    after = _Side(catalogue, [each for key, each in new.items() if key not in old])
    for key in sorted(before.said.keys() | after.said.keys()):
        was, is_now = key in before.described, key in after.described
        change: Literal["added", "removed", "changed"]
        change = "changed" if was == is_now else "added" if is_now else "removed"
        title = (
            before.titles[key]
            if change == "removed"
            else after.titles.get(key) or before.titles[key]
        )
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
