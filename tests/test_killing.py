"""SIGKILL never loses a change that was acknowledged, and never shows half of one."""

import os
import random
import shutil
import signal
import subprocess
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from helpers import COMMAND, ROOT, heed_ctrl_c, wait_until, with_settings
from isdf_graph.common.parallel import core_count
from killer import Call, Killer
from store_state import assert_same, former_addresses, state

HEADER = "identifier,type,authorised_name,dates,history,status,part_of,performed_by\n"
# The number of kills for each change. They make 200.
KILLS = {
    "first import": 20,
    "import in place": 35,
    "import of a new edition": 35,
    "edit": 30,
    "merge": 15,
    "edit of an edition that is behind": 15,
    "rollback": 10,
    "store-1": 20,
    "store-1-misread": 20,
}


def functions(history, numbers, draft):
    return HEADER + "".join(
        f"AB-{n},Task,Harbours {n},190{n}-1910,{history},{'Draft' * (n == draft)},AB-{n // 2},Board\n"
        for n in numbers
    )


@pytest.fixture(scope="module")
def killer():
    with Killer() as running:
        yield running


def prepare(change, store, write):
    """Puts a store in the state before a change, and returns the call that makes it."""
    if change.startswith("store-1"):
        store.path.mkdir()
        shutil.copy(ROOT / "tests" / "fixtures" / change / "catalogue.sqlite", store.path)
        return Call("validate")
    sheet = write("functions.csv", functions("Founded", range(1, 7), draft=2))
    with_settings(store, withhold_drafts=True)
    if change == "first import":
        return Call("add", (str(sheet),))
    store.add(sheet)
    earlier = shutil.copytree(store.path / "editions", store.path.with_name("earlier editions"))
    store.edit("AB-3", set={"history": "Edited"})
    if change.endswith("behind"):
        shutil.rmtree(store.path / "editions")
        earlier.rename(store.path / "editions")
    if change.startswith("import"):
        sheet.write_text(functions("Reformed", range(2, 9), draft=4))
        bodies = write("bodies.csv", "identifier,entity_type,authorised_name\nB,Person,Board\n")
        return Call("add", ([str(sheet), str(bodies)],), new_edition="new edition" in change)
    if change.startswith("edit"):
        cells = {"identifier": "CD-1", "authorised_name": "Railways", "dates": "1950-1900"}
        return Call("edit", ("AB-1",), {"set": cells})
    return Call("merge", ("AB-5", "AB-6")) if change == "merge" else Call("rollback")


def all_it_shows(store):
    """Returns the graph, the index and the findings, with the whole history."""
    if not (store.path / "catalogue.sqlite").exists():
        return {"log": []}
    log = store.log()
    return {
        "log": [replace(each, time="") for each in log],
        "sources": [replace(each, imported="") for each in store.sources()],
        "diffs": [store.diff(each.number - 1, each.number) for each in log],
        "settings": [store._folder.settings_text()],
        "former IRIs": former_addresses(store),
        **state(store),
    }


def moments(events, seconds, count, chance):
    """Yields when to kill: around the commits and renames, at any event, and at any time."""
    decisive = [n for n, event in enumerate(events) if event in ("COMMIT", "os.rename")]
    around = sorted({n + offset for n in decisive for offset in (0, 1)})
    chosen = chance.sample(around, min(len(around), count // 2))
    chosen += chance.sample(range(decisive[0], len(events)), (count - len(chosen)) // 3)
    chosen += chance.sample(range(len(events)), (count - len(chosen)) // 3)
    yield from ({"event": event} for event in chosen)
    for _ in range(count - len(chosen) - 1):
        yield {"seconds": chance.uniform(0, seconds)}
    yield {}


@pytest.mark.parametrize("change", KILLS)
def test_a_killed_change_is_made_whole_or_not_at_all(killer, tmp_path, store, write, change):
    call = prepare(change, store, write)
    start = shutil.copytree(store.path, tmp_path / "start")

    def start_again():
        shutil.rmtree(store.path)
        shutil.copytree(start, store.path)

    before = all_it_shows(store)
    start_again()
    events, seconds = killer.run(store.path, call)
    after = all_it_shows(store)
    is_migration = change.startswith("store-1")
    assert (before == after) == is_migration
    seen = Counter()
    for number, moment in enumerate(moments(events, seconds, KILLS[change], random.Random(change))):
        start_again()
        is_acknowledged = killer.run(store.path, call, **moment).events is not None
        is_format_1 = is_migration and format_of(store) == 1
        found = all_it_shows(store)
        is_made = found["log"] == after["log"]
        assert is_made or not is_acknowledged, moment
        assert_same(found, after if is_made else before, f"a whole state, at {moment}")
        seen[is_made and not is_format_1, is_acknowledged] += 1
        if not is_made and number % 3 == 0:
            assert killer.run(store.path, call).events
            assert_same(all_it_shows(store), after, f"the change made again, after {moment}")
            assert len(list(store.path.glob("editions/*/graph-*"))) == 1
    # Some kills fell before the commit, some between it and the return, and some after that.
    assert seen.keys() == {(False, False), (True, False), (True, True)}
    assert seen.total() == KILLS[change]


def format_of(store):
    """Reads SQLite's `user_version` from the header, as opening the store would migrate it."""
    return int.from_bytes((store.path / "catalogue.sqlite").read_bytes()[60:64])


def children_of(process):
    tasks = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(pid) for task in tasks for pid in task.read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(core_count() < 2, reason="with one core, an import starts no other process")
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl+C", "SIGKILL"])
@pytest.mark.parametrize("step", ["reading", "building"])
def test_a_stopped_import_changes_nothing_and_leaves_no_process(store, write, how, step):
    store.add(write("functions.csv", functions("Founded", range(1, 7), draft=2)))
    before = all_it_shows(store)
    row = "{0}-{1},Task,Name {1},1900-1910," + "Long ago. " * 30 + ",,{0}-0,\n"
    paths = [
        write(f"{name}.csv", HEADER + "".join(row.format(name, n) for n in range(8000)))
        for name in "CD"
    ]
    process = subprocess.Popen(
        [*COMMAND, "import", *paths, "--store", store.path],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
        preexec_fn=heed_ctrl_c,
    )
    pool = wait_until(lambda: len(found := children_of(process)) > 1 and found, 120)
    if step == "building":
        wait_until(lambda: list(store.path.glob("editions/draft-*")), 120)
    os.killpg(process.pid, how)
    output, errors = process.communicate(timeout=120)
    # A line of progress ends in an ellipsis.
    said = [line for line in (output + errors).splitlines() if not line.endswith("…")]
    if how == signal.SIGINT:
        assert (process.returncode, said) == (130, ["Stopped."])
        assert not any(map(is_running, pool))
        assert not list(store.path.glob("editions/draft-*"))
    else:
        assert said == []
        wait_until(lambda: not any(map(is_running, pool)), 60)
    assert_same(all_it_shows(store), before)
