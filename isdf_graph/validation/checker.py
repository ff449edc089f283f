"""Checks a batch of groups, or the nodes that a change affects. Both take the same path."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from isdf_graph.common.database import hashed, in_batches
from isdf_graph.graph.shortcuts import Shortcut
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.rdf.ntriples import Triple
from isdf_graph.validation import focus_nodes
from isdf_graph.validation.core_constraints import CoreConstraints
from isdf_graph.validation.engines import Engine, Result, run_engine
from isdf_graph.validation.explaining import Explained, Unit, explain, is_unknown_term
from isdf_graph.validation.focus_nodes import Focus, Work
from isdf_graph.validation.neighbourhood import Neighbourhood
from isdf_graph.validation.paths import Path
from isdf_graph.validation.reachability import Reachability
from isdf_graph.validation.rule_sets import RuleSet
from isdf_graph.validation.screening import Passed, Screening
from isdf_graph.validation.shapes import Shapes
from isdf_graph.validation.sparql_constraints import SparqlConstraints
from isdf_graph.validation.stored_lookups import StoredLookups, shortcut_triples

# Stands for a check's number in the results of a run on the whole graph.
UNANALYSED = -1
_SHORTCUTS_AT_ONCE = 10_000


@dataclass
class Outcome:
    """What a batch gave. A unit may come in several batches, each time with all its results.

    `targets` has a hash of each node in the batch that a user's shapes aim at.
    """

    explained: dict[Unit, list[Explained]] = field(default_factory=dict)
    targets: list[int] = field(default_factory=list)


@dataclass
class Memory:
    """What one batch has found out, and later batches of the same check can use."""

    hierarchies: dict[Path, Reachability] = field(default_factory=dict)
    passed: Passed = field(default_factory=lambda: defaultdict(set))
    scans: dict[str, list[Triple]] = field(default_factory=dict)


class Checker:
    """Runs a rule set on parts of one graph, which must not change in the meantime."""

    def __init__(self, graph: StoredGraph, rules: RuleSet, memory: Memory) -> None:
        self._graph = graph
        self._rules = rules
        self._passed = memory.passed
        self._queries = SparqlConstraints(rules, memory.hierarchies)
        self._lookups = StoredLookups(graph, memory.scans)

    def check(self, batch: list[str] | Work) -> Outcome:
        """Checks some groups, or some chosen nodes and links."""
        outcome = Outcome()
        if isinstance(batch, Work):
            self._run(batch, Neighbourhood(self._lookups), outcome)
        else:
            self._check_groups(batch, outcome)
        return outcome

    def _check_groups(self, groups: list[str], outcome: Outcome) -> None:
        checks = self._rules.checks
        neighbourhood = Neighbourhood(self._lookups)
        neighbourhood.read_groups(groups)
        work = focus_nodes.links_in(checks, neighbourhood)
        neighbourhood.sample_shortcuts(groups, self._rules.predicates)
        focus_nodes.add_targets(work, checks, set(groups), neighbourhood)
        # Both triples of a shortcut are checked with its subject, which may have very many.
        shortcuts = in_batches(self._lookups.shortcuts_from(groups), _SHORTCUTS_AT_ONCE)
        self._add_links(work, next(shortcuts, []))
        self._run(work, neighbourhood, outcome)
        for more in shortcuts:
            work = Work()
            self._add_links(work, more)
            self._run(work, Neighbourhood(self._lookups), outcome)

    def _add_links(self, work: Work, rows: list[Shortcut]) -> None:
        links: dict[str, list[focus_nodes.Link]] = {each.link: [] for each in self._rules.checks}
        for subject, predicate, value in shortcut_triples(rows, links.keys()):
            links[predicate].append((subject, value))
        for check in self._rules.checks:
            work.links[check.number].update(links[check.link])

    def _run(self, work: Work, neighbourhood: Neighbourhood, outcome: Outcome) -> None:
        core: Focus = {}
        queries: Focus = {}
        for check in self._rules.checks:
            nodes = work.nodes[check.number]
            if links := work.links[check.number]:
                neighbourhood.add((subject, check.link, value) for subject, value in links)
                nodes = {subject for subject, _ in links}
            is_about_terms = check.query and check.query.term_prefix
            if links or (nodes and not work.nodes_are_targets and not is_about_terms):
                nodes = focus_nodes.targets_among(nodes, check.targets, neighbourhood)
            if not nodes:
                continue
            if check.query:
                queries[check] = nodes
            elif check.shape:
                core[check] = nodes
            else:
                outcome.targets += map(hashed, nodes)
        core = Screening(self._rules, neighbourhood, self._passed).suspects(core, work.links)
        results = list(CoreConstraints(self._rules, neighbourhood, work.links).results(core))
        results += self._queries.results(queries, neighbourhood)
        found: dict[Unit, list[Explained]] = {}
        for each in explain(results, self._rules.shapes, self._graph):
            found.setdefault(each.unit, []).append(each)
        outcome.explained.update(found)


def check_whole(
    graph: StoredGraph, triples: Iterable[Triple], shapes: Shapes, engine: Engine
) -> list[Explained]:
    """Gives an engine these triples of shapes and the whole graph, which it holds in memory."""
    texts = ("".join(graph.lines_of(groups)) for groups in graph.groups())
    results: list[tuple[Unit, Result]] = []
    for result in run_engine(engine, texts, triples):
        nodes = [result.focus]
        if is_unknown_term(result, shapes):
            uses = set(graph.scan(result.value))
            nodes = [each[0] for each in uses for term in each[1:] if term == result.value]
        results += [(Unit(UNANALYSED, node), result) for node in nodes]
    return explain(results, shapes, graph)
