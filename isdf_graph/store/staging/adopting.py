"""Makes the edition of a private copy the store's own."""

from collections.abc import Iterator
from pathlib import Path

from isdf_graph.common.database import EACH, in_batches
from isdf_graph.common.settings import Settings
from isdf_graph.graph.pieces import Layer
from isdf_graph.graph.stored import GROUPS_AT_ONCE, StoredGraph
from isdf_graph.store.catalogue import Catalogue, Head
from isdf_graph.store.catalogue_writer import CatalogueWriter
from isdf_graph.store.edition_writer import InPlace, put_in_place


class Adopted(InPlace):
    """Changes a copy's edition to show the store's catalogue, and then moves it to `editions`.

    Both have the same sources, but each may have edits that the other lacks.
    """

    def __init__(self, path: Path, copy: Catalogue, editions: Path, settings: Settings) -> None:
        super().__init__(path, settings)
        self._copy: Catalogue | None = copy
        self._editions = editions

    def _edited_items(self, catalogue: CatalogueWriter, head: Head) -> set[int]:
        items = catalogue.take_edited_items()
        if self._copy is None:
            return items
        self._forget_other_layouts(catalogue, self._copy)
        self._copy = None
        shown = self.database.rows("SELECT id, body FROM edited")
        saved = catalogue.database.rows("SELECT item, body FROM edit WHERE removed IS NULL")
        return {item for item, _ in set(shown) ^ set(saved)}

    def _forget_other_layouts(self, catalogue: Catalogue, copy: Catalogue) -> None:
        """Has the sources looked into again whose rows have taken over other edited items."""
        sql = "SELECT layout FROM reading WHERE id = ?"
        differing = [
            reading
            for reading, layout in copy.database.run("SELECT id, layout FROM reading")
            if catalogue.database.value(sql, reading) != layout
        ]
        self.database.run(f"UPDATE source SET reading = 0 WHERE reading IN {EACH}", differing)

    def changed_groups(self, before: StoredGraph) -> Iterator[list[str]]:
        """Yields the groups of the store's graph that have a piece from other items than here."""
        self.database.run(
            "ATTACH ? AS earlier", f"{before.database.path.resolve().as_uri()}?mode=ro"
        )
        sql = f"""SELECT DISTINCT name FROM earlier.piece AS old WHERE layer = {Layer.STATED:d}
            AND NOT EXISTS (SELECT 1 FROM main.piece AS new
                WHERE (new.name, new.layer, new.origins) = (old.name, old.layer, old.origins))"""
        return in_batches(self.database.column(sql), GROUPS_AT_ONCE)

    def prepare(self) -> None:
        """Moves the edition. Readers pass it over until the catalogue has its revision."""
        self._committed_checkpoint = self._checkpoint
        self.database.run("COMMIT")
        if self.database.rows("SELECT 1 FROM pragma_database_list WHERE name = 'earlier'"):
            self.database.run("DETACH earlier")
        self.database.finish_writing(wait_seconds=60)
        self.path = put_in_place(self.path, self._editions, self.settings)

    def commit(self) -> None:
        self._clear_others()
