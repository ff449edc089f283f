"""Siblings of the files in `cases/files`: the same faults in other languages and formats."""

import datetime
import io

import pytest
import rdflib
import xlwt
from lxml import etree
from openpyxl import Workbook

from helpers import (
    CASES,
    FUNCTIONS,
    RELATIONSHIPS,
    TERM,
    TURTLE,
    Server,
    answers,
    column,
    count,
    isdf,
    page,
    pairs,
    periods,
    rows,
    rule_ids,
    texts,
    with_settings,
)
from isdf_graph import ReadError, read_graph
from isdf_graph.dates import read_periods

EAD = "<ead><eadheader><eadid>F</eadid></eadheader><archdesc level='fonds'><did><unitid>F</unitid><unittitle>Fonds</unittitle>{}</did>{}</archdesc></ead>"
ATOM = "legacyId,parentId,identifier,title,levelOfDescription,publicationStatus,culture\n1,,F,Fonds,Fonds,{},{}\n"


def workbook(sheets, *, old=False):
    out = io.BytesIO()
    if old:
        book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
        for title, table in sheets.items():
            sheet = book.add_sheet(title)
            for y, row in enumerate(table):
                for x, value in enumerate(row):
                    sheet.write(y, x, value, *[day] * isinstance(value, datetime.date))
    else:
        book = Workbook()
        book.remove(book.active)
        for title, table in sheets.items():
            sheet = book.create_sheet(title)
            for row in table:
                sheet.append(row)
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *(("a.csv", ATOM.format(*each)) for each in (("Borrador", "es"), ("Preliminar", "pt"), ("Szkic", "pl"), ("下書き", "ja"), ("Черновик", "ru"))),
        *(("e.xml", EAD.format("", f"<odd type='publicationStatus'><p>{word}</p></odd>")) for word in ("Entwurf", "Ébauche", "draft")),
        *(("f.csv", f"identifier,type,authorised_name,status\nF,Task,A,{word}\n") for word in ("Non publié", "Borrador (2020)", "非公開", "unpublished", "DRAFT v2")),
        ("p.csv", "identifier,type,authorised_name,Published?\nF,Task,A,No\n"),
        ("d.yaml", "functions: [{identifier: F, authorised_name: A, status: Rascunho inicial}]"),
        ("c.xml", "<eac-cpf><control><recordId>F</recordId><publicationStatus>inProcess</publicationStatus></control><cpfDescription><identity><nameEntry><part>A</part></nameEntry></identity></cpfDescription></eac-cpf>"),
        ("n.ttl", TURTLE + ':a a isdf:Record ; isdf:identifier "F" ; isdf:status :brouillon .'),
    ],
)  # fmt: skip
def test_other_ways_of_saying_unpublished(store, write, name, text):
    result = with_settings(store, withhold_drafts=True).add(write(name, text), validate=False)
    assert sum(each.descriptions for each in result.added) == 1
    assert count(store, "?x isdf:identifier ?i") == 0


@pytest.mark.parametrize("word", ["Publié", "Publicado", "Opublikowano", "公表"])
def test_atom_s_published_in_other_languages(store, write, word):
    with_settings(store, withhold_drafts=True).add(write("a.csv", ATOM.format(word, "fr")))
    assert count(store, "?x isdf:identifier ?i") == 1


@pytest.mark.parametrize(
    "header",
    [
        "id,name,email,phone",
        "Identifiant,Nom,Adresse,Téléphone",
        "identifier,title,donorName,resourceType",
    ],
)
def test_a_sheet_of_another_kind_is_not_taken_on_a_loose_match(write, header):
    with pytest.raises(ReadError):
        read_graph(write("list.csv", f"{header}\n1,Ann,x,y\n"))


@pytest.mark.parametrize(
    ("relation", "expected"),
    [
        ("es el subordinado de", "subordinateTo"),
        ("ist der Vorgänger von", "hasSuccessor"),
        ("é o sucessor de", "hasPredecessor"),
    ],
)
def test_atom_s_relations_in_other_languages(write, relation, expected):
    text = f"subjectAuthorizedFormOfName,relationType,objectAuthorizedFormOfName,culture\nAlpha,{relation},Beta,xx\n"
    assert pairs(read_graph(write("r.csv", text)), expected) == [("Alpha", "Beta")]


@pytest.mark.parametrize(
    "headers",
    ["Start date,End date", "From,To", "Date de début,Date de fin", "Fecha de inicio,Fecha de fin", "Data de início,Data de fim", "開始日,終了日", "Data rozpoczęcia,Data zakończenia", "START_DATE,END_DATE"],
)  # fmt: skip
def test_start_and_end_by_their_usual_headers(write, headers):
    graph = read_graph(
        write("f.csv", f"identifier,type,authorised_name,{headers}\nF,Task,A,19210400,19589999\n")
    )
    assert periods(graph, "A") == [("1921-04-01", "1958-12-31")]


@pytest.mark.parametrize("old", [False, True], ids=["xlsx", "xls"])
def test_a_sheet_is_chosen_and_told_its_kind_and_defaults(store, write, old):
    sheets = {
        "Bodies": [["Ref", "Label", "start", "end"], [7, "Board", datetime.date(1921, 4, 1), 1958]],
        "Copy": [["identifier", "entity_type", "authorised_name"], [7, "Person", "Stale"]],
    }
    path = write("book.xls" if old else "book.xlsx", workbook(sheets, old=old))
    mapping = ("--column", "Ref=identifier", "--column", "Label=authorised_name")
    options = ("--sheet", "Bodies", "--kind", "agents", "--default", "entity_type=Corporate body")
    isdf("import", path, *options, *mapping, "--store", store.path)
    assert column(store, "SELECT ?i { ?a a isdf:CorporateBody ; isdf:identifier ?i }") == ["7"]
    assert periods(store, "Board") == [("1921-04-01", "1958-12-31")]
    assert count(store, "?a a isdf:Agent") == 1
    assert store.add(path).unchanged
    with pytest.raises(ReadError, match="Bodies"):
        store.add(path, sheet="Bodys")


def test_a_default_stands_for_a_column_that_a_sheet_lacks(write):
    path = write("r.csv", "function,target_identifier,start,end\nF1,B1,1950,\n")
    graph = read_graph(path, defaults={"relation": "performed by", "end": "ongoing"})
    assert pairs(graph, "performedBy") == [("F1", "B1")]
    assert count(graph, "?p isdf:ongoing true") == 1


@pytest.mark.parametrize("placeholder", ["-", "–", "N/A", "?", "none", "unknown", "NULL", "NA"])
def test_other_placeholders(write, placeholder):
    links = "".join(
        f"F{n},performed by,{placeholder},{name},,,\n" for n, name in enumerate(("Alpha", "Beta"))
    )
    assert pairs(read_graph(write("r.csv", RELATIONSHIPS + links)), "performedBy") == [
        ("F0", "Alpha"),
        ("F1", "Beta"),
    ]


@pytest.mark.parametrize(
    ("date", "expected"),
    [
        ("<unitdate era='bc' normal='0350'>350</unitdate>", [("-0349-01-01", "-0349-12-31")]),
        ("<unitdate calendar='hebrew'>5700</unitdate>", []),
        ("<unitdate calendar='buddhist' normal='1957'>2500</unitdate>", [("1957-01-01", "1957-12-31")]),
        ("<unitdate>18 brumaire an VIII</unitdate>", [("1799-11-09", "1799-11-09")]),
        ("<unitdate datechar='custody'>1990</unitdate><unitdate>1900</unitdate>", [("1900-01-01", "1900-12-31")]),
        ("<unitdate label='Date de numérisation'>2019</unitdate>", []),
    ],
)  # fmt: skip
def test_the_era_calendar_and_kind_of_a_date(write, date, expected):
    assert periods(read_graph(write("e.xml", EAD.format(date, ""))), "Fonds") == expected


@pytest.mark.parametrize("text", ["1907-8", "1921/2", "2001/02"])
def test_two_fair_readings_give_the_wider_with_a_doubt(text):
    (period,) = read_periods(text)
    assert (int(period.latest[:4]) - int(period.earliest[:4]), period.problem) == (
        1,
        "ambiguousDate",
    )


def test_a_shelf_mark_that_two_finding_aids_share_is_no_violation(store, write):
    unit = "<dsc><c><did><unitid>MC/ET/I/1</unitid><unittitle>Box</unittitle></did></c></dsc>"
    aids = [
        write(f"{n}.xml", EAD.format("", unit).replace(">F<", f">{n}<")) for n in ("MC", "MC/ET")
    ]
    assert rule_ids(store.add(aids).report) == ["shared-reference-code"]


def test_the_exports_of_links_between_agents_and_of_a_bare_function(store, write, tmp_path):
    links = "A,has successor,B,,,,1950\nA,subordinate to,C,,,,\n"
    with_settings(store, publisher="Town Archive").add(
        [write("f.csv", FUNCTIONS + "F,Task,Bare,\n"), write("r.csv", RELATIONSHIPS + links)]
    )
    store.export("rico", tmp_path / "rico.ttl")
    graph = rdflib.Graph().parse(tmp_path / "rico.ttl")
    assert [
        count(graph, f"?n a rico:Agent{kind}Relation") for kind in ("Temporal", "Hierarchical")
    ] == [1, 1]
    store.export("eac-f", tmp_path / "f.xml")
    tree = etree.parse(tmp_path / "f.xml")
    assert tree.findtext(".//{*}agencyName") == "Town Archive"
    assert tree.findtext(".//{*}eventDateTime")
    assert (
        count(read_graph(tmp_path / "f.xml"), "?d isdf:institution|isdf:maintenanceEvent ?x") == 0
    )


HANDOVERS = """\
SOLE,performed by,A,,,,1900-1925
SOLE,performed by,B,,,,1925-1950
SOLE,performed by,C,,,,1926-1950
MANY,performed by,A,,,,1900-1925
MANY,performed by,B,,,,1900-1925
MANY,performed by,C,,,,1926-1950
MANY,performed by,D,,,,1926-1950
A,has successor,D,,,,
"""


def test_the_timeline_draws_only_certain_handovers(store, write):
    functions = write("f.csv", FUNCTIONS + "SOLE,Task,Sole,\nMANY,Task,Many,\n")
    store.add([functions, write("r.csv", RELATIONSHIPS + HANDOVERS)])
    columns = ("fromIdentifier", "toIdentifier", "certainty")
    assert answers(store, "handovers", "SOLE", *columns) == ["A B certain", "A C possible"]
    assert answers(store, "handovers", "MANY", *columns) == ["A D certain"]
    with Server("--store", store.path) as server:
        for function in ("SOLE", "MANY"):
            assert (
                len(page(server, f"/function/{function}").xpath("//line[@class='handover']")) == 1
            )
        (note,) = texts(
            page(server, "/questions/handovers", about="MANY", lang="fr"), "//p[@class='notice']"
        )
        assert "3 paires" in note


def test_a_deprecated_term_is_marked_and_a_hidden_name_is_never_shown(store, write):
    concepts = """:old a skos:Concept ; skos:prefLabel "Lamps"@fr ; :status "superseded" .
        :new a skos:Concept ; skos:prefLabel "Lights" ; skos:hiddenLabel "Lites" ; dcterms:replaces :old ."""
    store.add(write("t.ttl", TURTLE + concepts))
    assert column(store, "SELECT ?s { ?d isdf:status ?s }") == [str(TERM.deprecated)]
    with Server("--store", store.path) as server:
        assert texts(page(server, "/function/old"), "//p[@class='notice']") == [
            "This term is deprecated. Use instead: Lights"
        ]
        assert [each["name"] for each in server.get("/api/search", q="lites").json()["items"]] == [
            "Lights"
        ]
        assert "Lites" not in server.get("/function/new", "text/html").text
        assert "Lites" not in server.get("/api/description", iri="function/new").text


def test_a_sheet_pasted_with_the_fences_of_a_code_block(write):
    graph = read_graph(write("f.csv", f"```csv\r\n{FUNCTIONS}F,Task,A,\r\n```\r\n"))
    assert column(graph, "SELECT ?i { ?f a isdf:Function ; isdf:identifier ?i }") == ["F"]


@pytest.mark.parametrize("format", ["yaml", "csv", "xlsx"])
def test_doubts_about_dates_and_the_kinds_of_mentions_survive_an_export(store, tmp_path, format):
    names = (
        "xml/date-bounds.xml",
        "xml/not-before.xml",
        "xml/normal-contradicts.xml",
        "xml/eac-f-relations.xml",
        "sheets/year-in-date-cell.xlsx",
        "answers/certainty.yaml",
        "rdf/deprecated-hidden.ttl",
    )
    store.add([CASES / name for name in names], validate=False)
    store.export(format, path := tmp_path / ("out" if format == "csv" else f"out.{format}"))
    properties = "isdf:earliest isdf:latest isdf:latestStart isdf:earliestEnd isdf:edtf isdf:ongoing isdf:dateProblem isdf:resource isdf:hiddenName isdf:replacementTerm"
    query = f"SELECT ?s ?p ?o {{ VALUES ?p {{ {properties} }} ?s ?p ?o }}"
    assert rows(read_graph(path), query) == rows(store, query)
