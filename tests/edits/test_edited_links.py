"""Edits of links, by a column of the sheets or one at a time."""

import pytest

from edited_archive import Archive, conflicts, edits_left, values
from helpers import RELATIONSHIPS, pairs
from isdf_graph import IsdfError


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
