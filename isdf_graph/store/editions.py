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
from typing import IO

import pyoxigraph

from isdf_graph.assets import ONTOLOGY, SHAPES
from isdf_graph.errors import StoreError
from isdf_graph.snapshot import Snapshot, subject_of

_HOLD = "in-use"
_DATABASE = "oxigraph"
_INDEX = "index.sqlite"
_SERVED = "served"


@cache
def _software() -> bytes:
    """Changes with any code or vocabulary that shapes an edition, so an upgrade rebuilds it."""
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(pyoxigraph.__version__.encode())
    for folder, pattern in ((package, "*.py"), (ONTOLOGY, "*.ttl"), (SHAPES, "*.ttl")):
        for path in sorted(folder.rglob(pattern)):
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


def new_draft(editions: Path) -> Path:
    editions.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="draft-", dir=editions))
    folder.chmod(editions.stat().st_mode)
    return folder


def _load(path: Path, snapshot: Snapshot) -> None:
    database = pyoxigraph.Store(str(path))
    for file in snapshot.folder.glob("*.nt"):
        if snapshot.summary["has_blank_nodes"] and file.stem != "bulk":
            # A bulk load renames blank nodes, so the files would no longer agree on them.
            database.bulk_extend(pyoxigraph.parse(path=file))
        elif file.stat().st_size:
            database.bulk_load(path=file, lenient=True)
    database.flush()


def _patch(path: Path, snapshot: Snapshot, before: Edition) -> None:
    def quads(lines: Iterable[str]) -> Iterable[pyoxigraph.Quad]:
        return pyoxigraph.parse("".join(lines), pyoxigraph.RdfFormat.N_TRIPLES)

    before.database.backup(str(path))
    database = pyoxigraph.Store(str(path))
    removed, added = snapshot.changes(before, completed=True)
    for quad in quads(removed):
        database.remove(quad)
    # Oxigraph takes two spellings of one number or date for one triple, and one may still stand.
    for subject in {subject_of(line) for line in removed if '"^^' in line}:
        added.update(
            snapshot.stated_lines(f"{subject} "), snapshot.file("completed.nt", f"{subject} ")
        )
    database.extend(quads(added))
    database.flush()


def load(draft: Snapshot, before: Edition | None, *, withhold_drafts: bool) -> None:
    """Fills Oxigraph and the index. `before` is the edition that the draft is a patch on."""
    from isdf_graph.browse.indexing import write_index
    from isdf_graph.browse.withholding import without_drafts

    served = without_drafts(draft, draft.folder / _SERVED) if withhold_drafts else draft
    path = draft.folder / _DATABASE
    # Oxigraph lets go of the interpreter's lock, so the two run side by side.
    with ThreadPoolExecutor(1) as other:
        loading = (
            other.submit(_patch, path, served, before)
            if before
            else other.submit(_load, path, served)
        )
        write_index(draft.folder / _INDEX, served, before.index if before else None)
        try:
            loading.result()
        except RuntimeError as error:
            raise StoreError(f"{path}: the graph cannot be written: {error}.") from None


def _sync(path: Path) -> None:
    if sys.platform != "win32":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def finish(draft: Path, name: str) -> None:
    """Gives a draft its name, once all of it is on the disk."""
    (draft / _HOLD).touch()
    for path in (*draft.rglob("*"), draft):
        _sync(path)
    target = draft.with_name(name)
    if target.exists():
        target.rename(tempfile.mkdtemp(prefix="old-", dir=target.parent) + os.sep + name)
    draft.rename(target)
    _sync(target.parent)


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
