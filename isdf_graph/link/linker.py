"""Brings the linker's tables up to date with the items that have changed.

Each step takes its work from the lists that the earlier steps have filled. In a new edition every
item has changed, and nothing else is different.
"""

from functools import partial
from itertools import tee

from isdf_graph.common import progress as steps
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.link import indexing
from isdf_graph.link import work_list as work
from isdf_graph.link.mentioning import Mentioning
from isdf_graph.link.resolving import Resolving, add_dependents
from isdf_graph.link.suggestions import Suggesting
from isdf_graph.link.tables import FEWEST_FOR_PROCESSES, ITEMS_AT_ONCE, Tables
from isdf_graph.link.work_list import WorkList


def link(tables: Tables, work_list: WorkList, processes: Processes, progress: Progress) -> None:
    """Links the changed items, and lists the entities and pairs whose triples may have changed."""
    _index_descriptions(tables, work_list, processes, progress)
    for index in (tables.entity_keys, tables.asked_keys, tables.unmatched_keys):
        index.make_searchable()
    indexing.settle_iris(tables, work_list)
    add_dependents(work_list)
    resolving = Resolving(tables, work_list)
    batches = tables.database.batches(work.CHANGED_STATEMENTS, ITEMS_AT_ONCE)
    for ids in progress.follow(
        steps.LINKING, batches, tables.database.size(work.CHANGED_STATEMENTS)
    ):
        resolving.resolve_batch(ids)
    Mentioning(tables, work_list).update()
    suggesting = Suggesting(tables, work_list, processes)
    suggesting.mark_similar_identifiers()
    suggesting.suggest_for_mentions()
    work_list.add_pairs(f"id IN {work.CHANGED_STATEMENTS}")
    for end in ("subject", "target"):
        work_list.add_pairs(f"{end} IN {work.MOVED}")
        work_list.add_pairs(f"reads_ends AND {end} IN {work.CHANGED_ENTITIES}")


def _index_descriptions(
    tables: Tables, work_list: WorkList, processes: Processes, progress: Progress
) -> None:
    total = tables.database.size(work.CHANGED_DESCRIPTIONS)
    to_send, to_save = tee(tables.database.batches(work.CHANGED_DESCRIPTIONS, ITEMS_AT_ONCE))
    jobs = map(partial(indexing.indexing_job, tables), to_send)
    results = processes.map(
        indexing.index_descriptions, jobs, parallel=total >= FEWEST_FOR_PROCESSES
    )
    for ids, result in zip(
        progress.follow(steps.INDEXING_KEYS, to_save, total), results, strict=True
    ):
        indexing.save_indexed(tables, work_list, ids, result)
