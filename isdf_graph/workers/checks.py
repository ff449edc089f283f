"""The validations that a worker does for the server."""

import tempfile
from typing import Any, cast

from isdf_graph.mapping.snapshot import Snapshot
from isdf_graph.read.paths import Found, Loader, unpacked
from isdf_graph.store import inputs
from isdf_graph.validation import quality
from isdf_graph.validation.html import as_fragment
from isdf_graph.validation.run import require_targets, validate_snapshot
from isdf_graph.validation.shapes import Shapes
from isdf_graph.workers.jobs import Quality, Upload


def check_upload(task: Upload) -> tuple[str, list[str]]:
    """The report, and the notices from reading the files."""
    before, tempfile.tempdir = tempfile.tempdir, str(task.scratch)
    try:
        return _checked(task)
    finally:
        tempfile.tempdir = before


def _checked(task: Upload) -> tuple[str, list[str]]:
    notices: list[str] = []
    files = [
        each for name, data in task.files for each in unpacked(Found(name, name, data), task.limits)
    ]
    options: Any = {"date_order": task.date_order or None}
    with inputs.snapshot_of(
        files, options, Loader(task.limits, notices.append), completed=False
    ) as snapshot:
        report = require_targets(validate_snapshot(snapshot, Shapes(cast(Any, task.profile))))
    return as_fragment(report) if task.format == "fragment" else report.render(
        cast(Any, task.format)
    ), notices


def check_quality(task: Quality) -> quality.Tally:
    return quality.tally(validate_snapshot(Snapshot(task.snapshot), Shapes("isdf"), keep=True))
