"""Reads the change log: which triples have come and gone since a position in it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from isdf_graph.common.database import EACH, Database, in_batches
from isdf_graph.graph.pieces import Layer, group_of
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.rdf.ntriples import TYPE, Triple, isdf, split_line

_LINES_AT_ONCE = 50_000
_IS_RELATIONSHIP = f" {TYPE} {isdf('Relationship')} .\n".encode()


class Difference(NamedTuple):
    """Some of a change to the published graph. `totals` is what it adds to the counts."""

    removed: list[str]
    added: list[str]
    totals: Counter[str]


def log_position(database: Database) -> int:
    """Returns the number of the last entry that was ever logged."""
    return int(database.value("SELECT seq FROM sqlite_sequence WHERE name = 'change_log'") or 0)


def logged_triples(database: Database, since: int, layers: Iterable[Layer]) -> list[Triple]:
    """Returns the triples that these layers have gained or lost after a position in the log."""
    sql = f"""SELECT line FROM change_log WHERE id > ? AND +layer IN {EACH}
        GROUP BY line, layer HAVING sum(sign) != 0"""
    return [split_line(line) for line in database.column(sql, since, list(layers))]


def counted(text: bytes) -> Counter[str]:
    """Counts the triples and the relationships in some N-Triples."""
    return Counter(triples=text.count(b"\n"), relationships=text.count(_IS_RELATIONSHIP))


def totals_of(whole: Counter[str], served: Counter[str]) -> Counter[str]:
    """Returns both counts under their stored names. Those that start with `served_` lack drafts."""
    totals: Counter[str] = Counter()
    for name in ("triples", "relationships"):
        totals[name], totals[f"served_{name}"] = whole[name], served[name]
    return totals


def differences(whole: StoredGraph, since: int, switched: set[str]) -> Iterator[Difference]:
    """Yields what the published graph has gained and lost after a position in the log.

    `switched` are the nodes that have started or ceased to be withheld in that time.
    """
    sql = f"SELECT line, sum(sign) FROM change_log WHERE id > ? AND +layer IN {EACH} GROUP BY line"
    gains = dict(whole.database.rows(sql, since, list(whole.layers)))
    for line in whole.lines_of({group_of(node) for node in switched}):
        gains.setdefault(line, 0)
    for node in switched:
        for triple in whole.triples_naming(node):
            gains.setdefault(f"{' '.join(triple)} .\n", 0)
    for lines in in_batches(sorted(gains), _LINES_AT_ONCE):
        yield _difference(whole, {line: gains[line] for line in lines}, switched)


def _difference(whole: StoredGraph, gains: dict[str, int], switched: set[str]) -> Difference:
    """Compares some lines before and after. A line stays for as long as any piece holds it."""
    occurrences = whole.occurrences(gains)
    after = {line for line in gains if occurrences[line]}
    before = {line for line, gain in gains.items() if occurrences[line] - gain}
    withheld_after = whole.withheld_among({node for line in gains for node in split_line(line)})
    withheld_before = withheld_after ^ switched
    served_after = {line for line in after if withheld_after.isdisjoint(split_line(line))}
    served_before = {line for line in before if withheld_before.isdisjoint(split_line(line))}
    removed, added = sorted(served_before - served_after), sorted(served_after - served_before)
    totals = totals_of(_growth(before, after), _growth(served_before, served_after))
    return Difference(removed, added, totals)


def _growth(before: set[str], after: set[str]) -> Counter[str]:
    """Returns how much each count has risen, which may be less than nothing."""
    growth = counted("".join(after).encode())
    growth.subtract(counted("".join(before).encode()))
    return growth
