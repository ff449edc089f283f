"""The import of real records with validation: its time, its memory and its size on disk."""

import re
from collections.abc import Iterator

from benchmarks.cases import Case
from benchmarks.floor import bare_load, bare_parse
from benchmarks.measuring import Row, Run, disk_megabytes, require
from isdf_graph import Store


def record_count(imported: Run) -> int:
    """Returns the number of records that an import says the graph has."""
    counts = re.findall(r"([\d,]+) records\b", imported.output)
    require(bool(counts), "the import says how many records there are")
    return int(counts[0].replace(",", ""))


def rows(case: Case) -> Iterator[Row]:
    """Imports the case afresh, and compares that with the floor."""
    imported = case.import_afresh()
    disk = disk_megabytes(case.store)
    records = f"{record_count(imported):,} records"
    yield Row(
        f"Memory of the import of {records}",
        f"{imported.megabytes:,} MB (the import took {imported.seconds:.0f} s)",
        "at most 2.5 GB",
        imported.megabytes <= 2560,
    )

    parsed = bare_parse(case.sources)
    graph = case.export()
    loaded = bare_load(graph)
    graph.unlink()
    require(int(parsed.output) == len(Store(case.store).sources()), "lxml parses as many files")
    require(f"in {loaded.triples:,} triples" in imported.output, "the load has as many triples")
    floor = parsed.seconds + loaded.seconds
    yield Row(
        f"The floor for {records}, {loaded.triples:,} triples",
        f"{floor:.0f} s (lxml {parsed.seconds:.0f} s, bare bulk load {loaded.seconds:.0f} s)",
        "none",
        True,
    )

    ratio = imported.seconds / floor
    said = f"{ratio:.2f} × the floor ({imported.seconds:.0f} s, {floor:.0f} s)"
    yield Row(f"Import {records}, with validation", said, "at most 5 ×", ratio <= 5)

    ratio = disk / loaded.disk_megabytes
    said = f"{ratio:.2f} × the bare Oxigraph folder ({disk:,} MB, {loaded.disk_megabytes:,} MB)"
    yield Row(f"The store of {records} on disk", said, "at most 4 ×", ratio <= 4)


def memory_growth_rows(large: Case, huge: Case) -> Iterator[Row]:
    """Imports the huge case afresh, and compares its memory with that of the large one."""
    before, after = large.imported(), huge.import_afresh()
    ratio = after.megabytes / before.megabytes
    yield Row(
        f"Memory of the import, {record_count(before):,} → {record_count(after):,} records",
        f"{ratio:.2f} × ({before.megabytes:,} MB, {after.megabytes:,} MB)",
        "at most 1.25 ×",
        ratio <= 1.25,
    )
