"""Pairs the bodies that stop performing a function with those that start."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from isdf_graph.common.i18n import translatable
from isdf_graph.dates.days import Day
from isdf_graph.questions.stints import End, Stint, stints_of
from isdf_graph.sparql.graph import Row

COLUMNS = (
    *("year", "from", "fromIdentifier", "fromName", "to", "toIdentifier", "toName"),
    *("certainty", "reason"),
)

_BY_CHANCE = translatable("other bodies performed it too, and no succession is stated")
_INEXACT = translatable("the dates are uncertain or approximate")
_BORROWED = translatable("the dates are those of the bodies, not of their work")
_MAY_CARRY_ON = translatable("one of the bodies has another link, with no dates")


@dataclass(frozen=True)
class _Pair:
    earlier: Stint
    later: Stint
    end: End
    start: End


def find_handovers(rows: list[Row]) -> tuple[list[Row], int]:
    """The handovers, and the number of pairs left out because only the dates connect them."""
    stints = stints_of(rows)
    undated = [each for each in stints if not each.start and not each.end]
    stints = _joined([each for each in stints if each.start or each.end]) + undated
    unsure = {each.body for each in undated}
    successions = {(row["body"], row["successor"]) for row in rows if row["of"] == "succession"}

    @cache
    def performers(year: int, day: Day) -> set[str]:
        """Up to three bodies that may have been at work in this year or later, and before this day."""
        bodies = (each.body for each in stints if each.until[0] >= year and each.since < day)
        return set(islice(_distinct(bodies), 3))

    reasons: dict[_Pair, str] = {}
    for pair in _pairs(stints):
        bodies = (pair.earlier.body, pair.later.body)
        is_alone = performers(pair.end.inner, pair.start.outer) <= set(bodies)
        if not is_alone and bodies not in successions:
            reasons[pair] = _BY_CHANCE
        elif not (pair.end.is_stated and pair.start.is_stated):
            reasons[pair] = _BORROWED
        elif not (pair.end.is_exact and pair.start.is_exact):
            reasons[pair] = _INEXACT
        else:
            reasons[pair] = "" if unsure.isdisjoint(bodies) else _MAY_CARRY_ON
    crowded = _crowded([pair for pair, reason in reasons.items() if reason == _BY_CHANCE])
    names = {row["body"]: row for row in sorted(rows, key=_names) if row["of"] == "body"}
    found = [_row(pair, reason, names) for pair, reason in reasons.items() if pair not in crowded]
    found.sort(
        key=lambda row: (int(row["year"]), row["fromName"], row["from"], row["toName"], row["to"])
    )
    return found, len(crowded)


def _names(row: Row) -> tuple[str, str]:
    return row["name"], row["identifier"]


def _distinct(bodies: Iterator[str]) -> Iterator[str]:
    seen = set()
    for body in bodies:
        if body not in seen:
            seen.add(body)
            yield body


def _joined(stints: list[Stint]) -> list[Stint]:
    """A body that carries on in the same year or the next has not stopped."""
    joined: list[Stint] = []
    for stint in sorted(stints, key=lambda each: (each.body, each.since, each.until, repr(each))):
        last = joined[-1] if joined else None
        if last is None or last.body != stint.body or stint.since[0] - last.until[0] > 1:
            joined.append(stint)
        elif stint.until > last.until:
            joined[-1] = replace(last, until=stint.until, end=stint.end)
    return joined


def _pairs(stints: list[Stint]) -> Iterator[_Pair]:
    starting: dict[int, list[tuple[Stint, End]]] = {}
    for stint in stints:
        if stint.start:
            starting.setdefault(stint.start.year, []).append((stint, stint.start))
    for earlier in stints:
        if end := earlier.end:
            for later, start in (*starting.get(end.year, ()), *starting.get(end.year + 1, ())):
                # The one began first, and the other did not stop first.
                is_in_order = earlier.since <= later.since and earlier.until <= later.until
                is_same = (earlier.since, earlier.until) == (later.since, later.until)
                if earlier.body != later.body and is_in_order and not is_same:
                    yield _Pair(earlier, later, end, start)


def _crowded(pairs: list[_Pair]) -> set[_Pair]:
    """The pairs of each connected group in which several bodies stop and several start."""
    touching: dict[tuple[bool, Stint], list[_Pair]] = {}
    for pair in pairs:
        for key in ((False, pair.earlier), (True, pair.later)):
            touching.setdefault(key, []).append(pair)
    crowded: set[_Pair] = set()
    while touching:
        _, group = touching.popitem()
        for pair in group:
            group += touching.pop((False, pair.earlier), ())
            group += touching.pop((True, pair.later), ())
        if len({each.earlier for each in group}) > 1 and len({each.later for each in group}) > 1:
            crowded.update(group)
    return crowded


def _row(pair: _Pair, reason: str, names: dict[str, Row]) -> Row:
    one, other = names[pair.earlier.body], names[pair.later.body]
    values = (
        str(pair.start.year),
        *(each[name] for each in (one, other) for name in ("body", "identifier", "name")),
        "possible" if reason else "certain",
        reason,
    )
    return dict(zip(COLUMNS, values, strict=True))
