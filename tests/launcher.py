"""Starts the command by forking a process that has already imported the libraries.

That saves most of a second each time. The command still has a process of its own, with its own
folder, environment, streams, signals and exit code. Forking is safe only in a process that has no
threads, so the tests run this file as one of its own.

To test how the command itself starts, give `COMMAND` to `subprocess`.
"""

import atexit
import gc
import importlib
import json
import os
import runpy
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

COMMAND = [sys.executable, "-m", "isdf_api"]
_MOST_BYTES = 1 << 20


def start(arguments, *, cwd, env, streams, command=COMMAND):
    """Starts the command with three open files as its standard streams, and returns its process.

    It starts anew if its environment differs in anything that Python or a library may read only once.
    """
    arguments = list(map(str, arguments))
    env = dict(os.environ if env is None else env)
    if command == COMMAND and _read_at_start(env) == _read_at_start(_launcher.env):
        return ForkedCommand(arguments, Path(cwd or ".").absolute(), env, streams)
    stdin, stdout, stderr = streams
    return subprocess.Popen(
        [*map(str, command), *arguments],
        cwd=cwd,
        env=env,
        stdin=stdin,
        stdout=stdout,
        stderr=stderr,
    )


def run(arguments, *, cwd, env, stdin, timeout):
    """Runs the command to its end, with pipes as its standard streams."""
    (fed, feed), (output, printed), (errors, said) = (_pipe() for _ in range(3))
    with output, errors, ThreadPoolExecutor(3) as threads:
        with fed, printed, said:
            process = start(arguments, cwd=cwd, env=env, streams=[fed, printed, said])
        threads.submit(_write_and_close, feed, stdin)
        texts = [threads.submit(each.read) for each in (output, errors)]
        try:
            code = process.wait(timeout)
        finally:
            process.kill()
    return subprocess.CompletedProcess(process.args, code, *(each.result() for each in texts))


def _pipe():
    reading, writing = os.pipe()
    return os.fdopen(reading, encoding="utf-8"), os.fdopen(writing, "w", encoding="utf-8")


def _write_and_close(pipe, text):
    with pipe:
        pipe.write(text)


def _read_at_start(env):
    return {name: env[name] for name in env if not name.startswith(("ISDF_", "PYTEST_"))}


class ForkedCommand:
    """Has the methods of `subprocess.Popen` that watch and end a process."""

    def __init__(self, arguments, cwd, env, streams):
        self.args, self.returncode = arguments, None
        self._line, other_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with other_end:
            _launcher.send([other_end, *streams])
        self._line.send(json.dumps([arguments, str(cwd), env], default=os.fspath).encode())
        self.pid = int(self._line.recv(32))

    def wait(self, timeout=None):
        if self.returncode is None:
            if not select.select([self._line], [], [], timeout)[0]:
                raise subprocess.TimeoutExpired(self.args, timeout)
            with self._line:
                self.returncode = int(self._line.recv(32))
        return self.returncode

    def poll(self):
        with suppress(subprocess.TimeoutExpired):
            self.wait(0)
        return self.returncode

    def send_signal(self, number):
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


class _Launcher:
    """The process that forks. It starts when it is first needed, and ends with the tests."""

    def __init__(self):
        self.env = dict(os.environ)
        self._line = None
        self._lock = threading.Lock()

    def send(self, files):
        with self._lock:
            if self._line is None:
                self._start()
            socket.send_fds(self._line, [b"+"], [each.fileno() for each in files])

    def _start(self):
        self._line, other_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with other_end:
            process = subprocess.Popen(
                [sys.executable, "-P", __file__, str(other_end.fileno())],
                env=self.env,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[other_end.fileno()],
            )
        atexit.register(process.wait)
        atexit.register(self._line.close)


_launcher = _Launcher()


def warm_up():
    """Loads the library, the vocabulary, the shapes and the names of languages, and starts no thread."""
    import filelock  # noqa: F401

    from isdf_graph import Store  # noqa: F401
    from isdf_graph.common.assets import example_files
    from isdf_graph.store.standalone import graph_of_paths
    from isdf_graph.validation.rule_sets import own_rule_set

    with tempfile.TemporaryDirectory() as folder:
        sheet = Path(folder, "functions.csv")
        sheet.write_text("identifier,type,authorised_name,dates\nA,Task,Water,1900-1950\n")
        with graph_of_paths([sheet, *example_files()], notify=lambda _: None):
            own_rule_set()
    gc.freeze()


def _import_frameworks():
    """Leaves out `isdf_api`, which starts its clock for progress when it is imported."""
    for name in ("fastapi", "httpx", "jinja2", "typer", "uvicorn"):
        importlib.import_module(name)


def _fork_for_each_request(requests):
    """Returns only in a child, with the files that came with its request."""
    while files := socket.recv_fds(requests, 1, 4)[1]:
        assert len(list(Path("/proc/self/task").iterdir())) == 1
        if not os.fork():
            requests.close()
            return files
        for each in files:
            os.close(each)
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
    os._exit(0)


def _run_command(line, streams):
    """Forks once more, so that a parent can send the command's process id and then its exit code."""
    arguments, cwd, env = json.loads(line.recv(_MOST_BYTES))
    if child := os.fork():
        for stream in streams:
            os.close(stream)
        with suppress(OSError):
            line.send(b"%d" % child)
            line.send(b"%d" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        os._exit(0)
    line.close()
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    sys.stdin = os.fdopen(0, closefd=False)
    sys.stdout = os.fdopen(1, "w", closefd=False)
    sys.stderr = os.fdopen(2, "w", buffering=1, errors="backslashreplace", closefd=False)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    sys.argv[1:] = arguments
    runpy.run_module("isdf_api", run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    _import_frameworks()
    warm_up()
    _line, *_streams = _fork_for_each_request(socket.socket(fileno=int(sys.argv[1])))
    _run_command(socket.socket(fileno=_line), _streams)
