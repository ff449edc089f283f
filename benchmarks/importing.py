"""Imports and checks of whole stores, and the re-import of one small source."""

import filecmp
import statistics
from collections.abc import Iterator

from benchmarks.cases import Case
from benchmarks.floor import bare_load
from benchmarks.generate import small_source
from benchmarks.measuring import Row, Run, require


def _import_then_validate(case: Case) -> tuple[Run, Run]:
    """Makes the store afresh, and returns the import with no validation and the validation."""
    case.delete_store()
    imported = case.isdf("import", case.sources, "--no-validate")
    return imported, case.isdf("validate", "--format", "csv")


def rows(small: Case, large: Case, functions: int) -> Iterator[Row]:
    """Times the import and the validation at both sizes, and a small re-import at the larger."""
    # A short run is at the mercy of the machine, so the small store is made three times.
    first = _import_then_validate(small)
    imported, checked = _import_then_validate(large)
    later = (_import_then_validate(small) for _ in range(2))
    before = [statistics.median_low(each) for each in zip(first, *later, strict=True)]
    graph = large.export()
    bare = bare_load(graph)
    triples = bare.triples
    require(f"in {triples:,} triples" in imported.output, "the bulk load has as many triples")
    ratio = imported.seconds / bare.seconds
    said = f"{ratio:.2f} × the bare bulk load ({imported.seconds:.0f} s, {bare.seconds:.0f} s)"
    yield Row(
        f"Import {functions:,} functions, {triples:,} triples", said, "at most 3 ×", ratio <= 3
    )
    for name, one, other in zip(("Import", "Validation"), before, (imported, checked), strict=True):
        ratio = other.seconds / one.seconds
        said = (
            f"{ratio:.1f} × ({one.seconds:.1f} s, {other.seconds:.0f} s), in {other.megabytes:,} MB"
        )
        holds = ratio <= 12 and other.megabytes <= 4096
        yield Row(f"{name}, {functions // 10:,} → {functions:,}", said, "at most 12 ×, 4 GB", holds)
    # There and back, so that the store that was built whole is the rebuild to compare with.
    again = [large.isdf("import", small_source(large.sources, version)) for version in (1, 0)]
    require(all("Replaced small.csv" in each.output for each in again), "the source was replaced")
    graph_again = large.export("again.nt")
    require(filecmp.cmp(graph, graph_again, shallow=False), "the graph is the same")
    require(large.findings() == checked.output, "the findings are the same")
    graph.unlink()
    graph_again.unlink()
    seconds, full = max(each.seconds for each in again), imported.seconds
    said = f"{seconds / full:.3f} of the import with no check ({seconds:.1f} s, {full:.0f} s)"
    yield Row("Re-import and check 50 functions", said, "at most 0.1", seconds <= full / 10)
