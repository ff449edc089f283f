"""Reads classification plans, whose hierarchy is in level columns or in the codes themselves."""

import re
from collections.abc import Iterator
from itertools import pairwise

from isdf_graph.common.text import fold, one_line, tidy
from isdf_graph.model.descriptions import Kind, Reference, Statement
from isdf_graph.rdf.ntriples import local_name
from isdf_graph.read.entries import Entries
from isdf_graph.read.headers import Column, column, columns_of, split_language
from isdf_graph.read.hierarchy import type_by_depth
from isdf_graph.read.tabular.codes import parents_from_codes
from isdf_graph.read.tabular.sheets import Cell, Header, data_rows, find_header
from isdf_graph.read.tabular.table import Row, Table
from isdf_graph.vocabulary.terms import find_concept, rank

_LEVEL = re.compile(
    r"(?:level|lvl|l|tier|niveau|nivel|poziom|ebene|livello|taso|レベル|階層|第)(\d)(?:階層)?|(\d)(?:st|nd|rd|th)level"
)
_CODE_PART = re.compile(r"[A-Za-z]{0,4}\d*[a-z]?")
_CODE_AND_NAME = re.compile(r"([A-Z]{0,3}\d+(?:[ ./_-]\d+)*)[.:]?\s+(?:[-–]\s+)?(\D.*)", re.DOTALL)
_IDENTIFIER, _NAME, _TYPE = (
    column(name, Kind.FUNCTION) for name in ("identifier", "authorised_name", "type")
)
_FORMAT = "classification plan"


def level_of(header: str) -> int | None:
    found = _LEVEL.fullmatch(fold(header))
    return int(found[1] or found[2]) + 1 if found else None


def read(entries: Entries, table: Table) -> str | None:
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
    """True if the sheet has level columns, or codes that lie within each other."""
    names = [each.field.name if each.field else "" for each in header.columns]
    position = names.index("identifier") if "identifier" in names else 0
    codes = [tidy(row[position]) for row in table.rows[header.row + 1 :] if position < len(row)]
    has_levels = bool(_level_columns(table.head[header.row]))
    return has_levels or bool(parents_from_codes(codes, by_separators_only=False))


def _filled(rows: list[Row]) -> list[tuple[int, Row]]:
    return [(index, row) for index, row in enumerate(rows) if "".join(row).strip()]


def _part_of(entries: Entries, place: str, child: Reference, parent: Reference) -> None:
    entries.reading.statements.append(Statement(place, child, "partOf", parent))


def _level_columns(row: Row) -> dict[int, str]:
    """The positions of the level columns, from the top, with the type that each header names."""
    numbered = sorted((level, n) for n, cell in enumerate(row) if (level := level_of(cell)))
    if len(numbered) > 1:
        return {position: "" for _, position in numbered}
    typed = {
        n: concept for n, cell in enumerate(row) if (concept := find_concept("functionTypes", cell))
    }
    ranks = [rank(concept) or 0 for concept in typed.values()]
    descends = len(ranks) > 1 and all(one < other for one, other in pairwise(ranks))
    return (
        {position: local_name(concept) for position, concept in typed.items()} if descends else {}
    )


def _with_level_header(entries: Entries, table: Table, sheet: Header | None) -> range | None:
    found = next(
        ((n, levels) for n, row in enumerate(table.head) if (levels := _level_columns(row))), None
    )
    if found is None or (sheet and sheet.row < found[0]):
        return None
    index, levels = found
    columns = columns_of(table.head[index], Kind.FUNCTION)
    return _read_levels(entries, table, Header(index, Kind.FUNCTION, columns), levels)


def _levels_without_header(entries: Entries, table: Table) -> range | None:
    """Each row adds one name under a row above, by repeating that row or by indenting."""
    paths = [[cell.strip() for cell in row] for _, row in _filled(table.head)]
    depths = [max(n for n, cell in enumerate(path) if cell) for path in paths]
    current: list[str] = []
    for path, depth in zip(paths, depths, strict=True):
        if depth > len(current) or any(
            cell and cell != above for cell, above in zip(path[:depth], current, strict=False)
        ):
            return None
        current = [*current[:depth], path[depth]]
    if sum(map(bool, depths)) < 2 or any(
        not re.search(r"[^\W\d]", cell) for path in paths for cell in path if cell
    ):
        return None
    width = max(map(len, table.rows))
    header = Header(-1, Kind.FUNCTION, [Column("", None)] * width)
    return _read_levels(entries, table, header, dict.fromkeys(range(width), ""))


def _read_levels(entries: Entries, table: Table, header: Header, levels: dict[int, str]) -> range:
    marks = {position: Column(f"level {n}", _NAME.field) for n, position in enumerate(levels)}
    depth_of = {mark: depth for depth, mark in enumerate(marks.values())}
    types = list(levels.values())
    columns = [marks.get(n, each) for n, each in enumerate(header.columns)]
    # Each function, by the names that lead to it: where it is first named, and its other cells.
    nodes: dict[tuple[str, ...], tuple[str, list[Cell]]] = {}
    current: tuple[str, ...] = ()
    for place, cells in data_rows(
        entries, table, header._replace(columns=columns), whole=set(depth_of)
    ):
        named = {depth_of[each]: one_line(texts[0]) for each, texts in cells if each in depth_of}
        if [level_of(name) or fold(name) for name in named.values()] == [
            level_of(c) or fold(c) for c in _header_names(header, levels)
        ]:
            continue
        if not named:
            raise entries.file.error("the row names no function in any level column", place)
        # Blank cells on the left stand for the row above, and those in between for no level.
        start = min(named)
        current = (
            *current[:start],
            *[""] * (start - len(current)),
            *(named.get(d, "") for d in range(start, max(named) + 1)),
        )
        for depth in (depth for depth, name in enumerate(current) if name):
            nodes.setdefault(current[: depth + 1], (place, []))
        own = [cell for cell in cells if cell[0] not in depth_of]
        if any(each.field is _IDENTIFIER.field for each, _ in nodes[current][1]):
            nodes[(*current[:-1], f"{current[-1]}\0{place}")] = (place, own)
        else:
            nodes[current][1].extend(own)
    has_codes = all(_CODE_AND_NAME.fullmatch(path[-1]) for path in nodes)
    first = len(entries.reading.descriptions)
    references: dict[tuple[str, ...], Reference] = {}
    for path, (place, cells) in nodes.items():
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
        if parent := next(
            (references[path[:n]] for n in range(len(path) - 1, 0, -1) if path[:n] in references),
            None,
        ):
            _part_of(entries, place, references[path], parent)
    return range(first, len(entries.reading.descriptions))


def _header_names(header: Header, levels: dict[int, str]) -> list[str]:
    return [header.columns[position].header for position in levels]


def _coded_sheet(entries: Entries, table: Table, header: Header) -> range | None:
    """A functions sheet with no type and no parent column, whose codes form a hierarchy."""
    names = [each.field.name if each.field else "" for each in header.columns]
    if (
        header.sheet is not Kind.FUNCTION
        or {"type", "part_of"} & set(names)
        or "authorised_name" not in names
    ):
        return None
    if "identifier" not in names and "classification" not in names:
        return None
    position = names.index("identifier" if "identifier" in names else "classification")
    rows = _filled(table.rows[header.row + 1 :])
    codes = [
        tidy(row[position])
        for _, row in rows
        if position < len(row) and row[position] != header.columns[position].header
    ]
    # A column that calls itself an identifier may well hold serial numbers.
    is_code = bool(entries.file.options.columns) or not fold(
        header.columns[position].header
    ).startswith("id")
    if not (parents := parents_from_codes(codes, by_separators_only=not is_code)):
        return None
    columns = [
        *header.columns[:position],
        header.columns[position]._replace(field=_IDENTIFIER.field),
        *header.columns[position + 1 :],
    ]
    return _read_coded(
        entries, data_rows(entries, table, header._replace(columns=columns)), parents
    )


def _is_code(text: str) -> bool:
    parts = re.split("[ ./_:-]+", text)
    fits = len(text) <= 40 and all(map(_CODE_PART.fullmatch, parts))
    return fits and (bool(re.search(r"\d", text)) or text.isupper())


def _split(row: Row) -> Row:
    """A code and a name in one cell become two cells."""
    cells = [tidy(cell) for cell in row]
    both = _CODE_AND_NAME.fullmatch(cells[0]) if cells and not "".join(cells[1:2]) else None
    return [both[1], both[2], *cells[2:]] if both and re.search(r"[^\W\d]{2}", both[2]) else cells


def _known_headers(row: Row) -> int:
    return sum(each.field is not None for each in _plan_columns(row))


def _plan_columns(header: Row) -> list[Column]:
    """The code and the name come first. “Label_fr” beside “Label” is that name in French."""
    stem, language = split_language(header[1])
    columns = [_IDENTIFIER, _NAME._replace(language=language)]
    for each in columns_of(header, Kind.FUNCTION)[2:]:
        its_stem, its_language = split_language(each.header)
        is_translation = its_language and fold(its_stem) == fold(stem)
        columns.append(Column(each.header, _NAME.field, its_language) if is_translation else each)
    return columns


def _coded_without_header(entries: Entries, table: Table) -> range | None:
    """A code and a name in the first two columns, perhaps under a header that we do not know."""
    margin = min(
        (next(n for n, cell in enumerate(row) if cell.strip()) for _, row in _filled(table.head)),
        default=0,
    )

    def is_class(row: Row) -> bool:
        return len(row) > 1 and _is_code(row[0]) and bool(re.search(r"[^\W\d]", row[1]))

    name_first = all(
        is_class(row[margin:][1::-1]) and not is_class(row[margin:])
        for _, row in _filled(table.head)[-3:]
    )

    def arranged(row: Row) -> Row:
        return _split([*row[margin:][1::-1], *row[margin + 2 :]] if name_first else row[margin:])

    head = [(index, arranged(row)) for index, row in _filled(table.head)]
    classes = [index for index, row in head if is_class(row)]
    if (
        len(classes) < 2
        or len(classes) < 0.7 * sum(index >= classes[0] for index, _ in head)
        or sum(index < classes[0] for index, _ in head) > 5
    ):
        return None
    rows = [arranged(row) for row in table.rows]
    parents = parents_from_codes(
        [row[0] for row in rows[classes[0] :] if row and row[0]], by_separators_only=False
    )
    if not parents:
        return None
    above = [(index, row) for index, row in head if index < classes[0] and sum(map(bool, row)) > 1]
    # A row with nothing over the codes is no header. It may name the plan as a whole.
    for index, _ in [(index, row) for index, row in above if not row[0]][-1:]:
        if any(row[0] for _, row in above):
            entries.remark("this row has no code, so it is not read.", table.place(index))
    headers = [row for _, row in above if row[0]] or [row for _, row in above]
    header = max(reversed(headers), key=_known_headers, default=[""] * len(rows[classes[0]]))
    columns = _plan_columns(header)
    body = Table(table.name, [], lambda: rows[classes[0] :], table.first_row + classes[0])
    return _read_coded(
        entries, data_rows(entries, body, Header(-1, Kind.FUNCTION, columns)), parents
    )


def _read_coded(
    entries: Entries, rows: Iterator[tuple[str, list[Cell]]], parents: dict[str, str]
) -> range:
    descriptions = entries.reading.descriptions
    first = len(descriptions)
    references = [entries.describe(Kind.FUNCTION, place, cells) for place, cells in rows]
    by_code = {
        each.identifier: own
        for each, own in reversed([*zip(descriptions[first:], references, strict=True)])
    }
    for description, own in zip(descriptions[first:], references, strict=True):
        if parent := by_code.get(parents.get(description.identifier, "\0")):
            _part_of(entries, description.place, own, parent)
    child, parent_code = next(iter(parents.items()))
    entries.reading.notices.append(
        f"read as a classification plan, in which {child} is part of {parent_code}."
    )
    return range(first, len(descriptions))
