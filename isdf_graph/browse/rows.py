"""Reads some groups of the stored graph into rows for the index."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from msgspec import json

from isdf_graph.browse.links import stated_links
from isdf_graph.browse.spans import PERIOD_PROPERTIES, Span, as_text, spans
from isdf_graph.browse.words import words
from isdf_graph.common.database import hashed
from isdf_graph.common.text import fold, unaccented
from isdf_graph.graph.pieces import group_of
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.fields import CLASSES, FIELDS
from isdf_graph.rdf.ntriples import LABEL, TYPE, Text, Triple, isdf, preferred, term, text_of
from isdf_graph.rdf.triple_index import TripleIndex

# Years that stand for an open end, so that a range is compared with no special case.
DAWN, DUSK = -999_999, 999_999

# The property that shows whether a description has each element.
ELEMENTS = {
    field.property: field.element for field in FIELDS[Kind.FUNCTION].values() if field.element
} | {
    "partOf hasPart precedes follows associatedWith": "5.3.1",
    "performedBy": "6.1",
    "documentedBy": "6.1",
}


def _properties(names: str) -> tuple[str, ...]:
    return tuple(map(isdf, names.split()))


PERIOD, DESCRIBES, HAS_PART = _properties("period describes hasPart")
_BITS = {each: 1 << bit for bit, names in enumerate(ELEMENTS) for each in _properties(names)}
_KINDS = {isdf(name): kind.value for kind, name in CLASSES.items()}
_KIND_ORDER = {kind.value: number for number, kind in enumerate(Kind)}
_MAIN_NAMES = (LABEL, *_properties("authorisedName title parallelName"))
_NAMES = (*_MAIN_NAMES, *_properties("otherName hiddenName identifier fullIdentifier"))
_PROSE = _properties(
    "description history legislation domain generalContext functionNote classification extent"
)
_TYPES = _properties("functionType entityType level resourceType")
_OTHERS = _properties("status importedFrom function resource externalUri")
_STATUS, _SOURCE, _FUNCTION, _RESOURCE, _URI = _OTHERS
_MENTION, _PERFORMANCE, _IDENTIFIER = _properties("Mention Performance identifier")
_DELETED, _DEPRECATED = term("deleted"), term("deprecated")
_NUMBER = re.compile(r"(\d+)")
_LONGEST_KEY = 32
_READ_PROPERTIES = {DESCRIBES, *_NAMES, *_PROSE, *_TYPES, *PERIOD_PROPERTIES, *_OTHERS, *_BITS}
_READ_CLASSES = {*_KINDS, _MENTION, _PERFORMANCE}
# A group with none of these gives no row, and most relationships have none.
_SIGNS_OF_A_ROW = (LABEL, HAS_PART, _PERFORMANCE, *_KINDS)


class Listing(NamedTuple):
    """What the index stores about a thing. `filled` has a bit for each of the `ELEMENTS`."""

    iri: str
    kind: str
    label: str
    language: str
    names: str
    identifier: str
    type: str
    mention: int
    deleted: int
    dates: str
    first: int | None
    last: int | None
    source: str
    deprecated: int
    filled: int

    def sort_key(self) -> str:
        """Returns its place in a list: by kind, then by the code of a plan, or else by name."""
        text = self.identifier
        if not text[:1].isdecimal():
            text = unaccented(self.label[:100])
        parts = _NUMBER.split(text)
        parts[1::2] = [number.zfill(12) for number in parts[1::2]]
        return f"{_KIND_ORDER[self.kind]}{self.mention}{''.join(parts)}\t<{self.iri}>"


class Wording(NamedTuple):
    """What a thing is found by: its folded names, the words in them, and the words of its prose.

    Each of the `keys` is a `short_key`, with the whole key if neither that nor the label gives it.
    """

    keys: list[tuple[str, str]]
    names: str
    text: str
    checksum: int


class Thing(NamedTuple):
    """A function, agent, record or resource. `lives` are the first and last years of a function."""

    listing: Listing
    wording: Wording
    lives: list[tuple[int, int]]


@dataclass
class Rows:
    """All that some groups give to the index. `nodes` are the subjects that were read."""

    nodes: list[str] = field(default_factory=list)
    things: list[Thing] = field(default_factory=list)
    performances: list[tuple[str | int, ...]] = field(default_factory=list)
    labels: list[tuple[str, str]] = field(default_factory=list)
    parts: list[tuple[str, str]] = field(default_factory=list)


def node_hash(node: str) -> int:
    """Returns the key of a node in the index, which is the hash of its bare IRI."""
    return hashed(node[1:-1])


def relevant(triples: Iterable[Triple]) -> list[Triple]:
    """Returns the triples that the index reads."""
    return [
        triple
        for triple in triples
        if triple[1] in _READ_PROPERTIES or (triple[1] == TYPE and triple[2] in _READ_CLASSES)
    ]


def by_subject(triples: Iterable[Triple]) -> TripleIndex:
    """Returns the relevant triples once each, with the values of each property in order."""
    index = TripleIndex(relevant(triples))
    for about in index.subjects.values():
        for values in about.values():
            if len(values) > 1:
                values[:] = sorted(set(values))
    return index


def read_rows(served: StoredGraph, groups: Collection[str]) -> Rows:
    """Reads some groups, with the periods and control areas that they have in other groups."""
    index = by_subject(served.own_triples_if_any(groups, _SIGNS_OF_A_ROW))
    rows = Rows(nodes=list(index.subjects), parts=list(index.pairs(HAS_PART)))
    kinds = {}
    for node, about in index.subjects.items():
        types = about.get(TYPE, ())
        kind = next(filter(None, map(_KINDS.get, types)), None)
        if kind and node[0] == "<":
            kinds[node] = kind
        elif not types and LABEL in about and "#event-" not in node:
            rows.labels.append((node, index.text(node, LABEL)))
    performances = list(index.instances(_PERFORMANCE))
    others = {control for control, _, _ in served.own_triples_to(kinds, DESCRIBES)}
    others.update(period for _, period in index.pairs(PERIOD))
    other_groups = set(map(group_of, others.difference(index.subjects)))
    index.subjects.update(by_subject(served.own_triples(other_groups)).subjects)
    controls = {described: control for control, described in sorted(index.pairs(DESCRIBES))}
    functions = [node for node, kind in kinds.items() if kind == "function"]
    links = stated_links(served, functions, _BITS)
    for node, kind in kinds.items():
        control = index.about(controls.get(node, node))
        rows.things.append(_thing(index, node, kind, control, links.get(node, [])))
    for node in performances:
        rows.performances += _performances(index, node)
    return rows


def short_key(key: str) -> str:
    """Returns the form in which a folded name is stored. A long one ends in a hash.

    >>> short_key("water"), short_key("water" * 10)[:4]
    ('water', 'wat#')
    """
    if len(key) <= _LONGEST_KEY:
        return key
    return f"{key[:3]}#{hashed(key):x}"


def wording_of(index: TripleIndex, node: str, label: str) -> Wording:
    """Returns what a node is found by. It depends on the node's own triples and its label alone."""
    about = index.about(node)
    names = _texts(about, _NAMES)
    uris = [text_of(each).value for each in about.get(_URI, ())]
    keys = []
    for key in sorted(set(map(fold, names + uris))):
        short = short_key(key)
        keys.append((short, "" if key == short or key == fold(label) else key))
    name_words, text = words(" ".join(sorted(names))), words(" ".join(_texts(about, _PROSE)))
    checksum = hashed("\n".join([name_words, text, *map(" ".join, keys)]))
    return Wording(keys, name_words, text, checksum)


def snippet_of(served: StoredGraph, node: str) -> str:
    """Returns the start of a node's first text, such as its description."""
    return by_subject(served.own_triples([group_of(node)])).text(node, *_PROSE)[:200]


def _texts(about: dict[str, list[str]], properties: tuple[str, ...]) -> list[str]:
    """Returns the distinct texts of the literals that these properties have."""
    texts = []
    for each in filter(about.__contains__, properties):
        for value in about[each]:
            if value[0] == '"':
                # Most have no escapes, and slicing is much quicker than `text_of`.
                texts.append(text_of(value).value if "\\" in value else value[1 : value.rfind('"')])
    return list(dict.fromkeys(texts))


def _thing(
    index: TripleIndex, node: str, kind: str, control: dict[str, list[str]], links: list[str]
) -> Thing:
    about = index.about(node)
    label = preferred(index.texts(node, LABEL) or [Text(node[1:-1])])
    concepts = [about[each][0] for each in _TYPES if each in about]
    periods = spans(index, node)
    lives = [_years(span) for span in periods if span.is_dated]
    statuses = control.get(_STATUS, ())
    is_function = kind == "function"
    listing = Listing(
        iri=node[1:-1],
        kind=kind,
        label=label.value,
        language=label.language,
        names=_translations(index, node, label),
        identifier=index.text(node, _IDENTIFIER),
        type=concepts[0] if concepts else "",
        mention=int(_MENTION in about[TYPE]),
        deleted=int(_DELETED in statuses),
        dates=as_text(periods),
        first=min(lives)[0] if lives else None,
        last=max([last for _, last in lives]) if lives else None,
        source=index.one(node, _SOURCE),
        deprecated=int(_DEPRECATED in statuses),
        filled=_filled((*about, *control, *links)) if is_function else 0,
    )
    return Thing(listing, wording_of(index, node, label.value), lives if is_function else [])


def _translations(index: TripleIndex, node: str, label: Text) -> str:
    """Returns the first main name in each language as JSON, or nothing if there is only the label."""
    about = index.about(node)
    # As a rule, the only main name is the label.
    labels = about.get(LABEL, [])
    if len(labels) == 1 and all(about.get(each, labels) == labels for each in _MAIN_NAMES):
        return ""
    names = reversed(index.texts(node, *_MAIN_NAMES))
    translated = {name.language: name.value for name in names if name.language and name != label}
    return json.encode(translated).decode() if translated else ""


@lru_cache(maxsize=4096)
def _filled(properties: tuple[str, ...]) -> int:
    return sum({_BITS.get(each, 0) for each in properties})


def _years(span: Span) -> tuple[int, int]:
    return DAWN if span.first is None else span.first, DUSK if span.last is None else span.last


def _performances(index: TripleIndex, node: str) -> Iterator[tuple[str | int, ...]]:
    keys = [
        node_hash(each) for each in (node, index.one(node, _FUNCTION), index.one(node, _RESOURCE))
    ]
    for span in spans(index, node) or [Span("", None, None, False, True)]:
        has_no_end = span.last is None and not span.ongoing
        doubtful = span.doubtful or span.first is None or has_no_end
        yield node, *keys, *_years(span), int(doubtful), int(has_no_end)
