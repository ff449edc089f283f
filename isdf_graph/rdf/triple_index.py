"""A plain index of triples by subject, for readers and for the vocabulary."""

from collections.abc import Iterable, Iterator, Sequence

from isdf_graph.rdf.ntriples import TYPE, Text, Triple, text_of

_NOTHING: dict[str, list[str]] = {}


class TripleIndex:
    """Terms are N-Triples text. Subjects and values keep the order of the file."""

    def __init__(self, triples: Iterable[Triple] = ()) -> None:
        self.subjects: dict[str, dict[str, list[str]]] = {}
        self.add(triples)

    def add(self, triples: Iterable[Triple]) -> None:
        subjects = self.subjects
        for subject, predicate, value in triples:
            if (about := subjects.get(subject)) is None:
                about = subjects[subject] = {}
            about.setdefault(predicate, []).append(value)

    def about(self, subject: str) -> dict[str, list[str]]:
        return self.subjects.get(subject, _NOTHING)

    def objects(self, subject: str, predicate: str) -> Sequence[str]:
        return self.subjects.get(subject, _NOTHING).get(predicate, ())

    def one(self, subject: str, predicate: str) -> str:
        """The first value, or an empty string."""
        values = self.objects(subject, predicate)
        return values[0] if values else ""

    def texts(self, subject: str, *predicates: str) -> list[Text]:
        """The distinct literals of these properties."""
        about = self.subjects.get(subject, _NOTHING)
        found = [
            text_of(v) for each in predicates if each in about for v in about[each] if v[0] == '"'
        ]
        return list(dict.fromkeys(found)) if len(found) > 1 else found

    def text(self, subject: str, *predicates: str) -> str:
        texts = self.texts(subject, *predicates)
        return texts[0].value if texts else ""

    def instances(self, *classes: str) -> Iterator[str]:
        wanted = set(classes)
        for subject, about in self.subjects.items():
            if not wanted.isdisjoint(about.get(TYPE, ())):
                yield subject

    def pairs(self, predicate: str) -> Iterator[tuple[str, str]]:
        for subject, about in self.subjects.items():
            for value in about.get(predicate, ()):
                yield subject, value
