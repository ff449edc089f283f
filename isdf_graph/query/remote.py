"""Asks another SPARQL endpoint, through SPARQLWrapper, and never takes a part for the whole."""

import http.client
import math
import time
import urllib.error
import warnings
from dataclasses import dataclass
from typing import Literal
from urllib.parse import urlsplit

import pyoxigraph

from isdf_graph.errors import IsdfError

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


@dataclass(frozen=True)
class Endpoint:
    url: str
    seconds: float

    def select(self, query: str) -> tuple[list[str], list[list[Node | None]]]:
        body, media_type = self.fetch(query, "json")
        try:
            syntax = pyoxigraph.QueryResultsFormat.from_media_type(media_type)
            results = pyoxigraph.parse_query_results(
                body, syntax or pyoxigraph.QueryResultsFormat.JSON
            )
            if isinstance(results, pyoxigraph.QuerySolutions):
                return [each.value for each in results.variables], [list(row) for row in results]
            cause = "it is a boolean"
        except (SyntaxError, ValueError) as error:
            cause = str(error)
        raise RemoteError(
            f"{self.url}: the answer ({media_type}) is not a whole table of results: {cause}"
        )

    def fetch(self, query: str, form: Literal["json", "turtle"]) -> tuple[bytes, str]:
        """The body of the answer, and its media type."""
        from SPARQLWrapper import POST, SPARQLWrapper
        from SPARQLWrapper.SPARQLExceptions import SPARQLWrapperException

        client = SPARQLWrapper(self.url, returnFormat=form, agent="isdf-graph")
        client.setMethod(POST)
        client.setOnlyConneg(True)
        client.setTimeout(math.ceil(self.seconds))
        deadline = time.monotonic() + self.seconds
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                client.setQuery(query)
                response = client.query().response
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
                f"{self.url}: the endpoint answered with status {status}: {said}", status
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
