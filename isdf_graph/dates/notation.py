"""Reads and writes the brackets by which one text holds a date's words and what else is known.

- `Reign of Louis XIV [= 1643/1715]` takes its bounds from the brackets.
- `1881 [≠ 1876]` has words and a standard form that disagree.
- `1905-06-20 [?= 1998]` is read as its words, but may have been meant as the other.

Below, `own` is the periods that the words give, and `told` is those that the brackets give.
"""

import re
from dataclasses import replace
from functools import lru_cache

from isdf_graph.common.text import one_line
from isdf_graph.dates.common_forms import read_common_form
from isdf_graph.dates.days import Day, day_of, iso
from isdf_graph.dates.order import DateOrder
from isdf_graph.dates.periods import Period, read_text

Periods = tuple[Period, ...]

_WITH_READING = re.compile(r"(.*)\[([=≠])([^][]*)\]", re.DOTALL)
_ALTERNATIVE = re.compile(r"(?<![\d-])([\d-]+) \[\?= ([^][]*)\]")
_DAY_AND_MONTH = re.compile(r"(?<!\d)\d\d?[-/. ]+\d\d?[-/. ]+\d{4}")


@lru_cache(maxsize=4096)
def read_periods(text: str, order: DateOrder | None = None) -> Periods:
    """Returns one period for each date or range in the text.

    >>> [(p.earliest, p.latest) for p in read_periods("1771-1915; depuis 1920")]
    [('1771-01-01', '1915-12-31'), ('1920-01-01', None)]
    """
    if "[" not in text:
        return read_text(text, order)
    if alternatives := _ALTERNATIVE.findall(text):
        suggestion = ", ".join(" or ".join(pair) for pair in alternatives)
        return tuple(
            replace(period, problem="ambiguousDate", suggestion=suggestion)
            for period in read_periods(_ALTERNATIVE.sub(r"\1", text), order)
        )
    found = _WITH_READING.fullmatch(text.strip())
    if not found:
        return read_text(text, order)
    words, reading = one_line(found[1]), one_line(found[3])
    own, told = read_text(words, order), read_text(reading, order)
    if not _are_read(told):
        return own
    if found[2] == "≠" and _extent(own + told) != (None, None):
        return (_spanning_both(words, reading, own + told),)
    return _as_told(words, own, told)


def _are_read(periods: Periods) -> bool:
    """Tells whether there are periods, and each of them was understood."""
    return bool(periods) and all(each.earliest or each.latest or each.edtf for each in periods)


def _as_told(words: str, own: Periods, told: Periods) -> Periods:
    """Returns periods that keep the words and their doubts, with the bounds of the reading."""
    same_bounds = _bounds(own) == _bounds(told)
    if same_bounds and all(each.edtf for each in own) and not _says_more(told, own):
        return own
    if len(own) == len(told) == 1 and "/" in told[0].edtf and not _is_loose(told[0]):
        # “19th century” is as loose as ever where a file gives it the bounds 1800/1899.
        start, end = own[0].latest_start, own[0].earliest_end
        told = (replace(told[0], latest_start=start, earliest_end=end),)
    approximate = any(period.approximate for period in own)
    uncertain = any(period.uncertain for period in own)
    return tuple(
        replace(
            period,
            text=words or period.text,
            approximate=period.approximate or approximate,
            uncertain=period.uncertain or uncertain,
        )
        for period in told
    )


def _says_more(told: Periods, own: Periods) -> bool:
    """Tells whether the reading has a doubt, or a loose end, that the words lack."""
    if any(each.approximate for each in told) and not any(each.approximate for each in own):
        return True
    if any(each.uncertain for each in told) and not any(each.uncertain for each in own):
        return True
    return any(map(_is_loose, told)) and _inner_bounds(own) != _inner_bounds(told)


def _is_loose(period: Period) -> bool:
    """Tells whether an end of the period is less exact than a year, such as “the 1950s”."""
    return bool(period.latest_start or period.earliest_end)


def _inner_bounds(periods: Periods) -> list[tuple[str | None, str | None]]:
    return [(period.latest_start, period.earliest_end) for period in periods]


def _bounds(periods: Periods) -> list[tuple[str | None, str | None, bool]]:
    return [(period.earliest, period.latest, period.ongoing) for period in periods]


def _extent(periods: Periods) -> tuple[Day | None, Day | None]:
    """Returns the first and the last day of all the periods.

    An end is None if any of the periods lacks it.
    """
    days = [day_of(day) for each in periods for day in (each.earliest, each.latest) if day]
    first = min(days) if days and all(each.earliest for each in periods) else None
    last = max(days) if days and all(each.latest for each in periods) else None
    return first, last


def _spanning_both(words: str, reading: str, periods: Periods) -> Period:
    """Returns one uncertain period that covers both the words and a reading that disagrees."""
    first, last = _extent(periods)
    start = end = ""
    if first:
        start = iso(first, "year" if first[1:] == (1, 1) else "day") + "?"
    if last:
        end = iso(last, "year" if last[1:] == (12, 31) else "day") + "?"
    return Period(
        words,
        earliest=iso(first) if first else None,
        latest=iso(last) if last else None,
        edtf=start if start == end else f"{start}/{end}",
        uncertain=True,
        problem="conflictingDate",
        suggestion=f"{words} or {reading}",
    )


def with_reading(text: str, reading: str) -> str:
    """Returns a date text that is read as `reading` says, whatever a file's order of day and month.

    The brackets are added only if the words alone would be read in another way.

    >>> with_reading("May 1950", "1950-05"), with_reading("3/4/2007", "2007-04-03")
    ('May 1950', '3/4/2007 [= 2007-04-03]')
    """
    text, reading = one_line(text), one_line(reading)
    if not text or not reading:
        return text or reading
    told = f"{text} [= {reading}]"
    orders = (None, "dmy", "mdy") if _DAY_AND_MONTH.search(told) else (None,)
    alike = all(read_periods(text, order) == read_periods(told, order) for order in orders)
    return text if alike else told


def with_standard(text: str, standard: str) -> str:
    """Returns one date text for a date's words and its standard form, which may disagree.

    >>> with_standard("1881", "1876"), with_standard("1950-", "1950")
    ('1881 [≠ 1876]', '1950-')
    """
    text, standard = one_line(text), one_line(standard)
    if bounds := read_common_form(text):
        # Exact words need no brackets if the standard form has the same first and last day.
        first, last, _ = bounds
        if standard in (f"{first}/{last}", f"{first} / {last}"):
            return text
        told = read_common_form(standard)
        if told and told[:2] == (first, last):
            return text
    return reconcile(text, standard)


def reconcile(text: str, standard: str) -> str:
    """Does the work of `with_standard` on tidy texts, with no shortcut for those that agree."""
    own, told = read_periods(text), read_periods(standard)
    words_are_read = bool(own) and all(each.edtf for each in own)
    if "[=" in text or not words_are_read or not _are_read(told):
        return with_reading(text, standard)
    if _is_one_end_of(told, own) or (own[-1].ongoing and _extent(own) == _extent(told)):
        return text
    if _disagree(own, told):
        return f"{text} [≠ {standard}]"
    return with_reading(text, standard)


def _is_one_end_of(told: Periods, own: Periods) -> bool:
    """Tells whether the standard form gives only the start or the end of the words' range."""
    is_range = len(own) > 1 or ("/" in own[0].edtf and not own[0].problem and not _is_loose(own[0]))
    if len(told) > 1 or "/" in told[0].edtf or not is_range:
        return False
    return told[0].earliest == own[0].earliest or told[0].latest == own[-1].latest


def _disagree(own: Periods, told: Periods) -> bool:
    """Tells whether the two have no day in common, or are exact and have an end in different years."""
    (first, last), (told_first, told_last) = _extent(own), _extent(told)
    if (first and told_last and first > told_last) or (last and told_first and last < told_first):
        return True
    if any(
        each.approximate or each.uncertain or each.problem or _is_loose(each) for each in own + told
    ):
        return False
    pairs = ((first, told_first), (last, told_last))
    return any(one and other and one[0] != other[0] for one, other in pairs)


def with_alternative(text: str, other: str) -> str:
    """Marks a date in digits as one that may have been meant as `other`.

    It is still read as it stands, with a Warning.
    """
    return f"{text} [?= {other}]"


def from_ends(start: str, end: str) -> str:
    """Returns one date text for a start and an end that were given apart.

    An empty end is one that is not known.

    >>> from_ends("1921-04-01", "1958"), from_ends("1958", ""), from_ends("1958-", "")
    ('1921-04-01 - 1958', '1958 - unknown', '1958-')
    """
    if start == end or (not end and is_ongoing(start)):
        return start
    return f"{start or 'unknown'} - {end or 'unknown'}"


def is_ongoing(text: str) -> bool:
    """Tells whether the text is a single period with an open end."""
    periods = read_periods(text)
    return len(periods) == 1 and periods[0].ongoing
