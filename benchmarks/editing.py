"""One edit in a running process, timed until its page and its findings show it."""

import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import httpx

from benchmarks.cases import Case
from benchmarks.conditions import CONDITIONS, TOO_LONG, Condition, first_findings, under
from benchmarks.measuring import Row, fetch_page, read_into_cache, require, serving_store
from benchmarks.real_import import record_count
from isdf_graph import Store
from isdf_graph.common.settings import DEFAULT_BASE

# Each round edits a title, dates and a history. The first only warms the processes up.
_ROUNDS = 21
_KINDS = 3
_DRAFT_RECORDS = 10
_DRAFT_AGENTS = 2
# Seconds after which a page is taken never to show the edit.
_PATIENCE = 600

_RECORDS = "?thing isdf:parentUnit ?parent ; isdf:title ?title ; isdf:period ?period"
_LEAVES = _RECORDS + " FILTER NOT EXISTS { ?thing isdf:childUnit ?child }"
_AGENTS = "?thing a isdf:Agent ; isdf:importedFrom ?source"


class Edit(NamedTuple):
    iri: str
    field: str
    value: str


class Timed(NamedTuple):
    seconds: float
    rules: list[str]


def _pick(store: Store, pattern: str, number: int, taken: list[str]) -> list[str]:
    """Returns the IRIs of things that match the pattern, the same ones in every run."""
    result = store.query(
        "PREFIX isdf: <https://w3id.org/isdf-graph/ontology#> "
        f"SELECT DISTINCT ?thing {{ {pattern} }} "
        f"ORDER BY MD5(STR(?thing)) LIMIT {number + len(taken)}"
    )
    iris = [str(value) for row in result.bindings for value in row.values()]
    free = [iri for iri in iris if iri not in taken]
    require(len(free) >= number, "there are enough things to edit")
    return free[:number]


def _plan(case: Case) -> tuple[list[Edit], list[str]]:
    """Returns the edits to time, and the IRIs of other things to turn into drafts."""
    store = Store(case.store)
    records = _pick(store, _RECORDS, 2 * _ROUNDS, [])
    agents = _pick(store, _AGENTS, _ROUNDS, [])
    edits = []
    for number in range(_ROUNDS):
        edits += [
            Edit(records[number], "title", f"Edited title {number}." + " of a deed" * 50),
            Edit(records[_ROUNDS + number], "dates", f"{1990 + number}-1401"),
            Edit(agents[number], "history", f"Edited history {number}"),
        ]
    drafts = _pick(store, _LEAVES, _DRAFT_RECORDS, records)
    drafts += _pick(store, _AGENTS, _DRAFT_AGENTS, agents)
    return edits, drafts


def _page(client: httpx.Client, iri: str) -> httpx.Response:
    return fetch_page(client, "/" + iri.removeprefix(DEFAULT_BASE))


def _time_edit(store: Store, client: httpx.Client, edit: Edit, condition: Condition) -> Timed:
    """Makes the edit, and stops the clock when the server's page has the new value."""
    before = _page(client, edit.iri).raise_for_status()
    require(edit.value not in before.text, "the page lacks the value before the edit")
    start = time.perf_counter()
    result = store.edit(edit.iri, set={edit.field: edit.value}, shapes=condition.shapes)
    while edit.value not in _page(client, edit.iri).text:
        require(time.perf_counter() - start < _PATIENCE, f"the page of {edit.iri} shows the edit")
        time.sleep(0.002)
    seconds = time.perf_counter() - start

    rules = sorted(finding.rule.id for finding in result.findings)
    if edit.field == "dates":
        require("period-reversed" in rules, "reversed dates give a finding")
    if edit.field == "title" and condition.shapes:
        messages = [finding.message for finding in result.findings]
        require(TOO_LONG in messages, "a long title breaks the given shape")
    return Timed(seconds, rules)


@contextmanager
def _editing(
    case: Case, condition: Condition, drafts: list[str]
) -> Iterator[Callable[[Edit], Timed]]:
    """Starts `isdf serve` under a condition, and gives a function that times an edit beside it."""
    withheld = drafts if condition.withholds else []
    with under(condition, case):
        store = Store(case.store, notify=lambda _: None)
        for iri in withheld:
            store.edit(iri, set={"status": "Draft"})
        first_findings(condition, case)
        read_into_cache(case.store)
        with serving_store(case.store) as (client, _):
            yield lambda edit: _time_edit(store, client, edit, condition)
            for iri in withheld:
                require(_page(client, iri).status_code == 404, f"the draft {iri} is withheld")


def _medians(timed: Sequence[Timed]) -> list[float]:
    """Returns the median of each kind of edit, as that of all would hide one slow kind."""
    return [statistics.median(each.seconds for each in timed[n::_KINDS]) for n in range(_KINDS)]


def rows(small: Case, large: Case) -> Iterator[Row]:
    """Makes the same edits in both stores, under each condition."""
    small_import, large_import = small.imported(), large.imported()
    few, many = record_count(small_import), record_count(large_import)
    edits, drafts = _plan(small)
    for condition in CONDITIONS:
        # The stores take turns, so that a change in the machine's speed affects both alike.
        with (
            _editing(small, condition, drafts) as edit_small,
            _editing(large, condition, drafts) as edit_large,
        ):
            pairs = [(edit_small(edit), edit_large(edit)) for edit in edits]
        in_small, in_large = zip(*pairs[_KINDS:], strict=True)
        require(
            [each.rules for each in in_small] == [each.rules for each in in_large],
            "each edit has the same findings at both sizes",
        )
        medians = list(zip(_medians(in_small), _medians(in_large), strict=True))
        low, high = max(medians, key=lambda pair: pair[1] / pair[0])
        slowest = max(each.seconds for each in in_large)
        yield Row(
            f"One edit, {few:,} → {many:,} records{condition.suffix}",
            f"{high / low:.2f} × ({low * 1000:.0f} ms, {high * 1000:.0f} ms)",
            "at most 1.5 ×",
            high <= low * 1.5,
        )
        high = max(_medians(in_large))
        share = high / large_import.seconds
        yield Row(
            f"One edit at {many:,} records{condition.suffix}",
            f"{share:.5f} of the import ({high * 1000:.0f} ms, {large_import.seconds:.0f} s; "
            f"the slowest took {slowest * 1000:.0f} ms)",
            "under 0.001",
            share < 0.001,
        )
