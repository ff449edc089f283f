"""Measures the peak memory of a process and all its descendants together, on Linux."""

import threading
import time
from contextlib import suppress
from pathlib import Path

_SHORTEST_PAUSE = 0.1
# A sample takes longer the more memory there is. The pause after it is this many times as long,
# so that sampling takes about 2% of one core.
_PAUSE_FACTOR = 50


def _process_tree(top: int) -> list[int]:
    """Returns the ids of a process and its descendants."""
    children: dict[int, list[int]] = {}
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            after_name = (folder / "stat").read_bytes().rpartition(b")")[2]
            parent = int(after_name.split()[1])
            children.setdefault(parent, []).append(int(folder.name))
    tree = [top]
    for process in tree:
        tree += children.get(process, [])
    return tree


def _kilobytes(process: int, file: str, label: bytes) -> int:
    """Returns one figure from a process's file in /proc, or 0 if the process has ended."""
    with suppress(OSError):
        for line in Path("/proc", str(process), file).read_bytes().splitlines():
            if line.startswith(label):
                return int(line.split()[1])
    return 0


class MemorySampler:
    """Samples the sum of the proportional set sizes (PSS) of a process tree, in a `with` block.

    PSS counts a page that several processes share only once. A short peak can fall between two
    samples, so the result is never less than the peak resident size of any one of the processes.
    """

    def __init__(self, process: int) -> None:
        self.megabytes = 0
        self._process = process
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._sample_until_stopped, daemon=True)

    def __enter__(self) -> "MemorySampler":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        self._thread.join()

    def _sample_until_stopped(self) -> None:
        pause = _SHORTEST_PAUSE
        while not self._stopped.wait(pause):
            start = time.thread_time()
            tree = _process_tree(self._process)
            together = sum(_kilobytes(each, "smaps_rollup", b"Pss:") for each in tree)
            largest = max(_kilobytes(each, "status", b"VmHWM:") for each in tree)
            self.megabytes = max(self.megabytes, together // 1024, largest // 1024)
            pause = max(_SHORTEST_PAUSE, (time.thread_time() - start) * _PAUSE_FACTOR)
