"""Follows what has been published to another store, for the server."""

import shutil
import tempfile
import threading
import time
import weakref
from dataclasses import replace
from pathlib import Path

from isdf_graph.common.errors import IsdfError
from isdf_graph.external.copies import copy_edition, edition_of_lines
from isdf_graph.external.graph import RemoteGraph
from isdf_graph.external.pointer import Pointer, read_pointer
from isdf_graph.sparql.remote import Endpoint, RemoteError
from isdf_graph.store.editions import EditionFolder
from isdf_graph.store.folder import Folder
from isdf_graph.store.publication import Publication, Remote

_POLL_SECONDS = 1
_RETRY_SECONDS = 15


class ExternalOrigin:
    """The graph stays in the other store. Search, the tree and the dump need a copy here.

    That is made from the folder's own edition if it is the one published, and is otherwise fetched.
    """

    def __init__(self, url: str, name: str, folder: Folder, scratch: Path) -> None:
        self._endpoint = Endpoint(url, folder.settings().query_timeout)
        self._name = name
        self._folder = folder
        self._scratch = scratch
        self._pointer = self._read()
        self._has_failed = False
        # The name of the graph that was last copied, the copy, and whether it was the folder's own.
        self._copy: tuple[str, EditionFolder, bool] | None = None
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
        if self._copy is None or self._copy[0] != pointer.graph:
            self._has_failed = True
            self._copy = (pointer.graph, *self._copied(graph, pointer))
        self._has_failed = False
        _, copy, is_own = self._copy
        remote = Remote(graph, self._endpoint.url, pointer.graph)
        return Publication(copy.open(), settings, folder.catalogue_path if is_own else None, remote)

    def _copied(self, graph: RemoteGraph, pointer: Pointer) -> tuple[EditionFolder, bool]:
        path = Path(tempfile.mkdtemp(dir=self._scratch))
        own = self._folder.existing()
        is_own = own is not None and own.state.name == pointer.edition
        try:
            if own and is_own:
                copy_edition(own, path)
            else:
                edition_of_lines(self._fetch(graph, pointer), pointer, path)
        except BaseException:
            shutil.rmtree(path, ignore_errors=True)
            raise
        finally:
            if own:
                own.close()
        copy = EditionFolder(path)
        weakref.finalize(copy, shutil.rmtree, path, ignore_errors=True)
        return copy, is_own

    def _fetch(self, graph: RemoteGraph, pointer: Pointer) -> set[str]:
        self._folder.notify(f"Fetching {pointer.triples:,} triples, to index them for search.")
        lines = {f"{s} {p} {o} .\n" for s, p, o in graph.triples()}
        if len(lines) != pointer.triples:
            raise RemoteError(
                f"{self._endpoint.url} gave {len(lines):,} of the {pointer.triples:,} triples that "
                "were published. Publish again."
            )
        return lines
