"""The methods of `Store` that import."""

from contextlib import closing
from dataclasses import replace
from typing import Unpack

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.store import inputs
from isdf_graph.store.folder import Folder
from isdf_graph.store.import_results import ImportResult, refuse_violations
from isdf_graph.store.importing import Planner, Request
from isdf_graph.store.inputs import Input, ReadOptions
from isdf_graph.store.loading import Loader
from isdf_graph.store.source_changes import carry_out
from isdf_graph.store.staging import folders
from isdf_graph.store.staging.stage import Stage, until_current
from isdf_graph.validation.report import Report
from isdf_graph.validation.run import check_graph
from isdf_graph.validation.shapes import Profile, Shapes
from isdf_graph.validation.stored_findings import StoredFindings


class Importer:
    """Each method imports all of its input as one revision, or none of it.

    With `dry_run`, it changes nothing, and its result has a preview.
    """

    _folder: Folder

    def add(
        self,
        data: Input,
        *,
        name: str | None = None,
        validate: bool = True,
        strict: bool = False,
        profile: Profile = "isdf",
        shapes: Input | None = None,
        author: str | None = None,
        dry_run: bool = False,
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
        return self._import(Request(files, chosen, rules), author, strict=strict, dry_run=dry_run)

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
        author: str | None = None,
        dry_run: bool = False,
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
        return self._import(Request([found], chosen, rules), author, strict=strict, dry_run=dry_run)

    def add_atom(
        self,
        url: str,
        *,
        timeout: float = 60,
        validate: bool = True,
        strict: bool = False,
        profile: Profile = "isdf",
        shapes: Input | None = None,
        author: str | None = None,
        dry_run: bool = False,
        **options: Unpack[ReadOptions],
    ) -> ImportResult:
        """Imports the functions of the AtoM database at mysql://HOST/DATABASE, with their links."""
        from isdf_graph.read.atom_database.snapshot import take_snapshot

        if options.get("construct"):
            raise IsdfError("A CONSTRUCT query maps RDF, so it cannot be used on AtoM's database.")
        chosen = inputs.choices(options)
        rules = inputs.shapes_of(profile, shapes) if validate or strict else None
        found = take_snapshot(url, self._folder.progress, timeout=timeout)
        return self._import(Request([found], chosen, rules), author, strict=strict, dry_run=dry_run)

    def _import(
        self, request: Request, author: str | None, *, strict: bool, dry_run: bool
    ) -> ImportResult:
        if dry_run:
            result = self._previewed(request)
            refuse_violations(result.report if strict else None)
            return result
        folders.clear_abandoned(self._folder.path)
        if self._folder.is_taking_edits():
            result, notices = self._staged(request, author, strict=strict)
        else:
            result, notices = self._at_once(request, author, strict=strict)
        self._tell(notices)
        return result

    def _at_once(
        self, request: Request, author: str | None, *, strict: bool
    ) -> tuple[ImportResult, list[str]]:
        """Imports with the store's lock held throughout."""
        folder = self._folder
        with folder.changing("import", author, checks=request.rules is not None) as change:
            loader = Loader(change.settings, folder.notify, change.processes, change.progress)
            plan = Planner(change.catalogue, request, loader, folder.path).plan()
            result, notices = carry_out(change, plan, request.rules, folder.path)
            report = change.report()
            refuse_violations(report if strict else None)
        return replace(result, report=report), notices

    def _staged(
        self, request: Request, author: str | None, *, strict: bool
    ) -> tuple[ImportResult, list[str]]:
        """Imports while others go on editing."""

        def attempt() -> tuple[ImportResult, list[str]]:
            stage.read(request)
            stage.rehearse(request.rules)
            with stage.landing(request.rules, author) as (change, result, notices):
                refuse_violations(change.report() if strict else None)
            return result, notices

        with folders.folder_in_store(self._folder) as path:
            stage = Stage(self._folder, path / "work")
            result, notices = until_current(attempt, self._folder.notify)
        report = self._current_report(request.rules) if request.rules else None
        return replace(result, report=report), notices

    def _previewed(self, request: Request) -> ImportResult:
        def attempt() -> ImportResult:
            stage.read(request)
            return stage.preview(request.rules, ["en"], reports=True)

        with folders.folder_for_a_dry_run(self._folder) as path:
            stage = Stage(self._folder, path / "work")
            return until_current(attempt, self._folder.notify)

    def _current_report(self, rules: Shapes) -> Report:
        """Returns the report on the store as it is now, without taking its lock."""
        with self._folder.current() as edition, closing(Processes()) as processes:
            findings = StoredFindings(edition.whole)
            if findings.is_current(rules):
                return findings.report(rules)
            return check_graph(edition.whole, rules, "shacl-rust", processes, Progress())

    def _tell(self, notices: list[str]) -> None:
        for notice in filter(None, notices):
            self._folder.notify(notice)
