"""Edits in real stores: what they change, how they outlast re-imports, and their conflicts."""

import pytest

import isdf_graph
from helpers import BASE, RELATIONSHIPS, TURTLE, Server, column, pairs, periods, rows, rule_ids
from isdf_graph import IsdfError, NotFoundError, QueryError

SHEET = """identifier,type,authorised_name,dates,history,legislation,part_of,performed_by
F1,Function,Water,1900-,,,,
F2,Activity,Dams,1910-1950,Built dams.,Act A|Act B,F1,Water Board
F3,Function,Land,1900-,,,,
F4,Function,Roads,1900-,,,,
"""
YAML = """
functions:
  - {identifier: F1, type: Function, authorised_name: Water}
  - identifier: F2
    type: Activity
    authorised_name: Dams
    dates: 1910-1950
    history: Built dams.
    legislation: [Act A, Act B]
    part_of: F1
  - {identifier: F3, type: Function, authorised_name: Land}
  - {identifier: F4, type: Function, authorised_name: Roads}
"""
RDF = f"""{TURTLE}
:F1 a isdf:Function ; isdf:identifier "F1" ; isdf:functionType term:function ; isdf:authorisedName "Water" .
:F2 a isdf:Activity ; isdf:identifier "F2" ; isdf:functionType term:activity ; isdf:authorisedName "Dams" ; isdf:period [ isdf:dateText "1910-1950" ] ; isdf:history "Built dams." ; isdf:legislation "Act A", "Act B" ; isdf:partOf :F1 .
:F3 a isdf:Function ; isdf:identifier "F3" ; isdf:functionType term:function ; isdf:authorisedName "Land" .
:F4 a isdf:Function ; isdf:identifier "F4" ; isdf:functionType term:function ; isdf:authorisedName "Roads" .
"""
EAD = """<ead xmlns="urn:isbn:1-931666-22-9"><eadheader><eadid>E1</eadid></eadheader>
<archdesc level="fonds"><did><unitid>R1</unitid><unittitle>Board papers</unittitle></did><dsc>
<c level="series"><did><unitid>R2</unitid><unittitle>Minutes</unittitle><unitdate>1910-1920</unitdate></did>
<c level="file"><did><unitid>R4</unitid><unittitle>First book</unittitle></did></c></c>
<c level="series"><did><unitid>R3</unitid><unittitle>Letters</unittitle></did></c>
</dsc></archdesc></ead>"""
FILES = {"f.csv": SHEET, "f.yaml": YAML, "f.ttl": RDF}
# How each file says that F2 is part of something.
PARENT = {"f.csv": "Act B,{}", "f.yaml": "part_of: {}", "f.ttl": "isdf:partOf :{}"}


class Archive:
    """A store with one file, which a test changes and imports again."""

    def __init__(self, store, write, name, text):
        self.store, self.name, self.text, self._write = store, name, text, write
        self.change("", "")

    def change(self, old, new):
        assert old in self.text
        self.text = self.text.replace(old, new)
        self.store.add([self._write(self.name, self.text)], validate=False)

    def move_f2(self, old, new):
        self.change(*(PARENT[self.name].format(each) for each in (old, new)))

    def drop_f4(self):
        self.change(next(line for line in self.text.splitlines(True) if "Roads" in line), "")


@pytest.fixture(autouse=True)
def _equals_a_rebuild(store):
    yield
    if store.path.exists():
        graph, findings = set(store.graph()), store.validate().findings
        store.rebuild()
        assert set(store.graph()) == graph
        assert store.validate().findings == findings


@pytest.fixture(params=FILES)
def archive(request, store, write):
    return Archive(store, write, request.param, FILES[request.param])


@pytest.fixture
def sheet(store, write):
    return Archive(store, write, "f.csv", SHEET)


def values(store, identifier, path):
    return column(store, f'SELECT ?v {{ ?x isdf:identifier "{identifier}" ; {path} ?v }}')


def conflicts(store):
    return [(each.field, each.edited, each.in_file) for each in store.conflicts()]


def edits_left(store):
    with store._folder.reading() as tables:
        return tables.database.value("SELECT count(*) FROM edited")


def test_fields_are_set_added_to_and_unset_in_one_revision(archive, store):
    result = store.edit(
        "Dams",
        set={"dates": "1920-1930", "type": "Task", "status": "Final"},
        add={"legislation": "Act C|Act A"},
        unset=["history"],
        author="Secret desk",
    )
    assert values(store, "F2", "isdf:legislation") == ["Act A", "Act B", "Act C"]
    assert values(store, "F2", "isdf:history") == []
    assert periods(store, "Dams") == [("1920-01-01", "1930-12-31")]
    assert len(values(store, "F2", "^isdf:describes/isdf:status")) == 1
    assert column(store, "SELECT ?x { ?x a isdf:Task }") == [result.iri]
    assert column(store, "SELECT ?x { ?x a isdf:Activity }") == []
    latest = store.log()[-1]
    assert (latest.number, latest.action, latest.author) == (2, "edit", "Secret desk")
    assert result.revision == 2
    assert "F2" in latest.subject


def test_an_edit_that_changes_nothing_makes_no_revision(archive, store):
    same = {"history": " Built dams. ", "type": "activité", "part_of": "Water"}
    assert store.edit("F2", set=same, add={"legislation": "Act A"}, unset="domain").revision is None
    assert store.link("F1", "has part", "F2").revision is None
    assert store.edit("F2", set={"history": "New"}).revision == 2
    assert store.edit("F2", set={"history": "New"}, author="Another").revision is None
    assert len(store.log()) == 2


def test_putting_the_file_s_value_back_ends_the_edit(archive, store):
    before = set(store.graph())
    store.edit("F2", set={"history": "New", "part_of": "F3"})
    store.edit("F2", set={"history": "Built dams.", "part_of": "F1"})
    assert set(store.graph()) == before
    assert edits_left(store) == 0


def test_the_result_has_the_findings_about_the_description(archive, store):
    result = store.edit("F2", set={"dates": "1950-1910"}, unset="type")
    assert {"period-reversed", "missing-type"} <= set(rule_ids(result))
    assert "missing-type" not in rule_ids(store.edit("F2", unset="dates", profile="isaf"))


def test_the_findings_follow_the_user_s_shapes(sheet, store, write):
    shape = ":s sh:targetClass isdf:Activity ; sh:path isdf:history ; sh:minCount 1 ."
    result = store.edit("F2", unset="history", shapes=write("own.ttl", TURTLE + shape))
    assert "s" in rule_ids(result)


def test_a_reimport_keeps_the_edit_and_brings_other_changes(archive, store):
    store.edit("F2", set={"history": "Ours"})
    archive.change("Act A", "Act Z")
    assert values(store, "F2", "isdf:history") == ["Ours"]
    assert values(store, "F2", "isdf:legislation") == ["Act B", "Act Z"]
    assert store.conflicts() == []


def test_an_edit_dissolves_when_the_file_agrees(archive, store, notices):
    store.edit("F2", set={"history": "Ours"})
    archive.change("Built dams.", "Ours")
    assert edits_left(store) == 0
    assert any("agrees with the edit of history" in each for each in notices)
    archive.change("Ours", "Theirs")
    assert values(store, "F2", "isdf:history") == ["Theirs"]


@pytest.mark.parametrize(("keep", "outcome"), [("edit", "Ours"), ("file", "Theirs")])
def test_a_conflict_shows_both_values_until_it_is_settled(archive, store, keep, outcome):
    store.edit("F2", set={"history": "Ours"}, author="Secret desk")
    archive.change("Built dams.", "Theirs")
    assert values(store, "F2", "isdf:history") == ["Ours"]
    (conflict,) = store.conflicts()
    assert (conflict.subject, conflict.author) == ("“Dams” (F2)", "Secret desk")
    assert (conflict.edited, conflict.in_file) == (("Ours",), ("Theirs",))
    assert conflict.replaced == ("Built dams.",)
    (finding,) = (each for each in store.validate().findings if each.rule.id == "edit-conflict")
    assert (finding.rule.severity, finding.subject) == ("warning", "“Dams” (F2)")
    assert "“Ours”" in finding.details
    assert "“Theirs”" in finding.details
    assert finding.places[0].file == archive.name
    published = store.graph().serialize(format="nt")
    assert [word for word in ("Secret", "Theirs", "onflict") if word in published] == []

    assert "edit-conflict" not in rule_ids(store.settle("F2", keep=keep))
    archive.change("Act A", "Act Z")
    assert values(store, "F2", "isdf:history") == [outcome]
    assert store.conflicts() == []


def test_a_conflict_ends_if_the_file_goes_back_or_the_field_is_edited_again(sheet, store):
    store.edit("F2", set={"history": "Ours"})
    sheet.change("Built dams.", "Theirs")
    sheet.change("Theirs", "Built dams.")
    assert store.conflicts() == []
    sheet.change("Built dams.", "Theirs")
    store.edit("F2", set={"history": "Both"})
    assert store.conflicts() == []


def test_one_field_is_settled_alone(sheet, store):
    store.edit("F2", set={"history": "Ours", "dates": "1911-1950"})
    sheet.change("1910-1950,Built dams.", "1912-1950,Theirs")
    store.settle("F2", keep="file", field="Dates")
    assert conflicts(store) == [("history", ("Ours",), ("Theirs",))]
    with pytest.raises(IsdfError, match="has no conflict in dates"):
        store.settle("F2", keep="file", field="dates")


@pytest.mark.parametrize(("keep", "outcome"), [("edit", ["Ours"]), ("file", [])])
def test_an_edited_description_outlasts_its_row(archive, store, keep, outcome):
    store.edit("F4", set={"history": "Ours"})
    archive.drop_f4()
    assert values(store, "F4", "isdf:history") == ["Ours"]
    assert values(store, "F4", "isdf:authorisedName") == ["Roads"]
    assert conflicts(store) == [("", ("history: Ours",), ("no such description",))]
    store.settle("F4", keep=keep)
    assert values(store, "F4", "isdf:history") == outcome
    assert store.conflicts() == []


def test_edits_find_their_description_in_a_file_of_another_name(archive, store, write):
    store.edit("F2", set={"history": "Ours"})
    store.remove(archive.name)
    assert len(store.conflicts()) == 1
    store.add([write(f"new-{archive.name}", archive.text)])
    assert store.conflicts() == []
    assert values(store, "F2", "isdf:history") == ["Ours"]
    assert len(values(store, "F2", "isdf:importedFrom")) == 1


def test_each_language_is_a_column_of_its_own(store, write):
    text = "identifier,type,authorised_name@en,authorised_name@fr,history@fr\nF1,Task,Water,Eau,Avant\n"
    archive = Archive(store, write, "f.csv", text)
    with pytest.raises(IsdfError, match="authorised_name@en or authorised_name@fr"):
        store.edit("F1", set={"authorised_name": "Waters"})
    store.edit("F1", set={"Name (French)": "Eaux", "history": "Après"})
    archive.change("Water", "Rivers")
    assert store.conflicts() == []
    query = "SELECT ?v (LANG(?v) AS ?l) { ?f isdf:authorisedName|isdf:history ?v }"
    assert rows(store, query) == [("Après", "fr"), ("Eaux", "fr"), ("Rivers", "en")]
    archive.change("Eau,", "Rivières,")
    assert conflicts(store) == [("authorised_name@fr", ("Eaux",), ("Rivières",))]
    store.edit("F1", unset="authorised_name@en")
    assert values(store, "F1", "isdf:authorisedName") == ["Eaux"]


def test_values_are_read_as_cells_are(sheet, store):
    cells = {
        "other_names": "A  b|C \\| D\nE",
        "history": "One | two\nThree",
        "language": "eng; Latn",
    }
    store.edit("F1", set=cells | {"legislation": ["X | Y"]})
    assert values(store, "F1", "isdf:otherName") == ["A b", "C | D", "E"]
    assert values(store, "F1", "isdf:history") == ["One | two\nThree"]
    assert values(store, "F1", "isdf:legislation") == ["X | Y"]
    assert values(store, "F1", "^isdf:describes/isdf:script") == ["Latn"]


def test_a_column_of_the_user_s_own_is_edited(store, write):
    Archive(store, write, "f.csv", "identifier,type,authorised_name,Shelf\nF1,Task,Water,12\n")
    store.edit("F1", set={"Shelf": "14"})
    assert values(store, "F1", f"<{BASE}field/Shelf>") == ["14"]


def test_references_follow_a_new_identifier_and_nothing_takes_the_old_iri(sheet, store):
    assert store.edit("F1", set={"identifier": "W1"}).iri == f"{BASE}function/W1"
    assert pairs(store, "partOf") == [("F2", "W1")]
    assert store.edit(f"{BASE}function/F1", set={"history": "Found"}).iri.endswith("/W1")
    assert store.edit("W1", set={"identifier": "F1"}).iri == f"{BASE}function/F1"
    other = store.create("function", set={"identifier": "W1", "name": "Other"})
    assert other.iri == f"{BASE}function/W1~n2"


def test_a_file_takes_over_a_new_identifier(sheet, store):
    store.edit("F3", set={"identifier": "L1", "history": "Ours"})
    sheet.change("F3,", "L1,")
    assert store.conflicts() == []
    assert values(store, "L1", "isdf:history") == ["Ours"]
    assert values(store, "L1", "rdfs:label") == ["Land"]


@pytest.mark.parametrize(("keep", "parent"), [("edit", "F3"), ("file", "F4")])
def test_a_column_of_links_conflicts_like_any_other(archive, store, keep, parent):
    store.edit("F2", set={"part_of": "Land"})
    archive.change("Act A", "Act Z")
    assert store.conflicts() == []
    archive.move_f2("F1", "F4")
    assert pairs(store, "partOf") == [("F2", "F3")]
    assert conflicts(store) == [("part_of", ("F3",), ("F4",))]
    store.settle("F2", keep=keep)
    archive.change("Act Z", "Act Y")
    assert pairs(store, "partOf") == [("F2", parent)]
    assert store.conflicts() == []


def test_a_column_of_links_dissolves_when_the_file_agrees(archive, store):
    store.edit("F2", set={"part_of": "F3"})
    archive.move_f2("F1", "F3")
    assert edits_left(store) == 0
    archive.move_f2("F3", "F1")
    assert pairs(store, "partOf") == [("F2", "F1")]


def test_a_link_that_was_chosen_stands_when_the_file_drops_it(sheet, store):
    sheet.move_f2("F1", "F1|F3")
    store.edit("F2", set={"part_of": "F1"})
    sheet.move_f2("F1|F3", "F4")
    assert pairs(store, "partOf") == [("F2", "F1")]
    assert conflicts(store) == [("part_of", ("F1",), ("F4",))]


def test_a_column_follows_later_edits_of_its_links(sheet, store):
    store.edit("F2", set={"part_of": "F3"})
    store.link("F4", "has part", "F2")
    store.delete("F3")
    store.edit("F4", set={"identifier": "R1"})
    sheet.change("Act A", "Act Z")
    assert pairs(store, "partOf") == [("F2", "R1")]
    assert store.conflicts() == []


def test_a_column_keeps_a_mention_that_a_file_then_describes(sheet, store, write):
    store.edit("F2", set={"performed_by": "Water Board|Works Office"})
    Archive(store, write, "a.csv", "identifier,entity_type,name\nB1,Person,Water Board\n")
    assert pairs(store, "performedBy") == [("F2", "B1"), ("F2", "Works Office")]
    assert store.conflicts() == []


def test_a_file_s_link_with_no_direction_does_not_end_an_edit_that_has_one(sheet, store, write):
    store.link("F3", "part of", "F4")
    Archive(store, write, "r.csv", RELATIONSHIPS + "F3,hierarchical,F4,,,,\n")
    assert pairs(store, "partOf") == [("F2", "F1"), ("F3", "F4")]


def test_a_removed_link_does_not_pass_to_what_its_end_is_merged_into(sheet, store):
    sheet.change("Land,1900-,,,,", "Land,1900-,,,F1,")
    store.unlink("F2", "part of", "F1")
    store.merge("F2", "F3")
    sheet.change("Roads", "Highways")
    assert pairs(store, "partOf") == [("F3", "F1")]
    with pytest.raises(IsdfError, match="was merged"):
        store.create("function", set={"identifier": "F2"})


def test_a_link_is_removed_from_either_end_and_comes_back(archive, store):
    before = set(store.graph())
    store.unlink("F1", "has part", "Dams")
    assert pairs(store, "partOf") == pairs(store, "hasPart") == []
    store.link("F2", "part_of", "F1")
    assert set(store.graph()) == before
    assert edits_left(store) == 0


def test_a_removed_link_stays_out_when_its_row_is_reworded(sheet, store, write):
    links = Archive(store, write, "r.csv", RELATIONSHIPS + "F3,precedes,F4,,,,1900\n")
    store.unlink("F4", "follows", "F3")
    links.change("1900", "1901")
    assert pairs(store, "precedes") == []
    links.change("precedes", "associated with")
    assert pairs(store, "associatedWith") == [("F3", "F4"), ("F4", "F3")]
    assert edits_left(store) == 0


def test_a_made_link_has_dates_and_dissolves_when_a_file_states_it(sheet, store, write):
    store.link("F3", "performed by", "Water Board", dates="1920-1930", description="By decree")
    assert store.link("F3", "performed by", "Water Board", dates="1920/1930").revision is None
    assert pairs(store, "performedBy") == [("F2", "Water Board"), ("F3", "Water Board")]
    assert values(store, "F3", "^isdf:function/isdf:period/isdf:edtf") == ["1920/1930"]
    row = "F3,performed by,,Water Board,,,1920-1930\n"
    links = Archive(store, write, "r.csv", RELATIONSHIPS + row)
    assert values(store, "F3", "^isdf:function/isdf:note") == ["By decree"]
    links.change(",,1920", ",By decree,1920")
    assert edits_left(store) == 0


def test_a_link_to_nothing_makes_a_mention_and_says_so(sheet, store, notices):
    store.edit("F3", add={"documented_by": "Land registers"})
    assert pairs(store, "documentedBy") == [("F3", "Land registers")]
    assert "leads to a mention" in notices[-1]
    store.edit("F3", unset="documented_by")
    assert edits_left(store) == 0


def test_a_created_description_is_linked_and_takes_over_a_mention(sheet, store):
    cells = {"identifier": "B1", "name": "Water Board", "entity_type": "Corporate body"}
    result = store.create("agent", set=cells | {"performs": "F3"})
    assert (result.revision, result.iri) == (2, f"{BASE}agent/B1")
    assert pairs(store, "performedBy") == [("F2", "B1"), ("F3", "B1")]
    assert values(store, "B1", "isdf:importedFrom") == []
    store.delete("B1")
    assert pairs(store, "performedBy") == []


def test_a_file_takes_over_a_created_description(sheet, store):
    cells = {"identifier": "F5", "type": "Task", "name": "Weirs", "history": "Ours", "domain": "D"}
    store.create("function", set=cells | {"part_of": "F1"})
    sheet.change("F4,", "F5,Task,Weirs,1900,Theirs,,F1,\nF4,")
    assert "duplicate-identifier" not in rule_ids(store.validate())
    assert conflicts(store) == [("history", ("Ours",), ("Theirs",))]
    assert values(store, "F5", "isdf:domain") == ["D"]
    assert pairs(store, "partOf") == [("F2", "F1"), ("F5", "F1")]


def test_a_deletion_takes_the_links_and_outlasts_a_reimport(archive, store):
    store.delete("F1")
    archive.change("Act A", "Act Z")
    assert column(store, 'SELECT ?x { ?x ?p ?v FILTER (STR(?v) IN ("F1", "Water")) }') == []
    assert pairs(store, "partOf") == []
    assert store.conflicts() == []
    with pytest.raises(NotFoundError):
        store.edit("F1", set={"history": "Gone"})


@pytest.mark.parametrize(("keep", "links"), [("edit", []), ("file", [("F2", "F1")])])
def test_a_change_to_a_deleted_description_is_a_conflict(archive, store, keep, links):
    store.delete("F2")
    archive.change("Built dams.", "Theirs")
    assert conflicts(store) == [("", ("deleted",), ("history: Theirs",))]
    assert "edit-conflict" in rule_ids(store.validate())
    assert "Dams" not in store.graph().serialize(format="nt")
    store.settle("F2", keep=keep)
    assert pairs(store, "partOf") == links
    assert store.conflicts() == []


def test_a_deletion_dissolves_when_the_file_drops_the_row(archive, store):
    store.delete("F4")
    archive.drop_f4()
    assert edits_left(store) == 0


def test_a_merge_moves_links_and_values_and_names_what_is_left(archive, store, notices):
    store.link("F2", "precedes", "F3")
    assert store.merge("F2", "F3").iri.endswith("F3")
    archive.change("Roads", "Highways")
    assert pairs(store, "partOf") == [("F3", "F1")]
    assert pairs(store, "precedes") == []
    assert values(store, "F3", "isdf:otherName") == ["Dams"]
    assert values(store, "F3", "isdf:history") == ["Built dams."]
    assert values(store, "F2", "rdfs:label") == []
    assert any("keeps its own type" in each for each in notices)
    assert store.edit("F2", set={"domain": "D"}).iri.endswith("F3")


def test_links_follow_a_chain_of_merges_and_can_be_removed_at_its_end(archive, store):
    store.merge("F1", "F3")
    store.merge("F3", "F4")
    assert pairs(store, "partOf") == [("F2", "F4")]
    store.unlink("F4", "has part", "F2")
    archive.change("Act A", "Act Z")
    assert pairs(store, "partOf") == []
    store.link("F2", "part of", "F4")
    store.delete("F4")
    assert column(store, "SELECT ?x { ?f isdf:partOf ?x }") == []


def test_references_find_what_a_description_was_merged_into_after_its_row_has_gone(sheet, store):
    store.merge("F1", "F3")
    sheet.change("F1,Function,Water,1900-,,,,\n", "")
    assert pairs(store, "partOf") == [("F2", "F3")]
    assert store.conflicts() == []


def test_a_mention_is_merged_into_the_description_that_it_means(sheet, store):
    store.create("agent", set={"identifier": "B1", "name": "Board of Waters"})
    with pytest.raises(IsdfError, match="only mentioned"):
        store.edit("Water Board", set={"history": "H"})
    store.merge("Water Board", "B1")
    assert pairs(store, "performedBy") == [("F2", "B1")]
    assert column(store, "SELECT ?x { ?x a isdf:Mention }") == []


def test_a_finding_aid_is_edited_and_imported_again(store, write):
    archive = Archive(store, write, "ead.xml", EAD)
    store.edit("Minutes", set={"title": "Minute books", "dates": "1911-1920"})
    store.edit("R4", set={"parent_unit": "R3"})
    archive.change("Board papers", "Papers of the Board")
    assert pairs(store, "parentUnit") == [("R2", "R1"), ("R3", "R1"), ("R4", "R3")]
    assert periods(store, "Minute books") == [("1911-01-01", "1920-12-31")]
    archive.change(">Minutes<", ">Proceedings<")
    assert conflicts(store) == [("title", ("Minute books",), ("Proceedings",))]


def test_a_rollback_undoes_an_edit(sheet, store):
    before = set(store.graph())
    store.edit("F2", set={"history": "Ours", "part_of": "F3"})
    assert ("Ours",) in [each.after for each in store.diff()]
    store.rollback()
    assert set(store.graph()) == before


def test_old_iris_redirect_or_are_gone_and_no_conflict_is_served(sheet, store):
    store.edit("F1", set={"identifier": "W1"}, author="Secret desk")
    store.merge("F3", "W1")
    store.delete("F4")
    store.edit("F2", set={"history": "Ours"})
    sheet.change("Built dams.", "Theirs")
    with Server("--store", store.path) as server:
        for old in ("F1", "F3"):
            response = server.get(f"/function/{old}")
            assert response.status_code == 301
            assert response.headers["location"].endswith("function/W1")
        assert server.get("/function/F4").status_code == 410
        assert "Ours" in server.get("/function/F2", "text/html").text
        for path in ("/function/F2", "/function/W1", "/quality"):
            response = server.get(path, "text/html")
            assert response.status_code == 200
            assert [
                word for word in ("Theirs", "Secret", "disagree") if word in response.text
            ] == []


@pytest.mark.parametrize("suffix", ["yaml", "xlsx"])
def test_exports_carry_the_edits(archive, store, tmp_path, suffix):
    store.edit("F2", set={"history": "Ours", "part_of": "F3"})
    store.create("function", set={"identifier": "F5", "type": "Task", "name": "Weirs"})
    store.delete("F4")
    store.export(suffix, tmp_path / f"out.{suffix}")
    exported = isdf_graph.read_graph(tmp_path / f"out.{suffix}")
    assert values(exported, "F2", "isdf:history") == ["Ours"]
    assert pairs(exported, "partOf") == [("F2", "F3")]
    assert column(exported, "SELECT ?i { ?f isdf:identifier ?i }") == ["F1", "F2", "F3", "F5"]


def test_an_ambiguous_name_is_refused_with_the_candidates(store, write):
    for scope in ("north", "south pole"):
        store.add([write(f"{scope}/f.csv", SHEET)], scope=scope)
    with pytest.raises(QueryError, match="names 2 things") as raised:
        store.edit("F2", set={"history": "H"})
    assert raised.value.options == (f"{BASE}function/north/F2", f"{BASE}function/south_pole/F2")
    store.edit("F2", set={"part_of": "F3"}, scope="south pole")
    assert values(store, "F2", "isdf:partOf") == [
        f"{BASE}function/north/F1",
        f"{BASE}function/south_pole/F3",
    ]


REFUSED = {
    "Did you mean history": lambda s: s.edit("F2", set={"dates": "1900", "histroy": "H"}),
    "not a field of functions": lambda s: s.edit("F2", unset="creator"),
    "Did you mean:\n.*F2": lambda s: s.edit("F-02", set={"history": "H"}),
    "Nothing has": lambda s: s.delete(""),
    "Give a field": lambda s: s.edit("F2"),
    "whole period": lambda s: s.edit("F2", set={"start": "1900"}),
    "is not a URI": lambda s: s.edit("F2", set={"uri": "no such thing"}),
    "placeholder": lambda s: s.edit("F2", set={"identifier": "n/a"}),
    "takes one value": lambda s: s.edit("F2", add={"identifier": "F9"}),
    "set twice": lambda s: s.edit("F2", set={"name": "A", "authorised_name": "B"}),
    "must be a text": lambda s: s.edit("F2", set={"dates": 1900}),
    "UTF-8": lambda s: s.edit("F2", set={"history": "caf\udce9"}),
    "has the same identifier": lambda s: s.edit("F2", set={"identifier": "F1"}),
    "merge them": lambda s: s.create("function", set={"identifier": "F1"}),
    "needs a value": lambda s: s.create("record", set={"extent": "2 boxes"}),
    "no kind of description": lambda s: s.create("relationship", set={"name": "A"}),
    "linked to itself": lambda s: s.edit("F2", set={"history": "H", "part_of": "F2"}),
    "Did you mean precedes": lambda s: s.link("F2", "preceeds", "F3"),
    "not a relation of functions": lambda s: s.link("F2", "creator", "Water Board"),
    "of the kind agent": lambda s: s.link("F2", "performed by", "F3"),
    "names nothing": lambda s: s.link("F2", "part of", " "),
    "It has one to “Water”": lambda s: s.unlink("F2", "part of", "F3"),
    "already": lambda s: s.merge("F2", "Dams"),
    "one kind": lambda s: s.merge("Water Board", "F1"),
    "has no conflict": lambda s: s.settle("F2", keep="edit"),
    "“edit” or “file”": lambda s: s.settle("F2", keep="both"),
    "no profile": lambda s: s.edit("F2", set={"history": "H"}, profile="other"),
}


def test_bad_input_is_refused_and_changes_nothing(sheet, store):
    before = set(store.graph())
    for message, call in REFUSED.items():
        with pytest.raises(IsdfError, match=message):
            call(store)
    assert len(store.log()) == 1
    assert set(store.graph()) == before
