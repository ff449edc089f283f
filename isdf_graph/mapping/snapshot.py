"""A built graph as sorted text files in a folder, in which any subject is found by bisection.

A *group* is an IRI with its fragments, such as a function with its control area and its periods.
Each group's stated triples are in one of three layers:

- `bulk` has the groups that we wrote. A later snapshot may share this file.
- `patch` has those that have changed since, and `replaced.json` names them.
- `given` has the groups that a user's RDF touches, and the terms and sources that groups share.

`touched` is no layer. It has our own lines of the groups in `given`, for the next patch to work from.
"""

import heapq
import json
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from isdf_graph.rdf.ntriples import TYPE, Triple, isdf, split_line

LAYERS = ("bulk", "patch", "given")
TOUCHED = "touched"
_IS_RELATIONSHIP = f" {TYPE} {isdf('Relationship')} .\n"


class Place(NamedTuple):
    """Where something stands. `position` is a row or a line, as in “row 12”."""

    file: str
    position: str

    def __str__(self) -> str:
        return f"{self.file}, {self.position}" if self.position else self.file


class Changes(NamedTuple):
    """Lines of N-Triples."""

    removed: set[str]
    added: set[str]


def group_of(node: str) -> str:
    """
    >>> group_of("<urn:a#period-1>"), group_of("<urn:a>"), group_of("_:b1")
    ('<urn:a', '<urn:a', '_:b1')
    """
    return node.partition("#")[0].removesuffix(">")


def subject_of(line: str) -> str:
    return line[: line.index(" ")]


def tally(lines: Iterable[str]) -> Counter[str]:
    kinds = Counter(line.endswith(_IS_RELATIONSHIP) for line in lines)
    return Counter(triples=kinds.total(), relationships=kinds[True])


class Snapshot:
    """The rules check the stated triples. The published graph has the completed ones too.

    A line of a `.places` file is a node, then its file, its row or line, and its owner.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def write(self, name: str, lines: Iterable[str]) -> None:
        with (self.folder / name).open("a", encoding="utf-8", newline="") as file:
            lines = iter(lines)
            file.writelines(iter(lambda: "".join(islice(lines, 2000)), ""))

    def summarised(self, summary: dict[str, Any]) -> "Snapshot":
        """Completes a snapshot that was copied from elsewhere, with the counts that its lines give."""
        self.write("summary.json", [json.dumps(summary | {"counts": tally(self.lines())})])
        return self

    @cached_property
    def summary(self) -> dict[str, Any]:
        return dict(json.loads((self.folder / "summary.json").read_bytes()))

    @property
    def counts(self) -> dict[str, int]:
        return dict(self.summary["counts"])

    @property
    def base(self) -> str:
        return str(self.summary["base"])

    @cached_property
    def replaced(self) -> set[str]:
        path = self.folder / "replaced.json"
        return set(json.loads(path.read_bytes())) if path.exists() else set()

    @cached_property
    def _files(self) -> set[str]:
        return {path.name for path in self.folder.iterdir() if path.stat().st_size}

    def file(self, name: str, prefix: str = "") -> Iterator[str]:
        """The lines of one file that start so, less those that the patch replaces."""
        if name not in self._files:
            return iter(())
        path = self.folder / name
        lines = iter(_starting(path, prefix)) if prefix else _lines(path)
        if name.startswith("bulk") and (replaced := self.replaced):
            return (line for line in lines if group_of(subject_of(line)) not in replaced)
        return lines

    def stated_lines(self, prefix: str = "") -> Iterator[str]:
        """In no order."""
        return chain(*(self.file(f"{layer}.nt", prefix) for layer in LAYERS))

    def group(self, group: str, suffix: str = "nt") -> list[str]:
        """The lines of a group that we wrote."""
        layer = "patch" if group in self.replaced else "bulk"
        return [line for end in ("#", "> ") for line in self.file(f"{layer}.{suffix}", group + end)]

    def lines(self) -> Iterator[str]:
        """The published graph, as sorted N-Triples."""
        return heapq.merge(*(self.file(f"{layer}.nt") for layer in (*LAYERS, "completed")))

    def paths(self) -> list[Path]:
        """The files of the published graph, if it is no patch."""
        names = (f"{layer}.nt" for layer in (*LAYERS, "completed"))
        return [self.folder / name for name in names if name in self._files]

    def triples(self) -> Iterator[Triple]:
        return map(split_line, self.lines())

    def about(self, subject: str) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        prefix = f"{subject} "
        for line in (*sorted(self.stated_lines(prefix)), *self.file("completed.nt", prefix)):
            _, predicate, value = split_line(line)
            found.setdefault(predicate, []).append(value)
        return found

    def places(self, node: str) -> tuple[list[Place], str]:
        """The places of a node, and the node that it belongs to, if any."""
        rows = [
            line[len(node) + 1 : -1].split("\t")
            for layer in LAYERS
            for line in self.file(f"{layer}.places", f"{node} ")
        ]
        return [Place(file, position) for file, position, _ in rows], rows[0][2] if rows else ""

    def changes(self, before: "Snapshot", *, completed: bool) -> Changes:
        """Since the snapshot that this one was patched from."""
        names = ("given.nt", "completed.nt") if completed else ("given.nt",)
        old, new = (
            set(chain(*map(each.file, names), *map(each.group, self.summary["changed"])))
            for each in (before, self)
        )
        return Changes(old - new, new - old)


def _lines(path: Path) -> Iterator[str]:
    with path.open(encoding="utf-8", newline="\n", buffering=1 << 20) as file:
        yield from file


def _starting(path: Path, prefix: str) -> list[str]:
    """UTF-8 bytes sort as their code points do, so the order of the text holds for the file."""
    key = prefix.encode()
    with path.open("rb", buffering=1024) as file:
        low, high = 0, os.fstat(file.fileno()).st_size
        while high - low > 1024:
            middle = (low + high) // 2
            file.seek(middle)
            file.readline()
            line = file.readline()
            low, high = (middle, high) if line and line < key else (low, middle)
        file.seek(low)
        if low:
            file.readline()
        found = []
        for line in file:
            if line.startswith(key):
                found.append(line.decode())
            elif line > key:
                break
        return found
