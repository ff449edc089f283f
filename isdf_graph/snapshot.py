"""A built graph as sorted text files in a folder, in which any subject is found by bisection."""

import heapq
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from isdf_graph.ntriples import Triple, split_line

if TYPE_CHECKING:
    from isdf_graph.mapping.graph import Built


class Place(NamedTuple):
    """Where something stands. `position` is a row or a line, as in “row 12”."""

    file: str
    position: str

    def __str__(self) -> str:
        return f"{self.file}, {self.position}" if self.position else self.file


class Snapshot:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.stated = folder / "stated.nt"
        self.completed = folder / "completed.nt"
        self._places = folder / "places.txt"
        self._summary = folder / "summary.json"

    def write(self, built: "Built", base: str, *, durable: bool = True) -> None:
        for path, lines in (
            (self.stated, built.stated),
            (self.completed, built.completed),
            (self._places, built.places),
            (self._summary, [json.dumps({"base": base, "counts": built.counts})]),
        ):
            with path.open("w", encoding="utf-8", newline="") as file:
                file.writelines(lines)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())

    @property
    def counts(self) -> dict[str, int]:
        return dict(json.loads(self._summary.read_bytes())["counts"])

    @property
    def base(self) -> str:
        return str(json.loads(self._summary.read_bytes())["base"])

    def stated_lines(self) -> Iterator[str]:
        return _lines(self.stated)

    def lines(self) -> Iterator[str]:
        """The published graph, as sorted N-Triples."""
        return heapq.merge(_lines(self.stated), _lines(self.completed))

    def triples(self) -> Iterator[Triple]:
        return map(split_line, self.lines())

    def starting(self, prefix: str) -> list[Triple]:
        """The published triples whose lines start so."""
        return [
            split_line(line)
            for path in (self.stated, self.completed)
            for line in _starting(path, prefix)
        ]

    def about(self, subject: str) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for _, predicate, value in self.starting(f"{subject} "):
            found.setdefault(predicate, []).append(value)
        return found

    def places(self, node: str) -> tuple[list[Place], str]:
        """The places of a node, and the node that it belongs to, if any."""
        rows = [
            line[len(node) + 1 : -1].split("\t") for line in _starting(self._places, f"{node} ")
        ]
        return [Place(file, position) for file, position, _ in rows], rows[0][2] if rows else ""


def _lines(path: Path) -> Iterator[str]:
    with path.open(encoding="utf-8", newline="\n") as file:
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
