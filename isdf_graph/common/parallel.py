"""Runs a function on many inputs in other processes, one for each core.

`multiprocessing` would run the user's script again in each process, or fork one that has threads.
"""

import gc
import operator
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import TypeVar

from isdf_graph.common.errors import IsdfError

Input = TypeVar("Input")
Output = TypeVar("Output")

# Each process needs up to 300 MB, and one process writes all that they give.
_MOST_PROCESSES = 16
# The pool gives way to the one process that feeds it, and to a long job that `start` began.
_NICENESS = 3
_PIPE_BYTES = 1 << 20
JOBS_AHEAD = 3
_ENDED_EARLY = "A helper process ended early, so nothing was changed. Memory may have run out."
# Each job needs about the memory that the last one freed, so glibc need not give it back in between.
_KEEPING_MEMORY = {
    "MALLOC_TRIM_THRESHOLD_": str(128 << 20),
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    # Large pages save a tenth of the time of Oxigraph's bulk load.
    "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1",
}


class EndedEarlyError(IsdfError):
    """A process has ended before it gave its result."""


def core_count() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Processes:
    """A pool whose processes start when they are first needed, and end when it is closed."""

    def __init__(self, size: int | None = None) -> None:
        self._size = min(size or core_count(), _MOST_PROCESSES)
        self._threads = ThreadPoolExecutor(self._size)
        self._long_jobs = ThreadPoolExecutor(1)
        self._own = threading.local()
        self._started: list[subprocess.Popen[bytes]] = []
        self._starting = threading.Lock()
        self._is_closed = False
        self._kept: subprocess.Popen[bytes] | None = None
        self._spare_work: Iterator[object] = iter(())

    def map(
        self,
        function: Callable[[Input], Output],
        inputs: Iterable[Input],
        *,
        parallel: bool,
        ahead: int = JOBS_AHEAD,
    ) -> Iterator[Output]:
        """Yields the results in order. For each process, `ahead` jobs are in memory at a time.

        With `parallel` false it runs here, which suits a job too small to pay for the start.
        """
        if not parallel or self._size == 1:
            yield from map(function, inputs)
            return
        waiting: deque[Future[Output]] = deque()
        for each in inputs:
            waiting.append(self._threads.submit(self._call, function, each))
            if len(waiting) > ahead * self._size:
                yield self._result_of(waiting.popleft())
        while waiting:
            yield self._result_of(waiting.popleft())

    @contextmanager
    def filling_waits_with(self, steps: Iterator[object]) -> Iterator[None]:
        """In the block, takes one of these steps whenever `map` would wait for a result.

        So work that only this process can do leaves no core idle. The caller takes any that remain.
        """
        self._spare_work = steps
        try:
            yield
        finally:
            self._spare_work = iter(())

    def start(
        self,
        function: Callable[[Input], Output],
        argument: Input,
        *,
        then: Callable[[Input], None],
        parallel: bool,
    ) -> Callable[[], Output]:
        """Starts one job, and returns a function that waits for its result.

        The job has a process of its own, and `then` follows in another. `map` keeps all its processes,
        at a lower priority, as one long job cannot make up for lost time on several cores. With
        `parallel` false, both run here when the result is asked for.
        """

        def run_here() -> Output:
            result = function(argument)
            then(argument)
            return result

        def run_elsewhere() -> Output:
            result = self._call_in_new_process(function, argument)
            self._call_in_new_process(then, argument)
            return result

        return self._long_jobs.submit(run_elsewhere).result if parallel else run_here

    def call(self, work: Callable[[], Output]) -> Output:
        """Does some work in one process that is kept for the next call. Calls must not overlap."""
        if self._kept is None or self._kept.poll() is not None:
            self._kept = self._new_process(0)
        return _call_in(self._kept, operator.call, work)

    def close(self) -> None:
        with self._starting:
            self._is_closed = True
        for process in self._started:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        self._long_jobs.shutdown(cancel_futures=True)
        for process in self._started:
            with suppress(OSError):
                process.communicate()

    def _result_of(self, future: Future[Output]) -> Output:
        if not future.done():
            for _ in self._spare_work:
                if future.done():
                    break
        return future.result()

    def _call(self, function: Callable[[Input], Output], argument: Input) -> Output:
        """Calls the function in the process that belongs to this thread."""
        if not hasattr(self._own, "process"):
            self._own.process = self._new_process(_NICENESS)
        return _call_in(self._own.process, function, argument)

    def _call_in_new_process(self, function: Callable[[Input], Output], argument: Input) -> Output:
        process = self._new_process(0)
        try:
            return _call_in(process, function, argument)
        finally:
            process.kill()
            process.wait()

    def _new_process(self, niceness: int) -> "subprocess.Popen[bytes]":
        with self._starting:
            if self._is_closed:
                raise EndedEarlyError(_ENDED_EARLY)
            try:
                process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__, str(niceness)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=_KEEPING_MEMORY | os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                    process_group=0,  # Ctrl+C reaches only the parent, which ends these.
                )
            except OSError:
                raise EndedEarlyError(_ENDED_EARLY) from None
            self._started.append(process)
        _widen_pipes(process)
        return process


def _widen_pipes(process: "subprocess.Popen[bytes]") -> None:
    """Lets a job or a result pass in one go, where the system allows it.

    Otherwise the process waits, after each 64 KB, for a thread here to get Python's global lock.
    """
    if sys.platform == "linux":
        import fcntl

        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def _call_in(
    process: "subprocess.Popen[bytes]", function: Callable[[Input], Output], argument: Input
) -> Output:
    assert process.stdin
    assert process.stdout
    result: Output
    try:
        pickle.dump((function, argument), process.stdin, pickle.HIGHEST_PROTOCOL)
        process.stdin.flush()
        result, error = pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        raise EndedEarlyError(_ENDED_EARLY) from None
    if error:
        raise error
    return result


def _end_with_parent(parent: int) -> None:
    """Ends this process once its parent is killed, as a job may otherwise run on for minutes."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def _serve(niceness: int) -> None:
    """Answers calls until the parent closes the pipe or dies. Both ends are ours, so pickle is safe."""
    if sys.platform != "win32":
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        with suppress(OSError):
            os.nice(niceness)
    threading.Thread(target=_end_with_parent, args=[os.getppid()], daemon=True).start()
    calls, replies = sys.stdin.buffer, sys.stdout.buffer
    gc.set_threshold(200_000)
    while True:
        try:
            function, argument = pickle.load(calls)
        except (EOFError, pickle.UnpicklingError):
            return
        try:
            reply: tuple[object, Exception | None] = (function(argument), None)
        except Exception as error:
            reply = (None, error)
        pickle.dump(reply, replies, pickle.HIGHEST_PROTOCOL)
        replies.flush()
        del argument, reply


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
