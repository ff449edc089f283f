"""Divides our shapes, or a user's, into checks that can each be run on a few nodes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from hashlib import blake2b
from typing import NamedTuple

import shacl_rust

from isdf_graph.graph.shortcuts import links_stated_by
from isdf_graph.rdf.ntriples import OWL, RDFS, TRUE, TYPE, Triple
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.validation import shape_dependencies as core
from isdf_graph.validation.engines import Engine
from isdf_graph.validation.paths import NotAnalysableError, Path, Step, inverted, steps_of
from isdf_graph.validation.shapes import SH, SHAPE, Profile, Shapes, is_plain, sh
from isdf_graph.validation.sparql_dependencies import THIS, Query, read_query

# With one of these, any shape may mean something other than it does in SHACL Core.
_BEYOND_CORE = (sh("rule"), sh("parameter"), sh("entailment"))
_IS_CLASS = ((TYPE, f"<{RDFS}Class>"), (TYPE, f"<{OWL}Class>"))


@dataclass
class Targets:
    """The focus nodes of a shape: these nodes, these classes' members, and all with such a step."""

    nodes: set[str] = field(default_factory=set)
    classes: set[str] = field(default_factory=set)
    steps: list[Step] = field(default_factory=list)

    def add(self, index: TripleIndex, shape: str) -> "Targets":
        self.nodes.update(index.objects(shape, sh("targetNode")))
        self.classes.update(index.objects(shape, sh("targetClass")))
        self.steps += [Step(each) for each in index.objects(shape, sh("targetSubjectsOf"))]
        self.steps += [Step(each, True) for each in index.objects(shape, sh("targetObjectsOf"))]
        return self


class ValueTest(NamedTuple):
    """The constraints that a shape puts on each value, and the paths that they read from it."""

    constraints: frozenset[tuple[str, str]]
    paths: tuple[Path, ...]


@dataclass(eq=False)
class Check:
    """A shape with its targets, and the paths that it reads from a focus node.

    With a `link`, which is the predicate of a shortcut, each triple of it is checked on its own,
    and `paths` start at the value. A check with no `shape` only counts its targets.
    Where the shape's path is one `predicate`, it may have a `value_test`, or only count the values.
    """

    shape: str
    targets: Targets
    paths: list[Path] = field(default_factory=list)
    link: str = ""
    query: Query | None = None
    predicate: str = ""
    value_test: ValueTest | None = None
    counts_values: bool = False
    number: int = 0

    @cached_property
    def ways_back(self) -> list[tuple[Step, Path]]:
        """Returns each step that the check reads, with the path from there back to the start."""
        paths = [*self.paths, *(self.query.watched if self.query else ())]
        ways = ((step, inverted(before)) for path in paths for before, step in steps_of(path))
        return list(dict.fromkeys(ways))


class RuleSet:
    """Our shapes, or else those of a user, whose findings are stored together.

    `unanalysed` are the shapes that have to run on the whole graph.
    """

    def __init__(self, profile: Profile, theirs: tuple[Triple, ...]) -> None:
        self.profile = profile
        self.theirs = theirs
        self.shapes = Shapes(profile, triples=theirs)
        self.engine: Engine = "shacl-rust" if is_plain(theirs) else "pyshacl"
        self._triples = self.shapes.ours
        if theirs:  # They may build on our shapes.
            self._triples = [*(each for each in self._triples if not _is_target(each)), *theirs]
        self._definitions: dict[str, list[Triple]] = {}
        self.unanalysed: set[str] = set()
        self.index = TripleIndex(dict.fromkeys(self._triples))
        self.checks = self._analyse()

    @cached_property
    def digest(self) -> str:
        text = f"{shacl_rust.__version__} {self._triples}"
        return blake2b(text.encode(), digest_size=16).hexdigest()

    def _analyse(self) -> list[Check]:
        """Returns the checks, and fills `unanalysed` with the shapes that give none."""
        targeted = sorted({each[0] for each in self._triples if _is_target(each)})
        is_core = not any(predicate in _BEYOND_CORE for _, predicate, _ in self.theirs)
        checks = []
        for shape in targeted:
            try:
                if not is_core:
                    raise NotAnalysableError
                checks += list(self._checks_of(shape))
            except NotAnalysableError:
                self.unanalysed.add(shape)
        if self.theirs:
            checks.append(Check("", Targets()))
            for shape in targeted:
                checks[-1].targets.add(self.index, shape)
        for number, check in enumerate(checks):
            check.number = number
        return checks

    @cached_property
    def predicates(self) -> set[str]:
        """Returns the predicates that the checks name in their targets and paths."""
        found = {check.link for check in self.checks}
        for check in self.checks:
            found.update(step.predicate for step in check.targets.steps)
            found.update(step.predicate for step, _ in check.ways_back)
        return found

    def unanalysed_triples(self) -> list[Triple]:
        """Returns all the shapes, with targets only for those that run on the whole graph."""
        return [each for each in self._triples if each[0] in self.unanalysed or not _aims(each)]

    def definition(self, shape: str) -> list[Triple]:
        """Returns the triples of a shape and of all that it refers to, without any target."""
        if shape not in self._definitions:
            self._definitions[shape] = list(self._definition(shape))
        return self._definitions[shape]

    def _definition(self, shape: str) -> Iterator[Triple]:
        nodes = [shape]
        for node in nodes:
            about = self.index.about(node)
            linked = [value for values in about.values() for value in values]
            if sh("qualifiedValueShapesDisjoint") in about:
                linked += [s for s, value in self.index.pairs(sh("property")) if value == node]
            nodes += [each for each in dict.fromkeys(linked) if each not in nodes]
            for predicate, values in about.items():
                triples = ((node, predicate, value) for value in values)
                yield from (each for each in triples if not _aims(each) and not _is_note(each))

    def _checks_of(self, shape: str) -> Iterator[Check]:
        index = self.index
        if TRUE in index.objects(shape, sh("deactivated")):
            return
        targets = Targets().add(index, shape)
        constraints = core.constraints_of(index, shape)
        is_node_shape = not index.one(shape, sh("path"))
        if constraints == {sh("sparql")} and is_node_shape and not self.theirs:
            yield self._query_check(shape, targets)
        elif constraints == {sh("property")} and is_node_shape:
            for each in index.objects(shape, sh("property")):
                yield self._core_check(each, targets)
        else:
            yield self._core_check(shape, targets)

    def _core_check(self, shape: str, targets: Targets) -> Check:
        index = self.index
        check = Check(shape, targets, list(dict.fromkeys(core.focus_paths(index, shape))))
        path = index.one(shape, sh("path"))
        if path[:1] != "<" or index.one(shape, sh("deactivated")):
            return check
        check.predicate = path
        names = core.constraints_of(index, shape)
        if core.tests_each_value(index, shape):
            constraints = {(name, each) for name in names for each in index.objects(shape, name)}
            paths = core.value_paths(index, shape)
            check.value_test = ValueTest(frozenset(constraints), tuple(paths))
            if links_stated_by(path):
                check.link, check.paths = path, paths
        elif names <= {sh("minCount"), sh("maxCount")}:
            # With a minimum alone, not all the values are read.
            check.counts_values = sh("maxCount") in names
        return check

    def _query_check(self, shape: str, targets: Targets) -> Check:
        constraints = self.index.objects(shape, sh("sparql"))
        if len(constraints) > 1:
            raise NotAnalysableError
        query = read_query(self.index.text(constraints[0], sh("select")))
        if query.variable != THIS:
            # The query is about the whole graph, and we follow the nodes that are its values.
            has_one_focus = len(targets.nodes) == 1 and not targets.classes and not targets.steps
            if not has_one_focus or not (query.term_prefix or query.required):
                raise NotAnalysableError
            targets = Targets(steps=query.required[:1])
        return Check(shape, targets, list(dict.fromkeys(query.paths)), query=query)


def _is_target(triple: Triple) -> bool:
    return triple[1].startswith(f"<{SH}target")


def _aims(triple: Triple) -> bool:
    """Tells whether a triple gives a shape targets. A shape that is a class has its members."""
    return _is_target(triple) or triple[1:] in _IS_CLASS


def _is_note(triple: Triple) -> bool:
    """Tells whether a triple is one of ours about a rule, which no engine needs."""
    return triple[1].startswith(SHAPE, 1)


rule_set = lru_cache(maxsize=8)(RuleSet)


def own_rule_set() -> RuleSet:
    return rule_set("isdf", ())


def rule_sets(shapes: Shapes) -> list[RuleSet]:
    """Returns the rule sets that some shapes need.

    All of ours always run. A report leaves out what its profile or the user has switched off.
    """
    if not shapes.theirs:
        return [own_rule_set()]
    return [own_rule_set(), rule_set(shapes.profile, tuple(shapes.theirs))]


def targets_alone(shapes: Shapes) -> RuleSet:
    """Returns a rule set that has the targets of a user's shapes, and no constraint."""
    shape = "<urn:isdf-graph:targets>"
    targets = [(shape, *each[1:]) for each in shapes.theirs if each[1] in core.TARGETS]
    return rule_set(shapes.profile, ((shape, sh("deactivated"), TRUE), *targets))
