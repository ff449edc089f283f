"""Reads Japanese dates, and those of the French Republican calendar."""

import re
from dataclasses import replace

from isdf_graph.dates import words
from isdf_graph.dates.days import Day, Point, century, date, days_after, run_of_days, years

# Each era's first and last year. Its initial and its first character stand for it too.
_ERAS = {
    "明治": (1868, 1912),
    "大正": (1912, 1926),
    "昭和": (1926, 1989),
    "平成": (1989, 2019),
    "令和": (2019, 2200),
}
_SHORT_ERAS = dict(zip("mtshr", _ERAS, strict=True)) | {name[0]: name for name in _ERAS}
# Until then, Japan's months were lunar.
_FIRST_GREGORIAN_YEAR = 1873

_KANJI_DIGITS = str.maketrans("〇一二三四五六七八九元", "01234567891")
_KANJI_NUMBER = re.compile("[〇一二三四五六七八九十元]+")
_ERA = f"({'|'.join(_ERAS)}|[{''.join(_SHORT_ERAS)}])"
_IN_WORDS = re.compile(rf"{_ERA}?(\d{{1,4}})(?:年|$)(?:(\d\d?)月(?:(\d\d?)日)?)?")
_CENTURY = re.compile(r"(\d\d?)世紀")
_WITH_DOTS = re.compile(rf"{_ERA}(\d\d?)[./](\d\d?)(?:[./](\d\d?))?")


def _from_kanji(found: re.Match[str]) -> str:
    """Writes a number in kanji as digits: 二十五 is 25."""
    digits = found[0].translate(_KANJI_DIGITS)
    if "十" not in digits:
        return digits
    tens, _, units = digits.partition("十")
    return f"{tens or 1}{units or 0}"


def japanese(text: str) -> Point | None:
    """Reads a Japanese date: 昭和20年8月15日, S20.8.15, 19世紀, or the fiscal year 昭和20年度."""
    if text.isascii():
        found = _WITH_DOTS.fullmatch(text)
        return _japanese_date(found) if found else None
    text = _KANJI_NUMBER.sub(_from_kanji, text.replace(" ", ""))
    if found := _CENTURY.fullmatch(text):
        return century(int(found[1]))
    if text.endswith("年度"):
        year = japanese(text.removesuffix("度"))
        if year is None or year.problem:
            return year
        return run_of_days((year.first[0], 4, 1), (year.first[0] + 1, 3, 31))
    found = _IN_WORDS.fullmatch(text) or _WITH_DOTS.fullmatch(text)
    return _japanese_date(found) if found else None


def _japanese_date(found: re.Match[str]) -> Point | None:
    """Returns the point for a match of an era, a year, a month and a day."""
    year, month, day = (int(number or 0) for number in found.groups()[1:])
    if not found[1]:
        return date(year, month, day) if year >= 100 else None
    first, last = _ERAS[_SHORT_ERAS.get(found[1], found[1])]
    year += first - 1
    if not first <= year <= last:
        return replace(years(year, year), problem="impossibleDate")
    if month and year < _FIRST_GREGORIAN_YEAR:
        return replace(years(year, year), approximate=True)
    return date(year, month, day)


# The day of September on which each year began, from an I (1792) to an XV.
_NEW_YEARS_DAYS = (22, 22, 22, 23, 22, 22, 22, 23, 23, 23, 23, 24, 23, 23, 23)
_MONTHS = """vendemiaire brumaire frimaire nivose pluviose ventose germinal floreal prairial
    messidor thermidor fructidor complementaire""".split()  # noqa: SIM905
_REPUBLICAN = re.compile(
    rf"(?:(?:(\d\d?)(?:er|e|eme)? )?(?:jours? )?({'|'.join(_MONTHS)})s?,? (?:de )?)?"
    r"(?:l')?an ([ivx]+|\d\d?)"
)
_YEAR_FIRST = re.compile(r"(an (?:[ivx]+|\d\d?)),? (.+)")
_CALENDAR_WORD = re.compile(rf"{'|'.join(_ERAS)}|(?i:\ban [ivx\d])")


def _new_year(number: int) -> Day:
    """Returns the first day of a Republican year."""
    return 1791 + number, 9, _NEW_YEARS_DAYS[number - 1]


def republican(text: str) -> Point | None:
    """Reads a Republican date: “an VIII”, “brumaire an VIII” or “18 brumaire an 8”."""
    if "an " not in text:
        return None
    if turned := _YEAR_FIRST.fullmatch(text):
        text = f"{turned[2]} {turned[1]}"
    found = _REPUBLICAN.fullmatch(text)
    if not found:
        return None
    day, month, year = found.groups()
    number = words.number_of(year)
    if not 1 <= number < len(_NEW_YEARS_DAYS):
        return None
    first, last = _new_year(number), days_after(_new_year(number + 1), -1)
    if month:
        first = days_after(first, 30 * _MONTHS.index(month))
        last = min(last, days_after(first, 29))
    if not day:
        return run_of_days(first, last)
    exact = days_after(first, int(day) - 1)
    if first <= exact <= last:
        return run_of_days(exact, exact)
    return replace(run_of_days(first, last), problem="impossibleDate")


def names_its_calendar(text: str) -> bool:
    """Tells whether the words themselves show that they are Japanese or Republican."""
    return bool(_CALENDAR_WORD.search(text))
