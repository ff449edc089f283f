"""Makes files last, and keeps a folder from being cleared while a reader has it open."""

import os
import shutil
import sys
from pathlib import Path
from typing import IO

_HOLD = "in-use"


def sync(path: Path) -> None:
    """Waits until a file, or a folder's list of files, is on the disk."""
    if sys.platform != "win32":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def lock_file(file: IO[bytes], *, exclusive: bool, wait: bool = False) -> bool:
    """Locks an open file until it is closed. Without `wait`, it returns False if it cannot now."""
    if sys.platform == "win32":
        return True  # Windows refuses to delete a file that is open.
    import fcntl

    try:
        kind = fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH
        fcntl.flock(file, kind if wait else kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def is_locked(path: Path) -> bool:
    """Tells whether any process has a lock on a file."""
    try:
        with path.open("rb") as file:
            return not lock_file(file, exclusive=True)
    except OSError:
        return False


def make_holdable(folder: Path) -> None:
    (folder / _HOLD).touch()


class Hold:
    """Keeps a folder for as long as this object lives."""

    def __init__(self, folder: Path) -> None:
        """Raises FileNotFoundError if the folder has been cleared."""
        self._file = (folder / _HOLD).open("rb")
        lock_file(self._file, exclusive=False, wait=True)
        (folder / _HOLD).stat()

    def __del__(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()


def remove_unless_held(folder: Path) -> None:
    """Removes a folder, unless a reader holds it."""
    hold = folder / _HOLD
    if hold.exists():
        with hold.open("rb") as file:
            if not lock_file(file, exclusive=True):
                return
            if sys.platform == "win32":
                file.close()
            try:
                hold.unlink()
            except OSError:
                return
    shutil.rmtree(folder, ignore_errors=True)
