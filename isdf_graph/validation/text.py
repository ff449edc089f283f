"""The report as a person reads it: by rule, with repeats folded."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from isdf_graph.common.text import counted, listed, printable
from isdf_graph.validation.findings import Finding
from isdf_graph.validation.shapes import SEVERITIES, Rule

_WIDTH = 100
# How many entries each rule shows, and how many places each entry.
_ENTRIES = {"violation": 20, "warning": 10, "info": 3}
_PLACES = 3
KINDS = {
    "functions": "function",
    "agents": "agent",
    "records": "record",
    "resources": "other resource",
    "mentions": "mention",
    "relationships": "relationship",
    "targets": "target of your shapes",
}
_NOUNS = {"violation": ("Violation", ""), "warning": ("Warning", ""), "info": ("Info", "Info")}


def things(counts: Mapping[str, int]) -> str:
    """As in: 3 functions and 1 mention."""
    found = [
        counted(counts[kind], noun, noun.replace("target", "targets") if kind == "targets" else "")
        for kind, noun in KINDS.items()
        if counts.get(kind)
    ]
    return listed(found) or "nothing"


def totals(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.rule.severity for finding in findings)
    return ", ".join(counted(counts[each], *_NOUNS[each]) for each in SEVERITIES)


def by_rule(findings: Sequence[Finding]) -> list[tuple[Rule, list[Finding]]]:
    return [(rule, list(group)) for rule, group in groupby(findings, lambda each: each.rule)]


def as_text(
    findings: Sequence[Finding], checked: Mapping[str, int], profile: str, *, fold: bool
) -> str:
    lines = [f"Checked {things(checked)} against the {profile.upper()} rules.", ""]
    for rule, group in by_rule(findings):
        lines += [*_rule(rule, group, fold), ""]
    lines.append(f"{totals(findings)}." if findings else "No findings.")
    return "\n".join(map(printable, lines)) + "\n"


def _wrapped(text: str, indent: str) -> list[str]:
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _rule(rule: Rule, findings: list[Finding], fold: bool) -> Iterator[str]:
    basis = rule.basis or ("our own check" if rule.fix else "your shapes")
    yield f"{rule.severity.capitalize()}: {rule.title} ({len(findings):,}) [{rule.id}; {basis}]"
    messages = {finding.message for finding in findings}
    shared = len(messages) == 1 and not _names_its_subject(findings[0])
    if shared and findings[0].message.rstrip(".") != rule.title:
        yield from _wrapped(findings[0].message, "  ")
    if rule.fix:
        yield from _wrapped(f"Fix: {rule.fix}", "  ")
    # Findings with one text value are one entry. Those with a suggestion are the most useful.
    entries: dict[object, list[Finding]] = {}
    for number, each in enumerate(findings):
        repeats = fold and each.value.endswith("”")
        entries.setdefault(
            (each.message, each.value, each.details) if repeats else number, []
        ).append(each)
    ordered = sorted(entries.values(), key=lambda entry: not entry[0].details)
    most = max(_ENTRIES[rule.severity], min(10, sum(bool(e[0].details) for e in ordered)))
    shown = ordered[:most] if fold and len(ordered) > most + 1 else ordered
    for entry in shown:
        yield from _entry(entry, with_message=not shared, fold=fold)
    if rest := sum(map(len, ordered[len(shown) :])):
        yield f"  … and {rest:,} more. --all lists every one."


def _names_its_subject(finding: Finding) -> bool:
    return finding.message.startswith(("This function has no", "This agent has no"))


def _where(finding: Finding) -> str:
    return f"{finding.places[0]}: " if finding.places else ""


def _entry(findings: list[Finding], *, with_message: bool, fold: bool) -> Iterator[str]:
    first = findings[0]
    if _names_its_subject(first):
        yield f"  - {_where(first)}{first.subject} {first.message.split(' ', 2)[2]}"
        return
    value = _shortened(first.value)
    if len(findings) > 1:
        yield f"  - {value}{f' ({first.details})' if first.details else ''}, {len(findings):,} times:"
        yield from _wrapped(first.message, "      ") if with_message else ()
        most = len(findings) if len(findings) <= _PLACES + 1 else _PLACES
        yield from (f"      {_where(each)}{each.subject}" for each in findings[:most])
        if len(findings) > most:
            yield f"      … and {len(findings) - most:,} more"
        return
    yield f"  - {_where(first)}{first.subject}"
    facts = [first.message] if with_message else []
    if value and f"{value} has " not in first.details:
        facts.append(f"Value: {value}{f'; {first.details}' if first.details else ''}")
    elif first.details:
        facts.append(first.details[0].upper() + first.details[1:])
    if others := first.places[1 : _PLACES + 1 if fold else None]:
        facts.append(f"Also at: {'; '.join(map(str, others))}")
    for fact in facts:
        yield from _wrapped(fact, "      ")


def _shortened(text: str) -> str:
    return text if len(text) <= 200 else f"{text[:197]}…”"
