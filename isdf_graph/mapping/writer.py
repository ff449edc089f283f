"""Collects lines of N-Triples, with the helpers that every part of the mapping uses."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import groupby

from isdf_graph.common.text import fold
from isdf_graph.dates import Period
from isdf_graph.graph.pieces import Origin, Piece, Use, group_of, make_piece
from isdf_graph.link import iris
from isdf_graph.model.descriptions import Source
from isdf_graph.rdf.ntriples import (
    DATE,
    LABEL,
    OWL,
    TRUE,
    TYPE,
    Text,
    isdf,
    literal,
    skos,
    term,
)
from isdf_graph.vocabulary.axioms import aligned, inverses, labels, with_superclasses
from isdf_graph.vocabulary.terms import find_concept


@cache
def _class_tails(name: str) -> tuple[str, ...]:
    return tuple(f" {TYPE} {each} .\n" for each in with_superclasses(name))


@cache
def _with_aligned(name: str) -> tuple[str, ...]:
    return name, *aligned(name)


@lru_cache(maxsize=8192)
def _period_tails(period: Period) -> tuple[str, ...]:
    values = {
        "dateText": period.text and literal(period.text),
        "edtf": period.edtf and literal(period.edtf),
        "earliest": period.earliest and f'"{period.earliest}"{DATE}',
        "latest": period.latest and f'"{period.latest}"{DATE}',
        "latestStart": period.latest_start and f'"{period.latest_start}"{DATE}',
        "earliestEnd": period.earliest_end and f'"{period.earliest_end}"{DATE}',
        "ongoing": period.ongoing and TRUE,
        "approximate": period.approximate and TRUE,
        "uncertain": period.uncertain and TRUE,
        "dateProblem": period.problem and term(period.problem),
        "suggestedDate": period.suggestion and literal(period.suggestion),
    }
    tails = tuple(f" {isdf(name)} {value} .\n" for name, value in values.items() if value)
    return _class_tails(isdf("Period")) + tails


class Writer:
    """Collects `lines`, and the `uses` of nodes that many descriptions share."""

    def __init__(self, base: str) -> None:
        self.base = base
        self.lines: list[str] = []
        self.uses: set[Use] = set()
        self._terms: dict[tuple[tuple[str, ...], str], Use] = {}
        self._sources: dict[Source, str] = {}

    def take_piece(self, node: str, items: Iterable[int] = ()) -> Piece:
        """Returns all that was written as a piece of this node's group, and starts afresh."""
        origins = [Origin(item=item) for item in items]
        piece = make_piece(group_of(node), self.lines, origins, self.uses)
        self.lines, self.uses = [], set()
        return piece

    def iri(self, path: str) -> str:
        return f"<{self.base}{path}>"

    def add(self, subject: str, predicate: str, value: str) -> None:
        self.lines.append(f"{subject} {predicate} {value} .\n")

    def texts(self, subject: str, predicate: str, texts: Iterable[Text]) -> None:
        self.lines += [f"{subject} {predicate} {literal(*text)} .\n" for text in texts]

    def classify(self, subject: str, name: str) -> None:
        self.lines += [subject + tail for tail in _class_tails(name)]

    def shortcut(self, subject: str, predicate: str, value: str) -> None:
        self.one_way(subject, predicate, value)
        self.one_way(value, inverses()[predicate], subject)

    def one_way(self, subject: str, predicate: str, value: str) -> None:
        """Writes a link from one end, in our terms and in RiC-O's."""
        for each in _with_aligned(predicate):
            self.lines.append(f"{subject} {each} {value} .\n")

    def period(self, node: str, period: Period) -> None:
        self.lines += [node + tail for tail in _period_tails(period)]
        if period.problem:
            self.use_term(term(period.problem))

    def periods(self, owner: str, periods: Iterable[Period], stem: str = "") -> None:
        """Writes periods as numbered fragments of their owner's IRI, so that they resolve with it."""
        for number, period in enumerate(periods, 1):
            node = f"{stem or owner[:-1] + '#'}period-{number}>"
            self.add(owner, isdf("period"), node)
            self.period(node, period)

    def concept(self, word: str, *schemes: str) -> str:
        """Returns the concept for a word. One that no list has becomes a local concept of the first."""
        use = self._terms.get((schemes, word))
        if use is None:
            found = next(filter(None, (find_concept(scheme, word) for scheme in schemes)), None)
            local = self.iri(iris.local_term_path(schemes[0], fold(word) or word))
            use = ("term", found, "") if found else ("local", local, word)
            self._terms[schemes, word] = use
        self.uses.add(use)
        return use[1]

    def use_term(self, concept: str) -> str:
        """Puts the labels of one of our concepts in the graph."""
        self.uses.add(("term", concept, ""))
        return concept

    def extras(self, subject: str, extras: dict[str, list[Text]]) -> None:
        """Writes the columns that we do not know, each with a property of its own."""
        for header, texts in extras.items():
            predicate = self.iri(iris.field_path(header))
            self.texts(subject, predicate, texts)
            self.uses.add(("field", predicate, header))

    def imported_from(self, subject: str, source: Source) -> None:
        """Says which file something comes from, unless an edit made it."""
        if not source.name:
            return
        if source not in self._sources:
            self._sources[source] = self.iri(iris.source_path(source.scope, source.name))
        self.uses.add(("source", self._sources[source], source.name))
        self.add(subject, isdf("importedFrom"), self._sources[source])

    def shared_nodes(self, uses: Iterable[Use]) -> None:
        """Writes the terms, sources and columns of these uses."""
        for (role, node), group in groupby(sorted(uses), key=lambda use: use[:2]):
            first, *others = (Text(text) for _, _, text in group)
            if role == "term":
                self._concept(node, labels(node), [n for n in labels(node) if n.language == "en"])
            elif role == "local":
                self._concept(node, [first], [first])
                self.texts(node, skos("altLabel"), others)
            else:
                name = isdf("Source") if role == "source" else f"<{OWL}AnnotationProperty>"
                self.classify(node, name)
                self.texts(node, LABEL, [first, *others])

    def _concept(self, node: str, names: Sequence[Text], shown: list[Text]) -> None:
        if names:
            self.add(node, TYPE, skos("Concept"))
            self.texts(node, skos("prefLabel"), names)
            self.texts(node, LABEL, shown)
