"""Data of awkward shapes, each at two sizes, to show that the time grows only with the size."""

import statistics
from collections.abc import Iterator
from pathlib import Path

from benchmarks.cases import Case
from benchmarks.generate import function_id, write_sheet
from benchmarks.measuring import Row, fetch_page, require, serving_store

_FUNCTION_COLUMNS = "identifier type authorised_name dates part_of"
# Each names the units of a chain that have a creator, dates and a function.
_LAYOUTS = ("top", "every", "no")
_PAGES = 5


def _row(work: str, low: float, high: float) -> Row:
    said = f"{high / low:.1f} × ({low:.2f} s, {high:.2f} s)"
    return Row(work, said, "at most 15 ×", high <= low * 15)


def _empty_case(folder: Path) -> Case:
    case = Case(folder)
    case.sources.mkdir(parents=True, exist_ok=True)
    return case


def _time_chain(folder: Path, length: int) -> float:
    """Imports functions of which each is a part of the one before, and returns the seconds."""
    case = _empty_case(folder / f"chain-{length}")
    table = []
    for number in range(length):
        parent = function_id(number - 1) if number else ""
        table.append([function_id(number), "Activity", f"Step {number}", "1900-1950", parent])
    write_sheet(case.sources / "functions.csv", _FUNCTION_COLUMNS, table)
    imported = case.import_afresh()
    require(f"{length:,} functions" in imported.output, "the graph has the whole chain")
    return imported.seconds


def _time_duplicates(folder: Path, count: int) -> float:
    """Imports different functions that all have one identifier, and returns the seconds."""
    case = _empty_case(folder / f"duplicates-{count}")
    table = [[function_id(0), "Activity", f"Step {n}", "1900-1950", ""] for n in range(count)]
    write_sheet(case.sources / "functions.csv", _FUNCTION_COLUMNS, table)
    imported = case.import_afresh()
    require("have one identifier" in imported.output, "the shared identifier is reported")
    return imported.seconds


def _write_units(folder: Path, depth: int) -> None:
    """Writes a chain of records for each layout, with the body and the function that they name."""
    units = []
    for layout in _LAYOUTS:
        for number in range(depth):
            parent = f"{layout}-{number - 1}" if number else ""
            is_described = layout == "every" or (layout == "top" and number == 0)
            facts = ["1900-1950", "GB-B0", function_id(0)] if is_described else ["", "", ""]
            units.append([f"{layout}-{number}", f"Unit {number}", parent, *facts])
    columns = "identifier title parent_unit dates creator documents"
    write_sheet(folder / "records.csv", columns, units)
    body = ["GB-B0", "Corporate body", "Office of harbours", "1800-"]
    write_sheet(folder / "bodies.csv", "identifier entity_type authorised_name dates", [body])
    function = [function_id(0), "Function", "Licensing", "1800-", "GB-B0"]
    columns = "identifier type authorised_name dates performed_by"
    write_sheet(folder / "functions.csv", columns, [function])


def _time_pages(folder: Path, depth: int) -> dict[str, float]:
    """Returns, for each layout, the median seconds for the pages of the deepest records."""
    case = _empty_case(folder / f"units-{depth}")
    _write_units(case.sources, depth)
    case.import_afresh()
    medians = {}
    with serving_store(case.store) as (client, _):
        fetch_page(client, "/record/top-1").raise_for_status()
        for layout in _LAYOUTS:
            seconds = []
            for number in range(depth - _PAGES, depth):
                page = fetch_page(client, f"/record/{layout}-{number}").raise_for_status()
                has_creator = "Office of harbours" in page.text
                require(has_creator == (layout != "no"), "the page names the right creator")
                seconds.append(page.elapsed.total_seconds())
            medians[layout] = statistics.median(seconds)
    return medians


def rows(folder: Path) -> Iterator[Row]:
    """Times each shape of data at one size and at ten times that size."""
    work = "Import a chain of functions with validation, 400 → 4,000"
    yield _row(work, _time_chain(folder, 400), _time_chain(folder, 4000))
    work = "Import rows that have one identifier with validation, 500 → 5,000"
    yield _row(work, _time_duplicates(folder, 500), _time_duplicates(folder, 5000))
    shallow, deep = _time_pages(folder, 100), _time_pages(folder, 1000)
    for layout in _LAYOUTS:
        work = f"Page of a record 100 → 1,000 units deep, {layout} unit with a provenance"
        yield _row(work, shallow[layout], deep[layout])
