"""EAC-F, EAC-CPF and EAD."""

import re
import sqlite3
from contextlib import closing

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from lxml import etree

import isdf_graph
from helpers import TURTLE, column, count, pairs, rows, rule_ids
from isdf_graph import ReadError, Store, read_graph
from isdf_graph.browse.words import words
from isdf_graph.common.text import _unaccented_in_any_script, fold, one_line, tidy, unaccented
from isdf_graph.link.lookup_keys import loose
from isdf_graph.model.descriptions import Options
from isdf_graph.read.file import File
from isdf_graph.read.xml import elements
from isdf_graph.read.xml_parsing import root_element

THESAURUS = (
    TURTLE
    + ':LIST-d3nyug261d a skos:Concept ; skos:notation "T1" ; skos:prefLabel "Taxes" . :w a skos:Concept ; skos:notation "W1" ; skos:prefLabel "Water" .'
)
CPF = """<eac-cpf xmlns="urn:isbn:1-931666-33-4" xmlns:xlink="http://www.w3.org/1999/xlink">
<control><recordId>A1</recordId></control>
<cpfDescription>
  <identity><entityType>person</entityType>
    <nameEntry><part>Alias</part><alternativeForm>x</alternativeForm></nameEntry>
    <nameEntry><part>Mayor</part><part>First</part></nameEntry>
    <nameEntry audience="internal"><part>SECRET name</part></nameEntry>
  </identity>
  <description>
    <existDates><dateRange><fromDate standardDate="1850">an VIII</fromDate><toDate standardDate="1900"/></dateRange></existDates>
    <functions>
      <function><term vocabularySource="d3nyug261d">Impôts</term><dateRange><fromDate>1870</fromDate><toDate>1880</toDate></dateRange></function>
      <function><term vocabularySource="aat">Water</term></function>
      <function><term vocabularySource="aat">Roads</term></function>
      <function><term>Looks after the town's parks and gardens.</term></function>
      <function audience="internal"><term>SECRET function</term></function>
    </functions>
    <biogHist><p>One <span audience="internal">SECRET</span>paragraph.</p><p>Another.</p></biogHist>
    <places><place><placeEntry>Town</placeEntry></place></places>
  </description>
  <relations>
    <cpfRelation cpfRelationType="temporal-later" xlink:href="A2"><relationEntry>Next</relationEntry></cpfRelation>
    <resourceRelation resourceRelationType="creatorOf" xlink:href="FA1"><relationEntry>Papers</relationEntry></resourceRelation>
  </relations>
</cpfDescription></eac-cpf>"""
EAD = """<?xml version="1.0"?>
<!DOCTYPE ead PUBLIC "+//ISBN 1-931666-00-8//DTD ead.dtd" "ead.dtd">
<ead><eadheader><eadid>FA1</eadid></eadheader>
<archdesc level="fonds"><did><unitid>MS 100</unitid><unittitle>Caf&eacute; papers</unittitle>
  <unitdate normal="1850-01-01 / 1860-12-31, 1870/1880">Second Empire and after</unitdate>
  <origination><persname authfilenumber="A1">Mayor</persname></origination>
  <origination label="source"><persname>A donor</persname></origination></did>
<dsc>
  <c01 level="series"><did><unitid>MS 100/A</unitid><unittitle>Tax</unittitle></did>
    <controlaccess><controlaccess><function authfilenumber="d3nyug261d">x</function></controlaccess></controlaccess>
    <c02><did><unitid>1</unitid><unittitle>Rolls</unittitle></did></c02>
    <c02 audience="internal"><did><unittitle>SECRET file</unittitle></did><c03 audience="external"><did><unittitle>SECRET item</unittitle></did></c03></c02>
  </c01>
  <c01><did><unittitle>Water <emph audience="internal">SECRET</emph>works</unittitle></did>
    <c02><did><unitid>1</unitid><unittitle>Plans</unittitle></did><scopecontent audience="internal"><p>SECRET</p></scopecontent></c02>
  </c01>
</dsc></archdesc></ead>"""


@pytest.fixture
def files(write):
    return [write("t.ttl", THESAURUS), write("agent.xml", CPF), write("aid.xml", EAD)]


def test_an_authority_record(files):
    graph = read_graph(files)
    about = "SELECT ?n ?o ?h ?note ?t ?e { ?a a isdf:Person ; isdf:authorisedName ?n ; isdf:otherName ?o ; isdf:history ?h ; isdf:functionNote ?note ; isdf:period [ isdf:dateText ?t ; isdf:edtf ?e ] }"
    assert rows(graph, about) == [
        (
            "Mayor, First",
            "Alias",
            "One paragraph.\n\nAnother.",
            "Looks after the town's parks and gardens.",
            "an VIII - 1900",
            "1850/1900",
        )
    ]
    assert pairs(graph, "performs") == [("A1", "Roads"), ("A1", "T1"), ("A1", "W1")]
    assert column(graph, "SELECT ?e { ?p a isdf:Performance ; isdf:period/isdf:edtf ?e }") == [
        "1870/1880"
    ]
    assert pairs(graph, "hasSuccessor") == [("A1", "A2")]


def test_a_finding_aid(files, store):
    result = store.add(files)
    assert rule_ids(result.report, "violation") == []
    assert pairs(store, "creator") == [("MS 100", "A1")]
    assert pairs(store, "documents") == [("MS 100/A", "T1")]
    assert pairs(store, "parentUnit") == [
        ("1", "MS 100/A"),
        ("1", "Water works"),
        ("MS 100/A", "MS 100"),
        ("Water works", "MS 100"),
    ]
    assert column(store, "SELECT ?f { ?r isdf:fullIdentifier ?f }") == [
        "MS 100/A/1",
        "MS 100/n2",
        "MS 100/n2/1",
    ]
    assert column(
        store, 'SELECT ?e { ?r isdf:title "Café papers" ; isdf:period/isdf:edtf ?e }'
    ) == ["1850-01-01/1860-12-31", "1870/1880"]
    assert store.ask("provenance", "MS 100/n2/1").about.name == "Plans"
    assert result.unmapped == {"places": 1, "origination that is a source": 1}


def test_nothing_internal_reaches_the_graph_or_the_report(files, store, notices):
    report = store.add(files).report
    assert not any(
        b"SECRET" in path.read_bytes()
        for path in (store.path / "editions").rglob("*")
        if path.is_file()
    )
    assert "SECRET" not in report.render(fold=False)
    assert [each.partition(": ")[2] for each in notices] == [
        "left out 3 elements marked internal."
    ] * 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "cp932"])
def test_xml_as_it_is_saved(write, encoding):
    name = "水道" if encoding == "cp932" else "Forêts"
    declared = {"cp932": "Shift_JIS", "cp1252": "ISO-8859-1"}.get(encoding, "UTF-8")
    text = f'\n<?xml version="1.0" encoding="{declared}"?>\r\n<OAI-PMH><record>{CPF.replace("Alias", name).replace("Impôts", "")}</record></OAI-PMH>'
    assert column(
        read_graph(write("a", text.encode(encoding))), "SELECT ?n { ?a isdf:otherName ?n }"
    ) == [name]


@pytest.mark.parametrize(
    ("relation", "shortcut"),
    [
        (
            '<relation relationType="performance" targetType="corporateBody"><label>X</label></relation>',
            "performedBy",
        ),
        (
            '<relation relationType="agent" targetType="https://www.ica.org/standards/RiC/ontology#isOrWasPerformedBy"><label>X</label></relation>',
            "performedBy",
        ),
        (
            '<relation relationType="provenance" targetType="recordSet"><label>X</label></relation>',
            "documentedBy",
        ),
        (
            '<relation relationType="related" targetType="resource"><label>X</label></relation>',
            "relatedResource",
        ),
        (
            '<relation relationType="related" targetType="person"><label>X</label></relation>',
            "relatedResource",
        ),
        (
            '<relation relationType="hierarchical" targetType="function"><label>X</label><role>part of</role></relation>',
            "partOf",
        ),
        (
            '<relation relationType="sequential" targetType="function"><label>X</label><role>successor</role></relation>',
            "precedes",
        ),
        (
            '<relation relationType="hierarchical" targetType="function"><label>X</label></relation>',
            None,
        ),
    ],
)
@pytest.mark.parametrize("namespace", ["", 'xmlns="https://archivists.org/ns/eaf/v1"'])
def test_eac_f_relations(write, relation, shortcut, namespace):
    path = write(
        "f.xml",
        f"""<eaf {namespace}><control detailLevel="basic"><recordId>F1</recordId></control><functionsDescription><identity>
        <nameEntry><part>Water</part></nameEntry><classifications><classification localType="activityType">Task</classification></classifications>
        </identity><relations>{relation}</relations></functionsDescription></eaf>""",
    )
    graph = read_graph(path)
    assert count(graph, "?f a isdf:Task . ?d isdf:levelOfDetail term:partial") == 1
    assert (
        pairs(graph, shortcut) == [("F1", "X")]
        if shortcut
        else "undetermined-direction" in rule_ids(isdf_graph.validate(path))
    )


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (EAD.replace("</c01>", "", 1), "line 17", "mismatch"),
        (EAD[:-200], "line 14", "cannot be read"),
        (CPF.replace("Mayor", "T & T"), "line 6", "&amp;"),
        ("<ead><eadheader/></ead>", "", "no <archdesc>"),
        ("<mods><title/></mods>", "", "<mods>"),
        ("<ead>" + "<c>" * 5000, "line 1", "nested"),
    ],
    ids=lambda value: value[:10],
)
def test_bad_xml_is_refused_with_its_place_and_cause(write, text, place, cause):
    with pytest.raises(ReadError, match=cause) as caught:
        read_graph(write("bad.xml", text))
    assert caught.value.place == place


def test_rico_with_named_activities(write):
    text = """
    :water a rico:Activity ; rico:name "Water" ; rico:identifier "W" ; rico:beginningDate "1900"^^xsd:gYear ;
        rico:hasOrHadSubevent :wells ; rico:isOrWasAffectedBy [ a rico:Activity ; rico:name "Revision" ] .
    :wells a rico:Activity ; rico:name "Wells" ; rico:documentedBy :plans .
    :plans a rico:RecordSet ; rico:title "Plans" ; rico:identifier "P" ; rico:hasCreator :board .
    :board a rico:CorporateBody ; rico:name "Board" ; rico:identifier "B" .
    [] a rico:PerformanceRelation ; rico:relationHasSource :water ; rico:relationHasTarget :board ;
        rico:beginningDate "1910" ; rico:endDate "1920" .
    :board rico:performsOrPerformed :water ."""
    graph = read_graph(write("r.ttl", TURTLE + text))
    assert column(graph, "SELECT ?i { ?f a isdf:Function ; isdf:identifier ?i }") == ["W", "wells"]
    assert [pairs(graph, name) for name in ("hasPart", "documentedBy", "creator")] == [
        [("W", "wells")],
        [("wells", "P")],
        [("P", "B")],
    ]
    assert rows(
        graph, "SELECT ?e { ?p a isdf:Performance OPTIONAL { ?p isdf:period/isdf:edtf ?e } }"
    ) == [("1910/1920",)]


latin_texts = st.text(
    st.characters(min_codepoint=0x20, max_codepoint=0x24F)
    | st.sampled_from(" \n\t\u00a0\u202f\u0301\u200b\u2028\ue000\ue001’—…ẞẩ")
)


@given(latin_texts)
def test_the_shortcuts_for_latin_text_give_what_any_script_gets(text):
    plain = _unaccented_in_any_script(text)
    assert unaccented(text) == plain
    assert fold(text) == "".join(filter(str.isalnum, plain))
    # An invisible character sends the text the long way.
    assert tidy(text) == tidy(f"{text}\ufeff")


@given(st.text(st.characters() | st.sampled_from("00 1_-’°٠")))
@example("é" + "".join(map(chr, range(0x2190, 0x21C0))))
def test_a_loose_text_has_only_letters_and_digits_and_no_leading_zero(text):
    without_zeros = re.sub(r"(?<!\d)0+(?=\d)", "", unaccented(text))
    assert loose(text) == re.sub(r"[\W_]", "", without_zeros)


@pytest.mark.parametrize("length", [0, 2000, 2030, 50_000])
def test_the_root_is_found_however_far_from_the_start_it_is(length):
    data = f'<!--{"x" * length}--><a xmlns="urn:a" b="{"c" * 30}"><d/></a>'.encode()
    root = root_element(File("a.xml", data, Options()))
    assert (root.tag, root.get("b")) == ("{urn:a}a", "c" * 30)


@pytest.mark.parametrize("length", [0, 5000])
def test_a_file_whose_root_is_misspelt_is_an_error_even_in_a_folder(tmp_path, length):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.xml").write_text(f"<ed><p>{'x' * length}</p></ead>")
    with pytest.raises(ReadError, match=r"a.xml, line 1: this XML cannot be read"):
        Store(tmp_path / "store").add(tmp_path / "in")


@given(latin_texts)
def test_a_line_with_no_markup_is_read_as_any_other(text):
    element = etree.Element("p")
    element.text = text
    assert elements.line(element) == one_line(elements.prose(element))


@given(latin_texts)
def test_latin_text_is_indexed_alike_with_and_without_japanese_beside_it(text):
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute("CREATE VIRTUAL TABLE search USING fts5(text)")
        database.execute("CREATE VIRTUAL TABLE tokens USING fts5vocab(search, instance)")
        texts = [(f"{words(text)} 水",), (words(f"{text} 水"),)]
        database.executemany("INSERT INTO search VALUES (?)", texts)
        query = "SELECT term FROM tokens WHERE doc = ? ORDER BY offset"
        assert database.execute(query, [1]).fetchall() == database.execute(query, [2]).fetchall()
