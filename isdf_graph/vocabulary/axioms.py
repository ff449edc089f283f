"""The classes and properties, and what follows from them."""

from functools import cache

import pyoxigraph

from isdf_graph.common.assets import ONTOLOGY
from isdf_graph.rdf.ntriples import ISDF, LABEL, OWL, RDFS, TERM, TYPE, Text, preferred, skos, term
from isdf_graph.rdf.triple_index import TripleIndex

_SUBCLASS = f"<{RDFS}subClassOf>"
_SUBPROPERTY = f"<{RDFS}subPropertyOf>"


@cache
def ontology() -> TripleIndex:
    index = TripleIndex()
    for path in sorted(ONTOLOGY.glob("*.ttl")):
        quads = pyoxigraph.parse(path=path)
        index.add((str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads)
    return index


@cache
def known_terms() -> frozenset[str]:
    """Every `isdf:` and `term:` term."""
    return frozenset(each for each in ontology().subjects if each.startswith((ISDF, TERM), 1))


@cache
def with_superclasses(name: str) -> tuple[str, ...]:
    """A class of ours, our classes above it, and the RiC-O class that each is aligned to."""
    found = [name]
    if name.startswith(ISDF, 1):
        for parent in ontology().objects(name, _SUBCLASS):
            found += with_superclasses(parent)
    return tuple(dict.fromkeys(found))


@cache
def inverses() -> dict[str, str]:
    """Each shortcut and its inverse. A symmetric shortcut is its own."""
    found = {each: each for each in ontology().instances(f"<{OWL}SymmetricProperty>")}
    for one, other in ontology().pairs(f"<{OWL}inverseOf>"):
        found[one], found[other] = other, one
    return found


def aligned(name: str) -> tuple[str, ...]:
    """The RiC-O properties above one of ours."""
    return tuple(ontology().objects(name, _SUBPROPERTY))


def labels(name: str) -> list[Text]:
    return ontology().texts(name, LABEL, skos("prefLabel"))


@cache
def label(name: str, language: str) -> str:
    return preferred(labels(name), language).value


def element_term(number: str) -> str:
    """The concept for an element such as “5.1.1” or “ISAF 5.2.5”."""
    return term("element-" + number.lower().replace(" ", "-").replace(".", "-"))


def element_label(number: str, language: str) -> str:
    return label(element_term(number), language)


def spellings(name: str) -> list[Text]:
    return labels(name) + ontology().texts(name, skos("altLabel"))


def is_class(name: str) -> bool:
    return f"<{OWL}Class>" in ontology().objects(name, TYPE)
