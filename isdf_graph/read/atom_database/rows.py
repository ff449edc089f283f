"""The rows that a snapshot holds, and how it is written and read.

A snapshot is JSON Lines: `MARK`, and then for each kind of row a heading and an array for each row.
Stores keep snapshots, so a field may be added at the end of its class, with a default, but never
moved. The fields have the names of AtoM's columns.
"""

from collections.abc import Iterable, Iterator
from io import BytesIO
from itertools import groupby
from typing import TypeVar

import msgspec
from msgspec import Struct

from isdf_graph.read.file import File

MARK = b'{"format":"isdf-graph snapshot of an AtoM database","version":1}\n'

Cell = str | None
Id = int | None


class Row(Struct, array_like=True, gc=False):
    """One line of a snapshot."""


class Translated(Row):
    """A thing in one culture. Its rows are next to each other, and differ only in their texts."""

    id: int
    source_culture: Cell
    culture: Cell


class Term(Translated):
    taxonomy_id: Id
    parent_id: Id
    name: Cell


class Described(Translated):
    """A thing that has a page in AtoM."""

    slug: Cell


class Function(Described):
    description_identifier: Cell
    type_id: Id
    description_status_id: Id
    description_detail_id: Id
    authorized_form_of_name: Cell
    classification: Cell
    dates: Cell
    description: Cell
    history: Cell
    legislation: Cell
    institution_identifier: Cell
    rules: Cell
    revision_history: Cell
    sources: Cell


class Actor(Described):
    class_name: str
    description_identifier: Cell
    corporate_body_identifiers: Cell
    entity_type_id: Id
    description_status_id: Id
    authorized_form_of_name: Cell
    dates_of_existence: Cell
    history: Cell
    functions: Cell
    mandates: Cell
    internal_structures: Cell
    general_context: Cell


class Record(Described):
    identifier: Cell
    parent_id: Id
    level_of_description_id: Id
    is_unpublished: int
    title: Cell
    alternate_title: Cell
    extent_and_medium: Cell
    archival_history: Cell
    scope_and_content: Cell


class OtherName(Translated):
    object_id: int
    type_id: Id
    name: Cell


class MaintenanceNote(Translated):
    object_id: int
    content: Cell


class Property(Translated):
    object_id: int
    name: str
    value: Cell


class Dated(Translated):
    """A link with AtoM's two dates, and its date in words."""

    type_id: Id
    start_date: Cell
    end_date: Cell
    date: Cell


class Relation(Dated):
    subject_id: int
    object_id: int
    description: Cell


class Event(Dated):
    object_id: int
    actor_id: Id


class LeftOut(Row):
    """How many values of one sort the database has that were not copied."""

    name: str
    count: int


R = TypeVar("R", bound=Row)
T = TypeVar("T", bound=Translated)


def _heading(kind: type[Row]) -> bytes:
    return b'{"rows":"%s"}\n' % kind.__name__.encode()


class SnapshotWriter:
    """Collects the lines of a snapshot."""

    def __init__(self) -> None:
        self._lines = BytesIO()
        self._lines.write(MARK)
        self._encoder = msgspec.json.Encoder()

    def start(self, kind: type[Row]) -> None:
        self._lines.write(_heading(kind))

    def add(self, rows: Iterable[tuple[object, ...]]) -> None:
        self._lines.write(self._encoder.encode_lines(rows))

    def finish(self) -> bytes:
        return self._lines.getvalue()


def rows_of(file: File, kind: type[R]) -> Iterator[R]:
    """Yields a snapshot's rows of one kind, one at a time."""
    heading = b"\n" + _heading(kind)
    start = file.data.find(heading)
    if start < 0:
        raise file.error(f"this snapshot of AtoM is damaged: it has no {kind.__name__} rows")
    lines = BytesIO(file.data)
    lines.seek(start + len(heading))
    decode = msgspec.json.Decoder(kind).decode
    for line in lines:
        if line.startswith(b"{"):
            return
        try:
            row = decode(line)
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            number = file.data.count(b"\n", 0, lines.tell() - len(line)) + 1
            cause = f"this snapshot of AtoM is damaged: {error}"
            raise file.error(cause, f"line {number}") from None
        yield row


def things_of(file: File, kind: type[T]) -> Iterator[list[T]]:
    """Yields the rows of each thing, with that of its source culture first."""
    for _, group in groupby(rows_of(file, kind), key=lambda row: row.id):
        yield sorted(group, key=lambda row: row.culture != row.source_culture)
