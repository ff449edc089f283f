"""The `serve` command."""

import socket
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from isdf_api.cli import options
from isdf_api.cli.output import tell
from isdf_graph.common.errors import IsdfError


def serve(
    paths: options.PathsForStore = None,
    store: options.StoreOption = None,
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS", help="The address to listen on. 0.0.0.0 lets other machines in."
        ),
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free port.")
    ] = 8000,
    query_timeout: Annotated[
        float | None,
        typer.Option(
            min=0.001,
            max=1e6,
            metavar="SECONDS",
            help="When a query is stopped.  [default: 30, or as isdf.toml says]",
        ),
    ] = None,
    endpoint: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Serve what was published to this triple store."),
    ] = None,
    graph: options.Graph = None,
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
    """Start the site and its read-only SPARQL endpoint.

    It picks up each new import. With no store and no files, it serves the standard's examples.
    """
    from isdf_api.web.published import Published
    from isdf_api.web.server import run_server
    from isdf_graph import Store
    from isdf_graph.common.assets import example_files
    from isdf_graph.common.settings import SETTINGS_FILE, settings_text
    from isdf_graph.store.folder import Folder
    from isdf_graph.store.publication import Origin, StoreOrigin
    from isdf_graph.validation.text import things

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
    if (endpoint and paths) or (graph and not endpoint):
        raise IsdfError("--endpoint takes no files, and --graph needs --endpoint.")
    with ExitStack() as stack:
        listener = stack.enter_context(_bind(host, port))
        port = listener.getsockname()[1]
        own = Folder(store or options.DEFAULT_STORE, tell)
        origins: list[Origin] = [] if paths else [StoreOrigin(own)]

        def scratch() -> Path:
            return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="isdf-")))

        if endpoint:
            from isdf_graph.external.origin import ExternalOrigin
            from isdf_graph.external.pointer import DEFAULT_POINTER, checked_name
            from isdf_graph.sparql.remote import checked_url

            name = checked_name(graph or DEFAULT_POINTER)
            origins = [ExternalOrigin(checked_url(endpoint), name, own, scratch())]
        elif paths or not own.catalogue_exists():
            temporary = Folder(scratch(), tell)
            # Files that are served alone show no more than the archive's own store would.
            withholding = "withhold_drafts = true\n" * own.settings().withhold_drafts
            temporary.write_settings(settings_text(f"http://localhost:{port}/") + withholding)
            own_settings, other = (str(each.path / SETTINGS_FILE) for each in (own, temporary))
            Store(temporary.path, notify=lambda text: tell(text.replace(other, own_settings))).add(
                paths or example_files(), validate=False, **how
            )
            origins.append(StoreOrigin(temporary))
            if not paths:
                tell(
                    f"There is no store at {own.path}, so the standard's examples stand in until you import."
                )
        published = Published(origins, tell, query_timeout)
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
        listener.listen(1024)
        tell(f"Serving {things(published.publication.counts)} at {address}")
        tell(f"The SPARQL endpoint is {address}sparql. Press Ctrl+C to stop.")
        run_server(published, listener)


def _bind(host: str, port: int) -> socket.socket:
    try:
        family, kind, protocol, _, address = socket.getaddrinfo(
            host, port, type=socket.SOCK_STREAM
        )[0]
        listener = socket.socket(family, kind, protocol)
        try:
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            listener.bind(address)
        except OSError:
            listener.close()
            raise
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise IsdfError(
            f"Cannot listen on {host}, port {port}: {cause}. Try another --port or --host."
        ) from None
    return listener
