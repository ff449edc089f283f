"""Compares a store before an import with the same store after it."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from isdf_graph.common.i18n import Language
from isdf_graph.graph.stored import CHECKED, StoredGraph
from isdf_graph.store.edits.results import Conflict
from isdf_graph.store.edits.settling import list_conflicts
from isdf_graph.store.import_results import Preview, RuleFindings
from isdf_graph.store.staging.differences import differences
from isdf_graph.validation.explaining import Explained, is_unknown_term
from isdf_graph.validation.finding_rows import unpack
from isdf_graph.validation.findings import findings_of
from isdf_graph.validation.rule_sets import rule_sets
from isdf_graph.validation.run import switched_on
from isdf_graph.validation.shapes import SEVERITIES, Rule, Shapes

if TYPE_CHECKING:
    from isdf_graph.store.transaction import Transaction

_MOST_CONFLICTS = 50
_EXAMPLES = {"violation": 10, "warning": 5, "info": 3}


class Standing(NamedTuple):
    """What a store holds at one moment. `findings` has the packed ones of each rule set."""

    counts: dict[str, int]
    conflicts: list[Conflict]
    findings: dict[str, set[bytes]]


EMPTY = Standing({}, [], {})


def standing(change: "Transaction", rules: Shapes | None) -> Standing:
    """Applies an open change, and returns what the store then holds."""
    change.apply(rules)
    sql = """SELECT explained FROM finding
        WHERE rule_set = (SELECT id FROM rule_set WHERE digest = ?)"""
    findings = {}
    for each in rule_sets(rules) if rules else ():
        findings[each.digest] = set(change.graph.database.column(sql, each.digest))
    return Standing(change.counts(), list_conflicts(change.tables, None), findings)


def preview_of(
    change: "Transaction",
    before: Standing,
    rules: Shapes | None,
    languages: Sequence[Language],
    notices: Iterable[str],
) -> Preview:
    """Returns what an applied import has changed."""
    after = standing(change, rules)
    known = {(each.iri, each.field, each.in_file) for each in before.conflicts}
    conflicts = [c for c in after.conflicts if (c.iri, c.field, c.in_file) not in known]
    caused, cured = {}, {}
    if rules:
        came, went = _only_in(after, before, rules), _only_in(before, after, rules)
        # A finding whose words have changed, as with a new name, is still the same finding.
        reworded = {each.result for each in came} & {each.result for each in went}
        came, went = ([e for e in side if e.result not in reworded] for side in (came, went))
        caused = _by_language(came, rules, change.graph, languages)
        cured = _by_language(went, rules, change.graph_before or change.graph, languages)
    return Preview(
        *differences(change.catalogue, change.revision),
        conflicts=tuple(conflicts[:_MOST_CONFLICTS]),
        conflict_count=len(conflicts),
        caused=caused,
        cured=cured,
        counts_before=before.counts,
        notices=tuple(notices),
    )


def _only_in(one: Standing, other: Standing, shapes: Shapes) -> list[Explained]:
    found = []
    for rules in rule_sets(shapes):
        packed = one.findings.get(rules.digest, set()) - other.findings.get(rules.digest, set())
        found += switched_on(map(unpack, packed), rules, shapes)
    return found


def _by_language(
    explained: list[Explained], shapes: Shapes, graph: StoredGraph, languages: Sequence[Language]
) -> dict[Language, tuple[RuleFindings, ...]]:
    """Counts the findings of each rule, the most severe first, and words the first few."""
    by_rule: dict[Rule, dict[object, Explained]] = {}
    for each in sorted(explained, key=lambda each: (each.result, each.focus)):
        rule = shapes.rule(each.result.shape, each.result.severity)
        # All the uses of an unknown term are one finding.
        key = each.result.value if is_unknown_term(each.result, shapes) else each.result
        by_rule.setdefault(rule, {}).setdefault(key, each)
    graph = graph.with_layers(CHECKED)
    found: dict[Language, list[RuleFindings]] = {language: [] for language in languages}
    for rule in sorted(by_rule, key=lambda rule: (SEVERITIES.index(rule.severity), rule.id)):
        first = list(by_rule[rule].values())[: _EXAMPLES[rule.severity]]
        for language in languages:
            examples = tuple(f for f, _ in findings_of(first, shapes.in_language(language), graph))
            found[language].append(RuleFindings(examples[0].rule, len(by_rule[rule]), examples))
    return {language: tuple(own) for language, own in found.items()}
