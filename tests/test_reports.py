"""What `isdf validate` and `isdf import` say, and their exit codes."""

import csv
import io
import json
from pathlib import Path

import pytest
import rdflib

import isdf_graph
from helpers import FUNCTIONS, TURTLE, isdf, rule_ids
from isdf_graph import ReadError

FAULTY = FUNCTIONS + "NZ/1,,Water,1950\nNZ/2,Task,Wells,2007-20-02\n"
SOUND = FUNCTIONS + "NZ/1,Task,Water,1950\n"
with (Path(__file__).parent / "cases" / "dates.csv").open(encoding="utf-8") as file:
    DATES = list(csv.DictReader(file))


@pytest.mark.parametrize("case", DATES, ids=lambda case: case["text"])
def test_each_agreed_date_gives_its_finding(write, case):
    findings = isdf_graph.validate(
        write("f.csv", f'{FUNCTIONS}NZ/1,Task,A,"{case["text"]}"\n')
    ).findings
    assert len(findings) == bool(case["finding"])
    for finding in findings:
        severity, _, rest = case["finding"].partition(": ")
        words, _, suggestion = rest.partition("; suggests ")
        assert finding.rule.severity == severity.lower()
        assert words.lower() in f"{finding.message} {finding.details}".lower()
        assert suggestion in finding.details
        assert finding.value == f"“{case['text']}”"


def test_the_text_report_says_what_to_fix_and_where(write, tmp_path):
    text = isdf("validate", write("f.csv", FAULTY), cwd=tmp_path, code=1).stdout
    assert "Checked 2 functions" in text
    assert (
        "f.csv, row 2: “Water” (NZ/1) has no type (element 5.1.1), which ISDF 4.7 requires." in text
    )
    assert (
        "f.csv, row 3: “Wells” (NZ/2)\n      Value: “2007-20-02”; suggested date “2007-02-20”"
        in text
    )
    assert text.count("Fix: ") == 2
    assert text.endswith("1 Violation, 1 Warning, 0 Info.\n")
    assert [path.name for path in tmp_path.iterdir()] == ["f.csv"]


def test_repeats_are_folded(write):
    report = isdf_graph.validate(
        write("f.csv", FUNCTIONS + "".join(f"F{n},Task,N{n},soon\n" for n in range(500)))
    )
    assert "“soon”, 500 times" in report.render()
    assert len(report.render().splitlines()) < 30
    assert report.render(fold=False).count("f.csv, row ") == 1000


def test_the_other_forms_hold_the_same_findings(write):
    path = write("=f.csv", FAULTY)
    as_json, as_csv, turtle = (
        isdf("validate", path, "--format", name, code=1).stdout
        for name in ("json", "csv", "turtle")
    )
    assert [(each["rule"], each["position"]) for each in json.loads(as_json)["findings"]] == [
        ("missing-type", "row 2"),
        ("impossible-date", "row 3"),
    ]
    assert [(row["rule"], row["file"]) for row in csv.DictReader(io.StringIO(as_csv))] == [
        ("missing-type", "'=f.csv"),
        ("impossible-date", "'=f.csv"),
    ]
    graph, sh = rdflib.Graph().parse(data=turtle), rdflib.SH
    assert set(graph.objects(None, sh.conforms)) == {rdflib.Literal(False)}
    assert sorted(graph.objects(None, sh.result / sh.resultSeverity)) == [sh.Violation, sh.Warning]


def test_conforms_follows_shacl_and_the_exit_code_follows_fail_on(write):
    path = write("f.csv", SOUND.replace("NZ/1", "F1"))
    assert json.loads(isdf("validate", path, "--format", "json").stdout)["conforms"] is False
    isdf("validate", path, "--fail-on", "warning")
    isdf("validate", path, "--fail-on", "Info", code=1)
    assert "No findings" in isdf("validate", write("g.csv", SOUND), "--fail-on", "info").stdout


def test_the_isaf_profile_needs_no_type(write):
    assert rule_ids(
        isdf_graph.validate(write("f.csv", FUNCTIONS + "NZ/1,,A,\n,,B,\nNZ/3,,,\n"), profile="isaf")
    ) == ["missing-identifier", "missing-name"]


@pytest.mark.parametrize("engine", ["shacl-rust", "pyshacl"])
@pytest.mark.parametrize(
    "constraint",
    [
        "sh:path isdf:history ; sh:minCount 1",
        'sh:path ( isdf:period isdf:dateText ) ; sh:node [ sh:pattern "-" ]',
    ],
)
def test_an_archive_s_own_shapes_add_to_ours(write, constraint, engine):
    shapes = write(
        "own.ttl",
        TURTLE
        + f':Ours sh:targetClass isdf:Function ; sh:property [ {constraint} ; sh:message "House rule"@en ] .',
    )
    data = write(
        "f.csv",
        "identifier,type,authorised_name,dates,history\nNZ/1,,A,1950,\nNZ/2,Task,B,1950-1960,Long\n",
    )
    report = isdf_graph.validate(data, shapes=shapes, engine=engine)
    assert sorted((f.message[:10], str(f.places[0])) for f in report.findings) == [
        ("House rule", "f.csv, row 2"),
        ("This funct", "f.csv, row 2"),
    ]
    assert len(list(report.graph().objects(None, rdflib.SH.resultPath))) == 1


def test_an_archive_can_switch_a_rule_off_or_check_rdf_of_its_own(write):
    off = write(
        "off.ttl",
        TURTLE + "<https://w3id.org/isdf-graph/rules#no-country-prefix> sh:deactivated true .",
    )
    assert isdf_graph.validate(write("f.csv", SOUND.replace("NZ/1", "F1")), shapes=off).conforms
    shapes = write(
        "own.ttl",
        TURTLE + ":S sh:targetClass :Box ; sh:property [ sh:path :size ; sh:minCount 1 ] .",
    )
    assert isdf_graph.validate(
        write("d.ttl", TURTLE + ":a a :Box ; :size 1 ."), shapes=shapes
    ).checked == {"targets": 1}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (":S sh:property [ sh:path :a ; sh:minCount 1 ] .", "would check nothing"),
        (
            ':S sh:targetClass :A ; sh:property [ sh:path :a ; sh:minCount "one" ] .',
            "not valid SHACL",
        ),
        (
            ':S sh:targetClass :A ; sh:sparql [ sh:select "SELECT $this { SERVICE ?x {} }" ] .',
            "SERVICE",
        ),
    ],
)
def test_bad_shapes_are_refused(write, text, cause):
    with pytest.raises(ReadError, match=cause):
        isdf_graph.validate(write("f.csv", SOUND), shapes=write("own.ttl", TURTLE + text))


def test_import_keeps_dirty_data_unless_it_is_strict(write, tmp_path):
    path = write("f.csv", FAULTY)
    assert "Nothing was imported" in isdf("import", path, "--strict", cwd=tmp_path, code=1).stderr
    assert "There is no store" in isdf("validate", cwd=tmp_path, code=2).stderr
    assert "1 Violation, 1 Warning" in isdf("import", path, cwd=tmp_path).stdout
    assert "f.csv, row 2" in isdf("validate", cwd=tmp_path, code=1).stdout
    assert "functions sheet" in isdf("sources", cwd=tmp_path).stdout
    isdf("remove", "f.csv", cwd=tmp_path)
    assert "Nothing was checked" in isdf("validate", cwd=tmp_path, code=2).stderr


def test_a_terminal_is_sent_no_control_codes(write, tmp_path):
    path = write(
        "d.ttl",
        TURTLE + ':a a isdf:Task ; isdf:identifier "A" ; isdf:authorisedName "[red]\\u001B[2J" .',
    )
    isdf("import", path, cwd=tmp_path)
    for done in (
        isdf("validate", cwd=tmp_path, code=1),
        isdf("query", "SELECT ?n { ?f isdf:authorisedName ?n }", cwd=tmp_path),
    ):
        assert "[red] [2J" in done.stdout


def test_the_query_command(examples):
    def query(*arguments, **options):
        return isdf("query", *arguments, "--store", examples.path, **options)

    select = 'SELECT ?t { ?f isdf:identifier "BR/AN F1" ; isdf:functionType ?t }'
    assert query(select).stdout.split() == ["t", "-" * 13, "term:function"]
    assert json.loads(query("--file", "-", "--format", "json", stdin=select).stdout)["head"][
        "vars"
    ] == ["t"]
    assert query("ASK { ?s ?p ?o }").stdout == "true\n"
    assert (
        len(
            rdflib.Graph().parse(
                data=query("CONSTRUCT WHERE { ?d isdf:describes ?f }", "--format", "turtle").stdout
            )
        )
        == 17
    )
    assert "line 1, column" in query("SELECT", code=2).stderr
    assert "read-only" in query("DROP ALL", code=2).stderr
    # This sum overflows an ordinary stack. Oxigraph's time grows with the square of its length.
    long_sum = "SELECT (1" + "+1" * 10_000 + " AS ?n) {}"
    assert query(long_sum, "--format", "csv").stdout.split() == ["n", "10001"]
