"""Lists the conflicts between edits and files, and states them as triples for the rules."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from isdf_graph.graph.pieces import Layer, Piece
from isdf_graph.link import iris
from isdf_graph.link.entities import Entity
from isdf_graph.link.tables import Tables
from isdf_graph.mapping.writer import Writer
from isdf_graph.model.edits import DELETION, Element, column_name, in_language
from isdf_graph.rdf.ntriples import LABEL, Text, isdf, literal


class Disagreement(NamedTuple):
    """One conflict. `name` is the field, or is empty if it is about the whole description."""

    entity: Entity
    name: str
    language: str
    element: Element

    @property
    def column(self) -> str:
        return column_name(self.name, self.language)


def disagreements(tables: Tables) -> list[Disagreement]:
    """Returns all the conflicts, in the order of their descriptions' IRIs."""
    ids = tables.database.column("SELECT id FROM edited WHERE has_conflict")
    entities = sorted(tables.entities(ids).values(), key=lambda each: (each.iri, each.order))
    return [each for entity in entities for each in _of_entity(entity)]


def _of_entity(entity: Entity) -> Iterator[Disagreement]:
    edit = entity.edit
    assert edit
    if edit.is_deleted:
        yield Disagreement(entity, "", "", _deletion(edit.elements[DELETION]))
    elif edit.is_dropped:
        yield Disagreement(entity, "", "", _dropping(edit.elements))
    else:
        for name, element in sorted(edit.elements.items()):
            for language in element.languages_in_conflict():
                sides = (element.values, element.replaced, element.in_file)
                values, replaced, in_file = (in_language(side, language) for side in sides)
                own = Element(values, replaced, in_file, element.author, element.time)
                yield Disagreement(entity, name, language, own)


def _deletion(element: Element) -> Element:
    """Returns the conflict of a deleted description, with only what its file has changed."""
    replaced = [text for text in element.replaced if text not in element.in_file]
    in_file = [text for text in element.in_file if text not in element.replaced]
    in_file = in_file or [Text(f"no longer {text.value}") for text in replaced]
    return Element(element.values, replaced, in_file, element.author, element.time)


def _dropping(elements: dict[str, Element]) -> Element:
    """Returns the conflict of an edited description that its file has dropped."""
    values = [
        Text(f"{column_name(name, text.language)}: {text.value}")
        for name, element in sorted(elements.items())
        for text in element.values or [Text("nothing")]
    ]
    time, author = max(((each.time, each.author) for each in elements.values()), default=("", ""))
    return Element(values or [Text("kept")], [], [Text("no such description")], author, time)


def conflict_pieces(tables: Tables) -> list[Piece]:
    """Returns the triples from which the rule edit-conflict makes its Warnings. None is published."""
    out = Writer(tables.base)
    pieces = []
    for each in disagreements(tables):
        entity = each.entity
        node = out.iri(f"conflict/{iris.digest(entity.path, each.column)}")
        out.add(node, LABEL, literal(each.column or "the description"))
        for name, texts in (
            ("editedValue", each.element.values),
            ("valueInFile", each.element.in_file),
        ):
            out.add(node, isdf(name), literal(" | ".join(text.value for text in texts)))
        pieces.append(out.take_piece(node))
        out.add(entity.iri, isdf("editConflict"), node)
        if entity.is_deleted:
            # The graph has nothing else by which a report could name it.
            out.add(entity.iri, LABEL, literal(*entity.label))
        pieces.append(out.take_piece(entity.iri, [entity.id]))
    return [replace(piece, layer=int(Layer.PRIVATE)) for piece in pieces]
