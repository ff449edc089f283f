"""Results go to standard output, and messages to standard error."""

import shutil
import sys
import time
from collections.abc import Iterable, Sequence

from isdf_graph.common.text import printable


class _Progress:
    """A terminal gets one line that is written over. A log gets a line now and then."""

    def __init__(self) -> None:
        self._last = time.monotonic()
        self._showing = False

    def __call__(self, step: str) -> None:
        is_terminal = sys.stderr.isatty()
        if not is_terminal and time.monotonic() - self._last < 3:
            return
        self._last, self._showing = time.monotonic(), is_terminal
        text = printable(step)[: shutil.get_terminal_size().columns - 2 if is_terminal else None]
        print(
            f"\r\x1b[K{text}…" if is_terminal else f"{text}…\n", end="", file=sys.stderr, flush=True
        )

    def clear(self) -> None:
        if self._showing:
            self._showing = False
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


progress = _Progress()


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
