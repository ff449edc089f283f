"""The options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from isdf_api.cli.output import tell

if TYPE_CHECKING:
    from isdf_graph import Store

DEFAULT_STORE = Path("isdf-store")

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


def open_store(path: Path | None) -> "Store":
    from isdf_graph import Store

    return Store(path or DEFAULT_STORE, notify=tell)
