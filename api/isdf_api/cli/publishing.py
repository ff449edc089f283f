"""The `publish` command."""

from typing import Annotated

import typer

from isdf_api.cli import options
from isdf_api.cli.output import progress, say, tell


def publish(
    url: Annotated[
        str, typer.Argument(metavar="URL", help="The triple store's Graph Store Protocol address.")
    ],
    endpoint: Annotated[
        str,
        typer.Option(metavar="URL", help="The same store's SPARQL endpoint, to check the count."),
    ],
    store: options.StoreOption = None,
    graph: options.Graph = None,
    batch_size: Annotated[
        int, typer.Option(min=1, metavar="N", help="Triples in one request.")
    ] = 20_000,
    timeout: Annotated[
        float, typer.Option(min=0.1, max=1e6, metavar="SECONDS", help="The limit for one request.")
    ] = 300,
) -> None:
    """Load the graph into another triple store, and then switch it into service.

    A login is taken from ISDF_USER and ISDF_PASSWORD. If it fails, the earlier graph stays in service.
    """
    from isdf_graph.external import publishing
    from isdf_graph.external.pointer import DEFAULT_POINTER, checked_name
    from isdf_graph.sparql.remote import Endpoint, checked_url
    from isdf_graph.store.folder import Folder
    from isdf_graph.store.publication import StoreOrigin

    pointer = publishing.publish(
        StoreOrigin(Folder(store or options.DEFAULT_STORE, tell)).publication(),
        publishing.GraphStore(checked_url(url), timeout, tell),
        Endpoint(checked_url(endpoint), timeout),
        checked_name(graph or DEFAULT_POINTER),
        batch_size,
        progress,
    )
    say(f"{pointer.triples:,} triples are in service as <{pointer.graph}>.")
