"""Prints the table of docs/performance.md, and exits 1 if a figure misses its target."""

import argparse
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import asking, editing, growth, importing, real_import, reimporting, validating
from benchmarks.cases import notaries_case, sheets_case
from benchmarks.measuring import Row

# In the order in which they run, so that a part finds the stores that an earlier one made.
_PARTS = {
    "import": "real records beside the floor: time, memory and disk",
    "edit": "one edit of real records, at two sizes",
    "sheets": "import and validation of the generated sheets, at two sizes",
    "pages": "the pages of the generated sheets, at two sizes",
    "questions": "the questions, beside other endpoints",
    "cell": "one changed cell in the large sheet",
    "growth": "long chains, and many rows with one identifier",
    "file": "validation of an RDF file, beside other engines",
    "huge": "the memory for 2 million records, which runs only if it is asked for",
}


def _parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="parts:\n" + "\n".join(f"  {name:<11}{what}" for name, what in _PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("--only", nargs="+", choices=_PARTS, metavar="PART", help="the parts to run")
    add("--huge", action="store_true", help="run the part `huge` too")
    add("--copies", type=int, default=10, help="copies of 50,000 real records (default: 10)")
    add("--small-copies", type=int, default=1, help="copies in the smaller store (default: 1)")
    add("--huge-copies", type=int, default=38, help="copies for `huge` (default: 38)")
    add("--functions", type=int, default=100_000, help="functions in the sheets (default: 100000)")
    add(
        "--folder",
        type=Path,
        help="keep the data and the stores here. A later run uses them again, with the figures of "
        "their imports. Only import, sheets, growth, file and huge always import afresh",
    )
    return parser.parse_args()


def _rows(part: str, folder: Path, options: argparse.Namespace) -> Iterator[Row]:
    """Returns the rows of one part. Each is measured when it is asked for."""
    functions = options.functions
    if part == "growth":
        return growth.rows(folder)
    if part == "file":
        return validating.rows(folder, functions // 20)
    if part == "import":
        return real_import.rows(notaries_case(folder, options.copies))
    if part == "edit":
        small = notaries_case(folder, options.small_copies)
        return editing.rows(small, notaries_case(folder, options.copies))
    if part == "huge":
        huge = notaries_case(folder, options.huge_copies)
        return real_import.memory_growth_rows(notaries_case(folder, options.copies), huge)
    if part == "cell":
        return reimporting.rows(sheets_case(folder, functions), functions)
    small = sheets_case(folder, functions // 10)
    if part == "questions":
        return asking.question_rows(small, functions // 10)
    if part == "pages":
        return asking.page_rows(small, sheets_case(folder, functions), functions)
    return importing.rows(small, sheets_case(folder, functions), functions)


def main() -> int:
    options = _parse_options()
    chosen = set(options.only or _PARTS.keys() - {"huge"})
    if options.huge:
        chosen.add("huge")
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}\n")
    print("| Work | Measured | Target | Holds |\n|---|---|---|---|", flush=True)
    missed = 0
    with tempfile.TemporaryDirectory(prefix="isdf-benchmark-") as temporary:
        folder = Path(options.folder or temporary).resolve()
        for part in _PARTS:
            if part not in chosen:
                continue
            for row in _rows(part, folder, options):
                print(f"| {' | '.join(row[:3])} | {'yes' if row.holds else 'no'} |", flush=True)
                missed += not row.holds
    return int(missed > 0)


sys.exit(main())
