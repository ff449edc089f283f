"""Turns triples into the rows of the index."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from msgspec import json

from isdf_graph.browse.spans import PERIOD_PROPERTIES, Span, as_text, spans
from isdf_graph.browse.words import words
from isdf_graph.common.text import fold, unaccented
from isdf_graph.link.iris import digest
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.fields import CLASSES, FIELDS
from isdf_graph.rdf.ntriples import LABEL, TYPE, Text, isdf, preferred, term, text_of
from isdf_graph.rdf.triple_index import TripleIndex

Row = tuple[object, ...]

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


_BITS = {each: 1 << bit for bit, names in enumerate(ELEMENTS) for each in _properties(names)}
_KINDS = {isdf(name): kind for kind, name in CLASSES.items()}
_KIND_ORDER = {kind: number for number, kind in enumerate(Kind)}
_MAIN_NAMES = (LABEL, *_properties("authorisedName title parallelName"))
_OTHER_NAMES = _properties("otherName hiddenName identifier fullIdentifier")
_PROSE = _properties(
    "description history legislation domain generalContext functionNote classification extent"
)
_TYPES = _properties("functionType entityType level resourceType")
_OTHERS = _properties("status describes importedFrom hasPart function resource externalUri")
_STATUS, _DESCRIBES, _SOURCE, _HAS_PART, _FUNCTION, _RESOURCE, _URI = _OTHERS
_MENTION, _PERFORMANCE, _IDENTIFIER = _properties("Mention Performance identifier")
_DELETED, _DEPRECATED = term("deleted"), term("deprecated")
_NUMBER = re.compile(r"(\d+)")
_WANTED = {
    each: each
    for each in (
        TYPE,
        *_MAIN_NAMES,
        *_OTHER_NAMES,
        *_PROSE,
        *_TYPES,
        *PERIOD_PROPERTIES,
        *_OTHERS,
        *_BITS,
    )
}
_WANTED_CLASSES = {f"{each} .\n" for each in (*_KINDS, _MENTION, _PERFORMANCE)}
_CHUNK_SUBJECTS = 20_000


def facet_token(facet: str, value: str) -> str:
    return f"f{digest(facet, value, size=6)}"


@lru_cache(maxsize=4096)
def _facets(kind: Kind, concept: str, source: str) -> str:
    pairs = (("kind", kind.value), ("type", concept), ("source", source))
    return " ".join([facet_token(*pair) for pair in pairs if pair[1]])


@lru_cache(maxsize=4096)
def _filled(properties: tuple[str, ...]) -> int:
    return sum({_BITS.get(each, 0) for each in properties})


def _json(value: object) -> str:
    return json.encode(value).decode()


def chunks(lines: Iterable[str], *, whole: bool) -> Iterator[TripleIndex]:
    """Sorted lines, a few thousand groups at a time, or else `whole`."""
    index, last = TripleIndex(), ""
    about: dict[str, list[str]] = {}
    for line in lines:
        subject, predicate, rest = line.split(" ", 2)
        if (name := _WANTED.get(predicate)) and (name is not TYPE or rest in _WANTED_CLASSES):
            if subject != last:
                if len(index.subjects) > _CHUNK_SUBJECTS and not whole:
                    # Fragments come before their owner, so they wait for it.
                    done, index = index, TripleIndex()
                    waiting = [
                        n
                        for n in done.subjects
                        if f"{n.partition('#')[0]}>" >= subject and "#" in n
                    ]
                    index.subjects = {node: done.subjects.pop(node) for node in waiting}
                    yield done
                about, last = index.subjects.setdefault(subject, {}), subject
            if name in about:
                about[name].append(rest[:-3])
            else:
                about[name] = [rest[:-3]]
    yield index


def _years(span: Span) -> tuple[int, int]:
    return DAWN if span.first is None else span.first, DUSK if span.last is None else span.last


def _sort_key(identifier: str, label: str) -> str:
    """The codes of a plan give its order. Otherwise the main name does, in every language."""
    text = identifier if identifier[:1].isdecimal() else unaccented(label[:100])
    parts = _NUMBER.split(text)
    parts[1::2] = [number.zfill(12) for number in parts[1::2]]
    return "".join(parts)


class Rows:
    def __init__(self, index: TripleIndex) -> None:
        self._index = index
        self._controls = {function: control for control, function in index.pairs(_DESCRIBES)}
        self.things: list[Row] = []
        self.performances: list[Row] = []
        self.labels: list[Row] = []
        for node, about in index.subjects.items():
            types = about.get(TYPE, ())
            if node[0] == "<" and (kind := next(filter(None, map(_KINDS.get, types)), None)):
                self.things.append(self._thing(node, kind))
            if _PERFORMANCE in types:
                self.performances += self._performances(node)
            elif not types and LABEL in about and "#event-" not in node:
                self.labels.append((node, index.text(node, LABEL)))

    def _thing(self, node: str, kind: Kind) -> Row:
        index = self._index
        about, control = index.about(node), index.about(self._controls.get(node, node))
        shown = index.texts(node, LABEL)
        label = preferred(shown) if shown else Text(node[1:-1])
        identifier = index.text(node, _IDENTIFIER)
        main = shown
        # As a rule, the only main name is the label.
        if [each for each in _MAIN_NAMES if each in about and about[each] != about.get(LABEL)]:
            main = index.texts(node, *_MAIN_NAMES)
        names = {text.value for text in main + index.texts(node, *_OTHER_NAMES)}
        prose = [text.value for text in index.texts(node, *_PROSE)]
        concepts = [about[each][0] for each in _TYPES if each in about]
        concept = concepts[0] if concepts else ""
        source = about[_SOURCE][0] if _SOURCE in about else ""
        found = spans(index, node)
        lives = [_years(span) for span in found if span.is_dated]
        translated = {
            name.language: name.value for name in reversed(main) if name.language and name != label
        }
        mention, is_function = _MENTION in about[TYPE], kind is Kind.FUNCTION
        uris = [text_of(each).value for each in about[_URI]] if _URI in about else ()
        return (
            node[1:-1],
            str(kind),
            *label,
            _json(translated) if translated else "",
            identifier,
            concept,
            int(mention),
            int(_DELETED in control.get(_STATUS, ())),
            as_text(found),
            min(lives)[0] if lives else None,
            max([last for _, last in lives]) if lives else None,
            source,
            prose[0][:200] if prose else "",
            int(_DEPRECATED in control.get(_STATUS, ())),
            f"{_KIND_ORDER[kind]}{mention:d}{_sort_key(identifier, label.value)}\t{node}",
            _filled((*about, *control)) if is_function else 0,
            _json({fold(name) for name in (*names, *uris)}),
            _json(lives) if is_function else "[]",
            _json([part[1:-1] for part in about[_HAS_PART]]) if _HAS_PART in about else None,
            words(" ".join(sorted(names))),
            words(" ".join(prose)),
            _facets(kind, concept, source),
        )

    def _performances(self, node: str) -> Iterator[Row]:
        ends = [node[1:-1], *(self._index.one(node, end)[1:-1] for end in (_FUNCTION, _RESOURCE))]
        for span in spans(self._index, node) or [Span("", None, None, False, True)]:
            has_no_end = span.last is None and not span.ongoing
            doubtful = span.doubtful or span.first is None or has_no_end
            yield *ends, *_years(span), int(doubtful), int(has_no_end)
