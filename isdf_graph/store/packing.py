"""Splits a reading into items, so that the catalogue stores only those that have changed.

An *item* is a description or a statement. Its id stays the same from one import of its file to the
next. A *version* is what an item says, without its row or line. A reading's *layout* lists its
items in order, each with its version and its place.
"""

import zlib
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from hashlib import blake2b

from msgspec import Struct, msgpack
from msgspec.structs import replace

from isdf_graph.link.entities import own_path
from isdf_graph.model.descriptions import Description, Reading, Reference, Statement
from isdf_graph.rdf.ntriples import Triple

_NOT_LOCAL = -1
_encode = msgpack.Encoder().encode
decode_description = msgpack.Decoder(Description).decode
decode_statement = msgpack.Decoder(Statement).decode
_decode_triples = msgpack.Decoder(tuple[list[Triple], dict[str, str], dict[str, str]]).decode


class PackedItem(Struct, array_like=True, gc=False):
    """An item that has no id yet. `subject` and `target` are positions among the descriptions."""

    body: bytes
    digest: int
    key: int
    place: str
    subject: int = _NOT_LOCAL
    target: int = _NOT_LOCAL


class Packed(Struct, array_like=True):
    """A reading as bytes, which are quick to send between processes.

    `header` is the reading without its descriptions, statements and triples.
    """

    header: Reading
    triples: bytes | None
    descriptions: list[PackedItem]
    statements: list[PackedItem]


class Slot(Struct, array_like=True, gc=False):
    """One line of a layout. `subject` and `target` are the items at a statement's ends, or 0.

    `key` is a hash of what identifies the item in its file, and `digest` is one of its version.
    """

    item: int
    version: int
    digest: int
    key: int
    place: str
    subject: int
    target: int


class Layout(Struct, array_like=True):
    descriptions: list[Slot] = []
    statements: list[Slot] = []

    def slots(self) -> list[Slot]:
        return self.descriptions + self.statements


_decode_layout = msgpack.Decoder(Layout).decode


def encode_layout(layout: Layout) -> bytes:
    return zlib.compress(_encode(layout), 1)


def decode_layout(stored: bytes) -> Layout:
    return _decode_layout(zlib.decompress(stored))


def _hash(data: bytes) -> int:
    return int.from_bytes(blake2b(data, digest_size=8).digest())


def description_key(description: Description) -> int:
    """Returns a hash of its kind and its identifier, or its name if it has none."""
    return _hash(f"{description.kind} {own_path(description, '')}".encode())


def statement_key(statement: Statement) -> int:
    """Returns a hash of its relation, and of the words by which it names its ends."""
    return _hash(_encode((statement.relation, statement.subject, statement.target)))


def pack(reading: Reading) -> Packed:
    descriptions = []
    for description in reading.descriptions:
        body = _encode(replace(description, place=""))
        key = description_key(description)
        descriptions.append(PackedItem(body, _hash(body), key, description.place))
    statements = []
    for statement in reading.statements:
        subject, subject_position = _without_position(statement.subject)
        target, target_position = _without_position(statement.target)
        bare = replace(statement, place="", subject=subject, target=target)
        body = _encode(bare)
        ends = (subject_position, target_position)
        statements.append(
            PackedItem(body, _hash(body), statement_key(bare), statement.place, *ends)
        )
    triples = None
    if reading.triples:
        triples = zlib.compress(_encode((reading.triples, reading.places, reading.owners)), 1)
    header = replace(reading, descriptions=[], statements=[], triples=[], places={}, owners={})
    return Packed(header, triples, descriptions, statements)


def _without_position(reference: Reference) -> tuple[Reference, int]:
    if reference.local is None:
        return reference, _NOT_LOCAL
    return replace(reference, local=0), reference.local


def with_triples(header: Reading, triples: bytes | None) -> Reading:
    """Returns a reading that has its triples again, but not its descriptions and statements."""
    if triples is None:
        return replace(header, descriptions=[], statements=[])
    found, places, owners = _decode_triples(zlib.decompress(triples))
    return replace(
        header, descriptions=[], statements=[], triples=found, places=places, owners=owners
    )


def unpack(reading: Reading, layout: Layout, bodies: Mapping[int, bytes]) -> Reading:
    """Fills a reading with the items of its layout. `bodies` has their versions."""
    positions = {slot.item: position for position, slot in enumerate(layout.descriptions)}
    for slot in layout.descriptions:
        reading.descriptions.append(decode_description(bodies[slot.version]))
        reading.descriptions[-1].place = slot.place
    for slot in layout.statements:
        statement = decode_statement(bodies[slot.version])
        statement.place = slot.place
        statement.subject.local = positions.get(slot.subject)
        statement.target.local = positions.get(slot.target)
        reading.statements.append(statement)
    return reading


def lay_out(
    packed: Packed,
    earlier: Layout,
    new_item: Callable[[], int],
    new_version: Callable[[bytes], int],
) -> Layout:
    """Gives ids to the items of a reading. Those that the earlier reading had keep theirs."""
    versions = {slot.digest: slot.version for slot in earlier.slots()}

    def slot_of(each: PackedItem, subject: int = 0, target: int = 0) -> Slot:
        version = versions.get(each.digest)
        if version is None:
            version = versions[each.digest] = new_version(each.body)
        return Slot(0, version, each.digest, each.key, each.place, subject, target)

    descriptions = [slot_of(each) for each in packed.descriptions]
    _identify(descriptions, earlier.descriptions, new_item)
    items = {position: slot.item for position, slot in enumerate(descriptions)}
    statements = [
        slot_of(each, items.get(each.subject, 0), items.get(each.target, 0))
        for each in packed.statements
    ]
    _identify(statements, earlier.statements, new_item)
    return Layout(descriptions, statements)


def _identify(slots: list[Slot], earlier: Sequence[Slot], new_item: Callable[[], int]) -> None:
    """Sets each slot's item. Of several with one key, those that say the same are paired first."""
    if earlier:
        _pair(slots, earlier, lambda slot: (slot.digest, slot.subject, slot.target))
        taken = {slot.item for slot in slots}
        _pair(
            [slot for slot in slots if not slot.item],
            [slot for slot in earlier if slot.item not in taken],
            lambda slot: (slot.key, slot.subject, slot.target),
        )
    for slot in slots:
        slot.item = slot.item or new_item()


def _pair(slots: Iterable[Slot], earlier: Iterable[Slot], mark: Callable[[Slot], Hashable]) -> None:
    """Gives each slot the item of the first earlier one that has its mark and is not yet taken."""
    first: dict[Hashable, int] = {}
    later: dict[Hashable, deque[int]] = {}
    for slot in earlier:
        if first.setdefault(mark(slot), slot.item) != slot.item:
            later.setdefault(mark(slot), deque()).append(slot.item)
    for slot in slots:
        slot.item = first.pop(mark(slot), 0)
        if not slot.item and (waiting := later.get(mark(slot))):
            slot.item = waiting.popleft()
