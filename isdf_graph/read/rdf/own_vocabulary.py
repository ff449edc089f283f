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
    rdf = file.parsed(parse_rdf)
    return as_given(rdf) if rdf and uses_our_vocabulary(rdf) else None


def uses_our_vocabulary(rdf: Rdf) -> bool:
    return any(
        predicate.startswith(ISDF, 1) or (predicate == TYPE and value.startswith(ISDF, 1))
        for _, predicate, value in rdf.triples
    )


def as_given(rdf: Rdf) -> Reading:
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
    for stated in index.objects(node, TYPE):
        for each in with_superclasses(stated):
            if each in _KINDS:
                return _KINDS[each]
    return None


def _outline(index: TripleIndex, node: str, kind: Kind, place: str) -> Description:
    """As much as other files need in order to link to the node."""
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
    """A date text for a period, whichever of its properties the user filled in."""
    if period[0] == '"':
        return text_of(period).value
    earliest, latest = index.text(period, isdf("earliest")), index.text(period, isdf("latest"))
    ongoing = index.text(period, isdf("ongoing")) in ("true", "1")
    started_by, lasted_to = (
        index.text(period, isdf(name)) for name in ("latestStart", "earliestEnd")
    )
    if started_by or lasted_to:
        # The other end keeps the precision that EDTF gives it.
        first, _, last = index.text(period, isdf("edtf")).partition("/")
        start = f"{earliest}..{started_by}" if started_by else earliest and (first or earliest)
        end = f"{lasted_to}..{latest}" if lasted_to else latest and (last or latest)
        return f"{start or '?'} / {end or ('..' if ongoing else '?')}"
    if earliest or latest:
        return f"{earliest}/{latest or ('..' if ongoing else '')}"
    return index.text(period, isdf("edtf"), isdf("dateText"))
