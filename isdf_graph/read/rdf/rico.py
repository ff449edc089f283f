"""Reads a RiC-O file: first its things, with `rico_things`, then its links, with `rico_relations`."""

from isdf_graph.model.descriptions import Reading
from isdf_graph.rdf.ntriples import local_name, rico, skos
from isdf_graph.read.file import File
from isdf_graph.read.hierarchy import name_units, type_by_depth
from isdf_graph.read.rdf.parsing import Rdf, parse_rdf
from isdf_graph.read.rdf.rico_relations import Relations
from isdf_graph.read.rdf.rico_things import THING_CLASSES, Things
from isdf_graph.read.rdf.rico_versions import in_current_terms
from isdf_graph.read.rico_terms import RELATION_CLASSES


def read(file: File) -> Reading | None:
    """Reads the activities, agents and records of a RiC-O file, or returns None if it has none.

    A file that has only links between them is read too.
    """
    rdf = file.parsed(parse_rdf)
    if rdf is None:
        return None
    relation_classes = [rico(name) for name in RELATION_CLASSES]
    if not any(rdf.index.instances(*THING_CLASSES, *relation_classes)):
        return None
    # A thesaurus may well describe its own publisher as a rico:Agent.
    has_concepts = any(rdf.index.instances(skos("Concept")))
    if has_concepts and not any(rdf.index.instances(rico("Activity"), *relation_classes)):
        return None
    reading = _read_graph(in_current_terms(rdf))
    return reading if reading.descriptions or reading.statements else None


def _read_graph(rdf: Rdf) -> Reading:
    reading = Reading("RiC-O")
    things = Things(rdf)
    things.add_descriptions(reading)
    Relations(things, reading).add_statements()
    things.count_other_nodes()
    type_by_depth(reading)
    # A record with no code goes by the end of its IRI.
    steps = {
        position: local_name(node) for node, position in things.positions.items() if node[0] == "<"
    }
    name_units(reading, steps)
    reading.unmapped = dict(things.unmapped)
    return reading
