"""Collects lines of N-Triples, with the helpers that every part of the mapping uses."""

from collections.abc import Iterable
from functools import cache, lru_cache

from isdf_graph.dates import Period
from isdf_graph.link import iris
from isdf_graph.model.descriptions import Source
from isdf_graph.ntriples import (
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
from isdf_graph.text import fold
from isdf_graph.vocabulary.axioms import aligned, inverses, labels, with_superclasses
from isdf_graph.vocabulary.terms import find_concept


@cache
def _class_tails(name: str) -> tuple[str, ...]:
    return tuple(f" {TYPE} {each} .\n" for each in with_superclasses(name))


@cache
def _shortcut_predicates(name: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    inverse = inverses()[name]
    return (name, *aligned(name)), (inverse, *aligned(inverse))


@lru_cache(maxsize=65536)
def _period_tails(period: Period) -> tuple[str, ...]:
    values = {
        "dateText": period.text and literal(period.text),
        "edtf": period.edtf and literal(period.edtf),
        "earliest": period.earliest and f'"{period.earliest}"{DATE}',
        "latest": period.latest and f'"{period.latest}"{DATE}',
        "ongoing": period.ongoing and TRUE,
        "approximate": period.approximate and TRUE,
        "uncertain": period.uncertain and TRUE,
        "dateProblem": period.problem and term(period.problem),
        "suggestedDate": period.suggestion and literal(period.suggestion),
    }
    tails = tuple(f" {isdf(name)} {value} .\n" for name, value in values.items() if value)
    return _class_tails(isdf("Period")) + tails


class Writer:
    def __init__(self, base: str) -> None:
        self.base = base
        self.lines: list[str] = []
        self._local_terms: dict[str, set[str]] = {}
        self._terms: dict[tuple[str, str], str] = {}
        self._sources: dict[tuple[str, str], str] = {}
        self._used_terms: set[str] = set()

    def iri(self, path: str) -> str:
        return f"<{self.base}{path}>"

    def add(self, subject: str, predicate: str, value: str) -> None:
        self.lines.append(f"{subject} {predicate} {value} .\n")

    def texts(self, subject: str, predicate: str, texts: Iterable[Text]) -> None:
        self.lines += [f"{subject} {predicate} {literal(*text)} .\n" for text in texts]

    def classify(self, subject: str, name: str) -> None:
        self.lines += [subject + tail for tail in _class_tails(name)]

    def shortcut(self, subject: str, predicate: str, value: str) -> None:
        """Both directions, in our terms and in RiC-O's."""
        forwards, backwards = _shortcut_predicates(predicate)
        self.lines += [f"{subject} {each} {value} .\n" for each in forwards]
        self.lines += [f"{value} {each} {subject} .\n" for each in backwards]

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
        if (found := self._terms.get((schemes[0], word))) is None:
            found = next(filter(None, (find_concept(scheme, word) for scheme in schemes)), None)
            if found:
                self.use_term(found)
            else:
                found = self.iri(iris.local_term_path(schemes[0], fold(word) or word))
                self._local_terms.setdefault(found, set()).add(word)
            self._terms[schemes[0], word] = found
        return found

    def use_term(self, concept: str) -> str:
        """Puts the labels of one of our concepts in the graph."""
        if concept not in self._used_terms and (names := labels(concept)):
            self._used_terms.add(concept)
            self.add(concept, TYPE, skos("Concept"))
            self.texts(concept, skos("prefLabel"), names)
            self.texts(concept, LABEL, [name for name in names if name.language == "en"])
        return concept

    def extras(self, subject: str, extras: dict[str, list[Text]]) -> None:
        """Each column that we do not know gets a property of its own."""
        for header, texts in extras.items():
            predicate = self.iri(iris.field_path(header))
            self.texts(subject, predicate, texts)
            self.add(predicate, TYPE, f"<{OWL}AnnotationProperty>")
            self.add(predicate, LABEL, literal(header))

    def source(self, source: Source) -> str:
        if (node := self._sources.get((source.scope, source.name))) is None:
            node = self.iri(iris.source_path(source.scope, source.name))
            self._sources[source.scope, source.name] = node
            self.classify(node, isdf("Source"))
            self.add(node, LABEL, literal(source.name))
        return node

    def finish(self) -> list[str]:
        for concept, words in self._local_terms.items():
            first, *others = sorted(words)
            self.add(concept, TYPE, skos("Concept"))
            self.add(concept, LABEL, literal(first))
            self.add(concept, skos("prefLabel"), literal(first))
            self.texts(concept, skos("altLabel"), map(Text, others))
        return self.lines
