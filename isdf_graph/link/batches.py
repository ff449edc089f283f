"""Spreads the work on a list of items over all cores, a batch at a time."""

from collections.abc import Callable, Iterator
from itertools import tee
from typing import NamedTuple

from isdf_graph.common.database import Database
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.link.tables import FEWEST_FOR_PROCESSES, ITEMS_AT_ONCE


class Batches(NamedTuple):
    """Runs jobs on the batches of a work list, and reports their progress."""

    database: Database
    processes: Processes
    progress: Progress

    def run(
        self,
        step: str,
        listed: str,
        make_job: Callable[[list[int]], bytes],
        run_job: Callable[[bytes], bytes],
    ) -> Iterator[tuple[list[int], bytes]]:
        """Yields each batch of the ids in the work list `listed`, with the result of its job.

        `make_job` reads the tables here, a few batches ahead. `run_job` may run in another process.
        """
        total = self.database.size(listed)
        to_send, to_yield = tee(self.database.batches(listed, ITEMS_AT_ONCE))
        is_large = total >= FEWEST_FOR_PROCESSES
        results = self.processes.map(run_job, map(make_job, to_send), parallel=is_large)
        return zip(self.progress.follow(step, to_yield, total), results, strict=True)
