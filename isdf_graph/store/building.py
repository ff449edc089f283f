"""Brings the triples of an edition up to date with the catalogue.

This is the one path from descriptions to triples. For a new edition, every item has changed.
"""

from collections.abc import Sequence
from pathlib import Path

from isdf_graph.common.database import Database
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.graph import stored
from isdf_graph.graph.pieces import CONFLICTS, USER_RDF
from isdf_graph.graph.writer import GraphWriter, Output
from isdf_graph.link import tables as link_tables
from isdf_graph.link import work_list as work
from isdf_graph.link.linker import link
from isdf_graph.link.tables import Tables
from isdf_graph.link.work_list import WorkList
from isdf_graph.mapping.conflicts import conflict_pieces
from isdf_graph.mapping.mapper import Mapper, write_shared_nodes
from isdf_graph.mapping.user_rdf import RdfFile, user_rdf_pieces
from isdf_graph.model.descriptions import Reading, Source
from isdf_graph.store.catalogue import Catalogue, Entry
from isdf_graph.store.registering import Registering

CACHE_KILOBYTES = 200_000


def new_tables(path: Path) -> Database:
    """Makes the tables of the linker and the graph, in a file that a crash would leave useless."""
    database = Database(path, "rwc")
    database.run("PRAGMA page_size = 8192")
    database.rows("PRAGMA journal_mode = OFF")
    database.run("PRAGMA synchronous = OFF")
    database.run(f"PRAGMA cache_size = -{CACHE_KILOBYTES}")
    database.run("PRAGMA temp.secure_delete = OFF")
    database.run("BEGIN")
    database.run_script(link_tables.SCHEMA + stored.SCHEMA)
    return database


class Builder:
    """One update, in the open transaction. Call `register`, then `link`, then `write`."""

    def __init__(
        self,
        catalogue: Catalogue,
        database: Database,
        base: str,
        processes: Processes,
        progress: Progress,
    ) -> None:
        self._catalogue = catalogue
        self._processes = processes
        self._progress = progress
        self._work_list = WorkList(database)
        self._has_user_rdf = False
        self.tables = Tables(database, base, catalogue.versions)

    def register(
        self, entries: Sequence[Entry] | None, edited: list[int], most: int | None = None
    ) -> None:
        """Takes in these sources, unless they are None, and the edits of these items.

        It raises TooManyChangesError once more than `most` items have changed.
        """
        registering = Registering(self._catalogue, self.tables.database, self._work_list, most)
        registering.edits(edited)
        if entries is not None:
            registering.sources(entries)
        self._has_user_rdf = registering.has_user_rdf

    def link(self) -> None:
        link(self.tables, self._work_list, self._processes, self._progress)

    def write(self, *, is_new: bool, inferred: bool = True) -> set[str]:
        """Writes the triples, and returns the groups that changed unless the edition is new.

        With `inferred` false, it writes only what the rules check.
        """
        graph = GraphWriter(self.tables.database, is_new=is_new)
        Mapper(self.tables, self._work_list, self._processes, self._progress).write_changed(graph)
        if self._has_user_rdf or self._has_changed_entity_of_user_rdf():
            graph.replace({USER_RDF: self._user_rdf(inferred=inferred)})
        graph.replace({CONFLICTS: Output(conflict_pieces(self.tables), [])})
        write_shared_nodes(graph, self.tables.base)
        graph.finish()
        return graph.changed_groups

    def _has_changed_entity_of_user_rdf(self) -> bool:
        """Tells whether one of its descriptions has changed, or another that stands for one."""
        sql = f"""SELECT 1 FROM entity WHERE id IN {work.CHANGED_ENTITIES} AND in_user_rdf
            UNION ALL SELECT 1 FROM entity
            WHERE same_as IN {work.MOVED} AND same_as AND in_user_rdf LIMIT 1"""
        return bool(self.tables.database.rows(sql))

    def _user_rdf(self, *, inferred: bool) -> Output:
        tables, files = self.tables, []
        sql = "SELECT id, reading FROM source WHERE has_triples"
        readings = dict(tables.database.rows(sql))
        sources = tables.sources(set(readings))
        for file in sorted(readings, key=lambda file: (sources[file].scope, sources[file].name)):
            reading = self._catalogue.triples(readings[file])
            sql = "SELECT id FROM filed WHERE source = ? AND NOT is_statement"
            items = tables.database.column(sql, file) if reading.native else []
            entities = sorted(tables.entities(items).values(), key=lambda each: each.position)
            files.append(RdfFile(sources[file], reading, entities))
        # An edit keeps a description that its file has dropped.
        sql = """SELECT id FROM edited CROSS JOIN entity USING (id)
            WHERE in_user_rdf AND NOT EXISTS (SELECT 1 FROM filed WHERE filed.id = edited.id)"""
        for entity in tables.entities(tables.database.column(sql)).values():
            files.append(RdfFile(Source(0, "", entity.scope), Reading("", native=True), [entity]))
        others = {each.same_as for file in files for each in file.entities if each.same_as}
        pieces = user_rdf_pieces(files, tables.entities(others), tables.base, inferred=inferred)
        return Output(pieces, [])
