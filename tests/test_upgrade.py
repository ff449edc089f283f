"""A store that the first release filled from the files in `cases/files`, and misread.

Never make its fixture again: it stands for what users have stored. `iris.txt` has what it published.
"""

import shutil

import pytest

from helpers import BASE, CASES, ROOT, Server, answers, column, isdf, with_settings
from isdf_graph import Store

FIXTURE = ROOT / "tests" / "fixtures" / "store-1-misread"


@pytest.fixture
def old(store):
    store.path.mkdir()
    shutil.copy(FIXTURE / "catalogue.sqlite", store.path)
    return store


def test_its_sources_are_read_again_once_and_it_says_what_changed(old, notices):
    assert answers(old, "who", "Ferry licensing", "identifier", date="1940") == ["B 1"]
    said = "\n".join(notices)
    assert "have been read again" in said
    assert "isdf diff 3 4" in said
    assert "2 drafts, and the store publishes drafts" in said
    assert [each.action for each in old.log()] == ["import", "remove", "import", "upgrade"]
    assert ("status", ("deleted",)) in {
        (each.element, tuple(map(str.lower, each.before))) for each in old.diff()
    }
    assert isdf("sources", "--store", old.path).stderr == ""


def test_it_then_has_the_graph_of_a_new_import(old, tmp_path):
    names = (
        "atom/eac",
        "atom/creator-of",
        "xml/code-prefix",
        "withheld/atom-french.csv",
        "sheets/start-end-columns.csv",
    )
    new = Store(tmp_path / "new")
    new.add([CASES / name for name in names], validate=False)
    old.remove("dates.csv")
    assert set(old.graph()) == set(new.graph())


def test_a_source_that_is_now_refused_leaves_the_graph_and_stays_in_the_history(old, notices):
    assert "atom-accessions.csv" not in [each.name for each in old.sources()]
    assert [each for each in notices if "refuses" in each and "atom-accessions.csv" in each]
    assert old.log()[-1].removed == ("atom-accessions.csv",)
    assert "1 Quay Lane" in {value for each in old.diff(2, 3) for value in each.after}
    assert old.rollback(3) is None
    assert "Quay Lane" not in old.graph().serialize()


def test_a_rollback_undoes_the_user_s_last_change_and_not_the_upgrade(old):
    assert old.rollback().action == "rollback to 2"
    assert old.sources() == []
    old.rollback(3)
    assert answers(old, "who", "Ferry licensing", "identifier", date="1940") == ["B 1"]


def test_every_iri_that_it_published_answers_or_redirects(old):
    with Server("--store", old.path) as server:
        responses = {
            path: server.client.get(f"/{path}", follow_redirects=True)
            for path in (FIXTURE / "iris.txt").read_text().split()
        }
        gone = [path for path, response in responses.items() if response.status_code != 200]
        # The accession, and a function that was really three, with its one link.
        assert [path.partition("/")[0] for path in gone] == ["function", "relationship", "resource"]
        assert {responses[path].status_code for path in gone} == {410}
        moved = responses["record/122A~n2"]
        assert (moved.history[0].status_code, moved.url.path) == (301, "/record/12:122A")
        assert (
            server.client.get("/record/122A.ttl", follow_redirects=True).url.path
            == "/record/1:122A.ttl"
        )
        assert (
            server.client.get("/describe?iri=record/122A", follow_redirects=True).status_code == 200
        )
        assert server.get("/api/description", iri="record/122A").json()["path"] == "record/1:122A"
    assert old.ask("provenance", f"{BASE}record/122A").about.iri == f"{BASE}record/1:122A"


def test_drafts_that_it_now_sees_are_withheld_and_give_nothing_away(old):
    with_settings(old, withhold_drafts=True)
    assert not {"F2", "B3"} & set(column(old, "SELECT ?i { ?x isdf:identifier ?i }"))
    with Server("--store", old.path) as server:
        paths = ("/function/GB:F1", "/function/GB:F2", "/record/F2")
        assert [server.get(path).status_code for path in paths] == [410, 404, 404]
