"""Writes the functions as a SKOS thesaurus."""

from collections.abc import Iterator

from isdf_graph.export.export_context import Material
from isdf_graph.model.descriptions import Kind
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


def triples(material: Material) -> Iterator[Triple]:
    index, describer = material.index, material.describer
    scheme = f"<{material.base}functions>"
    yield scheme, TYPE, skos("ConceptScheme")
    functions = {node for node, kind in describer.kinds.items() if kind is Kind.FUNCTION}
    for node in functions:
        yield node, TYPE, skos("Concept")
        yield node, skos("inScheme"), scheme
        yield from (
            (node, skos("notation"), code) for code in index.objects(node, isdf("identifier"))
        )
        yield from (
            (node, skos("exactMatch"), uri)
            for uri in index.objects(node, isdf("externalUri"))
            if uri[0] == "<"
        )
        # A concept has one preferred label in a language, and no label twice.
        main = describer.names(node, Kind.FUNCTION) + index.texts(node, isdf("parallelName"))
        chosen = set({name.language: name for name in reversed(main)}.values())
        for text in {*main, *index.texts(node, isdf("otherName"))}:
            yield node, skos("prefLabel" if text in chosen else "altLabel"), literal(*text)
        for ours, theirs in _LINKS.items():
            yield from (
                (node, theirs, each)
                for each in index.objects(node, isdf(ours))
                if each in functions
            )
        if functions.isdisjoint(index.objects(node, isdf("partOf"))):
            yield node, skos("topConceptOf"), scheme
            yield scheme, skos("hasTopConcept"), node
    for node, description in zip(describer.nodes, describer.reading.descriptions, strict=True):
        if description.kind is not Kind.FUNCTION:
            material.lose(f"{description.kind}s", 1)
            continue
        for name, texts in (description.values | description.extras).items():
            if name in _TEXTS:
                yield from ((node, skos(_TEXTS[name]), literal(*text)) for text in texts)
            elif (name, texts) == ("status", [Text("Deprecated")]):
                yield node, f"<{OWL}deprecated>", TRUE
            elif name not in _NAMES:
                material.lose(name.replace("_", " "), len(texts))
    for node in index.instances(isdf("Relationship")):
        about = index.about(node)
        if (
            isdf("broaderFunction") not in about
            and isdf("AssociativeRelationship") not in about[TYPE]
        ):
            material.lose("relationships other than parts and associations", 1)
        elif isdf("period") in about or isdf("note") in about:
            material.lose("dates and notes of relationships", 1)
