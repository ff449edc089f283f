"""Runs SELECTs on MySQL or MariaDB in one read-only transaction, and words the server's errors."""

import os
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from isdf_graph.common.errors import IsdfError, ReadError
from isdf_graph.common.text import printable
from isdf_graph.read.atom_database.address import Address, password, user_name

if TYPE_CHECKING:
    from pymysql.cursors import Cursor

Row = tuple[Any, ...]

IDS_IN_A_PAGE = 10_000
_LONGEST_TIMEOUT = 365 * 24 * 3600

# MySQL's numbers for errors.
_DATABASE_DENIED, _NO_SUCH_DATABASE = 1044, 1049
_LOGIN_REFUSED = (1045, 1698)
_HOST_REFUSED = 1130
_SELECT_DENIED = (1142, 1143)
_NO_SUCH_TABLE_OR_COLUMN = (1146, 1054)
_NO_SERVER = 2003
_CONNECTION_LOST = (1053, 1317, 1927, 2006, 2013)


class SelectDeniedError(ReadError):
    """The login may not read a table or a column."""


class NotInDatabaseError(ReadError):
    """The database lacks a table or a column."""


class Database:
    """A database as it was at one moment."""

    def __init__(self, address: Address, cursor: "Cursor") -> None:
        self.address = address
        self._cursor = cursor

    def run(self, statement: str) -> tuple[Row, ...]:
        """Returns the rows of a statement. Its whole numbers are ints, and all else is text."""
        import pymysql

        try:
            self._cursor.execute(statement)
            return tuple(self._cursor.fetchall())
        except pymysql.MySQLError as error:
            raise self._error(error) from None

    def pages(self, table: str) -> Iterator[str]:
        """Yields conditions on `t.id` that together cover a table, each a page of its rows.

        So no result is large, and no query keeps the server busy for long.
        """
        after = -1
        while True:
            last = self.run(
                f"SELECT id FROM `{table}` WHERE id > {after} "
                f"ORDER BY id LIMIT 1 OFFSET {IDS_IN_A_PAGE - 1}"
            )
            if not last:
                yield f"t.id > {after}"
                return
            yield f"t.id > {after} AND t.id <= {last[0][0]}"
            after = last[0][0]

    def _error(self, error: Exception) -> ReadError:
        url, (number, words) = self.address.url, _number_and_words(error)
        if number in _SELECT_DENIED:
            return SelectDeniedError(url, f"the login lacks a grant ({words})")
        if number in _NO_SUCH_TABLE_OR_COLUMN:
            return NotInDatabaseError(url, f"this is not a database of AtoM 2 ({words})")
        if "timed out" in words:
            cause = "the server did not answer in time, so nothing was imported"
            return ReadError(url, f"{cause}. Give a longer --timeout")
        if number in _CONNECTION_LOST or not number:
            return ReadError(url, "the connection was lost, so nothing was imported. Try again")
        return ReadError(url, f"the server refused a query, so nothing was imported ({words})")


@contextmanager
def read_only(address: Address, timeout: float) -> Iterator[Database]:
    """Connects, and starts a transaction that sees one state of the database and cannot change it."""
    try:
        import pymysql
    except ImportError:
        raise IsdfError(
            "Reading AtoM's database needs PyMySQL. To get it, run this in a clone of "
            'isdf-graph: pip install ".[atom]"'
        ) from None
    if not timeout > 0:
        raise IsdfError("The timeout must be a number of seconds above 0.")
    user, seconds = user_name(address), min(timeout, _LONGEST_TIMEOUT)
    try:
        connection = pymysql.connect(
            host=address.host,
            port=address.port,
            database=address.database,
            user=os.fsencode(user),
            password=password(),
            charset="utf8mb4",
            use_unicode=False,
            conv=_decoders(),
            autocommit=None,
            connect_timeout=seconds,
            read_timeout=seconds,
            write_timeout=seconds,
        )
    # PyMySQL raises the others when the peer is not MySQL, or asks for a login that it cannot give.
    except (pymysql.MySQLError, RuntimeError, ValueError, IndexError, struct.error) as error:
        raise ReadError(address.url, _why_not_connected(error, address, user)) from None
    try:
        database = Database(address, connection.cursor())
        database.run("SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        database.run("START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY")
        yield database
    finally:
        connection.close()


def _as_text(cell: bytes) -> str:
    return cell.decode("utf-8", "replace")


def _decoders() -> dict[int | type, Callable[[Any], Any]]:
    """Returns how to read each type of column. A date stays text, as it may be 1900-00-00."""
    from pymysql.constants import FIELD_TYPE as TYPE

    decoders: dict[int | type, Callable[[Any], Any]] = dict.fromkeys(range(256), _as_text)
    for whole_number in (TYPE.TINY, TYPE.SHORT, TYPE.INT24, TYPE.LONG, TYPE.LONGLONG):
        decoders[whole_number] = int
    return decoders


def _number_and_words(error: Exception) -> tuple[int, str]:
    if len(error.args) == 2 and isinstance(error.args[0], int):
        return error.args[0], printable(str(error.args[1]))
    return 0, printable(str(error))


def _why_not_connected(error: Exception, address: Address, user: str) -> str:
    number, words = _number_and_words(error)
    user = printable(user)
    if number in _LOGIN_REFUSED:
        return (
            f"the server refuses the login of “{user}”. Check ISDF_ATOM_USER and ISDF_ATOM_PASSWORD"
        )
    if number == _HOST_REFUSED:
        return f"the server has no login for this machine ({words})"
    if number == _NO_SUCH_DATABASE:
        return f"the server has no database called “{address.database}”"
    if number == _DATABASE_DENIED:
        return f"there is no database called “{address.database}” that “{user}” may read"
    if number == _NO_SERVER:
        reason = getattr(error, "original_exception", None)
        because = getattr(reason, "strerror", None) or reason or words
        return f"no server answers there ({because}). Check the host and the port"
    if isinstance(error, RuntimeError) or (number and number not in _CONNECTION_LOST):
        return f"the connection could not be made ({words})"
    return "what is at that port does not answer as MySQL or MariaDB does. Check the port"
