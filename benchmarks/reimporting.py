"""One changed cell in the large sheet of functions, imported again."""

import csv
import filecmp
from collections.abc import Iterable, Iterator
from pathlib import Path

from benchmarks.cases import Case
from benchmarks.conditions import CONDITIONS, TOO_LONG, Condition, first_findings, under
from benchmarks.measuring import Row, require

_NEW_NAME = "Stamping of permits for the carriage of timber"


def _set_cells(sheet: Path, numbers: Iterable[int], column: str, value: str) -> None:
    """Rewrites the sheet with the value in one column of these rows. Row 0 is the header."""
    with sheet.open(encoding="utf-8", newline="") as file:
        table = list(csv.reader(file))
    for number in numbers:
        table[number][table[0].index(column)] = value
    with sheet.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(table)


def _reimport(case: Case, sheet: Path, condition: Condition) -> float:
    """Imports the sheet with validation, and returns the seconds that it took."""
    imported = case.isdf("import", sheet, *condition.options)
    require(f"Replaced {sheet.name}" in imported.output, "the sheet was replaced")
    return imported.seconds


def _publishes(case: Case, pattern: str) -> bool:
    """Returns whether anything in the published graph matches the pattern."""
    query = f'SELECT ("matched" AS ?answer) {{ {pattern} }} LIMIT 1'
    return "matched" in case.isdf("query", query).output


def _time_change(case: Case, sheet: Path, condition: Condition, functions: int) -> float:
    """Renames one function and undoes that, and returns the seconds of the slower import."""
    if condition.withholds:
        # These rows have no parts, and the renamed function is not among them.
        _set_cells(sheet, range(functions, functions // 2, -500), "status", "Draft")
        _reimport(case, sheet, condition)
        is_published = _publishes(case, f'?function isdf:identifier "GB-F{functions - 1}"')
        require(not is_published, "a draft is withheld")
    findings, graph = first_findings(condition, case), case.export("before.nt")
    unchanged = sheet.read_bytes()

    _set_cells(sheet, [functions // 20], "authorised_name", _NEW_NAME)
    there = _reimport(case, sheet, condition)
    require(_publishes(case, f'?function rdfs:label "{_NEW_NAME}"'), "the graph has the new name")
    if condition.shapes:
        lines = case.findings(*condition.options).splitlines()
        is_found = any(_NEW_NAME in line and TOO_LONG in line for line in lines)
        require(is_found, "the new name breaks the given shape")

    sheet.write_bytes(unchanged)
    back = _reimport(case, sheet, condition)
    again = case.export("after.nt")
    require(filecmp.cmp(graph, again, shallow=False), "the graph is as it was")
    require(case.findings(*condition.options) == findings, "the findings are as they were")
    graph.unlink()
    again.unlink()
    return max(there, back)


def rows(case: Case, functions: int) -> Iterator[Row]:
    """Compares the re-import under each condition with the plain import of all the sheets."""
    whole = case.imported().seconds
    sheet = case.sources / "functions.csv"
    original = sheet.read_bytes()
    for condition in CONDITIONS:
        with under(condition, case):
            try:
                seconds = _time_change(case, sheet, condition, functions)
            finally:
                sheet.write_bytes(original)
        yield Row(
            f"One changed cell in a sheet of {functions:,} functions{condition.suffix}",
            f"{seconds / whole:.1%} of the import with validation ({seconds:.1f} s, {whole:.0f} s)",
            "at most 15%",
            seconds <= whole * 0.15,
        )
