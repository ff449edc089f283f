"""One change to a store: a revision of the catalogue, and all that follows from it."""

import sqlite3
from contextlib import ExitStack, closing
from pathlib import Path

from isdf_graph.common.i18n import Language
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Notify, Progress
from isdf_graph.common.settings import Settings
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.link.tables import Tables
from isdf_graph.store.addresses import vacated
from isdf_graph.store.catalogue_writer import CatalogueWriter
from isdf_graph.store.edition_writer import Draft, EditionWriter, InPlace, Work, remove_drafts
from isdf_graph.store.editions import Edition, counts_of
from isdf_graph.store.registering import TooManyChangesError
from isdf_graph.validation.findings import Finding
from isdf_graph.validation.report import Report
from isdf_graph.validation.shapes import Shapes
from isdf_graph.validation.stored_findings import StoredFindings


class Transaction:
    """Write to `catalogue`, call `apply`, look at the result, and then `commit` or `close`.

    The catalogue's commit is the one moment at which the change is made. An edition that a crash
    has left behind it catches up by the same steps.
    """

    def __init__(
        self,
        catalogue: CatalogueWriter,
        before: Edition | None,
        editions: Path,
        settings: Settings,
        progress: Progress,
    ) -> None:
        """`before` is the edition to start from. Without one, a new edition is made."""
        self.catalogue = catalogue
        self.settings = settings
        self.progress = progress
        self._before = before
        self._editions = editions
        self._closing = ExitStack()
        self._writer: EditionWriter | None = None
        self._shapes: Shapes | None = None
        self.processes = Processes()
        self._work = Work(catalogue, self.processes, progress)

    @property
    def revision(self) -> int | None:
        """The number of the revision, or None while nothing has changed."""
        return self.catalogue.revision

    @property
    def graph(self) -> StoredGraph:
        """The whole graph. It shows the change once that has been applied."""
        edition = self._writer or self._before
        assert edition
        return edition.whole

    @property
    def graph_before(self) -> StoredGraph | None:
        """The whole graph as it was, unless the change started without an edition."""
        return self._before.whole if self._before else None

    @property
    def tables(self) -> Tables:
        return Tables(self.graph.database, self.graph.base, self.catalogue.versions)

    def apply(self, shapes: Shapes | None = None) -> None:
        """Brings the graph up to date with the catalogue, and checks it.

        The shapes hold for later calls too. Without any, only findings that are kept are updated.
        """
        if self._writer is None:
            self._writer = self._updated_in_place() or self._new_edition()
        else:
            self._writer.update(self._work, may_refuse=False)
        self._shapes = shapes or self._shapes
        self._writer.check(self._shapes, self._work)

    def use(self, writer: EditionWriter) -> None:
        """Has `apply` bring this edition up to date, in the place of the store's current one."""
        self._writer = self._closing.enter_context(closing(writer))

    def _updated_in_place(self) -> EditionWriter | None:
        if self._before is None:
            return None
        writer = InPlace(self._before.folder.path, self.settings)
        self._closing.enter_context(closing(writer))
        try:
            writer.update(self._work, may_refuse=True)
        except TooManyChangesError:
            writer.close()
            return None
        return writer

    def _new_edition(self) -> EditionWriter:
        writer = self._closing.enter_context(closing(Draft(self._editions, self.settings)))
        writer.fill(self._work)
        return writer

    def counts(self) -> dict[str, int]:
        return counts_of(self.graph.database)

    def report(self) -> Report | None:
        """Returns the report of the shapes that were applied, if any were."""
        return StoredFindings(self.graph).report(self._shapes) if self._shapes else None

    def findings_about(self, iri: str, language: Language = "en") -> list[Finding]:
        if not self._shapes:
            return []
        return StoredFindings(self.graph).findings_about(self._shapes, iri, language)

    def commit(self, notify: Notify) -> None:
        self.apply()
        assert self._writer
        self.processes.close()
        self._leave_earlier_graph(self._writer)
        self._writer.prepare()
        self.catalogue.commit()
        try:
            self._writer.commit()
        except (sqlite3.Error, OSError) as error:
            notify(
                f"The change is saved, but the graph will show it only at its next use: {error}."
            )

    def _leave_earlier_graph(self, writer: EditionWriter) -> None:
        """Records the IRIs that this change empties, and lets go of the graph that had them."""
        if self._before is None:
            return
        before = self._before.served
        for groups in writer.changed_groups(before) if self.revision else ():
            self.catalogue.save_addresses(vacated(before, writer.whole, groups))
        self._before.close()
        self._before = None

    def close(self) -> None:
        """Drops whatever has not been committed."""
        self.processes.close()
        self._closing.close()
        self.catalogue.close()
        remove_drafts(self._editions)
        if self._before:
            self._before.close()
