"""Gives a writer the graph in the form that it needs, and records what the format cannot carry."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.text import listed
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.model.descriptions import Reading
from isdf_graph.rdf.ntriples import ISDF, TYPE, Triple, isdf, literal, skos
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.read.rdf.from_graph import Describer


class ExportContext:
    """One export: its triples or descriptions, its base IRI and publisher, and its losses."""

    def __init__(self, graph: StoredGraph, scope: str | None, publisher: str) -> None:
        self.base = graph.base
        self.publisher = publisher
        self._graph = graph
        self._scope = scope
        self._lost: Counter[str] = Counter()
        self._notes: list[str] = []

    def triples(self) -> Iterable[Triple]:
        """Returns the triples to export: all of them, or those of the chosen scope."""
        if self._scope is None:
            return self._graph.triples()
        return sorted(_in_scope(TripleIndex(self._graph.triples()), self._scope))

    @cached_property
    def index(self) -> TripleIndex:
        """Returns the triples to export, indexed by subject."""
        return TripleIndex(self.triples())

    @cached_property
    def describer(self) -> Describer:
        """Returns a describer that has read the descriptions out of the triples."""
        describer = Describer(self.index, self.base, "")
        describer.read()
        return describer

    @cached_property
    def reading(self) -> Reading:
        """Returns the descriptions, for a format that has those and is not a graph.

        Asking for them records what every such format loses.
        """
        reading = self.describer.reading
        scopes = sorted({each.scope for each in reading.descriptions})
        if any(scopes):
            names = listed([f"“{scope}”" for scope in scopes])
            advice = (
                "Export each by itself with --scope."
                if len(scopes) > 1
                else "Give --scope when you import it."
            )
            self._notes.append(f"This format has no scopes, and the graph has {names}. {advice}")
        derived_types = sum(each.type_derived for each in reading.descriptions)
        foreign_nodes = sum(map(self._is_foreign, self.index.subjects))
        self.lose("marks that a type is derived", derived_types)
        self.lose("values that are blank nodes", sum(reading.unmapped.values()))
        self.lose("resources in other vocabularies", foreign_nodes)
        self.lose("the names of the source files")
        return reading

    def _is_foreign(self, node: str) -> bool:
        """Returns whether a node has nothing of our vocabulary, and is not one of our terms or fields."""
        about = self.index.about(node)
        is_ours = any(each.startswith(ISDF, 1) for each in (*about, *about.get(TYPE, ())))
        is_term = skos("Concept") in about.get(TYPE, ()) and node.startswith(
            (f"<{self.base}term/", "<https://w3id.org/isdf-graph/")
        )
        return not is_ours and not is_term and not node.startswith(f"<{self.base}field/")

    def lose(self, what: str, number: int | None = None) -> None:
        """Records that the format does not carry something.

        Without a number, it is said once and not counted. With 0, it is not said.
        """
        if number != 0:
            self._lost[what] += number or 0

    def note(self, sentence: str) -> None:
        """Records a sentence to tell the user after the export."""
        self._notes.append(sentence)

    def losses(self) -> list[str]:
        """Returns a sentence that lists what was lost, the commonest first, and then the notes."""
        items = [
            f"{what} ({number:,})" if number else what for what, number in self._lost.most_common()
        ]
        if not items:
            return list(self._notes)
        return [f"This format does not carry: {'; '.join(items)}.", *self._notes]


def _in_scope(index: TripleIndex, scope: str) -> Iterator[Triple]:
    """Yields the triples of one scope's things, their relationships and their control areas.

    It follows them to all that they lead to, but not into another scope. An empty `scope` stands
    for the things that have none.
    """
    scoped = {node for node, _ in index.pairs(isdf("scope"))}
    if scope:
        own = {node for node, name in index.pairs(isdf("scope")) if name == literal(scope)}
    else:
        classes = map(isdf, ("Function", "Agent", "Record", "OtherResource"))
        own = set(index.instances(*classes)) - scoped
    if not own:
        raise IsdfError(f"The store has nothing in the scope “{scope}”.")
    waiting = list(own)
    for node in index.instances(isdf("Relationship"), isdf("FunctionDescription")):
        if any(own.intersection(values) for values in index.about(node).values()):
            waiting.append(node)
    seen = set(waiting)
    for node in waiting:  # The list grows while it is walked.
        for predicate, values in index.about(node).items():
            for value in values:
                yield node, predicate, value
            for each in (predicate, *values):
                if each not in seen and each in index.subjects and each not in scoped:
                    seen.add(each)
                    waiting.append(each)
