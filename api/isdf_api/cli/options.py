"""The options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from isdf_api.cli.output import progress, tell
from isdf_graph.common.errors import IsdfError

if TYPE_CHECKING:
    from isdf_graph import ReadOptions, Store

DEFAULT_STORE = Path("isdf-store")

PathsForStore = Annotated[
    list[Path] | None,
    typer.Argument(metavar="PATH", help="Files and folders to use in place of the store."),
]
StoreOption = Annotated[
    Path | None,
    typer.Option("--store", metavar="DIR", help="The store's folder.  [default: ./isdf-store]"),
]
Scope = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="Keep these identifiers and names apart from other archives'."
    ),
]
DateOrder = Annotated[
    Literal["dmy", "mdy"] | None,
    typer.Option(
        case_sensitive=False, help="How to read 3/4/2007, where the file does not show it."
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The text encoding, such as cp1250, if the guess is wrong."),
]
FunctionType = Annotated[
    str | None,
    typer.Option(
        "--type", metavar="TYPE", help="The type of functions that have none, as in a thesaurus."
    ),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="HEADER=FIELD",
        help="What a column holds, by its header or number. May be given more than once.",
    ),
]
Sheets = Annotated[
    list[str] | None,
    typer.Option(
        "--sheet", metavar="NAME", help="Read only this sheet. May be given more than once."
    ),
]
SheetKind = Annotated[
    Literal["functions", "relationships", "agents", "records", "resources"] | None,
    typer.Option(case_sensitive=False, help="What the rows are, where the headers do not show it."),
]
Defaults = Annotated[
    list[str] | None,
    typer.Option(
        "--default",
        metavar="FIELD=VALUE",
        help="The value of a field that a sheet lacks. May be given more than once.",
    ),
]
Construct = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A CONSTRUCT query that maps the RDF to our vocabulary."),
]
Graph = Annotated[
    str | None,
    typer.Option(
        metavar="IRI", help="The name in the other store.  [default: urn:isdf-graph:published]"
    ),
]
Profile = Annotated[
    Literal["isdf", "isaf"],
    typer.Option(case_sensitive=False, help="isaf requires only the name and the identifier."),
]
Shapes = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE", help="SHACL shapes with your own rules. May be given more than once."
    ),
]
Author = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="Who makes the change.  [default: $ISDF_AUTHOR or the login]"
    ),
]


def open_store(path: Path | None) -> "Store":
    from isdf_graph import Store

    return Store(path or DEFAULT_STORE, notify=tell, progress=progress)


def reading(
    scope: str | None,
    date_order: Literal["dmy", "mdy"] | None,
    encoding: str | None,
    function_type: str | None,
    columns: list[str] | None,
    construct: Path | None,
    sheets: list[str] | None,
    kind: Literal["functions", "relationships", "agents", "records", "resources"] | None,
    defaults: list[str] | None,
    *,
    has_files: bool = True,
) -> "ReadOptions":
    given = (scope, date_order, encoding, function_type, columns, construct, sheets, kind, defaults)
    if not has_files and any(given):
        raise IsdfError(
            "Options such as --scope and --column say how to read files. Name the files."
        )
    pairs = [each.rpartition("=") for each in columns or ()]
    if not all(header for header, _, _ in pairs):
        raise IsdfError('A column is mapped as HEADER=FIELD, as in --column "Code=identifier".')
    values = [each.partition("=") for each in defaults or ()]
    if not all(sign for _, sign, _ in values):
        raise IsdfError('A default is given as FIELD=VALUE, as in --default "type=Activity".')
    return {
        "scope": scope,
        "date_order": date_order,
        "encoding": encoding,
        "function_type": function_type,
        "columns": {header: field.strip() for header, _, field in pairs} if pairs else None,
        "construct": construct,
        "sheet": sheets or None,
        "kind": kind,
        "defaults": {field.strip(): value for field, _, value in values} if values else None,
    }
