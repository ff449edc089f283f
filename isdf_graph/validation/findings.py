"""Turns an engine's results into findings that name the description, the value and the place."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from isdf_graph.mapping.snapshot import Place, Snapshot
from isdf_graph.rdf.ntriples import isdf, shorten, split_line, text_of
from isdf_graph.validation.engines import Result
from isdf_graph.validation.naming import Naming, place_order
from isdf_graph.validation.shapes import SEVERITIES, WHOLE_GRAPH, Rule, Shapes
from isdf_graph.vocabulary.axioms import known_terms
from isdf_graph.vocabulary.statuses import marks_a_draft

_MOST_PLACES = 20
_MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
_WITHHELD = "it is taken for a draft, and so is withheld if withhold_drafts is set"
_PUBLISHED = "it is not taken for a draft, and so is published"


@dataclass(frozen=True)
class Finding:
    """One validation result, in the user's words.

    `subject` names the description or relationship, and `focus` is the IRI of the exact node.
    `places` starts with its own, and goes on to any others that share the fault.
    """

    rule: Rule
    message: str
    subject: str
    value: str
    details: str
    places: tuple[Place, ...]
    focus: str


def explain(
    results: list[Result], shapes: Shapes, snapshot: Snapshot
) -> list[tuple[Finding, Result]]:
    naming = Naming(snapshot)
    found = [(_finding(result, shapes, naming), result) for result in results]
    found = list(_with_unknown_terms(found, snapshot, naming))
    found.sort(
        key=lambda pair: (
            SEVERITIES.index(pair[0].rule.severity),
            pair[0].rule.id,
            [place_order(place) for place in pair[0].places[:1]],
            pair[1][:4],
        )
    )
    return _with_shared_places(found, shapes, naming)


def _finding(result: Result, shapes: Shapes, naming: Naming) -> Finding:
    focus, value = result.focus, result.value if result.value != result.focus else ""
    if focus == WHOLE_GRAPH:
        focus, value = value, ""
    holder = naming.holder(focus) if focus[0] != '"' else focus
    shown = naming.show(value) if value else ""
    if not value and holder != focus and (own := naming.show(focus)).startswith("“"):
        shown = own
    if not value and result.path[:1] == "<":
        shown = ", ".join(map(naming.show, naming.about(focus).get(result.path, ())))
    details = [
        f"{prefix}{text}"
        for predicate in shapes.evidence(result.shape)
        for node, prefix in ((focus, ""), (value, f"{shown} has "))
        if node and (text := naming.evidence(node, predicate))
    ]
    rule = shapes.rule(result.shape, result.severity)
    if rule.id == "unknown-status":
        details.append(_WITHHELD if marks_a_draft(value, naming.about) else _PUBLISHED)
    elif rule.id == "ambiguous-date":
        for suggestion in naming.about(focus).get(isdf("suggestedDate"), ()):
            details += _other_readings(text_of(suggestion).value)
    return Finding(
        rule,
        shapes.message(result.shape) or result.message,
        naming.show(holder),
        shown,
        "; ".join(details),
        tuple(naming.places(focus)[:_MOST_PLACES]),
        text_of(focus).value,
    )


def _other_readings(suggestion: str) -> list[str]:
    """Puts into words a reading that is a month or a year, which is easy to overlook in figures.

    >>> _other_readings("1905-06 or 1905/1906"), _other_readings("1905-06-20 or 1998")
    (['it may also be June 1905'], ['it may also be the year 1998'])
    """
    return [
        f"it may also be {_MONTHS[int(found[2]) - 1] if found[2] else 'the year'} {found[1]}"
        for reading in suggestion.split(" or ")
        if (found := re.fullmatch(r"(\d{4})(?:-(0[1-9]|1[0-2]))?", reading))
    ]


def _with_shared_places(
    found: list[tuple[Finding, Result]], shapes: Shapes, naming: Naming
) -> list[tuple[Finding, Result]]:
    """A duplicate names the places of its fellows as well."""

    def key(result: Result) -> tuple[str, ...]:
        return (result.shape, result.value, *naming.about(result.focus).get(isdf("scope"), ()))

    shared: dict[tuple[str, ...], list[Place]] = {}
    for finding, result in found:
        if shapes.shares_values(result.shape):
            shared.setdefault(key(result), []).extend(finding.places[:1])
    return [
        (
            replace(
                each,
                places=tuple(dict.fromkeys([*each.places, *shared[key(result)][:_MOST_PLACES]])),
            ),
            result,
        )
        if shapes.shares_values(result.shape)
        else (each, result)
        for each, result in found
    ]


def _with_unknown_terms(
    found: list[tuple[Finding, Result]], snapshot: Snapshot, naming: Naming
) -> Iterator[tuple[Finding, Result]]:
    """The result for an unknown term does not say where it is used, so this looks."""
    users: dict[str, list[str]] = {
        r.value: [] for each, r in found if each.rule.id == "unknown-term"
    }
    mentions = re.compile("|".join(map(re.escape, users))).search
    triples = map(split_line, sorted(filter(mentions, snapshot.stated_lines())) if users else ())
    for subject, *others in triples:
        for node in others:
            if node in users and len(users[node]) < _MOST_PLACES:
                users[node].append(subject)
    names = sorted(map(shorten, known_terms())) if users else []
    for finding, result in found:
        if finding.rule.id == "unknown-term" and (subjects := users[result.value]):
            term = shorten(result.value)
            near = difflib.get_close_matches(term, names, 1, 0.8)
            places = {place for each in subjects for place in naming.places(each)}
            finding = replace(
                finding,
                subject=naming.show(naming.holder(subjects[0])),
                value=term,
                details=f"did you mean {near[0]}?" if near else "",
                places=tuple(sorted(places, key=place_order)),
            )
        yield finding, result
