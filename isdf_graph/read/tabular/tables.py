"""Gives each table of a file to the reader that knows it."""

from collections import Counter
from contextlib import suppress

from isdf_graph.common.errors import ReadError, UnknownFormatError
from isdf_graph.common.text import listed, one_line
from isdf_graph.model.descriptions import Kind, Reading
from isdf_graph.read.entries import Entries
from isdf_graph.read.file import File
from isdf_graph.read.hierarchy import CONTINUED_EXPORT, name_units
from isdf_graph.read.tabular import atom, hints, plans, sheets
from isdf_graph.read.tabular.column_mapping import apply_mapping
from isdf_graph.read.tabular.delimited import previews, read_rows
from isdf_graph.read.tabular.other_sheets import why_another_kind
from isdf_graph.read.tabular.table import HEADER_ROWS, Table
from isdf_graph.read.tabular.workbooks import workbook_tables
from isdf_graph.read.xml_parsing import is_xml

# A table in a README is not a sheet.
_PROSE = (".md", ".markdown", ".rst")
SHEET_SUFFIXES = (".csv", ".tsv", ".tab")
# A list of anything may have these fields.
_COMMON_FIELDS = {"identifier", "authorised_name", "dates", "start", "end", "description", "status"}


class _NotOursError(Exception):
    """A table is not read. The message says why, and what to do."""


def read(file: File) -> Reading | None:
    """Reads a workbook or a delimited file, or returns None if the file is neither.

    A sheet that we do not know gets a notice. It is an error if the user chose that sheet, or if no
    sheet can be read.
    """
    tables = tables_of(file)
    if tables is None:
        return None
    is_workbook = file.is_document
    entries = Entries(file, "")
    formats: list[str] = []
    refusals: dict[str, str] = {}
    for table in tables:
        try:
            formats.append(_read_table(entries, table))
        except _NotOursError as error:
            refusals[table.name] = str(error)
    if not formats:
        name, cause = next(iter(refusals.items()), ("", "the file is empty"))
        if (
            is_workbook
            or file.suffix in SHEET_SUFFIXES
            or file.options.columns
            or file.options.kind
        ):
            choice = f' --sheet "{name}"' if len(tables) > 1 and "--kind" in cause else ""
            raise UnknownFormatError(file.name, cause + choice, name and f"sheet {name}")
        return None
    for name, cause in refusals.items():
        if file.options.sheets:
            raise file.error(cause, f"sheet {name}")
        reason = cause.partition(". ")[0]
        if reason.startswith("no row"):
            reason = "it has no header that we know"
        entries.remark(f"{reason}, so it is not read.", f"sheet {name}")
    entries.reading.format = "workbook" if is_workbook else formats[0]
    if CONTINUED_EXPORT in formats:
        entries.reading.format = CONTINUED_EXPORT
    if entries.steps:
        name_units(entries.reading, entries.steps)
    return entries.finish()


def tables_of(file: File, most_rows: int | None = None) -> list[Table] | None:
    """Returns the tables that are not blank, or None if the file is no workbook or delimited file."""
    tables = workbook_tables(file, most_rows)
    if tables is None:
        if is_xml(file) or file.suffix in _PROSE or not file.text.strip():
            return None
        tables = [_delimited(file)]
    return [table for table in tables if not _is_blank(table)]


def is_known(file: File, table: Table) -> bool:
    """Tells whether a reader takes a table, under the file's options. It may yet have faulty rows."""
    try:
        with suppress(ReadError):
            _read_table(Entries(file, ""), table)
    except _NotOursError:
        return False
    return True


def _is_blank(table: Table) -> bool:
    return not any("".join(row).strip() for row in table.head)


def _read_table(entries: Entries, table: Table) -> str:
    """Reads one table into `entries`, and returns the name of its format."""
    options = entries.file.options
    mapped = apply_mapping(entries, table)
    if other := atom.other_export(table):
        raise _NotOursError(
            f"this is AtoM's CSV of {other}. We read its authority records, their relationships, "
            "and its archival descriptions"
        )
    if name := atom.read(entries, mapped):
        return name
    user_described_it = options.kind or mapped is not table
    if not user_described_it and (doubt := _doubt(entries.file, table)):
        raise _NotOursError(f"{doubt}. {hints.hint(table, entries.file.base_name, '')}")
    may_be_plan = options.kind in ("", "functions")
    if may_be_plan and (name := plans.read(entries, mapped)):
        return name
    if name := sheets.read(entries, mapped):
        return name
    seen = [f"“{one_line(cell)[:40]}”" for cell in hints.likely_header(table) if cell.strip()]
    raise _NotOursError(
        f"no row near the top is a header that we know (found {listed(seen[:8])}). "
        + hints.hint(table, entries.file.base_name, options.kind)
    )


def _doubt(file: File, table: Table) -> str:
    """Returns why headers that we know do not prove what the sheet is, or an empty string."""
    header = sheets.find_header(table.head, file.options)
    if header is None:
        return ""
    if cause := why_another_kind(header, table.head[header.row + 1 :]):
        is_plan = cause.startswith("few") and plans.has_hierarchy(table, header)
        return "" if is_plan else cause
    kinds = hints.kinds_named(table.name) or hints.kinds_named(file.base_name)
    has_only_common_fields = header.field_names() <= _COMMON_FIELDS
    if header.sheet is Kind.FUNCTION and kinds == ["agents"] and has_only_common_fields:
        return "its name says that it lists bodies, and no column says so"
    return ""


def _delimited(file: File) -> Table:
    """Returns a delimited file as a table.

    The separator is the one that shows a header, or else gives the most regular rows.
    """
    heads = previews(file, HEADER_ROWS)

    def fit(separator: str) -> tuple[int, int]:
        header = sheets.find_header(heads[separator], file.options)
        widths = Counter(len(row) for row in heads[separator] if len(row) > 1)
        return header.known() if header else 0, max(widths.values(), default=0)

    best = max(heads, key=fit)
    return Table("", heads[best], lambda: read_rows(file, best))
