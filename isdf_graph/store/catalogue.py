"""The catalogue: one SQLite file with every source, as given and as read, in every revision."""

import datetime
import hashlib
import sqlite3
import sys
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import msgspec

from isdf_graph.common.errors import StoreError
from isdf_graph.common.settings import CATALOGUE_FILE
from isdf_graph.model.descriptions import Options, Reading
from isdf_graph.read.paths import short_names

FORMAT_VERSION = 1
# Raise it when a reader gives another result for the same bytes. Stores then read their sources again.
READER_VERSION = 2
UPGRADE = "upgrade"
_APPLICATION_ID = int.from_bytes(b"ISDF")

# A source row is current from the revision that added it until the one that removed it.
# `original` and `reading` are zlib streams: the file's bytes, and the JSON of a Reading.
# `retired` has the IRI, less the base, of each description that was published and has been taken out.
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE revision (id INTEGER PRIMARY KEY, time TEXT NOT NULL, action TEXT NOT NULL);
CREATE TABLE content (digest TEXT PRIMARY KEY, original BLOB NOT NULL, reading BLOB NOT NULL);
CREATE TABLE source (
    id INTEGER PRIMARY KEY,
    added INTEGER NOT NULL REFERENCES revision,
    removed INTEGER REFERENCES revision,
    path TEXT NOT NULL,
    path_from_store TEXT NOT NULL,
    options TEXT NOT NULL,
    file_digest TEXT NOT NULL,
    content TEXT NOT NULL REFERENCES content,
    format TEXT NOT NULL,
    descriptions INTEGER NOT NULL,
    statements INTEGER NOT NULL
);
CREATE TABLE retired (path TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL);
"""
# Tables that a catalogue may lack until its next write. Content that `checked` does not list was
# read by version 1 of the readers.
_LATER_TABLES = (
    "checked (content TEXT PRIMARY KEY, reader INTEGER NOT NULL) WITHOUT ROWID",
    "redirect (path TEXT PRIMARY KEY, target TEXT NOT NULL) WITHOUT ROWID",
)


@dataclass(frozen=True)
class Entry:
    """One source. `id` is None until it is in the catalogue."""

    id: int | None
    path: str
    path_from_store: str
    options: Options
    file_digest: str
    content: str
    format: str
    descriptions: int
    statements: int
    time: str = ""


@dataclass(frozen=True)
class Revision:
    """One change to a store's sources, which are given by their file names."""

    number: int
    time: str
    action: str
    added: tuple[str, ...]
    replaced: tuple[str, ...]
    removed: tuple[str, ...]


class Content(NamedTuple):
    digest: str
    original: bytes
    reading: bytes


@dataclass(frozen=True)
class Addresses:
    """What a commit does to paths under the base. `forgotten` ones answer as if they had never been."""

    retired: set[str] = field(default_factory=set)
    moved: dict[str, str] = field(default_factory=dict)
    forgotten: set[str] = field(default_factory=set)


def source_names(entries: Sequence[Entry]) -> list[str]:
    return short_names([entry.path for entry in entries])


def file_digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def content_of(data: bytes, reading: Reading) -> Content:
    encoded = msgspec.json.encode(reading)
    return Content(file_digest(file_digest(data).encode() + encoded), data, encoded)


class Catalogue:
    def __init__(self, folder: Path) -> None:
        self.path = folder / CATALOGUE_FILE

    def exists(self) -> bool:
        return self.path.is_file()

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        try:
            # Not read-only: after a crash, even a reader has a journal to roll back.
            uri = f"{self.path.resolve().as_uri()}?mode=rw"
            with closing(sqlite3.connect(uri, uri=True, timeout=60)) as connection:
                self._check_format(connection)
                yield connection
        except (sqlite3.Error, zlib.error, msgspec.DecodeError) as error:
            raise StoreError(f"{self.path}: the catalogue cannot be used: {error}.") from None

    def _check_format(self, connection: sqlite3.Connection) -> None:
        (application,) = connection.execute("PRAGMA application_id").fetchone()
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if application != _APPLICATION_ID:
            raise StoreError(f"{self.path}: this is not an isdf-graph catalogue.")
        if version > FORMAT_VERSION:
            raise StoreError(
                f"{self.path}: the store has format version {version}, and this release reads up to "
                f"{FORMAT_VERSION}. It has not been changed. Install a newer isdf-graph."
            )

    def entries(self, revision: int | None = None) -> list[Entry]:
        """The sources of a revision, or else the current ones."""
        if not self.exists():
            return []
        with self._open() as connection:
            return _entries(connection, revision)

    def all_entries(self) -> list[Entry]:
        """The sources of every revision."""
        with self._open() as connection:
            return _entries_where(connection, "1", {})

    def stale(self, entries: Sequence[Entry]) -> set[str]:
        """The digests of the contents that an earlier version of the readers was the last to read."""
        if not entries:
            return set()
        with self._open() as connection:
            sql = "SELECT content FROM checked WHERE reader >= ?"
            fresh = connection.execute(sql, [READER_VERSION]) if _has(connection, "checked") else ()
            return {entry.content for entry in entries} - {digest for (digest,) in fresh}

    def needs_upgrade(self) -> bool:
        if not self.exists():
            return False
        with self._open() as connection:
            is_unchecked = not _has(connection, "checked")
        return is_unchecked or bool(self.stale(self.entries()))

    def original(self, entry: Entry) -> bytes:
        with self._open() as connection:
            sql = "SELECT original FROM content WHERE digest = ?"
            return zlib.decompress(connection.execute(sql, [entry.content]).fetchone()[0])

    def revisions(self) -> list[Revision]:
        with self._open() as connection:
            sources = connection.execute("SELECT added, removed, path FROM source").fetchall()
            rows = connection.execute(
                "SELECT id, time, action FROM revision ORDER BY id"
            ).fetchall()
        came: dict[int, set[str]] = {}
        went: dict[int, set[str]] = {}
        for added, removed, path in sources:
            came.setdefault(added, set()).add(path.rpartition("/")[2])
            went.setdefault(removed, set()).add(path.rpartition("/")[2])
        found = []
        for number, time, action in rows:
            new, old = came.get(number, set()), went.get(number, set())
            added, replaced, removed = (
                tuple(sorted(each)) for each in (new - old, new & old, old - new)
            )
            found.append(Revision(number, time, action, added, replaced, removed))
        return found

    def readings(self, digests: Iterable[str]) -> dict[str, Reading]:
        if not (wanted := set(digests)):
            return {}
        with self._open() as connection:
            return {digest: _reading(connection, digest) for digest in wanted}

    def modified(self) -> str:
        with self._open() as connection:
            return str(
                connection.execute("SELECT coalesce(max(time), '') FROM revision").fetchone()[0]
            )

    def is_retired(self, path: str) -> bool:
        with self._open() as connection:
            return bool(
                connection.execute("SELECT 1 FROM retired WHERE path = ?", [path]).fetchone()
            )

    def moved_to(self, path: str) -> str | None:
        """Where a corrected reading has moved what was at this path."""
        with self._open() as connection:
            sql = "SELECT target FROM redirect WHERE path = ?"
            row = _has(connection, "redirect") and connection.execute(sql, [path]).fetchone()
            return str(row[0]) if row else None

    def saved_settings(self) -> str | None:
        with self._open() as connection:
            row = connection.execute(
                "SELECT value FROM setting WHERE name = 'isdf.toml'"
            ).fetchone()
            return str(row[0]) if row else None

    def commit(
        self,
        action: str,
        entries: Sequence[Entry],
        contents: Iterable[Content],
        settings: str,
        addresses: Addresses | None = None,
    ) -> None:
        """Makes `entries` the current sources, all at once, as read by this release.

        The caller holds the store's lock.
        """
        if self.exists():
            with self._open() as connection, connection:
                _write(connection, action, entries, contents, settings)
                _write_addresses(connection, addresses or Addresses())
            return
        # A new catalogue appears whole or not at all.
        draft = self.path.with_suffix(".new")
        for stale in (draft, draft.with_suffix(".new-journal")):
            stale.unlink(missing_ok=True)
        try:
            with closing(sqlite3.connect(draft)) as connection, connection:
                connection.executescript(_SCHEMA)
                _write(connection, action, entries, contents, settings)
        except sqlite3.Error as error:
            draft.unlink(missing_ok=True)
            raise StoreError(f"{self.path}: the catalogue cannot be written: {error}.") from None
        draft.replace(self.path)


def _has(connection: sqlite3.Connection, table: str) -> bool:
    return bool(
        connection.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [table]).fetchone()
    )


def _entries(connection: sqlite3.Connection, revision: int | None = None) -> list[Entry]:
    return _entries_where(
        connection,
        "added <= :then AND (removed IS NULL OR removed > :then)",
        {"then": sys.maxsize if revision is None else revision},
    )


def _entries_where(
    connection: sqlite3.Connection, condition: str, values: dict[str, int]
) -> list[Entry]:
    rows = connection.execute(
        f"""SELECT source.id, path, path_from_store, options, file_digest, content, format,
            descriptions, statements, time
        FROM source JOIN revision ON revision.id = added WHERE {condition}""",
        values,
    ).fetchall()
    return [
        Entry(*row[:3], msgspec.json.decode(row[3], type=Options), *row[4:])  # type: ignore[call-arg]
        for row in rows
    ]


def _reading(connection: sqlite3.Connection, digest: str) -> Reading:
    (blob,) = connection.execute(
        "SELECT reading FROM content WHERE digest = ?", [digest]
    ).fetchone()
    return msgspec.json.decode(zlib.decompress(blob), type=Reading)


def _write_addresses(connection: sqlite3.Connection, addresses: Addresses) -> None:
    run, moved = connection.executemany, addresses.moved
    run("DELETE FROM retired WHERE path = ?", zip(addresses.forgotten))
    run("INSERT OR IGNORE INTO retired VALUES (?)", zip(addresses.retired))
    earlier = connection.execute("SELECT path, target FROM redirect").fetchall() if moved else []
    onwards = {path: moved[target] for path, target in earlier if target in moved}
    run("INSERT OR REPLACE INTO redirect VALUES (?, ?)", (onwards | moved).items())


def _write(
    connection: sqlite3.Connection,
    action: str,
    entries: Sequence[Entry],
    contents: Iterable[Content],
    settings: str,
) -> None:
    before = _entries(connection)
    packed = [
        (digest, zlib.compress(one, 3), zlib.compress(other, 3)) for digest, one, other in contents
    ]
    gone = {entry.id for entry in before} - {entry.id for entry in entries}
    new = [entry for entry in entries if entry.id is None]
    connection.execute("INSERT OR REPLACE INTO setting VALUES ('isdf.toml', ?)", [settings])
    for table in _LATER_TABLES:
        connection.execute(f"CREATE TABLE IF NOT EXISTS {table}")
    connection.executemany(
        """INSERT INTO checked VALUES (?, ?)
        ON CONFLICT (content) DO UPDATE SET reader = excluded.reader WHERE reader < excluded.reader""",
        [(entry.content, READER_VERSION) for entry in entries],
    )
    # A file that has only moved makes no revision.
    connection.executemany(
        "UPDATE source SET path = ?, path_from_store = ? WHERE id = ?",
        [
            (entry.path, entry.path_from_store, entry.id)
            for entry in entries
            if entry.id is not None
        ],
    )
    if not gone and not new:
        return
    time = datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    revision = connection.execute(
        "INSERT INTO revision VALUES (NULL, ?, ?)", [time, action]
    ).lastrowid
    connection.executemany("INSERT OR IGNORE INTO content VALUES (?, ?, ?)", packed)
    connection.executemany(
        "UPDATE source SET removed = ? WHERE id = ?", [(revision, each) for each in gone]
    )
    connection.executemany(
        "INSERT INTO source VALUES (NULL, ?, NULL, ?, ?, ?, ?, ?, ?, ?, ?)",
        [
            (
                revision,
                entry.path,
                entry.path_from_store,
                msgspec.json.encode(entry.options).decode(),
                entry.file_digest,
                entry.content,
                entry.format,
                entry.descriptions,
                entry.statements,
            )
            for entry in new
        ],
    )
