"""Tells whether one node leads to another, without walking up a hierarchy for each of its nodes."""

from isdf_graph.validation.neighbourhood import Neighbourhood, Nodes
from isdf_graph.validation.paths import Path


class Reachability:
    """The nodes that a path leads to when it is repeated, in strongly connected components.

    Components are numbered so that a link never leads to a higher number.
    """

    def __init__(self, step: Path) -> None:
        self._step = step
        self._next: dict[str, tuple[str, ...]] = {}
        self._component: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self._next)

    def explore(self, nodes: Nodes, neighbourhood: Neighbourhood) -> None:
        """Reads all that these nodes lead to, so that `reaches` can start from them."""
        new = set(nodes).difference(self._next)
        while new:
            reached = neighbourhood.follow(self._step, new)
            for node in new:
                self._next[node] = tuple(neighbourhood.known_ends(self._step, [node]))
            new = set(reached).difference(self._next)
        for node in nodes:
            if node not in self._component:
                self._number_components(node)

    def reaches(self, start: str, goal: str) -> bool:
        """Tells whether one or more steps lead from an explored node to another node."""
        component = self._component
        if start not in component or goal not in component:
            return False
        waiting, seen = [start], {start}
        while waiting:
            for node in self._next[waiting.pop()]:
                if component[node] == component[goal]:
                    return True
                if component[node] > component[goal] and node not in seen:
                    seen.add(node)
                    waiting.append(node)
        return False

    def _number_components(self, root: str) -> None:
        """Runs Tarjan's algorithm from one node, without recursion."""
        component = self._component
        order = {root: 0}
        lowest = {root: 0}
        open_nodes = [root]
        trail = [(root, iter(self._next[root]))]
        while trail:
            node, others = trail[-1]
            other = next(others, None)
            if other is None:
                trail.pop()
                if lowest[node] == order[node]:
                    number = len(component)
                    while node not in component:
                        component[open_nodes.pop()] = number
                else:
                    parent = trail[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[node])
            elif other in component:
                continue
            elif other in order:
                lowest[node] = min(lowest[node], order[other])
            else:
                order[other] = lowest[other] = len(order)
                open_nodes.append(other)
                trail.append((other, iter(self._next[other])))
