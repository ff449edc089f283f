"""Reads RDF in our own vocabulary. Its triples are kept as given, faults and all."""

from isdf_graph.model.descriptions import Description, Kind, Reading
from isdf_graph.model.fields import CLASSES, NAME_FIELD
from isdf_graph.rdf.ntriples import ISDF, LABEL, PARTS, TYPE, Text, isdf, text_of
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.read.file import File
from isdf_graph.read.rdf.parsing import Rdf, parse_rdf
from isdf_graph.vocabulary.axioms import with_superclasses

_KINDS = {isdf(name): kind for kind, name in CLASSES.items()}


def read(file: File) -> Reading | None:
    """Reads a file of RDF in our vocabulary, or returns None if it is something else."""
    rdf = file.parsed(parse_rdf)
    return as_given(rdf) if rdf and uses_our_vocabulary(rdf) else None


def uses_our_vocabulary(rdf: Rdf) -> bool:
    """Returns whether any triple has one of our properties or classes."""
    return any(
        predicate.startswith(ISDF, 1) or (predicate == TYPE and value.startswith(ISDF, 1))
        for _, predicate, value in rdf.triples
    )


def as_given(rdf: Rdf) -> Reading:
    """Returns a reading that keeps the triples as they are.

    It has an outline of each thing among them, so that other files can link to it.
    """
    reading = Reading(f"{rdf.syntax} in our vocabulary", triples=rdf.triples, native=True)
    reading.places = {subject: rdf.place(subject) for subject in rdf.index.subjects}
    reading.owners = {value: subject for subject, link, value in rdf.triples if link in PARTS}
    index = rdf.index
    identifiers = {
        function: index.text(description, isdf("descriptionIdentifier"))
        for description, function in index.pairs(isdf("describes"))
    }
    for node in index.subjects:
        if kind := kind_of(index, node):
            description = _outline(index, node, kind, reading.places[node])
            description.identifier = description.identifier or identifiers.get(node, "")
            reading.descriptions.append(description)
    return reading


def kind_of(index: TripleIndex, node: str) -> Kind | None:
    """Returns the kind of description that a node's classes make it, if any."""
    for stated in index.objects(node, TYPE):
        for each in with_superclasses(stated):
            if each in _KINDS:
                return _KINDS[each]
    return None


def _outline(index: TripleIndex, node: str, kind: Kind, place: str) -> Description:
    """Returns as much of a description as other files need in order to link to the node."""
    values = {
        NAME_FIELD[kind]: index.texts(node, isdf("authorisedName"), isdf("title"))
        or index.texts(node, LABEL),
        "other_names": index.texts(node, isdf("parallelName"), isdf("otherName")),
        "type": [text_of(each) for each in index.objects(node, isdf("functionType"))],
        "dates": [Text(period_text(index, each)) for each in index.objects(node, isdf("period"))],
    }
    uri = index.one(node, isdf("externalUri"))
    return Description(
        kind,
        place,
        index.text(node, isdf("identifier")),
        text_of(uri).value if uri else "",
        {name: texts for name, texts in values.items() if texts},
        full_identifier=index.text(node, isdf("fullIdentifier")),
        node=node,
        scope=index.text(node, isdf("scope")),
        mention=isdf("Mention") in index.objects(node, TYPE),
    )


def period_text(index: TripleIndex, period: str) -> str:
    """Returns a date text for a period, whichever of its properties the user filled in."""
    if period[0] == '"':
        return text_of(period).value
    earliest, latest = index.text(period, isdf("earliest")), index.text(period, isdf("latest"))
    ongoing = index.text(period, isdf("ongoing")) in ("true", "1")
    started_by = index.text(period, isdf("latestStart"))
    lasted_to = index.text(period, isdf("earliestEnd"))
    if started_by or lasted_to:
        # An end with two bounds is a range. The other end keeps the precision that EDTF gives it.
        first, _, last = index.text(period, isdf("edtf")).partition("/")
        if started_by:
            start = f"{earliest}..{started_by}"
        elif earliest:
            start = first or earliest
        else:
            start = "?"
        if lasted_to:
            end = f"{lasted_to}..{latest}"
        elif latest:
            end = last or latest
        else:
            end = ".." if ongoing else "?"
        return f"{start} / {end}"
    if earliest or latest:
        no_end = ".." if ongoing else ""
        return f"{earliest}/{latest or no_end}"
    return index.text(period, isdf("edtf"), isdf("dateText"))
