"""How many findings a published graph has, by rule and by source."""

from collections import Counter

from isdf_graph.validation.report import Report

# Rows of a rule's id, a source's name and a count.
Tally = list[tuple[str, str, int]]


def tally(report: Report) -> Tally:
    counts = Counter(
        (each.rule.id, each.places[0].file if each.places else "") for each in report.findings
    )
    return [(rule, source, number) for (rule, source), number in counts.items()]
