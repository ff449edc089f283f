"""One file on its way in. Readers share what has been decoded and parsed."""

import re
from collections.abc import Callable
from functools import cached_property
from pathlib import PurePath
from typing import TypeVar, cast

from isdf_graph.common.errors import ReadError
from isdf_graph.common.settings import Settings
from isdf_graph.model.descriptions import Options
from isdf_graph.read.decode import decode

T = TypeVar("T")

OLD_OFFICE = b"\xd0\xcf\x11\xe0"

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)""")
_DEFAULTS = Settings()
_COMMENTS = re.compile(r"(?:\s+|#[^\r\n]*)*+")


class File:
    """A file's name and bytes, with the options and limits under which it is read."""

    def __init__(
        self, name: str, data: bytes, options: Options, limits: Settings = _DEFAULTS
    ) -> None:
        self.name = name
        self.data = data
        self.options = options
        self.limits = limits
        self.max_unpacked = limits.max_unpacked_mb << 20
        # Deeper than this, libxml2 refuses and Python's stack runs out.
        self.max_depth = min(limits.max_nesting, 250)
        self.base_name = PurePath(name).name.removesuffix(".gz")
        self.suffix = PurePath(self.base_name).suffix.lower()
        self.is_document = data.startswith((b"PK\3\4", OLD_OFFICE))
        self.notices: list[str] = []
        # A reader that applies the user's defaults leaves only those that it had no field for.
        self.unused_defaults = [name for name, _ in options.defaults]
        self._parsed: dict[object, object] = {}

    @cached_property
    def text(self) -> str:
        """Returns the decoded text, and adds a notice if its encoding had to be guessed."""
        text, notice = decode(
            self.data, self.name, self.options.encoding or self.declared_encoding()
        )
        if notice:
            self.notices.append(notice)
        return text

    def too_deep(self, place: str = "") -> ReadError:
        """Returns the error for a file that is nested beyond the limit."""
        cause = (
            f"it is nested more than {self.max_depth} levels deep, the limit that max_nesting sets"
        )
        return self.error(cause, place)

    def declared_encoding(self) -> str:
        """Returns the encoding that an XML file declares, or an empty string.

        A declaration of Unicode is not trusted: editors leave that in when it is false.
        """
        found = _DECLARED.match(self.data)
        name = found[1].decode().lower() if found else ""
        if name.startswith(("utf", "us-ascii")):
            return ""
        # Files that declare these are in practice written in Microsoft's supersets.
        if name in ("iso-8859-1", "latin1") and not re.search(b"[\x81\x8d\x8f\x90\x9d]", self.data):
            return "cp1252"
        return "cp932" if name in ("shift_jis", "shift-jis") else name

    @cached_property
    def head(self) -> str:
        """Returns the start of the text, after blank lines and # comments."""
        skipped = _COMMENTS.match(self.text)
        start = skipped.end() if skipped else 0
        return self.text[start : start + 2000]

    def parsed(self, parser: Callable[["File"], T]) -> T:
        """Returns what a parser makes of this file. It runs once, however many readers ask."""
        if parser not in self._parsed:
            self._parsed[parser] = parser(self)
        return cast(T, self._parsed[parser])

    def error(self, cause: str, place: str = "") -> ReadError:
        """Returns an error that names this file, for the caller to raise."""
        return ReadError(self.name, cause, place)
