"""Writes an edition's index: a SQLite file for search, the tree and the lists."""

import json
import re
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

from isdf_graph.browse.spans import PERIOD_PROPERTIES, as_text, spans
from isdf_graph.browse.words import words
from isdf_graph.errors import StoreError
from isdf_graph.link.iris import digest
from isdf_graph.mapping.graph import no_collection
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.fields import CLASSES, FIELDS
from isdf_graph.ntriples import LABEL, TYPE, Text, isdf, preferred, term, text_of
from isdf_graph.text import fold, unaccented
from isdf_graph.triples import TripleIndex

# Years that stand for an open end, so that a range is compared with no special case.
DAWN, DUSK = -999_999, 999_999

_SCHEMA = """
PRAGMA journal_mode = OFF;
CREATE TABLE thing (
    id INTEGER PRIMARY KEY, iri, kind, label, language, names, identifier, type, mention, deleted,
    dates, first, last, source, snippet
);
CREATE TABLE name (key, thing, PRIMARY KEY (key, thing)) WITHOUT ROWID;
CREATE TABLE life (thing, first, last);
CREATE TABLE branch (parent, child, first, last, PRIMARY KEY (parent, child)) WITHOUT ROWID;
CREATE TABLE performance (function, body, first, last, doubtful);
CREATE TABLE label (iri PRIMARY KEY, text) WITHOUT ROWID;
CREATE TABLE summary (json);
CREATE VIRTUAL TABLE search USING fts5(names, text, facets, content = '', columnsize = 0, prefix = '2 3');
"""
_INDEXES = """
CREATE UNIQUE INDEX thing_iri ON thing (iri);
CREATE INDEX life_thing ON life (thing);
CREATE INDEX performance_function ON performance (function);
"""

_KINDS = {isdf(name): kind for kind, name in CLASSES.items()}
_KIND_ORDER = {kind: number for number, kind in enumerate(Kind)}
_MAIN_NAMES = (LABEL, isdf("authorisedName"), isdf("title"), isdf("parallelName"))
_OTHER_NAMES = (isdf("otherName"), isdf("identifier"), isdf("fullIdentifier"))
_PROSE = tuple(
    map(
        isdf,
        (
            "description",
            "history",
            "legislation",
            "domain",
            "generalContext",
            "functionNote",
            "classification",
            "extent",
        ),
    )
)
_TYPES = tuple(map(isdf, ("functionType", "entityType", "level", "resourceType")))
_MENTION, _PERFORMANCE, _RELATIONSHIP = map(isdf, ("Mention", "Performance", "Relationship"))
_IDENTIFIER, _STATUS, _DESCRIBES, _SOURCE, _HAS_PART = map(
    isdf, ("identifier", "status", "describes", "importedFrom", "hasPart")
)
# The property that shows whether a description has each element.
ELEMENTS = {
    field.property: field.element for field in FIELDS[Kind.FUNCTION].values() if field.element
}
LINKED = {
    "partOf hasPart precedes follows associatedWith": "5.3.1",
    "performedBy": "6.1",
    "documentedBy": "6.1",
}
_ONLY_PRESENCE = {isdf(name) for names in (*ELEMENTS, *LINKED) for name in names.split()}
_WANTED = {
    *_MAIN_NAMES,
    *_OTHER_NAMES,
    *_PROSE,
    *_TYPES,
    *PERIOD_PROPERTIES,
    _STATUS,
    _DESCRIBES,
    _SOURCE,
    _HAS_PART,
    isdf("function"),
    isdf("resource"),
}
_WANTED_CLASSES = {f"{each} .\n" for each in (*_KINDS, _MENTION, _PERFORMANCE)}
INDEXED_PROPERTIES = sorted({TYPE, *_WANTED, *_ONLY_PRESENCE})


def facet_token(facet: str, value: str) -> str:
    return f"f{digest(facet, value, size=6)}"


def write_index(path: Path, lines: Iterable[str]) -> None:
    """The lines are N-Triples, of which only those of `INDEXED_PROPERTIES` matter."""
    try:
        with no_collection(), closing(sqlite3.connect(path)) as connection:
            connection.executescript(_SCHEMA)
            _Indexer(connection, lines).write()
            connection.executescript(_INDEXES)
    except sqlite3.Error as error:
        raise StoreError(f"{path}: the index cannot be written: {error}.") from None


def _sort_key(identifier: str, label: str) -> str:
    """The codes of a plan give its order. Otherwise the main name does, in every language."""
    text = identifier if identifier[:1].isdecimal() else unaccented(label)
    return re.sub(r"\d+", lambda found: found[0].zfill(12), text)


class _Indexer:
    def __init__(self, connection: sqlite3.Connection, lines: Iterable[str]) -> None:
        self.connection = connection
        self.index = TripleIndex()
        self.counts: Counter[str] = Counter()
        self.index.add(self._wanted(lines))
        self.controls = {function: control for control, function in self.index.pairs(_DESCRIBES)}
        self.facets: dict[str, Counter[str]] = {
            name: Counter() for name in ("kind", "type", "source")
        }
        self.filled: Counter[str] = Counter()
        self.lives: dict[int, list[tuple[int, int]]] = {}
        self._tokens: dict[tuple[str, str], str] = {}

    def _wanted(self, lines: Iterable[str]) -> Iterator[tuple[str, str, str]]:
        relationship = f"{_RELATIONSHIP} .\n"
        wanted = {each: each for each in _WANTED}
        number = relationships = 0
        for number, line in enumerate(lines, 1):  # noqa: B007
            subject, predicate, rest = line.split(" ", 2)
            if predicate in wanted:
                yield subject, wanted[predicate], rest[:-3]
            elif predicate == TYPE:
                relationships += rest == relationship
                if rest in _WANTED_CLASSES:
                    yield subject, TYPE, rest[:-3]
            elif predicate in _ONLY_PRESENCE:
                yield subject, predicate, ""
        self.counts.update(triples=number, relationships=relationships)

    def write(self) -> None:
        index = self.index
        things = []
        for node, about in index.subjects.items():
            kind = next(filter(None, map(_KINDS.get, about.get(TYPE, ()))), None)
            if kind and node[0] == "<":
                shown = index.texts(node, LABEL)
                label = preferred(shown) if shown else Text(node[1:-1])
                identifier = index.text(node, _IDENTIFIER)
                mention = _MENTION in about[TYPE]
                things.append(
                    (
                        _KIND_ORDER[kind],
                        mention,
                        _sort_key(identifier, label.value),
                        node,
                        kind,
                        label,
                        identifier,
                    )
                )
        things.sort()
        ids = {node: number for number, (_, _, _, node, *_) in enumerate(things, 1)}
        for start in range(0, len(things), 10_000):
            rows = [
                self._rows(ids[each[3]], *each[3:], each[1])
                for each in things[start : start + 10_000]
            ]
            self._insert("thing", [row for row, _, _ in rows])
            self._insert("name", [name for _, names, _ in rows for name in names])
            self.connection.executemany(
                "INSERT INTO search (rowid, names, text, facets) VALUES (?, ?, ?, ?)",
                [found for _, _, found in rows if found],
            )
        self._insert(
            "life", [(number, *life) for number, lives in self.lives.items() for life in lives]
        )
        functions = {
            node: ids[node]
            for _, _, _, node, kind, *_ in things
            if kind is Kind.FUNCTION and not self._is_deleted(node)
        }
        self._insert("branch", self._branches(functions))
        self._insert("performance", list(self._performances(ids)))
        named = (each for facet in ("type", "source") for each in self.facets[facet])
        self._insert("label", [(each, index.text(each, LABEL)) for each in named])
        summary = {"counts": self.counts, "facets": self.facets, "filled": self.filled}
        self.connection.execute("INSERT INTO summary VALUES (?)", [json.dumps(summary)])

    def _insert(self, table: str, rows: list[tuple[object, ...]]) -> None:
        if rows:
            self.connection.executemany(
                f"INSERT OR IGNORE INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows
            )

    def _is_deleted(self, node: str) -> bool:
        return term("deleted") in self.index.objects(self.controls.get(node, node), _STATUS)

    def _rows(
        self, number: int, node: str, kind: Kind, label: Text, identifier: str, mention: bool
    ) -> tuple[tuple[object, ...], list[tuple[object, ...]], tuple[object, ...] | None]:
        index = self.index
        about = index.about(node)
        main = index.texts(node, *_MAIN_NAMES)
        names = {text.value for text in main} | {
            text_of(v).value for p in _OTHER_NAMES for v in about.get(p, ())
        }
        prose = [
            text_of(value).value
            for each in _PROSE
            for value in about.get(each, ())
            if value[0] == '"'
        ]
        concept = next((about[each][0] for each in _TYPES if each in about), "")
        source = about[_SOURCE][0] if _SOURCE in about else ""
        found = spans(index, node)
        lives = [
            (DAWN if span.first is None else span.first, DUSK if span.last is None else span.last)
            for span in found
            if (span.first, span.last) != (None, None)
        ]
        if lives and kind is Kind.FUNCTION:
            self.lives[number] = lives
        translated = {
            name.language: name.value for name in reversed(main) if name.language and name != label
        }
        deleted = self._is_deleted(node)
        row = (
            number,
            node[1:-1],
            kind.value,
            *label,
            json.dumps(translated) if translated else "",
            identifier,
            concept,
            mention,
            deleted,
            as_text(found),
            min(lives)[0] if lives else None,
            max(last for _, last in lives) if lives else None,
            source,
            prose[0][:200] if prose else "",
        )
        if deleted:
            return row, [], None
        self.counts["mentions" if mention else f"{kind}s"] += 1
        tokens = [
            self._facet(*pair)
            for pair in (("kind", kind.value), ("type", concept), ("source", source))
            if pair[1]
        ]
        if kind is Kind.FUNCTION and not mention:
            held = {*about, *index.about(self.controls.get(node, node))}
            self.filled.update(
                names
                for names in (*ELEMENTS, *LINKED)
                if not held.isdisjoint(map(isdf, names.split()))
            )
        text = (number, words(" ".join(names)), words(" ".join(prose)), " ".join(tokens))
        return row, [(key, number) for name in names if (key := fold(name))], text

    def _facet(self, facet: str, value: str) -> str:
        self.facets[facet][value] += 1
        if (facet, value) not in self._tokens:
            self._tokens[facet, value] = facet_token(facet, value)
        return self._tokens[facet, value]

    def _branches(self, functions: dict[str, int]) -> list[tuple[object, ...]]:
        """Each part under its parent, with the years in which it or anything below it existed.

        The tops are under 0. A cycle has no top, so its first member stands in.
        """
        parents: dict[int, list[int]] = {number: [] for number in functions.values()}
        children: dict[int, list[int]] = {}
        for whole, part in self.index.pairs(_HAS_PART):
            if whole in functions and part in functions and whole != part:
                parents[functions[part]].append(functions[whole])
                children.setdefault(functions[whole], []).append(functions[part])
        reached: set[int] = set()
        tops = []
        for start in sorted(parents, key=lambda number: (bool(parents[number]), number)):
            climbed = set()
            while start not in reached and parents[start] and start not in climbed:
                climbed.add(start)
                start = min(parents[start])
            if start not in reached:
                tops.append(start)
                waiting = [start]
                for each in waiting:
                    if each not in reached:
                        reached.add(each)
                        waiting += children.get(each, ())
        reach = {
            number: (min(lives)[0], max(last for _, last in lives))
            for number, lives in self.lives.items()
            if number in parents
        }
        waiting = list(reach)
        for each in waiting:
            for parent in parents[each]:
                (first, last), (own_first, own_last) = reach[each], reach.get(parent, (DAWN, DUSK))
                if first < own_first or last > own_last:
                    reach[parent] = (min(first, own_first), max(last, own_last))
                    waiting.append(parent)
        pairs = [(0, top) for top in tops] + [
            (parent, child) for child, above in parents.items() for parent in above
        ]
        return [(parent, child, *reach.get(child, (DAWN, DUSK))) for parent, child in sorted(pairs)]

    def _performances(self, ids: dict[str, int]) -> Iterator[tuple[object, ...]]:
        index, function, resource = self.index, isdf("function"), isdf("resource")
        for node in index.instances(_PERFORMANCE):
            ends = ids.get(index.one(node, function)), ids.get(index.one(node, resource))
            found = spans(index, node)
            if not found and None not in ends:
                yield *ends, DAWN, DUSK, True
            for span in found if None not in ends else ():
                unknown = span.first is None or (span.last is None and not span.ongoing)
                first, last = (
                    DAWN if span.first is None else span.first,
                    DUSK if span.last is None else span.last,
                )
                yield *ends, first, last, span.doubtful or unknown
