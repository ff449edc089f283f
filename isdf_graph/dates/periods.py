"""Reads a date text as periods: single dates, ranges, and lists of those."""

import re
from dataclasses import dataclass
from functools import lru_cache

from isdf_graph.common.text import one_line, unaccented
from isdf_graph.dates import words
from isdf_graph.dates.common_forms import read_common_form
from isdf_graph.dates.days import LAST_YEAR, SPREADSHEET_EPOCH, Point, Problem, days_after, iso
from isdf_graph.dates.order import DateOrder, settle_order
from isdf_graph.dates.ranges import End, read_ends

# No one date or range is longer, or has more qualifiers. The limits keep the search for a
# reading quick.
_LONGEST = 100
_MOST_QUALIFIERS = 14
_POSSIBLE_QUALIFIER = re.compile(r"[?~%]|(?<![a-z])[a-z]{1,7}(?![a-z])")

_PART_SEPARATOR = re.compile("[;；\n]")
_LIST_SEPARATOR = re.compile(rf"(\s*[,、，]\s*|(?i:{words.AND}))")
_DAY_NUMBER = re.compile(r"(\d{4,5})(?:\.\d+)?")


@dataclass(frozen=True, slots=True)
class Period:
    """One date or range. The bounds are `xsd:date` values, and None where they are not known.

    `edtf` is empty if the text could not be read, or ends before it starts. `latest_start` and
    `earliest_end` are set for an end that is less exact than a year, such as “the 1950s”.
    """

    text: str
    earliest: str | None = None
    latest: str | None = None
    edtf: str = ""
    ongoing: bool = False
    approximate: bool = False
    uncertain: bool = False
    problem: Problem | None = None
    suggestion: str = ""
    latest_start: str | None = None
    earliest_end: str | None = None


def read_text(text: str, order: DateOrder | None) -> tuple[Period, ...]:
    """Returns one period for each date or range in a text that has no reading in brackets."""
    if bounds := read_common_form(text):
        return (Period(text, *bounds),)
    return read_any_form(text, order)


@lru_cache(maxsize=1024)
def read_any_form(text: str, order: DateOrder | None) -> tuple[Period, ...]:
    """Does the work of `read_text` by trying every reading, with no shortcut for common forms."""
    order = order or settle_order([text])
    periods: list[Period] = []
    for part in map(one_line, _PART_SEPARATOR.split(text)):
        if part:
            periods += _read_list(part, order)
    return tuple(periods)


def _read_list(text: str, order: DateOrder | None) -> list[Period]:
    """Reads one date or range, or several that are joined by commas or “and”.

    If any of them is not understood, the whole text becomes one period with no bounds.
    """
    if whole := _read_one(text, order):
        return [whole]
    # The separators are kept, at the odd positions.
    pieces = _LIST_SEPARATOR.split(text.rstrip(" ,、，"))
    if pieces == [text]:
        return [_unread(text)]
    found: list[Period] = []
    start = 0
    while start < len(pieces):
        # A date may hold commas of its own: May 13, 1771 - June 2, 1772.
        for stop in range(start + 1, min(start + 6, len(pieces) + 1), 2):
            piece = "".join(pieces[start:stop])
            if period := _read_one(piece, order):
                found.append(period)
                start = stop + 1
                break
        else:
            return [_unread(text)]
    return found


def _unread(text: str) -> Period:
    """Returns a period with no bounds. For a spreadsheet's count of days, it suggests the date."""
    found = _DAY_NUMBER.fullmatch(text)
    if found and LAST_YEAR < int(found[1]) < 60_000:
        day = days_after(SPREADSHEET_EPOCH, int(found[1]))
        return Period(text, problem="dayNumber", suggestion=iso(day))
    return Period(text)


_TIME = re.compile(
    r"(?<=\d)(?:[t ]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?"
    r"(?: ?(?:z|utc|gmt))?(?: ?\+\d\d(?::?\d\d)?|-(?:0\d|1[0-2])(?::?[03]0)?(?![\d-]))?"
    r"|z$|[+-]\d\d:\d\d$)"
)
_TILDE_OF_RANGE = re.compile(r"[～〜]|(?<=[年月日])~|(?<=\d)~(?=\d)| ~ ")
# A capital V is May, as Polish writes it. A small one, or one with a dot, is “vers”.
_ROMAN_MAY = re.compile(r"(?<![\w.])V (?=\d{4})")
# A long dash after a year cannot lead to a month: 1910–12 is two years.
_LONG_DASH_TO_SHORT_YEAR = re.compile(r"(?<![\d-])(\d{4})[–—](\d\d)$")
_DASH = re.compile("[‐-―]")
_JAPANESE_ERA_INITIALS = ("明", "大", "昭", "平", "令")
_WESTERN_YEAR_IN_BRACKETS = re.compile(r"(?<=[年\d]) ?\(\d{4}年?\)")
_BRACKET = re.compile(r"[][()]")
_INTERVAL_FROM_NEGATIVE_YEAR = re.compile(r"(?:\.\.)?-\d{4}[^/]*/")
_SIGN_IN_INTERVAL = re.compile(r"(^|/ ?|\.\.)-(?=\d{4})")
_SIGN_OF_PADDED_YEAR = re.compile(r"(^|/|- )-(?=0\d{3})")


def _normalise(text: str) -> str:
    """Returns the text in lower case, without accents, brackets or times of day.

    Every dash becomes a hyphen, and the sign of a negative year becomes a true minus.
    """
    text = _TILDE_OF_RANGE.sub(" - ", text)
    text = _ROMAN_MAY.sub("May ", text)
    text = unaccented(text.replace("’", "'").replace("−", "-"))
    if not text.isascii():
        text = _LONG_DASH_TO_SHORT_YEAR.sub(r"\1 - \2", text)
        text = _DASH.sub("-", text)
    text = _TIME.sub("", text)
    if text.startswith(_JAPANESE_ERA_INITIALS):
        text = _WESTERN_YEAR_IN_BRACKETS.sub("", text)
    text = one_line(_BRACKET.sub("", text).replace("av. j.-c", "av. jc"))
    # A minus is a sign before a padded year or in an ISO interval. Otherwise -1990 means "until".
    if _INTERVAL_FROM_NEGATIVE_YEAR.match(text):
        return _SIGN_IN_INTERVAL.sub(r"\1−", text)
    return _SIGN_OF_PADDED_YEAR.sub(r"\1−", text)


def _read_one(text: str, order: DateOrder | None) -> Period | None:
    """Reads the text as one date or range, or returns None if it is not one."""
    if not text or len(text) > _LONGEST:
        return None
    plain = _normalise(text)
    if len(_POSSIBLE_QUALIFIER.findall(plain)) > _MOST_QUALIFIERS:
        return None
    ends = read_ends(plain, order)
    if ends is None:
        # The bulk dates lie within the others, and say nothing more of the whole.
        without_bulk = words.BULK_DATES.sub("", plain)
        if without_bulk != plain:
            ends = read_ends(without_bulk, order)
    return _period(text, *ends) if ends else None


def _period(text: str, start: End, end: End) -> Period:
    """Builds the period that runs from `start` to `end`."""
    points = [each for each in (start, end) if isinstance(each, Point)]
    faulty = next((point for point in points if point.problem), None)
    latest_start = iso(start.last) if isinstance(start, Point) and _is_loose(start) else None
    earliest_end = iso(end.first) if isinstance(end, Point) and _is_loose(end) else None
    if isinstance(start, Point) and start.one_sided:
        start = "unknown"
    if isinstance(end, Point) and end.one_sided:
        end = "unknown"
    return Period(
        text,
        earliest=iso(start.first) if isinstance(start, Point) else None,
        latest=iso(end.last) if isinstance(end, Point) else None,
        edtf=_edtf(start, end),
        ongoing=end == "open",
        approximate=any(point.approximate for point in points),
        uncertain=any(point.uncertain for point in points),
        problem=faulty.problem if faulty else None,
        suggestion=faulty.suggestion if faulty else "",
        latest_start=latest_start,
        earliest_end=earliest_end,
    )


def _is_loose(point: Point) -> bool:
    """Tells whether the point is less exact than its EDTF value shows, as a decade is."""
    return not point.problem and (point.one_sided or point.precision in ("years", "days"))


def _edtf(start: End, end: End) -> str:
    """Writes two ends in the Extended Date/Time Format, or returns "" if they are out of order."""
    if isinstance(start, Point) and isinstance(end, Point) and start.first > end.last:
        return ""
    if not isinstance(start, Point) and not isinstance(end, Point):
        return "XXXX"
    first = _edtf_end(start, last=False)
    last = _edtf_end(end, last=True)
    return first if first == last else f"{first}/{last}"


def _edtf_end(end: End, *, last: bool) -> str:
    """Writes one end in EDTF, where an open end is “..” and an unknown end is empty."""
    if not isinstance(end, Point):
        return ".." if end == "open" else ""
    day = end.last if last else end.first
    return iso(day, end.precision) + _edtf_qualifier(end)


def _edtf_qualifier(point: Point) -> str:
    if point.approximate and point.uncertain:
        return "%"
    if point.approximate:
        return "~"
    return "?" if point.uncertain else ""
