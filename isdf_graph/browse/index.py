"""Reads an edition's index: things by IRI, the tree, and the counts."""

import json
import sqlite3
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from isdf_graph.browse.rows import DAWN, DUSK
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
    snippet: str
    deprecated: bool

    def name(self, language: str) -> Text:
        """In the reader's language if it has one. Otherwise its label, whatever the language."""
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
    """With a year, `bodies` are those of that year, each with whether it is only possible."""

    item: Item
    has_parts: bool
    existed: bool | None
    bodies: list[tuple[Item, bool]]


class Index:
    MOST_BODIES = 5

    def __init__(self, path: Path) -> None:
        self._uri = f"{path.resolve().as_uri()}?immutable=1"
        self._local = threading.local()

    def rows(self, sql: str, values: Sequence[object] | dict[str, object] = ()) -> list[Any]:
        if not hasattr(self._local, "connection"):
            self._local.connection = sqlite3.connect(self._uri, uri=True, check_same_thread=False)
        return list(self._local.connection.execute(sql, values))

    @cached_property
    def summary(self) -> dict[str, Any]:
        """`counts` by kind, `facets` with their counts, and how many functions have `filled` each element."""
        return dict(json.loads(self.rows("SELECT json FROM summary")[0][0]))

    def label(self, node: str) -> str:
        """The label of a local type or a source."""
        return str(next(iter(self.rows("SELECT text FROM label WHERE iri = ?", [node])), [""])[0])

    def items(self, iris: Iterable[str]) -> dict[str, Item]:
        sql = "SELECT thing.* FROM thing WHERE iri IN (SELECT value FROM json_each(?))"
        return {row[1]: Item(*row) for row in self.rows(sql, [json.dumps(list(iris))])}

    def item(self, iri: str) -> Item | None:
        return self.items([iri]).get(iri)

    def named(self, kind: str, key: str, iri: str = "") -> list[str]:
        sql = """SELECT iri FROM name CROSS JOIN thing ON id = name.thing WHERE key = :key AND kind = :kind
            UNION SELECT iri FROM thing WHERE iri = :iri AND kind = :kind"""
        return [found for (found,) in self.rows(sql, {"kind": kind, "key": key, "iri": iri})]

    def keys_like(self, kind: str, key: str) -> list[str]:
        """All the keys of a kind. In a large graph, only those that start as this one does."""
        start = key[:3] if self.size() > 50_000 else ""
        sql = """SELECT DISTINCT key FROM name CROSS JOIN thing ON id = name.thing
            WHERE key > ? AND key < ? AND kind = ? ORDER BY key"""
        return [found for (found,) in self.rows(sql, [start, f"{start}\U0010ffff", kind])]

    def iris(self, start: int, count: int) -> list[str]:
        sql = "SELECT iri FROM thing WHERE NOT deleted ORDER BY id LIMIT ? OFFSET ?"
        return [iri for (iri,) in self.rows(sql, [count, start])]

    def size(self) -> int:
        return int(sum(self.summary["facets"]["kind"].values()))

    def branches(
        self, parent: Item | None, year: int | None, offset: int, limit: int
    ) -> list[Branch]:
        """With a year, the parts that existed then or have a part that did, and the undated ones."""
        values: dict[str, object] = {
            "parent": parent.id if parent else 0,
            "from": DAWN if year is None else year,
            "to": DUSK if year is None else year,
            "offset": offset,
            "limit": limit,
        }
        rows = self.rows(
            """SELECT thing.*,
                EXISTS (SELECT 1 FROM branch AS below
                    WHERE below.parent = thing.id AND below.first <= :to AND below.last >= :from),
                EXISTS (SELECT 1 FROM life
                    WHERE life.thing = thing.id AND life.first <= :to AND life.last >= :from)
            FROM branch JOIN thing ON thing.id = child
            WHERE parent = :parent AND branch.first <= :to AND branch.last >= :from
            ORDER BY child LIMIT :limit OFFSET :offset""",
            values,
        )
        found = []
        for *columns, has_parts, alive in rows:
            item = Item(*columns)
            existed = None if item.first is None else bool(alive)
            bodies = self._bodies(item, year) if year is not None and existed is not False else []
            found.append(Branch(item, bool(has_parts), existed, bodies))
        return found

    def _bodies(self, function: Item, year: int) -> list[tuple[Item, bool]]:
        rows = self.rows(
            """SELECT thing.*, min(doubtful) FROM performance JOIN thing ON thing.iri = body
            WHERE function = :function AND performance.first <= :year AND performance.last >= :year
                AND (performance.first > :dawn OR coalesce(min(thing.first, performance.last) <= :year, 1))
                AND (NOT has_no_end OR coalesce(max(thing.last, performance.first) >= :year, 1))
            GROUP BY body ORDER BY min(doubtful), thing.id LIMIT :limit""",
            {"function": function.iri, "year": year, "dawn": DAWN, "limit": self.MOST_BODIES + 1},
        )
        return [(Item(*columns), bool(doubtful)) for *columns, doubtful in rows]
