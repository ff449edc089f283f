"""Builds the graph of a set of sources. It depends on them and on the base IRI alone."""

import json
import os
import shutil
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import groupby
from pathlib import Path

import msgspec

from isdf_graph.link.entities import Entity
from isdf_graph.link.linker import Linked, link
from isdf_graph.mapping.given import Given
from isdf_graph.mapping.groups import Groups
from isdf_graph.mapping.writer import Use, Writer
from isdf_graph.memory import no_collection
from isdf_graph.model.descriptions import Source
from isdf_graph.snapshot import IS_RELATIONSHIP, Snapshot

_BATCH_LINES = 200_000
# Once this share of the groups has changed, the whole graph is written again.
_MOST_PATCHED = 0.2
_LEDGER = "groups.msgpack"


class _Ledger(msgspec.Struct):
    """For each group that we wrote: its mark, its number of lines, and its entry in `uses`."""

    groups: dict[str, tuple[bytes, int, int]] = {}
    uses: list[frozenset[Use]] = []


def build(
    sources: Iterable[Source],
    base: str,
    folder: Path,
    *,
    completed: bool = True,
    before: Snapshot | None = None,
    grown: Callable[[], None] = lambda: None,
) -> Snapshot:
    """With `completed` false, builds only what the rules check.

    If little differs from `before`, the new snapshot is a patch on it, and its summary names the
    groups that have `changed`. All sources are linked either way, so the graph is the same.
    `grown` hears each time that lines are added to the bulk layer.
    """
    with no_collection():
        _Builder(link(sources, base), Snapshot(folder), grown).build(completed, before)
    return Snapshot(folder)


def _distinct(lines: list[str]) -> list[str]:
    lines.sort()
    return [line for line, _ in groupby(lines)]


class _Builder:
    def __init__(self, linked: Linked, snapshot: Snapshot, grown: Callable[[], None]) -> None:
        self.grown = grown
        self.linked = linked
        self.snapshot = snapshot
        self.groups = Groups(linked)
        self.ledger = _Ledger()

    def build(self, completed: bool, before: Snapshot | None) -> None:
        entities = list(dict.fromkeys(each for group in self.linked.entities for each in group))
        given = Given(self.linked, entities, completed=completed)
        out, marks = given.out, self.groups.marks
        for group in given.groups & marks.keys():
            self.groups.write(out, group)
            del marks[group]
        changed = self._patch(before) if before else None
        if changed is None:
            self.ledger = _Ledger()
            self._write("bulk", sorted(marks))
        entries = self.ledger.groups.values()
        out.uses.update(*(self.ledger.uses[number] for number in {each[2] for each in entries}))
        stated = _distinct(out.finish())
        additions = sorted(given.additions.difference(stated)) if given.additions else []
        self.snapshot.write("given.nt", stated)
        self.snapshot.write("given.places", _distinct(out.places))
        self.snapshot.write("completed.nt", additions)
        (self.snapshot.folder / _LEDGER).write_bytes(msgspec.msgpack.encode(self.ledger))
        ours = (f"<{self.linked.base}{each.path}" for each in self.linked.relationships)
        counts = _counts(self.linked, entities) | {
            "relationships": sum(group in marks for group in ours)
            + sum(line.endswith(IS_RELATIONSHIP) for part in (stated, additions) for line in part),
            "triples": sum(each[1] for each in entries) + len(stated) + len(additions),
        }
        summary = {
            "base": self.linked.base,
            "counts": counts,
            "has_blank_nodes": given.has_blank_nodes,
            "changed": changed,
        }
        self.snapshot.write("summary.json", [json.dumps(summary)])

    def _patch(self, before: Snapshot) -> list[str] | None:
        marks = self.groups.marks
        self.ledger = msgspec.msgpack.decode((before.folder / _LEDGER).read_bytes(), type=_Ledger)
        known = self.ledger.groups
        changed = (known.keys() - marks.keys()) | {
            group for group, mark in marks.items() if group not in known or known[group][0] != mark
        }
        replaced = before.replaced | changed
        if len(replaced) > len(marks) * _MOST_PATCHED:
            return None
        for path in before.folder.glob("bulk.*"):
            try:
                os.link(path, self.snapshot.folder / path.name)
            except OSError:
                shutil.copy(path, self.snapshot.folder)
        for group in changed:
            known.pop(group, None)
        self._write("patch", sorted(replaced & marks.keys()))
        self.snapshot.write("replaced.json", [json.dumps(sorted(replaced))])
        return sorted(changed)

    def _write(self, layer: str, groups: list[str]) -> None:
        """A batch at a time, so that memory does not grow with the number of triples."""
        out, ledger = Writer(self.linked.base), self.ledger
        numbers = {uses: number for number, uses in enumerate(ledger.uses)}
        lines: list[str] = []
        for group in groups:
            if len(lines) > _BATCH_LINES:
                # The lines of one group may lie on both sides of another's.
                for name, batch in ((f"{layer}.nt", lines), (f"{layer}.places", out.places)):
                    batch[:] = _distinct(batch)
                    self.snapshot.write(name, batch[: (cut := bisect_left(batch, group))])
                    del batch[:cut]
                if layer == "bulk":
                    self.grown()
            self.groups.write(out, group)
            lines += (own := set(out.lines))
            number = numbers.setdefault(frozenset(out.uses), len(numbers))
            ledger.groups[group] = (self.groups.marks[group], len(own), number)
            out.lines.clear()
            out.uses.clear()
        self.snapshot.write(f"{layer}.nt", sorted(lines))
        self.snapshot.write(f"{layer}.places", _distinct(out.places))
        ledger.uses = list(numbers)


def _counts(linked: Linked, entities: list[Entity]) -> dict[str, int]:
    described = {entity.iri for entity in entities if not entity.mention}
    kinds = Counter(entity.kind for entity in entities if not entity.mention)
    methods = Counter(
        end.method for claim in linked.claims for end in (claim.subject, claim.target)
    )
    return {
        **{f"{kind}s": number for kind, number in kinds.items()},
        "mentions": sum(each.iri not in described for each in entities) + len(linked.mentions),
        "resolved_references": methods.total() - methods[""] - methods["unmatched"],
        "unresolved_references": methods["unmatched"],
    }
