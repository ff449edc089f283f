"""A point in time, as the first and the last day that it can stand for."""

import calendar
import datetime
from dataclasses import dataclass, replace
from typing import Literal

Day = tuple[int, int, int]
Problem = Literal["impossibleDate", "ambiguousDate", "conflictingDate", "dayNumber"]
# "years" is a run of whole years, such as a decade. "days" is any other run, such as a fiscal year.
Precision = Literal["day", "month", "year", "years", "days"]

# A larger number is a count of days, or a year of another calendar.
LAST_YEAR = 2200

_DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


@dataclass(frozen=True, slots=True)
class Point:
    """One end of a period, with the first and the last day that it can stand for.

    `one_sided` marks a start of “before 1860” or an end of “after 1950”.
    """

    first: Day
    last: Day
    precision: Precision
    approximate: bool = False
    uncertain: bool = False
    problem: Problem | None = None
    suggestion: str = ""
    one_sided: bool = False


def iso(day: Day, precision: Precision = "day") -> str:
    """Writes a day in ISO 8601, down to the given precision."""
    year = f"-{-day[0]:04d}" if day[0] < 0 else f"{day[0]:04d}"
    if precision in ("day", "days"):
        return f"{year}-{day[1]:02d}-{day[2]:02d}"
    return f"{year}-{day[1]:02d}" if precision == "month" else year


def day_of(text: str) -> Day:
    """Parses an `xsd:date`, so that days before the year 1 sort as they should.

    >>> day_of("-0043-03-15"), day_of("1950-06-30Z")
    ((-43, 3, 15), (1950, 6, 30))
    """
    year_ends = text.index("-", 1)
    month, day = text[year_ends + 1 : year_ends + 6].split("-")
    return int(text[:year_ends]), int(month), int(day)


def years(first: int, last: int) -> Point:
    """Returns the point for one year, or for a run of whole years."""
    return Point((first, 1, 1), (last, 12, 31), "year" if first == last else "years")


def run_of_days(first: Day, last: Day) -> Point:
    """Returns the point for some day from `first` to `last`."""
    if first[1:] == (1, 1) and last[1:] == (12, 31):
        return years(first[0], last[0])
    return Point(first, last, "day" if first == last else "days")


def ambiguous(point: Point, *readings: str) -> Point:
    """Marks the point as ambiguous, and suggests the readings that it may have."""
    return replace(point, problem="ambiguousDate", suggestion=" or ".join(readings))


def days_in(year: int, month: int) -> int:
    """Returns the number of days in a month, which must be from 1 to 12."""
    if month == 2 and calendar.isleap(year):
        return 29
    return _DAYS_IN_MONTH[month - 1]


def _exists(year: int, month: int, day: int) -> bool:
    return 1 <= month <= 12 and 1 <= day <= days_in(year, month)


def date(year: int, month: int = 0, day: int = 0) -> Point:
    """Returns the point for a year, a month or a day.

    A zero stands for a month or a day that is not given. A date that does not exist gives its year,
    marked as impossible.
    """
    if not month and not day:
        return years(year, year)
    if not day and month <= 12:
        return Point((year, month, 1), (year, month, days_in(year, month)), "month")
    if _exists(year, month, day):
        return Point((year, month, day), (year, month, day), "day")
    swapped = iso((year, day, month)) if _exists(year, day, month) else ""
    return replace(years(year, year), problem="impossibleDate", suggestion=swapped)


def century(number: int) -> Point | None:
    """Returns the years of a century, such as 1801 to 1900 for 19, or None if it is out of range."""
    return years(number * 100 - 99, number * 100) if 1 <= number <= 22 else None


def days_after(start: Day, count: int) -> Day:
    later = datetime.date(*start) + datetime.timedelta(count)
    return later.year, later.month, later.day


# Spreadsheets count days from here. The count is right from March 1900 on.
SPREADSHEET_EPOCH: Day = (1899, 12, 30)
