"""Reads sources again from their kept bytes, where an earlier release read them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import msgspec

from isdf_graph.common.errors import ReadError
from isdf_graph.common.settings import Settings
from isdf_graph.model.descriptions import Reading
from isdf_graph.read.file import File
from isdf_graph.read.formats import read_constructed, read_file
from isdf_graph.read.paths import Notify
from isdf_graph.store.catalogue import Catalogue, Content, Entry, content_of


@dataclass
class Reread:
    """`entries` are the sources that still read. `changed` has the new readings that differ, by path."""

    entries: list[Entry] = field(default_factory=list)
    contents: list[Content] = field(default_factory=list)
    changed: dict[str, Reading] = field(default_factory=dict)
    refusals: list[str] = field(default_factory=list)


def reread(
    catalogue: Catalogue, entries: Sequence[Entry], limits: Settings, progress: Notify
) -> Reread:
    result, stale = Reread(), catalogue.stale(entries)
    for number, entry in enumerate(entries, 1):
        if entry.content not in stale:
            result.entries.append(entry)
            continue
        progress(f"Reading source {number:,} of {len(entries):,} again: {entry.path}")
        data, before = catalogue.original(entry), catalogue.readings([entry.content])[entry.content]
        try:
            reading = _read(entry, data, limits)
        except ReadError as error:
            result.refusals.append(
                f"This release refuses {str(error).removesuffix('.')}. "
                "That source is left out of the graph, and stays in the history."
            )
            continue
        if _for_the_graph(reading) != _for_the_graph(before):
            content = content_of(data, reading)
            result.contents.append(content)
            result.changed[entry.path] = reading
            entry = replace(
                entry,
                id=None,
                content=content.digest,
                format=reading.format,
                descriptions=len(reading.descriptions),
                statements=len(reading.statements),
            )
        result.entries.append(entry)
    return result


def _read(entry: Entry, data: bytes, limits: Settings) -> Reading:
    """The result of a query is kept as N-Triples, under its data's path and the query's name."""
    is_result = entry.format == "CONSTRUCT result" or (
        re.search(r" \([^/]+\)$", entry.path) and data.startswith((b"<", b"_:"))
    )
    file = File(entry.path, data, entry.options, limits)
    return read_constructed(file) if is_result else read_file(file)


def _for_the_graph(reading: Reading) -> bytes:
    return msgspec.json.encode(
        msgspec.structs.replace(reading, notices=[], unmapped={}), order="sorted"
    )
