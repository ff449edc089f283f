"""Results go to standard output, and messages to standard error."""

import sys
from collections.abc import Iterable, Sequence

from isdf_api.cli.progress_line import ProgressLine
from isdf_graph.common.text import printable

progress = ProgressLine()


def tell(message: str) -> None:
    progress.clear()
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


def say(line: str) -> None:
    progress.clear()
    print(printable(line))


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Cells wrap to fit a terminal. In a pipe, each row is one line."""
    from rich.cells import cell_len

    lines = [list(headers), *([printable(cell) for cell in row] for row in rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    if sys.stdout.isatty() and len(lines) < 2000:
        from rich import box
        from rich.console import Console
        from rich.table import Table
        from rich.text import Text

        shown = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for header, width in zip(headers, widths, strict=True):
            shown.add_column(Text(header), overflow="fold", no_wrap=width <= 16)
        for row in lines[1:]:
            shown.add_row(*map(Text, row))
        Console(highlight=False).print(shown)
        return
    widths = [min(width, 80) for width in widths]
    lines.insert(1, ["-" * width for width in widths])
    for row in lines:
        cells = (
            cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)
        )
        print("  ".join(cells).rstrip())
