"""Runs each of our SPARQL constraints for many focus nodes at once.

A SHACL engine runs the query once for each node, which takes many times as long. Oxigraph gives
the same solutions in one run, with a first pattern that binds `$this` to each node in turn.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from pyoxigraph import Literal, NamedNode, QuerySolutions, RdfFormat, Store, parse

from isdf_graph.rdf.ntriples import PREFIXES
from isdf_graph.validation.core_constraints import POINTER, pointer_lines
from isdf_graph.validation.engines import Result
from isdf_graph.validation.explaining import Unit
from isdf_graph.validation.focus_nodes import Focus
from isdf_graph.validation.neighbourhood import Extract, Neighbourhood
from isdf_graph.validation.paths import Path
from isdf_graph.validation.reachability import Reachability
from isdf_graph.validation.rule_sets import Check, RuleSet
from isdf_graph.validation.shapes import sh
from isdf_graph.validation.sparql_dependencies import THIS, Query

_MOST_REMEMBERED_NODES = 200_000
_ANSWERS = {True: Literal(True), False: Literal(False)}


class SparqlConstraints:
    """Runs the queries of a rule set. It keeps the hierarchies from one batch to the next."""

    def __init__(self, rules: RuleSet, hierarchies: dict[Path, Reachability]) -> None:
        self._rules = rules
        self._hierarchies = hierarchies

    def results(self, focus: Focus, neighbourhood: Neighbourhood) -> Iterator[tuple[Unit, Result]]:
        """Yields the results of each check on its nodes."""
        if sum(map(len, self._hierarchies.values())) > _MOST_REMEMBERED_NODES:
            self._hierarchies.clear()
        extract: Extract = defaultdict(set)
        texts = []
        queries: Focus = {}
        for check, nodes in focus.items():
            assert check.query
            if check.query.term_prefix:
                yield from self._terms(check, check.query, nodes, neighbourhood)
            elif nodes := self._gather(check.query, nodes, neighbourhood, extract):
                queries[check] = nodes
        first_patterns = {}
        for check, nodes in queries.items():
            first_patterns[check], text = _first_pattern(check, nodes, extract)
            texts.append(text)
        store = _store([*texts, *neighbourhood.lines(extract)])
        for check, pattern in first_patterns.items():
            query = check.query
            assert query
            functions = {NamedNode(e.function): self._function(e.step) for e in query.reaches}
            text = query.text(pattern)
            for result in self._run(check, text, store, functions):
                node = result.focus if query.variable == THIS else result.value
                yield Unit(check.number, node), result

    def _gather(
        self, query: Query, nodes: set[str], neighbourhood: Neighbourhood, extract: Extract
    ) -> set[str]:
        """Reads what a query needs, and returns the nodes that can give a result."""
        for step in query.required:
            nodes = neighbourhood.having(step, nodes)
        for step in query.forbidden:
            nodes = nodes - neighbourhood.having(step, nodes)
        neighbourhood.gather(query.paths, nodes, extract)
        for reach in query.reaches:
            hierarchy = self._hierarchies.setdefault(reach.step, Reachability(reach.step))
            hierarchy.explore(neighbourhood.follow(reach.start, nodes), neighbourhood)
        return nodes

    def _function(self, step: Path) -> Callable[..., Literal]:
        hierarchy = self._hierarchies[step]
        return lambda start, goal: _ANSWERS[hierarchy.reaches(str(start), str(goal))]

    def _terms(
        self, check: Check, query: Query, nodes: set[str], neighbourhood: Neighbourhood
    ) -> Iterator[tuple[Unit, Result]]:
        """Runs a query on the terms that some nodes use, and yields a result for each use."""
        neighbourhood.read_nodes(nodes)
        terms = set(neighbourhood.values)
        for table in neighbourhood.values.values():
            terms.update(*table.values())
        chosen = [term for term in terms if term.startswith(query.term_prefix)]
        store = _store(f"{POINTER} {POINTER} {term} .\n" for term in chosen)
        results = {each.value: each for each in self._run(check, query.text(), store, {})}
        for predicate, table in neighbourhood.values.items() if results else ():
            for node in table.keys() & nodes:
                for value in table[node]:
                    for term in (predicate, value):
                        if term in results:
                            yield Unit(check.number, node), results[term]

    def _run(
        self, check: Check, text: str, store: Store, functions: dict[NamedNode, Any]
    ) -> Iterator[Result]:
        index, shape = self._rules.index, check.shape
        component, severity = sh("SPARQLConstraintComponent"), index.one(shape, sh("severity"))
        solutions = store.query(text, prefixes=PREFIXES, custom_functions=functions)
        assert isinstance(solutions, QuerySolutions)
        for this, value in solutions:
            focus = index.one(shape, sh("targetNode")) if this is None else str(this)
            yield Result(shape, focus, "", str(value), component, severity, "")


def _first_pattern(check: Check, nodes: set[str], extract: Extract) -> tuple[str, str]:
    """Returns a pattern that binds a query to these nodes, if it needs one, and its N-Triples."""
    assert check.query
    for step in check.query.required[:1]:
        if not step.inverse and extract[step.predicate] == nodes:
            return "", ""
    predicate, text = pointer_lines(check.number, nodes)
    return f"{POINTER} {predicate} {check.query.variable} . ", text


def _store(texts: Iterable[str]) -> Store:
    """Loads N-Triples. `Store.load` would rename the blank nodes."""
    store = Store()
    store.bulk_extend(parse("".join(texts), RdfFormat.N_TRIPLES, lenient=True))
    return store
