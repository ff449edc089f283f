"""Says what an import changes in the descriptions, in bounded time and memory."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, islice
from typing import Any, NamedTuple

from isdf_graph.store.catalogue import Catalogue, Entry
from isdf_graph.store.history import Change, changes
from isdf_graph.store.packing import Layout, Slot

CHANGES = ("added", "changed", "removed")
# With more items than this in the files, only those that differ are compared, and only so many.
_MOST_ITEMS = 5000
# The number of descriptions that are listed for each kind of change.
_MOST_LISTED = 50


class Differences(NamedTuple):
    """The fields of a `Preview` that have these names."""

    descriptions: dict[str, int]
    links: dict[str, int]
    changes: tuple[Change, ...]
    is_complete: bool


class _Pair(NamedTuple):
    """One file before and after an import. A side that lacks it has None and an empty layout."""

    old: Entry | None
    new: Entry | None
    before: Layout
    after: Layout

    def differing(self) -> set[int]:
        """Returns the items that are on one side only, or that say something else on the other."""
        if self.old and self.new and self.old.options.scope == self.new.options.scope:
            return {row[0] for row in _contents(self.before) ^ _contents(self.after)}
        return {slot.item for slot in (*self.before.slots(), *self.after.slots())}


def _contents(layout: Layout) -> set[tuple[int, int, int, int]]:
    return {(slot.item, slot.digest, slot.subject, slot.target) for slot in layout.slots()}


def pairs_of(catalogue: Catalogue, before: list[Entry], after: list[Entry]) -> Iterator[_Pair]:
    """Yields the files whose readings differ between two lists of sources."""
    old, new = ({entry.file: entry for entry in entries} for entries in (before, after))
    for file in sorted(old.keys() | new.keys()):
        sides = old.get(file), new.get(file)
        if len({entry and entry.reading for entry in sides}) > 1:
            layouts = [catalogue.layout(entry.reading) if entry else Layout() for entry in sides]
            yield _Pair(*sides, *layouts)


def changes_more_than(most: int, catalogue: Catalogue, entries: list[Entry]) -> bool:
    """Tells whether these sources differ from the current ones in more than so many items."""
    for pair in pairs_of(catalogue, catalogue.entries(), entries):
        most -= len(pair.differing())
        if pair.old and pair.new and pair.old.date_order != pair.new.date_order:
            most -= len(pair.after.slots())
        if most < 0:
            return True
    return False


class _Excerpt(Catalogue):
    """An open catalogue, in which some readings have only some of their items."""

    def __init__(self, whole: Catalogue, layouts: dict[int, Layout]) -> None:
        self.path, self.database = whole.path, whole.database
        self._whole = whole
        self._layouts = layouts

    def layout(self, reading: int) -> Layout:
        return self._layouts.get(reading) or self._whole.layout(reading)

    def versions(self, ids: list[int]) -> dict[int, bytes]:
        return self._whole.versions(ids)

    def _of_reading(self, reading: int, column: str) -> Any:
        return self._whole._of_reading(reading, column)


def differences(catalogue: Catalogue, revision: int | None) -> Differences:
    """Returns what a revision changes. None is the revision of an import that changes nothing."""
    descriptions, links = (Counter(dict.fromkeys(CHANGES, 0)) for _ in range(2))
    if revision is None:
        return Differences(dict(descriptions), dict(links), (), True)
    excerpts: dict[int, Layout] = {}
    items, left, is_cut = 0, _MOST_ITEMS, False
    for pair in pairs_of(catalogue, catalogue.entries(revision - 1), catalogue.entries(revision)):
        differing = pair.differing()
        descriptions.update(_kinds(pair.before.descriptions, pair.after.descriptions, differing))
        links.update(_kinds(pair.before.statements, pair.after.statements, differing))
        items += len(pair.before.slots()) + len(pair.after.slots())
        # Each file has a share, so that one of links is not crowded out by one of descriptions.
        chosen = _chosen(pair, differing, left if len(differing) <= left else left // 2)
        is_cut = is_cut or not chosen >= differing
        left = max(0, left - len(chosen & differing))
        for entry, layout in ((pair.old, pair.before), (pair.new, pair.after)):
            if entry and not (entry.has_triples and catalogue.header(entry.reading).native):
                excerpts[entry.reading] = _excerpt(layout, chosen)
    compared = _Excerpt(catalogue, excerpts) if items > _MOST_ITEMS else catalogue
    found, listed = _listed(changes(compared, revision - 1, revision))
    is_complete = not is_cut and max(found.values()) <= _MOST_LISTED
    return Differences(dict(descriptions if is_cut else found), dict(links), listed, is_complete)


def _kinds(before: list[Slot], after: list[Slot], differing: set[int]) -> dict[str, int]:
    old, new = ({slot.item for slot in slots} & differing for slots in (before, after))
    return {"added": len(new - old), "changed": len(new & old), "removed": len(old - new)}


def _chosen(pair: _Pair, differing: set[int], most: int) -> set[int]:
    """Returns the first differing items, with what it takes to put them into words."""
    descriptions = [*pair.after.descriptions, *pair.before.descriptions]
    statements = [*pair.after.statements, *pair.before.statements]
    in_order = dict.fromkeys(s.item for s in (*descriptions, *statements) if s.item in differing)
    chosen = set(islice(in_order, most))
    # Rows that have one identifier are told as one description.
    keys = {slot.key for slot in descriptions if slot.item in chosen}
    chosen.update(slot.item for slot in descriptions if slot.key in keys)
    chosen.update([slot.item for slot in statements if slot.subject in chosen])
    for slot in [slot for slot in statements if slot.item in chosen]:
        chosen.update((slot.subject, slot.target))
    return chosen - {0}


def _excerpt(layout: Layout, items: set[int]) -> Layout:
    return Layout(
        [slot for slot in layout.descriptions if slot.item in items],
        [slot for slot in layout.statements if slot.item in items],
    )


def _listed(found: Iterator[Change]) -> tuple[dict[str, int], tuple[Change, ...]]:
    """Returns the number of descriptions for each kind of change, and the changes of the first."""
    counts = dict.fromkeys(CHANGES, 0)
    listed: list[Change] = []
    for (change, _, _), own in groupby(found, lambda each: (each.change, each.kind, each.subject)):
        counts[change] += 1
        if counts[change] <= _MOST_LISTED:
            listed += own
    return counts, tuple(listed)
