"""The Oxigraph stores of an edition.

Oxigraph leaves reading beside a writer undefined. So each change makes a new store, a *checkpoint*,
which shares the files of the last one by hard links. A checkpoint that is in use never changes.
"""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import pyoxigraph

from isdf_graph.common.errors import StoreError
from isdf_graph.graph.pieces import group_of, subject_of
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.store.disk import Hold, make_holdable, remove_unless_held, sync

N_TRIPLES = pyoxigraph.RdfFormat.N_TRIPLES
_PREFIX = "graph-"


def open_oxigraph(folder: Path) -> pyoxigraph.Store:
    try:
        return pyoxigraph.Store.read_only(str(folder))
    except (OSError, RuntimeError) as error:
        raise StoreError(f"{folder}: the graph is damaged ({error}). Run “isdf rebuild”.") from None


class Checkpoint:
    """A checkpoint, which is not cleared away while this object lives."""

    def __init__(self, folder: Path) -> None:
        """Raises FileNotFoundError if it has been cleared."""
        self.folder = folder
        self._hold = Hold(folder)

    @cached_property
    def oxigraph(self) -> pyoxigraph.Store:
        return open_oxigraph(self.folder)


def new_checkpoint_name() -> str:
    return f"{_PREFIX}{time.time_ns():x}"


def clear_checkpoints(edition: Path, keep: str) -> None:
    """Removes an edition's other checkpoints, except those that a reader holds."""
    for folder in edition.glob(f"{_PREFIX}*"):
        if folder.name != keep:
            remove_unless_held(folder)


@contextmanager
def explaining_errors(folder: Path) -> Iterator[None]:
    """Says so plainly if the block cannot write a checkpoint."""
    try:
        yield
    except (OSError, RuntimeError) as error:
        raise StoreError(f"{folder}: the graph cannot be written: {error}.") from None


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    """Completes a checkpoint after the block that writes it."""
    with explaining_errors(folder):
        yield
    make_holdable(folder)
    for path in folder.iterdir():
        # A file that has another link belongs to an earlier checkpoint, and is on the disk.
        status = path.stat()
        if status.st_nlink == 1 and status.st_size and path.name != "LOG":
            sync(path)
    sync(folder)
    sync(folder.parent)


def write_next(
    last: Path, folder: Path, served: StoredGraph, removed: list[str], added: list[str]
) -> None:
    """Makes a checkpoint that is the last one with some lines removed and added."""
    # Oxigraph takes two spellings of one number or date for one triple, and one may still stand.
    typed = {subject_of(line) for line in removed if '"^^' in line}
    twins = [line for line in served.lines_of(set(map(group_of, typed))) if '"^^' in line]
    source = open_oxigraph(last)
    with writing(folder):
        source.backup(str(folder))
        oxigraph = pyoxigraph.Store(str(folder))
        for quad in _quads(removed):
            oxigraph.remove(quad)
        oxigraph.extend(_quads([*added, *twins]))
        oxigraph.flush()
        del oxigraph


def _quads(lines: Iterable[str]) -> Iterable[pyoxigraph.Quad]:
    return pyoxigraph.parse("".join(lines), N_TRIPLES, lenient=True)
