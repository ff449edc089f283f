"""Reads the commonest forms of a date directly, without trying every reading in turn.

These are ISO dates, dates that name their month, and ranges of those. This is only a shortcut: it
gives what the general reader gives, and declines any text that is faulty, or has two readings.
None of these forms depends on whether a file puts the day or the month first.
"""

import re
from functools import cache

from isdf_graph.common.text import unaccented
from isdf_graph.dates import words
from isdf_graph.dates.days import LAST_YEAR, days_in

# The first day, the last day and the EDTF value: ("1950-05-01", "1950-05-31", "1950-05").
Bounds = tuple[str, str, str]
# A year, a month and a day. A zero is a part that the text leaves out.
_Parts = tuple[int, int, int]

_YEAR = "(?P<year>[12][0-9]{3})"
_DAY = "(?P<day>0?[1-9]|[12][0-9]|3[01])"
_MONTH_NAME = r"(?P<month>[A-Za-zÀ-ſ]{3,15})\.?"

_ISO = re.compile(rf"{_YEAR}(?:-(0[1-9]|1[0-2])(?:-(0[1-9]|[12][0-9]|3[01]))?)?")
_WITH_MONTH_NAME = (
    # 13 May 1771, 1er mai 1771, 13 de maio de 1771, May 1771, 13 May
    re.compile(rf"(?:{_DAY}(?:er|st|nd|rd|th|\.)? (?:de )?)?{_MONTH_NAME}(?: (?:de )?{_YEAR})?"),
    # May 13, 1771
    re.compile(rf"{_MONTH_NAME} {_DAY}(?:,? {_YEAR})?"),
    # 1771 May 13
    re.compile(rf"{_YEAR} {_MONTH_NAME}(?: {_DAY})?"),
)
_SPACED_SEPARATOR = re.compile(" [-–/] ")
_DASH = re.compile("[-–]")


def read_common_form(text: str) -> Bounds | None:
    """Returns the bounds of a date or range in a common form, or None for any other text.

    >>> read_common_form("mai - juin 1750")
    ('1750-05-01', '1750-06-30', '1750-05/1750-06')
    >>> read_common_form("vers 1750") is None
    True
    """
    if parts := _parts(text):
        return _bounds(parts)
    ends = _split_range(text)
    if len(ends) != 2:
        return None
    start, end = _parts(ends[0]), _parts(ends[1])
    if not start or not end:
        return None
    start_year, start_month, start_day = start
    end_year, _, end_day = end
    if not start_year and bool(start_day) == bool(end_day) and not _ISO.fullmatch(ends[1]):
        # The start shares the year of an end that is written like it: 3 May - 5 June 1950.
        start = (end_year, start_month, start_day)
    return _range(_bounds(start), _bounds(end))


def _split_range(text: str) -> list[str]:
    """Splits the text at the separators that can only stand between the ends of a range."""
    if " " in text:
        ends = _SPACED_SEPARATOR.split(text)
        return ends if len(ends) > 1 else _DASH.split(text)
    return text.split("/") if "/" in text else _DASH.split(text)


def _parts(text: str) -> _Parts | None:
    """Returns the year, month and day of one date, or None if it is in no common form."""
    if found := _ISO.fullmatch(text):
        year, month, day = found.groups("0")
        return int(year), int(month), int(day)
    for pattern in _WITH_MONTH_NAME:
        if found := pattern.fullmatch(text):
            number = _months().get(unaccented(found["month"]))
            if number is None:
                return None
            return int(found["year"] or 0), number, int(found["day"] or 0)
    return None


@cache
def _months() -> dict[str, int]:
    """Returns the months by name, without the names that can be something else in a date."""
    return {name: number for name, number in words.months().items() if _is_only_a_month(name)}


def _is_only_a_month(name: str) -> bool:
    return not (name in words.ROMAN or name in words.weekdays() or words.SINCE.match(name))


def _bounds(parts: _Parts) -> Bounds | None:
    """Returns the bounds of a year, a month or a day, or None if there is no such date."""
    year, month, day = parts
    if not 0 < year <= LAST_YEAR:
        return None
    if not month:
        return f"{year}-01-01", f"{year}-12-31", str(year)
    if not day:
        iso_month = f"{year}-{month:02d}"
        return f"{iso_month}-01", f"{iso_month}-{days_in(year, month)}", iso_month
    if day > days_in(year, month):
        return None
    iso_day = f"{year}-{month:02d}-{day:02d}"
    return iso_day, iso_day, iso_day


def _range(start: Bounds | None, end: Bounds | None) -> Bounds | None:
    """Joins two ends, unless one is missing or they are the wrong way round."""
    if start is None or end is None:
        return None
    if start == end:
        return start
    (earliest, _, start_edtf), (_, latest, end_edtf) = start, end
    if earliest > latest:
        return None
    return earliest, latest, f"{start_edtf}/{end_edtf}"
