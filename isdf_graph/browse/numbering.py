"""Gives things ids in the order of their lists, which is then the order of a search's matches.

There is room between the ids for later things. Where it runs out, some neighbours move apart.
"""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from isdf_graph.browse.rows import Thing
from isdf_graph.browse.things import OutOfStepError, Stored, ThingTables

# The full-text table stores the differences between ids, so wider spacing takes more disk.
SPACING = 32


class Gap(NamedTuple):
    """The ids between two things. `high` is None after the last thing."""

    low: int
    high: int | None

    def step(self, count: int) -> int:
        """Returns how far apart this many things would be in it. That is 0 if they do not fit."""
        if self.high is None:
            return SPACING
        return (self.high - self.low) // (count + 1)

    def spread(self, things: list[Thing]) -> dict[int, Thing]:
        step = self.step(len(things))
        return {self.low + step * number: thing for number, thing in enumerate(things, 1)}


def insert_in_order(
    tables: ThingTables, things: list[Thing], read: Callable[[list[str]], dict[str, Thing]]
) -> list[Thing]:
    """Adds things to the index, and returns the others that moved to make room.

    `read` returns the things that have some IRIs, from the graph.
    """
    placed: dict[int, Thing] = {}
    crowded = []
    for gap, members in _gaps(tables, things).items():
        if gap.step(len(members)):
            placed |= gap.spread(members)
        else:
            crowded.append(members)
    tables.insert(placed)
    moved: list[Thing] = []
    for members in crowded:
        # Its ends may have moved for an earlier gap.
        (gap,) = _gaps(tables, members[:1])
        wider, neighbours = _widen(tables, gap, len(members))
        by_iri = read([each.listing.iri for each in neighbours])
        if len(by_iri) != len(neighbours):
            raise OutOfStepError(members[0].listing.iri)
        tables.remove({each: by_iri[each.listing.iri].wording for each in neighbours})
        tables.insert(wider.spread(sorted([*members, *by_iri.values()], key=_sort_key)))
        moved += by_iri.values()
    return moved


def _sort_key(thing: Thing) -> str:
    return thing.listing.sort_key()


def _gaps(tables: ThingTables, things: list[Thing]) -> dict[Gap, list[Thing]]:
    """Finds where each thing belongs by a binary search, so that no sort key has to be stored."""
    database = tables.database
    ids = range(database.value("SELECT coalesce(max(id), 0) + 1 FROM thing"))
    key_from = cache(partial(_first_key_from, tables))
    gaps: dict[Gap, list[Thing]] = {}
    for thing in sorted(things, key=_sort_key):
        place = bisect_left(ids, _sort_key(thing), lo=1, key=key_from)
        high = database.value("SELECT min(id) FROM thing WHERE id >= ?", place)
        gaps.setdefault(Gap(place - 1, high), []).append(thing)
    return gaps


def _first_key_from(tables: ThingTables, number: int) -> str:
    """Returns the sort key of the first thing whose id is this number or more."""
    return tables.stored("id >= ? ORDER BY id LIMIT 1", number)[0].listing.sort_key()


def _widen(tables: ThingTables, gap: Gap, count: int) -> tuple[Gap, list[Stored]]:
    """Returns a wider gap with room for `count` more things, and the things that are in it now.

    The more things it moves, the more room it leaves between them, so that large moves are rare.
    """
    width = 1
    while True:
        below = tables.stored("id <= ? ORDER BY id DESC LIMIT ?", gap.low, width + 1)
        above = tables.stored("id > ? ORDER BY id LIMIT ?", gap.low, width + 1)
        low = below.pop().id if len(below) > width else 0
        high = above.pop().id if len(above) > width else None
        wider, neighbours = Gap(low, high), below + above
        if wider.step(count + len(neighbours)) > width.bit_length():
            return wider, neighbours
        width *= 2
