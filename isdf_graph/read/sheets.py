"""Reads our sheets: functions, relationships, agents, records and other resources."""

import re
from typing import NamedTuple

from isdf_graph.errors import UnknownFormatError
from isdf_graph.model.descriptions import Kind, Reading
from isdf_graph.read.delimited import Row, previews, read_rows
from isdf_graph.read.entries import Entries
from isdf_graph.read.file import File
from isdf_graph.read.headers import Column, Sheet, column
from isdf_graph.read.xmltree import is_xml
from isdf_graph.text import one_line

# How far down the header may be, under a title and notes.
HEADER_ROWS = 30

# A sheet needs one of the fields in each set. The first kind that fits is the sheet's.
_SIGNS: tuple[tuple[Sheet, tuple[set[str], ...]], ...] = (
    (None, ({"target_identifier", "target_name", "target", "target_uri"},)),
    (
        Kind.AGENT,
        ({"entity_type", "performs", "subordinate_to"}, {"identifier", "authorised_name"}),
    ),
    (Kind.RESOURCE, ({"resource_type"}, {"title"})),
    (Kind.RECORD, ({"level", "creator", "extent", "parent_unit", "documents"}, {"title"})),
    (Kind.FUNCTION, ({"identifier", "authorised_name"},)),
)
# A table in a README is not a sheet.
_PROSE = (".md", ".markdown", ".rst")
_VALUE_BREAK = re.compile(r"(?<!\\)[|｜]|\r\n?|[\n\x0b]")


class Header(NamedTuple):
    row: int
    sheet: Sheet
    columns: list[Column]

    def known(self) -> int:
        return sum(each.field is not None for each in self.columns)


def find_header(rows: list[Row]) -> Header | None:
    """The row near the top with the most headers that we know."""
    best = None
    filled = [
        (number, row) for number, row in enumerate(rows[:HEADER_ROWS]) if "".join(row).strip()
    ]
    for number, row in filled:
        if max(map(len, row)) > 300 or not (header := _as_header(number, row)):
            continue
        # One known word alone is a header only in a list of names.
        lone = len(row) == 1 and number == filled[0][0] and row[0].lower().startswith("authori")
        if (header.known() > 1 or lone) and (best is None or header.known() > best.known()):
            best = header
    return best


def _as_header(number: int, row: Row) -> Header | None:
    fitting = []
    for sheet, signs in _SIGNS:
        columns = [column(cell, sheet) for cell in row]
        names = {each.field.name for each in columns if each.field}
        if all(names & sign for sign in signs):
            fitting.append(Header(number, sheet, columns))
    return max(fitting, key=Header.known, default=None)


def _locate(file: File) -> tuple[str, Header] | None:
    if file.suffix in _PROSE or is_xml(file):
        return None
    found = [
        (separator, header)
        for separator, rows in previews(file, HEADER_ROWS).items()
        if (header := find_header(rows))
    ]
    return max(found, key=lambda each: each[1].known(), default=None)


def read(file: File) -> Reading | None:
    if not (located := _locate(file)):
        return None
    separator, header = located
    entries = Entries(file, f"{header.sheet or 'relationship'}s sheet")
    read_table(entries, read_rows(file, separator), header)
    return entries.finish()


def read_table(entries: Entries, rows: list[Row], header: Header, prefix: str = "") -> None:
    columns = [
        each if each.header else Column(f"column {number}", None)
        for number, each in enumerate(header.columns, 1)
    ]
    _report_rows_above(entries, rows[: header.row], header, prefix)
    unknown = {each for each in columns if each.field is None}
    for number, row in enumerate(rows[header.row + 1 :], header.row + 2):
        filled = [(each, cell) for each, cell in zip(columns, row, strict=False) if cell.strip()]
        place = f"{prefix}row {number}"
        if len(row) > len(columns) and "".join(row[len(columns) :]).strip():
            raise entries.file.error(
                f"the row has {len(row)} cells, but the header has {len(columns)}. "
                "Put quotes around any cell that holds the separator, or head the extra column",
                place,
            )
        if not filled or _repeats_header(filled, header.sheet):
            continue
        if unknown:
            for each in [each for each, _ in filled if each in unknown]:
                unknown.discard(each)
                entries.unknown(each, header.sheet, f"{prefix}row {header.row + 1}")
        cells = [(each, _values(each, cell)) for each, cell in filled]
        if header.sheet is None:
            entries.relate(place, cells)
        else:
            entries.describe(header.sheet, place, cells)


def _report_rows_above(entries: Entries, rows: list[Row], header: Header, prefix: str) -> None:
    for number, row in enumerate(rows, 1):
        filled = [pair for pair in zip(header.columns, row, strict=False) if pair[1].strip()]
        if len(filled) > 1 and not _repeats_header(filled, header.sheet):
            entries.remark("this is above the header, so it is not read.", f"{prefix}row {number}")


def _repeats_header(filled: list[tuple[Column, str]], sheet: Sheet) -> bool:
    """True for a header in a second language, or one that a pasted table brought along."""
    if len(filled) < 2 or len(filled[0][1]) > 120:
        return False
    return all(column(cell, sheet).field is each.field for each, cell in filled) and (
        sum(each.field is not None for each, _ in filled) > 1
    )


def _values(each: Column, cell: str) -> list[str]:
    # An apostrophe keeps a spreadsheet from running the text as a formula.
    if cell[0] == "'" and cell.lstrip("'")[:1] in ("=", "+", "-", "@"):
        cell = cell[1:]
    if each.field is None or each.field.form in ("prose", "identifier", "uri"):
        return [cell]
    return [
        re.sub(r"\\([|｜])", r"\1", value) if "\\" in value else value
        for value in _VALUE_BREAK.split(cell)
    ]


def unknown_headers(file: File) -> UnknownFormatError | None:
    """The error for a table whose headers we do not know."""
    rows = [row for rows in previews(file, HEADER_ROWS).values() for row in rows[:5]]
    widest = max(rows, key=len, default=[])
    if file.suffix not in (".csv", ".tsv") or not widest:
        return None
    seen = ", ".join(f"“{one_line(cell)[:40]}”" for cell in widest[:6])
    return UnknownFormatError(
        file.name,
        f"no row near the top is a header that we know (found {seen}). A functions sheet has the "
        "columns identifier, type and authorised_name. A relationships sheet has function, "
        "relation, and target_identifier or target_name",
    )
