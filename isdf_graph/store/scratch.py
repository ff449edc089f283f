"""Builds the graph of some files in a temporary folder, by the same steps as a store."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.memory import rare_collection
from isdf_graph.common.settings import CATALOGUE_FILE, checked_base
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.model.descriptions import Options
from isdf_graph.read.paths import Found
from isdf_graph.store import inputs
from isdf_graph.store.building import Builder, new_tables
from isdf_graph.store.catalogue_writer import CatalogueWriter
from isdf_graph.store.importing import unread_entry, with_reading
from isdf_graph.store.inputs import ReadOptions
from isdf_graph.store.loading import Loader


@contextmanager
def graph_of_files(
    files: list[Found], options: ReadOptions, loader: Loader, *, inferred: bool = True
) -> Iterator[StoredGraph]:
    """Gives the committed graph for as long as the block lasts. It has no index and no totals.

    With `inferred` false, it has only what the rules check.
    """
    try:
        base = checked_base(loader.limits.base_iri)
    except ValueError as error:
        raise IsdfError(
            f"The base IRI “{loader.limits.base_iri}” cannot be used: {error}."
        ) from None
    chosen = Options(**inputs.choices(options))
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="isdf-")))
        stack.enter_context(rare_collection())
        catalogue = CatalogueWriter(folder / CATALOGUE_FILE, "", "", is_new=True)
        stack.enter_context(closing(catalogue))
        entries = []
        for loaded in loader.load(inputs.mapped(files, options, loader.limits), lambda _: chosen):
            assert loaded.read
            entry = unread_entry(catalogue.new_item(), loaded.found.path, "", chosen, "")
            packed = loaded.read.packed
            entries.append(with_reading(entry, catalogue.save_reading(packed, None), packed))
        database = stack.enter_context(closing(new_tables(folder / "tables.sqlite")))
        builder = Builder(catalogue, database, base, loader.processes, loader.progress)
        builder.register(entries, [])
        builder.link()
        builder.write(is_new=True, inferred=inferred)
        database.run("COMMIT")
        database.rows("PRAGMA journal_mode = WAL")
        yield StoredGraph(database, base)
