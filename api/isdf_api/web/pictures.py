"""Lays out a function's timeline and its diagram. The templates draw them as SVG."""

import datetime
import math
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import accumulate

from rich.cells import cell_len, set_cell_size

from isdf_graph.browse.index import Item
from isdf_graph.browse.spans import Span, spans
from isdf_graph.browse.views import Candidate, Related, View
from isdf_graph.dates import Period, read_periods

MOST_BODIES, MOST_RECORDS, MOST_NEIGHBOURS = 16, 6, 5
_LANE, _TOP, _CURVE = 38, 30, 56


def clipped(text: str, width: int) -> str:
    """Cuts the middle, as the bodies of one ministry differ at the end. Kanji count as two."""
    if cell_len(text) <= width:
        return text
    start, end = set_cell_size(text, width // 2), set_cell_size(text[::-1], (width - 1) // 2)[::-1]
    return f"{start.rstrip()}…{end.lstrip()}"


@dataclass(frozen=True)
class Bar:
    """Places are percentages of the width, so that the text keeps its size on any screen."""

    x: float
    width: float
    style: str
    text: str
    ongoing: bool = False


@dataclass
class Lane:
    """A lane with no item is the one for the bodies that have no lane of their own."""

    kind: str
    item: Item | None
    bars: list[Bar]
    y: int = 0


@dataclass
class Timeline:
    first: int
    last: int
    lanes: list[Lane] = field(default_factory=list)
    gaps: list[Bar] = field(default_factory=list)
    handovers: list[tuple[float, int, int]] = field(default_factory=list)
    # For each run of years: its place, its width, its height and the number of bodies in it.
    curve: list[tuple[float, float, int, int]] = field(default_factory=list)
    curve_y: int = 0
    more_bodies: int = 0
    more_records: int = 0
    height: int = 0

    def x(self, year: float) -> float:
        return round((year - self.first) / (self.last + 1 - self.first) * 100, 2)

    def ticks(self) -> list[tuple[float, int]]:
        size = self.last + 1 - self.first
        step = next(
            (each for each in (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000) if size / each <= 7),
            10 ** len(str(size)),
        )
        years = range(math.ceil(self.first / step) * step, self.last + 1, step)
        return [(self.x(year), year) for year in years if self.x(year) < 88]

    def bar(self, span: Span, style: str = "") -> Bar:
        first, last = self.years(span)
        unknown = span.first is None or (span.last is None and not span.ongoing)
        style = style or ("doubtful" if span.doubtful or unknown else "sure")
        width = max(self.x(last + 1) - self.x(first), 0.6)
        return Bar(min(self.x(first), 99.4), round(width, 2), style, span.text, span.ongoing)

    def years(self, span: Span) -> tuple[int, int]:
        ends = (
            self.first if span.first is None else span.first,
            self.last if span.last is None else span.last,
        )
        return max(min(ends), self.first), min(max(ends), self.last)


def _dated(found: tuple[Span, ...] | list[Span]) -> list[Span]:
    return [span for span in found if span.is_dated]


def _by_item(rows: list[Related]) -> dict[Item, list[Span]]:
    """A link with no dates takes those of the record, or as uncertain, those of the body."""
    found: dict[Item, list[Span]] = {}
    for row in rows:
        has_years = any(span.first is not None for span in row.spans)
        if has_years and not _dated(row.spans):
            continue  # It ends before it starts, and so covers nothing.
        if dated := _dated(row.spans) or [
            replace(span, doubtful=span.doubtful or row.other.kind == "agent")
            for span in _spans_of(row.other.dates)
        ]:
            found.setdefault(row.other, []).extend(dated)
    return found


def _spans_of(text: str) -> list[Span]:
    def year(date: str | None) -> int | None:
        return int(date[:-6]) if date else None

    def is_doubtful(period: Period) -> bool:
        is_loose = period.latest_start or period.earliest_end
        return bool(period.approximate or period.uncertain or period.problem or is_loose)

    return _dated(
        [
            Span(p.text, year(p.earliest), year(p.latest), p.ongoing, is_doubtful(p))
            for p in read_periods(text)
        ]
    )


def timeline(view: View, candidates: list[Candidate]) -> Timeline | None:
    """None if no body or record has dates to draw."""
    bodies = _by_item(view.by_relation("performedBy"))
    records = [
        (item, found, "") for item, found in _by_item(view.by_relation("documentedBy")).items()
    ]
    records += [
        (each.other, found, "candidate") for each in candidates if (found := _spans_of(each.years))
    ]
    life = _dated(spans(view.data, view.node))
    every = [
        *life,
        *(s for found in bodies.values() for s in found),
        *(s for _, found, _ in records[:MOST_RECORDS] for s in found),
    ]
    if not every or view.item is None:
        return None
    years = [year for span in every for year in (span.first, span.last) if year is not None]
    years += [datetime.date.today().year] * any(span.ongoing for span in every)
    margin = max((max(years) - min(years)) // 12, 2)
    picture = Timeline(
        min(years) - margin * any(span.first is None for span in every),
        max(years) + margin * any(span.last is None and not span.ongoing for span in every),
    )
    # With too many bodies for a lane each, the longest-serving keep theirs, and a curve counts all.
    length = {
        item: sum(last - first for first, last in map(picture.years, found))
        for item, found in bodies.items()
    }
    shown = set(sorted(bodies, key=lambda item: (-length[item], item.id))[:MOST_BODIES])
    picture.more_bodies, picture.more_records = (
        len({row.other for row in view.by_relation("performedBy")}) - len(shown),
        len(
            {
                *(row.other for row in view.by_relation("documentedBy")),
                *(c.other for c in candidates),
            }
            - {item for item, _, _ in records[:MOST_RECORDS]}
        ),
    )
    picture.lanes = [Lane("function", view.item, [*map(picture.bar, life)])] if life else []
    picture.lanes += [
        Lane("agent", item, [*map(picture.bar, found)])
        for item, found in sorted(bodies.items(), key=lambda each: picture.years(each[1][0]))
        if item in shown
    ]
    picture.lanes += [Lane("agent", None, [])] if len(bodies) > len(shown) else []
    picture.lanes += [
        Lane("record", item, [picture.bar(s, style) for s in found])
        for item, found, style in records[:MOST_RECORDS]
    ]
    y = _TOP
    for lane in picture.lanes:
        lane.y, y = y, y + _LANE + (_CURVE - 10 if lane.item is None else 0)
        picture.curve_y = y - 10 if lane.item is None else picture.curve_y
    picture.height = y + 4
    if len(bodies) > len(shown):
        picture.curve = _curve(picture, bodies)
    for gap in view.gaps if bodies else ():
        picture.gaps.append(
            picture.bar(
                Span(f"{gap['from']}–{gap['to']}", int(gap["from"]), int(gap["to"]), False, False),
                "gap",
            )
        )
    lanes = {lane.item.iri: lane.y for lane in picture.lanes if lane.kind == "agent" and lane.item}
    picture.handovers = sorted(
        (picture.x(int(row["year"])), lanes[row["from"]] + 23, lanes[row["to"]] + 23)
        for row in view.certain_handovers()
        if row["from"] in lanes and row["to"] in lanes
    )
    return picture


def _curve(
    picture: Timeline, bodies: dict[Item, list[Span]]
) -> list[tuple[float, float, int, int]]:
    changes: Counter[int] = Counter()
    for found in bodies.values():
        reached = picture.first
        for first, last in sorted(map(picture.years, found)):
            if last >= (first := max(first, reached)):
                changes.update({first: 1, last + 1: -1})
                reached = last + 1
    years = sorted(changes)
    counts = list(accumulate(changes[year] for year in years))
    return [
        (
            picture.x(year),
            round(picture.x(following) - picture.x(year), 2),
            math.ceil(count / max(counts) * (_CURVE - 4)),
            count,
        )
        for year, following, count in zip(years, years[1:], counts, strict=False)
        if count
    ]


@dataclass(frozen=True)
class Box:
    """A box with no item stands for `more` others."""

    item: Item | None
    y: int
    candidate: bool = False
    more: int = 0


@dataclass(frozen=True)
class Group:
    relation: str
    left: bool
    y: int
    boxes: list[Box]


@dataclass(frozen=True)
class Diagram:
    """`middle` is the height at which the function stands."""

    groups: list[Group]
    height: int
    middle: int


_LEFT = ("partOf", "follows", "performedBy", "hierarchical", "temporal")
_RIGHT = ("hasPart", "precedes", "associatedWith", "documentedBy", "candidate", "relatedResource")
_BOX, _HEADING, _CENTRE = 34, 30, 90


def diagram(view: View, candidates: list[Candidate], *, stacked: bool) -> Diagram | None:
    """What the function comes from stands on its left, and what comes from it on its right.

    On a narrow screen the sides are `stacked`, above it and below it.
    """
    members = {
        name: list(dict.fromkeys(row.other for row in view.by_relation(name)))
        for name in (*_LEFT, *_RIGHT)
    }
    members["candidate"] = list(dict.fromkeys(each.other for each in candidates))

    def size(name: str) -> int:
        return (
            _HEADING + min(len(members[name]), MOST_NEIGHBOURS + 1) * _BOX if members[name] else 0
        )

    left, right = (sum(map(size, side)) for side in (_LEFT, _RIGHT))
    height = left + _CENTRE + right if stacked else max(left, right, _CENTRE)
    tops = (0, left + _CENTRE) if stacked else ((height - left) // 2, (height - right) // 2)
    groups = []
    for side, top in zip((_LEFT, _RIGHT), tops, strict=True):
        y = top
        for name in (name for name in side if members[name]):
            items = members[name]
            kept = items if len(items) <= MOST_NEIGHBOURS + 1 else items[:MOST_NEIGHBOURS]
            boxes = [
                Box(item, y + _HEADING + n * _BOX, name == "candidate")
                for n, item in enumerate(kept)
            ]
            if more := len(items) - len(kept):
                boxes.append(Box(None, y + _HEADING + len(kept) * _BOX, name == "candidate", more))
            groups.append(Group(name, side is _LEFT, y + _HEADING - 8, boxes))
            y += size(name)
    middle = left + _CENTRE // 2 + 4 if stacked else height // 2
    return Diagram(groups, height + 6, middle) if groups else None
