"""The `validate` command."""

from typing import Annotated, Literal

import typer

from isdf_api.cli import options
from isdf_api.cli.output import progress, tell


def validate(
    paths: options.PathsForStore = None,
    store: options.StoreOption = None,
    format: Annotated[
        Literal["text", "json", "csv", "turtle", "html"],
        typer.Option(case_sensitive=False, help="turtle is the W3C validation report."),
    ] = "text",
    fail_on: Annotated[
        Literal["violation", "warning", "info", "never"],
        typer.Option(case_sensitive=False, help="The lowest severity that gives exit code 1."),
    ] = "violation",
    every: Annotated[
        bool, typer.Option("--all", help="List every finding, with no folding.")
    ] = False,
    profile: options.Profile = "isdf",
    shapes: options.Shapes = None,
    engine: Annotated[
        Literal["shacl-rust", "pyshacl"],
        typer.Option(case_sensitive=False, help="pyshacl is the reference, and much slower."),
    ] = "shacl-rust",
    scope: options.Scope = None,
    date_order: options.DateOrder = None,
    encoding: options.Encoding = None,
    function_type: options.FunctionType = None,
    columns: options.Columns = None,
    sheets: options.Sheets = None,
    kind: options.SheetKind = None,
    defaults: options.Defaults = None,
    construct: options.Construct = None,
) -> None:
    """Check the store or some files, and say what to fix and where."""
    import isdf_graph

    how = options.reading(
        scope,
        date_order,
        encoding,
        function_type,
        columns,
        construct,
        sheets,
        kind,
        defaults,
        has_files=bool(paths),
    )
    if paths:
        report = isdf_graph.validate(
            paths,
            profile=profile,
            shapes=shapes,
            engine=engine,
            notify=tell,
            **how,
        )
    else:
        report = options.open_store(store).validate(profile=profile, shapes=shapes, engine=engine)
    progress.clear()
    print(report.render(format, fold=not every), end="")
    if fail_on != "never" and report.fails(fail_on):
        raise typer.Exit(1)
