"""Reads the sheets of an .xls workbook, from Excel 2003 and before."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from isdf_graph.common.errors import UnknownFormatError
from isdf_graph.read.file import File
from isdf_graph.read.tabular.cells import EPOCH, EPOCH_1904, shown
from isdf_graph.read.tabular.table import Worksheet


def worksheets(file: File) -> Iterator[Worksheet]:
    """Yields every sheet of the workbook, including the hidden ones."""
    try:
        book = xlrd.open_workbook(
            file_contents=file.data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception as error:  # xlrd raises whatever a damaged file leads it into.
        raise _refusal(file, str(error)) from None
    for sheet in book.sheets():
        rows = [[_text(book, cell) for cell in row] for row in sheet.get_rows()]
        merges = [(top, left, bottom - top) for top, bottom, left, _ in sheet.merged_cells]
        yield Worksheet(sheet.name, bool(sheet.visibility), rows, merges)


def _refusal(file: File, cause: str) -> Exception:
    """Returns the error to show for a file that xlrd cannot open."""
    if "encrypted" in cause or "EncryptedPackage".encode("utf-16-le") in file.data:
        return UnknownFormatError(file.name, "this Office file has a password. Save it with none")
    if "Can't find workbook" in cause or file.suffix != ".xls":
        return UnknownFormatError(file.name, "this old Office file is not a workbook")
    return file.error(f"the workbook is damaged: {cause[:200] or 'it ends too soon'}")


def _text(book: Any, cell: Any) -> str:
    """Returns the text that a cell shows."""
    if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK, xlrd.XL_CELL_TEXT):
        return str(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    layout = (number_format and number_format.format_str) or ""
    if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2_958_466:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        # Some built-in date formats have no text, since it depends on the country.
        return shown(moment, layout or "ymd", EPOCH_1904 if book.datemode else EPOCH)
    return shown(cell.value, layout)
