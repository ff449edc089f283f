"""What every response gets: security headers, an ETag, HEAD, and a proxy's path prefix."""

import hashlib
from collections.abc import Callable
from urllib.parse import unquote, urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_SECURITY = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_HASHED_BYTES = 8 << 20


class Common:
    def __init__(self, app: ASGIApp, base: Callable[[], str]) -> None:
        self._app = app
        self._base = base

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        # The server sends no body for HEAD, so the routes need not know of it.
        scope = {
            **scope,
            "method": "GET" if scope["method"] == "HEAD" else scope["method"],
            "is_head": scope["method"] == "HEAD",
        }
        self._strip_prefix(scope)
        start: Message | None = None

        async def finish(event: Message) -> None:
            nonlocal start
            if event["type"] == "http.response.start":
                start = event
                return
            if start:
                event = _complete(scope, start, event)
                await send(start)
                start = None
            await send(event)

        await self._app(scope, receive, finish)

    def _strip_prefix(self, scope: Scope) -> None:
        """A proxy may or may not pass on the base IRI's own path. Links are relative, so both work."""
        prefix = unquote(urlsplit(self._base()).path).rstrip("/")
        raw: bytes = scope.get("raw_path") or scope["path"].encode()
        scope["depth"], scope["prefix"] = raw.count(b"/") - 1, ""
        if prefix and scope["path"].startswith(f"{prefix}/"):
            scope["path"], scope["prefix"] = scope["path"].removeprefix(prefix), prefix
            scope["depth"] -= prefix.count("/")


def _complete(scope: Scope, start: Message, first: Message) -> Message:
    headers = MutableHeaders(scope=start)
    for name, value in _SECURITY.items():
        headers.setdefault(name, value)
    body: bytes = first.get("body", b"")
    if (
        scope["method"] != "GET"
        or start["status"] != 200
        or first.get("more_body")
        or len(body) > _HASHED_BYTES
    ):
        return first
    kind = headers.get("content-type", "").encode()
    tag = headers.setdefault(
        "ETag", f'"{hashlib.blake2b(kind + body, digest_size=12).hexdigest()}"'
    )
    headers.setdefault("Cache-Control", "no-cache")
    if is_fresh(Headers(scope=scope), tag):
        start["status"] = 304
        del headers["content-length"]
        del headers["content-type"]
        return {"type": "http.response.body"}
    return first


def is_fresh(request: Headers, tag: str) -> bool:
    known = {
        each.strip().removeprefix("W/") for each in request.get("if-none-match", "").split(",")
    }
    return tag in known or "*" in known
