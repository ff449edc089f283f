"""Builds the graph of a set of sources. It depends on them and on the base IRI alone."""

import gc
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby

from isdf_graph.dates import DateOrder
from isdf_graph.link import iris
from isdf_graph.link.entities import Entity
from isdf_graph.link.linker import Linked, link
from isdf_graph.mapping.completion import complete
from isdf_graph.mapping.entities import write_description, write_mention
from isdf_graph.mapping.relationships import write_relationship
from isdf_graph.mapping.writer import Writer
from isdf_graph.model.descriptions import RELATIVE_BASE, Source
from isdf_graph.ntriples import TYPE, isdf, literal
from isdf_graph.triples import TripleIndex


@dataclass
class Built:
    """Sorted lines of N-Triples, each once.

    The rules check `stated`. The published graph is `stated` and `completed` together. A line of
    `places` is a node, then its file, its row or line, and its owner, parted by tabs.
    """

    stated: list[str]
    completed: list[str]
    places: list[str]
    counts: dict[str, int]
    has_blank_nodes: bool


@contextmanager
def no_collection() -> Iterator[None]:
    """The build makes millions of objects and drops few, so looking for garbage is wasted."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def build(sources: Iterable[Source], base: str, *, completed: bool = True) -> Built:
    """With `completed` false, builds only what the rules check."""
    with no_collection():
        return _Builder(link(sources, base)).build(completed)


def _distinct(lines: list[str]) -> list[str]:
    lines.sort()
    return [line for line, _ in groupby(lines)]


class _Builder:
    def __init__(self, linked: Linked) -> None:
        self.linked = linked
        self.out = Writer(linked.base)
        self.places: list[str] = []
        self.native = TripleIndex()
        self.orders: dict[str, DateOrder] = {}
        self.has_blank_nodes = False

    def build(self, with_completion: bool) -> Built:
        linked, out = self.linked, self.out
        entities = list(dict.fromkeys(each for group in linked.entities for each in group))
        described = {entity.iri for entity in entities if not entity.mention}
        for source, own in zip(linked.sources, linked.entities, strict=True):
            self._keep_triples(source, own, described, with_completion)
        for entity in entities:
            if entity.description and not entity.native:
                write_description(out, entity, entity.description)
                self._place(entity.iri, entity.source, entity.place)
        for entity in linked.mentions:
            write_mention(out, entity)
            self._place(entity.iri, entity.source, entity.place)
        for relationship in linked.relationships:
            write_relationship(out, relationship)
            for claim in relationship.claims if relationship.path else ():
                self._place(out.iri(relationship.path), claim.subject.source, claim.subject.place)
        stated = _distinct(out.finish())
        additions: list[str] = []
        if self.native.subjects:
            more = Writer(linked.base)
            complete(more, self.native, [each for each in entities if each.native], self.orders)
            additions = sorted(set(more.finish()).difference(stated))
        counts = self._counts(entities, described, stated, additions)
        return Built(stated, additions, _distinct(self.places), counts, self.has_blank_nodes)

    def _place(self, node: str, source: Source, place: str, owner: str = "") -> None:
        self.places.append(f"{node} {' '.join(source.name.split())}\t{place}\t{owner}\n")

    def _keep_triples(
        self, source: Source, entities: list[Entity], described: set[str], with_completion: bool
    ) -> None:
        reading, base = source.reading, self.linked.base
        if not reading.triples:
            return
        # Blank nodes are the file's own. Those that are functions, agents or records get an IRI.
        prefix = f"_:f{iris.digest(source.scope, source.name, size=6)}"
        minted = {
            description.node: entity.iri
            for description, entity in zip(reading.descriptions, entities, strict=True)
            if description.node.startswith("_")
        }
        relative = f"<{RELATIVE_BASE}"

        def rename(node: str) -> str:
            if node[0] == "_":
                self.has_blank_nodes = True
                return minted.get(node) or prefix + node[2:]
            return f"<{base}{node[len(relative) :]}" if node.startswith(relative) else node

        triples = [(rename(s), rename(p), rename(o)) for s, p, o in reading.triples]
        if reading.native:
            # Once another file describes a Mention, it is one no longer.
            stale = {each.iri for each in entities if each.iri in described} - {
                entity.iri
                for description, entity in zip(reading.descriptions, entities, strict=True)
                if not description.mention
            }
            mention = (TYPE, isdf("Mention"))
            triples = (
                [t for t in triples if t[0] not in stale or t[1:] != mention] if stale else triples
            )
            if source.scope:
                triples += [
                    (entity.iri, isdf("scope"), literal(source.scope))
                    for entity in entities
                    if entity.description and not entity.description.scope
                ]
            for node, place in reading.places.items():
                owner = reading.owners.get(node)
                self._place(rename(node), source, place, rename(owner) if owner else "")
                if reading.date_order:
                    self.orders[rename(node)] = reading.date_order
            if with_completion:
                self.native.add(triples)
        self.out.lines += [f"{s} {p} {o} .\n" for s, p, o in triples]

    def _counts(
        self, entities: list[Entity], described: set[str], stated: list[str], additions: list[str]
    ) -> dict[str, int]:
        counts = Counter(f"{entity.kind}s" for entity in entities if not entity.mention)
        mentions = [each for each in entities if each.iri not in described] + self.linked.mentions
        tail = f" {TYPE} {isdf('Relationship')} .\n"
        if self.native.subjects:
            relationships = sum(
                line.endswith(tail) for part in (stated, additions) for line in part
            )
        else:
            relationships = sum(bool(each.path) for each in self.linked.relationships)
        claims = {id(c): c for each in self.linked.relationships for c in each.claims}.values()
        methods = [end.method for claim in claims for end in (claim.subject, claim.target)]
        return {
            **counts,
            "mentions": len(mentions),
            "relationships": relationships,
            "resolved_references": sum(method not in ("", "unmatched") for method in methods),
            "unresolved_references": methods.count("unmatched"),
            "triples": len(stated) + len(additions),
        }
