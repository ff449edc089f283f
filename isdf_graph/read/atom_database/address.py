"""Works out which database to read from its URL, and the login from the environment."""

import os
from typing import NamedTuple
from urllib.parse import quote, unquote, urlsplit

from isdf_graph.common.errors import IsdfError

_USUAL_PORT = 3306
_USER_VARIABLES = ("ISDF_ATOM_USER", "MYSQL_USER")
_PASSWORD_VARIABLES = ("ISDF_ATOM_PASSWORD", "MYSQL_PWD", "MYSQL_PASSWORD")
# No message repeats the URL, as a password may be anywhere in one that is malformed.
_MALFORMED = (
    "The address of AtoM's database must be mysql://HOST/DATABASE, or "
    "mysql://USER@HOST:PORT/DATABASE. A password goes in ISDF_ATOM_PASSWORD."
)
_HAS_PASSWORD = (
    "The address of AtoM's database has a password in it, where others could see it. "
    "Take it out, and put it in ISDF_ATOM_PASSWORD."
)


class Address(NamedTuple):
    """Where a database is. `user` is empty unless the URL has one."""

    host: str
    port: int
    database: str
    user: str

    @property
    def url(self) -> str:
        """Returns the URL without the user, and without the port if that is the usual one."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        port = "" if self.port == _USUAL_PORT else f":{self.port}"
        return f"mysql://{host}{port}/{quote(self.database, safe='$')}"


def parse_address(url: str) -> Address:
    """Returns the parts of a URL, or raises if it is malformed or has a password.

    >>> parse_address("mysql://reader@DB.example:3306/atom").url
    'mysql://db.example/atom'
    """
    login, _, _ = url.partition("://")[2].rpartition("@")
    if ":" in unquote(login):
        raise IsdfError(_HAS_PASSWORD)
    try:
        parts = urlsplit(url.strip())
        port = parts.port
        host = (parts.hostname or "").encode("idna").decode()
        database = unquote(parts.path.strip("/"), errors="strict")
        user = unquote(parts.username or "", errors="strict")
    except ValueError:
        raise IsdfError(_MALFORMED) from None
    is_complete = parts.scheme in ("mysql", "mariadb") and host and database and port != 0
    has_more = parts.query or parts.fragment or any(sign in database for sign in "/;=")
    if not is_complete or has_more or not (host + database + user).isprintable():
        raise IsdfError(_MALFORMED)
    return Address(host, port or _USUAL_PORT, database, user)


def user_name(address: Address) -> str:
    """Returns the user in the URL, or else the one in the environment."""
    for name in (address.user, *map(os.environ.get, _USER_VARIABLES)):
        if name:
            return name
    raise IsdfError(
        f"There is no login for {address.url}. Set ISDF_ATOM_USER and ISDF_ATOM_PASSWORD."
    )


def password() -> bytes:
    """Returns the password in the environment. It is bytes, or PyMySQL would send it as Latin-1."""
    for variable in _PASSWORD_VARIABLES:
        if variable in os.environ:
            return os.fsencode(os.environ[variable])
    return b""
