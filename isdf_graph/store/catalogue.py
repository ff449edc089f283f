"""The catalogue: one SQLite file with all that users have given us, in every revision."""

import sqlite3
import sys
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from isdf_graph.common.database import EACH, Database
from isdf_graph.common.errors import StoreError
from isdf_graph.dates import DateOrder
from isdf_graph.model.descriptions import Options, Reading
from isdf_graph.model.edits import Edit, decode_edit
from isdf_graph.read.paths import short_names
from isdf_graph.store import packing
from isdf_graph.store.packing import Layout

FORMAT_VERSION = 3
# Raise it when a reader gives another result for the same bytes. Stores then read their sources again.
READER_VERSION = 3
UPGRADE = "upgrade"
_APPLICATION_ID = int.from_bytes(b"ISDF")

# The tables that format 2 lacks. `edit_end` has the entities at the ends of each edited statement.
# The others belong to no revision, so a rollback leaves them alone. An account's `stamp` is random,
# and a session lasts only as long as the stamp that it began with.
ADDED_IN_FORMAT_3 = """
CREATE TABLE edit_end (entity INTEGER NOT NULL, item INTEGER NOT NULL, PRIMARY KEY (entity, item))
    WITHOUT ROWID;
CREATE TABLE account (key TEXT PRIMARY KEY, name TEXT NOT NULL, role TEXT NOT NULL, stamp TEXT NOT NULL,
    password_hash TEXT, sso_subject TEXT);
CREATE TABLE token (digest TEXT PRIMARY KEY, account TEXT NOT NULL, time TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE proposal (id INTEGER PRIMARY KEY AUTOINCREMENT, time TEXT NOT NULL, author TEXT NOT NULL,
    subject TEXT NOT NULL, iri TEXT NOT NULL, steps TEXT NOT NULL, state TEXT NOT NULL,
    reviewer TEXT NOT NULL, comment TEXT NOT NULL, revision INTEGER);
CREATE INDEX proposal_state ON proposal (state);
"""
# A row of `source` or `edit` is current from the revision that added it until the one that removed
# it. A revision's `stamp` is random, so that a restored backup is not taken for a later state.
# `original` has each file's bytes, as a zlib stream. `packing.py` says what a reading's parts are.
# The last three tables are for IRIs that were published, each without the base. `address` has the
# item that was there, `redirect` has where a corrected reading put it, and `retired` has the rest.
SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE revision (id INTEGER PRIMARY KEY, time TEXT NOT NULL, action TEXT NOT NULL,
    author TEXT NOT NULL, subject TEXT NOT NULL, stamp TEXT NOT NULL);
CREATE TABLE original (digest TEXT PRIMARY KEY, data BLOB NOT NULL);
CREATE TABLE version (id INTEGER PRIMARY KEY, body BLOB NOT NULL);
CREATE TABLE reading (id INTEGER PRIMARY KEY, reader INTEGER NOT NULL, header BLOB NOT NULL,
    layout BLOB NOT NULL, triples BLOB);
CREATE TABLE source (id INTEGER PRIMARY KEY, added INTEGER NOT NULL REFERENCES revision,
    removed INTEGER REFERENCES revision, file INTEGER NOT NULL, path TEXT NOT NULL,
    path_from_store TEXT NOT NULL, options TEXT NOT NULL, file_digest TEXT NOT NULL REFERENCES original,
    reading INTEGER NOT NULL REFERENCES reading, format TEXT NOT NULL, descriptions INTEGER NOT NULL,
    statements INTEGER NOT NULL, date_order TEXT, has_triples INTEGER NOT NULL);
CREATE TABLE edit (item INTEGER NOT NULL, added INTEGER NOT NULL REFERENCES revision,
    removed INTEGER REFERENCES revision, body BLOB NOT NULL);
CREATE INDEX edit_item ON edit (item, removed);
CREATE INDEX edit_added ON edit (added);
CREATE INDEX edit_removed ON edit (removed);
CREATE TABLE address (path TEXT PRIMARY KEY, item INTEGER NOT NULL) WITHOUT ROWID;
CREATE TABLE redirect (path TEXT PRIMARY KEY, target TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE retired (path TEXT PRIMARY KEY) WITHOUT ROWID;
{ADDED_IN_FORMAT_3}"""
_CURRENT_AT = "added <= ?1 AND (removed IS NULL OR removed > ?1)"
_decode_header = msgspec.msgpack.Decoder(Reading).decode
_decode_options = msgspec.json.Decoder(Options).decode


@dataclass(frozen=True)
class Entry:
    """One source, as of one import. `id` is None until it is in the catalogue.

    `file` is the same for every import of one file.
    """

    id: int | None
    file: int
    path: str
    path_from_store: str
    options: Options
    file_digest: str
    reading: int
    format: str
    descriptions: int
    statements: int
    date_order: DateOrder | None
    has_triples: bool
    time: str = ""


@dataclass(frozen=True)
class Revision:
    """One change to a store. Sources are given by their file names.

    `subject` says what an edit was about.
    """

    number: int
    time: str
    action: str
    added: tuple[str, ...]
    replaced: tuple[str, ...]
    removed: tuple[str, ...]
    author: str = ""
    subject: str = ""

    @property
    def has_files(self) -> bool:
        return bool(self.added or self.replaced or self.removed)


class Head(NamedTuple):
    """The state of a catalogue. `sources_stamp` changes with any source, even one that only moves."""

    revision: int
    stamp: str
    sources_stamp: str
    modified: str


def source_names(entries: Sequence[Entry]) -> list[str]:
    return short_names([entry.path for entry in entries])


@contextmanager
def catalogue_errors(path: Path) -> Iterator[None]:
    """Turns the errors of a damaged or full catalogue into one that names it."""
    try:
        yield
    except (sqlite3.Error, zlib.error, msgspec.DecodeError) as error:
        raise StoreError(f"{path}: the catalogue cannot be used: {error}.") from None


class _CatalogueDatabase(Database):
    """A connection whose errors name the catalogue."""

    def run(self, sql: str, *values: object) -> sqlite3.Cursor:
        with catalogue_errors(self.path):
            return super().run(sql, *values)

    def rows(self, sql: str, *values: object) -> list[Any]:
        with catalogue_errors(self.path):
            return super().rows(sql, *values)

    def column(self, sql: str, *values: object) -> list[Any]:
        return [row[0] for row in self.rows(sql, *values)]

    def run_many(self, sql: str, rows: Iterable[Sequence[object]]) -> None:
        with catalogue_errors(self.path):
            super().run_many(sql, rows)


class Catalogue:
    """An open catalogue. `format_version` may be an earlier one, which must be migrated first."""

    def __init__(self, path: Path, mode: str = "ro") -> None:
        self.path = path
        with catalogue_errors(path):
            self.database = _CatalogueDatabase(path, mode)
        try:
            self.format_version = FORMAT_VERSION if mode == "rwc" else self._checked_format()
        except StoreError:
            self.close()
            raise

    def close(self) -> None:
        self.database.close()

    def _checked_format(self) -> int:
        version = int(self.database.value("PRAGMA user_version"))
        if self.database.value("PRAGMA application_id") != _APPLICATION_ID:
            raise StoreError(f"{self.path}: this is not an isdf-graph catalogue.")
        if version > FORMAT_VERSION:
            raise StoreError(
                f"{self.path}: the store has format version {version}, and this release reads up to "
                f"{FORMAT_VERSION}. It has not been changed. Install a newer isdf-graph."
            )
        return version

    def setting(self, name: str) -> str:
        return str(self.database.value("SELECT value FROM setting WHERE name = ?", name) or "")

    def needs_upgrade(self) -> bool:
        """Tells whether an earlier release made it, or was the last to read one of its sources."""
        if self.format_version < FORMAT_VERSION:
            return True
        return int(self.setting("reader") or 0) < READER_VERSION

    def head(self) -> Head:
        latest = self.database.rows("SELECT id, stamp, time FROM revision ORDER BY id DESC LIMIT 1")
        revision, stamp, time = latest[0] if latest else (0, "", "")
        return Head(revision, stamp, self.setting("sources stamp"), time)

    def has_revision(self, number: int, stamp: str) -> bool:
        """Tells whether the catalogue is, or once was, in this state. 0 is the empty store."""
        sql = "SELECT stamp = ? FROM revision WHERE id = ?"
        return number == 0 or bool(self.database.value(sql, stamp, number))

    def revisions(self, first: int = 1, last: int = sys.maxsize) -> list[Revision]:
        """Returns all the revisions, or those from one to another, the oldest first."""
        came: dict[int, set[str]] = {}
        went: dict[int, set[str]] = {}
        sql = """SELECT added, removed, path FROM source
            WHERE added BETWEEN ?1 AND ?2 OR removed BETWEEN ?1 AND ?2"""
        for added, removed, path in self.database.rows(sql, first, last):
            came.setdefault(added, set()).add(path.rpartition("/")[2])
            went.setdefault(removed, set()).add(path.rpartition("/")[2])
        found = []
        sql = "SELECT id, time, action, author, subject FROM revision WHERE id BETWEEN ? AND ?"
        for number, time, action, author, subject in self.database.rows(
            f"{sql} ORDER BY id", first, last
        ):
            new, old = came.get(number, set()), went.get(number, set())
            added, replaced, removed = (
                tuple(sorted(each)) for each in (new - old, new & old, old - new)
            )
            found.append(Revision(number, time, action, added, replaced, removed, author, subject))
        return found

    def entries(self, revision: int | None = None) -> list[Entry]:
        """Returns the sources of a revision, or else the current ones."""
        return self._entries(_CURRENT_AT, sys.maxsize if revision is None else revision)

    def all_entries(self) -> list[Entry]:
        """Returns the sources of every revision."""
        return self._entries("1")

    def _entries(self, condition: str, *values: int) -> list[Entry]:
        rows = self.database.rows(
            f"""SELECT source.id, file, path, path_from_store, options, file_digest, reading, format,
                descriptions, statements, date_order, has_triples, time
            FROM source JOIN revision ON revision.id = added WHERE {condition} ORDER BY source.id""",
            *values,
        )
        with catalogue_errors(self.path):
            return [Entry(*row[:4], _decode_options(row[4]), *row[5:]) for row in rows]  # type: ignore[call-arg]

    def is_stale(self, entry: Entry) -> bool:
        """Tells whether an earlier version of the readers was the last to read a source."""
        return bool(self._of_reading(entry.reading, "reader") < READER_VERSION)

    def original(self, entry: Entry) -> bytes:
        data = self.database.value("SELECT data FROM original WHERE digest = ?", entry.file_digest)
        with catalogue_errors(self.path):
            return zlib.decompress(data)

    def _of_reading(self, reading: int, column: str) -> Any:
        return self.database.value(f"SELECT {column} FROM reading WHERE id = ?", reading)

    def header(self, reading: int) -> Reading:
        """Returns a reading without its descriptions, statements and triples."""
        with catalogue_errors(self.path):
            return _decode_header(self._of_reading(reading, "header"))

    def triples(self, reading: int) -> Reading:
        """Returns a reading with its triples, but without its descriptions and statements."""
        with catalogue_errors(self.path):
            return packing.with_triples(self.header(reading), self._of_reading(reading, "triples"))

    def layout(self, reading: int) -> Layout:
        with catalogue_errors(self.path):
            return packing.decode_layout(self._of_reading(reading, "layout"))

    def reading(self, reading: int) -> Reading:
        """Returns all that was read from a file."""
        layout = self.layout(reading)
        bodies = self.versions([slot.version for slot in layout.slots()])
        with catalogue_errors(self.path):
            return packing.unpack(self.triples(reading), layout, bodies)

    def versions(self, ids: list[int]) -> dict[int, bytes]:
        return dict(self.database.rows(f"SELECT id, body FROM version WHERE id IN {EACH}", ids))

    def edits(self, items: Iterable[int] | None = None) -> dict[int, Edit]:
        """Returns the current edits of some items, or else of all."""
        if items is None:
            return self._edits("removed IS NULL")
        return self._edits(f"item IN {EACH} AND +removed IS NULL", list(items))

    def edits_at(self, revision: int) -> dict[int, Edit]:
        return self._edits(_CURRENT_AT, revision)

    def edits_around(
        self, revision: int, items: set[int] | None = None
    ) -> tuple[dict[int, Edit], dict[int, Edit]]:
        """Returns the edits that a revision ended, and those that it made, of some items or of all."""
        among, values = (f"AND +item IN {EACH}", [items]) if items else ("", [])
        return (
            self._edits(f"removed = ? {among}", revision, *values),
            self._edits(f"added = ? {among}", revision, *values),
        )

    def _edits(self, condition: str, *values: object) -> dict[int, Edit]:
        rows = self.database.rows(f"SELECT item, body FROM edit WHERE {condition}", *values)
        with catalogue_errors(self.path):
            return {item: decode_edit(body) for item, body in rows}

    def items_edited_after(self, revision: int) -> list[int]:
        sql = "SELECT item FROM edit WHERE added > ?1 UNION ALL SELECT item FROM edit WHERE removed > ?1"
        return sorted(set(self.database.column(sql, revision)))

    def was_ever_edited(self) -> bool:
        return bool(self.database.rows("SELECT 1 FROM edit LIMIT 1"))
