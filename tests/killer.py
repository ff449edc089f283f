"""Calls a method of a store in a forked process, and ends that with SIGKILL at a chosen moment.

A fork saves the second that Python needs to start and import. Forking is safe only in a process
that has no threads, so the tests run this file as one of its own.
"""

import importlib
import json
import os
import pkgutil
import select
import signal
import sqlite3
import subprocess
import sys
import time
import traceback
from pathlib import Path
from typing import NamedTuple

from launcher import warm_up

_FILE_EVENTS = {"os.rename", "os.remove", "os.mkdir", "os.rmdir", "os.utime", "sqlite3.connect"}


class Call(NamedTuple):
    """A method of `Store`. With `new_edition`, any change counts as too large to make in place."""

    method: str
    arguments: tuple = ()
    options: dict | None = None
    new_edition: bool = False


class Outcome(NamedTuple):
    """`events` are the SQL statements and file operations of a call that returned, or else None."""

    events: list | None
    seconds: float


class Killer:
    def __enter__(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._process = subprocess.Popen([sys.executable, __file__], text=True, **pipes)
        return self

    def __exit__(self, *_):
        self._process.communicate()

    def run(self, store, call, *, event=None, seconds=None):
        """Kills the call before an event, after some seconds, or else as soon as it has returned."""
        print(json.dumps([str(store), call, event, seconds]), file=self._process.stdin, flush=True)
        events, seconds, ended_by = json.loads(self._process.stdout.readline())
        assert ended_by == signal.SIGKILL, "the call failed"
        return Outcome(events, seconds)


def _die():
    os.kill(os.getpid(), signal.SIGKILL)


def _watch(fatal):
    """Returns a list that grows with each event. The process dies before the one with this number."""
    events, connect = [], sqlite3.connect

    def note(event):
        if len(events) == fatal:
            _die()
        events.append(event[:40])

    def traced_connection(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(note)
        return connection

    def audit(event, arguments):
        if event in _FILE_EVENTS or (event == "open" and arguments[2] & os.O_CREAT):
            note(event)

    sqlite3.connect = traced_connection
    sys.addaudithook(audit)
    return events


def _child(path, call, fatal, pipe):
    from isdf_graph import Store
    from isdf_graph.store import edition_writer

    if call.new_edition:
        edition_writer._ALWAYS_IN_PLACE = edition_writer._MOST_ITEMS_FOR_A_PIECE = 0
    events = _watch(fatal)
    method = getattr(Store(path, notify=lambda _: None), call.method)
    method(*call.arguments, **call.options or {})
    with os.fdopen(pipe, "w") as acknowledgement:
        json.dump(events, acknowledgement)
    _die()


def _run(path, call, fatal, seconds):
    assert len(list(Path("/proc/self/task").iterdir())) == 1
    reading, writing = os.pipe()
    start = time.monotonic()
    if not (child := os.fork()):
        try:
            _child(path, Call(*call), fatal, writing)
        finally:
            traceback.print_exc()
            os._exit(1)
    os.close(writing)
    if not select.select([reading], [], [], seconds)[0]:
        os.kill(child, signal.SIGKILL)
    with os.fdopen(reading) as pipe:
        said = pipe.read()
    _, status = os.waitpid(child, 0)
    # Even a part of the list shows that the call had returned.
    events = json.loads(said) if said.endswith('"]') else [] if said else None
    return events, time.monotonic() - start, os.WTERMSIG(status)


def _serve():
    import rapidfuzz  # noqa: F401

    from isdf_graph import store

    for module in pkgutil.walk_packages(store.__path__, f"{store.__name__}."):
        importlib.import_module(module.name)
    warm_up()
    for line in sys.stdin:
        print(json.dumps(_run(*json.loads(line))), flush=True)


if __name__ == "__main__":
    _serve()
