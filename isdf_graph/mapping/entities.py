"""Writes functions, agents, records and Mentions."""

from isdf_graph.link.entities import Entity
from isdf_graph.mapping.events import read_events
from isdf_graph.mapping.writer import Writer
from isdf_graph.model.descriptions import RELATIVE_BASE, Description, Kind
from isdf_graph.model.fields import CLASSES, FIELDS, NAME_FIELD, Field
from isdf_graph.rdf.ntriples import LABEL, TRUE, Text, is_uri, isdf, literal
from isdf_graph.vocabulary.axioms import with_superclasses
from isdf_graph.vocabulary.terms import find_concept, implied_class

# The lists in which a reference's stated type is looked up, for each kind of target.
TYPE_SCHEMES = {
    Kind.FUNCTION: ("functionTypes",),
    Kind.AGENT: ("entityTypes",),
    Kind.RECORD: ("resourceTypes", "recordLevels", "entityTypes"),
    Kind.RESOURCE: ("resourceTypes", "entityTypes"),
}


def write_description(out: Writer, entity: Entity, description: Description) -> None:
    """Writes a description, with a function's control area as a node of its own."""
    node = control = entity.iri
    _write_identity(out, entity)
    if entity.kind is Kind.FUNCTION:
        control = f"{node[:-1]}#description>"
        out.classify(control, isdf("FunctionDescription"))
        out.add(control, isdf("describes"), node)
        out.imported_from(control, entity.source)
        if entity.identifier:
            out.add(control, isdf("descriptionIdentifier"), literal(entity.identifier))
    out.imported_from(node, entity.source)
    if description.type_derived:
        out.add(node, isdf("typeDerived"), TRUE)
    for name, texts in description.values.items():
        field = FIELDS[entity.kind][name]
        write_field(out, entity, control if field.in_control_area() else node, field, texts)
    out.extras(node, description.extras)


def write_mention(out: Writer, entity: Entity) -> None:
    node, fields = entity.iri, FIELDS[entity.kind]
    _write_identity(out, entity)
    out.classify(node, isdf("Mention"))
    out.texts(node, isdf(fields[NAME_FIELD[entity.kind]].property), entity.names)
    # A Mention has the type that its references give it, if they agree.
    concepts = {out.concept(word, *TYPE_SCHEMES[entity.kind]) for word in entity.stated_types}
    if len(concepts) != 1:
        return
    concept, word = concepts.pop(), min(entity.stated_types)
    if entity.kind is Kind.FUNCTION:
        out.add(node, isdf("functionType"), concept)
    elif entity.kind is Kind.RECORD and find_concept("recordLevels", word):
        out.add(node, isdf("level"), concept)
    elif entity.kind is Kind.AGENT:
        out.add(node, isdf("entityType"), concept)
    elif not implied_class(concept):
        out.add(node, isdf("resourceType"), concept)
    _classify_by(out, entity, concept)


def _write_identity(out: Writer, entity: Entity) -> None:
    node = entity.iri
    out.classify(node, isdf(CLASSES[entity.kind]))
    if (label := entity.label).value:
        out.add(node, LABEL, literal(*label))
    if entity.identifier:
        out.add(node, isdf("identifier"), literal(entity.identifier))
    if entity.full_identifier:
        out.add(node, isdf("fullIdentifier"), literal(entity.full_identifier))
    if entity.scope:
        out.add(node, isdf("scope"), literal(entity.scope))
    if entity.uri:
        out.add(node, isdf("externalUri"), f"<{entity.uri}>")
    for other in entity.near:
        out.add(node, isdf("nearMatch"), other)


def _classify_by(out: Writer, entity: Entity, concept: str) -> None:
    implied = implied_class(concept)
    if implied and isdf(CLASSES[entity.kind]) in with_superclasses(implied):
        out.classify(entity.iri, implied)


def write_field(out: Writer, entity: Entity, node: str, field: Field, texts: list[Text]) -> None:
    """Writes the values of one field on the entity, or on its control area."""
    predicate = isdf(field.property)
    if field.form == "term":
        for text in texts:
            concept = out.concept(text.value, field.scheme)
            out.add(node, predicate, concept)
            _classify_by(out, entity, concept)
    elif field.form == "dates":
        out.periods(node, dict.fromkeys(entity.periods()))
    elif field.form == "events":
        _write_events(out, entity, node, texts)
    elif field.name == "classification":
        for text in texts:
            value = text.value.replace(RELATIVE_BASE, out.base)
            is_concept = value == entity.uri or (
                value.startswith(("http://", "https://")) and is_uri(value)
            )
            out.add(node, predicate, f"<{value}>" if is_concept else literal(*text))
    elif field.form == "code":
        out.texts(node, predicate, [Text(text.value) for text in texts])
    else:
        out.texts(node, predicate, texts)


def _write_events(out: Writer, entity: Entity, control: str, texts: list[Text]) -> None:
    order = entity.source.date_order
    events = dict.fromkeys(event for text in texts for event in read_events(text.value, order))
    for number, event in enumerate(events, 1):
        node = f"{entity.iri[:-1]}#event-{number}>"
        out.add(control, isdf("maintenanceEvent"), node)
        out.classify(node, isdf("MaintenanceEvent"))
        out.add(node, LABEL, literal(event.text))
        if event.type:
            out.add(node, isdf("eventType"), out.use_term(event.type))
        out.periods(node, event.periods, f"{node[:-1]}-")
