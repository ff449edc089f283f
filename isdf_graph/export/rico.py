"""Writes pure RiC-O: the graph as the alignment's own axioms give it, with no term of ours."""

from collections.abc import Iterator

from isdf_graph.export.export_context import Material
from isdf_graph.link import iris
from isdf_graph.rdf.ntriples import (
    ISDF,
    LABEL,
    OWL,
    RICO,
    TERM,
    TYPE,
    Triple,
    isdf,
    local_name,
    rico,
    shorten,
    skos,
    text_of,
)
from isdf_graph.vocabulary.axioms import aligned, labels

# These say again, or say about our processing, what the export has anyway.
_NO_LOSS = {
    isdf(name)
    for name in (
        "earliest",
        "latest",
        "latestStart",
        "earliestEnd",
        "ongoing",
        "approximate",
        "uncertain",
        "entityType",
        "category",
        "nearMatch",
        "matchedBy",
    )
}
# RiC-O runs a performance from the function, and a documentation from the record.
_ENDS = {
    isdf("Performance"): {
        isdf("function"): "relationHasSource",
        isdf("resource"): "relationHasTarget",
    },
    isdf("Documentation"): {
        isdf("function"): "relationHasTarget",
        isdf("resource"): "relationHasSource",
    },
}
# A link between agents is one class of ours, and its ends say which of RiC-O's it is.
_AGENT_RELATIONS = {
    isdf("earlierAgent"): rico("AgentTemporalRelation"),
    isdf("superiorAgent"): rico("AgentHierarchicalRelation"),
}


def triples(material: Material) -> Iterator[Triple]:
    for node, about in material.index.subjects.items():
        classes = about.get(TYPE, ())
        if not any(each.startswith(ISDF, 1) for each in classes):
            continue
        theirs = [each for each in classes if each.startswith(RICO, 1)]
        theirs += [name for end, name in _AGENT_RELATIONS.items() if end in about]
        yield from ((node, TYPE, each) for each in theirs)
        ends = next((_ENDS[each] for each in classes if each in _ENDS), {})
        for predicate, values in about.items() if theirs else ():
            if predicate in ends:
                yield from ((node, rico(ends[predicate]), value) for value in values)
            elif predicate != TYPE:
                for value in values:
                    yield from _statement(material, node, predicate, value)


def _statement(material: Material, node: str, predicate: str, value: str) -> Iterator[Triple]:
    if predicate == LABEL or predicate.startswith(RICO, 1):
        yield node, predicate, value
    elif predicate in (isdf("functionType"), isdf("classification")):
        yield from _named(material, node, "hasActivityType", "ActivityType", value)
    elif predicate == isdf("legislation"):
        yield from _named(material, node, "isOrWasRegulatedBy", "Rule", value)
    elif predicate == isdf("externalUri"):
        if value not in material.index.objects(node, isdf("classification")):
            yield node, f"<{OWL}sameAs>", value
    elif predicate == isdf("title") and isdf("Record") in material.index.objects(node, TYPE):
        yield node, rico("title"), value
    elif aligned(predicate):
        yield from ((node, each, value) for each in aligned(predicate))
    elif predicate not in _NO_LOSS:
        names = labels(predicate) or material.index.texts(predicate, LABEL)
        material.lose(names[0].value if names else shorten(predicate), 1)


def _named(material: Material, node: str, link: str, kind: str, value: str) -> Iterator[Triple]:
    """RiC-O has a node where we may have only a text."""
    thing = value
    names = [value]
    if value[0] == '"':
        thing = (
            f"<{material.base}{kind.lower()}/{iris.segment_without_identifier(*text_of(value))}>"
        )
    else:
        names = list(material.index.objects(value, skos("prefLabel")))
        if value.startswith(TERM, 1):
            thing = f"<{material.base}activitytype/{local_name(value)}>"
    yield node, rico(link), thing
    yield thing, TYPE, rico(kind)
    yield from ((thing, rico("title" if kind == "Rule" else "name"), name) for name in names)
