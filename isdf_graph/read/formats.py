"""Finds a file's format from its content, and reads it."""

from collections.abc import Callable, Iterator

from isdf_graph.dates import settle_order
from isdf_graph.errors import UnknownFormatError
from isdf_graph.model.descriptions import Kind, Reading
from isdf_graph.ntriples import Text
from isdf_graph.read import documents, native, sheets, thesaurus
from isdf_graph.read.file import File
from isdf_graph.read.rdf import parse_rdf
from isdf_graph.read.xmltree import is_xml, parse_xml
from isdf_graph.text import counted

Reader = Callable[[File], Reading | None]

# A reader gives None for a file that is not its own. The first to answer has the file.
RDF_READERS: tuple[Reader, ...] = (native.read, thesaurus.read)
READERS: tuple[Reader, ...] = (documents.read, sheets.read)


def read_file(file: File, *, any_rdf: bool = False) -> Reading:
    """With `any_rdf`, RDF that no reader knows is taken as it is, for a user's own shapes."""
    rdf = file.parsed(parse_rdf)
    for reader in RDF_READERS if rdf else READERS:
        if reading := reader(file):
            return _finish(file, reading)
    if rdf and any_rdf:
        return native.as_given(rdf)
    raise _unknown(file)


def _finish(file: File, reading: Reading) -> Reading:
    reading.notices[:0] = file.notices
    reading.date_order = file.options.date_order or settle_order(set(_date_texts(reading)))
    if chosen := file.options.function_type:
        for each in reading.descriptions:
            untyped = each.type_derived or "type" not in each.values
            if each.kind is Kind.FUNCTION and untyped and not each.node:
                each.values["type"], each.type_derived = [Text(chosen)], False
    return reading


def _date_texts(reading: Reading) -> Iterator[str]:
    for description in reading.descriptions:
        for name in ("dates", "maintenance_dates"):
            yield from (text.value for text in description.values.get(name, ()))
    for statement in reading.statements:
        yield from statement.dates


def _unknown(file: File) -> UnknownFormatError:
    if not file.text.strip():
        return UnknownFormatError(file.name, "the file is empty")
    if rdf := file.parsed(parse_rdf):
        return UnknownFormatError(
            file.name,
            f"none of its {counted(len(rdf.triples), 'triple')} describes a function in our "
            "vocabulary or in SKOS, so nothing was read and nothing was checked",
        )
    if is_xml(file):
        root = str(file.parsed(parse_xml).tag).rpartition("}")[2]
        return UnknownFormatError(
            file.name, f"XML that starts with <{root}> is of no kind that we read"
        )
    return sheets.unknown_headers(file) or UnknownFormatError(
        file.name,
        "the file is of no kind that we read: a sheet in CSV or TSV, descriptions in YAML or "
        "JSON, a SKOS thesaurus, or RDF in our vocabulary",
    )
