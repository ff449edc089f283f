"""Any one revision can be undone, and each description has a history."""

from functools import partial

import pytest

from edited_archive import conflicts, edits_left, values
from helpers import FUNCTIONS, isdf, pairs, rows
from isdf_graph import IsdfError
from isdf_graph.store.edits import steps
from isdf_graph.store.edits.changes import Change
from isdf_graph.store.edits.description_history import History
from isdf_graph.store.edits.finding import Finder

CHANGES = {
    "edit": [
        steps.Edit("F2", {"identifier": "F20", "history": None, "authorised_name@fr": "Barrages"})
    ],
    "create": [
        steps.Create("agent", {"authorised_name": "Office"}),
        steps.Link("performs", target="F2"),
    ],
    "link": [steps.Link("precedes", "F2", "F3", dates="1950")],
    "unlink": [steps.Unlink("partOf", "F1", "F2")],
    "move": [steps.Move("F2", "F3")],
    "merge": [steps.Merge("F2", "F3")],
    "delete": [steps.Delete("F2")],
}


def save(store, *all_steps):
    return Change(list(all_steps), "ann").save_to(store._folder).revision


@pytest.mark.parametrize("name", CHANGES)
def test_undoing_gives_the_graph_of_the_later_revisions_alone(archive, name):
    store = archive.store
    store.edit("F4", set={"history": "Later"})
    expected = set(store.graph())
    store.undo(2)
    assert edits_left(store) == 0
    revision = save(store, *CHANGES[name])
    store.edit("F4", set={"history": "Later"})
    done = set(store.graph())
    undoing = store.undo(revision)
    assert set(store.graph()) == expected != done
    store.undo(undoing)
    assert set(store.graph()) == done


def test_later_edits_of_the_same_description_stay(sheet, notices):
    store = sheet.store
    first = store.edit(
        "F2", set={"history": "A", "dates": "1911"}, add={"legislation": "Act C"}
    ).revision
    store.edit(
        "F2", set={"authorised_name": "Weirs", "dates": "1912"}, add={"legislation": "Act D"}
    )
    store.undo(first)
    assert values(store, "F2", "isdf:history|isdf:authorisedName|isdf:legislation|isdf:period/isdf:dateText") == [
        "1912", "Act A", "Act B", "Act D", "Built dams.", "Weirs",
    ]  # fmt: skip
    assert (
        notices[-1] == "“Weirs” (F2) keeps its present dates, which a later revision has changed."
    )
    assert store.undo(first) is None


def test_a_merge_is_undone_after_the_one_that_stayed_is_edited(sheet):
    store = sheet.store
    merge = store.merge("F2", "F3").revision
    store.edit("F3", set={"dates": "1901"})
    store.undo(merge)
    assert values(
        store, "F3", "isdf:otherName|isdf:history|isdf:legislation|isdf:period/isdf:dateText"
    ) == ["1901"]
    assert pairs(store, "partOf") == [("F2", "F1")]


def test_undoing_a_move_that_was_followed_by_another_gives_no_second_parent(sheet, notices):
    first = save(sheet.store, steps.Move("F2", "F3"))
    save(sheet.store, steps.Move("F2", "F4"))
    assert sheet.store.undo(first) is None
    assert pairs(sheet.store, "partOf") == [("F2", "F4")]
    assert "left as a later revision" in notices[-1]


def dated(store):
    pattern = (
        "?r isdf:resource/rdfs:label ?b ; isdf:period/isdf:dateText ?d OPTIONAL { ?r isdf:note ?n }"
    )
    return rows(store, f"SELECT ?b ?d ?n {{ {pattern} }}")


def test_a_link_that_was_changed_again_does_not_hold_back_the_others(store, write):
    links = (
        "function,relation,target,dates\nF1,performed by,One,1900-1950\nF1,performed by,Two,1950-\n"
    )
    store.add([write("f.csv", FUNCTIONS + "F1,Function,A,\n"), write("r.csv", links)])
    one, two = (
        partial(steps.ChangeLink, "performedBy", name, "F1", [dates])
        for name, dates in (("One", "1900-1950"), ("Two", "1950-"))
    )
    first = save(store, one(new_description="First"), two(new_description="First"))
    save(store, two(new_description="Later"))
    store.undo(first)
    assert dated(store) == [("One", "1900-1950", ""), ("Two", "1950-", "Later")]


@pytest.mark.parametrize(
    ("later", "parts"), [(("F2", "F3"), [("F2", "F3")]), (("F1", "F2"), [("F1", "F2")])]
)
def test_undoing_a_move_to_the_top_gives_no_second_parent_and_no_loop(sheet, later, parts):
    first = save(sheet.store, steps.Move("F2"))
    save(sheet.store, steps.Move(*later))
    sheet.store.undo(first)
    assert pairs(sheet.store, "partOf") == parts


def test_a_new_description_stays_while_a_later_link_leads_to_it(sheet):
    made = sheet.store.create(
        "agent", set={"identifier": "B1", "authorised_name": "Office"}
    ).revision
    sheet.store.link("F1", "performed by", "B1")
    assert sheet.store.undo(made) is None


def test_a_new_description_that_was_edited_since_is_not_deleted(sheet, notices):
    made = sheet.store.create(
        "agent", set={"identifier": "B1", "authorised_name": "Office"}
    ).revision
    sheet.store.edit("B1", set={"history": "Much work"})
    assert sheet.store.undo(made) is None
    assert "changed again since" in notices[-1]


def test_an_identifier_that_another_has_taken_does_not_come_back(sheet):
    sheet.store.create("agent", set={"identifier": "B1", "authorised_name": "One"})
    deletion = sheet.store.delete("B1").revision
    sheet.store.create("agent", set={"identifier": "B1", "authorised_name": "Other"})
    with pytest.raises(IsdfError, match="same identifier"):
        sheet.store.undo(deletion)


def test_an_undone_edit_gives_way_to_what_the_file_says_now(sheet):
    edit = sheet.store.edit("F2", set={"history": "Mine"}).revision
    sheet.change("Built dams.", "Theirs")
    assert conflicts(sheet.store)
    sheet.store.undo(edit)
    assert (values(sheet.store, "F2", "isdf:history"), conflicts(sheet.store)) == (["Theirs"], [])


def test_a_settled_conflict_comes_back(sheet):
    sheet.store.edit("F2", set={"history": "Mine"})
    sheet.change("Built dams.", "Theirs")
    sheet.store.undo(sheet.store.settle("F2", keep="file").revision)
    assert conflicts(sheet.store) == [("history", ("Mine",), ("Theirs",))]


def test_an_import_is_undone_and_later_edits_and_files_stay(sheet, write):
    store = sheet.store
    store.edit("F1", set={"history": "Agreed"})
    sheet.change("F1,Function,Water,1900-,,", "F1,Function,Waters,1900-,Agreed,")
    store.add(write("g.csv", FUNCTIONS + "G1,Function,Gas,\n"))
    store.edit("F3", set={"history": "Later"})
    store.undo(3)
    assert values(store, "F1", "isdf:authorisedName|isdf:history") == ["Agreed", "Water"]
    assert values(store, "F3", "isdf:history") + values(store, "G1", "isdf:authorisedName") == [
        "Later",
        "Gas",
    ]
    with pytest.raises(IsdfError, match=r"later revision has changed the file f\.csv again"):
        store.undo(3)
    store.undo(4)
    assert [each.name for each in store.sources()] == ["f.csv"]


def test_a_removed_link_comes_back_after_its_file_has_reworded_it(store, write):
    write("f.csv", FUNCTIONS + "F1,Function,A,\nF2,Function,B,\n")
    links = "function,relation,target,dates\nF1,precedes,F2,{}\n"
    store.add(write("r.csv", links.format(1900)).parent)
    removal = store.unlink("F1", "precedes", "F2").revision
    store.add(write("r.csv", links.format(1901)))
    store.undo(removal)
    assert rows(
        store, "SELECT ?d { ?r a isdf:TemporalRelationship ; isdf:period/isdf:dateText ?d }"
    ) == [("1901",)]


def test_the_command(sheet):
    sheet.store.edit("F2", set={"history": "Mine"})
    assert isdf("undo", 2, "--store", sheet.store.path).stdout == "Revision 3 undoes revision 2.\n"
    assert "no revision 9" in isdf("undo", 9, "--store", sheet.store.path, code=2).stderr


def test_a_history_has_the_imports_the_edits_and_the_links_from_either_end(sheet):
    store = sheet.store
    store.edit("F2", set={"history": "Mine"}, author="ann")
    store.edit("F4", set={"history": "Elsewhere"})
    store.link("F3", "precedes", "F2", dates="1910", author="bob")
    sheet.change("Dams,1910-1950", "Dams,1911-1950")
    sheet.change("Roads", "Streets")
    with store._folder.reading() as tables, store._folder.catalogue() as catalogue:
        events = list(History(catalogue, tables, Finder(tables).one("F2")).events())
    told = [
        (revision.number, change.outcome, [(e.field, e.after) for e in change.elements][-1:], [(k.relation, k.other) for k in change.links])
        for revision, change in events
    ]  # fmt: skip
    assert told == [
        (5, "changed", [("dates", ("1911-1950",))], []),
        (4, "changed", [], [("follows", "“Land” (F3)")]),
        (2, "changed", [("history", ("Mine",))], []),
        (
            1,
            "created",
            [("legislation", ("Act A", "Act B"))],
            [("partOf", "“Water” (F1)"), ("performedBy", "“Water Board”")],
        ),
    ]
    assert [each.revision.author for each in events[1:3]] == ["bob", "ann"]
