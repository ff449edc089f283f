"""Brings a store that an earlier release made up to date, and says what that changed."""

import tempfile
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Notify, Progress
from isdf_graph.common.settings import Settings
from isdf_graph.common.text import counted, listed
from isdf_graph.link.entities import own_path
from isdf_graph.link.moves import Linked, find_moves, load_linked
from isdf_graph.store.building import Builder, new_tables
from isdf_graph.store.catalogue import FORMAT_VERSION, READER_VERSION, UPGRADE, Catalogue, Entry
from isdf_graph.store.catalogue_writer import CatalogueWriter
from isdf_graph.store.drafts import drafts_in, publishing_notice
from isdf_graph.store.history import changes
from isdf_graph.store.migration import migrate
from isdf_graph.store.replacing import replace_sources
from isdf_graph.store.rereading import reread

_MOST_NAMED = 5


def upgrade(path: Path, settings: Settings, notify: Notify, progress: Notify) -> None:
    """Migrates the catalogue and reads its sources again, all in one commit.

    The caller holds the lock.
    """
    with closing(Catalogue(path, "rw")) as old:
        if old.format_version < FORMAT_VERSION:
            catalogue = migrate(old, path, progress)
        else:
            catalogue = CatalogueWriter(path, UPGRADE, "", is_new=False)
    with closing(catalogue):
        notices = _read_again(catalogue, settings, progress) if catalogue.needs_upgrade() else []
        catalogue.commit()
    for notice in filter(None, notices):
        notify(notice)


def _read_again(catalogue: CatalogueWriter, settings: Settings, progress: Notify) -> list[str]:
    """Corrects the readings, records where IRIs have moved, and returns what to tell the user."""
    before, latest = catalogue.entries(), catalogue.head().revision
    result = reread(catalogue, before, settings, progress)
    is_same = not result.changed and not result.refusals
    progress("Looking for IRIs that have moved")
    old = _linked(catalogue, before, settings)
    # The first release answered 410 for any draft that had been taken out, which gave it away.
    drafts = _paths_of_drafts(catalogue) if settings.withhold_drafts else set()
    conflicts = replace_sources(catalogue, result.entries)
    moves = find_moves(old, old if is_same else _linked(catalogue, result.entries, settings))
    gone = moves.gone
    if settings.withhold_drafts:
        gone = gone.intersection(each.path for each in old.distinct) - drafts
    catalogue.save_moves(moves.guessed | moves.moved, gone, drafts)
    catalogue.save_setting("reader", str(READER_VERSION))

    opening = (
        f"An earlier release made this store, so its {counted(len(before), 'source')} "
        f"{'has' if len(before) == 1 else 'have'} been read again."
    )
    if is_same:
        return [f"{opening} No description has changed."]
    notices = [opening, *result.refusals, _summary(catalogue, sorted(result.changed), latest)]
    if moves.moved:
        notices.append(f"IRIs that have moved, and now redirect: {len(moves.moved):,}.")
    return [
        *notices,
        *conflicts,
        publishing_notice(result.drafts, settings, catalogue.target.parent),
    ]


def _linked(catalogue: Catalogue, entries: Sequence[Entry], settings: Settings) -> Linked:
    """Links some sources with the current edits, and returns all the result."""
    with (
        tempfile.TemporaryDirectory(prefix="isdf-") as scratch,
        closing(new_tables(Path(scratch, "tables.sqlite"))) as database,
        closing(Processes()) as processes,
    ):
        builder = Builder(catalogue, database, settings.base_iri, processes, Progress())
        builder.register(entries, catalogue.items_edited_after(0))
        builder.link()
        return load_linked(builder.tables)


def _paths_of_drafts(catalogue: Catalogue) -> set[str]:
    """Returns the descriptions that have been drafts in every revision that had them."""
    drafts, others = set[str](), set[str]()
    for number, scope in {(each.reading, each.options.scope) for each in catalogue.all_entries()}:
        reading = catalogue.reading(number)
        withheld = drafts_in(reading, with_units_below=True)
        for position, description in enumerate(reading.descriptions):
            (drafts if position in withheld else others).add(own_path(description, scope))
    return drafts - others


def _summary(catalogue: Catalogue, paths: list[str], latest: int) -> str:
    names = [path.rpartition("/")[2] for path in paths]
    files = listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "source")
    subjects = {
        (each.change, each.kind, each.subject) for each in changes(catalogue, latest, latest + 1)
    }
    counts = Counter(change for change, _, _ in subjects)
    tally = ", ".join(f"{counts[each]:,} {each}" for each in ("changed", "added", "removed"))
    opening = f"The reading of {files} is corrected. " if names else ""
    return f"{opening}Descriptions: {tally}. To see how, run: isdf diff {latest} {latest + 1}"
