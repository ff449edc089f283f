"""Lays the hierarchy out as a tree."""

from isdf_graph.browse.rows import DAWN, DUSK, Row


def branches(parents: dict[int, list[int]], reach: dict[int, tuple[int, int]]) -> list[Row]:
    """Each part under its parent, with the years in which it or anything below it existed.

    `reach` starts as each dated function's own years. The tops are under 0.
    """
    parents = {child: _direct(child, parents) for child in parents}
    waiting = list(reach)
    for each in waiting:
        for parent in parents[each]:
            (first, last), (own_first, own_last) = reach[each], reach.get(parent, (DAWN, DUSK))
            if first < own_first or last > own_last:
                reach[parent] = (min(first, own_first), max(last, own_last))
                waiting.append(parent)
    pairs = [(0, top) for top in _tops(parents)]
    pairs += [(parent, child) for child, above in parents.items() for parent in above]
    return [(parent, child, *reach.get(child, (DAWN, DUSK))) for parent, child in sorted(pairs)]


def _direct(child: int, parents: dict[int, list[int]]) -> list[int]:
    """Its parents, less those that lie above another of them. In a cycle, all are kept."""
    if len(own := parents[child]) < 2:
        return own
    waiting = [above for parent in own for above in parents[parent]]
    higher = set(waiting)
    for each in waiting:
        waiting += (new := set(parents[each]) - higher)
        higher |= new
    return own if child in higher else [each for each in own if each not in higher] or own


def _tops(parents: dict[int, list[int]]) -> list[int]:
    """A cycle has no top, so one of its members stands in."""
    children: dict[int, list[int]] = {}
    for child, above in parents.items():
        for parent in above:
            children.setdefault(parent, []).append(child)
    reached: set[int] = set()
    tops = []
    for start in sorted(parents, key=lambda number: (bool(parents[number]), number)):
        climbed = set()
        while start not in reached and parents[start] and start not in climbed:
            climbed.add(start)
            start = min(parents[start])
        if start not in reached:
            tops.append(start)
            waiting = [start]
            for each in waiting:
                if each not in reached:
                    reached.add(each)
                    waiting += children.get(each, ())
    return tops
