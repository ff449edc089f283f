"""Tells a caller how far a long job has come."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")
Notify = Callable[[str], None]

# The steps of an import, each with its share of the time on a large set of finding aids.
READING = "Reading the files"
INDEXING_KEYS = "Indexing the descriptions"
LINKING = "Linking the descriptions"
MAPPING = "Writing the descriptions as RDF"
MAPPING_LINKS = "Writing the links as RDF"
INDEXING = "Loading the graph and the search index"
CHECKING = "Checking the graph"
_SHARES = {
    READING: 22,
    INDEXING_KEYS: 5,
    LINKING: 8,
    MAPPING: 11,
    MAPPING_LINKS: 4,
    INDEXING: 30,
    CHECKING: 20,
}


def ignore(_: str) -> None:
    """Does nothing, for a caller that wants no messages."""


class Step(str):
    """A message about progress. `share` is how much of the whole job is done, from 0 to 1."""

    share: float


class Progress:
    """Sends a `Step` to a callback as each part of a job is done."""

    def __init__(self, listener: Notify = ignore, *, checks: bool = True) -> None:
        self.listener = listener
        self._shares = {
            name: share for name, share in _SHARES.items() if checks or name != CHECKING
        }

    def report(self, name: str, done: float, text: str = "") -> None:
        """Says that this much of one step is done, from 0 to 1."""
        if name not in self._shares:
            return
        earlier = list(self._shares)[: list(self._shares).index(name)]
        share = sum(map(self._shares.__getitem__, earlier)) + self._shares[name] * min(done, 1)
        step = Step(text or name)
        step.share = share / sum(self._shares.values())
        self.listener(step)

    def follow(self, name: str, batches: Iterable[list[T]], total: int) -> Iterator[list[T]]:
        """Yields the batches of a step that has `total` items, and reports before each."""
        done = 0
        for batch in batches:
            self.report(name, done / max(total, 1))
            yield batch
            done += len(batch)
