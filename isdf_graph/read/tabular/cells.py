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
    """A cell as text. 7 shown as 007 is 007, and a date shown as a year is that year."""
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
    if found := re.fullmatch(r"(0+)(?:\.(0+))?", layout):
        decimals = len(found[2] or "")
        if round(value, decimals) == value:
            return f"{value:0{len(found[1]) + (decimals and decimals + 1)}.{decimals}f}"
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _unescape(found: re.Match[str]) -> str:
    code = int(found[1], 16)
    return found[0] if 0xD800 <= code < 0xE000 else chr(code)


def shown_date(iso: str, epoch: datetime.date, *, has_day: bool, has_month: bool) -> str:
    """A date, as exact as its cell shows it."""
    text = iso[: 10 if has_day else 7 if has_month else 4]
    if not iso.startswith("190"):
        return text
    day_number = (datetime.date.fromisoformat(iso[:10]) - epoch).days
    if day_number not in _LIKELY_YEARS:
        return text
    doubtful = YearOrDate(text)
    doubtful.year = day_number
    return doubtful
