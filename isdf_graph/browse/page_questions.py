"""Asks the three questions that pages show, each of a copy of the few triples that it reads.

The copy comes from the stored graph, so a page shows a change before the SPARQL endpoint does. If
a query comes to follow another link, it must be followed here too.
"""

import re
import sys
from collections.abc import Collection
from functools import cache

from isdf_graph.browse.nodes import own_triples, pointing_at
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.questions.answers import answer, sparql_for
from isdf_graph.questions.catalogue import QUESTIONS, query_text
from isdf_graph.questions.finder import Thing
from isdf_graph.rdf.ntriples import LABEL, TYPE, Triple, isdf
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.sparql.graph import LocalGraph, Row, in_memory


@cache
def _properties_in(file: str) -> frozenset[str]:
    return frozenset([TYPE, LABEL, *map(isdf, re.findall(r"\bisdf:(\w+)", query_text(file)))])


class _Copy:
    """Collects the triples that the query in a file reads. Each method returns the nodes it came to."""

    def __init__(self, served: StoredGraph, file: str) -> None:
        self._served = served
        self._file = file
        self._index = TripleIndex()
        self._triples: list[Triple] = []
        self._loaded: set[str] = set()

    def load(self, nodes: Collection[str]) -> set[str]:
        """Copies the nodes' own triples."""
        new = set(nodes) - self._loaded
        self._loaded |= new
        wanted = _properties_in(self._file)
        triples = [triple for triple in own_triples(self._served, new) if triple[1] in wanted]
        self._triples += triples
        self._index.add(triples)
        return set(nodes)

    def link(self, nodes: set[str], name: str) -> set[str]:
        """Copies the nodes' shortcuts with one property, and returns all its values."""
        shortcuts = self._served.shortcuts_with(nodes, isdf(name))
        self._triples += shortcuts
        values = {value for _, _, value in shortcuts}
        for node in nodes:
            values.update(self._index.objects(node, isdf(name)))
        return values

    def follow(self, nodes: set[str], name: str) -> set[str]:
        return self.load(self.link(nodes, name))

    def with_units_above(self, records: set[str]) -> set[str]:
        units: set[str] = set()
        while records:
            units |= records
            records = self.follow(records, "parentUnit") - units
        self.link(units, "documents")
        return units

    def graph(self) -> LocalGraph:
        """Returns the copy, with the periods of all its nodes."""
        self.follow(set(self._loaded), "period")
        return LocalGraph(in_memory(self._triples))

    def select(self, function: str) -> list[Row]:
        sparql = sparql_for(self._file, "function", function)
        return self.graph().select(sparql, self._file, function)[1]


def provenance(served: StoredGraph, record: str) -> list[Row]:
    """Returns a record's functions and creators: its own, the inherited ones and the candidates."""
    copy = _Copy(served, "provenance.rq")
    units = copy.with_units_above(copy.load([f"<{record}>"]))
    creators = copy.follow(units, "creator")
    links = copy.load(pointing_at(served, units | creators, [isdf("resource")], sys.maxsize))
    copy.follow(links, "function")
    rows = answer(copy.graph(), QUESTIONS["provenance"], Thing(record, "", "", "", True)).rows
    # The copy lacks the other bodies that performed those functions.
    return [row for row in rows if row["role"] != "performer"]


def candidate_records(served: StoredGraph, function: str, performances: list[str]) -> list[Row]:
    """Returns the records that may document a function, because their creator performed it."""
    copy = _Copy(served, "candidates.rq")
    copy.load([f"<{function}>"])
    bodies = copy.follow(copy.load(performances), "resource")
    records = copy.follow(bodies, "creatorOf")
    if not records:
        return []
    copy.with_units_above(records)
    return copy.select(function)


def periods_of_bodies(served: StoredGraph, function: str, performances: list[str]) -> list[Row]:
    """Returns the rows from which a function's gaps and handovers are worked out."""
    copy = _Copy(served, "handovers.rq")
    copy.follow(copy.load(performances), "resource")
    bodies = copy.follow(copy.load([f"<{function}>"]), "performedBy")
    copy.link(bodies, "hasSuccessor")
    return copy.select(function)
