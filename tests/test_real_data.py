"""The standard's examples, and the files of real archives, against the counts published with them."""

import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import JSON, POST, SPARQLWrapper

from helpers import ROOT, Server, column, count, isdf, rule_ids
from isdf_graph import ReadError, Store, read_graph

IN_1910 = (ROOT / "docs" / "who-in-1910.rq").read_text()


def test_the_examples_have_no_violation_and_show_the_standard_s_slips(examples):
    report = examples.validate()
    assert report.checked["functions"] == 17
    assert rule_ids(report, "violation") == []
    assert rule_ids(report, "warning") == [
        "bad-language-code",
        "impossible-date",
        "outside-function-dates",
        "unread-date",
    ]
    assert {"“esp”", "“2007-20-02”"} <= {finding.value for finding in report.findings}
    assert count(examples, '?f isdf:parallelName ?n FILTER (LANG(?n) = "ja")', "?f") == 16
    assert count(examples, "?f isdf:domain ?d ; isdf:generalContext ?c", "?f") == 1


def test_who_managed_alumni_communication_in_1995(examples):
    lines = isdf(
        "ask", "who", "C0740-F012-007", "1995", "--store", examples.path
    ).stdout.splitlines()
    assert sorted(line.split()[0] for line in lines[2:]) == ["C0740", "C1789", "C1883", "C2580"]


def test_two_examples_that_name_each_other_share_one_node(examples):
    pattern = '?r ?one [ isdf:identifier "ES UPNA L101" ] ; ?other [ isdf:identifier "ES UPNA L102" ] ; a isdf:Relationship'
    assert count(examples, pattern, "?r") == 1
    assert count(examples, f"{pattern} ; isdf:importedFrom ?source", "?source") == 2


def test_new_zealand(archives, tmp_path):
    isdf("import", archives / "archives-nz" / "sheets", cwd=tmp_path)
    store = Store(tmp_path / "isdf-store")
    assert count(store, "?f a isdf:Function") == 303
    assert count(store, "?f isdf:performedBy ?b") == 1882
    assert count(store, "?b a isdf:Agent") == 897
    assert count(store, "?r a isdf:ResourceRelationship") == 687
    assert count(store, "?r a isdf:TemporalRelationship") == 13
    assert len(isdf("validate", cwd=tmp_path).stdout.splitlines()) < 80
    with Server(cwd=tmp_path) as server:
        client = SPARQLWrapper(f"{server.url}/sparql", returnFormat=JSON)
        for _ in range(2):
            client.setQuery(IN_1910)
            assert [
                row["body"]["value"] for row in client.queryAndConvert()["results"]["bindings"]
            ] == ["AEQN"]
            client.setMethod(POST)
        graph = rdflib.Graph(SPARQLStore(f"{server.url}/sparql"))
        assert [str(row.body) for row in graph.query(IN_1910)] == ["AEQN"]


def test_agift(archives, store):
    result = store.add(archives / "agift" / "agift.ttl")
    assert count(store, "?f a isdf:Function") == 583
    assert count(store, "?f isdf:partOf ?g") == 557
    assert count(store, "?r a isdf:AssociativeRelationship") == 771
    assert rule_ids(result.report) == ["no-country-prefix"]
    assert len(result.report.render().splitlines()) < 20


def test_the_awkward_files(archives):
    with pytest.raises(ReadError, match=r"CA1889.ttl, line 17: .*prefix skos:"):
        read_graph(archives / "awkward" / "CA1889.ttl")
    graph = read_graph(archives / "awkward" / "FRAN_RI_011_activityTypes.rdf")
    assert "action gouvernementale" in column(graph, "SELECT ?n { ?f isdf:authorisedName ?n }")
