"""Remembers what each published IRI named, so that it can redirect or say that it is gone."""

from collections.abc import Iterator

from msgspec import msgpack

from isdf_graph.common.database import EACH, Database
from isdf_graph.graph.pieces import ENTITY, Layer, Origin, main_node
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.link.entities import path_of
from isdf_graph.link.tables import DELETED, MENTION_BIT
from isdf_graph.store.catalogue import Catalogue

_decode_origins = msgpack.Decoder(list[Origin]).decode
_LONGEST_CHAIN = 50


def vacated(before: StoredGraph, after: StoredGraph, groups: list[str]) -> list[tuple[str, int]]:
    """Returns the path and the item of each thing in these groups that has left its IRI.

    What `before` withheld was never published, so it is left out.
    """
    now = set(_items_at(after.database, groups))
    left = [pair for pair in _items_at(before.database, groups) if pair not in now]
    withheld = before.withheld_among(iri for iri, _ in left)
    return [(path_of(iri, before.base), item) for iri, item in left if iri not in withheld]


def _items_at(database: Database, groups: list[str]) -> Iterator[tuple[str, int]]:
    """Yields the IRI and each item of the descriptions and relationships among some groups."""
    sql = f"""SELECT name, origins FROM piece WHERE name IN {EACH} AND layer = {Layer.STATED:d}
        AND NOT (first >= {MENTION_BIT} AND second = {ENTITY})"""
    for group, origins in database.run(sql, groups):
        iri = main_node(group)
        for origin in _decode_origins(origins):
            if origin.item and origin.node in ("", iri):
                yield iri, origin.item


class Addresses:
    """Says what has become of a path under the base at which the served graph has nothing."""

    def __init__(self, catalogue: Catalogue, whole: StoredGraph) -> None:
        self._catalogue = catalogue.database
        self._whole = whole

    def moves(self, path: str) -> Iterator[str]:
        """Yields each path to which it has moved, in order. The last may be the user's own IRI."""
        seen = {path}
        while len(seen) < _LONGEST_CHAIN:
            target = self._catalogue.value("SELECT target FROM redirect WHERE path = ?", path)
            iri = self._iri_of(self._item(path))
            path = path_of(iri, self._whole.base) if iri else target
            if path is None or path in seen:
                return
            seen.add(path)
            yield path

    def is_retired(self, path: str) -> bool:
        """Tells whether what was published there has been taken out, and is not just withheld."""
        *_, last = path, *self.moves(path)
        if self._whole.withheld_among([f"<{self._whole.base}{last}>", f"<{last}>"]):
            return False
        is_listed = self._catalogue.rows("SELECT 1 FROM retired WHERE path = ?", last)
        return bool(is_listed or self._item(last))

    def _item(self, path: str) -> int:
        return int(self._catalogue.value("SELECT item FROM address WHERE path = ?", path) or 0)

    def _iri_of(self, item: int) -> str | None:
        """Returns the IRI of a description, or of a statement's relationship, if it still exists."""
        database = self._whole.database
        sql = "SELECT iri, state, same_as FROM entity WHERE id = ?"
        for _ in range(_LONGEST_CHAIN):
            rows = database.rows(sql, item)
            if not rows:
                break
            iri, state, same_as = rows[0]
            if not same_as:
                return None if state == DELETED else str(iri)
            item = same_as
        sql = """SELECT name, origins FROM statement JOIN piece
            ON first = max(subject, target) AND second = min(subject, target) WHERE statement.id = ?"""
        for group, origins in database.rows(sql, item):
            if any(origin.item == item for origin in _decode_origins(origins)):
                return main_node(group)
        return None
