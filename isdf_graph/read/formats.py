"""Finds a file's format from its content, and reads it."""

from collections.abc import Callable

from isdf_graph.common.errors import UnknownFormatError
from isdf_graph.common.memory import rare_collection
from isdf_graph.common.text import counted, listed
from isdf_graph.dates import settle_order
from isdf_graph.model.descriptions import Kind, Reading
from isdf_graph.rdf.ntriples import ISDF, TERM, Text, shorten
from isdf_graph.read import documents
from isdf_graph.read.atom_database import reader as atom_database
from isdf_graph.read.file import File
from isdf_graph.read.rdf import own_vocabulary, rico, thesaurus
from isdf_graph.read.rdf.from_graph import Describer
from isdf_graph.read.rdf.parsing import parse_rdf
from isdf_graph.read.tabular import tables
from isdf_graph.read.xml import reader as xml_reader
from isdf_graph.read.xml_parsing import is_xml, xml_events
from isdf_graph.vocabulary.axioms import known_terms

Reader = Callable[[File], Reading | None]

# A reader gives None for a file that is not its own. The first to answer has the file.
RDF_READERS: tuple[Reader, ...] = (own_vocabulary.read, rico.read, thesaurus.read)
XML_READERS: tuple[Reader, ...] = (xml_reader.read, tables.read)
READERS: tuple[Reader, ...] = (documents.read, tables.read)


@rare_collection()
def read_file(file: File, *, any_rdf: bool = False) -> Reading:
    """Reads a file with the first reader that knows its format, or raises if none does.

    With `any_rdf`, RDF that no reader knows is taken as it is, for a user's own shapes.
    """
    # A snapshot is known by its first line, and may be too large to decode as one text.
    if reading := atom_database.read(file):
        return _finish(file, reading)
    rdf = file.parsed(parse_rdf)
    if rdf:
        readers = RDF_READERS
    elif is_xml(file):
        readers = XML_READERS
    else:
        readers = READERS
    for reader in readers:
        if reading := reader(file):
            return _finish(file, reading)
    if rdf and any_rdf:
        return own_vocabulary.as_given(rdf)
    raise _unknown(file)


def read_constructed(file: File) -> Reading:
    """Reads the result of a user's CONSTRUCT query as descriptions, like any sheet."""
    rdf = file.parsed(parse_rdf)
    if rdf is None or not rdf.triples:
        raise file.error(
            "the query gives no triples. Check its prefixes and patterns against the data"
        )
    if not own_vocabulary.uses_our_vocabulary(rdf):
        reading = read_file(file)
        # The lines of a result mean nothing to the user.
        for description in reading.descriptions:
            description.place = ""
        for statement in reading.statements:
            statement.place = ""
        return reading
    used: set[str] = set()
    for _, predicate, value in rdf.triples:
        used.update((predicate, value))
    ours = {node for node in used if node.startswith((f"<{ISDF}", f"<{TERM}"))}
    if unknown := sorted(map(shorten, ours - known_terms())):
        raise file.error(f"the vocabulary has no {listed(unknown)}")
    return _finish(file, Describer(rdf.index, None, "CONSTRUCT result").read())


def _finish(file: File, reading: Reading) -> Reading:
    """Adds the file's notices, settles the order of day and month, and applies the chosen type."""
    reading.notices[:0] = file.notices
    if file.unused_defaults:
        reading.notices.append(
            f"the default for {listed(file.unused_defaults)} is not used. A default applies to "
            "our own sheets, YAML and JSON, where they have that field."
        )
    reading.date_order = file.options.date_order or settle_order(_date_texts(reading))
    if chosen := file.options.function_type:
        for each in reading.descriptions:
            untyped = each.type_derived or "type" not in each.values
            if each.kind is Kind.FUNCTION and untyped and not each.node:
                each.values["type"], each.type_derived = [Text(chosen)], False
    return reading


def _date_texts(reading: Reading) -> set[str]:
    """Returns the distinct date texts of the descriptions and the statements."""
    found = set()
    for description in reading.descriptions:
        for name in ("dates", "maintenance_dates"):
            for text in description.values.get(name, ()):
                found.add(text.value)
    for statement in reading.statements:
        found.update(statement.dates)
    return found


def _unknown(file: File) -> UnknownFormatError:
    """Returns the error for a file that no reader knows."""
    if not file.text.strip():
        return UnknownFormatError(file.name, "the file is empty")
    if rdf := file.parsed(parse_rdf):
        return UnknownFormatError(
            file.name,
            f"none of its {counted(len(rdf.triples), 'triple')} describes a function in our "
            "vocabulary, RiC-O or SKOS, so nothing was read and nothing was checked. "
            "A CONSTRUCT query, given with --construct, can map it",
        )
    if is_xml(file):
        # A broken start may be why no reader knows it, and then this raises the better error.
        _, element = next(xml_events(file))
        root = str(element.tag).rpartition("}")[2]
        return UnknownFormatError(
            file.name, f"XML that starts with <{root}> is of no kind that we read"
        )
    return UnknownFormatError(
        file.name,
        "the file is not a sheet, workbook, YAML, JSON, XML or RDF of a kind that we read",
    )
