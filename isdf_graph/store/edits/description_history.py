"""The history of one description: the revisions that changed it, by an edit or by an import."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from isdf_graph.common.database import EACH
from isdf_graph.link.entities import Entity
from isdf_graph.link.tables import Tables
from isdf_graph.model.descriptions import Statement
from isdf_graph.model.edits import elements_of
from isdf_graph.model.relations import inverse_of
from isdf_graph.store.catalogue import Catalogue, Revision
from isdf_graph.store.edits.differences import (
    Difference,
    LinkChange,
    differences,
    element_changes,
    iri_of,
    reference_name,
)
from isdf_graph.store.edits.finding import name_of
from isdf_graph.store.packing import Slot, decode_description, decode_statement

# Imports are followed for this many of a description's present links, and this many of their files.
_MOST_LINKS, _MOST_FILES = 500, 20


class Event(NamedTuple):
    revision: Revision
    difference: Difference


class History:
    """A link that only another file stated, and that this file has dropped, is not in it."""

    def __init__(self, catalogue: Catalogue, tables: Tables, entity: Entity) -> None:
        self._catalogue = catalogue
        self._tables = tables
        self._entity = entity
        sql = """SELECT id, subject, target FROM statement WHERE subject = ?1
            UNION ALL SELECT id, subject, target FROM statement WHERE target = ?1 LIMIT ?2"""
        self._ends = {
            item: ends for item, *ends in tables.database.rows(sql, entity.id, _MOST_LINKS)
        }
        edited = catalogue.database.column("SELECT item FROM edit_end WHERE entity = ?", entity.id)
        self._items = {entity.id, *self._ends, *edited}

    def events(self) -> Iterator[Event]:
        """Yields the revisions that changed it, the latest first."""
        imports = self._imports()
        sql = f"""SELECT added FROM edit WHERE item IN {EACH}
            UNION SELECT removed FROM edit WHERE item IN {EACH} AND removed NOTNULL"""
        edits = set(self._catalogue.database.column(sql, self._items, self._items))
        for number in sorted(edits.union(imports), reverse=True):
            (revision,) = self._catalogue.revisions(number, number)
            difference = self._edited(number) if number in edits else None
            if number in imports:
                difference = self._imported(*imports[number])
            if difference:
                yield Event(revision, difference)

    def _edited(self, number: int) -> Difference | None:
        sides = self._catalogue.edits_around(number, self._items)
        found = differences(self._tables, *sides, seen_from=self._entity.id)
        return next((each for each in found if each.item == self._entity.id), None)

    def _imports(self) -> dict[int, tuple[dict[int, Slot], dict[int, Slot]]]:
        """Returns its own slots and those of its links, before and after each import that changed them."""
        sql = f"SELECT DISTINCT source FROM filed WHERE id IN {EACH} LIMIT ?"
        files = {
            self._entity.source.id,
            *self._tables.database.column(sql, self._items, _MOST_FILES),
        }
        found: dict[int, tuple[dict[int, Slot], dict[int, Slot]]] = {}
        for file in files:
            for (_, before), (number, after) in pairwise([(0, {}), *self._states(file)]):
                if _versions(before) != _versions(after):
                    for side, slots in zip(
                        found.setdefault(number, ({}, {})), (before, after), strict=True
                    ):
                        side.update(slots)
        return found

    def _states(self, file: int) -> list[tuple[int, dict[int, Slot]]]:
        """Returns the slots that one file has had from each revision on."""
        sql = "SELECT added, removed, reading FROM source WHERE file = ? ORDER BY id"
        states: dict[int, dict[int, Slot]] = {}
        for added, removed, reading in self._catalogue.database.rows(sql, file):
            slots = self._catalogue.layout(reading).slots()
            states[added] = {
                slot.item: slot
                for slot in slots
                if slot.item in self._items or slot.subject == self._entity.id
            }
            if removed:
                states[removed] = {}
        return sorted(states.items())

    def _imported(self, before: dict[int, Slot], after: dict[int, Slot]) -> Difference | None:
        entity = self._entity
        bodies = self._catalogue.versions(
            [slot.version for slot in (*before.values(), *after.values())]
        )
        found = Difference(entity.id, entity.kind, name_of(entity), iri_of(entity))
        old, new = (
            elements_of(decode_description(bodies[side[entity.id].version]))
            if entity.id in side
            else {}
            for side in (before, after)
        )
        if old and not new:
            found.outcome = "deleted"
            return found
        found.outcome = "created" if new and not old else "changed"
        found.elements = element_changes(entity.kind, old, new)
        for side, other in ((before, after), (after, before)):
            for item, slot in side.items():
                if item != entity.id and (item not in other or other[item].digest != slot.digest):
                    statement = decode_statement(bodies[slot.version])
                    found.links.append(self._link(slot, statement, is_added=side is after))
        return found if found.elements or found.links else None

    def _link(self, slot: Slot, statement: Statement, *, is_added: bool) -> LinkChange:
        subject, target = self._ends.get(slot.item, (slot.subject, slot.target))
        relation, end, reference = statement.relation, target, statement.target
        if target == self._entity.id:
            relation, end, reference = inverse_of(relation), subject, statement.subject
        other = self._tables.entities([end or 0]).get(end)
        name = name_of(other) if other else reference_name(reference)
        notes = tuple(note.value for note in statement.notes)
        return LinkChange(is_added, relation, name, iri_of(other), tuple(statement.dates), notes)


def _versions(slots: dict[int, Slot]) -> dict[int, int]:
    return {item: slot.digest for item, slot in slots.items()}
