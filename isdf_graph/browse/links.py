"""Reads the shortcuts of the stored graph without reading all those of a large body."""

from collections.abc import Collection, Iterable, Iterator

from isdf_graph.common.database import EACH
from isdf_graph.graph.shortcuts import group_key, links_stated_by, predicates
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.model.relations import LINKS

LINK_PROPERTIES = {
    predicate
    for link in LINKS
    for forwards in (True, False)
    for predicate in predicates(link.shortcut, forwards=forwards)
}


def _is_served(served: StoredGraph) -> str:
    """Returns the SQL condition that a row of `shortcut` names nothing withheld."""
    if not served.withholds:
        return "1"
    return """NOT EXISTS (SELECT 1 FROM withheld WHERE withheld.node = subject)
        AND NOT EXISTS (SELECT 1 FROM withheld WHERE withheld.node = object)"""


def _ways(predicate: str) -> Iterator[tuple[str, str, str]]:
    """Yields each link that states a property, with the columns of its start and its end."""
    for name, forwards in links_stated_by(predicate):
        if forwards:
            yield name, "subject", "object"
        else:
            yield name, "object", "subject"


def stated_links(
    served: StoredGraph, nodes: Collection[str], properties: Iterable[str]
) -> dict[str, list[str]]:
    """Returns those of the properties for which each node has at least one shortcut."""
    found: dict[str, list[str]] = {}
    pairs = [(group_key(node), node) for node in nodes]
    for predicate in properties:
        for name, start, _ in _ways(predicate):
            sql = f"""SELECT json_extract(value, '$[1]') FROM json_each(?) WHERE EXISTS (
                SELECT 1 FROM shortcut WHERE {start}_key = json_extract(value, '$[0]') AND name = ?
                    AND {start} = json_extract(value, '$[1]') AND {_is_served(served)})"""
            for node in served.database.column(sql, pairs, name):
                found.setdefault(node, []).append(predicate)
    return found


def linked(
    served: StoredGraph,
    nodes: Collection[str],
    predicate: str,
    limit: int,
    *,
    inverse: bool = False,
) -> list[str]:
    """Returns up to `limit` of the nodes' values for one property, or else of its subjects."""
    keys = [group_key(node) for node in nodes]
    found: list[str] = []
    for name, start, end in _ways(predicate):
        near, far = (end, start) if inverse else (start, end)
        sql = f"""SELECT DISTINCT {far} FROM shortcut
            WHERE {near}_key IN {EACH} AND name = ? AND {near} IN {EACH} AND {_is_served(served)}
            LIMIT ?"""
        found += served.database.column(sql, keys, name, list(nodes), limit)
    return list(dict.fromkeys(found))[:limit]


def all_linked(served: StoredGraph, predicate: str) -> Iterator[tuple[str, str]]:
    """Yields the two ends of every shortcut with this property."""
    for name, start, end in _ways(predicate):
        sql = f"SELECT {start}, {end} FROM shortcut WHERE name = ? AND {_is_served(served)}"
        yield from served.database.run(sql, name)
