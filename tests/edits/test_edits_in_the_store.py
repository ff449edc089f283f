"""Edits beside finding aids, rollbacks, the server and exports, and edits that are refused."""

import pytest

import isdf_graph
from edited_archive import SHEET, Archive, conflicts, values
from helpers import BASE, Server, column, pairs, periods
from isdf_graph import IsdfError, QueryError

EAD = """<ead xmlns="urn:isbn:1-931666-22-9"><eadheader><eadid>E1</eadid></eadheader>
<archdesc level="fonds"><did><unitid>R1</unitid><unittitle>Board papers</unittitle></did><dsc>
<c level="series"><did><unitid>R2</unitid><unittitle>Minutes</unittitle><unitdate>1910-1920</unitdate></did>
<c level="file"><did><unitid>R4</unitid><unittitle>First book</unittitle></did></c></c>
<c level="series"><did><unitid>R3</unitid><unittitle>Letters</unittitle></did></c>
</dsc></archdesc></ead>"""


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


def test_a_diff_calls_a_description_what_its_edits_call_it(archive, store):
    store.edit("F2", set={"identifier": "F20", "authorised_name": "Weirs"})
    store.edit("F20", set={"history": "Built weirs."})
    assert {each.subject for each in store.diff()} == {"F20 “Weirs”"}
    store.link("F20", "precedes", "F3")
    assert {each.subject for each in store.diff()} == {"F20 “Weirs”"}
