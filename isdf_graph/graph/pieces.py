"""The unit in which triples are stored.

A *group* is an IRI with the fragments that we mint for it, such as a function with its control
area and its periods. A *piece* is the triples that one producer gives to one group. As a rule a
group has one piece, but a user's RDF may add to any group.
"""

import re
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache
from zlib import crc32

from msgspec import Struct, msgpack

from isdf_graph.common.database import hashed
from isdf_graph.graph.compression import packed
from isdf_graph.rdf.ntriples import RICO, TERM, isdf
from isdf_graph.vocabulary.axioms import known_terms

# What wrote a piece: (entity, ENTITY), a pair of entities, or one of the three that follow.
Producer = tuple[int, int]
ENTITY = -1
USER_RDF: Producer = (-1, 0)
CONFLICTS: Producer = (-2, 0)
SHARED_NODE = -3

# A node that pieces share, such as a term or a source: its role, its IRI, and a text for it.
Use = tuple[str, str, str]

_MINTED_FRAGMENT = re.compile(
    r"#(?:description|(?:event-\d+-)?period-\d+|(?:event|reference)-\d+)>$"
)
# The shapes look for other subjects with the same value of these. Other literals are not indexed.
_FOUND_BY_LITERAL = {
    isdf(name)
    for name in ("identifier", "descriptionIdentifier", "fullIdentifier", "authorisedName")
}
PREDICATE_BITS = 0xFFFF


class Layer(IntEnum):
    """Who sees a piece."""

    STATED = 0  # Published, and checked by the rules.
    INFERRED = 1  # Published only. It follows from a user's RDF.
    PRIVATE = 2  # Checked only. It tells the rules of conflicts between edits and files.


class Origin(Struct, array_like=True, frozen=True, gc=False):
    """Where a node comes from: an item of the catalogue, or a line of a user's RDF.

    An empty `node` is the group's own IRI. `owner` is the node that a period or an event belongs to.
    """

    node: str = ""
    item: int = 0
    file: str = ""
    position: str = ""
    owner: str = ""


class Piece(Struct, array_like=True, gc=False):
    """A piece as it is stored. `text` is compressed, and `origins` and `uses` are MessagePack lists."""

    group: str
    layer: int
    text: bytes
    origins: bytes
    uses: bytes
    backlinks: list[int]


def group_of(node: str) -> str:
    """Returns the name of a node's group, which is the start of each of its lines.

    >>> group_of("<urn:a#period-1>"), group_of("<urn:a>"), group_of("<urn:a#b>"), group_of("_:b1")
    ('<urn:a', '<urn:a', '<urn:a#b', '_:b1')
    """
    if "#" in node and (fragment := _MINTED_FRAGMENT.search(node)):
        return node[: fragment.start()]
    return node.removesuffix(">")


def main_node(group: str) -> str:
    return f"{group}>" if group[0] == "<" else group


def subject_of(line: str) -> str:
    return line[: line.index(" ")]


def make_piece(
    group: str,
    lines: Iterable[str],
    origins: Iterable[Origin] = (),
    uses: Iterable[Use] = (),
    layer: Layer = Layer.STATED,
) -> Piece:
    """Packs lines of N-Triples, whose subjects are all in this group."""
    ordered = sorted(set(lines))
    text = packed("".join(ordered))
    uses = sorted(uses)
    backlinks = _backlinks(group, ordered)
    backlinks += [backlink_key(node, node) for role, node, _ in uses if role == "field"]
    packed_origins = msgpack.encode(list(origins))
    return Piece(group, int(layer), text, packed_origins, msgpack.encode(uses), backlinks)


def lines_in(text: str) -> list[str]:
    """Splits N-Triples into lines. `splitlines` would also split inside literals."""
    return [f"{line}\n" for line in text.split("\n")[:-1]]


def is_indexed(predicate: str, value: str) -> bool:
    """Tells whether the index of backlinks finds the triples with this predicate and value.

    Classes and most literals are left out, as nearly every piece has some. The concepts of our term
    lists are in it, since one enters or leaves the graph with its first or its last use.
    """
    if value[0] == '"':
        return predicate in _FOUND_BY_LITERAL
    if value.startswith(TERM, 1):
        return True
    return value not in known_terms() and not value.startswith(RICO, 1)


@lru_cache(maxsize=65536)
def node_key(node: str) -> int:
    """Returns the lowest backlink key of a value. The keys of its predicates follow it."""
    return hashed(node) & ~PREDICATE_BITS


@lru_cache(maxsize=1024)
def _predicate_key(predicate: str) -> int:
    return crc32(predicate.encode()) & PREDICATE_BITS


def backlink_key(predicate: str, value: str) -> int:
    return node_key(value) | _predicate_key(predicate)


def _backlinks(group: str, lines: list[str]) -> list[int]:
    keys = []
    for line in lines:
        _, predicate, rest = line.split(" ", 2)
        # Most lines have a literal, and this is quicker than to ask `is_indexed`.
        if rest[0] != '"' or predicate in _FOUND_BY_LITERAL:
            value = rest[:-3]
            if is_indexed(predicate, value) and group_of(value) != group:
                keys.append(backlink_key(predicate, value))
    return keys
