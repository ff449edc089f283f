"""Moves triples between N-Triples text and rdflib, without changing a literal's spelling."""

import logging
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rdflib import BNode, Graph, Literal, URIRef
from rdflib.term import Identifier, Node

from isdf_graph.rdf.ntriples import PREFIXES, XSD, Triple, datatype_of, literal, text_of


@contextmanager
def quietly() -> Iterator[None]:
    """Silences rdflib's warnings within the block.

    rdflib logs a traceback for each literal that Python has no value for, such as 44 BC.
    """
    logger = logging.getLogger("rdflib.term")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="rdflib")
            yield
    finally:
        logger.disabled = was_disabled


def to_node(node: str) -> Identifier:
    """Returns the rdflib node for a term in N-Triples."""
    if node[0] == "<":
        return URIRef(node[1:-1])
    if node[0] == "_":
        return BNode(node[2:])
    value, language = text_of(node)
    datatype = datatype_of(node)[1:-1] or None
    return Literal(value, language or None, datatype, normalize=False)


def from_node(node: Node) -> str:
    """Returns an rdflib node as a term in N-Triples."""
    if isinstance(node, Literal):
        text = literal(str(node), (node.language or "").lower())
        if node.datatype and str(node.datatype) != f"{XSD}string":
            return f"{text}^^<{node.datatype}>"
        return text
    if isinstance(node, BNode):
        return "_:" + re.sub(r"[^A-Za-z0-9]", lambda found: f"_{ord(found[0]):x}_", node)
    return f"<{node}>"


def to_graph(triples: Iterable[Triple]) -> Graph:
    """Returns an rdflib graph of the triples, with our prefixes bound."""
    graph = Graph(bind_namespaces="core")
    for prefix, namespace in PREFIXES.items():
        graph.bind(prefix, namespace)
    nodes: dict[str, Node] = {}
    with quietly():
        for triple in triples:
            for node in triple:
                if node not in nodes:
                    nodes[node] = to_node(node)
            graph.add((nodes[triple[0]], nodes[triple[1]], nodes[triple[2]]))
    return graph


def to_ntriples(graph: Graph) -> bytes:
    """Returns an rdflib graph as N-Triples, with its lines sorted."""
    triples = graph.triples((None, None, None))
    lines = [" ".join(map(from_node, triple)) + " .\n" for triple in triples]
    return "".join(sorted(lines)).encode()
