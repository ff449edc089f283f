"""One graph as a server holds it: what pages, searches and workers each need of it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from isdf_graph.browse.index import Index, Item
from isdf_graph.common.errors import IsdfError
from isdf_graph.common.settings import Settings
from isdf_graph.mapping.snapshot import Snapshot
from isdf_graph.rdf.ntriples import is_uri
from isdf_graph.sparql.graph import Graph, LocalGraph
from isdf_graph.store.folder import Folder


@dataclass(frozen=True)
class Location:
    """An edition's folder and index. With an `endpoint`, its graph is that store's, by this name."""

    folder: Path
    index: Path
    endpoint: str = ""
    graph: str = ""


@dataclass(frozen=True)
class Publication:
    """`location` is where a worker finds the graph. `held` keeps its files from being cleared."""

    name: str
    base: str
    settings: Settings
    graph: Graph
    index: Index
    snapshot: Snapshot
    location: Location
    modified: str
    is_retired: Callable[[str], bool]
    moved_to: Callable[[str], str | None]
    held: object

    @property
    def counts(self) -> dict[str, int]:
        return dict(self.index.summary["counts"])

    def new_address(self, iri: str) -> str | None:
        """The published IRI to which a corrected reading has moved this one, if it has."""
        path, mark, fragment = iri.removeprefix(self.base).partition("#")
        if (target := self.moved_to(path)) is None:
            return None
        target = target if is_uri(target) else self.base + target
        is_published = any(self.graph.outline(f"<{target}>", 1))
        return target + mark + fragment if is_published else None

    def item(self, iri: str) -> Item | None:
        """The thing with this IRI, or that had it."""
        return self.index.item(iri) or self.index.item(self.new_address(iri) or "")

    def as_now_named(self, about: str) -> str:
        """What a question is about, with an IRI that has moved replaced by its new one."""
        iri = about.strip().strip("<>")
        item = self.item(iri) if iri.isprintable() and iri.startswith(self.base) else None
        return item.iri if item else about


class Origin(Protocol):
    # Why the graph cannot be reached just now, if it cannot.
    fault: IsdfError | None

    def exists(self) -> bool: ...

    def signature(self) -> object:
        """Changes whenever the publication may have. It must be quick."""

    def withholds(self) -> bool:
        """True if the next publication will lack the drafts."""

    def publication(self) -> Publication: ...


class StoreOrigin:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self.fault: IsdfError | None = None

    def exists(self) -> bool:
        return self._folder.catalogue.exists()

    def signature(self) -> object:
        return self._folder.signature()

    def withholds(self) -> bool:
        try:
            return self._folder.settings().withhold_drafts
        except IsdfError:
            return False

    def publication(self) -> Publication:
        folder = self._folder
        settings, edition = folder.settings(), folder.current()
        return Publication(
            edition.name,
            edition.base,
            settings,
            LocalGraph(edition.database),
            Index(edition.index),
            edition.served,
            Location(edition.folder.absolute(), edition.index.absolute()),
            folder.catalogue.modified(),
            folder.catalogue.is_retired,
            folder.catalogue.moved_to,
            edition,
        )
