"""Descriptions that are created, deleted or merged by an edit."""

import pytest

from edited_archive import conflicts, edits_left, values
from helpers import BASE, column, pairs, rule_ids
from isdf_graph import IsdfError, NotFoundError
from isdf_graph.store.catalogue_writer import CatalogueWriter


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


def test_undoing_a_deletion_leaves_out_a_link_that_was_removed_in_the_same_second(
    sheet, store, monkeypatch
):
    monkeypatch.setattr(CatalogueWriter, "time", property(lambda _: "2026", lambda *_: None), False)
    store.unlink("F2", "part of", "F1")
    store.delete("F2")
    sheet.change("Built dams.", "Built weirs.")
    store.settle("F2", keep="file")
    assert values(store, "F2", "isdf:performedBy/rdfs:label") == ["Water Board"]
    assert values(store, "F2", "isdf:partOf") == []
