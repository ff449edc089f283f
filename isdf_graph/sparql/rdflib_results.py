"""Gives the results of a query as rdflib would."""

import pyoxigraph
from rdflib import Variable
from rdflib.query import Result

from isdf_graph.rdf.rdflib_bridge import quietly, to_graph, to_node
from isdf_graph.sparql.engine import on_large_stack, run


def query_as_rdflib(store: pyoxigraph.Store, query: str, base: str) -> Result:
    def work() -> Result:
        found = run(store, query, base)
        if isinstance(found, pyoxigraph.QueryBoolean):
            result = Result("ASK")
            result.askAnswer = bool(found)
        elif isinstance(found, pyoxigraph.QueryTriples):
            result = Result("CONSTRUCT")
            result.graph = to_graph(
                (str(t.subject), str(t.predicate), str(t.object)) for t in found
            )
        else:
            result = Result("SELECT")
            result.vars = names = [Variable(each.value) for each in found.variables]
            result.bindings = [
                {
                    name: to_node(str(node))
                    for name, node in zip(names, row, strict=True)
                    if node is not None
                }
                for row in found
            ]
        return result

    with quietly():
        return on_large_stack(work)
