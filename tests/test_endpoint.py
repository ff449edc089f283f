import os
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlencode

import httpx
import pyoxigraph
import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st

from helpers import BASE, FUNCTIONS, Server, column, isdf, wait_until, with_settings
from isdf_graph import QueryError
from isdf_graph.sparql import guard

SELECT = 'SELECT ?n { ?f isdf:identifier "ES UPNA L101" ; isdf:authorisedName ?n }'
NAME = "Organización de la investigación"
CONSTRUCT = 'CONSTRUCT WHERE { ?f isdf:identifier "ES UPNA L101" ; isdf:authorisedName ?n }'
RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"


def test_get_and_both_forms_of_post(server):
    for response in (
        server.get("/sparql", query=SELECT),
        server.client.post("/sparql", data={"query": SELECT}),
        server.query(SELECT),
    ):
        assert response.headers["content-type"] == "application/sparql-results+json"
        assert response.json()["results"]["bindings"] == [{"n": {"type": "literal", "value": NAME}}]


@pytest.mark.parametrize(
    ("query", "accept", "media_type"),
    [
        (SELECT, "application/sparql-results+xml", "application/sparql-results+xml"),
        (SELECT, "text/csv", "text/csv"),
        (SELECT, "text/tab-separated-values", "text/tab-separated-values"),
        (SELECT, "application/json", "application/json"),
        (
            SELECT,
            "text/csv;q=0.2, application/sparql-results+xml;q=0.9, */*;q=0.1",
            "application/sparql-results+xml",
        ),
        (SELECT, "application/sparql-results+json;q=0, text/*", "text/csv"),
        (CONSTRUCT, "*/*", "text/turtle"),
        (CONSTRUCT, "application/sparql-results+xml, application/rdf+xml", "application/rdf+xml"),
        (CONSTRUCT, "application/ld+json", "application/ld+json"),
        (CONSTRUCT, "application/n-triples", "application/n-triples"),
        (f"DESCRIBE <{BASE}function/ES_UPNA_L101>", "application/trig", "application/trig"),
    ],
)
def test_content_negotiation(server, query, accept, media_type):
    response = server.query(query, accept)
    assert response.headers["content-type"].partition(";")[0] == media_type
    assert "Accept" in response.headers["vary"]
    if query is SELECT:
        syntax = pyoxigraph.QueryResultsFormat.from_media_type(media_type)
        assert NAME in (
            response.text
            if "csv" in media_type
            else str(list(pyoxigraph.parse_query_results(response.content, syntax)))
        )
    else:
        assert NAME in {
            quad.object.value
            for quad in pyoxigraph.parse(
                response.content, pyoxigraph.RdfFormat.from_media_type(media_type)
            )
        }


def test_ask_and_dataset_parameters(server):
    ask = "ASK { ?s ?p ?o }"
    assert server.query(ask).json()["boolean"] is True
    for name in ("default-graph-uri", "named-graph-uri"):
        assert (
            server.get("/sparql", query=ask, **{name: "http://example.org/none"}).json()["boolean"]
            is False
        )
    assert (
        server.get("/sparql", query=ask, **{"default-graph-uri": "not an iri"}).status_code == 400
    )


def test_bad_requests(server):
    post = server.client.post
    assert server.query(SELECT, "image/png").status_code == 406
    assert (
        post("/sparql", content=SELECT, headers={"Content-Type": "text/plain"}).status_code == 415
    )
    assert post("/sparql", data={"other": "x"}).status_code == 400
    assert (
        post(
            "/sparql", content=b"\xff", headers={"Content-Type": "application/sparql-query"}
        ).status_code
        == 400
    )
    assert server.get("/sparql", query=[SELECT, SELECT]).status_code == 400
    assert server.client.put("/sparql").status_code == 405
    assert server.query("#" * 1_100_000).status_code == 413
    assert server.query("SELECT * " + "{" * 20_000 + "}" * 20_000).status_code == 400
    assert server.query("SELECT * { BIND (<http://example.org/f>(1) AS ?x) }").status_code == 400


def test_updates_are_refused_in_every_form(server):
    update, post = "DELETE WHERE { ?s ?p ?o }", server.client.post
    for response, status in (
        (post("/sparql", data={"update": update}), 403),
        (
            post("/sparql", content=update, headers={"Content-Type": "application/sparql-update"}),
            403,
        ),
        (server.get("/sparql", update=update), 403),
        (server.query(f"PREFIX a: <b:> # note\n{update}"), 400),
    ):
        assert (response.status_code, "read-only" in response.text) == (status, True)
    assert server.values(SELECT) == [NAME]


def test_service_is_refused_however_it_is_written(server):
    with socket.create_server(("127.0.0.1", 0)) as trap:
        url = f"http://127.0.0.1:{trap.getsockname()[1]}/"
        for clause in ("SERVICE <%s> {}", "service silent <%s> {}", "SERVICEx:c {}", "SERVICE#c\n<%s>{}", "?s ?p 1.SERVICE<%s>{}", "FILTER(1<2)SERVICE<%s>{}", "FILTER EXISTS { SERVICESILENTx:c {} }", "FILTER(?a<?b)SERVICEx:c{}FILTER(?a>?b)"):  # fmt: skip
            response = server.query(f"PREFIX x: <{url}> ASK {{ {clause.replace('%s', url)} }}")
            assert (response.status_code, "SERVICE is refused" in response.text) == (400, True), (
                clause
            )
        assert server.query(f"ASK {{ \\u0053ERVICE <{url}> {{}} }}").status_code == 400
        trap.setblocking(False)
        with pytest.raises(BlockingIOError):
            trap.accept()


def test_the_word_service_is_welcome_elsewhere(server):
    query = 'PREFIX service: <http://example.org/service/> SELECT ?service { BIND ("Civil Service" AS ?service) OPTIONAL { service:a <service> ?serviae } } # SERVICE <x> {}'
    assert server.values(query) == ["Civil Service"]


@given(
    st.lists(
        st.sampled_from([*"{}()<>#\"'\n .:?\\", "SERVICE", "ASK", "x:c", "FILTER"]), max_size=14
    ).map("".join)
)
def test_the_guard_accepts_or_refuses_cleanly(text):
    try:
        guard.check(f"ASK {{ {text} }}")
    except QueryError as error:
        assert str(error)  # noqa: PT017


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("SELECT * {\n  ?s ?p }", "line 2, column"),
        ("SELECT * {\n ?s foaf:name ?o }", "line 2, column 5: the prefix “foaf:”"),
        ("SELECT * { ?s ?p ?o", "not closed"),
        ("SELECT ?service { ?service }", "line 1"),
    ],
)
def test_a_syntax_error_has_its_position(server, query, said):
    response = server.query(query)
    assert response.status_code == 400
    assert said in response.text


def test_cors_and_the_service_description(server):
    origin = {"Origin": "https://example.org"}
    preflight = server.client.options(
        "/sparql",
        headers=origin
        | {
            "Access-Control-Request-Method": "POST",
            "Access-Control-Request-Headers": "content-type",
        },
    )
    for response in (preflight, server.client.get("/sparql?query=bad", headers=origin)):
        assert response.headers["access-control-allow-origin"] == "*"
    graph = rdflib.Graph().parse(data=server.get("/sparql", "text/turtle").text)
    assert column(
        graph, "SELECT ?e { ?s <http://www.w3.org/ns/sparql-service-description#endpoint> ?e }"
    ) == [f"{server.url}/sparql"]


def cpu_ticks(server):
    def of(pid):
        try:
            return sum(map(int, Path(f"/proc/{pid}/stat").read_text().split()[13:15]))
        except OSError:
            return 0

    return {pid: of(pid) for pid in server.workers()}


def busy_worker(server):
    before = cpu_ticks(server)
    time.sleep(0.2)
    return next(
        (pid for pid, ticks in cpu_ticks(server).items() if ticks > before.get(pid, ticks) + 3),
        None,
    )


linux = pytest.mark.skipif(
    not Path("/proc/self/task").exists(), reason="looks at processes through /proc"
)


@linux
def test_a_runaway_query_is_really_stopped(server):
    response = server.query(RUNAWAY)
    assert (response.status_code, "time limit of 2 seconds" in response.text) == (503, True)
    assert busy_worker(server) is None
    assert server.values(SELECT) == [NAME]


@linux
def test_a_client_that_leaves_and_a_worker_that_crashes_cost_one_request(examples):
    with Server("--store", examples.path, "--query-timeout", "600") as server:
        url = httpx.URL(server.url)
        with socket.create_connection((url.host, url.port)) as client:
            client.sendall(
                f"GET /sparql?{urlencode({'query': RUNAWAY})} HTTP/1.1\r\nHost: x\r\n\r\n".encode()
            )
            worker = wait_until(lambda: busy_worker(server))
        wait_until(lambda: worker not in server.workers())
        assert server.values(SELECT) == [NAME]
        with ThreadPoolExecutor() as threads:
            doomed = threads.submit(server.query, RUNAWAY)
            os.kill(wait_until(lambda: busy_worker(server)), signal.SIGKILL)
            assert doomed.result().status_code == 503
        assert server.values(SELECT) == [NAME]
        for idle in server.workers():
            os.kill(idle, signal.SIGKILL)
        wait_until(lambda: not server.workers())
        assert server.values(SELECT) == [NAME]


def test_the_examples_stand_in_until_an_import_and_each_import_is_picked_up(tmp_path, write):
    names = "SELECT ?n { ?d isdf:describes/isdf:authorisedName ?n }"
    with Server(cwd=tmp_path) as server:
        assert len(server.values(names)) == 17
        assert list(tmp_path.iterdir()) == []
        for name in ("First", "Second"):
            isdf("import", write("f.csv", f"{FUNCTIONS}F1,Task,{name},\n"), cwd=tmp_path)
            assert server.values(names) == [name]


def test_given_paths_it_serves_those_and_leaves_nothing(tmp_path, write):
    path = write("in/f.csv", "identifier,authorised_name,2020\nT&T/水,<b>,x\n")
    (tmp_path / "tmp").mkdir()
    with Server(
        path, cwd=path.parent, env=os.environ | {"TMPDIR": str(tmp_path / "tmp")}
    ) as server:
        (iri,) = server.values("SELECT ?f { ?f a isdf:Function }")
        response = server.get(httpx.URL(iri).path, "application/rdf+xml")
        graph = rdflib.Graph().parse(data=response.text, format="xml")
        assert column(graph, f"SELECT ?i {{ <{iri}> isdf:identifier ?i }}") == ["T&T/水"]
    assert [each for each in tmp_path.rglob("*") if each.is_file()] == [path]


def test_minted_iris_and_the_vocabulary_resolve(server):
    for iri in server.values(
        f'SELECT DISTINCT ?s {{ ?s ?p ?o FILTER STRSTARTS(STR(?s), "{BASE}") }}'
    )[::15]:
        assert f"<{iri}> " in server.get(httpx.URL(iri).path, "application/n-triples").text
    assert "isdf:partOf" in server.get("/ontology.ttl").text
    assert server.get("/function/nothing").status_code == 404


def test_the_questions_as_json(server):
    assert len(server.get("/api/questions").json()) == 8
    answer = server.get("/api/questions/who", about="C0740-F012-007", date="1995").json()
    assert sorted(row["identifier"] for row in answer["rows"]) == [
        "C0740",
        "C1789",
        "C1883",
        "C2580",
    ]
    assert "$function" in server.get("/api/questions/who.rq").text
    assert server.get("/api/questions/who", about="nobody").status_code == 404
    assert server.get("/api/questions/who", about="C0740-F012-007", date="x").status_code == 400


def test_each_limit_on_a_query_refuses_by_its_name(store, write):
    limits = {
        "max_result_mb": 1,
        "max_query_nesting": 5,
        "max_query_length": 300,
        "worker_memory_mb": 50,
    }
    with_settings(store, **limits).add(write("f.csv", FUNCTIONS + "A,Function,One,1900\n"))
    product = "{ " + "".join(f"?s{n} ?p{n} ?o{n} . " for n in range(6)) + "}"
    with Server("--store", store.path) as site:
        for setting, query in {
            "max_result_mb": f"SELECT * {product}",
            "max_query_nesting": "ASK " + "{" * 6 + "}" * 6,
            "max_query_length": "ASK {}" + " " * 300,
            "worker_memory_mb": f"SELECT * {product} ORDER BY ?s0",
        }.items():
            assert setting in site.query(query).text
        assert site.query("ASK {}").json()["boolean"]
