"""Imports invented AtoM sites from a real MariaDB."""

import os
import re
import socket
import sys

import iso639
import pytest

import isdf_graph
from atom_site import PASSWORD, AtomSite, MariaDB, listener, relay
from helpers import BASE, ROOT, column, isdf, pairs, periods, rows, rule_ids, with_settings
from isdf_graph.common.errors import IsdfError, ReadError
from isdf_graph.model.descriptions import Options
from isdf_graph.read.atom_database import connection
from isdf_graph.read.atom_database.address import parse_address
from isdf_graph.read.atom_database.languages import THREE_LETTER_CODES
from isdf_graph.read.atom_database.schema import needed_tables
from isdf_graph.read.atom_database.snapshot import take_snapshot
from isdf_graph.read.file import File
from isdf_graph.read.formats import read_file

VARIABLES = ("ISDF_ATOM_USER", "ISDF_ATOM_PASSWORD", "MYSQL_USER", "MYSQL_PWD", "MYSQL_PASSWORD")
# The functions and the body that `fill` puts in a site.
TOWN = r"""
functions:
  - identifier: GB/F1
    type: Function
    authorised_name: {en: Water supply, pt-BR: Abastecimento de água, ca-valencia: Aigua 💧}
    parallel_names: Solar uisge
    other_names: {en: Waterworks, fr: Eaux}
    classification@en: "04.01"
    dates: 1855-1974
    description@en: "Brings water.\n\nAnd <b>sells</b> it."
    history@pt-BR: Começou cedo.
    legislation@en: [Water Act 1855, Water Act 1945]
    institution@en: GB-0248
    rules@en: ISDF
    status: Final
    level_of_detail: Full
    maintenance_dates: [Created 2006-10-19, Revised 2007-05]
    language: [eng, por]
    script: Latn
    sources@en: Minutes
    maintenance_notes@en: Checked twice.
    performed_by: GB/A1
  - {identifier: GB/F2, type: Activity, authorised_name@en: Metering, part_of: GB/F1}
agents:
  - identifier: GB/A1
    entity_type: Corporate body
    authorised_name@en: Water Board
    dates: 1855-1974
    history@en: Set up by the town.
"""


@pytest.fixture(scope="module")
def mariadb(tmp_path_factory):
    server = MariaDB(tmp_path_factory.mktemp("mariadb"))
    yield server
    server.stop()


@pytest.fixture(autouse=True)
def _login(monkeypatch):
    for name in VARIABLES:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("ISDF_ATOM_USER", "root")


@pytest.fixture
def site(mariadb):
    return AtomSite(mariadb)


@pytest.fixture(scope="module")
def town(mariadb):
    """A site that no test changes."""
    return fill(AtomSite(mariadb))


def fill(site):
    """Describes a town's water supply. Whatever says SECRET belongs to a user or a donor."""
    water = site.function(
        "water-supply",
        "GB/F1",
        {"en": "Water supply", "pt_BR": "Abastecimento de água", "ca@valencia": "Aigua 💧"},
        type_id=site.term({"en": "Function", "fr": "Fonction"}),
        description_status_id=site.term("Final", 33),
        description_detail_id=site.term("Full", 31),
        classification="04.01",
        dates={"en": "1855-1974", "pt_BR": "de 1855 a 1974"},
        description={"en": "Brings water.\r\n\r\nAnd <b>sells</b> it.", "pt_BR": None},
        history={"pt_BR": "Começou cedo."},
        legislation="* Water Act 1855\r\n* Water Act 1945",
        institution_identifier="GB-0248",
        rules="ISDF",
        revision_history="Created 2006-10-19\nRevised 2007-05",
        sources="Minutes",
    )
    site.add("other_name", object_id=water, type_id=148, name="Solar uisge")
    site.add("other_name", object_id=water, type_id=149, name={"en": "Waterworks", "fr": "Eaux"})
    languages = 'a:2:{i:0;s:2:"en";i:1;s:5:"pt_BR";}'
    site.add("property", object_id=water, name="language", value=languages)
    site.add("property", object_id=water, name="script", value='a:1:{i:0;s:4:"Latn";}')
    meters = site.function("metering", "GB/F2", "Metering", type_id=site.term("Activity"))
    site.relate(meters, water, 162)
    board = site.actor(
        "water-board",
        "Water Board",
        description_identifier="GB/A1",
        entity_type_id=131,
        dates_of_existence="1855-1974",
        history="Set up by the town.",
        places="Leith",
    )
    site.relate(water, board, start_date="1855-00-00", end_date="1974-03-00", description="Ran it")
    fonds = site.record("board-fonds", "WB", level_of_description_id=site.term("Fonds", 34))
    site.event(fonds, board, start_date="1855-00-00", end_date="1974-00-00", date="1855-1974")
    site.relate(water, site.record("minutes", "1", fonds, acquisition="From SECRET Smith"))
    hidden = site.record("complaints", "2", fonds, status=159, title="Unpublished complaints")
    site.record("letter", None, hidden, title="Unpublished letter")
    site.relate(water, hidden)

    user = site.actor("secret-user", "SECRET user", class_name="QubitUser")
    site.add("user", id=user, username="SECRET", email="SECRET@example.org")
    site.add("note", object_id=water, type_id=127, user_id=user, content="Checked twice.")
    for class_name in ("QubitDonor", "QubitRightsHolder"):
        other = site.actor(
            f"secret-{class_name}", "SECRET", class_name=class_name, history="SECRET"
        )
        site.add("donor", id=other)
        site.add("contact_information", actor_id=other, email="SECRET@example.org", city="SECRET")
        site.add("other_name", object_id=other, type_id=149, name="SECRET")
        site.add("note", object_id=other, type_id=127, content="SECRET")
        site.add("property", object_id=other, name="language", value="SECRET")
        site.relate(water, other, description="SECRET")
        site.relate(other, board, 150, description="SECRET")
        site.event(fonds, other)
    return site


def snapshot(url, **options):
    return take_snapshot(url, lambda _: None, **options)


def reading_of(site):
    found = snapshot(site.url)
    return read_file(File(found.shown, found.data, Options()))


def values(reading, field):
    """Each description's values of one field, by its slug."""
    return {
        each.place.split()[-1]: [text.value for text in each.values[field]]
        for each in reading.descriptions
        if field in each.values
    }


def refusal(url, **options):
    with pytest.raises(IsdfError) as caught:
        snapshot(url, **options)
    assert PASSWORD not in str(caught.value)
    return str(caught.value)


def test_a_site_gives_the_graph_that_the_same_descriptions_in_yaml_give(town, store, write):
    result = store.add_atom(town.url)
    same = isdf_graph.Store(store.path.with_name("same"))
    same.add([write("town.yaml", TOWN)])
    query = """SELECT ?s ?p ?o (LANG(?o) AS ?language) { ?s ?p ?o
        FILTER (?p NOT IN (isdf:importedFrom, isdf:matchedBy, isdf:reference, isdf:fullIdentifier))
        FILTER (REGEX(STR(?s), "/(function|agent)/") && !REGEX(STR(?o), "/(record|relationship)/")) }"""
    assert rows(store, query) == rows(same, query)
    assert len(rows(store, query)) > 70
    assert rule_ids(result.report) == []
    assert [each.path for each in result.added] == [town.url]
    assert pairs(store, "documentedBy") == [("GB/F1", "1"), ("GB/F1", "2")]
    assert pairs(store, "creator") == [("WB", "GB/A1")]
    assert pairs(store, "parentUnit") == [("1", "WB"), ("2", "WB"), ("Unpublished letter", "2")]
    assert periods(store, "board-fonds") == [("1855-01-01", "1974-12-31")]
    assert column(store, "SELECT ?level { ?r isdf:level ?level }")[0].endswith("#fonds")
    performance = """SELECT ?edtf ?note {
        ?link a isdf:Performance ; isdf:note ?note ; isdf:period/isdf:edtf ?edtf }"""
    assert rows(store, performance) == [("1855/1974-03", "Ran it")]


def test_a_release_before_2_6_reads_the_same(town, mariadb):
    old = fill(AtomSite(mariadb, old=True))
    old.run("ALTER TABLE event CHANGE object_id information_object_id INT")
    old.run("ALTER TABLE function_i18n MODIFY description TEXT CHARACTER SET latin1")
    old.run("ALTER TABLE slug MODIFY slug VARBINARY(255)")
    assert snapshot(old.url).data == snapshot(town.url).data
    # A dump that is loaded over a new site leaves the new tables there, and empty.
    old.run("CREATE TABLE function_object LIKE `function`")
    old.run("CREATE TABLE function_object_i18n LIKE function_i18n")
    assert snapshot(old.url).data == snapshot(town.url).data


@pytest.mark.parametrize("size", [1, 3])
def test_the_size_of_a_page_changes_nothing(town, monkeypatch, size):
    whole = snapshot(town.url).data
    monkeypatch.setattr(connection, "IDS_IN_A_PAGE", size)
    assert snapshot(town.url).data == whole


def test_terms_go_by_name_in_any_language(site):
    for slug, names, culture in (
        ("french", "Sous-fonction", "fr"),
        ("by-english", {"fi": "Toiminto", "en": "Activity"}, "fi"),
        ("by-german", {"fi": "Työ", "de": "Aufgabe"}, "fi"),
        ("renamed", {"en": "Programme", "fr": "Fonction"}, "en"),
    ):
        site.function(slug, type_id=site.term(names, culture=culture))
    site.function("welsh", description_status_id=site.term("Terfynol", 33, culture="cy"))
    own_status = site.term({"fi": "Kesken", "en": "Under review"}, 33, culture="fi")
    site.function("own-status", description_status_id=own_status)
    site.actor("family", entity_type_id=133)
    reading = reading_of(site)
    assert values(reading, "type") == {
        "french": ["Sous-fonction"],
        "by-english": ["Activity"],
        "by-german": ["Aufgabe"],
        "renamed": ["Programme"],
    }
    assert values(reading, "status") == {"welsh": ["Final"], "own-status": ["Under review"]}
    assert values(reading, "entity_type") == {"family": ["Family"]}


def test_dates_come_from_the_source_culture_or_else_from_a_translation(site):
    site.function("source", culture="fr", dates={"en": "19th century", "fr": "XIXe siècle"})
    site.function("translated", dates={"en": " ", "fr": "1900"})
    site.add("function_object", "no-texts")
    reading = reading_of(site)
    assert values(reading, "dates") == {"source": ["XIXe siècle"], "translated": ["1900"]}
    assert reading.unmapped == {"translations of dates": 1}
    assert len(reading.descriptions) == 3


def test_dates_with_unknown_parts(site, store):
    cases = {
        "year": ("1900-00-00", "1900-00-00", None, ("1900-01-01", "1900-12-31")),
        "months": ("1900-02-00", "1901-02-00", None, ("1900-02-01", "1901-02-28")),
        "no-end": ("1900-05-06", None, None, ("1900-05-06", "")),
        "zero-start": ("0000-00-00", "0950-00-00", None, ("", "0950-12-31")),
        "words": ("1914-00-00", "1918-00-00", "The war", ("1914-01-01", "1918-12-31")),
        "only-words": (None, None, "1950s", ("1950-01-01", "1959-12-31")),
    }
    for slug, (start, end, words, _) in cases.items():
        site.event(site.record(slug), start_date=start, end_date=end, date=words)
    store.add_atom(site.url, validate=False)
    assert {slug: periods(store, slug) for slug in cases} == {
        slug: [case[3]] for slug, case in cases.items()
    }
    assert rows(store, "SELECT ?p { ?p isdf:ongoing true }") == []


def test_links_between_functions_get_no_direction_from_their_rows(site, store):
    activity = site.term("Activity")
    a, b, c, d = (site.function(name, f"GB/{name}", type_id=activity) for name in "abcd")
    top = site.function("top", "GB/top", type_id=site.term("Function"))
    site.relate(a, b, 162, description="From a")
    site.relate(b, a, 162, description="From b")
    site.relate(a, c, 163)
    site.relate(a, d, 164)
    site.relate(b, c)
    site.relate(top, c, 162)
    site.relate(d, top, 162)
    report = store.add_atom(site.url).report
    assert pairs(store, "hasPart") == [("GB/top", "GB/c"), ("GB/top", "GB/d")]
    assert pairs(store, "precedes") == []
    assert pairs(store, "associatedWith") == [
        ("GB/a", "GB/d"),
        ("GB/b", "GB/c"),
        ("GB/c", "GB/b"),
        ("GB/d", "GB/a"),
    ]
    notes = rows(store, "SELECT ?link ?note { ?link isdf:note ?note }")
    assert [note for _, note in notes] == ["From a", "From b"]
    assert len({link for link, _ in notes}) == 1
    assert [each.rule.id for each in report.findings] == ["undetermined-direction"] * 2


def test_a_relation_of_actors_reads_from_its_object_to_its_subject(site, store):
    site.function("f", "GB/F")
    town, board, office, trust, club = map(site.actor, ("town", "board", "office", "trust", "club"))
    site.relate(board, town, site.term("is the superior of", 55, parent_id=150))
    site.relate(board, office, site.term("est contrôlé par", 55, parent_id=150, culture="fr"))
    site.relate(trust, board, site.term("is the predecessor of", 55, parent_id=151))
    site.relate(town, club, site.term("is a wing of", 55, parent_id=150))
    site.relate(club, trust, 151)
    store.add_atom(site.url, validate=False)
    assert pairs(store, "hasSubordinate") == [("board", "office"), ("town", "board")]
    assert pairs(store, "hasSuccessor") == [("board", "trust")]
    assert [pair for pair in pairs(store, "associatedWithAgent") if pair[0] == "club"] == [
        ("club", "town"),
        ("club", "trust"),
    ]
    wording = "SELECT ?words { ?link ?field ?words . ?field rdfs:label 'wording in AtoM' }"
    assert column(store, wording) == ["club is a wing of town"]


def test_an_authority_record_s_own_words_on_its_functions(site, store):
    site.function("roads", "GB/F1", "Roads")
    site.actor("list", functions="Roads\nHarbours")
    site.actor("prose", functions="It kept the roads. Then it ended.")
    store.add_atom(site.url, validate=False)
    assert pairs(store, "performs") == [("list", "GB/F1"), ("list", "Harbours")]
    assert column(store, "SELECT ?note { ?a isdf:functionNote ?note }") == [
        "It kept the roads. Then it ended."
    ]


def test_a_repository_is_read_only_if_it_does_something(site):
    function, body = site.function("f"), site.actor("body")
    performer, creator, keeper = (
        site.actor(slug, class_name="QubitRepository")
        for slug in ("performer", "creator", "keeper")
    )
    site.relate(function, performer)
    site.event(site.record("r"), creator, 118)
    site.relate(keeper, body, 187)
    site.relate(performer, body, 187)
    reading = reading_of(site)
    assert list(values(reading, "authorised_name")) == ["f", "body", "performer", "creator"]
    assert [each.relation for each in reading.statements] == ["performedBy", "creator"]
    assert reading.unmapped == {"repositories": 1, "relation of type Maintaining repository": 2}


def test_missing_and_repeated_identifiers_fall_back_on_slugs_and_join_nothing(site, store, notices):
    functions = {
        "one": site.function("one", "GB/1", "Same name"),
        "two": site.function("two", "GB/1", "Same name"),
        "none": site.function("none"),
        "placeholder": site.function("placeholder", "n/a"),
        "atom-taken": site.function("taken"),
        "TAKEN": site.function("other", "TAKEN"),
        "atom-77": site.function(None, None, "No slug", id=77),
    }
    for number, function in enumerate(functions.values()):
        site.relate(function, site.actor(f"body-{number}", "Board", description_identifier="A"))
    for fonds in ("first", "second"):
        site.record(f"{fonds}-series", "X", site.record(fonds, "F"))
    parent = site.record("third", "G")
    for slug, code in (("box-a", "1"), ("box-b", "1"), ("box-c", "2"), ("box-d", None)):
        site.record(slug, code, parent)
    report = store.add_atom(site.url).report
    assert pairs(store, "performedBy") == sorted(
        (code, f"body-{number}") for number, code in enumerate(functions)
    )
    records = [
        each.removeprefix(f"{BASE}record/")
        for each in column(store, "SELECT ?r { ?r a isdf:Record }")
    ]
    assert (
        " ".join(records) == "G G:2 G:box-a G:box-b G:box-d first first-series second second-series"
    )
    assert "duplicate-identifier" not in rule_ids(report)
    assert len(rows(store, "SELECT ?f { ?f ?kept 'GB/1' }")) == 2
    assert any("function one and 1 more place: “GB/1” is the identifier" in n for n in notices)
    untyped = [each for each in report.findings if each.rule.id == "missing-type"]
    assert f"{site.url}, function placeholder" in report.render()
    assert len(untyped) == len(functions)


def test_damaged_rows_are_told_of(site, store, notices):
    function = site.function("f", "GB/F", history=b"caf\xc3\xa9")
    site.run("ALTER TABLE function_object_i18n MODIFY history BLOB")
    site.run("UPDATE function_object_i18n SET history = x'636166e9'")
    site.add("property", object_id=function, name="language", value='a:2:{i:0;s:2:"en";i:1;s:')
    site.add("property", object_id=function, name="script", value="a:0:{}")
    site.record("orphan", parent=404)
    site.record("egg", "1", id=501, parent=502)
    site.record("hen", "1", id=502, parent=501)
    report = store.add_atom(site.url).report
    told = "\n".join(notices)
    assert "function f: a text has a damaged character" in told
    assert "function f: its list of languages cannot be read" in told
    assert "archival description orphan: its parent is not in the database" in told
    assert "record-cycle" in rule_ids(report)
    assert rows(store, "SELECT ?code { ?d isdf:language|isdf:script ?code }") == []


def test_the_language_codes_are_those_of_iso_639():
    known = {each.pt1: each.pt2b for each in iso639.iter_langs() if each.pt1 and each.pt2b}
    assert known.items() <= THREE_LETTER_CODES.items()


def test_what_has_no_place_is_counted(site):
    function, body = site.function("f"), site.actor("body", places="Leith", legal_status="")
    record = site.record("r", access_conditions={"en": "Open", "fr": "Libre"})
    site.event(record, body, 113)
    site.event(record, body, description="With help")
    site.relate(record, body, 161)
    site.add("note", object_id=record, type_id=125, content="Damp")
    site.add("note", object_id=function, content="Untyped")
    site.add("other_name", object_id=body, type_id=165, name="B.", note="Short")
    site.add("property", object_id=record, name="language", value='a:1:{i:0;s:2:"en";}')
    site.add("property", object_id=record, name="script", value="a:0:{}")
    site.add("object_term_relation", object_id=record, term_id=site.term("Water", 35))
    assert reading_of(site).unmapped == {
        "access points": 1,
        "actor.places": 1,
        "event of type Custody": 1,
        "event.description": 1,
        "information_object.access_conditions": 2,
        "note of no type": 1,
        "note of type General note": 1,
        "other properties": 1,
        "other_name.note": 1,
        "relation of type name access points": 1,
    }


def test_unpublished_records_are_withheld_with_the_units_below_them(town, store):
    with_settings(store, withhold_drafts=True).add_atom(town.url, validate=False)
    assert column(store, "SELECT ?title { ?r isdf:title ?title }") == ["board-fonds", "minutes"]
    assert not re.search("Unpublished|complaints", str(rows(store, "SELECT * { ?s ?p ?o }")))


def test_an_unchanged_site_is_unchanged_and_an_edit_outlasts_a_change(site, store):
    fill(site)
    store.add_atom(site.url, validate=False)
    site.run("UPDATE object SET updated_at = 'now'")
    site.actor("new-user", class_name="QubitUser")
    site.term("A new subject", 35)
    as_root = site.url.replace("//", "//root@")
    assert [each.path for each in store.add_atom(as_root, validate=False).unchanged] == [site.url]
    store.edit(f"{BASE}function/GB:F2", set={"history": "Began in 1900."})
    site.function("drains", "GB/F0", id=500)
    site.run("UPDATE function_object_i18n SET dates = '1900-' WHERE dates IS NULL")
    result = store.add_atom(site.url)
    assert [each.path for each in result.replaced] == [site.url]
    assert "edit-conflict" not in rule_ids(result.report)
    assert periods(store, "Metering") == [("1900-01-01", "")]
    assert column(store, f"SELECT ?h {{ <{BASE}function/GB:F2> isdf:history ?h }}") == [
        "Began in 1900."
    ]


def test_a_damaged_snapshot_is_refused_with_its_line(town, store, write):
    data = snapshot(town.url).data
    line = data[: data.index(b"Metering")].count(b"\n") + 1
    with pytest.raises(ReadError, match=f"line {line}: this snapshot of AtoM is damaged"):
        store.add([write("a.jsonl", data.replace(b'"Metering"', b"[]"))])
    with pytest.raises(ReadError, match="damaged: it has no Event rows"):
        store.add([write("b.jsonl", data.partition(b'{"rows":"Event"}')[0])])


def test_what_is_saved_in_atom_during_an_import_is_not_seen(site):
    fill(site)
    site.server.run("SET GLOBAL TRANSACTION ISOLATION LEVEL READ COMMITTED")
    before = snapshot(site.url).data

    def change(message):
        if message.startswith("Fetching functions"):
            site.run("DELETE FROM relation")
            site.record("late")

    assert take_snapshot(site.url, change).data == before
    assert snapshot(site.url).data != before


def test_users_and_donors_never_leave_the_server(town, mariadb, monkeypatch):
    granted = re.search(r"(?s)for table in (.*?); do", (ROOT / "docs" / "atom.md").read_text())
    tables = granted[1].replace("\\", "").split()
    assert sorted(tables) == sorted([*needed_tables(), "object_term_relation"])
    as_root = snapshot(town.url).data
    monkeypatch.setenv("ISDF_ATOM_USER", mariadb.login(town.name, needed_tables()))
    monkeypatch.setenv("ISDF_ATOM_PASSWORD", PASSWORD)
    assert snapshot(town.url).data == as_root

    monkeypatch.setenv("ISDF_ATOM_USER", mariadb.login(town.name, ["*"]))
    start = mariadb.log.stat().st_size
    with relay(mariadb.port) as (port, received):
        found = snapshot(f"mysql://127.0.0.1:{port}/{town.name}")
    assert b"Water Board" in received
    assert b"secret" not in received.lower()
    statements = re.findall(r"\d Query\t(.*)", mariadb.log.read_bytes()[start:].decode())
    assert statements[:3] == [
        "SET NAMES utf8mb4",
        "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ",
        "START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY",
    ]
    assert all(each.startswith("SELECT ") for each in statements[3:])
    named = set(re.findall(r"(?:FROM|JOIN) `?([\w.]+)", " ".join(statements)))
    assert named == {*tables, "information_schema.columns"}
    unmapped = read_file(File(found.shown, found.data, Options())).unmapped
    assert unmapped["creators that are not authority records"] == 2
    assert unmapped["relation of no type"] == 2


@pytest.mark.parametrize("variable", ["MYSQL_PWD", "MYSQL_PASSWORD"])
def test_mysql_s_own_variables_are_fallbacks(town, mariadb, monkeypatch, variable):
    monkeypatch.delenv("ISDF_ATOM_USER")
    assert "Set ISDF_ATOM_USER and ISDF_ATOM_PASSWORD" in refusal(town.url)
    monkeypatch.setenv("MYSQL_USER", mariadb.login(town.name, ["*"]))
    monkeypatch.setenv(variable, PASSWORD)
    assert snapshot(town.url).path == town.url
    monkeypatch.setenv("ISDF_ATOM_PASSWORD", "wrong")
    assert "refuses the login of “reader" in refusal(town.url)


@pytest.mark.parametrize(
    "url",
    [
        "mysql://me:hunter2@db.example/atom",
        "mysql://me:hunter2/x@db.example/atom",
        "mysql://me:1#hunter2@db.example/atom",
        "mysql://me:hunter2/atom",
        "mysql://me%3Ahunter2@db.example/atom",
        "mysql://db.example/atom?password=hunter2",
        "mysql://db.example/atom;password=hunter2",
        "me:hunter2@db.example/atom",
        "postgresql://db.example/hunter2",
        "mysql:///hunter2",
        "mysql://hunter2",
        "mysql://db.example:99999/hunter2",
        "mysql://[db/hunter2",
        "mysql://db..example/hunter2",
    ],
)
def test_a_bad_address_is_refused_and_not_repeated(url):
    with pytest.raises(IsdfError, match="ISDF_ATOM_PASSWORD") as caught:
        parse_address(url)
    assert "hunter2" not in str(caught.value)


def test_an_address_may_have_a_user_and_a_port():
    address = parse_address("mysql://me%40town@[::1]:3307/my%20atom/")
    assert address == ("::1", 3307, "my atom", "me@town")
    assert address.url == "mysql://[::1]:3307/my%20atom"


def test_a_wrong_database_and_a_missing_grant(site, mariadb, monkeypatch):
    assert "has no database called" in refusal(f"{site.url}x")
    other = mariadb.new_name("blog")
    mariadb.run(f"CREATE DATABASE {other}")
    assert "not a database of AtoM 2, as it lacks actor," in refusal(
        site.url.replace(site.name, other)
    )
    site.run("ALTER TABLE actor_i18n DROP mandates")
    assert re.search("not a database of AtoM 2 .*mandates", refusal(site.url))
    user = mariadb.login(site.name, set(needed_tables()) - {"slug", "note_i18n"})
    monkeypatch.setenv("ISDF_ATOM_USER", user)
    monkeypatch.setenv("ISDF_ATOM_PASSWORD", PASSWORD)
    assert f"no database called “{site.name}x” that “{user}” may read" in refusal(f"{site.url}x")
    assert "the login may not read note_i18n and slug." in refusal(site.url)
    site.run("ALTER TABLE actor_i18n ADD mandates TEXT")
    site.run(f"GRANT SELECT ON slug TO {user}@'127.0.0.1'")
    site.run(f"GRANT SELECT (id, culture) ON note_i18n TO {user}@'127.0.0.1'")
    assert re.search("lacks a grant .*content", refusal(site.url))


def test_no_server_another_kind_of_server_and_a_silent_one():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"mysql://127.0.0.1:{unused.getsockname()[1]}/atom"
        assert refusal(url).startswith(f"{url}: no server answers there (Connection refused)")
    for greeting in (b"SSH-2.0-Example\r\n", b"\x01\0\0\0\x0a", b""):
        with listener(lambda client, greeting=greeting: client.sendall(greeting)) as port:
            assert "does not answer as MySQL" in refusal(f"mysql://127.0.0.1:{port}/atom")
    with listener(lambda client: client.recv(1)) as port:
        assert "does not answer as MySQL" in refusal(f"mysql://127.0.0.1:{port}/atom", timeout=0.1)


def test_a_lost_connection_and_a_query_that_waits(site, store, mariadb):
    fill(site)
    lost = pytest.raises(ReadError, match="the connection was lost, so nothing was imported")
    with relay(mariadb.port, cut_at=b"Unpublished letter") as (port, _), lost:
        store.add_atom(f"mysql://127.0.0.1:{port}/{site.name}")
    assert not store.path.exists()

    def lock(message):
        if message.startswith("Fetching functions"):
            site.run("LOCK TABLES note WRITE")

    try:
        with pytest.raises(ReadError, match="did not answer in time"):
            take_snapshot(site.url, lock, timeout=1)
    finally:
        site.run("UNLOCK TABLES")


def test_without_pymysql_the_error_says_how_to_get_it(town, monkeypatch):
    monkeypatch.setitem(sys.modules, "pymysql", None)
    assert 'pip install ".[atom]"' in refusal(town.url)


def test_the_command(town, mariadb, tmp_path):
    user = mariadb.login(town.name, needed_tables())
    url = town.url.replace("//", f"//{user}@")
    done = isdf(
        "import", "--atom", url, cwd=tmp_path, env=os.environ | {"ISDF_ATOM_PASSWORD": PASSWORD}
    )
    said = done.stdout + done.stderr
    assert "2 functions" in said
    assert "actor.places (1)" in said
    (folder,) = tmp_path.iterdir()
    assert pairs(isdf_graph.Store(folder), "performedBy") == [("GB/F1", "GB/A1")]
    refused = isdf("import", "--atom", url.replace("@", ":hunter2@"), cwd=tmp_path, code=2)
    assert "ISDF_ATOM_PASSWORD" in refused.stderr
    kept = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    kept += snapshot(town.url).data + (said + refused.stdout + refused.stderr).encode()
    for secret in (PASSWORD, "hunter2", user, "SECRET user", "SECRET Smith"):
        assert secret.encode() not in kept
