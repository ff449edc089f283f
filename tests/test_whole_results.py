"""Nothing is cut, and no format is swapped for another, without a word."""

import csv

import pytest
import rdflib

from helpers import FUNCTIONS, ISDF, RELATIONSHIPS, TURTLE, Server
from isdf_graph.browse.views import MOST_LINKS
from isdf_graph.sparql.results import for_spreadsheets

TABLE = "SELECT ?s { ?s ?p ?o } LIMIT 1"
GRAPH = "CONSTRUCT WHERE { ?s ?p ?o } LIMIT 1"


def test_a_thing_s_data_has_more_than_its_page_can_show(store, write):
    number = MOST_LINKS + 100
    links = "".join(f"F,performed by,B{n},,,,1950\n" for n in range(number))
    chain = (
        ':deep a isdf:Function ; isdf:identifier "D" ; :next ' + "[ :next " * 9 + '"End"' + "]" * 9
    )
    files = {
        "f.csv": FUNCTIONS + "F,Task,Hub,\n",
        "r.csv": RELATIONSHIPS + links,
        "d.ttl": f"{TURTLE}{chain} .",
    }
    store.add([write(*each) for each in files.items()], validate=False)
    with Server("--store", store.path) as server:
        graph = rdflib.Graph().parse(data=server.get("/function/F.nt").text, format="nt")
        for name in ("performedBy", "resource", "dateText"):
            assert len(list(graph.objects(None, ISDF[name]))) == number
        assert server.get("/function/F.xml").text.count(">1950<") == number
        assert '"End"' in server.get("/describe", iri="http://example.org/deep", format="nt").text


def test_the_csv_field_limit_of_the_process_is_never_lowered():
    before = csv.field_size_limit()
    assert for_spreadsheets(b"a\r\n=1\r\n").endswith(b"'=1\r\n")
    assert csv.field_size_limit() >= before > 1 << 17


@pytest.mark.parametrize("parameter", ["format", "output", "results"])
@pytest.mark.parametrize(
    ("query", "asked", "media_type"),
    [
        (TABLE, "csv", "text/csv"),
        (TABLE, "CSV", "text/csv"),
        (TABLE, "text/csv; charset=utf-8", "text/csv"),
        (TABLE, "text/tab-separated-values", "text/tab-separated-values"),
        (TABLE, "application/sparql-results xml", "application/sparql-results+xml"),
        (GRAPH, "json-ld", "application/ld+json"),
        (GRAPH, "nt", "application/n-triples"),
    ],
)
def test_each_way_that_clients_name_a_format(server, parameter, query, asked, media_type):
    response = server.get("/sparql", query=query, **{parameter: asked})
    assert response.headers["content-type"].startswith(media_type)


def test_a_format_that_cannot_be_given_is_refused_unless_accept_names_another(server):
    assert server.get("/sparql", query=TABLE, output="parquet").status_code == 400
    assert server.get("/sparql", query=GRAPH, output="csv").status_code == 406
    assert server.get("/sparql", "text/csv", query=TABLE, output="parquet").text.startswith("s\r\n")


def test_an_answer_as_csv(server):
    response = server.get("/api/questions/who", about="C0740-F012-007", format="csv")
    assert response.text.startswith("body,identifier,name,")
