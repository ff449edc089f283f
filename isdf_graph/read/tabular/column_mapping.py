"""Checks the --column and --default options, and applies a column mapping to a table."""

import difflib
from collections.abc import Mapping

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.text import fold, one_line
from isdf_graph.model.fields import FIELDS, PERIOD_ENDS, RELATIONSHIP_FIELDS
from isdf_graph.read.entries import Entries
from isdf_graph.read.headers import column
from isdf_graph.read.tabular.plans import level_of
from isdf_graph.read.tabular.table import IGNORED, Row, Table


def checked_columns(columns: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    """Returns the user's (header, field) pairs in order, or raises if a field is unknown."""
    for target in columns.values():
        if not _is_field(target) and not level_of(target) and target != "ignore":
            hint = _near_field(target) or " The form is HEADER=FIELD."
            raise IsdfError(
                f"A column cannot be mapped to “{target}”, which is no field of ours.{hint}"
            )
    return tuple(sorted((one_line(header), target) for header, target in columns.items()))


def checked_defaults(defaults: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    """Returns the user's (field, value) pairs in order, or raises if a field is unknown.

    A default with a blank value is dropped.
    """
    for name in defaults:
        if not _is_field(name):
            hint = _near_field(name) or " The form is FIELD=VALUE."
            raise IsdfError(f"“{name}” can have no default, since it is no field of ours.{hint}")
    return tuple(sorted((name, value) for name, value in defaults.items() if value.strip()))


def _is_field(name: str) -> bool:
    """Returns whether any of our sheets has a field of this name."""
    return any(column(name, sheet).field for sheet in (*FIELDS, None))


def _near_field(name: str) -> str:
    """Returns a sentence that suggests a field of a similar name, or an empty string."""
    names: set[str] = set()
    for fields in (*FIELDS.values(), RELATIONSHIP_FIELDS, PERIOD_ENDS):
        names.update(fields)
    near = difflib.get_close_matches(name, sorted(names), 1)
    return f" Did you mean {near[0]}?" if near else ""


def apply_mapping(entries: Entries, table: Table) -> Table:
    """Returns the table with its header rewritten as the user's --column options say.

    A mapping by numbers alone says that the table has no header, so one is added. If the mapping
    does not apply, the result is the table itself.
    """
    targets = {
        fold(header): IGNORED if target == "ignore" else target
        for header, target in entries.file.options.columns
    }
    if not targets:
        return table
    named = {key for key in targets if not key.isdecimal()}
    hits = [len(named & set(map(fold, row))) for row in table.head]

    def renamed(row: Row) -> Row:
        cells = []
        for number, cell in enumerate(row, 1):
            key = fold(cell) if fold(cell) in named else str(number)
            cells.append(targets.get(key, cell))
        return cells

    if not named:
        width = max(*map(len, table.rows), *map(int, targets))
        header = renamed([""] * min(width, 16384))
        return Table(
            table.name, [header, *table.head], lambda: [header, *table.rows], table.first_row - 1
        )
    if not any(hits):
        return table
    # The header is the row that has most of the names in the mapping.
    index = hits.index(max(hits))
    missing = named - set(map(fold, table.head[index]))
    for header_text, _ in entries.file.options.columns:
        if fold(header_text) in missing:
            entries.remark(f"there is no column “{header_text}” to map.", table.place(index))

    def with_header(rows: list[Row]) -> list[Row]:
        return [*rows[:index], renamed(rows[index]), *rows[index + 1 :]]

    return Table(
        table.name, with_header(table.head), lambda: with_header(table.rows), table.first_row
    )
