"""Runs programs and servers, and times them."""

import os
import resource
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import httpx

BIN = Path(sys.executable).parent


class Run(NamedTuple):
    seconds: float
    megabytes: int
    output: str
    finished: bool


class Row(NamedTuple):
    work: str
    measured: str
    target: str
    holds: bool


def run(*command: object, limit: int = 0) -> Run:
    """Stops the program after `limit` seconds of processor time. Exit code 1 is only a finding."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen([*map(str, command)], stdout=out, stderr=errors)
        if limit:
            resource.prlimit(process.pid, resource.RLIMIT_CPU, (limit, limit))
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        errors.seek(0)
        stopped = bool(limit) and process.returncode == -signal.SIGKILL
        if process.returncode not in (0, 1) and not stopped:
            raise SystemExit(f"{command} failed: {errors.read().decode()}")
        seconds = usage.ru_utime + usage.ru_stime if stopped else seconds
        return Run(seconds, usage.ru_maxrss >> 10, out.read().decode(), not stopped)


def isdf(*arguments: object) -> Run:
    return run(BIN / "isdf", *arguments)


def python(code: str, *arguments: object) -> Run:
    return run(sys.executable, "-c", code, *arguments)


def require(is_true: bool, claim: str) -> None:
    if not is_true:
        raise SystemExit(f"No figure is given, because this does not hold: {claim}.")


@contextmanager
def serving(*command: object) -> Iterator[tuple[httpx.Client, float]]:
    """A client for the server, and the seconds until it answered. {port} is filled in."""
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
