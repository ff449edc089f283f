"""One upload, as a folder in the store, and the process that works on it.

Whoever changes the folder has its lock, and a process is started with that lock already its own.
So an upload that is at work, but whose lock is free, has been interrupted.
"""

import os
import re
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TypeVar

import msgspec

from isdf_graph.common.errors import IsdfError, NotFoundError
from isdf_graph.common.messages import message
from isdf_graph.store.catalogue_writer import now
from isdf_graph.store.disk import lock_file, sync
from isdf_graph.store.folder import Folder
from isdf_graph.store.import_results import ImportResult
from isdf_graph.store.staging.folders import STAGING, new_folder
from isdf_graph.store.uploads.jobs import WORKING, Job, SheetFile, State, UploadOptions, Work
from isdf_graph.store.uploads.naming import safe_name

T = TypeVar("T")

JOB, SHEETS, PREVIEW, WORK, STOP = "job.json", "sheets.json", "preview.json", "work.json", "stop"
FILES, STAGE = "files", "stage"
KEPT_DAYS = 7
_PREFIX = "upload-"
_SECONDS_FOR_A_PROCESS_TO_END = 20


class WrongStateError(IsdfError):
    """An upload is not, or is no longer, in the state that a request needs."""


def _gone() -> NotFoundError:
    return NotFoundError(message("There is no such import. It may have been discarded."))


class Upload:
    def __init__(self, store: Folder, name: str) -> None:
        """`name` may come from a request. Other calls raise NotFoundError if no upload has it."""
        if not re.fullmatch("[0-9a-f]{16}", name):
            raise _gone()
        self.store = store
        self.name = name
        self.path = store.path / STAGING / f"{_PREFIX}{name}"

    def job(self) -> Job:
        """Returns the record, with the state as it truly is."""
        with self._lock_file() as lock:
            is_idle = lock_file(lock, exclusive=False)
            return self._settled(self.record()) if is_idle else self.record()

    def record(self) -> Job:
        job = self.read(JOB, Job)
        if job is None or (self.path / STOP).exists():
            raise _gone()
        return job

    def _settled(self, job: Job) -> Job:
        """Corrects the state of an upload that no process is working on."""
        if job.state != "landed" and job.revision:
            with self.store.catalogue() as catalogue:
                if catalogue.has_revision(job.revision, job.stamp):
                    job.state = "landed"
        if job.state in WORKING:
            job.state = "interrupted"
        if job.state != "landed":
            job.revision = None
        return job

    def work(self) -> Work:
        return self.read(WORK, Work) or Work()

    def sheet_files(self) -> list[SheetFile]:
        return self.read(SHEETS, list[SheetFile]) or []

    def result(self) -> ImportResult | None:
        """Returns the latest preview, if there is one."""
        return self.read(PREVIEW, ImportResult)

    def read(self, name: str, shape: type[T]) -> T | None:
        try:
            return msgspec.json.decode((self.path / name).read_bytes(), type=shape)
        except (FileNotFoundError, msgspec.DecodeError):
            return None

    def write(self, name: str, value: object) -> None:
        """Replaces one of the folder's records in one step. The job's is made to last."""
        draft = self.path / f"{name}.new"
        draft.write_bytes(msgspec.json.encode(value))
        if name == JOB:
            sync(draft)
        draft.replace(self.path / name)
        if name == JOB:
            sync(self.path)

    def prepare(self, options: UploadOptions | None = None) -> None:
        """Starts to work out the preview again, with other options if they are given."""
        check_options(options or UploadOptions())
        with self._changing("needs_columns", "ready", "failed", "interrupted") as (job, lock):
            job.options = options or job.options
            job.state, job.fault, job.has_changed = "preparing", None, False
            self._start(job, lock)

    def confirm(self, author: str, version: int | None = None) -> None:
        """Starts the landing. `version` is that of the preview that the author has seen."""
        with self._changing("ready") as (job, lock):
            if version not in (None, job.version):
                raise WrongStateError(message("The preview has changed. Look at it again."))
            job.state, job.confirmed_by = "landing", author
            self._start(job, lock)

    def discard(self) -> None:
        """Stops any work and removes the folder. A landing cannot be stopped."""
        if self.job().state == "landing":
            raise _wrong_state("landing")
        (self.path / STOP).touch()
        with self._lock_file() as lock:
            if _wait_for(lock):
                shutil.rmtree(self.path, ignore_errors=True)

    def tidy(self) -> None:
        """Removes what is no longer needed, and the whole upload once it is old."""
        with suppress(IsdfError, OSError), self._lock_file() as lock:
            if not lock_file(lock, exclusive=False):
                return
            job, age = self.read(JOB, Job), time.time() - os.fstat(lock.fileno()).st_mtime
            if job is None or (self.path / STOP).exists() or age > KEPT_DAYS * 86400:
                shutil.rmtree(self.path)
            elif (state := self._settled(job).state) != "ready":
                for name in (STAGE, FILES) if state == "landed" else (STAGE,):
                    shutil.rmtree(self.path / name, ignore_errors=True)

    def _lock_file(self) -> IO[bytes]:
        try:
            return (self.path / "lock").open("rb")
        except FileNotFoundError:
            raise _gone() from None

    @contextmanager
    def _changing(self, *allowed: State) -> Iterator[tuple[Job, IO[bytes]]]:
        if (state := self.job().state) not in allowed:
            raise _wrong_state(state)
        with self._lock_file() as lock:
            if not _wait_for(lock):
                raise _wrong_state("preparing")
            job = self._settled(self.record())
            if job.state not in allowed:
                raise _wrong_state(job.state)
            yield job, lock

    def _start(self, job: Job, lock: IO[bytes]) -> None:
        """Starts a process that keeps the lock, and that ends when this one does."""
        try:
            os.utime(lock.fileno())
            (self.path / WORK).unlink(missing_ok=True)
            self.write(JOB, job)
            process = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-m",
                    f"{__package__}.worker",
                    self.store.path.absolute(),
                    self.name,
                ],
                stdin=subprocess.PIPE,
                pass_fds=[lock.fileno()],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                process_group=0,
            )
        except OSError as error:
            raise self.store.unwritable(error) from None
        threading.Thread(target=_see_out, args=[process], daemon=True).start()


def _see_out(process: "subprocess.Popen[bytes]") -> None:
    """Keeps the process's input open, by which it knows that its parent lives, until it ends."""
    with process:
        process.wait()


def _wait_for(lock: IO[bytes]) -> bool:
    """Takes the lock from a process that is ending, and tells whether it could."""
    deadline = time.monotonic() + _SECONDS_FOR_A_PROCESS_TO_END
    while not lock_file(lock, exclusive=True):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.01)
    return True


def _wrong_state(state: State) -> WrongStateError:
    if state in ("landing", "landed"):
        return WrongStateError(message("This import has already been confirmed."))
    if state == "preparing":
        return WrongStateError(message("This import is still being prepared."))
    return WrongStateError(message("This import has no preview to confirm."))


def check_options(options: UploadOptions) -> None:
    options.choices()
    for each in options.files.values():
        each.choices()


def start_upload(
    store: Folder, files: Sequence[tuple[str, IO[bytes]]], options: UploadOptions, author: str
) -> Upload:
    """Keeps some named files, and starts to work out what importing them would change."""
    check_options(options)
    names = [safe_name(name) for name, _ in files]
    if not names:
        raise IsdfError(message("Choose at least one file."))
    for name in names:
        if names.count(name) > 1:
            raise IsdfError(message("Two files are called %(name)s. Rename one.", name=name))
    return _start_new(store, Job(author, now(), names, options), [data for _, data in files])


def start_removal(store: Folder, sources: dict[str, str], author: str) -> Upload:
    """Starts to work out what removing some sources would change. `sources` has paths by name."""
    job = Job(author, now(), list(sources), UploadOptions(), list(sources.values()))
    return _start_new(store, job, [])


def _start_new(store: Folder, job: Job, files: Sequence[IO[bytes]]) -> Upload:
    path: Path | None = None
    try:
        path = new_folder(store.path, _PREFIX)
        upload = Upload(store, path.name.removeprefix(_PREFIX))
        # The lock has its name only once it is held, so that `tidy` leaves the folder alone.
        with (path / "lock.new").open("wb") as lock:
            lock_file(lock, exclusive=True)
            (path / "lock.new").rename(path / "lock")
            (path / FILES).mkdir()
            for number, data in enumerate(files):
                with (path / FILES / str(number)).open("wb") as kept:
                    shutil.copyfileobj(data, kept)
            upload._start(job, lock)
    except OSError as error:
        if path:
            shutil.rmtree(path, ignore_errors=True)
        raise store.unwritable(error) from None
    return upload


def uploads_in(store: Folder) -> list[tuple[Upload, Job]]:
    """Tidies the uploads, and returns those that remain, the latest first."""
    found = []
    for path in (store.path / STAGING).glob(f"{_PREFIX}*"):
        with suppress(NotFoundError):
            upload = Upload(store, path.name.removeprefix(_PREFIX))
            upload.tidy()
            found.append((upload, upload.job()))
    return sorted(found, key=lambda each: (each[1].time, each[0].name), reverse=True)
