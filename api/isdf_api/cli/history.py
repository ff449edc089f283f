"""The commands that look at a store's revisions, and go back to one."""

import csv
import json
import sys
from dataclasses import asdict
from itertools import groupby
from typing import Annotated, Literal

import typer

from isdf_api.cli.options import Author, StoreOption, open_store
from isdf_api.cli.output import say, table, tell
from isdf_graph.common.text import as_cell, counted, listed


def log(store: StoreOption = None) -> None:
    """List the store's revisions, the latest first."""

    def names(word: str, found: tuple[str, ...]) -> str:
        files = listed([*found]) if len(found) < 4 else counted(len(found), "file")
        return f"{word} {files}" if found else ""

    rows = []
    for each in reversed(open_store(store).log()):
        said = (
            each.subject,
            names("added", each.added),
            names("replaced", each.replaced),
            names("removed", each.removed),
        )
        changed = "; ".join(filter(None, said))
        rows.append((str(each.number), each.time, each.author, each.action, changed))
    table(("Revision", "Time", "Author", "Action", "What"), rows)


def diff(
    first: Annotated[
        int | None,
        typer.Argument(metavar="[FROM]", min=0, help="By default, the one before the latest."),
    ] = None,
    second: Annotated[
        int | None, typer.Argument(metavar="[TO]", min=0, help="By default, the latest.")
    ] = None,
    store: StoreOption = None,
    format: Annotated[Literal["text", "csv", "json"], typer.Option(case_sensitive=False)] = "text",
) -> None:
    """Show what changed between two revisions, by description and element.

    Revision 0 is the empty store.
    """
    changes = open_store(store).diff(first, second)
    if format == "json":
        print(json.dumps([*map(asdict, changes)], ensure_ascii=False, indent=2))
    elif format == "csv":
        rows = (
            (c.change, c.kind, c.subject, c.element, "\n".join(c.before), "\n".join(c.after))
            for c in changes
        )
        header = ("change", "kind", "subject", "element", "before", "after")
        csv.writer(sys.stdout).writerows([header, *([*map(as_cell, row)] for row in rows)])
    elif not changes:
        tell("No description differs.")
    else:
        for (change, kind, subject), group in groupby(
            changes, lambda c: (c.change, c.kind, c.subject)
        ):
            say(f"{change.capitalize()} {kind} {subject}")
            for each in group:
                for sign, values in (("-", each.before), ("+", each.after)):
                    for value in values:
                        say(f"  {sign} {each.element}: {value}")


def rollback(
    revision: Annotated[
        int | None, typer.Argument(min=0, help="By default, the one before the latest.")
    ] = None,
    store: StoreOption = None,
    author: Author = None,
) -> None:
    """Bring back the sources and the edits of an earlier revision.

    This is a new revision, so it can be undone in turn.
    """
    done = open_store(store).rollback(revision, author=author)
    say(
        f"Revision {done.number} is a {done.action}."
        if done
        else "Those are the current sources already."
    )


def undo(
    revision: Annotated[int, typer.Argument(min=1)],
    store: StoreOption = None,
    author: Author = None,
) -> None:
    """Take back one revision, and leave what later ones have done.

    This is a new revision, so it can be undone in turn.
    """
    made = open_store(store).undo(revision, author=author)
    say(
        f"Revision {made} undoes revision {revision}." if made else "Nothing of it is left to undo."
    )
