"""pySHACL, the reference engine. It is slow to import, so it is loaded only when needed."""

import datetime
import logging
import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

import pyshacl
from pyshacl.errors import ReportableRuntimeError
from pyshacl.rdfutil.stringify import stringify_blank_node
from rdflib import SH, XSD, BNode, Graph, Literal, URIRef
from rdflib.plugins.sparql import prepareQuery
from rdflib.plugins.sparql.sparql import Query
from rdflib.term import Node

from isdf_graph.common.errors import IsdfError
from isdf_graph.rdf.ntriples import OWL, PREFIXES, Triple, shorten
from isdf_graph.rdf.rdflib_bridge import from_node, quietly, to_graph, to_node
from isdf_graph.validation.engines import Result


class _EarlyDate(datetime.date):
    """A valid xsd:date before the year 1, which Python's dates cannot hold."""

    _parts: tuple[int, int, int]

    def __new__(cls, year: int, month: int, day: int) -> Self:
        # The calendar repeats every 400 years.
        self = super().__new__(cls, year % 400 + 400, month, day)
        self._parts = (year, month, day)
        return self

    @property
    def year(self) -> int:
        return self._parts[0]

    def _compare(self, other: datetime.date) -> int:
        theirs = (other.year, other.month, other.day)
        return (self._parts > theirs) - (self._parts < theirs)

    def __lt__(self, other: datetime.date) -> bool:
        return self._compare(other) < 0

    def __le__(self, other: datetime.date) -> bool:
        return self._compare(other) <= 0

    def __gt__(self, other: datetime.date) -> bool:
        return self._compare(other) > 0

    def __ge__(self, other: datetime.date) -> bool:
        return self._compare(other) >= 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, datetime.date) and self._compare(other) == 0

    def __hash__(self) -> int:
        return hash(self._parts)


def _correct_dates(graph: Graph) -> None:
    """rdflib refuses dates before the year 1, and takes some that XSD does not, such as 19500101."""
    for node in set(graph.objects()):
        if isinstance(node, Literal) and node.datatype == XSD.date:
            found = re.fullmatch(r"(-?\d{4})-(\d\d)-(\d\d)(?:Z|[+-]\d\d:\d\d)?", node)
            if not found:
                node._value, node._ill_typed = None, True
            elif int(found[1]) < 1:
                try:
                    node._value, node._ill_typed = _EarlyDate(*map(int, found.groups())), False
                except ValueError:
                    continue


class _Graph(Graph):
    """pySHACL asks one query for each focus node, and parsing it takes most of the time."""

    def query(self, query_object: Any, *args: Any, **kwargs: Any) -> Any:
        parsed = _parsed(query_object) if isinstance(query_object, str) else query_object
        return super().query(parsed, *args, **kwargs)

    def predicates(self, subject: Any = None, *args: Any, **kwargs: Any) -> Any:
        """Keeps a blank node's triples out of pySHACL's messages, as a batch has only some."""
        if isinstance(subject, BNode):
            return iter(())
        return super().predicates(subject, *args, **kwargs)


@lru_cache(maxsize=256)
def _parsed(query: str) -> Query:
    return prepareQuery(query, initNs=PREFIXES | {"owl": OWL})


def run_pyshacl(triples: Iterable[Triple], shapes: Iterable[Triple]) -> list[Result]:
    """Validates some triples. The results spell each node as the triples do."""
    triples = list(triples)
    loaded = to_graph(triples)
    data = _Graph(loaded.store, loaded.identifier)
    _correct_dates(data)
    results = _validate(data, to_graph(shapes), advanced=True)
    spellings = _spellings(triples) if results else {}
    return [
        each._replace(
            focus=spellings.get(each.focus, each.focus), value=spellings.get(each.value, each.value)
        )
        for each in results
    ]


def _spellings(triples: list[Triple]) -> dict[str, str]:
    """Returns the nodes that rdflib changes, such as an xsd:token with spaces, by their new text."""
    nodes = {node for triple in triples for node in triple if node[0] != "<"}
    with quietly():
        changed = {from_node(to_node(node)): node for node in sorted(nodes)}
    return {text: node for text, node in changed.items() if text not in nodes}


@lru_cache(maxsize=16)
def check_shapes(shapes: tuple[Triple, ...]) -> tuple[str, str] | None:
    """Returns the first ill-formed node of some shapes and its fault, by the W3C's shapes for shapes."""
    rules = Graph().parse(Path(pyshacl.__file__).parent / "assets" / "shacl-shacl.ttl")
    for result in sorted(_validate(to_graph(shapes), rules, advanced=False)):
        term = (
            shorten(result.path).replace(f"<{SH}", "sh:").rstrip(">")
            if result.path[:1] == "<"
            else "a shape"
        )
        return result.focus, f"{term}: {result.message[:200]}"
    return None


def _validate(data: Graph, shapes: Graph, *, advanced: bool) -> list[Result]:
    logger = logging.getLogger("pyshacl-validate")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with quietly():
            _, report, _ = pyshacl.validate(
                data, shacl_graph=shapes, advanced=advanced, inplace=True
            )
    except ReportableRuntimeError as error:
        raise IsdfError(f"The shapes cannot be run: {error.message}") from None
    except Exception as error:  # A fault in a user's SPARQL comes as a bare Exception.
        raise IsdfError(f"The shapes cannot be run: {error}") from error
    finally:
        logger.disabled = was_disabled
        # It remembers blank nodes by the address of their graph, which a later graph may be given.
        stringify_blank_node.dict_cache.clear()
    if not isinstance(report, Graph):
        raise IsdfError(f"The shapes cannot be run: {report}")

    def value(result: Node, predicate: URIRef) -> str:
        node = report.value(result, predicate)
        return "" if node is None else from_node(node)

    def read(result: Node) -> Result:
        message, *others = sorted(map(str, report.objects(result, SH.resultMessage))) or [""]
        return Result(
            value(result, SH.sourceShape),
            value(result, SH.focusNode),
            value(result, SH.resultPath),
            value(result, SH.value),
            value(result, SH.sourceConstraintComponent),
            value(result, SH.resultSeverity),
            message,
            tuple(others),
        )

    return [read(result) for result in report.objects(None, SH.result)]
