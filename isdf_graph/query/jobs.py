"""What the server asks of a worker process, and how the two talk."""

import pickle
from dataclasses import dataclass
from pathlib import Path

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
class Ask:
    question: str
    about: str
    date: str | None
    scope: str | None


@dataclass(frozen=True)
class Job:
    edition: Path
    task: Sparql | Ask
    seconds: float
    most_bytes: int


def frame(message: object) -> bytes:
    """Both ends of the pipe are our own processes, so pickle is safe here."""
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(HEADER_BYTES) + data
