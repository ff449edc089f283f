import csv
import io
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

import isdf_graph
from helpers import FUNCTIONS, RELATIONSHIPS, column, pairs, rows, rule_ids
from isdf_graph import ReadError, read_graph
from isdf_graph.common.text import tidy
from isdf_graph.model.descriptions import Kind, Options
from isdf_graph.model.fields import FIELDS
from isdf_graph.rdf.ntriples import term
from isdf_graph.read.file import File
from isdf_graph.read.formats import read_file
from isdf_graph.read.headers import column as header_column
from isdf_graph.vocabulary.axioms import spellings

CLEAN = 'identifier,type,authorised_name,other_names,dates\n007,Activité,"Forêts, eaux",Bois|Étangs,1824 - 1940\n4.10,Tâche,Pêche,,1950-\n'
SEMICOLONS = CLEAN.replace(",", ";").replace("Forêts; eaux", "Forêts, eaux")
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows": SEMICOLONS.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "tabs": SEMICOLONS.replace(";", "\t").encode(),
    "sep line": f"sep=;\n{SEMICOLONS}".encode(),
    "title": f"Functions: export of 2020,,,,\n\n{CLEAN}".encode(),
    "blank rows": CLEAN.replace("\n", "\n,,,,\n\n").encode(),
    "spaces": SEMICOLONS.replace(";", " ; ").replace("|", " | ").encode(),
    "upper-case header": CLEAN.replace("authorised_name", "AUTHORIZED NAME").encode(),
    "decomposed": unicodedata.normalize("NFD", CLEAN).encode(),
    "line break for a bar": CLEAN.replace("Bois|Étangs", '"Bois\r\nÉtangs"').encode(),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()).encode(),
    "header twice": CLEAN.replace("4.10", CLEAN.splitlines()[0] + "\n4.10").encode(),
    "numbers": CLEAN.replace(CLEAN.splitlines()[0], "5.4.1,5.1.1,5.1.2,5.1.4,5.2.1").encode(),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_sheet_as_people_save_it_reads_like_a_clean_one(write, name):
    clean = read_graph(write("a/f.csv", CLEAN))
    assert rows(clean, "SELECT ?i ?n { ?f isdf:identifier ?i ; isdf:authorisedName ?n }") == [
        ("007", "Forêts, eaux"),
        ("4.10", "Pêche"),
    ]
    assert set(read_graph(write("b/f.csv", SAVED[name]))) == set(clean)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("水の警察", "cp932"),
        ("学生の登録", "euc-jp"),
        ("Kontrola samorządów łódzkich", "cp1250"),
        ("Gestão", "cp1252"),
        ("Métiers d’été", "cp1252"),
    ],
)
def test_an_old_encoding_is_guessed_and_the_guess_is_told(write, notices, name, encoding):
    graph = read_graph(
        write("f.csv", f"{FUNCTIONS}F1,Task,{name},\n".encode(encoding)), notify=notices.append
    )
    assert column(graph, "SELECT ?n { ?f isdf:authorisedName ?n }") == [name]
    assert "--encoding" in notices[0]


def test_the_standard_s_element_names_are_headers_in_every_language():
    for field in FIELDS[Kind.FUNCTION].values():
        names = spellings(
            term("element-" + field.element.lower().replace(".", "-").replace(" ", "-"))
        )
        assert names or not field.element
        for name in names if field.name != "script" else ():
            assert header_column(name.value.upper(), Kind.FUNCTION).field is field
            assert header_column(f"{field.element} {name.value}", Kind.FUNCTION).field is field


def test_a_relationships_sheet_under_the_standard_s_names(write):
    header = "5.4.1;5.3.1 Forme(s) autorisée(s) du nom/Identifiant de la fonction associée;Type;Catégorie de relation;Dates de la relation"
    paths = [
        write("f.csv", FUNCTIONS + "A,Task,Eau,\nB1,Function,Nature,\n"),
        write("r.csv", f"{header}\nA;Nature (B1);Fonction;Relation hiérarchique;1950\n"),
    ]
    assert pairs(read_graph(paths), "partOf") == [("A", "B1")]


def test_languages_prose_and_unknown_columns(write, notices):
    text = 'identifier,authorised_name,parallel_names@ja,history,Shelf 2,legislaton,5.4.7\nF1,A\\|B,水,"One | two\nThree",x|y,Act,eng; Latn\n'
    graph = read_graph(write("f.csv", text), notify=notices.append)
    assert rows(
        graph,
        "SELECT ?n ?h (LANG(?p) AS ?l) { ?f isdf:authorisedName ?n ; isdf:history ?h ; isdf:parallelName ?p }",
    ) == [("A|B", "One | two\nThree", "ja")]
    assert rows(graph, "SELECT ?l ?s { ?d isdf:language ?l ; isdf:script ?s }") == [("eng", "Latn")]
    assert rows(graph, "SELECT ?l ?v { ?f a isdf:Function ; ?p ?v . ?p rdfs:label ?l }") == [
        ("Shelf 2", "x|y"),
        ("legislaton", "Act"),
    ]
    assert any("legislaton" in each and "Did you mean legislation?" in each for each in notices)


@pytest.mark.parametrize(
    ("text", "events"),
    [
        (
            "Created October 2006|Revised October 2007",
            [("creation", "2006-10"), ("revision", "2007-10")],
        ),
        ("Date de création: 2007-05-11", [("creation", "2007-05-11")]),
        (
            "Criação: 3/4/2007 Revisão: 22/10/2007",
            [("creation", "2007-04-03"), ("revision", "2007-10-22")],
        ),
        ("2006年10月作成 2007年10月改訂", [("creation", "2006-10"), ("revision", "2007-10")]),
        ("2006 (created); 2008 (deleted)", [("creation", "2006"), ("deletion", "2008")]),
        ("2006-09-30|Approved by the board: 2007", [("", "2006-09-30"), ("", "2007")]),
    ],
)
def test_maintenance_dates_become_events(write, text, events):
    graph = read_graph(
        write("f.csv", f"identifier,authorised_name,maintenance_dates\nF1,A,{text}\n")
    )
    query = 'SELECT (STRAFTER(STR(?t), "#") AS ?type) ?e { ?d isdf:maintenanceEvent ?m . ?m isdf:period/isdf:edtf ?e OPTIONAL { ?m isdf:eventType ?t } }'
    assert rows(graph, query) == events


def test_other_dates_in_the_file_or_an_option_settle_the_order(write):
    def read(other, **options):
        path = write("f.csv", f"{FUNCTIONS}F1,Task,A,3/4/2007\nF2,Task,B,{other}\n")
        edtf = column(
            read_graph(path, **options),
            'SELECT ?e { ?f isdf:identifier "F1" ; isdf:period/isdf:edtf ?e }',
        )
        return edtf, rule_ids(isdf_graph.validate(path, **options), "warning")

    assert read("1950") == (["2007"], ["ambiguous-date"])
    assert read("22/10/2007") == (["2007-04-03"], [])
    assert read("1950", date_order="mdy") == (["2007-03-04"], [])


def test_sheets_of_agents_and_records(write):
    graph = read_graph(
        [
            write(
                "a.csv",
                "identifier,entity_type,authorised_name,performs\nA1,Corporate body,Treasury,F1\n",
            ),
            write(
                "r.csv",
                "identifier,title,level,creator,parent_unit,documents\nR1,Ledgers,Série,Treasury,R0,F1\n",
            ),
        ]
    )
    assert column(
        graph, "SELECT ?l { ?a a isdf:CorporateBody ; isdf:creatorOf/isdf:level/rdfs:label ?l }"
    ) == ["Series"]
    assert (pairs(graph, "performedBy"), pairs(graph, "childUnit")) == (
        [("F1", "A1")],
        [("R0", "R1")],
    )


@pytest.mark.parametrize(
    ("content", "place", "cause"),
    [
        (FUNCTIONS + 'F1,Task,A,\nF2,Task,"Open,\nF3,Task,C,\n', "row 3", "quote"),
        (FUNCTIONS + 'F1,Task,"Open,\nF2,Task,"B",\n', "row 2", "quote"),
        (FUNCTIONS + "F1,Task,Fish, game and forests,1950\n", "row 2", "5 cells"),
        ("identifier,id,authorised_name\nF1,F2,A\n", "row 2", "one value"),
        (f"{FUNCTIONS}F1,Task,Café été,\nF2,Task,".encode() + b"\xff,\n", "line 3", "0xFF"),
        ("colour,size\nred,2\n", "", "authorised_name"),
        ("", "", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "", "not a text file"),
    ],
)
def test_a_bad_sheet_is_refused_with_its_place_and_cause(write, content, place, cause):
    with pytest.raises(ReadError, match=cause) as caught:
        read_graph(write("bad.csv", content))
    assert caught.value.file.endswith("bad.csv")
    assert caught.value.place == place


def test_an_unknown_relation_is_kept_and_told(write, notices):
    graph = read_graph(
        write("r.csv", RELATIONSHIPS + "F1,perfomed by,B1,,,,\n"), notify=notices.append
    )
    assert column(graph, "SELECT ?l { ?r isdf:category/rdfs:label ?l }") == [
        "Associative",
        "perfomed by",
    ]
    assert "Did you mean “performed by”?" in notices[0]


CELL = st.text(
    st.characters(exclude_categories=["Cs", "Cc"]) | st.sampled_from('\n",;\t'),
    min_size=1,
    max_size=20,
)


@given(
    st.lists(st.tuples(CELL, CELL), min_size=1, max_size=4),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-16"]),
)
def test_whatever_a_spreadsheet_writes_is_read_back(cells, separator, encoding):
    cells = [(f"F{one}", f"H{other}") for one, other in cells]
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows([("identifier", "history"), *cells])
    reading = read_file(File("f.csv", out.getvalue().encode(encoding), Options()))
    found = [(each.identifier, each.values["history"][0].value) for each in reading.descriptions]
    assert found == [(tidy(one), tidy(other)) for one, other in cells]


@given(
    st.sampled_from(
        [
            b"",
            FUNCTIONS.encode(),
            RELATIONSHIPS.encode(),
            b"functions:\n- ",
            b'{"functions": [',
            b"<?xml",
            b"@prefix ",
        ]
    ),
    st.binary(max_size=40) | st.text(max_size=40).map(str.encode),
)
def test_any_bytes_are_read_or_refused_cleanly(start, rest):
    try:
        outcome = read_file(File("f", start + rest, Options())).format
    except ReadError as error:
        outcome = error.cause
    assert outcome
