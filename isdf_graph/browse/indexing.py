"""Keeps an edition's index for search, the tree and the lists in step with the served graph.

A full build and a change read the same rows from groups, and write them to the same tables. They
differ in how things get their ids: by one sort, or by a search among the ids that are there.
"""

from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from msgspec import msgpack

from isdf_graph.browse import branches, drafts, full_text, things
from isdf_graph.browse.links import all_linked
from isdf_graph.browse.numbering import SPACING, insert_in_order
from isdf_graph.browse.rows import (
    DESCRIBES,
    HAS_PART,
    PERIOD,
    Listing,
    Rows,
    Thing,
    by_subject,
    node_hash,
    read_rows,
    relevant,
    wording_of,
)
from isdf_graph.browse.spans import PERIOD_PROPERTIES
from isdf_graph.browse.things import OutOfStepError, ThingTables
from isdf_graph.common.database import EACH, Database, hashed, in_batches
from isdf_graph.common.memory import rare_collection
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import INDEXING, Progress
from isdf_graph.graph.pieces import Layer, group_of
from isdf_graph.graph.stored import GROUPS_AT_ONCE, StoredGraph
from isdf_graph.rdf.ntriples import Triple, split_line

SCHEMA = f"""
{things.SCHEMA}
{full_text.SCHEMA}
{branches.SCHEMA}
{drafts.SCHEMA}
CREATE TABLE tree_life (function INTEGER, first, last, PRIMARY KEY (function, first, last))
    WITHOUT ROWID;
CREATE TABLE tree_performance (node TEXT, node_key INTEGER, function INTEGER, body INTEGER, first,
    last, doubtful, has_no_end);
CREATE INDEX tree_performance_node ON tree_performance (node_key);
CREATE INDEX tree_performance_function ON tree_performance (function);
CREATE TABLE term_label (node TEXT PRIMARY KEY, text TEXT) WITHOUT ROWID;
"""

# With fewer pieces than this, other processes would take longer to start than they save.
_PARALLEL_PIECES = 20_000
_READING_SHARE = 0.6
_THING = msgpack.Decoder(Thing)

# A batch that waits to be sorted: its things, packed and with their sort keys, and its other rows.
_Batch = tuple[list[tuple[str, bytes]], Rows, list[tuple[int, int, int]]]


@rare_collection()
def index_all(served: StoredGraph, processes: Processes, progress: Progress) -> None:
    """Fills the empty tables in the open transaction. The graph must have been committed."""
    finish_index(start_index(served, processes, progress), progress)


def start_index(served: StoredGraph, processes: Processes, progress: Progress) -> Iterator[float]:
    """Does the part of `index_all` that other processes share, and returns the steps that remain."""
    if served.piece_count() < _PARALLEL_PIECES:
        batches: Iterable[_Batch] = map(partial(_read_batch, served), served.groups())
    else:
        view = (served.database.path, served.base, served.layers, served.withholds)
        read = partial(_read_batch_elsewhere, *view)
        batches = processes.map(read, served.groups(), parallel=True)
    _gather(served, batches, progress)
    drafts.index_drafts(StoredGraph(served.database, served.base))
    return _write_in_order(served)


def finish_index(steps: Iterator[float], progress: Progress) -> None:
    """Takes those of the steps from `start_index` that have not been taken yet."""
    for done in steps:
        progress.report(INDEXING, _READING_SHARE + (1 - _READING_SHARE) * done)


def update_index(served: StoredGraph, removed: list[str], added: list[str]) -> None:
    """Takes in all the lines that the served graph has lost and gained, in the open transaction."""
    lost, gained = relevant(map(split_line, removed)), relevant(map(split_line, added))
    if not lost and not gained:
        return
    try:
        _update(served, lost, gained)
    except OutOfStepError:
        # A later Python may split a text into other words than the one that indexed it.
        ThingTables(served.database, served.base).clear()
        for table in ("tree_part", "tree_branch", "tree_life", "tree_performance", "term_label"):
            served.database.run(f"DELETE FROM {table}")
        _gather(served, map(partial(_read_batch, served), served.groups()), Progress())
        finish_index(_write_in_order(served), Progress())


def _read_batch(served: StoredGraph, groups: list[str]) -> _Batch:
    rows = read_rows(served, groups)
    packed = [(thing.listing.sort_key(), msgpack.encode(thing)) for thing in rows.things]
    lives = _lives(rows)
    rows.nodes, rows.things = [], []
    return packed, rows, lives


def _read_batch_elsewhere(
    path: Path, base: str, layers: tuple[Layer, ...], withholds: bool, groups: list[str]
) -> _Batch:
    with closing(Database(path)) as database:
        return _read_batch(StoredGraph(database, base, layers, withholds=withholds), groups)


def _gather(served: StoredGraph, batches: Iterable[_Batch], progress: Progress) -> None:
    """Writes every group's rows. The things wait in a temporary table, which SQLite sorts on disk."""
    database = served.database
    database.run("CREATE TEMP TABLE unsorted_thing (sort_key TEXT, thing BLOB)")
    batch_count = served.piece_count() // GROUPS_AT_ONCE + 1
    for done, (packed, rows, lives) in enumerate(batches):
        progress.report(INDEXING, _READING_SHARE * done / batch_count)
        database.insert("unsorted_thing", packed)
        _insert_details(database, rows, lives)
        branches.add_parts(database, rows.parts)
    branches.add_parts(database, all_linked(served, HAS_PART))


def _write_in_order(served: StoredGraph) -> Iterator[float]:
    """Writes the gathered things and the tree. Before each batch, it yields the share that is done."""
    database = served.database
    tables = ThingTables(database, served.base)
    functions: set[int] = set()
    done, total = 0, database.size("unsorted_thing")
    in_order = database.run("SELECT thing FROM unsorted_thing ORDER BY sort_key")
    with full_text.adding_all_words(database):
        for batch in in_batches(in_order, GROUPS_AT_ONCE):
            yield done / total
            found = [_THING.decode(packed_thing) for (packed_thing,) in batch]
            tables.insert({SPACING * number: each for number, each in enumerate(found, done + 1)})
            functions |= _functions(thing.listing for thing in found)
            done += len(batch)
    database.run("DROP TABLE unsorted_thing")
    branches.lay_out(database, functions, set())


def _lives(rows: Rows) -> list[tuple[int, int, int]]:
    return [(hashed(thing.listing.iri), *life) for thing in rows.things for life in thing.lives]


def _insert_details(database: Database, rows: Rows, lives: list[tuple[int, int, int]]) -> None:
    database.insert("tree_life", lives, "IGNORE")
    database.insert("tree_performance", rows.performances)
    database.insert("term_label", rows.labels)


def _functions(listings: Iterable[Listing]) -> set[int]:
    """Returns the keys of those that the tree shows."""
    return {hashed(each.iri) for each in listings if each.kind == "function" and not each.deleted}


def _update(served: StoredGraph, lost: list[Triple], gained: list[Triple]) -> None:
    database = served.database
    touched = _touched_nodes(served, lost + gained)
    rows = read_rows(served, set(map(group_of, touched)))
    nodes = touched.union(rows.nodes)
    keys = [node_hash(node) for node in nodes]
    database.run(f"DELETE FROM tree_life WHERE function IN {EACH}", keys)
    database.run(f"DELETE FROM tree_performance WHERE node_key IN {EACH}", keys)
    database.run(f"DELETE FROM term_label WHERE node IN {EACH}", nodes)
    _insert_details(database, rows, _lives(rows))

    lost_parts = [(whole, part) for whole, predicate, part in lost if predicate == HAS_PART]
    gained_parts = [(whole, part) for whole, predicate, part in gained if predicate == HAS_PART]
    branches.remove_parts(database, lost_parts)
    branches.add_parts(database, gained_parts)
    regrafted = {node_hash(part) for _, part in lost_parts + gained_parts}

    before, after = _replace_things(served, keys, rows.things, lost, gained)
    branches.lay_out(database, after, regrafted | (before ^ after))


def _touched_nodes(served: StoredGraph, changed: list[Triple]) -> set[str]:
    """Returns the subjects of the triples, and the nodes whose period or control area they are."""
    subjects = {subject for subject, _, _ in changed}
    periods = {subject for subject, predicate, _ in changed if predicate in PERIOD_PROPERTIES}
    owners = {owner for owner, _, _ in served.own_triples_to(periods, PERIOD)}
    described = {
        value
        for subject, predicate, value in changed + served.own_triples(set(map(group_of, subjects)))
        if predicate == DESCRIBES and subject in subjects and value[0] == "<"
    }
    return subjects | owners | described


def _replace_things(
    served: StoredGraph, keys: list[int], new: list[Thing], lost: list[Triple], gained: list[Triple]
) -> tuple[set[int], set[int]]:
    """Puts new things in the place of those with these keys.

    Returns the functions that the tree must take out, and those that it must put in.
    """
    tables = ThingTables(served.database, served.base)
    waiting = {thing.listing.iri: thing for thing in new}
    stale = []
    staying: dict[int, Thing] = {}
    same_in_tree = set()
    for stored in tables.stored(f"key IN {EACH}", keys):
        iri = stored.listing.iri
        thing = waiting.get(iri)
        if thing and (thing.listing, thing.wording.checksum) == (stored.listing, stored.checksum):
            del waiting[iri]
            continue
        stale.append(stored)
        if thing and thing.listing.sort_key() == stored.listing.sort_key():
            staying[stored.id] = waiting.pop(iri)
            if _shown_in_tree(thing.listing) == _shown_in_tree(stored.listing):
                same_in_tree.add(hashed(iri))
    current = served.own_triples({group_of(f"<{each.listing.iri}>") for each in stale})
    earlier = by_subject(set(current).difference(gained).union(lost))
    tables.remove(
        {each: wording_of(earlier, f"<{each.listing.iri}>", each.listing.label) for each in stale}
    )
    tables.insert(staying)
    moved = insert_in_order(tables, list(waiting.values()), partial(_read_things, served))
    taken_out = _functions(each.listing for each in stale) - same_in_tree
    put_in = (
        _functions(each.listing for each in (*staying.values(), *waiting.values())) - same_in_tree
    )
    shifted = _functions(thing.listing for thing in moved) - put_in
    return taken_out | shifted, put_in | shifted


def _shown_in_tree(listing: Listing) -> tuple[int, int | None, int | None]:
    return listing.deleted, listing.first, listing.last


def _read_things(served: StoredGraph, iris: list[str]) -> dict[str, Thing]:
    wanted = set(iris)
    found = read_rows(served, {group_of(f"<{iri}>") for iri in iris}).things
    return {thing.listing.iri: thing for thing in found if thing.listing.iri in wanted}
