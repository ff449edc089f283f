"""The commands that fill a store and look after it."""

import shlex
import textwrap
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from isdf_api.cli import options
from isdf_api.cli.options import StoreOption, open_store
from isdf_api.cli.output import progress, say, table, tell
from isdf_api.cli.previewing import say_preview
from isdf_graph.common.errors import IsdfError
from isdf_graph.common.text import counted, listed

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
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change, and change nothing.")
    ] = False,
    no_validate: Annotated[bool, typer.Option("--no-validate", help="Skip the check.")] = False,
    profile: options.Profile = "isdf",
    shapes: options.Shapes = None,
    date_order: options.DateOrder = None,
    encoding: options.Encoding = None,
    function_type: options.FunctionType = None,
    columns: options.Columns = None,
    sheets: options.Sheets = None,
    kind: options.SheetKind = None,
    defaults: options.Defaults = None,
    construct: options.Construct = None,
    endpoint: Annotated[
        str | None, typer.Option(metavar="URL", help="Import from this SPARQL endpoint.")
    ] = None,
    page_size: Annotated[
        int, typer.Option(min=1, metavar="N", help="Results in one request to the endpoint.")
    ] = 10_000,
    timeout: Annotated[
        float,
        typer.Option(
            min=0.1,
            max=1e6,
            metavar="SECONDS",
            help="The limit for one request to the endpoint or to AtoM.",
        ),
    ] = 60,
    atom: Annotated[
        str | None,
        typer.Option(
            metavar="URL", help="Import the functions of AtoM's database, mysql://HOST/DATABASE."
        ),
    ] = None,
    author: options.Author = None,
) -> None:
    """Read files into the store, link them and check them.

    A file that was imported before is replaced. If one file cannot be read, nothing changes.
    """
    from isdf_graph import ViolationError
    from isdf_graph.common.assets import example_files

    files = [*(paths or []), *(example_files() if examples else [])]
    how = options.reading(
        scope, date_order, encoding, function_type, columns, construct, sheets, kind, defaults
    )
    if sum(map(bool, (files, endpoint, atom))) != 1:
        raise IsdfError(
            "Name the files or folders to import, or give --examples, or else --endpoint or --atom."
        )
    if strict and no_validate:
        raise IsdfError("--strict needs the check that --no-validate skips. Give only one of them.")
    target = open_store(store)
    add = partial(target.add, files)
    if endpoint:
        add = partial(target.add_endpoint, endpoint, timeout=timeout, page_size=page_size)
    elif atom:
        add = partial(target.add_atom, atom, timeout=timeout)
    try:
        result = add(
            validate=not no_validate,
            strict=strict and not dry_run,
            dry_run=dry_run,
            profile=profile,
            shapes=shapes,
            author=author,
            **how,
        )
    except ViolationError as error:
        progress.clear()
        print(error.report.render(), end="")
        tell(str(error))
        raise typer.Exit(1) from None
    if dry_run:
        _show_dry_run(result, strict=strict)
        return
    _summarise(result, ("Added", "Replaced", "has"))
    if result.report:
        again = ["isdf", "validate", *(["--store", str(store)] if store else [])]
        again += ["--profile", profile] if profile != "isdf" else []
        again += [word for path in shapes or () for word in ("--shapes", str(path))]
        _summarise_findings(result.report, shlex.join(again))


def _show_dry_run(result: "ImportResult", *, strict: bool) -> None:
    """Prints the preview, and ends with the status that the import would have."""
    from isdf_graph.validation.text import totals

    assert result.preview
    say_preview(result.preview)
    _summarise(result, ("Would add", "Would replace", "would have"))
    if result.report:
        say(f"It would then have {totals(result.report.findings)}.")
    if strict and result.report and result.report.fails():
        violations = counted(result.report.counts["violation"], "Violation")
        tell(f"Nothing would be imported, because of {violations}.")
        raise typer.Exit(1)
    say("This was a dry run, so nothing has changed.")


def _contents(sources: "tuple[SourceInfo, ...]") -> str:
    parts = [
        counted(number, noun)
        for number, noun in (
            (sum(each.descriptions for each in sources), "description"),
            (sum(each.statements for each in sources), "link"),
        )
        if number
    ]
    return listed(parts) or "no descriptions"


def _summarise(result: "ImportResult", verbs: tuple[str, str, str]) -> None:
    from isdf_graph.validation.text import things

    added, replaced, has = verbs
    for word, group in (
        (added, result.added),
        (replaced, result.replaced),
        ("Unchanged:", result.unchanged),
    ):
        if len(group) > _MOST_FILES:
            say(f"{word} {counted(len(group), 'file')}: {_contents(group)}.")
        for each in group if len(group) <= _MOST_FILES else ():
            scope = f", scope {each.scope}" if each.scope else ""
            say(f"{word} {each.name} ({each.format}{scope}): {_contents((each,))}.")
    triples = counted(result.counts["triples"], "triple")
    say(f"The graph {has} {things(result.counts)}, in {triples}.")
    resolved, unresolved = (
        result.counts[f"{word}_references"] for word in ("resolved", "unresolved")
    )
    if resolved or unresolved:
        say(
            f"References: {resolved:,} linked to a description, {unresolved:,} left unresolved as mentions."
        )
    if result.unmapped:
        names = [f"{name} ({number:,})" for name, number in result.unmapped.items()]
        for line in textwrap.wrap(
            f"Not mapped: {', '.join(names)}.",
            100,
            subsequent_indent="  ",
            break_long_words=False,
            break_on_hyphens=False,
        ):
            say(line)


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
        str,
        typer.Argument(help="A name that “isdf sources” shows, or the path of a file or folder."),
    ],
    store: StoreOption = None,
    author: options.Author = None,
) -> None:
    """Take a file's descriptions out of the graph."""
    removed = open_store(store).remove(source, author=author)
    say(f"Removed {removed[0].name if len(removed) == 1 else counted(len(removed), 'file')}.")


def rebuild(store: StoreOption = None) -> None:
    """Derive the graph again from the catalogue and the settings."""
    from isdf_graph.validation.text import things

    say(f"Rebuilt the graph, which has {things(open_store(store).rebuild())}.")
