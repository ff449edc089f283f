"""One graph as a server holds it: what pages, searches and workers each need of it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from isdf_graph.browse.index import Index
from isdf_graph.errors import IsdfError
from isdf_graph.query.graph import Graph, LocalGraph
from isdf_graph.query.jobs import Location
from isdf_graph.settings import Settings
from isdf_graph.snapshot import Snapshot
from isdf_graph.store.folder import Folder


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
    held: object

    @property
    def counts(self) -> dict[str, int]:
        return dict(self.index.summary["counts"])


class Origin(Protocol):
    # Why the graph cannot be reached just now, if it cannot.
    fault: IsdfError | None

    def exists(self) -> bool: ...

    def signature(self) -> object:
        """Changes whenever the publication may have. It must be quick."""

    def publication(self) -> Publication: ...


class StoreOrigin:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self.fault: IsdfError | None = None

    def exists(self) -> bool:
        return self._folder.catalogue.exists()

    def signature(self) -> object:
        return self._folder.signature()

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
            edition,
        )
