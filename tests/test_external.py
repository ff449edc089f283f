"""Publishing to Virtuoso and to `oxigraph serve`, and serving from them."""

import base64
import http.server
import os
import threading

import httpx
import pytest
import rdflib

from helpers import (
    CASES,
    FUNCTIONS,
    PLAIN_HTTP,
    RELATIONSHIPS,
    TURTLE,
    Server,
    column,
    isdf,
    page,
    texts,
    wait_until,
    with_settings,
)
from isdf_graph import Store
from isdf_graph.common.assets import example_files
from isdf_graph.questions.catalogue import QUESTIONS
from stores import TripleStore

# Long chains, inherited creators, a cycle, a year before 1, blank nodes and more links than a page of results.
AWKWARD = {
    "f.csv": "identifier,type,authorised_name,dates,part_of\nA,Function,Roads,44 BC-,\nB,Activity,Bridges,c. 1800-1900?,A\nC,Task,Tolls,1850-,B\n"
    "X,Function,Ring,,Y\nY,Function,Ring too,,X\nH,Function,Hub,1500-,\n",
    "r.csv": RELATIONSHIPS
    + "A,performed by,P,,,,44 BC-1700\nA,performed by,Q,,,,1701-\nB,performed by,Q,,,,\nC,documented by,R2,,,,\n"
    + "B,follows,X,,,,1800\nC,follows,B,,,,\nC,temporal,Y,,,,\n"
    + "".join(f"H,performed by,O{n},,,,{1500 + n}-{1501 + n}\n" for n in range(400)),
    "b.csv": "identifier,entity_type,authorised_name,dates\nP,Corporate body,Old office,\nQ,Corporate body,New office,1690-\n",
    "d.csv": "identifier,title,level,dates,creator,parent\nR1,Fonds,Fonds,1750-1900,Q,\nR2,Series,Series,1860,,R1\nR3,File,File,,,R2\nR4,Other,File,1600,P,R1\n",
    "n.ttl": TURTLE
    + ':n a isdf:Function ; isdf:authorisedName "Native" ; isdf:period [ isdf:dateText "1900-1910" ] .',
}


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    for name, text in AWKWARD.items():
        (folder / name).write_text(text)
    store = Store(folder / "store")
    store.add([*example_files(), *(folder / name for name in AWKWARD)], validate=False)
    return store


def publish(other, store, *more, code=0, **login):
    arguments = ("--endpoint", other.endpoint, "--store", store.path, "--batch-size", 3000, *more)
    return isdf(
        "publish", other.graph_store, *arguments, code=code, env=os.environ | other.login | login
    )


@pytest.fixture(scope="module", params=["virtuoso", "oxigraph"])
def other(request, tmp_path_factory, local):
    with TripleStore(request.param, tmp_path_factory.mktemp(request.param)) as running:
        publish(running, local)
        yield running


@pytest.fixture(scope="module")
def site(other, tmp_path_factory):
    """It has no store of its own."""
    with Server("--endpoint", other.endpoint, cwd=tmp_path_factory.mktemp("empty")) as running:
        yield running


@pytest.fixture(scope="module")
def embedded(local):
    with Server("--store", local.path) as running:
        yield running


def test_the_questions_give_the_same_answers(site, embedded, local):
    things = {
        noun: column(
            local,
            f"SELECT ?thing {{ ?thing a isdf:{name} ; isdf:identifier ?code FILTER REGEX(?code, '{codes}') }}",
        )
        for noun, name, codes in (
            ("function", "Function", "^[ABCXH]$|^C0740-F012-007|^FR/DAF/0000000021|L100"),
            ("body", "Agent", "^[PQ]$|^C0740$"),
            ("record", "Record", "^R[0-9]$"),
        )
    }
    for name, question in QUESTIONS.items():
        answered = 0
        for about in things[question.about]:
            for date in ("", "1860")[: 1 + question.takes_date]:
                ours, theirs = (
                    each.get(f"/api/questions/{name}", about=about, date=date).json()
                    for each in (embedded, site)
                )
                assert ours == theirs, (name, about)
                answered += len(ours["rows"])
        assert answered, name
    assert site.get("/api/questions/who", about="ROADS").json()["rows"]


@pytest.mark.parametrize(
    "path",
    [
        "/function/A",
        "/function/B",
        "/function/H",
        "/agent/Q",
        "/record/R3",
        "/function/C0740-F012-007",
        "/tree?year=1860",
        "/search?q=office",
    ],
)
def test_the_pages_are_the_same(site, embedded, path):
    assert texts(page(site, path), "//main") == texts(page(embedded, path), "//main")


def test_queries_are_passed_on_under_the_same_guards(site, embedded):
    for query in (
        'SELECT ?name ?from { ?f isdf:identifier "A" ; rdfs:label ?name ; isdf:period/isdf:earliest ?from }',
        'ASK { <function/A> isdf:identifier "A" }',
        'ASK { ?f isdf:identifier "none" }',
    ):
        assert site.query(query).json() == embedded.query(query).json()
    query = "CONSTRUCT { <function/A> ?p ?o } WHERE { <function/A> ?p ?o }"
    one, two = (set(rdflib.Graph().parse(data=each.query(query).text)) for each in (site, embedded))
    assert one == two != set()
    for query, said in {
        "DROP ALL": "read-only",
        f"SELECT * {{ SERVICE <{embedded.url}/sparql> {{ ?s ?p ?o }} }}": "SERVICE",
        "SELECT * { GRAPH?g { ?s ?p ?o } }": "GRAPH",
        "SELECT * FROM<urn:other> { ?s ?p ?o }": "FROM",
        "SELECT (<bif:length>('a') AS ?n) {}": "cannot be run",
        "SELECT * { ?s ?p }": "line 1",
    }.items():
        response = site.query(query)
        assert (response.status_code, said in response.text) == (400, True), response.text


def test_a_result_cut_by_the_row_limit_is_never_shown_as_whole(site, other, local):
    for query in ("SELECT * { ?s ?p ?o }", "CONSTRUCT { ?s ?p ?o } WHERE { ?s ?p ?o }"):
        response = site.query(query, "text/tab-separated-values, application/n-triples")
        if other.kind == "virtuoso":
            assert (response.status_code, "row limit" in response.text) == (400, True)
        else:
            assert len(response.text.splitlines()) - query.startswith("S") == len(local.graph())
    # The limit is on a graph's triples, so many solutions may still give a few of them, whole.
    few = site.query("CONSTRUCT { ?p a rdf:Property } WHERE { ?s ?p ?o }", "application/n-triples")
    assert len(few.text.splitlines()) == len(set(local.graph().predicates()))
    assert len(site.values(f"SELECT ?s {{ ?s ?p ?o }} LIMIT {other.ROW_LIMIT}")) == other.ROW_LIMIT


class Proxy(http.server.ThreadingHTTPServer):
    """Stands before a store, asks for a Basic login, and does to each write what `faults` says."""

    def __init__(self, other, faults):
        login = f"Basic {base64.b64encode('ann:sécret'.encode()).decode()}"
        auth = httpx.DigestAuth(*other.login.values()) if other.login else None

        class Handler(http.server.BaseHTTPRequestHandler):
            def relay(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                status = 401 if self.headers.get("Authorization") != login else 0
                if not status and self.command == "POST" and faults:
                    status = faults.pop(0)
                status = (
                    status
                    or httpx.request(
                        self.command,
                        other.graph_store + self.path[1:],
                        content=body,
                        auth=auth,
                        headers={"Content-Type": "text/turtle"},
                        **PLAIN_HTTP,
                    ).status_code
                )
                self.send_response(status)
                self.send_header("WWW-Authenticate", 'Basic realm="test"')
                self.end_headers()

            do_PUT = do_POST = do_DELETE = relay

            def log_message(self, *_):
                pass

        super().__init__(("127.0.0.1", 0), Handler)
        self.endpoint, self.graph_store = other.endpoint, f"http://127.0.0.1:{self.server_port}/"
        self.login = {"ISDF_USER": "ann", "ISDF_PASSWORD": "sécret"}
        threading.Thread(target=self.serve_forever, daemon=True).start()


def test_a_failed_publish_leaves_the_earlier_graph_and_a_good_one_is_picked_up(other, store, write):
    def version(name):
        store.add(write("f.csv", f"{FUNCTIONS}A,Function,{name},\n"), validate=False)

    def name():
        return site.values("SELECT ?name { ?f isdf:authorisedName ?name }")

    options = ("--graph", "urn:test:switch", "--batch-size", 10)
    version("First")
    publish(other, store, *options)
    faults = []
    with (
        Server("--endpoint", other.endpoint, *options[:2], "--store", store.path) as site,
        Proxy(other, faults) as proxy,
    ):
        assert "Fetching" not in site.log
        version("Second")
        assert (
            "ISDF_PASSWORD" in publish(proxy, store, *options, code=2, ISDF_PASSWORD="wrong").stderr
        )
        faults.append(204)
        assert "nothing was switched" in publish(proxy, store, *options, code=2).stderr
        faults.append(400)
        assert "status 400" in publish(proxy, store, *options, code=2).stderr
        assert name() == ["First"]
        faults.append(503)
        assert "Trying again" in publish(proxy, store, *options).stderr
        wait_until(lambda: name() == ["Second"])
        version("Third")
        assert publish(other, store, *options).stdout == publish(other, store, *options).stdout
        wait_until(lambda: texts(page(site, "/function/A"), "//h1") == ["Third"])
        proxy.shutdown()
    held = httpx.get(
        other.endpoint,
        params={
            "query": "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } FILTER STRSTARTS(STR(?g), 'urn:test:switch/') }"
        },
        headers={"Accept": "application/sparql-results+json"},
        **PLAIN_HTTP,
    )
    assert len(held.json()["results"]["bindings"]) == 2
    in_use = held.json()["results"]["bindings"][0]["g"]["value"]
    assert "did not put there" in publish(other, store, "--graph", in_use, code=2).stderr


def test_an_outage_gives_503_until_it_ends(tmp_path, examples):
    other = TripleStore("oxigraph", tmp_path)
    with other:
        assert (
            "isdf publish"
            in isdf("serve", "--endpoint", other.endpoint, "--port", 0, cwd=tmp_path, code=2).stderr
        )
        publish(other, examples)
        site = Server("--endpoint", other.endpoint, "--store", examples.path).__enter__()
    try:
        wait_until(lambda: site.get("/health").status_code == 503)
        assert site.get("/function/C0740-F012-007").status_code == 200
        for path in ("/sparql?query=ASK{}", "/questions/who?about=C0740-F012-007"):
            for accept in ("text/html", "*/*"):
                response = site.get(path, accept)
                assert (response.status_code, response.headers["retry-after"]) == (503, "2")
                assert other.endpoint not in response.text
        with other:
            wait_until(lambda: site.get("/health").status_code == 200)
            assert site.query("ASK {}").json()["boolean"] is True
    finally:
        site.__exit__()


def test_no_earlier_graph_with_drafts_stays_once_they_are_withheld(other, store):
    def graphs_with_the_draft():
        query = "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p 'Secret surveillance' } }"
        headers = {"Accept": "application/sparql-results+json"}
        response = httpx.get(other.endpoint, params={"query": query}, headers=headers, **PLAIN_HTTP)
        return len(response.json()["results"]["bindings"])

    store.add(CASES / "withheld/export.csv", validate=False)
    publish(other, store, "--graph", "urn:test:drafts")
    assert graphs_with_the_draft() == 1
    publish(other, with_settings(store, withhold_drafts=True), "--graph", "urn:test:drafts")
    assert graphs_with_the_draft() == 0
