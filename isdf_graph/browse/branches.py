"""Lays the hierarchy of functions out as a tree. A function is known here by the hash of its IRI."""

from collections.abc import Iterable

from isdf_graph.browse.rows import DAWN, DUSK, node_hash
from isdf_graph.common.database import EACH, Database

# `tree_part` has the stated links. `tree_branch` has each part under its parent, or under TOP, with
# the years in which it or anything below it existed. A rootless part has only a cycle above it.
SCHEMA = """
CREATE TABLE tree_part (whole INTEGER, part INTEGER, PRIMARY KEY (whole, part)) WITHOUT ROWID;
CREATE INDEX tree_part_part ON tree_part (part);
CREATE TABLE tree_branch (parent INTEGER, child INTEGER, part INTEGER, first, last, is_dated,
    is_rootless, PRIMARY KEY (parent, child)) WITHOUT ROWID;
CREATE INDEX tree_branch_part ON tree_branch (part);
CREATE INDEX tree_branch_rootless ON tree_branch (part) WHERE is_rootless;
"""
TOP = -1

_IS_SHOWN = "kind = 'function' AND NOT deleted"
_BELOW = """WITH RECURSIVE below (key) AS (SELECT value FROM json_each(?)
    UNION SELECT part FROM below CROSS JOIN tree_part ON whole = key) SELECT key FROM below"""
_ABOVE = """WITH RECURSIVE above (key) AS (SELECT value FROM json_each(?)
    UNION SELECT whole FROM above CROSS JOIN tree_part ON part = key) SELECT key FROM above"""

Parents = dict[int, list[int]]


def add_parts(database: Database, pairs: Iterable[tuple[str, str]]) -> None:
    """Records that the first node of each pair has the second as a part."""
    keys = ((node_hash(whole), node_hash(part)) for whole, part in pairs)
    database.run_many("INSERT OR IGNORE INTO tree_part VALUES (?, ?)", keys)


def remove_parts(database: Database, pairs: Iterable[tuple[str, str]]) -> None:
    keys = ((node_hash(whole), node_hash(part)) for whole, part in pairs)
    database.run_many("DELETE FROM tree_part WHERE whole = ? AND part = ?", keys)


def lay_out(database: Database, changed: set[int], regrafted: set[int]) -> None:
    """Brings the tree up to date.

    `changed` are the functions that have a new id or new years. `regrafted` are those that have
    come, gone or changed parents, which may also rearrange all that is below them.
    """
    if not changed and not regrafted:
        return
    keys = changed.union(database.column(_BELOW, regrafted))
    keys.update(database.column("SELECT part FROM tree_branch WHERE is_rootless"))
    keys.update(database.column(f"SELECT parent FROM tree_branch WHERE part IN {EACH}", keys))
    region = database.column(_ABOVE, keys)
    database.run(f"DELETE FROM tree_branch WHERE part IN {EACH}", region)

    sql = f"SELECT key, id, first, last FROM listing WHERE key IN {EACH} AND {_IS_SHOWN}"
    functions = database.rows(sql, region)
    ids = {key: number for key, number, _, _ in functions}
    stated: Parents = {number: [] for number in ids.values()}
    sql = f"SELECT whole, part FROM tree_part WHERE part IN {EACH} AND whole != part"
    for whole, part in database.run(sql, list(ids)):
        if whole in ids:
            stated[ids[part]].append(ids[whole])
    parents = {child: _direct(child, stated) for child in stated}

    years = {number: (first, last) for _, number, first, last in functions if first is not None}
    # The branches that remain are those of the parts outside the region, which have not changed.
    sql = f"""SELECT parent, min(first), max(last) FROM tree_branch
        WHERE parent IN {EACH} AND is_dated GROUP BY parent"""
    for key, first, last in database.rows(sql, list(ids)):
        if own := years.get(ids[key]):
            years[ids[key]] = (min(first, own[0]), max(last, own[1]))
    _write(database, {number: key for key, number in ids.items()}, parents, years)


def _write(
    database: Database, keys: dict[int, int], parents: Parents, years: dict[int, tuple[int, int]]
) -> None:
    firsts = _passed_up(parents, sorted((first, number) for number, (first, _) in years.items()))
    ends = sorted(((last, number) for number, (_, last) in years.items()), reverse=True)
    lasts = _passed_up(parents, ends)
    tops, rootless = _tops(parents)
    rows = []
    for child, above in parents.items():
        reach = (firsts.get(child, DAWN), lasts.get(child, DUSK), int(child in years))
        parent_keys = [keys[parent] for parent in above]
        if child in tops:
            parent_keys.append(TOP)
        rows += [(key, child, keys[child], *reach, int(child in rootless)) for key in parent_keys]
    rows.sort()
    database.insert("tree_branch", rows)


def _passed_up(parents: Parents, years: list[tuple[int, int]]) -> dict[int, int]:
    """Gives each dated function the first year in the list that is its own or a dated part's."""
    dated = {function for _, function in years}
    found: dict[int, int] = {}
    for year, start in years:
        waiting = [start]
        for function in waiting:
            if function in dated and function not in found:
                found[function] = year
                waiting += parents[function]
    return found


def _direct(child: int, parents: Parents) -> list[int]:
    """Returns its parents, less those that lie above another of them. In a cycle, all are kept."""
    own = parents[child]
    if len(own) < 2:
        return own
    higher = _reached([above for parent in own for above in parents[parent]], parents)
    if child in higher:
        return own
    return [each for each in own if each not in higher] or own


def _reached(starts: Iterable[int], following: Parents) -> set[int]:
    """Returns the starts, and all that follow from them in any number of steps."""
    reached: set[int] = set()
    waiting = list(starts)
    for each in waiting:
        if each not in reached:
            reached.add(each)
            waiting += following.get(each, ())
    return reached


def _tops(parents: Parents) -> tuple[set[int], set[int]]:
    """Returns the tops and the rootless functions. A cycle has no top, so a member stands in."""
    children: Parents = {}
    for child, above in parents.items():
        for parent in above:
            children.setdefault(parent, []).append(child)
    tops = {function for function, above in parents.items() if not above}
    reached = _reached(tops, children)
    rootless = parents.keys() - reached
    for start in sorted(rootless):
        climbed = set()
        while start not in reached and start not in climbed:
            climbed.add(start)
            start = min(parents[start])
        if start not in reached:
            tops.add(start)
            reached |= _reached([start], children)
    return tops, rootless
