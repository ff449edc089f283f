"""Puts the application together, and runs it."""

import logging
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib.metadata import version

import uvicorn
from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.responses import JSONResponse, PlainTextResponse
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Lifespan

from isdf_api.web import (
    api,
    browsing,
    checking,
    dataset,
    forms,
    questions,
    reconciliation,
    reference,
    resources,
    sparql,
)
from isdf_api.web.desk.access import NotSignedInError
from isdf_api.web.desk.gate import Gate
from isdf_api.web.desk.routes import DESK_ROUTERS
from isdf_api.web.desk.signing_in import ask_to_sign_in
from isdf_api.web.desk.state import Desk
from isdf_api.web.middleware import Common
from isdf_api.web.negotiation import wants_html
from isdf_api.web.page import Page
from isdf_api.web.published import Current, Published, published
from isdf_graph.common.errors import IsdfError, NotFoundError, QueryError
from isdf_graph.common.messages import message_of
from isdf_graph.sparql.remote import RemoteError
from isdf_graph.workers.pool import TimeLimitError

# The last takes every address that the others leave.
_ROUTES = (
    sparql,
    questions,
    api,
    reconciliation,
    browsing,
    forms,
    checking,
    reference,
    dataset,
    resources,
)


def create_app(site: Published, desk: Desk | None = None) -> Common:
    """Returns the site. Without a desk, or while nobody can sign in at it, the site is read-only."""

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        await site.queries.start()
        try:
            if desk:
                await desk.is_open()
            yield
        finally:
            await site.close()

    routers = [module.router for module in _ROUTES]
    app: ASGIApp = _app(site, routers, ["GET", "HEAD", "POST"], lifespan)
    if desk:
        methods = ["GET", "HEAD", "POST", "PATCH", "DELETE"]
        app = Gate(app, _app(site, [*DESK_ROUTERS, *routers], methods), desk)
    return Common(app, lambda: site.publication.base)


def _app(
    site: Published,
    routers: list[APIRouter],
    methods: list[str],
    lifespan: Lifespan[FastAPI] | None = None,
) -> FastAPI:
    # FastAPI's own documentation pages load their scripts from a CDN.
    app = FastAPI(
        title="isdf-graph",
        version=version("isdf-graph"),
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
    )
    app.state.published = site
    # Other origins are never allowed to send cookies, so they can write only with a token.
    app.add_middleware(
        CORSMiddleware,
        allow_origins=["*"],
        allow_methods=methods,
        allow_headers=["*"],
        expose_headers=["ETag", "Link", "Retry-After"],
    )
    for kind in (IsdfError, HTTPException, ClientDisconnect):
        app.add_exception_handler(kind, _error_response)
    app.add_api_route("/health", health, summary="Say what is being served")
    for router in routers:
        app.include_router(router)
    return app


async def health(request: Request, publication: Current) -> dict[str, str | dict[str, int]]:
    published(request).check_health()
    return {"status": "ok", "edition": publication.name, "counts": publication.counts}


def _error_response(request: Request, error: Exception) -> Response:
    status, message, headers = 503, message_of(error), {}
    if isinstance(error, HTTPException):
        status, message, headers = error.status_code, error.detail, dict(error.headers or {})
    elif isinstance(error, QueryError | ClientDisconnect):
        status = 404 if isinstance(error, NotFoundError) else 400
    elif not isinstance(error, TimeLimitError):
        headers["Retry-After"] = "2"
    if isinstance(error, RemoteError):
        # The address of the other store is not for the public.
        logging.getLogger("uvicorn.error").warning(message)
        message = "The triple store is not answering. Try again shortly."
    response: Response
    if wants_html(request):
        page = Page(request, published(request).publication)
        if isinstance(error, NotSignedInError) and not request.scope["path"].startswith("/api/"):
            return ask_to_sign_in(page, error)
        response = page.render("error.html", status, code=status, message=message)
    elif (
        request.scope["path"].startswith(("/api/", "/reconcile"))
        or "application/json" in request.headers.get("accept", "")[:20]
    ):
        response = JSONResponse({"detail": message}, status)
    else:
        response = PlainTextResponse(f"{message}\n", status)
    response.headers.update({"Vary": "Accept, Accept-Language, Cookie"} | headers)
    return response


def run_server(site: Published, listener: socket.socket, desk: Desk | None = None) -> None:
    config = uvicorn.Config(
        create_app(site, desk),
        log_level="warning",
        server_header=False,
        timeout_graceful_shutdown=3,
        http="h11",
        h11_max_incomplete_event_size=site.publication.settings.max_query_length * 3 + 65536,
    )
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
