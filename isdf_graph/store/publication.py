"""One graph as a server holds it: what pages, searches and workers each need of it."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Protocol

from isdf_graph.browse.index import Index, Item
from isdf_graph.browse.nodes import outline
from isdf_graph.common.errors import IsdfError
from isdf_graph.common.settings import Settings
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.rdf.ntriples import is_uri
from isdf_graph.sparql.graph import Graph, LocalGraph
from isdf_graph.store.addresses import Addresses
from isdf_graph.store.catalogue import Catalogue
from isdf_graph.store.editions import Edition, EditionFolder
from isdf_graph.store.folder import Folder


@dataclass(frozen=True)
class Location:
    """Where a worker finds an edition and its checkpoint.

    With an `endpoint`, the graph is that store's, under the name `graph`.
    """

    edition: Path
    checkpoint: str
    endpoint: str = ""
    graph: str = ""


class Remote(NamedTuple):
    """A graph in another triple store."""

    graph: Graph
    endpoint: str
    name: str


@dataclass(frozen=True)
class Publication:
    """One state of the served graph, for one reader at a time. The caller closes it.

    `catalogue` knows the IRIs that have moved or gone, if there is one.
    """

    edition: Edition
    settings: Settings
    catalogue: Path | None
    remote: Remote | None = None

    def latest(self) -> "Publication":
        """Returns another publication of the same edition, as that is now."""
        return replace(self, edition=self.edition.folder.open())

    def close(self) -> None:
        self.edition.close()

    @property
    def name(self) -> str:
        return self.edition.state.name

    @property
    def base(self) -> str:
        return self.edition.base

    @property
    def modified(self) -> str:
        return self.edition.state.head.modified

    @property
    def graph(self) -> Graph:
        return self.remote.graph if self.remote else LocalGraph(self.edition.oxigraph)

    @property
    def served(self) -> StoredGraph:
        return self.edition.served

    @property
    def index(self) -> Index:
        return self.edition.index

    @cached_property
    def location(self) -> Location:
        elsewhere = (self.remote.endpoint, self.remote.name) if self.remote else ()
        edition = self.edition
        return Location(edition.folder.path.absolute(), edition.state.checkpoint, *elsewhere)

    @property
    def counts(self) -> dict[str, int]:
        return self.index.counts()

    @contextmanager
    def _addresses(self, catalogue: Path) -> Iterator[Addresses]:
        with closing(Catalogue(catalogue)) as opened:
            yield Addresses(opened, self.edition.whole)

    def is_retired(self, path: str) -> bool:
        """Tells whether something was published at this path, and has been taken out."""
        if self.catalogue is None:
            return False
        with self._addresses(self.catalogue) as addresses:
            return addresses.is_retired(path)

    def new_address(self, iri: str) -> str | None:
        """Returns the published IRI to which this one has moved, if it has."""
        if self.catalogue is None:
            return None
        path, mark, fragment = iri.removeprefix(self.base).partition("#")
        with self._addresses(self.catalogue) as addresses:
            for move in addresses.moves(path):
                target = move if is_uri(move) else self.base + move
                if any(outline(self.served, f"<{target}>", 1)):
                    return target + mark + fragment
        return None

    def item(self, iri: str) -> Item | None:
        """Returns the thing that has this IRI, or that had it."""
        return self.index.item(iri) or self.index.item(self.new_address(iri) or "")

    def as_now_named(self, about: str) -> str:
        """Returns what a question is about, with an IRI that has moved replaced by its new one."""
        iri = about.strip().strip("<>")
        item = self.item(iri) if iri.isprintable() and iri.startswith(self.base) else None
        return item.iri if item else about


class Origin(Protocol):
    """Where a server gets its graph."""

    # Why the graph cannot be reached just now, if it cannot.
    fault: IsdfError | None

    def exists(self) -> bool: ...

    def signature(self) -> object:
        """Returns a value that changes whenever the publication may have. It must be quick."""

    def withholds(self) -> bool:
        """Tells whether the next publication will lack the drafts."""

    def publication(self) -> Publication: ...


class StoreOrigin:
    """Gives the graph of a store."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._edition: EditionFolder | None = None
        self.fault: IsdfError | None = None

    def exists(self) -> bool:
        return self._folder.catalogue_exists()

    def signature(self) -> object:
        return self._folder.signature()

    def withholds(self) -> bool:
        try:
            return self._folder.settings().withhold_drafts
        except IsdfError:
            return False

    def publication(self) -> Publication:
        folder = self._folder
        settings, edition = folder.settings(), folder.current(self._edition)
        self._edition = edition.folder
        # The settings file may have changed again since the edition was chosen.
        settings = replace(settings, base_iri=edition.base, withhold_drafts=edition.state.withholds)
        try:
            edition.oxigraph  # noqa: B018 (a damaged graph is refused here, and not in a page)
        except IsdfError:
            edition.close()
            raise
        return Publication(edition, settings, folder.catalogue_path)
