"""Parses XML without loading anything that it points to."""

import re

from lxml import etree

from isdf_graph.errors import ReadError
from isdf_graph.read.file import File

Element = etree._Element

_START = re.compile(
    r"\s*<(?:\?xml|!--|!DOCTYPE|\?[\w-]+\s|[A-Za-z_][\w.-]*(?::[A-Za-z_][\w.-]*)?(?:\s+[\w:.-]+\s*=|\s*/?>\s*<))"
)
_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>]*\?>")


def is_xml(file: File) -> bool:
    """Turtle may start with an IRI in angle brackets, as in <a> <b> <c>."""
    return bool(_START.match(file.text)) and not re.match(
        r"\s*(?:<[^>\s]*>\s+){2}(?:<[^>\s]*>\s*[.;,]|[\"_\[])", file.text
    )


def parse_xml(file: File) -> Element:
    # Entities that the file itself declares are replaced, as RDF/XML often needs for its
    # namespaces. libxml2 refuses those that multiply the text.
    parser = etree.XMLParser(
        resolve_entities="internal",  # type: ignore[arg-type]
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        return etree.fromstring(_DECLARATION.sub(r"\1", file.text).encode(), parser)
    except etree.XMLSyntaxError as error:
        raise syntax_error(file, error) from None


def syntax_error(file: File, error: etree.XMLSyntaxError) -> ReadError:
    cause = re.sub(r", line \d+, column \d+.*", "", str(error.msg), flags=re.DOTALL).strip()
    if re.match("Entity .* not defined", cause):
        cause += " (entities in other files are never loaded; write the text itself)"
    elif "amplification" in cause or "entity loop" in cause.lower():
        cause = "its entities multiply the text, and are not expanded"
    elif "Excessive depth" in cause:
        cause = "its elements are nested too deeply"
    return file.error(f"this XML cannot be read: {cause}", f"line {error.lineno}")
