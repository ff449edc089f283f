"""Real triple stores, started on the loopback address."""

import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import httpx

from helpers import PLAIN_HTTP, program, wait_until

_VIRTUOSO = """[Database]
DatabaseFile = virtuoso.db
TransactionFile = virtuoso.trx
ErrorLogFile = virtuoso.log
xa_persistent_file = virtuoso.pxa
[Parameters]
ServerPort = 127.0.0.1:{other}
DisableUnixSocket = 1
NumberOfBuffers = 5000
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerThreads = 8
[SPARQL]
ResultSetMaxRows = {rows}
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class TripleStore:
    """`login` is the environment that may write to it."""

    ROW_LIMIT = 1000

    def __init__(self, kind, folder):
        self.kind, self.folder, port = kind, folder, free_port()
        root = f"http://127.0.0.1:{port}"
        if kind == "virtuoso":
            settings = _VIRTUOSO.format(port=port, other=free_port(), rows=self.ROW_LIMIT)
            (folder / "virtuoso.ini").write_text(settings)
            self._command = [program("virtuoso-t"), "+foreground", "+configfile", "virtuoso.ini"]
            self.endpoint, self.graph_store = f"{root}/sparql", f"{root}/sparql-graph-crud-auth"
            # The account that a new database is made with.
            self.login = {"ISDF_USER": "dba", "ISDF_PASSWORD": "dba"}
        else:
            oxigraph = Path(sys.executable).with_name("oxigraph")
            self._command = [oxigraph, "serve", "--location", ".", "--bind", f"127.0.0.1:{port}"]
            self.endpoint, self.graph_store, self.login = f"{root}/query", f"{root}/store", {}

    def __enter__(self):
        self.process = subprocess.Popen(
            self._command, cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )

        def is_up():
            assert self.process.poll() is None
            with suppress(httpx.TransportError):
                return httpx.get(self.endpoint, params={"query": "ASK {}"}, **PLAIN_HTTP).is_success

        wait_until(is_up, 90)
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait(60)
