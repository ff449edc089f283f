"""The Oxigraph stores of an edition.

Oxigraph leaves reading beside a writer undefined. So each change makes a new store, a *checkpoint*,
which shares the files of the last one by hard links. A checkpoint that is in use never changes.
"""

import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pyoxigraph

from isdf_graph.common.database import Database
from isdf_graph.common.errors import StoreError
from isdf_graph.graph.changes import TOTALS, everything
from isdf_graph.graph.pieces import group_of, subject_of
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.store.disk import Hold, make_holdable, remove_unless_held, sync

_N_TRIPLES = pyoxigraph.RdfFormat.N_TRIPLES
# Larger parts cost more for each triple, and smaller ones more in compaction.
_LOAD_BYTES = 64 << 20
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


class FirstLoad(NamedTuple):
    """The job of loading the committed graph in `tables` into a new checkpoint."""

    tables: Path
    base: str
    withholds: bool
    folder: Path


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    """Completes a checkpoint after the block, and says so plainly if it cannot be written."""
    try:
        yield
    except (OSError, RuntimeError) as error:
        raise StoreError(f"{folder}: the graph cannot be written: {error}.") from None
    make_holdable(folder)
    for path in folder.iterdir():
        # A file that has another link belongs to an earlier checkpoint, and is on the disk.
        status = path.stat()
        if status.st_nlink == 1 and status.st_size and path.name != "LOG":
            sync(path)
    sync(folder)
    sync(folder.parent)


def load_all(job: FirstLoad) -> Counter[str]:
    """Loads the served graph in bulk, and returns the totals. Any process can run it."""
    totals = Counter(dict.fromkeys(TOTALS, 0))
    with closing(Database(job.tables)) as database, _writing(job.folder):
        whole = StoredGraph(database, job.base)
        served = StoredGraph(database, job.base, withholds=job.withholds)
        oxigraph = pyoxigraph.Store(str(job.folder))
        waiting: list[str] = []
        for text, counted in everything(whole, served):
            totals.update(counted)
            waiting.append(text)
            if sum(map(len, waiting)) >= _LOAD_BYTES:
                bulk_load(oxigraph, "".join(waiting))
                waiting.clear()
        bulk_load(oxigraph, "".join(waiting))
        oxigraph.flush()
        # Otherwise every lookup would read one file for each part that was loaded.
        oxigraph.optimize()
        del oxigraph
    return totals


def bulk_load(oxigraph: pyoxigraph.Store, text: str) -> None:
    if "_:" in text:
        # A bulk load renames blank nodes, so two parts would no longer agree on them.
        oxigraph.bulk_extend(pyoxigraph.parse(text, _N_TRIPLES, lenient=True))
    elif text:
        oxigraph.bulk_load(text, _N_TRIPLES, lenient=True)


def write_next(
    last: Path, folder: Path, served: StoredGraph, removed: list[str], added: list[str]
) -> None:
    """Makes a checkpoint that is the last one with some lines removed and added."""
    # Oxigraph takes two spellings of one number or date for one triple, and one may still stand.
    typed = {subject_of(line) for line in removed if '"^^' in line}
    twins = [line for line in served.lines_of(set(map(group_of, typed))) if '"^^' in line]
    source = open_oxigraph(last)
    with _writing(folder):
        source.backup(str(folder))
        oxigraph = pyoxigraph.Store(str(folder))
        for quad in _quads(removed):
            oxigraph.remove(quad)
        oxigraph.extend(_quads([*added, *twins]))
        oxigraph.flush()
        del oxigraph


def _quads(lines: Iterable[str]) -> Iterable[pyoxigraph.Quad]:
    return pyoxigraph.parse("".join(lines), _N_TRIPLES, lenient=True)
