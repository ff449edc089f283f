"""Findings are in the reader's language, lead to their fields, and are listed a page at a time."""

import re
from collections import Counter
from contextlib import contextmanager

import lxml.html
import pytest
from babel.dates import get_month_names
from babel.messages import pofile
from openpyxl import Workbook

import isdf_graph
from changing_graph import OURS, ChangingGraph, node
from helpers import BASE, FUNCTIONS, RELATIONSHIPS, TURTLE, page, texts, with_settings
from isdf_graph.common.i18n import LANGUAGES, LOCALE
from isdf_graph.graph.stored import Place
from isdf_graph.rdf.ntriples import TYPE, isdf
from isdf_graph.read.atom_database import site
from isdf_graph.store.inputs import shapes_of
from isdf_graph.store.standalone import graph_of_paths
from isdf_graph.validation.stored_findings import StoredFindings
from isdf_graph.validation.wording import translated_place
from isdf_graph.vocabulary.axioms import known_terms, labels
from test_rules import CASES

TRANSLATED = [language for language in LANGUAGES if language != "en"]
# The values are words that a finding also has, and that must stay as they are.
SHEET = """identifier,type,authorised_name,dates,status,maintenance_dates,language,history,part_of
NZ/1,Task,kept,this or that,Draft,Created 2007-20-02,esp,,
NZ/2,Function,Dams,1905/06,Unreviewed,,,,NZ/1
NZ/3,Task,Weirs,1950-1910,,,,Old,
NZ/4,Task,Locks,3/4/2007,,,,Old,
NZ/5,Task,Pumps,38000,,,,Old,
NZ/6,Task,Mains,1950,,,,Old,
NZ/7,Task,Taps,1950,,,,Old,
"""
LINKS = RELATIONSHIPS + "NZ/6,performed by,B1,Board,Corporate body,,1800-1700\n"


def every_fault_in_rdf():
    """Returns the faults of all the rules as one file, each with nodes of its own."""
    faults = [text for broken, _ in CASES.values() for text in broken]
    parts = [f"@prefix : <urn:case:{number}:> .\n{text}\n" for number, text in enumerate(faults)]
    return TURTLE + "".join(parts)


@contextmanager
def findings_in(store):
    with store._folder.current() as edition:
        yield StoredFindings(edition.whole)


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    """The findings of a store that breaks every rule, and has each kind of conflict and place."""
    folder = tmp_path_factory.mktemp("faulty")
    for name, text in (("f.csv", SHEET), ("r.csv", LINKS), ("all.ttl", every_fault_in_rdf())):
        (folder / name).write_text(text)
    book = Workbook()
    book.active.title = "row 9"
    for row in (["identifier", "type", "authorised_name"], ["NZ/8", "", "Wells"]):
        book.active.append(row)
    book.create_sheet("Spare").append(["identifier", "type", "authorised_name"])
    book.save(folder / "book.xlsx")
    paths = sorted(folder.iterdir())
    store = isdf_graph.Store(folder / "store", notify=lambda _: None)
    with_settings(store, withhold_drafts=True).add(paths, validate=False)
    store.edit("NZ/3", set={"history": "deleted"})
    store.edit("NZ/4", unset="history")
    store.delete("NZ/7")
    store.create("function", set={"identifier": "NZ/9", "authorised_name": "Sewers"})
    changed = SHEET.replace("1910,,,,Old", "1910,,,,New").replace(
        "Taps,1950,,,,Old", "Taps,1950,,,,"
    )
    (folder / "f.csv").write_text(re.sub("NZ/4.*\n", "", changed))
    store.add(folder / "f.csv")
    with findings_in(store) as findings:
        yield findings


def about(findings, identifier, language="en", kind="function"):
    iri = f"{BASE}{kind}/{identifier.replace('/', ':')}"
    return {each.rule.id: each for each in findings.findings_about(OURS, iri, language)}


def words(text):
    """Returns the words in Latin letters, but not the IRIs and the prefixed names."""
    text = re.sub(r"<\S*>|(?:isdf|term|xsd):[A-Za-z]+", " ", text)
    return set(re.findall(r"[a-zà-ž]{2,}", text.lower()))


def words_of(language):
    """Returns every word that the catalogue, the vocabulary and the calendar have in a language."""
    with (LOCALE / f"{language}.po").open("rb") as file:
        known = [each.string for each in pofile.read_po(file) if each.id]
    known += [each.value for term in known_terms() for each in labels(term) if each.language == language]  # fmt: skip
    known += get_month_names("wide", "stand-alone", language).values()
    return words(re.sub(r"%\(\w+\)s", " ", " ".join(known)))


@pytest.mark.parametrize("language", TRANSLATED)
def test_no_english_is_left_in_the_findings_of_any_rule(faulty, language):
    english, report = faulty.report(OURS), faulty.report(OURS, language)
    assert {each.rule.id for each in report.findings} == {rule.id for rule in OURS.own_rules()}
    rows = " ".join([*SHEET.splitlines()[1:], "Board Wells Sewers New deleted row"])
    given = words(rows) - {"task", "function", "draft"}
    given |= words(" ".join(re.findall(r'"([^"]*)"', every_fault_in_rdf())))
    allowed = words_of(language) | given
    for ours, theirs in zip(english.findings, report.findings, strict=True):
        assert (ours.rule.id, ours.focus, ours.field) == (
            theirs.rule.id,
            theirs.focus,
            theirs.field,
        )
        assert ours.message != theirs.message
        assert ours.rule.title != theirs.rule.title
        assert ours.rule.fix != theirs.rule.fix
        said = [theirs.message, theirs.subject, theirs.value, theirs.details]
        said += [theirs.rule.title, theirs.rule.fix, *(place.position for place in theirs.places)]
        assert words(" ".join(said)) <= allowed, theirs
    tree = lxml.html.fromstring(report.render("html", fold=False))
    assert set(tree.xpath("//@lang")) == {language}
    shown = " ".join(tree.xpath("//title/text() | //body//text()[not(parent::code)]"))
    assert words(shown) - allowed <= {"all", "ttl", "book", "xlsx", "isad"}


def test_our_words_are_translated_and_the_archivist_s_are_not(faulty):
    def said(identifier, rule):
        found = about(faulty, identifier, "pl")[rule]
        return found.subject, found.value, found.details, str(found.places[0])

    assert said("NZ/1", "unread-date") == ("„kept” (NZ/1)", "„this or that”", "", "f.csv, wiersz 2")
    assert said("NZ/2", "ambiguous-date")[2] == (
        "sugerowana data „1905-06 lub 1905/1906”; może to być także czerwiec 1905"
    )
    assert said("NZ/2", "part-outranks-parent")[2] == "typ „Funkcja”; „kept” (NZ/1): typ „Zadanie”"
    assert said("NZ/3", "edit-conflict")[1:3] == (
        "„historia”",
        "„historia”: wartość po edycji „deleted”; „historia”: wartość w pliku „New”",
    )
    for text in ("„cały opis”", "„historia: nic”", "„brak takiego opisu”"):
        assert text in said("NZ/4", "edit-conflict")[2]
    assert "„usunięty”" in said("NZ/7", "edit-conflict")[2]
    assert "„usunięto – historia: Old”" in said("NZ/7", "edit-conflict")[2]
    assert said("NZ/8", "missing-type")[3] == "book.xlsx, arkusz row 9, wiersz 2"
    assert said("NZ/9", "missing-type")[3] == "utworzono przez edycję"


def test_a_position_in_atom_s_database_is_translated():
    for noun in site._NOUNS.values():
        position = translated_place(Place("atom", f"{noun} water"), "ja").position
        assert words(position) == {"water"}


def test_a_finding_names_its_field(faulty):
    def fields(identifier):
        return {rule: each.field for rule, each in about(faulty, identifier).items()}

    assert fields("NZ/1") == {
        "unread-date": "dates",
        "impossible-date": "maintenance_dates",
        "bad-language-code": "language",
        "part-outranks-parent": "type",
    }
    assert fields("NZ/2")["unknown-status"] == "status"
    assert fields("NZ/3") == {"period-reversed": "dates", "edit-conflict": "history"}
    assert fields("NZ/4")["edit-conflict"] == ""


def test_every_rule_about_an_element_gives_a_field(faulty):
    with_field = {each.rule.id for each in faulty.report(OURS).findings if each.field}
    assert {rule.id for rule in OURS.own_rules()} - with_field == {
        "missing-end",
        "outside-function-dates",
        "self-relationship",
        "stated-type-conflict",
        "undescribed-mention",
        "undetermined-direction",
        "unknown-term",
    }


def test_a_finding_on_a_relationship_is_found_from_either_end(faulty):
    found = about(faulty, "NZ/6")["period-reversed"]
    assert found.relationship.startswith(f"{BASE}relationship/")
    assert found.field == ""
    function, body = found.descriptions
    assert function == f"{BASE}function/NZ:6"
    assert found in faulty.findings_about(OURS, body)
    own = about(faulty, "NZ/3")["period-reversed"]
    assert (own.descriptions, own.relationship) == ((f"{BASE}function/NZ:3",), "")


def test_the_pages_of_the_work_list_are_the_report(faulty):
    report = faulty.report(OURS, "fr")
    first = faulty.work_list(OURS, "fr")
    pages = [faulty.work_list(OURS, "fr", offset=n, limit=37) for n in range(0, first.total, 37)]
    listed = [finding for each in pages for finding in each.findings]
    assert list(first.counts.items()) == list(Counter(each.rule for each in listed).items())
    assert list(first.counts) == OURS.in_language("fr").own_rules()

    def essentials(findings):
        others = (each for each in findings if each.rule.id != "unknown-term")
        return Counter((each.focus, each.message, each.details, each.places[0]) for each in others)

    assert essentials(listed) == essentials(report.findings)
    assert faulty.work_list(OURS, offset=first.total).findings == []


def test_the_work_list_is_filtered(faulty):
    warnings = faulty.work_list(OURS, severity="warning", limit=1000)
    assert warnings.total == len(warnings.findings) == faulty.report(OURS).counts["warning"]
    assert faulty.work_list(OURS, rule="edit-conflict").total == 3
    assert faulty.work_list(OURS, severity="info", rule="edit-conflict").total == 0
    assert faulty.work_list(shapes_of("isaf", None), rule="missing-type").total == 0
    [duplicate] = faulty.work_list(OURS, rule="duplicate-identifier", limit=1).findings
    assert len(duplicate.places) > 1


@pytest.fixture
def bench(write):
    with graph_of_paths(write("f.csv", FUNCTIONS + "NZ/1,Task,Water,1950\n")) as graph:
        graph.database.run("BEGIN")
        yield ChangingGraph(graph)


def untitled(numbers):
    return [(node(f"r{number}"), TYPE, isdf("Record")) for number in numbers]


def test_a_page_of_the_work_list_costs_the_same_with_many_findings(bench):
    def cost(total):
        """Counts the instructions that SQLite runs."""
        bench.update()
        count, connection = [], bench.graph.database.connection
        connection.set_progress_handler(lambda: count.append(1), 10)
        assert bench.findings.work_list(OURS, "ja", limit=5).total == total
        assert len(bench.findings.findings_about(OURS, node("r1"))) == 1
        connection.set_progress_handler(None, 0)
        return len(count)

    bench.add(*untitled(range(10)))
    with_few = cost(10)
    bench.add(*untitled(range(10, 500)))
    bench.remove(*untitled([0, 2]))
    assert cost(498) < 1.2 * with_few


def test_a_finding_leaves_an_end_that_its_relationship_has_left(bench):
    end = node("n"), isdf("function"), node("a")
    bench.add((node("n"), TYPE, isdf("Performance")), end)
    bench.update()
    assert "missing-end" in [each.rule.id for each in bench.findings.findings_about(OURS, end[2])]
    bench.remove(end)
    bench.update()
    assert bench.findings.findings_about(OURS, end[2]) == []


def test_a_user_s_shapes_give_the_reader_s_language(bench, write):
    text = """
    :Fixed sh:targetClass isdf:Task ; sh:path isdf:history ; sh:minCount 1 ;
        sh:name "Histoire"@fr, "History"@en ; sh:message "Manque"@fr-CA, "Missing"@en .
    :Filled sh:targetClass isdf:Task ; sh:sparql [
        sh:message "A {?value} ici"@fr, "Found {?value}"@en ;
        sh:select '''SELECT $this ?value {
            $this <https://w3id.org/isdf-graph/ontology#identifier> ?value }''' ] .
    :Own sh:targetClass isdf:Task ; sh:path isdf:domain ; sh:minCount 1 ; sh:message "Warning" .
    :Silent sh:targetClass isdf:Task ; sh:path isdf:legislation ; sh:minCount 2 ."""
    shapes = shapes_of("isdf", write("own.ttl", TURTLE + text))
    bench.update(shapes)

    def said(language):
        found = bench.findings.work_list(shapes, language).findings
        return {each.rule.id: (each.rule.title, each.message, each.field) for each in found}

    yours = "Une règle de vos formes SHACL"
    silent = "La contrainte sh:minCount 2 (isdf:legislation) n'est pas respectée."
    assert said("fr") == {
        "Fixed": ("Histoire", "Manque", "history"),
        "Filled": (yours, "A NZ/1 ici", ""),
        "Own": (yours, "Warning", "domain"),
        "Silent": (yours, silent, "legislation"),
    }
    for language in ("en", "ja"):
        assert said(language)["Fixed"][:2] == ("History", "Missing")
        assert said(language)["Filled"][1] == "Found NZ/1"


def test_the_site_shows_findings_in_the_reader_s_language(server):
    def upload(format):
        content = (FUNCTIONS + "NZ/1,,Water,1950\n").encode()
        return server.client.post(f"/validate?name=f.csv&format={format}", content=content, headers={"Accept-Language": "es"})  # fmt: skip

    [report] = lxml.html.fromstring(upload("html").text).find_class("report")
    assert report.get("lang") == "es"
    for text in ("Infracción: 1", "Esta función no tiene tipo", "f.csv, fila 2", "«Water» (NZ/1)"):
        assert text in report.text_content()
    assert upload("json").json()["findings"][0]["position"] == "row 2"
    rules = page(server, "/shapes?lang=es")
    server.client.cookies.clear()
    assert "Corrija el inicio o el fin." in texts(rules, "//dd")
