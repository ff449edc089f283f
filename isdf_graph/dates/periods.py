"""Reads a date text as periods: single dates, ranges, and lists of those."""

import re
from dataclasses import dataclass
from functools import lru_cache

from isdf_graph.common.text import one_line, unaccented
from isdf_graph.dates import words
from isdf_graph.dates.days import LAST_YEAR, SPREADSHEET_EPOCH, Point, Problem, days_after, iso
from isdf_graph.dates.order import DateOrder, settle_order
from isdf_graph.dates.ranges import End, read_ends

# No one date or range is longer. The limit keeps the search for a reading quick.
_LONGEST = 100
_MOST_MARKS = 14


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


@lru_cache(maxsize=4096)
def read_text(text: str, order: DateOrder | None) -> tuple[Period, ...]:
    """One period for each date or range in a text that has no reading in brackets."""
    order = order or settle_order([text])
    parts = [one_line(part) for part in re.split("[;；\n]", text)]
    return tuple(period for part in parts if part for period in _read_list(part, order))


def _read_list(text: str, order: DateOrder | None) -> list[Period]:
    if whole := _read_one(text, order):
        return [whole]
    pieces = re.split(rf"(\s*[,、，]\s*|(?i:{words.AND}))", text.rstrip(" ,、，"))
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
    if (found := re.fullmatch(r"(\d{4,5})(?:\.\d+)?", text)) and LAST_YEAR < int(found[1]) < 60_000:
        day = days_after(SPREADSHEET_EPOCH, int(found[1]))
        return Period(text, problem="dayNumber", suggestion=iso(day))
    return Period(text)


_TIME = re.compile(
    r"(?<=\d)(?:[t ]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?"
    r"(?: ?(?:z|utc|gmt))?(?: ?\+\d\d(?::?\d\d)?|-(?:0\d|1[0-2])(?::?[03]0)?(?![\d-]))?"
    r"|z$|[+-]\d\d:\d\d$)"
)


def _normalise(text: str) -> str:
    text = re.sub("[～〜]|(?<=[年月日])~|(?<=\\d)~(?=\\d)| ~ ", " - ", text)
    # A capital V is May, as Polish writes it. A small one, or one with a dot, is “vers”.
    text = re.sub(r"(?<![\w.])V (?=\d{4})", "May ", text)
    text = unaccented(text.replace("’", "'").replace("−", "-"))
    # A long dash after a year cannot lead to a month: 1910–12 is two years.
    text = re.sub(r"(?<![\d-])(\d{4})[–—](\d\d)$", r"\1 - \2", text)
    text = _TIME.sub("", re.sub("[‐-―]", "-", text))
    text = (
        re.sub(r"(?<=[年\d]) ?\(\d{4}年?\)", "", text) if re.match("明|大|昭|平|令", text) else text
    )
    text = one_line(re.sub(r"[][()]", "", text).replace("av. j.-c", "av. jc"))
    # A minus is a sign before a padded year or in an ISO interval. Otherwise -1990 means "until".
    if re.match(r"(?:\.\.)?-\d{4}[^/]*/", text):
        return re.sub(r"(^|/ ?|\.\.)-(?=\d{4})", r"\1−", text)
    return re.sub(r"(^|/|- )-(?=0\d{3})", r"\1−", text)


def _read_one(text: str, order: DateOrder | None) -> Period | None:
    if not text or len(text) > _LONGEST:
        return None
    plain = _normalise(text)
    if len(re.findall(r"[?~%]|(?<![a-z])[a-z]{1,7}(?![a-z])", plain)) > _MOST_MARKS:
        return None
    # The bulk dates lie within the others, and say nothing more of the whole.
    ends = read_ends(plain, order) or read_ends(words.BULK_DATES.sub("", plain), order)
    return _period(text, *ends) if ends else None


def _period(text: str, start: End, end: End) -> Period:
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
    """True if its EDTF value does not show how little it fixes."""
    return not point.problem and (point.one_sided or point.precision in ("years", "days"))


def _edtf(start: End, end: End) -> str:
    if isinstance(start, Point) and isinstance(end, Point) and start.first > end.last:
        return ""
    if not isinstance(start, Point) and not isinstance(end, Point):
        return "XXXX"
    first = _edtf_end(start, last=False)
    last = _edtf_end(end, last=True)
    return first if first == last else f"{first}/{last}"


def _edtf_end(end: End, *, last: bool) -> str:
    if not isinstance(end, Point):
        return ".." if end == "open" else ""
    mark = ("", "~", "?", "%")[end.approximate + 2 * end.uncertain]
    return iso(end.last if last else end.first, end.precision) + mark
