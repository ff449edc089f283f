"""The term lists: finds the concept for a word as someone typed it."""

from functools import cache

from isdf_graph.common.text import fold
from isdf_graph.rdf.ntriples import isdf, local_name, shorten, skos, term
from isdf_graph.vocabulary.axioms import ontology, spellings


@cache
def concepts(scheme: str) -> tuple[str, ...]:
    members = ontology().pairs(skos("inScheme"))
    return tuple(concept for concept, its_scheme in members if its_scheme == term(scheme))


@cache
def _by_spelling(scheme: str) -> dict[str, str]:
    found = {}
    for concept in concepts(scheme):
        names = [text.value for text in spellings(concept)]
        for name in (concept, shorten(concept), local_name(concept), *names):
            found[fold(name)] = concept
    return found


def find_concept(scheme: str, word: str) -> str | None:
    """
    >>> find_concept("statuses", "notice VALIDEE")
    '<https://w3id.org/isdf-graph/terms#final>'
    """
    return _by_spelling(scheme).get(fold(word))


def implied_class(concept: str) -> str:
    return ontology().one(concept, isdf("impliesClass"))


@cache
def rank(concept: str) -> int | None:
    """1 for a function, up to 6 for a transaction, and None for a local type."""
    number = ontology().text(concept, isdf("rank"))
    return int(number) if number else None
