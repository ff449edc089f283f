"""The periods in which bodies performed a function, as the rows of `parts/performances.rq` give them."""

from dataclasses import dataclass

from isdf_graph.dates.days import Day, day_of
from isdf_graph.sparql.graph import Row

DAWN: Day = (-999_999, 1, 1)
DUSK: Day = (999_999, 12, 31)


def _day(text: str) -> Day | None:
    """None for an empty value, or a user's that is no date."""
    try:
        return day_of(text)
    except ValueError:
        return None


@dataclass(frozen=True)
class End:
    """The start or the end of a stint. It lies between the `outer` day and the `inner` year.

    `is_stated` is false where the link has no such date, and takes that of its body.
    """

    outer: Day
    inner: int
    is_stated: bool
    is_doubtful: bool

    @property
    def year(self) -> int:
        return self.outer[0]

    @property
    def is_exact(self) -> bool:
        return self.inner == self.year and not self.is_doubtful


@dataclass(frozen=True)
class Stint:
    """`since` and `until` bound all the time in which the link may hold.

    `start` and `end` are None where neither the link nor its body gives one within the function's life.
    """

    body: str
    since: Day
    until: Day
    start: End | None
    end: End | None


def end_of(row: Row, outer: str, stated: str, inner: str) -> End | None:
    """The last three arguments name columns."""
    if (day := _day(row[outer])) is None:
        return None
    return End(day, (_day(row[inner]) or day)[0], bool(row[stated]), row["doubtful"] == "true")


def stints_of(rows: list[Row]) -> list[Stint]:
    """One for each link that holds at some time."""
    return [
        Stint(
            row["body"],
            _day(row["since"]) or DAWN,
            _day(row["until"]) or DUSK,
            end_of(row, "start", "earliest", "latestStart")
            if row["start"] == row["since"]
            else None,
            end_of(row, "end", "latest", "earliestEnd") if row["end"] == row["until"] else None,
        )
        for row in rows
        if row["holds"] == "true"
    ]
