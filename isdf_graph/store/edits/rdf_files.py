"""Reads the values of descriptions that are in a user's RDF, which their items only outline."""

import dataclasses

from msgspec.structs import replace

from isdf_graph.link.entities import Entity
from isdf_graph.link.tables import Tables
from isdf_graph.model.descriptions import Description, Source
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.read.rdf.from_graph import Describer
from isdf_graph.store.catalogue import Catalogue


class RdfFiles:
    """Keeps each file that it has read."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._indexes: dict[int, TripleIndex] = {}
        self._described: dict[int, dict[str, Description]] = {}

    def triples(self, tables: Tables, source: int) -> TripleIndex:
        if source not in self._indexes:
            number = tables.database.value("SELECT reading FROM source WHERE id = ?", source)
            reading = self._catalogue.triples(number)
            self._indexes[source] = TripleIndex(reading.triples if reading.native else [])
        return self._indexes[source]

    def with_values(self, tables: Tables, outline: Description, source: Source) -> Description:
        """Returns the outline of a thing in a user's RDF, with all the values that its file gives."""
        if source.id not in self._described:
            describer = Describer(self.triples(tables, source.id), None, "")
            descriptions = describer.read().descriptions
            self._described[source.id] = dict(zip(describer.nodes, descriptions, strict=True))
        whole = self._described[source.id].get(outline.node, outline)
        return replace(outline, values=whole.values)


def with_all_values(catalogue: Catalogue, tables: Tables, entity: Entity) -> Entity:
    """Returns an entity whose description is whole, whatever its format, and has its edits."""
    outline = entity.edit.description if entity.edit else entity.description
    if not (outline and outline.node and entity.source.id):
        return entity
    whole = RdfFiles(catalogue).with_values(tables, outline, entity.source)
    if entity.edit:
        whole = replace(entity.edit, description=whole).edited_description()
    return dataclasses.replace(entity, description=whole)
