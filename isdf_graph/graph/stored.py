"""Reads the triples of an edition."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from msgspec import msgpack

from isdf_graph.common.database import EACH, Database, hashed, in_batches
from isdf_graph.common.key_index import KeyIndex
from isdf_graph.graph import shortcuts
from isdf_graph.graph.compression import unpacked, unpacked_together
from isdf_graph.graph.pieces import (
    PREDICATE_BITS,
    USER_RDF,
    Layer,
    Origin,
    backlink_key,
    group_of,
    is_indexed,
    lines_in,
    main_node,
    node_key,
    subject_of,
)
from isdf_graph.rdf.ntriples import Triple, split_line

SCHEMA = f"""
CREATE TABLE piece (id INTEGER PRIMARY KEY, first INTEGER, second INTEGER, name TEXT, layer INTEGER,
    origins BLOB, uses BLOB, text BLOB);
CREATE INDEX piece_producer ON piece (first, second);
CREATE TABLE shortcut (first INTEGER, second INTEGER, subject_key INTEGER, object_key INTEGER,
    name TEXT, subject TEXT, object TEXT);
CREATE INDEX shortcut_producer ON shortcut (first, second);
CREATE TABLE shared_use (node TEXT, role TEXT, text TEXT, pieces INTEGER,
    PRIMARY KEY (node, role, text)) WITHOUT ROWID;
CREATE TABLE withheld (node TEXT PRIMARY KEY, is_spare INTEGER) WITHOUT ROWID;
CREATE TABLE withheld_with (cause TEXT, node TEXT, PRIMARY KEY (cause, node)) WITHOUT ROWID;
CREATE INDEX withheld_with_node ON withheld_with (node);
CREATE TABLE withheld_uri (node TEXT, uri TEXT, PRIMARY KEY (node, uri)) WITHOUT ROWID;
CREATE INDEX withheld_uri_uri ON withheld_uri (uri);
CREATE TABLE change_log (id INTEGER PRIMARY KEY AUTOINCREMENT, line TEXT, layer INTEGER, sign INTEGER);
CREATE TABLE total (name TEXT PRIMARY KEY, number INTEGER) WITHOUT ROWID;
{KeyIndex.schema("backlink")}
"""

PUBLISHED = (Layer.STATED, Layer.INFERRED)
CHECKED = (Layer.STATED, Layer.PRIVATE)
# Larger batches cost more for each group.
GROUPS_AT_ONCE = 1000
_ROWS_IN_A_PART = 1000

_ORIGINS = msgpack.Decoder(list[Origin])


class Place(NamedTuple):
    """Where something stands. `position` is a row or a line, as in “row 12”."""

    file: str
    position: str

    def __str__(self) -> str:
        return f"{self.file}, {self.position}" if self.position else self.file


class StoredGraph:
    """A view of the stored triples: those of some layers, with or without what is withheld."""

    def __init__(
        self,
        database: Database,
        base: str,
        layers: Iterable[Layer] = PUBLISHED,
        *,
        withholds: bool = False,
    ) -> None:
        self.database = database
        self.base = base
        self.layers = tuple(layers)
        self.withholds = withholds
        self._in_layers = f"layer IN ({', '.join(str(int(each)) for each in self.layers)})"

    def with_layers(self, layers: Iterable[Layer]) -> "StoredGraph":
        return StoredGraph(self.database, self.base, layers, withholds=self.withholds)

    def groups(self) -> Iterator[list[str]]:
        """Yields the names of all the groups in order, a batch at a time."""
        sql = "SELECT DISTINCT name FROM piece WHERE name > ? ORDER BY name LIMIT ?"
        batch = self.database.column(sql, "", GROUPS_AT_ONCE)
        while batch:
            yield batch
            batch = self.database.column(sql, batch[-1], GROUPS_AT_ONCE)

    def piece_count(self) -> int:
        """Returns about how many groups there are, without counting them."""
        return int(self.database.value("SELECT coalesce(max(id), 0) FROM piece"))

    def lines(self) -> Iterator[str]:
        """Yields the whole graph as sorted N-Triples."""
        waiting: list[str] = []
        for groups in self.groups():
            # The lines of one group may lie on both sides of a later group's.
            waiting = sorted([*waiting, *self.lines_of(groups)])
            cut = bisect_left(waiting, groups[-1])
            yield from waiting[:cut]
            del waiting[:cut]
        yield from waiting

    def triples(self) -> Iterator[Triple]:
        return map(split_line, self.lines())

    def lines_of(self, groups: Collection[str]) -> set[str]:
        """Returns all the lines of some groups, shortcuts included."""
        lines = set(lines_in(self._text_of(groups)))
        lines.update(f"{s} {p} {o} .\n" for s, p, o in self._shortcuts_of(groups))
        if not self._has_withheld:
            return lines
        return {f"{s} {p} {o} .\n" for s, p, o in self._visible(map(split_line, lines))}

    def in_parts(self) -> Iterator[bytes]:
        """Yields the whole graph as N-Triples in UTF-8, each line once and in no set order."""
        if self._has_withheld:
            for groups in self.groups():
                yield "".join(self.lines_of(groups)).encode()
            return
        # Only a user's RDF can repeat a line of another piece, or a shortcut.
        theirs = set(self.database.column("SELECT name FROM piece WHERE first = ?", USER_RDF[0]))
        for groups in in_batches(sorted(theirs), GROUPS_AT_ONCE):
            yield "".join(self.lines_of(groups)).encode()
        pieces = self.database.run(f"SELECT name, text FROM piece WHERE {self._in_layers}")
        for batch in in_batches(pieces, _ROWS_IN_A_PART):
            yield unpacked_together(text for group, text in batch if group not in theirs)
        yield from shortcuts.in_parts(self.database, theirs, _ROWS_IN_A_PART)

    def own_triples(self, groups: Collection[str]) -> list[Triple]:
        """Returns the triples in the pieces of some groups, sorted and without our shortcuts."""
        return self._visible(_split(self._text_of(groups)))

    def own_triples_if_any(self, groups: Collection[str], terms: Collection[str]) -> list[Triple]:
        """Returns the same as `own_triples`, for only those groups that have one of the terms."""
        texts = self._texts_of(groups).values()
        wanted = [text for text in texts if any(map(text.__contains__, terms))]
        return self._visible(_split("".join(wanted)))

    def own_texts(self, groups: Collection[str]) -> dict[str, str]:
        """Returns the same as `own_triples`, as the N-Triples of each group."""
        texts = dict.fromkeys(groups, "")
        if not self._has_withheld:
            return texts | self._texts_of(groups)
        for subject, predicate, value in self.own_triples(groups):
            texts[group_of(subject)] += f"{subject} {predicate} {value} .\n"
        return texts

    def shortcut_triples(self, groups: Collection[str]) -> list[Triple]:
        """Returns the shortcuts that start from some groups."""
        return self._visible(self._shortcuts_of(groups))

    def shortcuts_with(
        self, nodes: Collection[str], predicate: str, *, inverse: bool = False, limit: int = -1
    ) -> list[Triple]:
        """Returns the shortcuts with one predicate that start at some nodes, or else end there."""
        ways = shortcuts.links_stated_by(predicate)
        if not ways:
            return []
        keys = [shortcuts.group_key(node) for node in nodes]
        triples = []
        for name, forwards in ways:
            ends = "subject, object" if forwards else "object, subject"
            column = "subject_key" if forwards != inverse else "object_key"
            sql = f"SELECT {ends} FROM shortcut WHERE {column} IN {EACH} AND name = ? LIMIT ?"
            for subject, value in self.database.run(sql, keys, name, limit):
                if (value if inverse else subject) in nodes:
                    triples.append((subject, predicate, value))
        return self._visible(triples)

    def own_triples_to(self, values: Collection[str], predicate: str) -> list[Triple]:
        """Returns the triples in pieces that have this predicate and one of these values."""
        keys = [backlink_key(predicate, each) for each in values if is_indexed(predicate, each)]
        sql = f"""SELECT text FROM backlink JOIN piece ON piece.id = owner
            WHERE key IN {EACH} AND {self._in_layers} GROUP BY owner"""
        triples = _split("".join(map(unpacked, self.database.column(sql, keys))))
        if len(keys) < len(values):
            triples += self.scan(f" {predicate} ")
        return self._visible(each for each in triples if each[1] == predicate and each[2] in values)

    def triples_naming(self, node: str) -> Iterator[Triple]:
        """Yields the triples that have this IRI or blank node as their value or their predicate."""
        lowest = node_key(node)
        sql = f"""SELECT text FROM backlink JOIN piece ON piece.id = owner
            WHERE key BETWEEN ? AND ? AND {self._in_layers}"""
        for piece in self.database.run(sql, lowest, lowest | PREDICATE_BITS):
            yield from (each for each in _split(unpacked(*piece)) if node in each[1:])
        yield from (each for each in self.own_triples([group_of(node)]) if node in each[1:])
        key = shortcuts.group_key(node)
        for column in ("subject_key", "object_key"):
            sql = f"SELECT subject, name, object FROM shortcut WHERE {column} = ?"
            for row in self.database.run(sql, key):
                triples = map(split_line, set(shortcuts.lines_of(*row)))
                yield from (each for each in triples if each[2] == node)

    def scan(self, text: str) -> list[Triple]:
        """Returns the triples of all the pieces that hold a text. It reads the whole graph."""
        found = []
        for piece in self.database.run(f"SELECT text FROM piece WHERE {self._in_layers}"):
            whole = unpacked(*piece)
            if text in whole:
                found += [split_line(line) for line in lines_in(whole) if text in line]
        return self._visible(found)

    def occurrences(self, lines: Collection[str]) -> Counter[str]:
        """Counts the pieces and shortcuts that hold each line, withheld or not."""
        wanted = set(lines)
        groups = {group_of(subject_of(line)) for line in wanted}
        found = Counter(line for line in lines_in(self._text_of(groups)) if line in wanted)
        sql = """SELECT 1 FROM shortcut
            WHERE subject_key = ? AND name = ? AND object_key = ? AND subject = ? AND object = ?"""
        for line in wanted:
            subject, predicate, value = split_line(line)
            rows = set()
            for name, forwards in shortcuts.links_stated_by(predicate):
                rows.add((subject, name, value) if forwards else (value, name, subject))
            for start, name, end in rows:
                keys = shortcuts.group_key(start), shortcuts.group_key(end)
                found[line] += len(self.database.rows(sql, keys[0], name, keys[1], start, end))
        return found

    def origins(self, groups: Collection[str]) -> dict[str, list[Origin]]:
        """Returns the origins of the nodes of some groups, by node."""
        sql = f"SELECT name, origins FROM piece WHERE name IN {EACH} AND {self._in_layers}"
        found: dict[str, list[Origin]] = {}
        for group, packed in self.database.run(sql, list(groups)):
            for origin in _ORIGINS.decode(packed):
                found.setdefault(origin.node or main_node(group), []).append(origin)
        return found

    def places(self, nodes: Iterable[str]) -> dict[str, list[Place]]:
        """Returns the files and the rows or lines from which each of some nodes comes."""
        found: dict[str, list[Place]] = {}
        for batch in in_batches(nodes, GROUPS_AT_ONCE):
            origins = self.origins({group_of(node) for node in batch})
            for node in batch:
                found[node] = list(dict.fromkeys(map(self._place_of, origins.get(node, ()))))
        return found

    def _place_of(self, origin: Origin) -> Place:
        if origin.file:
            return Place(origin.file, origin.position)
        # One item at a time: given a list, SQLite would read the whole view.
        sql = "SELECT file, position FROM item_place WHERE item = ?"
        return Place(*self.database.rows(sql, origin.item)[0])

    def withheld_among(self, nodes: Iterable[str]) -> set[str]:
        sql = f"SELECT node FROM withheld WHERE node IN {EACH}"
        return set(self.database.column(sql, [node for node in nodes if node[0] != '"']))

    @cached_property
    def _has_withheld(self) -> bool:
        return self.withholds and bool(self.database.rows("SELECT 1 FROM withheld LIMIT 1"))

    def _visible(self, triples: Iterable[Triple]) -> list[Triple]:
        """Drops the triples that name anything withheld, if this view withholds."""
        triples = list(triples)
        if not self._has_withheld:
            return triples
        withheld = self.withheld_among({node for triple in triples for node in triple})
        return [triple for triple in triples if withheld.isdisjoint(triple)]

    def _text_of(self, groups: Collection[str]) -> str:
        return "".join(self._texts_of(groups).values())

    def _texts_of(self, groups: Collection[str]) -> dict[str, str]:
        """Returns the text of the pieces of each group that has any, in order and withheld or not."""
        sql = f"""SELECT name, text FROM piece WHERE name IN {EACH} AND {self._in_layers}
            ORDER BY name, layer, first, second"""
        texts: dict[str, str] = {}
        for group, text in self.database.rows(sql, list(groups)):
            texts[group] = texts.get(group, "") + unpacked(text)
        return texts

    def _shortcuts_of(self, groups: Collection[str]) -> list[Triple]:
        keys = [hashed(group) for group in groups]
        triples = []
        for forwards, start, end in ((True, "subject", "object"), (False, "object", "subject")):
            sql = f"SELECT {start}, name, {end} FROM shortcut WHERE {start}_key IN {EACH}"
            for subject, name, value in self.database.run(sql, keys):
                for predicate in shortcuts.predicates(name, forwards=forwards):
                    triples.append((subject, predicate, value))
        return triples


def _split(text: str) -> list[Triple]:
    """Splits N-Triples into triples. This is `split_line` for each line, only quicker."""
    return [tuple(line.split(" ", 2)) for line in text.split(" .\n")[:-1]]  # type: ignore[misc]
