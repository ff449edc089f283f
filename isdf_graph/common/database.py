"""A SQLite connection with the few conveniences that the store's modules share."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from xxhash import xxh3_64_intdigest

T = TypeVar("T")

# Stands for a list or a set that is passed as one parameter: f"... WHERE id IN {EACH}".
EACH = "(SELECT value FROM json_each(?))"

_WAIT_SECONDS = 60
_ROWS_IN_ONE_INSERT = 128


def hashed(text: str) -> int:
    """Returns a 63-bit hash of the text, which is the same in every process."""
    return xxh3_64_intdigest(text.encode()) >> 1


def in_batches(items: Iterable[T], size: int) -> Iterator[list[T]]:
    """Yields the items in lists of this size. The last may be shorter."""
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


def _parameter(value: object) -> object:
    if isinstance(value, list | set | frozenset):
        return msgspec.json.encode(value).decode()
    return value


class Database:
    """One connection. Transactions are explicit, and only one thread may use it at a time."""

    def __init__(self, path: Path, mode: str = "ro") -> None:
        """Opens the file. `mode` is ro, rw or rwc, as in SQLite's URIs."""
        self.path = path
        self.connection = _connect(path, f"mode={mode}")
        if mode == "ro":
            self._allow_for_read_only_folder()

    def _allow_for_read_only_folder(self) -> None:
        """A reader in WAL mode makes two files. Where it cannot, nobody is writing either."""
        try:
            self.connection.execute("PRAGMA user_version").fetchall()
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN")):
                raise
            self.connection.close()
            self.connection = _connect(self.path, "immutable=1")

    def run(self, sql: str, *values: object) -> sqlite3.Cursor:
        return self.connection.execute(sql, [_parameter(value) for value in values])

    def rows(self, sql: str, *values: object) -> list[Any]:
        return self.run(sql, *values).fetchall()

    def column(self, sql: str, *values: object) -> list[Any]:
        """Returns the first value of each row."""
        return [row[0] for row in self.run(sql, *values)]

    def value(self, sql: str, *values: object) -> Any:
        """Returns the first value of the first row, or None if there is no row."""
        rows = self.rows(sql, *values)
        return rows[0][0] if rows else None

    def run_many(self, sql: str, rows: Iterable[Sequence[object]]) -> None:
        self.connection.executemany(sql, rows)

    def insert(self, table: str, rows: Sequence[Sequence[object]], conflict: str = "FAIL") -> None:
        """Adds rows, many in each statement, which is about twice as quick as `run_many`.

        `conflict` is FAIL, IGNORE or REPLACE, as in SQLite's INSERT OR.
        """
        if not rows:
            return
        start = f"INSERT OR {conflict} INTO {table} VALUES "
        one = f"({', '.join('?' * len(rows[0]))})"
        in_full_statements = len(rows) - len(rows) % _ROWS_IN_ONE_INSERT
        if in_full_statements:
            batches = in_batches(rows[:in_full_statements], _ROWS_IN_ONE_INSERT)
            self.run_many(
                start + ", ".join([one] * _ROWS_IN_ONE_INSERT),
                (list(chain.from_iterable(batch)) for batch in batches),
            )
        self.run_many(start + one, rows[in_full_statements:])

    def run_script(self, script: str) -> None:
        """Runs several statements. Unlike `executescript`, it leaves a transaction open."""
        statement = ""
        for line in script.splitlines(keepends=True):
            statement += line
            if sqlite3.complete_statement(statement):
                self.connection.execute(statement)
                statement = ""

    def batches(self, table: str, size: int) -> Iterator[list[Any]]:
        """Yields the values of a table's `id` column in order, a batch at a time."""
        batch = self.column(f"SELECT id FROM {table} ORDER BY id LIMIT ?", size)
        while batch:
            yield batch
            sql = f"SELECT id FROM {table} WHERE id > ? ORDER BY id LIMIT ?"
            batch = self.column(sql, batch[-1], size)

    def size(self, table: str) -> int:
        return int(self.value(f"SELECT count(*) FROM {table}"))

    def close(self) -> None:
        """Closes the connection, which rolls back an open transaction."""
        self.connection.close()

    def finish_writing(self, wait_seconds: float) -> None:
        """Moves the write-ahead log into the file and closes it, so that the file can be copied."""
        if self.connection.in_transaction:
            self.connection.rollback()
        try:
            # A long reader may hold the log. It then stays beside the file, and nothing is lost.
            self.connection.execute(f"PRAGMA busy_timeout = {int(wait_seconds * 1000)}")
            self.connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
        except sqlite3.OperationalError:
            pass  # The disk is full. The next writer moves the log.
        self.connection.close()


def _connect(path: Path, query: str) -> sqlite3.Connection:
    uri = f"{path.resolve().as_uri()}?{query}"
    return sqlite3.connect(
        uri, uri=True, timeout=_WAIT_SECONDS, isolation_level=None, check_same_thread=False
    )
