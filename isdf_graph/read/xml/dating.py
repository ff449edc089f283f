"""Turns the dates of an element into texts for the date reader."""

import re
from typing import NamedTuple

from isdf_graph.common.text import fold
from isdf_graph.dates import read_periods, with_standard
from isdf_graph.dates.calendars import names_its_calendar
from isdf_graph.dates.notation import is_ongoing
from isdf_graph.read.xml.elements import first_child, line
from isdf_graph.read.xml_parsing import Element

DATE_TAGS = ("date", "datesingle", "daterange", "dateset")

_HOLDERS = ("daterange", "dateset", "unitdatestructured")
_ROUGH = re.compile("circa|ca?$|approx|aprox|about|estim|vers$")
_DOUBTED = re.compile("uncertain|question|incert|incier|proba|doubt")
# In these calendars, a year in digits is a year of ours.
_OUR_YEARS = re.compile(
    "$|greg|iso|christ|western|mix|republ|revol|fren|fran|japan|wareki|和暦|西暦"
)
_OUR_ERAS = ("", "ce", "ad", "dc")
_BEFORE_OUR_ERA = ("bce", "bc", "ac", "avjc", "vchr")
# The last year that EAC-CPF 2010 allows stands for an open end.
_OPEN = re.compile(r"2099(?:-12-31)?")
_TIME_OF_DAY = re.compile(r"T[\d:.]+(?:Z|[+-]\d\d:?\d\d)?")
_END_OF_EACH_DATE = re.compile(r"(?<=\d)(?=\s*(?:/|,|$))")


class _Date(NamedTuple):
    """A date's words, and what its attributes say, in ISO 8601."""

    words: str
    standard: str = ""
    not_before: str = ""
    not_after: str = ""


def _attributes(element: Element) -> dict[str, str]:
    """Returns a date's attributes. It inherits some from the range or set that holds it."""
    attributes = {str(name): str(value) for name, value in element.items()}
    parent = element.getparent()
    if parent is not None and parent.tag in _HOLDERS:
        inherited = _attributes(parent)
        for name in ("era", "calendar", "certainty"):
            attributes[name] = attributes.get(name, "").strip() or inherited.get(name, "")
    return attributes


def _without_time(text: str) -> str:
    text = text.strip()
    return _TIME_OF_DAY.sub("", text) if "T" in text else text


def _qualifier(certainty: str) -> str:
    """Returns EDTF's sign for a certainty: “~” if approximate, “?” if uncertain, or else ""."""
    if _ROUGH.match(fold(certainty)):
        return "~"
    return "?" if _DOUBTED.match(fold(certainty)) else ""


def _read(element: Element) -> _Date:
    """Reads one date, and allows for its era, its calendar and its certainty."""
    attributes = _attributes(element)
    words = line(element)
    standard = _without_time(
        attributes.get("standarddate")
        or attributes.get("standarddatetime")
        or attributes.get("normal", "")
    )
    era = attributes.get("era", "").strip()
    calendar = attributes.get("calendar", "").strip()
    qualifier = _qualifier(attributes["certainty"]) if "certainty" in attributes else ""
    if fold(era) in _BEFORE_OUR_ERA:
        words, standard = _before_our_era(words, standard)
    elif fold(era) not in _OUR_ERAS:
        calendar = era
    if fold(calendar).startswith(("juli", "giuli")):
        # A Julian day is up to 13 days from ours, and its year may begin in March.
        if not qualifier and not standard:
            qualifier = "~"
    elif not _OUR_YEARS.match(fold(calendar)) and not names_its_calendar(words):
        words, standard = _in_another_calendar(words, standard, calendar)
    if qualifier:
        plain = standard or ", ".join(each.edtf for each in read_periods(words) if each.edtf)
        standard = _END_OF_EACH_DATE.sub(qualifier, plain)
    not_before = _without_time(attributes.get("notbefore", ""))
    not_after = _without_time(attributes.get("notafter", ""))
    return _Date(words, standard, not_before, not_after)


def _days(text: str) -> list[str]:
    """Returns the first and the last day of each period in a date text."""
    return [day for each in read_periods(text) for day in (each.earliest, each.latest) if day]


def _before_our_era(words: str, standard: str) -> tuple[str, str]:
    """Rewrites the words and the standard form of a date whose era is BC."""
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
    if _days(words):
        words = f"{words} ({calendar})"
    return words, standard


def _some_day(date: _Date) -> str:
    """Returns the run of days that notBefore and notAfter allow, as “first..last”.

    The standard form stands in for one that is missing. The result is "" if the date has neither,
    or if an end of the run is not known.
    """
    if not date.not_before and not date.not_after:
        return ""
    exact = date.standard.rstrip("~?%")
    first, last = date.not_before or exact, date.not_after or exact
    return f"{first}..{last}" if first and last else ""


def date_text(element: Element) -> str:
    """Returns the text for an element that holds a whole date, such as `date` or `unitdate`."""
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
    """Returns the words and the standard form of the start of a range."""
    date = _Date("") if element is None else _read(element)
    standard = _some_day(date) or date.standard.replace("/", "..")
    if not standard and (date.not_before or date.not_after):
        standard = f"{date.not_before}~" if date.not_before else f"..{date.not_after}"
    return date.words or date.standard.rstrip("~?") or standard, standard


def _end(element: Element | None) -> tuple[str, str]:
    """Returns the words and the standard form of the end of a range.

    An end that is empty or missing is not known.
    """
    date = _Date("") if element is None else _read(element)
    marked_ongoing = element is not None and element.get("status") == "ongoing"
    # The words of an end, such as “present”, can only be read as part of a range.
    says_ongoing = bool(date.words) and is_ongoing(f"1000 - {date.words}")
    if marked_ongoing or says_ongoing or _OPEN.fullmatch(date.standard):
        return date.words, ".."
    standard = _some_day(date) or date.standard.replace("/", "..")
    if not standard and (date.not_before or date.not_after):
        standard = f"{date.not_after}~" if date.not_after else f"{date.not_before}.."
    return date.words or date.standard.rstrip("~?") or standard, standard


def _range(element: Element) -> str:
    """Returns the text for a `daterange`."""
    first, first_standard = _start(first_child(element, "fromdate"))
    last, last_standard = _end(first_child(element, "todate"))
    if not first and not last:
        return ""
    if not last and first.endswith(("-", "–")):
        first, last_standard = first.rstrip("-– "), ".."
    last_words = last if last or last_standard else "unknown"
    text = f"{first or 'unknown'} - {last_words}".strip()
    if not first_standard and not last_standard:
        return text
    return with_standard(text, f"{first_standard or first or '?'} / {last_standard or last or '?'}")


def dates(parent: Element) -> list[str]:
    """Returns the texts of the dates that are children of an element, or in a set there."""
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
