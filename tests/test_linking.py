import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import isdf_graph
from helpers import BASE, FUNCTIONS, RELATIONSHIPS, TURTLE, column, count, pairs, rows, rule_ids
from isdf_graph.link.iris import segment


@pytest.fixture
def link(write):
    def link(functions, relationships, *more):
        paths = [
            write("f.csv", FUNCTIONS + functions),
            write("r.csv", RELATIONSHIPS + relationships),
            *more,
        ]
        return isdf_graph.read_graph(paths), isdf_graph.validate(paths)

    return link


TWO = "CI/1,Function,Water,\nCI/2,Activity,Wells,\n"
METHODS = 'SELECT (STRAFTER(STR(?m), "#") AS ?method) { ?r isdf:matchedBy ?m }'


@pytest.mark.parametrize(
    ("target", "method", "found"),
    [
        ("ci / 1,", "byIdentifier", "CI/1"),
        ("CI/1,Another name", "byIdentifier", "CI/1"),
        (",Water", "byName", "CI/1"),
        ("http://example.org/LIST_1-d3nyug261d,", "byUri", "T"),
        ("d3nyug261d,", "byUriTail", "T"),
        ("CI/9,Water", "unmatched", "CI/9"),
        (",water", "unmatched", "water"),
        (",Watter", "unmatched", "Watter"),
    ],
)
def test_how_a_reference_resolves(link, write, target, method, found):
    thesaurus = write(
        "t.ttl",
        TURTLE + ':LIST_1-d3nyug261d a skos:Concept ; skos:notation "T" ; skos:prefLabel "Tax" .',
    )
    graph, report = link(TWO, f"CI/2,part of,{target},,,\n", thesaurus)
    assert pairs(graph, "partOf") == [("CI/2", found)]
    assert column(graph, METHODS) == [method]
    suggested = [f.details for f in report.findings if f.rule.id == "undescribed-mention"]
    assert suggested == (["near match “Water” (CI/1)"] if method == "unmatched" else [])


def test_a_name_that_two_functions_have_links_to_neither(link):
    graph, report = link(TWO + "CI/3,Function,Water,\n", "CI/2,part of,,Water,,,\n")
    assert count(graph, "?f isdf:partOf [ a isdf:Mention ]") == 1
    assert rule_ids(report, "warning") == ["duplicate-name"]


def test_a_reference_resolves_within_its_kind(link):
    graph, _ = link(TWO, "CI/2,performed by,CI/1,,,,\n")
    assert column(graph, "SELECT ?a { ?f isdf:performedBy ?a . ?a a isdf:Mention }") == [
        f"{BASE}agent/CI:1"
    ]


def test_references_to_one_undescribed_body_share_a_mention_and_keep_their_names(link):
    graph, _ = link(
        TWO,
        "CI/1,performed by,B-1,Board,,,\nCI/2,performed by,b - 1,The Board,,,\nCI/2,performed by,B-1,Board,,,1950\nCI/1,performed by,,Board,,,\n",
    )
    assert rows(graph, "SELECT ?i ?l { ?a a isdf:Agent ; isdf:identifier ?i ; rdfs:label ?l }") == [
        ("B-1", "Board")
    ]
    assert count(graph, "?a a isdf:Agent") == 1
    assert column(graph, "SELECT ?n { ?r isdf:statedName ?n }") == ["The Board"]


def test_short_cut_columns_take_identifiers_and_names(write):
    text = "identifier,authorised_name,part_of,performed_by\nF1,Water,,AEQN|Ministry of Works\nF2,Wells,Water,\n"
    graph = isdf_graph.read_graph(write("f.csv", text))
    assert pairs(graph, "partOf") == [("F2", "F1")]
    assert rows(
        graph,
        "SELECT ?i ?n { ?a a isdf:Agent OPTIONAL { ?a isdf:identifier ?i } OPTIONAL { ?a isdf:authorisedName ?n } }",
    ) == [("", "Ministry of Works"), ("AEQN", "")]


def test_duplicates_are_both_kept_and_the_violation_names_both_places(link, write):
    graph, report = link(TWO, "", write("g.csv", FUNCTIONS + "\nCI/1,Task,Other,\n"))
    assert column(graph, 'SELECT ?l { ?f isdf:identifier "CI/1" ; rdfs:label ?l }') == [
        "Other",
        "Water",
    ]
    assert [[str(place) for place in finding.places] for finding in report.findings] == [
        ["f.csv, row 2", "g.csv, row 3"],
        ["g.csv, row 3", "f.csv, row 2"],
    ]


def test_identifiers_that_differ_in_case_are_two_and_get_a_warning(link):
    graph, report = link("CI/a,Task,A,\nCI/A,Task,B,\n", "CI/a,precedes,CI/A,,,,\n")
    assert pairs(graph, "precedes") == [("CI/a", "CI/A")]
    assert rule_ids(report) == ["similar-identifier"]


def test_scopes_keep_archives_apart(store, write):
    store.add(write("a/f.csv", FUNCTIONS + TWO), scope="one")
    result = store.add(
        [
            write("b/f.csv", FUNCTIONS + TWO),
            write("b/r.csv", RELATIONSHIPS + "CI/2,part of,,Water,,,\n"),
        ],
        scope="two",
    )
    assert result.report.conforms
    assert rows(store, "SELECT ?a ?b { ?a isdf:partOf ?b }") == [
        (f"{BASE}function/two/CI:2", f"{BASE}function/two/CI:1")
    ]


@pytest.mark.parametrize(
    ("functions", "links", "shortcut", "expected"),
    [
        ("A,Task,a,\nB,Function,b,\n", "A,hierarchical,B,,,,\n", "partOf", [("A", "B")]),
        ("A,Function,a,\n", "A,Jerárquica,B,,Actividad,,\n", "partOf", [("B", "A")]),
        (
            "A,Task,a,\nB,Task,b,\n",
            "A,hierarchical,B,,,,\nB,part of,A,,,,\n",
            "partOf",
            [("B", "A")],
        ),
        ("A,Task,a,\nB,Task,b,\n", "A,hierarchical,B,,,,\n", "partOf", []),
        ("A,Task,a,\nB,Programme,b,\n", "A,hierarchical,B,,,,\n", "partOf", []),
        ("A,Task,a,1935-\nB,Task,b,1857-1935\n", "A,temporal,B,,,,\n", "precedes", [("B", "A")]),
        ("A,Task,a,1900-2000\nB,Task,b,1950-1960\n", "A,temporal,B,,,,\n", "precedes", []),
        ("A,Task,a,1900-\nB,Task,b,\n", "A,temporal,B,,,,\nB,時間的,A,,,,\n", "precedes", []),
    ],
)
def test_a_bare_category_gets_its_direction_or_a_warning(
    link, functions, links, shortcut, expected
):
    graph, report = link(functions, links)
    assert pairs(graph, shortcut) == expected
    assert count(graph, "?r a isdf:Relationship") == 1
    assert count(graph, "?r isdf:relatedFunction ?f") == (0 if expected else 2)
    assert rule_ids(report, "warning") == ([] if expected else ["undetermined-direction"])


def test_both_ends_make_one_node_and_other_dates_another(link):
    graph, _ = link(
        TWO,
        "CI/1,has part,CI/2,,,Down,1987-\nCI/2,part of,CI/1,,,Up,1987/9999\nCI/2,part of,CI/1,,,Before,1900-1910\n",
    )
    notes = "SELECT (GROUP_CONCAT(?n) AS ?notes) { SELECT * { ?r isdf:note ?n } ORDER BY ?n } GROUP BY ?r"
    assert column(graph, notes) == ["Before", "Down Up"]
    assert column(graph, "SELECT ?t { ?p isdf:dateText ?t }") == ["1900-1910", "1987-", "1987/9999"]


@pytest.mark.parametrize(
    ("row", "rule"),
    [
        ("CI/1,performed by,,,,,", "missing-end"),
        (",part of,CI/1,,,,", "missing-end"),
        ("CI/1,part of,CI/1,,,,", "self-relationship"),
        ("CI/1,associated with,CI/1,,,,", "self-relationship"),
        ("CI/1,temporal,CI/1,,,,", "self-relationship"),
        ("CI/1,performed by,R1,,Series,,", "wrong-end-kind"),
        ("CI/1,performed by,B1,,,,1935-1857", "period-reversed"),
    ],
)
def test_a_faulty_row_gives_one_violation_at_that_row(link, row, rule):
    _, report = link(TWO, f"{row}\n")
    (finding,) = [each for each in report.findings if each.rule.severity == "violation"]
    assert (finding.rule.id, str(finding.places[0])) == (rule, "r.csv, row 2")


def test_minted_iris_never_change(link):
    graph, _ = link(
        "A/B,Task,a,\nA-B,Task,b,\nCH-BAR#1*,Task,c,\nT&T,Task,d,\n水.ttl,Task,e,\n,Task,No code,\nA-B,Task,f,\n",
        "A/B,performed by,,Conseil général,,,1950\n",
    )
    assert [
        iri.removeprefix(BASE)
        for iri in column(
            graph,
            "SELECT ?s { ?s a ?c FILTER (?c IN (isdf:Function, isdf:Agent, isdf:Relationship)) }",
        )
    ] == [
        "agent/conseil-general~hbecf91f7361b",
        "function/A-B",
        "function/A-B~n2",
        "function/A:B",
        "function/CH-BAR~231~2A",
        "function/T~26T",
        "function/no-code~h21d953461fea",
        "function/~E6~B0~B4~2Ettl",
        "relationship/620a24fc4253f70dace3",
    ]


@given(st.text(min_size=1), st.text(min_size=1))
def test_two_identifiers_never_share_a_segment(one, other):
    assert (segment(one) == segment(other)) == (one == other)
    assert re.fullmatch(r"([A-Za-z0-9_:-]|\.(?=\d)|~[0-9A-F]{2})+", segment(one))


def test_the_order_of_rows_does_not_change_the_graph(link):
    links = [
        f"F{n % 5},{relation},{target},,,{n},{1900 + n % 3}\n"
        for n, (relation, target) in enumerate(
            [("part of", "F1"), ("performed by", "b"), ("performed by", "B"), ("temporal", "F2")]
            * 6
        )
    ]
    functions = [f"F{n},Task,N{n},19{n}0\n" for n in range(5)]
    first = set(link("".join(functions), "".join(links))[0])
    for each in (functions, links):
        random.Random(1).shuffle(each)
    assert set(link("".join(functions), "".join(links))[0]) == first
