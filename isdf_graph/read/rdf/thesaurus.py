"""Reads a SKOS thesaurus of functions. Each concept gives a function that it classifies.

The file's own triples stay in the graph, so what has no ISDF element is not lost.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain

from isdf_graph.common.errors import UnknownFormatError
from isdf_graph.common.text import counted, listed, one_line, tidy
from isdf_graph.model.descriptions import Description, Kind, Reading, Reference, Statement
from isdf_graph.rdf.ntriples import (
    DCTERMS,
    LABEL,
    OWL,
    RDFS,
    RICO,
    SKOS,
    TYPE,
    Text,
    local_name,
    shorten,
    skos,
    text_of,
)
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.read.file import File
from isdf_graph.read.hierarchy import type_by_depth
from isdf_graph.read.rdf.parsing import Rdf, parse_rdf
from isdf_graph.vocabulary.statuses import is_draft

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
_DEPRECATED = f"<{OWL}deprecated>"
_REPLACED_BY = f"<{DCTERMS}isReplacedBy>"
_REPLACES = f"<{DCTERMS}replaces>"
_MATCHES = {skos(f"{word}Match") for word in ("exact", "close", "broad", "narrow", "related")}
_LABELS = ("prefLabel", "altLabel", "hiddenLabel")
# The properties that are read, and so are never counted as not mapped.
_READ = {
    *(TYPE, LABEL, _DEPRECATED, _REPLACED_BY, _REPLACES, *_RELATIONS, f"<{RICO}name>"),
    *(f"<{DCTERMS}{name}>" for name in ("created", "modified")),
    *chain.from_iterable(_NOTES.values()),
    *map(skos, _LABELS),
    *(f"<{_XL}{name}>" for name in _LABELS),
    *map(skos, ("notation", "inScheme", "topConceptOf", "hasTopConcept")),
    *map(skos, ("broaderTransitive", "narrowerTransitive")),
}
# These vocabularies have no property that could link a function to a body or a record.
_GENERAL = (SKOS, _XL, RDFS, OWL, DCTERMS)
# SKOS has no status, so thesauri borrow one from ADMS, EuroVoc, ISO 25964 and others.
_STATUS = re.compile(r"(?i)(?:term_|creativework)?status")
_RETIRED = re.compile(r"(?i)deprecat|supersed|retire|obsolete|withdrawn")


def read(file: File) -> Reading | None:
    """Reads a SKOS thesaurus or a file of SKOS mappings, or returns None if it is neither.

    It raises if RiC-O classes say that none of the concepts is a function.
    """
    rdf = file.parsed(parse_rdf)
    if rdf is None:
        return None
    index = rdf.index
    found = list(_concepts(index))
    if not found:
        return _matches_alone(rdf)
    others = {}
    for concept in found:
        if kind := _other_kind(index, concept):
            others[concept] = kind
    if len(others) == len(found):
        kinds = listed(sorted(set(others.values())))
        raise UnknownFormatError(file.name, f"its concepts are {kinds}, and not functions")
    reading = Reading(
        "SKOS thesaurus", triples=rdf.triples, unmapped=dict(Counter(others.values()))
    )
    positions = add_concepts(reading, rdf, [concept for concept in found if concept not in others])
    type_by_depth(reading)
    _report_unread(reading, rdf, positions)
    retired = [each for each, _ in index.pairs(_DEPRECATED) if each not in positions]
    if retired:
        reading.notices.append(
            f"{counted(len(retired), 'deprecated term')} that the file does not call concepts "
            "are kept as they are, and are not functions."
        )
    return reading


def _matches_alone(rdf: Rdf) -> Reading | None:
    """Reads a file that only maps one thesaurus to another, or returns None if it maps nothing.

    Such a file has no functions. Its triples are kept.
    """
    number = sum(predicate in _MATCHES for _, predicate, _ in rdf.triples)
    if not number:
        return None
    notice = f"it has {counted(number, 'match', 'matches')} between concepts, which are kept as they are."
    return Reading("SKOS mappings", triples=rdf.triples, notices=[notice])


def _report_unread(reading: Reading, rdf: Rdf, concepts: dict[str, int]) -> None:
    """Counts the properties to and from concepts that have no ISDF element."""
    unread: Counter[str] = Counter()
    links: dict[str, None] = {}
    for subject, predicate, value in rdf.triples:
        if predicate in _READ or (subject not in concepts and value not in concepts):
            continue
        name = shorten(predicate).strip("<>")
        unread[name] += 1
        if value[0] != '"' and not predicate.startswith(_GENERAL, 1) and not _is_status(predicate):
            links[name] = None
    reading.unmapped |= unread
    if links:
        reading.notices.append(
            f"not mapped: {listed(list(links)[:5])}. Such triples are kept as they are. If they link "
            "functions to bodies or records, map them with a CONSTRUCT query, given with --construct."
        )


def add_concepts(reading: Reading, rdf: Rdf, concepts: list[str]) -> dict[str, int]:
    """Adds a function for each concept, with its links, and returns their positions."""
    index = rdf.index
    positions = {concept: n for n, concept in enumerate(concepts, len(reading.descriptions))}
    more_parents = _parents_by_transitive_links(index)
    replacements: dict[str, list[str]] = {}
    for old, new in _pairs_either_way(index, _REPLACED_BY, _REPLACES):
        replacements.setdefault(old, []).append(new)
    for concept in concepts:
        place = rdf.place(concept)
        description = _describe(index, concept, place)
        if status := _status(index, concept, is_replaced=concept in replacements):
            description.values["status"] = [Text(status)]
        reading.descriptions.append(description)
        own = Reference((Kind.FUNCTION,), local=positions[concept])
        links = []
        for predicate, relation in _RELATIONS.items():
            links += [(relation, other) for other in index.objects(concept, predicate)]
        links += [("partOf", other) for other in more_parents.get(concept, ())]
        links += [
            ("replacementTerm", other) for other in dict.fromkeys(replacements.get(concept, ()))
        ]
        for relation, other in links:
            target = _reference(index, other, positions)
            reading.statements.append(Statement(place, own, relation, target))
    return positions


def _pairs_either_way(index: TripleIndex, predicate: str, inverse: str) -> list[tuple[str, str]]:
    """Returns the subjects and values of a property, with those that only its inverse states."""
    pairs = list(index.pairs(predicate))
    pairs += [(value, subject) for subject, value in index.pairs(inverse)]
    return pairs


def _parents_by_transitive_links(index: TripleIndex) -> dict[str, list[str]]:
    """Returns each concept's parents by the broaderTransitive links that no other links imply.

    Some files list every ancestor with that property.
    """
    transitive = _pairs_either_way(index, skos("broaderTransitive"), skos("narrowerTransitive"))
    if not transitive:
        return {}
    direct = set(_pairs_either_way(index, skos("broader"), skos("narrower")))
    above: dict[str, set[str]] = {}
    for child, parent in (*direct, *transitive):
        if child != parent:
            above.setdefault(child, set()).add(parent)
    found: dict[str, list[str]] = {}
    for child, parent in dict.fromkeys(transitive):
        if child == parent or (child, parent) in direct:
            continue
        if not _has_longer_way_up(above, child, parent):
            found.setdefault(child, []).append(parent)
    return found


def _has_longer_way_up(above: dict[str, set[str]], child: str, ancestor: str) -> bool:
    """Returns whether an ancestor can be reached through another concept that is above the child."""
    waiting = list(above[child] - {ancestor})
    seen = {child, *waiting}
    for concept in waiting:  # The list grows while it is walked.
        parents = above.get(concept, set())
        if ancestor in parents:
            return True
        waiting += parents - seen
        seen |= parents
    return False


@lru_cache(maxsize=1024)
def _is_status(predicate: str) -> bool:
    return bool(_STATUS.fullmatch(local_name(predicate)))


def _status(index: TripleIndex, concept: str, *, is_replaced: bool) -> str:
    """Returns “Draft”, “Deprecated” or an empty string. A concept is a draft if its scheme is."""
    words = _status_words(index, concept)
    if any(map(is_draft, words)):
        return "Draft"
    for link in (skos("inScheme"), skos("topConceptOf")):
        for scheme in index.objects(concept, link):
            if any(map(is_draft, _status_words(index, scheme))):
                return "Draft"
    is_marked = index.text(concept, _DEPRECATED).lower() in ("true", "1")
    is_retired = any(map(_RETIRED.search, words))
    return "Deprecated" if is_replaced or is_marked or is_retired else ""


def _status_words(index: TripleIndex, node: str) -> list[str]:
    """Returns the words for a node's statuses: their texts, their labels and the ends of their IRIs."""
    words = []
    for predicate, values in index.about(node).items():
        if not _is_status(predicate):
            continue
        for value in values:
            words += [name.value for name in _names(index, value)]
            words.append(text_of(value).value if value[0] == '"' else local_name(value))
    return words


def _other_kind(index: TripleIndex, concept: str) -> str:
    """Returns a concept's RiC-O class if it is not a type of activity, or else an empty string.

    RiC-O says what a concept is a type of: an activity, or else an occupation or the like.
    """
    classes = [each for each in index.objects(concept, TYPE) if each.startswith(RICO, 1)]
    return "" if not classes or f"<{RICO}ActivityType>" in classes else shorten(classes[0])


def _concepts(index: TripleIndex) -> Iterator[str]:
    """Yields each subject that is stated to be a concept, or is used as only a concept can be."""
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
    """Returns a concept's labels of one kind, such as altLabel, from both SKOS and SKOS-XL."""
    texts = index.texts(concept, skos(name))
    for label in index.objects(concept, f"<{_XL}{name}>"):
        texts += index.texts(label, f"<{_XL}literalForm>")
    return [Text(one_line(value), language) for value, language in texts if one_line(value)]


def _names(index: TripleIndex, concept: str) -> list[Text]:
    """Returns a concept's preferred labels, or else its plain labels and RiC-O names."""
    plain = [
        Text(one_line(value), language)
        for value, language in index.texts(concept, LABEL, f"<{RICO}name>")
    ]
    return _labels(index, concept, "prefLabel") or [text for text in plain if text.value]


def _describe(index: TripleIndex, concept: str, place: str) -> Description:
    """Returns the function for a concept. Its identifier is its first notation, or its IRI's end."""
    uri = concept[1:-1] if concept[0] == "<" else ""
    codes = [tidy(text.value) for text in index.texts(concept, skos("notation"))]
    notations = sorted(filter(None, codes))
    events = []
    for word, name in (("Created", "created"), ("Revised", "modified")):
        for date in index.texts(concept, f"<{DCTERMS}{name}>"):
            events.append(Text(f"{word} {date.value}"))
    values = {
        "authorised_name": _names(index, concept),
        "other_names": _labels(index, concept, "altLabel"),
        "hidden_names": _labels(index, concept, "hiddenLabel"),
        "classification": [Text(each) for each in (*notations[1:], uri) if each],
        "maintenance_dates": events,
    }
    for name, predicates in _NOTES.items():
        texts = index.texts(concept, *predicates)
        # A note may also be a node, which has the text.
        for predicate in predicates:
            for note in index.objects(concept, predicate):
                texts += index.texts(note, *_NOTE_TEXT)
        values[name] = [Text(tidy(value), language) for value, language in texts if tidy(value)]
    identifier = notations[0] if notations else local_name(uri)
    distinct = {name: sorted(set(texts)) for name, texts in values.items() if texts}
    return Description(Kind.FUNCTION, place, identifier, uri, distinct)


def _reference(index: TripleIndex, node: str, positions: dict[str, int]) -> Reference:
    """Returns a reference to a concept of this file, to one elsewhere, or to a literal's text."""
    kinds = (Kind.FUNCTION,)
    if node in positions:
        return Reference(kinds, local=positions[node])
    if node[0] == '"':
        return Reference(kinds, either=tidy(text_of(node).value))
    return Reference(kinds, uri=node[1:-1] if node[0] == "<" else "", names=_names(index, node))
