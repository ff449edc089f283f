"""Sorts what the linker found by the group of triples that it makes, and tells when one changes."""

from collections import defaultdict
from hashlib import blake2b

from isdf_graph.link.entities import Entity
from isdf_graph.link.linker import Linked
from isdf_graph.link.relationships import Relationship
from isdf_graph.mapping.entities import write_description, write_mention
from isdf_graph.mapping.relationships import has_shortcut, write_relationship
from isdf_graph.mapping.snapshot import group_of
from isdf_graph.mapping.writer import Writer
from isdf_graph.rdf.ntriples import Triple, isdf


class Groups:
    def __init__(self, linked: Linked) -> None:
        self.base = linked.base
        self._linked = linked
        self._units: dict[str, Entity | Relationship] = {
            entity.iri[:-1]: entity
            for entity in (*linked.distinct, *linked.mentions)
            if not entity.native
        }
        # A Mention in a user's RDF and a description can share an IRI, and so can their relationships.
        self._twins: dict[str, list[Relationship]] = defaultdict(list)
        self._shortcuts: dict[str, list[Triple]] = defaultdict(list)
        for each in linked.relationships:
            if each.path:
                group = f"<{linked.base}{each.path}"
                if self._units.setdefault(group, each) is not each:
                    self._twins[group].append(each)
            first, second = each.ends
            if first and second and has_shortcut(each.link, first, second):
                link = each.link
                self._shortcuts[group_of(first.iri)].append((first.iri, link.shortcut, second.iri))
                self._shortcuts[group_of(second.iri)].append((second.iri, link.inverse, first.iri))
        self.names = self._units.keys() | self._shortcuts.keys()

    def is_relationship(self, group: str) -> bool:
        return isinstance(self._units.get(group), Relationship)

    def marks(self) -> dict[str, bytes]:
        """A group's mark covers all that `write` reads for it, so one mark means the same triples."""
        linked = self._linked
        texts: dict[str, str] = defaultdict(str)
        for source, entities in zip(linked.sources, linked.entities, strict=True):
            for number, entity in enumerate(entities):
                if not entity.native:
                    texts[entity.iri[:-1]] = f"{source.version} {number} {_near(entity)}"
        for entity in linked.mentions:
            said = (entity.identifier, entity.uri, entity.names, sorted(entity.stated_types))
            texts[entity.iri[:-1]] = f"{said} {entity.source.name} {entity.place} {_near(entity)}"
        for each in linked.relationships:
            if each.path:
                texts[f"<{linked.base}{each.path}"] += _relationship_text(each)
        for group, shortcuts in self._shortcuts.items():
            texts[group] += "".join(map("".join, shortcuts))
        return {group: _mark(text) for group, text in texts.items()}

    def write(self, out: Writer, group: str) -> None:
        unit = self._units.get(group)
        if isinstance(unit, Relationship):
            places = {}
            for each in (unit, *self._twins.get(group, ())):
                write_relationship(out, each)
                for claim in each.claims:
                    places[claim.subject.source.name, claim.subject.place] = claim.subject
            for end in places.values():
                out.place(f"{group}>", end.source, end.place)
        elif unit:
            if unit.description:
                write_description(out, unit, unit.description)
            else:
                write_mention(out, unit)
            out.place(unit.iri, unit.source, unit.place)
        for subject, name, value in self._shortcuts.get(group, ()):
            out.one_way(subject, isdf(name), value)


def _mark(text: str) -> bytes:
    return blake2b(text.encode(), digest_size=10).digest()


def _near(entity: Entity) -> str:
    return " ".join([other.iri for other in entity.near]) if entity.near else ""


def _relationship_text(relationship: Relationship) -> str:
    """Its path already stands for its kind and its ends."""
    text = ""
    for claim in relationship.claims:
        subject, target = claim.subject, claim.target
        text += (
            f"{subject.source.version} {claim.number} {subject.method} {target.method} "
            f"{target.entity is relationship.ends[0]} "
        )
        if (entity := target.entity) and (target.reference.type or target.reference.names):
            text += f"{entity.kind} {entity.names} {entity.all_names()} {target.reference.names}"
    return text
