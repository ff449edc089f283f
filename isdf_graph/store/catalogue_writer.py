"""Writes one revision to the catalogue, all of it or none."""

import datetime
import getpass
import os
import secrets
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import msgspec

from isdf_graph.common.database import EACH
from isdf_graph.common.text import one_line
from isdf_graph.model.edits import Edit
from isdf_graph.store import packing
from isdf_graph.store.catalogue import READER_VERSION, SCHEMA, Catalogue, Entry
from isdf_graph.store.disk import sync
from isdf_graph.store.packing import Layout, Packed

# SQLite's own files beside a database.
_COMPANIONS = ("-wal", "-shm", "-journal")


def default_author() -> str:
    """Returns $ISDF_AUTHOR, or else the login name."""
    try:
        return os.environ.get("ISDF_AUTHOR") or getpass.getuser()
    except (OSError, KeyError):
        return ""


def now() -> str:
    return datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _printable(text: str) -> str:
    return one_line(text.encode(errors="backslashreplace").decode())


class CatalogueWriter(Catalogue):
    """An open transaction. The caller holds the store's lock.

    The revision is made by the first write that needs one. A new catalogue is written under another
    name, so that it appears whole or not at all.
    """

    def __init__(self, path: Path, action: str, author: str | None, *, is_new: bool) -> None:
        self.target = path
        self.is_new = is_new
        if is_new:
            super().__init__(_empty_draft(path), "rwc")
            self.database.run("PRAGMA page_size = 16384")
            self.database.rows("PRAGMA journal_mode = OFF")
            self.database.run("PRAGMA synchronous = OFF")
            self.database.run("BEGIN")
            self.database.run_script(SCHEMA)
            self.save_setting("reader", str(READER_VERSION))
        else:
            super().__init__(path, "rw")
            # A copy that SQLite's backup made may be in another mode.
            self.database.rows("PRAGMA journal_mode = WAL")
            self.database.run("PRAGMA synchronous = FULL")
            self.database.run("BEGIN IMMEDIATE")
        self.action = action
        self.author = _printable(default_author() if author is None else author)
        self.subject = ""
        self.time = now()
        self.revision: int | None = None
        self._last_item = int(self.setting("last item") or 0)
        self._edited_items: set[int] = set()
        self.first_new_item = self._last_item + 1

    def save_setting(self, name: str, value: str) -> None:
        if self.setting(name) != value:
            self.database.run("INSERT OR REPLACE INTO setting VALUES (?, ?)", name, value)

    def revision_number(self) -> int:
        """Returns the number that this revision has, or will have once something is written."""
        return self.revision or self.head().revision + 1

    def _own_revision(self) -> int:
        if self.revision is None:
            self.revision = self.add_revision(self.time, self.action, self.author)
        return self.revision

    def add_revision(self, time: str, action: str, author: str) -> int:
        sql = "INSERT INTO revision VALUES (NULL, ?, ?, ?, '', ?) RETURNING id"
        return int(self.database.value(sql, time, action, author, secrets.token_hex(8)))

    def new_item(self) -> int:
        """Returns an id that no description, statement or file has had."""
        self._last_item += 1
        return self._last_item

    def save_original(self, digest: str, compressed: bytes) -> None:
        self.database.run("INSERT OR IGNORE INTO original VALUES (?, ?)", digest, compressed)

    def save_reading(
        self, packed: Packed, earlier: int | None, reader: int = READER_VERSION
    ) -> int:
        """Saves the items that differ from an earlier reading of the file, and returns an id."""
        first = self.database.value("SELECT coalesce(max(id), 0) + 1 FROM version")
        bodies: list[bytes] = []

        def new_version(body: bytes) -> int:
            bodies.append(body)
            return int(first + len(bodies) - 1)

        before = self.layout(earlier) if earlier else Layout()
        layout = packing.lay_out(packed, before, self.new_item, new_version)
        self.database.insert("version", list(enumerate(bodies, first)))
        row = (msgspec.msgpack.encode(packed.header), packing.encode_layout(layout), packed.triples)
        sql = "INSERT INTO reading VALUES (NULL, ?, ?, ?, ?) RETURNING id"
        return int(self.database.value(sql, reader, *row))

    def replace_layout(self, reading: int, layout: Layout) -> None:
        """Changes the items of a reading that this transaction has saved."""
        sql = "UPDATE reading SET layout = ? WHERE id = ?"
        self.database.run(sql, packing.encode_layout(layout), reading)

    def mark_as_read(self, reading: int, packed: Packed) -> None:
        """Records that this release reads the same from a source, with its present notices."""
        header = msgspec.msgpack.encode(packed.header)
        sql = "UPDATE reading SET reader = ?, header = ? WHERE id = ?"
        self.database.run(sql, READER_VERSION, header, reading)

    def set_sources(self, entries: Sequence[Entry]) -> None:
        """Makes these the current sources. A file that has only moved makes no revision."""
        before = {entry.id: entry for entry in self.entries()}
        gone = list(before.keys() - {entry.id for entry in entries})
        new = [entry for entry in entries if entry.id is None]
        moved = [each for each in entries if each.id is not None and each != before[each.id]]
        if not (gone or new or moved):
            return
        self.save_setting("sources stamp", secrets.token_hex(8))
        self.database.run_many(
            "UPDATE source SET path = ?, path_from_store = ? WHERE id = ?",
            [(entry.path, entry.path_from_store, entry.id) for entry in moved],
        )
        if gone:
            sql = f"UPDATE source SET removed = ? WHERE id IN {EACH}"
            self.database.run(sql, self._own_revision(), gone)
        for entry in new:
            self.add_source(entry, self._own_revision())

    def add_source(self, entry: Entry, added: int, removed: int | None = None) -> None:
        self.database.run(
            "INSERT INTO source VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            *(added, removed, entry.file, entry.path, entry.path_from_store),
            msgspec.json.encode(entry.options).decode(),
            *(entry.file_digest, entry.reading, entry.format, entry.descriptions),
            *(entry.statements, entry.date_order, entry.has_triples),
        )

    def save_edit(self, item: int, edit: Edit | None) -> None:
        """Makes this the edit of an item. With None, the item is as its file has it."""
        if self.edits([item]).get(item) == edit:
            return
        revision = self._own_revision()
        self._edited_items.add(item)
        self.database.run("DELETE FROM edit WHERE item = ? AND +added = ?", item, revision)
        sql = "UPDATE edit SET removed = ? WHERE item = ? AND +removed IS NULL"
        self.database.run(sql, revision, item)
        if edit is not None:
            body = msgspec.msgpack.encode(edit)
            self.database.run("INSERT INTO edit VALUES (?, ?, NULL, ?)", item, revision, body)
            self.save_ends(item, edit)

    def save_ends(self, item: int, edit: Edit) -> None:
        """Records the ends of an edited statement, so that their histories have it."""
        ends = [(end, item) for end in (edit.subject, edit.target) if end]
        self.database.run_many("INSERT OR IGNORE INTO edit_end VALUES (?, ?)", ends)

    def take_edited_items(self) -> set[int]:
        """Returns the items whose edits have been saved since the last call."""
        items, self._edited_items = self._edited_items, set()
        return items

    def save_addresses(self, items: Iterable[tuple[str, int]]) -> None:
        """Records the item that was published at each of some paths."""
        self.database.run_many("INSERT OR REPLACE INTO address VALUES (?, ?)", items)

    def save_moves(self, moved: Mapping[str, str], gone: set[str], forgotten: set[str]) -> None:
        """Records what a corrected reading has done. A `forgotten` path answers as if it never was."""
        self.database.run(f"DELETE FROM retired WHERE path IN {EACH}", forgotten)
        self.database.run_many("INSERT OR IGNORE INTO retired VALUES (?)", zip(gone))
        earlier = self.database.rows("SELECT path, target FROM redirect")
        onwards = {path: moved[target] for path, target in earlier if target in moved}
        rows = (onwards | dict(moved)).items()
        self.database.run_many("INSERT OR REPLACE INTO redirect VALUES (?, ?)", rows)

    def commit(self) -> None:
        """Makes the change last, and closes the catalogue with all of it in the one file."""
        if self.revision is not None or self.is_new:
            self.save_setting("last item", str(self._last_item))
        if self.subject:
            sql = "UPDATE revision SET subject = ? WHERE id = ?"
            self.database.run(sql, _printable(self.subject), self.revision)
        self.database.run("COMMIT")
        if not self.is_new:
            self.database.finish_writing(wait_seconds=60)
            return
        self.database.rows("PRAGMA journal_mode = WAL")
        self.database.close()
        sync(self.path)
        _remove_companions(self.target)
        self.path.replace(self.target)
        sync(self.target.parent)

    def close(self) -> None:
        """Drops whatever has not been committed."""
        super().close()
        if self.is_new:
            self.path.unlink(missing_ok=True)


def _empty_draft(path: Path) -> Path:
    draft = path.with_suffix(".new")
    draft.unlink(missing_ok=True)
    _remove_companions(draft)
    return draft


def _remove_companions(path: Path) -> None:
    for ending in _COMPANIONS:
        path.with_name(path.name + ending).unlink(missing_ok=True)
