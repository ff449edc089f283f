"""Reads files on all cores, and gives each one packed for the catalogue."""

import hashlib
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from msgspec import Struct, msgpack

from isdf_graph.common import progress as steps
from isdf_graph.common.errors import IsdfError, UnknownFormatError
from isdf_graph.common.parallel import JOBS_AHEAD, Processes
from isdf_graph.common.progress import Notify, Progress
from isdf_graph.common.settings import Settings
from isdf_graph.model.descriptions import Options, Reading
from isdf_graph.read.file import File
from isdf_graph.read.formats import read_constructed, read_file
from isdf_graph.read.paths import Found
from isdf_graph.store.drafts import drafts_in
from isdf_graph.store.packing import Packed, pack

# With fewer bytes than this, other processes would take longer to start than they save.
_FEWEST_BYTES_FOR_PROCESSES = 4 << 20
_MOST_FILES_AHEAD = 24
_MOST_BYTES_AHEAD = 128 << 20


class ReadFile(Struct, array_like=True):
    """What was read from a file. `original` is its bytes as a zlib stream, if they are kept."""

    digest: str
    original: bytes
    packed: Packed
    drafts: int


class Loaded(NamedTuple):
    """A file with its reading's header. `read` is None if the catalogue has that reading already."""

    found: Found
    options: Options
    header: Reading
    read: ReadFile | None


class _Job(NamedTuple):
    found: Found
    options: Options
    limits: Settings
    any_rdf: bool
    keeps_original: bool


_decode_read_file = msgpack.Decoder(ReadFile).decode


def file_digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _read(job: _Job) -> bytes | UnknownFormatError:
    """Reads one file. Any process can run it."""
    data = job.found.data
    file = File(job.found.shown, data, job.options, job.limits)
    read_it = read_constructed if job.found.constructed else partial(read_file, any_rdf=job.any_rdf)
    try:
        reading = read_it(file)
    except UnknownFormatError as error:
        return error
    original = zlib.compress(data, 3) if job.keeps_original else b""
    read = ReadFile(file_digest(data), original, pack(reading), len(drafts_in(reading)))
    return msgpack.encode(read)


def _files_ahead(jobs: list[_Job]) -> int:
    """Returns how far each process may read ahead, so that none waits for another's large file."""
    largest = max((job.found.size for job in jobs), default=0)
    return max(JOBS_AHEAD, min(_MOST_FILES_AHEAD, _MOST_BYTES_AHEAD // (largest + 1)))


@dataclass(frozen=True)
class Loader:
    """Reads files, and tells the user what they should know on the way."""

    limits: Settings
    notify: Notify
    processes: Processes
    progress: Progress
    any_rdf: bool = False
    keeps_originals: bool = True

    def load(
        self,
        files: Sequence[Found],
        options_for: Callable[[Found], Options],
        known: Callable[[Found, Options], Reading | None] = lambda *_: None,
    ) -> Iterator[Loaded]:
        """Yields them in order, or raises the first error. In a folder, an unknown file is skipped.

        `known` gives the header of a file that need not be read again.
        """
        chosen = [(found, options_for(found)) for found in files]
        headers = [known(found, options) for found, options in chosen]
        jobs = [
            _Job(found, options, self.limits, self.any_rdf, self.keeps_originals)
            for (found, options), header in zip(chosen, headers, strict=True)
            if header is None
        ]
        total, done = sum(job.found.size for job in jobs), 0
        is_large = len(jobs) > 1 and total >= _FEWEST_BYTES_FOR_PROCESSES
        results = self.processes.map(_read, jobs, parallel=is_large, ahead=_files_ahead(jobs))
        skipped = 0
        for number, ((found, options), header) in enumerate(zip(chosen, headers, strict=True), 1):
            text = f"Reading file {number:,} of {len(files):,}: {found.shown}"
            self.progress.report(steps.READING, done / max(total, 1), text)
            read = None
            if header is None:
                done += found.size
                read = self._checked(found, next(results))
                header = read.packed.header if read else None
            if header is None:
                skipped += 1
                continue
            self._announce(found, header)
            yield Loaded(found, options, header, read)
        if skipped == len(files):
            raise IsdfError(
                "There is no file here that we can read, so nothing was checked or changed."
            )

    def _checked(self, found: Found, result: bytes | UnknownFormatError) -> ReadFile | None:
        if isinstance(result, bytes):
            return _decode_read_file(result)
        if not found.in_folder:
            raise result
        self.notify(f"Skipped {result}" + ("" if "--kind" in result.cause else "."))
        return None

    def _announce(self, found: Found, header: Reading) -> None:
        for notice in header.notices:
            joint = ", " if notice.startswith(("row ", "line ", "sheet ")) else ": "
            self.notify(f"{found.shown}{joint}{notice}{'' if notice[-1] in '.?' else '.'}")
