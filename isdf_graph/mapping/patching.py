"""Builds a graph as a patch on the last one, with work that follows the size of the change.

The part of the store around the change is linked and written twice, with the old sources and with
the new. The difference is then applied to the lines that the last snapshot holds.
"""

import json
import os
import shutil
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from msgspec import DecodeError

from isdf_graph.common.memory import no_collection
from isdf_graph.link.entities import Entity
from isdf_graph.link.linker import Linked, link
from isdf_graph.link.neighbourhood import Neighbourhood
from isdf_graph.link.shelf import Shelf, shelve
from isdf_graph.link.suggestions import Census, Scoped, is_uncoded
from isdf_graph.mapping.graph import conclude
from isdf_graph.mapping.groups import Groups
from isdf_graph.mapping.ledger import Ledger, counts_of
from isdf_graph.mapping.snapshot import TOUCHED, Snapshot, group_of, subject_of, tally
from isdf_graph.mapping.user_rdf import Given
from isdf_graph.mapping.writer import Use, Writer
from isdf_graph.model.descriptions import Source

_SHELF = "bulk.shelf"
# Once this share of the groups or of the sources is newer than the bulk layer, all is written again.
_MOST_PATCHED = 0.2

Load = Callable[[set[str]], list[Source]]


class _Group(NamedTuple):
    """The lines of a group, in the files that have these suffixes."""

    nt: set[str]
    places: set[str]


def prepare(snapshot: Snapshot, sources: Iterable[Source]) -> None:
    """Lets a snapshot that was built whole, from these sources, be patched."""
    (snapshot.folder / _SHELF).write_bytes(shelve(sources, snapshot.base))


@no_collection()
def patch(before: Snapshot, old: set[str], new: set[str], load: Load, folder: Path) -> bool:
    """False if it is better to build the whole graph, and then nothing has been written.

    `old` and `new` are the versions of the sources, and `load` gives the sources of some of them.
    """
    base = before.base
    try:
        bulk = Shelf((before.folder / _SHELF).read_bytes(), base)
        ledger = Ledger.read(before.folder)
    except (OSError, DecodeError):
        return False  # An edition is only derived, so damage to it loses nothing.
    later = Shelf(shelve(load((old | new) - bulk.sources.keys()), base), base)
    sizes = [sum(s.items for v, s in each.sources.items() if v in new) for each in (bulk, later)]
    if sizes[1] > sum(sizes) * _MOST_PATCHED:
        return False
    was, now = _link_both(
        Neighbourhood([bulk, later], old, new, base), old, new, base, ledger.census
    )
    del bulk, later
    ledger.census = ledger.census.after(was.census, now.census)
    ledger.counts.update(counts_of(now))
    ledger.counts.subtract(counts_of(was))
    return _Patcher(before, Given(now, completed=True), ledger).write(was, now, folder)


def _link_both(
    around: Neighbourhood, old: set[str], new: set[str], base: str, census: Census
) -> tuple[Linked, Linked]:
    def linked(versions: set[str], misspelt: set[Scoped]) -> Linked:
        return link(around.sources(versions), base, None if around.is_whole else misspelt)

    was, now = linked(old, set()), linked(new, set())
    if around.is_whole:
        return was, now
    # A misspelt name shares no key with the right one, so it is compared with all of its kind.
    kinds = {scoped for scoped, _ in _spellings(was) ^ _spellings(now)}
    earlier = kinds & census.comparable()
    later = kinds & census.after(was.census, now.census).comparable()
    if not (kinds := earlier | later):
        return was, now
    around.add_kinds(
        kinds, [name for scope, kind, name in census.uncoded if (scope, kind) in kinds]
    )
    return linked(old, earlier), linked(new, later)


def _spellings(linked: Linked) -> set[tuple[Scoped, object]]:
    """All that the search for misspelt names reads."""
    return {
        ((e.scope, e.kind), (e.iri, e.identifier, e.source.name, number, *e.all_names()))
        for entities in (linked.distinct, filter(is_uncoded, linked.mentions))
        for number, e in _numbered(entities)
    }


def _numbered(entities: Iterable[Entity]) -> Iterator[tuple[int, Entity]]:
    """Each with its place in the order of its scope and kind."""
    counters: dict[Scoped, Iterator[int]] = defaultdict(count)
    return ((next(counters[each.scope, each.kind]), each) for each in entities)


def _written(groups: Groups, name: str) -> tuple[_Group, set[Use]]:
    groups.write(out := Writer(groups.base), name)
    return _Group(set(out.lines), set(out.places)), out.uses


def _group_of_line(line: str) -> str:
    return group_of(subject_of(line))


class _Patcher:
    def __init__(self, before: Snapshot, given: Given, ledger: Ledger) -> None:
        self._before = before
        self._given = given
        self._ledger = ledger
        self._touched: dict[str, _Group] = defaultdict(lambda: _Group(set(), set()))
        for number, suffix in enumerate(_Group._fields):
            for line in before.file(f"{TOUCHED}.{suffix}"):
                self._touched[_group_of_line(line)][number].add(line)

    def write(self, was: Linked, now: Linked, folder: Path) -> bool:
        before, ledger = self._before, self._ledger
        most = ledger.counts["groups"] * _MOST_PATCHED
        differences = self._differences(Groups(was), Groups(now))
        if len(before.replaced | differences.keys()) > most:
            return False
        # A group also changes its layer when a user's RDF starts or ceases to touch it.
        taken = self._given.groups.difference(map(_group_of_line, before.file("given.nt")))
        ours = {name for name in taken if name.startswith(before.base, 1)}
        changed: dict[str, _Group] = {}
        touched: list[_Group] = []
        for name in differences.keys() | self._touched.keys() | ours:
            stored = _Group(*(set(before.group(name, suffix)) for suffix in _Group._fields))
            group = self._touched.get(name, stored)
            if name in differences:
                removed, added = differences[name]
                group = _Group(*(a - b | c for a, b, c in zip(group, removed, added, strict=True)))
            if name in self._given.groups:
                touched.append(group)
                group = _Group(set(), set())
            if group != stored:
                changed[name] = group
                ledger.counts.update(tally(group.nt))
                ledger.counts.subtract(tally(stored.nt))
        self._store(Snapshot(folder), changed, touched)
        conclude(folder, self._given, ledger, sorted(changed))
        return True

    def _differences(self, was: Groups, now: Groups) -> dict[str, tuple[_Group, _Group]]:
        """The lines that each group loses and gains."""
        found = {}
        for name in {name for name, _ in was.marks().items() ^ now.marks().items()}:
            (old, old_uses), (new, new_uses) = _written(was, name), _written(now, name)
            self._ledger.uses.update(new_uses)
            self._ledger.uses.subtract(old_uses)
            if old != new:
                found[name] = (
                    _Group(old.nt - new.nt, old.places - new.places),
                    _Group(new.nt - old.nt, new.places - old.places),
                )
        return found

    def _store(self, snapshot: Snapshot, changed: dict[str, _Group], touched: list[_Group]) -> None:
        before = self._before
        for path in before.folder.glob("bulk.*"):
            try:
                os.link(path, snapshot.folder / path.name)
            except OSError:
                shutil.copy(path, snapshot.folder)
        for number, suffix in enumerate(_Group._fields):
            lines = [
                each
                for each in before.file(f"patch.{suffix}")
                if _group_of_line(each) not in changed
            ]
            lines += (line for group in changed.values() for line in group[number])
            snapshot.write(f"patch.{suffix}", sorted(lines))
            snapshot.write(
                f"{TOUCHED}.{suffix}", sorted(line for each in touched for line in each[number])
            )
        snapshot.write("replaced.json", [json.dumps(sorted(before.replaced | changed.keys()))])
