"""Reads one end of a period: a day, a month, a year, a decade or a century."""

import re
from dataclasses import replace
from typing import NamedTuple

from isdf_graph.dates import calendars, words
from isdf_graph.dates.days import LAST_YEAR, Point, ambiguous, century, date, iso, years
from isdf_graph.dates.order import DateOrder

# What may stand around a date, and whether it makes the date approximate, and uncertain.
_QUALIFIERS = (
    (re.compile(r"\s*\?$|^\?\s*"), False, True),
    (words.DOUBTFUL, False, True),
    (re.compile("%$"), True, True),
    (words.APPROXIMATE, True, False),
    (words.VAGUE_PART, True, False),
    (words.FILLER, False, False),
    (words.YEAR_WORD, False, False),
)
_ONLY_NUMBERS = re.compile("[-0-9/. ]*")
# 195- or 195x is a decade, and 19-- or 19xx is a hundred years.
_MASKED_YEAR = re.compile(r"(\d{3})[-?xu]|(\d\d)(?:--|\?\?|xx|uu)")

_YEAR = r"(−\d{4}|\d{4})"
_YEAR_ALONE = re.compile(r"(−\d{4}|\d{3,4})(?:\.0)?")
_YEAR_AND_NUMBER = re.compile(rf"{_YEAR}([-/.])(\d\d?|xx|uu)")
_YEAR_MONTH_DAY = re.compile(rf"{_YEAR}([-/. ]) ?(\d\d?|xx|uu)\2 ?(\d\d?|xx|uu)")
_EIGHT_DIGITS = re.compile(r"([12]\d{3})(\d\d)(\d\d)(?:\.0)?")
_MONTH_AND_YEAR = re.compile(r"(\d\d?)[-/.](\d{4})")
_YEAR_LAST = re.compile(r"(\d\d?) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{4})")


def read_point(text: str, order: DateOrder | None) -> Point | None:
    """Reads a normalised text as one point, or returns None if any part is not understood."""
    text = text.strip(" ,")
    if found := _MASKED_YEAR.fullmatch(text):
        size = 10 if found[1] else 100
        start = int(found[1] or found[2]) * size
        return years(start, start + size - 1) if start < LAST_YEAR else None
    if _ONLY_NUMBERS.fullmatch(text):
        # Every other reading needs a word or a sign.
        point = _numeric(text.removesuffix("."), order)
    elif qualified := _qualified(text, order):
        return qualified
    else:
        point = _unqualified(text.removesuffix("."), order)
    return point if point and point.last[0] <= LAST_YEAR else None


def _qualified(text: str, order: DateOrder | None) -> Point | None:
    """Reads a point that has a qualifier, such as “circa” or a question mark."""
    for pattern, approximate, uncertain in _QUALIFIERS:
        rest = pattern.sub("", text, count=1)
        if rest == text:
            continue
        if point := read_point(rest, order):
            return replace(
                point,
                approximate=point.approximate or approximate,
                uncertain=point.uncertain or uncertain,
            )
    return None


def _unqualified(text: str, order: DateOrder | None) -> Point | None:
    """Tries each way of writing a point in turn."""
    return (
        _numeric(text, order)
        or calendars.japanese(text)
        or calendars.republican(text)
        or _decade_or_century(text)
        or _named(text)
        or _with_era(text)
    )


def _number(text: str) -> int:
    """Returns the value of digits, or 0 for the “xx” or “uu” of a part that is not known."""
    return 0 if text[0] in "xu" else int(text.replace("−", "-"))


def _numeric(text: str, order: DateOrder | None) -> Point | None:
    """Reads a date that is written in digits."""
    if found := _YEAR_ALONE.fullmatch(text):
        return date(_number(found[1]))
    if found := _YEAR_AND_NUMBER.fullmatch(text):
        return _year_and_number(_number(found[1]), found[2], found[3])
    if found := _YEAR_MONTH_DAY.fullmatch(text):
        return date(_number(found[1]), _number(found[3]), _number(found[4]))
    if found := _EIGHT_DIGITS.fullmatch(text):
        return _eight_digits(*map(int, found.groups()))
    if found := _MONTH_AND_YEAR.fullmatch(text):
        return date(int(found[2]), int(found[1]))
    if found := _YEAR_LAST.fullmatch(text):
        if order is None and found[2] == ".":
            # Dots are a day-first convention wherever they are in use.
            order = "dmy"
        return _year_last(int(found[1]), int(found[3]), int(found[4]), order)
    return None


def _eight_digits(year: int, month: int, day: int) -> Point | None:
    """Reads the parts of 19500513. Returns None where they may be two years, as in 19141918."""
    # Registers that keep dates as numbers write 99 for what is not known, so that an end sorts last.
    if day == 99 and month == 99:
        return date(year)
    if day == 99 and month <= 12:
        return date(year, month)
    may_be_two_years = month > 12 and year < month * 100 + day <= LAST_YEAR
    return None if may_be_two_years else date(year, month, day)


def later_year(year: int, digits: str) -> int | None:
    """Returns the year that the shortened end of a range stands for, or None if there is none.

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
    """Reads a year and a short number, such as 1950-05, as a month.

    Returns None where the number can only be the end of a range.
    """
    month = _number(digits)
    may_be_range = digits.isdecimal() and separator != "." and year > 0
    end = later_year(year, digits) if may_be_range else None
    if end is None or (month == 99 and end % 100 != 99):
        return date(year, month)
    if month > 12 or (month == 0 and (separator == "/" or end == year + 1)):
        return None
    is_iso_month = separator == "-" and len(digits) == 2
    if is_iso_month or (end // 100 > year // 100 and end - year > 5):
        return date(year, month)
    return ambiguous(years(year, end), f"{year}-{month:02d}", f"{year}/{end}")


def _year_last(first: int, second: int, year: int, order: DateOrder | None) -> Point:
    """Reads a date such as 3/4/2007, in which either number may be the day."""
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
# “lata 20. XX wieku” is the 1920s.
_POLISH_DECADE = re.compile(r"lat(?:a|ach)? ([1-9]0)(?:\.|-?te)? (.+)")
# “20s” is a decade, though “s” is also short for “siècle”.
_SHORT_DECADE = re.compile(r"\d0'?s")


def _decade_or_century(text: str) -> Point | None:
    """Reads a decade or a century. “1800s” may be either, and is marked as ambiguous."""
    if found := words.DECADE.fullmatch(text):
        start = int(found[1] or found[2])
        if start % 100 == 0 and start < 2000 and found[0].endswith("s"):
            readings = (f"{start}-{start + 9}", f"{start}-{start + 99}")
            return ambiguous(years(start, start + 99), *readings)
        return years(start, start + 9)
    if found := _POLISH_DECADE.fullmatch(text):
        whole = _decade_or_century(found[2])
        if not whole or whole.last[0] % 100 != 0:
            return None
        start = whole.last[0] - 100 + int(found[1])
        return years(start, start + 9)
    found = _CENTURY.fullmatch(text)
    if not found or _SHORT_DECADE.fullmatch(text):
        return None
    # “3 dec” is a day, though it can be cut into the Dutch ordinal “3de” and the “c” of “century”.
    if found[1] and text[found.end(1) :].strip() in words.months():
        return None
    return century(words.number_of(found[1] or found[2]))


_ELIDED_DE = re.compile(r"\bd'")
_NAMED_DATE_CHARACTERS = re.compile(r"[a-z\d .,/°-]+")
# A hyphen makes a range if it is between two numbers, or at either end: 1-15 May 1950, May 1950-.
_SIGN_OF_A_RANGE = re.compile(r"\d ?[-/] ?\d|^[ .]*[-/]|[-/][ .]*$|\d ?\.+$")
_ORDINAL_ENDING = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|\.?o|°)(?![a-z])")
_WORD_OR_NUMBER = re.compile(r"[a-z]+|\d+")
_LINKING_WORDS = ("de", "del", "of", "the")
_THREE_DIGITS = re.compile(r"\d{3}")
_YEAR_OF_ERA = re.compile(r"\d{1,4}")


class NamedParts(NamedTuple):
    """The year, month and day of a date in letters. A zero is a part that it leaves out."""

    year: int
    month: int
    day: int


def named_parts(text: str) -> NamedParts | None:
    """Finds a year, a month in letters and a day, in any order. Any of them may be left out."""
    text = _ELIDED_DE.sub("", text)
    if not _NAMED_DATE_CHARACTERS.fullmatch(text) or _SIGN_OF_A_RANGE.search(text):
        return None
    parts = _WORD_OR_NUMBER.findall(_ORDINAL_ENDING.sub(" ", text))
    parts = [part for part in parts if part not in _LINKING_WORDS]
    if parts and parts[0] in words.weekdays():
        parts = [part for part in parts if part not in words.weekdays()]
    found: dict[str, int] = {}
    for part in parts:
        if part.isdecimal():
            name = "year" if len(part) > 2 else "day"
            number = int(part)
        elif part in words.months():
            name, number = "month", words.months()[part]
        else:
            return None
        if name in found:
            return None
        found[name] = number
    if not found:
        return None
    if "year" in found and "day" in found and parts[0].isalpha() and len(parts[-1]) <= 2:
        return None  # May 1914-18, or May 1950 5: the short number is no day.
    return NamedParts(found.get("year", 0), found.get("month", 0), found.get("day", 0))


def _named(text: str) -> Point | None:
    """Reads a date that has a year, and a month in letters."""
    if not _THREE_DIGITS.search(text):
        return None
    parts = named_parts(text)
    return date(*parts) if parts and parts.year and parts.month else None


def _with_era(text: str) -> Point | None:
    """Reads a year, a decade or a century that is marked as BC or AD."""
    for era in (words.BEFORE_ERA, words.COMMON_ERA):
        if not era.search(text):
            continue
        rest = era.sub("", text).removesuffix("年")
        is_year = _YEAR_OF_ERA.fullmatch(rest)
        point = years(int(rest), int(rest)) if is_year else _decade_or_century(rest)
        if point and era is words.BEFORE_ERA:
            # XSD and ISO 8601 have a year 0, so 44 BC is -0043.
            return years(1 - point.last[0], 1 - point.first[0])
        return point
    return None
