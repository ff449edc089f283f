"""Turns explained results into findings, with the places where they now stand."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from isdf_graph.graph.stored import Place, StoredGraph
from isdf_graph.rdf.ntriples import text_of
from isdf_graph.validation.engine_messages import engine_message
from isdf_graph.validation.engines import Result
from isdf_graph.validation.explaining import Explained, explain, is_unknown_term
from isdf_graph.validation.shapes import SEVERITIES, Rule, Shapes
from isdf_graph.validation.wording import translated_place

MOST_PLACES = 20
_NUMBER = re.compile(r"\d+")


@dataclass(frozen=True)
class Finding:
    """One validation result, in the user's words.

    `subject` names the description or relationship, and `focus` is the IRI of the exact node.
    `places` starts with its own, and goes on to any others that share the fault.

    `descriptions` has the IRIs of the descriptions in which it can be put right, and `field` is
    their field at fault, such as `dates`, if there is one. A finding on a relationship has its IRI
    in `relationship`, its ends in `descriptions`, and no field.
    """

    rule: Rule
    message: str
    subject: str
    value: str
    details: str
    places: tuple[Place, ...]
    focus: str
    field: str = ""
    descriptions: tuple[str, ...] = ()
    relationship: str = ""


Pair = tuple[Finding, Explained]


def findings_of(
    explained: list[Explained], shapes: Shapes, graph: StoredGraph, *, each_use: bool = False
) -> list[tuple[Finding, Result]]:
    """Returns the findings with their results, the most severe first, in the shapes' language.

    The uses of an unknown term are one finding, unless `each_use` is set.
    """
    if shapes.language != "en":
        explained = explain([(each.unit, each.result) for each in explained], shapes, graph)
    places = _places(explained, graph)
    messages = {shape: shapes.message(shape) for shape in {each.result.shape for each in explained}}
    found: list[Pair] = []
    uses_of_terms: dict[str, list[Pair]] = {}
    for each in explained:
        result = each.result
        finding = Finding(
            shapes.rule(result.shape, result.severity),
            messages[result.shape] or engine_message(result, shapes),
            each.subject,
            each.value,
            each.details,
            tuple(places[each.focus][:MOST_PLACES]),
            text_of(each.focus).value,
            each.site.field,
            tuple(text_of(node).value for node in each.site.descriptions(each.holder)),
            text_of(each.holder).value if each.site.ends is not None else "",
        )
        if is_unknown_term(result, shapes) and not each_use:
            uses_of_terms.setdefault(result.value, []).append((finding, each))
        else:
            found.append((finding, each))
    found += [_unknown_term(uses, places) for uses in uses_of_terms.values()]
    found.sort(key=_order)
    return _with_shared_places(found, shapes)


def _place_order(place: Place) -> tuple[str, list[int]]:
    return place.file, list(map(int, _NUMBER.findall(place.position)))


def _order(pair: Pair) -> tuple[object, ...]:
    finding, explained = pair
    first_place = _place_order(finding.places[0]) if finding.places else ()
    return SEVERITIES.index(finding.rule.severity), finding.rule.id, first_place, explained.result


def _places(explained: Iterable[Explained], graph: StoredGraph) -> dict[str, list[Place]]:
    """Returns the places of each focus node, or else those of its holder."""
    holders = {each.focus: each.holder for each in explained}
    places = graph.places(sorted({*holders, *holders.values()}))
    return {
        focus: sorted(places[focus] or places[holder], key=_place_order)
        for focus, holder in holders.items()
    }


def _unknown_term(uses: list[Pair], places: dict[str, list[Place]]) -> Pair:
    """Returns one finding for all the uses of a term."""
    uses = sorted(uses, key=lambda pair: pair[1].focus)[:MOST_PLACES]
    finding, explained = uses[0]
    used_at = {place for _, each in uses for place in places[each.focus]}
    focus = text_of(explained.result.value).value
    return replace(finding, focus=focus, places=tuple(sorted(used_at, key=_place_order))), explained


def _with_shared_places(found: list[Pair], shapes: Shapes) -> list[tuple[Finding, Result]]:
    """Adds to each duplicate the places of the others, and puts them in the reader's words."""
    shared: dict[int, list[Place]] = {}
    for finding, each in found:
        if each.fault is not None and shapes.shares_values(each.result.shape):
            shared.setdefault(each.fault, []).extend(finding.places[:1])
    completed = []
    for finding, each in found:
        if each.fault in shared:
            places = dict.fromkeys([*finding.places, *shared[each.fault][:MOST_PLACES]])
            finding = replace(finding, places=tuple(places))
        if shapes.language != "en":
            shown = (translated_place(place, shapes.language) for place in finding.places)
            finding = replace(finding, places=tuple(shown))
        completed.append((finding, each.result))
    return completed
