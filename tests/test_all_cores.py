"""A large import is shared among processes, and gives what one process gives."""

import operator
import os
import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.generate import generate
from helpers import TURTLE, with_settings
from isdf_graph import Store
from isdf_graph.common.assets import example_files
from isdf_graph.common.database import Database
from isdf_graph.common.parallel import Processes
from store_state import assert_same, state

THRESHOLDS = {
    "store.loading._FEWEST_BYTES_FOR_PROCESSES": 0,
    "link.batches.FEWEST_FOR_PROCESSES": 0,
    "link.suggestions.FEWEST_FOR_PROCESSES": 0,
    "store.edition_writer.FEWEST_FOR_PROCESSES": 0,
    "browse.indexing._PARALLEL_PIECES": 0,
    "validation.batches._FEWEST_TO_SHARE": 0,
}
MORE = """identifier,type,authorised_name,status,part_of,associated_with
X1,Function,Water management,Final,,X1
X2,Activity,Building dams,Draft,X1,
X3,Activity,Building weirs,Final,Water managment,X2
"""


@pytest.mark.parametrize("withholds", [False, True])
def test_other_processes_give_the_same_store(tmp_path, monkeypatch, withholds):
    generate(tmp_path / "sheets", 150)
    (tmp_path / "sheets" / "more.csv").write_text(MORE)

    def imported(name):
        store = Store(tmp_path / name, notify=lambda _: None)
        with_settings(store, withhold_drafts=withholds)
        store.add([tmp_path / "sheets"])
        return state(store)

    alone = imported("alone")
    assert any("nearMatch" in line for line in alone["whole graph"])
    assert (alone["served graph"] != alone["whole graph"]) == withholds
    for name, value in THRESHOLDS.items():
        monkeypatch.setattr(f"isdf_graph.{name}", value)
    priority = os.nice(0)
    assert_same(imported("shared"), alone)
    assert os.nice(0) == priority


def test_plain_statements_resolve_as_any_other_would(tmp_path, monkeypatch):
    generate(tmp_path / "sheets", 150)
    (tmp_path / "sheets" / "more.csv").write_text(MORE + "x1,Function,A namesake,Final,X3,\n")

    def imported(name):
        store = Store(tmp_path / name, notify=lambda _: None)
        store.add([tmp_path / "sheets", *example_files()])
        return state(store)

    in_bulk = imported("in bulk")
    monkeypatch.setattr("isdf_graph.link.resolving.resolve_plain", lambda *_: ([], {}))
    assert_same(imported("one by one"), in_bulk)


def test_a_blank_node_is_one_node_in_all_the_parts_of_a_load(store, write, monkeypatch):
    monkeypatch.setattr("isdf_graph.store.bulk_loading._PART_BYTES", 1)
    monkeypatch.setattr("isdf_graph.graph.stored.GROUPS_AT_ONCE", 1)
    turtle = ':F1 a isdf:Function ; isdf:identifier "F1" ; :seal [ :motto "Water" ] .'
    store.add([write("f.ttl", TURTLE + turtle)], validate=False)
    query = 'SELECT ?code { ?f isdf:identifier ?code ; ?p [ ?q "Water" ] }'
    assert [str(value) for row in store.query(query).bindings for value in row.values()] == ["F1"]


def test_a_started_job_leaves_no_mark_on_later_ones():
    with closing(Processes(1)) as processes:
        assert processes.start(os.nice, 1, then=os.nice, parallel=True)() == os.nice(0) + 1
        assert processes.start(os.nice, 0, then=os.nice, parallel=True)() == os.nice(0)


def test_a_started_job_takes_no_process_from_the_pool(tmp_path):
    # Each end of a named pipe waits for the other, so the pool's two jobs must run together.
    os.mkfifo(held := tmp_path / "held")
    os.mkfifo(shared := tmp_path / "shared")
    with closing(Processes(2)) as processes:
        wait = processes.start(Path.read_text, held, then=Path.exists, parallel=True)
        jobs = [shared.read_text, partial(shared.write_text, "together")]
        assert next(processes.map(operator.call, jobs, parallel=True)) == "together"
        held.write_text("released")
        assert wait() == "released"


def test_a_wait_for_the_pool_is_filled_with_other_work(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")

    def steps():
        yield pipe.write_text("The job cannot end without this step.")

    with closing(Processes(2)) as processes, processes.filling_waits_with(steps()):
        [said] = processes.map(Path.read_text, [pipe], parallel=True)
    assert said == "The job cannot end without this step."


@given(st.integers(0, 300))
def test_any_number_of_rows_is_inserted_whole(tmp_path_factory, number):
    rows = [(each, f"row {each}", None) for each in range(number)]
    with closing(Database(tmp_path_factory.mktemp("rows") / "rows.sqlite", "rwc")) as database:
        database.run("BEGIN")
        database.run("CREATE TABLE line (id INTEGER PRIMARY KEY, text, other)")
        database.insert("line", rows)
        database.insert("line", rows, "IGNORE")
        assert database.rows("SELECT * FROM line") == rows
        with pytest.raises(sqlite3.IntegrityError):
            database.insert("line", [(-1, "", None)] * 2)
