"""Makes the local edition behind a graph in another store. It has no checkpoint, and never changes."""

from contextlib import closing
from pathlib import Path

from msgspec.structs import replace

from isdf_graph.browse import indexing
from isdf_graph.common.database import Database
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.external.pointer import Pointer
from isdf_graph.graph.changes import counted, totals_of
from isdf_graph.graph.pieces import USER_RDF, Layer
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.graph.writer import GraphWriter, Output
from isdf_graph.mapping.user_rdf import pieces_of_lines
from isdf_graph.store.building import new_tables
from isdf_graph.store.catalogue import Head
from isdf_graph.store.disk import make_holdable
from isdf_graph.store.editions import STATE_SCHEMA, TABLES, Edition, State, write_state
from isdf_graph.validation import stored_findings


def copy_edition(edition: Edition, folder: Path) -> None:
    """Copies the tables of a store's edition, as the store may go on to change them."""
    with closing(Database(_tables_in(folder), "rwc")) as copy:
        edition.database.connection.backup(copy.connection)
        write_state(copy, replace(edition.state, checkpoint=""))


def edition_of_lines(lines: set[str], pointer: Pointer, folder: Path) -> None:
    """Makes an edition of the lines that were fetched."""
    with closing(new_tables(_tables_in(folder))) as database, closing(Processes()) as processes:
        database.run_script(STATE_SCHEMA + indexing.SCHEMA + stored_findings.SCHEMA)
        writer = GraphWriter(database, is_new=True)
        writer.replace({USER_RDF: Output(pieces_of_lines(lines, [], Layer.STATED), [])})
        writer.finish()
        counts = counted("".join(lines).encode())
        database.run_many("INSERT INTO total VALUES (?, ?)", totals_of(counts, counts).items())
        head = Head(0, "", "", pointer.modified)
        write_state(database, State(pointer.edition, pointer.base, False, head, ""))
        database.run("COMMIT")
        database.rows("PRAGMA journal_mode = WAL")
        database.run("BEGIN")
        indexing.index_all(StoredGraph(database, pointer.base), processes, Progress())
        database.run("COMMIT")


def _tables_in(folder: Path) -> Path:
    make_holdable(folder)
    (folder / TABLES).parent.mkdir()
    return folder / TABLES
