"""Tells the dates at which a record was made from those of what was later done to it."""

import re

from isdf_graph.common.text import fold
from isdf_graph.read.atom_terms import MAKING_EVENTS

_MAKING = re.compile(
    "crea|cria|ac+umul|produ[ck]|recordkeeping|inclusive|single|bulk|cover|content|origin|written"
    "|recorded|entsteh|laufzeit|ontstaan|wytworz|extrem"
)
_ISSUING = re.compile("publi|issue|broadcast|manufactur|print|edici|edi[ct]|veroffentlich|uitgave")
_LATER = re.compile(
    "digit|numeris|scan|custod|acqui|accession|reproduc|copy|copied|microfilm|modif|process|usage"
)


def is_making(kind: str) -> bool:
    """Tells whether a kind of date is creation or accumulation. An empty kind counts as creation."""
    key = fold(kind)
    return not key or key in MAKING_EVENTS or bool(_MAKING.match(key.removeprefix("dateof")))


def is_issuing(kind: str) -> bool:
    """Tells whether a kind of date is publication or the like.

    Such a date stands for a record that has no date of creation.
    """
    return bool(_ISSUING.match(fold(kind)))


def is_later_handling(label: str) -> bool:
    """Tells whether a free label names later handling, such as digitisation.

    Any other label says nothing of the kind of date.
    """
    return bool(_LATER.search(fold(label)))
