"""A private copy of a store, which can be changed while the store itself takes edits.

The copy of the catalogue has only the small tables. Readings and versions never change once they
are saved, so they are read from the store's own catalogue, a moment at a time. A long read of that
would hold up every save.
"""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from isdf_graph.common.database import Database
from isdf_graph.common.progress import Notify, ignore
from isdf_graph.store import checkpoints
from isdf_graph.store.catalogue import Catalogue
from isdf_graph.store.catalogue_writer import CatalogueWriter
from isdf_graph.store.disk import make_holdable, sync
from isdf_graph.store.editions import TABLES, Edition
from isdf_graph.store.folder import Folder

SOURCE_TABLES = ("setting", "revision", "source")
# A new row of these gets the id after the last one's.
NUMBERED_TABLES = ("version", "reading")


class PrivateCatalogue(CatalogueWriter):
    """A transaction on a copy. What the copy lacks is read from the catalogue at `real`."""

    def __init__(self, path: Path, real: Path, author: str | None, *, is_new: bool) -> None:
        self._real = Catalogue(real) if real.is_file() else None
        super().__init__(path, "import", author, is_new=is_new)

    def copy_tables(self, tables: Sequence[str]) -> None:
        """Fills a new copy with some tables, and with the last row of each numbered one."""
        if self._real is None:
            return
        real = self._real.database
        queries = {table: f"SELECT * FROM {table}" for table in tables}
        for table in NUMBERED_TABLES:
            queries[table] = f"SELECT * FROM {table} ORDER BY id DESC LIMIT 1"
        real.run("BEGIN")
        rows = {table: real.rows(query) for table, query in queries.items()}
        real.run("ROLLBACK")
        for table, own in rows.items():
            self.database.insert(table, own, "REPLACE")
        self._last_item = int(self.setting("last item") or 0)

    def versions(self, ids: list[int]) -> dict[int, bytes]:
        found = super().versions(ids)
        missing = [each for each in ids if each not in found]
        if missing and self._real:
            found |= self._real.versions(missing)
        return found

    def _of_reading(self, reading: int, column: str) -> Any:
        if self._real and not self.database.rows("SELECT 1 FROM reading WHERE id = ?", reading):
            return self._real._of_reading(reading, column)
        return super()._of_reading(reading, column)

    def close(self) -> None:
        super().close()
        if self._real:
            self._real.close()


class PrivateFolder(Folder):
    """A copy of the store in `real`, at another path."""

    def __init__(self, path: Path, real: Folder, progress: Notify = ignore) -> None:
        super().__init__(path, ignore, progress)
        self._real = real

    def fill(self) -> None:
        """Copies the settings, the edition and then the catalogue, which it may have to catch up with."""
        self.path.mkdir()
        self.write_settings(self._real.settings_text())
        if not self._real.catalogue_exists():
            return
        with self._real.current() as edition:
            _copy_edition(edition, self.editions / edition.folder.path.name)
        with closing(self._catalogue_writer("", "", is_new=True)) as catalogue:
            catalogue.copy_tables((*SOURCE_TABLES, "edit"))
            catalogue.commit()

    def _catalogue_writer(
        self, action: str, author: str | None, *, is_new: bool
    ) -> PrivateCatalogue:
        real = self._real.catalogue_path
        return PrivateCatalogue(self.catalogue_path, real, author, is_new=is_new)


def _copy_edition(edition: Edition, folder: Path) -> None:
    """Copies the tables. The checkpoint's files are shared by hard links."""
    tables = folder / TABLES
    tables.parent.mkdir(parents=True)
    with closing(Database(tables, "rwc")) as copy:
        edition.database.connection.backup(copy.connection)
        edition.release()
        copy.rows("PRAGMA journal_mode = WAL")
    checkpoint = folder / edition.state.checkpoint
    with checkpoints.writing(checkpoint):
        edition.oxigraph.backup(str(checkpoint))
    make_holdable(folder)
    sync(tables)
