"""Finds the years of a function's life in which no body is known to have performed it."""

import datetime
from dataclasses import dataclass

from isdf_graph.common.i18n import translatable
from isdf_graph.questions.stints import end_of
from isdf_graph.sparql.graph import Row

COLUMNS = ("from", "to", "certainty", "reason")


@dataclass(frozen=True)
class _Span:
    """Years. None is an end that is not known. `known` are those that it covers in any reading."""

    first: int | None = None
    last: int | None = None
    known: tuple[int, int] | None = None
    doubtful: bool = False

    def may_reach(self, first: int, last: int) -> bool:
        return (self.first is None or self.first <= last) and (
            self.last is None or self.last >= first
        )


def _span(row: Row, start_column: str, end_column: str) -> _Span:
    start = end_of(row, start_column, "earliest", "latestStart")
    end = end_of(row, end_column, "latest", "earliestEnd")
    if start and end and start.outer > end.outer:
        return _Span()
    first, last = (each.year if each else None for each in (start, end))
    inner = [each.inner for each in (start, end) if each]
    # A link with no dates at all lasts as long as its body does.
    if not end and (
        row["ongoing"] == "true" or (row["bodyGoesOn"] == "true" and not row["earliest"])
    ):
        inner.append(last := max([datetime.date.today().year, *inner]))
    is_loose = any(each and each.inner != each.year for each in (start, end))
    is_known = inner and inner[0] <= inner[-1] and (len(inner) == 2 or not is_loose)
    known = (inner[0], inner[-1]) if is_known else None
    return _Span(first, last, known, row["doubtful"] == "true" or is_loose)


def find_gaps(rows: list[Row]) -> list[Row] | None:
    """None if neither the function nor any body has a date, so that there are no years to look at."""
    bodies = [_span(row, "start", "end") for row in rows if row["of"] == "body"]
    lives = [_span(row, "earliest", "latest") for row in rows if row["of"] == "function"]
    covered = sorted(span.known for span in bodies if span.known)
    years = [year for span in bodies for year in (span.first, span.last) if year is not None]
    windows = []
    for life in [each for each in lives if each != _Span()] or [_Span()]:
        # Where the function's own dates stop, its bodies' dates show that it existed.
        if known := [*years, *(year for year in (life.first, life.last) if year is not None)]:
            first = min(known) if life.first is None else life.first
            windows.append((first, max(known) if life.last is None else life.last, life))
    gaps: dict[tuple[int, int], bool] = {}
    for first, last, life in sorted(windows, key=lambda window: window[:2]):
        sure_first, sure_last = life.known or (last, first)
        year = first
        for start, stop in [*covered, (last + 1, last + 1)]:
            if year <= (end := min(start - 1, last)):
                gaps[year, end] = life.doubtful and (year <= sure_first or end >= sure_last)
            year = max(year, stop + 1)
    found = [_gap(first, last, bodies, doubtful) for (first, last), doubtful in gaps.items()]
    return found if windows else None


def _gap(first: int, last: int, bodies: list[_Span], doubtful: bool) -> Row:
    reason = ""
    if any(None in (each.first, each.last) and each.may_reach(first, last) for each in bodies):
        reason = translatable("a body whose dates are missing may cover these years")
    elif doubtful or any(span.doubtful and span.may_reach(first - 1, last + 1) for span in bodies):
        reason = translatable("the dates beside the gap are uncertain or approximate")
    values = (str(first), str(last), "possible" if reason else "certain", reason)
    return dict(zip(COLUMNS, values, strict=True))
