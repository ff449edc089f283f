"""What the calls that edit a store return."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from isdf_graph.validation.findings import Finding


@dataclass(frozen=True)
class EditResult:
    """The outcome of an edit. `revision` is None if it changed nothing.

    `iri` is the description's IRI after the edit, and `findings` are those about it.
    """

    revision: int | None
    iri: str
    findings: "tuple[Finding, ...]"


@dataclass(frozen=True)
class Conflict:
    """An edit whose file has changed the same thing since. The edit stands until it is settled.

    `field` is the column, or is empty if the conflict is about the whole description. `replaced`
    is what the file said when `author` made the edit, and `in_file` is what it says now.
    """

    iri: str
    subject: str
    field: str
    edited: tuple[str, ...]
    in_file: tuple[str, ...]
    replaced: tuple[str, ...]
    author: str
    time: str
