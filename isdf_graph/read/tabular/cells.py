"""Turns a workbook's cell into the text that it shows."""

import datetime
import re

from isdf_graph.dates.days import SPREADSHEET_EPOCH

EPOCH = datetime.date(*SPREADSHEET_EPOCH)
EPOCH_1904 = datetime.date(1904, 1, 1)
_LIKELY_YEARS = range(1000, 2051)


class YearOrDate(str):
    """A date whose day number is also a year. 1998, typed into a date cell, shows as 1905-06-20."""

    year: int


def shown(value: object, layout: str, epoch: datetime.date = EPOCH) -> str:
    """Returns the text that a cell shows, given its value and its number format.

    7 shown as 007 is 007, and a date shown as a year is that year.
    """
    if value is None or isinstance(value, str):
        return re.sub("_x([0-9A-Fa-f]{4})_", _unescape, value or "")
    layout = layout.partition(";")[0]
    if isinstance(value, datetime.date):
        letters = re.sub(r'"[^"]*"|\[[^]]*\]|\\.', "", layout).lower()
        return shown_date(
            value.isoformat(), epoch, has_day="d" in letters, has_month="m" in letters
        )
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if zeros := re.fullmatch(r"(0+)(?:\.(0+))?", layout):
        width, decimals = len(zeros[0]), len(zeros[2] or "")
        if round(value, decimals) == value:
            return f"{value:0{width}.{decimals}f}"
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _unescape(found: re.Match[str]) -> str:
    """Returns the character for an escape such as _x000D_. A surrogate stays as written."""
    code = int(found[1], 16)
    return found[0] if 0xD800 <= code < 0xE000 else chr(code)


def shown_date(iso: str, epoch: datetime.date, *, has_day: bool, has_month: bool) -> str:
    """Returns an ISO date, cut to the precision that its cell shows.

    The result is a `YearOrDate` if the user may have typed a year.
    """
    if has_day:
        text = iso[:10]
    elif has_month:
        text = iso[:7]
    else:
        text = iso[:4]
    if not iso.startswith("190"):
        return text
    day_number = (datetime.date.fromisoformat(iso[:10]) - epoch).days
    if day_number not in _LIKELY_YEARS:
        return text
    doubtful = YearOrDate(text)
    doubtful.year = day_number
    return doubtful
