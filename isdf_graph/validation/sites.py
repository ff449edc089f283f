"""Finds where a result can be put right: in which descriptions, and in which of their fields."""

from functools import lru_cache
from typing import NamedTuple

from isdf_graph.model.fields import CLASSES, FIELDS
from isdf_graph.model.relations import LINKS
from isdf_graph.rdf.ntriples import TYPE, isdf
from isdf_graph.validation.engines import Result
from isdf_graph.validation.naming import Naming
from isdf_graph.validation.shapes import Shapes
from isdf_graph.vocabulary.axioms import with_superclasses

_ENDS = tuple(dict.fromkeys(isdf(end) for link in LINKS for end in link.ends if end))
_RELATIONSHIPS = {isdf("Relationship"), *(isdf(link.node) for link in LINKS if link.node)}
_FROM_THE_IDENTIFIER = (isdf("descriptionIdentifier"), isdf("fullIdentifier"))


class Site(NamedTuple):
    """Where a result can be put right.

    `ends` is None unless the result is about a relationship. `other` is a second description in
    which the same field can be corrected.
    """

    field: str = ""
    ends: tuple[str, ...] | None = None
    other: str = ""

    def others(self) -> tuple[str, ...]:
        """Returns the descriptions that it concerns besides the holder."""
        if self.other:
            return (self.other,)
        return self.ends or ()

    def descriptions(self, holder: str) -> tuple[str, ...]:
        if self.ends is not None or holder[0] == '"':
            return self.others()
        return holder, *self.others()


def ends_of(node: str, naming: Naming) -> tuple[str, ...] | None:
    """Returns the ends of a relationship, or None for any other node."""
    about = naming.about(node)
    if _RELATIONSHIPS.isdisjoint(about.get(TYPE, ())):
        return None
    ends = [end for predicate in _ENDS for end in about.get(predicate, ()) if end[0] != '"']
    return tuple(dict.fromkeys(ends))


def site_of(result: Result, focus: str, holder: str, shapes: Shapes, naming: Naming) -> Site:
    """Returns the site of a result. `holder` is the node that `focus` is part of, or is itself."""
    ends = ends_of(holder, naming)
    if ends is not None:
        return Site(ends=ends)
    fields = _fields_by_property(tuple(naming.about(holder).get(TYPE, ())))
    if result.path == isdf("editConflict"):
        name = naming.name(result.value).partition("@")[0]
        return Site(name if name in fields.values() else "")
    field = fields.get(_property_at_fault(result, focus, holder, shapes, naming), "")
    if shapes.concerns_either_end(result.shape) and result.value != holder:
        return Site(field, other=result.value)
    return Site(field)


def _property_at_fault(
    result: Result, focus: str, holder: str, shapes: Shapes, naming: Naming
) -> str:
    if focus == holder or isdf("describes") in naming.about(focus):
        found = shapes.property_at_fault(result.shape) or result.path
        return isdf("identifier") if found in _FROM_THE_IDENTIFIER else found
    if focus in naming.values(holder, isdf("period")):
        return isdf("period")
    # The only other parts of a description are its events and their periods.
    return isdf("maintenanceEvent")


@lru_cache(maxsize=256)
def _fields_by_property(types: tuple[str, ...]) -> dict[str, str]:
    """Returns the names of the fields of a description that has these classes."""
    classes = {name for each in types for name in with_superclasses(each)}
    for kind, name in CLASSES.items():
        if isdf(name) in classes:
            return {isdf(field.property): field.name for field in FIELDS[kind].values()}
    return {}
