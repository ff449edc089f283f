"""Reads our sheets: functions, relationships, agents, records and other resources."""

import re
from collections.abc import Container, Iterator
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


Cell = tuple[Column, list[str]]


class Header(NamedTuple):
    row: int
    sheet: Sheet
    columns: list[Column]

    def known(self) -> int:
        return sum(each.field is not None for each in self.columns)

    def field_names(self) -> set[str]:
        return {each.field.name for each in self.columns if each.field}


def find_header(rows: list[Row], options: Options) -> Header | None:
    """The row near the top with the most headers that we know."""
    best = None
    filled = [
        (number, row) for number, row in enumerate(rows[:HEADER_ROWS]) if "".join(row).strip()
    ]
    for number, row in filled:
        if max(map(len, row)) > 300 or not (header := _as_header(number, row, options)):
            continue
        # One known word alone is a header only in a list of names, or if the user says what it is.
        is_list = len(row) == 1 and row[0].lower().startswith("authori")
        is_mapped = any(field in row for _, field in options.columns)
        lone = is_mapped or (number == filled[0][0] and (is_list or options.kind))
        if (header.known() > 1 or lone) and (best is None or header.known() > best.known()):
            best = header
    return best and _checked_against_values(best, rows[best.row + 1 :])


def _as_header(number: int, row: Row, options: Options) -> Header | None:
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
    """For a sheet whose kind the user gave. There, “name” and “title” are the same."""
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
    """True also for the words that only an end has, such as “current”."""
    return bool(re.search(r"\d", value) or read_periods(from_ends("1000", value))[0].earliest)


def _are_names(values: list[str]) -> bool:
    prose = [each for each in values if len(each) > _LONGEST_NAME or each.rstrip().endswith(".")]
    return len(prose) * 2 < len(values)


def read(entries: Entries, table: Table) -> str | None:
    if not (header := find_header(table.head, entries.file.options)):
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
    """The place and the filled cells of each row below the header.

    The caller has its own use for the `whole` columns, so their cells are not parted.
    """
    rows = table.rows
    columns = [
        each if each.header else Column(f"column {number}", None)
        for number, each in enumerate(header.columns, 1)
    ]
    _report_rows_above(entries, rows[: max(header.row, 0)], header, table)
    unknown = {
        each
        for each in columns
        if each.field is None and each.header != IGNORED and each not in whole
    }
    for number, row in enumerate(rows[header.row + 1 :], header.row + 1):
        filled = [(each, cell) for each, cell in zip(columns, row, strict=False) if cell.strip()]
        place = table.place(number)
        if len(row) > len(columns) and "".join(row[len(columns) :]).strip():
            raise entries.file.error(
                f"the row has {len(row)} cells, and there are {len(columns)} columns. "
                "Put quotes around any cell that holds the separator, or head the extra column",
                place,
            )
        if not filled or _repeats_header(filled, header.sheet):
            continue
        if unknown:
            for each in [each for each, _ in filled if each in unknown]:
                unknown.discard(each)
                entries.unknown(each, header.sheet, table.place(max(header.row, 0)))
        yield (
            place,
            [
                (each, [cell] if each in whole else _values(each, cell))
                for each, cell in filled
                if each.header != IGNORED
            ],
        )


def _report_rows_above(entries: Entries, rows: list[Row], header: Header, table: Table) -> None:
    for number, row in enumerate(rows):
        filled = [pair for pair in zip(header.columns, row, strict=False) if pair[1].strip()]
        if len(filled) > 1 and not _repeats_header(filled, header.sheet):
            entries.remark("this is above the header, so it is not read.", table.place(number))


def _repeats_header(filled: list[tuple[Column, str]], sheet: Sheet) -> bool:
    """True for a header in a second language, or one that a pasted table brought along."""
    if len(filled) < 2 or len(filled[0][1]) > 120:
        return False
    # The first cell is mostly an identifier. The others recur, so their lookup is cached.
    turned = filled[1:] + filled[:1]
    return all(_heads(cell, each, sheet) for each, cell in turned) and (
        sum(each.field is not None for each, _ in filled) > 1
    )


def _heads(cell: str, each: Column, sheet: Sheet) -> bool:
    return cell == each.header or column(cell, sheet).field is each.field


def _values(each: Column, cell: str) -> list[str]:
    if each.field is None or each.field.form in ("prose", "identifier", "uri"):
        return [cell]
    if isinstance(cell, YearOrDate) and each.field.form == "dates":
        return [with_alternative(cell, str(cell.year))]
    if not _VALUE_MARK.search(cell):
        return [cell]
    return [
        re.sub(r"\\([|｜])", r"\1", value) if "\\" in value else value
        for value in _VALUE_BREAK.split(cell)
    ]
