"""The dates of an element, as texts for the date reader."""

import re
from typing import NamedTuple

from isdf_graph.common.text import fold
from isdf_graph.dates import read_periods, with_standard
from isdf_graph.dates.calendars import names_its_calendar
from isdf_graph.read.xml.elements import line
from isdf_graph.read.xml_parsing import Element

DATE_TAGS = ("date", "datesingle", "daterange", "dateset")

_HOLDERS = ("daterange", "dateset", "unitdatestructured")
_ROUGH = re.compile("circa|ca?$|approx|aprox|about|estim|vers$")
_DOUBTED = re.compile("uncertain|question|incert|incier|proba|doubt")
# In these calendars, a year in digits is a year of ours.
_OUR_YEARS = re.compile(
    "$|greg|iso|christ|western|mix|republ|revol|fren|fran|japan|wareki|和暦|西暦"
)
_OUR_ERAS, _BEFORE_OUR_ERA = ("", "ce", "ad", "dc"), ("bce", "bc", "ac", "avjc", "vchr")
# The last year that EAC-CPF 2010 allows stands for an open end.
_OPEN = re.compile(r"2099(?:-12-31)?")


class _Date(NamedTuple):
    """A date's words, and what its attributes say, in ISO 8601."""

    words: str
    standard: str = ""
    not_before: str = ""
    not_after: str = ""


def _inherited(element: Element, name: str) -> str:
    """An attribute of a date, or of the range or set that holds it."""
    value, parent = element.get(name, "").strip(), element.getparent()
    if value or parent is None or parent.tag not in _HOLDERS:
        return value
    return _inherited(parent, name)


def _read(element: Element) -> _Date:
    """Takes in the era, the calendar and the certainty."""
    standard, not_before, not_after = (
        re.sub(r"T[\d:.]+(?:Z|[+-]\d\d:?\d\d)?", "", text.strip())
        for text in (
            element.get("standarddate")
            or element.get("standarddatetime")
            or element.get("normal", ""),
            element.get("notbefore", ""),
            element.get("notafter", ""),
        )
    )
    words, era, calendar = (
        line(element),
        _inherited(element, "era"),
        _inherited(element, "calendar"),
    )
    certainty = fold(_inherited(element, "certainty"))
    mark = "~" if _ROUGH.match(certainty) else "?" if _DOUBTED.match(certainty) else ""
    if fold(era) in _BEFORE_OUR_ERA:
        words, standard = _before_our_era(words, standard)
    elif fold(era) not in _OUR_ERAS:
        calendar = era
    if fold(calendar).startswith(("juli", "giuli")):
        # A Julian day is up to 13 days from ours, and its year may begin in March.
        mark = mark or ("" if standard else "~")
    elif not _OUR_YEARS.match(fold(calendar)) and not names_its_calendar(words):
        words, standard = _in_another_calendar(words, standard, calendar)
    if mark:
        plain = standard or ", ".join(each.edtf for each in read_periods(words) if each.edtf)
        standard = re.sub(r"(?<=\d)(?=\s*(?:/|,|$))", mark, plain)
    return _Date(words, standard, not_before, not_after)


def _days(text: str) -> list[str]:
    return [day for each in read_periods(text) for day in (each.earliest, each.latest) if day]


def _before_our_era(words: str, standard: str) -> tuple[str, str]:
    if not standard.startswith("-"):
        # It repeats the words, as if they were years of our era.
        words, standard = words or standard.replace("/", "-"), ""
    if words and not any(day.startswith("-") for day in _days(words)):
        words += " BC"
    return words, standard


def _in_another_calendar(words: str, standard: str, calendar: str) -> tuple[str, str]:
    """Names the calendar in the words, so that nothing takes them for years of ours."""
    if words and _days(words) == _days(standard):
        standard = ""  # Nobody converted it.
    return (f"{words} ({calendar})" if _days(words) else words), standard


def _some_day(date: _Date) -> str:
    """The run of days in which it lies, if it has a bound and both ends of the run are known."""
    exact = date.standard.rstrip("~?%")
    first, last = date.not_before or exact, date.not_after or exact
    return f"{first}..{last}" if first and last and (date.not_before or date.not_after) else ""


def date_text(element: Element) -> str:
    """The text for one element that holds a whole date, such as `date` or `unitdate`."""
    date = _read(element)
    standard = date.standard
    if days := _some_day(date):
        standard = f"{days} / {days}"
    elif date.not_before:
        standard = f"{date.not_before}~ / ?"
    elif date.not_after:
        standard = f"? / {date.not_after}~"
    return with_standard(date.words, standard)


def _start(element: Element | None) -> tuple[str, str]:
    """The words and the standard form of the start of a range."""
    date = _Date("") if element is None else _read(element)
    standard = _some_day(date) or date.standard.replace("/", "..")
    if not standard and (date.not_before or date.not_after):
        standard = f"{date.not_before}~" if date.not_before else f"..{date.not_after}"
    return date.words or date.standard.rstrip("~?") or standard, standard


def _end(element: Element | None) -> tuple[str, str]:
    """The same for its end. An end that is empty or missing is not known."""
    date = _Date("") if element is None else _read(element)
    is_ongoing = element is not None and element.get("status") == "ongoing"
    says_open = [each.ongoing for each in read_periods(f"1000 - {date.words or '?'}")] == [True]
    if is_ongoing or says_open or _OPEN.fullmatch(date.standard):
        return date.words, ".."
    standard = _some_day(date) or date.standard.replace("/", "..")
    if not standard and (date.not_before or date.not_after):
        standard = f"{date.not_after}~" if date.not_after else f"{date.not_before}.."
    return date.words or date.standard.rstrip("~?") or standard, standard


def _range(element: Element) -> str:
    first, first_standard = _start(element.find("fromdate"))
    last, last_standard = _end(element.find("todate"))
    if not first and not last:
        return ""
    if not last and first.endswith(("-", "–")):
        first, last_standard = first.rstrip("-– "), ".."
    text = f"{first or 'unknown'} - {last or ('' if last_standard else 'unknown')}".strip()
    if not first_standard and not last_standard:
        return text
    return with_standard(text, f"{first_standard or first or '?'} / {last_standard or last or '?'}")


def dates(parent: Element) -> list[str]:
    """The dates that are children of an element, or in a set there."""
    found = []
    for element in parent:
        if own := element.get("isdf-datetext"):
            found.append(own)
        elif element.tag in ("date", "datesingle"):
            found.append(date_text(element))
        elif element.tag == "daterange":
            found.append(_range(element))
        elif element.tag == "dateset":
            found += dates(element)
    return [text for text in found if text]
