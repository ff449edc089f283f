"""What the calls that import files return."""

from collections.abc import Sequence
from dataclasses import dataclass

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.i18n import Language
from isdf_graph.common.text import counted
from isdf_graph.store.catalogue import Entry, source_names
from isdf_graph.store.edits.results import Conflict
from isdf_graph.store.history import Change
from isdf_graph.validation.findings import Finding
from isdf_graph.validation.report import Report
from isdf_graph.validation.shapes import Rule


@dataclass(frozen=True)
class SourceInfo:
    """An imported file. `statements` counts a relationship once for each end that states it."""

    name: str
    path: str
    scope: str
    format: str
    descriptions: int
    statements: int
    imported: str


@dataclass(frozen=True)
class RuleFindings:
    """The number of findings of one rule, with the first few."""

    rule: Rule
    number: int
    examples: tuple[Finding, ...]


@dataclass(frozen=True)
class Preview:
    """What an import would change.

    `descriptions` and `links` count what would be "added", "changed" and "removed". `changes` has
    the elements that would differ, and `is_complete` says whether those are all. `caused` and
    `cured` are the findings that would come and go, by language. `conflicts` has the first new
    conflicts with edits, of `conflict_count` in all.
    """

    descriptions: dict[str, int]
    links: dict[str, int]
    changes: tuple[Change, ...]
    is_complete: bool
    conflicts: tuple[Conflict, ...]
    conflict_count: int
    caused: dict[Language, tuple[RuleFindings, ...]]
    cured: dict[Language, tuple[RuleFindings, ...]]
    counts_before: dict[str, int]
    notices: tuple[str, ...]


@dataclass(frozen=True)
class ImportResult:
    """What an import did with each file, what the graph now holds, and the report on all of it.

    `unmapped` counts, by name, the elements of these files that have no place in the graph.
    A dry run says what all this would be, and has a `preview`.
    """

    added: tuple[SourceInfo, ...]
    replaced: tuple[SourceInfo, ...]
    unchanged: tuple[SourceInfo, ...]
    unmapped: dict[str, int]
    counts: dict[str, int]
    report: Report | None
    preview: Preview | None = None


class ViolationError(IsdfError):
    """A strict import found a Violation, and changed nothing."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        return f"Nothing was imported, because of {counted(self.report.counts['violation'], 'Violation')}."


def refuse_violations(report: Report | None) -> None:
    if report and report.fails():
        raise ViolationError(report)


def source_infos(entries: Sequence[Entry]) -> list[SourceInfo]:
    found = [
        SourceInfo(name, e.path, e.options.scope, e.format, e.descriptions, e.statements, e.time)
        for name, e in zip(source_names(entries), entries, strict=True)
    ]
    return sorted(found, key=lambda info: (info.scope, info.name))
