"""Puts the application together, and runs it."""

import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib.metadata import version

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.responses import JSONResponse, PlainTextResponse
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from isdf_api.web import questions, resources, sparql
from isdf_api.web.published import Published, published
from isdf_graph.errors import IsdfError, NotFoundError, QueryError
from isdf_graph.query.pool import BusyError, WorkerDiedError

_INDEX = """isdf-graph

sparql          the SPARQL endpoint
api/questions   ready-made questions, as JSON
ontology        the vocabulary
terms           the term lists
shapes          the SHACL shapes
health          what is being served
"""


def create_app(site: Published) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        await site.pool.start()
        try:
            yield
        finally:
            await site.pool.close()

    # FastAPI's own documentation pages load their scripts from a CDN.
    app = FastAPI(
        title="isdf-graph",
        version=version("isdf-graph"),
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
    )
    app.state.published = site
    app.add_middleware(
        CORSMiddleware,
        allow_origins=["*"],
        allow_methods=["GET", "HEAD", "POST"],
        allow_headers=["*"],
        expose_headers=["Retry-After"],
    )
    for kind in (IsdfError, HTTPException, ClientDisconnect):
        app.add_exception_handler(kind, _error_response)
    app.add_api_route(
        "/", lambda: PlainTextResponse(_INDEX), methods=["GET", "HEAD"], include_in_schema=False
    )
    app.add_api_route("/health", health, methods=["GET"], summary="Say what is being served")
    for router in (sparql.router, questions.router, resources.router):
        app.include_router(router)
    return app


async def health(request: Request) -> dict[str, str | dict[str, int]]:
    edition = await published(request).current()
    return {"status": "ok", "edition": edition.name, "counts": edition.counts}


def _error_response(request: Request, error: Exception) -> Response:
    status, message, headers = 503, str(error), {"X-Content-Type-Options": "nosniff"}
    if isinstance(error, HTTPException):
        status, message = error.status_code, error.detail
        headers |= error.headers or {}
    elif isinstance(error, QueryError | ClientDisconnect):
        status = 404 if isinstance(error, NotFoundError) else 400
    elif isinstance(error, BusyError | WorkerDiedError):
        headers["Retry-After"] = "2"
    if request.scope["path"].startswith("/api/"):
        return JSONResponse({"detail": message}, status, headers)
    return PlainTextResponse(f"{message}\n", status, headers)


def run_server(site: Published, listener: socket.socket) -> None:
    config = uvicorn.Config(
        create_app(site),
        log_level="warning",
        server_header=False,
        timeout_graceful_shutdown=3,
        http="h11",
        h11_max_incomplete_event_size=site.settings.max_query_length * 3 + 65536,
    )
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
