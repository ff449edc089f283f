"""A worker process. It reads jobs from standard input, and may be killed at any moment."""

import pickle
import signal
import sys
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import pyoxigraph

from isdf_graph.common.errors import IsdfError, QueryError
from isdf_graph.sparql import results as formats
from isdf_graph.sparql.engine import Results, on_large_stack, run
from isdf_graph.sparql.graph import Graph, LocalGraph
from isdf_graph.store.checkpoints import open_oxigraph
from isdf_graph.store.editions import EditionFolder
from isdf_graph.store.publication import Location
from isdf_graph.workers.jobs import (
    HEADER_BYTES,
    Ask,
    Job,
    Preview,
    Quality,
    Sparql,
    Upload,
    frame,
)

if TYPE_CHECKING:
    from isdf_graph.external.graph import RemoteGraph

# If the server dies, nobody kills a runaway query. This long after its limit, the system does.
_GRACE_SECONDS = 5


@lru_cache(maxsize=1)
def _oxigraph(edition: Path, checkpoint: str) -> pyoxigraph.Store:
    return open_oxigraph(edition / checkpoint)


@lru_cache(maxsize=1)
def _remote_graph(location: Location, seconds: float) -> "RemoteGraph":
    from isdf_graph.external.graph import RemoteGraph
    from isdf_graph.sparql.remote import Endpoint

    # The server's own time limit comes first, and says more.
    return RemoteGraph(Endpoint(location.endpoint, seconds + 1), location.graph)


def _results(job: Job, task: Sparql | Preview) -> Results:
    location = job.location
    graphs = (task.default_graphs, task.named_graphs) if isinstance(task, Sparql) else ((), ())
    if any(graphs):
        # We have no named graph, and those of another store are not ours to show.
        oxigraph = pyoxigraph.Store()
    elif location.endpoint:
        from isdf_graph.external.forwarding import forward

        graph = _remote_graph(location, job.seconds)
        return forward(graph, task.query, task.base, job.most_nested)
    else:
        oxigraph = _oxigraph(location.edition, location.checkpoint)
    return run(oxigraph, task.query, task.base, *graphs, most_nested=job.most_nested)


def _answer(job: Job, task: Ask) -> object:
    """Answers from the edition as it is now, as the names and the graph must be of one state."""
    from isdf_graph.questions.answers import ask

    with EditionFolder(job.location.edition).open() as edition:
        graph: Graph
        if job.location.endpoint:
            graph = _remote_graph(job.location, job.seconds)
        else:
            graph = LocalGraph(_oxigraph(job.location.edition, edition.state.checkpoint))
        return ask(graph, edition.index, task.question, task.about, task.date, task.scope)


def _check(job: Job, task: Upload | Quality) -> object:
    from isdf_graph.workers import checks

    if isinstance(task, Upload):
        return checks.check_upload(task)
    with EditionFolder(job.location.edition).open() as edition:
        return checks.check_quality(edition)


def _do(job: Job) -> object:
    task = job.task
    if isinstance(task, Upload | Quality):
        return _check(job, task)
    if isinstance(task, Ask):
        return _answer(job, task)
    results = _results(job, task)
    if isinstance(task, Preview):
        return formats.first_rows(results, task.rows)
    is_graph = isinstance(results, pyoxigraph.QueryTriples)
    media_type = task.graph_type if is_graph else task.result_type
    if media_type is None:
        return None, ", ".join(formats.GRAPH_TYPES if is_graph else formats.RESULT_TYPES).encode()
    out = formats.Capped(job.most_bytes)
    formats.write_results(results, out, media_type)
    return media_type, out.getvalue()


def _set_alarm(seconds: float) -> None:
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_REAL, min(seconds, 1e8))


def _serve() -> None:
    jobs, replies = sys.stdin.buffer, sys.stdout.buffer
    replies.write(b"+")
    replies.flush()
    while header := jobs.read(HEADER_BYTES):
        job: Job = pickle.loads(jobs.read(int.from_bytes(header)))
        _set_alarm(job.seconds + _GRACE_SECONDS)
        try:
            reply = frame(_do(job))
        except IsdfError as error:
            reply = frame(error)
        except MemoryError:
            reply = frame(QueryError("The query needs more memory than worker_memory_mb allows."))
        _set_alarm(0)
        replies.write(reply)
        replies.flush()


def main(memory_mb: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        # The large stack counts towards the limit, used or not.
        wanted = (memory_mb + 512) << 20
        resource.setrlimit(resource.RLIMIT_DATA, (wanted if hard < 0 else min(wanted, hard), hard))
    on_large_stack(_serve)


if __name__ == "__main__":
    main(int(sys.argv[1]))
