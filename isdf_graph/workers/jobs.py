"""What the server asks of a worker process, and how the two talk."""

import pickle
from dataclasses import dataclass
from pathlib import Path

from isdf_graph.common.i18n import Language
from isdf_graph.common.settings import Settings
from isdf_graph.store.publication import Location

HEADER_BYTES = 8


@dataclass(frozen=True)
class Sparql:
    """The media types are for a table or a boolean, and for a graph. None is not acceptable."""

    query: str
    base: str
    result_type: str | None
    graph_type: str | None
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Preview:
    """The first rows of a query's result, as N-Triples terms, for a page."""

    query: str
    base: str
    rows: int


@dataclass(frozen=True)
class Ask:
    question: str
    about: str
    date: str | None
    scope: str | None


@dataclass(frozen=True)
class Upload:
    """Files to check. The server removes `scratch` afterwards, even if the worker is killed."""

    files: tuple[tuple[str, bytes], ...]
    profile: str
    date_order: str
    format: str
    limits: Settings
    scratch: Path
    language: Language = "en"


@dataclass(frozen=True)
class Quality:
    """Counts the findings on the served graph."""


Task = Sparql | Preview | Ask | Upload | Quality


@dataclass(frozen=True)
class Job:
    location: Location
    task: Task
    seconds: float
    most_bytes: int
    most_nested: int


def frame(message: object) -> bytes:
    """Both ends of the pipe are our own processes, so pickle is safe here."""
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(HEADER_BYTES) + data
