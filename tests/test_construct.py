"""Other RDF, through the user's CONSTRUCT query: from files, and from endpoints on this machine."""

import json
import re
import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import pyoxigraph
import pytest

from helpers import TURTLE, Server, count, isdf, pairs, rows
from isdf_graph import IsdfError, ReadError

DATA = TURTLE + "".join(
    f':f{n} a :Duty ; :code "D{n}" ; :by [ :who "Body {n % 3}" ; :when "19{n:02}-" ] .\n'
    for n in range(25)
)
QUERY = """PREFIX : <http://example.org/>
# A comment with a brace }
CONSTRUCT {
  ?f a isdf:Activity ; isdf:identifier ?code ; isdf:authorisedName ?code .
  [] a isdf:Performance ; isdf:function ?f ; isdf:resource ?who ; isdf:period [ isdf:dateText ?when ] .
} WHERE { ?f a :Duty ; :code ?code ; :by [ :who ?who ; :when ?when ] }"""


def check(store):
    assert (
        count(store, "?f a isdf:Activity"),
        count(store, "?b a isdf:Agent"),
        len(pairs(store, "performedBy")),
    ) == (25, 3, 25)
    assert rows(
        store,
        'SELECT ?u ?e { ?f isdf:identifier "D7" ; isdf:externalUri ?u . ?p isdf:function ?f ; isdf:period/isdf:edtf ?e }',
    ) == [("http://example.org/f7", "1907/..")]


def test_a_construct_on_files(write, store):
    data, query = write("d.ttl", DATA), write("map.rq", QUERY)
    assert not store.add(data, construct=query).report.fails("warning")
    check(store)
    assert [info.name for info in store.add(data, construct=query).unchanged] == ["d.ttl (map.rq)"]


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("SELECT * {}", "not a CONSTRUCT"),
        (QUERY.replace(":Duty", ":Dutty"), "no triples"),
        (QUERY.replace("authorisedName", "nmae"), "no isdf:nmae"),
        (QUERY[:-1], "line 6"),
        ("CONSTRUCT { ?s ?p ?o } { SERVICE ?x { ?s ?p ?o } }", "SERVICE is refused"),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_construct(write, store, query, cause):
    with pytest.raises(ReadError, match=rf"map\.rq.*{cause}"):
        store.add(write("d.ttl", DATA), construct=write("map.rq", query))


@contextmanager
def endpoint(fault=lambda query, body, headers: body):
    """Oxigraph behind a server that gives ten rows at most, and says nothing of it."""
    database = pyoxigraph.Store()
    database.load(DATA, pyoxigraph.RdfFormat.TURTLE)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            (query,) = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())[
                "query"
            ]
            result = json.loads(
                database.query(query).serialize(format=pyoxigraph.QueryResultsFormat.JSON)
            )
            del result["results"]["bindings"][10:]
            headers = {"Content-Type": "application/sparql-results+json"}
            body = fault(query, json.dumps(result), headers).encode()
            self.send_response(headers.pop("status", 200))
            for name, value in ({"Content-Length": len(body)} | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/sparql"
        finally:
            server.shutdown()


def test_an_endpoint_with_a_hidden_row_limit_is_read_whole(write, store):
    with endpoint() as url:
        store.add_endpoint(url, construct=write("map.rq", QUERY))
        with pytest.raises(IsdfError, match="blank nodes"):
            store.add_endpoint(url)
    check(store)


def with_header(name, value):
    def fault(query, body, headers):
        headers[name] = value
        return body

    return fault


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (
            lambda query, body, _: (
                re.sub(r'"bindings": .*', '"bindings": []}}', body)
                if "OFFSET 20" in query
                else body
            ),
            "counts 25 results but gave 20",
        ),
        (lambda query, body, _: body[:-20] if "OFFSET 10" in query else body, "not a whole table"),
        (lambda query, body, _: "<html>Sign in</html>", "not a whole table"),
        (with_header("X-SQL-State", "S1TAT"), "partial result"),
        (with_header("Content-Length", 99_999), "no whole answer"),
        (with_header("status", 503), "status 503"),
    ],
)
def test_a_result_that_is_cut_short_is_never_imported(write, store, fault, cause):
    with endpoint(fault) as url, pytest.raises(IsdfError, match=cause):
        store.add_endpoint(url, construct=write("map.rq", QUERY))
    assert not store.path.exists()


def test_a_silent_endpoint_and_a_bad_address(store):
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        pytest.raises(IsdfError, match="within 1 seconds"),
    ):
        store.add_endpoint(f"http://127.0.0.1:{silent.getsockname()[1]}/", timeout=1)
    with pytest.raises(IsdfError, match="http://"):
        store.add_endpoint("example.org/sparql")


def test_our_own_endpoint_is_copied_whole_in_pages(examples, tmp_path):
    # The shared server stops a query after two seconds, which a page may take on a busy machine.
    with Server("--store", examples.path) as server:
        endpoint = f"{server.url}/sparql"
        isdf("import", "--endpoint", endpoint, "--page-size", 1500, "--strict", cwd=tmp_path)
        whole = server.query("CONSTRUCT WHERE { ?s ?p ?o }", "application/n-triples").text
    copy = isdf("export", "--format", "ntriples", cwd=tmp_path).stdout
    assert sorted(copy.splitlines()) == sorted(whole.splitlines())
