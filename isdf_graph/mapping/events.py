"""Parts the text of ISDF 5.4.6 into events, each a word and a date: “Created October 2006”."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from isdf_graph.common.text import unaccented
from isdf_graph.dates import DateOrder, Period, read_periods, settle_order
from isdf_graph.vocabulary.axioms import spellings
from isdf_graph.vocabulary.terms import concepts, find_concept


class Event(NamedTuple):
    """`type` is a concept, or empty where the text has no word that we know."""

    text: str
    type: str
    periods: tuple[Period, ...]


@cache
def _words() -> re.Pattern[str]:
    names = {text.value for concept in concepts("eventTypes") for text in spellings(concept)}
    names |= set(map(unaccented, names))
    listed = "|".join(map(re.escape, sorted(names, key=lambda name: (-len(name), name))))
    return re.compile(rf"(?<![A-Za-z])(?:{listed})(?![A-Za-z])", re.IGNORECASE)


_EDGES = " :：,、，=-–"


@lru_cache(maxsize=4096)
def read_events(text: str, order: DateOrder | None = None) -> tuple[Event, ...]:
    """
    >>> [event.periods[0].edtf for event in read_events("Criação: 3/4/2007 Revisão: 22/10/2007")]
    ['2007-04-03', '2007-10-22']
    """
    order = order or settle_order([text])
    events = []
    for piece in (piece for part in re.split("[;；\n]", text) for piece in _pieces(part)):
        word = _words().search(piece)
        date = piece.replace(word[0], "", 1).replace("()", "") if word else piece
        periods = read_periods(date.strip(_EDGES), order)
        piece = re.sub(r"\s*\[=[^][]*\]$", "", piece)
        if not all(period.edtf for period in periods) and re.search(r"\D[:：]", date):
            # A word of the user's own: “Approved by the board: 2007-05”.
            after = read_periods(re.split(r"(?<=\D)[:：]", date)[-1], order)
            periods = after if after and all(period.edtf for period in after) else periods
        concept = find_concept("eventTypes", word[0]) if word else None
        events.append(Event(piece, concept or "", periods))
    return tuple(events)


def _pieces(text: str) -> Iterator[str]:
    """One piece for each word, whether the words stand before their dates or after them."""
    words = list(_words().finditer(text))
    if words and re.search(r"\d", text[: words[0].start()]):
        cuts = [word.end() + text.startswith(")", word.end()) for word in words[:-1]]
    else:
        cuts = [word.start() for word in words[1:]]
    for start, stop in zip([0, *cuts], [*cuts, len(text)], strict=True):
        if piece := text[start:stop].strip(" ,、，"):
            yield piece
