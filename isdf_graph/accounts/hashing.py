"""Makes secrets, and the hashes that are stored in their place."""

import hashlib
import secrets
import threading
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

# Argon2id, with the parameters that RFC 9106 gives for little memory.
_HASHER = PasswordHasher()
# Each hash takes 64 MB, so many sign-ins at once must wait their turn.
_TURNS = threading.Semaphore(2)


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def digest(secret: str) -> str:
    """Returns the hash of a token or a session's secret. Those are random, so a quick one will do."""
    return hashlib.sha256(_as_bytes(secret)).hexdigest()


def is_same(one: str, other: str) -> bool:
    """Compares two secrets in constant time. An empty one equals nothing."""
    return bool(one) and secrets.compare_digest(_as_bytes(one), _as_bytes(other))


def hash_password(password: str) -> str:
    with _TURNS:
        return _HASHER.hash(_as_bytes(password))


def is_password(password: str, stored: str | None) -> bool:
    """Checks a password. With no stored hash it takes as long, so that names cannot be told apart."""
    against = stored or _hash_of_nothing_known()
    try:
        with _TURNS:
            return _HASHER.verify(against, _as_bytes(password)) and bool(stored)
    except (VerificationError, InvalidHashError):
        return False


@cache
def _hash_of_nothing_known() -> str:
    return hash_password(new_secret())


def _as_bytes(text: str) -> bytes:
    """Keyboards differ in how they send an accented letter, so the text is normalised."""
    return unicodedata.normalize("NFKC", text).encode(errors="backslashreplace")
