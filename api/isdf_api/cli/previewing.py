"""Prints what an import would change."""

from itertools import groupby
from typing import TYPE_CHECKING

from isdf_api.cli.output import say
from isdf_graph.common.text import counted, listed

if TYPE_CHECKING:
    from isdf_graph.store.import_results import Preview, RuleFindings


def say_preview(preview: "Preview") -> None:
    """Prints the changes as `isdf diff` does, and then the conflicts and findings."""
    by_subject = groupby(preview.changes, lambda each: (each.change, each.kind, each.subject))
    for (change, kind, subject), elements in by_subject:
        say(f"{change.capitalize()} {kind} {subject}")
        for each in elements:
            for value in each.before:
                say(f"  - {each.element}: {value}")
            for value in each.after:
                say(f"  + {each.element}: {value}")
    if not preview.is_complete:
        say("… and more. Only the first of each kind of change are listed.")
    say(f"Descriptions: {_tally(preview.descriptions)}. Links: {_tally(preview.links)}.")
    if preview.conflicts:
        say(f"It would cause {counted(preview.conflict_count, 'conflict')} with edits:")
    for conflict in preview.conflicts:
        edited, in_file = (" | ".join(side) for side in (conflict.edited, conflict.in_file))
        field = f", {conflict.field}" if conflict.field else ""
        say(f"  {conflict.subject}{field}: the edit has “{edited}”, and the file “{in_file}”")
    _say_findings("cause", preview.caused.get("en", ()))
    _say_findings("cure", preview.cured.get("en", ()))


def _tally(counts: dict[str, int]) -> str:
    return listed([f"{number:,} {change}" for change, number in counts.items()])


def _say_findings(verb: str, by_rule: "tuple[RuleFindings, ...]") -> None:
    if by_rule:
        say(f"It would {verb} {counted(sum(each.number for each in by_rule), 'finding')}:")
    for each in by_rule:
        say(f"  {each.number:>7,}  {each.rule.severity.capitalize():<9}  {each.rule.title}")
        for finding in each.examples:
            place = f"{finding.places[0]}: " if finding.places else ""
            value = f": {finding.value[:200]}" if finding.value else ""
            say(f"{'':13}{place}{finding.subject}{value}")
