"""Reads a SKOS thesaurus of functions. Each concept gives a function that it classifies.

The file's own triples stay in the graph, so what has no ISDF element is not lost.
"""

from collections import Counter
from collections.abc import Iterator

from isdf_graph.errors import UnknownFormatError
from isdf_graph.model.descriptions import Description, Kind, Reading, Reference, Statement
from isdf_graph.ntriples import (
    DCTERMS,
    LABEL,
    OWL,
    RICO,
    TYPE,
    Text,
    local_name,
    shorten,
    skos,
    text_of,
)
from isdf_graph.read.file import File
from isdf_graph.read.hierarchy import type_by_depth
from isdf_graph.read.rdf import Rdf, parse_rdf
from isdf_graph.text import counted, listed, one_line, tidy
from isdf_graph.triples import TripleIndex

_XL = "http://www.w3.org/2008/05/skos-xl#"
_RELATIONS = {
    skos("broader"): "partOf",
    skos("narrower"): "hasPart",
    skos("related"): "associatedWith",
}
_ONLY_ON_CONCEPTS = (*_RELATIONS, skos("topConceptOf"))
_NOT_CONCEPTS = {skos("ConceptScheme"), skos("Collection"), skos("OrderedCollection")}
_NOTES = {
    "description": (skos("definition"), skos("scopeNote")),
    "history": (skos("historyNote"),),
    "maintenance_notes": (skos("changeNote"), skos("editorialNote")),
}
_NOTE_TEXT = ("<http://www.w3.org/1999/02/22-rdf-syntax-ns#value>", LABEL)


def read(file: File) -> Reading | None:
    rdf = file.parsed(parse_rdf)
    if rdf is None or not (found := list(_concepts(rdf.index))):
        return None
    index = rdf.index
    others = {concept: kind for concept in found if (kind := _other_kind(index, concept))}
    if len(others) == len(found):
        kinds = listed(sorted(set(others.values())))
        raise UnknownFormatError(file.name, f"its concepts are {kinds}, and not functions")
    reading = Reading(
        "SKOS thesaurus", triples=rdf.triples, unmapped=dict(Counter(others.values()))
    )
    positions = add_concepts(reading, rdf, [concept for concept in found if concept not in others])
    type_by_depth(reading)
    retired = [each for each, _ in index.pairs(f"<{OWL}deprecated>") if each not in positions]
    if retired:
        reading.notices.append(
            f"{counted(len(retired), 'deprecated term')} that the file does not call concepts "
            "are kept as they are, and are not functions."
        )
    return reading


def add_concepts(reading: Reading, rdf: Rdf, concepts: list[str]) -> dict[str, int]:
    """Adds a function for each concept, and gives their positions."""
    positions = {concept: n for n, concept in enumerate(concepts, len(reading.descriptions))}
    for concept in concepts:
        place = rdf.place(concept)
        reading.descriptions.append(_describe(rdf.index, concept, place))
        own = Reference((Kind.FUNCTION,), local=positions[concept])
        for predicate, relation in _RELATIONS.items():
            for other in rdf.index.objects(concept, predicate):
                target = _reference(rdf.index, other, positions)
                reading.statements.append(Statement(place, own, relation, target))
    return positions


def _other_kind(index: TripleIndex, concept: str) -> str:
    """RiC-O says what a concept is a type of: an activity, or else an occupation or the like."""
    classes = [each for each in index.objects(concept, TYPE) if each.startswith(RICO, 1)]
    return "" if not classes or f"<{RICO}ActivityType>" in classes else shorten(classes[0])


def _concepts(index: TripleIndex) -> Iterator[str]:
    tops = {concept for _, concept in index.pairs(skos("hasTopConcept"))}
    for subject, about in index.subjects.items():
        types = about.get(TYPE, ())
        implied = (
            subject in tops
            or any(each in about for each in _ONLY_ON_CONCEPTS)
            or (skos("inScheme") in about and skos("prefLabel") in about)
        )
        if skos("Concept") in types or (implied and _NOT_CONCEPTS.isdisjoint(types)):
            yield subject


def _labels(index: TripleIndex, concept: str, name: str) -> list[Text]:
    texts = index.texts(concept, skos(name))
    for label in index.objects(concept, f"<{_XL}{name}>"):
        texts += index.texts(label, f"<{_XL}literalForm>")
    return [Text(one_line(value), language) for value, language in texts if one_line(value)]


def _names(index: TripleIndex, concept: str) -> list[Text]:
    plain = [
        Text(one_line(value), language)
        for value, language in index.texts(concept, LABEL, f"<{RICO}name>")
    ]
    return _labels(index, concept, "prefLabel") or [text for text in plain if text.value]


def _describe(index: TripleIndex, concept: str, place: str) -> Description:
    uri = concept[1:-1] if concept[0] == "<" else ""
    notations = sorted(
        filter(None, (tidy(t.value) for t in index.texts(concept, skos("notation"))))
    )
    values = {
        "authorised_name": _names(index, concept),
        "other_names": _labels(index, concept, "altLabel"),
        "classification": [Text(each) for each in (*notations[1:], uri) if each],
        "maintenance_dates": [
            Text(f"{word} {text.value}")
            for word, name in (("Created", "created"), ("Revised", "modified"))
            for text in index.texts(concept, f"<{DCTERMS}{name}>")
        ],
    }
    for name, predicates in _NOTES.items():
        texts = index.texts(concept, *predicates)
        for note in (each for p in predicates for each in index.objects(concept, p)):
            texts += index.texts(note, *_NOTE_TEXT)
        values[name] = [Text(tidy(value), language) for value, language in texts if tidy(value)]
    return Description(
        Kind.FUNCTION,
        place,
        notations[0] if notations else uri and local_name(uri),
        uri,
        {name: sorted(set(texts)) for name, texts in values.items() if texts},
    )


def _reference(index: TripleIndex, node: str, positions: dict[str, int]) -> Reference:
    kinds = (Kind.FUNCTION,)
    if node in positions:
        return Reference(kinds, local=positions[node])
    if node[0] == '"':
        return Reference(kinds, either=tidy(text_of(node).value))
    return Reference(kinds, uri=node[1:-1] if node[0] == "<" else "", names=_names(index, node))
