"""The store, as programs use it."""

import logging
import os
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from isdf_graph.common.errors import StoreError
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress, ignore
from isdf_graph.common.text import counted, listed
from isdf_graph.export import ExportFormat
from isdf_graph.graph.withholding import count_withheld_descriptions
from isdf_graph.questions.answers import Answer, ask
from isdf_graph.read.paths import StrPath
from isdf_graph.store import inputs
from isdf_graph.store.catalogue import Revision
from isdf_graph.store.edits.editor import Editor
from isdf_graph.store.folder import BusyError, Folder
from isdf_graph.store.history import Change, changes, checked_revision
from isdf_graph.store.import_results import ImportResult, SourceInfo, ViolationError, source_infos
from isdf_graph.store.importer import Importer
from isdf_graph.store.inputs import Input
from isdf_graph.store.publication import StoreOrigin
from isdf_graph.store.rollback import roll_back
from isdf_graph.store.source_changes import change_sources
from isdf_graph.store.staging.folders import clear_abandoned
from isdf_graph.validation.engines import Engine
from isdf_graph.validation.report import Report
from isdf_graph.validation.run import check_graph, require_targets
from isdf_graph.validation.shapes import Profile, Shapes
from isdf_graph.validation.stored_findings import StoredFindings

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.query import Result

__all__ = ["ImportResult", "SourceInfo", "Store", "ViolationError"]

log = logging.getLogger("isdf_graph")


class Store(Importer, Editor):
    """A folder that keeps imported files and publishes their graph. The first import makes it.

    Notices, such as an unknown column, go to `notify`, or else to the `isdf_graph` logger.
    `progress` hears of each step of a long job.
    """

    def __init__(
        self,
        path: StrPath = "isdf-store",
        *,
        notify: Callable[[str], None] | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self.path = Path(path)
        self._folder = Folder(self.path, notify or log.warning, progress or ignore)

    def sources(self) -> list[SourceInfo]:
        with self._folder.catalogue() as catalogue:
            return source_infos(catalogue.entries())

    def remove(self, source: StrPath, *, author: str | None = None) -> list[SourceInfo]:
        """Takes out one source by its name or path, or all those in a folder or an archive."""
        self._folder.require()
        with self._folder.changing("remove", author, checks=False) as change:
            entries = change.catalogue.entries()
            removed = _find_sources(source_infos(entries), str(source))
            paths = {info.path for info in removed}
            staying = [entry for entry in entries if entry.path not in paths]
            notices = change_sources(change, staying)
        self._tell(notices)
        return removed

    def log(self) -> list[Revision]:
        """Returns the revisions, the oldest first."""
        with self._folder.catalogue() as catalogue:
            return catalogue.revisions()

    def diff(self, first: int | None = None, second: int | None = None) -> list[Change]:
        """Returns what differs between two revisions, by default the last two. 0 is the empty store."""
        with self._folder.catalogue() as catalogue:
            numbers = checked_revision(catalogue, first, 1), checked_revision(catalogue, second, 0)
            return list(changes(catalogue, *numbers))

    def rollback(
        self, revision: int | None = None, *, author: str | None = None
    ) -> Revision | None:
        """Brings back the sources and edits of a revision as a new one.

        It returns None if they are the current ones.
        """
        folder = self._folder
        folder.require()
        with folder.changing("rollback", author, checks=False) as change:
            notices = roll_back(change.catalogue, revision, change.settings, folder.progress)
            made = change.catalogue.revisions()[-1] if change.revision else None
        self._tell(notices)
        return made

    def rebuild(self) -> dict[str, int]:
        """Derives the graph again from the catalogue and the settings, and gives its counts."""
        self._folder.require()
        clear_abandoned(self.path)
        with self._folder.changing("", "", afresh=True, checks=False) as change:
            change.apply()
            return change.counts()

    def validate(
        self,
        *,
        profile: Profile = "isdf",
        shapes: Input | None = None,
        engine: Engine = "shacl-rust",
    ) -> Report:
        """Checks the whole graph, drafts included. Raises IsdfError if there is nothing to check."""
        rules = inputs.shapes_of(profile, shapes)
        report = self._stored_report(rules) if engine == "shacl-rust" else None
        if report is None:
            with self._folder.current() as edition, closing(Processes()) as processes:
                progress = Progress(self._folder.progress)
                report = check_graph(edition.whole, rules, engine, processes, progress)
        return require_targets(report)

    def _stored_report(self, rules: Shapes) -> Report | None:
        """Returns the stored findings, or None if they are out of date and cannot be written now."""
        folder = self._folder
        with folder.current() as edition:
            findings = StoredFindings(edition.whole)
            if findings.is_current(rules):
                return findings.report(rules)
        del edition, findings
        if os.access(self.path, os.W_OK):
            with suppress(BusyError), folder.changing("", "", wait=False) as change:
                change.apply(rules)
                return change.report()
        return None

    def graph(self) -> "Graph":
        """Returns a copy of the published graph."""
        from isdf_graph.rdf.rdflib_bridge import to_graph

        with self._folder.current() as edition:
            return to_graph(edition.served.triples())

    def export(
        self,
        format: ExportFormat,
        output: StrPath | BinaryIO,
        *,
        scope: str | None = None,
        include_withheld: bool = False,
    ) -> list[str]:
        """Writes the published graph, or one scope of it, and gives a sentence on each thing left out.

        The formats `csv` and `eac-f` are several files, so their output is a folder or a .zip.
        `include_withheld` is for the archive's own copy.
        """
        from isdf_graph.export.formats import export

        with self._folder.current() as edition:
            graph = edition.whole if include_withheld else edition.served
            losses = export(graph, format, output, scope, self._folder.settings().archive_name)
            number = 0 if include_withheld else count_withheld_descriptions(edition.whole)
        if number:
            losses.append(
                f"The store withholds {counted(number, 'description')}, left out here. "
                "For the archive's own copy, give --include-withheld."
            )
        return losses

    def query(self, sparql: str) -> "Result":
        """Runs a SPARQL query in this process, with no time limit."""
        from isdf_graph.sparql.rdflib_results import query_as_rdflib

        with self._folder.current() as edition:
            return query_as_rdflib(edition.oxigraph, sparql, edition.base)

    def ask(
        self, question: str, about: str, *, date: str | None = None, scope: str | None = None
    ) -> Answer:
        """Answers a question about the thing that has this identifier, name or IRI."""
        with closing(StoreOrigin(self._folder).publication()) as published:
            about = published.as_now_named(about)
            return ask(published.graph, published.index, question, about, date, scope)


def _find_sources(infos: list[SourceInfo], text: str) -> list[SourceInfo]:
    wanted = Path(text)
    found = (
        [info for info in infos if info.name == text]
        or [info for info in infos if Path(info.path).resolve() == wanted.resolve()]
        or [info for info in infos if info.path.endswith(f"/{text}")]
    )
    if len(found) > 1:
        raise StoreError(
            f"“{text}” could be {listed([info.name for info in found])}. Name one of them."
        )
    below = [
        info
        for info in infos
        if Path(info.path).is_absolute()
        and Path(info.path).resolve().is_relative_to(wanted.resolve())
    ]
    if not (found := found or (below if text else [])):
        raise StoreError(f"The store has no source “{text}”. “isdf sources” lists them.")
    return found
