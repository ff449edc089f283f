"""Finds the files under the paths that a user gives."""

import os
import stat
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from isdf_graph.common.errors import ReadError
from isdf_graph.common.settings import CATALOGUE_FILE, Settings
from isdf_graph.read.archives import HEAD_BYTES, Unpacker, is_clutter, may_be_packed

StrPath = str | os.PathLike[str]


class OnDisk(NamedTuple):
    """A file that is read when it is needed, so that a large folder is never all in memory."""

    path: Path
    size: int
    max_bytes: int


@dataclass(frozen=True)
class Found:
    """A file that a user named, or that is in a folder or an archive that they named.

    `path` identifies it from one import to the next, and `shown` is how the user wrote it.
    `folder` is the path of the one that they named, if they did.
    """

    path: str
    shown: str
    content: bytes | OnDisk
    in_folder: bool = False
    archive: str = ""
    constructed: bool = False
    folder: str = ""

    @property
    def data(self) -> bytes:
        if isinstance(self.content, OnDisk):
            return _bytes(self.content.path, self.content.max_bytes)
        return self.content

    @property
    def size(self) -> int:
        return self.content.size if isinstance(self.content, OnDisk) else len(self.content)


def find_files(paths: Iterable[StrPath], limits: Settings) -> Iterator[Found]:
    """Yields each file once, with the members of an archive in the place of the archive."""
    seen: set[str] = set()
    for given in map(Path, paths):
        in_folder = given.is_dir()
        folder = _as_text(_absolute(given).as_posix()) if in_folder else ""
        for path in _walk(given) if in_folder else [given]:
            real = _absolute(path)
            if (resolved := os.path.realpath(real)) not in seen:
                seen.add(resolved)
                content = _content(path, limits.max_file_mb << 20)
                found = Found(real.as_posix(), str(path), content, in_folder, folder=folder)
                yield from unpacked(found, limits)


def _absolute(path: Path) -> Path:
    """Returns the whole path. Unlike `resolve`, it lets a link keep its own name."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def unpacked(file: Found, limits: Settings) -> Iterator[Found]:
    """Yields the members of an archive, or else the file itself."""
    path, shown = _as_text(file.path), _as_text(file.shown)
    if isinstance(file.content, OnDisk):
        yield replace(file, path=path, shown=shown)
        return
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


def _content(path: Path, max_bytes: int) -> bytes | OnDisk:
    """Leaves a plain file on the disk. It reads an archive, a pipe or a file that will be refused."""
    try:
        status = path.stat()
        if stat.S_ISREG(status.st_mode) and 0 < status.st_size <= max_bytes:
            with path.open("rb") as file:
                if not may_be_packed(file.read(HEAD_BYTES)):
                    return OnDisk(path, status.st_size, max_bytes)
    except OSError:
        pass  # Reading it gives the error in the user's words.
    return _bytes(path, max_bytes)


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


def short_names(paths: list[str]) -> list[str]:
    """Returns each path's file name, with as many folders as it takes to tell it from the others.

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
