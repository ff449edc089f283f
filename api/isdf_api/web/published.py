"""What the server is publishing at this moment."""

import asyncio
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from typing import Annotated, Any

from fastapi import Depends
from starlette.requests import ClientDisconnect, Request

from isdf_graph.common.errors import IsdfError
from isdf_graph.sparql.remote import RemoteError
from isdf_graph.store.publication import Origin, Publication
from isdf_graph.validation import quality
from isdf_graph.workers.jobs import Job, Quality, Task, Upload
from isdf_graph.workers.pool import Pool

# How long a request waits for a new edition, before it is answered from the old one.
_PATIENCE_SECONDS = 2
_QUALITY_SECONDS = 3600


class Published:
    """Follows the first of the origins that has anything to publish."""

    def __init__(
        self,
        origins: Sequence[Origin],
        notify: Callable[[str], None],
        query_timeout: float | None = None,
    ) -> None:
        self._origins = origins
        self._notify = notify
        self._query_timeout = query_timeout
        self._signature = self._sign()
        self._refresh: asyncio.Future[None] | None = None
        self._patient_until = 0.0
        self._has_failed = False
        self._tallies: dict[str, asyncio.Future[quality.Tally]] = {}
        self.publication = self._load()
        settings = self.publication.settings
        self.queries = Pool(settings)
        # Checks are long, so they have workers of their own and never hold up a query.
        self.checks = Pool(replace(settings, workers=2, queue_length=8))

    def check_health(self) -> None:
        for origin in self._origins:
            if origin.fault:
                raise RemoteError(str(origin.fault))

    def _sign(self) -> list[object]:
        return [origin.signature() for origin in self._origins]

    def _load(self) -> Publication:
        """Returns a publication that holds no state of the graph. Each request opens its own from it."""
        origin = next((each for each in self._origins if each.exists()), self._origins[0])
        publication = origin.publication()
        publication.edition.release()
        return publication

    def _shows_too_much(self) -> bool:
        """Tells whether the archive has started to withhold its drafts, and no edition does yet."""
        return not self.publication.settings.withhold_drafts and any(
            origin.withholds() for origin in self._origins if origin.exists()
        )

    def _reload(self, signature: list[object]) -> None:
        try:
            self.publication = self._load()
        except IsdfError as error:
            doing = "Serving nothing" if self._shows_too_much() else "Still serving the last graph"
            self._notify(f"{doing}, because: {error}")
            self._has_failed = True
        else:
            self._has_failed = False
        finally:
            self._signature = signature

    async def current(self) -> Publication:
        """Returns the graph for one request, which keeps it whatever is changed meanwhile."""
        return (await self.shared()).latest()

    async def shared(self) -> Publication:
        """Returns the publication that all requests share, which is quicker and serves for `run`.

        The caller must not read its tables or close it.
        """
        loop = asyncio.get_running_loop()
        while (signature := self._sign()) != self._signature:
            if self._refresh is None or self._refresh.done():
                self._refresh = loop.run_in_executor(None, self._reload, signature)
                self._patient_until = loop.time() + _PATIENCE_SECONDS
            done, _ = await asyncio.wait(
                [self._refresh], timeout=max(self._patient_until - loop.time(), 0)
            )
            if not done and not self._shows_too_much():
                break
            await asyncio.wait([self._refresh])
        if self._has_failed and self._shows_too_much():
            raise IsdfError("The graph is not ready. Try again shortly.")
        if signature == self._signature and not self._has_failed:
            return self.publication
        # Its edition may have changed since it was loaded, and a query must not lag a page.
        latest = self.publication.latest()
        latest.close()
        return latest

    async def run(self, request: Request, publication: Publication, task: Task) -> Any:
        """Has a worker do the task, and stops the work if the client goes away."""
        settings, is_upload = publication.settings, isinstance(task, Upload)
        seconds = (
            settings.upload_timeout if is_upload else self._query_timeout or settings.query_timeout
        )
        job = Job(
            publication.location,
            task,
            seconds,
            settings.max_result_mb << 20,
            settings.max_query_nesting,
        )
        publication.edition.release()
        work = asyncio.ensure_future((self.checks if is_upload else self.queries).run(job))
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

    async def tally(self, publication: Publication, patience: float) -> quality.Tally | None:
        """Returns the findings on the graph, or None if they are still being counted."""

        async def count(held: Publication) -> quality.Tally:
            job = Job(held.location, Quality(), _QUALITY_SECONDS, 0, 0)
            return list(await self.checks.run(job))

        work = self._tallies.get(publication.name)
        if work is None or (work.done() and work.exception()):
            work = asyncio.ensure_future(count(publication))
            self._tallies = {publication.name: work}
        await asyncio.wait([work], timeout=patience)
        return work.result() if work.done() else None

    async def close(self) -> None:
        for work in self._tallies.values():
            work.cancel()
        await asyncio.gather(*self._tallies.values(), return_exceptions=True)
        await self.queries.close()
        await self.checks.close()


async def _disconnected(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def published(request: Request) -> Published:
    found: Published = request.app.state.published
    return found


async def _current(request: Request) -> AsyncIterator[Publication]:
    with closing(await published(request).current()) as publication:
        yield publication


Current = Annotated[Publication, Depends(_current)]
