"""Finds the two ends of a range, one of which may be open, unknown or shortened."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from isdf_graph.dates import words
from isdf_graph.dates.days import Point, ambiguous, date, run_of_days, years
from isdf_graph.dates.order import DateOrder
from isdf_graph.dates.points import later_year, named_parts, read_point

End = Point | Literal["open", "unknown"]
Ends = tuple[End, End]

_SEPARATOR = re.compile(
    rf"\s*(?:-{{1,2}}>?|/|→|から|(?<=\d)\s*\.{{2,}}|(?<= ){words.RANGE_WORD}(?= ))\s*"
)
_BETWEEN = re.compile(rf"{words.AND}| a |-")
# A month or a day with its year first, then the other separator and a year: 1950-05/1951,
# 1950/05/06-1951. The group “between” is that other separator.
_YEAR_FIRST_RANGE = re.compile(
    r"\d{4}([-/])(?:0[1-9]|1[0-2]|\d\d?\1\d\d?)(?!\1)(?P<between>[-/])\d{4}"
)
# Two years with a month or a day between them, and one separator throughout: 1950-05-1951.
_NUMBERS_BETWEEN_YEARS = re.compile(r"(\d{4})([-/])(\d\d?(?:\2\d\d?)?)\2(\d{4})")
# In a reading, “1858..1862” as one end of a range is some day in those years.
_SOME_DAY = re.compile(r"(−?\d[\d-]*)?\.\.(−?\d[\d-]*)?")
_FIRST_YEAR_OF_DECADE = re.compile(r"\d{3}0")
_SHORT_YEAR = re.compile(r"(\d\d?)(\??)")
_SHORT_DECADE = re.compile(r"(\d0)'?s")
# Where the part of a start may stop that its end leaves out: after an era, a year, or “siglo”.
_SHARED_HEAD = re.compile(r"治|正|和|成|年|月|^[a-z.]+ (?=[ivx]+$)|^an |^[mtshr](?=\d+[./])")
# Where the part of an end may begin that its start leaves out.
_SHARED_TAIL = re.compile(r" |(?=世紀)")
_LETTER = re.compile("[a-z世]")


def read_ends(text: str, order: DateOrder | None) -> Ends | None:
    """Returns the start and the end of a normalised text, or None if it is not one date or range."""
    if words.UNKNOWN.fullmatch(text):
        return "unknown", "unknown"
    if point := _point(text, order):
        return point, point
    return _range_with_two_readings(text) or _range(text, order) or _half_range(text, order)


def _point(text: str, order: DateOrder | None) -> Point | None:
    return read_point(text, order) or _either(text, order)


def _either(text: str, order: DateOrder | None) -> Point | None:
    """Reads “1811 or 1812” as one uncertain point that spans both."""
    sides = words.OR.split(text)
    if len(sides) != 2:
        return None
    ends = _ends_of(sides[0], sides[1], order)
    if ends is None:
        return None
    one, other = ends
    if not isinstance(one, Point) or not isinstance(other, Point) or one.problem or other.problem:
        return None
    both = run_of_days(min(one.first, other.first), max(one.last, other.last))
    return replace(both, uncertain=True, approximate=one.approximate or other.approximate)


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Yields each way to split the text into a start and an end, the likeliest first."""
    separator = _SEPARATOR
    if words.BETWEEN.match(text):
        text, separator = words.BETWEEN.sub("", text), _BETWEEN
    text = words.UNTIL_AFTERWARDS.sub("", words.RANGE_OPENER.sub("", text))
    year_first = _YEAR_FIRST_RANGE.search(text)
    if year_first and _start(text[: year_first.start("between")], None):
        # Any other split would give the start's month or day to the end, as in 05/1951.
        yield text[: year_first.start("between")], text[year_first.end("between") :]
        return
    # A separator with a space beside it is more likely to stand between the two ends.
    for found in sorted(separator.finditer(text), key=lambda found: " " not in found[0]):
        left, right = text[: found.start()], text[found.end() :]
        if not right and found[0].strip() == "/":
            # In EDTF an empty end is unknown. After a dash it is open.
            right = "?"
        yield left, right


def _range_with_two_readings(text: str) -> Ends | None:
    """Reads 1950-05-1951 as two years, marked as ambiguous, since either may have the month."""
    found = _NUMBERS_BETWEEN_YEARS.fullmatch(text)
    if not found:
        return None
    first, separator, middle, last = found.groups()
    start, end = f"{first}{separator}{middle}", f"{middle}{separator}{last}"
    for point in (read_point(start, None), read_point(end, None)):
        if point is None or point.problem == "impossibleDate":
            return None
    readings = (f"{start} - {last}", f"{first} - {end}")
    return ambiguous(date(int(first)), *readings), date(int(last))


def _range(text: str, order: DateOrder | None) -> Ends | None:
    """Reads a range at the first split that gives two sound ends, or else two faulty ones."""
    faulty = None
    for left, right in _splits(text):
        if ends := _ends_of(left, right, order):
            if not any(isinstance(each, Point) and each.problem for each in ends):
                return ends
            faulty = faulty or ends
    return faulty


def _ends_of(left: str, right: str, order: DateOrder | None) -> Ends | None:
    """Reads the two sides of a split, either of which may leave out what the other says."""
    start, end = _start(left, order), _end(right, order)
    if start is None or end is None:
        shared = _with_shared_parts(left, right)
        if shared:
            return shared
    if isinstance(start, Point) and end is None:
        end = _shortened_end(left, start, right, order)
    elif isinstance(end, Point) and (start is None or words.BEFORE_ERA.search(right)):
        start = _shortened_start(left, right, order) or start
    elif (
        words.DECADE.fullmatch(left)
        and left[0].isalpha()
        and _FIRST_YEAR_OF_DECADE.fullmatch(right)
    ):
        # “années 1920-1930” may end with that year, or with that decade.
        year = int(right)
        end = ambiguous(years(year, year + 9), right, f"{year}-{year + 9}")
    return None if start is None or end is None else (start, end)


def _start(text: str, order: DateOrder | None) -> End | None:
    """Reads the left side of a range."""
    if not text.strip(".") or words.UNKNOWN.fullmatch(text):
        return "unknown"
    if words.BEFORE.search(text):
        return _one_sided(words.BEFORE.sub("", text), order)
    if found := _SOME_DAY.fullmatch(text):
        if found[1] and found[2]:
            return _some_day(found[1], found[2])
        return _one_sided(found[2], order) if found[2] else None
    return _point(text, order)


def _end(text: str, order: DateOrder | None) -> End | None:
    """Reads the right side of a range."""
    if words.OPEN_END.fullmatch(text):
        return "open"
    if words.UNKNOWN.fullmatch(text):
        return "unknown"
    if words.AFTER.search(text):
        return _one_sided(words.AFTER.sub("", text), order)
    if found := _SOME_DAY.fullmatch(text):
        if found[1] and found[2]:
            return _some_day(found[1], found[2])
        return _one_sided(found[1], order) if found[1] else None
    return _point(text, order)


def _one_sided(text: str, order: DateOrder | None) -> Point | None:
    """Reads the date in a start of “before 1860” or an end of “after 1950”."""
    point = read_point(text, order)
    return replace(point, one_sided=True) if point else None


def _some_day(first: str, last: str) -> Point | None:
    """Returns one point for some day between two dates, if they are sound and in order."""
    one, other = read_point(first, None), read_point(last, None)
    if not one or not other or one.problem or other.problem or one.first > other.last:
        return None
    return run_of_days(one.first, other.last)


def _with_shared_parts(left: str, right: str) -> Ends | None:
    """Reads a range whose ends share a year or a month: “May 3-5, 1950”, “1578 mei - juni”."""
    one, other = named_parts(left), named_parts(right)
    if not one or not other or bool(one.year) == bool(other.year):
        return None
    if not (one.month or other.month) or bool(one.day) != bool(other.day):
        return None
    if not (one.month and other.month) and not one.day:
        return None
    year = one.year or other.year
    start = date(year, one.month or other.month, one.day)
    end = date(year, other.month or one.month, other.day)
    if one.month > other.month > 0:
        # “December - January 1950” does not say which end is in 1950.
        readings = (f"{year - 1}/{year}", f"{year}/{year + 1}")
        return ambiguous(years(year - 1, year), *readings), years(year, year + 1)
    return (start, end) if read_point(str(year), None) else None


def _shortened_end(left: str, start: Point, right: str, order: DateOrder | None) -> Point | None:
    """Reads an end that leaves out what the start says: 1914-18, 1920s-30s, 昭和20年～25年."""
    found = _SHORT_YEAR.fullmatch(right)
    if found and start.precision == "year":
        year = later_year(start.first[0], found[1])
        return None if year is None else replace(years(year, year), uncertain=bool(found[2]))
    found = _SHORT_DECADE.fullmatch(right)
    if found and start.precision in ("year", "years"):
        year = later_year(start.first[0], found[1])
        return None if year is None else years(year, year + 9)
    for head in reversed(list(_SHARED_HEAD.finditer(left))):
        if head.end() == len(left):
            continue
        if point := read_point(left[: head.end()] + right, order):
            return point
    return None


def _shortened_start(left: str, right: str, order: DateOrder | None) -> Point | None:
    """Reads a start that leaves out what the end says: 18th-19th century, 100-44 BC."""
    if not _LETTER.search(right):
        return None
    for tail in _SHARED_TAIL.finditer(right):
        if point := read_point(left + right[tail.start() :], order):
            return point
    return None


def _half_range(text: str, order: DateOrder | None) -> Ends | None:
    """Reads a range that gives only one end: “since 1950”, “after 1950”, “until 1950”."""
    for mark in (words.SINCE, words.SINCE_AFTERWARDS):
        if point := _point_marked_by(mark, text, order):
            return point, "open"
    if point := _point_marked_by(words.AFTER, text, order):
        return replace(point, approximate=True), "unknown"
    for mark in (words.UNTIL, words.UNTIL_AFTERWARDS):
        if point := _point_marked_by(mark, text, order):
            return "unknown", point
    if point := _point_marked_by(words.BEFORE, text, order):
        return "unknown", replace(point, approximate=True)
    return None


def _point_marked_by(mark: re.Pattern[str], text: str, order: DateOrder | None) -> Point | None:
    """Reads the rest of the text as a point, if the text has the mark."""
    if not mark.search(text):
        return None
    return _point(mark.sub("", text), order)
