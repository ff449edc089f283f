"""Replaces the sources of a store, and carries the edits over to what the files now say."""

from collections.abc import Iterable, Sequence

from isdf_graph.model.edits import Edit
from isdf_graph.store.catalogue import Entry
from isdf_graph.store.catalogue_writer import CatalogueWriter
from isdf_graph.store.edits.reconciling import reconcile_edits
from isdf_graph.store.packing import (
    Layout,
    Slot,
    decode_description,
    decode_statement,
    description_key,
    statement_key,
)

# What identifies an item in any file: its scope, its key, and the items at its ends.
_Mark = tuple[str, int, int, int]


def replace_sources(catalogue: CatalogueWriter, entries: Sequence[Entry]) -> list[str]:
    """Makes these the current sources, and returns notices about the edits that this affects."""
    staying = {entry.id for entry in entries}
    leaving = [entry for entry in catalogue.entries() if entry.id not in staying]
    coming = [entry for entry in entries if entry.id is None]
    catalogue.set_sources(entries)
    edits = catalogue.edits() if leaving or coming else {}
    if not edits:
        return []
    before = _edited_slots(catalogue, leaving, edits)
    after = _edited_slots(catalogue, coming, edits)
    homeless = {
        item: edit
        for item, edit in edits.items()
        if item not in after and (item in before or not (edit.in_file or edit.kept))
    }
    if homeless and coming:
        _reattach(catalogue, coming, homeless)
        after = _edited_slots(catalogue, coming, edits)
    came = {}
    for item, (entry, slot) in after.items():
        if item not in before or _content(*before[item]) != _content(entry, slot):
            decode = decode_statement if edits[item].statement else decode_description
            content = decode(catalogue.versions([slot.version])[slot.version])
            came[item] = (content, entry.options.scope, entry.date_order)
    return reconcile_edits(catalogue, before.keys() - after.keys(), came)


def _content(entry: Entry, slot: Slot) -> tuple[object, ...]:
    return slot.digest, entry.options.scope, entry.date_order


def _edited_slots(
    catalogue: CatalogueWriter, entries: Iterable[Entry], edits: dict[int, Edit]
) -> dict[int, tuple[Entry, Slot]]:
    found = {}
    for entry in entries:
        for slot in catalogue.layout(entry.reading).slots():
            if slot.item in edits:
                found[slot.item] = (entry, slot)
    return found


def _reattach(catalogue: CatalogueWriter, coming: list[Entry], homeless: dict[int, Edit]) -> None:
    """Gives an edited item that no file has to a new one like it, as when a row changes files."""
    waiting: dict[_Mark, int] = {}
    for item, edit in sorted(homeless.items()):
        if edit.description:
            waiting.setdefault((edit.scope, description_key(edit.description), 0, 0), item)
        elif edit.statement:
            mark = (edit.scope, statement_key(edit.statement), edit.subject, edit.target)
            waiting.setdefault(mark, item)
    for entry in coming:
        layout = catalogue.layout(entry.reading)
        if _take_over(layout, entry.options.scope, waiting, catalogue.first_new_item):
            catalogue.replace_layout(entry.reading, layout)


def _take_over(layout: Layout, scope: str, waiting: dict[_Mark, int], first_new: int) -> bool:
    """Changes the items of the new slots that an edit is waiting for, and tells whether any was."""
    renamed: dict[int, int] = {}
    for slot in layout.slots():
        slot.subject = renamed.get(slot.subject, slot.subject)
        slot.target = renamed.get(slot.target, slot.target)
        mark = (scope, slot.key, slot.subject, slot.target)
        if slot.item >= first_new and mark in waiting:
            renamed[slot.item] = waiting.pop(mark)
            slot.item = renamed[slot.item]
    return bool(renamed)
