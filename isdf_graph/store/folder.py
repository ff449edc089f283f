"""A store's folder: its settings, its lock, and the ways to read and change it."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from isdf_graph.common.errors import StoreError
from isdf_graph.common.memory import rare_collection
from isdf_graph.common.progress import Notify, Progress, ignore
from isdf_graph.common.settings import (
    CATALOGUE_FILE,
    SETTINGS_FILE,
    Settings,
    parse_settings,
    settings_text,
)
from isdf_graph.link.tables import Tables
from isdf_graph.store.catalogue import FORMAT_VERSION, Catalogue, catalogue_errors
from isdf_graph.store.disk import is_locked, lock_file
from isdf_graph.store.editions import Edition, EditionFolder, find_edition

if TYPE_CHECKING:
    from isdf_graph.store.catalogue_writer import CatalogueWriter
    from isdf_graph.store.transaction import Transaction

_TAKING_EDITS = ".taking-edits"
_WRITTEN_HERE = ".written-here"


class BusyError(StoreError):
    """Another process is writing to the store, and the caller chose not to wait."""


class _DroppedError(Exception):
    """Ends a change that was only tried."""


class Folder:
    def __init__(self, path: Path, notify: Notify, progress: Notify = ignore) -> None:
        self.path = path
        self.notify = notify
        self.progress = progress
        self.catalogue_path = path / CATALOGUE_FILE
        self._settings_file = path / SETTINGS_FILE
        self.editions = path / "editions"

    def catalogue_exists(self) -> bool:
        return self.catalogue_path.is_file()

    def require(self) -> None:
        if not self.catalogue_exists():
            raise StoreError(
                f"There is no store at {self.path}. Make one with “isdf import FILE” or "
                "“isdf import --examples”, or name another with --store."
            )

    def settings_text(self) -> str:
        """Returns the text of the settings file, or else the catalogue's copy of it.

        That copy gives a store that is restored from the catalogue alone the same IRIs.
        """
        try:
            return self._settings_file.read_text(encoding="utf-8-sig")
        except (FileNotFoundError, NotADirectoryError):
            if not self.catalogue_exists():
                return settings_text()
            with self._open_catalogue() as catalogue:
                return catalogue.setting(SETTINGS_FILE) or settings_text()
        except (OSError, UnicodeError) as error:
            raise StoreError(
                f"{self._settings_file}: the settings cannot be read: {error}"
            ) from None

    def settings(self) -> Settings:
        return parse_settings(self.settings_text(), self._settings_file)

    def write_settings(self, text: str) -> None:
        """Writes the settings file, unless there is one."""
        if not self._settings_file.exists():
            draft = self._settings_file.with_suffix(".new")
            draft.write_text(text, encoding="utf-8")
            draft.replace(self._settings_file)

    def signature(self) -> tuple[object, ...]:
        """Returns a value that changes whenever the current edition may have. It is quick."""
        found: list[object] = []
        for path in (self.catalogue_path, self._settings_file):
            with suppress(OSError):
                status = path.stat()
                found += [status.st_ino, status.st_size, status.st_mtime_ns]
        with suppress(OSError):
            if log_size := Path(f"{self.catalogue_path}-wal").stat().st_size:
                found.append(log_size)
        return tuple(found)

    @contextmanager
    def _open_catalogue(self) -> Iterator[Catalogue]:
        """Opens the catalogue as it is, in one state for the whole block."""
        # Format 1 has a journal, and after a crash even a reader must roll that back.
        has_journal = Path(f"{self.catalogue_path}-journal").exists()
        with closing(Catalogue(self.catalogue_path, "rw" if has_journal else "ro")) as catalogue:
            catalogue.database.run("BEGIN")
            yield catalogue

    @contextmanager
    def catalogue(self) -> Iterator[Catalogue]:
        """Opens the catalogue to read it. One that is old and cannot be written is shown as it is."""
        self.require()
        if os.access(self.catalogue_path, os.W_OK) and self._needs_upgrade():
            with self._locked():
                pass
        with self._open_catalogue() as catalogue:
            if catalogue.format_version == FORMAT_VERSION:
                yield catalogue
                return
            from isdf_graph.store.migration import migrate

            with tempfile.TemporaryDirectory(prefix="isdf-") as scratch:
                migrate(catalogue, Path(scratch, CATALOGUE_FILE), ignore).commit()
                with closing(Catalogue(Path(scratch, CATALOGUE_FILE))) as copy:
                    yield copy

    def _needs_upgrade(self) -> bool:
        if not self.catalogue_exists():
            return False
        with self._open_catalogue() as catalogue:
            return catalogue.needs_upgrade()

    def current(self, known: EditionFolder | None = None) -> Edition:
        """Returns the edition of the catalogue and the settings, which is built if it is not there.

        The caller closes it. `known` is the folder of an earlier result, which saves opening it.
        """
        self.require()
        if edition := self._up_to_date_edition(known):
            return edition
        with self._locked(quietly=True):
            return self._caught_up(known)

    def existing(self) -> Edition | None:
        """Returns the current edition if there is one, without building anything."""
        return self._up_to_date_edition(None) if self.catalogue_exists() else None

    @contextmanager
    def reading(self) -> Iterator[Tables]:
        """Gives the descriptions and links as they are now."""
        with self.current() as edition, closing(Catalogue(self.catalogue_path)) as catalogue:
            yield Tables(edition.database, edition.base, catalogue.versions)

    def _up_to_date_edition(self, known: EditionFolder | None) -> Edition | None:
        settings = self.settings()
        with self._open_catalogue() as catalogue:
            if catalogue.needs_upgrade():
                return None
            edition = find_edition(self.editions, settings, catalogue, known)
            if edition and edition.state.head != catalogue.head():
                edition.close()
                return None
            return edition

    def _caught_up(self, known: EditionFolder | None = None) -> Edition:
        """Returns the current edition, after any work that it needs. The caller holds the lock."""
        while (edition := self._up_to_date_edition(known)) is None:
            with self._open_catalogue() as catalogue:
                behind = find_edition(self.editions, self.settings(), catalogue)
            if behind is None:
                self.notify("Rebuilding the graph from the catalogue.")
            with self._transaction("", "", behind, checks=False):
                pass
        return edition

    @contextmanager
    def taking_edits(self) -> Iterator[None]:
        """Tells other processes, during the block, that people may save edits at any moment.

        A large import is then staged, so that it holds the store's lock only to land.
        """
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            mark = (self.path / _TAKING_EDITS).open("ab")
        except OSError as error:
            raise self.unwritable(error) from None
        with mark:
            lock_file(mark, exclusive=False, wait=True)
            yield

    def is_replica(self) -> bool:
        """Tells whether the store cannot be written, or has only ever been copied into this folder."""
        return not (os.access(self.path, os.W_OK) and (self.path / _WRITTEN_HERE).exists())

    def is_taking_edits(self) -> bool:
        """Tells whether any process is within `taking_edits`."""
        return is_locked(self.path / _TAKING_EDITS)

    @contextmanager
    def changing(
        self,
        action: str,
        author: str | None,
        *,
        afresh: bool = False,
        checks: bool = True,
        wait: bool = True,
    ) -> Iterator["Transaction"]:
        """Makes one change, which is committed after the block unless that raises.

        With `afresh`, it makes a new edition. `checks` tells the progress whether to count on a
        validation. Without `wait`, it raises BusyError if another process is writing.
        """
        with self._locked(wait=wait):
            is_first = afresh or not self.catalogue_exists()
            # The transaction must be the only holder of the edition, so that it can clear it.
            with self._transaction(
                action, author, None if is_first else self._caught_up(), checks=checks
            ) as transaction:
                yield transaction

    @contextmanager
    def trying(self, action: str, author: str | None) -> Iterator["Transaction"]:
        """Makes one change, to look at its result, and drops it after the block."""
        self.require()
        with suppress(_DroppedError), self.changing(action, author) as transaction:
            yield transaction
            raise _DroppedError

    def _catalogue_writer(
        self, action: str, author: str | None, *, is_new: bool
    ) -> "CatalogueWriter":
        from isdf_graph.store.catalogue_writer import CatalogueWriter

        return CatalogueWriter(self.catalogue_path, action, author, is_new=is_new)

    @contextmanager
    def _transaction(
        self, action: str, author: str | None, before: Edition | None, *, checks: bool
    ) -> Iterator["Transaction"]:
        from isdf_graph.store.transaction import Transaction

        text = self.settings_text()
        settings = parse_settings(text, self._settings_file)
        is_new = not self.catalogue_exists()
        with catalogue_errors(self.catalogue_path):
            catalogue = self._catalogue_writer(action, author, is_new=is_new)
        progress = Progress(self.progress, checks=checks)
        transaction = Transaction(catalogue, before, self.editions, settings, progress)
        del before
        with closing(transaction), rare_collection():
            catalogue.save_setting(SETTINGS_FILE, text)
            yield transaction
            if not (self.path / _WRITTEN_HERE).exists():
                (self.path / _WRITTEN_HERE).touch()
            transaction.commit(self.notify)
        self.write_settings(text)

    @contextmanager
    def _locked(self, *, quietly: bool = False, wait: bool = True) -> Iterator[None]:
        """Admits one writer at a time, to a catalogue that is as this release would have made it.

        A store that was never completed leaves no folder behind.
        """
        from filelock import FileLock, Timeout

        self._needs_upgrade()  # Refuses a newer format before anything is written.
        is_new = not self.path.exists()
        lock = FileLock(self.path / ".lock")
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(timeout=5 if quietly else 0.2, poll_interval=0.002)
            except Timeout:
                if not wait:
                    raise BusyError from None
                self.notify(f"Waiting for another process that is writing to {self.path}.")
                # A slower poll might never meet the gap between two saves of a busy server.
                lock.acquire(poll_interval=0.002)
            try:
                self._upgrade()
                yield
            finally:
                if is_new and not self.catalogue_exists():
                    self._remove()
                lock.release()
        except OSError as error:
            raise self.unwritable(error) from None
        except sqlite3.Error as error:
            is_damaged = error.sqlite_errorname.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))
            advice = " Run “isdf rebuild”." if is_damaged else ""
            raise StoreError(
                f"{self.path}: the graph cannot be written: {error}.{advice}"
            ) from error

    def unwritable(self, error: OSError) -> StoreError:
        cause = "a file has that name" if self.path.is_file() else error.strerror or error
        return StoreError(f"{self.path}: the store cannot be written: {cause}.")

    def _remove(self) -> None:
        with suppress(OSError):
            shutil.rmtree(self.editions, ignore_errors=True)
            (self.path / _WRITTEN_HERE).unlink(missing_ok=True)
            (self.path / ".lock").unlink()
            self.path.rmdir()

    def _upgrade(self) -> None:
        if self._needs_upgrade():
            from isdf_graph.store.upgrading import upgrade

            with rare_collection():
                upgrade(self.catalogue_path, self.settings(), self.notify, self.progress)
