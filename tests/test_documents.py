import json

import pytest
import yaml

import isdf_graph
from helpers import FUNCTIONS, RELATIONSHIPS, column, pairs, rows
from isdf_graph import ReadError, read_graph

DOCUMENT = """\
functions:
  - identifier: 007
    type: Function
    authorised_name: NO
    dates: 1950
    relationships:
      - {relation: has part, target_identifier: 4.10, dates: 1960-01-01}
  - identifier: 4.10
    type: Task
    authorised_name: "Yes: 🌊"
    dates: ~
"""


def without_sources(graph):
    return {triple for triple in graph if not any("/source/" in node for node in triple)}


def test_yaml_json_and_sheets_give_one_graph(write):
    sheets = [
        write("f.csv", FUNCTIONS + "007,Function,NO,1950\n4.10,Task,Yes: 🌊,\n"),
        write("r.csv", RELATIONSHIPS + "007,has part,4.10,,,,1960-01-01\n"),
    ]
    as_json = json.dumps(
        yaml.load(DOCUMENT.replace("~", ""), yaml.BaseLoader), indent="\t"
    ).replace('"4.10"', "4.10")
    expected = without_sources(read_graph(sheets))
    assert pairs(read_graph(sheets), "hasPart") == [("007", "4.10")]
    for name, text in (
        ("d.yaml", DOCUMENT),
        ("no-suffix", DOCUMENT),
        ("d.json", as_json),
        ("d.txt", as_json),
    ):
        assert without_sources(read_graph(write(name, text))) == expected


def test_one_description_languages_anchors_and_unknown_keys(write, notices):
    text = """
- &first
  identifier: F1
  authorised_name: {en: Water, fre: Eau}
  maintenance_dates:
    - Created: 2006
  shelf: {room: 4}
- <<: *first
  identifier: F2
"""
    graph = read_graph(write("d.yml", text), notify=notices.append)
    assert rows(
        graph, 'SELECT ?n (LANG(?n) AS ?l) { ?f isdf:identifier "F2" ; isdf:authorisedName ?n }'
    ) == [("Eau", "fr"), ("Water", "en")]
    assert column(
        graph, "SELECT DISTINCT ?t { ?e isdf:eventType term:creation ; isdf:period/isdf:edtf ?t }"
    ) == ["2006"]
    assert column(graph, 'SELECT DISTINCT ?v { ?f ?p ?v . ?p rdfs:label "shelf" }') == [
        '{"room": "4"}'
    ]
    assert len(notices) == 1


def test_findings_name_the_line(write):
    text = json.dumps(
        {
            "functions": [
                {"identifier": "NZ/1", "type": "Task", "authorised_name": "A"},
                {"identifier": "NZ/2", "type": "Task"},
            ]
        },
        indent=1,
    )
    (finding,) = isdf_graph.validate(write("d.json", text)).findings
    assert (finding.rule.id, str(finding.places[0])) == ("missing-name", "d.json, line 8")


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)


@pytest.mark.parametrize(
    ("name", "text", "place", "cause"),
    [
        (
            "d.yaml",
            "functions:\n  - identifier: F1\n    history: It was: long\n",
            "line 3",
            "quotes",
        ),
        ("d.yaml", "functions:\n  - identifier: F1\n    type: A\n    type: B\n", "line 2", "twice"),
        ("d.yaml", "functions:\n  - identifier: [F1, F2]\n", "line 2", "one value"),
        ("d.yaml", "functions:\n  - just text\n", "line 1", "must list entries"),
        (
            "d.yaml",
            "functions:\n  - identifier: F1\n    legislation:\n      - Act 5: Water\n",
            "line 2",
            "Put quotes",
        ),
        ("d.yaml", "functions: " + "[" * 5000, "line 1", "nest"),
        ("d.yaml", BOMB, "line 6", "aliases"),
        ("d.yaml", "name: CI\non: push\n", "", "no descriptions"),
        ("d.json", '{"functions": [\n{"identifier": "F1",}]}', "line 2", "not valid JSON"),
        ("d.json", "[" * 5000, "", "nested"),
        ("d.json", '{"functions": [{"identifier": "\\ud800"}]}', "", "half a character"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_document_is_refused_with_its_place_and_cause(write, name, text, place, cause):
    with pytest.raises(ReadError, match=cause) as caught:
        read_graph(write(name, text))
    assert caught.value.place == place
