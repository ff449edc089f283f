"""Reads, from one of our shapes, how much of the graph it can see."""

import re
from collections.abc import Iterator

from isdf_graph.rdf.ntriples import ISDF, RDF, RDFS, isdf
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.validation.shapes import SH, SHAPE, sh

SUBCLASS = f"<{RDFS}subClassOf>"

# These look at no triples but those of the shape's own path.
_SHALLOW_TERMS = """
    targetClass targetSubjectsOf severity message minCount maxCount datatype nodeKind in hasValue
    minLength maxLength pattern flags uniqueLang path"""
_SHALLOW = {sh(name) for name in _SHALLOW_TERMS.split()}
# These look at another property of the node that the shape is on.
_PAIRS = {sh(name) for name in ("equals", "disjoint", "lessThan", "lessThanOrEquals")}


def footprint(index: TripleIndex, shape: str) -> set[str]:
    """The properties and classes that it names, which are all that it can see."""
    found, waiting = {SUBCLASS}, [shape]
    for node in waiting:
        for predicate, values in index.about(node).items():
            for value in values if predicate != f"<{SHAPE}rule>" else ():
                if predicate == sh("select"):
                    found.update(map(isdf, re.findall(r"isdf:(\w+)", value)))
                elif value.startswith(ISDF, 1):
                    found.add(value)
                elif value in index.subjects and value not in waiting:
                    waiting.append(value)
    return found


def is_local(index: TripleIndex, shape: str, *, on_value: bool = False) -> bool:
    """True if it sees only the triples whose subject is its focus node, given no subclasses.

    `on_value` says that it is applied to a value of the focus node.
    """
    about = index.about(shape)
    if on_value and not _PAIRS.isdisjoint(about):
        return False
    if path := index.one(shape, sh("path")):
        steps = [*_members(index, index.one(path, sh("alternativePath")))] or [path]
        if on_value or any(step[0] != "<" for step in steps):
            return False
        on_value = True
    inner: list[str] = []
    for predicate, values in about.items():
        if predicate in (sh("not"), sh("node"), sh("property")):
            inner += values
        elif predicate in (sh("and"), sh("or"), sh("xone")):
            inner += (member for value in values for member in _members(index, value))
        elif predicate == sh("class"):
            if on_value:
                return False
        elif predicate.startswith(SH, 1) and predicate not in _SHALLOW | _PAIRS:
            return False
    return all(is_local(index, each, on_value=on_value) for each in inner)


def _members(index: TripleIndex, node: str) -> Iterator[str]:
    while first := index.one(node, f"<{RDF}first>"):
        yield first
        node = index.one(node, f"<{RDF}rest>")
