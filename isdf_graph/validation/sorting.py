"""Parts a graph into a file for each property of ours, and for each class of ours."""

import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from isdf_graph.mapping.snapshot import subject_of
from isdf_graph.rdf.ntriples import TYPE
from isdf_graph.validation.sight import SUBCLASS

_BATCH_LINES = 200_000
_BLANK = re.compile(rb"_:(?<=[ \n]_:)")
_OURS = "<https://w3id.org/isdf-graph/"


def batches(lines: Iterable[str]) -> Iterator[list[str]]:
    """The lines of one subject must be next to each other, and then stay in one batch."""
    lines = iter(lines)
    batch = list(islice(lines, 1))
    while batch:
        batch += islice(lines, _BATCH_LINES)
        start, following = f"{subject_of(batch[-1])} ", []
        for line in lines:
            if not line.startswith(start):
                following.append(line)
                break
            batch.append(line)
        yield batch
        batch = following


class Sorter:
    """`samples` has one line for each of our terms that is used."""

    def __init__(self, folder: Path) -> None:
        self.sizes: Counter[str] = Counter()
        self.samples: dict[str, str] = {}
        self.may_have_blank_nodes = False
        self._folder = folder
        self._paths: dict[str, Path] = {}

    def add(self, batch: list[str]) -> dict[str, bytes]:
        """Gives the batch's own parts too."""
        samples = self.samples
        parts: dict[str, list[str]] = {}
        for line in batch:
            _, key, rest = line.split(" ", 2)
            if rest.startswith(_OURS):
                samples[rest] = line
                key = rest[:-3] if key == TYPE else key
            if key in parts:
                parts[key].append(line)
            else:
                parts[key] = [line]
        kept = {}
        for key, part in parts.items():
            if key.startswith(_OURS) or key in (TYPE, SUBCLASS):
                samples[key], kept[key] = part[0], "".join(part).encode()
                self.sizes[key] += len(part)
                self.may_have_blank_nodes |= kept[key].startswith(b"_:") or bool(
                    _BLANK.search(kept[key])
                )
                path = self._paths.setdefault(key, self._folder / str(len(self._paths)))
                with path.open("ab") as file:
                    file.write(kept[key])
        return kept

    @contextmanager
    def joined(self, keys: set[str]) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(dir=self._folder) as folder:
            with (path := Path(folder, "data.nt")).open("wb") as out:
                for key in sorted(keys & self._paths.keys()):
                    with self._paths[key].open("rb") as file:
                        shutil.copyfileobj(file, out, 1 << 20)
            yield path
