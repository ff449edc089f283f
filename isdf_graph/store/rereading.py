"""Reads sources again from their kept bytes, where an earlier release read them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import msgspec

from isdf_graph.common.errors import ReadError
from isdf_graph.common.progress import Notify
from isdf_graph.common.settings import Settings
from isdf_graph.model.descriptions import Reading
from isdf_graph.read.file import File
from isdf_graph.read.formats import read_constructed, read_file
from isdf_graph.store.catalogue import Entry
from isdf_graph.store.catalogue_writer import CatalogueWriter
from isdf_graph.store.drafts import drafts_in
from isdf_graph.store.importing import with_reading
from isdf_graph.store.packing import pack


@dataclass
class Reread:
    """`entries` are the sources that still read, and `changed` the paths of those that differ.

    `drafts` counts the drafts in those.
    """

    entries: list[Entry] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    drafts: int = 0
    refusals: list[str] = field(default_factory=list)


def reread(
    catalogue: CatalogueWriter, entries: Sequence[Entry], limits: Settings, progress: Notify
) -> Reread:
    """Saves a new reading of each source that now reads otherwise."""
    result = Reread()
    for number, entry in enumerate(entries, 1):
        if not catalogue.is_stale(entry):
            result.entries.append(entry)
            continue
        progress(f"Reading source {number:,} of {len(entries):,} again: {entry.path}")
        try:
            reading = _read(entry, catalogue.original(entry), limits)
        except ReadError as error:
            result.refusals.append(
                f"This release refuses {str(error).removesuffix('.')}. "
                "That source is left out of the graph, and stays in the history."
            )
            continue
        packed = pack(reading)
        if _for_the_graph(reading) == _for_the_graph(catalogue.reading(entry.reading)):
            catalogue.mark_as_read(entry.reading, packed)
        else:
            entry = with_reading(entry, catalogue.save_reading(packed, entry.reading), packed)
            result.changed.append(entry.path)
            result.drafts += len(drafts_in(reading))
        result.entries.append(entry)
    return result


def _read(entry: Entry, data: bytes, limits: Settings) -> Reading:
    # The result of a query is kept as N-Triples, under its data's path and the query's name.
    is_result = entry.format == "CONSTRUCT result" or (
        re.search(r" \([^/]+\)$", entry.path) and data.startswith((b"<", b"_:"))
    )
    file = File(entry.path, data, entry.options, limits)
    return read_constructed(file) if is_result else read_file(file)


def _for_the_graph(reading: Reading) -> bytes:
    return msgspec.json.encode(
        msgspec.structs.replace(reading, notices=[], unmapped={}), order="sorted"
    )
