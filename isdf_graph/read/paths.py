"""Finds and reads the files under the paths that a user gives."""

import os
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from isdf_graph.common.errors import IsdfError, ReadError, UnknownFormatError
from isdf_graph.common.memory import rare_collection
from isdf_graph.common.settings import CATALOGUE_FILE, Settings
from isdf_graph.model.descriptions import Options, Reading
from isdf_graph.read.archives import Unpacker, is_clutter
from isdf_graph.read.file import File
from isdf_graph.read.formats import read_constructed, read_file

Notify = Callable[[str], None]
StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Found:
    """A file that a user named, or that is in a folder or an archive that they named.

    `path` identifies it from one import to the next, and `shown` is how the user wrote it.
    `folder` is the path of the one that they named, if they did.
    """

    path: str
    shown: str
    data: bytes
    in_folder: bool = False
    archive: str = ""
    constructed: bool = False
    folder: str = ""


@dataclass(frozen=True)
class Loaded:
    found: Found
    options: Options
    reading: Reading


def find_files(paths: Iterable[StrPath], limits: Settings) -> Iterator[Found]:
    seen: set[Path] = set()
    for given in map(Path, paths):
        in_folder = given.is_dir()
        folder = _as_text(Path(os.path.abspath(given)).as_posix()) * in_folder  # noqa: PTH100
        for path in _walk(given) if in_folder else [given]:
            real = Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps its own name)
            if real.resolve() not in seen:
                seen.add(real.resolve())
                data = _bytes(path, limits.max_file_mb << 20)
                found = Found(real.as_posix(), str(path), data, in_folder, folder=folder)
                yield from unpacked(found, limits)


def unpacked(file: Found, limits: Settings) -> Iterator[Found]:
    path, shown = _as_text(file.path), _as_text(file.shown)
    seen: set[str] = set()
    for inner, data in Unpacker(shown, limits.max_unpacked_mb << 20).members(file.data):
        if (inner := _as_text(inner)) in seen:
            raise ReadError(shown, f"it has two files called {inner[1:]}")
        seen.add(inner)
        in_folder, archive = file.in_folder or bool(inner), path if inner else ""
        yield Found(path + inner, shown + inner, data, in_folder, archive, folder=file.folder)


def _as_text(path: str) -> str:
    """A file name need not be valid Unicode, but the catalogue and the graph must be."""
    return unicodedata.normalize("NFC", os.fsencode(path).decode(errors="backslashreplace"))


def _walk(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise ReadError(error.filename, error.strerror or "the folder cannot be listed")

    for top, folders, names in os.walk(folder, onerror=refuse):
        if CATALOGUE_FILE in names:  # A store holds no input.
            folders.clear()
            continue
        folders[:] = sorted(name for name in folders if not is_clutter(name))
        files = (Path(top, name) for name in sorted(names) if not is_clutter(name))
        yield from (path for path in files if path.is_file())


def _bytes(path: Path, max_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > max_bytes else file.read(size + 1 if size else max_bytes + 1)
    except FileNotFoundError:
        raise ReadError(str(path), "there is no such file or folder") from None
    except OSError as error:
        raise ReadError(str(path), error.strerror or "the file cannot be opened") from None
    if max(size, len(data)) > max_bytes:
        raise ReadError(
            str(path), f"the file is over {max_bytes >> 20:,} MB, the limit that max_file_mb sets"
        )
    return data


def ignore(_: str) -> None:
    """For a caller that wants no word of progress."""


@dataclass(frozen=True)
class Loader:
    """Reads files, and tells the user what they should know on the way."""

    limits: Settings
    notify: Notify
    progress: Notify = ignore
    any_rdf: bool = False

    @rare_collection()
    def load(self, files: Sequence[Found], options_for: Callable[[Found], Options]) -> list[Loaded]:
        """Reads them all, or raises the first error. In a folder, an unknown file is skipped."""
        loaded = []
        for number, found in enumerate(files, 1):
            self.progress(f"Reading file {number:,} of {len(files):,}: {found.shown}")
            options = options_for(found)
            file = File(found.shown, found.data, options, self.limits)
            try:
                reading = (
                    read_constructed(file)
                    if found.constructed
                    else read_file(file, any_rdf=self.any_rdf)
                )
            except UnknownFormatError as error:
                if not found.in_folder:
                    raise
                self.notify(f"Skipped {error}" + ("" if "--kind" in error.cause else "."))
                continue
            for notice in reading.notices:
                joint = ", " if notice.startswith(("row ", "line ", "sheet ")) else ": "
                self.notify(f"{found.shown}{joint}{notice}{'' if notice[-1] in '.?' else '.'}")
            loaded.append(Loaded(found, options, reading))
        if not loaded:
            raise IsdfError(
                "There is no file here that we can read, so nothing was checked or changed."
            )
        return loaded


def short_names(paths: list[str]) -> list[str]:
    """Each path's file name, with as many folders as it takes to tell it from the others.

    >>> short_names(["/x/a/f.csv", "/x/b/f.csv", "/x/g.csv", "https://example.org/sparql"])
    ['a/f.csv', 'b/f.csv', 'g.csv', 'https://example.org/sparql']
    """
    split = [(path,) if "://" in path else tuple(path.split("/")) for path in paths]
    namesakes: dict[str, set[tuple[str, ...]]] = {}
    for parts in split:
        namesakes.setdefault(parts[-1], set()).add(parts)
    lengths = {}
    for name, group in namesakes.items():
        length = 1
        while len({parts[-length:] for parts in group}) < len(group):
            length += 1
        lengths[name] = length
    return ["/".join(parts[-lengths[parts[-1]] :]) for parts in split]
