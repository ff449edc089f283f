"""Takes in what a caller passes as input: paths or an rdflib graph, and how to read them."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Union, cast

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.settings import Settings
from isdf_graph.common.text import one_line
from isdf_graph.dates import DateOrder
from isdf_graph.model.descriptions import Options
from isdf_graph.read.file import File
from isdf_graph.read.headers import SHEETS
from isdf_graph.read.paths import Found, StrPath, find_files
from isdf_graph.read.tabular.column_mapping import checked_columns, checked_defaults
from isdf_graph.validation.shapes import Profile, Shapes

if TYPE_CHECKING:
    from rdflib import Graph

Input: TypeAlias = Union[StrPath, Iterable[StrPath], "Graph"]


class ReadOptions(TypedDict, total=False):
    """How to read files. `columns` maps a header or a column's number to one of our fields, and
    `defaults` gives a field's value where a sheet has none. `sheet` names the sheets of a workbook
    to read. `construct` is the path of a CONSTRUCT query that maps the RDF files.
    """

    scope: str | None
    date_order: DateOrder | None
    encoding: str | None
    function_type: str | None
    columns: Mapping[str, str] | None
    construct: StrPath | None
    sheet: str | Sequence[str] | None
    kind: Literal["functions", "relationships", "agents", "records", "resources", ""] | None
    defaults: Mapping[str, str] | None


def files_of(given: Input, limits: Settings, name: str = "graph.nt") -> list[Found]:
    """Returns the files at some paths. A graph counts as one file with the name given."""
    if isinstance(given, str | os.PathLike):
        return list(find_files([given], limits))
    if hasattr(given, "triples"):
        from isdf_graph.rdf.rdflib_bridge import to_ntriples

        return [Found(name, name, to_ntriples(cast("Graph", given)))]
    return list(find_files(given, limits))


def query_file(options: ReadOptions, limits: Settings) -> Found | None:
    path = options.get("construct")
    found = files_of(path, limits) if path else []
    if path and len(found) != 1:
        raise IsdfError(f"{path}: the CONSTRUCT query must be one file.")
    return found[0] if found else None


def mapped(files: list[Found], options: ReadOptions, limits: Settings) -> list[Found]:
    """Returns the files, with the result of the `construct` query in the place of the RDF ones."""
    if query := query_file(options, limits):
        from isdf_graph.read.construct import construct

        return construct(files, query, options.get("encoding") or "")
    return files


def choices(options: ReadOptions) -> dict[str, Any]:
    """Returns the options that were given, under the names of the fields of `Options`."""
    if unknown := set(options) - set(ReadOptions.__annotations__):
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if options.get("date_order") not in (None, "dmy", "mdy"):
        raise IsdfError(f"The date order is dmy or mdy, not “{options.get('date_order')}”.")
    if (kind := options.get("kind")) and kind not in SHEETS:
        raise IsdfError(f"The kind of a sheet is one of {', '.join(SHEETS)}, not “{kind}”.")
    given: dict[str, Any] = {
        name: one_line(value)
        for name, value in options.items()
        if isinstance(value, str) and name not in ("construct", "sheet")
    }
    if (columns := options.get("columns")) is not None:
        given["columns"] = checked_columns(columns)
    if (defaults := options.get("defaults")) is not None:
        given["defaults"] = checked_defaults(defaults)
    if (sheet := options.get("sheet")) is not None:
        names = [sheet] if isinstance(sheet, str) else sheet
        given["sheets"] = tuple(sorted({one_line(name) for name in names} - {""}))
    return given


def shapes_of(profile: Profile, extra: Input | None) -> Shapes:
    files = [] if extra is None else files_of(extra, Settings(), "shapes.nt")
    return Shapes(profile, [File(each.shown, each.data, Options()) for each in files])
