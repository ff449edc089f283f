"""Chooses the writer for a format, and puts what it gives where the user asked."""

import io
import os
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, get_args

from isdf_graph.common.errors import IsdfError
from isdf_graph.export import ExportFormat, eac_f, rico, sheets, skos, yaml_form
from isdf_graph.export.export_context import ExportContext
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.read.paths import StrPath
from isdf_graph.sparql.results import write_triples

_SYNTAXES = {
    "turtle": "text/turtle",
    "ntriples": "application/n-triples",
    "rdfxml": "application/rdf+xml",
    "jsonld": "application/ld+json",
}
# RiC-O and SKOS are written in the syntax that the file's name asks for, or else in Turtle.
_SUFFIXES = {".nt": "ntriples", ".rdf": "rdfxml", ".xml": "rdfxml", ".jsonld": "jsonld"}
_GRAPHS = {"rico": rico.triples, "skos": skos.triples}
_ONE_FILE: dict[str, Callable[[ExportContext], bytes]] = {
    "xlsx": sheets.workbook,
    "yaml": yaml_form.document,
}
_MANY_FILES: dict[str, Callable[[ExportContext], dict[str, bytes]]] = {
    "csv": sheets.csv_files,
    "eac-f": eac_f.files,
}


def export(
    graph: StoredGraph,
    name: ExportFormat,
    output: StrPath | IO[bytes],
    scope: str | None,
    publisher: str,
) -> list[str]:
    """Writes the graph in one format, and returns sentences that say what it could not carry.

    With a `scope`, only the things in that scope are written.
    """
    if name not in get_args(ExportFormat):
        raise IsdfError(
            f"There is no format “{name}”. Choose from: {', '.join(get_args(ExportFormat))}."
        )
    target = Path(output) if isinstance(output, str | os.PathLike) else output
    context = ExportContext(graph, scope, publisher)
    _write(context, name, target)
    return context.losses()


def _write(context: ExportContext, name: ExportFormat, target: Path | IO[bytes]) -> None:
    if name in _MANY_FILES:
        _write_files(_MANY_FILES[name](context), target)
    elif name in _ONE_FILE:
        data = _ONE_FILE[name](context)
        with opened(target) as out:
            out.write(data)
    else:
        triples = sorted(set(_GRAPHS[name](context))) if name in _GRAPHS else context.triples()
        with opened(target) as out:
            write_triples(triples, out, _media_type(name, target))


def _media_type(name: ExportFormat, target: Path | IO[bytes]) -> str:
    """Returns the media type of the RDF syntax to write."""
    if name in _SYNTAXES:
        return _SYNTAXES[name]
    suffix = target.suffix if isinstance(target, Path) else ""
    return _SYNTAXES[_SUFFIXES.get(suffix, "turtle")]


@contextmanager
def opened(target: Path | IO[bytes]) -> Iterator[IO[bytes]]:
    """Opens a path for writing, or passes a stream through.

    A file is replaced only once all of it has been written. A device or a pipe is written directly.
    """
    if not isinstance(target, Path):
        yield target
        return
    try:
        if target.exists() and not target.is_file():
            with target.open("wb") as device:
                yield device
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix=".isdf-", dir=target.parent))
        try:
            with (folder / "draft").open("wb") as file:
                yield file
            (folder / "draft").replace(target)
        finally:
            shutil.rmtree(folder)
    except OSError as error:
        raise IsdfError(f"{target}: this cannot be written: {error.strerror or error}.") from None


def _write_files(files: dict[str, bytes], target: Path | IO[bytes]) -> None:
    """Writes files to a .zip or a folder. A single file may also go to a path or a stream."""
    if not files:
        raise IsdfError("The store has no function to export.")
    suffix = Path(next(iter(files))).suffix
    if isinstance(target, Path) and target.suffix == ".zip":
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, data in files.items():
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
        outputs: dict[Path | IO[bytes], bytes] = {target: packed.getvalue()}
    elif isinstance(target, Path) and target.suffix != suffix:
        outputs = {target / name: data for name, data in files.items()}
    elif len(files) == 1:
        (content,) = files.values()
        outputs = {target: content}
    else:
        raise IsdfError(
            f"This export is {len(files):,} files. Give --output a folder, or a name that ends in .zip."
        )
    for each, data in outputs.items():
        with opened(each) as out:
            out.write(data)
