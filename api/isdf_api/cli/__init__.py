"""The `isdf` command. Commands import the library when they run, so that help is quick."""

import io
import os
import signal
import sys
from typing import Annotated

import typer

from isdf_api.cli import (
    asking,
    checking,
    editing,
    exporting,
    history,
    publishing,
    serving,
    storing,
    users,
)
from isdf_api.cli.output import progress, tell
from isdf_graph.common.errors import IsdfError

_INTERRUPTED = 128 + signal.SIGINT

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit codes: 0 done, 1 the data breaks a rule, 2 it could not be done, 130 Ctrl+C.",
)
app.command("import")(storing.import_files)
app.command()(checking.validate)
app.command()(serving.serve)
app.command()(asking.ask)
app.command()(asking.query)
app.command()(exporting.export)
app.command()(exporting.template)
app.command()(storing.sources)
app.command()(storing.remove)
app.command()(editing.edit)
app.command()(editing.create)
app.command()(editing.delete)
app.command()(editing.link)
app.command()(editing.unlink)
app.command()(editing.merge)
app.command()(editing.conflicts)
app.command()(editing.settle)
app.command()(history.log)
app.command()(history.diff)
app.command()(history.undo)
app.command()(history.rollback)
app.command()(storing.rebuild)
app.command()(publishing.publish)
app.add_typer(users.app, name="user")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"isdf-graph {version('isdf-graph')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Turns an archive's ISDF function descriptions into a validated knowledge graph."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
    # Leave through the `finally` blocks, which remove temporary folders.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        app(prog_name="isdf")
    except (KeyboardInterrupt, SystemExit) as error:
        # Typer turns Ctrl+C into this exit code, and says nothing.
        if isinstance(error, SystemExit) and error.code != _INTERRUPTED:
            raise
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        tell("Stopped.")
        sys.exit(_INTERRUPTED)
    except IsdfError as error:
        tell(f"Error: {error}")
        sys.exit(2)
    except OSError as error:
        tell(f"Error: {error.filename}: {error.strerror}" if error.filename else f"Error: {error}")
        sys.exit(2)
    except Exception as error:
        if os.environ.get("ISDF_DEBUG"):
            raise
        tell(
            f"Error: isdf-graph has a fault: {error!r}. "
            "Run again with ISDF_DEBUG=1 to get the details for a bug report."
        )
        sys.exit(2)
    finally:
        progress.clear()
