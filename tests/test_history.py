"""Revisions, and stores from earlier releases."""

import csv
import io
import json
import shutil

import pytest

from helpers import FUNCTIONS, RELATIONSHIPS, ROOT, TURTLE, column, isdf
from isdf_graph import Store, StoreError

NAMES = "SELECT ?name { ?f isdf:authorisedName ?name }"


def changes(store, *revisions):
    return [(c.change, c.subject, c.element, c.before, c.after) for c in store.diff(*revisions)]


def test_diff_is_by_description_and_element(store, write):
    store.add(write("f.csv", FUNCTIONS + "A,Function,One,1900\nB,Task,Two,\nC,Task,Same,\n"))
    store.add(write("f.csv", FUNCTIONS + "C,Task,Same,\nA,Function,Uno,1900\nD,,Four,\n"))
    assert changes(store) == [
        ("changed", "A “Uno”", "authorised_name", ("One",), ("Uno",)),
        ("removed", "B “Two”", "identifier", ("B",), ()),
        ("removed", "B “Two”", "type", ("Task",), ()),
        ("removed", "B “Two”", "authorised_name", ("Two",), ()),
        ("added", "D “Four”", "identifier", (), ("D",)),
        ("added", "D “Four”", "authorised_name", (), ("Four",)),
    ]
    for dates in ("1900", "1901"):
        store.add(write("r.csv", f"{RELATIONSHIPS}A,performed by,P,Office,,,{dates}\n"))
    assert changes(store) == [
        ("changed", "A", "performed by", ("P Office (1900)",), ("P Office (1901)",))
    ]
    assert changes(store, 2, 2) == []
    assert {each[0] for each in changes(store, 0, 2)} == {"added"}
    with pytest.raises(StoreError, match="no revision 9"):
        store.diff(9)


def test_diff_sees_into_rdf(store, write):
    for dates in ("1900", "1901"):
        store.add(
            write(
                "n.ttl",
                f'{TURTLE}:n a isdf:Function ; isdf:identifier "N" ; isdf:period [ isdf:dateText "{dates}" ] . :other :says "{dates}" .',
            )
        )
    assert [each[2:] for each in changes(store)] == [
        ("isdf:period", ("isdf:dateText 1900",), ("isdf:dateText 1901",)),
        ("<http://example.org/says>", ("1900",), ("1901",)),
    ]


def test_log_diff_and_rollback_on_the_command_line(store, write):
    def run(*arguments):
        return isdf(*arguments, "--store", store.path).stdout

    for name in ("One", "=Two"):
        store.add(write("f.csv", f"{FUNCTIONS}A,Function,{name},\n"))
    store.add(write("g.csv", f"{FUNCTIONS}B,Function,Other,\n"))
    store.remove("f.csv")
    assert (
        run("diff", 1, 2)
        == "Changed function A “=Two”\n  - authorised_name: One\n  + authorised_name: =Two\n"
    )
    assert json.loads(run("diff", 1, 2, "--format", "json"))[0]["after"] == ["=Two"]
    assert (
        next(csv.DictReader(io.StringIO(run("diff", 1, 2, "--format", "csv"))))["after"] == "'=Two"
    )
    assert run("rollback", 1) == "Revision 5 is a rollback to 1.\n"
    assert column(store, NAMES) == ["One"]
    assert "already" in run("rollback", 1)
    run("rollback")
    assert column(store, NAMES) == ["Other"]
    assert [line.split("  ")[-1].strip() for line in run("log").splitlines()[2:]] == [
        "added g.csv; removed f.csv",
        "added f.csv; removed g.csv",
        "removed f.csv",
        "added g.csv",
        "replaced f.csv",
        "added f.csv",
    ]


def test_a_store_of_format_1_opens_whole(tmp_path):
    """Never make this fixture again: it stands for what users have stored."""
    fixture = ROOT / "tests" / "fixtures" / "store-1"
    (tmp_path / "store").mkdir()
    shutil.copy(fixture / "catalogue.sqlite", tmp_path / "store")
    store, out = Store(tmp_path / "store"), io.BytesIO()
    store.export("ntriples", out)
    assert set(out.getvalue().splitlines()) >= set((fixture / "graph.nt").read_bytes().splitlines())
    assert [each.action for each in store.log()] == ["import", "import", "import"]
    store.rollback(1)
    assert "Harbour dues" in column(store, NAMES)
