"""Follows what has been published to another store, for the server."""

import shutil
import tempfile
import threading
import time
import weakref
from dataclasses import replace
from pathlib import Path

from isdf_graph.browse.index import Index
from isdf_graph.browse.indexing import write_index
from isdf_graph.common.errors import IsdfError
from isdf_graph.external.graph import RemoteGraph
from isdf_graph.external.pointer import Pointer, read_pointer
from isdf_graph.mapping.snapshot import Snapshot
from isdf_graph.sparql.remote import Endpoint, RemoteError
from isdf_graph.store.folder import Folder
from isdf_graph.store.publication import Location, Publication

_POLL_SECONDS = 1
_RETRY_SECONDS = 15


class ExternalOrigin:
    """The graph stays in the other store. Search, the tree and the dump need a copy here.

    That is the folder's own edition if it is the one published, and otherwise is fetched.
    """

    def __init__(self, url: str, name: str, folder: Folder, scratch: Path) -> None:
        self._endpoint = Endpoint(url, folder.settings().query_timeout)
        self._name = name
        self._folder = folder
        self._scratch = scratch
        self._pointer = self._read()
        self._has_failed = False
        self.fault: IsdfError | None = None
        threading.Thread(target=self._poll, daemon=True).start()

    def _read(self) -> Pointer:
        if (pointer := read_pointer(self._endpoint, self._name)) is None:
            raise RemoteError(
                f"{self._endpoint.url}: nothing is published as <{self._name}>. Run “isdf publish”."
            )
        return pointer

    def _poll(self) -> None:
        while True:
            time.sleep(_POLL_SECONDS)
            try:
                self._pointer, self.fault = self._read(), None
            except IsdfError as error:
                # A store may empty the graph for a moment as it replaces it, so this is tried twice.
                time.sleep(_POLL_SECONDS / 4)
                try:
                    self._pointer, self.fault = self._read(), None
                except IsdfError:
                    self.fault = error

    def exists(self) -> bool:
        return True

    def signature(self) -> object:
        again = self._has_failed and time.monotonic() // _RETRY_SECONDS
        return self._pointer, self._folder.signature(), again

    def withholds(self) -> bool:
        return False  # That is settled when the graph is published.

    def publication(self) -> Publication:
        pointer, folder = self._pointer, self._folder
        graph = RemoteGraph(self._endpoint, pointer.graph)
        about = {name: getattr(pointer, name) for name in ("title", "publisher", "licence")}
        settings = replace(folder.settings(), base_iri=pointer.base, **about)
        self._has_failed = True
        if edition := folder.named(pointer.edition):
            held: object = edition
            snapshot, index = edition.served, edition.index
        else:
            held = snapshot = self._fetch(graph, pointer)
            write_index(index := snapshot.folder / "index.sqlite", snapshot)
        self._has_failed = False
        return Publication(
            pointer.edition,
            pointer.base,
            settings,
            graph,
            Index(index),
            snapshot,
            Location(
                snapshot.folder.absolute(), index.absolute(), self._endpoint.url, pointer.graph
            ),
            pointer.modified,
            folder.catalogue.is_retired if edition else lambda _: False,
            folder.catalogue.moved_to if edition else lambda _: None,
            held,
        )

    def _fetch(self, graph: RemoteGraph, pointer: Pointer) -> Snapshot:
        self._folder.notify(f"Fetching {pointer.triples:,} triples, to index them for search.")
        lines = sorted({f"{s} {p} {o} .\n" for s, p, o in graph.triples()})
        if len(lines) != pointer.triples:
            raise RemoteError(
                f"{self._endpoint.url} gave {len(lines):,} of the {pointer.triples:,} triples that "
                "were published. Publish again."
            )
        snapshot = Snapshot(Path(tempfile.mkdtemp(dir=self._scratch)))
        weakref.finalize(snapshot, shutil.rmtree, snapshot.folder, ignore_errors=True)
        snapshot.write("given.nt", lines)
        return snapshot.summarised({"base": pointer.base})
