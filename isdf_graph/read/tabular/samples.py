"""The first rows of a file's sheets, and what each column likely means, for a person to confirm."""

from collections import Counter
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from isdf_graph.common.text import fold, one_line
from isdf_graph.model.descriptions import Options
from isdf_graph.read.file import File
from isdf_graph.read.headers import SHEETS, column
from isdf_graph.read.tabular import atom, hints, tables
from isdf_graph.read.tabular.other_sheets import looks_private
from isdf_graph.read.tabular.plans import level_of
from isdf_graph.read.tabular.sheets import find_header
from isdf_graph.read.tabular.table import HEADER_ROWS, Row, Table
from isdf_graph.read.tabular.workbooks import sheet_key

# The meanings of a column that is no field: it is kept under its own header, or is left out.
KEEP, IGNORE = "", "ignore"
_MOST_COLUMNS = 200
_LONGEST_CELL = 400
_EXAMPLES = 3


class Sample(Struct, frozen=True):
    """The first rows of one sheet. That of a delimited file has no name."""

    name: str
    rows: list[Row]

    def table(self) -> Table:
        return Table(self.name, self.rows, lambda: self.rows)

    def is_chosen(self, options: Options) -> bool:
        return sheet_key(self.name) in map(sheet_key, options.sheets)


class SampleColumn(NamedTuple):
    """One column. `key` names it in a mapping, by its header or else by its number.

    `field` is its likely meaning: a field, a level, KEEP or IGNORE. It cannot be kept as it is if
    its header is one that we know.
    """

    key: str
    number: int
    header: str
    examples: list[str]
    field: str
    language: str
    may_be_kept: bool


def samples_of(file: File) -> list[Sample]:
    """Returns the sheets of a workbook or a delimited file, or none for any other file.

    AtoM's exports have readers of their own, which take no mapping.
    """
    if not file.is_document and file.suffix not in (*tables.SHEET_SUFFIXES, ".txt"):
        return []
    found = []
    for table in tables.tables_of(file, HEADER_ROWS) or ():
        if not atom.is_export(table):
            rows = [[cell[:_LONGEST_CELL] for cell in row[:_MOST_COLUMNS]] for row in table.head]
            found.append(Sample(table.name, [[*map(str, row)] for row in rows]))
    return found


def is_known(sample: Sample, file_name: str, options: Options) -> bool:
    """Tells whether the sheet would be read with these options."""
    return tables.is_known(File(file_name, b"", options), sample.table())


def likely_kind(sample: Sample, file_name: str, options: Options) -> str:
    """Returns the kind of sheet that the options give, or else the likeliest."""
    if options.kind:
        return options.kind
    if is_known(sample, file_name, options):
        # The mapped headers may be all that shows the kind.
        rows = [[field for _, field in options.columns], *sample.rows]
        header = find_header(rows, options)
        return next(k for k, sheet in SHEETS.items() if header is None or sheet is header.sheet)
    return hints.guess(sample.table(), file_name, "").kind or "functions"


def likely_has_header(sample: Sample, options: Options) -> bool:
    if options.columns:
        return not all(key.isdecimal() for key, _ in options.columns)
    return hints.may_be_header(sample.rows[_header_row(sample, options)])


def _header_row(sample: Sample, options: Options) -> int:
    header = find_header(sample.rows, replace(options, columns=()))
    if header and header.known() > 1:
        return header.row
    return sample.rows.index(hints.likely_header(sample.table()))


def columns_of(
    sample: Sample, file_name: str, options: Options, *, has_header: bool
) -> list[SampleColumn]:
    """Returns the columns of a sheet of the kind in `options`.

    A meaning is the one that the options give, or else that of a header that we know. Only a sheet
    that has no mapping yet gets guesses.
    """
    start = _header_row(sample, options) + 1 if has_header else 0
    width = max(map(len, sample.rows))
    headers = [one_line(cell) for cell in sample.rows[start - 1]] if has_header else []
    headers += [""] * (width - len(headers))
    own = [_own_meaning(header, options.kind) for header in headers]
    given = {fold(key): target for key, target in options.columns}
    guessed = {} if given else hints.guess(sample.table(), file_name, options.kind).fields
    found = []
    for position, key in enumerate(_keys(headers)):
        cells = (one_line(row[position]) for row in sample.rows[start:] if position < len(row))
        examples = list(dict.fromkeys(filter(None, cells)))[:_EXAMPLES]
        if fold(key) in given:
            target = given[fold(key)]
            meaning = _own_meaning(target, options.kind) or (
                IGNORE if target == IGNORE else KEEP,
                "",
            )
        elif position in guessed and not own[position] and (guessed[position], "") not in own:
            meaning = (guessed[position], "")
        else:
            is_private = not given and looks_private(headers[position])
            meaning = own[position] or (IGNORE if is_private else KEEP, "")
        if headers[position] or examples:
            about = (key, position + 1, headers[position], examples)
            found.append(SampleColumn(*about, *meaning, may_be_kept=not own[position]))
    return found


def _own_meaning(header: str, kind: str) -> tuple[str, str] | None:
    """Returns the field and the language that a header names in a kind of sheet, if it names one."""
    _, field, language = column(header, SHEETS[kind])
    if field:
        return field.name, language
    level = level_of(header) if kind == "functions" else None
    return (f"level{level - 1}", "") if level else None


def _keys(headers: list[str]) -> list[str]:
    """Returns each column's header if that tells it from the others, or else its number."""
    uses = Counter(map(fold, headers))
    keys = []
    for number, header in enumerate(headers, 1):
        folded = fold(header)
        is_whole = len(header) < _LONGEST_CELL - 1
        is_telling = folded and uses[folded] == 1 and not folded.isdecimal() and is_whole
        keys.append(header if is_telling else str(number))
    return keys
