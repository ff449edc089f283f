"""Reads classification plans, whose hierarchy is in level columns or in the codes themselves."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from isdf_graph.common.text import fold, one_line, tidy
from isdf_graph.model.descriptions import Kind, Reference, Statement
from isdf_graph.rdf.ntriples import local_name
from isdf_graph.read.entries import Entries
from isdf_graph.read.headers import Column, column, columns_of, split_language
from isdf_graph.read.hierarchy import type_by_depth
from isdf_graph.read.tabular.codes import parents_from_codes
from isdf_graph.read.tabular.sheets import Cell, Header, data_rows, filled_rows, find_header
from isdf_graph.read.tabular.table import Row, Table
from isdf_graph.vocabulary.terms import find_concept, rank

_LEVEL = re.compile(
    r"(?:level|lvl|l|tier|niveau|nivel|poziom|ebene|livello|taso|レベル|階層|第)(\d)(?:階層)?|(\d)(?:st|nd|rd|th)level"
)
_CODE_PART = re.compile(r"[A-Za-z]{0,4}\d*[a-z]?")
_CODE_AND_NAME = re.compile(r"([A-Z]{0,3}\d+(?:[ ./_-]\d+)*)[.:]?\s+(?:[-–]\s+)?(\D.*)", re.DOTALL)
_LETTER = re.compile(r"[^\W\d]")
_IDENTIFIER = column("identifier", Kind.FUNCTION)
_NAME = column("authorised_name", Kind.FUNCTION)
_TYPE = column("type", Kind.FUNCTION)
_FORMAT = "classification plan"

# The names that lead to a class, from the top level down. A level that is skipped has "".
_Path = tuple[str, ...]


@dataclass(slots=True)
class _Class:
    """A class in a plan with level columns: where it is first named, and its other cells."""

    place: str
    cells: list[Cell]
    has_identifier: bool = False


def level_of(header: str) -> int | None:
    """Returns one more than the number in a header such as “Level 2”, or None for any other.

    So the result is true even for “Level 0”.
    """
    found = _LEVEL.fullmatch(fold(header))
    return int(found[1] or found[2]) + 1 if found else None


def read(entries: Entries, table: Table) -> str | None:
    """Reads a classification plan into `entries`, and returns the name of its format.

    It returns None if the table is not a plan. Each way of reading one, below, returns the
    positions of the descriptions that it added, or None if the table is not laid out in that way.
    """
    header = find_header(table.head, entries.file.options)
    found = _with_level_header(entries, table, header)
    if found is None and header:
        found = _coded_sheet(entries, table, header)
    elif found is None and (table.name or entries.file.suffix in (".csv", ".tsv", ".tab", ".txt")):
        found = _coded_without_header(entries, table) or _levels_without_header(entries, table)
    if found is None:
        return None
    type_by_depth(entries.reading, found)
    return _FORMAT


def has_hierarchy(table: Table, header: Header) -> bool:
    """Returns whether the sheet has level columns, or codes that lie within each other."""
    names = [each.field.name if each.field else "" for each in header.columns]
    position = names.index("identifier") if "identifier" in names else 0
    codes = [tidy(row[position]) for row in table.rows[header.row + 1 :] if position < len(row)]
    has_levels = bool(_level_columns(table.head[header.row]))
    return has_levels or bool(parents_from_codes(codes, by_separators_only=False))


def _part_of(entries: Entries, place: str, child: Reference, parent: Reference) -> None:
    entries.reading.statements.append(Statement(place, child, "partOf", parent))


def _level_columns(row: Row) -> dict[int, str]:
    """Returns the positions of the level columns, from the top, with the type that each names.

    Their headers are either numbered (“Level 1”), or are types in descending rank (“Function”,
    “Activity”). A numbered one names no type.
    """
    numbered = []
    for position, cell in enumerate(row):
        if level := level_of(cell):
            numbered.append((level, position))
    if len(numbered) > 1:
        return {position: "" for _, position in sorted(numbered)}
    typed = {}
    for position, cell in enumerate(row):
        if concept := find_concept("functionTypes", cell):
            typed[position] = concept
    ranks = [rank(concept) or 0 for concept in typed.values()]
    if len(ranks) > 1 and all(one < other for one, other in pairwise(ranks)):
        return {position: local_name(concept) for position, concept in typed.items()}
    return {}


def _with_level_header(entries: Entries, table: Table, sheet: Header | None) -> range | None:
    """Reads a plan whose header has level columns, unless the header of a sheet is above it."""
    for index, row in enumerate(table.head):
        if sheet and sheet.row < index:
            break
        if levels := _level_columns(row):
            header = Header(index, Kind.FUNCTION, columns_of(row, Kind.FUNCTION))
            return _read_levels(entries, table, header, levels)
    return None


def _levels_without_header(entries: Entries, table: Table) -> range | None:
    """Reads a plan with no header, in which every column is a level.

    Each row adds one name under a row above, by repeating that row or by indenting.
    """
    current: list[str] = []
    nested_rows = 0
    for _, row in filled_rows(table.head):
        path = [tidy(cell) for cell in row]
        if not any(path):
            continue
        depth = max(position for position, name in enumerate(path) if name)
        if depth > len(current):
            return None
        if any(name and name != above for name, above in zip(path[:depth], current, strict=False)):
            return None
        if not all(_LETTER.search(name) for name in path if name):
            return None
        current = [*current[:depth], path[depth]]
        if depth:
            nested_rows += 1
    if nested_rows < 2:
        return None
    width = max(map(len, table.rows))
    header = Header(-1, Kind.FUNCTION, [Column("", None)] * width)
    return _read_levels(entries, table, header, dict.fromkeys(range(width), ""))


def _read_levels(entries: Entries, table: Table, header: Header, levels: dict[int, str]) -> range:
    """Adds a function for each class in the level columns, as a part of the class above it."""
    classes = _collect_classes(entries, table, header, levels)
    types = list(levels.values())
    has_codes = all(_CODE_AND_NAME.fullmatch(path[-1]) for path in classes)
    first = len(entries.reading.descriptions)
    references: dict[_Path, Reference] = {}
    for path, found in classes.items():
        place, cells = found.place, found.cells
        name = path[-1].partition("\0")[0]
        code = "/".join(filter(None, (*path[:-1], name)))
        if has_codes and (parts := _CODE_AND_NAME.fullmatch(name)):
            code, name = parts[1], parts[2]
        given = {each.field for each, _ in cells}
        if _IDENTIFIER.field not in given:
            cells.append((_IDENTIFIER, [code]))
            if not has_codes:
                entries.remark(
                    "a class has no code, so its identifier is the path of its names.", place
                )
        if _TYPE.field not in given:
            cells.append((_TYPE, [types[len(path) - 1]]))
        references[path] = entries.describe(Kind.FUNCTION, place, [(_NAME, [name]), *cells])
        for length in range(len(path) - 1, 0, -1):
            if parent := references.get(path[:length]):
                _part_of(entries, place, references[path], parent)
                break
    return range(first, len(entries.reading.descriptions))


def _collect_classes(
    entries: Entries, table: Table, header: Header, levels: dict[int, str]
) -> dict[_Path, _Class]:
    """Returns every class that the level columns name, by its path, with parents first."""
    columns = list(header.columns)
    depth_of: dict[Column, int] = {}
    for depth, position in enumerate(levels):
        columns[position] = Column(f"level {depth}", _NAME.field)
        depth_of[columns[position]] = depth
    header_keys = [_header_key(header.columns[position].header) for position in levels]
    classes: dict[_Path, _Class] = {}
    path: _Path = ()
    rows = data_rows(entries, table, header._replace(columns=columns), whole=set(depth_of))
    for place, cells in rows:
        # A cell that has only invisible characters is as blank as it looks.
        cells = [(each, texts) for each, texts in cells if any(map(tidy, texts))]
        if not cells:
            continue
        names = {depth_of[each]: one_line(texts[0]) for each, texts in cells if each in depth_of}
        if [_header_key(name) for name in names.values()] == header_keys:
            continue  # The header is repeated here.
        if not names:
            raise entries.file.error("the row names no function in any level column", place)
        path = _path_of_row(names, path)
        # The classes to the left of the first name are known from the rows above.
        for depth in range(min(names), len(path)):
            if path[depth]:
                classes.setdefault(path[: depth + 1], _Class(place, []))
        own = [cell for cell in cells if cell[0] not in depth_of]
        found = classes[path]
        if found.has_identifier:
            # An earlier row has identified a class of this name, so this is another one. Its
            # place, after a NUL, keeps the two paths apart.
            classes[(*path[:-1], f"{path[-1]}\0{place}")] = _Class(place, own)
        else:
            found.cells.extend(own)
            found.has_identifier = any(each.field is _IDENTIFIER.field for each, _ in own)
    return classes


def _path_of_row(names: dict[int, str], above: _Path) -> _Path:
    """Returns the path of a row, from its names by depth and the path of the row above.

    Blank cells on the left stand for the row above, and those in between for no level.
    """
    start = min(names)
    skipped = [""] * (start - len(above))
    own = [names.get(depth, "") for depth in range(start, max(names) + 1)]
    return (*above[:start], *skipped, *own)


def _header_key(text: str) -> int | str:
    """Returns what two spellings of one level column's header have in common."""
    return level_of(text) or fold(text)


def _coded_sheet(entries: Entries, table: Table, header: Header) -> range | None:
    """Reads a functions sheet with no type and no parent column, whose codes form a hierarchy."""
    names = [each.field.name if each.field else "" for each in header.columns]
    if header.sheet is not Kind.FUNCTION or "authorised_name" not in names:
        return None
    if "type" in names or "part_of" in names:
        return None
    if "identifier" not in names and "classification" not in names:
        return None
    position = names.index("identifier" if "identifier" in names else "classification")
    code_column = header.columns[position]
    codes = []
    for _, row in filled_rows(table.rows[header.row + 1 :]):
        if position < len(row) and row[position] != code_column.header:
            codes.append(tidy(row[position]))
    # A column that calls itself an identifier may well hold serial numbers.
    is_mapped = bool(entries.file.options.columns)
    may_be_serial = fold(code_column.header).startswith("id") and not is_mapped
    parents = parents_from_codes(codes, by_separators_only=may_be_serial)
    if not parents:
        return None
    columns = list(header.columns)
    columns[position] = code_column._replace(field=_IDENTIFIER.field)
    rows = data_rows(entries, table, header._replace(columns=columns))
    return _read_coded(entries, rows, parents)


def _is_code(text: str) -> bool:
    """Returns whether a text looks like a classification code, such as 1.2a or FIN-03."""
    parts = re.split("[ ./_:-]+", text)
    fits = len(text) <= 40 and all(map(_CODE_PART.fullmatch, parts))
    return fits and (bool(re.search(r"\d", text)) or text.isupper())


def _is_class(row: Row) -> bool:
    """Returns whether a row starts with a code and a name."""
    return len(row) > 1 and _is_code(row[0]) and bool(_LETTER.search(row[1]))


def _split(row: Row) -> Row:
    """Tidies a row. A code and a name in its first cell become two cells, if the second is free."""
    cells = [tidy(cell) for cell in row]
    if not cells or any(cells[1:2]):
        return cells
    both = _CODE_AND_NAME.fullmatch(cells[0])
    if both and re.search(r"[^\W\d]{2}", both[2]):
        return [both[1], both[2], *cells[2:]]
    return cells


def _swap_first_two(row: Row) -> Row:
    return [*reversed(row[:2]), *row[2:]]


def _indent(row: Row) -> int:
    """Returns the position of the first filled cell, in a row that has one."""
    return next(position for position, cell in enumerate(row) if cell.strip())


def _known_headers(row: Row) -> int:
    """Returns how many columns would be fields of ours, if this row were a plan's header."""
    return sum(each.field is not None for each in _plan_columns(row))


def _plan_columns(header: Row) -> list[Column]:
    """Returns the columns of a plan whose code and name come first, whatever their headers.

    “Label_fr” beside “Label” is that name in French.
    """
    stem, language = split_language(header[1])
    columns = [_IDENTIFIER, _NAME._replace(language=language)]
    for each in columns_of(header, Kind.FUNCTION)[2:]:
        its_stem, its_language = split_language(each.header)
        is_translation = its_language and fold(its_stem) == fold(stem)
        columns.append(Column(each.header, _NAME.field, its_language) if is_translation else each)
    return columns


def _coded_without_header(entries: Entries, table: Table) -> range | None:
    """Reads a plan with a code and a name in its first two columns, in either order.

    There may be a header that we do not know, a title, and empty columns on the left.
    """
    filled = filled_rows(table.head)
    margin = min((_indent(row) for _, row in filled), default=0)
    samples = [row[margin:] for _, row in filled[-3:]]
    name_first = all(_is_class(_swap_first_two(row)) and not _is_class(row) for row in samples)

    def with_code_first(row: Row) -> Row:
        cells = row[margin:]
        return _split(_swap_first_two(cells) if name_first else cells)

    head = [(index, with_code_first(row)) for index, row in filled]
    class_rows = [index for index, row in head if _is_class(row)]
    if len(class_rows) < 2:
        return None
    start = class_rows[0]
    above = [(index, row) for index, row in head if index < start]
    if len(above) > 5 or len(class_rows) < 0.7 * (len(head) - len(above)):
        return None
    rows = [with_code_first(row) for row in table.rows[start:]]
    codes = [row[0] for row in rows if row and row[0]]
    parents = parents_from_codes(codes, by_separators_only=False)
    if not parents:
        return None
    header = _header_among(entries, table, above) or [""] * len(rows[0])
    body = Table(table.name, [], lambda: rows, table.first_row + start)
    cells = data_rows(entries, body, Header(-1, Kind.FUNCTION, _plan_columns(header)))
    return _read_coded(entries, cells, parents)


def _header_among(entries: Entries, table: Table, above: list[tuple[int, Row]]) -> Row | None:
    """Returns the likeliest header among the rows above the first class: the lowest, in a tie."""
    candidates = [(index, row) for index, row in above if sum(map(bool, row)) > 1]
    # A row with nothing over the codes is no header. It may name the plan as a whole.
    headers = [row for _, row in candidates if row[0]]
    without_code = [index for index, row in candidates if not row[0]]
    if headers and without_code:
        entries.remark("this row has no code, so it is not read.", table.place(without_code[-1]))
    if not headers:
        headers = [row for _, row in candidates]
    return max(reversed(headers), key=_known_headers, default=None)


def _read_coded(
    entries: Entries, rows: Iterator[tuple[str, list[Cell]]], parents: dict[str, str]
) -> range:
    """Adds a function for each row, as a part of the one that has its parent's code."""
    descriptions = entries.reading.descriptions
    first = len(descriptions)
    references = [entries.describe(Kind.FUNCTION, place, cells) for place, cells in rows]
    added = list(zip(descriptions[first:], references, strict=True))
    by_code: dict[str, Reference] = {}
    for description, own in added:
        by_code.setdefault(description.identifier, own)
    for description, own in added:
        code = parents.get(description.identifier)
        if code is not None and code in by_code:
            _part_of(entries, description.place, own, by_code[code])
    child, parent_code = next(iter(parents.items()))
    entries.reading.notices.append(
        f"read as a classification plan, in which {child} is part of {parent_code}."
    )
    return range(first, len(descriptions))
