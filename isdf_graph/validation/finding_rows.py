"""The tables that hold findings, and the changes to one rule set's rows in them."""

from collections import Counter
from collections.abc import Iterable

from msgspec import msgpack

from isdf_graph.common.database import EACH, hashed, in_batches
from isdf_graph.common.key_index import KeyIndex
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.rdf.ntriples import PARTS, Triple
from isdf_graph.validation.checker import UNANALYSED, Outcome
from isdf_graph.validation.explaining import Explained, Unit, explain
from isdf_graph.validation.naming import read_key
from isdf_graph.validation.shapes import Shapes

# `theirs` is empty for our own rule set, and `position` is the last that it saw of the change log.
# Units and nodes are hashed. A finding's `focus` is NULL where it is the holder. Its `kind` is its
# shape and severity, and `finding_end` has the descriptions that it concerns besides the holder.
TABLES = f"""
CREATE TABLE rule_set (id INTEGER PRIMARY KEY, digest TEXT UNIQUE, profile TEXT, theirs BLOB,
    position INTEGER, targets INTEGER);
CREATE TABLE rule_set_target (rule_set INTEGER, node INTEGER,
    PRIMARY KEY (rule_set, node)) WITHOUT ROWID;
CREATE TABLE finding (id INTEGER PRIMARY KEY, rule_set INTEGER, unit INTEGER, focus INTEGER,
    holder INTEGER, fault INTEGER, kind INTEGER, explained BLOB);
CREATE INDEX finding_unit ON finding (unit);
CREATE INDEX finding_holder ON finding (holder);
CREATE INDEX finding_focus ON finding (focus) WHERE focus IS NOT NULL;
CREATE INDEX finding_fault ON finding (fault) WHERE fault IS NOT NULL;
CREATE INDEX finding_of_kind ON finding (kind);
CREATE TABLE finding_kind (id INTEGER PRIMARY KEY, rule_set INTEGER, shape TEXT, severity TEXT,
    number INTEGER);
{KeyIndex.schema("finding_end")}
CREATE INDEX finding_end_key ON finding_end (key);
{KeyIndex.schema("finding_read")}
CREATE INDEX finding_read_key ON finding_read (key);
"""

_ROWS_AT_ONCE = 5000

unpack = msgpack.Decoder(Explained).decode


def _unit_key(unit: Unit) -> int:
    """Returns a unit's hash. All the results of a run on the whole graph have the same."""
    return 0 if unit.check == UNANALYSED else hashed(f"{unit.check} {unit.node} {unit.value}")


class FindingRows:
    """Writes the rows of the rule set with this number, in the open transaction."""

    def __init__(self, graph: StoredGraph, number: int) -> None:
        self._graph = graph
        self._database = graph.database
        self._number = number
        self._read = KeyIndex(graph.database, "finding_read")
        self._ends = KeyIndex(graph.database, "finding_end")

    def save(self, outcome: Outcome) -> None:
        self.remove(outcome.explained)
        self.insert([each for found in outcome.explained.values() for each in found])
        sql = "INSERT OR IGNORE INTO rule_set_target SELECT ?, value FROM json_each(?)"
        self._count_targets(self._database.run(sql, self._number, outcome.targets).rowcount)

    def insert(self, explained: list[Explained]) -> None:
        start = self._database.value("SELECT coalesce(max(id), 0) + 1 FROM finding")
        kinds = self._count_kinds(explained)
        rows, read, ends = [], {}, {}
        for number, each in enumerate(explained, start):
            focus = hashed(each.focus) if each.focus != each.holder else None
            kind = kinds[each.result.shape, each.result.severity]
            keys = _unit_key(each.unit), focus, hashed(each.holder), each.fault, kind
            rows.append((number, self._number, *keys, msgpack.encode(each._replace(read=[]))))
            read[number] = each.read
            if others := each.site.others():
                ends[number] = map(hashed, others)
        self._database.insert("finding", rows)
        self._read.add(read)
        self._ends.add(ends)

    def remove(self, units: Iterable[Unit]) -> None:
        sql = f"SELECT id FROM finding WHERE unit IN {EACH} AND rule_set = ?"
        self._delete(self._database.column(sql, list(map(_unit_key, units)), self._number))

    def remove_targets(self, nodes: Iterable[str]) -> None:
        sql = f"DELETE FROM rule_set_target WHERE rule_set = ? AND node IN {EACH}"
        removed = self._database.run(sql, self._number, list(map(hashed, nodes))).rowcount
        self._count_targets(-removed)

    def explain_again(self, changes: list[Triple], shapes: Shapes) -> None:
        """Renews the words of the findings that rest on changed triples, such as a name."""
        keys = {read_key(subject, predicate) for subject, predicate, _ in changes}
        # A period or an event is named after the node that has it.
        keys.update(read_key(value) for _, predicate, value in changes if predicate in PARTS)
        sql = f"SELECT id, explained FROM finding WHERE id IN {EACH} AND rule_set = ?"
        for numbers in in_batches(sorted(self._read.owners(keys)), _ROWS_AT_ONCE):
            stale = dict(self._database.rows(sql, numbers, self._number))
            self._delete(list(stale))
            results = [(each.unit, each.result) for each in map(unpack, stale.values())]
            self.insert(explain(results, shapes, self._graph))

    def clear(self) -> None:
        """Removes all the findings and targets."""
        run, number = self._database.run, self._number
        own = "SELECT id FROM finding WHERE rule_set = ?"
        run(f"DELETE FROM finding_read WHERE owner IN ({own})", number)
        run(f"DELETE FROM finding_end WHERE owner IN ({own})", number)
        run("DELETE FROM finding WHERE rule_set = ?", number)
        run("DELETE FROM finding_kind WHERE rule_set = ?", number)
        run("DELETE FROM rule_set_target WHERE rule_set = ?", number)
        run("UPDATE rule_set SET targets = 0 WHERE id = ?", number)

    def drop(self) -> None:
        """Removes the rule set itself."""
        self.clear()
        self._database.run("DELETE FROM rule_set WHERE id = ?", self._number)

    def _delete(self, numbers: list[int]) -> None:
        sql = f"SELECT count(*), kind FROM finding WHERE id IN {EACH} GROUP BY +kind"
        lost = self._database.rows(sql, numbers)
        self._database.run_many("UPDATE finding_kind SET number = number - ? WHERE id = ?", lost)
        self._database.run(f"DELETE FROM finding WHERE id IN {EACH}", numbers)
        self._read.remove(numbers)
        self._ends.remove(numbers)

    def _count_kinds(self, new: list[Explained]) -> dict[tuple[str, str], int]:
        """Adds new findings to the counts, and returns the id for each shape and severity."""
        sql = """INSERT INTO finding_kind VALUES (?, ?, ?, ?, ?)
            ON CONFLICT (id) DO UPDATE SET number = number + excluded.number"""
        ids = {}
        counts = Counter((each.result.shape, each.result.severity) for each in new)
        for kind, count in counts.items():
            ids[kind] = hashed(f"{self._number} {kind}")
            self._database.run(sql, ids[kind], self._number, *kind, count)
        return ids

    def _count_targets(self, gain: int) -> None:
        sql = "UPDATE rule_set SET targets = targets + ? WHERE id = ?"
        self._database.run(sql, gain, self._number)
