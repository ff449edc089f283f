"""Looks descriptions up by key, and records every key that was asked for."""

from collections.abc import Iterable
from enum import Enum

from isdf_graph.common.database import EACH
from isdf_graph.link.entities import Entity
from isdf_graph.link.lookup_keys import item_key, lookup_keys
from isdf_graph.link.tables import DELETED, Tables, former_selves

_MOST_CACHED = 30_000


class Standing(Enum):
    """What a key is to the entity that holds it. References try these in this order."""

    DESCRIBED = 1
    FORMER = 2  # It had the key before an edit or a merge.
    MENTIONED = 3  # It is a Mention in the user's RDF.


class Lookups:
    """Finds descriptions for every way of matching, so that no dependency goes unrecorded."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._found: dict[int, dict[Standing, list[Entity]]] = {}
        self._successors: dict[int, int | None] = {}
        self.asked: set[int] = set()

    def take_asked(self) -> set[int]:
        """Returns the keys that were asked for since the last call."""
        asked, self.asked = self.asked, set()
        return asked

    def prefetch(self, keys: Iterable[int], items: Iterable[int] = ()) -> None:
        """Loads at once what is likely to be asked for next."""
        if len(self._found) + len(self._successors) > _MOST_CACHED:
            self._found.clear()
            self._successors.clear()
        self._load(set(keys).difference(self._found))
        self._load_successors(set(items))

    def holders(self, key: int, standing: Standing = Standing.DESCRIBED) -> list[Entity]:
        """Returns the entities that have a key, in order."""
        self.asked.add(key)
        if key not in self._found:
            self._load({key})
        return self._found[key].get(standing, [])

    def standing_for(self, item: int) -> int | None:
        """Returns the entity that stands for a description, or None if it is gone.

        As a rule that is the description itself, and then the statement's own row records the link.
        """
        visited: list[int] = []
        current: int | None = item
        while current and current not in visited:
            if current not in self._successors:
                self._load_successors({current})
            if self._successors[current] == 0:
                break
            visited.append(current)
            current = self._successors[current]
        else:
            current = None
        self.asked.update(map(item_key, visited))
        return current

    def _load_successors(self, items: set[int]) -> None:
        """Loads 0 for an item that stands for itself, None for one that is gone, or else another."""
        self._successors.update(dict.fromkeys(items))
        sql = f"SELECT id, same_as FROM entity WHERE id IN {EACH} AND (same_as OR state != ?)"
        self._successors.update(self._tables.database.rows(sql, items, DELETED))

    def _load(self, keys: set[int]) -> None:
        holders = self._tables.holders(keys)
        for key in keys:
            found: dict[Standing, list[Entity]] = {}
            for entity in holders.get(key, ()):
                if not entity.is_deleted:
                    self._successors[entity.id] = entity.same_as
                for standing, each in self._selves_with(key, entity):
                    found.setdefault(standing, []).append(each)
            self._found[key] = found

    def _selves_with(self, key: int, entity: Entity) -> list[tuple[Standing, Entity]]:
        """Returns the entity as it is, and as it was before its edits, where it then has the key."""
        standing = Standing.MENTIONED if entity.mention else Standing.DESCRIBED
        if not entity.edit:
            return [(standing, entity)]
        selves = [(Standing.FORMER if entity.is_deleted else standing, entity)]
        selves += [(Standing.FORMER, each) for each in former_selves(entity, self._tables.base)]
        return [pair for pair in selves if key in lookup_keys(pair[1])]
