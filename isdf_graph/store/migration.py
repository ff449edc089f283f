"""Brings a catalogue of an earlier format, with all its revisions, to the present one.

Format 1 kept each file's reading as one JSON document. It had no items and no edits, and is copied
into a new file. Format 2 lacked some tables, which are added where it is.
"""

import sqlite3
import zlib
from contextlib import closing
from pathlib import Path

import msgspec

from isdf_graph.common.progress import Notify
from isdf_graph.model.descriptions import Options, Reading
from isdf_graph.model.edits import decode_edit
from isdf_graph.store.catalogue import (
    ADDED_IN_FORMAT_3,
    FORMAT_VERSION,
    READER_VERSION,
    UPGRADE,
    Catalogue,
    Entry,
    catalogue_errors,
)
from isdf_graph.store.catalogue_writer import CatalogueWriter
from isdf_graph.store.importing import unread_entry, with_reading
from isdf_graph.store.packing import pack

_SOURCES = """SELECT added, removed, path, path_from_store, options, file_digest, content
    FROM source ORDER BY id"""


def migrate(old: Catalogue, path: Path, progress: Notify) -> CatalogueWriter:
    """Returns an open change that has all of the old catalogue. Its commit puts that at `path`."""
    is_first_format = old.format_version == 1
    if not is_first_format and path != old.path:
        with catalogue_errors(old.path), closing(sqlite3.connect(path)) as copy:
            old.database.connection.backup(copy)
    new = CatalogueWriter(path, UPGRADE, "", is_new=is_first_format)
    try:
        with catalogue_errors(old.path):
            if is_first_format:
                _copy_plain_tables(old, new)
                _copy_sources(old, new, progress)
            else:
                _add_tables(new)
    except BaseException:
        new.close()
        raise
    return new


def _add_tables(catalogue: CatalogueWriter) -> None:
    catalogue.database.run_script(ADDED_IN_FORMAT_3)
    for item, body in catalogue.database.rows("SELECT item, body FROM edit"):
        catalogue.save_ends(item, decode_edit(body))
    catalogue.database.run(f"PRAGMA user_version = {FORMAT_VERSION}")
    catalogue.format_version = FORMAT_VERSION


def _rows_if_there(old: Catalogue, table: str) -> list[tuple[str, ...]]:
    """Returns the rows of a table that a catalogue of format 1 may lack."""
    if old.database.rows("SELECT 1 FROM sqlite_master WHERE name = ?", table):
        return old.database.rows(f"SELECT * FROM {table}")
    return []


def _copy_plain_tables(old: Catalogue, new: CatalogueWriter) -> None:
    for time, action in old.database.rows("SELECT time, action FROM revision ORDER BY id"):
        new.add_revision(time, action, "")
    for name, value in old.database.rows("SELECT name, value FROM setting"):
        new.save_setting(name, value)
    retired = set(old.database.column("SELECT path FROM retired"))
    new.save_moves({row[0]: row[1] for row in _rows_if_there(old, "redirect")}, retired, set())
    new.save_setting("sources stamp", new.head().stamp)


def _copy_sources(old: Catalogue, new: CatalogueWriter, progress: Notify) -> None:
    # Content that `checked` does not list was read by version 1 of the readers.
    readers = {row[0]: int(row[1]) for row in _rows_if_there(old, "checked")}
    rows = old.database.rows(_SOURCES)
    latest: dict[str, Entry] = {}
    oldest_reader = READER_VERSION if readers else 1
    for number, (added, removed, path, from_store, options, digest, content) in enumerate(rows, 1):
        progress(f"Migrating source {number:,} of {len(rows):,}: {path}")
        sql = "SELECT original, reading FROM content WHERE digest = ?"
        ((original, reading),) = old.database.rows(sql, content)
        packed = pack(msgspec.json.decode(zlib.decompress(reading), type=Reading))
        new.save_original(digest, original)
        earlier, reader = latest.get(path), readers.get(content, 1)
        file = earlier.file if earlier else new.new_item()
        entry = unread_entry(
            file, path, from_store, msgspec.json.decode(options, type=Options), digest
        )
        saved = new.save_reading(packed, earlier.reading if earlier else None, reader)
        latest[path] = with_reading(entry, saved, packed)
        new.add_source(latest[path], added, removed)
        if removed is None:
            oldest_reader = min(oldest_reader, reader)
    new.save_setting("reader", str(oldest_reader))
