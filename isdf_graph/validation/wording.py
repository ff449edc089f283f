"""The words of ours that go into a finding, in the reader's language.

What an archivist wrote passes through unchanged.
"""

import re
from functools import cache

from isdf_graph.common.i18n import Language, translatable, translated
from isdf_graph.graph.stored import Place
from isdf_graph.model.fields import FIELDS
from isdf_graph.rdf.ntriples import LABEL, Text, isdf, literal, text_of
from isdf_graph.vocabulary.axioms import label, labels

_MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
# Many shapes have the same message but for the property, and so share one translation.
_PROPERTY = re.compile(r"(?:(?<=^The value of )|(?<=^There may be only one ))isdf:(\w+)")
# Each form in which a reader gives a position. The last three are in AtoM's database.
_POSITIONS = {
    r"row (?P<number>\d+)": translatable("row %(number)s"),
    r"line (?P<number>\d+)": translatable("line %(number)s"),
    r"sheet (?P<name>.*), row (?P<number>\d+)": translatable("sheet %(name)s, row %(number)s"),
    r"function (?P<name>.*)": translatable("function %(name)s"),
    r"authority record (?P<name>.*)": translatable("authority record %(name)s"),
    r"archival description (?P<name>.*)": translatable("archival description %(name)s"),
}
_NO_FILE = translatable("made by an edit")

# What mapping/conflicts.py writes for a conflict about a whole description.
_WHOLE = translatable("the description")
_STATES = (translatable("kept"), translatable("deleted"), translatable("no such description"))
_MERGED = "merged into "
_ELEMENT = re.compile(r"(?s)(?P<gone>no longer )?(?P<column>[^:]+): (?P<value>.*)")
_FIELDS = {name: field for fields in FIELDS.values() for name, field in fields.items()}


def tagged_text(texts: list[Text], language: Language) -> str:
    """Returns the text that is tagged with a language or a variant of it, or nothing."""
    fitting = [text for text in texts if text.language.partition("-")[0] == language]
    return min(fitting, key=lambda text: text.language).value if fitting else ""


def message_id(text: str) -> str:
    """Returns the text under which the catalogues have one of the texts of our shapes.

    >>> message_id("The value of isdf:title must be text.")
    'The value of %(property)s must be text.'
    """
    return _PROPERTY.sub("%(property)s", text)


def rule_text(text: str, language: Language) -> str:
    """Translates a title, a message or a fix of our shapes."""
    if language == "en" or not text:
        return text
    found = _PROPERTY.search(text)
    if not found or not labels(isdf(found[1])):
        return translated(text, language)
    name = quoted(label(isdf(found[1]), language), language)
    name_and_term = f"{name} ({found[0]})"
    return translated(message_id(text), language, property=name_and_term)


@cache
def _quotation_marks(language: Language) -> list[str]:
    return translated("“%(text)s”", language, text="\n").split("\n")


def quoted(text: str, language: Language) -> str:
    opening, closing = _quotation_marks(language)
    return f"{opening}{text}{closing}"


def with_evidence(value: str, evidence: str, language: Language) -> str:
    return translated("%(value)s has %(evidence)s", language, value=value, evidence=evidence)


def translated_place(place: Place, language: Language) -> Place:
    """Translates the words of a place, but not the name of its file or its sheet."""
    if place == (_NO_FILE, ""):
        return Place(translated(_NO_FILE, language), "")
    for pattern, text in _POSITIONS.items():
        if found := re.fullmatch(pattern, place.position, re.DOTALL):
            return Place(place.file, translated(text, language, **found.groupdict()))
    return place


def other_readings(suggestion: str, language: Language) -> list[str]:
    """Puts into words a reading that is a month or a year, which is easy to overlook in figures.

    >>> other_readings("1905-06 or 1905/1906", "en"), other_readings("1905-06-20 or 1998", "en")
    (['it may also be June 1905'], ['it may also be the year 1998'])
    """
    readings = []
    for reading in suggestion.split(" or "):
        if re.fullmatch(r"\d{4}", reading):
            readings.append(translated("it may also be the year %(year)s", language, year=reading))
        elif re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", reading):
            values = {"month": _month(int(reading[5:]), language), "year": reading[:4]}
            readings.append(translated("it may also be %(month)s %(year)s", language, **values))
    return readings


def _month(number: int, language: Language) -> str:
    if language == "en":  # An English check does not wait for Babel to load.
        return _MONTHS[number - 1]
    from babel.dates import get_month_names

    return str(get_month_names("wide", "stand-alone", language)[number])


def stated_text(about: dict[str, list[str]], predicate: str, text: str, language: Language) -> str:
    """Translates our words in a text that the mapping wrote. `about` is what its subject has."""
    if predicate == isdf("suggestedDate"):
        written = [text_of(each).value for each in about.get(isdf("dateText"), ())]
        return _suggested_dates(text, written, language)
    is_side = predicate in (isdf("editedValue"), isdf("valueInFile"))
    if is_side and literal(_WHOLE) in about.get(LABEL, ()):
        return _side_of_conflict(text, language)
    return text


def _suggested_dates(text: str, written: list[str], language: Language) -> str:
    """Translates the “or” between two readings. The first may be the date as it was written."""
    start = next((each for each in written if text.startswith(f"{each} or ")), "")
    first, *others = text.removeprefix(start).split(" or ")
    text = start + first
    for other in others:
        text = translated("%(first)s or %(second)s", language, first=text, second=other)
    return text


def conflict_name(name: str, language: Language) -> str:
    """Returns what a conflict is about: a column, such as history@fr, or the whole description."""
    if name == _WHOLE:
        return translated(_WHOLE, language)
    column, at, tag = name.partition("@")
    if language == "en" or column not in _FIELDS:
        return name
    word = label(isdf(_FIELDS[column].property), language)
    return f"{word} ({tag})" if at else word


def _side_of_conflict(text: str, language: Language) -> str:
    if text in _STATES:
        return translated(text, language)
    if text.startswith(_MERGED):
        return translated("merged into %(name)s", language, name=text.removeprefix(_MERGED))
    return " | ".join(_element_in_conflict(each, language) for each in text.split(" | "))


def _element_in_conflict(text: str, language: Language) -> str:
    found = _ELEMENT.fullmatch(text)
    if not found:
        return text
    name, value = conflict_name(found["column"], language), found["value"]
    if value == "nothing":
        value = translated("nothing", language)
    if found["gone"]:
        return translated("no longer %(name)s: %(value)s", language, name=name, value=value)
    return f"{name}: {value}"
