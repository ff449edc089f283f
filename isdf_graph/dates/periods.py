"""Reads a date text as periods: single dates, ranges, and lists of those."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from isdf_graph.dates import words
from isdf_graph.dates.order import DateOrder, settle_order
from isdf_graph.dates.points import Point, Problem, iso, read_point, years
from isdf_graph.text import one_line, unaccented

# No one date or range is longer. The limit keeps the search for a reading quick.
_LONGEST = 100
_MOST_MARKS = 14


@dataclass(frozen=True, slots=True)
class Period:
    """One date or range. The bounds are `xsd:date` values, and None where they are not known.

    `edtf` is empty if the text could not be read, or ends before it starts.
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


End = Point | Literal["open", "unknown"]


@lru_cache(maxsize=65536)
def read_periods(text: str, order: DateOrder | None = None) -> tuple[Period, ...]:
    """One period for each date or range in the text.

    >>> [(p.earliest, p.latest) for p in read_periods("1771-1915; depuis 1920")]
    [('1771-01-01', '1915-12-31'), ('1920-01-01', None)]
    """
    if "[=" in text and (found := _WITH_READING.fullmatch(text.strip())):
        return _as_told(one_line(found[1]), found[2])
    order = order or settle_order([text])
    parts = [one_line(part) for part in re.split("[;；\n]", text)]
    return tuple(period for part in parts if part for period in _read_list(part, order))


_WITH_READING = re.compile(r"(.*)\[=([^][]*)\]", re.DOTALL)


def _as_told(text: str, reading: str) -> tuple[Period, ...]:
    """“Reign of Louis XIV [= 1643/1715]” keeps the words, and takes the bounds from the brackets."""
    periods = read_periods(reading)
    if not periods or not all(
        period.earliest or period.latest or period.edtf for period in periods
    ):
        return read_periods(text)
    own = read_periods(text) if text else ()
    rough = any(period.approximate for period in own)
    doubted = any(period.uncertain for period in own)
    says_more = any(p.approximate > rough or p.uncertain > doubted for p in periods)
    if _bounds(own) == _bounds(periods) and not says_more and all(p.edtf for p in own):
        return own
    return tuple(
        replace(
            period,
            text=text or period.text,
            approximate=period.approximate or rough,
            uncertain=period.uncertain or doubted,
        )
        for period in periods
    )


def _bounds(periods: tuple[Period, ...]) -> list[tuple[str | None, str | None, bool]]:
    return [(period.earliest, period.latest, period.ongoing) for period in periods]


def with_reading(text: str, reading: str) -> str:
    """A date text that any file reads as `reading` says, and that has the brackets only if needed.

    >>> with_reading("May 1950", "1950-05"), with_reading("3/4/2007", "2007-04-03")
    ('May 1950', '3/4/2007 [= 2007-04-03]')
    """
    text, reading = one_line(text), one_line(reading)
    if not text or not reading:
        return text or reading
    told = f"{text} [= {reading}]"
    alike = all(read_periods(text, order) == read_periods(told) for order in (None, "dmy", "mdy"))
    return text if alike else told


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
            return [Period(text)]
    return found


_TIME = re.compile(
    r"(?<=\d)(?:[t ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?(?:z|[+-]\d\d:\d\d)?|z$|[+-]\d\d:\d\d$)"
)


def _normalise(text: str) -> str:
    text = re.sub("[～〜]|(?<=[年月日])~|(?<=\\d)~(?=\\d)| ~ ", " - ", text)
    text = unaccented(text.replace("’", "'").replace("−", "-"))
    # A long dash after a year cannot lead to a month: 1910–12 is two years.
    text = re.sub(r"(?<![\d-])(\d{4})[–—](\d\d)$", r"\1 - \2", text)
    text = _TIME.sub("", re.sub("[‐-―]", "-", text))
    text = (
        re.sub(r"(?<=[年\d]) ?\(\d{4}年?\)", "", text) if re.match("明|大|昭|平|令", text) else text
    )
    text = one_line(re.sub(r"[][()]", "", text).replace("av. j.-c", "av. jc"))
    # A minus is a sign before a padded year or in an ISO interval. Otherwise -1990 means "until".
    if re.match(r"-\d{4}[^/]*/", text):
        return re.sub(r"(^|/)-(?=\d{4})", r"\1−", text)
    return re.sub(r"(^|/|- )-(?=0\d{3})", r"\1−", text)


def _read_one(text: str, order: DateOrder | None) -> Period | None:
    if not text or len(text) > _LONGEST:
        return None
    plain = _normalise(text)
    if len(re.findall(r"[?~%]|(?<![a-z])[a-z]{1,7}(?![a-z])", plain)) > _MOST_MARKS:
        return None
    if words.UNKNOWN.fullmatch(plain):
        return _period(text, "unknown", "unknown")
    if point := read_point(plain, order):
        return _period(text, point, point)
    ends = _range(plain, order) or _half_range(plain, order)
    return _period(text, *ends) if ends else None


_SEPARATOR = re.compile(
    rf"\s*(?:-{{1,2}}>?|/|→|から|(?<=\d)\s*\.{{2,}}|(?<= ){words.RANGE_WORD}(?= ))\s*"
)


def _splits(text: str) -> Iterator[tuple[str, str]]:
    separator = _SEPARATOR
    if words.BETWEEN.match(text):
        text, separator = words.BETWEEN.sub("", text), re.compile(rf"{words.AND}| a |-")
    text = words.UNTIL_AFTERWARDS.sub("", words.RANGE_OPENER.sub("", text))
    # A separator with a space beside it is more likely to part the two ends.
    for found in sorted(separator.finditer(text), key=lambda found: " " not in found[0]):
        left, right = text[: found.start()], text[found.end() :]
        # In EDTF an empty end is unknown. After a dash it is open.
        yield left, "?" if not right and found[0].strip() == "/" else right


def _range(text: str, order: DateOrder | None) -> tuple[End, End] | None:
    faulty = None
    for left, right in _splits(text):
        start, end = _start(left, order), _end(right, order)
        if isinstance(start, Point) and end is None:
            end = _shortened_end(left, start, right, order)
        elif isinstance(end, Point) and (start is None or words.BEFORE_ERA.search(right)):
            start = _shortened_start(left, right, order) or start
        if start is None or end is None:
            continue
        if not any(isinstance(each, Point) and each.problem for each in (start, end)):
            return start, end
        faulty = faulty or (start, end)
    return faulty


def _start(text: str, order: DateOrder | None) -> End | None:
    if not text.strip(".") or words.UNKNOWN.fullmatch(text):
        return "unknown"
    if words.BEFORE.search(text):
        return "unknown" if read_point(words.BEFORE.sub("", text), order) else None
    return read_point(text, order)


def _end(text: str, order: DateOrder | None) -> End | None:
    if words.OPEN_END.fullmatch(text):
        return "open"
    if words.UNKNOWN.fullmatch(text):
        return "unknown"
    if words.AFTER.search(text):
        return "unknown" if read_point(words.AFTER.sub("", text), order) else None
    return read_point(text, order)


def _shortened_end(left: str, start: Point, right: str, order: DateOrder | None) -> Point | None:
    """An end that leaves out what the start has said: 1914-18, 昭和20年～25年, siglos XVIII-XIX."""
    if (found := re.fullmatch(r"(\d\d?)(\??)", right)) and start.precision == "year":
        size = 10 ** len(found[1])
        year = start.first[0] // size * size + int(found[1])
        if year <= start.first[0] and size == 100 and start.first[0] + 20 > year + size:
            year += size  # 1998 - 02
        return (
            replace(years(year, year), uncertain=bool(found[2])) if year > start.first[0] else None
        )
    for head in reversed(list(re.finditer(r"治|正|和|成|年|月|^[a-z.]+ (?=[ivx]+$)", left))):
        if head.end() < len(left) and (point := read_point(left[: head.end()] + right, order)):
            return point
    return None


def _shortened_start(left: str, right: str, order: DateOrder | None) -> Point | None:
    """A start that leaves out what the end will say: 1-15 May 1950, 18th-19th century."""
    if not re.search("[a-z世]", right):
        return None
    for tail in re.finditer(r" |(?=世紀)", right):
        if point := read_point(left + right[tail.start() :], order):
            return point
    return None


def _half_range(text: str, order: DateOrder | None) -> tuple[End, End] | None:
    for mark in (words.SINCE, words.SINCE_AFTERWARDS, words.AFTER):
        if mark.search(text) and (point := read_point(mark.sub("", text), order)):
            if mark is words.AFTER:
                return replace(point, approximate=True), "unknown"
            return point, "open"
    for mark in (words.UNTIL, words.UNTIL_AFTERWARDS, words.BEFORE):
        if mark.search(text) and (point := read_point(mark.sub("", text), order)):
            return "unknown", replace(point, approximate=point.approximate or mark is words.BEFORE)
    return None


def _period(text: str, start: End, end: End) -> Period:
    points = [each for each in (start, end) if isinstance(each, Point)]
    faulty = next((point for point in points if point.problem), None)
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
    )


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
