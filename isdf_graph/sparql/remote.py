"""Asks another SPARQL endpoint, through SPARQLWrapper, and never takes a part for the whole."""

import http.client
import math
import time
import urllib.error
import urllib.request
import warnings
from typing import Literal
from urllib.parse import urlsplit

import pyoxigraph

from isdf_graph.common.errors import IsdfError
from isdf_graph.sparql.login import Login, advice

Node = pyoxigraph.NamedNode | pyoxigraph.BlankNode | pyoxigraph.Literal | pyoxigraph.Triple


class RemoteError(IsdfError):
    """Another endpoint failed. `status` is its HTTP status, or 0 if it gave none."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message, status)
        self.status = status

    def __str__(self) -> str:
        return str(self.args[0])


def checked_url(url: str) -> str:
    try:
        parts = urlsplit(url)
        is_web = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        is_web = False
    if not is_web:
        raise IsdfError(
            f"“{url}” is not the address of an endpoint, which starts with http:// or https://."
        )
    if parts.username:
        raise IsdfError(
            "Keep the user and password out of the address. Set ISDF_USER and ISDF_PASSWORD."
        )
    return url


class Endpoint:
    """`graph`, where it is given, is the one graph that a query sees."""

    def __init__(self, url: str, seconds: float) -> None:
        self.url = url
        self.seconds = seconds
        self._login = Login()
        self._most_rows_seen = 0

    def count(self, graph: str) -> int:
        return self.number("SELECT (COUNT(*) AS ?n) WHERE { ?s ?p ?o }", "triples", graph)

    def number(self, query: str, things: str, graph: str = "") -> int:
        """The answer to a query that counts some things."""
        _, rows = self.select(query, graph)
        digits = str(getattr(rows[0][0], "value", "")) if rows and rows[0] else ""
        if not digits.isdecimal():
            raise RemoteError(f"{self.url}: the endpoint does not say how many {things} there are.")
        return int(digits)

    def gives_more_than(self, rows: int, graph: str) -> bool:
        """A store may cut a result and not say so. One that is shorter than another was not cut."""
        if rows and rows >= self._most_rows_seen:
            for pattern in ("?s ?p ?o", "?s ?p ?o . ?t ?q ?v . ?u ?r ?w"):
                if rows >= self._most_rows_seen:
                    self.select(f"SELECT ?p WHERE {{ {pattern} }} LIMIT {rows * 2}", graph)
        return not rows or rows < self._most_rows_seen

    def select(self, query: str, graph: str = "") -> tuple[list[str], list[list[Node | None]]]:
        body, media_type = self.fetch(query, "json", graph)
        try:
            syntax = pyoxigraph.QueryResultsFormat.from_media_type(media_type)
            results = pyoxigraph.parse_query_results(
                body, syntax or pyoxigraph.QueryResultsFormat.JSON
            )
            if isinstance(results, pyoxigraph.QuerySolutions):
                names, rows = [each.value for each in results.variables], [*map(list, results)]
                self._most_rows_seen = max(self._most_rows_seen, len(rows))
                return names, rows
            cause = "it is a boolean"
        except (SyntaxError, ValueError) as error:
            cause = str(error)
        raise RemoteError(
            f"{self.url}: the answer ({media_type}) is not a whole table of results: {cause}"
        )

    def fetch(
        self, query: str, form: Literal["json", "turtle"], graph: str = ""
    ) -> tuple[bytes, str]:
        """The body of the answer, and its media type."""
        from SPARQLWrapper import POST, SPARQLWrapper
        from SPARQLWrapper.SPARQLExceptions import SPARQLWrapperException

        login = self._login

        class Client(SPARQLWrapper):
            # Its own logins need the scheme and realm beforehand, and change urllib for everyone.
            def _createRequest(self) -> urllib.request.Request:
                return login.sign(super()._createRequest())

        client = Client(self.url, returnFormat=form, defaultGraph=graph or None, agent="isdf-graph")
        client.setMethod(POST)
        client.setOnlyConneg(True)
        client.setTimeout(math.ceil(self.seconds))
        deadline = time.monotonic() + self.seconds
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                client.setQuery(query)
                response = login.attempt(client.query).response
            with response:
                pieces = []
                while piece := response.read1(1 << 20):
                    pieces.append(piece)
                    if time.monotonic() > deadline:
                        raise TimeoutError
                if response.length:
                    raise http.client.IncompleteRead(b"", response.length)
        except (SPARQLWrapperException, urllib.error.HTTPError) as error:
            cause = error if isinstance(error, urllib.error.HTTPError) else error.__context__
            status = cause.code if isinstance(cause, urllib.error.HTTPError) else 500
            said = " ".join(str(error).rpartition("Response:")[2].split())[:300]
            raise RemoteError(
                f"{self.url}: the endpoint answered with status {status}: {said}{advice(status)}",
                status,
            ) from None
        except (OSError, http.client.HTTPException, ValueError) as error:
            reason = getattr(error, "reason", error)
            late = isinstance(reason, TimeoutError)
            said = (
                f"no whole answer came within {self.seconds:g} seconds"
                if late
                else f"no whole answer came: {reason!r}"
            )
            raise RemoteError(f"{self.url}: {said}.") from None
        # Virtuoso answers 200 with what it has found so far when it runs out of time.
        if response.headers.get("X-SQL-State"):
            raise RemoteError(
                f"{self.url}: the endpoint gave a partial result: {response.headers.get('X-SQL-Message')}"
            )
        return b"".join(pieces), response.headers.get_content_type()
