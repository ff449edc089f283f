"""Validates a stored graph, and makes the report."""

from collections.abc import Iterable
from typing import get_args

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.graph.stored import CHECKED, StoredGraph
from isdf_graph.link.tables import link_counts
from isdf_graph.rdf.ntriples import TYPE, isdf
from isdf_graph.validation.batches import CheckRunner
from isdf_graph.validation.checker import check_whole
from isdf_graph.validation.engines import Engine
from isdf_graph.validation.explaining import Explained, Unit
from isdf_graph.validation.findings import findings_of
from isdf_graph.validation.report import Report
from isdf_graph.validation.rule_sets import RuleSet, rule_sets, targets_alone
from isdf_graph.validation.shapes import Shapes
from isdf_graph.validation.text import KINDS


def check_graph(
    graph: StoredGraph, shapes: Shapes, engine: Engine, processes: Processes, progress: Progress
) -> Report:
    """Checks the whole graph, and stores nothing.

    Other processes help only while no transaction is open, as they might not see the same graph.
    """
    if engine not in get_args(Engine):
        raise IsdfError(f"There is no engine “{engine}”. Choose shacl-rust or pyshacl.")
    graph = graph.with_layers(CHECKED)
    is_committed = not graph.database.connection.in_transaction
    explained: list[Explained] = []
    targets: set[int] = set()
    needed = rule_sets(shapes)
    if engine == "pyshacl":
        explained = check_whole(graph, [*shapes.ours, *shapes.theirs], shapes, engine)
        # The batches then only count the targets of the user's shapes.
        needed = [targets_alone(shapes)] if shapes.theirs else []
    for number, rules in enumerate(needed):
        share = number / len(needed), (number + 1) / len(needed)
        runner = CheckRunner(
            graph, rules, processes, progress, is_committed=is_committed, share=share
        )
        by_unit: dict[Unit, list[Explained]] = {}
        for outcome in runner.everything():
            by_unit.update(outcome.explained)
            targets.update(outcome.targets)
        for found in (*by_unit.values(), runner.unanalysed()):
            explained += switched_on(found, rules, shapes)
    return report_of(explained, len(targets), shapes, graph)


def switched_on(found: Iterable[Explained], rules: RuleSet, shapes: Shapes) -> list[Explained]:
    """Leaves out the results of our shapes that the profile or the user has switched off."""
    return [each for each in found if rules.theirs or shapes.has_targets(each.result.shape)]


def report_of(
    explained: list[Explained], targets: int, shapes: Shapes, graph: StoredGraph
) -> Report:
    """Returns the report. `targets` is the number of nodes that a user's shapes aim at."""
    counts = link_counts(graph.database)
    counts |= {"relationships": _relationships(graph), "targets": targets}
    checked = {kind: count for kind, count in counts.items() if count and kind in KINDS}
    return Report(findings_of(explained, shapes, graph), shapes, checked)


def _relationships(graph: StoredGraph) -> int:
    """Returns the number of relationships. A temporary graph keeps no totals."""
    totals = dict(graph.database.rows("SELECT name, number FROM total"))
    if totals:
        return int(totals.get("served_relationships" if graph.withholds else "relationships", 0))
    return len(set(graph.scan(f" {TYPE} {isdf('Relationship')} .\n")))


def require_targets(report: Report) -> Report:
    """Returns the report, unless it had nothing to look at, which is no pass."""
    if not report.checked and not report.findings:
        raise IsdfError("Nothing was checked: there is no function, agent, record or relationship.")
    return report
