"""Parses CSV and TSV into rows, whatever the separator."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from isdf_graph.read.file import File
from isdf_graph.read.tabular.table import Row

SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\r?\n', re.IGNORECASE)

_FORMULA = re.compile("'+[=+@-]")

csv.field_size_limit(max(2**31 - 1, csv.field_size_limit()))


def _reader(text: str, separator: str, *, strict: bool, quoted: bool = True) -> Iterator[Row]:
    """Returns a CSV reader of the text, which skips the spaces after each separator."""
    return csv.reader(
        io.StringIO(text, newline=""),
        delimiter=separator,
        skipinitialspace=True,
        strict=strict,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
    )


def _body(file: File) -> tuple[str, str]:
    """Returns the text of the rows, and the characters that may be its separator.

    Excel's sep= line may come first. It is then taken off, and names the only separator.
    """
    text = file.text.removesuffix("\x1a")
    if text.startswith("```"):
        # It was pasted with the fences of a code block. Blank lines keep the rows' numbers.
        text = re.sub(r"(?m)^```\w*(?=\r?$)", "", text)
    found = _SEPARATOR_LINE.match(text)
    return (text[found.end() :], found[1]) if found else (text, SEPARATORS)


def previews(file: File, rows: int) -> dict[str, list[Row]]:
    """Returns the first rows of the file, as split by each possible separator."""
    text, separators = _body(file)
    head = text[:200_000]
    return {each: list(islice(_reader(head, each, strict=False), rows)) for each in separators}


def read_rows(file: File, separator: str) -> list[Row]:
    """Returns all the rows of the file.

    An apostrophe that keeps a spreadsheet from running a cell as a formula is taken off.
    """
    rows = _parse(file, separator)
    if "'" in file.text:
        for row in rows:
            for position, cell in enumerate(row):
                if cell[:1] == "'" and _FORMULA.match(cell):
                    row[position] = cell[1:]
    return rows


def _parse(file: File, separator: str) -> list[Row]:
    """Splits the text into rows. It tries again without any spaces that follow a closing quote.

    A stray quote is an error, because it would swallow the rows after it.
    """
    text, _ = _body(file)
    rows: list[Row] = []
    for spaces_after_quotes in (False, True):
        if spaces_after_quotes:
            text = re.sub(
                rf'(?<=[^"{re.escape(separator)}\n ])" +(?=[{re.escape(separator)}\r\n]|$)',
                '"',
                text,
            )
        rows = []
        try:
            rows.extend(_reader(text, separator, strict=True))
        except csv.Error:
            continue
        return rows
    if separator == "\t" and not re.search(r'(?m)(?:^|\t)"[^"\t\n]*(?:[\t\n]|\Z)', text):
        # Plain TSV has no quoting, so a cell may well start with a quotation.
        return list(_reader(_body(file)[0], separator, strict=True, quoted=False))
    raise file.error(
        'a cell starts with a quote (") but does not end with one. '
        'Close the quote, and write any quote inside the cell as ""',
        f"row {len(rows) + 1}",
    )
