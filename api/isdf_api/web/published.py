"""What the server is publishing at this moment."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from starlette.requests import ClientDisconnect, Request

from isdf_graph.errors import IsdfError
from isdf_graph.query.jobs import Ask, Job, Sparql
from isdf_graph.query.pool import Pool
from isdf_graph.store.editions import Edition
from isdf_graph.store.folder import Folder

# How long a request waits for a new edition, before it is answered from the old one.
_PATIENCE_SECONDS = 2


class Published:
    """Follows the first of the folders that holds a store."""

    def __init__(self, folders: Sequence[Folder], query_timeout: float | None = None) -> None:
        self._folders = folders
        self._query_timeout = query_timeout
        self._signature = self._sign()
        self._refresh: asyncio.Future[None] | None = None
        self._patient_until = 0.0
        self._load()
        self.pool = Pool(self.settings)

    def _sign(self) -> list[object]:
        return [folder.signature() for folder in self._folders]

    def _load(self) -> None:
        folder = next((each for each in self._folders if each.catalogue.exists()), self._folders[0])
        settings, edition = folder.settings(), folder.current()
        self.settings = replace(
            settings, query_timeout=self._query_timeout or settings.query_timeout
        )
        self.edition = edition

    def _reload(self, signature: list[object]) -> None:
        try:
            self._load()
        except IsdfError as error:
            self._folders[0].notify(f"Still serving the last graph, because: {error}")
        finally:
            self._signature = signature

    async def current(self) -> Edition:
        """The edition for one request. The request keeps it, whatever is imported meanwhile."""
        loop = asyncio.get_running_loop()
        while (signature := self._sign()) != self._signature:
            if self._refresh is None or self._refresh.done():
                self._refresh = loop.run_in_executor(None, self._reload, signature)
                self._patient_until = loop.time() + _PATIENCE_SECONDS
            done, _ = await asyncio.wait(
                [self._refresh], timeout=max(self._patient_until - loop.time(), 0)
            )
            if not done:
                break
        return self.edition

    async def run(self, request: Request, edition: Edition, task: Sparql | Ask) -> Any:
        """Has a worker do the task, and stops the work if the client goes away."""
        job = Job(
            edition.folder.absolute(),
            task,
            self.settings.query_timeout,
            self.settings.max_result_mb << 20,
        )
        work = asyncio.ensure_future(self.pool.run(job))
        gone = asyncio.ensure_future(_disconnected(request))
        try:
            await asyncio.wait([work, gone], return_when=asyncio.FIRST_COMPLETED)
            if not work.done():
                raise ClientDisconnect
            return work.result()
        finally:
            gone.cancel()
            if work.cancel():
                with suppress(asyncio.CancelledError, IsdfError):
                    await work


async def _disconnected(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def published(request: Request) -> Published:
    found: Published = request.app.state.published
    return found
