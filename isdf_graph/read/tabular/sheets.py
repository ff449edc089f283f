"""Reads our sheets: functions, relationships, agents, records and other resources."""

import re
from collections.abc import Container, Iterator
from itertools import chain
from typing import NamedTuple

from isdf_graph.dates import from_ends, read_periods, with_alternative
from isdf_graph.model.descriptions import Kind, Options
from isdf_graph.model.fields import FIELDS, NAME_FIELD, PERIOD_ENDS
from isdf_graph.read.entries import Entries
from isdf_graph.read.headers import SHEETS, Column, Sheet, column, columns_of
from isdf_graph.read.tabular.cells import YearOrDate
from isdf_graph.read.tabular.table import HEADER_ROWS, IGNORED, Row, Table

_TARGETS = {"target_identifier", "target_name", "target", "target_uri"}
# A sheet needs one of the fields in each set. The first kind that fits is the sheet's.
_SIGNS: tuple[tuple[Sheet, tuple[set[str], ...]], ...] = (
    (None, (_TARGETS,)),
    (
        Kind.AGENT,
        ({"entity_type", "performs", "subordinate_to"}, {"identifier", "authorised_name"}),
    ),
    (Kind.RESOURCE, ({"resource_type"}, {"title"})),
    (Kind.RECORD, ({"level", "creator", "extent", "parent_unit", "documents"}, {"title"})),
    (Kind.FUNCTION, ({"identifier", "authorised_name"},)),
)
_LONGEST_NAME = 200
_VALUE_MARK = re.compile(r"[|｜\r\n\x0b]")
_VALUE_BREAK = re.compile(r"(?<!\\)[|｜]|\r\n?|[\n\x0b]")


# A filled cell: its column, and the values in it.
Cell = tuple[Column, list[str]]


class Header(NamedTuple):
    """A header row: its index, the kind of sheet that it shows, and its columns.

    The index is -1 for a table that has no header row.
    """

    row: int
    sheet: Sheet
    columns: list[Column]

    def known(self) -> int:
        """Returns how many of the columns are fields of ours."""
        return sum(each.field is not None for each in self.columns)

    def field_names(self) -> set[str]:
        """Returns the names of the fields that have a column."""
        return {each.field.name for each in self.columns if each.field}


def find_header(rows: list[Row], options: Options) -> Header | None:
    """Returns the row near the top with the most headers that we know, if there is one."""
    best = None
    filled = filled_rows(rows[:HEADER_ROWS])
    for number, row in filled:
        if max(map(len, row)) > 300:
            continue
        header = _as_header(number, row, options)
        if header is None:
            continue
        # One known word alone is a header only in a list of names, or if the user says what it is.
        is_first = number == filled[0][0]
        is_list = len(row) == 1 and row[0].lower().startswith("authori")
        is_mapped = any(field in row for _, field in options.columns)
        one_is_enough = is_mapped or (is_first and (is_list or options.kind))
        if header.known() <= 1 and not one_is_enough:
            continue
        if best is None or header.known() > best.known():
            best = header
    if best is None:
        return None
    return _checked_against_values(best, rows[best.row + 1 :])


def filled_rows(rows: list[Row]) -> list[tuple[int, Row]]:
    """Returns the rows that are not blank, each with its index."""
    return [(index, row) for index, row in enumerate(rows) if "".join(row).strip()]


def _as_header(number: int, row: Row, options: Options) -> Header | None:
    """Reads a row as the header of the kind of sheet that it fits best, if it fits any."""
    if options.kind:
        return _as_header_of(SHEETS[options.kind], number, row)
    fitting = []
    for sheet, signs in _SIGNS:
        header = Header(number, sheet, columns_of(row, sheet))
        defaults = (column(name, sheet).field for name, _ in options.defaults)
        given = {field.name for field in defaults if field}
        if header.known() and all((header.field_names() | given) & sign for sign in signs):
            fitting.append((header.known() + len(given), header))
    return max(fitting, key=lambda each: each[0])[1] if fitting else None


def _as_header_of(sheet: Sheet, number: int, row: Row) -> Header | None:
    """Reads a row as the header of the kind of sheet that the user gave, if it can be one.

    In such a sheet, “name” and “title” are the same.
    """
    header = Header(number, sheet, columns_of(row, sheet))
    if sheet is None:
        return header if header.field_names() & _TARGETS else None
    name = FIELDS[sheet][NAME_FIELD[sheet]]
    if name.name not in header.field_names():
        other = Kind.RECORD if name.name == "authorised_name" else Kind.AGENT
        for position, each in enumerate(columns_of(row, other)):
            if each.field and each.field.name == NAME_FIELD[other]:
                header.columns[position] = each._replace(field=name)
    return header if header.field_names() & {"identifier", name.name} else None


def _checked_against_values(header: Header, rows: list[Row]) -> Header:
    """Settles what a header alone does not: whether “To” holds dates, and “Description” names."""
    columns = list(header.columns)
    name_field = FIELDS[header.sheet][NAME_FIELD[header.sheet]] if header.sheet else None
    # A list of codes often calls its names descriptions. A sheet with types has merely left them out.
    lacks_name = header.field_names().isdisjoint({*NAME_FIELD.values(), "type", "entity_type"})
    named_in: set[str] = set()
    for position, each in enumerate(columns):
        values = [row[position] for row in rows if position < len(row) and row[position].strip()]
        if each.field is None or not values:
            continue
        may_be_other = each.field.name in PERIOD_ENDS and each.header != each.field.name
        if may_be_other and not any(map(_may_be_date, values)):
            columns[position] = each._replace(field=None)
        may_be_name = lacks_name and each.field.name == "description"
        if may_be_name and name_field and each.language not in named_in and _are_names(values):
            columns[position] = each._replace(field=name_field)
            named_in.add(each.language)
    return header._replace(columns=columns)


def _may_be_date(value: str) -> bool:
    """Returns whether a value has a digit, or is a word for an end, such as “current”."""
    return bool(re.search(r"\d", value) or read_periods(from_ends("1000", value))[0].earliest)


def _are_names(values: list[str]) -> bool:
    """Returns whether most values are too short for prose, and end with no full stop."""
    prose = [each for each in values if len(each) > _LONGEST_NAME or each.rstrip().endswith(".")]
    return len(prose) * 2 < len(values)


def read(entries: Entries, table: Table) -> str | None:
    """Reads one of our sheets into `entries`, and returns the name of its format.

    It returns None if the table has no header that we know.
    """
    header = find_header(table.head, entries.file.options)
    if header is None:
        return None
    for place, cells in data_rows(entries, table, header):
        if header.sheet is None:
            entries.relate(place, cells)
        else:
            entries.describe(header.sheet, place, cells)
    return f"{header.sheet or 'relationship'}s sheet"


def data_rows(
    entries: Entries, table: Table, header: Header, whole: Container[Column] = ()
) -> Iterator[tuple[str, list[Cell]]]:
    """Yields the place and the filled cells of each row below the header.

    Blank rows and repeated headers are skipped. The caller has its own use for the `whole`
    columns, so their cells are not split into values, and they are not reported as unknown.
    """
    rows = table.rows
    columns = [
        each if each.header else Column(f"column {number}", None)
        for number, each in enumerate(header.columns, 1)
    ]
    _report_rows_above(entries, rows[: max(header.row, 0)], header, table)
    # What depends only on the column is worked out once, since a sheet may have a million cells.
    may_split = [_takes_several_values(each) and each not in whole for each in columns]
    has_ignored = any(each.header == IGNORED for each in columns)
    has_doubtful_years = YearOrDate in map(type, chain.from_iterable(rows))
    unreported = {
        each
        for each in columns
        if each.field is None and each.header != IGNORED and each not in whole
    }
    for number, row in enumerate(rows[header.row + 1 :], header.row + 1):
        place = table.place(number)
        if len(row) > len(columns) and "".join(row[len(columns) :]).strip():
            raise entries.file.error(
                f"the row has {len(row)} cells, and there are {len(columns)} columns. "
                "Put quotes around any cell that holds the separator, or head the extra column",
                place,
            )
        if has_doubtful_years or _may_have_lists(row):
            cells = _split_cells(columns, may_split, row)
        else:
            # zip takes much longer with any keyword, even strict=False.
            cells = [(each, [cell]) for each, cell in zip(columns, row) if cell.strip()]  # noqa: B905
        if not cells or _repeats_header(columns, row, header.sheet):
            continue
        if unreported:
            for each in [each for each, _ in cells if each.field is None and each in unreported]:
                unreported.discard(each)
                entries.unknown(each, header.sheet, table.place(max(header.row, 0)))
        if has_ignored:
            cells = [cell for cell in cells if cell[0].header != IGNORED]
        yield place, cells


def _report_rows_above(entries: Entries, rows: list[Row], header: Header, table: Table) -> None:
    """Remarks on each row above the header that looks like data, having several filled cells."""
    for number, row in enumerate(rows):
        has_several = len(_filled_cells(header.columns, row)) > 1
        if has_several and not _repeats_header(header.columns, row, header.sheet):
            entries.remark("this is above the header, so it is not read.", table.place(number))


def _filled_cells(columns: list[Column], row: Row) -> list[tuple[Column, str]]:
    return [(each, cell) for each, cell in zip(columns, row, strict=False) if cell.strip()]


def _repeats_header(columns: list[Column], row: Row, sheet: Sheet) -> bool:
    """Returns whether a row is a header in a second language, or that of a pasted table."""
    if len(columns) < 2 or len(row) < 2 or (len(row[0]) > 120 and row[0].strip()):
        return False
    # The first cell is mostly an identifier. The others recur, so their lookup is cached, and
    # they are tried first. The second cell alone settles nearly every row.
    if row[1].strip() and not _is_header_of(row[1], columns[1], sheet):
        return False
    filled = _filled_cells(columns, row)
    if len(filled) < 2 or len(filled[0][1]) > 120:
        return False
    for each, cell in filled[1:] + filled[:1]:
        if not _is_header_of(cell, each, sheet):
            return False
    return sum(each.field is not None for each, _ in filled) > 1


def _is_header_of(cell: str, each: Column, sheet: Sheet) -> bool:
    """Returns whether a cell's text is the column's header, or another name for its field."""
    return cell == each.header or column(cell, sheet).field is each.field


def _may_have_lists(row: Row) -> bool:
    """Returns False for a row with no | and no line break. Most rows have neither."""
    text = "".join(row)
    return "|" in text or "｜" in text or not text.isprintable()


def _split_cells(columns: list[Column], may_split: list[bool], row: Row) -> list[Cell]:
    """Returns the filled cells of a row, split into values in the columns that allow it."""
    cells = []
    for each, is_list, cell in zip(columns, may_split, row, strict=False):
        if cell.strip():
            cells.append((each, _values(each, cell) if is_list else [cell]))
    return cells


def _takes_several_values(each: Column) -> bool:
    return each.field is not None and each.field.form not in ("prose", "identifier", "uri")


def _values(each: Column, cell: str) -> list[str]:
    """Splits a cell at each | and line break. A backslash before a | keeps it as text."""
    if isinstance(cell, YearOrDate) and each.field and each.field.form == "dates":
        return [with_alternative(cell, str(cell.year))]
    if not _VALUE_MARK.search(cell):
        return [cell]
    return [
        re.sub(r"\\([|｜])", r"\1", value) if "\\" in value else value
        for value in _VALUE_BREAK.split(cell)
    ]
