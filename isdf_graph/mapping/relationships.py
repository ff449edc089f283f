"""Writes the node of a relationship."""

from isdf_graph.dates import Period
from isdf_graph.link.entities import Entity
from isdf_graph.link.relationships import End, Relationship, period_key
from isdf_graph.mapping.entities import TYPE_SCHEMES
from isdf_graph.mapping.writer import Writer
from isdf_graph.model.relations import Link
from isdf_graph.rdf.ntriples import isdf, literal, term


def write_relationship(out: Writer, relationship: Relationship) -> None:
    link, first = relationship.link, relationship.ends[0]
    node = out.iri(relationship.path)
    out.classify(node, isdf(link.node))
    for name, entity in zip(link.ends, relationship.ends, strict=True):
        if entity:
            out.add(node, isdf(name), entity.iri)
    if link.category:
        out.add(node, isdf("category"), out.use_term(term(link.category)))
    spellings: dict[str, list[Period]] = {}
    for claim in relationship.claims:
        statement = claim.statement
        out.imported_from(node, claim.source)
        if statement.notes:
            out.texts(node, isdf("note"), statement.notes)
        if statement.category:
            out.add(node, isdf("category"), out.concept(statement.category, "categories"))
        if statement.extras:
            out.extras(node, statement.extras)
        # Within a thesaurus, the file itself ties the ends together by their URIs.
        methods = [claim.target.method or "byUri"] if claim.target.entity else []
        if claim.subject.method not in ("", "byIdentifier"):
            methods.append(claim.subject.method)
        for method in methods:
            out.add(node, isdf("matchedBy"), out.use_term(term(method)))
        _write_reference(out, node, claim.target, 1 if claim.target.entity is first else 2)
        for period in claim.periods() if statement.dates else ():
            spellings.setdefault(period_key(period), []).append(period)
    if spellings:
        _write_periods(out, node, [spellings[key] for key in sorted(spellings)])


def has_shortcut(link: Link, first: Entity, second: Entity) -> bool:
    """Tells whether a link gets its shortcut. A faulty one gets none, so it misleads no query."""
    if not link.node or not link.shortcut:
        return bool(link.shortcut)
    kinds_fit = first.kind in link.kinds[0] and second.kind in link.kinds[1]
    return kinds_fit and (first is not second or link.symmetric)


def _write_periods(out: Writer, node: str, spellings: list[list[Period]]) -> None:
    """Writes the periods, each with every text in which the two ends spell it."""
    out.periods(node, [group[0] for group in spellings])
    for number, group in enumerate(spellings, 1):
        for period in group[1:]:
            out.add(f"{node[:-1]}#period-{number}>", isdf("dateText"), literal(period.text))


def _write_reference(out: Writer, relationship: str, end: End, number: int) -> None:
    """Writes the type and any other name that a statement gives its target."""
    reference, entity = end.reference, end.entity
    if entity is None or not (reference.type or reference.names):
        return
    own = {name.value for name in entity.all_names()}
    names = [name for name in reference.names if name.value not in own]
    if not reference.type and not names:
        return
    node = f"{relationship[:-1]}#reference-{number}>"
    out.add(relationship, isdf("reference"), node)
    out.classify(node, isdf("Reference"))
    out.add(node, isdf("refersTo"), entity.iri)
    out.texts(node, isdf("statedName"), names)
    if reference.type:
        out.add(node, isdf("statedType"), out.concept(reference.type, *TYPE_SCHEMES[entity.kind]))
