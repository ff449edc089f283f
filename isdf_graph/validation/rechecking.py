"""After a small change, checks only the nodes whose results it can alter.

This holds no rule, but it must know how far our shapes look from a node: at its parts and its
control area, at its neighbours, through a relationship's node, up and down the hierarchies, and at whatever
shares an identifier or a name. A test on random edits holds it equal to a whole check.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import filterfalse

from isdf_graph.mapping.snapshot import Snapshot
from isdf_graph.model.relations import LINKS
from isdf_graph.rdf.ntriples import PARTS, RICO, TYPE, Triple, isdf, split_line
from isdf_graph.sparql.graph import Graph
from isdf_graph.validation.engines import Result
from isdf_graph.validation.passes import TERMS_EXIST, run_in_passes
from isdf_graph.validation.shapes import SHAPE, WHOLE_GRAPH, Shapes
from isdf_graph.validation.sight import SUBCLASS

_DESCRIBES, _REFERS = isdf("describes"), isdf("refersTo")
_SHARED = [
    isdf(name)
    for name in ("identifier", "descriptionIdentifier", "fullIdentifier", "authorisedName")
]
_SHORTCUTS = sorted({isdf(name) for link in LINKS for name in (link.shortcut, link.inverse)})
_ENDS = sorted({isdf(end) for link in LINKS if link.node for end in link.ends})
_UPWARD = [
    *map(isdf, ("partOf", "broaderFunction", "parentUnit")),
    *map(isdf, ("subordinateTo", "superiorAgent", "hasPredecessor", "earlierAgent")),
]
_DOWNWARD = [
    *map(isdf, ("hasPart", "narrowerFunction", "childUnit")),
    *map(isdf, ("hasSubordinate", "subordinateAgent", "hasSuccessor", "laterAgent")),
]
_PART_OF, _BROADER, _HAS_PART, _NARROWER = map(
    isdf, ("partOf", "broaderFunction", "hasPart", "narrowerFunction")
)
_INVERTED = [*_DOWNWARD, isdf("precedes"), isdf("laterFunction"), isdf("relatedFunction")]
# A node may have very many values of these. The shapes ask only for the class of each, or for any one.
_MANY = {isdf(name) for name in ("creatorOf", "childUnit", "performs", "documentedBy")}
_OF_RECORDS = {isdf(name) for name in ("creatorOf", "childUnit", "creator", "parentUnit")}
_CYCLES = {
    f"<{SHAPE}{name}-no-cycle>"
    for name in ("hierarchy-has", "units-have", "superiors-have", "predecessors-have")
}


@dataclass(frozen=True)
class Patched:
    """The snapshot before the change, and the graph after it."""

    before: Snapshot
    graph: Graph


class _TooWideError(Exception):
    """The change reaches so far that a whole check is quicker."""


def _closure(start: Iterable[str], step: Callable[[set[str]], set[str]]) -> set[str]:
    found, new = set[str](), set(start)
    while new:
        found |= new
        new = step(new) - found
    return found


class _Walker:
    def __init__(self, snapshot: Snapshot, graph: Graph) -> None:
        self._snapshot = snapshot
        self._graph = graph
        self._left = max(snapshot.counts["triples"] // 50, 2000)
        self._triples: dict[str, list[Triple]] = {}

    def triples(self, nodes: Iterable[str]) -> list[Triple]:
        found = []
        for node in nodes:
            if node not in self._triples:
                if len(self._triples) > self._left:
                    raise _TooWideError
                triples = map(split_line, self._snapshot.stated_lines(f"{node} "))
                self._triples[node] = [each for each in triples if not each[1].startswith(RICO, 1)]
            found += self._triples[node]
        return found

    def forward(self, nodes: Iterable[str], predicates: Iterable[str]) -> set[str]:
        wanted = set(predicates)
        return {value for _, predicate, value in self.triples(nodes) if predicate in wanted}

    def back(self, nodes: Iterable[str], predicates: Sequence[str]) -> set[str]:
        if len(found := self._graph.pointing_at(nodes, predicates, self._left)) == self._left:
            raise _TooWideError
        return set(found)

    def with_parts(self, nodes: Iterable[str]) -> set[str]:
        return _closure(nodes, lambda new: self.forward(new, PARTS) | self.back(new, [_DESCRIBES]))

    def with_owners(self, nodes: Iterable[str]) -> set[str]:
        return _closure(nodes, lambda new: self.back(new, PARTS) | self.forward(new, [_DESCRIBES]))

    def with_ancestors(self, nodes: Iterable[str]) -> set[str]:
        return _closure(nodes, lambda new: self.forward(new, _UPWARD) | self.back(new, _DOWNWARD))

    def with_lower_functions(self, nodes: Iterable[str]) -> set[str]:
        down, up = (_HAS_PART, _NARROWER), (_PART_OF, _BROADER)
        return _closure(nodes, lambda new: self.forward(new, down) | self.back(new, up))

    def namesakes(self, triples: Iterable[Triple]) -> set[str]:
        values = {value for _, predicate, value in triples if predicate in _SHARED}
        return self.with_owners(self.back(values, _SHARED))

    def affected(self, changes: list[Triple]) -> set[str]:
        edges = {*_SHORTCUTS, *_ENDS, *PARTS, _DESCRIBES, _REFERS}
        touched = {s for s, _, _ in changes} | {o for _, p, o in changes if p in edges}
        # A neighbour does not see a node's shortcuts, so a new one on a large body spreads no further.
        seen = {s for s, p, _ in changes if p not in _SHORTCUTS and not p.startswith(RICO, 1)}
        seen = self.with_owners(seen | {o for _, p, o in changes if p == _DESCRIBES})
        retyped = {s for s, p, _ in changes if p == TYPE}
        shortcuts = [each for each in _SHORTCUTS if each not in _OF_RECORDS]
        pointing = self.back(seen, [*shortcuts, *_ENDS, _REFERS])
        near = pointing | self.forward(seen, shortcuts) | self.forward(pointing | seen, _ENDS)
        near |= self.back(retyped, [*_OF_RECORDS]) | self.forward(retyped, _OF_RECORDS)
        above = self.with_ancestors(
            node for s, p, o in changes if p in (*_UPWARD, *_DOWNWARD) for node in (s, o)
        )
        # A link may make another redundant, anywhere below it.
        parts = {s for s, p, _ in changes if p in (_PART_OF, _BROADER)}
        below = self.with_lower_functions(
            parts | {o for _, p, o in changes if p in (_HAS_PART, _NARROWER)}
        )
        alike = self.namesakes([*changes, *self.triples(self.with_parts(seen))])
        return self.with_parts(self.with_owners(touched) | near | above | below | alike)

    def context(self, nodes: set[str]) -> set[Triple]:
        own = self.triples(nodes)
        pointing = self.back(nodes, _INVERTED)
        near = self.forward(nodes, {*_SHORTCUTS, *_ENDS, _REFERS, _DESCRIBES} - _MANY)
        near |= pointing | self.forward(pointing, _ENDS) | self.with_ancestors(nodes)
        triples = [*own, *self.triples(self.with_parts(near | self.namesakes(own)))]
        any_one = {triple[:2]: triple for triple in triples if triple[1] in _MANY}
        return {each for each in triples if each[1] not in _MANY or each[2] in nodes}.union(
            any_one.values()
        )


def _node(result: Result) -> str:
    return result.value if result.focus == WHOLE_GRAPH else result.focus


def recheck(
    snapshot: Snapshot, patched: Patched, earlier: list[Result], shapes: Shapes
) -> list[Result] | None:
    """The results for the whole graph, or None if all of it has to be checked."""
    removed, added = (
        [*map(split_line, lines)] for lines in snapshot.changes(patched.before, completed=False)
    )
    unknown = {result.value for result in earlier if result.shape == TERMS_EXIST}
    if any(not unknown.isdisjoint(triple) for triple in removed) or any(
        predicate == SUBCLASS for _, predicate, _ in (*removed, *added)
    ):
        return None
    walker = _Walker(snapshot, patched.graph)
    try:
        affected = walker.affected([*removed, *added])
        # The change may have broken a cycle, which the new graph no longer shows.
        affected |= walker.with_parts(result.focus for result in earlier if result.shape in _CYCLES)
        lines = [f"{s} {p} {o} .\n" for s, p, o in walker.context(affected)]
    except _TooWideError:
        return None
    lines += (line for line in snapshot.file("given.nt") if SUBCLASS in line)
    fresh = run_in_passes(sorted(lines), shapes.ours)

    def is_renewed(result: Result) -> bool:
        if result.shape == TERMS_EXIST:
            return result.value not in unknown
        return _node(result) in affected and (result.path not in _MANY or result.value in affected)

    return [*filterfalse(is_renewed, earlier), *filter(is_renewed, fresh)]
