"""The folders in which imports are staged. Neither a backup nor a replica needs them."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from isdf_graph.common.errors import StoreError
from isdf_graph.store.disk import Hold, make_holdable, remove_unless_held
from isdf_graph.store.folder import Folder

STAGING = "staging"
_PREFIX = "import-"


def clear_abandoned(store: Path) -> None:
    """Removes the folders of the imports that were killed."""
    for folder in (store / STAGING).glob(f"{_PREFIX}*"):
        with suppress(OSError):
            remove_unless_held(folder)
    with suppress(OSError):
        (store / STAGING).rmdir()


@contextmanager
def folder_in_store(store: Folder) -> Iterator[Path]:
    """Gives a new folder for the block. It is on the store's disk, so that an edition can be moved."""
    try:
        path, hold = _held_folder(store.path)
    except OSError as error:
        raise store.unwritable(error) from None
    try:
        yield path
    finally:
        del hold
        shutil.rmtree(path, ignore_errors=True)
        clear_abandoned(store.path)


def new_folder(store: Path, prefix: str) -> Path:
    while True:
        path = store / STAGING / f"{prefix}{secrets.token_hex(8)}"
        (store / STAGING).mkdir(parents=True, exist_ok=True)
        # Another process removes the folder above whenever that is empty.
        with suppress(FileNotFoundError):
            path.mkdir()
            return path


def _held_folder(store: Path) -> tuple[Path, Hold]:
    while True:
        path = new_folder(store, _PREFIX)
        # Until it is held, another process may take it for abandoned.
        with suppress(FileNotFoundError):
            make_holdable(path)
            return path, Hold(path)


@contextmanager
def folder_for_a_dry_run(store: Folder) -> Iterator[Path]:
    """Gives a new folder for the block. Where there is no store, it is a temporary one."""
    if store.catalogue_exists():
        with folder_in_store(store) as path:
            yield path
        return
    place = store.path.absolute()
    nearest = next(each for each in (place, *place.parents) if each.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise StoreError(f"{store.path}: the store cannot be written in {nearest}.")
    with tempfile.TemporaryDirectory(prefix="isdf-") as scratch:
        yield Path(scratch)
