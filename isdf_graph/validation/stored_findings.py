"""Keeps an edition's findings, and brings them up to date from the change log."""

from msgspec import msgpack

from isdf_graph.common.database import EACH, hashed
from isdf_graph.common.i18n import Language
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.graph.changes import log_position, logged_triples
from isdf_graph.graph.pieces import Layer
from isdf_graph.graph.stored import CHECKED, StoredGraph
from isdf_graph.rdf.ntriples import Triple
from isdf_graph.validation.batches import CheckRunner
from isdf_graph.validation.checker import UNANALYSED
from isdf_graph.validation.explaining import Explained, Unit
from isdf_graph.validation.finding_rows import TABLES, FindingRows, unpack
from isdf_graph.validation.findings import Finding, findings_of
from isdf_graph.validation.focus_nodes import affected_by
from isdf_graph.validation.neighbourhood import TooWideError
from isdf_graph.validation.report import Report
from isdf_graph.validation.rule_sets import RuleSet, own_rule_set, rule_set, rule_sets
from isdf_graph.validation.run import report_of, switched_on
from isdf_graph.validation.shapes import Severity, Shapes
from isdf_graph.validation.work_list import WorkList, work_list

SCHEMA = TABLES

# Beyond these, a check of everything needs less memory, and is about as quick.
_MOST_CHANGES = 200_000
_MOST_NODES = 50_000
# Every change updates each kept set, so only a user's latest few are kept.
_MOST_USER_SETS = 3
# A body may have a million relationships, and an edit of it must not read them all.
_MOST_FROM_OTHER_ENDS = 500

_TRIPLES = msgpack.Decoder(tuple[Triple, ...])


class StoredFindings:
    """The findings for our rules and for users' shapes. `graph` must withhold nothing."""

    def __init__(self, graph: StoredGraph) -> None:
        self._graph = graph.with_layers(CHECKED)
        self._database = graph.database

    def is_current(self, shapes: Shapes) -> bool:
        """Tells whether the findings for these shapes are those of the graph as it now is."""
        sql = "SELECT position FROM rule_set WHERE digest = ?"
        now = log_position(self._database)
        return all(self._database.value(sql, each.digest) == now for each in rule_sets(shapes))

    def update(
        self, shapes: Shapes, processes: Processes, progress: Progress, *, is_committed: bool
    ) -> None:
        """Brings the findings for these shapes up to date, in the open transaction.

        `is_committed` says that other processes would see the same graph, and so can help.
        """
        self._update(rule_sets(shapes), processes, progress, is_committed)
        sql = "SELECT id FROM rule_set WHERE length(theirs) > 0 ORDER BY id DESC LIMIT -1 OFFSET ?"
        for number in self._database.column(sql, _MOST_USER_SETS):
            FindingRows(self._graph, number).drop()

    def update_kept(self, processes: Processes, progress: Progress) -> None:
        """Brings up to date the findings of all the rule sets that are stored."""
        kept = []
        sql = "SELECT id, digest, profile, theirs FROM rule_set ORDER BY id"
        for number, digest, profile, theirs in self._database.rows(sql):
            rules = rule_set(profile, _TRIPLES.decode(theirs)) if theirs else own_rule_set()
            if rules.digest != digest:  # Another release stored them.
                FindingRows(self._graph, number).drop()
            kept.append(rules)
        self._update(kept, processes, progress, is_committed=False)

    def report(self, shapes: Shapes, language: Language = "en") -> Report:
        """Returns the report for shapes whose findings are current."""
        shapes = shapes.in_language(language)
        sql = "SELECT targets FROM rule_set WHERE digest = ?"
        targets = self._database.value(sql, rule_sets(shapes)[-1].digest) or 0
        return report_of(self._explained(shapes, "1"), targets, shapes, self._graph)

    def findings_about(self, shapes: Shapes, iri: str, language: Language = "en") -> list[Finding]:
        """Returns the findings about a node, its parts, such as its periods, and its relationships.

        Of those on its relationships it gives at most 500. `work_list` has them all.
        """
        node = iri if iri.startswith(("<", "_:")) else f"<{iri}>"
        key = hashed(node)
        condition = """id IN (SELECT id FROM finding WHERE holder = ? OR focus = ?
            UNION SELECT * FROM (SELECT owner FROM finding_end WHERE key = ? LIMIT ?))"""
        own = self._explained(shapes, condition, key, key, key, _MOST_FROM_OTHER_ENDS)
        # A finding also shows the other places that have the same fault.
        faults = {each.fault for each in own if each.fault is not None}
        explained = [each for each in own if each.fault is None]
        explained += self._explained(shapes, f"fault IN {EACH}", faults)
        results = {each.result for each in own}
        found = findings_of(explained, shapes.in_language(language), self._graph)
        return [finding for finding, result in found if result in results]

    def work_list(
        self,
        shapes: Shapes,
        language: Language = "en",
        *,
        severity: Severity | None = None,
        rule: str | None = None,
        offset: int = 0,
        limit: int = 50,
    ) -> WorkList:
        """Returns a page of the findings, of one severity or rule if it is given, with the counts."""
        shapes = shapes.in_language(language)
        return work_list(self._graph, shapes, severity, rule, offset, limit)

    def oldest_needed_position(self) -> int | None:
        """Returns the position in the change log after which its entries are still needed."""
        position: int | None = self._database.value("SELECT min(position) FROM rule_set")
        return position

    def _explained(self, shapes: Shapes, condition: str, *values: object) -> list[Explained]:
        sql = f"""SELECT explained FROM finding
            WHERE rule_set = (SELECT id FROM rule_set WHERE digest = ?) AND ({condition})"""
        found = []
        for rules in rule_sets(shapes):
            packed = self._database.column(sql, rules.digest, *values)
            found += switched_on(map(unpack, packed), rules, shapes)
        return found

    def _update(
        self, needed: list[RuleSet], processes: Processes, progress: Progress, is_committed: bool
    ) -> None:
        database = self._database
        now = log_position(database)
        for done, rules in enumerate(needed):
            sql = "INSERT OR IGNORE INTO rule_set VALUES (NULL, ?, ?, ?, NULL, 0)"
            theirs = msgpack.encode(rules.theirs) if rules.theirs else b""
            database.run(sql, rules.digest, rules.profile, theirs)
            sql = "SELECT id, position FROM rule_set WHERE digest = ?"
            [(number, position)] = database.rows(sql, rules.digest)
            if position == now:
                continue
            share = done / len(needed), (done + 1) / len(needed)
            runner = CheckRunner(
                self._graph, rules, processes, progress, is_committed=is_committed, share=share
            )
            rows = FindingRows(self._graph, number)
            if position is None or not self._recheck(rules, position, runner, rows):
                rows.clear()
                for outcome in runner.everything():
                    rows.save(outcome)
            if rules.unanalysed:
                rows.remove([Unit(UNANALYSED, "")])
                rows.insert(runner.unanalysed())
            database.run("UPDATE rule_set SET position = ? WHERE id = ?", now, number)

    def _recheck(
        self, rules: RuleSet, position: int, runner: CheckRunner, rows: FindingRows
    ) -> bool:
        """Checks what has changed since a position. Returns False if that is too much."""
        database = self._database
        count = log_position(database) - position
        logged = database.value("SELECT count(*) FROM change_log WHERE id > ?", position)
        if count > _MOST_CHANGES or logged < count:
            return False
        changes = logged_triples(database, position, CHECKED)
        try:
            units, gone = affected_by(changes, rules.checks, self._graph, _MOST_NODES)
        except TooWideError:
            return False
        rows.remove([*units, *gone])
        rows.remove_targets(unit.node for unit in units if not rules.checks[unit.check].shape)
        inferred = logged_triples(database, position, [Layer.INFERRED])
        rows.explain_again([*changes, *inferred], rules.shapes)
        for outcome in runner.units(units):
            rows.save(outcome)
        return True
