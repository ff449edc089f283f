"""All that a page says about one function, agent, record or other node."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from isdf_graph.browse import page_questions
from isdf_graph.browse.index import Index, Item
from isdf_graph.browse.nodes import outline, own_triples, pointing_at
from isdf_graph.browse.spans import Span, spans
from isdf_graph.common.database import hashed
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.model.relations import HIERARCHICAL, LINKS, TEMPORAL
from isdf_graph.questions.gaps import find_gaps
from isdf_graph.questions.handovers import find_handovers
from isdf_graph.rdf.ntriples import LABEL, PARTS, TYPE, Text, Triple, isdf, skos, term
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.sparql.graph import Row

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
    """A node of the served graph, with its control area, its relationships and their parts."""

    def __init__(self, served: StoredGraph, index: Index, iri: str) -> None:
        self._served = served
        self.index = index
        self.iri = iri
        self.node = f"<{iri}>"
        self.item = index.item(iri)
        self.data = TripleIndex()
        self.controls: list[str] = []
        self.nodes: list[str] = []
        self._add(outline(served, self.node, MOST_LINKS))
        if self.item and self.data.subjects:
            self.controls = pointing_at(served, [self.node], [isdf("describes")], MOST_LINKS)
            self.nodes = sorted(pointing_at(served, [self.node], _ENDS, MOST_LINKS))
            self._add(own_triples(served, [*self.controls, *self.nodes]))

    def _add(self, triples: list[Triple]) -> None:
        """Adds triples, with the periods, events and blank nodes that they lead to."""
        while triples:
            self.data.add(triples)
            parts = {
                value
                for _, predicate, value in triples
                if value[0] == "_" or (predicate in PARTS and value[0] == "<")
            }
            new = [part for part in parts if part not in self.data.subjects]
            triples = own_triples(self._served, new)

    @property
    def exists(self) -> bool:
        return bool(self.data.subjects)

    @property
    def is_cut(self) -> bool:
        """True if it may have more relationships or values than were fetched."""
        return max(map(len, (self.nodes, *self.data.about(self.node).values()))) >= MOST_LINKS

    def version(self) -> str:
        """Returns a hash that changes with the description and with its links."""
        subjects = self.data.subjects.items()
        said = {(s, p, o) for s, about in subjects for p, values in about.items() for o in values}
        return f"{hashed(repr(sorted(said))):x}"

    def triples(self) -> list[Triple]:
        """Returns all its triples, however few a page shows."""
        if self.is_cut:
            nodes = pointing_at(self._served, [self.node], _ENDS, sys.maxsize)
            self._add(outline(self._served, self.node, sys.maxsize))
            self._add(own_triples(self._served, set(nodes).difference(self.nodes)))
        subjects = self.data.subjects.items()
        return sorted(
            {(s, p, o) for s, about in subjects for p, values in about.items() for o in values}
        )

    def with_neighbours(self) -> TripleIndex:
        """Returns its triples, with the names of all that they lead to."""
        own = self.triples()
        others = {each for triple in own for each in triple[1:] if each[0] == "<"}
        theirs = own_triples(self._served, others.difference(self.data.subjects))
        return TripleIndex([*own, *(each for each in theirs if each[1] in _NAMING)])

    def values(self, name: str) -> list[str]:
        """Returns the values of one of our properties, on the thing or on its control area."""
        return sorted(
            {v for node in (self.node, *self.controls) for v in self.data.objects(node, isdf(name))}
        )

    def labels(self, nodes: Iterable[str]) -> dict[str, str]:
        """Returns the labels of local terms, sources, columns and concepts."""
        found = TripleIndex(own_triples(self._served, [node for node in nodes if node[0] == "<"]))
        return {node: found.text(node, LABEL, skos("prefLabel")) for node in found.subjects}

    @cached_property
    def related(self) -> list[Related]:
        """Its relationships, in the order of time, then of name."""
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
        """Returns those above it, from the top down. Of several parents, it follows the first."""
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
            parents = pointing_at(self._served, [f"<{found[-1].iri}>"], [down], 10)
        return found[::-1]

    @cached_property
    def has_too_many_candidates(self) -> bool:
        bodies = {f"<{row.other.iri}>" for row in self.by_relation("performedBy")}
        made = pointing_at(self._served, bodies, [isdf("creator")], _MOST_WEIGHED + 1)
        return len(made) > _MOST_WEIGHED

    def candidates(self) -> list[Candidate]:
        """Returns a function's likely records, or a record's likely functions."""
        if self.item is None or self.has_too_many_candidates:
            return []
        rows: Iterable[Row] = []
        if self.item.kind == "function" and self.by_relation("performedBy"):
            performances = self.index.performances(self.iri)
            rows = page_questions.candidate_records(self._served, self.iri, performances)
            rows = [row | {"thing": row["made"], "inherited": ""} for row in rows]
        elif self.item.kind == "record":
            rows = [row for row in self._provenance if row["basis"] == "candidate"]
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
        performances = self.index.performances(self.iri)
        return page_questions.periods_of_bodies(self._served, self.iri, performances)

    @cached_property
    def gaps(self) -> list[Row]:
        return find_gaps(self._performances) or []

    def certain_handovers(self) -> list[Row]:
        return [row for row in find_handovers(self._performances)[0] if not row["reason"]]

    def replacements(self) -> list[Item]:
        """Returns the terms to use in the place of a deprecated one."""
        items = self.index.items(each[1:-1] for each in self.values("replacementTerm"))
        return sorted(items.values(), key=lambda item: item.id)

    @cached_property
    def _provenance(self) -> list[Row]:
        return page_questions.provenance(self._served, self.iri)

    def inherited(self) -> list[tuple[str, Item, Item]]:
        """Returns the role, thing and unit of each function or creator that a unit above gives it."""
        rows = [row for row in self._provenance if row["through"]]
        items = self.index.items(row[name] for row in rows for name in ("thing", "through"))
        return [
            (row["role"], items[row["thing"]], items[row["through"]])
            for row in rows
            if {row["thing"], row["through"]} <= set(items)
        ]
