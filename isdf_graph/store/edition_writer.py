"""Changes an edition, or makes a new one: its triples, checkpoint, search index and findings."""

import os
import shutil
import tempfile
import time
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from isdf_graph.browse import drafts, indexing
from isdf_graph.common import progress as steps
from isdf_graph.common.database import Database, in_batches
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.common.settings import Settings
from isdf_graph.graph.changes import differences, log_position, logged_triples
from isdf_graph.graph.stored import GROUPS_AT_ONCE, PUBLISHED, StoredGraph
from isdf_graph.graph.withholding import Withholding
from isdf_graph.link.tables import FEWEST_FOR_PROCESSES
from isdf_graph.store import checkpoints, editions
from isdf_graph.store.building import CACHE_KILOBYTES, Builder, new_tables
from isdf_graph.store.bulk_loading import FirstLoad, load_all, merge_files
from isdf_graph.store.catalogue import Catalogue, Head
from isdf_graph.store.catalogue_writer import CatalogueWriter
from isdf_graph.store.disk import make_holdable, sync
from isdf_graph.store.editions import TABLES
from isdf_graph.validation import stored_findings
from isdf_graph.validation.shapes import Shapes
from isdf_graph.validation.stored_findings import StoredFindings

# A change costs several times as much for each item as a bulk load does. So an edition is changed
# in place only for this many items for each of its pieces, or for this number if that is more.
_MOST_ITEMS_FOR_A_PIECE = 0.15
_ALWAYS_IN_PLACE = 3000


class Work(NamedTuple):
    """What the steps of one change share."""

    catalogue: CatalogueWriter
    processes: Processes
    progress: Progress


class EditionWriter(ABC):
    """An open transaction on an edition's tables. The caller holds the store's lock."""

    def __init__(self, path: Path, database: Database, settings: Settings) -> None:
        self.path = path
        self.database = database
        self.settings = settings
        self.whole = StoredGraph(database, settings.base_iri)
        self._checkpoint = ""
        self._changed_groups: set[str] = set()
        # Whether other processes would see the graph as it is in this transaction.
        self._is_graph_committed = True

    @property
    def served(self) -> StoredGraph:
        return StoredGraph(self.database, self.whole.base, withholds=self.settings.withhold_drafts)

    def update(self, work: Work, *, may_refuse: bool) -> None:
        """Brings all but the findings up to date with the catalogue.

        With `may_refuse`, it raises TooManyChangesError at once if a new edition would be quicker.
        """
        catalogue, head = work.catalogue, editions.read_state(self.database).head
        edited = self._edited_items(catalogue, head)
        if catalogue.head() == head and not edited:
            return
        self._is_graph_committed = False
        since = log_position(self.database)
        most = max(_ALWAYS_IN_PLACE, int(self.whole.piece_count() * _MOST_ITEMS_FOR_A_PIECE))
        has_same_sources = catalogue.head().sources_stamp == head.sources_stamp
        builder = Builder(catalogue, self.database, self.whole.base, work.processes, work.progress)
        entries = None if has_same_sources else catalogue.entries()
        builder.register(entries, sorted(edited), most if may_refuse else None)
        builder.link()
        self._changed_groups |= builder.write(is_new=False)
        work.progress.report(steps.INDEXING, 0)
        self._publish(since)
        self._write_state(catalogue)

    def _edited_items(self, catalogue: CatalogueWriter, head: Head) -> set[int]:
        """Returns the items whose edits may differ from those that the edition shows."""
        return catalogue.take_edited_items() | set(catalogue.items_edited_after(head.revision))

    def _publish(self, since: int) -> None:
        """Feeds the index and the triple store from the change log."""
        switched: set[str] = set()
        if self.settings.withhold_drafts:
            switched = Withholding(self.whole).update(
                logged_triples(self.database, since, PUBLISHED)
            )
            drafts.update_drafts(self.whole, switched, since)
        removed: list[str] = []
        added: list[str] = []
        for difference in differences(self.whole, since, switched):
            removed += difference.removed
            added += difference.added
            self._add_totals(difference.totals)
        if removed or added:
            indexing.update_index(self.served, removed, added)
            last, self._checkpoint = self._checkpoint, checkpoints.new_checkpoint_name()
            folder = self.path / self._checkpoint
            checkpoints.write_next(self.path / last, folder, self.served, removed, added)

    def changed_groups(self, before: StoredGraph) -> Iterator[list[str]]:
        """Yields, in batches, the groups of the earlier graph that may have changed."""
        return in_batches(self._changed_groups, GROUPS_AT_ONCE)

    def check(self, shapes: Shapes | None, work: Work) -> None:
        """Brings the findings up to date: those of these shapes, and any that are kept."""
        findings = StoredFindings(self.whole)
        if shapes:
            is_committed = self._is_graph_committed
            findings.update(shapes, work.processes, work.progress, is_committed=is_committed)
        findings.update_kept(work.processes, work.progress)
        needed = findings.oldest_needed_position()
        position = log_position(self.database) if needed is None else needed
        self.database.run("DELETE FROM change_log WHERE id <= ?", position)

    @abstractmethod
    def prepare(self) -> None:
        """Does all that must be on the disk before the catalogue commits."""

    def commit(self) -> None:
        """Lets readers see the change, and removes what nobody needs any more."""
        self._clear_others()

    def _clear_others(self) -> None:
        checkpoints.clear_checkpoints(self.path, self._checkpoint)
        editions.clear_editions(self.path.parent, self.path)

    def close(self) -> None:
        """Drops whatever has not been committed."""
        self.database.close()

    def _add_totals(self, totals: Counter[str]) -> None:
        self.database.run_many(
            "INSERT INTO total VALUES (?1, ?2) ON CONFLICT DO UPDATE SET number = number + ?2",
            totals.items(),
        )

    def _write_state(self, catalogue: Catalogue) -> None:
        state = editions.new_state(self.settings, catalogue.head(), self._checkpoint)
        editions.write_state(self.database, state)


class InPlace(EditionWriter):
    """Changes an edition. Readers go on seeing it as it was until the commit."""

    def __init__(self, path: Path, settings: Settings) -> None:
        database = Database(path / TABLES, "rw")
        super().__init__(path, database, settings)
        # The catalogue is what lasts. After a power cut, an edition catches up with it.
        database.run("PRAGMA synchronous = NORMAL")
        database.run(f"PRAGMA cache_size = -{CACHE_KILOBYTES}")
        database.run("BEGIN IMMEDIATE")
        self._checkpoint = self._committed_checkpoint = editions.read_state(database).checkpoint

    def prepare(self) -> None:
        """Does nothing, as the new checkpoint is on the disk, and the tables wait for the commit."""

    def commit(self) -> None:
        tables = self.path / TABLES
        modified, has_changed = tables.stat().st_mtime, self.database.connection.total_changes
        self._committed_checkpoint = self._checkpoint
        self.database.run("COMMIT")
        self.database.finish_writing(wait_seconds=0.25)
        if has_changed:
            # rsync takes a file for the same if its size and its second are. And a replica's log
            # must be replaced too, so its two files are always there.
            moment = max(time.time(), int(modified) + 1)
            for ending in ("", "-wal", "-shm"):
                path = tables.with_name(tables.name + ending)
                path.touch()
                os.utime(path, (moment, moment))
        super().commit()

    def close(self) -> None:
        super().close()
        if self._checkpoint != self._committed_checkpoint:
            checkpoints.clear_checkpoints(self.path, self._committed_checkpoint)


class Draft(EditionWriter):
    """Makes a new edition, under a name that no reader looks for."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        """`folder` is the one that holds the editions."""
        folder.mkdir(parents=True, exist_ok=True)
        path = Path(tempfile.mkdtemp(prefix="draft-", dir=folder))
        path.chmod(folder.stat().st_mode)
        (path / TABLES).parent.mkdir()
        super().__init__(path, new_tables(path / TABLES), settings)
        self.database.run_script(editions.STATE_SCHEMA + indexing.SCHEMA + stored_findings.SCHEMA)
        self._checkpoint = checkpoints.new_checkpoint_name()
        self._wait_for_load: Callable[[], Counter[str]] = Counter
        self._rest_of_index: Iterator[float] = iter(())

    def fill(self, work: Work) -> None:
        """Takes in all of the catalogue. The checkpoint and the index are whole once `check` ends."""
        catalogue, processes, progress = work
        database, withholds = self.database, self.settings.withhold_drafts
        builder = Builder(catalogue, database, self.whole.base, processes, progress)
        catalogue.take_edited_items()
        builder.register(catalogue.entries(), catalogue.items_edited_after(0))
        builder.link()
        builder.write(is_new=True)
        if withholds:
            Withholding(self.whole).find_all()
        self._write_state(catalogue)
        # From here on, other processes read the graph while this one adds to the file.
        database.run("COMMIT")
        database.rows("PRAGMA journal_mode = WAL")
        database.run("BEGIN")
        progress.report(steps.INDEXING, 0)
        is_large = self.whole.piece_count() >= FEWEST_FOR_PROCESSES
        folder = self.path.absolute() / self._checkpoint
        job = FirstLoad(database.path.absolute(), self.whole.base, withholds, folder, is_large)
        self._wait_for_load = processes.start(load_all, job, then=merge_files, parallel=is_large)
        self._rest_of_index = indexing.start_index(self.served, processes, progress)

    def changed_groups(self, before: StoredGraph) -> Iterator[list[str]]:
        return before.groups()

    def check(self, shapes: Shapes | None, work: Work) -> None:
        with work.processes.filling_waits_with(self._rest_of_index):
            super().check(shapes, work)
        indexing.finish_index(self._rest_of_index, work.progress)
        self._add_totals(self._wait_for_load())
        self._wait_for_load = Counter

    def prepare(self) -> None:
        """Gives the draft its name. Readers pass it over until the catalogue has its revision."""
        self.database.run("COMMIT")
        self.database.finish_writing(wait_seconds=60)
        self.path = put_in_place(self.path, self.path.parent, self.settings)


def put_in_place(draft: Path, folder: Path, settings: Settings) -> Path:
    """Makes a complete edition last, as the newest in the folder that holds them all."""
    make_holdable(draft)
    for path in (*(draft / TABLES).parent.iterdir(), (draft / TABLES).parent, draft):
        sync(path)
    prefix = editions.name_prefix(settings)
    earlier = [int(each.name[len(prefix) + 1 :], 16) for each in folder.glob(f"{prefix}-*")]
    number = max(time.time_ns(), max(earlier, default=0) + 1)
    folder.mkdir(exist_ok=True)
    placed = draft.rename(folder / f"{prefix}-{number:016x}")
    sync(folder)
    return placed


def remove_drafts(folder: Path) -> None:
    """Removes the unfinished editions in the folder that holds them all."""
    for draft in folder.glob("draft-*"):
        shutil.rmtree(draft, ignore_errors=True)
