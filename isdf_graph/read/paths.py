"""Finds and reads the files under the paths that a user gives."""

import os
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from isdf_graph.errors import IsdfError, ReadError, UnknownFormatError
from isdf_graph.model.descriptions import Options, Reading
from isdf_graph.read.file import File
from isdf_graph.read.formats import read_file
from isdf_graph.settings import CATALOGUE_FILE

Notify = Callable[[str], None]
StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Found:
    """A file that a user named, or that is in a folder that they named."""

    path: str
    shown: str
    data: bytes
    in_folder: bool


@dataclass(frozen=True)
class Loaded:
    found: Found
    options: Options
    reading: Reading


def find_files(paths: Iterable[StrPath], max_bytes: int) -> Iterator[Found]:
    seen: set[Path] = set()
    for given in map(Path, paths):
        in_folder = given.is_dir()
        for path in _walk(given) if in_folder else [given]:
            real = Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps its own name)
            if real.resolve() not in seen:
                seen.add(real.resolve())
                yield Found(
                    _as_text(real.as_posix()),
                    _as_text(str(path)),
                    _bytes(path, max_bytes),
                    in_folder,
                )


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
        # Hidden files, and the lock and resource files that Office and macOS leave about.
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        files = (Path(top, name) for name in sorted(names) if not name.startswith((".", "~$")))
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


def load_files(
    files: Iterable[Found],
    options_for: Callable[[Found], Options],
    notify: Notify,
    *,
    any_rdf: bool = False,
) -> list[Loaded]:
    """Reads them all, or raises the first error. In a folder, a file of no known kind is skipped."""
    loaded = []
    for found in files:
        options = options_for(found)
        try:
            reading = read_file(File(found.shown, found.data, options), any_rdf=any_rdf)
        except UnknownFormatError as error:
            if not found.in_folder:
                raise
            notify(f"Skipped {error}.")
            continue
        for notice in reading.notices:
            joint = ", " if notice.startswith(("row ", "line ", "sheet ")) else ": "
            notify(
                f"{found.shown}{joint}{notice.removesuffix('.')}{'' if notice.endswith('?') else '.'}"
            )
        loaded.append(Loaded(found, options, reading))
    if not loaded:
        raise IsdfError(
            "There is no file here that we can read, so nothing was checked or changed."
        )
    return loaded


def short_names(paths: list[str]) -> list[str]:
    """Each path's file name, with as many folders as it takes to tell it from the others.

    >>> short_names(["/x/a/f.csv", "/x/b/f.csv", "/x/g.csv"])
    ['a/f.csv', 'b/f.csv', 'g.csv']
    """
    split = [tuple(path.split("/")) for path in paths]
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
