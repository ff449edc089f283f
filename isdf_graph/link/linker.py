"""Brings the linker's tables up to date with the items that have changed.

Each step takes its work from the lists that the earlier steps have filled. In a new edition every
item has changed, and nothing else is different.
"""

from functools import partial

from isdf_graph.common import progress as steps
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.link import indexing
from isdf_graph.link import work_list as work
from isdf_graph.link.batches import Batches
from isdf_graph.link.mentioning import Mentioning
from isdf_graph.link.plain_statements import candidates_job, find_candidates
from isdf_graph.link.resolving import Resolving, add_dependents
from isdf_graph.link.suggestions import Suggesting
from isdf_graph.link.tables import Tables
from isdf_graph.link.work_list import WorkList


def link(tables: Tables, work_list: WorkList, processes: Processes, progress: Progress) -> None:
    """Links the changed items, and lists the entities and pairs whose triples may have changed."""
    batches = Batches(tables.database, processes, progress)
    make_job = partial(indexing.indexing_job, tables)
    for ids, keys in batches.run(
        steps.INDEXING_KEYS, work.CHANGED_DESCRIPTIONS, make_job, indexing.index_descriptions
    ):
        indexing.save_indexed(tables, work_list, ids, keys)
    for index in (tables.entity_keys, tables.asked_keys, tables.unmatched_keys):
        index.make_searchable()
    indexing.settle_iris(tables, work_list)
    add_dependents(work_list)
    resolving = Resolving(tables, work_list)
    for ids, candidates in batches.run(
        steps.LINKING, work.CHANGED_STATEMENTS, partial(candidates_job, tables), find_candidates
    ):
        resolving.resolve_batch(ids, candidates)
    Mentioning(tables, work_list).update()
    suggesting = Suggesting(tables, work_list, processes)
    suggesting.mark_similar_identifiers()
    suggesting.suggest_for_mentions()
    work_list.add_pairs(f"id IN {work.CHANGED_STATEMENTS}")
    for end in ("subject", "target"):
        work_list.add_pairs(f"{end} IN {work.MOVED}")
        work_list.add_pairs(f"reads_ends AND {end} IN {work.CHANGED_ENTITIES}")
