"""Gives the results of a query as rdflib would."""

import pyoxigraph
from rdflib import Variable
from rdflib.query import Result
from rdflib.term import Identifier

from isdf_graph.rdf.rdflib_bridge import quietly, to_graph, to_node
from isdf_graph.sparql.engine import Results, on_large_stack, run


def query_as_rdflib(store: pyoxigraph.Store, query: str, base: str) -> Result:
    """Runs a query on Oxigraph, and returns all its results as an rdflib `Result`."""
    with quietly():
        return on_large_stack(lambda: _as_rdflib(run(store, query, base)))


def _as_rdflib(found: Results) -> Result:
    if isinstance(found, pyoxigraph.QueryBoolean):
        result = Result("ASK")
        result.askAnswer = bool(found)
    elif isinstance(found, pyoxigraph.QueryTriples):
        result = Result("CONSTRUCT")
        result.graph = to_graph((str(t.subject), str(t.predicate), str(t.object)) for t in found)
    else:
        result = Result("SELECT")
        names = [Variable(each.value) for each in found.variables]
        result.vars = names
        result.bindings = [_binding(names, row) for row in found]
    return result


def _binding(names: list[Variable], row: pyoxigraph.QuerySolution) -> dict[Variable, Identifier]:
    """Returns the values of the variables that are bound in one row."""
    pairs = zip(names, row, strict=True)
    return {name: to_node(str(node)) for name, node in pairs if node is not None}
