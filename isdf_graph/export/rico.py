"""Writes pure RiC-O: the graph as the alignment's own axioms give it, with no term of ours."""

from collections.abc import Iterator

from isdf_graph.export.export_context import ExportContext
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


def triples(context: ExportContext) -> Iterator[Triple]:
    """Yields the RiC-O triples of each node of ours that has a RiC-O class. Some may repeat."""
    for node, about in context.index.subjects.items():
        classes = about.get(TYPE, ())
        if not any(each.startswith(ISDF, 1) for each in classes):
            continue
        rico_classes = [each for each in classes if each.startswith(RICO, 1)]
        rico_classes += [name for end, name in _AGENT_RELATIONS.items() if end in about]
        if not rico_classes:
            continue
        for each in rico_classes:
            yield node, TYPE, each
        ends = next((_ENDS[each] for each in classes if each in _ENDS), {})
        for predicate, values in about.items():
            for value in values:
                if predicate in ends:
                    yield node, rico(ends[predicate]), value
                elif predicate != TYPE:
                    yield from _statement(context, node, predicate, value)


def _statement(context: ExportContext, node: str, predicate: str, value: str) -> Iterator[Triple]:
    """Yields what RiC-O says for one of our triples, or records that it is lost."""
    if predicate == LABEL or predicate.startswith(RICO, 1):
        yield node, predicate, value
    elif predicate in (isdf("functionType"), isdf("classification")):
        yield from _named(context, node, "hasActivityType", "ActivityType", value)
    elif predicate == isdf("legislation"):
        yield from _named(context, node, "isOrWasRegulatedBy", "Rule", value)
    elif predicate == isdf("externalUri"):
        if value not in context.index.objects(node, isdf("classification")):
            yield node, f"<{OWL}sameAs>", value
    elif predicate == isdf("title") and isdf("Record") in context.index.objects(node, TYPE):
        yield node, rico("title"), value
    elif aligned(predicate):
        yield from ((node, each, value) for each in aligned(predicate))
    elif predicate not in _NO_LOSS:
        names = labels(predicate) or context.index.texts(predicate, LABEL)
        context.lose(names[0].value if names else shorten(predicate), 1)


def _named(context: ExportContext, node: str, link: str, kind: str, value: str) -> Iterator[Triple]:
    """Yields a link to a named node of the class `kind`, for a value that is a text or a concept.

    RiC-O has a node where we may have only a text, so one is made for it.
    """
    if value[0] == '"':
        segment = iris.segment_without_identifier(*text_of(value))
        thing = f"<{context.base}{kind.lower()}/{segment}>"
        names = [value]
    else:
        is_our_term = value.startswith(TERM, 1)
        thing = f"<{context.base}activitytype/{local_name(value)}>" if is_our_term else value
        names = list(context.index.objects(value, skos("prefLabel")))
    yield node, rico(link), thing
    yield thing, TYPE, rico(kind)
    for name in names:
        yield thing, rico("title" if kind == "Rule" else "name"), name
