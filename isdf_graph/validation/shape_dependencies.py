"""Reads, from a shape in SHACL Core, the paths along which it looks from its focus node."""

from collections.abc import Iterator

from isdf_graph.rdf.ntriples import RDF, text_of
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.validation.paths import (
    ANY_PREDICATE,
    CLASSES,
    NotAnalysableError,
    Path,
    Repeat,
    Step,
    any_of,
    inverted,
    limited,
    one_or_more,
)
from isdf_graph.validation.shapes import SH, sh


def _terms(names: str) -> set[str]:
    return {sh(name) for name in names.split()}


TARGETS = _terms("targetClass targetNode targetSubjectsOf targetObjectsOf")
# These are no constraints.
_NOTES = _terms("path severity message name description order group defaultValue deactivated")
# These test the text of each value.
_ON_TEXT = _terms(
    """datatype nodeKind in minLength maxLength pattern flags languageIn
    minInclusive minExclusive maxInclusive maxExclusive"""
)
# These test all the values together, and read no further.
_ON_ALL_VALUES = _terms(
    """minCount maxCount hasValue uniqueLang ignoredProperties
    qualifiedMinCount qualifiedMaxCount qualifiedValueShapesDisjoint"""
)
# These compare the values with another property of the focus node.
_PAIRS = _terms("equals disjoint lessThan lessThanOrEquals")
_SHAPES = _terms("not node property qualifiedValueShape")
_LISTS_OF_SHAPES = _terms("and or xone")
_ON_EACH_VALUE = _ON_TEXT | _LISTS_OF_SHAPES | _terms("class not node")


def constraints_of(index: TripleIndex, shape: str) -> set[str]:
    """Returns the SHACL properties by which a shape constrains its values."""
    return {each for each in index.about(shape) if each.startswith(SH, 1)} - TARGETS - _NOTES


def tests_each_value(index: TripleIndex, shape: str) -> bool:
    """Tells whether a shape's result for one value is the same whatever the other values are."""
    return constraints_of(index, shape) <= _ON_EACH_VALUE


def focus_paths(index: TripleIndex, shape: str, within: tuple[str, ...] = ()) -> list[Path]:
    """Returns the paths that a shape reads from its focus node.

    `within` are the shapes through which it was reached.
    """
    if shape in within:
        raise NotAnalysableError
    own: Path = ()
    if node := index.one(shape, sh("path")):
        own = _path(index, node)
    if constraints_of(index, shape) == {sh("minCount")}:
        return [limited(own, int(text_of(index.one(shape, sh("minCount"))).value))]
    paths = [own, *((*own, *rest) for rest in value_paths(index, shape, within))]
    for predicate in sorted(_PAIRS):
        paths += [(Step(other),) for other in index.objects(shape, predicate)]
    return paths


def value_paths(index: TripleIndex, shape: str, within: tuple[str, ...] = ()) -> list[Path]:
    """Returns the paths that a shape reads from each of its values."""
    paths: list[Path] = []
    inner: list[str] = []
    for predicate in sorted(constraints_of(index, shape)):
        values = index.objects(shape, predicate)
        if predicate == sh("class"):
            paths.append(CLASSES)
        elif predicate == sh("closed"):
            paths.append((Step(ANY_PREDICATE),))
        elif predicate in _SHAPES:
            inner += values
        elif predicate in _LISTS_OF_SHAPES:
            inner += [member for value in values for member in _members(index, value)]
        elif predicate not in _ON_TEXT | _ON_ALL_VALUES | _PAIRS:
            raise NotAnalysableError
    if index.objects(shape, sh("qualifiedValueShapesDisjoint")):
        inner += _sibling_shapes(index, shape)
    for each in inner:
        paths += focus_paths(index, each, (*within, shape))
    return list(dict.fromkeys(paths))


def _sibling_shapes(index: TripleIndex, shape: str) -> Iterator[str]:
    """Yields the qualified shapes of all the property shapes that share a parent with this one."""
    for parent, child in index.pairs(sh("property")):
        if child == shape:
            for sibling in index.objects(parent, sh("property")):
                yield from index.objects(sibling, sh("qualifiedValueShape"))


def _path(index: TripleIndex, node: str, within: tuple[str, ...] = ()) -> Path:
    """Reads a SHACL property path."""
    if node[0] == "<":
        return (Step(node),)
    if node in within:
        raise NotAnalysableError

    def read(inner: str) -> Path:
        return _path(index, inner, (*within, node))

    if members := _members(index, node):
        return tuple(part for member in members for part in read(member))
    if inner := index.one(node, sh("alternativePath")):
        return any_of(map(read, _members(index, inner)))
    if inner := index.one(node, sh("inversePath")):
        return inverted(read(inner))
    if inner := index.one(node, sh("zeroOrMorePath")):
        return (Repeat(read(inner)),)
    if inner := index.one(node, sh("oneOrMorePath")):
        return one_or_more(read(inner))
    if inner := index.one(node, sh("zeroOrOnePath")):
        return any_of([(), read(inner)])
    raise NotAnalysableError


def _members(index: TripleIndex, node: str) -> list[str]:
    """Returns the members of an RDF list."""
    members: dict[str, str] = {}
    while node not in members and (first := index.one(node, f"<{RDF}first>")):
        members[node] = first
        node = index.one(node, f"<{RDF}rest>")
    return list(members.values())
