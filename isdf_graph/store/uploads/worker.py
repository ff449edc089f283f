"""The process that prepares an upload or lands it. It has the upload's lock from its start."""

import os
import select
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import msgspec

from isdf_graph.common import progress as steps
from isdf_graph.common.errors import IsdfError, ReadError
from isdf_graph.common.i18n import LANGUAGES
from isdf_graph.common.messages import message
from isdf_graph.common.progress import Step, ignore
from isdf_graph.model.descriptions import Options
from isdf_graph.read.archives import HEAD_BYTES, may_be_packed
from isdf_graph.read.file import File
from isdf_graph.read.paths import Found, OnDisk, unpacked
from isdf_graph.read.tabular.samples import is_known, samples_of
from isdf_graph.store.catalogue import Entry
from isdf_graph.store.folder import Folder
from isdf_graph.store.import_results import ImportResult
from isdf_graph.store.importing import Request
from isdf_graph.store.staging.stage import Stage, StaleError, until_current
from isdf_graph.store.uploads.jobs import Fault, SheetFile, State, Work
from isdf_graph.store.uploads.naming import source_path
from isdf_graph.store.uploads.upload import FILES, JOB, PREVIEW, SHEETS, STAGE, STOP, WORK, Upload
from isdf_graph.validation.shapes import Shapes

_SECONDS_BETWEEN_REPORTS = 0.3
# An archive may have thousands of sheets, and nobody maps so many by hand.
_MOST_SHEET_FILES = 100


class Worker:
    def __init__(self, store: Path, name: str) -> None:
        self.store = Folder(store, ignore, self._report)
        self.upload = Upload(self.store, name)
        self.job = self.upload.record()
        self._stage = Stage(self.store, self.upload.path / STAGE)
        self._rules = Shapes("isdf")
        self._work = Work()
        self._reported = 0.0

    def run(self) -> None:
        job = self.job
        try:
            state = self._land() if job.state == "landing" else self._prepare()
        except IsdfError as error:
            state, job.fault = "failed", Fault.of(error)
        if state != "ready":
            shutil.rmtree(self.upload.path / STAGE, ignore_errors=True)
        if state == "landed":
            shutil.rmtree(self.upload.path / FILES, ignore_errors=True)
        job.state = state
        self.upload.write(JOB, job)

    def _report(self, step: str) -> None:
        """Records how far the work has come. The share never goes backwards."""
        if not isinstance(step, Step) or step.share < self._work.share:
            return
        name = steps.READING if step.startswith("Reading") else str(step)
        is_due = time.monotonic() - self._reported >= _SECONDS_BETWEEN_REPORTS
        if is_due or name != self._work.step:
            self._work, self._reported = Work(name, step.share), time.monotonic()
            self.upload.write(WORK, self._work)

    def _prepare(self) -> State:
        return until_current(self._preview, ignore)

    def _preview(self) -> State:
        job, options = self.job, self.job.options
        with self.store.catalogue() as catalogue:
            entries = catalogue.entries()
        files = list(self._files(entries))
        left_out = tuple(f"{name}/" for name in job.names if options.of_file(name).leave_out)
        names = {*job.names, *(file.shown for file in files)}
        if unknown := [n for n in options.files if n not in names and not n.startswith(left_out)]:
            raise IsdfError(
                message("No file of this import is called %(name)s.", name=min(unknown))
            )
        own_choices = {file.path: options.of_file(file.shown).choices() for file in files}
        wanted = [file for file in files if not options.of_file(file.shown).leave_out]
        if not wanted and not job.leaving:
            raise IsdfError(message("There is no file left to import."))
        request = Request(
            wanted, options.choices(), self._rules, own_choices, frozenset(job.leaving)
        )
        sheet_files = self._sheet_files(request, entries)
        self.upload.write(SHEETS, sheet_files)
        if any(each.needs_columns and not each.in_archive for each in sheet_files):
            return "needs_columns"
        self._stage.read(request)
        self.upload.write(PREVIEW, self._stage.preview(self._rules, LANGUAGES))
        job.version += 1
        return "ready"

    def _files(self, entries: list[Entry]) -> Iterator[Found]:
        """Yields the uploaded files under the paths of their sources, with archives unpacked."""
        options, limits = self.job.options, self.store.settings()
        most = limits.max_file_mb << 20
        for number, name in enumerate([] if self.job.leaving else self.job.names):
            own = options.of_file(name)
            if own.leave_out:
                continue
            kept = self.upload.path / FILES / str(number)
            path = source_path(name, own.replaces, options.scope, entries)
            with kept.open("rb") as file:
                is_packed = may_be_packed(file.read(HEAD_BYTES))
            content = kept.read_bytes() if is_packed else OnDisk(kept, kept.stat().st_size, most)
            yield from unpacked(Found(path, name, content), limits)

    def _sheet_files(self, request: Request, entries: list[Entry]) -> list[SheetFile]:
        """Looks at the first rows of each sheet. A workbook is opened for that only once."""
        earlier = {each.name: each for each in self.upload.sheet_files()}
        last_options = {entry.path: entry.options for entry in entries}
        found: list[SheetFile] = []
        for file in sorted(request.files, key=lambda file: file.in_folder):
            if file.in_folder and len(found) >= _MOST_SHEET_FILES:
                break
            last = msgspec.structs.replace(last_options.get(file.path, Options()), encoding="")
            options = msgspec.structs.replace(last, **request.choices_for(file))
            known = earlier.get(file.shown)
            if known and known.options.encoding == options.encoding:
                samples = known.samples
            else:
                whole = Options(encoding=options.encoding)
                try:
                    samples = samples_of(File(file.shown, file.data, whole, self.store.settings()))
                except ReadError:
                    continue  # Reading it gives the same error, or skips it.
            chosen = [each for each in samples if each.is_chosen(options)] or samples
            is_read = any(is_known(each, file.shown, options) for each in chosen)
            # A text file may just as well be Turtle or YAML.
            needs_columns = not is_read and not file.shown.lower().endswith(".txt")
            if samples:
                found.append(SheetFile(file.shown, samples, options, needs_columns, file.in_folder))
        return found

    def _land(self) -> State:
        """Lands the import. If it has to be staged again, it lands only if its preview is the same."""
        seen = _gist(self.upload.result())

        def attempt() -> State:
            try:
                self._commit()
            except StaleError:
                state = self._preview()
                if state != "ready" or _gist(self.upload.result()) != seen:
                    self.job.has_changed = True
                    return state
                self._commit()
            return "landed"

        return until_current(attempt, ignore)

    def _commit(self) -> None:
        job = self.job
        with self._stage.landing(self._rules, job.confirmed_by) as (change, _, _):
            # After a kill, the catalogue has this revision if and only if the import has landed.
            job.revision, job.stamp = change.revision, change.catalogue.head().stamp
            self.upload.write(JOB, job)


def _gist(result: ImportResult | None) -> object:
    """Returns what a person confirms: which sources are replaced, and what changes in them."""
    if result is None or result.preview is None:
        return None
    preview = result.preview
    sources = [[each.path for each in side] for side in (result.added, result.replaced)]
    return sources, preview.descriptions, preview.links, preview.changes


def _end_with_parent(upload: Path, *, may_be_stopped: bool) -> None:
    """Ends this process once its parent has closed the pipe, or the upload is discarded."""
    while not select.select([sys.stdin], [], [], 0.1)[0]:
        if may_be_stopped and (upload / STOP).exists():
            break
    os._exit(1)


def main(store: str, name: str) -> None:
    try:
        worker = Worker(Path(store), name)
        stops = {"may_be_stopped": worker.job.state != "landing"}
        threading.Thread(
            target=_end_with_parent, args=[worker.upload.path], kwargs=stops, daemon=True
        ).start()
        worker.run()
    except (IsdfError, OSError) as error:
        print(f"An import has stopped: {error}", file=sys.stderr, flush=True)
    # The lock is free only once the process has ended, which freeing its memory would delay.
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
