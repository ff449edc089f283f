"""The `serve` command."""

import ipaddress
import socket
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from isdf_api.cli import options
from isdf_api.cli.output import tell
from isdf_graph.common.errors import IsdfError

if TYPE_CHECKING:
    from isdf_api.web.desk.state import Desk
    from isdf_graph.store.folder import Folder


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
    edit: Annotated[
        bool,
        typer.Option(
            "--edit", help="Print a link that signs you in once, to edit on this machine."
        ),
    ] = False,
    read_only: Annotated[
        bool, typer.Option("--read-only", help="Let nobody sign in, as on a replica.")
    ] = False,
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
    If the store has accounts, they can sign in and edit.
    """
    from isdf_api.web.desk.state import Desk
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
    is_read_only = bool(read_only or paths or endpoint)
    if edit and is_read_only:
        raise IsdfError("--edit is for a store, so it takes no files, --endpoint or --read-only.")
    with ExitStack() as stack:
        listener = stack.enter_context(_bind(host, port))
        bound, port = listener.getsockname()[:2]
        own = Folder(store or options.DEFAULT_STORE, tell)
        if edit:
            _prepare_to_edit(own, bound)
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
        desk = (
            None
            if is_read_only
            else stack.enter_context(closing(Desk(own.path, has_local_link=edit)))
        )
        listener.listen(1024)
        tell(f"Serving {things(published.publication.counts)} at {address}")
        tell(f"The SPARQL endpoint is {address}sparql. Press Ctrl+C to stop.")
        if desk:
            _say_how_to_sign_in(desk, address)
        run_server(published, listener, desk)


def _prepare_to_edit(folder: "Folder", address: str) -> None:
    """Makes an empty store if there is none. Raises if other machines could reach the server."""
    if not ipaddress.ip_address(address).is_loopback:
        raise IsdfError(
            "--edit is for one person on this machine, so --host must be a loopback address. "
            "To let others edit, give them accounts with “isdf user add”."
        )
    with folder.changing("", "", checks=False):
        pass


def _say_how_to_sign_in(desk: "Desk", address: str) -> None:
    desk.look_at_store()
    if desk.local_link:
        tell(f"To edit, open this link. It works once:\n{address}sign-in?link={desk.local_link}")
    elif desk.is_replica:
        tell("This store is a replica, so nobody can sign in here.")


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
