"""Property paths, which say which triples a shape reads on its way from a focus node."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from isdf_graph.rdf.ntriples import RDFS, TYPE

SUBCLASS = f"<{RDFS}subClassOf>"
ANY_PREDICATE = ""


class NotAnalysableError(Exception):
    """We cannot tell which triples a shape reads, so it has to run on the whole graph."""


@dataclass(frozen=True)
class Step:
    """One triple. With a `limit`, the shape only asks whether there are that many."""

    predicate: str
    inverse: bool = False
    limit: int = 0


@dataclass(frozen=True)
class Choice:
    """Any one of several paths."""

    options: tuple["Path", ...]


@dataclass(frozen=True)
class Repeat:
    """A path, taken any number of times or not at all."""

    path: "Path"


Part = Step | Choice | Repeat
Path = tuple[Part, ...]

CLASSES: Path = (Step(TYPE), Repeat((Step(SUBCLASS),)))


def any_of(options: Iterable[Path]) -> Path:
    """Returns the path that takes any one of these."""
    paths = tuple(options)
    return paths[0] if len(paths) == 1 else (Choice(paths),)


def one_or_more(path: Path) -> Path:
    return (*path, Repeat(path))


def inverted(path: Path) -> Path:
    """Returns the path that leads from the end of this one to its start.

    >>> inverted((Step("<a>"), Step("<b>", inverse=True))) == (Step("<b>"), Step("<a>", True))
    True
    """
    parts: list[Part] = []
    for part in reversed(path):
        if isinstance(part, Step):
            parts.append(Step(part.predicate, not part.inverse))
        elif isinstance(part, Choice):
            parts.append(Choice(tuple(map(inverted, part.options))))
        else:
            parts.append(Repeat(inverted(part.path)))
    return tuple(parts)


def limited(path: Path, limit: int) -> Path:
    """Returns the path for a shape that only asks whether it has this many values."""
    if not path or isinstance(path[-1], Repeat):
        return path
    last = path[-1]
    if isinstance(last, Choice):
        return (*path[:-1], Choice(tuple(limited(option, limit) for option in last.options)))
    return (*path[:-1], replace(last, limit=limit))


def steps_of(path: Path, before: Path = ()) -> Iterator[tuple[Path, Step]]:
    """Yields each step of a path, with the path that leads up to it."""
    for part in path:
        if isinstance(part, Step):
            yield before, part
        elif isinstance(part, Choice):
            for option in part.options:
                yield from steps_of(option, before)
        else:
            yield from steps_of(part.path, (*before, part))
        before = (*before, part)
