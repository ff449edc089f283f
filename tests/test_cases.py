"""The files of `cases/files`, each with its right result. The results are model-labelled.

Each stands for a kind of fault. `test_kinds.py` has others of each kind.
"""

import re
import shlex
import shutil

import pytest

import isdf_graph
from helpers import CASES, TERM, answers, column, count, isdf, pairs, periods, rows, rule_ids
from isdf_graph import IsdfError, ReadError
from isdf_graph.browse.search import Search, find, reconcile
from isdf_graph.store.folder import Folder
from isdf_graph.store.publication import StoreOrigin


@pytest.fixture
def load(store):
    def load(*names, **options):
        return store.add([CASES / name for name in names], **options)

    return load


def described(store, kind):
    return column(
        store,
        f"SELECT ?n {{ ?x a isdf:{kind} ; rdfs:label ?n FILTER NOT EXISTS {{ ?x a isdf:Mention }} }}",
    )


def names(store, kind):
    return column(store, f"SELECT ?n {{ ?x a isdf:{kind} ; rdfs:label ?n }}")


def index_of(store):
    return StoreOrigin(Folder(store.path, print)).publication().index


def test_a_link_holds_only_within_its_body_s_and_its_function_s_life(store, load):
    load("answers/provenance.yaml")
    assert answers(store, "provenance", "R1", "role", "identifier") == [
        "function GB/F1",
        "creator B2",
        "performer B2",
    ]
    assert answers(store, "records", "GB/F2", "identifier", date="1980") == []
    assert answers(store, "records", "GB/F2", "identifier", "years") == ["R2 1939-1954"]
    assert answers(store, "provenance", "R4", "role", "identifier") == [
        "creator B2",
        "function GB/F1",
    ]


def test_certain_means_certain(store, load):
    load("answers/certainty.yaml")
    assert answers(store, "handovers", "GB/H", "year") == []
    assert sorted(answers(store, "who", "GB/C", "name", "certainty", date="1925")) == [
        "A possible",
        "D possible",
        "F possible",
    ]
    assert answers(store, "who", "GB/C", "name", "certainty", date="1950s")[0] == "C certain"
    assert answers(store, "gaps", "GB/R", "from", "to") == ["1900 1999"]
    assert answers(store, "gaps", "GB/D", "from", "to", "certainty") == ["1951 1968 possible"]
    assert answers(store, "handovers", "GB/D", "year", "certainty") == ["1960 possible"]


def test_a_cycle_of_records(store, load):
    report = load("answers/record-cycle.csv").report
    assert [f.subject for f in report.findings if f.rule.id == "record-cycle"] == [
        "“One” (R1)",
        "“Two” (R2)",
        "“Self” (R3)",
    ]
    assert rule_ids(report, "violation") == ["record-cycle"]
    for record in ("R1", "R2", "R3"):
        assert answers(store, "provenance", record, "role", "identifier") == ["creator B1"]


def test_a_date_of_digitisation_is_not_the_record_s_own(store, load):
    load("answers/digitised")
    assert pairs(store, "creator") == [("KF", "B1")]
    assert answers(store, "records", "C1", "identifier") == []


def test_atom_s_eac_cpf(store, load):
    report = load("atom/eac").report
    statuses = dict(rows(store, "SELECT ?i ?s { ?a isdf:identifier ?i ; isdf:status ?s }"))
    assert statuses == {"B1": str(TERM.final), "B2": str(TERM.revised), "B3": str(TERM.draft)}
    assert pairs(store, "hasSuccessor") == [("B1", "B2")]
    assert pairs(store, "subordinateTo") == []
    assert "undetermined-direction" in rule_ids(report)
    assert names(store, "Function") == ["Bridges", "Harbours", "Roads", "Water supply"]
    assert answers(store, "who", "Water supply", "identifier", "certainty", date="1980") == [
        "B2 possible"
    ]
    assert rows(
        store,
        'SELECT ?a ?p { ?x isdf:identifier "B1" ; isdf:authorisedName ?a ; isdf:parallelName ?p }',
    ) == [("Water Board", "Office des eaux")]


def test_two_spellings_of_an_atom_address_are_one(load):
    counts = load("atom/creator-of").counts
    assert (counts["records"], counts["mentions"]) == (1, 0)


@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
def test_an_export_that_atom_split(store, load, order):
    for number in order:
        load(f"atom/split-export/isad_000000000{number}.csv")
    assert rows(store, "SELECT ?a ?b { ?x isdf:parentUnit/isdf:title ?b ; isdf:title ?a }") == [
        ("Accounts", "Water Board fonds"),
        ("Minute book", "Minutes"),
        ("Minutes", "Water Board fonds"),
    ]


def test_atom_s_relations_in_french(store, load):
    load("atom/french-relations.csv")
    assert pairs(store, "hasSubordinate") == [("Ministère", "Office des eaux")]


def test_era_and_calendar(store, load):
    report = load("xml/era-and-calendar.xml").report
    assert periods(store, "Tablet") == [("-0349-01-01", "-0349-12-31")]
    assert periods(store, "Register") == []
    assert count(store, '?p isdf:dateText ?t FILTER CONTAINS(?t, "1320-1325")') == 1
    assert periods(store, "Film") == [("1930-01-01", "1930-12-31")]
    assert [f.subject for f in report.findings if f.rule.id == "unread-date"] == ["“Register” (K2)"]


def test_not_before_and_not_after_bound_a_date(store, load):
    load("xml/not-before.xml", "xml/date-bounds.xml")
    for year, expected in (("1857", []), ("1859", ["possible"]), ("1870", ["certain"])):
        assert answers(store, "functions", "E2", "certainty", date=year) == expected
    for function, year, expected in (
        ("Only notAfter", "1840", ["possible"]),
        ("Only notAfter", "1851", []),
        ("Only notBefore", "1849", []),
        ("Standard with bounds", "1841", ["possible"]),
        ("Range bounds", "1875", ["certain"]),
        ("Range bounds", "1905", ["possible"]),
        ("From notAfter", "1830", ["possible"]),
    ):
        assert answers(store, "who", function, "certainty", date=year) == expected, function


def test_an_empty_end_is_unknown(store, load):
    load("xml/empty-end.xml")
    assert answers(store, "functions", "P1", "reason", date="2020") == ["the end is not known"]


def test_a_text_and_its_standard_form_that_disagree(store, load):
    assert rule_ids(load("xml/normal-contradicts.xml").report, "warning") == ["conflicting-date"]
    assert periods(store, "Ferry census") == [("1876-01-01", "1881-12-31")]


def test_eac_cpf_2(store, load):
    load("xml/eac-cpf-2.xml")
    assert described(store, "Agent") == ["Preferred name"]
    assert pairs(store, "subordinateTo") == [("B2", "Parent Ministry")]
    assert pairs(store, "hasPredecessor") == [("B2", "Earlier Board")]
    assert column(store, "SELECT ?n { ?a isdf:performs/isdf:authorisedName ?n }") == [
        "Fiscalité",
        "Taxation",
    ]


def test_eac_f_relations_follow_the_target_s_type(store, load):
    load("xml/eac-f-relations.xml")
    assert names(store, "Function") == ["Function TYPES", "Same function"]
    assert pairs(store, "performedBy") == [("TYPES", "Town Clerk")]
    assert pairs(store, "documentedBy") == [("TYPES", "Page 1")]
    assert {"Regulator", "Mayor", "Ratepayers"} <= set(names(store, "Agent"))
    assert "A book about it" in names(store, "Record")
    assert {"Wellington", "Regulator", "A book about it"} <= {
        b for _, b in pairs(store, "relatedResource")
    }


def test_ead_4_is_refused_by_name(load):
    with pytest.raises(ReadError, match="EAD 4"):
        load("xml/ead4.xml")


def test_a_code_that_only_starts_like_its_parent_s(store, load):
    load("xml/code-prefix/12.xml")
    assert not load("xml/code-prefix/1.xml").report.fails("warning")
    assert rows(store, 'SELECT ?r ?t { ?r isdf:identifier "122A" ; isdf:title ?t }') == [
        ("http://localhost:8000/record/12:122A", "Letters of Marsh Ferry Board"),
        ("http://localhost:8000/record/1:122A", "Letters of Upland Choral Society"),
    ]


def test_another_register_s_number_is_not_ours(store, load):
    load("xml/other-register")
    query = "SELECT ?t ?n (EXISTS { ?a a isdf:Mention } AS ?m) { ?r isdf:title ?t ; isdf:creator ?a . ?a rdfs:label ?n }"
    assert rows(store, query) == [
        ("Choir accounts", "Upland Choral Society", "true"),
        ("Ferry minutes", "Marsh Ferry Board", "false"),
    ]


def test_a_dtd_in_a_folder_is_skipped(load, notices):
    assert [each.name for each in load("xml/dtd-in-folder").added] == ["fonds.xml"]
    assert [each for each in notices if each.startswith("Skipped") and "ead.dtd" in each]


def test_start_and_end_columns_make_one_period(store, load):
    load("sheets/start-end-columns.csv")
    assert count(store, "?link isdf:period ?p") == 2
    assert answers(store, "who", "Ferry licensing", "identifier", date="1940") == ["B 1"]
    assert answers(store, "who", "Ferry licensing", "identifier", date="1970") == ["B 2"]


def test_a_placeholder_is_no_identifier(store, load):
    load("sheets/placeholder-identifiers.csv")
    assert [body for _, body in pairs(store, "performedBy")] == [
        "Local Board of Health",
        "Ministry of Food",
        "Admiralty",
        "Post Office",
    ]


def test_an_error_s_hint_leads_to_the_right_result(store):
    path = CASES / "sheets/agency-list.csv"
    error = isdf("import", path, "--store", store.path, code=2).stderr
    hint = " ".join(re.findall(r"""--(?:kind|column) (?:"[^"]*"|'[^']*'|[\w=]+)""", error))
    isdf("import", path, *shlex.split(hint), "--store", store.path)
    assert described(store, "Agent") == ["Estuary Transport Office", "Marsh Ferry Board"]
    assert names(store, "Function") == []
    assert periods(store, "Marsh Ferry Board") == [("1921-04-01", "1958-06-30")]


@pytest.mark.parametrize(
    ("name", "functions", "links"),
    [
        ("plan-code-description.csv", 6, 4),
        ("plan-foreign-numbered-headers.csv", 3, 2),
        ("plan-root-row.xlsx", 5, 3),
    ],
)
def test_plans(store, load, name, functions, links):
    result = load(f"sheets/{name}")
    assert not result.report.fails("violation")
    assert (
        len(names(store, "Function"))
        == count(store, "?f isdf:identifier ?i ; isdf:authorisedName ?n", "?f")
        == functions
    )
    assert len(pairs(store, "partOf")) == links
    assert count(store, "?f isdf:description ?d") == 3 * name.endswith("xlsx")


def test_a_year_in_a_date_cell(load):
    findings = load("sheets/year-in-date-cell.xlsx").report.findings
    assert [f.rule.severity for f in findings if "may also be the year 1998" in f.details] == [
        "warning"
    ]


def test_rico_0_2_relations_between_agents(store, load):
    load("rdf/rico02-succession.ttl")
    assert pairs(store, "hasSuccessor") == [("B1", "B2")]
    query = "SELECT DISTINCT ?a ?b {{ ?n isdf:{} ?x ; isdf:period ?p . ?p isdf:earliest ?a OPTIONAL {{ ?p isdf:latest ?b }} }}"
    assert rows(store, query.format("laterAgent"))[0][0] == "1958-07-01"
    assert rows(store, query.format("relatedAgent")) == [("1950-01-01", "1958-12-31")]


def test_rico_activities_that_are_no_functions(store, load):
    load("rdf/rico01-edit-as-function.ttl", "rdf/rico-activity-sentence.ttl")
    assert names(store, "Function") == []
    assert "keep the slipways" in column(store, "SELECT ?n { ?a isdf:functionNote ?n }")[0]


def test_what_a_thesaurus_has_beside_its_concepts(store, load, notices):
    result = load("rdf/skos-foreign-links.ttl", "rdf/skos-mapping-file.ttl")
    assert [name for name in result.unmapped if name.endswith("isPerformedBy")]
    assert [each for each in notices if "isPerformedBy" in each and "--construct" in each]
    assert count(store, "?a skos:exactMatch ?b") == 1


def test_a_time_with_an_offset(store, load):
    load("rdf/skos-date-offset.ttl")
    assert column(store, "SELECT ?d { ?p isdf:edtf ?d }") == ["2012-11-22"]


def test_deprecated_concepts_and_hidden_labels(store, load):
    load("rdf/deprecated-hidden.ttl")
    assert column(store, "SELECT ?s { ?d isdf:status ?s }") == [str(TERM.deprecated)]
    assert pairs(store, "replacementTerm") == [("d1", "d2")]
    index = index_of(store)
    assert [
        (item.label, sure) for item, _, sure in reconcile(index, "Lamplighting", ["function"], 1)
    ] == [("Lamplighting", False)]
    assert [item.label for item in find(index, Search("Streetlitez"), 0, 5).items] == [
        "Street lighting"
    ]
    assert store.ask("who", "Streetlitez").about.identifier == "d2"


def test_redundant_and_transitive_links(store, load):
    report = load("rdf/redundant.ttl").report
    assert [
        (f.subject, f.rule.severity) for f in report.findings if f.rule.id == "redundant-parent"
    ] == [("“Pilot exams” (r3)", "info")]
    index = index_of(store)

    def tree(parent):
        return {
            each.item.identifier: tree(each.item) for each in index.branches(parent, None, 0, 9)
        }

    assert tree(None) == {"r1": {"r2": {"r3": {}}}, "t1": {"t2": {}}}


def test_shapes_that_import_others_are_no_pass():
    folder = CASES / "rdf/owl-imports"
    with pytest.raises(IsdfError, match=r"more\.ttl"):
        isdf_graph.validate(folder / "f.csv", shapes=folder / "main.ttl")
    report = isdf_graph.validate(
        folder / "f.csv", shapes=[folder / "main.ttl", folder / "more.ttl"]
    )
    assert "History is needed" in [f.message for f in report.findings]


def test_a_class_that_is_a_shape_targets_its_instances():
    assert isdf_graph.validate(
        CASES / "rdf/owl-imports/f.csv", shapes=CASES / "rdf/implicit-target.ttl"
    ).fails("violation")


@pytest.mark.parametrize("packed", [False, True])
def test_a_new_file_takes_the_options_of_its_folder_or_archive(store, tmp_path, notices, packed):
    for version, options in (("v1", {"scope": "Z"}), ("v2", {})):
        path = shutil.copytree(
            CASES / "imports/scope" / version, tmp_path / "in", dirs_exist_ok=True
        )
        store.add(shutil.make_archive(tmp_path / "all", "zip", path) if packed else path, **options)
    assert answers(store, "who", "GB/1", "identifier") == ["B1"]
    assert [each for each in notices if "take the --scope" in each]


def test_a_small_namesake_does_not_replace_a_large_file(store, tmp_path):
    shutil.copytree(CASES / "imports/namesake", tmp_path / "in")
    store.add(tmp_path / "in/north/f.csv")
    shutil.rmtree(tmp_path / "in/north")
    assert store.add(tmp_path / "in/south/f.csv").counts["functions"] == 53
