"""Reads one end of a period: a day, a month, a year, a decade or a century."""

import re
from dataclasses import replace
from typing import NamedTuple

from isdf_graph.dates import calendars, words
from isdf_graph.dates.days import LAST_YEAR, Point, ambiguous, century, date, iso, years
from isdf_graph.dates.order import DateOrder

_DOUBT = re.compile(r"\s*\?$|^\?\s*")
_DOUBT_AND_ROUGH = re.compile("%$")
_YEAR = r"(−\d{4}|\d{4})"


def read_point(text: str, order: DateOrder | None) -> Point | None:
    """Reads normalised text, or gives None if any part of it is not understood."""
    text = text.strip(" ,")
    if found := re.fullmatch(r"(\d{3})[-?xu]|(\d\d)(?:--|\?\?|xx|uu)", text):
        size = 10 if found[1] else 100
        start = int(found[1] or found[2]) * size
        return years(start, start + size - 1) if start < LAST_YEAR else None
    for mark, approximate, uncertain in (
        (_DOUBT, False, True),
        (words.DOUBTFUL, False, True),
        (_DOUBT_AND_ROUGH, True, True),
        (words.APPROXIMATE, True, False),
        (words.VAGUE_PART, True, False),
        (words.FILLER, False, False),
        (words.YEAR_WORD, False, False),
    ):
        rest = mark.sub("", text, count=1)
        if rest != text and (point := read_point(rest, order)):
            return replace(
                point,
                approximate=point.approximate or approximate,
                uncertain=point.uncertain or uncertain,
            )
    text = text.removesuffix(".")
    point = (
        _numeric(text, order)
        or calendars.japanese(text)
        or calendars.republican(text)
        or _decade_or_century(text)
        or _named(text)
        or _with_era(text)
    )
    return point if point and point.last[0] <= LAST_YEAR else None


def _number(text: str) -> int:
    return 0 if text[0] in "xu" else int(text.replace("−", "-"))


def _numeric(text: str, order: DateOrder | None) -> Point | None:
    if found := re.fullmatch(r"(−\d{4}|\d{3,4})(?:\.0)?", text):
        return date(_number(found[1]))
    if found := re.fullmatch(rf"{_YEAR}([-/.])(\d\d?|xx|uu)", text):
        return _year_and_number(_number(found[1]), found[2], found[3])
    if found := re.fullmatch(rf"{_YEAR}([-/. ]) ?(\d\d?|xx|uu)\2 ?(\d\d?|xx|uu)", text):
        return date(_number(found[1]), _number(found[3]), _number(found[4]))
    if found := re.fullmatch(r"([12]\d{3})(\d\d)(\d\d)(?:\.0)?", text):
        year, month, day = map(int, found.groups())
        # Registers that keep dates as numbers write 99 for what is not known, so that an end sorts last.
        if day == 99 and (month <= 12 or month == 99):
            month, day = month % 99, 0
        may_be_two_years = month > 12 and year < month * 100 + day <= LAST_YEAR
        return None if may_be_two_years else date(year, month, day)
    if found := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        return date(int(found[2]), int(found[1]))
    if found := re.fullmatch(r"(\d\d?) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{4})", text):
        # Dots are a day-first convention wherever they are in use.
        order = order or ("dmy" if found[2] == "." else None)
        return _year_last(int(found[1]), int(found[3]), int(found[4]), order)
    return None


def later_year(year: int, digits: str) -> int | None:
    """The year that a shortened end stands for.

    >>> later_year(1914, "18"), later_year(1998, "02"), later_year(1919, "0"), later_year(1950, "49")
    (1918, 2002, 1920, None)
    """
    size = 10 ** len(digits)
    found: int = year // size * size + int(digits)
    if found > year:
        return found
    most_years_on = 19 if size == 100 else 1
    return found + size if found + size - year <= most_years_on else None


def _year_and_number(year: int, separator: str, digits: str) -> Point | None:
    """Reads the number as a month. Gives None where it can only be the end of a range."""
    month = _number(digits)
    end = later_year(year, digits) if digits.isdecimal() and separator != "." and year > 0 else None
    if end is None or month == 99 != end % 100:
        return date(year, month)
    if month > 12 or (month == 0 and (separator == "/" or end == year + 1)):
        return None
    is_iso_month = separator == "-" and len(digits) == 2
    if is_iso_month or (end // 100 > year // 100 and end - year > 5):
        return date(year, month)
    return ambiguous(years(year, end), f"{year}-{month:02d}", f"{year}/{end}")


def _year_last(first: int, second: int, year: int, order: DateOrder | None) -> Point:
    if not first or not second:
        return date(year, first or second)
    day_first, month_first = date(year, second, first), date(year, first, second)
    if day_first.problem or month_first.problem or first == second:
        return month_first if day_first.problem else day_first
    if order:
        return day_first if order == "dmy" else month_first
    return ambiguous(years(year, year), iso(day_first.first), iso(month_first.first))


_CENTURY = re.compile(
    rf"({'|'.join(words.ENGLISH_ORDINALS)}|[ivx]+|\d\d?) ?{words.ORDINAL}[ -]?{words.CENTURY_WORD}"
    rf"|{words.CENTURY_WORD}[. ]+([ivx]+|\d\d?)"
)


def _decade_or_century(text: str) -> Point | None:
    if found := words.DECADE.fullmatch(text):
        start = int(found[1] or found[2])
        if start % 100 == 0 and start < 2000 and found[0].endswith("s"):
            readings = (f"{start}-{start + 9}", f"{start}-{start + 99}")
            return ambiguous(years(start, start + 99), *readings)
        return years(start, start + 9)
    if found := re.fullmatch(r"lat(?:a|ach)? ([1-9]0)(?:\.|-?te)? (.+)", text):
        if (whole := _decade_or_century(found[2])) and whole.last[0] % 100 == 0:
            start = whole.last[0] - 100 + int(found[1])
            return years(start, start + 9)
    elif (found := _CENTURY.fullmatch(text)) and not re.fullmatch(r"\d0'?s", text):
        return century(words.number_of(found[1] or found[2]))
    return None


class NamedParts(NamedTuple):
    """What a date in letters gives. A zero is a part that it leaves out."""

    year: int
    month: int
    day: int


def named_parts(text: str) -> NamedParts | None:
    """Finds a year, a month in letters and a day, in any order. Any of them may be left out."""
    text = re.sub(r"\bd'", "", text)
    # A hyphen between two numbers makes a range: 1-15 May 1950.
    if not re.fullmatch(r"[a-z\d .,/°-]+", text) or re.search(r"\d ?[-/] ?\d", text):
        return None
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th|er|\.?o|°)(?![a-z])", " ", text)
    parts = [p for p in re.findall(r"[a-z]+|\d+", text) if p not in ("de", "del", "of", "the")]
    if parts and parts[0] in words.weekdays():
        parts = [part for part in parts if part not in words.weekdays()]
    months = [words.months().get(part, 0) for part in parts if part.isalpha()]
    long = [int(part) for part in parts if part.isdecimal() and len(part) > 2]
    short = [int(part) for part in parts if part.isdecimal() and len(part) <= 2]
    if not parts or 0 in months or any(len(each) > 1 for each in (long, months, short)):
        return None
    if long and short and parts[0].isalpha() and len(parts[-1]) <= 2:
        return None  # May 1914-18, or May 1950 5: the short number is no day.
    return NamedParts(sum(long), sum(months), sum(short))


def _named(text: str) -> Point | None:
    parts = named_parts(text) if re.search(r"\d{3}", text) else None
    return date(*parts) if parts and parts.year and parts.month else None


def _with_era(text: str) -> Point | None:
    for mark, before in ((words.BEFORE_ERA, True), (words.COMMON_ERA, False)):
        rest = mark.sub("", text).removesuffix("年")
        if not mark.search(text):
            continue
        is_year = re.fullmatch(r"\d{1,4}", rest)
        point = years(int(rest), int(rest)) if is_year else _decade_or_century(rest)
        if point and before:
            # XSD and ISO 8601 have a year 0, so 44 BC is -0043.
            return years(1 - point.last[0], 1 - point.first[0])
        return point
    return None
