"""Loads a whole graph into Oxigraph, a part at a time so that memory does not grow with it."""

import os
import re
import sys
from collections import Counter, deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

import pyoxigraph

from isdf_graph.common.database import Database
from isdf_graph.common.parallel import core_count
from isdf_graph.graph.changes import counted, totals_of
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.store.checkpoints import N_TRIPLES, explaining_errors, writing

# Larger parts cost more for each triple, and smaller ones leave more files to merge.
_PART_BYTES = 32 << 20
_MOST_PARTS_AT_ONCE = 3
_BLANK_NODE = re.compile(rb"_:(?<!\S_:)")
_LOWEST_PRIORITY = 19


class FirstLoad(NamedTuple):
    """The job of loading the committed graph in `tables` into a new checkpoint.

    `has_own_process` says that `load_all` runs in a process that ends with it.
    """

    tables: Path
    base: str
    withholds: bool
    folder: Path
    has_own_process: bool


def load_all(job: FirstLoad) -> Counter[str]:
    """Loads the served graph, and returns the totals. `merge_files` must follow."""
    served: Counter[str] = Counter()
    with closing(Database(job.tables)) as database, explaining_errors(job.folder):
        oxigraph = _open_for_loading(job)
        # Oxigraph loads each part on one core, while this thread makes the next.
        at_once = min(core_count(), _MOST_PARTS_AT_ONCE)
        with ThreadPoolExecutor(at_once) as threads:
            loading: deque[Future[None]] = deque()
            for text in _parts(StoredGraph(database, job.base, withholds=job.withholds)):
                served.update(counted(text))
                if len(loading) == at_once:
                    loading.popleft().result()
                loading.append(threads.submit(bulk_load, oxigraph, text))
            for each in loading:
                each.result()
        del oxigraph
        whole = served
        if job.withholds:
            whole = Counter()
            for text in StoredGraph(database, job.base).in_parts():
                whole.update(counted(text))
    return totals_of(whole, served)


def merge_files(job: FirstLoad) -> None:
    """Completes a loaded checkpoint. Otherwise every lookup would read one file for each part."""
    _allow_many_open_files(job)
    with writing(job.folder):
        oxigraph = pyoxigraph.Store(str(job.folder))
        oxigraph.flush()
        oxigraph.optimize()
        del oxigraph


def bulk_load(oxigraph: pyoxigraph.Store, text: bytes) -> None:
    """Adds some N-Triples that we wrote."""
    if _BLANK_NODE.search(text):
        # A bulk load renames blank nodes, so two parts would no longer agree on them.
        oxigraph.bulk_extend(pyoxigraph.parse(text, N_TRIPLES, lenient=True))
    elif text:
        oxigraph.bulk_load(text, N_TRIPLES, lenient=True)


def _parts(graph: StoredGraph) -> Iterator[bytes]:
    waiting: list[bytes] = []
    for text in graph.in_parts():
        waiting.append(text)
        if sum(map(len, waiting)) >= _PART_BYTES:
            yield b"".join(waiting)
            waiting.clear()
    yield b"".join(waiting)


def _open_for_loading(job: FirstLoad) -> pyoxigraph.Store:
    """Opens the new store so that it merges its files only while a core has nothing else to do.

    Oxigraph merges all its files again after each part, which is wasted work and cannot be switched
    off. On Linux, the threads that do it take the priority of the thread that opens the store, and
    keep it until the process ends.
    """
    if sys.platform != "linux" or not job.has_own_process:
        return pyoxigraph.Store(str(job.folder))
    _allow_many_open_files(job)
    with ThreadPoolExecutor(1, initializer=_lower_own_priority) as thread:
        return thread.submit(pyoxigraph.Store, str(job.folder)).result()


def _lower_own_priority() -> None:
    with suppress(OSError):
        os.nice(_LOWEST_PRIORITY)


def _allow_many_open_files(job: FirstLoad) -> None:
    """Raises the limit on open files as far as it may go, as a merge opens one for each part."""
    if sys.platform == "linux" and job.has_own_process:
        import resource

        _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
