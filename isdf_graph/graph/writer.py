"""Replaces what producers have written, and logs each triple that this changes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from msgspec import Struct, msgpack

from isdf_graph.common.database import EACH, Database
from isdf_graph.common.key_index import KeyIndex
from isdf_graph.graph.compression import unpacked
from isdf_graph.graph.pieces import Layer, Piece, Producer, Use, lines_in
from isdf_graph.graph.shortcuts import Shortcut, group_key, lines_of

_INDEXES = """
CREATE INDEX IF NOT EXISTS piece_name ON piece (name);
CREATE INDEX IF NOT EXISTS shortcut_subject ON shortcut (subject_key, name, object_key);
CREATE INDEX IF NOT EXISTS shortcut_object ON shortcut (object_key, name);
"""
_OF_PRODUCERS = """json_each(?) AS producer CROSS JOIN {table}
    ON first = json_extract(producer.value, '$[0]') AND second = json_extract(producer.value, '$[1]')"""
_USES = msgpack.Decoder(list[Use])


class Output(Struct, array_like=True, gc=False):
    """All that one producer writes."""

    pieces: list[Piece]
    shortcuts: list[Shortcut]


class GraphWriter:
    """Writes pieces and shortcuts in the open transaction.

    The change log gets each line that a piece or a shortcut gains or loses. `changed_groups` has
    the groups whose pieces differ in any way. A new edition logs nothing, as all of it is new.
    """

    def __init__(self, database: Database, *, is_new: bool) -> None:
        self._database = database
        self._is_new = is_new
        self._backlinks = KeyIndex(database, "backlink")
        # The pieces that have come, less those that have gone, for each packed list of uses.
        self._uses: Counter[bytes] = Counter()
        self.changed_groups: set[str] = set()

    def replace(self, outputs: Mapping[Producer, Output]) -> None:
        """Puts these outputs in the place of any earlier ones. A new edition gets each only once."""
        self._replace_pieces(outputs)
        self._replace_shortcuts(outputs)

    def take_changed_uses(self) -> dict[str, list[Use]]:
        """Returns the uses that remain of each shared node whose number of users has changed."""
        changes: Counter[Use] = Counter()
        for packed, number in self._uses.items():
            for use in _USES.decode(packed):
                changes[use] += number
        self._uses.clear()
        rows = [(*use, number) for use, number in changes.items() if number]
        self._database.run_many(
            """INSERT INTO shared_use (role, node, text, pieces) VALUES (?, ?, ?, ?)
            ON CONFLICT DO UPDATE SET pieces = pieces + excluded.pieces""",
            rows,
        )
        uses: dict[str, list[Use]] = {node: [] for _, node, _, _ in rows}
        self._database.run(f"DELETE FROM shared_use WHERE node IN {EACH} AND pieces = 0", [*uses])
        sql = f"SELECT role, node, text FROM shared_use WHERE node IN {EACH}"
        for use in self._database.run(sql, [*uses]):
            uses[use[1]].append(use)
        return uses

    def finish(self) -> None:
        """Makes the graph ready to be read."""
        self._database.run_script(_INDEXES)
        self._backlinks.make_searchable()

    def _earlier(self, sql: str, producers: Iterable[Producer]) -> list[Any]:
        """Returns the rows that some producers have written before."""
        return [] if self._is_new else self._database.rows(sql, list(producers))

    def _replace_pieces(self, outputs: Mapping[Producer, Output]) -> None:
        new = {
            (*producer, piece.group, piece.layer): piece
            for producer, output in outputs.items()
            for piece in output.pieces
        }
        sql = f"""SELECT piece.id, first, second, name, layer, text, origins, uses
            FROM {_OF_PRODUCERS.format(table="piece")}"""
        stale: list[int] = []
        old_texts: dict[tuple[int, int, str, int], bytes] = {}
        for number, first, second, group, layer, *content in self._earlier(sql, outputs):
            key = (first, second, group, layer)
            piece = new.get(key)
            if piece and [piece.text, piece.origins, piece.uses] == content:
                del new[key]
            else:
                stale.append(number)
                old_texts[key] = content[0]
                self._uses[content[2]] -= 1
        self._database.run(f"DELETE FROM piece WHERE id IN {EACH}", stale)
        self._backlinks.remove(stale)
        self._insert_pieces(new)
        if not self._is_new:
            for key in old_texts.keys() | new.keys():
                *_, group, layer = key
                before = _lines_in(old_texts.get(key))
                after = _lines_in(new[key].text if key in new else None)
                self._log(before - after, after - before, layer)
                self.changed_groups.add(group)

    def _insert_pieces(self, pieces: Mapping[tuple[int, int, str, int], Piece]) -> None:
        start = self._database.value("SELECT coalesce(max(id), 0) + 1 FROM piece")
        rows, backlinks = [], {}
        for number, (key, piece) in enumerate(pieces.items(), start):
            rows.append((number, *key, piece.origins, piece.uses, piece.text))
            backlinks[number] = piece.backlinks
            self._uses[piece.uses] += 1
        self._database.insert("piece", rows)
        self._backlinks.add(backlinks)

    def _replace_shortcuts(self, outputs: Mapping[Producer, Output]) -> None:
        new = {
            (*producer, *shortcut): None
            for producer, output in outputs.items()
            for shortcut in output.shortcuts
        }
        sql = f"""SELECT shortcut.rowid, first, second, subject, name, object
            FROM {_OF_PRODUCERS.format(table="shortcut")}"""
        stale = []
        for number, *row in self._earlier(sql, outputs):
            if tuple(row) in new:
                del new[tuple(row)]
            else:
                stale.append(number)
                self._log(set(lines_of(*row[2:])), (), Layer.STATED)
        self._database.run(f"DELETE FROM shortcut WHERE rowid IN {EACH}", stale)
        rows = []
        for first, second, subject, name, value in new:
            rows.append((first, second, group_key(subject), group_key(value), name, subject, value))
            if not self._is_new:
                self._log((), set(lines_of(subject, name, value)), Layer.STATED)
        self._database.insert("shortcut", rows)

    def _log(self, removed: Iterable[str], added: Iterable[str], layer: int) -> None:
        rows = [(line, int(layer), -1) for line in removed]
        rows += [(line, int(layer), 1) for line in added]
        self._database.run_many("INSERT INTO change_log VALUES (NULL, ?, ?, ?)", rows)


def _lines_in(text: bytes | None) -> set[str]:
    return set(lines_in(unpacked(text))) if text else set()
