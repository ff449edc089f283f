"""Editions: immutable folders, each named for the sources and settings that it was built from.

The catalogue says which sources are current, and so which edition is. Its commit is the one
atomic switch.
"""

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, cached_property
from pathlib import Path
from typing import IO, TYPE_CHECKING

import pyoxigraph

from isdf_graph.assets import ONTOLOGY
from isdf_graph.errors import StoreError
from isdf_graph.snapshot import Snapshot

if TYPE_CHECKING:
    from isdf_graph.mapping.graph import Built

_HOLD = "in-use"
_DATABASE = "oxigraph"
_INDEX = "index.sqlite"
_SERVED = "served"


@cache
def _software() -> bytes:
    """Changes with any code or vocabulary that shapes an edition, so an upgrade rebuilds it."""
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(pyoxigraph.__version__.encode())
    for path in (*sorted(package.rglob("*.py")), *sorted(ONTOLOGY.glob("*.ttl"))):
        digest.update(path.read_bytes())
    return digest.digest()


def edition_name(parts: Iterable[str]) -> str:
    return hashlib.sha256(_software() + "\0".join(parts).encode()).hexdigest()[:20]


def _lock(file: IO[bytes], *, exclusive: bool) -> bool:
    if sys.platform == "win32":
        return True  # Windows refuses to move a folder that has an open file.
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB if exclusive else fcntl.LOCK_SH)
    except BlockingIOError:
        return False
    return True


class Edition(Snapshot):
    """An open edition. It is not cleared away while this object lives."""

    def __init__(self, folder: Path) -> None:
        """Raises FileNotFoundError if there is no such edition."""
        super().__init__(folder)
        self._hold = (folder / _HOLD).open("rb")
        _lock(self._hold, exclusive=False)
        (folder / _HOLD).stat()

    def __del__(self) -> None:
        if hasattr(self, "_hold"):
            self._hold.close()

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def index(self) -> Path:
        return self.folder / _INDEX

    @property
    def served(self) -> Snapshot:
        """The graph less any drafts that are withheld."""
        return Snapshot(self.folder / _SERVED) if (self.folder / _SERVED).is_dir() else self

    @cached_property
    def database(self) -> pyoxigraph.Store:
        return open_database(self.folder)


def open_database(folder: Path) -> pyoxigraph.Store:
    try:
        return pyoxigraph.Store.read_only(str(folder / _DATABASE))
    except (OSError, RuntimeError) as error:
        raise StoreError(f"{folder}: the graph is damaged ({error}). Run “isdf rebuild”.") from None


def new_draft(editions: Path) -> Snapshot:
    editions.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="draft-", dir=editions))
    folder.chmod(editions.stat().st_mode)
    return Snapshot(folder)


def _load(path: Path, snapshot: Snapshot, has_blank_nodes: bool) -> None:
    database = pyoxigraph.Store(str(path))
    for file in (snapshot.stated, snapshot.completed):
        if has_blank_nodes:
            # A bulk load renames blank nodes, so the two files would no longer agree on them.
            database.bulk_extend(pyoxigraph.parse(path=file))
        elif file.stat().st_size:
            database.bulk_load(path=file, lenient=True)
    database.flush()


def finish(draft: Snapshot, built: "Built", name: str, *, withhold_drafts: bool) -> None:
    """Loads the draft's triples into Oxigraph and the index, and gives it its name."""
    from isdf_graph.browse.indexing import write_index
    from isdf_graph.browse.withholding import without_drafts

    served = without_drafts(draft, draft.folder / _SERVED) if withhold_drafts else draft
    # Oxigraph lets go of the interpreter's lock, so the two run side by side.
    with ThreadPoolExecutor(1) as other:
        loading = other.submit(_load, draft.folder / _DATABASE, served, built.has_blank_nodes)
        write_index(draft.folder / _INDEX, served.lines())
        loading.result()
    (draft.folder / _HOLD).touch()
    target = draft.folder.with_name(name)
    if target.exists():
        target.rename(tempfile.mkdtemp(prefix="old-", dir=target.parent) + os.sep + name)
    draft.folder.rename(target)


def clear(editions: Path, keep: str) -> None:
    """Removes drafts, and the other editions that no reader holds. The caller holds the lock."""
    for folder in (
        [each for each in editions.iterdir() if each.name != keep] if editions.is_dir() else []
    ):
        hold = next(folder.glob(f"**/{_HOLD}"), None)
        if hold is None:
            shutil.rmtree(folder, ignore_errors=True)
            continue
        with hold.open("rb") as file:
            if not _lock(file, exclusive=True):
                continue
            if sys.platform == "win32":
                file.close()
            try:
                hold.unlink()
            except OSError:
                continue
        shutil.rmtree(folder, ignore_errors=True)
