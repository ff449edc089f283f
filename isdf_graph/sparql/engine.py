"""Runs one query on an Oxigraph store."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import TypeVar

import pyoxigraph
from pyoxigraph import NamedNode, QueryBoolean, QuerySolutions, QueryTriples

from isdf_graph.common.errors import QueryError
from isdf_graph.common.settings import Settings
from isdf_graph.rdf.ntriples import PREFIXES
from isdf_graph.sparql import guard

T = TypeVar("T")
Results = QuerySolutions | QueryBoolean | QueryTriples

_STACK_BYTES = 256 << 20
_STACK_LOCK = threading.Lock()


def run(
    store: pyoxigraph.Store,
    query: str,
    base: str,
    default_graphs: Sequence[str] = (),
    named_graphs: Sequence[str] = (),
    *,
    most_nested: int = Settings.max_query_nesting,
) -> Results:
    """Checks a query with the guard, runs it, and returns its results.

    The results are lazy, and must be read on the thread that asked for them.
    """
    guard.check(query, most_nested)
    has_dataset = bool(default_graphs or named_graphs)
    try:
        return store.query(
            query,
            base_iri=base,
            prefixes=PREFIXES,
            default_graph=[NamedNode(iri) for iri in default_graphs] if has_dataset else None,
            named_graphs=[NamedNode(iri) for iri in named_graphs] if has_dataset else None,
        )
    except SyntaxError as error:
        raise guard.syntax_error(query, error) from None
    except ValueError as error:
        raise QueryError(f"A graph of the dataset is not named by a valid IRI: {error}") from None
    except RuntimeError as error:
        raise QueryError(f"The query cannot be run: {error}") from None


def on_large_stack(work: Callable[[], T]) -> T:
    """Runs `work` on a thread with a large stack, and returns its result or raises its error.

    Oxigraph recurses on long expressions, and would overflow an ordinary stack.
    """
    future: Future[T] = Future()

    def target() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            # The frames may hold results, which cannot be dropped on another thread.
            future.set_exception(error.with_traceback(None))

    with _STACK_LOCK:
        before = threading.stack_size(_STACK_BYTES)
        try:
            threading.Thread(target=target, daemon=True).start()
        finally:
            threading.stack_size(before)
    return future.result()
