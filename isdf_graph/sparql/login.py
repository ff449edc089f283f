"""Answers a server's Basic or Digest challenge, with the user and password in the environment."""

import base64
import os
import threading
import urllib.error
import urllib.request
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


class Login:
    """Remembers one server's challenge, and signs requests to it.

    Nothing is sent until the server asks, and never to a place that it redirects to.
    """

    def __init__(self) -> None:
        self._user = os.environ.get("ISDF_USER", "")
        self._password = os.environ.get("ISDF_PASSWORD", "")
        self._challenge = ""
        self._passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
        self._digest = urllib.request.HTTPDigestAuthHandler(self._passwords)
        self._lock = threading.Lock()

    def sign(self, request: urllib.request.Request) -> urllib.request.Request:
        """Adds the answer to the server's challenge, if it has made one, and returns the request."""
        scheme, _, rest = self._challenge.partition(" ")
        if scheme.lower() == "digest":
            items = [item for item in urllib.request.parse_http_list(rest) if item]
            fields = urllib.request.parse_keqv_list(items)
            with self._lock:
                self._passwords.add_password(None, request.full_url, self._user, self._password)
                answer = f"Digest {self._digest.get_authorization(request, fields)}"
        else:
            user_and_password = f"{self._user}:{self._password}".encode()
            answer = f"Basic {base64.b64encode(user_and_password).decode()}"
        if scheme:
            request.add_unredirected_header("Authorization", answer)
        return request

    def attempt(self, send: Callable[[], T]) -> T:
        """Calls `send`, and returns its result.

        It calls it again, once, if the server asks for a login or renews its challenge.
        """
        try:
            return send()
        except Exception as error:
            # SPARQLWrapper raises an error of its own in the place of the server's.
            cause = error if isinstance(error, urllib.error.HTTPError) else error.__context__
            if not (isinstance(cause, urllib.error.HTTPError) and cause.code == 401 and self._user):
                raise
            offers = cause.headers.get_all("WWW-Authenticate") or []
            known = [each for each in offers if each.lower().startswith(("digest ", "basic"))]
            # Digest sorts after Basic, and so is preferred.
            self._challenge = max(known, key=str.lower, default="")
        return send()


def advice(status: int) -> str:
    """Returns a sentence about the login if an HTTP status is a refusal, or an empty string."""
    return " Check ISDF_USER and ISDF_PASSWORD." if status in (401, 403) else ""
