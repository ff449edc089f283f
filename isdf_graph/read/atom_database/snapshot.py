"""Copies from an AtoM site's database the rows that we read, as a source for a store."""

from collections.abc import Callable

from isdf_graph.read.atom_database.address import parse_address
from isdf_graph.read.atom_database.connection import read_only
from isdf_graph.read.atom_database.left_out import count_left_out
from isdf_graph.read.atom_database.rows import LeftOut, SnapshotWriter
from isdf_graph.read.atom_database.schema import find_schema
from isdf_graph.read.atom_database.selections import selections, used_terms_query
from isdf_graph.read.paths import Found


def take_snapshot(url: str, progress: Callable[[str], None], timeout: float = 60) -> Found:
    """Returns the site's functions, authority records and archival descriptions, with their links.

    A site that has not changed gives the same bytes. `timeout` is the seconds to wait for any one
    answer of the server.
    """
    address = parse_address(url)
    snapshot = SnapshotWriter()
    progress(f"Connecting to {address.url}")
    with read_only(address, timeout) as database:
        schema = find_schema(database)
        term_ids = sorted(term_id for (term_id,) in database.run(used_terms_query(schema)))
        copied = selections(schema, term_ids)
        for selection in copied:
            snapshot.start(selection.kind)
            count = 0
            for page in database.pages(selection.table):
                rows = database.run(selection.query(page))
                snapshot.add(rows)
                count += len({row[0] for row in rows})
                progress(f"Fetching {selection.noun} from AtoM: {count:,}")
        progress("Counting what has no place in the graph")
        snapshot.start(LeftOut)
        snapshot.add(sorted(count_left_out(database, schema, copied).items()))
    return Found(address.url, address.url, snapshot.finish())
