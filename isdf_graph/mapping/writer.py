"""Collects lines of N-Triples, with the helpers that every part of the mapping uses."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import groupby

from isdf_graph.common.text import fold
from isdf_graph.dates import Period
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


@lru_cache(maxsize=65536)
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


# A node that groups share: its role, its IRI, and a text for it.
Use = tuple[str, str, str]


class Writer:
    def __init__(self, base: str) -> None:
        self.base = base
        self.lines: list[str] = []
        self.places: list[str] = []
        self.uses: set[Use] = set()
        self._terms: dict[tuple[tuple[str, ...], str], Use] = {}
        self._sources: dict[tuple[str, str], str] = {}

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
        """In our terms and in RiC-O's."""
        for each in _with_aligned(predicate):
            self.lines.append(f"{subject} {each} {value} .\n")

    def place(self, node: str, source: Source, place: str, owner: str = "") -> None:
        self.places.append(f"{node} {' '.join(source.name.split())}\t{place}\t{owner}\n")

    def period(self, node: str, period: Period) -> None:
        self.lines += [node + tail for tail in _period_tails(period)]
        if period.problem:
            self.use_term(term(period.problem))

    def periods(self, owner: str, periods: Iterable[Period], stem: str = "") -> None:
        """Periods are numbered fragments of their owner's IRI, so they resolve with it."""
        for number, period in enumerate(periods, 1):
            node = f"{stem or owner[:-1] + '#'}period-{number}>"
            self.add(owner, isdf("period"), node)
            self.period(node, period)

    def concept(self, word: str, *schemes: str) -> str:
        """The concept for a word. One that no list has becomes a local concept of the first."""
        if (use := self._terms.get((schemes, word))) is None:
            found = next(filter(None, (find_concept(scheme, word) for scheme in schemes)), None)
            local = self.iri(iris.local_term_path(schemes[0], fold(word) or word))
            use = self._terms[schemes, word] = (
                ("term", found, "") if found else ("local", local, word)
            )
        self.uses.add(use)
        return use[1]

    def use_term(self, concept: str) -> str:
        """Puts the labels of one of our concepts in the graph."""
        self.uses.add(("term", concept, ""))
        return concept

    def extras(self, subject: str, extras: dict[str, list[Text]]) -> None:
        """Each column that we do not know gets a property of its own."""
        for header, texts in extras.items():
            predicate = self.iri(iris.field_path(header))
            self.texts(subject, predicate, texts)
            self.uses.add(("field", predicate, header))

    def source(self, source: Source) -> str:
        if (node := self._sources.get((source.scope, source.name))) is None:
            node = self.iri(iris.source_path(source.scope, source.name))
            self._sources[source.scope, source.name] = node
        self.uses.add(("source", node, source.name))
        return node

    def finish(self) -> list[str]:
        """Adds the triples of the shared nodes."""
        for (role, node), uses in groupby(sorted(self.uses), key=lambda use: use[:2]):
            first, *others = (text for _, _, text in uses)
            if role == "term":
                self._concept(node, labels(node), [n for n in labels(node) if n.language == "en"])
            elif role == "local":
                self._concept(node, [Text(first)], [Text(first)])
                self.texts(node, skos("altLabel"), map(Text, others))
            else:
                self.classify(
                    node, isdf("Source") if role == "source" else f"<{OWL}AnnotationProperty>"
                )
                self.texts(node, LABEL, map(Text, (first, *others)))
        return self.lines

    def _concept(self, node: str, names: Sequence[Text], shown: list[Text]) -> None:
        if names:
            self.add(node, TYPE, skos("Concept"))
            self.texts(node, skos("prefLabel"), names)
            self.texts(node, LABEL, shown)
