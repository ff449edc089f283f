"""Gives each table of a file to the reader that knows it."""

import re
from collections import Counter
from collections.abc import Callable

from isdf_graph.errors import UnknownFormatError
from isdf_graph.model.descriptions import Reading
from isdf_graph.read import atom, plans, sheets
from isdf_graph.read.column_mapping import apply_mapping
from isdf_graph.read.delimited import previews, read_rows
from isdf_graph.read.entries import Entries
from isdf_graph.read.file import File
from isdf_graph.read.hierarchy import name_units
from isdf_graph.read.table import HEADER_ROWS, Table
from isdf_graph.read.workbooks import workbook_tables
from isdf_graph.read.xmltree import is_xml
from isdf_graph.text import listed, one_line

# A reader gives the name of its format, or None for a table that is not its own.
TABLE_READERS: tuple[Callable[[Entries, Table], str | None], ...] = (
    atom.read,
    plans.read,
    sheets.read,
)

# A table in a README is not a sheet.
_PROSE = (".md", ".markdown", ".rst")
_SHEETS = (".csv", ".tsv", ".tab")


def read(file: File) -> Reading | None:
    tables = workbook_tables(file)
    is_workbook = tables is not None
    if tables is None:
        if is_xml(file) or file.suffix in _PROSE or not file.text.strip():
            return None
        tables = [_delimited(file)]
    entries = Entries(file, "")
    formats, skipped = [], []
    tables = [table for table in tables if any(cell.strip() for row in table.head for cell in row)]
    for table in tables:
        mapped = apply_mapping(entries, table)
        if name := next(filter(None, (reader(entries, mapped) for reader in TABLE_READERS)), None):
            formats.append(name)
        else:
            skipped.append(table)
    if not formats:
        if is_workbook or file.suffix in _SHEETS or file.options.columns:
            raise _unknown_headers(file, tables)
        return None
    for table in skipped:
        entries.remark("it has no header that we know, so it is not read.", f"sheet {table.name}")
    entries.reading.format = "workbook" if is_workbook else formats[0]
    if entries.steps:
        name_units(entries.reading, entries.steps)
    return entries.finish()


def _delimited(file: File) -> Table:
    """The separator is the one that shows a header, or else gives the most regular rows."""
    heads = previews(file, HEADER_ROWS)

    def fit(separator: str) -> tuple[int, int]:
        header = sheets.find_header(heads[separator])
        widths = Counter(len(row) for row in heads[separator] if len(row) > 1)
        return header.known() if header else 0, max(widths.values(), default=0)

    best = max(heads, key=fit)
    return Table("", heads[best], lambda: read_rows(file, best))


def _unknown_headers(file: File, tables: list[Table]) -> UnknownFormatError:
    if not tables:
        return UnknownFormatError(file.name, "the file is empty")
    row = max(tables[0].head[:10], key=lambda row: sum(bool(cell.strip()) for cell in row))
    seen = [one_line(cell)[:40] for cell in row if cell.strip()] or [""]
    plain = [re.sub(r'["$`\\]', "", cell) for cell in seen]
    example = " ".join(
        f'--column "{header}={field}"'
        for header, field in zip(plain, ("identifier", "authorised_name"), strict=False)
    )
    return UnknownFormatError(
        file.name,
        f"no row near the top is a header that we know (found {listed([f'“{each}”' for each in seen[:8]])}). "
        f"Say what each column holds, by its header or its number, as in: {example}",
    )
