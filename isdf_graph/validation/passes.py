"""Runs our shapes in passes, each on the triples that its shapes can see, to bound the memory.

A shape that sees only its focus node's triples runs on a few subjects at a time. Any other runs on
the properties and classes that it names. The one that looks for unknown terms gets a sample of each.
"""

import tempfile
from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from itertools import chain
from pathlib import Path

from isdf_graph.rdf.ntriples import ISDF, TYPE, Triple
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.validation.engines import Result, run_shacl_rust
from isdf_graph.validation.shapes import SH, SHAPE, sh
from isdf_graph.validation.sight import SUBCLASS, footprint, is_local
from isdf_graph.validation.sorting import Sorter, batches
from isdf_graph.validation.sweeping import Sweep

TERMS_EXIST = f"<{SHAPE}terms-exist>"

# A triple takes about 150 bytes, or 500 for SPARQL. In a larger pass, each also takes more time.
_MOST_TRIPLES = 2_000_000
# The engines let go of the interpreter's lock, and load on one core.
_AT_ONCE = 2

Job = Future[list[Result]]


def run_on_lines(lines: Iterable[str], shapes: Iterable[Triple]) -> list[Result]:
    return _run_on(map(str.encode, lines), shapes)


def _run_on(pieces: Iterable[bytes], shapes: Iterable[Triple]) -> list[Result]:
    with tempfile.TemporaryDirectory(prefix="isdf-") as folder:
        with (path := Path(folder, "data.nt")).open("wb") as file:
            file.writelines(pieces)
        return run_shacl_rust(path, shapes)


def run_in_passes(lines: Iterable[str], shapes: Sequence[Triple]) -> list[Result]:
    """The lines of one subject must be next to each other."""
    with tempfile.TemporaryDirectory(prefix="isdf-") as folder:
        pool = ThreadPoolExecutor(_AT_ONCE)
        try:
            jobs = _Runner(shapes, Sorter(Path(folder))).start(lines, pool)
            return [result for job in jobs for result in job.result()]
        finally:
            pool.shutdown(cancel_futures=True)


def _passes(
    index: TripleIndex, shapes: Iterable[str], sizes: Counter[str]
) -> list[tuple[set[str], set[str]]]:
    """The shapes of each pass, and the properties and classes that it needs."""
    classes = {key for key in sizes if key[len(ISDF) + 1 :][:1].isupper()}
    # With subclasses of the user's own, any class may matter.
    always = classes | {TYPE} if sizes[SUBCLASS] else set()
    needs = {shape: footprint(index, shape) | always for shape in shapes}

    def size(keys: set[str]) -> int:
        return sum(sizes[key] for key in keys)

    found: list[tuple[set[str], set[str]]] = []
    for shape in sorted(needs, key=lambda shape: (-size(needs[shape]), shape)):
        fitting = (
            each
            for each in found
            if size(each[1] | needs[shape]) <= max(_MOST_TRIPLES, size(each[1]))
        )
        if (chosen := next(fitting, None)) is None:
            found.append(chosen := (set(), set()))
        chosen[0].add(shape)
        chosen[1].update(needs[shape])
    return found


class _Runner:
    def __init__(self, shapes: Sequence[Triple], sorter: Sorter) -> None:
        self._sorter = sorter
        self._index = TripleIndex(shapes)
        self._targets: dict[str, list[Triple]] = {}
        self._rest: list[Triple] = []
        for triple in shapes:
            is_target = triple[1].startswith(f"<{SH}target")
            (self._targets.setdefault(triple[0], []) if is_target else self._rest).append(triple)

    def start(self, lines: Iterable[str], pool: Executor) -> list[Job]:
        index, sorter, shapes = self._index, self._sorter, self._targets.keys() - {TERMS_EXIST}
        local = {shape for shape in shapes if is_local(index, shape)}
        seen = {key for shape in local for key in footprint(index, shape)}
        jobs: list[Job] = []
        for parts in map(sorter.add, batches(lines)):
            for job in jobs[: -2 * _AT_ONCE][-1:]:
                job.result()  # So that few batches wait in memory.
            pieces = [parts[key] for key in seen & parts.keys()]
            jobs.append(pool.submit(_run_on, pieces, self._aimed(local)))
        if sorter.sizes[SUBCLASS]:
            jobs, local = [], set()
        queried = {shape for shape in shapes if sh("sparql") in index.about(shape)}
        for run, chosen in ((self._sweep, queried), (self._run, shapes - queried - local)):
            jobs += [pool.submit(run, *each) for each in _passes(index, chosen, sorter.sizes)]
        if TERMS_EXIST in self._targets:
            samples = sorter.samples.values()
            jobs.append(pool.submit(run_on_lines, samples, self._aimed({TERMS_EXIST})))
        return jobs

    def _aimed(self, shapes: set[str]) -> Iterable[Triple]:
        """All the shapes, with targets for these alone."""
        return chain(self._rest, *(self._targets[shape] for shape in shapes))

    def _run(self, shapes: set[str], keys: set[str]) -> list[Result]:
        with self._sorter.joined(keys) as path:
            return run_shacl_rust(path, self._aimed(shapes))

    def _sweep(self, shapes: set[str], keys: set[str]) -> list[Result]:
        with self._sorter.joined(keys) as path:
            sweep = Sweep(path, self._index, has_blank_nodes=self._sorter.may_have_blank_nodes)
        found = {shape: sweep.results(shape, self._targets[shape]) for shape in shapes}
        del sweep
        results = [result for each in found.values() for result in each or ()]
        left = {shape for shape, each in found.items() if each is None}
        return results + self._run(left, keys) if left else results
