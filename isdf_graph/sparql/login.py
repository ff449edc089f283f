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
    """Nothing is sent until a server asks, and never to a place that it redirects to."""

    def __init__(self) -> None:
        self._user = os.environ.get("ISDF_USER", "")
        self._password = os.environ.get("ISDF_PASSWORD", "")
        self._challenge = ""
        self._passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
        self._digest = urllib.request.HTTPDigestAuthHandler(self._passwords)
        self._lock = threading.Lock()

    def sign(self, request: urllib.request.Request) -> urllib.request.Request:
        scheme, _, rest = self._challenge.partition(" ")
        if scheme.lower() == "digest":
            fields = urllib.request.parse_keqv_list(
                [*filter(None, urllib.request.parse_http_list(rest))]
            )
            with self._lock:
                self._passwords.add_password(None, request.full_url, self._user, self._password)
                answer = f"Digest {self._digest.get_authorization(request, fields)}"
        else:
            answer = f"Basic {base64.b64encode(f'{self._user}:{self._password}'.encode()).decode()}"
        if scheme:
            request.add_unredirected_header("Authorization", answer)
        return request

    def attempt(self, send: Callable[[], T]) -> T:
        """Sends again, once, if the server asks for a login or renews its challenge."""
        try:
            return send()
        except Exception as error:
            # SPARQLWrapper raises an error of its own in the place of the server's.
            cause = error if isinstance(error, urllib.error.HTTPError) else error.__context__
            if not (isinstance(cause, urllib.error.HTTPError) and cause.code == 401 and self._user):
                raise
            offers = cause.headers.get_all("WWW-Authenticate") or []
            known = [each for each in offers if each.lower().startswith(("digest ", "basic"))]
            self._challenge = max(known, key=str.lower, default="")
        return send()


def advice(status: int) -> str:
    return " Check ISDF_USER and ISDF_PASSWORD." if status in (401, 403) else ""
