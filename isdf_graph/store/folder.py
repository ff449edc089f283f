"""A store's folder: its settings, its lock, and the switch from one edition to the next."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from isdf_graph.browse.index import Index
from isdf_graph.common.errors import StoreError
from isdf_graph.common.memory import no_collection
from isdf_graph.common.settings import SETTINGS_FILE, Settings, parse_settings, settings_text
from isdf_graph.link.entities import own_path
from isdf_graph.link.iris import digest
from isdf_graph.mapping.snapshot import Snapshot
from isdf_graph.model.descriptions import Reading, Source
from isdf_graph.read.hierarchy import CONTINUED_EXPORT
from isdf_graph.read.paths import Notify, ignore
from isdf_graph.store import editions
from isdf_graph.store.catalogue import Addresses, Catalogue, Content, Entry, source_names
from isdf_graph.store.editions import Edition

# Looks at a new graph, and at the edition that it is a patch on, if any.
Inspect = Callable[[Snapshot, Snapshot | None], None]


def _versions(entries: Sequence[Entry]) -> dict[str, tuple[str, Entry]]:
    """Each source's name and entry, by its version."""
    named = zip(source_names(entries), entries, strict=True)
    return {digest(name, each.options.scope, each.content): (name, each) for name, each in named}


class Folder:
    def __init__(self, path: Path, notify: Notify, progress: Notify = ignore) -> None:
        self.path = path
        self.notify = notify
        self.progress = progress
        self.catalogue = Catalogue(path)
        self._settings_file = path / SETTINGS_FILE
        self._editions = path / "editions"

    def require(self) -> None:
        if not self.catalogue.exists():
            raise StoreError(
                f"There is no store at {self.path}. Make one with “isdf import FILE” or "
                "“isdf import --examples”, or name another with --store."
            )

    def settings_text(self) -> str:
        """The catalogue keeps a copy, so that a store restored from it alone has the same IRIs."""
        try:
            return self._settings_file.read_text(encoding="utf-8-sig")
        except (FileNotFoundError, NotADirectoryError):
            saved = self.catalogue.saved_settings() if self.catalogue.exists() else None
            return saved or settings_text()
        except (OSError, UnicodeError) as error:
            raise StoreError(
                f"{self._settings_file}: the settings cannot be read: {error}"
            ) from None

    def settings(self) -> Settings:
        return parse_settings(self.settings_text(), self._settings_file)

    def write_settings(self, text: str) -> None:
        if not self._settings_file.exists():
            draft = self._settings_file.with_suffix(".new")
            draft.write_text(text, encoding="utf-8")
            draft.replace(self._settings_file)

    def signature(self) -> tuple[object, ...]:
        """Changes whenever the current edition may have. It costs two system calls."""
        found: list[object] = []
        for path in (self.catalogue.path, self._settings_file):
            with suppress(OSError):
                status = path.stat()
                found += [status.st_ino, status.st_size, status.st_mtime_ns]
        return tuple(found)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """One writer at a time, on sources as this release reads them.

        A store that was never completed leaves no folder behind.
        """
        from filelock import FileLock, Timeout

        if self.catalogue.exists():
            self.catalogue.saved_settings()  # Refuses a newer format before anything is written.
        is_new = not self.path.exists()
        lock = FileLock(self.path / ".lock")
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(timeout=0.2)
            except Timeout:
                self.notify(f"Waiting for another process that is writing to {self.path}.")
                lock.acquire()
            try:
                self._upgrade()
                yield
            finally:
                if is_new and not self.catalogue.exists():
                    with suppress(OSError):
                        shutil.rmtree(self._editions, ignore_errors=True)
                        (self.path / ".lock").unlink()
                        self.path.rmdir()
                lock.release()
        except OSError as error:
            cause = "a file has that name" if self.path.is_file() else error.strerror or error
            raise StoreError(f"{self.path}: the store cannot be written: {cause}.") from None

    def _upgrade(self) -> None:
        if self.catalogue.needs_upgrade():
            from isdf_graph.store.upgrading import upgrade

            upgrade(
                self.catalogue, self.settings(), self.settings_text(), self.notify, self.progress
            )

    def require_current(self) -> None:
        """For a look at the catalogue alone. A store that cannot be written is shown as it is."""
        self.require()
        if os.access(self.catalogue.path, os.W_OK) and self.catalogue.needs_upgrade():
            with self.locked():
                pass

    def _name(self, entries: Sequence[Entry], settings: Settings) -> str:
        sources = zip(source_names(entries), entries, strict=True)
        parts = sorted(f"{name}\0{entry.options.scope}\0{entry.content}" for name, entry in sources)
        return editions.edition_name([settings.base_iri, str(settings.withhold_drafts), *parts])

    def existing(self, entries: Sequence[Entry], settings: Settings) -> Edition | None:
        return self.named(self._name(entries, settings))

    def named(self, name: str) -> Edition | None:
        try:
            return Edition(self._editions / name) if name.isalnum() else None
        except (FileNotFoundError, NotADirectoryError):
            return None

    def switch(
        self,
        action: str,
        entries: Sequence[Entry],
        inspect: Inspect,
        contents: Iterable[Content] = (),
        readings: dict[str, Reading] | None = None,
    ) -> None:
        """Makes some sources current. The caller holds the lock.

        `contents` and `readings` are for those that the catalogue does not hold yet.
        """
        settings, readings = self.settings(), readings or {}
        retired = self.retired_by(entries, settings, readings)
        edition = self.existing(entries, settings) or self.build(
            entries, settings, readings, inspect
        )
        self.catalogue.commit(action, entries, contents, self.settings_text(), retired)
        self.clear(edition)

    def retired_by(
        self, entries: Sequence[Entry], settings: Settings, readings: dict[str, Reading]
    ) -> Addresses:
        """The published descriptions that would leave, were these the sources."""

        def paths(sources: list[Entry]) -> set[str]:
            found = set()
            for entry in sources:
                known = readings if entry.content in readings else None
                reading = (known or self.catalogue.readings([entry.content]))[entry.content]
                scope = entry.options.scope
                found |= {
                    own_path(each, scope) for each in reading.descriptions if not each.mention
                }
            return found

        staying = {entry.id for entry in entries}
        leaving = paths([each for each in self.catalogue.entries() if each.id not in staying])
        leaving -= paths([each for each in entries if each.id is None and leaving])
        if leaving and settings.withhold_drafts:
            edition = self._current_under_lock()
            iris = [*leaving, *(edition.base + path for path in leaving)]
            items = Index(edition.index).items(iris).values()
            leaving &= {item.iri.removeprefix(edition.base) for item in items}
        return Addresses(leaving)

    def current(self) -> Edition:
        """The edition of the current sources and settings, which is built if it is not there."""
        self.require()
        # An edition is named for the code too, so one that is there is of no earlier release.
        if edition := self.existing(self.catalogue.entries(), self.settings()):
            return edition
        with self.locked():
            return self._current_under_lock()

    def _current_under_lock(self) -> Edition:
        entries, settings = self.catalogue.entries(), self.settings()
        if edition := self.existing(entries, settings):
            return edition
        self.notify("Rebuilding the graph from the catalogue.")
        edition = self.build(entries, settings, {}, afresh=True)
        self.catalogue.commit("", entries, [], text := self.settings_text())
        self.write_settings(text)
        self.clear(edition)
        return edition

    def _patchable(self, entries: Sequence[Entry], settings: Settings) -> Edition | None:
        """The current edition, if so little changes that it is quicker to start from it."""
        current = self.catalogue.entries()
        differing = {each.content for each in current} ^ {each.content for each in entries}
        sizes = {each.content: each.descriptions + each.statements for each in (*current, *entries)}
        is_small = sum(map(sizes.__getitem__, differing)) * 10 <= sum(sizes.values())
        # The records of a split export take their IRIs from other files, which a patch does not see.
        is_split = any(each.format == CONTINUED_EXPORT for each in (*current, *entries))
        is_plain = not is_split and not settings.withhold_drafts
        return self.existing(current, settings) if is_small and is_plain else None

    def build(
        self,
        entries: Sequence[Entry],
        settings: Settings,
        readings: dict[str, Reading],
        inspect: Inspect = lambda *_: None,
        *,
        afresh: bool = False,
    ) -> Edition:
        """Builds an edition without making it current. `inspect` may stop it by raising.

        It empties `readings`, so that their memory is free for the later steps.
        """
        from isdf_graph.mapping.graph import build
        from isdf_graph.mapping.patching import patch, prepare
        from isdf_graph.store.loading import Loading

        before = None if afresh else self._patchable(entries, settings)
        folder, name = editions.new_draft(self._editions), self._name(entries, settings)
        draft = Snapshot(folder)
        old, new = _versions(self.catalogue.entries() if before else []), _versions(entries)

        def load(versions: Iterable[str]) -> list[Source]:
            wanted = {version: new.get(version) or old[version] for version in versions}
            missing = {entry.content for _, entry in wanted.values()} - readings.keys()
            readings.update(self.catalogue.readings(missing))
            return [
                Source(name, readings[entry.content], entry.options.scope, version)
                for version, (name, entry) in wanted.items()
            ]

        def shelve() -> None:
            if not before and not settings.withhold_drafts:
                prepare(draft, load(new))
            readings.clear()

        try:
            self.progress("Linking the descriptions")
            with (
                no_collection(),
                closing(Loading(folder, withhold_drafts=settings.withhold_drafts)) as loading,
            ):
                if not (before and patch(before.whole, set(old), set(new), load, folder)):
                    before = None
                    build(load(new), settings.base_iri, folder, grown=loading.take)
                self.progress("Loading the graph")
                loading.finish(draft, before, shelve)
            inspect(draft, before.whole if before else None)
            editions.finish(folder, name)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        return Edition(self._editions / name)

    def clear(self, keep: Edition) -> None:
        editions.clear(self._editions, keep.name)
