"""What a writer works from, and its account of what it could not carry."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.text import listed
from isdf_graph.mapping.snapshot import Snapshot
from isdf_graph.model.descriptions import Reading
from isdf_graph.rdf.ntriples import ISDF, TYPE, Triple, isdf, literal, skos
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.read.rdf.from_graph import Describer


class Material:
    def __init__(self, snapshot: Snapshot, scope: str | None, publisher: str) -> None:
        self.base = snapshot.base
        self.publisher = publisher
        self._snapshot = snapshot
        self._scope = scope
        self._lost: Counter[str] = Counter()
        self._notes: list[str] = []

    def triples(self) -> Iterable[Triple]:
        if self._scope is None:
            return self._snapshot.triples()
        return sorted(_in_scope(TripleIndex(self._snapshot.triples()), self._scope))

    @cached_property
    def index(self) -> TripleIndex:
        return TripleIndex(self.triples())

    @cached_property
    def describer(self) -> Describer:
        describer = Describer(self.index, self.base, "")
        describer.read()
        return describer

    @cached_property
    def reading(self) -> Reading:
        """The descriptions, for a format that has those and is not a graph."""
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
        self.lose(
            "marks that a type is derived", sum(each.type_derived for each in reading.descriptions)
        )
        self.lose("values that are blank nodes", sum(reading.unmapped.values()))
        self.lose(
            "resources in other vocabularies", sum(map(self._is_foreign, self.index.subjects))
        )
        self.lose("the names of the source files")
        return reading

    def _is_foreign(self, node: str) -> bool:
        about = self.index.about(node)
        is_ours = any(each.startswith(ISDF, 1) for each in (*about, *about.get(TYPE, ())))
        is_term = skos("Concept") in about.get(TYPE, ()) and node.startswith(
            (f"<{self.base}term/", "<https://w3id.org/isdf-graph/")
        )
        return not is_ours and not is_term and not node.startswith(f"<{self.base}field/")

    def lose(self, what: str, number: int | None = None) -> None:
        """Without a number, it is said once and not counted."""
        if number != 0:
            self._lost[what] += number or 0

    def note(self, sentence: str) -> None:
        self._notes.append(sentence)

    def losses(self) -> list[str]:
        items = [
            f"{what} ({number:,})" if number else what for what, number in self._lost.most_common()
        ]
        return [
            *([f"This format does not carry: {'; '.join(items)}."] if items else []),
            *self._notes,
        ]


def _in_scope(index: TripleIndex, scope: str) -> Iterator[Triple]:
    """The things of one scope, their relationships and control areas, and all that those lead to."""
    kinds = {node for node, _ in index.pairs(isdf("scope"))}
    if scope:
        own = {node for node, name in index.pairs(isdf("scope")) if name == literal(scope)}
    else:
        own = (
            set(index.instances(*map(isdf, ("Function", "Agent", "Record", "OtherResource"))))
            - kinds
        )
    if not own:
        raise IsdfError(f"The store has nothing in the scope “{scope}”.")
    holders = index.instances(isdf("Relationship"), isdf("FunctionDescription"))
    waiting = [
        *own,
        *(node for node in holders if any(own.intersection(v) for v in index.about(node).values())),
    ]
    seen = set(waiting)
    for node in waiting:
        for predicate, values in index.about(node).items():
            for value in values:
                yield node, predicate, value
            for each in (predicate, *values):
                if each not in seen and each in index.subjects and each not in kinds:
                    seen.add(each)
                    waiting.append(each)
