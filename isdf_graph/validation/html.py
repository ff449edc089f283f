"""The report as HTML: one file that needs no other, or the part of it that a page takes in."""

import base64
import hashlib
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2

from isdf_graph.validation.text import by_rule, things, totals

if TYPE_CHECKING:
    from isdf_graph.validation.report import Report

_FOLDER = Path(__file__).parent
REPORT_STYLE = _FOLDER / "report.css"
_MOST_ROWS = 100


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")


def _render(report: "Report", fold: bool, **more: object) -> str:
    return _template().render(
        report=report,
        groups=by_rule(report.findings),
        checked=things(report.checked),
        totals=totals(report.findings),
        most=_MOST_ROWS if fold else len(report.findings),
        **more,
    )


def as_fragment(report: "Report") -> str:
    return _render(report, fold=True, style=None)


def as_page(report: "Report", *, fold: bool) -> str:
    style = REPORT_STYLE.read_text("utf-8")
    return _render(
        report,
        fold,
        style=style,
        style_hash=base64.b64encode(hashlib.sha256(style.encode()).digest()).decode(),
    )
