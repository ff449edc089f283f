"""Takes in what a caller passes as input: paths, or an rdflib graph."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, Union, cast

from isdf_graph.dates import DateOrder
from isdf_graph.errors import IsdfError
from isdf_graph.mapping.graph import build
from isdf_graph.model.descriptions import Options, Source
from isdf_graph.read.file import File
from isdf_graph.read.paths import Found, Notify, StrPath, find_files, load_files, short_names
from isdf_graph.settings import Settings, checked_base
from isdf_graph.snapshot import Snapshot
from isdf_graph.text import one_line
from isdf_graph.validation.shapes import Profile, Shapes

if TYPE_CHECKING:
    from rdflib import Graph

Input: TypeAlias = Union[StrPath, Iterable[StrPath], "Graph"]

_DEFAULT_LIMIT = Settings().max_file_mb << 20


def files_of(given: Input, max_bytes: int = _DEFAULT_LIMIT, name: str = "graph.nt") -> list[Found]:
    """A graph counts as one file with the name given."""
    if isinstance(given, str | os.PathLike):
        return list(find_files([given], max_bytes))
    if hasattr(given, "triples"):
        from isdf_graph.rdflib_bridge import to_ntriples

        return [Found(name, name, to_ntriples(cast("Graph", given)), in_folder=False)]
    return list(find_files(given, max_bytes))


def choices(
    scope: str | None, date_order: DateOrder | None, encoding: str | None, function_type: str | None
) -> dict[str, str]:
    """The options that were given, under the names of the fields of `Options`."""
    if date_order not in (None, "dmy", "mdy"):
        raise IsdfError(f"The date order is dmy or mdy, not “{date_order}”.")
    given = {
        "scope": scope,
        "date_order": date_order,
        "encoding": encoding,
        "function_type": function_type,
    }
    return {name: one_line(value) for name, value in given.items() if value is not None}


def shapes_of(profile: Profile, extra: Input | None) -> Shapes:
    files = [] if extra is None else files_of(extra, name="shapes.nt")
    return Shapes(profile, [File(each.shown, each.data, Options()) for each in files])


@contextmanager
def snapshot_of(
    given: Input,
    chosen: dict[str, str],
    base: str,
    notify: Notify,
    *,
    completed: bool = True,
    any_rdf: bool = False,
) -> Iterator[Snapshot]:
    """The graph of some files, for as long as the block lasts."""
    try:
        base = checked_base(base)
    except ValueError as error:
        raise IsdfError(f"The base IRI “{base}” cannot be used: {error}.") from None
    options = Options(**chosen)  # type: ignore[arg-type]
    loaded = load_files(files_of(given), lambda _: options, notify, any_rdf=any_rdf)
    names = short_names([each.found.path for each in loaded])
    sources = [
        Source(name, each.reading, options.scope) for name, each in zip(names, loaded, strict=True)
    ]
    with tempfile.TemporaryDirectory(prefix="isdf-") as folder:
        snapshot = Snapshot(Path(folder))
        snapshot.write(build(sources, base, completed=completed), base, durable=False)
        del loaded, sources
        yield snapshot
