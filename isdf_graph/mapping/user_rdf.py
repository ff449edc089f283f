"""Writes the triples that a user's RDF files give, as they are, and what follows from them.

What follows may span files, so they are all held in memory and written together.
"""

from collections.abc import Iterable
from typing import NamedTuple

from isdf_graph.dates import DateOrder
from isdf_graph.graph.pieces import (
    Layer,
    Origin,
    Piece,
    backlink_key,
    group_of,
    make_piece,
    subject_of,
)
from isdf_graph.link import iris
from isdf_graph.link.entities import Entity
from isdf_graph.mapping.edited_rdf import apply_edits
from isdf_graph.mapping.inference import infer
from isdf_graph.mapping.writer import Writer
from isdf_graph.model.descriptions import RELATIVE_BASE, Reading, Source
from isdf_graph.rdf.ntriples import TYPE, Triple, isdf, literal
from isdf_graph.rdf.triple_index import TripleIndex

_IS_MENTION = (TYPE, isdf("Mention"))


class RdfFile(NamedTuple):
    """A source that has triples. `entities` are its descriptions, if it is in our vocabulary."""

    source: Source
    reading: Reading
    entities: list[Entity]


def user_rdf_pieces(
    files: list[RdfFile], standing: dict[int, Entity], base: str, *, inferred: bool
) -> list[Piece]:
    """Returns the pieces of all the files.

    `standing` has the entities that `same_as` leads to. With `inferred` false, it leaves out what
    follows from the triples, which the rules do not check.
    """
    own: list[Triple] = []
    foreign: list[Triple] = []
    origins: list[Origin] = []
    orders: dict[str, DateOrder] = {}
    for file in files:
        rename = _Renaming(file, base)
        triples = rename.triples(file.reading.triples)
        if not file.reading.native:
            foreign += triples
            continue
        own += _without_stale_mentions(triples, file, standing)
        own += _scopes(file)
        origins += _origins(file, rename)
        if order := file.source.date_order:
            orders.update((rename(node), order) for node in file.reading.places)
    entities = [entity for file in files for entity in file.entities]
    edited = Writer(base)
    if any(entity.edit for entity in entities):
        own = apply_edits(own, entities, standing, edited)
    edited.shared_nodes(edited.uses)
    stated = {f"{s} {p} {o} .\n" for s, p, o in (*own, *foreign)}.union(edited.lines)
    pieces = pieces_of_lines(stated, origins, Layer.STATED)
    if inferred and own:
        out = Writer(base)
        current = [each for each in entities if not (each.same_as or each.is_deleted)]
        infer(out, TripleIndex(own), current, orders)
        out.shared_nodes(out.uses)
        pieces += pieces_of_lines(set(out.lines) - stated, [], Layer.INFERRED)
    return pieces


class _Renaming:
    """Gives a file's nodes their names in the graph.

    Blank nodes are the file's own, but those that are functions, agents or records get an IRI.
    """

    def __init__(self, file: RdfFile, base: str) -> None:
        self._base = base
        self._prefix = f"_:f{iris.digest(file.source.scope, file.source.name, size=6)}"
        self._minted = {
            entity.description.node: entity.iri for entity in file.entities if entity.description
        }

    def __call__(self, node: str) -> str:
        if node.startswith("_"):
            return self._minted.get(node) or self._prefix + node[2:]
        if node.startswith(f"<{RELATIVE_BASE}"):
            return f"<{self._base}{node[len(RELATIVE_BASE) + 1 :]}"
        return node

    def triples(self, triples: list[Triple]) -> list[Triple]:
        names = {node: self(node) for node in {node for triple in triples for node in triple}}
        return [(names[s], names[p], names[o]) for s, p, o in triples]


def _without_stale_mentions(
    triples: list[Triple], file: RdfFile, standing: dict[int, Entity]
) -> list[Triple]:
    """Once another file describes a Mention, it is one no longer."""
    stale = {
        entity.iri
        for entity in file.entities
        if entity.mention and entity.same_as and not standing[entity.same_as].mention
    }
    if not stale:
        return triples
    return [each for each in triples if each[0] not in stale or each[1:] != _IS_MENTION]


def _scopes(file: RdfFile) -> list[Triple]:
    """Returns the triples that put a file's descriptions in the scope that it was imported in."""
    if not file.source.scope:
        return []
    unscoped = [each for each in file.entities if each.description and not each.description.scope]
    return [(each.iri, isdf("scope"), literal(file.source.scope)) for each in unscoped]


def _origins(file: RdfFile, rename: _Renaming) -> Iterable[Origin]:
    items = {each.iri: each.id for each in file.entities if not each.mention}
    name = " ".join(file.source.name.split())
    for node, position in file.reading.places.items():
        owner = rename(file.reading.owners.get(node, ""))
        yield Origin(rename(node), items.get(rename(node), 0), name, position, owner)


def pieces_of_lines(lines: set[str], origins: list[Origin], layer: Layer) -> list[Piece]:
    """Returns one piece for each group that the lines are about."""
    by_subject: dict[str, list[str]] = {}
    for line in lines:
        by_subject.setdefault(subject_of(line), []).append(line)
    by_group: dict[str, list[str]] = {}
    for subject, own in by_subject.items():
        by_group.setdefault(group_of(subject), []).extend(own)
    origins_by_group: dict[str, list[Origin]] = {}
    for origin in origins:
        origins_by_group.setdefault(group_of(origin.node), []).append(origin)
    pieces = []
    for group, own in sorted(by_group.items()):
        piece = make_piece(group, own, origins_by_group.get(group, ()), layer=layer)
        # Withholding asks what uses a sheet's column, and an export that is imported again does.
        columns = {line.split(" ", 2)[1] for line in own if "/field/" in line}
        piece.backlinks.extend(backlink_key(each, each) for each in columns if "/field/" in each)
        pieces.append(piece)
    return pieces
