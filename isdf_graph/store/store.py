"""The store, as programs use it."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from isdf_graph import inputs
from isdf_graph.dates import DateOrder
from isdf_graph.errors import IsdfError, StoreError
from isdf_graph.inputs import Input
from isdf_graph.questions.answers import Answer, Asker
from isdf_graph.read.paths import StrPath
from isdf_graph.snapshot import Snapshot
from isdf_graph.store.catalogue import Entry
from isdf_graph.store.folder import Folder, source_names
from isdf_graph.store.importing import Planner
from isdf_graph.text import counted, listed
from isdf_graph.validation.engines import Engine
from isdf_graph.validation.report import Report
from isdf_graph.validation.run import require_targets, validate_snapshot
from isdf_graph.validation.shapes import Profile

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.query import Result

log = logging.getLogger("isdf_graph")


@dataclass(frozen=True)
class SourceInfo:
    """An imported file. `statements` counts a relationship once for each end that states it."""

    name: str
    path: str
    scope: str
    format: str
    descriptions: int
    statements: int
    imported: str


@dataclass(frozen=True)
class ImportResult:
    """What an import did with each file, what the graph now holds, and the report on all of it."""

    added: tuple[SourceInfo, ...]
    replaced: tuple[SourceInfo, ...]
    unchanged: tuple[SourceInfo, ...]
    counts: dict[str, int]
    report: Report | None


class ViolationError(IsdfError):
    """A strict import found a Violation, and changed nothing."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        return f"Nothing was imported, because of {counted(self.report.counts['violation'], 'Violation')}."


def _infos(entries: Sequence[Entry]) -> list[SourceInfo]:
    found = [
        SourceInfo(name, e.path, e.options.scope, e.format, e.descriptions, e.statements, e.time)
        for name, e in zip(source_names(entries), entries, strict=True)
    ]
    return sorted(found, key=lambda info: (info.scope, info.name))


class Store:
    """A folder that keeps imported files and publishes their graph. The first import makes it.

    Notices, such as an unknown column, go to `notify`, or else to the `isdf_graph` logger.
    """

    def __init__(
        self, path: StrPath = "isdf-store", *, notify: Callable[[str], None] | None = None
    ) -> None:
        self.path = Path(path)
        self._folder = Folder(self.path, notify or log.warning)

    def add(
        self,
        data: Input,
        *,
        name: str | None = None,
        scope: str | None = None,
        date_order: DateOrder | None = None,
        encoding: str | None = None,
        function_type: str | None = None,
        validate: bool = True,
        strict: bool = False,
        profile: Profile = "isdf",
        shapes: Input | None = None,
    ) -> ImportResult:
        """Imports files and folders, or an rdflib graph under a `name`: all of it or none.

        A file that was imported before is replaced, and keeps the options that are not given.
        """
        if hasattr(data, "triples") != bool(name):
            raise IsdfError("A graph needs a name to be imported under, and a file takes none.")
        folder = self._folder
        chosen = inputs.choices(scope, date_order, encoding, function_type)
        rules = inputs.shapes_of(profile, shapes) if validate or strict else None
        files = inputs.files_of(data, folder.settings().max_file_mb << 20, name or "")
        reports: list[Report] = []

        def inspect(snapshot: Snapshot) -> None:
            if rules:
                reports.append(validate_snapshot(snapshot, rules))
                if strict and reports[0].fails():
                    raise ViolationError(reports[0])

        with folder.locked():
            settings, text = folder.settings(), folder.settings_text()
            planner = Planner(folder.catalogue, chosen, folder.notify)
            plan = planner.plan(files)
            if edition := folder.existing(plan.entries, settings):
                inspect(edition)
            else:
                edition = folder.build(plan.entries, settings, plan.readings, inspect)
            if (
                set(plan.entries) != set(planner.before)
                or text != folder.catalogue.saved_settings()
            ):
                folder.catalogue.commit("import", plan.entries, plan.contents, text)
            folder.write_settings(text)
            folder.clear(edition)
            infos = _infos(folder.catalogue.entries())
        added, replaced, unchanged = (
            tuple(info for info in infos if plan.outcomes.get(info.path) == outcome)
            for outcome in ("added", "replaced", "unchanged")
        )
        return ImportResult(
            added, replaced, unchanged, edition.counts, reports[0] if reports else None
        )

    def sources(self) -> list[SourceInfo]:
        self._folder.require()
        return _infos(self._folder.catalogue.entries())

    def remove(self, source: StrPath) -> SourceInfo:
        """Takes out one source, given by its name or its path."""
        folder = self._folder
        folder.require()
        with folder.locked():
            entries = folder.catalogue.entries()
            info = _find_source(_infos(entries), Path(source))
            kept = [entry for entry in entries if entry.path != info.path]
            settings = folder.settings()
            edition = folder.existing(kept, settings) or folder.build(kept, settings, {})
            folder.catalogue.commit("remove", kept, [], folder.settings_text())
            folder.clear(edition)
        return info

    def rebuild(self) -> dict[str, int]:
        """Derives the graph again from the catalogue and the settings, and gives its counts."""
        folder = self._folder
        folder.require()
        with folder.locked():
            entries, text = folder.catalogue.entries(), folder.settings_text()
            edition = folder.build(entries, folder.settings(), {})
            folder.catalogue.commit("", entries, [], text)
            folder.write_settings(text)
            folder.clear(edition)
        return edition.counts

    def validate(
        self,
        *,
        profile: Profile = "isdf",
        shapes: Input | None = None,
        engine: Engine = "shacl-rust",
    ) -> Report:
        rules = inputs.shapes_of(profile, shapes)
        return require_targets(validate_snapshot(self._folder.current(), rules, engine))

    def graph(self) -> "Graph":
        """A copy of the published graph."""
        from isdf_graph.rdflib_bridge import to_graph

        edition = self._folder.current()
        return to_graph(edition.triples())

    def query(self, sparql: str) -> "Result":
        """Runs a SPARQL query in this process, with no time limit."""
        from isdf_graph.query.rdflib_results import query_as_rdflib

        edition = self._folder.current()
        return query_as_rdflib(edition.database, sparql, edition.base)

    def ask(
        self, question: str, about: str, *, date: str | None = None, scope: str | None = None
    ) -> Answer:
        """Answers a question about the thing that has this identifier, name or IRI."""
        edition = self._folder.current()
        return Asker(edition.database).ask(question, about, date=date, scope=scope)


def _find_source(infos: list[SourceInfo], wanted: Path) -> SourceInfo:
    text = wanted.as_posix()
    found = (
        [info for info in infos if info.name == text]
        or [info for info in infos if Path(info.path).resolve() == wanted.resolve()]
        or [info for info in infos if info.path.endswith(f"/{text}")]
    )
    if len(found) > 1:
        raise StoreError(
            f"“{text}” could be {listed([info.name for info in found])}. Name one of them."
        )
    if not found:
        raise StoreError(f"The store has no source “{text}”. “isdf sources” lists them.")
    return found[0]
