"""The commands that fill a store and look after it."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from isdf_api.cli import options
from isdf_api.cli.options import StoreOption, open_store
from isdf_api.cli.output import say, table, tell
from isdf_graph.errors import IsdfError
from isdf_graph.text import counted, listed

if TYPE_CHECKING:
    from isdf_graph import ImportResult, Report, SourceInfo

_MOST_FILES = 12


def import_files(
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="PATH", help="Files and folders.")
    ] = None,
    examples: Annotated[
        bool, typer.Option("--examples", help="Import the standard's examples.")
    ] = False,
    store: StoreOption = None,
    scope: options.Scope = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Change nothing if there is a Violation.")
    ] = False,
    no_validate: Annotated[bool, typer.Option("--no-validate", help="Skip the check.")] = False,
    profile: options.Profile = "isdf",
    shapes: options.Shapes = None,
    date_order: options.DateOrder = None,
    encoding: options.Encoding = None,
    function_type: options.FunctionType = None,
) -> None:
    """Read files into the store, link them and check them.

    A file that was imported before is replaced. If one file cannot be read, nothing changes.
    """
    from isdf_graph import ViolationError
    from isdf_graph.assets import example_files

    files = [*(paths or []), *(example_files() if examples else [])]
    if not files:
        raise IsdfError("Name the files or folders to import, or give --examples.")
    if strict and no_validate:
        raise IsdfError("--strict needs the check that --no-validate skips. Give only one of them.")
    try:
        result = open_store(store).add(
            files,
            scope=scope,
            date_order=date_order,
            encoding=encoding,
            function_type=function_type,
            validate=not no_validate,
            strict=strict,
            profile=profile,
            shapes=shapes,
        )
    except ViolationError as error:
        print(error.report.render(), end="")
        tell(str(error))
        raise typer.Exit(1) from None
    _summarise(result)
    if result.report:
        again = ["isdf", "validate", *(["--store", str(store)] if store else [])]
        again += ["--profile", profile] if profile != "isdf" else []
        again += [word for path in shapes or () for word in ("--shapes", str(path))]
        _summarise_findings(result.report, shlex.join(again))


def _contents(sources: "tuple[SourceInfo, ...]") -> str:
    parts = [
        counted(number, noun)
        for number, noun in (
            (sum(each.descriptions for each in sources), "description"),
            (sum(each.statements for each in sources), "link"),
        )
        if number
    ]
    return listed(parts) or "nothing in it"


def _summarise(result: "ImportResult") -> None:
    from isdf_graph.validation.text import things

    for word, group in (
        ("Added", result.added),
        ("Replaced", result.replaced),
        ("Unchanged:", result.unchanged),
    ):
        if len(group) > _MOST_FILES:
            say(f"{word} {counted(len(group), 'file')}: {_contents(group)}.")
        for each in group if len(group) <= _MOST_FILES else ():
            scope = f", scope {each.scope}" if each.scope else ""
            say(f"{word} {each.name} ({each.format}{scope}): {_contents((each,))}.")
    say(f"The graph has {things(result.counts)}, in {counted(result.counts['triples'], 'triple')}.")


def _summarise_findings(report: "Report", command: str) -> None:
    from isdf_graph.validation.text import by_rule, totals

    if not report.findings:
        say("No findings." if report.checked else "There was nothing to check.")
        return
    say(f"{totals(report.findings)}:")
    for rule, findings in by_rule(report.findings):
        say(f"  {len(findings):>7,}  {rule.severity.capitalize():<9}  {rule.title}")
    say(f"To see what to fix and where, run: {command}")


def sources(store: StoreOption = None) -> None:
    """List the files in the store."""
    found = open_store(store).sources()
    if not found:
        tell("The store has no sources.")
        return
    table(
        ("Source", "Scope", "Format", "Descriptions", "Links", "Imported"),
        (
            (e.name, e.scope, e.format, f"{e.descriptions:,}", f"{e.statements:,}", e.imported)
            for e in found
        ),
    )


def remove(
    source: Annotated[
        str, typer.Argument(help="A name that “isdf sources” shows, or the file's path.")
    ],
    store: StoreOption = None,
) -> None:
    """Take a file's descriptions out of the graph."""
    say(f"Removed {open_store(store).remove(source).name}.")


def rebuild(store: StoreOption = None) -> None:
    """Derive the graph again from the catalogue and the settings."""
    from isdf_graph.validation.text import things

    say(f"Rebuilt the graph, which has {things(open_store(store).rebuild())}.")
