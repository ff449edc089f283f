"""Writes our sheets, as CSV files or as one workbook."""

import csv
import io
import re
from collections import Counter
from typing import TYPE_CHECKING, Any

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.text import as_cell
from isdf_graph.export.export_context import ExportContext
from isdf_graph.export.rows import Entry, description_entry, note_full_identifiers, statement_entry
from isdf_graph.model.descriptions import Kind
from isdf_graph.read.headers import Sheet, fields_of

if TYPE_CHECKING:
    from openpyxl.cell import Cell

Rows = list[list[str]]

# The columns that a sheet has even if they are empty, because it is recognised by them.
_ALWAYS: dict[Sheet, tuple[str, ...]] = {
    Kind.FUNCTION: ("identifier", "type", "authorised_name"),
    None: ("function", "relation", "target_identifier", "target_name"),
    Kind.AGENT: ("identifier", "entity_type", "authorised_name"),
    Kind.RECORD: ("identifier", "title", "level"),
    Kind.RESOURCE: ("identifier", "title", "resource_type"),
}
_EXCEL_CELL, _EXCEL_ROWS = 32_767, 1_048_576


def _tables(context: ExportContext) -> dict[str, Rows]:
    """Returns the rows of each sheet by its name. Only the functions sheet may be empty."""
    reading = context.reading
    note_full_identifiers(context)
    entries: dict[Sheet, list[Entry]] = {sheet: [] for sheet in _ALWAYS}
    for description in reading.descriptions:
        entries[description.kind].append(description_entry(description))
    entries[None] = [statement_entry(context, each) for each in reading.statements]
    return {
        f"{sheet or 'relationship'}s": _rows(sheet, found)
        for sheet, found in entries.items()
        if found or sheet is Kind.FUNCTION
    }


def _rows(sheet: Sheet, entries: list[Entry]) -> Rows:
    """Returns the header and the rows of one sheet. Values are separated by | within a cell."""
    fields = fields_of(sheet)
    for entry in entries:
        for header, values in entry.items():
            field = fields.get(header.partition("@")[0])
            if field and field.form not in ("prose", "identifier", "uri"):
                escaped = [re.sub("[|｜]", r"\\\g<0>", value) for value in values]
                entry[header] = [" | ".join(escaped)]
    # Prose is never split when it is read, so a second value takes a second column.
    widths: Counter[str] = Counter(_ALWAYS[sheet])
    for entry in entries:
        widths |= Counter({header: len(values) for header, values in entry.items()})
    order = {name: number for number, name in enumerate(fields)}
    headers = sorted(
        widths, key=lambda header: (order.get(header.partition("@")[0], len(order)), header)
    )
    header_row = []
    for header in headers:
        header_row += [header] * widths[header]
    rows = [header_row]
    for entry in entries:
        row = []
        for header in headers:
            values = entry.get(header, [])
            row += values + [""] * (widths[header] - len(values))
        rows.append(row)
    return rows


def csv_files(context: ExportContext) -> dict[str, bytes]:
    """Returns the bytes of each sheet's CSV file, by file name."""
    files = {}
    for name, rows in _tables(context).items():
        out = io.StringIO()
        csv.writer(out).writerows([*map(as_cell, row)] for row in rows)
        # Without the byte-order mark, Excel takes UTF-8 for an old code page.
        files[f"{name}.csv"] = out.getvalue().encode("utf-8-sig")
    return files


def text_cell(sheet: Any, text: str, *, header: bool = False) -> "Cell":
    """Returns a cell that stays text, even if it starts with = or looks like a number."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    escaped = re.sub(
        "_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ufffe\uffff]",
        lambda found: f"_x{ord(found[0]):04X}_",
        text,
    )
    if len(escaped) > _EXCEL_CELL:
        raise IsdfError(
            f"The text that starts “{text[:40]}” is longer than the {_EXCEL_CELL:,} characters that a "
            "workbook's cell holds. Export as csv or yaml."
        )
    cell = WriteOnlyCell(sheet, escaped or None)
    cell.data_type, cell.number_format = "s", "@"
    if header:
        cell.font = Font(bold=True)
    return cell


def workbook(context: ExportContext) -> bytes:
    """Returns the bytes of an .xlsx workbook that has all the sheets."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for name, rows in _tables(context).items():
        if len(rows) > _EXCEL_ROWS:
            raise IsdfError(f"The {name} take more rows than a workbook holds. Export as csv.")
        sheet = book.create_sheet(name.capitalize())
        sheet.freeze_panes = "A2"
        for number, cells in enumerate(zip(*rows[:200], strict=True), 1):
            longest = max(map(len, cells))
            sheet.column_dimensions[get_column_letter(number)].width = min(longest, 50) + 2
        for number, row in enumerate(rows):
            sheet.append(
                [text_cell(sheet, text, header=not number) if text else None for text in row]
            )
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
