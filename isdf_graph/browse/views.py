"""All that a page says about one function, agent, record or other node."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from isdf_graph.browse.index import Index, Item
from isdf_graph.browse.spans import Span, spans
from isdf_graph.model.relations import HIERARCHICAL, LINKS, TEMPORAL
from isdf_graph.questions.answers import answer, sparql_for
from isdf_graph.questions.catalogue import QUESTIONS
from isdf_graph.questions.finder import Thing
from isdf_graph.questions.gaps import find_gaps
from isdf_graph.questions.handovers import find_handovers
from isdf_graph.rdf.ntriples import LABEL, PARTS, TYPE, Text, Triple, isdf, term
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.sparql.graph import Graph, Row

# A page shows at most this many relationships, and this many records in one list.
MOST_LINKS = 2000
MOST_LISTED = 200
# A page cannot be stopped as a query can, so it looks for candidates among only this many records.
_MOST_WEIGHED = 3000

_ALL_LINKS = (*LINKS, HIERARCHICAL, TEMPORAL)
_ENDS = sorted({isdf(end) for link in _ALL_LINKS if link.node for end in link.ends})
_NAMING = {
    TYPE,
    LABEL,
    *map(isdf, ("identifier", "fullIdentifier", "externalUri", "authorisedName", "title")),
}


@dataclass(frozen=True)
class Related:
    """One relationship, from this side. `node` is its IRI, where it has one."""

    relation: str
    other: Item
    node: str = ""
    spans: tuple[Span, ...] = ()
    notes: tuple[Text, ...] = ()
    categories: tuple[str, ...] = ()


@dataclass(frozen=True)
class Candidate:
    """`inherited` is the unit above the record that names the creator, if the record does not."""

    other: Item
    body: Item
    years: str
    inherited: Item | None = None


class View:
    def __init__(self, graph: Graph, index: Index, iri: str) -> None:
        self.graph = graph
        self.index = index
        self.iri = iri
        self.node = f"<{iri}>"
        self.item = index.item(iri)
        self.data = TripleIndex()
        self.controls: list[str] = []
        self.nodes: list[str] = []
        self._add(list(graph.outline(self.node, MOST_LINKS)))
        if self.item and self.data.subjects:
            self.controls = graph.pointing_at([self.node], [isdf("describes")], MOST_LINKS)
            self.nodes = sorted(graph.pointing_at([self.node], _ENDS, MOST_LINKS))
            self._add(list(graph.about([*self.controls, *self.nodes])))

    def _add(self, triples: list[Triple]) -> None:
        """With the periods, events and blank nodes that they lead to."""
        self.data.add(triples)
        seen: set[str] = set()
        while triples:
            parts = {
                value
                for _, predicate, value in triples
                if value[0] == "_" or (predicate in PARTS and value[0] == "<")
            }
            nodes = sorted(part for part in parts - seen if part not in self.data.subjects)
            seen.update(nodes)
            self.data.add(triples := list(self.graph.about(nodes)))

    @property
    def exists(self) -> bool:
        return bool(self.data.subjects)

    @property
    def is_cut(self) -> bool:
        """True if it may have more relationships or values than were fetched."""
        return max(map(len, (self.nodes, *self.data.about(self.node).values()))) >= MOST_LINKS

    def triples(self) -> list[Triple]:
        """All of them, however few a page shows."""
        if self.is_cut:
            nodes = self.graph.pointing_at([self.node], _ENDS, sys.maxsize)
            self._add(list(self.graph.about([self.node, *set(nodes).difference(self.nodes)])))
        subjects = self.data.subjects.items()
        return sorted(
            {(s, p, o) for s, about in subjects for p, values in about.items() for o in values}
        )

    def with_neighbours(self) -> TripleIndex:
        """Its triples, with the names of all that they lead to."""
        own = self.triples()
        others = {each for triple in own for each in triple[1:] if each[0] == "<"} - set(
            self.data.subjects
        )
        return TripleIndex(
            [*own, *(each for each in self.graph.about(others) if each[1] in _NAMING)]
        )

    def values(self, name: str) -> list[str]:
        """The values of one of our properties, on the thing or on its control area."""
        return sorted(
            {v for node in (self.node, *self.controls) for v in self.data.objects(node, isdf(name))}
        )

    def labels(self, nodes: Iterable[str]) -> dict[str, str]:
        """For local terms, sources, columns and concepts."""
        found = TripleIndex(self.graph.about({node for node in nodes if node[0] == "<"}))
        preferred_label = "<http://www.w3.org/2004/02/skos/core#prefLabel>"
        return {node: found.text(node, LABEL, preferred_label) for node in found.subjects}

    @cached_property
    def related(self) -> list[Related]:
        """In the order of time, then of name."""
        data = self.data
        found: list[tuple[str, str, str]] = []
        for node in self.nodes:
            for link in (
                each for each in _ALL_LINKS if isdf(each.node) in data.objects(node, TYPE)
            ):
                firsts, seconds = (data.objects(node, isdf(end)) for end in link.ends)
                if self.node in firsts:
                    found += [
                        (link.shortcut or link.category, each, node)
                        for each in seconds
                        if each != self.node
                    ]
                elif self.node in seconds:
                    found += [(link.inverse, each, node) for each in firsts]
        for name in ("creator", "creatorOf", "childUnit"):
            found += [(name, each, "") for each in self.values(name)[:MOST_LINKS]]
        items = self.index.items(other[1:-1] for _, other, _ in found)
        rows = [
            Related(
                relation,
                items[other[1:-1]],
                node[1:-1] if node[:1] == "<" else "",
                tuple(spans(data, node)),
                tuple(sorted(data.texts(node, isdf("note")))),
                tuple(
                    each
                    for each in data.objects(node, isdf("category"))
                    if not each.startswith(term("")[:-1])
                ),
            )
            for relation, other, node in found
            if other[1:-1] in items
        ]
        return sorted(
            rows,
            key=lambda row: (
                next((s.first for s in row.spans if s.first is not None), 99_999),
                row.other.id,
            ),
        )

    def by_relation(self, *relations: str) -> list[Related]:
        return [row for relation in relations for row in self.related if row.relation == relation]

    def path(self) -> list[Item]:
        """From the top down to the parent. Of several parents, it follows the first."""
        up = isdf("partOf" if self.item and self.item.kind == "function" else "parentUnit")
        down = isdf("hasPart" if up == isdf("partOf") else "childUnit")
        found: list[Item] = []
        parents = list(self.data.objects(self.node, up))
        while len(found) < 20:
            seen = {self.iri, *(each.iri for each in found)}
            items = [
                each
                for each in self.index.items(p[1:-1] for p in parents).values()
                if each.iri not in seen
            ]
            if not items:
                break
            found.append(min(items, key=lambda each: each.id))
            parents = self.graph.pointing_at([f"<{found[-1].iri}>"], [down], 10)
        return found[::-1]

    @cached_property
    def has_too_many_candidates(self) -> bool:
        bodies = {f"<{row.other.iri}>" for row in self.by_relation("performedBy")}
        made = self.graph.pointing_at(bodies, [isdf("creator")], _MOST_WEIGHED + 1)
        return len(made) > _MOST_WEIGHED

    def candidates(self) -> list[Candidate]:
        """A function's likely records, or a record's likely functions."""
        if self.item is None or self.has_too_many_candidates:
            return []
        rows: Iterable[Row] = []
        if self.item.kind == "function" and self.by_relation("performedBy"):
            _, rows = self.graph.select(
                sparql_for("candidates.rq", "function", self.iri), "candidates.rq", self.iri
            )
            rows = [row | {"thing": row["made"], "inherited": ""} for row in rows]
        elif self.item.kind == "record":
            rows = [row for row in self.provenance if row["basis"] == "candidate"]
        items = self.index.items(
            row[name] for row in rows for name in ("thing", "body", "inherited")
        )
        found = [
            Candidate(
                items[row["thing"]], items[row["body"]], row["years"], items.get(row["inherited"])
            )
            for row in rows
            if row["thing"] in items and row["body"] in items
        ]
        return sorted(found, key=lambda each: (each.years or "~", each.other.id))

    @cached_property
    def _performances(self) -> list[Row]:
        """What the gaps and handovers are worked out from. With very many bodies, nothing."""
        if not 0 < len(self.data.objects(self.node, isdf("performedBy"))) < MOST_LINKS:
            return []
        sparql = sparql_for("handovers.rq", "function", self.iri)
        return self.graph.select(sparql, "handovers.rq", self.iri)[1]

    @cached_property
    def gaps(self) -> list[Row]:
        return find_gaps(self._performances) or []

    def certain_handovers(self) -> list[Row]:
        return [row for row in find_handovers(self._performances)[0] if not row["reason"]]

    def replacements(self) -> list[Item]:
        """The terms to use in the place of a deprecated one."""
        items = self.index.items(each[1:-1] for each in self.values("replacementTerm"))
        return sorted(items.values(), key=lambda item: item.id)

    @cached_property
    def provenance(self) -> tuple[Row, ...]:
        return answer(self.graph, QUESTIONS["provenance"], Thing(self.iri, "", "", "", True)).rows

    def inherited(self) -> list[tuple[str, Item, Item]]:
        """The functions and creators that a record has from a unit above it: role, thing and unit."""
        rows = [row for row in self.provenance if row["through"] and row["role"] != "performer"]
        items = self.index.items(row[name] for row in rows for name in ("thing", "through"))
        return [
            (row["role"], items[row["thing"]], items[row["through"]])
            for row in rows
            if {row["thing"], row["through"]} <= set(items)
        ]
