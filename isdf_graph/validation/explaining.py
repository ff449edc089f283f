"""Puts an engine's results into words that name the description and the value."""

import difflib
from functools import lru_cache
from typing import NamedTuple

from isdf_graph.common.database import hashed, in_batches
from isdf_graph.common.i18n import translatable, translated
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.rdf.ntriples import isdf, shorten, text_of
from isdf_graph.validation.engines import Result
from isdf_graph.validation.naming import Naming
from isdf_graph.validation.shapes import WHOLE_GRAPH, Shapes
from isdf_graph.validation.sites import Site, ends_of, site_of
from isdf_graph.validation.wording import conflict_name, other_readings, quoted, with_evidence
from isdf_graph.vocabulary.axioms import known_terms
from isdf_graph.vocabulary.statuses import marks_a_draft

_RESULTS_AT_ONCE = 2000
_WITHHELD = translatable("it is taken for a draft, and so is withheld if withhold_drafts is set")
_PUBLISHED = translatable("it is not taken for a draft, and so is published")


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
    site: Site
    fault: int | None
    read: list[int]


def is_unknown_term(result: Result, shapes: Shapes) -> bool:
    """Tells whether a result names a term that is not in the vocabulary, but not who uses it."""
    is_about_all = result.focus == WHOLE_GRAPH
    return is_about_all and shapes.rule(result.shape, result.severity).id == "unknown-term"


def explain(
    results: list[tuple[Unit, Result]], shapes: Shapes, graph: StoredGraph
) -> list[Explained]:
    """Explains results, in the language of the shapes.

    For an unknown term, the unit's node is a subject that uses it.
    """
    explained = []
    for batch in in_batches(results, _RESULTS_AT_ONCE):
        naming = Naming(graph, shapes.language)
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
    shown = _shown_value(result, focus, holder, value, naming)
    details = []
    for predicate in shapes.evidence(result.shape):
        if text := naming.evidence(focus, predicate):
            details.append(text)
        if value and (text := naming.evidence(value, predicate)):
            details.append(with_evidence(shown, text, naming.language))
    details += _remarks(shapes.rule(result.shape, result.severity).id, focus, result, naming)
    fault = None
    if shapes.shares_values(result.shape):
        scopes = naming.values(result.focus, isdf("scope"))
        fault = hashed(" ".join([result.shape, result.value, *scopes]))
    words = naming.show(holder), shown, "; ".join(details)
    site = site_of(result, focus, holder, shapes, naming)
    return Explained(unit, result, focus, holder, *words, site, fault, list(naming.read))


def _shown_value(result: Result, focus: str, holder: str, value: str, naming: Naming) -> str:
    if value and result.path == isdf("editConflict"):
        return quoted(conflict_name(naming.name(value), naming.language), naming.language)
    if value:
        return naming.show(value)
    if result.path[:1] == "<":
        values = naming.values(focus, result.path)
        naming.prepare(values)
        return ", ".join(map(naming.show, values))
    if holder == focus:
        return ""
    own = naming.show(focus)
    return own if own.startswith(quoted("", naming.language)[0]) else ""


def _remarks(rule: str, focus: str, result: Result, naming: Naming) -> list[str]:
    """Returns what a finding of some rules says besides its evidence."""
    remarks = []
    if rule == "unknown-status":
        text = _WITHHELD if marks_a_draft(result.value, naming.about) else _PUBLISHED
        remarks.append(translated(text, naming.language))
    elif rule == "ambiguous-date":
        for suggestion in naming.values(focus, isdf("suggestedDate")):
            remarks += other_readings(text_of(suggestion).value, naming.language)
    return remarks


def _use_of_unknown_term(unit: Unit, result: Result, naming: Naming) -> Explained:
    holder = naming.holder(unit.node)
    term = shorten(result.value)
    details = ""
    if likely := _likely_term(term):
        details = translated("did you mean %(term)s?", naming.language, term=likely)
    words = naming.show(holder), term, details
    site = Site(ends=ends_of(holder, naming))
    return Explained(unit, result, unit.node, holder, *words, site, hashed(term), list(naming.read))


@lru_cache(maxsize=256)
def _likely_term(term: str) -> str:
    near = difflib.get_close_matches(term, sorted(map(shorten, known_terms())), 1, 0.8)
    return near[0] if near else ""
