"""Applies edits to descriptions that a user's RDF gives, whose triples are otherwise kept as given."""

from itertools import product

from isdf_graph.link.entities import Entity
from isdf_graph.mapping.entities import write_field
from isdf_graph.mapping.writer import Writer
from isdf_graph.model.edits import DELETION
from isdf_graph.model.fields import CLASSES, FIELDS, NAME_FIELD
from isdf_graph.model.relations import HIERARCHICAL, LINKS, RELATIONS
from isdf_graph.rdf.ntriples import LABEL, PARTS, TYPE, Text, Triple, isdf, literal, split_line
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.vocabulary.axioms import aligned
from isdf_graph.vocabulary.terms import concepts, implied_class

_DESCRIBES = isdf("describes")
_ENDS = {isdf(end) for link in (*LINKS, HIERARCHICAL) if link.node for end in link.ends}


def apply_edits(
    triples: list[Triple], entities: list[Entity], standing: dict[int, Entity], out: Writer
) -> list[Triple]:
    """Returns the triples as the edits leave them. `out` is left with the uses of the new values."""
    editing = _Editing(TripleIndex(triples), out)
    removed_links: list[tuple[str, str, str]] = []
    for entity in entities:
        if not entity.edit:
            continue
        removed_links += [(entity.iri, *each) for each in entity.edit.removed_links]
        into = standing.get(entity.edit.merged_into)
        if into and not into.is_deleted:
            editing.merge(entity.iri, into.iri)
        elif entity.is_deleted:
            editing.delete(entity.iri)
        else:
            for name, element in entity.edit.elements.items():
                editing.set_element(entity, name, element.values)
    for node, relation, other in removed_links:
        for ends in product(editing.merged_with(node), editing.merged_with(other)):
            editing.remove_link(ends[0], relation, ends[1])
    written, out.lines = out.lines, []
    return editing.remaining(triples) + [split_line(line) for line in written]


def _properties(name: str) -> set[str]:
    """Returns one of our properties, with those of RiC-O that an export puts beside it."""
    return {isdf(name), *aligned(isdf(name))}


class _Editing:
    def __init__(self, index: TripleIndex, out: Writer) -> None:
        self._index = index
        self._out = out
        self._removed: set[Triple] = set()
        self._deleted: set[str] = set()
        self._merged: dict[str, str] = {}
        self._controls: dict[str, list[str]] = {}
        for control, function in index.pairs(_DESCRIBES):
            self._controls.setdefault(function, []).append(control)
        self._relationships: dict[str, list[str]] = {}
        for end in _ENDS:
            for relationship, node in index.pairs(end):
                self._relationships.setdefault(node, []).append(relationship)

    def remaining(self, triples: list[Triple]) -> list[Triple]:
        kept = []
        for triple in triples:
            subject, predicate, value = triple
            if triple not in self._removed and self._deleted.isdisjoint((subject, value)):
                merged = self._merged.get(subject, subject), self._merged.get(value, value)
                if merged[0] != merged[1] or subject == value:
                    kept.append((merged[0], predicate, merged[1]))
        return kept

    def delete(self, node: str) -> None:
        """Deletes a node, with its control area, its relationships and their parts."""
        for each in (node, *self._controls.get(node, ()), *self._relationships.get(node, ())):
            self._deleted.add(each)
            self._remove(each, *PARTS)

    def merge(self, node: str, into: str) -> None:
        """Moves the links of a node to another, and drops all else that is said of it."""
        links = {each for name in RELATIONS for each in _properties(name)}
        self._remove(node, *(each for each in self._index.about(node) if each not in links))
        between = set(self._relationships.get(node, ())) & set(self._relationships.get(into, ()))
        for each in (*self._controls.get(node, ()), *between):
            self.delete(each)
        self._merged[node] = into

    def merged_with(self, node: str) -> set[str]:
        """Returns a node, with all the others that merges have made one with it."""
        kept = self._merged.get(node, node)
        return {kept, *(each for each, into in self._merged.items() if into == kept)}

    def remove_link(self, node: str, relation: str, other: str) -> None:
        link, backwards = RELATIONS[relation]
        first, second = (other, node) if backwards else (node, other)
        self._removed.update((first, each, second) for each in _properties(link.shortcut))
        self._removed.update((second, each, first) for each in _properties(link.inverse))
        for relationship in self._relationships.get(node, ()):
            about = self._index.about(relationship)
            has_ends = all(
                end in about.get(isdf(name), ())
                for name, end in zip(link.ends, (first, second), strict=True)
            )
            if has_ends and isdf(link.node) in about.get(TYPE, ()):
                self.delete(relationship)

    def set_element(self, entity: Entity, name: str, values: list[Text]) -> None:
        node, field = entity.iri, FIELDS[entity.kind].get(name)
        if name == DELETION or field is None or field.form == "link":
            return
        controls = self._controls.get(node, [])
        for holder in (node, *controls):
            self._remove(holder, isdf(field.property))
        if name == NAME_FIELD[entity.kind]:
            self._remove(node, LABEL)
        if field.form == "term":
            self._remove_implied_classes(entity, field.scheme)
        if name == "identifier":
            for control in controls:
                self._remove(control, isdf("descriptionIdentifier"))
            self._out.texts(node, isdf("identifier"), values)
        elif name == "uri":
            for value in values:
                self._out.add(node, isdf(field.property), f"<{value.value}>")
        elif values:
            holder = (
                self._control_of(node)
                if field.in_control_area() and entity.kind == "function"
                else node
            )
            write_field(self._out, entity, holder, field, values)
        if name == NAME_FIELD[entity.kind] and entity.label.value:
            self._out.add(node, LABEL, literal(*entity.label))

    def _control_of(self, node: str) -> str:
        """Returns a function's control area, which is made if the user's RDF has none."""
        if node not in self._controls:
            control = f"{node[:-1]}{'-' if '#' in node else '#'}description>"
            self._controls[node] = [control]
            self._out.classify(control, isdf("FunctionDescription"))
            self._out.add(control, _DESCRIBES, node)
        return self._controls[node][0]

    def _remove_implied_classes(self, entity: Entity, scheme: str) -> None:
        """Takes away the class that the old type gave it, such as isdf:Activity."""
        implied = set(filter(None, map(implied_class, concepts(scheme))))
        if implied:
            self._removed.update((entity.iri, TYPE, each) for each in implied)
            self._out.classify(entity.iri, isdf(CLASSES[entity.kind]))

    def _remove(self, node: str, *predicates: str) -> None:
        """Removes the values of these properties, with the periods and events that those are."""
        for predicate in predicates:
            for value in self._index.objects(node, predicate):
                self._removed.add((node, predicate, value))
                if predicate in PARTS and value[0] != '"' and value not in self._deleted:
                    self.delete(value)
