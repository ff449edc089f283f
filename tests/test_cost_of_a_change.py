"""A small change must take SQLite about as many steps in a large store as in a small one.

Steps are counted and not timed, so a query that reads a whole table fails here on any machine.
"""

from collections import Counter

import pytest

from benchmarks.conditions import CONDITIONS
from benchmarks.generate import generate
from helpers import with_settings
from isdf_graph import Store
from isdf_graph.common import database

SIZES = (100, 1000)
STEPS_IN_A_TICK = 20
OWN = """identifier,type,authorised_name,dates,status,part_of
X1,Function,Water,1900-,Final,
X2,Activity,Dams,1910-1950,Final,X1
X3,Activity,Weirs,1910-1950,Final,X1
X4,Activity,Sluices,1910-1950,Draft,X1
"""


def changes(store, sheet, shapes):
    """Makes changes that touch only the rows of OWN, and yields the name of each when it is made."""
    store.edit("X2", set={"history": "Built dams."}, shapes=shapes)
    yield "a new history"
    assert store.edit("X2", set={"dates": "1950-1910"}, shapes=shapes).findings
    yield "dates with a finding"
    store.edit("X2", set={"authorised_name": "Barrages"}, shapes=shapes)
    yield "a new name"
    store.edit("X2", set={"identifier": "X20"}, shapes=shapes)
    yield "a new identifier"
    store.edit("X3", set={"status": "Draft"}, shapes=shapes)
    yield "a new draft"
    store.create("agent", set={"identifier": "Y1", "authorised_name": "Board"}, shapes=shapes)
    yield "a new body"
    store.link("X1", "performed by", "Y1", dates="1800-1810", shapes=shapes)
    yield "a new link"
    store.unlink("X20", "part of", "X1", shapes=shapes)
    yield "a removed link"
    store.merge("X3", "X20", shapes=shapes)
    yield "a merge"
    sheet.write_text(OWN.replace("Dams,1910", "Dams,1912"))
    store.add([sheet], validate=False)
    yield "a re-import with a conflict"
    assert store.conflicts()
    yield "the list of conflicts"
    store.settle("X20", keep="file", shapes=shapes)
    yield "a settled conflict"
    store.delete("X4")
    yield "a deletion"
    store.rollback(len(store.log()) - 1)
    yield "a rollback"


@pytest.mark.parametrize("condition", CONDITIONS[1:], ids=["shapes", "withheld"])
def test_no_change_reads_a_whole_table(tmp_path, write, monkeypatch, condition):
    ticks, connect = Counter(), database._connect

    def counting(*arguments):
        connection = connect(*arguments)
        connection.set_progress_handler(lambda: ticks.update(["tick"]), STEPS_IN_A_TICK)
        return connection

    def costs(size):
        generate(tmp_path / f"sheets-{size}", size)
        store, sheet = Store(tmp_path / f"{size}", notify=lambda _: None), write("own.csv", OWN)
        with_settings(store, withhold_drafts=condition.withholds)
        store.add([tmp_path / f"sheets-{size}", sheet], shapes=condition.shapes)
        with monkeypatch.context() as patch:
            patch.setattr(database, "_connect", counting)
            store = Store(store.path, notify=lambda _: None)
            return {name: ticks.pop("tick") for name in changes(store, sheet, condition.shapes)}

    small, large = map(costs, SIZES)
    grown = {name: (small[name], cost) for name, cost in large.items() if cost > 1.5 * small[name]}
    assert grown == {}
