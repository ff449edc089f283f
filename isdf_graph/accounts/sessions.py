"""Sessions and failed sign-ins, in a file of their own. Deleting it only signs everyone out."""

import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from isdf_graph.accounts import hashing
from isdf_graph.accounts.accounts import Account, key_of
from isdf_graph.common.database import Database
from isdf_graph.common.errors import StoreError

SESSIONS_FILE = "sessions.sqlite"
_HOUR = 3600
_IDLE_SECONDS, _LONGEST_SECONDS = 12 * _HOUR, 14 * 24 * _HOUR
# After this many failures, each further try must wait: 30 s, then twice as long each time.
# Many people may share an address, as they do behind a proxy that does not pass theirs on.
_FREE_TRIES = {"name": 5, "address": 50}
_FIRST_WAIT_SECONDS, _LONGEST_WAIT_SECONDS = 30, 900
_SCHEMA = """
CREATE TABLE IF NOT EXISTS session (digest TEXT PRIMARY KEY, account TEXT, stamp TEXT, csrf TEXT,
    started REAL, seen REAL);
CREATE TABLE IF NOT EXISTS failure (digest TEXT PRIMARY KEY, number INTEGER, latest REAL);
"""


class Session(NamedTuple):
    """`account` and `stamp` are the account's key and stamp when the session began."""

    account: str
    stamp: str
    csrf: str


class Sessions:
    def __init__(self, store: Path, clock: Callable[[], float] = time.time) -> None:
        self._path = store / SESSIONS_FILE
        self._clock = clock

    @contextmanager
    def _open(self) -> Iterator[Database]:
        try:
            if not self._path.exists():
                self._path.touch(0o600)
            with closing(Database(self._path, "rw")) as database:
                database.run_script(_SCHEMA)
                yield database
        except (OSError, sqlite3.Error) as error:
            raise StoreError(f"{SESSIONS_FILE} cannot be used: {type(error).__name__}.") from error

    def start(self, account: Account) -> str:
        """Starts a session, and returns the secret for its cookie."""
        secret, now = hashing.new_secret(), self._clock()
        row = (hashing.digest(secret), account.key, account.stamp, hashing.new_secret(), now, now)
        with self._open() as database:
            database.run("DELETE FROM session WHERE seen < ?", now - _IDLE_SECONDS)
            database.run("INSERT INTO session VALUES (?, ?, ?, ?, ?, ?)", *row)
        return secret

    def find(self, secret: str) -> Session | None:
        """Returns the session of a cookie, unless it has ended."""
        digest, now = hashing.digest(secret), self._clock()
        with self._open() as database:
            rows = database.rows(
                """SELECT account, stamp, csrf, seen FROM session
                WHERE digest = ? AND seen > ? AND started > ?""",
                *(digest, now - _IDLE_SECONDS, now - _LONGEST_SECONDS),
            )
            if not rows:
                return None
            account, stamp, csrf, seen = rows[0]
            if now - seen > 60:
                database.run("UPDATE session SET seen = ? WHERE digest = ?", now, digest)
        return Session(account, stamp, csrf)

    def end(self, secret: str) -> None:
        with self._open() as database:
            database.run("DELETE FROM session WHERE digest = ?", hashing.digest(secret))

    def count_try(self, name: str, address: str) -> int:
        """Counts a try as failed, until `forgive` is called. If it must wait, returns the seconds.

        It is counted before the password is checked, so that tries made at once are all counted.
        """
        now, counters = self._clock(), _counters(name, address)
        with self._open() as database:
            database.run("BEGIN IMMEDIATE")
            database.run("DELETE FROM failure WHERE latest < ?", now - _HOUR)
            free_at = max(_free_at(database, *each) for each in counters.items())
            if free_at > now:
                return int(free_at - now) + 1
            database.run_many(
                """INSERT INTO failure VALUES (?1, 1, ?2)
                ON CONFLICT DO UPDATE SET number = number + 1, latest = ?2""",
                [(digest, now) for digest in counters.values()],
            )
            database.run("COMMIT")
        return 0

    def forgive(self, name: str, address: str) -> None:
        """Takes back the try that has succeeded, and the earlier failures of that name."""
        counters = _counters(name, address)
        with self._open() as database:
            database.run("DELETE FROM failure WHERE digest = ?", counters["name"])
            sql = "UPDATE failure SET number = number - 1 WHERE digest = ?"
            database.run(sql, counters["address"])


def _counters(name: str, address: str) -> dict[str, str]:
    """Returns the key of each counter. They are hashed, as a password is often typed for a name."""
    return {
        "name": hashing.digest(f"name {key_of(name)}"),
        "address": hashing.digest(f"address {address}"),
    }


def _free_at(database: Database, kind: str, digest: str) -> float:
    """Returns the moment from which a counter allows another try."""
    for number, latest in database.rows(
        "SELECT number, latest FROM failure WHERE digest = ?", digest
    ):
        if number >= _FREE_TRIES[kind]:
            wait = _FIRST_WAIT_SECONDS << min(number - _FREE_TRIES[kind], 10)
            return float(latest + min(wait, _LONGEST_WAIT_SECONDS))
    return 0
