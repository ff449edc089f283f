"""The steps after a query that SPARQL does badly: merging rows, ordering a tree, finding gaps."""

import datetime
from dataclasses import dataclass

from isdf_graph.i18n import translatable
from isdf_graph.query.graph import Row


def merge_rows(rows: list[Row], key: tuple[str, ...]) -> list[Row]:
    """One row for each key, with differing values joined. A certain row outweighs possible ones."""
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[name] for name in key), []).append(row)
    merged = []
    for group in groups.values():
        group = [row for row in group if row.get("certainty") == "certain"] or group
        merged.append(
            {
                name: "; ".join(dict.fromkeys(filter(None, (row[name] for row in group))))
                for name in group[0]
            }
        )
    return merged


def in_tree_order(rows: list[Row], top: str) -> list[Row]:
    """Each part under each of its parents, with its own parts listed only the first time."""
    children: dict[str, list[Row]] = {}
    for row in rows:
        children.setdefault(row["parent"], []).append(row)
    ordered = []
    stack = [(row, 1) for row in reversed(children.pop(top, []))]
    while stack:
        row, depth = stack.pop()
        ordered.append({"depth": str(depth), **row})
        stack += [(child, depth + 1) for child in reversed(children.pop(row["thing"], []))]
    return ordered


@dataclass(frozen=True)
class _Span:
    """Years. None is an end that is not known."""

    first: int | None
    last: int | None
    doubtful: bool

    def known(self) -> tuple[int, int] | None:
        years = [year for year in (self.first, self.last) if year is not None]
        return (min(years), max(years)) if years else None

    def may_reach(self, first: int, last: int) -> bool:
        return (self.first is None or self.first <= last) and (
            self.last is None or self.last >= first
        )


def _span(row: Row) -> _Span:
    this_year = datetime.date.today().year
    first = int(row["first"]) if row["first"] else None
    last = (
        int(row["last"]) if row["last"] else max(this_year, first or 0) if row["ongoing"] else None
    )
    return _Span(first, last, row["doubtful"] in ("true", "1"))


def find_gaps(rows: list[Row]) -> list[Row] | None:
    """None if neither the function nor any body has a date, so that there are no years to look at."""
    bodies = [_span(row) for row in rows if row["of"] == "body"]
    lives = [_span(row) for row in rows if row["of"] == "function"] or [_Span(None, None, False)]
    covered = sorted(filter(None, (span.known() for span in bodies)))
    years = [year for pair in covered for year in pair]
    windows = []
    for life in lives:
        # Where the function's own dates stop, its bodies' dates show that it existed.
        known = [*years, *(life.known() or ())]
        if known:
            first = min(known) if life.first is None else life.first
            windows.append((first, max(known) if life.last is None else life.last, life.doubtful))
    gaps: dict[tuple[int, int], bool] = {}
    for first, last, doubtful in sorted(windows):
        year = first
        for start, stop in [*covered, (last + 1, last + 1)]:
            if year <= min(start - 1, last):
                end = min(start - 1, last)
                gaps[year, end] = doubtful and (year == first or end == last)
            year = max(year, stop + 1)
    return (
        [_gap(first, last, bodies, doubtful) for (first, last), doubtful in gaps.items()]
        if windows
        else None
    )


def _gap(first: int, last: int, bodies: list[_Span], doubtful: bool) -> Row:
    reason = ""
    if any(span.may_reach(first, last) for span in bodies):
        reason = translatable("a body whose dates are missing may cover these years")
    elif doubtful or any(span.doubtful and span.may_reach(first - 1, last + 1) for span in bodies):
        reason = translatable("the dates beside the gap are uncertain or approximate")
    return {
        "from": str(first),
        "to": str(last),
        "certainty": "possible" if reason else "certain",
        "reason": reason,
    }
