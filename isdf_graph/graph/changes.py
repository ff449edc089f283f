"""Reads the change log: which triples have come and gone since a position in it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from isdf_graph.common.database import EACH, Database, in_batches
from isdf_graph.graph.pieces import Layer, group_of
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.rdf.ntriples import TYPE, Triple, isdf, split_line

TOTALS = ("triples", "relationships", "served_triples", "served_relationships")
_LINES_AT_ONCE = 50_000
_IS_RELATIONSHIP = f" {TYPE} {isdf('Relationship')} .\n"


@dataclass
class Difference:
    """Some of a change to the published graph.

    `totals` is what it adds to the counts. Those whose names start with `served_` leave out drafts.
    """

    removed: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)
    totals: Counter[str] = field(default_factory=Counter)

    def count(self, lines: Iterable[str], sign: int, prefix: str = "") -> None:
        for line in lines:
            self.totals[f"{prefix}triples"] += sign
            if line.endswith(_IS_RELATIONSHIP):
                self.totals[f"{prefix}relationships"] += sign


def log_position(database: Database) -> int:
    """Returns the number of the last entry that was ever logged."""
    return int(database.value("SELECT seq FROM sqlite_sequence WHERE name = 'change_log'") or 0)


def logged_triples(database: Database, since: int, layers: Iterable[Layer]) -> list[Triple]:
    """Returns the triples that these layers have gained or lost after a position in the log."""
    sql = f"""SELECT line FROM change_log WHERE id > ? AND +layer IN {EACH}
        GROUP BY line, layer HAVING sum(sign) != 0"""
    return [split_line(line) for line in database.column(sql, since, list(layers))]


def counted(text: bytes, prefix: str = "") -> dict[str, int]:
    """Returns what some N-Triples add to the totals whose names have this prefix."""
    return {
        f"{prefix}triples": text.count(b"\n"),
        f"{prefix}relationships": text.count(_IS_RELATIONSHIP.encode()),
    }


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
    difference = Difference(
        sorted(served_before - served_after), sorted(served_after - served_before)
    )
    difference.count(after - before, 1)
    difference.count(before - after, -1)
    difference.count(difference.added, 1, "served_")
    difference.count(difference.removed, -1, "served_")
    return difference
