"""Lists the stored findings a page at a time, without reading those of other pages."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from isdf_graph.common.database import EACH, Database
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.validation.explaining import Explained
from isdf_graph.validation.finding_rows import unpack
from isdf_graph.validation.findings import MOST_PLACES, Finding, findings_of
from isdf_graph.validation.rule_sets import rule_sets
from isdf_graph.validation.shapes import SEVERITIES, Rule, Severity, Shapes


@dataclass(frozen=True)
class WorkList:
    """A page of findings, the most severe first. Each use of an unknown term is a finding here.

    `total` counts the findings that fit the filter. `counts` has every rule with a finding,
    whatever the filter.
    """

    findings: list[Finding]
    total: int
    counts: dict[Rule, int]


class _Kind(NamedTuple):
    """The findings of one shape."""

    id: int
    rule: Rule
    number: int


def work_list(
    graph: StoredGraph,
    shapes: Shapes,
    severity: Severity | None,
    rule: str | None,
    offset: int,
    limit: int,
) -> WorkList:
    counts: Counter[Rule] = Counter()
    chosen = []
    for kind in _kinds(graph.database, shapes):
        counts[kind.rule] += kind.number
        if severity in (None, "", kind.rule.severity) and rule in (None, "", kind.rule.id):
            chosen.append(kind)
    page = _page(graph.database, chosen, max(offset, 0), limit)
    explained = [*page.values(), *_duplicates(graph.database, page, shapes)]
    results = {each.result for each in page.values()}
    found = findings_of(explained, shapes, graph, each_use=True)
    findings = [finding for finding, result in found if result in results]
    return WorkList(findings, sum(kind.number for kind in chosen), dict(counts))


def _kinds(database: Database, shapes: Shapes) -> list[_Kind]:
    """Returns the kinds that have findings and are not switched off, the most severe first."""
    sql = """SELECT id, shape, severity, number FROM finding_kind
        WHERE rule_set = (SELECT id FROM rule_set WHERE digest = ?) AND number > 0 ORDER BY shape"""
    kinds = []
    for rules in rule_sets(shapes):
        for key, shape, severity, number in database.rows(sql, rules.digest):
            if rules.theirs or shapes.has_targets(shape):
                kinds.append(_Kind(key, shapes.rule(shape, severity), number))
    return sorted(kinds, key=lambda kind: (SEVERITIES.index(kind.rule.severity), kind.rule.id))


def _page(database: Database, kinds: list[_Kind], offset: int, limit: int) -> dict[int, Explained]:
    """Returns the rows of a page by id. The counts say which kinds lie wholly before it."""
    sql = """SELECT id, explained FROM finding
        WHERE id IN (SELECT id FROM finding WHERE kind = ? ORDER BY id LIMIT ? OFFSET ?)"""
    page: dict[int, Explained] = {}
    for kind in kinds:
        if offset < kind.number and len(page) < limit:
            for key, packed in database.rows(sql, kind.id, limit - len(page), offset):
                page[key] = unpack(packed)
        offset = max(offset - kind.number, 0)
    return page


def _duplicates(database: Database, page: dict[int, Explained], shapes: Shapes) -> list[Explained]:
    """Returns findings of other pages that share a fault with this one, which shows their places."""
    sql = f"SELECT explained FROM finding WHERE fault = ? AND id NOT IN {EACH} LIMIT ?"
    faults = {each.fault for each in page.values() if shapes.shares_values(each.result.shape)}
    found: list[Explained] = []
    for fault in faults:
        found += map(unpack, database.column(sql, fault, list(page), MOST_PLACES))
    return found
