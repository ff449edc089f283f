"""Gives an uploaded file its name, and the path of the source that it is or replaces."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import count

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.messages import message
from isdf_graph.common.text import one_line, printable
from isdf_graph.store.catalogue import Entry
from isdf_graph.store.importing import UPLOADED

_LONGEST_NAME = 200
_ARCHIVES = (".zip", ".tar", ".tgz", ".gz")


def safe_name(given: str) -> str:
    r"""Returns the last part of a name that a client sent. It is never used as a path on the disk.

    >>> safe_name("../../etc/a.csv"), safe_name("C:\\Users\\b\n.csv"), safe_name("..")
    ('a.csv', 'b .csv', 'file')
    """
    last = re.split(r"[/\\]", given.encode(errors="replace").decode())[-1]
    name = one_line(printable(unicodedata.normalize("NFC", last)))[-_LONGEST_NAME:]
    return name if name.strip(".") else "file"


def namesakes(name: str, entries: Sequence[Entry]) -> dict[str, str]:
    """Returns the path and the scope of each source, or archive of sources, that has this name."""
    found = {}
    for entry in entries:
        path = f"/{entry.path}"
        above, mark, _ = path.partition(f"/{name}/")
        if "://" in path:
            continue
        if path.endswith(f"/{name}"):
            found[entry.path] = entry.options.scope
        elif mark and name.lower().endswith(_ARCHIVES):
            found[f"{above}/{name}"[1:]] = entry.options.scope
    return found


def source_path(
    name: str, replaces: str | None, scope: str | None, entries: Sequence[Entry]
) -> str:
    """Returns the path of the source that a file replaces, or else a path that no source has."""
    taken = namesakes(name, entries)
    if replaces is None and taken:
        likely = [path for path in taken if taken[path] == scope] or list(taken)
        if len(likely) > 1:
            raise IsdfError(
                message(
                    "Several sources are called %(name)s. Choose the one to replace.", name=name
                )
            )
        return likely[0]
    if replaces and replaces not in taken:
        raise IsdfError(
            message(
                "%(name)s cannot replace %(path)s, as no source of its name is there.",
                name=name,
                path=replaces,
            )
        )
    paths = (f"{UPLOADED}{f'-{number}' if number > 1 else ''}/{name}" for number in count(1))
    return replaces or next(path for path in paths if path not in taken)
