"""Says in words how a date text is read."""

import datetime
from typing import NamedTuple

from babel.dates import format_date

from isdf_api.web.page import Page
from isdf_graph.common.i18n import translated
from isdf_graph.dates import DateOrder, Period, read_periods


class Reading(NamedTuple):
    text: str
    words: str
    is_understood: bool


def _day(page: Page, date: str) -> str:
    try:
        return format_date(datetime.date.fromisoformat(date), "long", page.locale)
    except ValueError:  # A year before 1.
        return date


def _words(page: Page, period: Period) -> str:
    language = page.language
    first, last = (_day(page, each) if each else "" for each in (period.earliest, period.latest))
    if not period.edtf and first and last:
        return translated(
            "ends on %(last)s, before it starts on %(first)s", language, first=first, last=last
        )
    if not (first or last):
        return translated("no date can be read in this", language)
    if first == last:
        words = first
    elif first and last:
        words = translated("from %(first)s to %(last)s", language, first=first, last=last)
    elif last:
        words = translated("until %(last)s, with no known start", language, last=last)
    elif period.ongoing:
        words = translated("from %(first)s, and still going on", language, first=first)
    else:
        words = translated("from %(first)s, with no known end", language, first=first)
    doubts = [translated("approximate", language)] if period.approximate else []
    doubts += [translated("uncertain", language)] if period.uncertain else []
    return f"{words} ({', '.join(doubts)})" if doubts else words


def reading_of(page: Page, period: Period) -> Reading:
    return Reading(period.text, _words(page, period), bool(period.edtf))


def readings(page: Page, texts: list[str], order: DateOrder | None) -> list[Reading]:
    return [
        reading_of(page, period) for text in texts for period in read_periods(text[:2000], order)
    ]
