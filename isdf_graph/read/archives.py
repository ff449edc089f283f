"""Opens .zip, .gz and .tar files in memory. Nothing in them is ever written to disk."""

import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import IO

from isdf_graph.common.errors import ReadError
from isdf_graph.read.tabular.workbooks import document_kind

_DEEPEST = 4
HEAD_BYTES = 512


def is_clutter(name: str) -> bool:
    """Returns whether a name is that of a hidden file, or a lock or resource file.

    Office and macOS leave such files about.
    """
    return name.startswith((".", "~$", "__MACOSX")) and name not in (".", "..")


class Unpacker:
    """Unpacks one file, within one limit for all that is in it."""

    def __init__(self, shown: str, most_bytes: int) -> None:
        self._shown = shown
        self._most = self._left = most_bytes

    def members(self, data: bytes, name: str = "", depth: int = 0) -> Iterator[tuple[str, bytes]]:
        """Yields the path, such as “/a/b.csv”, and the bytes of each file in an archive.

        Archives within it are unpacked too. Data that is not an archive is yielded as it is, with
        no path.
        """
        if depth > _DEEPEST:
            raise ReadError(self._shown + name, f"it is packed more than {_DEEPEST} levels deep")
        try:
            if not _is_packed(data):
                yield name, data
                return
            for inner, content in self._open(data, name):
                yield from self.members(content, name + inner, depth + 1)
        except (
            zipfile.BadZipFile,
            tarfile.TarError,
            zlib.error,
            lzma.LZMAError,
            EOFError,
            OSError,
            NotImplementedError,
        ) as error:
            raise ReadError(self._shown + name, f"it cannot be unpacked: {error}") from None

    def _open(self, data: bytes, name: str) -> Iterator[tuple[str, bytes]]:
        """Yields the path and the bytes of each member of one archive. A .gz has one, with no path."""
        if data.startswith(b"\x1f\x8b"):
            with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
                yield "", self._read(stream)
        elif data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                for info in sorted(archive.infolist(), key=lambda each: each.filename):
                    if info.flag_bits & 1:
                        raise ReadError(self._shown + name, "it has a password. Unpack it first")
                    if not info.is_dir() and (inner := _inner_path(info.filename)):
                        with archive.open(info) as member:
                            yield inner, self._read(member)
        else:
            with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
                for entry in tar:
                    inner = _inner_path(entry.name)
                    if not entry.isfile() or not inner:
                        continue
                    if file := tar.extractfile(entry):
                        yield inner, self._read(file)

    def _read(self, stream: IO[bytes] | gzip.GzipFile) -> bytes:
        """Reads a member in pieces, and raises as soon as the limit is passed."""
        pieces = []
        while piece := stream.read(1 << 22):
            self._left -= len(piece)
            if self._left < 0:
                raise ReadError(
                    self._shown,
                    f"it unpacks to over {self._most >> 20:,} MB, the limit that max_unpacked_mb sets",
                )
            pieces.append(piece)
        return b"".join(pieces)


def _is_packed(data: bytes) -> bool:
    """Returns whether the data is an archive. An office document is a zip file, but is not one."""
    if data.startswith((b"PK\3\4", b"PK\5\6")):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return not document_kind(archive)
    return may_be_packed(data)


def may_be_packed(head: bytes) -> bool:
    """Returns whether a file that starts so is a .zip, a .gz, a .tar or an office document."""
    if head.startswith((b"PK\3\4", b"PK\5\6", b"\x1f\x8b")):
        return True
    return head[257:263] in (b"ustar\0", b"ustar ")


def _inner_path(name: str) -> str:
    """Returns a member's path as “/a/b.csv”, without any “..”, or an empty string for clutter."""
    parts = [
        part for part in PurePosixPath(name.replace("\\", "/")).parts if part not in ("/", "..")
    ]
    return "" if any(map(is_clutter, parts)) else "".join(f"/{part}" for part in parts)
