"""Fills a draft edition's Oxigraph store and its index."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path

import pyoxigraph

from isdf_graph.browse.indexing import write_index
from isdf_graph.browse.withholding import without_drafts
from isdf_graph.common.errors import StoreError
from isdf_graph.mapping.snapshot import Snapshot, subject_of
from isdf_graph.store.editions import DATABASE, INDEX, SERVED, Edition

_N_TRIPLES = pyoxigraph.RdfFormat.N_TRIPLES
# Larger parts cost more for each triple, and smaller ones more in compaction.
_LOAD_BYTES = 16 << 20


class Loading:
    """Oxigraph lets go of the interpreter's lock, so it loads while the rest is still being written."""

    def __init__(self, folder: Path, *, withhold_drafts: bool) -> None:
        self._folder = folder
        self._withhold_drafts = withhold_drafts
        self._database: pyoxigraph.Store | None = None
        self._threads = ThreadPoolExecutor(2)
        self._jobs: list[Future[None]] = []
        self._taken = 0

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
        self._database = None

    def take(self) -> None:
        """Starts on the lines that have been added to the bulk layer."""
        path = self._folder / "bulk.nt"
        if not self._withhold_drafts and (size := path.stat().st_size) - self._taken >= _LOAD_BYTES:
            self._open()
            self._jobs.append(self._threads.submit(self._load_part, path, self._taken, size))
            self._taken = size

    def finish(
        self, draft: Snapshot, before: Edition | None, meanwhile: Callable[[], None]
    ) -> None:
        """`before` is the edition that the draft is a patch on."""
        served = without_drafts(draft, self._folder / SERVED) if self._withhold_drafts else draft
        if before:
            self._jobs.append(self._threads.submit(self._patch, served, before))
        else:
            self._jobs.append(self._threads.submit(self._load_rest, served, [*self._jobs]))
        write_index(self._folder / INDEX, served, before.index if before else None, meanwhile)
        try:
            for job in self._jobs:
                job.result()
        except RuntimeError as error:
            raise StoreError(f"{self._folder}: the graph cannot be written: {error}.") from None

    def _open(self) -> pyoxigraph.Store:
        if self._database is None:
            self._database = pyoxigraph.Store(str(self._folder / DATABASE))
        return self._database

    def _load_part(self, path: Path, start: int, stop: int) -> None:
        with path.open("rb") as file:
            file.seek(start)
            while file.tell() < stop:
                data = file.read(min(stop - file.tell(), _LOAD_BYTES))
                data += b"" if data.endswith(b"\n") else file.readline()
                self._open().bulk_load(data, _N_TRIPLES, lenient=True)

    def _load_rest(self, snapshot: Snapshot, earlier: list[Future[None]]) -> None:
        database = self._open()
        for path in snapshot.paths():
            if snapshot.summary["has_blank_nodes"] and path.stem != "bulk":
                # A bulk load renames blank nodes, so the files would no longer agree on them.
                database.bulk_extend(pyoxigraph.parse(path=path))
            else:
                self._load_part(path, self._taken * (path.stem == "bulk"), path.stat().st_size)
        wait(earlier)
        database.flush()
        # Otherwise every lookup would read one file for each part that was loaded.
        database.optimize()

    def _patch(self, snapshot: Snapshot, before: Edition) -> None:
        def quads(lines: Iterable[str]) -> Iterable[pyoxigraph.Quad]:
            return pyoxigraph.parse("".join(lines), _N_TRIPLES)

        before.database.backup(str(self._folder / DATABASE))
        database = self._open()
        removed, added = snapshot.changes(before.whole, completed=True)
        for quad in quads(removed):
            database.remove(quad)
        # Oxigraph takes two spellings of one number or date for one triple, and one may still stand.
        for start in {f"{subject_of(line)} " for line in removed if '"^^' in line}:
            added.update(snapshot.stated_lines(start), snapshot.file("completed.nt", start))
        database.extend(quads(added))
        database.flush()
