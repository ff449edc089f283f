"""The report as HTML: one file that needs no other, or the part of it that a page takes in."""

import base64
import hashlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2
from babel.numbers import format_decimal

from isdf_graph.common.i18n import Language, translatable, translated, translations
from isdf_graph.validation.findings import Finding
from isdf_graph.validation.shapes import SEVERITY_NAMES
from isdf_graph.validation.text import by_rule, things, totals
from isdf_graph.validation.wording import with_evidence

if TYPE_CHECKING:
    from isdf_graph.validation.report import Report

_FOLDER = Path(__file__).parent
REPORT_STYLE = _FOLDER / "report.css"
_MOST_ROWS = 100
_KINDS = {
    "functions": translatable("functions"),
    "agents": translatable("agents"),
    "records": translatable("records"),
    "resources": translatable("other resources"),
    "mentions": translatable("mentions"),
    "relationships": translatable("relationships"),
    "targets": translatable("targets of your shapes"),
}


@cache
def _template(language: Language) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        extensions=["jinja2.ext.i18n"],
    )
    environment.install_gettext_translations(translations(language), newstyle=True)  # type: ignore[attr-defined]
    environment.filters["number"] = lambda number: format_decimal(number, locale=language)
    return environment.get_template("report.html")


def _tally(counts: Mapping[str, int], language: Language) -> str:
    """Writes counts as “fonctions : 3, agents : 1”, which needs no language's rules for plurals."""
    parts = []
    for noun, count in counts.items():
        name, number = translated(noun, language), format_decimal(count, locale=language)
        parts.append(translated("%(name)s: %(number)s", language, name=name, number=number))
    return ", ".join(parts) or translated("nothing", language)


def _summary(report: "Report") -> tuple[str, str]:
    """Returns what was checked, and how many findings there are of each severity."""
    if report.language == "en":
        return things(report.checked), f"{totals(report.findings)}."
    checked = {
        noun: report.checked[kind] for kind, noun in _KINDS.items() if kind in report.checked
    }
    counts = {SEVERITY_NAMES[severity]: count for severity, count in report.counts.items()}
    return _tally(checked, report.language), _tally(counts, report.language)


def _render(report: "Report", fold: bool, **more: object) -> str:
    def shows_value(finding: Finding) -> bool:
        """Tells whether it has a value that its details do not name already."""
        start = with_evidence(finding.value, "", report.language)
        return bool(finding.value) and start not in finding.details

    checked, counts = _summary(report)
    return _template(report.language).render(
        report=report,
        groups=by_rule(report.findings),
        checked=checked,
        totals=counts,
        severities=SEVERITY_NAMES,
        shows_value=shows_value,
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
