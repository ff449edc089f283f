"""The triples that come from a user's RDF as they are, and what follows from them."""

from isdf_graph.dates import DateOrder
from isdf_graph.link import iris
from isdf_graph.link.entities import Entity
from isdf_graph.link.linker import Linked
from isdf_graph.mapping.inference import complete
from isdf_graph.mapping.snapshot import group_of, subject_of
from isdf_graph.mapping.writer import Writer
from isdf_graph.model.descriptions import RELATIVE_BASE, Source
from isdf_graph.rdf.ntriples import TYPE, isdf, literal
from isdf_graph.rdf.triple_index import TripleIndex

_HOLDS = (isdf("describes"), isdf("period"))


class Given:
    """`groups` are all those that these triples touch, and that so cannot be read alone."""

    def __init__(self, linked: Linked, *, completed: bool) -> None:
        entities = linked.distinct
        self.out = Writer(linked.base)
        self.additions: set[str] = set()
        self.has_blank_nodes = False
        self._nodes: set[str] = set()
        self._described = {entity.iri for entity in entities if not entity.mention}
        self._native = TripleIndex() if completed else None
        self._orders: dict[str, DateOrder] = {}
        for source, own in zip(linked.sources, linked.entities, strict=True):
            if source.reading.triples:
                self._keep(source, own)
        if self._native and self._native.subjects:
            more = Writer(linked.base)
            complete(more, self._native, [each for each in entities if each.native], self._orders)
            self._nodes.update(map(subject_of, more.lines))
            self.additions = set(more.finish())
        self.groups = set(map(group_of, self._nodes))

    def _keep(self, source: Source, entities: list[Entity]) -> None:
        reading, base = source.reading, self.out.base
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

        changing = {
            node: renamed
            for node in {node for triple in reading.triples for node in triple}
            if (renamed := rename(node)) != node
        }
        triples = reading.triples
        if changing:
            new = changing.get
            triples = [(new(s, s), new(p, p), new(o, o)) for s, p, o in triples]
        if reading.native:
            # Once another file describes a Mention, it is one no longer.
            stale = {each.iri for each in entities if each.iri in self._described} - {
                entity.iri
                for description, entity in zip(reading.descriptions, entities, strict=True)
                if not description.mention
            }
            if stale:
                mention = (TYPE, isdf("Mention"))
                triples = [t for t in triples if t[0] not in stale or t[1:] != mention]
            if source.scope:
                triples = triples + [
                    (entity.iri, isdf("scope"), literal(source.scope))
                    for entity in entities
                    if entity.description and not entity.description.scope
                ]
            for node, place in reading.places.items():
                owner = reading.owners.get(node)
                self.out.place(rename(node), source, place, rename(owner) if owner else "")
                if reading.date_order:
                    self._orders[rename(node)] = reading.date_order
            if self._native:
                self._native.add(triples)
        self._nodes.update(triple[0] for triple in triples)
        self._nodes.update(o for _, p, o in triples if p in _HOLDS and o[0] != '"')
        self.out.lines += [f"{s} {p} {o} .\n" for s, p, o in triples]
