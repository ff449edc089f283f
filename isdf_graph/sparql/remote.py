"""Queries another SPARQL endpoint, through SPARQLWrapper, and refuses an answer that is cut short."""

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
    """Returns the URL, or raises if it is not a web address or has a user in it."""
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
    """Another SPARQL endpoint, with a time limit for each query.

    `graph`, where a method is given one, is the one graph that the query sees.
    """

    def __init__(self, url: str, seconds: float) -> None:
        self.url = url
        self.seconds = seconds
        self._login = Login()
        self._most_rows_seen = 0

    def count(self, graph: str) -> int:
        """Returns the number of triples in a graph."""
        return self.number("SELECT (COUNT(*) AS ?n) WHERE { ?s ?p ?o }", "triples", graph)

    def number(self, query: str, things: str, graph: str = "") -> int:
        """Returns the answer to a query that counts. `things` names what it counts, for the error."""
        _, rows = self.select(query, graph)
        digits = str(getattr(rows[0][0], "value", "")) if rows and rows[0] else ""
        if not digits.isdecimal():
            raise RemoteError(f"{self.url}: the endpoint does not say how many {things} there are.")
        return int(digits)

    def gives_more_than(self, rows: int, graph: str) -> bool:
        """Returns whether the endpoint can give more rows than this in one result.

        A store may cut a result and not say so. One that is shorter than another was not cut. So if
        no longer one has been seen, this asks for one.
        """
        if not rows:
            return True
        # The second pattern multiplies the triples, for a graph that has too few.
        for pattern in ("?s ?p ?o", "?s ?p ?o . ?t ?q ?v . ?u ?r ?w"):
            if rows >= self._most_rows_seen:
                self.select(f"SELECT ?p WHERE {{ {pattern} }} LIMIT {rows * 2}", graph)
        return rows < self._most_rows_seen

    def select(self, query: str, graph: str = "") -> tuple[list[str], list[list[Node | None]]]:
        """Runs a SELECT query, and returns the names of its columns and its rows."""
        body, media_type = self.fetch(query, "json", graph)
        try:
            syntax = pyoxigraph.QueryResultsFormat.from_media_type(media_type)
            results = pyoxigraph.parse_query_results(
                body, syntax or pyoxigraph.QueryResultsFormat.JSON
            )
            if isinstance(results, pyoxigraph.QuerySolutions):
                names = [each.value for each in results.variables]
                rows = [list(solution) for solution in results]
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
        """Sends a query, and returns the whole body of the answer and its media type.

        It raises RemoteError if the endpoint fails, is late, or gives only a part.
        """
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
                body = _whole_body(response, deadline)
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
            if isinstance(reason, TimeoutError):
                said = f"no whole answer came within {self.seconds:g} seconds"
            else:
                said = f"no whole answer came: {reason!r}"
            raise RemoteError(f"{self.url}: {said}.") from None
        # Virtuoso answers 200 with what it has found so far when it runs out of time.
        if response.headers.get("X-SQL-State"):
            raise RemoteError(
                f"{self.url}: the endpoint gave a partial result: {response.headers.get('X-SQL-Message')}"
            )
        return body, response.headers.get_content_type()


def _whole_body(response: http.client.HTTPResponse, deadline: float) -> bytes:
    """Reads a response, and raises if it is not all there by a `time.monotonic` deadline."""
    pieces = []
    while piece := response.read1(1 << 20):
        pieces.append(piece)
        if time.monotonic() > deadline:
            raise TimeoutError
    if response.length:
        raise http.client.IncompleteRead(b"", response.length)
    return b"".join(pieces)
