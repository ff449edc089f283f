"""Spares an engine the nodes that are sure to pass, by asking it about each distinct case once.

Most shapes test each value on its own, or only count the values. Thousands of nodes have the same
value or the same count, so the engine first gets one sample of each.
"""

from collections import defaultdict
from collections.abc import Iterable

from isdf_graph.rdf.ntriples import Triple
from isdf_graph.validation.engines import run_engine
from isdf_graph.validation.focus_nodes import Focus, Link
from isdf_graph.validation.neighbourhood import Extract, Neighbourhood
from isdf_graph.validation.paths import Step
from isdf_graph.validation.rule_sets import Check, RuleSet, ValueTest
from isdf_graph.validation.shapes import sh

# The nodes that are known to pass each test.
Passed = defaultdict[ValueTest, set[str]]

_MOST_REMEMBERED_NODES = 400_000


class Screening:
    """One run of an engine on samples. `passed` is kept from one batch to the next."""

    def __init__(self, rules: RuleSet, neighbourhood: Neighbourhood, passed: Passed) -> None:
        self._rules = rules
        self._neighbourhood = neighbourhood
        self._passed = passed
        self._texts: list[str] = []
        self._shapes: dict[Triple, None] = {}
        # The values that have failed, for the subject of each sample that has.
        self._failed: defaultdict[str, set[str]] = defaultdict(set)
        if sum(map(len, passed.values())) > _MOST_REMEMBERED_NODES:
            passed.clear()

    def suspects(self, focus: Focus, links: dict[int, set[Link]]) -> Focus:
        """Returns the nodes that may have a result, and leaves only such links in `links`."""
        values: defaultdict[ValueTest, set[str]] = defaultdict(set)
        testers: dict[ValueTest, Check] = {}
        for check, nodes in focus.items():
            if check.value_test:
                testers.setdefault(check.value_test, check)
                values[check.value_test].update(self._values(check, nodes, links))
            elif check.counts_values:
                self._sample_counts(check, nodes)
        extract: Extract = defaultdict(set)
        for test, check in testers.items():
            values[test] -= self._passed[test]
            self._add_sample(check, _subject(check), values[test])
            self._neighbourhood.gather(test.paths, values[test], extract)
        self._run(extract)
        failed = {test: self._judge(test, check, values[test]) for test, check in testers.items()}
        suspects = {}
        for check, nodes in focus.items():
            if check.value_test:
                nodes = self._with_failed_values(check, nodes, failed[check.value_test], links)
            elif check.counts_values:
                nodes = self._with_failed_counts(check, nodes)
            if nodes:
                suspects[check] = nodes
        return suspects

    def _judge(self, test: ValueTest, check: Check, values: set[str]) -> set[str]:
        """Returns the values that may have failed a test, and remembers the others."""
        failed = self._failed[_subject(check)]
        if not failed <= values:  # The engine has spelt a literal in another way.
            return values
        if test.paths:  # A test of the text alone is not worth the memory.
            self._passed[test] |= values - failed
        return failed

    def _values(self, check: Check, nodes: set[str], links: dict[int, set[Link]]) -> Iterable[str]:
        if check.link:
            return [value for node, value in links[check.number] if node in nodes]
        return self._neighbourhood.follow((Step(check.predicate),), nodes)

    def _sample_counts(self, check: Check, nodes: set[str]) -> None:
        self._neighbourhood.read(Step(check.predicate), nodes)
        table = self._neighbourhood.values[check.predicate]
        counts = set(map(len, filter(None, map(table.get, nodes))))
        for count in {0, *counts}:
            values = [f"<urn:isdf-graph:value:{number}>" for number in range(count)]
            self._add_sample(check, _subject(check, count), values)

    def _add_sample(self, check: Check, subject: str, values: Iterable[str]) -> None:
        self._shapes.update(dict.fromkeys(self._rules.definition(check.shape)))
        self._shapes[check.shape, sh("targetNode"), subject] = None
        start = f"{subject} {check.predicate} "
        self._texts.append("".join([f"{start}{value} .\n" for value in values]))

    def _run(self, extract: Extract) -> None:
        if self._shapes:
            texts = [*self._texts, *self._neighbourhood.lines(extract)]
            for result in run_engine(self._rules.engine, texts, self._shapes):
                self._failed[result.focus].add(result.value)

    def _with_failed_values(
        self, check: Check, nodes: set[str], failed: set[str], links: dict[int, set[Link]]
    ) -> set[str]:
        if not failed:
            return set()
        if check.link:
            links[check.number] = {link for link in links[check.number] if link[1] in failed}
            return {node for node, _ in links[check.number]} & nodes
        table = self._neighbourhood.values[check.predicate]
        return {node for node in nodes if not failed.isdisjoint(table.get(node, ()))}

    def _with_failed_counts(self, check: Check, nodes: set[str]) -> set[str]:
        table = self._neighbourhood.values[check.predicate]
        counts = {0, *map(len, table.values())}
        failed = {count for count in counts if _subject(check, count) in self._failed}
        if not failed:
            return set()
        return {node for node in nodes if len(table.get(node, ())) in failed}


def _subject(check: Check, count: int | None = None) -> str:
    """Returns the subject of a check's sample of values, or of its sample with so many values."""
    return f"<urn:sample:{check.number}:{count}>"
