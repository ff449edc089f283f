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
from functools import cache, cached_property
from pathlib import Path
from typing import IO

import pyoxigraph

from isdf_graph.common.assets import ONTOLOGY, SHAPES
from isdf_graph.common.errors import StoreError
from isdf_graph.mapping.snapshot import Snapshot

_HOLD = "in-use"
DATABASE = "oxigraph"
INDEX = "index.sqlite"
SERVED = "served"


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


class Edition:
    """An open edition. It is not cleared away while this object lives.

    This is the gate for all that leaves a store: `served`, `database` and `index` hold the same
    graph, which lacks what is withheld. Only `whole` has that, for the archive's own use.
    """

    def __init__(self, folder: Path) -> None:
        """Raises FileNotFoundError if there is no such edition."""
        self.folder = folder
        self._hold = (folder / _HOLD).open("rb")
        _lock(self._hold, exclusive=False)
        (folder / _HOLD).stat()
        self.whole = Snapshot(folder)

    def __del__(self) -> None:
        if hasattr(self, "_hold"):
            self._hold.close()

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def index(self) -> Path:
        return self.folder / INDEX

    @property
    def base(self) -> str:
        return self.whole.base

    @cached_property
    def served(self) -> Snapshot:
        return Snapshot(self.folder / SERVED) if (self.folder / SERVED).is_dir() else self.whole

    @cached_property
    def database(self) -> pyoxigraph.Store:
        return open_database(self.folder)


def open_database(folder: Path) -> pyoxigraph.Store:
    try:
        return pyoxigraph.Store.read_only(str(folder / DATABASE))
    except (OSError, RuntimeError) as error:
        raise StoreError(f"{folder}: the graph is damaged ({error}). Run “isdf rebuild”.") from None


def new_draft(editions: Path) -> Path:
    editions.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="draft-", dir=editions))
    folder.chmod(editions.stat().st_mode)
    return folder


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
