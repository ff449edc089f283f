"""RDF in our vocabulary, and SKOS."""

import pyoxigraph
import pytest
import rdflib

import isdf_graph
from helpers import RELATIONSHIPS, TURTLE, column, count, pairs, rows, rule_ids
from isdf_graph import IsdfError, ReadError, read_graph

OWN = (
    TURTLE
    + """
:water a isdf:Function ; isdf:functionType term:function ;
    isdf:identifier "NZ/1" ; isdf:authorisedName "Water"@en ;
    dcterms:issued "1891"^^xsd:gYear ; :rank "01"^^xsd:int ;
    isdf:period [ isdf:dateText "1900-1950" ; isdf:edtf "1900/1950" ] .

:wells
    a isdf:Task ;
    isdf:identifier "NZ/2" ; isdf:authorisedName "Wells" ;
    isdf:partOf :water .

:board a isdf:CorporateBody ; isdf:identifier "B" ; isdf:authorisedName "Board" .
[] a isdf:Performance ; isdf:function :water ; isdf:resource :board ;
    isdf:period [ isdf:earliest "1910-01-01"^^xsd:date ; isdf:latest "1920-12-31"^^xsd:date ] .
"""
)
SYNTAXES = ["text/turtle", "application/n-triples", "application/n-quads", "application/trig", "application/rdf+xml", "application/ld+json"]  # fmt: skip


def in_syntax(turtle, media_type):
    syntax = pyoxigraph.RdfFormat.from_media_type(media_type)
    name = (
        pyoxigraph.NamedNode("http://example.org/g")
        if syntax.supports_datasets
        else pyoxigraph.DefaultGraph()
    )
    quads = [
        pyoxigraph.Quad(*quad.triple, name)
        for quad in pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE)
    ]
    return pyoxigraph.serialize(quads, format=syntax)


@pytest.mark.parametrize("media_type", SYNTAXES)
def test_each_syntax_is_found_from_the_content_and_kept_as_given(write, store, media_type):
    result = store.add(write("data", in_syntax(OWN, media_type)))
    assert rule_ids(result.report) == ["missing-type"]
    assert result.report.findings[0].places[0].position.startswith("line")
    assert rows(
        store.graph(),
        "SELECT ?y ?r { <http://example.org/water> dcterms:issued ?y ; <http://example.org/rank> ?r }",
    ) == [("1891", "01")]
    assert column(
        store,
        'SELECT ?y { ?f dcterms:issued ?y FILTER (?y >= "1850"^^xsd:gYear && ?y <= "1900"^^xsd:gYear) }',
    ) == ["1891"]
    assert [row["identifier"] for row in store.ask("who", "Water", date="1915").rows] == ["B"]
    assert not store.ask("who", "Water", date="1925").rows


def test_what_follows_from_the_triples_is_published(write):
    graph = read_graph(write("own.ttl", OWN))
    assert pairs(graph, "hasPart") == [("NZ/1", "NZ/2")]
    assert pairs(graph, "performs") == [("B", "NZ/1")]
    assert (
        count(
            graph,
            "?n a isdf:HierarchicalRelationship ; isdf:narrowerFunction [ a isdf:Function, rico:Activity ]",
        )
        == 1
    )
    assert column(graph, "SELECT ?l { ?f a isdf:Function ; isdf:period/isdf:latest ?l }") == [
        "1950-12-31"
    ]


def test_a_year_as_a_bound_is_a_violation_and_is_still_found(write, store):
    text = OWN.replace('"1910-01-01"^^xsd:date', '"1891"^^xsd:gYear')
    assert "wrong-datatype" in rule_ids(store.add(write("own.ttl", text)).report)
    assert (
        count(
            store,
            '?p isdf:earliest ?e FILTER (?e >= "1850-01-01"^^xsd:date && ?e < "1900-01-01"^^xsd:date) ?n a isdf:Performance ; isdf:period ?p',
        )
        == 1
    )
    assert [row["certainty"] for row in store.ask("who", "Water", date="1905").rows] == ["certain"]


def test_a_file_and_a_store_give_the_same_findings_with_the_subject_s_line(write, store):
    path = write("own.ttl", OWN)
    (finding,) = isdf_graph.validate(path).findings
    assert (str(finding.places[0]), finding.focus) == (
        "own.ttl, line 8",
        "http://example.org/wells",
    )
    assert store.add(path).report.findings == (finding,)


def test_a_sheet_links_to_the_user_s_iris(write):
    graph = read_graph(
        [write("own.ttl", OWN), write("r.csv", RELATIONSHIPS + "nz / 2,performed by,,Board,,,\n")]
    )
    assert column(graph, "SELECT ?b { <http://example.org/wells> isdf:performedBy ?b }") == [
        "http://example.org/board"
    ]


def test_blank_nodes_of_two_files_stay_apart_and_blank_functions_get_iris(write, store):
    text = (
        TURTLE
        + '_:f a isdf:Function ; isdf:identifier "X" ; isdf:period _:p . _:p isdf:dateText "1950" .'
    )
    store.add(
        [write("a.ttl", text), write("b.ttl", text.replace("X", "Y").replace("1950", "1960"))]
    )
    assert rows(store, "SELECT ?f ?e { ?f isdf:period/isdf:earliest ?e }") == [
        ("http://localhost:8000/function/X", "1950-01-01"),
        ("http://localhost:8000/function/Y", "1960-01-01"),
    ]


def test_our_own_graph_reads_back_as_itself():
    graph = isdf_graph.example_graph()
    extra = set(read_graph(graph)) ^ set(graph)
    assert extra == set()


THESAURUS = (
    TURTLE
    + """@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
:top a skos:Concept ; skos:prefLabel "Health"@en, "Santé"@fr ; skos:notation "01" ; skos:narrower :mid ; skos:altLabel "Care" .
:mid a skos:Concept ; xl:prefLabel [ xl:literalForm "Hospitals" ] ; skos:altLabel "Care" ; skos:definition " Beds. " .
:low skos:broader :mid, :top ; skos:prefLabel "Wards" ; skos:related :gone, :lone ; skos:exactMatch :elsewhere .
:lone a skos:Concept ; skos:prefLabel "Old" ; dcterms:isReplacedBy :top .
"""
)


def test_concepts_become_functions_that_they_classify(write):
    graph = read_graph(write("t.ttl", THESAURUS))
    query = "SELECT ?i ?l ?t ?c { ?f isdf:identifier ?i ; rdfs:label ?l ; isdf:functionType/rdfs:label ?t ; isdf:typeDerived true ; isdf:classification ?c }"
    assert rows(graph, query) == [
        ("01", "Health", "Function", "http://example.org/top"),
        ("lone", "Old", "Function", "http://example.org/lone"),
        ("low", "Wards", "Activity", "http://example.org/low"),
        ("mid", "Hospitals", "Subfunction", "http://example.org/mid"),
    ]
    assert pairs(graph, "partOf") == [("low", "01"), ("low", "mid"), ("mid", "01")]
    assert column(
        graph, "SELECT ?i { ?f a isdf:Mention ; isdf:identifier ?i ; isdf:associatedWith ?g }"
    ) == ["gone"]
    assert count(graph, '?f isdf:otherName "Care"') == 2
    assert count(graph, "?f isdf:classification/skos:exactMatch ?other") == 1
    assert pairs(graph, "precedes") == []


def test_an_option_sets_the_type(write):
    graph = read_graph(write("t.ttl", THESAURUS), function_type="Activity")
    assert (count(graph, "?f a isdf:Activity"), count(graph, "?f isdf:typeDerived ?d")) == (4, 0)


def test_a_cycle_is_imported_and_its_functions_are_named(write):
    report = isdf_graph.validate(write("t.ttl", THESAURUS + ":top skos:broader :low ."))
    assert rule_ids(report, "violation") == ["hierarchy-cycle"]
    assert {f.subject for f in report.findings if f.rule.id == "hierarchy-cycle"} == {
        "“Health” (01)",
        "“Hospitals” (mid)",
        "“Wards” (low)",
    }
    assert rule_ids(report, "warning") == []


XML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE rdf:RDF SYSTEM "missing.dtd" [ <!ENTITY ex "http://example.org/"> %s ]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:skos="http://www.w3.org/2004/02/skos/core#">
  <skos:Concept rdf:about="&ex;a">
    <skos:prefLabel>Fo<!-- a comment -->rêts%s</skos:prefLabel>
  </skos:Concept>
</rdf:RDF>"""


def test_rdf_xml_with_a_doctype_a_comment_and_an_old_encoding(write):
    graph = read_graph(write("t.rdf", (XML % ("", "")).encode("latin-1")))
    assert rows(graph, "SELECT ?n ?c { ?f isdf:authorisedName ?n ; isdf:classification ?c }") == [
        ("Forêts", "http://example.org/a")
    ]


def test_xml_reaches_no_other_file_and_multiplies_no_text(write, notices):
    secret = write("secret.txt", "hidden")
    laughs = '<!ENTITY l0 "ha">' + "".join(
        f'<!ENTITY l{n} "{f"&l{n - 1};" * 10}">' for n in range(1, 10)
    )
    with pytest.raises(ReadError, match="multiply"):
        read_graph(write("t.rdf", (XML % (laughs, "&l9;")).encode("latin-1")))
    outside = f'<!ENTITY s SYSTEM "{secret.as_uri()}"> <!ENTITY % p SYSTEM "{secret.as_uri()}"> %p;'
    path = write("t.rdf", (XML % (outside, "&s; d&eacute;j&agrave;")).encode("latin-1"))
    graph = read_graph(path, notify=notices.append)
    assert column(graph, "SELECT ?n { ?f isdf:authorisedName ?n }") == ["Forêts déjà"]
    assert "line 5: the text of &s; is in another file" in notices[0]


@pytest.mark.parametrize(
    ("name", "text", "place", "cause"),
    [
        ("a.ttl", TURTLE + ":a a isdf:Function .\n:a ex:b :c .", "line 3", "prefix ex:"),
        (
            "a.nt",
            "<http://a/a> <http://a/b> <http://a/c> .\n<http://a/a> <http://a/b c> 1 .",
            "line 2",
            "not valid RDF",
        ),
        (
            "a.jsonld",
            '{\n"@context": "context.jsonld", "@id": "http://a/a"}',
            "line 1",
            "never loaded",
        ),
        ("a.rdf", XML.replace("</skos:Concept>", "") % ("", ""), "line 7", "XML cannot be read"),
        ("a.rdf", XML.replace("&ex;a", "a b") % ("", ""), "line 4", "not valid RDF/XML"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_rdf_is_refused_with_its_place_and_cause(write, name, text, place, cause):
    with pytest.raises(ReadError, match=cause) as caught:
        read_graph(write(name, text))
    assert caught.value.place == place


def test_json_ld_says_which_keys_its_context_drops(write, notices):
    text = '{"@context": {"isdf": "https://w3id.org/isdf-graph/ontology#"}, "@id": "http://a/a", "@type": "isdf:Function", "history": "Lost"}'
    read_graph(write("a.jsonld", text), notify=notices.append)
    assert "“history”" in notices[0]


def test_rdf_with_no_target_is_not_a_pass(write):
    for data in (
        write("a.ttl", TURTLE + ":a :b :c ."),
        write("b.ttl", TURTLE + ':a isdf:scope "x" .'),
        rdflib.Graph(),
    ):
        with pytest.raises(IsdfError, match=r"(?i)nothing was checked|empty"):
            isdf_graph.validate(data)
