"""Sends each request to the read-only site or to the one with a desk, and says who is asking."""

import logging

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from isdf_api.web.desk.state import Desk, Visitor
from isdf_graph.common.errors import IsdfError


class Gate:
    """While nobody can sign in, the desk's routes do not exist."""

    def __init__(self, read_only: ASGIApp, with_desk: ASGIApp, desk: Desk) -> None:
        self._read_only = read_only
        self._with_desk = with_desk
        self._desk = desk

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not await self._desk.is_open():
            await self._read_only(scope, receive, send)
            return
        is_static = scope["path"].startswith("/static/")
        scope["desk"] = self._desk
        scope["visitor"] = None if is_static else await self._visitor(HTTPConnection(scope))

        async def keep_private(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if scope["visitor"] or scope.get("is_private"):
                    headers["Cache-Control"] = "private, no-store"
            await send(message)

        await self._with_desk(scope, receive, keep_private)

    async def _visitor(self, request: HTTPConnection) -> Visitor | None:
        if not self._desk.has_credentials(request):
            return None
        try:
            return await run_in_threadpool(self._desk.visitor, request)
        except IsdfError as error:
            logging.getLogger("uvicorn.error").warning(f"Nobody can be signed in: {error}")
            return None
