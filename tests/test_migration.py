"""Stores that earlier releases made open whole.

Never make a fixture again: each stands for what users have stored. `store-1-diffs.tsv` has what
the first release gave as the diff of each revision of `store-1`.
"""

import io
import json
import os
import shutil
import sqlite3
from contextlib import closing

import pytest

from helpers import ROOT, column, rule_ids
from isdf_graph import Store, StoreError
from isdf_graph.accounts.accounts import Accounts
from isdf_graph.store.edits.changes import Change
from isdf_graph.store.edits.description_history import History
from isdf_graph.store.edits.finding import Finder
from isdf_graph.store.edits.proposals import Proposals
from store_state import assert_same, former_addresses, restored_copy, state

FIXTURES = ROOT / "tests" / "fixtures"
NAMES = "SELECT ?name { ?f a isdf:Function ; isdf:authorisedName ?name }"


def opened(store, fixture):
    store.path.mkdir()
    shutil.copy(FIXTURES / fixture / "catalogue.sqlite", store.path)
    return store


@pytest.fixture
def first(store):
    return opened(store, "store-1")


def in_catalogue(store, sql):
    with closing(sqlite3.connect(store.path / "catalogue.sqlite")) as connection, connection:
        return connection.execute(sql).fetchall()


def exported(store):
    out = io.BytesIO()
    store.export("ntriples", out)
    return out.getvalue().splitlines()


def history_of(store):
    return store.log(), store.sources(), [store.diff(n - 1, n) for n in (1, 2, 3)]


def test_format_1_keeps_its_log_and_its_sources(first):
    assert [(each.time, each.action, each.added, each.replaced) for each in first.log()] == [
        ("2026-12-20T03:15:39Z", "import", ("functions.csv", "relationships.csv"), ()),
        ("2026-12-20T03:15:41Z", "import", ("own.ttl",), ()),
        ("2026-12-20T03:15:43Z", "import", (), ("functions.csv",)),
    ]
    assert [
        (each.name, each.scope, each.descriptions, each.statements) for each in first.sources()
    ] == [
        ("functions.csv", "", 2, 1),
        ("relationships.csv", "", 0, 2),
        ("own.ttl", "town", 1, 0),
    ]
    assert in_catalogue(first, "PRAGMA user_version") == [(3,)]


def test_format_1_keeps_every_diff(first):
    found = [
        [
            str(number),
            each.change,
            each.kind,
            each.subject,
            each.element,
            json.dumps([each.before, each.after], ensure_ascii=False),
        ]
        for number in (1, 2, 3)
        for each in first.diff(number - 1, number)
    ]
    lines = (FIXTURES / "store-1-diffs.tsv").read_text(encoding="utf-8").splitlines()
    assert found == [line.split("\t") for line in lines]


def test_format_1_keeps_its_settings_its_graph_and_its_withdrawn_iris(first):
    assert set(exported(first)) >= set(
        (FIXTURES / "store-1" / "graph.nt").read_bytes().splitlines()
    )
    assert (first.path / "isdf.toml").read_text() == 'base_iri = "https://example.org/archive/"\n'
    assert former_addresses(first) == [("function/GB-3", None, True)]


def test_format_1_keeps_the_bytes_of_every_file_and_each_revision_comes_back(first, tmp_path):
    originals = in_catalogue(first, "SELECT DISTINCT original FROM content ORDER BY 1")
    latest = state(first)
    assert in_catalogue(first, "SELECT data FROM original ORDER BY 1") == originals
    for revision, names in (
        (1, ["Harbour dues", "Harbours", "Old lights"]),
        (2, ["Harbour dues", "Harbours", "Old lights", "Pilotage"]),
        (0, []),
        (3, ["Harbours", "Pilotage", "Port dues"]),
    ):
        first.rollback(revision)
        assert column(first, NAMES) == names
        assert_same(state(first), state(restored_copy(first, tmp_path / "copy")))
    assert_same(state(first), latest)


def test_an_edit_to_a_migrated_store_is_rolled_back_like_any_other(first):
    first.edit("GB-2", set={"authorised_name": "Tolls"})
    first.rollback(2)
    assert "Tolls" not in column(first, NAMES)
    first.rollback(4)
    assert column(first, NAMES) == ["Harbours", "Pilotage", "Tolls"]
    assert [(each.before, each.after) for each in first.diff(3, 6)] == [
        (("Port dues",), ("Tolls",))
    ]


def test_the_editions_of_format_1_are_cleared(first):
    old = first.path / "editions" / "0123456789abcdef0123"
    old.mkdir(parents=True)
    (old / "in-use").touch()
    assert "Harbours" in column(first, NAMES)
    assert not old.exists()


def test_format_1_shows_its_history_where_it_cannot_be_written(first, tmp_path, monkeypatch):
    before = (first.path / "catalogue.sqlite").read_bytes()
    with monkeypatch.context() as patch:
        # The tests may run as root, who can write anywhere.
        patch.setattr(os, "access", lambda *_: False)
        found = history_of(first)
    assert (first.path / "catalogue.sqlite").read_bytes() == before
    assert found == history_of(opened(Store(tmp_path / "writable"), "store-1"))


def test_a_damaged_catalogue_of_format_1_is_refused_and_left_as_it_is(first):
    in_catalogue(first, "UPDATE content SET reading = x'00' WHERE rowid = 3")
    before = (first.path / "catalogue.sqlite").read_bytes()
    with pytest.raises(StoreError, match=r"catalogue\.sqlite: the catalogue cannot be used"):
        first.log()
    assert (first.path / "catalogue.sqlite").read_bytes() == before
    assert not (first.path / "catalogue.new").exists()


@pytest.fixture
def second(store):
    return opened(store, "store-2")


def test_format_2_has_its_graph_its_log_and_its_former_iris(second):
    published = (FIXTURES / "store-2" / "graph.nt").read_bytes().splitlines()
    assert set(exported(second)) >= set(published)
    assert "Wreck removal" not in column(second, NAMES)
    assert [(each.author, each.action) for each in second.log()[:15]] == [
        *[("archivist", "import")] * 2,
        *[("cataloguer", "edit")] * 4,
        *(("cataloguer", each) for each in ("create", "link", "unlink", "merge", "delete")),
        ("archivist", "import"),
        ("cataloguer", "settle"),
        ("archivist", "remove"),
        ("archivist", "rollback to 13"),
    ]
    assert all(second.diff(number - 1, number) for number in range(1, 13))
    assert {(each.change, each.subject) for each in second.diff(6, 7)} == {
        ("added", "GB-B1 “Harbour Board”")
    }
    assert ("GB-7 “Ballast”", "part of", ("GB-1",)) in {
        (each.subject, each.element, each.before) for each in second.diff(10, 11)
    }
    dredging = "https://example.org/archive/function/GB-40"
    assert set(former_addresses(second)) >= {
        ("function/GB-3", None, True),
        ("function/GB-4", dredging, False),
        ("function/GB-5", dredging, False),
        ("function/GB-7", None, True),
    }


def test_format_2_has_its_conflict_which_can_be_settled(second):
    (conflict,) = second.conflicts()
    assert (conflict.replaced, conflict.edited, conflict.in_file, conflict.author) == (
        ("Harbour dues",),
        ("Port dues",),
        ("Harbour tolls",),
        "cataloguer",
    )
    assert "edit-conflict" in rule_ids(second.validate())
    second.settle("GB-2", keep="file")
    assert "Harbour tolls" in column(second, NAMES)
    second.rollback(2)
    assert {"Ballast", "Deepening of channels", "Harbour dues"} <= set(column(second, NAMES))


def test_format_2_gains_histories_and_undoing(second):
    second.undo(9)
    with second._folder.reading() as tables, second._folder.catalogue() as catalogue:
        events = list(History(catalogue, tables, Finder(tables).one("GB-B1")).events())
    assert [each.revision.action for each in events] == ["link", "create", "import"]
    assert in_catalogue(second, "PRAGMA user_version") == [(3,)]


def test_format_2_shows_its_history_where_it_cannot_be_written(second, monkeypatch):
    before = (second.path / "catalogue.sqlite").read_bytes()
    monkeypatch.setattr(os, "access", lambda *_: False)
    assert len(second.log()) == 15
    assert (second.path / "catalogue.sqlite").read_bytes() == before


def test_format_3_has_its_graph_its_accounts_and_its_proposal(store):
    opened(store, "store-3")
    assert set(exported(store)) >= set(
        (FIXTURES / "store-3" / "graph.nt").read_bytes().splitlines()
    )
    accounts, proposals = Accounts(store._folder), Proposals(store._folder)
    assert accounts.with_password("cataloguer", "a fixture's password").role == "editor"
    assert (
        accounts.with_token((FIXTURES / "store-3" / "token.txt").read_text().strip()).name
        == "volunteer"
    )
    (proposal,) = proposals.some(is_open=True)
    assert len({type(step) for step in proposal.steps}) == 10
    proposals.accept(proposal, Change([], "cataloguer"))
    assert column(store, NAMES) == ["Harbours", "Pilotage", "Port dues"]
    assert store.log()[-1].author == "volunteer"
