"""The store, as programs use it."""

import logging
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Unpack

from isdf_graph.common.errors import IsdfError, StoreError
from isdf_graph.common.memory import no_collection
from isdf_graph.common.text import counted, listed
from isdf_graph.export import ExportFormat
from isdf_graph.mapping.snapshot import Snapshot
from isdf_graph.questions.answers import Answer, ask
from isdf_graph.read.paths import Found, Loader, StrPath, ignore
from isdf_graph.sparql.graph import LocalGraph
from isdf_graph.store import inputs
from isdf_graph.store.catalogue import UPGRADE, Entry, Revision, source_names
from isdf_graph.store.drafts import publishing_notice
from isdf_graph.store.editions import open_database
from isdf_graph.store.folder import Folder
from isdf_graph.store.history import Change, changes
from isdf_graph.store.importing import Choices, Planner
from isdf_graph.store.inputs import Input, ReadOptions
from isdf_graph.store.publication import StoreOrigin
from isdf_graph.store.rereading import reread
from isdf_graph.validation.engines import Engine
from isdf_graph.validation.rechecking import Patched
from isdf_graph.validation.report import Report
from isdf_graph.validation.run import carry_results, require_targets, validate_snapshot
from isdf_graph.validation.shapes import Profile, Shapes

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
    """What an import did with each file, what the graph now holds, and the report on all of it.

    `unmapped` counts, by name, the elements of these files that have no place in the graph.
    """

    added: tuple[SourceInfo, ...]
    replaced: tuple[SourceInfo, ...]
    unchanged: tuple[SourceInfo, ...]
    unmapped: dict[str, int]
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


def _patched(snapshot: Snapshot, before: Snapshot | None) -> Patched | None:
    return Patched(before, LocalGraph(open_database(snapshot.folder))) if before else None


def _carry(snapshot: Snapshot, before: Snapshot | None) -> None:
    if patched := _patched(snapshot, before):
        carry_results(snapshot, patched)


class Store:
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

    def add(
        self,
        data: Input,
        *,
        name: str | None = None,
        validate: bool = True,
        strict: bool = False,
        profile: Profile = "isdf",
        shapes: Input | None = None,
        **options: Unpack[ReadOptions],
    ) -> ImportResult:
        """Imports files and folders, or an rdflib graph under a `name`: all of it or none.

        A file that was imported before is replaced, and keeps the options that are not given.
        """
        if hasattr(data, "triples") != bool(name):
            raise IsdfError("A graph needs a name to be imported under, and a file takes none.")
        limits, chosen = self._folder.settings(), inputs.choices(options)
        rules = inputs.shapes_of(profile, shapes) if validate or strict else None
        files = inputs.mapped(inputs.files_of(data, limits, name or ""), options, limits)
        return self._import(files, chosen, rules, strict)

    def add_endpoint(
        self,
        url: str,
        *,
        timeout: float = 60,
        page_size: int = 10_000,
        validate: bool = True,
        strict: bool = False,
        profile: Profile = "isdf",
        shapes: Input | None = None,
        **options: Unpack[ReadOptions],
    ) -> ImportResult:
        """Imports from a SPARQL endpoint: the result of the `construct` query, or else all of it."""
        from isdf_graph.read.harvest import harvest
        from isdf_graph.sparql.remote import Endpoint, checked_url

        chosen, query = inputs.choices(options), inputs.query_file(options, self._folder.settings())
        rules = inputs.shapes_of(profile, shapes) if validate or strict else None
        found = harvest(
            Endpoint(checked_url(url), timeout), query, max(page_size, 1), self._folder.progress
        )
        return self._import([found], chosen, rules, strict)

    def _import(
        self, files: list[Found], chosen: Choices, rules: Shapes | None, strict: bool
    ) -> ImportResult:
        folder = self._folder
        reports: list[Report] = []

        def inspect(snapshot: Snapshot, before: Snapshot | None) -> None:
            if rules:
                folder.progress("Checking the graph")
                patched = _patched(snapshot, before)
                reports.append(validate_snapshot(snapshot, rules, keep=True, patched=patched))
                if strict and reports[0].fails():
                    raise ViolationError(reports[0])

        with folder.locked():
            settings, text = folder.settings(), folder.settings_text()
            planner = Planner(
                folder.catalogue, chosen, Loader(settings, folder.notify, folder.progress)
            )
            with no_collection():
                plan = planner.plan(files)
                unmapped = sum(
                    (Counter(each.unmapped) for each in plan.readings.values()), Counter()
                )
                new = [plan.readings[each.content] for each in plan.entries if each.id is None]
                notice = publishing_notice(new, settings, self.path)
                del new
                retired = folder.retired_by(plan.entries, settings, plan.readings)
                if edition := folder.existing(plan.entries, settings):
                    inspect(edition.whole, None)
                else:
                    edition = folder.build(plan.entries, settings, plan.readings, inspect)
            if (
                set(plan.entries) != set(planner.before)
                or text != folder.catalogue.saved_settings()
            ):
                folder.catalogue.commit("import", plan.entries, plan.contents, text, retired)
            folder.write_settings(text)
            folder.clear(edition)
            infos = _infos(folder.catalogue.entries())
        if notice:
            folder.notify(notice)
        added, replaced, unchanged = (
            tuple(info for info in infos if plan.outcomes.get(info.path) == outcome)
            for outcome in ("added", "replaced", "unchanged")
        )
        report = reports[0] if reports else None
        return ImportResult(
            added, replaced, unchanged, dict(unmapped.most_common()), edition.whole.counts, report
        )

    def sources(self) -> list[SourceInfo]:
        self._folder.require_current()
        return _infos(self._folder.catalogue.entries())

    def remove(self, source: StrPath) -> list[SourceInfo]:
        """Takes out one source by its name or path, or all those in a folder or an archive."""
        folder = self._folder
        folder.require()
        with folder.locked():
            entries = folder.catalogue.entries()
            removed = _find_sources(_infos(entries), str(source))
            paths = {info.path for info in removed}
            folder.switch("remove", [entry for entry in entries if entry.path not in paths], _carry)
        return removed

    def log(self) -> list[Revision]:
        self._folder.require_current()
        return self._folder.catalogue.revisions()

    def _revision(self, number: int | None, back: int) -> int:
        latest = len(self.log())
        if number is not None and not 0 <= number <= latest:
            raise StoreError(f"There is no revision {number}. The latest is {latest}.")
        return latest - back if number is None else number

    def diff(self, first: int | None = None, second: int | None = None) -> list[Change]:
        """By default, from the revision before the latest to the latest. 0 is the empty store."""
        return [
            *changes(self._folder.catalogue, self._revision(first, 1), self._revision(second, 0))
        ]

    def rollback(self, revision: int | None = None) -> Revision | None:
        """Brings back the sources of a revision as a new one, or gives None if they are current."""
        folder = self._folder
        folder.require()
        with folder.locked():
            number, latest = self._revision(revision, 1), self._revision(None, 0)
            while revision is None and number > 0 and self.log()[number].action == UPGRADE:
                number -= 1  # An upgrade is not the user's change, and cannot be undone.
            then = reread(
                folder.catalogue,
                folder.catalogue.entries(number),
                folder.settings(),
                folder.progress,
            )
            for refusal in then.refusals:
                folder.notify(refusal)
            current = {(e.path, e.content, e.options): e for e in folder.catalogue.entries()}
            entries = [
                current.get((e.path, e.content, e.options)) or replace(e, id=None)
                for e in then.entries
            ]
            readings = {e.content: then.changed[e.path] for e in entries if e.path in then.changed}
            folder.switch(f"rollback to {number}", entries, _carry, then.contents, readings)
            return next(iter(self.log()[latest:]), None)

    def rebuild(self) -> dict[str, int]:
        """Derives the graph again from the catalogue and the settings, and gives its counts."""
        folder = self._folder
        folder.require()
        with folder.locked():
            entries, text = folder.catalogue.entries(), folder.settings_text()
            edition = folder.build(entries, folder.settings(), {}, afresh=True)
            folder.catalogue.commit("", entries, [], text)
            folder.write_settings(text)
            folder.clear(edition)
        return edition.whole.counts

    def validate(
        self,
        *,
        profile: Profile = "isdf",
        shapes: Input | None = None,
        engine: Engine = "shacl-rust",
    ) -> Report:
        rules = inputs.shapes_of(profile, shapes)
        edition = self._folder.current()
        return require_targets(validate_snapshot(edition.whole, rules, engine, keep=True))

    def graph(self) -> "Graph":
        """A copy of the published graph."""
        from isdf_graph.rdf.rdflib_bridge import to_graph

        edition = self._folder.current()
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

        edition = self._folder.current()
        snapshot = edition.whole if include_withheld else edition.served
        losses = export(snapshot, format, output, scope, self._folder.settings().archive_name)
        if number := snapshot.summary.get("withheld"):
            losses.append(
                f"The store withholds {counted(number, 'description')}, left out here. "
                "For the archive's own copy, give --include-withheld."
            )
        return losses

    def query(self, sparql: str) -> "Result":
        """Runs a SPARQL query in this process, with no time limit."""
        from isdf_graph.sparql.rdflib_results import query_as_rdflib

        edition = self._folder.current()
        return query_as_rdflib(edition.database, sparql, edition.base)

    def ask(
        self, question: str, about: str, *, date: str | None = None, scope: str | None = None
    ) -> Answer:
        """Answers a question about the thing that has this identifier, name or IRI."""
        published = StoreOrigin(self._folder).publication()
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
