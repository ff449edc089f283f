"""The questions over HTTP beside two other endpoints, and the pages at two sizes."""

import random
import shutil
import statistics
import time
from collections.abc import Iterator

import httpx

from benchmarks.cases import Case
from benchmarks.generate import function_id
from benchmarks.measuring import (
    BIN,
    Row,
    fetch_page,
    isdf,
    python,
    read_into_cache,
    require,
    run,
    serving,
    serving_store,
)
from isdf_graph.common.settings import DEFAULT_BASE
from isdf_graph.questions.answers import sparql_for
from isdf_graph.questions.catalogue import QUESTIONS

_REPEATS = 30
# rdflib is stopped after this long, and is then taken to have needed just that.
_PATIENCE = 20
_ENGINES = "import sys, isdf_api.cli; print(len({'rdflib', 'pyoxigraph', 'shacl_rust'} & set(sys.modules)))"

Timed = tuple[float, list[list[tuple[str, str]]] | None]


def _queries(name: str, functions: int) -> list[str]:
    """Each is about another thing, so that no answer can come from a cache."""
    question, chance = QUESTIONS[name], random.Random(name)
    # These have parts, a handover or a predecessor, where the question needs one.
    numbers = {
        "subtree": range(functions // 50, functions // 9),
        "handovers": range(0, functions, 10),
        "succession": range(24, functions, 25),
    }.get(name, range(functions // 8, functions // 5))
    stem = {
        "function": f"function/{function_id(0)[:-1]}",
        "body": "agent/GB-B",
        "record": "record/GB-R",
    }
    return [
        sparql_for(
            question.path.name, question.about, f"{DEFAULT_BASE}{stem[question.about]}{number}"
        )
        for number in chance.sample(numbers, min(_REPEATS, len(numbers)))
    ]


def _ask(client: httpx.Client, path: str, query: str) -> Timed:
    start = time.perf_counter()
    try:
        response = client.post(
            path,
            data={"query": query},
            headers={"Accept": "application/sparql-results+json"},
            timeout=_PATIENCE,
        )
    except httpx.TimeoutException:
        return _PATIENCE, None
    seconds = time.perf_counter() - start
    rows = response.raise_for_status().json()["results"]["bindings"]
    return seconds, sorted(
        sorted((name, node["value"]) for name, node in row.items()) for row in rows
    )


def _ask_both(ours: httpx.Client, peer: httpx.Client, turn: int, query: str) -> tuple[Timed, Timed]:
    """Asks our endpoint and `oxigraph serve`. They take turns to go first, as the first is slower."""
    if turn % 2:
        theirs = _ask(peer, "/query", query)
        return _ask(ours, "/sparql", query), theirs
    return _ask(ours, "/sparql", query), _ask(peer, "/query", query)


def question_rows(case: Case, functions: int) -> Iterator[Row]:
    """Times each question on our endpoint, on `oxigraph serve` and on rdflib-endpoint."""
    case.make_ready()
    folder, graph = case.folder, case.export()
    shutil.rmtree(folder / "peer", ignore_errors=True)
    run(BIN / "oxigraph", "load", "--location", folder / "peer", "--file", graph)
    oxigraph = (
        BIN / "oxigraph",
        "serve",
        "--location",
        folder / "peer",
        "--bind",
        "127.0.0.1:{port}",
    )
    queries = {name: _queries(name, functions) for name in QUESTIONS}
    ours: dict[str, list[Timed]] = {}

    with serving_store(case.store) as (one, _), serving(*oxigraph) as (other, _):
        for name, listed in queries.items():
            pairs = [_ask_both(one, other, *each) for each in enumerate(listed)]
            require(all(a[1] == b[1] for a, b in pairs), f"the answers to {name} are equal")
            require(any(a[1] for a, _ in pairs), f"{name} has an answer")
            ours[name] = [a for a, _ in pairs]
            mine, theirs = (statistics.median(pair[n][0] for pair in pairs) * 1000 for n in (0, 1))
            said = f"{mine / theirs:.2f} × `oxigraph serve` ({mine:.1f} ms, {theirs:.1f} ms)"
            holds = mine <= max(theirs * 1.5, theirs + 3)
            yield Row(
                f"Question `{name}`, at {functions:,}", said, "at most 1.5 ×, or 3 ms more", holds
            )
    ratios, stopped, waiting = [], 0, list(queries)
    while waiting:
        with serving(
            BIN / "rdflib-endpoint",
            "serve",
            "--host",
            "127.0.0.1",
            "--port",
            "{port}",
            graph,
        ) as (peer, _):
            _ask(peer, "/", "SELECT * { ?s ?p ?o } LIMIT 1")
            while waiting:
                name = waiting.pop(0)
                number = next(n for n, (_, rows) in enumerate(ours[name]) if rows)
                seconds, rows = _ask(peer, "/", queries[name][number])
                require(
                    rows in (None, ours[name][number][1]), f"rdflib's answer to {name} is equal"
                )
                ratios.append(seconds / statistics.median(each for each, _ in ours[name]))
                if rows is None:
                    stopped += 1
                    break  # It is still busy, so it is started again.
    ratio = statistics.geometric_mean(ratios)
    said = f"{'over ' * bool(stopped)}{ratio:.0f} × as fast as rdflib-endpoint ({stopped} stopped)"
    yield Row("All questions, geometric mean", said, "at least 10 ×", ratio >= 10)


def _addresses(functions: int) -> Iterator[tuple[str, str]]:
    chance = random.Random(1)
    for _ in range(200):
        number, parent = chance.randrange(functions), chance.randrange(functions // 9)
        yield "Function page", f"/function/{function_id(number)}"
        yield "Tree", f"/tree?root={DEFAULT_BASE}function/{function_id(parent)}&year=1930"
        yield (
            "Search",
            "/search?q=" + chance.choice(["harbours", "inspection of mines", f"series {number}"]),
        )


def page_rows(small: Case, large: Case, functions: int) -> Iterator[Row]:
    """Times the pages and the start of the server at both sizes, and `isdf --help`."""
    for case in (small, large):
        case.make_ready()
        read_into_cache(case.store)
    times: dict[str, tuple[list[float], list[float]]] = {}
    with serving_store(small.store) as (one, first), serving_store(large.store) as (other, second):
        for pair in zip(_addresses(functions // 10), _addresses(functions), strict=True):
            for side, (client, (name, path)) in enumerate(zip((one, other), pair, strict=True)):
                response = fetch_page(client, path).raise_for_status()
                times.setdefault(name, ([], []))[side].append(
                    response.elapsed.total_seconds() * 1000
                )
    sizes = f"{functions // 10:,} → {functions:,}"
    for name, both in times.items():
        low, high = (statistics.quantiles(each, n=20)[-1] for each in both)
        said = f"{high / low:.2f} × ({low:.0f} ms, {high:.0f} ms)"
        yield Row(f"{name}, 95th percentile, {sizes}", said, "at most 2 ×", high <= low * 2)
    said = f"{second / first:.2f} × ({first:.1f} s, {second:.1f} s)"
    yield Row(
        f"Start of `isdf serve`, {sizes}", said, "no growth (under 1.5 ×)", second < first * 1.5
    )
    engines = int(python(_ENGINES).output)
    yield Row(
        "`isdf --help`",
        f"{isdf('--help').seconds:.2f} s, {engines} RDF engines",
        "no engine",
        not engines,
    )
