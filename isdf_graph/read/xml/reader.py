"""Finds which of the standards an XML file holds, also inside a wrapper such as OAI-PMH."""

import re

from isdf_graph.common.errors import UnknownFormatError
from isdf_graph.model.descriptions import Reading
from isdf_graph.read.file import File
from isdf_graph.read.hierarchy import type_by_depth
from isdf_graph.read.xml.collector import Collector
from isdf_graph.read.xml.eac_cpf import read_agent
from isdf_graph.read.xml.eac_f import read_function
from isdf_graph.read.xml.ead import read_finding_aids
from isdf_graph.read.xml.elements import plain_name
from isdf_graph.read.xml_parsing import parse_xml, root_element, xml_bytes

_ROOT = re.compile(
    rb"<!--.*?-->|<(?:[\w.-]+:)?(ead|eac-cpf|eac|eaf|eac-f)[\s>/]", re.DOTALL | re.IGNORECASE
)
_NAMES = {"ead": "EAD", "eac-cpf": "EAC-CPF", "eac": "EAC-CPF", "eaf": "EAC-F", "eac-f": "EAC-F"}
# A style sheet or a schema may well have an <ead> in it.
_ABOUT_XML = ("stylesheet", "transform", "schema", "grammar")
# The element without which a file describes nothing.
_NEEDED = {"EAD": "archdesc", "EAC-CPF": "cpfDescription", "EAC-F": "functionsDescription"}


def read(file: File) -> Reading | None:
    """Reads a file of EAD, EAC-CPF or EAC-F, or returns None if it holds none of them."""
    tag = _record_tag(file)
    if not tag or plain_name(file.parsed(root_element).tag) in _ABOUT_XML:
        return None
    standard = _NAMES[tag]
    collector = Collector(file, standard)
    if standard == "EAD":
        read_finding_aids(collector)
    else:
        _read_eac(collector, tag)
    if not collector.reading.descriptions and not collector.internal:
        raise UnknownFormatError(
            file.name, f"this {standard} has no <{_NEEDED[standard]}>, so it describes nothing"
        )
    return collector.finish()


def _record_tag(file: File) -> str:
    """Returns the name of the first root of a standard that is not in a comment, or else ""."""
    for found in _ROOT.finditer(xml_bytes(file)):
        if found[1]:
            return found[1].decode().lower()
    return ""


def _read_eac(collector: Collector, tag: str) -> None:
    """Reads each EAC-CPF or EAC-F record in the file that is not inside another."""
    read_record = read_function if _NAMES[tag] == "EAC-F" else read_agent
    root = parse_xml(collector.file)
    collector.prepare(root)
    records = [each for each in root.iter(tag) if next(each.iterancestors(tag), None) is None]
    for record in records:
        read_record(collector, record)
        collector.settle(record)
    type_by_depth(collector.reading)
