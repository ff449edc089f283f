"""Reads one end of a period: a day, a month, a year, a decade or a century."""

import calendar
import re
from dataclasses import dataclass, replace
from typing import Literal

from isdf_graph.dates import words
from isdf_graph.dates.order import DateOrder

Day = tuple[int, int, int]
Problem = Literal["impossibleDate", "ambiguousDate"]
Precision = Literal["day", "month", "year", "years"]


@dataclass(frozen=True, slots=True)
class Point:
    first: Day
    last: Day
    precision: Precision
    approximate: bool = False
    uncertain: bool = False
    problem: Problem | None = None
    suggestion: str = ""


def iso(day: Day, precision: Precision = "day") -> str:
    year = f"-{-day[0]:04d}" if day[0] < 0 else f"{day[0]:04d}"
    if precision == "day":
        return f"{year}-{day[1]:02d}-{day[2]:02d}"
    return f"{year}-{day[1]:02d}" if precision == "month" else year


def years(first: int, last: int) -> Point:
    return Point((first, 1, 1), (last, 12, 31), "year" if first == last else "years")


def read_point(text: str, order: DateOrder | None) -> Point | None:
    """Reads normalised text, or gives None if any part of it is not understood."""
    text = text.strip(" ,")
    if found := re.fullmatch(r"(\d{3})[-?xu]|(\d\d)(?:--|\?\?|xx|uu)", text):
        size = 10 if found[1] else 100
        start = int(found[1] or found[2]) * size
        return years(start, start + size - 1)
    for mark, approximate, uncertain in (
        (_DOUBT, False, True),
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
    return (
        _numeric(text, order) or _japanese(text) or _span(text) or _named(text) or _with_era(text)
    )


_DOUBT = re.compile(r"\s*\?$|^\?\s*")
_DOUBT_AND_ROUGH = re.compile("%$")
_YEAR = r"(−\d{4}|\d{4})"


def _days_in(year: int, month: int) -> int:
    return calendar.monthrange(year, month)[1]


def _exists(year: int, month: int, day: int) -> bool:
    return 1 <= month <= 12 and 1 <= day <= _days_in(year, month)


def _date(year: int, month: int = 0, day: int = 0) -> Point:
    """A zero stands for a month or a day that is not given."""
    if not month and not day:
        return years(year, year)
    if not day and month <= 12:
        return Point((year, month, 1), (year, month, _days_in(year, month)), "month")
    if _exists(year, month, day):
        return Point((year, month, day), (year, month, day), "day")
    swapped = iso((year, day, month)) if _exists(year, day, month) else ""
    return replace(years(year, year), problem="impossibleDate", suggestion=swapped)


def _number(text: str | None) -> int:
    return 0 if not text or text[0] in "xu" else int(text.replace("−", "-"))


def _numeric(text: str, order: DateOrder | None) -> Point | None:
    if found := re.fullmatch(r"(−\d{4}|\d{3,4})(?:\.0)?", text):
        return _date(_number(found[1])) if found[1] != "9999" else None
    if found := re.fullmatch(rf"{_YEAR}([-/.])(\d\d?|xx|uu)", text):
        year, month = _number(found[1]), _number(found[3])
        if found[2] == "/" and len(found[3]) == 2 and 0 < month == year % 100 + 1 <= 12:
            either = f"{year}-{month:02d} or {year}/{year + 1}"
            return replace(years(year, year + 1), problem="ambiguousDate", suggestion=either)
        if month > 12 and month > year % 100 and month != 99:
            return None  # 1914-18 is a range of years.
        return _date(year, month)
    if found := re.fullmatch(rf"{_YEAR}([-/. ]) ?(\d\d?|xx|uu)\2 ?(\d\d?|xx|uu)", text):
        return _date(_number(found[1]), _number(found[3]), _number(found[4]))
    if found := re.fullmatch(r"([12]\d{3})([01]\d)([0-3]\d)", text):
        return _date(*map(int, found.groups()))
    if found := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        return _date(int(found[2]), int(found[1]))
    if found := re.fullmatch(r"(\d\d?) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{4})", text):
        # Dots are a day-first convention wherever they are in use.
        order = order or ("dmy" if found[2] == "." else None)
        return _year_last(int(found[1]), int(found[3]), int(found[4]), order)
    return None


def _year_last(first: int, second: int, year: int, order: DateOrder | None) -> Point:
    if not first or not second:
        return _date(year, first or second)
    day_first, month_first = _date(year, second, first), _date(year, first, second)
    if day_first.problem or month_first.problem or first == second:
        return month_first if day_first.problem else day_first
    if order:
        return day_first if order == "dmy" else month_first
    either = f"{iso(day_first.first)} or {iso(month_first.first)}"
    return replace(years(year, year), problem="ambiguousDate", suggestion=either)


_KANJI_DIGITS = str.maketrans("〇一二三四五六七八九元", "01234567891")
_KANJI_NUMBER = re.compile("[〇一二三四五六七八九十元]+")
_JAPANESE = re.compile(
    rf"({'|'.join(words.JAPANESE_ERAS)})?(\d{{1,4}})(?:年|$)(?:(\d\d?)月(?:(\d\d?)日)?)?"
)


def _from_kanji(found: re.Match[str]) -> str:
    tens, ten, units = found[0].translate(_KANJI_DIGITS).partition("十")
    return f"{tens or 1}{units or 0}" if ten else tens


def _japanese(text: str) -> Point | None:
    if text.isascii():
        return None
    text = _KANJI_NUMBER.sub(_from_kanji, text.replace(" ", ""))
    if found := re.fullmatch(r"(\d\d?)世紀", text):
        return _century(int(found[1]))
    if not (found := _JAPANESE.fullmatch(text)):
        return None
    year = int(found[2])
    if found[1]:
        first, last = words.JAPANESE_ERAS[found[1]]
        year += first - 1
        if not first <= year <= last:
            return replace(years(year, year), problem="impossibleDate") if year < 9999 else None
    elif year < 100:
        return None
    return _date(year, _number(found[3]), _number(found[4]))


_CENTURY = re.compile(
    rf"({'|'.join(words.ENGLISH_ORDINALS)}|[ivx]+|\d\d?) ?{words.ORDINAL}[ -]?{words.CENTURY_WORD}"
    rf"|{words.CENTURY_WORD}[. ]+([ivx]+|\d\d?)"
)


def _century(number: int) -> Point | None:
    return years(number * 100 - 99, number * 100) if 1 <= number <= 22 else None


def _span(text: str) -> Point | None:
    if found := words.DECADE.fullmatch(text):
        start = int(found[1] or found[2])
        if start % 100 == 0 and start < 2000 and found[0].endswith("s"):
            either = f"{start}-{start + 9} or {start}-{start + 99}"
            return replace(years(start, start + 99), problem="ambiguousDate", suggestion=either)
        return years(start, start + 9)
    if found := re.fullmatch(r"lat(?:a|ach)? ([1-9]0)(?:\.|-?te)? (.+)", text):
        if (century := _span(found[2])) and century.last[0] % 100 == 0:
            start = century.last[0] - 100 + int(found[1])
            return years(start, start + 9)
    elif (found := _CENTURY.fullmatch(text)) and not re.fullmatch(r"\d0'?s", text):
        number = found[1] or found[2]
        for names in (words.ROMAN, words.ENGLISH_ORDINALS):
            if number in names:
                return _century(names.index(number) + 1)
        return _century(int(number)) if number.isdecimal() else None
    return None


def _named(text: str) -> Point | None:
    """A date with the month in letters, in any order."""
    if not re.search(r"\d{3}", text) or not re.fullmatch(
        r"[a-z\d .,/°-]*[a-z][a-z\d .,/°-]*", text
    ):
        return None
    # A hyphen between two numbers makes a range: 1-15 May 1950.
    if re.search(r"\d ?[-/] ?\d", text):
        return None
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th|er|\.?o|°)(?![a-z])", " ", text)
    parts = [p for p in re.findall(r"[a-z]+|\d+", text) if p not in ("de", "del", "of", "the")]
    if parts and parts[0] in words.weekdays():
        parts = [part for part in parts if part not in words.weekdays()]
    names = [part for part in parts if part.isalpha()]
    long = [int(part) for part in parts if part.isdecimal() and 2 < len(part) <= 4]
    short = [int(part) for part in parts if part.isdecimal() and len(part) <= 2]
    if len(names) != 1 or len(long) != 1 or len(short) > 1 or len(parts) != 2 + len(short):
        return None
    if short and parts[0].isalpha() and len(parts[-1]) <= 2:
        return None  # May 1914-18, or May 1950 5: the short number is no day.
    month = words.months().get(names[0])
    return _date(long[0], month, *short) if month else None


def _with_era(text: str) -> Point | None:
    for mark, before in ((words.BEFORE_ERA, True), (words.COMMON_ERA, False)):
        rest = mark.sub("", text).removesuffix("年")
        if not mark.search(text):
            continue
        point = years(int(rest), int(rest)) if re.fullmatch(r"\d{1,4}", rest) else _span(rest)
        if point and before:
            # XSD and ISO 8601 have a year 0, so 44 BC is -0043.
            return years(1 - point.last[0], 1 - point.first[0])
        return point
    return None
