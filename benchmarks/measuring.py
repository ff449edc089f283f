"""Runs programs and servers, and times them."""

import os
import resource
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import NamedTuple

import httpx

from benchmarks.memory import MemorySampler

BIN = Path(sys.executable).parent


class Run(NamedTuple):
    """One run of a program. `megabytes` is the peak memory of all its processes together."""

    seconds: float
    megabytes: int
    output: str
    finished: bool


class Row(NamedTuple):
    """One row of the table."""

    work: str
    measured: str
    target: str
    holds: bool


def run(*command: object, limit: int = 0) -> Run:
    """Runs a program and measures it.

    It is stopped after `limit` seconds of processor time. Exit code 1 means only a finding.
    """
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen([*map(str, command)], stdout=out, stderr=errors)
        if limit:
            resource.prlimit(process.pid, resource.RLIMIT_CPU, (limit, limit))
        with MemorySampler(process.pid) as memory:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        errors.seek(0)
        stopped = bool(limit) and process.returncode == -signal.SIGKILL
        if process.returncode not in (0, 1) and not stopped:
            raise SystemExit(f"{command} failed: {errors.read().decode()}")
        seconds = usage.ru_utime + usage.ru_stime if stopped else seconds
        return Run(seconds, memory.megabytes, out.read().decode(), not stopped)


def isdf(*arguments: object) -> Run:
    return run(BIN / "isdf", *arguments)


def python(code: str, *arguments: object) -> Run:
    return run(sys.executable, "-c", code, *arguments)


def disk_megabytes(folder: Path) -> int:
    """Returns the space that a folder takes on disk. A file with several hard links counts once."""
    blocks = {}
    for path in folder.rglob("*"):
        status = path.lstat()
        blocks[status.st_ino] = status.st_blocks
    return sum(blocks.values()) * 512 // 2**20


def read_into_cache(folder: Path) -> None:
    """Puts the folder into the system's file cache, as on a server that has been up a while."""
    for path in folder.rglob("*"):
        if path.is_file():
            with path.open("rb") as file, Path(os.devnull).open("wb") as nowhere:
                shutil.copyfileobj(file, nowhere)


def require(is_true: bool, claim: str) -> None:
    """Ends the benchmark if something that a figure rests on is not true."""
    if not is_true:
        raise SystemExit(f"No figure is given, because this does not hold: {claim}.")


@contextmanager
def serving(*command: object) -> Iterator[tuple[httpx.Client, float]]:
    """Starts a server, and gives a client and the seconds until it answered. {port} is filled in."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    start = time.perf_counter()
    words = [str(each).replace("{port}", str(port)) for each in command]
    process = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False) as client:
            while True:
                require(process.poll() is None, f"{words[0]} keeps running")
                try:
                    client.get("/health")
                    break
                except httpx.TransportError:
                    time.sleep(0.02)
            yield client, time.perf_counter() - start
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


def serving_store(store: Path) -> AbstractContextManager[tuple[httpx.Client, float]]:
    """Starts `isdf serve` on a store, as `serving` does."""
    return serving(BIN / "isdf", "serve", "--store", store, "--port", "{port}")


def fetch_page(client: httpx.Client, path: str) -> httpx.Response:
    """Fetches a page as HTML, and waits for as long as that takes."""
    return client.get(path, headers={"Accept": "text/html"}, timeout=None)
