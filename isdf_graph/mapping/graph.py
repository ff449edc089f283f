"""Builds the graph of a set of sources. It depends on them and on the base IRI alone."""

import json
from bisect import bisect_left
from collections.abc import Callable, Iterable
from itertools import groupby
from pathlib import Path

from isdf_graph.common.memory import no_collection
from isdf_graph.link.linker import Linked, link
from isdf_graph.mapping.groups import Groups
from isdf_graph.mapping.ledger import Ledger, counts_of
from isdf_graph.mapping.snapshot import TOUCHED, Snapshot, tally
from isdf_graph.mapping.user_rdf import Given
from isdf_graph.mapping.writer import Writer
from isdf_graph.model.descriptions import Kind, Source

_BATCH_LINES = 200_000


def build(
    sources: Iterable[Source],
    base: str,
    folder: Path,
    *,
    completed: bool = True,
    grown: Callable[[], None] = lambda: None,
) -> Snapshot:
    """With `completed` false, builds only what the rules check.

    `grown` hears each time that lines are added to the bulk layer.
    """
    with no_collection():
        _build(link(sources, base), Snapshot(folder), completed, grown)
    return Snapshot(folder)


def _build(linked: Linked, snapshot: Snapshot, completed: bool, grown: Callable[[], None]) -> None:
    groups, given = Groups(linked), Given(linked, completed=completed)
    ledger = Ledger(counts_of(linked), census=linked.census)
    touched, bulk = given.groups & groups.names, groups.names - given.groups
    _write(snapshot, TOUCHED, groups, touched, ledger, lambda: None)
    ledger.counts["triples"] = _write(snapshot, "bulk", groups, bulk, ledger, grown)
    ledger.counts["relationships"] = sum(map(groups.is_relationship, bulk))
    ledger.counts["groups"] = len(bulk)
    conclude(snapshot.folder, given, ledger, None)


def _distinct(lines: list[str]) -> list[str]:
    lines.sort()
    return [line for line, _ in groupby(lines)]


def _write(
    snapshot: Snapshot,
    layer: str,
    groups: Groups,
    names: set[str],
    ledger: Ledger,
    grown: Callable[[], None],
) -> int:
    """A batch at a time, so that memory does not grow with the number of triples, which it gives."""
    out, count = Writer(groups.base), 0
    lines: list[str] = []
    for group in sorted(names):
        if len(lines) > _BATCH_LINES:
            # The lines of one group may lie on both sides of another's.
            for name, batch in ((f"{layer}.nt", lines), (f"{layer}.places", out.places)):
                batch.sort()
                snapshot.write(name, batch[: (cut := bisect_left(batch, group))])
                del batch[:cut]
            grown()
        groups.write(out, group)
        lines += (own := sorted(set(out.lines)))
        count += len(own)
        for use in out.uses:
            ledger.uses[use] += 1
        out.lines.clear()
        out.uses.clear()
    snapshot.write(f"{layer}.nt", sorted(lines))
    snapshot.write(f"{layer}.places", sorted(out.places))
    return count


def conclude(folder: Path, given: Given, ledger: Ledger, changed: list[str] | None) -> None:
    """Writes the given layer and the summary, once our own groups are written."""
    snapshot, out = Snapshot(folder), given.out
    out.lines += snapshot.file(f"{TOUCHED}.nt")
    out.places += snapshot.file(f"{TOUCHED}.places")
    out.uses.update(+ledger.uses)
    stated = _distinct(out.finish())
    additions = sorted(given.additions.difference(stated)) if given.additions else []
    snapshot.write("given.nt", stated)
    snapshot.write("given.places", _distinct(out.places))
    snapshot.write("completed.nt", additions)
    ledger.write(folder)
    counts = ledger.counts + tally(stated) + tally(additions)
    always = (
        "mentions",
        "resolved_references",
        "unresolved_references",
        "relationships",
        "triples",
    )
    summary = {
        "base": out.base,
        "counts": {name: counts[name] for kind in Kind if (name := f"{kind}s") in counts}
        | {name: counts[name] for name in always},
        "has_blank_nodes": given.has_blank_nodes,
        "changed": changed,
    }
    snapshot.write("summary.json", [json.dumps(summary)])
