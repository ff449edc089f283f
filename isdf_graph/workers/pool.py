"""A pool of worker processes. Oxigraph cannot be interrupted, so a late query's worker is killed."""

import asyncio
import pickle
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress
from typing import Any

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.settings import Settings
from isdf_graph.workers.jobs import HEADER_BYTES, Job, frame


class OverloadError(IsdfError):
    """The work was not done, through no fault that the request can be shown to have."""


class BusyError(OverloadError):
    """Every worker is taken, and too many queries are waiting."""


class TimeLimitError(OverloadError):
    """A query was stopped at its time limit."""


class WorkerDiedError(OverloadError):
    """A worker ended in the middle of a query."""


class Pool:
    """Runs jobs in worker processes, one job to a worker, with a queue of limited length.

    Workers are started as they are needed, up to the number in the settings, and are used again.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._slots = asyncio.Semaphore(settings.workers)
        self._idle: list[Process] = []
        self._all: set[Process] = set()
        self._waiting = 0

    async def start(self) -> None:
        """Starts the first worker, so that the first job need not wait for one."""
        self._idle.append(await self._spawn())

    async def close(self) -> None:
        """Kills every worker, whether it is idle or not."""
        for process in list(self._all):
            await self._kill(process)

    async def run(self, job: Job) -> Any:
        """Runs a job, and returns the worker's answer or raises its error.

        Cancelling this stops the work.
        """
        await self._take_slot(job.seconds)
        try:
            reply = await self._exchange(job)
        finally:
            self._slots.release()
        if isinstance(reply, IsdfError):
            raise reply
        return reply

    async def _take_slot(self, seconds: float) -> None:
        """Waits for a turn. Raises BusyError if the queue is full, or the wait is too long."""
        busy = BusyError("The server is busy with other queries. Try again shortly.")
        if self._slots.locked() and self._waiting >= self._settings.queue_length:
            raise busy
        self._waiting += 1
        try:
            async with asyncio.timeout(seconds + 1):
                await self._slots.acquire()
        except TimeoutError:
            raise busy from None
        finally:
            self._waiting -= 1

    async def _exchange(self, job: Job) -> object:
        """Sends a job to a worker, and returns its reply. Any failure to get one kills the worker."""
        process = await self._worker()
        assert process.stdin
        assert process.stdout
        try:
            async with asyncio.timeout(job.seconds):
                process.stdin.write(frame(job))
                await process.stdin.drain()
                size = int.from_bytes(await process.stdout.readexactly(HEADER_BYTES))
                reply = pickle.loads(await process.stdout.readexactly(size))
        except BaseException as error:
            await asyncio.shield(self._kill(process))
            if isinstance(error, TimeoutError):
                raise TimeLimitError(
                    f"The work was stopped at the time limit of {job.seconds:g} seconds."
                ) from None
            if isinstance(error, asyncio.IncompleteReadError | ConnectionError):
                raise WorkerDiedError(
                    "The process that did the work ended early. It may need more memory "
                    "than worker_memory_mb allows."
                ) from None
            raise
        self._idle.append(process)
        return reply

    async def _worker(self) -> Process:
        """Returns an idle worker that is still alive, or else a new one."""
        while self._idle:
            process = self._idle.pop()
            if process.returncode is None and process.stdout and not process.stdout.at_eof():
                return process
            self._all.discard(process)
        return await self._spawn()

    async def _spawn(self) -> Process:
        """Starts a worker, and waits until it is ready."""
        process = await asyncio.create_subprocess_exec(
            sys.executable,
            "-P",
            "-m",
            "isdf_graph.workers.worker",
            str(self._settings.worker_memory_mb),
            stdin=PIPE,
            stdout=PIPE,
            limit=1 << 22,
        )
        self._all.add(process)
        assert process.stdout
        try:
            # The worker says when it is ready, so that its start is not counted against a query.
            await process.stdout.read(1)
        except BaseException:
            await asyncio.shield(self._kill(process))
            raise
        return process

    async def _kill(self, process: Process) -> None:
        """Kills a worker, and waits until its pipes are closed and it has ended."""
        self._all.discard(process)
        with suppress(ProcessLookupError):
            process.kill()
        if process.stdin:
            process.stdin.close()
        if process.stdout:
            with suppress(RuntimeError):
                await process.stdout.read()
        await process.wait()
