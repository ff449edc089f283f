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


def read(file: File) -> Reading | None:
    tag = (
        next((found[1] for found in _ROOT.finditer(xml_bytes(file)) if found[1]), b"")
        .decode()
        .lower()
    )
    if not tag or plain_name(file.parsed(root_element).tag) in _ABOUT_XML:
        return None
    collector = Collector(file, _NAMES[tag])
    if tag == "ead":
        read_finding_aids(collector)
    else:
        root = parse_xml(file)
        collector.prepare(root)
        for record in [
            each for each in root.iter(tag) if next(each.iterancestors(tag), None) is None
        ]:
            (read_function if _NAMES[tag] == "EAC-F" else read_agent)(collector, record)
            collector.settle(record)
        type_by_depth(collector.reading)
    if not collector.reading.descriptions and not collector.internal:
        needed = {"EAD": "archdesc", "EAC-CPF": "cpfDescription", "EAC-F": "functionsDescription"}
        raise UnknownFormatError(
            file.name, f"this {_NAMES[tag]} has no <{needed[_NAMES[tag]]}>, so it describes nothing"
        )
    return collector.finish()
