"""IRIs, the dataset's description, the JSON API, reconciliation and uploads."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest
import rdflib
from lxml import etree
from rdflib.compare import isomorphic

from helpers import (
    BASE,
    FUNCTIONS,
    ISDF,
    RELATIONSHIPS,
    TURTLE,
    Server,
    column,
    crawl,
    page,
    texts,
    wait_until,
    with_settings,
)
from isdf_graph import read_graph

WATER = "/function/FR:DAF:0000000004"
SYNTAXES = {
    ".ttl": "text/turtle",
    ".jsonld": "application/ld+json",
    ".rdf": "application/rdf+xml",
    ".nt": "application/n-triples",
}


def parsed(response):
    assert response.status_code == 200, response.text
    return rdflib.Graph().parse(
        data=response.content, format=response.headers["content-type"].split(";")[0]
    )


def test_a_crawl_meets_no_broken_link(server):
    found = crawl(server, skip=r"lang=|search\?.*&|\.(rdf|jsonld|nt)$|format=(json|xml)")
    sitemap = etree.fromstring(server.get("/sitemap.xml").content)
    listed = {each.text.replace(BASE, f"{server.url}/") for each in sitemap.iter("{*}loc")}
    assert len(listed) > 100
    assert listed <= set(found)


def test_the_rdf_of_each_iri_agrees_with_the_endpoint(server):
    whole = parsed(server.query("CONSTRUCT WHERE { ?s ?p ?o }", "application/n-triples"))
    minted = {node for node in whole.subjects() if node.startswith(BASE)}
    assert len(minted) > 300
    for node in minted:
        own = parsed(server.get(node.removeprefix(BASE[:-1]), "application/n-triples"))
        assert set(own.triples((node, None, None))) == set(whole.triples((node, None, None))), node
        assert not own - whole
    dump = gzip.decompress(server.get("/dump.nt.gz").content)
    assert set(rdflib.Graph().parse(data=dump, format="nt")) == set(whole)


def test_each_syntax_by_negotiation_and_by_suffix(server, write):
    turtle = parsed(server.get(WATER))
    for suffix, media_type in SYNTAXES.items():
        for response in (server.get(WATER, media_type), server.get(WATER + suffix, "text/html")):
            assert response.headers["content-type"].startswith(media_type)
            assert isomorphic(parsed(response), turtle)
    eac_f = server.get(WATER, "application/xml")
    assert eac_f.content == server.get(WATER + ".xml").content
    again = read_graph(write("water.xml", eac_f.content))
    assert "Préfectures" in column(again, "SELECT ?n { ?f isdf:performedBy/rdfs:label ?n }")
    assert server.get(WATER, "image/png").status_code == 406
    browser = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"
    for path in (WATER, "/sparql", "/ontology", "/shapes", "/terms", "/dataset"):
        assert server.get(path, browser).headers["content-type"].startswith("text/html")
        assert len(parsed(server.get(path, "text/turtle"))) > 5


def test_vary_etag_link_and_head(server):
    tags = set()
    for accept in ("text/html", *SYNTAXES.values()):
        got = server.get(WATER, accept)
        head = server.client.head(WATER, headers={"Accept": accept})
        assert (head.status_code, head.content) == (200, b"")
        for name in ("etag", "content-type", "content-length", "link", "vary"):
            assert head.headers[name] == got.headers[name]
        assert "Accept" in got.headers["vary"].split(", ")
        assert got.links["canonical"]["url"] == BASE + WATER[1:]
        assert server.get(str(got.url.join(got.headers["content-location"]))).content == got.content
        again = server.client.get(
            WATER, headers={"Accept": accept, "If-None-Match": f"W/{got.headers['etag']}"}
        )
        assert (again.status_code, again.headers["vary"]) == (304, got.headers["vary"])
        tags.add(got.headers["etag"])
    assert len(tags) == 5


IDENTIFIERS = ["T&T", "é/水", "a b", "x.ttl", "50%", "..", "a#b?c"]


@pytest.fixture(scope="module")
def awkward_site(tmp_path_factory):
    sheet = tmp_path_factory.mktemp("identifiers") / "f.csv"
    rows = "".join(f"{each},Function,Nom é 水 & <co> {each},\n" for each in IDENTIFIERS)
    sheet.write_text(FUNCTIONS + rows, encoding="utf-8")
    with Server(sheet) as site:
        yield site


@pytest.mark.parametrize("identifier", IDENTIFIERS)
def test_any_identifier_resolves(awkward_site, identifier):
    site, name = awkward_site, f"Nom é 水 & <co> {identifier}"
    (iri,) = site.values(f'SELECT ?f {{ ?f a isdf:Function ; isdf:authorisedName "{name}" }}')
    path = iri[iri.index("/function/") :]
    assert texts(page(site, path), "//h1") == [name]
    for suffix in (".rdf", ".xml"):
        assert name in etree.fromstring(site.get(path + suffix).content).itertext()
    if identifier in ("T&T", "é/水", "a b"):
        typed = site.get(f"/function/{identifier}")
        assert all(value.isascii() for _, value in typed.headers.raw)
        assert typed.url.join(typed.headers["location"]).path == path


def test_unknown_is_404_and_deleted_or_removed_is_410(store, write):
    header = "identifier,type,authorised_name,status,part_of\n"
    store.add(
        write(
            "f.csv", header + "A,Function,Kept,,D\nD,Function,Dropped,Deleted,\nX,Function,Gone,,\n"
        )
    )
    with Server("--store", store.path) as site:
        assert site.get("/function/X").status_code == 200
        store.add(write("f.csv", header + "A,Function,Kept,,D\nD,Function,Dropped,Deleted,\n"))
        for accept in ("text/html", "text/turtle"):
            statuses = [
                site.get(f"/function/{name}", accept).status_code
                for name in ("A", "D", "X", "X.ttl", "Y")
            ]
            assert statuses == [200, 410, 410, 410, 404]
        assert site.get("/api/search", q="dropped").json()["total"] == 0
        assert "function/D" not in site.get("/sitemap.xml").text
        crawl(site)


def test_withheld_drafts_are_in_nothing_that_is_served(store, write):
    functions = "identifier,type,authorised_name,status,part_of\nA,Function,Open,Final,\nZ9,Activity,Secret plan,Draft,A\n"
    links = RELATIONSHIPS + "Z9,performed by,B9,Secret office,,Secret note,1950\n"
    store.add([write("f.csv", functions), write("r.csv", links)])
    with Server("--store", store.path) as site:
        assert site.get("/function/Z9").status_code == 200
        with_settings(store, withhold_drafts=True)
        wait_until(lambda: site.get("/function/Z9").status_code == 404)
        found = crawl(site)
        served = [each.text for each in found.values()] + [
            gzip.decompress(site.get("/dump.nt.gz").content).decode(),
            site.query("SELECT * { ?s ?p ?o }").text,
            site.get("/api/suggest", q="sec").text,
            site.get("/api/questions/who", about="Secre plan").text.replace("Secre plan", ""),
            site.get("/sitemap.xml").text,
        ]
        assert not [text for text in served if "Secret" in text or "Z9" in text]
        assert site.get("/health").json()["counts"]["functions"] == 1
    assert store.validate().checked["functions"] == 2


def test_void_and_dcat_name_the_archive(store, write):
    licence = "https://creativecommons.org/licenses/by/4.0/"
    with_settings(store, title='The "Functions"', publisher="Town archive", licence=licence)
    triples = store.add(write("f.csv", FUNCTIONS + "A,Function,One,\n")).counts["triples"]
    with Server("--store", store.path) as site:
        found = parsed(site.get("/.well-known/void")).query(
            """SELECT ?title ?name ?licence ?triples { ?d a void:Dataset, dcat:Dataset ; dcterms:title ?title ;
            dcterms:publisher/foaf:name ?name ; dcterms:license ?licence ; void:triples ?triples }"""
        )
        assert [[*map(str, row)] for row in found] == [
            ['The "Functions"', "Town archive", licence, str(triples)]
        ]


def test_the_vocabulary_and_the_shapes_have_reference_pages(server):
    vocabulary = parsed(server.get("/ontology.ttl"))
    ours = {
        node.removeprefix(str(ISDF)) for node in vocabulary.subjects() if node.startswith(str(ISDF))
    }
    assert ours - {""} == set(page(server, "/ontology").xpath("//dl/div/@id"))
    assert "hierarchy-cycle" in page(server, "/shapes").xpath("//dl/div/@id")
    assert "function" in page(server, "/terms").xpath("//dl/div/@id")


def test_the_api_pages_through_everything(server):
    address, seen = f"{server.url}/api/functions?size=7", []
    while address:
        response = server.get(address)
        seen += [item["iri"] for item in response.json()["items"]]
        address = response.json()["next"] and str(response.url.join(response.json()["next"]))
    assert sorted(seen) == server.values("SELECT ?f { ?f a isdf:Function }")
    detail = server.get("/api/description", iri=BASE + WATER[1:]).json()
    assert detail["elements"]["parallel_names"] == [{"value": "水の警察", "language": "ja"}]
    assert {each["relation"] for each in detail["relationships"]} == {
        "partOf",
        "performedBy",
        "documentedBy",
    }


def test_schemathesis_finds_no_500(server, tmp_path):
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/openapi.json"]
    options = "--checks not_a_server_error,response_schema_conformance --max-examples 25 --seed 1 --phases coverage,fuzzing"
    done = subprocess.run(
        [*command, *options.split()], cwd=tmp_path, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stdout[-4000:]


def test_reconciliation(server):
    manifest = server.get("/reconcile").json()
    assert manifest["versions"] == ["0.2"]
    queries = {
        "exact": {"query": "POLICE DE L'EAU"},
        "other": {"query": "Police de l'eau et de la pêche", "type": "Function"},
        "near": {"query": "polise de l'eau", "limit": 1},
        "none": {"query": "zzzz"},
    }
    answers = server.client.post("/reconcile", data={"queries": json.dumps(queries)}).json()
    assert answers.pop("none") == {"result": []}
    best = {key: answer["result"][0] for key, answer in answers.items()}
    assert {each["name"] for each in best.values()} == {"Police de l'eau"}
    assert [each["match"] for each in best.values()] == [True, True, False]
    view = manifest["view"]["url"].replace("{{id}}", best["near"]["id"])
    assert texts(page(server, view), "//h1") == ["Police de l'eau"]
    assert server.get("/reconcile/suggest", prefix="poli").json()["result"][0]["id"] == WATER[1:]
    assert server.get("/reconcile", queries="{").status_code == 400


def test_an_upload_is_reported_in_each_format_and_leaves_nothing(server):
    before = server.get("/health").json()
    files = [
        ("file", ("f.csv", FUNCTIONS + "GB-1,Function,,\n")),
        ("file", ("r.csv", RELATIONSHIPS + "GB-1,part of,GB-1,,,,\n")),
    ]

    def report(accept):
        response = server.client.post("/validate", files=files, headers={"Accept": accept})
        assert response.headers["content-type"].startswith(accept)
        return response

    findings = report("application/json").json()["findings"]
    assert len(findings) == len(report("text/csv").text.splitlines()) - 1 > 1
    assert len(list(parsed(report("text/turtle")).objects(None, rdflib.SH.result))) == len(findings)
    assert server.get("/health").json() == before


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("x.ttl", TURTLE + ":a :b :c .", "othing was checked"),
        ("x.ttl", "@prefix a: .", "x.ttl, line 1"),
        ("../../x.xlsx", "PK\x03\x04", "x.xlsx"),
    ],
)
def test_an_upload_that_cannot_be_checked_is_no_pass(server, name, content, said):
    response = server.client.post("/validate", files={"file": (name, content)})
    assert response.status_code == 422
    assert said in response.text


def test_uploads_have_limits(store, write):
    with_settings(store, max_upload_mb=1, upload_timeout=0.2).add(
        write("f.csv", FUNCTIONS + "A,Function,One,\n")
    )
    many = FUNCTIONS + "".join(f"F{n},Function,N{n},1900\n" for n in range(30_000))
    with Server("--store", store.path) as site:
        large = site.client.post("/validate", content=b"x" * (2 << 20))
        assert (large.status_code, "max_upload_mb" in large.text) == (413, True)
        slow = site.client.post("/validate?name=f.csv", content=many.encode())
        assert (slow.status_code, "time limit" in slow.text) == (503, True)
        assert len(site.workers()) == 1


def test_a_period_in_the_json_api_is_an_object(server):
    found = server.get("/api/description", iri="http://localhost:8000/function/C0740-F012-007")
    assert list(found.json()["periods"][0]) == ["text", "first", "last", "ongoing", "doubtful"]
