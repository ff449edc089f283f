"""The standard's examples, and the files of real archives, against the counts published with them."""

import io

import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import JSON, POST, SPARQLWrapper

from helpers import ROOT, Server, column, count, isdf, rows, rule_ids
from isdf_graph import ReadError, Store, read_graph
from isdf_graph.model.descriptions import Options
from isdf_graph.read.file import File
from isdf_graph.read.formats import read_file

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


def performances(source):
    """Each body's name with each concept that it performed."""
    return rows(
        source,
        "SELECT ?name ?concept { ?f isdf:classification ?concept ; isdf:performedBy/rdfs:label ?name }",
    )


def test_the_french_source_files_and_their_rico_conversion_agree(archives, tmp_path):
    source = archives / "anf-source"
    parts = [
        source / "vocabularies" / "FRAN_RI_011_activityTypes.rdf",
        source / "eac-cpf",
        source / "ead",
    ]
    one, other, rico = (Store(tmp_path / name) for name in ("one", "other", "rico"))
    assert rule_ids(one.add(parts).report, "violation") == []
    for part in reversed(parts):
        other.add(part, validate=False)
    assert exported(one) == exported(other)
    assert rule_ids(rico.add([archives / "anf-rico", parts[0]]).report, "violation") == []
    for store in (one, rico):
        assert count(store, "?f a isdf:Function") == 191
        assert count(store, "?f isdf:partOf ?g") == 48
        assert count(store, "?f isdf:performedBy ?b") == 228
        assert (
            count(store, "?f isdf:performedBy ?b", "?b"),
            count(store, "?f isdf:performedBy ?b", "?f"),
        ) == (73, 47)
        assert count(store, "?f isdf:documentedBy ?r") == 6
        assert count(store, "?r isdf:parentUnit ?p") == 3011
        assert count(store, "?a a isdf:Person FILTER NOT EXISTS { ?a a isdf:Mention }") == 10
    assert performances(one) == performances(rico)
    between = "SELECT ?i ?j { ?a isdf:hasSuccessor ?b . ?a isdf:identifier ?i ; isdf:importedFrom [] . ?b isdf:identifier ?j ; isdf:importedFrom [] }"
    assert set(rows(one, between)) == set(rows(rico, between)) != set()
    assert any(row["basis"] == "candidate" for row in one.ask("records", "culture").rows)


def exported(store):
    out = io.BytesIO()
    store.export("ntriples", out)
    return out.getvalue()


def test_classification_plans(archives):
    graph = read_graph(archives / "helsinki" / "helsinki-functions.csv")
    levels = rows(
        graph, "SELECT ?t (COUNT(*) AS ?n) { ?f isdf:functionType/rdfs:label ?t } GROUP BY ?t"
    )
    assert dict(levels) == {"Function": "15", "Subfunction": "88", "Activity": "347", "Task": "134"}
    assert count(read_graph(archives / "naa-terms" / "functions.csv"), "?f a isdf:Function") == 472


def test_both_versions_of_eac_cpf_give_the_same(archives):
    old, new = (read_graph(archives / "eac-cpf-saa" / version) for version in ("2010", "2.0"))
    assert count(old, "?a a isdf:Agent ; isdf:importedFrom ?s") == 7
    for path in (
        "a",
        "isdf:authorisedName",
        "isdf:otherName",
        "isdf:period/isdf:edtf",
        "isdf:performs/rdfs:label",
        "isdf:functionNote",
        "isdf:subordinateTo/rdfs:label",
    ):
        query = f"SELECT ?i ?v {{ ?a isdf:importedFrom [] ; isdf:identifier ?i ; {path} ?v }}"
        assert rows(old, query) == rows(new, query) != [], path


def test_the_official_eac_f_example(archives):
    graph = read_graph(archives / "eac-f" / "v1")
    assert rows(
        graph,
        "SELECT ?n ?e { [] isdf:describes ?f . ?f isdf:authorisedName ?n ; isdf:period/isdf:edtf ?e }",
    ) == [("Campus maintenance", "1795~/2023")]
    assert [count(graph, f"?f isdf:{name} ?x") for name in ("performedBy", "documentedBy")] == [
        2,
        3,
    ]


def test_the_whitepaper_s_files_link_to_each_other_by_name(archives):
    graph = read_graph(archives / "eac-f" / "whitepaper-2024")
    assert (
        count(
            graph,
            '?f isdf:authorisedName "development" ; isdf:hasPart/isdf:importedFrom [] ; isdf:performedBy/isdf:importedFrom [] ; isdf:documentedBy/isdf:importedFrom []',
            "?f",
        )
        == 1
    )


def test_ead3(archives):
    graph = read_graph(archives / "ead3-saa")
    assert (count(graph, "?r isdf:parentUnit ?p"), count(graph, "?f isdf:documentedBy ?r")) == (
        1097,
        3,
    )


def test_every_file_reads_or_is_refused_with_its_true_cause(archives):
    refused = {}
    for path in sorted(
        each
        for each in archives.rglob("*")
        if each.is_file() and each.name not in ("LICENSE", "README.md")
    ):
        try:
            reading = read_file(File(path.name, path.read_bytes(), Options()))
        except ReadError as error:
            refused[path.name] = error.cause
        else:
            found = reading.descriptions or reading.statements or reading.triples
            assert found or "internal" in reading.notices[0], path
    causes = {
        "--construct": [
            "rules.rdf",
            "ca.ttl",
            "co.ttl",
            "agency-functions.ttl",
        ],
        "and not functions": [
            "FRAN_RI_010_occupationTypes.rdf",
            "FRAN_RI_104_corporateBodyTypes.rdf",
            "RiC-O_1-1.rdf",
        ],
        "AtoM's CSV of": ["example_events.csv", "example_repositories.csv"],
        "--column": ["listOfEAC-CPFFiles.csv"],
        "no descriptions": ["functions.json"],
        "prefix skos:": ["CA1889.ttl"],
    }
    assert sorted(refused) == sorted(name for names in causes.values() for name in names)
    assert all(cause in refused[name] for cause, names in causes.items() for name in names)


def test_a_record_marked_internal_gives_nothing(archives):
    assert (
        len(read_graph(archives / "eac-cpf-saa" / "best-practices" / "eaccpf-example-extended.xml"))
        == 0
    )
