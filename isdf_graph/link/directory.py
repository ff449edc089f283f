"""Finds the entity that a reference names."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property

from isdf_graph.common.text import plain_address, unaccented
from isdf_graph.link.entities import Entity
from isdf_graph.model.descriptions import Reference
from isdf_graph.rdf.ntriples import local_name

Match = tuple[Entity, str]
Index = dict[str, list[Entity]]

_SPACED_SEPARATOR = re.compile(r"\s*([^\w\s]|_)\s*")
NAME_AND_IDENTIFIER = re.compile(r"(.+?)\s*[(\[]([^][()]+)[)\]]")
# A part of a URI's last segment is a token only if it is long enough not to match by chance.
_SHORTEST_TOKEN = 8
# Any two registers may each have a shorter number than this.
_SHORTEST_UNIQUE_CODE = 7


def identifier_key(identifier: str) -> str:
    """
    >>> identifier_key("CI / DFDC / 01") == identifier_key("ci/dfdc/01")
    True
    """
    if not identifier.isascii():
        identifier = unicodedata.normalize("NFKC", identifier)
    if identifier.isalnum() or (identifier.isprintable() and " " not in identifier):
        return identifier.casefold()
    return " ".join(_SPACED_SEPARATOR.sub(r"\1", identifier.casefold()).split())


def qualified_identifier(reference: Reference) -> str:
    """The identifier, after its register's name if other registers may have it too."""
    is_common = reference.register and len(reference.identifier) < _SHORTEST_UNIQUE_CODE
    return f"{reference.register}:{reference.identifier}" if is_common else reference.identifier


def _may_name(reference: Reference, entity: Entity) -> bool:
    """False if a short number from another register is all that they have in common."""
    if qualified_identifier(reference) == reference.identifier:
        return True
    from rapidfuzz import fuzz

    return any(
        fuzz.token_set_ratio(given.value, name.value, processor=unaccented) >= 90
        for given in reference.names
        for name in entity.all_names()
    )


def index_by(pairs: Iterable[tuple[str, Entity]]) -> Index:
    index: Index = {}
    for key, entity in pairs:
        if key and ((entities := index.setdefault(key, [])) == [] or entities[-1] is not entity):
            entities.append(entity)
    return index


class Directory:
    """The entities of one kind in one scope."""

    def __init__(self, entities: list[Entity], by_uri: Index) -> None:
        self.entities = entities
        # A URI means the same in every scope.
        self.by_uri = by_uri

    @cached_property
    def by_identifier(self) -> Index:
        return index_by((each.identifier, each) for each in self.entities)

    @cached_property
    def by_key(self) -> Index:
        return index_by((identifier_key(each.identifier), each) for each in self.entities)

    @cached_property
    def by_alias(self) -> Index:
        described = [(each.description, each) for each in self.entities if each.description]
        return index_by(
            (identifier_key(code), e)
            for d, e in described
            for code in (d.full_identifier, *d.aliases)
        )

    @cached_property
    def by_tail(self) -> Index:
        return index_by(
            (tail, each) for each in self.entities if each.uri for tail in tails(each.uri)
        )

    @cached_property
    def by_name(self) -> Index:
        return index_by((name.value, each) for each in self.entities for name in each.names)

    @cached_property
    def by_any_name(self) -> Index:
        return index_by((name.value, each) for each in self.entities for name in each.all_names())

    def find(self, reference: Reference, source: object) -> Match | None:
        """The entity, and the name of the concept for how it was found."""
        code = reference.identifier or reference.either or reference.token
        entity = self._by_identifier(code, reference, source) if code else None
        if entity and _may_name(reference, entity):
            return entity, "byIdentifier"
        if entities := self.by_uri.get(reference.uri) or self.by_uri.get(code, []):
            here = [
                each for each in entities if self.entities and each.scope == self.entities[0].scope
            ]
            return (here or entities)[0], "byUri"
        if address := plain_address(reference.uri):
            entities = self.by_alias.get(identifier_key(address), [])
            if len(entities) == 1:
                return entities[0], "byUri"
        entities = self.by_tail.get(code, []) if code else []
        if len(entities) == 1 and _may_name(reference, entities[0]):
            return entities[0], "byUriTail"
        if reference.identifier and not (reference.register and reference.names):
            return None
        for name in [text.value for text in reference.names] or [" ".join(code.split())]:
            entities = self.by_name.get(name) or self.by_any_name.get(name, [])
            # Two different URIs name two things, whatever those are called.
            if len(entities) == 1 and not (reference.uri and entities[0].uri):
                return entities[0], "byName"
        # The standard's own examples write: Student administration (C0507-F003).
        both = NAME_AND_IDENTIFIER.fullmatch(code)
        if both and (entity := self._by_identifier(both[2], reference, source)):
            return entity, "byIdentifier"
        return None

    def _by_identifier(self, code: str, reference: Reference, source: object) -> Entity | None:
        entities = self.by_identifier.get(code) or self.by_key.get(identifier_key(code))
        if not entities:
            entities = self.by_alias.get(identifier_key(code), [])
            return entities[0] if len(entities) == 1 else None
        if len(entities) == 1:
            return entities[0]
        # A code that is unique only under its parent names nothing once others have it too.
        entities = [each for each in entities if not each.full_identifier]
        if len({each.identifier for each in entities}) != 1:
            return None
        # The duplicates are a Violation. Until it is put right, the likeliest gets the link.
        names = {name.value for name in reference.names}
        return min(
            entities,
            key=lambda each: (
                names.isdisjoint(name.value for name in each.names),
                each.source is not source,
            ),
        )


def tails(uri: str) -> list[str]:
    last = local_name(uri)
    starts = [found.end() for found in re.finditer("[-_]", last)]
    parts = [last[start:] for start in starts if len(last) - start >= _SHORTEST_TOKEN]
    return [last, *(part for part in parts if re.search(r"\d", part))]
