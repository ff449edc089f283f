"""Parses XML without loading anything that it points to."""

import codecs
import html.entities
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, cast

from lxml import etree

from isdf_graph.common.errors import ReadError, UnknownFormatError
from isdf_graph.read.file import File

Element = etree._Element

_START = re.compile(
    r"\s*<(?:\?xml|!--|!DOCTYPE|\?[\w-]+\s"
    r"|[A-Za-z_][\w.-]*(?::[A-Za-z_][\w.-]*)?(?:\s+[\w:.-]+\s*=|\s*/?>\s*<))"
)
_TRIPLE = re.compile(r"\s*(?:<[^>\s]*>\s+){2}(?:<[^>\s]*>\s*[.;,]|[\"_\[])")
# A DTD, a file of entities, or a web page: each starts like XML, and is no XML document.
_OTHER_MARKUP = re.compile(
    rb"(?:\s++|<!--.*?-->|<\?.*?\?>)*+<(?:!(ELEMENT|ENTITY|ATTLIST|NOTATION|\[)|(?i:!DOCTYPE\s+html|html[\s>]))",
    re.DOTALL,
)
_DECLARATION = re.compile(rb"\A(?:\xef\xbb\xbf)?(\s*)(?:<\?xml\s[^>]*\?>)?")
_OWN_ENTITY = re.compile(rb"""<!ENTITY\s+([^\s%]+)\s+["']""")
_NAMED_ENTITY = rb"&(?!(?:amp|lt|gt|quot|apos);)([A-Za-z_][\w.-]*);"
_USES = re.compile(rb"<!\[CDATA\[.*?\]\]>|<!--.*?-->|" + _NAMED_ENTITY, re.DOTALL)
_INTERNAL_SUBSET = re.compile(rb"<!DOCTYPE[^[>]*\[.*?\]\s*>", re.DOTALL)
_BYTES_TO_THE_ROOT = 2048

# Entities that the file itself declares are replaced, as RDF/XML often needs for its namespaces.
# libxml2 refuses those that multiply the text.
SAFE: dict[str, Any] = {
    "resolve_entities": "internal",
    "load_dtd": False,
    "no_network": True,
    "remove_comments": True,
    "remove_pis": True,
}


def is_xml(file: File) -> bool:
    """Tells whether a file starts as XML does.

    Turtle does not count, though it may start with an IRI in angle brackets, as in <a> <b> <c>.
    """
    head = file.data[:4096]
    if b"\0" in head and not file.is_document:
        start = file.text[:4096]
    else:
        start = head.removeprefix(codecs.BOM_UTF8).decode(errors="replace")
    return bool(_START.match(start)) and not _TRIPLE.match(start)


def _as_utf8(file: File) -> bytes:
    """Returns the file in UTF-8, with no XML declaration and no entity that another file defines."""
    data = file.data
    if (
        file.options.encoding
        or file.declared_encoding()
        or b"\0" in data[:4096]
        or not _is_utf8(data)
    ):
        data = file.text.encode()
    data = _DECLARATION.sub(rb"\1", data, count=1)
    if other := _OTHER_MARKUP.match(data):
        kind = "a DTD" if other[1] else "a web page"
        raise UnknownFormatError(file.name, f"this is {kind}, which holds no descriptions")
    if subset := _INTERNAL_SUBSET.search(data, 0, 1 << 20):
        # A parameter entity brings in declarations from elsewhere.
        data = data.replace(subset[0], re.sub(rb"(?<=[>\[\s])%[\w.-]+;", b"", subset[0]), 1)
    if not re.search(_NAMED_ENTITY, data):
        return data
    own = set(_OWN_ENTITY.findall(subset[0])) if subset else set()
    return _replace_entities(file, data, own)


def _replace_entities(file: File, data: bytes, own: set[bytes]) -> bytes:
    """Writes HTML's entities as characters, and leaves alone the file's `own` entities.

    If the file has a DOCTYPE, any other entity is left out, with a notice. If it has none, the
    entity stays for the parser to refuse.
    """
    has_doctype = b"<!DOCTYPE" in data[: 1 << 20]
    left_out: dict[str, int] = {}

    def replace(found: re.Match[bytes]) -> bytes:
        if not found[1] or found[1] in own:
            return found[0]
        name = found[1].decode()
        if characters := html.entities.html5.get(f"{name};"):
            return "".join(f"&#{ord(each)};" for each in characters).encode()
        if has_doctype and name not in left_out:
            left_out[name] = data.count(b"\n", 0, found.start()) + 1
        return b"" if has_doctype else found[0]

    replaced = _USES.sub(replace, data)
    file.notices += [
        f"line {line}: the text of &{name}; is in another file, which is never loaded, so it is left out."
        for name, line in left_out.items()
    ]
    return replaced


def _is_utf8(data: bytes) -> bool:
    """Tells whether the bytes are valid UTF-8, without holding all of their text in memory."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), 1 << 20):
            decoder.decode(data[start : start + (1 << 20)])
    except UnicodeDecodeError:
        return False
    return True


def xml_bytes(file: File) -> bytes:
    """Returns the bytes to give to the parser. They are prepared once for each file."""
    return file.parsed(_as_utf8)


def parse_xml(file: File) -> Element:
    """Parses the whole file, and returns its root."""
    try:
        root = etree.fromstring(xml_bytes(file), etree.XMLParser(**SAFE))
    except etree.XMLSyntaxError as error:
        raise syntax_error(file, error) from None
    too_deep_path = "/".join(["*"] * file.max_depth)
    deep = root.find(too_deep_path)
    if deep is not None:
        raise file.too_deep(f"line {deep.sourceline}")
    return root


def xml_events(file: File) -> Iterator[tuple[str, Element]]:
    """Yields the start and the end of each element, for a reader that clears what it has read."""
    depth = 0
    try:
        for event, element in etree.iterparse(
            io.BytesIO(xml_bytes(file)), ("start", "end"), **SAFE
        ):
            depth += 1 if event == "start" else -1
            if depth > file.max_depth:
                raise file.too_deep(f"line {element.sourceline}")
            yield event, element
    except etree.XMLSyntaxError as error:
        raise syntax_error(file, error) from None


def root_element(file: File) -> Element:
    """Returns the root, with its attributes but perhaps not its content."""
    parser, data = etree.XMLPullParser(("start",), **SAFE), xml_bytes(file)
    # As a rule the root is near the start, and `xml_events` would parse much more to get it.
    with suppress(etree.XMLSyntaxError, StopIteration):
        parser.feed(data[:_BYTES_TO_THE_ROOT])
        return cast("Element", next(parser.read_events())[1])
    return next(xml_events(file))[1]


def syntax_error(file: File, error: etree.XMLSyntaxError) -> ReadError:
    """Turns an error of the parser into one that a user can act on."""
    cause = re.sub(r", line \d+, column \d+.*", "", str(error.msg), flags=re.DOTALL).strip()
    if "amplification" in cause or "entity loop" in cause.lower():
        cause = "its entities multiply the text, and are not expanded"
    elif "Excessive depth" in cause:
        return file.too_deep(f"line {error.lineno}")
    elif "EntityRef" in cause:
        cause += ". Write a bare & as &amp;"
    return file.error(f"this XML cannot be read: {cause}", f"line {error.lineno}")
