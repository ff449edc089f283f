"""Takes the drafts out of a graph, with all that would show that they are there."""

import heapq
from pathlib import Path

from isdf_graph.mapping.snapshot import LAYERS, Snapshot
from isdf_graph.model.fields import CLASSES
from isdf_graph.rdf.ntriples import TYPE, isdf, skos, split_line, text_of
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.vocabulary.statuses import marks_a_draft

_NOTES = (
    "note",
    "definition",
    "example",
    "scopeNote",
    "historyNote",
    "changeNote",
    "editorialNote",
)
_PARTS = {
    *map(isdf, ("period", "maintenanceEvent", "reference", "childUnit")),
    *map(skos, _NOTES),
    *(f"<http://www.w3.org/2008/05/skos-xl#{kind}Label>" for kind in ("pref", "alt", "hidden")),
}
_THINGS = set(map(isdf, CLASSES.values()))
_DEPENDENTS = {isdf("Relationship"), isdf("FunctionDescription")}


def _hidden(index: TripleIndex, base: str) -> set[str]:
    statuses = list(index.pairs(isdf("status")))
    marks = {
        each for each in {status for _, status in statuses} if marks_a_draft(each, index.about)
    }
    drafts = {node for node, status in statuses if status in marks}
    hidden = drafts | {
        function for node in drafts for function in index.objects(node, isdf("describes"))
    }
    waiting = list(hidden)
    # As in a catalogue, the units below a withheld record are withheld with it.
    for node in waiting:
        below = set(index.objects(node, isdf("childUnit"))) - hidden
        hidden |= below
        waiting += below
    # A thesaurus keeps its own triples, which say all that the description does.
    others = {
        f"<{text_of(uri).value}>"
        for node in hidden
        for uri in index.objects(node, isdf("externalUri"))
    }
    waiting += [
        node
        for node in others
        if node in index.subjects and _THINGS.isdisjoint(index.objects(node, TYPE))
    ]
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
    index = TripleIndex(snapshot.triples())
    if not (hidden := _hidden(index, snapshot.base)):
        return snapshot
    described = hidden.intersection(index.instances(*_THINGS)) - {*index.instances(isdf("Mention"))}
    del index
    folder.mkdir()
    served = Snapshot(folder)
    for name, lines in (
        ("given.nt", heapq.merge(*(snapshot.file(f"{layer}.nt") for layer in LAYERS))),
        ("completed.nt", snapshot.file("completed.nt")),
    ):
        served.write(name, (line for line in lines if hidden.isdisjoint(split_line(line))))
    served.write("given.places", heapq.merge(*(snapshot.file(f"{each}.places") for each in LAYERS)))
    return served.summarised(snapshot.summary | {"withheld": len(described)})
