"""Cuts a check into batches, and shares them among the processes."""

import uuid
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from isdf_graph.common import progress as steps
from isdf_graph.common.database import Database, in_batches
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.graph.stored import CHECKED, GROUPS_AT_ONCE, StoredGraph
from isdf_graph.rdf.ntriples import Triple
from isdf_graph.validation.checker import Checker, Memory, Outcome, check_whole
from isdf_graph.validation.explaining import Explained, Unit
from isdf_graph.validation.focus_nodes import Work
from isdf_graph.validation.rule_sets import RuleSet, rule_set
from isdf_graph.validation.shapes import Profile

_UNITS_AT_ONCE = 20_000
# Fewer batches than this do not pay for the start of other processes.
_FEWEST_TO_SHARE = 6

Batch = list[str] | Work


class _Job(NamedTuple):
    """What another process needs to check a batch. `name` is new for each state of the graph."""

    name: str
    path: Path
    base: str
    withholds: bool
    profile: Profile
    theirs: tuple[Triple, ...]


class CheckRunner:
    """Runs a rule set on a graph. `is_committed` says that other processes see the same graph.

    `share` is where the progress of the checking step starts and ends.
    """

    def __init__(
        self,
        graph: StoredGraph,
        rules: RuleSet,
        processes: Processes,
        progress: Progress,
        *,
        is_committed: bool,
        share: tuple[float, float] = (0, 1),
    ) -> None:
        self._graph = graph
        self._rules = rules
        self._processes = processes
        self._progress = progress
        self._is_committed = is_committed
        self._share = share

    def everything(self) -> Iterator[Outcome]:
        """Checks every group, and the nodes that the shapes name."""
        count = self._graph.piece_count() // GROUPS_AT_ONCE + 2
        return self._run(self._all_batches(), count)

    def units(self, units: list[Unit]) -> Iterator[Outcome]:
        """Checks some nodes and links."""
        ordered = sorted(units, key=lambda unit: unit.value or unit.node)
        batches = map(Work.of_units, in_batches(ordered, _UNITS_AT_ONCE))
        return self._run(batches, len(units) // _UNITS_AT_ONCE + 1)

    def unanalysed(self) -> list[Explained]:
        """Runs the shapes that have to see the whole graph."""
        rules = self._rules
        if not rules.unanalysed:
            return []
        return check_whole(self._graph, rules.unanalysed_triples(), rules.shapes, rules.engine)

    def _all_batches(self) -> Iterator[Batch]:
        yield from self._graph.groups()
        checks = [check for check in self._rules.checks if not check.link]
        yield Work.of_units(Unit(each.number, n) for each in checks for n in each.targets.nodes)

    def _run(self, batches: Iterable[Batch], count: int) -> Iterator[Outcome]:
        graph, rules = self._graph, self._rules
        if self._is_committed and count >= _FEWEST_TO_SHARE:
            view = graph.database.path, graph.base, graph.withholds
            job = _Job(uuid.uuid4().hex, *view, rules.profile, rules.theirs)
            outcomes = self._processes.map(partial(_check, job), batches, parallel=True)
        else:
            outcomes = map(Checker(graph, rules, Memory()).check, batches)
        start, end = self._share
        self._progress.report(steps.CHECKING, start)
        for done, outcome in enumerate(outcomes, 1):
            yield outcome
            self._progress.report(steps.CHECKING, start + (end - start) * min(done / count, 1))


def _check(job: _Job, batch: Batch) -> Outcome:
    """Checks a batch in another process."""
    with closing(Database(job.path)) as database:
        graph = StoredGraph(database, job.base, CHECKED, withholds=job.withholds)
        return Checker(graph, rule_set(job.profile, job.theirs), _memory(job.name)).check(batch)


@lru_cache(maxsize=1)
def _memory(_job_name: str) -> Memory:
    return Memory()
