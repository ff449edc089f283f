"""Reads the sheets of an .xlsx, .xls or .ods workbook as the text that their cells show."""

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from lxml import etree

from isdf_graph.common.errors import UnknownFormatError
from isdf_graph.common.text import listed, one_line
from isdf_graph.read.file import OLD_OFFICE, File
from isdf_graph.read.tabular.cells import EPOCH, shown, shown_date
from isdf_graph.read.tabular.table import HEADER_ROWS, Merge, Row, Table, Worksheet
from isdf_graph.read.xml_parsing import SAFE, Element

# The sheet of our own template that holds its help and lists.
HELP_SHEET = "ISDF"
_MOST_CELLS = 50_000_000
_FORMULA_WITHOUT_VALUE = re.compile(rb"</(?:\w+:)?f>\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></|</)")


def document_kind(archive: zipfile.ZipFile) -> str:
    """Returns which kind of office document a zip file is.

    That is “xlsx”, “ods”, “other” for any other document, or an empty string for a plain archive.
    """
    names = set(archive.namelist())
    if "[Content_Types].xml" in names:
        return "xlsx" if "xl/workbook.xml" in names else "other"
    if {"mimetype", "content.xml"} <= names:
        with archive.open("mimetype") as file:
            return "ods" if b"spreadsheet" in file.read(100) else "other"
    return ""


def workbook_tables(file: File, most_rows: int | None = None) -> list[Table] | None:
    """Returns the sheets that the user chose, or else all that are not hidden.

    It returns None if the file is not an office document. A sheet may end after `most_rows`.
    """
    if not file.is_document:
        return None
    chosen = {sheet_key(name): name for name in file.options.sheets}
    sheets = _worksheets(file, set(chosen), most_rows)
    if missing := chosen.keys() - {sheet_key(sheet.name) for sheet in sheets}:
        names = listed([f"“{sheet.name}”" for sheet in sheets])
        raise file.error(f"there is no sheet “{chosen[min(missing)]}”. The workbook has {names}")
    tables = []
    for sheet in sheets:
        is_help = sheet.name == HELP_SHEET and sheet.rows and sheet.rows[0][:1] == ["isdf-graph"]
        if is_help or (chosen and sheet_key(sheet.name) not in chosen):
            continue
        if sheet.hidden and not chosen:
            file.notices.append(f"sheet {sheet.name}: it is hidden, so it is not read.")
        else:
            tables.append(_table(file, sheet))
    return tables


def sheet_key(name: str) -> str:
    """Returns a sheet's name in the form in which names are compared."""
    return one_line(name).casefold()


def _table(file: File, sheet: Worksheet) -> Table:
    """Makes a table whose rows have one width, with merged cells repeated downwards."""
    rows = [_trimmed(row) for row in sheet.rows]
    width = max(map(len, rows), default=0)
    if width * len(rows) > _MOST_CELLS:
        raise file.error(f"the sheet has more than {_MOST_CELLS:,} cells", f"sheet {sheet.name}")
    for row in rows:
        row += [""] * (width - len(row))
    for top, left, height in sheet.merges:
        if left >= width:
            continue
        for row in rows[top + 1 : top + height]:
            row[left] = rows[top][left] if any(row) else ""
    return Table(sheet.name, rows[:HEADER_ROWS], partial(list, rows))


def _worksheets(file: File, chosen: set[str], most_rows: int | None) -> list[Worksheet]:
    """Returns every sheet. One that is not chosen may come without its rows."""
    if file.data.startswith(OLD_OFFICE):
        from isdf_graph.read.tabular import xls

        return list(xls.worksheets(file))
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            kind = document_kind(archive)
            if kind not in ("xlsx", "ods"):
                raise UnknownFormatError(file.name, "this document is not a workbook")
            if sum(each.file_size for each in archive.infolist()) > file.max_unpacked:
                raise file.error(
                    f"it unpacks to over {file.max_unpacked >> 20:,} MB, the limit that max_unpacked_mb sets"
                )
            if kind == "xlsx":
                return list(_xlsx(file, archive, chosen, most_rows))
            return list(_ods(file, archive))
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        SyntaxError,
        KeyError,
        ValueError,
        TypeError,
        IndexError,
    ) as error:
        cause = str(error).splitlines()[0] if str(error) else "it ends too soon"
        raise file.error(f"the workbook is damaged: {cause}") from None


def _trimmed(row: Row) -> Row:
    """Removes the empty cells at the end of a row, and returns that same row."""
    while row and not row[-1]:
        row.pop()
    return row


def _xlsx(
    file: File, archive: zipfile.ZipFile, chosen: set[str], most_rows: int | None
) -> Iterator[Worksheet]:
    """Yields the sheets of an .xlsx workbook. One that is not chosen comes without its rows."""
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = partial(load_workbook, read_only=True, keep_links=False)
        sheet: Any
        values = book(io.BytesIO(file.data), data_only=True)
        epoch = values.epoch.date()
        for sheet in values.worksheets:
            if chosen and sheet_key(sheet.title) not in chosen:
                yield Worksheet(sheet.title, False, [], [])
                continue
            xml = archive.read(sheet._worksheet_path)
            sheet.reset_dimensions()
            rows = []
            for cells in islice(sheet.rows, most_rows):
                texts = [shown(cell.value, cell.number_format or "", epoch) for cell in cells]
                rows.append(_trimmed(texts))
            if _FORMULA_WITHOUT_VALUE.search(xml):
                _put_formulas(rows, book(io.BytesIO(file.data))[sheet.title], xml)
            yield Worksheet(sheet.title, sheet.sheet_state != "visible", rows, _xlsx_merges(xml))


def _xlsx_merges(xml: bytes) -> list[Merge]:
    """Returns the merged cells that a sheet's XML declares."""
    from openpyxl.utils.cell import column_index_from_string

    merges = []
    for letters, top, bottom in re.findall(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"', xml):
        left = column_index_from_string(letters.decode()) - 1
        height = int(bottom) - int(top) + 1
        merges.append((int(top) - 1, left, height))
    return merges


def _put_formulas(rows: list[Row], sheet: Any, xml: bytes) -> None:
    """Fills each cell that has a formula and no value with the text of the formula.

    A formula that no program has worked out is text that happened to start with =.
    """
    worked_out = set(re.findall(rb'<c r="([A-Z]+\d+)"[^>]* t="str"', xml))
    sheet.reset_dimensions()
    for row, cells in zip(rows, sheet.rows, strict=False):
        for position, cell in enumerate(cells):
            if cell.data_type == "f" and cell.coordinate.encode() not in worked_out:
                row += [""] * (position + 1 - len(row))
                row[position] = row[position] or str(cell.value)


_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"


def _ods(file: File, archive: zipfile.ZipFile) -> Iterator[Worksheet]:
    """Yields the sheets of an .ods workbook."""
    root = etree.fromstring(archive.read("content.xml"), etree.XMLParser(**SAFE))
    hidden_styles = set()
    for style in root.iter(f"{_STYLE}style"):
        if any(each.get(f"{_TABLE}display") == "false" for each in style):
            hidden_styles.add(style.get(f"{_STYLE}name"))
    for table in root.iter(f"{_TABLE}table"):
        name = table.get(f"{_TABLE}name", "")
        rows: list[Row] = []
        merges: list[Merge] = []
        blank = size = 0
        for element in table.iter(f"{_TABLE}table-row"):
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            row = _ods_row(element, len(rows) + blank, merges)
            if not row:
                blank += repeats
                continue
            size += blank + repeats * len(row)
            if size > _MOST_CELLS:
                raise file.error(f"the sheet has more than {_MOST_CELLS:,} cells", f"sheet {name}")
            rows.extend([] for _ in range(blank))
            rows.extend(list(row) for _ in range(repeats))
            blank = 0
        yield Worksheet(name, table.get(f"{_TABLE}style-name", "") in hidden_styles, rows, merges)


def _ods_row(element: Element, index: int, merges: list[Merge]) -> Row:
    """Returns the cells of the row at `index`, and adds its merged cells to `merges`."""
    row: Row = []
    for cell in element:
        text = "\n".join("".join(_ods_text(each)) for each in cell.findall(f"{_TEXT}p"))
        if date := cell.get(f"{_OFFICE}date-value"):
            parts = len(re.findall(r"\d+|[A-Za-z]{3,}", text)) or 3
            has_day = parts > 2 or not re.search(r"\d{4}", text)
            text = shown_date(date, EPOCH, has_day=has_day, has_month=parts > 1)
        height = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
        if height > 1:
            merges.append((index, len(row), height))
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        row += [text or cell.get(f"{_OFFICE}value", "")] * min(repeats, 16384 - len(row))
    return _trimmed(row)


def _ods_text(element: Element) -> Iterator[str]:
    """Yields the pieces of a paragraph's text, with its spaces, tabs and line breaks."""
    yield element.text or ""
    for child in element:
        if child.tag == f"{_TEXT}s":
            yield " " * min(int(child.get(f"{_TEXT}c", 1)), 1000)
        else:
            yield {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(child.tag, "")
            yield from _ods_text(child)
        yield child.tail or ""
