"""Editions: all that is derived from the catalogue under one base IRI and rule for drafts.

An edition is a folder with one SQLite file and some Oxigraph checkpoints. The SQLite file says which
state of the catalogue it shows, and which checkpoint has the same triples.
"""

import hashlib
import sqlite3
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec
import pyoxigraph

from isdf_graph.common.assets import ONTOLOGY
from isdf_graph.common.database import Database
from isdf_graph.common.errors import StoreError
from isdf_graph.common.settings import Settings
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.link.tables import link_counts
from isdf_graph.store.catalogue import Catalogue, Head
from isdf_graph.store.checkpoints import Checkpoint
from isdf_graph.store.disk import Hold, remove_unless_held

if TYPE_CHECKING:
    from isdf_graph.browse.index import Index

# Raise it when the same catalogue gives other triples, or when a table of an edition changes.
# Stores then build their edition again.
EDITION_VERSION = 3
# The name sorts after those of the checkpoints, so rsync copies a checkpoint before what names it.
TABLES = Path("tables", "edition.sqlite")
STATE_SCHEMA = "CREATE TABLE state (json TEXT);\n"
_MOST_IDLE_CONNECTIONS = 8


class State(msgspec.Struct, frozen=True):
    """What an edition shows. `name` is the same wherever the graph is."""

    name: str
    base: str
    withholds: bool
    head: Head
    checkpoint: str


_decode_state = msgspec.json.Decoder(State).decode


def read_state(database: Database) -> State:
    return _decode_state(database.value("SELECT json FROM state"))


def write_state(database: Database, state: State) -> None:
    database.run("DELETE FROM state")
    database.run("INSERT INTO state VALUES (?)", msgspec.json.encode(state).decode())


@cache
def _software() -> str:
    digest = hashlib.sha256(f"{EDITION_VERSION} {pyoxigraph.__version__}".encode())
    for path in sorted(ONTOLOGY.rglob("*.ttl")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def name_prefix(settings: Settings) -> str:
    """Returns the start of the name of every edition's folder that has these settings."""
    return _digest(_software(), settings.base_iri, settings.withhold_drafts)[:12]


def new_state(settings: Settings, head: Head, checkpoint: str) -> State:
    name = _digest(name_prefix(settings), head.stamp, head.sources_stamp)
    return State(name, settings.base_iri, settings.withhold_drafts, head, checkpoint)


def counts_of(database: Database) -> dict[str, int]:
    """Returns how many things of each kind the whole graph has."""
    totals = dict(database.rows("SELECT name, number FROM total"))
    return link_counts(database) | {
        name: totals.get(name, 0) for name in ("relationships", "triples")
    }


class EditionFolder:
    """An edition, which is not cleared away while this object lives. Any thread may open it."""

    def __init__(self, path: Path) -> None:
        """Raises FileNotFoundError if it has been cleared."""
        self.path = path
        self._hold = Hold(path)
        self._inode = (path / TABLES).stat().st_ino
        self._idle: list[Database] = []
        self._checkpoint: Checkpoint | None = None

    def __del__(self) -> None:
        for database in getattr(self, "_idle", ()):
            database.close()

    def is_replaced(self) -> bool:
        """Tells whether another file has taken the place of its tables, as on a replica."""
        try:
            return (self.path / TABLES).stat().st_ino != self._inode
        except OSError:
            return True

    def open(self) -> "Edition":
        """Returns the edition as it is now. Later changes do not show in it."""
        try:
            return self._open()
        except (sqlite3.Error, msgspec.DecodeError, FileNotFoundError) as error:
            message = f"{self.path}: the graph is damaged ({error}). Run “isdf rebuild”."
            raise StoreError(message) from None

    def _open(self) -> "Edition":
        try:
            database = self._idle.pop()
        except IndexError:
            database = Database(self.path / TABLES)
        missed = ""
        try:
            while True:
                database.run("BEGIN")
                state = read_state(database)
                try:
                    return Edition(self, database, state, self._held(state.checkpoint))
                except FileNotFoundError:
                    # A writer may have cleared it just now, and then there is a newer one.
                    if state.checkpoint == missed:
                        raise
                    missed = state.checkpoint
                    database.run("ROLLBACK")
        except BaseException:
            database.close()
            raise

    def _held(self, name: str) -> Checkpoint | None:
        checkpoint = self._checkpoint
        if name and (checkpoint is None or checkpoint.folder.name != name):
            checkpoint = self._checkpoint = Checkpoint(self.path / name)
        return checkpoint

    def take_back(self, database: Database) -> None:
        if len(self._idle) < _MOST_IDLE_CONNECTIONS:
            self._idle.append(database)
        else:
            database.close()


class Edition:
    """One state of an edition, for one reader.

    This is the gate for all that leaves a store: `served`, `oxigraph` and `index` hold the same
    graph, which lacks what is withheld. Only `whole` has that, for the archive's own use.
    """

    def __init__(
        self, folder: EditionFolder, database: Database, state: State, checkpoint: Checkpoint | None
    ) -> None:
        self.folder = folder
        self.database = database
        self.state = state
        self.checkpoint = checkpoint
        self.base = state.base
        self.whole = StoredGraph(database, state.base)
        self.served = StoredGraph(database, state.base, withholds=state.withholds)
        self._is_closed = False

    def __enter__(self) -> "Edition":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def oxigraph(self) -> pyoxigraph.Store:
        assert self.checkpoint
        return self.checkpoint.oxigraph

    @cached_property
    def index(self) -> "Index":
        from isdf_graph.browse.index import Index

        return Index(self.database)

    def release(self) -> None:
        """Lets later changes show, so that a writer need not keep this state for a long job."""
        if not self._is_closed and self.database.connection.in_transaction:
            self.database.run("ROLLBACK")

    def close(self) -> None:
        if not self._is_closed:
            self.release()
            self._is_closed = True
            self.folder.take_back(self.database)


def find_edition(
    editions: Path, settings: Settings, catalogue: Catalogue, known: EditionFolder | None = None
) -> Edition | None:
    """Returns the newest edition with these settings that shows this catalogue, now or earlier.

    `known` is one that is open already, and is used if it is the one.
    """
    for folder in _folders(editions, settings, known):
        with suppress(StoreError):
            edition = folder.open()
            if catalogue.has_revision(*edition.state.head[:2]):
                return edition
            edition.close()
    return None


def _folders(
    editions: Path, settings: Settings, known: EditionFolder | None
) -> Iterator[EditionFolder]:
    for path in sorted(editions.glob(f"{name_prefix(settings)}-*"), reverse=True):
        if known and known.path == path and not known.is_replaced():
            yield known
        else:
            with suppress(FileNotFoundError, NotADirectoryError):
                yield EditionFolder(path)


def clear_editions(editions: Path, keep: Path) -> None:
    """Removes drafts, and the other editions that no reader holds. The caller holds the lock."""
    for folder in list(editions.iterdir()):
        if folder != keep:
            remove_unless_held(folder)
