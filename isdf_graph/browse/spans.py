"""Periods as years, for the pictures and the filters."""

from collections.abc import Iterable
from dataclasses import dataclass

from isdf_graph.rdf.ntriples import DATE, TRUE, isdf, text_of
from isdf_graph.rdf.triple_index import TripleIndex

_PERIOD, _TEXT, _EDTF, _EARLIEST, _LATEST, _ONGOING, _APPROXIMATE, _UNCERTAIN = map(
    isdf,
    ("period", "dateText", "edtf", "earliest", "latest", "ongoing", "approximate", "uncertain"),
)
# Any of these means that the period is less sure than its bounds.
_DOUBTS = tuple(map(isdf, ("dateProblem", "latestStart", "earliestEnd")))
PERIOD_PROPERTIES = (
    *(_PERIOD, _TEXT, _EDTF, _EARLIEST, _LATEST, _ONGOING, _APPROXIMATE, _UNCERTAIN),
    *_DOUBTS,
)


@dataclass(frozen=True, slots=True)
class Span:
    """A year is None where that end is open or not known."""

    text: str
    first: int | None
    last: int | None
    ongoing: bool
    doubtful: bool

    @property
    def is_dated(self) -> bool:
        """False if it has no year, or ends before it starts."""
        if self.first is None or self.last is None:
            return (self.first, self.last) != (None, None)
        return self.first <= self.last

    def may_cover(self, first: int | None, last: int | None) -> bool:
        return (None in (self.first, last) or (self.first or 0) <= (last or 0)) and (
            None in (self.last, first) or (self.last or 0) >= (first or 0)
        )


def _year(values: Iterable[str]) -> int | None:
    for value in values:
        if value.endswith(DATE):
            digits = value[1 : value.find("-", 2)]
            return int(digits) if digits.removeprefix("-").isdecimal() and len(digits) < 7 else None
    return None


def spans(index: TripleIndex, owner: str) -> list[Span]:
    found = []
    for node in index.objects(owner, _PERIOD):
        if about := index.about(node):
            first, last = _year(about.get(_EARLIEST, ())), _year(about.get(_LATEST, ()))
            written = about.get(_TEXT) or about.get(_EDTF)
            text = text_of(min(written)).value if written else f"{first or ''}–{last or ''}"
            doubtful = TRUE in about.get(_APPROXIMATE, ()) or TRUE in about.get(_UNCERTAIN, ())
            doubtful = doubtful or not about.keys().isdisjoint(_DOUBTS)
            found.append(Span(text, first, last, TRUE in about.get(_ONGOING, ()), doubtful))
    if len(found) > 1:
        found.sort(key=lambda span: (span.first or span.last or 0, span.text))
    return found


def as_text(found: Iterable[Span]) -> str:
    return "; ".join({span.text: None for span in found})
