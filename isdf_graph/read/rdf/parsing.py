"""Parses RDF in any syntax into triples, and finds the line on which each subject stands."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO, cast
from urllib.parse import quote

import pyoxigraph
from lxml import etree
from pyoxigraph import RdfFormat

from isdf_graph.common.errors import ReadError
from isdf_graph.model.descriptions import RELATIVE_BASE
from isdf_graph.rdf.ntriples import RDF, Triple, local_name
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.read.documents import is_json
from isdf_graph.read.file import File
from isdf_graph.read.xml_parsing import Element, is_xml, parse_xml, root_element
from isdf_graph.read.yaml_json import Mapping, Tree, parse_json

_SUFFIXES = (".ttl", ".nt", ".nq", ".trig", ".n3")
_LANGUAGE_MAP_KEY = re.compile(r"[a-z]{2}(?:-\w+)?")
_TURTLE = re.compile(
    r"@prefix\s|@base\s|(?i:prefix\s+[\w.-]*:\s*<|base\s+<)|<[^>\s]*>\s*(?:[<{]|a\s|[\w-]*:)|_:\w+\s"
)


@dataclass
class Rdf:
    """The triples of every graph in a file, with blank nodes numbered in the order met."""

    syntax: str
    triples: list[Triple] = field(default_factory=list)
    lines: dict[str, int] = field(default_factory=dict)

    @cached_property
    def index(self) -> TripleIndex:
        """Returns the triples indexed by subject."""
        return TripleIndex(self.triples)

    def place(self, subject: str) -> str:
        """Returns where a subject stands, as “line 7”, or an empty string if that is not known."""
        return f"line {self.lines[subject]}" if subject in self.lines else ""


def parse_rdf(file: File) -> Rdf | None:
    """Parses a file as RDF in whichever syntax it has, or returns None if it is not RDF."""
    if file.is_document:
        return None
    if is_xml(file):
        root = file.parsed(root_element)
        is_rdf = root.tag == f"{{{RDF}}}RDF" or f"{{{RDF}}}about" in root.attrib
        return _rdf_xml(file, parse_xml(file)) if is_rdf else None
    if is_json(file) and file.suffix not in _SUFFIXES:
        return _json_ld(file) if re.search(r'"@(?:context|id|graph)"\s*:', file.text) else None
    looks_like_a_sheet = re.match(r"[\w \"]+[,;\t]", file.head)
    if _TURTLE.match(file.head) or (file.suffix in _SUFFIXES and not looks_like_a_sheet):
        return _turtle(file)
    return None


class _Feed:
    """Hands the parser one line at a time, to know how far it has come at each triple."""

    def __init__(self, data: bytes) -> None:
        self._lines = io.BytesIO(data)
        self._at_line_start = True
        self.line = 0

    def read(self, size: int = -1) -> bytes:
        """Returns up to `size` bytes, stopping at the end of a line."""
        piece = self._lines.readline(size)
        if self._at_line_start:
            self.line += 1
        self._at_line_start = piece.endswith(b"\n")
        return piece


def _parse(file: File, feed: _Feed, syntax: RdfFormat) -> Rdf:
    """Parses one syntax, and notes the line that the parser had reached at each new subject."""
    rdf = Rdf(syntax.name)
    blanks: dict[str, str] = {}
    shared: dict[str, str] = {}  # One string for each subject and predicate, to save memory.
    base = f"{RELATIVE_BASE}file/{quote(file.base_name, safe='')}"
    last = subject = ""
    for quad in pyoxigraph.parse(cast(IO[bytes], feed), syntax, base_iri=base):
        written, predicate, value = str(quad.triple).split(" ", 2)
        if written != last:
            last = written
            subject = blanks.setdefault(last, f"_:b{len(blanks)}") if last[0] == "_" else last
            subject = shared.setdefault(subject, subject)
            rdf.lines.setdefault(subject, feed.line)
        if value[0] == "_":
            value = blanks.setdefault(value, f"_:b{len(blanks)}")
        elif value.startswith("<<") or (value.endswith(("--ltr", "--rtl")) and value[0] == '"'):
            raise file.error(
                "triple terms and text directions are RDF 1.2, which is not supported",
                f"line {feed.line}",
            )
        rdf.triples.append((subject, shared.setdefault(predicate, predicate), value))
    return rdf


def _cause(error: SyntaxError) -> str:
    """Returns the parser's message without its position."""
    return re.sub(r"^Parser error (?:at|between) line \d+[^:]*: ", "", str(error.msg))[:300]


def _turtle(file: File) -> Rdf:
    """Parses Turtle, N-Triples, TriG or N-Quads. An error is that of the syntax that got furthest."""
    text = file.text if "\n" in file.text else file.text.replace("\r", "\n")
    data = text.encode()
    errors = []
    # TriG takes in Turtle and N-Triples.
    for syntax in (RdfFormat.TRIG, RdfFormat.N_QUADS):
        try:
            rdf = _parse(file, _Feed(data), syntax)
        except SyntaxError as error:
            errors.append(error)
            continue
        rdf.syntax = "RDF"
        _step_back_to_subjects(rdf, text.split("\n"))
        return rdf
    furthest = max(errors, key=lambda error: (error.lineno or 0, error.offset or 0))
    raise file.error(f"this is not valid RDF: {_cause(furthest)}", f"line {furthest.lineno}")


def _step_back_to_subjects(rdf: Rdf, lines: list[str]) -> None:
    """Moves each subject's line up to where the subject is written, at most 20 lines above.

    The parser gives a triple at its end, which may be some lines below its subject.
    """
    for subject, number in rdf.lines.items():
        name = local_name(subject) if subject[0] == "<" else "["
        for earlier in range(min(number, len(lines)), max(number - 20, 0), -1):
            line = lines[earlier - 1]
            words = line.split(None, 1)
            if not words:
                continue
            # A blank node's bracket may be anywhere in the line, but an IRI starts it.
            searched = line if name == "[" else words[0]
            if name in searched:
                rdf.lines[subject] = earlier
                break
            if subject[0] == "_" and words[0].startswith("_:"):
                break


def _match_lines(rdf: Rdf, written: Iterator[tuple[str, int]]) -> None:
    """Sets the lines from the IRIs as the file writes them, which may be relative or prefixed."""
    by_name: dict[str, list[tuple[str, int]]] = {}
    for iri, line in written:
        by_name.setdefault(local_name(iri), []).append((iri, line))
    subjects, rdf.lines = rdf.lines, {}
    for subject in subjects:
        if subject[0] == "<" and (found := by_name.get(local_name(subject))):
            exact = [line for iri, line in found[:50] if subject[:-1].endswith(iri)]
            rdf.lines[subject] = exact[0] if exact else found[0][1]
    # A blank node takes the line of the node that holds it.
    for _ in range(3):
        for subject, _, value in rdf.triples:
            if value[0] == "_" and subject in rdf.lines:
                rdf.lines.setdefault(value, rdf.lines[subject])
            elif subject[0] == "_" and subject not in rdf.lines and value in rdf.lines:
                rdf.lines[subject] = rdf.lines[value]


def _rdf_xml(file: File, root: Element) -> Rdf:
    """Parses RDF/XML from its root element, with the lines of the original file."""
    # Oxigraph gets what lxml has read, so it never meets a DTD, a comment or an old encoding.
    data = etree.tostring(root, encoding="utf-8")
    feed = _Feed(data)
    try:
        rdf = _parse(file, feed, RdfFormat.RDF_XML)
    except SyntaxError as error:
        # The fault is in the last element that the parser was given.
        seen = b"\n".join(data.split(b"\n")[: feed.line])
        elements = list(root.iter())[: len(re.findall(rb"<[^/]", seen))] or [root]
        place = f"line {elements[-1].sourceline}"
        raise file.error(f"this is not valid RDF/XML: {_cause(error)}", place) from None
    _match_lines(rdf, _xml_subjects(root))
    return rdf


def _xml_subjects(root: Element) -> Iterator[tuple[str, int]]:
    """Yields the IRI, as written, and the line of each element that names a subject."""
    for element in root.iter():
        if name := element.get(f"{{{RDF}}}about") or element.get(f"{{{RDF}}}ID"):
            yield name, cast(int, element.sourceline)


def _json_ld(file: File) -> Rdf:
    """Parses JSON-LD, whose contexts must all be in the file."""
    nodes = list(_json_nodes(file.parsed(parse_json)))
    _refuse_remote_contexts(file, nodes)
    try:
        rdf = _parse(file, _Feed(file.text.encode()), RdfFormat.JSON_LD)
    except SyntaxError as error:
        place = f"line {error.lineno}" if error.lineno else ""
        raise file.error(f"this is not valid JSON-LD: {_cause(error)}", place) from None
    _match_lines(rdf, _json_subjects(nodes))
    _report_lost_json(file, nodes, rdf)
    return rdf


def _json_subjects(nodes: list[Mapping]) -> Iterator[tuple[str, int]]:
    """Yields the IRI, as written, and the line of each object that has more than an id."""
    for node in nodes:
        for key, value in node.items:
            if key in ("@id", "id") and isinstance(value, str) and len(node.items) > 1:
                yield value, node.line


def _json_nodes(tree: Tree) -> Iterator[Mapping]:
    """Yields every object in a JSON tree, at any depth."""
    if isinstance(tree, Mapping):
        yield tree
        tree = [value for _, value in tree.items]
    if isinstance(tree, list):
        for item in tree:
            yield from _json_nodes(item)


def _refuse_remote_contexts(file: File, nodes: list[Mapping]) -> None:
    for node in nodes:
        for key, value in node.items:
            if key not in ("@context", "@import"):
                continue
            contexts = value if isinstance(value, list) else [value]
            for each in contexts:
                if isinstance(each, str):
                    raise ReadError(
                        file.name,
                        f"the JSON-LD context {each} is in another document, which is never "
                        "loaded. Put the context in this file",
                        f"line {node.line}",
                    )


def _report_lost_json(file: File, nodes: list[Mapping], rdf: Rdf) -> None:
    """Adds a notice for each key that no context defines, and raises for an invalid IRI.

    JSON-LD drops both such a key and a node with such an IRI, without a word.
    """
    contexts: list[Mapping] = []
    for node in nodes:
        for key, value in node.items:
            if key == "@context":
                contexts += _json_nodes(value)
    in_context = set(map(id, contexts))
    defined: set[str] = set()
    for context in contexts:
        defined.update(key for key, _ in context.items)
    used = {local_name(predicate) for predicate in {triple[1] for triple in rdf.triples}}
    lost: dict[str, int] = {}
    for node in nodes:
        if id(node) in in_context:
            continue
        for key, value in node.items:
            if key == "@id" and isinstance(value, str) and re.search(r'[\s<>"{}|\\^`]', value):
                raise file.error(f"“{value}” is not a valid IRI", f"line {node.line}")
            known = key.startswith("@") or key in defined or local_name(key) in used
            if value and not known and not _LANGUAGE_MAP_KEY.fullmatch(key):
                lost.setdefault(key, node.line)
    file.notices += [
        f"line {line}: the JSON-LD context does not define “{key}”, so it is not read."
        for key, line in lost.items()
    ]
