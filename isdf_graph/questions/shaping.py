"""The steps after a query that SPARQL does badly: merging rows, and ordering a tree."""

from isdf_graph.sparql.graph import Row


def merge_rows(rows: list[Row], key: tuple[str, ...]) -> list[Row]:
    """One row for each key, with differing values joined. A certain row outweighs possible ones."""
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[name] for name in key), []).append(row)
    merged = []
    for group in groups.values():
        group = [row for row in group if row.get("certainty") == "certain"] or group
        merged.append(
            {
                name: "; ".join(dict.fromkeys(filter(None, (row[name] for row in group))))
                for name in group[0]
            }
        )
    return merged


def in_tree_order(rows: list[Row], top: str) -> list[Row]:
    """Each part under each of its parents, with its own parts listed only the first time."""
    children: dict[str, list[Row]] = {}
    for row in rows:
        children.setdefault(row["parent"], []).append(row)
    ordered = []
    stack = [(row, 1) for row in reversed(children.pop(top, []))]
    while stack:
        row, depth = stack.pop()
        ordered.append({"depth": str(depth), **row})
        stack += [(child, depth + 1) for child in reversed(children.pop(row["thing"], []))]
    return ordered
