"""Runs shapes in SHACL Core on chosen focus nodes, with only the triples that they read."""

from collections import defaultdict
from collections.abc import Iterator

from isdf_graph.rdf.ntriples import Triple
from isdf_graph.validation.engines import Result, run_engine
from isdf_graph.validation.explaining import Unit
from isdf_graph.validation.focus_nodes import Focus, Link
from isdf_graph.validation.neighbourhood import Extract, Neighbourhood
from isdf_graph.validation.rule_sets import Check, RuleSet
from isdf_graph.validation.shapes import sh

# The subject of the triples that we add to the data, to point an engine at its focus nodes.
POINTER = "<urn:isdf-graph:focus>"


def pointer_lines(number: int, nodes: set[str]) -> tuple[str, str]:
    """Returns a new predicate, and N-Triples that give it these nodes as its values."""
    predicate = f"<urn:isdf-graph:focus:{number}>"
    return predicate, "".join([f"{POINTER} {predicate} {node} .\n" for node in nodes])


class CoreConstraints:
    """Runs checks in one neighbourhood. `links` are the links for each check that has a `link`."""

    def __init__(
        self, rules: RuleSet, neighbourhood: Neighbourhood, links: dict[int, set[Link]]
    ) -> None:
        self._rules = rules
        self._neighbourhood = neighbourhood
        self._links = links

    def results(self, focus: Focus) -> Iterator[tuple[Unit, Result]]:
        """Yields the results of each check on its nodes.

        A result names only its shape, so checks that share a shape go in different runs.
        """
        runs: list[dict[str, Check]] = []
        for check, nodes in focus.items():
            shapes = self._reporting_shapes(check)
            if shapes is None:
                yield from self._nested_results(check, sorted(nodes))
                continue
            run = next((each for each in runs if each.keys().isdisjoint(shapes)), None)
            if run is None:
                runs.append(run := {})
            run.update(dict.fromkeys(shapes, check))
        for run in runs:
            for result in self._run({check: focus[check] for check in run.values()}):
                check = run[result.shape]
                if not check.link:
                    yield Unit(check.number, result.focus), result
                elif (result.focus, result.value) in self._links[check.number]:
                    yield Unit(check.number, result.focus, result.value), result

    def _reporting_shapes(self, check: Check) -> list[str] | None:
        """Returns the shapes that a check's results name, or None if they name other nodes too."""
        index = self._rules.index
        shapes = [check.shape, *index.objects(check.shape, sh("property"))]
        for shape in shapes:
            if index.one(shape, sh("path")) and index.one(shape, sh("property")):
                return None
        return shapes

    def _nested_results(self, check: Check, nodes: list[str]) -> Iterator[tuple[Unit, Result]]:
        """Finds by halving which node each result of a nested property shape belongs to."""
        results = self._run({check: set(nodes)})
        if len(nodes) == 1:
            yield from ((Unit(check.number, nodes[0]), result) for result in results)
        elif results:
            middle = len(nodes) // 2
            yield from self._nested_results(check, nodes[:middle])
            yield from self._nested_results(check, nodes[middle:])

    def _run(self, focus: Focus) -> list[Result]:
        extract: Extract = defaultdict(set)
        for check, nodes in focus.items():
            starts = nodes
            if check.link:
                extract[check.link] |= nodes
                starts = {value for node, value in self._links[check.number] if node in nodes}
            self._neighbourhood.gather(check.paths, starts, extract)
        texts = list(self._neighbourhood.lines(extract))
        shapes: dict[Triple, None] = {}
        pointers: dict[frozenset[str], str] = {}
        for check, nodes in focus.items():
            shapes.update(dict.fromkeys(self._rules.definition(check.shape)))
            predicates = [step.predicate for step in check.targets.steps]
            if predicates and extract.get(predicates[0]) == nodes:
                shapes[check.shape, sh("targetSubjectsOf"), predicates[0]] = None
                continue
            key = frozenset(nodes)
            if key not in pointers:
                pointers[key], text = pointer_lines(check.number, nodes)
                texts.append(text)
            shapes[check.shape, sh("targetObjectsOf"), pointers[key]] = None
        return run_engine(self._rules.engine, texts, shapes)
