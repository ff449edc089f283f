"""Prints the table of docs/performance.md, and exits 1 if a figure misses its target."""

import argparse
import os
import sys
import tempfile
from itertools import chain
from pathlib import Path

from benchmarks import asking, importing, validating


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "--functions", type=int, default=100_000, help="the size of the largest store"
    )
    parser.add_argument("--only", choices=["stores", "file"], help="one half of the table")
    options = parser.parse_args()
    functions = options.functions
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}\n")
    print("| Work | Measured | Target | Holds |\n|---|---|---|---|")
    missed = 0
    with tempfile.TemporaryDirectory(prefix="isdf-benchmark-") as folder:
        small, large = Path(folder, "small"), Path(folder, "large")
        stores = chain(
            importing.rows(small, large, functions),
            asking.page_rows(small, large, functions),
            asking.question_rows(small, functions // 10),
        )
        file = validating.rows(Path(folder), functions // 20)
        for row in {"stores": stores, "file": file}.get(options.only) or chain(stores, file):
            print(f"| {' | '.join(row[:3])} | {'yes' if row.holds else 'no'} |", flush=True)
            missed += not row.holds
    return int(missed > 0)


sys.exit(main())
