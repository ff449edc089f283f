"""Loads an edition into a triple store, by the SPARQL 1.1 Graph Store Protocol."""

import http.client
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from urllib.parse import urlencode

from isdf_graph.external.pointer import Pointer, read_pointer
from isdf_graph.rdf.ntriples import split_line
from isdf_graph.sparql.login import Login, advice
from isdf_graph.sparql.remote import Endpoint, RemoteError
from isdf_graph.store.publication import Publication

_PAUSES = (0.5, 2, 8)
# Time for a server that follows the pointer to see the switch.
_GRACE_SECONDS = 3
_PASSING = (408, 429, 500, 502, 503, 504)


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """urllib would follow a POST with a GET, and report success."""

    def redirect_request(self, *_: object) -> None:
        return None


class GraphStore:
    def __init__(self, url: str, seconds: float, notify: Callable[[str], None]) -> None:
        self._url = url
        self._seconds = seconds
        self._notify = notify
        self._login = Login()
        self._opener = urllib.request.build_opener(_NoRedirects)

    def send(self, method: str, graph: str, lines: Iterable[str] = ()) -> None:
        """Each request may safely be sent twice, since no batch has a blank node."""
        body = "".join(lines).encode()
        for pause in (*_PAUSES, None):
            try:
                return self._login.attempt(lambda: self._request(method, graph, body))
            except urllib.error.HTTPError as error:
                if (method, error.code) == ("DELETE", 404):
                    return None
                said = " ".join(error.read(300).decode(errors="replace").split()) or error.reason
                status, cause = error.code, f"status {error.code}: {said}"
            except (OSError, http.client.HTTPException, ValueError) as error:
                status, cause = 0, f"no answer: {getattr(error, 'reason', error)}"
            if pause is None or (status and status not in _PASSING):
                break
            self._notify(f"{self._url}: {method} got {cause}. Trying again.")
            time.sleep(pause)
        raise RemoteError(f"{self._url}: {method} got {cause}.{advice(status)}", status)

    def _request(self, method: str, graph: str, body: bytes) -> None:
        address = f"{self._url}{'&' if '?' in self._url else '?'}{urlencode({'graph': graph})}"
        # N-Triples is also Turtle, which is the one format that the protocol requires.
        request = urllib.request.Request(address, body or None, method=method)
        request.add_header("Content-Type", "text/turtle")
        with self._opener.open(self._login.sign(request), timeout=self._seconds) as response:
            response.read()


def _without_blank_nodes(lines: Iterable[str], base: str) -> Iterator[str]:
    """A blank node would come apart between two batches, so it gets an IRI."""
    for line in lines:
        if "_:" not in line:
            yield line
            continue
        nodes = (
            f"<{base}.well-known/genid/{n[2:]}>" if n[0] == "_" else n for n in split_line(line)
        )
        yield f"{' '.join(nodes)} .\n"


def publish(
    publication: Publication,
    target: GraphStore,
    endpoint: Endpoint,
    name: str,
    batch_size: int,
    progress: Callable[[str], None],
) -> Pointer:
    """The edition before stays too, for requests that have begun on it. Any older one goes.

    While drafts are withheld, the one before goes as well, since it may have some of them.
    """
    old, graph = read_pointer(endpoint, name), f"{name}/{publication.name}"
    total, settings = publication.counts["triples"], publication.settings
    if old and old.graph == graph:
        # The graph in service is never written to. If it is damaged, a copy takes over.
        graph = (
            graph if endpoint.count(graph) == old.triples else f"{name}/again/{publication.name}"
        )
    try:
        if not old or old.graph != graph:
            target.send("DELETE", graph)
            lines = _without_blank_nodes(publication.served.lines(), publication.base)
            for start in range(0, total, batch_size):
                progress(f"Sending triple {start + 1:,} of {total:,}")
                target.send("POST" if start else "PUT", graph, islice(lines, batch_size))
        # A store may take two spellings of one number or date for one triple, as Oxigraph does.
        if (count := endpoint.count(graph)) != total and count != publication.graph.size():
            raise RemoteError(
                f"{endpoint.url} counts {count:,} of the {total:,} triples, so nothing was switched. "
                "Check that it is the endpoint of the same store."
            )
    except RemoteError as error:
        if (not old or old.graph != graph) and error.status not in (401, 403):
            with suppress(RemoteError):
                target.send("DELETE", graph)
        raise
    earlier = "" if not old else old.earlier if old.graph == graph else old.graph
    about = (settings.title, settings.publisher, settings.licence)
    new = Pointer(graph, earlier, count, publication.base, publication.modified, *about)
    target.send("PUT", name, new.lines(name))
    if old and old.earlier not in ("", graph, earlier):
        target.send("DELETE", old.earlier)
    if earlier and settings.withhold_drafts:
        time.sleep(_GRACE_SECONDS)
        target.send("DELETE", earlier)
        new = replace(new, earlier="")
        target.send("PUT", name, new.lines(name))
    return new
