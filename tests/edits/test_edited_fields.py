"""Edits of fields: what they change, how they outlast re-imports, and their conflicts."""

import pytest

from edited_archive import Archive, conflicts, edits_left, values
from helpers import BASE, TURTLE, column, pairs, periods, rows, rule_ids
from isdf_graph import IsdfError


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
