"""Finds the nodes that each check has to look at, in a batch of groups or after a change."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from isdf_graph.graph.pieces import group_of
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.rdf.ntriples import TYPE, Triple
from isdf_graph.validation.explaining import Unit
from isdf_graph.validation.neighbourhood import Neighbourhood, Nodes, TooWideError
from isdf_graph.validation.paths import ANY_PREDICATE, SUBCLASS, Step
from isdf_graph.validation.rule_sets import Check, Targets
from isdf_graph.validation.stored_lookups import StoredLookups

Link = tuple[str, str]
Focus = dict[Check, set[str]]

_MEMBERS = Step(TYPE, inverse=True)


@dataclass
class Work:
    """For each check by its number, the nodes or the links that it may have to look at."""

    nodes: defaultdict[int, set[str]] = field(default_factory=lambda: defaultdict(set))
    links: defaultdict[int, set[Link]] = field(default_factory=lambda: defaultdict(set))
    nodes_are_targets: bool = False

    @classmethod
    def of_units(cls, units: Iterable[Unit]) -> "Work":
        work = cls()
        for check, node, value in units:
            if value:
                work.links[check].add((node, value))
            else:
                work.nodes[check].add(node)
        return work


def targets_among(nodes: Nodes, targets: Targets, neighbourhood: Neighbourhood) -> set[str]:
    """Returns those of the nodes that are targets."""
    rest = set(nodes) - targets.nodes
    for step in targets.steps:
        rest = rest.difference(neighbourhood.table(step))
    for step in targets.steps if rest else ():
        rest -= neighbourhood.having(step, rest)
    if targets.classes:
        for name in neighbourhood.follow((Step(TYPE),), rest):
            if _is_targeted(name, targets, neighbourhood):
                rest -= neighbourhood.table(_MEMBERS)[name]
    return set(nodes) - rest


def _is_targeted(name: str, targets: Targets, neighbourhood: Neighbourhood) -> bool:
    """Tells whether the members of a class are targets."""
    return not targets.classes.isdisjoint(neighbourhood.superclasses(name))


def links_in(checks: list[Check], neighbourhood: Neighbourhood) -> Work:
    """Returns the work on the links that a neighbourhood has read."""
    work = Work()
    for check in checks:
        if check.link:
            table = neighbourhood.values[check.link]
            work.links[check.number] = {(s, o) for s, values in table.items() for o in values}
    return work


def add_targets(
    work: Work, checks: list[Check], groups: set[str], neighbourhood: Neighbourhood
) -> None:
    """Adds the nodes that are targets by the triples of some groups, which have just been read."""
    work.nodes_are_targets = True
    own = set(neighbourhood.whole_nodes)
    members = neighbourhood.table(_MEMBERS)
    others: dict[int, set[str]] = {}
    for check in checks:
        if check.query and check.query.term_prefix:
            work.nodes[check.number] = own
        elif not check.link:
            nodes: set[str] = set().union(*map(neighbourhood.table, check.targets.steps))
            others[check.number] = nodes - own
            work.nodes[check.number] = nodes
    for number in others:
        for name in list(members) if checks[number].targets.classes else ():
            if _is_targeted(name, checks[number].targets, neighbourhood):
                work.nodes[number] |= members[name]
    for number, nodes in others.items():
        # The subject of a triple is found in the batch of its own group.
        elsewhere = {node for node in nodes if group_of(node) not in groups}
        forwards = Targets(
            steps=[each for each in checks[number].targets.steps if not each.inverse]
        )
        work.nodes[number] -= targets_among(elsewhere, forwards, neighbourhood)


def affected_by(
    changes: list[Triple], checks: list[Check], graph: StoredGraph, most_nodes: int
) -> tuple[list[Unit], list[Unit]]:
    """Returns the units whose results may have changed, and those of the links that have gone.

    It walks each path backwards from the changed triples. The new graph is enough for that: on any
    way from a focus node, the triples before the first changed one are still there.
    """
    by_predicate: defaultdict[str, list[Triple]] = defaultdict(list)
    for triple in changes:
        by_predicate[triple[1]].append(triple)
    if SUBCLASS in by_predicate:
        raise TooWideError
    by_predicate[ANY_PREDICATE] = changes
    walker = _Walker(by_predicate, Neighbourhood(StoredLookups(graph, {}), most_nodes))
    units: list[Unit] = []
    links: list[Unit] = []
    for check in checks:
        if check.link:
            units += [Unit(check.number, *link) for link in walker.links(check)]
            links += [Unit(check.number, s, o) for s, _, o in by_predicate[check.link]]
        else:
            units += [Unit(check.number, node) for node in walker.nodes(check)]
        if len(units) > 10 * most_nodes:
            raise TooWideError
    lines = {unit: f"{unit.node} {checks[unit.check].link} {unit.value} .\n" for unit in links}
    occurrences = graph.occurrences(lines.values())
    gone = [unit for unit, line in lines.items() if not occurrences[line]]
    return list({*units, *links}.difference(gone)), gone


class _Walker:
    """Walks from changed triples back to the nodes whose checks read them."""

    def __init__(
        self, changes: defaultdict[str, list[Triple]], neighbourhood: Neighbourhood
    ) -> None:
        self._changes = changes
        self._neighbourhood = neighbourhood

    def nodes(self, check: Check) -> set[str]:
        if check.query and check.query.term_prefix:
            return self._starts(Step(ANY_PREDICATE))
        return self._readers(check) | self._retargeted(check.targets)

    def links(self, check: Check) -> Iterator[Link]:
        """Yields the links whose value has changed, or whose subject may be a target no more."""
        forwards, backwards = Step(check.link), Step(check.link, inverse=True)
        for value, subject in self._pairs(backwards, self._readers(check)):
            yield subject, value
        if forwards not in check.targets.steps:
            yield from self._pairs(forwards, self._retargeted(check.targets))

    def _pairs(self, step: Step, nodes: set[str]) -> list[Link]:
        self._neighbourhood.follow((step,), nodes)
        table = self._neighbourhood.table(step)
        return [(node, end) for node in nodes for end in table.get(node, ())]

    def _starts(self, step: Step) -> set[str]:
        """Returns the nodes from which a step has changed."""
        return {triple[2 if step.inverse else 0] for triple in self._changes[step.predicate]}

    def _readers(self, check: Check) -> set[str]:
        found: set[str] = set()
        for step, way_back in check.ways_back:
            if self._changes[step.predicate]:
                found |= self._neighbourhood.follow(way_back, self._starts(step))
        return found

    def _retargeted(self, targets: Targets) -> set[str]:
        """Returns the nodes that may have become targets, or ceased to be."""
        found: set[str] = set().union(*map(self._starts, targets.steps))
        for subject, _, value in self._changes[TYPE] if targets.classes else ():
            if _is_targeted(value, targets, self._neighbourhood):
                found.add(subject)
        return found
