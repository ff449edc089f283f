"""The validations that a worker does for the server."""

import tempfile
from contextlib import closing
from typing import Any, cast

from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.read.paths import Found, unpacked
from isdf_graph.store.editions import Edition
from isdf_graph.store.loading import Loader
from isdf_graph.store.standalone import check_files
from isdf_graph.validation import quality
from isdf_graph.validation.html import as_fragment
from isdf_graph.validation.report import Report
from isdf_graph.validation.run import check_graph
from isdf_graph.validation.shapes import Shapes
from isdf_graph.validation.stored_findings import StoredFindings
from isdf_graph.workers.jobs import Upload


def check_upload(task: Upload) -> tuple[str, list[str]]:
    """Returns the report, and the notices from reading the files."""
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
    # A worker starts no processes, as its limits on time and memory would not hold for them.
    with closing(Processes(1)) as processes:
        loader = Loader(task.limits, notices.append, processes, Progress(), keeps_originals=False)
        shapes = Shapes(cast(Any, task.profile)).in_language(task.language)
        report = check_files(files, options, shapes, "shacl-rust", loader)
    if task.format == "fragment":
        return as_fragment(report), notices
    return report.render(cast(Any, task.format)), notices


def check_quality(edition: Edition) -> quality.Tally:
    """Counts the findings on the served graph, without the conflicts, which are not public."""
    return [row for row in quality.tally(_served_report(edition)) if row[0] != "edit-conflict"]


def _served_report(edition: Edition) -> Report:
    shapes, findings = Shapes("isdf"), StoredFindings(edition.whole)
    # The stored findings are those of the whole graph, and would give drafts away.
    has_withheld = edition.database.rows("SELECT 1 FROM withheld LIMIT 1")
    if not has_withheld and findings.is_current(shapes):
        return findings.report(shapes)
    with closing(Processes(1)) as processes:
        return check_graph(edition.served, shapes, "shacl-rust", processes, Progress())
