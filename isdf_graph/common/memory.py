"""Keeps Python's garbage collector from slowing a large job."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


@contextmanager
def rare_collection() -> Iterator[None]:
    """Makes the collector run seldom. An import makes millions of objects, and few cycles."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        if thresholds[0] != _OBJECTS_BETWEEN_COLLECTIONS:
            gc.set_threshold(*thresholds)
