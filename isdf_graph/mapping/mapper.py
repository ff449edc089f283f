"""Writes the triples of the entities and relationships that the linker has listed as changed."""

from msgspec import msgpack

from isdf_graph.common import progress as steps
from isdf_graph.common.database import hashed
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.graph.pieces import ENTITY, SHARED_NODE, Producer
from isdf_graph.graph.shortcuts import Shortcut
from isdf_graph.graph.writer import GraphWriter, Output
from isdf_graph.link import work_list as work
from isdf_graph.link.batches import Batches
from isdf_graph.link.relationships import Claim, claims_of, merge
from isdf_graph.link.tables import EntityRow, StatementRow, Tables, entity_of_row
from isdf_graph.link.work_list import WorkList
from isdf_graph.mapping.entities import write_description, write_mention
from isdf_graph.mapping.relationships import has_shortcut, write_relationship
from isdf_graph.mapping.writer import Writer

_Outputs = dict[Producer, Output]
_OUTPUTS = msgpack.Decoder(_Outputs)
_ENTITY_JOB = msgpack.Decoder(tuple[str, list[int], list[EntityRow]])
_PAIR_JOB = msgpack.Decoder(tuple[str, list[Producer], list[StatementRow], list[EntityRow]])
_BETWEEN_PAIRS = f"""
    SELECT statement.* FROM {work.CHANGED_PAIRS} AS pair CROSS JOIN statement
    ON subject = first AND target = second WHERE pair.id BETWEEN ?1 AND ?2
    UNION ALL SELECT statement.* FROM {work.CHANGED_PAIRS} AS pair CROSS JOIN statement
    ON subject = second AND target = first WHERE pair.id BETWEEN ?1 AND ?2 AND first != second"""


class Mapper:
    def __init__(
        self, tables: Tables, work_list: WorkList, processes: Processes, progress: Progress
    ) -> None:
        self._tables = tables
        self._work_list = work_list
        self._batches = Batches(tables.database, processes, progress)

    def write_changed(self, graph: GraphWriter) -> None:
        for step in (
            (steps.MAPPING, work.CHANGED_ENTITIES, self._entity_job, map_entities),
            (steps.MAPPING_LINKS, work.CHANGED_PAIRS, self._pair_job, map_pairs),
        ):
            for _, outputs in self._batches.run(*step):
                graph.replace(_OUTPUTS.decode(outputs))

    def _entity_job(self, ids: list[int]) -> bytes:
        return msgpack.encode((self._tables.base, ids, self._tables.entity_rows(ids, ids)))

    def _pair_job(self, ids: list[int]) -> bytes:
        tables, pairs = self._tables, self._work_list.pairs(ids)
        statements = tables.selected_statements(_BETWEEN_PAIRS, ids[0], ids[-1])
        read = {end for row in statements if row.reads_ends for end in (row.subject, row.target)}
        entities = tables.entity_rows({end for pair in pairs for end in pair}, read)
        return msgpack.encode((tables.base, pairs, statements, entities))


def map_entities(job: bytes) -> bytes:
    """Returns the triples of some descriptions and Mentions. Any process can run it."""
    base, ids, rows = _ENTITY_JOB.decode(job)
    out = Writer(base)
    outputs = {(entity, ENTITY): Output([], []) for entity in ids}
    for row in rows:
        entity = entity_of_row(row, base)
        if entity.in_user_rdf or entity.is_deleted:
            continue
        if entity.description:
            write_description(out, entity, entity.description)
        else:
            write_mention(out, entity)
        piece = out.take_piece(entity.iri, [entity.first_statement or entity.id])
        outputs[entity.id, ENTITY].pieces.append(piece)
    return msgpack.encode(outputs)


def map_pairs(job: bytes) -> bytes:
    """Returns the relationships and shortcuts between some pairs. Any process can run it."""
    base, pairs, statements, rows = _PAIR_JOB.decode(job)
    entities = {row.id: entity_of_row(row, base) for row in rows}
    out = Writer(base)
    outputs = {pair: Output([], []) for pair in pairs}
    for relationship in merge(claims_of(statements, entities)):
        output = outputs[_pair_of(relationship.claims[0])]
        if relationship.path:
            write_relationship(out, relationship)
            items = [claim.id for claim in relationship.claims]
            output.pieces.append(out.take_piece(out.iri(relationship.path), items))
        first, second = relationship.ends
        if first and second and has_shortcut(relationship.link, first, second):
            output.shortcuts.append(Shortcut(first.iri, relationship.link.shortcut, second.iri))
    return msgpack.encode(outputs)


def _pair_of(claim: Claim) -> Producer:
    ids = [end.entity.id if end.entity else 0 for end in (claim.subject, claim.target)]
    return max(ids), min(ids)


def write_shared_nodes(graph: GraphWriter, base: str) -> None:
    """Writes the terms, sources and columns that have gained or lost a user."""
    out = Writer(base)
    outputs: _Outputs = {}
    for node, uses in graph.take_changed_uses().items():
        out.shared_nodes(uses)
        outputs[SHARED_NODE, hashed(node)] = Output([out.take_piece(node)] if out.lines else [], [])
    graph.replace(outputs)
