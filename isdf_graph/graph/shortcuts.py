"""The triples that link two things directly, such as `isdf:parentUnit`.

They are stored as one row for each link, apart from the pieces. A body may have a million, and a
change to its history must not rewrite them.
"""

from collections.abc import Iterator
from functools import cache
from itertools import chain, groupby
from operator import itemgetter
from typing import NamedTuple

from isdf_graph.common.database import Database, hashed, in_batches
from isdf_graph.graph.pieces import group_of, subject_of
from isdf_graph.model.relations import LINKS
from isdf_graph.rdf.ntriples import isdf
from isdf_graph.vocabulary.axioms import aligned


class Shortcut(NamedTuple):
    """A link from `subject` to `object`. `name` is that of its shortcut, as in `Link.shortcut`."""

    subject: str
    name: str
    object: str


def group_key(node: str) -> int:
    """Returns the key under which the shortcuts of a node's group are found."""
    return hashed(group_of(node))


@cache
def predicates(name: str, *, forwards: bool) -> tuple[str, ...]:
    """Returns the properties that state a link from one of its ends, in our terms and RiC-O's."""
    link = next(each for each in LINKS if each.shortcut == name)
    own = isdf(link.shortcut if forwards else link.inverse)
    return own, *aligned(own)


@cache
def links_stated_by(predicate: str) -> tuple[tuple[str, bool], ...]:
    """Returns the name of each link that has this property, and whether it then runs forwards."""
    return tuple(
        (link.shortcut, forwards)
        for link in LINKS
        for forwards in (True, False)
        if predicate in predicates(link.shortcut, forwards=forwards)
    )


def lines_of(subject: str, name: str, value: str) -> list[str]:
    """Returns the N-Triples of a link, from both of its ends. A link to itself may repeat a line."""
    lines = []
    for each in predicates(name, forwards=True):
        lines.append(f"{subject} {each} {value} .\n")
    for each in predicates(name, forwards=False):
        lines.append(f"{value} {each} {subject} .\n")
    return lines


def in_parts(database: Database, left_out: set[str], size: int) -> Iterator[bytes]:
    """Yields the lines of all shortcuts in UTF-8, but for those that start in some groups.

    Two shortcuts between one pair may give the same line, so each part has whole pairs.
    """
    keys = set(map(hashed, left_out))
    rows = database.run("SELECT * FROM shortcut ORDER BY first, second")
    pairs = (list(own) for _, own in groupby(rows, key=itemgetter(0, 1)))
    for batch in in_batches(pairs, size):
        lines: set[str] = set()
        for _, _, subject_key, object_key, name, subject, value in chain.from_iterable(batch):
            own = lines_of(subject, name, value)
            if subject_key in keys or object_key in keys:
                own = [line for line in own if group_of(subject_of(line)) not in left_out]
            lines.update(own)
        yield "".join(lines).encode()
