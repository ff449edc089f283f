"""Validates a built graph."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import get_args

import msgspec
import shacl_rust

from isdf_graph.common.errors import IsdfError
from isdf_graph.mapping.snapshot import Snapshot
from isdf_graph.rdf.ntriples import Triple, split_line
from isdf_graph.validation.engines import Engine, Result
from isdf_graph.validation.findings import explain
from isdf_graph.validation.passes import run_in_passes, run_on_lines
from isdf_graph.validation.rechecking import Patched, recheck
from isdf_graph.validation.report import Report
from isdf_graph.validation.shapes import Profile, Shapes, is_plain
from isdf_graph.validation.text import KINDS


def validate_snapshot(
    snapshot: Snapshot,
    shapes: Shapes,
    engine: Engine = "shacl-rust",
    *,
    keep: bool = False,
    patched: Patched | None = None,
) -> Report:
    """With `keep`, the results of our own shapes are kept with the snapshot, which never changes."""
    if engine not in get_args(Engine):
        raise IsdfError(f"There is no engine “{engine}”. Choose shacl-rust or pyshacl.")
    if engine == "pyshacl":
        results = _run_pyshacl(snapshot, [*shapes.ours, *shapes.theirs])
    elif not shapes.theirs:
        results = _own_results(snapshot, shapes, keep, patched)
    else:
        # Their shapes may build on ours, so the engine gets ours too, less the targets.
        untargeted = [triple for triple in shapes.ours if "#target" not in triple[1]]
        results = run_in_passes(snapshot.stated_lines(), shapes.ours)
        if is_plain(shapes.theirs):
            results += run_on_lines(snapshot.stated_lines(), [*untargeted, *shapes.theirs])
        else:
            results += _run_pyshacl(snapshot, [*untargeted, *shapes.theirs])
    checked = {kind: count for kind, count in snapshot.counts.items() if count and kind in KINDS}
    if shapes.theirs and (
        count := shapes.count_their_targets(map(split_line, snapshot.stated_lines()))
    ):
        checked["targets"] = count
    return Report(explain(results, shapes, snapshot), shapes, checked)


def _own_results(
    snapshot: Snapshot, shapes: Shapes, keep: bool, patched: Patched | None
) -> list[Result]:
    if keep and (found := _kept(snapshot, shapes)) is not None:
        return found
    if not patched or (found := _rechecked(snapshot, shapes, patched)) is None:
        found = run_in_passes(snapshot.stated_lines(), shapes.ours)
    if keep:
        _keep(snapshot, shapes, found)
    return found


def carry_results(snapshot: Snapshot, patched: Patched) -> None:
    """Brings any kept results up to date, if that is quick, so that the next check is too."""
    for shapes in map(Shapes, get_args(Profile)):
        if (found := _rechecked(snapshot, shapes, patched)) is not None:
            _keep(snapshot, shapes, found)


def _rechecked(snapshot: Snapshot, shapes: Shapes, patched: Patched) -> list[Result] | None:
    earlier = _kept(patched.before, shapes)
    return None if earlier is None else recheck(snapshot, patched, earlier, shapes)


def _path(snapshot: Snapshot, shapes: Shapes) -> Path:
    return snapshot.folder / f"results-{shapes.profile}-{shacl_rust.__version__}.msgpack"


def _keep(snapshot: Snapshot, shapes: Shapes, results: list[Result]) -> None:
    # They only spare the work of a second check, so a folder that is read-only is no matter.
    with suppress(OSError):
        path = _path(snapshot, shapes)
        draft = path.with_suffix(f".{os.getpid()}")
        draft.write_bytes(msgspec.msgpack.encode(results))
        draft.replace(path)


def _kept(snapshot: Snapshot, shapes: Shapes) -> list[Result] | None:
    try:
        return msgspec.msgpack.decode(_path(snapshot, shapes).read_bytes(), type=list[Result])
    except (OSError, msgspec.DecodeError):
        return None


def require_targets(report: Report) -> Report:
    """A validation that had nothing to look at is no pass."""
    if not report.checked and not report.findings:
        raise IsdfError("Nothing was checked: there is no function, agent, record or relationship.")
    return report


def _run_pyshacl(snapshot: Snapshot, shapes: Iterable[Triple]) -> list[Result]:
    from isdf_graph.validation.pyshacl_engine import run_pyshacl

    return run_pyshacl(map(split_line, snapshot.stated_lines()), shapes)
