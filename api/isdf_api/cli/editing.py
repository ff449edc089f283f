"""The commands that edit descriptions and links, and settle conflicts with their files."""

import csv
import json
import sys
from dataclasses import asdict, astuple, fields
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from isdf_api.cli.options import Author, Profile, Shapes, StoreOption, open_store
from isdf_api.cli.output import say, tell
from isdf_graph.common.errors import IsdfError
from isdf_graph.common.text import as_cell, counted

if TYPE_CHECKING:
    from isdf_graph.store.edits.results import Conflict, EditResult

_MOST_FINDINGS = 10

About = Annotated[str, typer.Argument(metavar="ABOUT", help="An identifier, a name or an IRI.")]
Relation = Annotated[
    str, typer.Argument(metavar="RELATION", help="Such as “part of”, “precedes” or “performed by”.")
]
Target = Annotated[str, typer.Argument(metavar="TARGET", help="The other end.")]
InScope = Annotated[
    str | None, typer.Option("--scope", metavar="NAME", help="Look only in this scope.")
]
ToSet = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="FIELD=VALUE",
        help="A sheet's column, and what its cell would hold. May be given more than once.",
    ),
]


def _cells(option: str, given: list[str] | None) -> dict[str, str]:
    """Returns the FIELD=VALUE pairs of an option by field."""
    cells: dict[str, str] = {}
    for each in given or ():
        field, sign, value = each.partition("=")
        if not (sign and field.strip()):
            raise IsdfError(f'{option} takes FIELD=VALUE, as in {option} "dates=1857-1935".')
        if field in cells:
            raise IsdfError(f"{option} has {field} twice. Separate several values with |.")
        cells[field] = value
    return cells


def _report(verb: str, result: "EditResult") -> None:
    """Says what was done, and what the rules now find about the description."""
    if result.revision is None:
        say(f"Nothing changed: {result.iri} is so already.")
    else:
        say(f"Revision {result.revision}: {verb} {result.iri}")
    for finding in result.findings[:_MOST_FINDINGS]:
        said = "; ".join(filter(None, (finding.value, finding.details)))
        title = f"{finding.rule.title}: {said}" if said else finding.rule.title
        say(f"  {finding.rule.severity.capitalize():<9}  {title}")
    if (more := len(result.findings) - _MOST_FINDINGS) > 0:
        say(f"  and {counted(more, 'more finding')}")


def edit(
    about: About,
    to_set: ToSet = None,
    to_add: Annotated[
        list[str] | None,
        typer.Option("--add", metavar="FIELD=VALUE", help="Values to put beside the present ones."),
    ] = None,
    to_unset: Annotated[
        list[str] | None, typer.Option("--unset", metavar="FIELD", help="A field to empty.")
    ] = None,
    store: StoreOption = None,
    scope: InScope = None,
    author: Author = None,
    profile: Profile = "isdf",
    shapes: Shapes = None,
) -> None:
    """Change some fields of a description.

    Its file is left as it is, and the edit is kept when that is imported again.
    """
    if not (to_set or to_add or to_unset):
        raise IsdfError("Say what to change, with --set, --add or --unset.")
    result = open_store(store).edit(
        about,
        set=_cells("--set", to_set),
        add=_cells("--add", to_add),
        unset=to_unset or (),
        scope=scope,
        author=author,
        profile=profile,
        shapes=shapes,
    )
    _report("edited", result)


def create(
    kind: Annotated[
        Literal["function", "agent", "record", "resource"],
        typer.Argument(case_sensitive=False, help="The kind of description."),
    ],
    to_set: ToSet = None,
    store: StoreOption = None,
    scope: Annotated[str | None, typer.Option(metavar="NAME", help="Put it in this scope.")] = None,
    author: Author = None,
    profile: Profile = "isdf",
    shapes: Shapes = None,
) -> None:
    """Make a description that belongs to no file."""
    cells = _cells("--set", to_set)
    result = open_store(store).create(
        kind, set=cells, scope=scope, author=author, profile=profile, shapes=shapes
    )
    _report("created", result)


def delete(
    about: About, store: StoreOption = None, scope: InScope = None, author: Author = None
) -> None:
    """Take a description out of the graph, with its links."""
    _report("deleted", open_store(store).delete(about, scope=scope, author=author))


def link(
    about: About,
    relation: Relation,
    target: Target,
    dates: Annotated[str, typer.Option(metavar="TEXT", help="When the link held.")] = "",
    description: Annotated[str, typer.Option(metavar="TEXT", help="The nature of the link.")] = "",
    store: StoreOption = None,
    scope: InScope = None,
    author: Author = None,
    profile: Profile = "isdf",
    shapes: Shapes = None,
) -> None:
    """Link one description to another."""
    result = open_store(store).link(
        about,
        relation,
        target,
        dates=dates,
        description=description,
        scope=scope,
        author=author,
        profile=profile,
        shapes=shapes,
    )
    _report("linked", result)


def unlink(
    about: About,
    relation: Relation,
    target: Target,
    store: StoreOption = None,
    scope: InScope = None,
    author: Author = None,
    profile: Profile = "isdf",
    shapes: Shapes = None,
) -> None:
    """Remove a link, from whichever end it is stated."""
    result = open_store(store).unlink(
        about, relation, target, scope=scope, author=author, profile=profile, shapes=shapes
    )
    _report("unlinked", result)


def merge(
    about: About,
    into: Annotated[str, typer.Argument(metavar="INTO", help="The description that stays.")],
    store: StoreOption = None,
    scope: InScope = None,
    author: Author = None,
    profile: Profile = "isdf",
    shapes: Shapes = None,
) -> None:
    """Merge a duplicate or a mention into a description."""
    result = open_store(store).merge(
        about, into, scope=scope, author=author, profile=profile, shapes=shapes
    )
    _report("merged into", result)


def conflicts(
    store: StoreOption = None,
    scope: InScope = None,
    format: Annotated[Literal["text", "csv", "json"], typer.Option(case_sensitive=False)] = "text",
) -> None:
    """List the edits whose files have changed the same thing since."""
    from isdf_graph.store.edits.results import Conflict

    found = open_store(store).conflicts(scope=scope)
    if format == "json":
        print(json.dumps([*map(asdict, found)], ensure_ascii=False, indent=2))
    elif format == "csv":
        writer = csv.writer(sys.stdout)
        writer.writerow(field.name for field in fields(Conflict))
        for row in map(astuple, found):
            texts = (each if isinstance(each, str) else "\n".join(each) for each in row)
            writer.writerow(map(as_cell, texts))
    elif not found:
        tell("There are no conflicts.")
    else:
        for each in found:
            _show_conflict(each)
        say("To choose, run: isdf settle ABOUT --keep edit|file [--field FIELD]")


def _show_conflict(conflict: "Conflict") -> None:
    say(f"{conflict.subject}, {conflict.field}" if conflict.field else conflict.subject)
    sides = [("The edit says", conflict.edited), ("The file says", conflict.in_file)]
    if conflict.field or conflict.replaced:
        sides.append(("The file said", conflict.replaced))
    for label, values in sides:
        say(f"  {label}  {' | '.join(values) or '(nothing)'}")
    if conflict.author:
        say(f"  Edited by {conflict.author}, {conflict.time}")


def settle(
    about: About,
    keep: Annotated[
        Literal["edit", "file"], typer.Option(case_sensitive=False, help="Whose value stays.")
    ],
    field: Annotated[
        str | None, typer.Option("--field", metavar="FIELD", help="Settle only this field.")
    ] = None,
    store: StoreOption = None,
    scope: InScope = None,
    author: Author = None,
    profile: Profile = "isdf",
    shapes: Shapes = None,
) -> None:
    """Settle a description's conflicts, for the edit or for the file."""
    result = open_store(store).settle(
        about, keep=keep, field=field, scope=scope, author=author, profile=profile, shapes=shapes
    )
    _report("settled", result)
