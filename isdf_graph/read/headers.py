"""Recognises a column header or a YAML key, however it is spelt and in any of our languages."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from pyoxigraph import Literal

from isdf_graph.common.text import fold, one_line, unaccented
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.fields import FIELDS, PERIOD_ENDS, RELATIONSHIP_FIELDS, Field
from isdf_graph.rdf.ntriples import isdf
from isdf_graph.vocabulary.axioms import element_term, spellings

# The kind of description that a sheet holds, or None for the relationships sheet.
Sheet = Kind | None
SHEETS: dict[str, Sheet] = {
    "functions": Kind.FUNCTION,
    "agents": Kind.AGENT,
    "records": Kind.RECORD,
    "resources": Kind.RESOURCE,
    "relationships": None,
}

_LANGUAGE = re.compile(r"(.+?)\s*@\s*([A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})*)")
_NUMBER = re.compile(r"[(\[]?(?<!\d\.)\b((?:isaf )?[5-7](?:\.\d){1,2})(?!\.?\d)\.?[)\]]?")
_ANY_NUMBER = re.compile(r"\s*\d+(?:\.\d+)+")
_LAST_WORD = re.compile(r"(.+?)[\s_:-]*[\s_:(\[-]([^\W\d_]+)[)\]]?")
# The languages that a header may name without an @, as in “Title (French)” or “name_fr”.
_LANGUAGES = "en fr es pt ja pl de it nl ca gl eu cy ga mi fi sv da cs sk ro hu el ru uk ar zh ko"
_ELEMENT = re.compile(r"(?:ISAF )?\d(?:\.\d)+")
_OPTIONAL_LETTERS = re.compile(r"\((e?s)\)")


class Column(NamedTuple):
    """A header, the field that it names, and the language of its values.

    `field` is None for a column that we do not know.
    """

    header: str
    field: Field | None
    language: str = ""


def fields_of(sheet: Sheet) -> dict[str, Field]:
    """Returns the fields that a kind of sheet has, by name."""
    return RELATIONSHIP_FIELDS if sheet is None else FIELDS[sheet]


@lru_cache(maxsize=4096)
def column(header: str, sheet: Sheet) -> Column:
    """Returns the column that a header stands for in a kind of sheet.

    A header may give a field's name or its number in the standard, and may end with a language.
    """
    header, language = one_line(header), ""
    found = _LANGUAGE.fullmatch(header)
    if found and is_language_tag(language_tag(found[2])):
        header, language = found[1], language_tag(found[2])
    names = _names(sheet)
    plain = unaccented(header)
    # The name counts for more than the number, which differs between the drafts.
    field = names.get(_key(_NUMBER.sub("", plain).removeprefix("isdf")))
    if field is None and (number := _NUMBER.search(plain)):
        field = names.get(f"#{number[1]}")
    if field is None and not language:
        stem, named = split_language(header)
        translated = names.get(_key(stem)) if named else None
        if translated and translated.form in ("text", "prose"):
            field, language = translated, named
    return Column(header, field, language)


def columns_of(row: list[str], sheet: Sheet) -> list[Column]:
    """Returns the columns of a header row.

    If half or more of the numbered headers are unknown, the sheet has a numbering of its own. Those
    headers are then read by their words alone.
    """
    columns = [column(cell, sheet) for cell in row]
    numbered = [each for each in columns if _ANY_NUMBER.match(each.header)]
    if sum(each.field is None for each in numbered) * 2 < len(numbered):
        return columns
    for position, each in enumerate(columns):
        if each.field and _ANY_NUMBER.match(each.header) and not _NUMBER.fullmatch(each.header):
            by_words = column(_ANY_NUMBER.sub("", each.header), sheet)
            columns[position] = by_words._replace(header=each.header)
    return columns


def split_language(header: str) -> tuple[str, str]:
    """Returns a header without the language at its end, and that language's code.

    >>> split_language("Title (French)"), split_language("name_es"), split_language("target_id")
    (('Title', 'fr'), ('name', 'es'), ('target_id', ''))
    """
    found = _LAST_WORD.fullmatch(header)
    language = _language_names().get(fold(found[2])) if found else None
    return (found[1], language) if found and language else (header, "")


@cache
def _language_names() -> dict[str, str]:
    """Returns the code of each language, by its folded name in the first nine, and by its code."""
    from babel import Locale

    codes = _LANGUAGES.split()
    readers = [Locale(code) for code in codes[:9]]
    found = {}
    for reader in readers:
        for code in codes:
            found[fold(reader.languages[code])] = code
    return found | {code: code for code in codes}


def language_tag(code: str) -> str:
    """Returns the BCP 47 form of a language code.

    >>> language_tag("fre"), language_tag("pt_BR")
    ('fr', 'pt-br')
    """
    primary, dash, rest = code.lower().replace("_", "-").partition("-")
    if len(primary) == 3:
        from babel.core import get_global

        short = get_global("language_aliases").get(primary, primary)
        primary = short if len(short) == 2 else primary
    return primary + dash + rest


def is_language_tag(language: str) -> bool:
    """Returns whether RDF allows this as a language tag."""
    try:
        Literal("", language=language)
    except ValueError:
        return False
    return True


def _key(name: str) -> str:
    """Returns a name in the form in which headers are compared: folded, and without any “(s)”."""
    return fold(_OPTIONAL_LETTERS.sub("", name)).replace("authorized", "authorised")


@cache
def _names(sheet: Sheet) -> dict[str, Field]:
    """Returns a sheet's fields by the key of every name for them, and by number, as in “#5.1.2”.

    Where two fields answer to one name, the earlier field has it.
    """
    found: dict[str, Field] = {}
    fields = fields_of(sheet).values()
    for field in fields:
        found[_key(field.name)] = field
    for field in fields:
        texts = spellings(isdf(field.property))
        for number in _ELEMENT.findall(field.element):
            found.setdefault(f"#{number.lower()}", field)
            texts += spellings(element_term(number))
        for name in (field.name, field.property, *field.aliases, *(text.value for text in texts)):
            if not name:
                continue
            spelt_out = _OPTIONAL_LETTERS.sub(r"\1", name)
            for form in (name, spelt_out, name.removesuffix("s"), name + "s"):
                found.setdefault(_key(form), field)
    for field in PERIOD_ENDS.values():
        for name in (field.name, *field.aliases):
            found.setdefault(_key(name), field)
    return found
