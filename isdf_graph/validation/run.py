"""Validates a built graph."""

from collections.abc import Iterable
from typing import get_args

from isdf_graph.errors import IsdfError
from isdf_graph.ntriples import Triple, split_line
from isdf_graph.snapshot import Snapshot
from isdf_graph.validation.engines import Engine, Result, run_shacl_rust
from isdf_graph.validation.findings import explain
from isdf_graph.validation.report import Report
from isdf_graph.validation.shapes import Shapes, is_plain
from isdf_graph.validation.text import KINDS


def validate_snapshot(snapshot: Snapshot, shapes: Shapes, engine: Engine = "shacl-rust") -> Report:
    if engine not in get_args(Engine):
        raise IsdfError(f"There is no engine “{engine}”. Choose shacl-rust or pyshacl.")
    if engine == "pyshacl":
        results = _run_pyshacl(snapshot, [*shapes.ours, *shapes.theirs])
    elif is_plain(shapes.theirs):
        results = run_shacl_rust(snapshot, [*shapes.ours, *shapes.theirs])
    else:
        # Their shapes may build on ours, so pySHACL gets ours too, less the targets.
        untargeted = [triple for triple in shapes.ours if "#target" not in triple[1]]
        results = run_shacl_rust(snapshot, shapes.ours)
        results += _run_pyshacl(snapshot, [*untargeted, *shapes.theirs])
    checked = {kind: count for kind, count in snapshot.counts.items() if count and kind in KINDS}
    if shapes.theirs and (
        count := shapes.count_their_targets(map(split_line, snapshot.stated_lines()))
    ):
        checked["targets"] = count
    return Report(explain(results, shapes, snapshot), shapes, checked)


def require_targets(report: Report) -> Report:
    """A validation that had nothing to look at is no pass."""
    if not report.checked and not report.findings:
        raise IsdfError("Nothing was checked: there is no function, agent, record or relationship.")
    return report


def _run_pyshacl(snapshot: Snapshot, shapes: Iterable[Triple]) -> list[Result]:
    from isdf_graph.validation.reference import run_pyshacl

    return run_pyshacl(map(split_line, snapshot.stated_lines()), shapes)
