"""Reads the shortcuts of the stored graph without reading all those of a large body."""

from collections.abc import Collection, Iterable, Iterator

from isdf_graph.graph.shortcuts import group_key, links_stated_by
from isdf_graph.graph.stored import StoredGraph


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
    served: StoredGraph, nodes: Collection[str], predicates: Iterable[str]
) -> dict[str, list[str]]:
    """Returns those of the predicates for which each node has at least one shortcut."""
    found: dict[str, list[str]] = {}
    by_key: dict[int, list[str]] = {}
    for node in nodes:
        by_key.setdefault(group_key(node), []).append(node)
    pairs = [(key, node) for key, members in by_key.items() for node in members]
    for predicate in predicates if nodes else ():
        for name, start, _ in _ways(predicate):
            sql = f"""SELECT json_extract(value, '$[1]') FROM json_each(?) WHERE EXISTS (
                SELECT 1 FROM shortcut WHERE {start}_key = json_extract(value, '$[0]') AND name = ?
                    AND {start} = json_extract(value, '$[1]') AND {_is_served(served)})"""
            for node in served.database.column(sql, pairs, name):
                found.setdefault(node, []).append(predicate)
    return found


def linked_from(served: StoredGraph, node: str, predicate: str, limit: int) -> list[str]:
    """Returns up to `limit` of the values that shortcuts give a node for one property."""
    values: list[str] = []
    for name, start, end in _ways(predicate):
        sql = f"""SELECT DISTINCT {end} FROM shortcut
            WHERE {start}_key = ? AND name = ? AND {start} = ? AND {_is_served(served)} LIMIT ?"""
        values += served.database.column(sql, group_key(node), name, node, limit)
    return list(dict.fromkeys(values))[:limit]


def all_linked(served: StoredGraph, predicate: str) -> Iterator[tuple[str, str]]:
    """Yields the two ends of every shortcut with this property."""
    for name, start, end in _ways(predicate):
        sql = f"SELECT {start}, {end} FROM shortcut WHERE name = ? AND {_is_served(served)}"
        yield from served.database.run(sql, name)
