"""The `export` and `template` commands."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from isdf_api.cli.options import StoreOption, open_store
from isdf_api.cli.output import tell
from isdf_graph.common.errors import IsdfError
from isdf_graph.common.i18n import Language
from isdf_graph.export import ExportFormat


def export(
    format: Annotated[
        ExportFormat, typer.Option(case_sensitive=False, help="The format to write.")
    ] = "turtle",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help="A file, or for csv and eac-f a folder or a .zip.  [default: standard output]",
        ),
    ] = None,
    store: StoreOption = None,
    scope: Annotated[
        str | None, typer.Option(metavar="NAME", help="Export only this scope.")
    ] = None,
    include_withheld: Annotated[
        bool,
        typer.Option("--include-withheld", help="Keep the withheld drafts, for your own copy."),
    ] = False,
) -> None:
    """Write the graph in another format, and say what that format cannot carry."""
    if output is None and format == "xlsx" and sys.stdout.isatty():
        raise IsdfError("A workbook is not text. Name a file for it with --output.")
    target = output or sys.stdout.buffer
    for loss in open_store(store).export(
        format, target, scope=scope, include_withheld=include_withheld
    ):
        tell(loss)
    if output:
        tell(f"Wrote {output}.")


def template(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The workbook to write.")
    ] = Path("isdf-template.xlsx"),
    language: Annotated[
        Language,
        typer.Option(
            "--language",
            "--lang",
            case_sensitive=False,
            help="The language of the headers and help.",
        ),
    ] = "en",
) -> None:
    """Write a blank workbook, with help and drop-down lists."""
    from isdf_graph import write_template

    write_template(output, language=language)
    tell(f"Wrote {output}. Fill it in, then run: isdf import {output}")
