"""Runs one of our SPARQL constraints for all its focus nodes at once.

An engine runs the query for each focus node, which takes many times as long. With `$this` left
free, one run has the same solutions, provided that the query's first pattern binds it, as ours do.
"""

from pathlib import Path

from pyoxigraph import BlankNode, NamedNode, QuerySolutions, Store, parse

from isdf_graph.rdf.ntriples import PREFIXES, TYPE, Triple
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.validation.engines import Result
from isdf_graph.validation.shapes import sh
from isdf_graph.validation.sight import SUBCLASS

Node = NamedNode | BlankNode


def _node(text: str) -> NamedNode:
    return NamedNode(text[1:-1])


class Sweep:
    def __init__(self, data: Path, shapes: TripleIndex, *, has_blank_nodes: bool) -> None:
        self._shapes = shapes
        self._store = Store()
        if has_blank_nodes:  # A bulk load is quicker, but would rename them.
            self._store.bulk_extend(parse(path=data, lenient=True))
        else:
            self._store.bulk_load(path=data, lenient=True)

    def results(self, shape: str, targets: list[Triple]) -> list[Result] | None:
        """None if the shape has to go to the engine: `$this` is left free, or is a literal."""
        shapes = self._shapes
        query = shapes.text(shapes.one(shape, sh("sparql")), sh("select"))
        solutions = self._store.query(query, prefixes=PREFIXES)
        assert isinstance(solutions, QuerySolutions)
        pairs = [(solution["this"], solution["value"]) for solution in solutions]
        if not all(isinstance(focus, Node) for focus, _ in pairs):
            return None
        component, severity = sh("SPARQLConstraintComponent"), shapes.one(shape, sh("severity"))
        return [
            Result(shape, str(focus), "", str(value), component, severity, "")
            for focus, value in pairs
            if any(self._selects(kind, _node(term), focus) for _, kind, term in targets)
        ]

    def _selects(self, kind: str, term: NamedNode, node: Node) -> bool:
        match = self._store.quads_for_pattern
        if kind != sh("targetClass"):
            ends = {sh("targetSubjectsOf"): (node, None), sh("targetObjectsOf"): (None, node)}
            subject, value = ends[kind]
            return next(match(subject, term, value), None) is not None
        classes = [quad.object for quad in match(node, _node(TYPE), None)]
        for each in classes:
            above = match(each, _node(SUBCLASS), None) if isinstance(each, Node) else ()
            classes += {quad.object for quad in above}.difference(classes)
        return term in classes
