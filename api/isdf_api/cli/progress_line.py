"""Shows on standard error how far a long job has come."""

import shutil
import sys
import time
from collections.abc import Callable

from isdf_graph.common.progress import Step
from isdf_graph.common.text import printable

_BAR_WIDTH = 20
_SECONDS_BETWEEN_DRAWINGS = 0.1
_SECONDS_BETWEEN_LOG_LINES = 3
# An estimate from less time or work than this would be mere chance.
_SECONDS_BEFORE_ESTIMATE = 2
_SHARE_BEFORE_ESTIMATE = 0.02


def time_left(seconds: float) -> str:
    """Puts an estimate into words.

    >>> time_left(4.2), time_left(47), time_left(200), time_left(4500)
    ('5 s left', '50 s left', '3 min left', '1 h 15 min left')
    """
    if seconds < 55:
        return f"{int(seconds // 5 + 1) * 5} s left"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min left" if hours else f"{minutes} min left"


class ProgressLine:
    """A terminal gets one line that is written over. A log gets each step once at most."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._written = clock()
        self._started: float | None = None
        self._share = 0.0
        self._showing = ""
        self._logged: set[str] = set()

    def __call__(self, step: str) -> None:
        if sys.stderr.isatty():
            self._draw(step)
        elif self._clock() - self._written >= _SECONDS_BETWEEN_LOG_LINES:
            self._log(step)

    def clear(self) -> None:
        if self._showing:
            self._showing = ""
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def _log(self, step: str) -> None:
        if step not in self._logged:
            self._logged.add(step)
            self._written = self._clock()
            print(f"{printable(step)}…", file=sys.stderr, flush=True)

    def _draw(self, step: str) -> None:
        from rich.cells import set_cell_size

        now = self._clock()
        bar = self._bar(step.share, now) if isinstance(step, Step) else ""
        if step == self._showing and now - self._written < _SECONDS_BETWEEN_DRAWINGS:
            return
        self._written, self._showing = now, step
        line = set_cell_size(f"{bar}{printable(step)}…", shutil.get_terminal_size().columns - 1)
        print(f"\r\x1b[K{line.rstrip()}", end="", file=sys.stderr, flush=True)

    def _bar(self, share: float, now: float) -> str:
        """Returns the bar with its percentage and the time left. It never goes backwards."""
        if self._started is None:
            self._started = now
        self._share = share = max(self._share, share)
        filled = int(share * _BAR_WIDTH)
        bar = f"{'█' * filled}{'░' * (_BAR_WIDTH - filled)} {int(share * 100):3}%  "
        elapsed = now - self._started
        if elapsed < _SECONDS_BEFORE_ESTIMATE or not _SHARE_BEFORE_ESTIMATE <= share < 1:
            return bar
        return f"{bar}{time_left(elapsed * (1 - share) / share)}  "
