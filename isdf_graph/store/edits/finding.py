"""Finds the description that a person names by its IRI, its identifier or its name."""

from collections.abc import Iterable, Iterator

from isdf_graph.common.database import Database
from isdf_graph.common.errors import NotFoundError, QueryError
from isdf_graph.common.messages import Message, message, with_details
from isdf_graph.common.text import one_line
from isdf_graph.link.entities import Entity
from isdf_graph.link.lookup_keys import By, claim_key, identifier_key, key_for, loose
from isdf_graph.link.lookups import Lookups, Standing
from isdf_graph.link.tables import MENTION_BIT, Tables
from isdf_graph.model.descriptions import Kind
from isdf_graph.store.edits.elements import named

_MOST_LISTED = 10
KIND_WORDS = {
    Kind.FUNCTION: message("function"),
    Kind.AGENT: message("agent"),
    Kind.RECORD: message("record"),
    Kind.RESOURCE: message("resource"),
}


def name_of(entity: Entity) -> str:
    """Returns an entity as messages name it."""
    return named(entity.label.value, entity.identifier)


def code_of(entity: Entity) -> str:
    """Returns an entity as a cell would name it."""
    return entity.identifier or entity.label.value


def _choices(said: Message, entities: list[Entity], error: type[QueryError]) -> QueryError:
    lines = [f"  {each.kind} {name_of(each)}: {each.iri[1:-1]}" for each in entities[:_MOST_LISTED]]
    if len(entities) > _MOST_LISTED:
        lines.append(f"  and {len(entities) - _MOST_LISTED:,} more")
    raised = error(with_details(said, "".join(f"\n{line}" for line in lines)))
    raised.options = tuple(each.iri[1:-1] for each in entities)
    return raised


def only(text: str, entities: list[Entity]) -> Entity:
    """Returns the one entity that a text names. Raises, with the candidates, if it names several."""
    if len(entities) > 1:
        said = message("“%(text)s” names %(number)s things.", text=text, number=len(entities))
        raise _choices(
            with_details(said, " Give the IRI of the one that you mean:"), entities, QueryError
        )
    return entities[0]


def scopes_of(database: Database) -> list[str]:
    """Returns the scopes that an edition has anything in."""
    counts = database.column("SELECT name FROM link_count WHERE number")
    return sorted({name.split(" ", 2)[2] for name in counts if name.count(" ") > 1})


class Finder:
    """Searches the linker's keys, among some kinds, and in one scope or in all."""

    def __init__(
        self, tables: Tables, scope: str | None = None, kinds: Iterable[Kind] = Kind
    ) -> None:
        self._tables = tables
        self._lookups = Lookups(tables)
        self._scope = scope
        self._kinds = tuple(kinds)
        self._scopes = scopes_of(tables.database) if scope is None else [scope]

    def one(self, text: str) -> Entity:
        """Returns what a text names. Raises if it names nothing, or several things."""
        if found := self.matches(text):
            return only(text, found)
        said = message("Nothing has the IRI, identifier or name “%(text)s”.", text=text)
        if self._scope:
            said = message(
                "Nothing in the scope “%(scope)s” has the IRI, identifier or name “%(text)s”.",
                scope=self._scope,
                text=text,
            )
        if near := self._near(text):
            raise _choices(with_details(said, " Did you mean:"), near, NotFoundError)
        raise NotFoundError(said)

    def matches(self, text: str) -> list[Entity]:
        """Returns the entities that a text names in the surest way that finds any."""
        text = one_line(text)
        for found in self._searches(text) if text else ():
            if current := self._current(found):
                return current
        return []

    def with_iri(self, iri: str) -> list[Entity]:
        """Returns the entity that stands for an IRI in angle brackets, or else a deleted one."""
        found = self._by_iri(iri[1:-1])
        return self._current(found) or found

    def merged(self, iri: str) -> Entity | None:
        """Returns the description that has this IRI, if it has been merged into another."""
        found = self._by_iri(iri)
        return found[0] if found and all(each.is_deleted for each in found) else None

    def _searches(self, text: str) -> Iterator[list[Entity]]:
        yield self._by_iri(text.removeprefix("<").removesuffix(">"))
        for standing in Standing:
            coded = self._holders(By.IDENTIFIER, identifier_key(text), standing)
            yield [each for each in coded if each.identifier == text] or coded
            yield self._holders(By.ALIAS, identifier_key(text), standing)
            yield self._holders(By.URI, text, standing)
            alike = self._holders(By.LOOSE_NAME, loose(text), standing)
            yield [each for each in alike if _is_among(text, (n.value for n in each.names))]
            yield [each for each in alike if _is_among(text, (n.value for n in each.all_names()))]
        yield self._mentions(text)

    def _near(self, text: str) -> list[Entity]:
        alike = [self._holders(by, loose(text)) for by in (By.LOOSE_CODE, By.LOOSE_NAME)]
        return self._current(each for group in alike for each in group)

    def _holders(self, by: By, text: str, standing: Standing = Standing.DESCRIBED) -> list[Entity]:
        scopes = [""] if by is By.URI else self._scopes
        keys = [key_for(by, text, scope, kind) for scope in scopes for kind in self._kinds]
        self._lookups.prefetch(keys)
        found = [each for key in keys for each in self._lookups.holders(key, standing)]
        return [each for each in found if each.scope in self._scopes]

    def _by_iri(self, iri: str) -> list[Entity]:
        """Returns the entities that have an IRI, or else those that had it before an edit."""
        tables, key = self._tables, claim_key(f"<{iri}>")
        mentions = {each for each in tables.asked_keys.owners([key]) if each >= MENTION_BIT}
        claimants = tables.entities(tables.entity_keys.owners([key]) | mentions).values()
        if found := [each for each in claimants if each.iri == f"<{iri}>"]:
            return found
        path = iri.removeprefix(tables.base)
        return [each for each in claimants if each.edit and path in each.edit.former_paths]

    def _mentions(self, text: str) -> list[Entity]:
        tables, code = self._tables, identifier_key(text)
        keys = [key_for(By.IDENTIFIER, code, s, kind) for s in self._scopes for kind in self._kinds]
        rows = tables.statement_rows(tables.unmatched_keys.owners(keys))
        ends = {end for row in rows for end in (row.subject, row.target) if end >= MENTION_BIT}
        return [
            each
            for each in tables.entities(ends).values()
            if _is_among(text, (each.identifier, each.uri, *(name.value for name in each.names)))
        ]

    def _current(self, entities: Iterable[Entity]) -> list[Entity]:
        """Returns what stands for each entity now, once. What is deleted is left out."""
        ids = filter(None, (self._lookups.standing_for(each.id) for each in entities))
        found = self._tables.entities(set(ids)).values()
        return sorted((each for each in found if each.kind in self._kinds), key=lambda e: e.iri)


def _is_among(text: str, others: Iterable[str]) -> bool:
    return text.casefold() in map(str.casefold, others)
