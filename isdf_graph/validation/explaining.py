"""Puts an engine's results into words that name the description and the value."""

import difflib
import re
from functools import lru_cache
from typing import NamedTuple

from isdf_graph.common.database import hashed, in_batches
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.rdf.ntriples import isdf, shorten, text_of
from isdf_graph.validation.engines import Result
from isdf_graph.validation.naming import Naming
from isdf_graph.validation.shapes import WHOLE_GRAPH, Shapes
from isdf_graph.vocabulary.axioms import known_terms
from isdf_graph.vocabulary.statuses import marks_a_draft

_RESULTS_AT_ONCE = 2000
_MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
_WITHHELD = "it is taken for a draft, and so is withheld if withhold_drafts is set"
_PUBLISHED = "it is not taken for a draft, and so is published"


class Unit(NamedTuple):
    """What is checked at one time: a node for one check, or a node and one of its values."""

    check: int
    node: str
    value: str = ""


class Explained(NamedTuple):
    """A result in words. It has no places, since a row can move without any triple changing.

    `holder` is the description or relationship that `focus` is part of. Results that are one fault
    in several places have the same `fault`. `read` has the keys of what the words rest on.
    """

    unit: Unit
    result: Result
    focus: str
    holder: str
    subject: str
    value: str
    details: str
    fault: int | None
    read: list[int]


def is_unknown_term(result: Result, shapes: Shapes) -> bool:
    """Tells whether a result names a term that is not in the vocabulary, but not who uses it."""
    is_about_all = result.focus == WHOLE_GRAPH
    return is_about_all and shapes.rule(result.shape, result.severity).id == "unknown-term"


def explain(
    results: list[tuple[Unit, Result]], shapes: Shapes, graph: StoredGraph
) -> list[Explained]:
    """Explains results. For an unknown term, the unit's node is a subject that uses it."""
    explained = []
    for batch in in_batches(results, _RESULTS_AT_ONCE):
        naming = Naming(graph)
        naming.prepare(node for unit, result in batch for node in (unit.node, result.value))
        for unit, result in batch:
            naming.read = set()
            if is_unknown_term(result, shapes):
                explained.append(_use_of_unknown_term(unit, result, naming))
            else:
                explained.append(_explained(unit, result, shapes, naming))
    return explained


def _explained(unit: Unit, result: Result, shapes: Shapes, naming: Naming) -> Explained:
    focus, value = result.focus, result.value if result.value != result.focus else ""
    if focus == WHOLE_GRAPH and value:
        focus, value = value, ""
    holder = naming.holder(focus) if focus[0] != '"' else focus
    shown = naming.show(value) if value else ""
    if not value and holder != focus and (own := naming.show(focus)).startswith("“"):
        shown = own
    if not value and result.path[:1] == "<":
        values = naming.values(focus, result.path)
        naming.prepare(values)
        shown = ", ".join(map(naming.show, values))
    details = []
    for predicate in shapes.evidence(result.shape):
        for node, prefix in ((focus, ""), (value, f"{shown} has ")):
            if node and (text := naming.evidence(node, predicate)):
                details.append(f"{prefix}{text}")
    rule = shapes.rule(result.shape, result.severity)
    if rule.id == "unknown-status":
        details.append(_WITHHELD if marks_a_draft(result.value, naming.about) else _PUBLISHED)
    elif rule.id == "ambiguous-date":
        for suggestion in naming.values(focus, isdf("suggestedDate")):
            details += _other_readings(text_of(suggestion).value)
    fault = None
    if shapes.shares_values(result.shape):
        scopes = naming.values(result.focus, isdf("scope"))
        fault = hashed(" ".join([result.shape, result.value, *scopes]))
    words = naming.show(holder), shown, "; ".join(details)
    return Explained(unit, result, focus, holder, *words, fault, list(naming.read))


def _use_of_unknown_term(unit: Unit, result: Result, naming: Naming) -> Explained:
    holder = naming.holder(unit.node)
    term = shorten(result.value)
    words = naming.show(holder), term, _likely_term(term)
    return Explained(unit, result, unit.node, holder, *words, hashed(term), list(naming.read))


@lru_cache(maxsize=256)
def _likely_term(term: str) -> str:
    near = difflib.get_close_matches(term, sorted(map(shorten, known_terms())), 1, 0.8)
    return f"did you mean {near[0]}?" if near else ""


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
