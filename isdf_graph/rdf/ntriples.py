"""RDF terms as N-Triples text, which is how the graph is built, sorted and compared."""

import re
from functools import cache
from typing import NamedTuple

from pyoxigraph import NamedNode

ISDF = "https://w3id.org/isdf-graph/ontology#"
TERM = "https://w3id.org/isdf-graph/terms#"
RICO = "https://www.ica.org/standards/RiC/ontology#"
SKOS = "http://www.w3.org/2004/02/skos/core#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
XSD = "http://www.w3.org/2001/XMLSchema#"
DCTERMS = "http://purl.org/dc/terms/"
OWL = "http://www.w3.org/2002/07/owl#"

# These are declared for every query.
PREFIXES = {
    "isdf": ISDF,
    "term": TERM,
    "rico": RICO,
    "skos": SKOS,
    "rdf": RDF,
    "rdfs": RDFS,
    "xsd": XSD,
    "dcterms": DCTERMS,
    "prov": "http://www.w3.org/ns/prov#",
}

TYPE = f"<{RDF}type>"
LABEL = f"<{RDFS}label>"
TRUE = f'"true"^^<{XSD}boolean>'
DATE = f"^^<{XSD}date>"

Triple = tuple[str, str, str]


class Text(NamedTuple):
    """A value as written, with its language tag if it has one."""

    value: str
    language: str = ""


@cache
def isdf(name: str) -> str:
    """Returns the IRI of a class or property of our ontology, in angle brackets."""
    return f"<{ISDF}{name}>"


@cache
def term(name: str) -> str:
    """Returns the IRI of a concept in our term lists, in angle brackets."""
    return f"<{TERM}{name}>"


def skos(name: str) -> str:
    """Returns the IRI of a SKOS class or property, in angle brackets."""
    return f"<{SKOS}{name}>"


def rico(name: str) -> str:
    """Returns the IRI of a RiC-O class or property, in angle brackets."""
    return f"<{RICO}{name}>"


# The properties whose values belong to their subject alone.
PARTS = (isdf("period"), isdf("maintenanceEvent"), isdf("reference"))


def local_name(iri: str) -> str:
    """Returns the last part of an IRI, which may be in angle brackets.

    >>> local_name("<http://example.org/a#b>"), local_name("http://example.org/c/")
    ('b', 'c')
    """
    return re.split("[#/:]", iri.strip("<>").rstrip("/#"))[-1]


def is_uri(text: str) -> bool:
    """Returns whether a text is a valid absolute IRI."""
    try:
        NamedNode(text)
    except ValueError:
        return False
    return True


def shorten(iri: str) -> str:
    """Returns an IRI as prefix:name where one of our prefixes fits, and otherwise as it is."""
    for prefix, namespace in PREFIXES.items():
        if iri.startswith(namespace, 1):
            return f"{prefix}:{iri[len(namespace) + 1 : -1]}"
    return iri


_ESCAPES = {"\\": "\\", '"': '"', "\n": "n", "\r": "r", "\t": "t", "\b": "b", "\f": "f"}
_UNESCAPES = {letter: character for character, letter in _ESCAPES.items()}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f\ufffe\uffff]")
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))")


def _escape(found: re.Match[str]) -> str:
    return "\\" + _ESCAPES.get(found[0], f"u{ord(found[0]):04X}")


def _unescape(found: re.Match[str]) -> str:
    if character := found[3]:
        return _UNESCAPES.get(character, character)
    return chr(int(found[1] or found[2], 16))


def literal(value: str, language: str = "") -> str:
    """Returns a literal in canonical N-Triples, which is also valid in Turtle and SPARQL."""
    value = value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    if not value.isprintable():
        value = _CONTROL_CHARACTER.sub(_escape, value)
    return f'"{value}"@{language}' if language else f'"{value}"'


def text_of(node: str) -> Text:
    """Returns the text of a literal, an IRI without its brackets, or a blank node as it is."""
    if node[0] != '"':
        return Text(node[1:-1] if node[0] == "<" else node)
    value, _, rest = node[1:].rpartition('"')
    if "\\" in value:
        value = _ESCAPE.sub(_unescape, value)
    return Text(value, rest[1:] if rest.startswith("@") else "")


def datatype_of(node: str) -> str:
    """Returns the datatype that a literal spells out, or an empty string."""
    rest = node.rpartition('"')[2] if node[0] == '"' else ""
    return rest[2:] if rest.startswith("^^") else ""


def split_line(line: str) -> Triple:
    """Splits a line of N-Triples into its three terms. It must be a line that we wrote."""
    subject, predicate, rest = line.split(" ", 2)
    return subject, predicate, rest.rstrip("\n")[:-2]


def preferred(texts: list[Text], language: str = "") -> Text:
    """Returns the best of several names for a reader of the given language.

    That is one in that language, else an untagged one, else an English one, else any.
    """
    if len(texts) == 1:
        return texts[0]
    order = (language, "", "en")

    def rank(text: Text) -> tuple[int, str]:
        primary = text.language.partition("-")[0]
        position = order.index(primary) if primary in order else len(order)
        return position, text.language

    return min(texts, key=rank)
