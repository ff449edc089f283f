"""Changes the sources in an open transaction, with all that follows for the edits and the graph."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from isdf_graph.store.catalogue import Entry
from isdf_graph.store.drafts import publishing_notice
from isdf_graph.store.edits.following import follow_files
from isdf_graph.store.import_results import ImportResult, source_infos
from isdf_graph.store.importing import Plan
from isdf_graph.store.replacing import replace_sources
from isdf_graph.validation.shapes import Shapes

if TYPE_CHECKING:
    from isdf_graph.store.transaction import Transaction


def change_sources(
    change: "Transaction", entries: Sequence[Entry], rules: Shapes | None = None
) -> list[str]:
    """Makes these the current sources, applies that, and returns notices about the edits."""
    notices = replace_sources(change.catalogue, entries)
    change.apply(rules)
    has_edits = change.tables.database.rows("SELECT 1 FROM edited LIMIT 1")
    if has_edits and change.revision:
        notices += follow_files(change)
    return notices


def carry_out(
    change: "Transaction", plan: Plan, rules: Shapes | None, store: Path
) -> tuple[ImportResult, list[str]]:
    """Applies the plan of an import. Returns its result, as yet with no report, and notices."""
    notices = change_sources(change, plan.entries, rules)
    notices.append(publishing_notice(plan.drafts, change.settings, store))
    infos = source_infos(change.catalogue.entries())
    added, replaced, unchanged = (
        tuple(info for info in infos if plan.outcomes.get(info.path) == outcome)
        for outcome in ("added", "replaced", "unchanged")
    )
    result = ImportResult(added, replaced, unchanged, plan.unmapped, change.counts(), None)
    return result, [*filter(None, notices)]
