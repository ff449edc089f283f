"""Writes an edition's index: a SQLite file for search, the tree and the lists."""

import heapq
import json
import shutil
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from isdf_graph.browse.branches import branches
from isdf_graph.browse.rows import ELEMENTS, Row, Rows, chunks
from isdf_graph.common.errors import StoreError
from isdf_graph.common.memory import no_collection
from isdf_graph.mapping.snapshot import Snapshot

# Things are numbered in the order of their lists, with room between them for later ones.
_SPACING = 1 << 24
_THING = """iri, kind, label, language, names, identifier, type, mention, deleted, dates, first, last,
    source, snippet, deprecated"""
_SCHEMA = f"""
CREATE TABLE thing (id INTEGER PRIMARY KEY, {_THING});
CREATE TABLE detail (id INTEGER PRIMARY KEY, sort, filled, keys, parts, names, text, facets, given);
CREATE TABLE name (key, thing INTEGER, PRIMARY KEY (key, thing)) WITHOUT ROWID;
CREATE TABLE life (thing INTEGER, first, last);
CREATE TABLE branch (parent INTEGER, child INTEGER, first, last, PRIMARY KEY (parent, child)) WITHOUT ROWID;
CREATE TABLE performance (node, function, body, first, last, doubtful, has_no_end, given);
CREATE TABLE label (iri PRIMARY KEY, text) WITHOUT ROWID;
CREATE TABLE summary (json);
CREATE VIRTUAL TABLE search USING fts5(names, text, facets, content = '', columnsize = 0, prefix = '2 3');
"""
_START = f"""
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA cache_size = -100000;
PRAGMA temp.cache_size = -300000;
CREATE TEMP TABLE new ({_THING}, sort, filled, keys, lives, parts, words, text, facets, given);
CREATE TEMP TABLE numbered (id INTEGER PRIMARY KEY, row);
CREATE TEMP TABLE changed (iri PRIMARY KEY);
"""
_TAKE_OUT = """
CREATE TEMP TABLE gone AS
    SELECT id FROM thing WHERE iri IN changed UNION SELECT id FROM detail WHERE given;
INSERT INTO search (search, rowid, names, text, facets)
    SELECT 'delete', id, detail.names, text, facets FROM detail JOIN thing USING (id)
    WHERE id IN gone AND NOT deleted;
DELETE FROM name WHERE (key, thing) IN (
    SELECT value, detail.id FROM detail, json_each(keys) WHERE detail.id IN gone);
DELETE FROM life WHERE thing IN gone;
DELETE FROM thing WHERE id IN gone;
DELETE FROM detail WHERE id IN gone;
DELETE FROM performance WHERE given OR node IN changed;
DELETE FROM branch;
DELETE FROM label;
DELETE FROM summary;
"""
_NEW = "FROM numbered CROSS JOIN new ON new.rowid = row"
_PUT_IN = f"""
INSERT INTO thing SELECT id, {_THING} {_NEW};
INSERT INTO detail SELECT id, sort, filled, keys, parts, words, text, facets, given {_NEW};
INSERT INTO search (rowid, names, text, facets) SELECT id, words, text, facets {_NEW} WHERE NOT deleted;
INSERT INTO name SELECT value, numbered.id {_NEW}, json_each(keys) ORDER BY 1, 2;
INSERT INTO life SELECT numbered.id, json_extract(value, '$[0]'), json_extract(value, '$[1]')
    {_NEW}, json_each(lives);
CREATE UNIQUE INDEX IF NOT EXISTS thing_iri ON thing (iri);
CREATE INDEX IF NOT EXISTS detail_sort ON detail (sort);
CREATE INDEX IF NOT EXISTS life_thing ON life (thing);
CREATE INDEX IF NOT EXISTS performance_function ON performance (function);
"""


@no_collection()
def write_index(
    path: Path,
    snapshot: Snapshot,
    before: Path | None = None,
    meanwhile: Callable[[], None] = lambda: None,
) -> None:
    """`before` is the index of the snapshot that this one is a patch on.

    `meanwhile` is other work for the interpreter, which is free while SQLite sorts.
    """
    try:
        if before:
            shutil.copy(before, path)
        with closing(sqlite3.connect(path, check_same_thread=False)) as connection, connection:
            is_done = _Indexer(connection, snapshot).write(meanwhile, patching=bool(before))
    except sqlite3.Error as error:
        raise StoreError(f"{path}: the index cannot be written: {error}.") from None
    if not is_done:
        path.unlink()
        write_index(path, snapshot, None, meanwhile)


class _Indexer:
    def __init__(self, connection: sqlite3.Connection, snapshot: Snapshot) -> None:
        self.connection = connection
        self.snapshot = snapshot

    def write(self, meanwhile: Callable[[], None], *, patching: bool) -> bool:
        """False if there is no room left to number the new things."""
        run, snapshot = self.connection.executescript, self.snapshot
        run(_START)
        if patching:
            changed = snapshot.summary["changed"]
            self._insert("changed", [(group[1:],) for group in changed])
            run(_TAKE_OUT)
            self._stage(sorted(line for group in changed for line in snapshot.group(group)), False)
        else:
            run(_SCHEMA)
            # No group is in both layers, so they need no merging.
            for layer in ("bulk", "patch"):
                self._stage(snapshot.file(f"{layer}.nt"), False)
        self._stage(heapq.merge(snapshot.file("given.nt"), snapshot.file("completed.nt")), True)
        if not self._number(patching):
            return False
        with ThreadPoolExecutor(1) as thread:
            sorting = thread.submit(run, _PUT_IN)
            meanwhile()
            sorting.result()
        self._insert("branch", self._branches())
        self._insert("summary", [(json.dumps(self._summary(), sort_keys=True),)])
        return True

    def _insert(self, table: str, rows: list[Row]) -> None:
        if rows:
            marks = ", ".join("?" * len(rows[0]))
            self.connection.executemany(f"INSERT OR IGNORE INTO {table} VALUES ({marks})", rows)

    def _stage(self, lines: Iterable[str], given: bool) -> None:
        flag = (int(given),)  # SQLite binds an int much faster than a bool.
        for rows in map(Rows, chunks(lines, whole=given)):
            self._insert("new", [row + flag for row in rows.things])
            self._insert("performance", [row + flag for row in rows.performances])
            self._insert("label", rows.labels)

    def _number(self, patching: bool) -> bool:
        around = (
            """(SELECT id FROM detail WHERE detail.sort < new.sort ORDER BY detail.sort DESC LIMIT 1),
            (SELECT id FROM detail WHERE detail.sort > new.sort ORDER BY detail.sort LIMIT 1)"""
            if patching
            else "NULL, NULL"
        )
        gaps: dict[tuple[int, int | None], list[int]] = {}
        for row, low, high in self.connection.execute(
            f"SELECT rowid, {around} FROM new ORDER BY sort"
        ):
            gaps.setdefault((low or 0, high), []).append(row)
        for (low, high), rows in gaps.items():
            if not (step := (high - low) // (len(rows) + 1) if high else _SPACING):
                return False
            self._insert("numbered", [(low + step * n, row) for n, row in enumerate(rows, 1)])
        return True

    def _branches(self) -> list[Row]:
        execute = self.connection.execute
        ids = dict(execute("SELECT iri, id FROM thing WHERE kind = 'function' AND NOT deleted"))
        parents: dict[int, list[int]] = {number: [] for number in ids.values()}
        for whole, parts in execute("SELECT id, parts FROM detail WHERE parts NOTNULL"):
            for part in map(ids.get, json.loads(parts)):
                if part and whole in parents and part != whole:
                    parents[part].append(whole)
        lives = execute("SELECT thing, min(first), max(last) FROM life GROUP BY thing")
        return branches(parents, {n: (first, last) for n, first, last in lives if n in parents})

    def _summary(self) -> dict[str, Counter[str] | dict[str, Counter[str]]]:
        counts = Counter(
            {name: self.snapshot.counts[name] for name in ("triples", "relationships")}
        )
        facets: dict[str, Counter[str]] = {name: Counter() for name in ("kind", "type", "source")}
        filled: Counter[str] = Counter()
        for *values, mention, bits, number in self.connection.execute(
            """SELECT kind, type, source, mention, filled, count(*) FROM thing JOIN detail USING (id)
            WHERE NOT deleted GROUP BY 1, 2, 3, 4, 5"""
        ):
            counts["mentions" if mention else f"{values[0]}s"] += number
            for counter, value in zip(facets.values(), values, strict=True):
                counter.update({value: number} if value else {})
            if not mention:
                filled.update({names: number for n, names in enumerate(ELEMENTS) if bits >> n & 1})
        return {"counts": counts, "facets": facets, "filled": filled}
