"""Takes the drafts out of a graph, with all that would show that they are there."""

import heapq
from pathlib import Path

from isdf_graph.ntriples import TYPE, isdf, split_line, term
from isdf_graph.snapshot import LAYERS, Snapshot
from isdf_graph.triples import TripleIndex

_PARTS = tuple(map(isdf, ("period", "maintenanceEvent", "reference", "childUnit")))
_DEPENDENTS = {isdf("Relationship"), isdf("FunctionDescription")}


def _hidden(index: TripleIndex, base: str) -> set[str]:
    drafts = {node for node, status in index.pairs(isdf("status")) if status == term("draft")}
    hidden = drafts | {
        function for node in drafts for function in index.objects(node, isdf("describes"))
    }
    waiting = list(hidden)
    # As in a catalogue, the units below a withheld record are withheld with it.
    for node in waiting:
        below = set(index.objects(node, isdf("childUnit"))) - hidden
        hidden |= below
        waiting += below
    waiting += [
        node
        for node in index.instances(*_DEPENDENTS)
        if any(hidden.intersection(v) for v in index.about(node).values())
    ]
    hidden.update(waiting)
    for node in waiting:
        for predicate, values in index.about(node).items():
            parts = {
                value
                for value in values
                if value[0] == "_" or (predicate in _PARTS and value[0] == "<")
            } - hidden
            hidden |= parts
            waiting += parts
    # A Mention, a source or a local term is there only for what refers to it.
    named = {
        each
        for node in hidden
        for predicate, values in index.about(node).items()
        for each in (predicate, *values)
    }
    spare = {
        node
        for node in named
        if isdf("Mention") in index.objects(node, TYPE)
        or node.startswith((f"<{base}source/", f"<{base}term/", f"<{base}field/"))
    }
    spare |= {
        value
        for node in spare
        for values in index.about(node).values()
        for value in values
        if value.startswith(f"<{base}term/")
    }
    used = [node for node in index.subjects if node not in hidden and node not in spare]
    for node in used:
        kept = spare.intersection(
            each for predicate, values in index.about(node).items() for each in (predicate, *values)
        )
        spare -= kept
        used += kept
    return hidden | spare


def without_drafts(snapshot: Snapshot, folder: Path) -> Snapshot:
    hidden = _hidden(TripleIndex(snapshot.triples()), snapshot.base)
    if not hidden:
        return snapshot
    folder.mkdir()
    served = Snapshot(folder)
    for name, lines in (
        ("given.nt", heapq.merge(*(snapshot.file(f"{layer}.nt") for layer in LAYERS))),
        ("completed.nt", snapshot.file("completed.nt")),
    ):
        served.write(name, (line for line in lines if hidden.isdisjoint(split_line(line))))
    served.write("given.places", heapq.merge(*(snapshot.file(f"{each}.places") for each in LAYERS)))
    return served.summarised(snapshot.summary)
