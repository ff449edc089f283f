"""Gives a type to functions from a source that has a hierarchy and no types."""

from collections import deque

from isdf_graph.model.descriptions import Reading
from isdf_graph.ntriples import Text

_BY_DEPTH = ("Function", "Subfunction", "Activity", "Task", "Transaction")


def type_by_depth(reading: Reading) -> None:
    """Depth is the longest way down from a top, so that no part outranks any of its parents."""
    count = len(reading.descriptions)
    children: list[set[int]] = [set() for _ in range(count)]
    depths = [0] * count
    for statement in reading.statements:
        ends = (statement.subject.local, statement.target.local)
        if statement.relation in ("partOf", "hasPart"):
            parent, child = ends if statement.relation == "hasPart" else ends[::-1]
            if child is not None and child != parent:
                depths[child] = 1
                if parent is not None:
                    children[parent].add(child)
    waiting = [0] * count
    for child in (child for each in children for child in each):
        waiting[child] += 1
    # The members of a cycle are never reached, and stay where they were found.
    ready = deque(number for number in range(count) if not waiting[number])
    while ready:
        parent = ready.popleft()
        for child in children[parent]:
            depths[child] = max(depths[child], depths[parent] + 1)
            waiting[child] -= 1
            if not waiting[child]:
                ready.append(child)
    stuck = [number for number in range(count) if waiting[number]]
    deepest = max((depths[number] for number in stuck), default=0)
    for number, description in enumerate(reading.descriptions):
        if "type" not in description.values:
            depth = deepest if waiting[number] else depths[number]
            description.values["type"] = [Text(_BY_DEPTH[min(depth, len(_BY_DEPTH) - 1)])]
            description.type_derived = True
