"""Reads an edition's index: things by IRI, the tree, and the counts."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from isdf_graph.browse.branches import TOP
from isdf_graph.browse.full_text import FACETS
from isdf_graph.browse.rows import DAWN, DUSK, short_key, snippet_of
from isdf_graph.common.database import EACH, Database, hashed
from isdf_graph.common.text import fold
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.rdf.ntriples import Text, preferred


@dataclass(frozen=True, slots=True)
class Item:
    """A function, agent, record or resource, as a list shows it. `type` and `source` are terms."""

    id: int
    iri: str
    kind: str
    label: str
    language: str
    names: str
    identifier: str
    type: str
    mention: bool
    deleted: bool
    dates: str
    first: int | None
    last: int | None
    source: str
    deprecated: bool
    _graph: StoredGraph = field(compare=False, repr=False)
    withheld: bool = field(default=False, compare=False)

    @property
    def snippet(self) -> str:
        """The start of its first text. It is read from the graph, as few items are shown with it."""
        return snippet_of(self._graph, f"<{self.iri}>")

    def name(self, language: str) -> Text:
        """Returns its name in the reader's language, or its label if it has none in that."""
        label = Text(self.label, self.language)
        if self.names:
            best = preferred(
                [label, *(Text(name, tag) for tag, name in json.loads(self.names).items())],
                language,
            )
            return best if best.language.partition("-")[0] == language else label
        return label


@dataclass(frozen=True, slots=True)
class Branch:
    """A function in the tree. `bodies` are those of a year, each with whether it is in doubt."""

    item: Item
    has_parts: bool
    existed: bool | None
    bodies: list[tuple[Item, bool]]


# The columns of an `Item`, for a SELECT.
_ITEM = ", ".join(f"listing.{each.name}" for each in fields(Item) if each.compare)


class Index:
    """Reads through a connection that the caller opens and closes."""

    MOST_BODIES = 5

    def __init__(self, database: Database) -> None:
        self._database = database
        self._graph = StoredGraph(database, "", withholds=True)

    def rows(self, sql: str, values: Sequence[object] | dict[str, object] = ()) -> list[Any]:
        return self._database.connection.execute(sql, values).fetchall()

    def select_items(self, rest: str, *values: object) -> list[Item]:
        """Returns the things of a query on `listing`. `rest` is its SQL after the word FROM."""
        return list(map(self._item, self._database.run(f"SELECT {_ITEM} FROM {rest}", *values)))

    def _item(self, columns: Sequence[Any]) -> Item:
        values: list[Any] = [*columns, self._graph]
        return Item(*values)

    def tally(self, name: str) -> dict[str, int]:
        """Returns how many things have each value of a facet."""
        sql = "SELECT value, number FROM thing_count WHERE tally = ? AND number ORDER BY value"
        return dict(self._database.rows(sql, name))

    def counts(self) -> dict[str, int]:
        """Returns the numbers of triples, relationships, Mentions and descriptions of each kind."""
        counts = self.tally("counts")
        for name in ("triples", "relationships"):
            sql = "SELECT number FROM total WHERE name = ?"
            counts[name] = self._database.value(sql, f"served_{name}") or 0
        return dict(sorted(counts.items()))

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The `counts`, the tallies of the `facets`, and how many functions `filled` each element."""
        facets = {name: self.tally(name) for name in FACETS}
        return {"counts": self.counts(), "facets": facets, "filled": self.tally("filled")}

    def label(self, node: str) -> str:
        """Returns the label of a local type or a source."""
        return str(self._database.value("SELECT text FROM term_label WHERE node = ?", node) or "")

    def items(self, iris: Iterable[str]) -> dict[str, Item]:
        """Returns the things that have these IRIs, in the order of the IRIs' text."""
        keys = [hashed(iri) for iri in set(iris)]
        found = self.select_items(f"listing WHERE key IN {EACH} ORDER BY iri", keys)
        return {item.iri: item for item in found}

    def item(self, iri: str) -> Item | None:
        return self.items([iri]).get(iri)

    def named(self, kind: str, key: str, iri: str = "") -> list[str]:
        """Returns the IRIs of the things of a kind that have this folded name, or this IRI."""
        sql = """SELECT iri FROM thing_name CROSS JOIN listing ON id = thing
                WHERE name = ? AND kind = ?
            UNION SELECT iri FROM listing WHERE key = ? AND kind = ?"""
        return self._database.column(sql, short_key(key), kind, hashed(iri), kind)

    def keys_like(self, kind: str, key: str) -> list[str]:
        """Returns the folded names of a kind. In a large graph, they start as this one does."""
        start = key[:3] if self.size() > 50_000 else ""
        # A name that is stored as a hash is either beside it, or is that of the label.
        sql = """SELECT name, whole, CASE WHEN instr(name, '#') AND whole = '' THEN label END
            FROM thing_name CROSS JOIN listing ON id = thing
            WHERE name > ? AND name < ? AND kind = ? GROUP BY name"""
        rows = self._database.run(sql, start, f"{start}\U0010ffff", kind)
        return sorted(fold(label) if label else whole or name for name, whole, label in rows)

    def performances(self, function: str) -> list[str]:
        """Returns the nodes of the relationships between a function and its bodies."""
        sql = "SELECT DISTINCT node FROM tree_performance WHERE function = ?"
        return self._database.column(sql, hashed(function))

    def iris(self, start: int, count: int) -> list[str]:
        """Returns some of the IRIs of all things, in the order of their lists."""
        sql = "SELECT iri FROM listing WHERE NOT deleted ORDER BY id LIMIT ? OFFSET ?"
        return self._database.column(sql, count, start)

    def size(self) -> int:
        return sum(self.tally("kind").values())

    def branches(
        self, parent: Item | None, year: int | None, offset: int, limit: int
    ) -> list[Branch]:
        """Returns the parts of a function, or the tops of the tree.

        With a year, they are those that existed then or have a part that did, and the undated ones.
        """
        values: dict[str, object] = {
            "parent": hashed(parent.iri) if parent else TOP,
            "from": DAWN if year is None else year,
            "to": DUSK if year is None else year,
            "offset": offset,
            "limit": limit,
        }
        rows = self.rows(
            f"""SELECT {_ITEM},
                EXISTS (SELECT 1 FROM tree_branch AS below
                    WHERE below.parent = key AND below.first <= :to AND below.last >= :from),
                EXISTS (SELECT 1 FROM tree_life AS life
                    WHERE life.function = key AND life.first <= :to AND life.last >= :from)
            FROM tree_branch AS branch CROSS JOIN listing ON listing.id = child
            WHERE parent = :parent AND branch.first <= :to AND branch.last >= :from
            ORDER BY child LIMIT :limit OFFSET :offset""",
            values,
        )
        found = []
        for *columns, has_parts, alive in rows:
            item = self._item(columns)
            existed = None if item.first is None else bool(alive)
            bodies = self._bodies(item, year) if year is not None and existed is not False else []
            found.append(Branch(item, bool(has_parts), existed, bodies))
        return found

    def _bodies(self, function: Item, year: int) -> list[tuple[Item, bool]]:
        """Returns the bodies that performed a function in a year. An open end takes the body's."""
        sql = f"""SELECT {_ITEM}, min(doubtful)
            FROM tree_performance AS link CROSS JOIN listing ON key = body
            WHERE function = :function AND link.first <= :year AND link.last >= :year
                AND (link.first > :dawn OR coalesce(min(listing.first, link.last) <= :year, 1))
                AND (NOT has_no_end OR coalesce(max(listing.last, link.first) >= :year, 1))
            GROUP BY body ORDER BY min(doubtful), listing.id LIMIT :limit"""
        values: dict[str, object] = {
            "function": hashed(function.iri),
            "year": year,
            "dawn": DAWN,
            "limit": self.MOST_BODIES + 1,
        }
        return [
            (self._item(columns), bool(doubtful)) for *columns, doubtful in self.rows(sql, values)
        ]
