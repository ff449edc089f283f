"""A table of text, from a delimited file or from one sheet of a workbook."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

Row = list[str]

# How far down the header may be, under a title and notes.
HEADER_ROWS = 30
# The header that a column mapping gives to a column that is to be left out.
IGNORED = "(ignored)"

# The first row and column, and the number of rows, of cells that are merged downwards.
Merge = tuple[int, int, int]


class Worksheet(NamedTuple):
    """One sheet as its workbook holds it, before merged cells are filled in."""

    name: str
    hidden: bool
    rows: list[Row]
    merges: list[Merge]


class Table:
    """The rows of one sheet or delimited file, loaded when they are first asked for.

    `head` holds the first rows, which are enough to recognise the table by. `rows` may be slow, and
    may raise for a faulty file.
    """

    def __init__(
        self, name: str, head: list[Row], load: Callable[[], list[Row]], first_row: int = 1
    ) -> None:
        self.name = name
        self.head = head
        self.first_row = first_row
        self._load = load

    @cached_property
    def rows(self) -> list[Row]:
        """Returns all the rows, including those of `head`."""
        return self._load()

    def place(self, index: int) -> str:
        """Returns where a row is, in the words of a message: “sheet Functions, row 7”."""
        row = f"row {index + self.first_row}"
        return f"sheet {self.name}, {row}" if self.name else row
