"""An import in three steps, of which only the last holds the store's lock for more than a moment.

`read` saves the files' readings in a catalogue of their own. `rehearse` imports those into a private
copy of the store, unless they change little. `land` imports them into the store, by the same steps
as a plain import, but starts from the copy's edition, in which nearly all the work is done.
"""

import shutil
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import msgspec

from isdf_graph.common.errors import StoreError
from isdf_graph.common.i18n import Language, translations
from isdf_graph.common.memory import rare_collection
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Notify, Progress
from isdf_graph.common.settings import Settings
from isdf_graph.store.catalogue import FORMAT_VERSION, READER_VERSION, Catalogue
from isdf_graph.store.catalogue_writer import CatalogueWriter
from isdf_graph.store.editions import name_prefix
from isdf_graph.store.folder import Folder
from isdf_graph.store.import_results import ImportResult
from isdf_graph.store.importing import Plan, Planner, Request
from isdf_graph.store.loading import Loader
from isdf_graph.store.source_changes import carry_out
from isdf_graph.store.staging.adopting import Adopted
from isdf_graph.store.staging.copies import (
    NUMBERED_TABLES,
    SOURCE_TABLES,
    PrivateCatalogue,
    PrivateFolder,
)
from isdf_graph.store.staging.differences import changes_more_than
from isdf_graph.store.staging.previewing import EMPTY, preview_of, standing
from isdf_graph.validation.rule_sets import rule_sets
from isdf_graph.validation.shapes import Shapes

if TYPE_CHECKING:
    from isdf_graph.store.transaction import Transaction

# An import that changes no more items than this takes about a second, and needs no copy.
MOST_ITEMS_IN_PLACE = 200
# The ids that are left for the items that edits make before the import lands.
_ITEMS_LEFT_FREE = 1 << 20
_MOST_ATTEMPTS = 10

T = TypeVar("T")


class StaleError(StoreError):
    """The sources or the settings have changed since an import was staged. Stage it again."""

    def __str__(self) -> str:
        return "The sources or the settings keep changing, so nothing was imported. Try again."


def until_current(attempt: Callable[[], T], notify: Notify) -> T:
    """Makes an attempt that starts by reading, and makes it again if it has become stale."""
    for _ in range(_MOST_ATTEMPTS - 1):
        try:
            return attempt()
        except StaleError:
            notify(
                "The sources or the settings have changed meanwhile, so the import starts again."
            )
    return attempt()


class _Basis(msgspec.Struct):
    """What the readings of a staged import rest on. `last_ids` are those of the numbered tables."""

    sources_stamp: str
    last_ids: list[int]
    software: str


class _Staged(msgspec.Struct):
    action: str
    basis: _Basis
    plan: Plan
    first_item: int
    last_item: int
    is_large: bool
    notices: list[str]


class Landed(NamedTuple):
    """An import that is applied to the store, but that is not yet committed."""

    change: "Transaction"
    result: ImportResult
    notices: list[str]


def _basis(catalogue: Catalogue, settings: Settings) -> _Basis:
    last = [
        catalogue.database.value(f"SELECT max(id) FROM {each}") or 0 for each in NUMBERED_TABLES
    ]
    software = f"{FORMAT_VERSION} {READER_VERSION} {name_prefix(settings)}"
    return _Basis(catalogue.head().sources_stamp, last, software)


class Stage:
    """One staged import, with its files in the folder `path`. Another process may take the next step."""

    def __init__(self, store: Folder, path: Path) -> None:
        self._store = store
        self._path = path
        self._staged_file = path / "staged.json"
        self._readings = path / "readings.sqlite"
        self._copy = PrivateFolder(path / "copy", store, store.progress)

    def read(self, request: Request) -> None:
        """Reads the files, and works out which sources they replace. Any earlier work is dropped."""
        store, notices = self._store, []

        def notify(notice: str) -> None:
            notices.append(notice)
            store.notify(notice)

        if store.catalogue_exists():
            store.current().close()  # An earlier release's store is upgraded first.
        settings = store.settings()
        with self._explaining_errors(), ExitStack() as stack:
            shutil.rmtree(self._path, ignore_errors=True)
            self._path.mkdir()
            catalogue = PrivateCatalogue(self._readings, store.catalogue_path, "", is_new=True)
            stack.enter_context(closing(catalogue))
            catalogue.copy_tables(SOURCE_TABLES)
            basis = _basis(catalogue, settings)
            first = int(catalogue.setting("last item") or 0) + _ITEMS_LEFT_FREE
            _take_items(catalogue, first, first - 1)
            processes = stack.enter_context(closing(Processes()))
            stack.enter_context(rare_collection())
            progress = Progress(store.progress, checks=request.rules is not None)
            loader = Loader(settings, notify, processes, progress)
            plan = Planner(catalogue, request, loader, store.path).plan()
            is_large = changes_more_than(MOST_ITEMS_IN_PLACE, catalogue, plan.entries)
            action = "import" if request.files else "remove"
            staged = _Staged(action, basis, plan, first, catalogue.new_item(), is_large, notices)
            catalogue.commit()
            self._staged_file.write_bytes(msgspec.json.encode(staged))

    def rehearse(self, rules: Shapes | None) -> None:
        """Does the work of a large import in a copy of the store."""
        staged = self._staged()
        if staged.is_large:
            with self._explaining_errors():
                self._copy.fill()
            with self._copy.changing("import", "", checks=rules is not None) as change:
                self._take_in(change, staged, rules)

    def preview(
        self, rules: Shapes | None, languages: Sequence[Language], *, reports: bool = False
    ) -> ImportResult:
        """Rehearses the import, and returns what it would do. `reports` asks for the whole report."""
        staged, store = self._staged(), self._store
        has_store = store.catalogue_exists()
        _load_ahead(rules, languages)
        with ExitStack() as stack:
            before = EMPTY
            if has_store and not staged.is_large:
                change = stack.enter_context(store.trying("import", ""))
                before = standing(change, rules)
            else:
                with self._explaining_errors():
                    self._copy.fill()
                if has_store:
                    with PrivateFolder(self._copy.path, store).changing("", "") as change:
                        before = standing(change, rules)
                checks = rules is not None
                change = stack.enter_context(self._copy.changing("import", "", checks=checks))
            result, notices = self._take_in(change, staged, rules)
            for notice in notices:
                store.notify(notice)
            preview = preview_of(change, before, rules, languages, [*staged.notices, *notices])
            return replace(result, report=change.report() if reports else None, preview=preview)

    @contextmanager
    def landing(self, rules: Shapes | None, author: str | None) -> Iterator[Landed]:
        """Applies the import to the store, and commits it after the block, unless that raises.

        A stage lands once at most. It raises StaleError if it must be read and rehearsed again.
        """
        staged, store = self._staged(), self._store
        self._staged_file.unlink()
        _load_ahead(rules)
        with ExitStack() as stack:
            edition = None
            if self._copy.catalogue_exists():
                edition = self._edition_of_copy()
                copy = stack.enter_context(closing(Catalogue(self._copy.catalogue_path)))
            change = stack.enter_context(store.changing(staged.action, author, checks=False))
            if edition:
                change.use(Adopted(edition, copy, store.editions, change.settings))
            yield Landed(change, *self._take_in(change, staged, rules))

    def _edition_of_copy(self) -> Path:
        edition = self._copy.existing()
        if edition is None:
            raise StaleError
        with edition:
            return edition.folder.path

    def _staged(self) -> _Staged:
        try:
            return msgspec.json.decode(self._staged_file.read_bytes(), type=_Staged, strict=False)
        except (FileNotFoundError, msgspec.DecodeError):
            raise StaleError from None

    def _take_in(
        self, change: "Transaction", staged: _Staged, rules: Shapes | None
    ) -> tuple[ImportResult, list[str]]:
        """Imports the readings into the store or its copy."""
        catalogue = change.catalogue
        has_same_basis = _basis(catalogue, change.settings) == staged.basis
        if not has_same_basis or catalogue.first_new_item > staged.first_item:
            raise StaleError
        with closing(Catalogue(self._readings)) as readings:
            _copy_rows(readings, catalogue, "original", 0)
            for table, last in zip(NUMBERED_TABLES, staged.basis.last_ids, strict=True):
                _copy_rows(readings, catalogue, table, last)
        _take_items(catalogue, staged.first_item, staged.last_item)
        return carry_out(change, staged.plan, rules, self._store.path)

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", None) or error
            raise StoreError(f"{self._path}: the import cannot be prepared: {cause}.") from None


def _load_ahead(rules: Shapes | None, languages: Sequence[Language] = ()) -> None:
    """Fills the caches that a new process would otherwise fill while it holds the store's lock."""
    if rules:
        rule_sets(rules)
    for language in languages:
        translations(language)


def _copy_rows(readings: Catalogue, catalogue: Catalogue, table: str, after: int) -> None:
    rows = readings.database.run(f"SELECT * FROM {table} WHERE rowid > ?", after)
    marks = ", ".join("?" * len(rows.description))
    catalogue.database.run_many(f"INSERT OR IGNORE INTO {table} VALUES ({marks})", rows)


def _take_items(catalogue: CatalogueWriter, first: int, last: int) -> None:
    """Has a transaction count these ids as its own new items, and go on after them."""
    catalogue.first_new_item, catalogue._last_item = first, last
