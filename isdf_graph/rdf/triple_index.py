"""A plain index of triples by subject, for readers and for the vocabulary."""

from collections.abc import Iterable, Iterator, Sequence

from isdf_graph.rdf.ntriples import TYPE, Text, Triple, text_of

_NOTHING: dict[str, list[str]] = {}


class TripleIndex:
    """Triples in memory, as each subject's values by predicate.

    Terms are N-Triples text. Subjects and values keep the order of the file.
    """

    def __init__(self, triples: Iterable[Triple] = ()) -> None:
        self.subjects: dict[str, dict[str, list[str]]] = {}
        self.add(triples)

    def add(self, triples: Iterable[Triple]) -> None:
        """Adds triples. One that is added twice is held twice."""
        subjects = self.subjects
        for subject, predicate, value in triples:
            about = subjects.get(subject)
            if about is None:
                about = subjects[subject] = {}
            about.setdefault(predicate, []).append(value)

    def about(self, subject: str) -> dict[str, list[str]]:
        """Returns a subject's values by predicate. The caller must not change them."""
        return self.subjects.get(subject, _NOTHING)

    def objects(self, subject: str, predicate: str) -> Sequence[str]:
        """Returns a subject's values for one predicate."""
        return self.subjects.get(subject, _NOTHING).get(predicate, ())

    def one(self, subject: str, predicate: str) -> str:
        """Returns a subject's first value for a predicate, or an empty string."""
        values = self.objects(subject, predicate)
        return values[0] if values else ""

    def texts(self, subject: str, *predicates: str) -> list[Text]:
        """Returns the distinct literals that a subject has for these predicates."""
        about = self.subjects.get(subject, _NOTHING)
        found = []
        for predicate in predicates:
            for value in about.get(predicate, ()):
                if value[0] == '"':
                    found.append(text_of(value))
        return list(dict.fromkeys(found)) if len(found) > 1 else found

    def text(self, subject: str, *predicates: str) -> str:
        """Returns the text of the first literal for these predicates, or an empty string."""
        texts = self.texts(subject, *predicates)
        return texts[0].value if texts else ""

    def instances(self, *classes: str) -> Iterator[str]:
        """Yields each subject that is stated to be of one of the classes."""
        wanted = set(classes)
        for subject, about in self.subjects.items():
            if not wanted.isdisjoint(about.get(TYPE, ())):
                yield subject

    def pairs(self, predicate: str) -> Iterator[tuple[str, str]]:
        """Yields the subject and the value of each triple with this predicate."""
        for subject, about in self.subjects.items():
            for value in about.get(predicate, ()):
                yield subject, value
