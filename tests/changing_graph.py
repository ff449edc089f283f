"""A stored graph that tests change triple by triple, to see what its findings do."""

from contextlib import closing

from isdf_graph.common.database import hashed
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.graph.pieces import Origin, group_of, make_piece
from isdf_graph.graph.shortcuts import Shortcut
from isdf_graph.graph.stored import CHECKED
from isdf_graph.graph.writer import GraphWriter, Output
from isdf_graph.store.inputs import shapes_of
from isdf_graph.validation import checker, stored_findings
from isdf_graph.validation.findings import findings_of
from isdf_graph.validation.rule_sets import rule_sets
from isdf_graph.validation.run import check_graph
from isdf_graph.validation.stored_findings import StoredFindings

OURS = shapes_of("isdf", None)


def node(name):
    return f"<http://example.org/{name}>"


class ChangingGraph:
    """A stored graph that a test changes triple by triple, with its stored findings."""

    def __init__(self, graph):
        self.graph = graph.with_layers(CHECKED)
        self.findings = StoredFindings(graph)
        self.facts = {}
        graph.database.run_script(stored_findings.SCHEMA)
        graph.database.run("INSERT INTO total VALUES ('relationships', 0)")
        self._writer = GraphWriter(graph.database, is_new=False)

    def add(self, *facts):
        """Adds triples and shortcuts, each from a producer of its own."""
        outputs = {}
        for fact in facts:
            producer = self.facts.setdefault(fact, (max(self.facts.values(), default=(99,))[0] + 1, 0))  # fmt: skip
            if isinstance(fact, Shortcut):
                outputs[producer] = Output([], [fact])
                # The ends of a shortcut always have pieces.
                for end in (fact.subject, fact.object):
                    outputs[hashed(end), 1] = Output([self._piece(end, [])], [])
            else:
                outputs[producer] = Output([self._piece(fact[0], [f"{' '.join(fact)} .\n"])], [])
        self._writer.replace(outputs)

    def remove(self, *facts):
        self._writer.replace({self.facts.pop(fact): Output([], []) for fact in facts})

    def _piece(self, subject, lines):
        origins = [Origin(subject, file="data.ttl", position=f"line {subject}")] if lines else []
        return make_piece(group_of(subject), lines, origins)

    def update(self, shapes=OURS):
        with closing(Processes(1)) as processes:
            self.findings.update(shapes, processes, Progress(), is_committed=False)
        return self.findings.report(shapes)

    def fresh(self, shapes=OURS):
        with closing(Processes(1)) as processes:
            return check_graph(self.graph, shapes, "shacl-rust", processes, Progress())

    def by_engine_alone(self, shapes):
        """The findings of an engine that is given the whole graph."""
        explained = checker.check_whole(self.graph, shapes.ours, shapes, "shacl-rust")
        for rules in rule_sets(shapes)[1:]:
            explained += checker.check_whole(self.graph, shapes.theirs, shapes, rules.engine)
        return tuple(finding for finding, _ in findings_of(explained, shapes, self.graph))
