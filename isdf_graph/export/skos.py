"""Writes the functions as a SKOS thesaurus."""

from collections.abc import Iterator

from isdf_graph.export.export_context import ExportContext
from isdf_graph.model.descriptions import Description, Kind
from isdf_graph.rdf.ntriples import DCTERMS, OWL, TRUE, TYPE, Text, Triple, isdf, literal, skos

_TEXTS = {
    "hidden_names": "hiddenLabel",
    "description": "definition",
    "history": "historyNote",
    "maintenance_notes": "editorialNote",
}
_NAMES = ("authorised_name", "parallel_names", "other_names")
_LINKS = {
    "partOf": skos("broader"),
    "hasPart": skos("narrower"),
    "associatedWith": skos("related"),
    "replacementTerm": f"<{DCTERMS}isReplacedBy>",
}


def triples(context: ExportContext) -> Iterator[Triple]:
    """Yields one concept scheme, with a concept for each function. Some triples may repeat."""
    describer = context.describer
    scheme = f"<{context.base}functions>"
    yield scheme, TYPE, skos("ConceptScheme")
    functions = {node for node, kind in describer.kinds.items() if kind is Kind.FUNCTION}
    for node in functions:
        yield from _concept(context, node, scheme, functions)
    for node, description in zip(describer.nodes, describer.reading.descriptions, strict=True):
        if description.kind is Kind.FUNCTION:
            yield from _notes(context, node, description)
        else:
            context.lose(f"{description.kind}s", 1)
    _count_lost_relationships(context)


def _concept(
    context: ExportContext, node: str, scheme: str, functions: set[str]
) -> Iterator[Triple]:
    """Yields a function's codes, labels and links to other functions."""
    index = context.index
    yield node, TYPE, skos("Concept")
    yield node, skos("inScheme"), scheme
    for code in index.objects(node, isdf("identifier")):
        yield node, skos("notation"), code
    for uri in index.objects(node, isdf("externalUri")):
        if uri[0] == "<":
            yield node, skos("exactMatch"), uri
    # A concept has one preferred label in a language, and no label twice.
    main = context.describer.names(node, Kind.FUNCTION) + index.texts(node, isdf("parallelName"))
    first_by_language = {name.language: name for name in reversed(main)}
    for text in {*main, *index.texts(node, isdf("otherName"))}:
        is_preferred = text == first_by_language.get(text.language)
        yield node, skos("prefLabel" if is_preferred else "altLabel"), literal(*text)
    for ours, theirs in _LINKS.items():
        for other in index.objects(node, isdf(ours)):
            if other in functions:
                yield node, theirs, other
    if functions.isdisjoint(index.objects(node, isdf("partOf"))):
        yield node, skos("topConceptOf"), scheme
        yield scheme, skos("hasTopConcept"), node


def _notes(context: ExportContext, node: str, description: Description) -> Iterator[Triple]:
    """Yields a function's notes, hidden labels and deprecation, and records its other values as lost."""
    for name, texts in (description.values | description.extras).items():
        if name in _TEXTS:
            for text in texts:
                yield node, skos(_TEXTS[name]), literal(*text)
        elif name == "status" and texts == [Text("Deprecated")]:
            yield node, f"<{OWL}deprecated>", TRUE
        elif name not in _NAMES:
            context.lose(name.replace("_", " "), len(texts))


def _count_lost_relationships(context: ExportContext) -> None:
    for node in context.index.instances(isdf("Relationship")):
        about = context.index.about(node)
        is_part = isdf("broaderFunction") in about
        is_association = isdf("AssociativeRelationship") in about[TYPE]
        if not is_part and not is_association:
            context.lose("relationships other than parts and associations", 1)
        elif isdf("period") in about or isdf("note") in about:
            context.lose("dates and notes of relationships", 1)
