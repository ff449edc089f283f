"""The terms and languages that a form offers, in the reader's language."""

from functools import cache

from babel import Locale

from isdf_graph.common.i18n import Language
from isdf_graph.rdf.ntriples import term
from isdf_graph.vocabulary.axioms import label
from isdf_graph.vocabulary.terms import concepts, find_concept

# The schemes of the types that a link may give its other end.
_TYPES_OF_ENDS = ("functionTypes", "entityTypes", "recordLevels")


def words(scheme: str, language: Language) -> list[str]:
    """Returns the terms of a scheme, or with “ends” all the types of a link's other end."""
    schemes = _TYPES_OF_ENDS if scheme == "ends" else (scheme,)
    found = [concept for each in schemes for concept in concepts(each)]
    return [label(each, language) for each in found if each != term("deprecated")]


def in_words(scheme: str, value: str, language: Language) -> str:
    """Returns a term in a language, or else the archive's own word as it is."""
    concept = find_concept(scheme, value)
    translation = label(concept, language) if concept else value
    # Two terms may share a word in one language.
    return translation if find_concept(scheme, translation) == concept else value


def choices(scheme: str, value: str, language: Language) -> list[tuple[str, str]]:
    """Returns each value that may be chosen, with its words. The present one keeps its spelling."""
    present = find_concept(scheme, value)
    found = [("", "")]
    for concept in concepts(scheme):
        if concept == present or concept != term("deprecated"):
            found.append(
                (value if concept == present else label(concept, "en"), label(concept, language))
            )
    return found + ([(value, value)] if value and not present else [])


@cache
def languages(language: Language) -> list[tuple[str, str]]:
    """Returns the code and the name of each language that has a code of two letters."""
    names = Locale(language).languages
    found = [(code, name[:1].upper() + name[1:]) for code, name in names.items() if len(code) == 2]
    return sorted(found, key=lambda each: each[1].casefold())
