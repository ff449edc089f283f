"""Brings back the sources and edits of an earlier revision."""

from dataclasses import replace

from isdf_graph.common.progress import Notify
from isdf_graph.common.settings import Settings
from isdf_graph.store.catalogue import UPGRADE, Catalogue, Entry
from isdf_graph.store.catalogue_writer import CatalogueWriter
from isdf_graph.store.history import checked_revision
from isdf_graph.store.replacing import replace_sources
from isdf_graph.store.rereading import reread


def roll_back(
    catalogue: CatalogueWriter, revision: int | None, limits: Settings, progress: Notify
) -> list[str]:
    """Writes that state as a new revision, and returns notices. None undoes the last change."""
    number = checked_revision(catalogue, revision, 1)
    if revision is None:
        actions = [each.action for each in catalogue.revisions()]
        while number > 0 and actions[number] == UPGRADE:
            number -= 1  # An upgrade is not the user's change, and cannot be undone.
    catalogue.action = f"rollback to {number}"
    then, edits = catalogue.entries(number), catalogue.edits_at(number)
    entries = _as_current(catalogue, then)
    for item in sorted(catalogue.edits().keys() | edits.keys()):
        catalogue.save_edit(item, edits.get(item))
    if not edits:
        result = reread(catalogue, entries, limits, progress)
        catalogue.set_sources(result.entries)
        return result.refusals
    # The edits belong to the readings of that time, and are then carried over to any corrected ones.
    catalogue.set_sources(entries)
    result = reread(catalogue, catalogue.entries(), limits, progress)
    return result.refusals + replace_sources(catalogue, result.entries)


def _as_current(catalogue: Catalogue, then: list[Entry]) -> list[Entry]:
    """Returns new entries for some earlier ones, except where a current one is as good."""
    current = {(each.path, each.file_digest, each.options): each for each in catalogue.entries()}
    files = {entry.file for entry in then}
    entries = []
    for entry in then:
        same = current.get((entry.path, entry.file_digest, entry.options))
        is_free = same is not None and (same.file == entry.file or same.file not in files)
        if same and is_free and _has_the_same_items(catalogue, same, entry):
            entries.append(same)
        else:
            entries.append(replace(entry, id=None))
    return entries


def _has_the_same_items(catalogue: Catalogue, one: Entry, other: Entry) -> bool:
    """Tells whether two readings of the same bytes serve alike. Only edits name items."""
    if one.reading == other.reading or not catalogue.was_ever_edited():
        return True
    return catalogue.layout(one.reading) == catalogue.layout(other.reading)
