"""The accounts of a store, with their roles, passwords and API tokens. The catalogue holds them."""

import secrets
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, get_args

from isdf_graph.accounts import hashing
from isdf_graph.common.database import Database
from isdf_graph.common.errors import IsdfError, NotFoundError
from isdf_graph.common.messages import message
from isdf_graph.common.text import one_line
from isdf_graph.store.catalogue_writer import now
from isdf_graph.store.folder import Folder

# Each role may do all that the one before it may.
Role = Literal["contributor", "editor", "admin"]
ROLES: tuple[Role, ...] = get_args(Role)
SHORTEST_PASSWORD = 8
_LONGEST_NAME = 254
_SELECT = """SELECT key, name, role, stamp, password_hash NOTNULL, sso_subject NOTNULL,
    (SELECT count(*) FROM token WHERE account = key) FROM account"""


@dataclass(frozen=True)
class Account:
    """`key` is the name without its case. `stamp` changes when the account's sessions must end."""

    key: str
    name: str
    role: Role
    stamp: str
    has_password: bool = False
    uses_sso: bool = False
    tokens: int = 0

    def may(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


def key_of(name: str) -> str:
    text = one_line(name.encode(errors="replace").decode())
    return unicodedata.normalize("NFKC", text).casefold()


def _new_stamp() -> str:
    return secrets.token_hex(16)


def _checked_role(role: str) -> Role:
    for each in ROLES:
        if each == role:
            return each
    raise IsdfError(message("The role is contributor, editor or admin."))


class Accounts:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def _select(self, condition: str, *values: object) -> list[Account]:
        if not self._folder.catalogue_exists():
            return []
        with self._folder.catalogue() as catalogue:
            rows = catalogue.database.rows(f"{_SELECT} WHERE {condition} ORDER BY key", *values)
        return [
            Account(key, name, role, stamp, bool(has_password), bool(uses_sso), tokens)
            for key, name, role, stamp, has_password, uses_sso, tokens in rows
        ]

    def all(self) -> list[Account]:
        return self._select("1")

    def find(self, name: str) -> Account | None:
        return next(iter(self._select("key = ?", key_of(name))), None)

    def require(self, name: str) -> Account:
        if account := self.find(name):
            return account
        raise NotFoundError(message("There is no account called “%(name)s”.", name=name))

    def with_token(self, token: str) -> Account | None:
        condition = "key = (SELECT account FROM token WHERE digest = ?)"
        return next(iter(self._select(condition, hashing.digest(token))), None)

    def with_password(self, name: str, password: str) -> Account | None:
        account = self.find(name)
        with self._folder.catalogue() as catalogue:
            sql = "SELECT password_hash FROM account WHERE stamp = ?"
            stored = catalogue.database.value(sql, account.stamp if account else "")
        return account if hashing.is_password(password, stored) else None

    def with_sso(self, subject: str, name: str) -> Account | None:
        """Returns the account of a person whom the provider has signed in.

        The first time, the account must have the name that the provider gives. From then on it
        belongs to that `subject`, even if the provider gives the name to someone else.
        """
        if known := self._select("sso_subject = ?", subject):
            return known[0]
        account = self.find(name)
        if account is None or account.uses_sso:
            return None
        with self._writing() as database:
            sql = "UPDATE account SET sso_subject = ? WHERE key = ? AND sso_subject IS NULL"
            database.run(sql, subject, account.key)
        return next(iter(self._select("sso_subject = ?", subject)), None)

    @contextmanager
    def _writing(self) -> Iterator[Database]:
        """Writes to the catalogue without a revision. It makes an empty store if there is none."""
        with self._folder.changing("", "", checks=False) as change:
            yield change.catalogue.database

    @contextmanager
    def _writing_account(self, name: str) -> Iterator[tuple[Database, str]]:
        """Gives the catalogue and the key of an account that exists."""
        self.require(name)
        with self._writing() as database:
            yield database, self.require(name).key

    def add(self, name: str, role: str) -> Account:
        """Adds an account, which has no password."""
        checked_role, name = _checked_role(role), name.strip()
        if not name or len(name) > _LONGEST_NAME or not name.isprintable():
            raise IsdfError(message("A name is one short line, such as an email address."))
        with self._writing() as database:
            if self.find(name):
                raise IsdfError(
                    message("There is an account called “%(name)s” already.", name=name)
                )
            sql = "INSERT INTO account VALUES (?, ?, ?, ?, NULL, NULL)"
            database.run(sql, key_of(name), one_line(name), checked_role, _new_stamp())
        return self.require(name)

    def remove(self, name: str) -> None:
        """Removes an account, which ends its sessions and tokens. The history keeps its name."""
        with self._writing_account(name) as (database, key):
            database.run("DELETE FROM token WHERE account = ?", key)
            database.run("DELETE FROM account WHERE key = ?", key)

    def set_role(self, name: str, role: str) -> None:
        checked_role = _checked_role(role)
        with self._writing_account(name) as (database, key):
            database.run("UPDATE account SET role = ? WHERE key = ?", checked_role, key)

    def set_password(self, name: str, password: str) -> None:
        """Sets an account's password, which ends its sessions."""
        if len(password) < SHORTEST_PASSWORD:
            raise IsdfError(
                message(
                    "A password needs at least %(number)s characters.", number=SHORTEST_PASSWORD
                )
            )
        hashed = hashing.hash_password(password)
        with self._writing_account(name) as (database, key):
            sql = "UPDATE account SET password_hash = ?, stamp = ? WHERE key = ?"
            database.run(sql, hashed, _new_stamp(), key)

    def new_token(self, name: str) -> str:
        """Returns one more API token for an account. Only its hash is kept."""
        token = f"isdf_{hashing.new_secret()}"
        with self._writing_account(name) as (database, key):
            database.run("INSERT INTO token VALUES (?, ?, ?)", hashing.digest(token), key, now())
        return token

    def revoke_tokens(self, name: str) -> None:
        with self._writing_account(name) as (database, key):
            database.run("DELETE FROM token WHERE account = ?", key)
