"""Finds the description that a reference names."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from isdf_graph.common.text import plain_address, unaccented
from isdf_graph.link.entities import Entity
from isdf_graph.link.lookup_keys import By, identifier_key, key_for, loose
from isdf_graph.link.lookups import Lookups, Standing
from isdf_graph.model.descriptions import Kind, Reference, Source

_NAME_AND_IDENTIFIER = re.compile(r"(.+?)\s*[(\[]([^][()]+)[)\]]")
# Any two registers may each have a shorter number than this.
_SHORTEST_UNIQUE_CODE = 7


class Match(NamedTuple):
    """An entity's id, and the name of the concept for how it was found."""

    entity: int
    method: str


def code_of(reference: Reference) -> str:
    """Returns the text of a reference that may be an identifier."""
    return reference.identifier or reference.either or reference.token


def first_key(reference: Reference, scope: str) -> int:
    """Returns the key that is asked for first, and that most references need alone."""
    code = identifier_key(code_of(reference))
    return key_for(By.IDENTIFIER, code, scope, reference.kinds[0])


def qualified_identifier(reference: Reference) -> str:
    """Returns the identifier, after its register's name if other registers may have it too."""
    if reference.register and len(reference.identifier) < _SHORTEST_UNIQUE_CODE:
        return f"{reference.register}:{reference.identifier}"
    return reference.identifier


def resolve(lookups: Lookups, reference: Reference, source: Source) -> Match | None:
    """Returns what a reference in this source names, or None if nothing matches."""
    for standing in Standing:
        for kind in reference.kinds:
            found = _Search(lookups, standing, kind, source).find(reference)
            if found and (entity := lookups.standing_for(found[0].id)):
                return Match(entity, found[1])
    return None


def _may_name(reference: Reference, entity: Entity) -> bool:
    """Tells whether they have more in common than a short number from another register."""
    if qualified_identifier(reference) == reference.identifier:
        return True
    from rapidfuzz import fuzz

    return any(
        fuzz.token_set_ratio(given.value, name.value, processor=unaccented) >= 90
        for given in reference.names
        for name in entity.all_names()
    )


def distinct(entities: Iterable[Entity]) -> list[Entity]:
    """Returns the entities, with only the first of any that stand for one thing."""
    found: dict[int, Entity] = {}
    for entity in entities:
        found.setdefault(entity.same_as or entity.id, entity)
    return list(found.values())


class _Search:
    """A search among the entities of one kind and standing, in the scope of one source."""

    def __init__(self, lookups: Lookups, standing: Standing, kind: Kind, source: Source) -> None:
        self._lookups = lookups
        self._standing = standing
        self._kind = kind
        self._source = source

    def find(self, reference: Reference) -> tuple[Entity, str] | None:
        """Tries each way to match, in the order that docs/linking.md gives."""
        code = code_of(reference)
        entity = self._by_identifier(code, reference)
        if entity and _may_name(reference, entity):
            return entity, "byIdentifier"
        if entity := self._by_uri(reference.uri) or self._by_uri(code):
            return entity, "byUri"
        if entity := self._only(By.ALIAS, identifier_key(plain_address(reference.uri))):
            return entity, "byUri"
        entity = self._only(By.URI_TAIL, code)
        if entity and _may_name(reference, entity):
            return entity, "byUriTail"
        if reference.identifier and not (reference.register and reference.names):
            return None
        for name in [text.value for text in reference.names] or [" ".join(code.split())]:
            entity = self._by_name(name)
            # Two different URIs name two things, whatever those are called.
            if entity and not (reference.uri and entity.uri):
                return entity, "byName"
        # The standard's own examples write: Student administration (C0507-F003).
        both = _NAME_AND_IDENTIFIER.fullmatch(code)
        if both and (entity := self._by_identifier(both[2], reference)):
            return entity, "byIdentifier"
        return None

    def _holders(self, by: By, text: str) -> list[Entity]:
        scope = "" if by is By.URI else self._source.scope
        return self._lookups.holders(key_for(by, text, scope, self._kind), self._standing)

    def _only(self, by: By, text: str) -> Entity | None:
        """Returns the entity with this key, if there is just one."""
        entities = distinct(self._holders(by, text)) if text else []
        return entities[0] if len(entities) == 1 else None

    def _by_uri(self, uri: str) -> Entity | None:
        """Returns an entity with this URI, from the source's own scope if that has one."""
        entities = self._holders(By.URI, uri) if uri else []
        here = [each for each in entities if each.scope == self._source.scope]
        return next(iter(here or entities), None)

    def _by_name(self, name: str) -> Entity | None:
        """Returns the only entity with this main name or, if none has it, with this other name."""
        alike = self._holders(By.LOOSE_NAME, loose(name)) if name else []
        entities = [each for each in alike if any(text.value == name for text in each.names)]
        if not entities:
            entities = [each for each in alike if any(t.value == name for t in each.all_names())]
        entities = distinct(entities)
        return entities[0] if len(entities) == 1 else None

    def _by_identifier(self, code: str, reference: Reference) -> Entity | None:
        key = identifier_key(code)
        alike = self._holders(By.IDENTIFIER, key) if key else []
        if not alike:
            return self._only(By.ALIAS, key)
        entities = distinct([each for each in alike if each.identifier == code] or alike)
        if len(entities) == 1:
            return entities[0]
        # A code that is unique only under its parent names nothing once others have it too.
        entities = [each for each in entities if not each.full_identifier]
        if len({each.identifier for each in entities}) != 1:
            return None
        # The duplicates are a Violation. Until it is put right, the likeliest gets the link.
        names = {name.value for name in reference.names}

        def unlikeliness(entity: Entity) -> tuple[bool, bool]:
            has_other_name = names.isdisjoint(name.value for name in entity.names)
            return has_other_name, entity.source.id != self._source.id

        return min(entities, key=unlikeliness)
