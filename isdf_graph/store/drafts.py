"""Finds the drafts in what has been read, before there is a graph to withhold them from."""

from pathlib import Path

from isdf_graph.common.settings import SETTINGS_FILE, Settings
from isdf_graph.common.text import counted
from isdf_graph.model.descriptions import Reading
from isdf_graph.rdf.ntriples import isdf
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.vocabulary.statuses import is_draft, marks_a_draft


def drafts_in(reading: Reading, *, with_units_below: bool = False) -> set[int]:
    """Returns the positions of the descriptions that are drafts."""
    index = TripleIndex(reading.triples if reading.native else ())
    marked = {
        node for node, status in index.pairs(isdf("status")) if marks_a_draft(status, index.about)
    }
    marked |= {each for node in marked for each in index.objects(node, isdf("describes"))}
    found = [
        position
        for position, each in enumerate(reading.descriptions)
        if each.node in marked
        or any(is_draft(status.value) for status in each.values.get("status", ()))
    ]
    below: dict[int | None, list[int]] = {}
    for statement in reading.statements if found and with_units_below else ():
        if statement.relation == "parentUnit" and statement.subject.local is not None:
            below.setdefault(statement.target.local, []).append(statement.subject.local)
    for position in found:
        found += below.pop(position, ())
    return set(found)


def publishing_notice(drafts: int, settings: Settings, store: Path) -> str:
    """Returns what to tell a user who brings drafts into a store that publishes them, if they do."""
    if settings.withhold_drafts or not drafts:
        return ""
    return (
        f"This brings in {counted(drafts, 'draft')}, and the store publishes drafts. "
        f"To withhold them, set withhold_drafts = true in {store / SETTINGS_FILE}."
    )
