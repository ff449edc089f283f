"""The data sets that are measured, each in a folder with the store that is made from it."""

import json
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.generate import generate
from benchmarks.measuring import Run, isdf, require
from benchmarks.notaries import write_copies


@dataclass(frozen=True)
class Case:
    """A folder with the files to import, their store, and the figures of that import."""

    folder: Path

    @property
    def sources(self) -> Path:
        return self.folder / "sources"

    @property
    def store(self) -> Path:
        return self.folder / "store"

    @property
    def _figures(self) -> Path:
        return self.folder / "import.json"

    def isdf(self, *arguments: object) -> Run:
        """Runs an `isdf` command on the store."""
        return isdf(*arguments, "--store", self.store)

    def delete_store(self) -> None:
        self._figures.unlink(missing_ok=True)
        shutil.rmtree(self.store, ignore_errors=True)

    def import_afresh(self) -> Run:
        """Imports the sources into a new store, with validation, and keeps the figures."""
        self.delete_store()
        imported = self.isdf("import", self.sources)
        require(" triples" in imported.output, f"the import of {self.sources} comes to its end")
        self._figures.write_text(json.dumps(imported))
        return imported

    def imported(self) -> Run:
        """Returns the figures of the import that made the store, and imports if there are none."""
        if self._figures.exists():
            return Run(*json.loads(self._figures.read_text()))
        return self.import_afresh()

    def make_ready(self) -> None:
        """Makes the store if there is none. Otherwise brings it up to date with code and settings."""
        if not self.store.exists():
            self.import_afresh()
        self.findings()

    def findings(self, *options: object) -> str:
        """Validates the store, and returns the findings as CSV."""
        return self.isdf("validate", "--format", "csv", *options).output

    def export(self, name: str = "graph.nt") -> Path:
        """Writes the published graph beside the store, as N-Triples."""
        path = self.folder / name
        path.unlink(missing_ok=True)
        self.isdf("export", "--format", "ntriples", "--output", path)
        return path


def _case(folder: Path, write: Callable[[Path, int], None], size: int) -> Case:
    """Returns the case in the folder, and writes its sources unless they are there."""
    case = Case(folder)
    if not case.sources.exists():
        unfinished = folder / "unfinished"
        write(unfinished, size)
        unfinished.rename(case.sources)
    return case


def notaries_case(folder: Path, copies: int) -> Case:
    """Returns the case of real records: about 50,000 for each copy."""
    return _case(folder / f"notaries-{copies}", write_copies, copies)


def sheets_case(folder: Path, functions: int) -> Case:
    """Returns the case of generated sheets."""
    return _case(folder / f"sheets-{functions}", generate, functions)
