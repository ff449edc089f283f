"""Imports that are killed, fail or race, and a server under load."""

import os
import random
import resource
import subprocess
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import pytest

from benchmarks.generate import generate
from helpers import COMMAND, FUNCTIONS, Server, column, isdf, with_settings

RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
VERSIONS = "SELECT ?version { ?f isdf:history ?version }"


def sheet(version, rows):
    return "identifier,type,authorised_name,history\n" + "".join(
        f"V{n},Function,Name {n},{version}\n" for n in range(rows)
    )


def whole_version(store, rows):
    """The one version that the graph, its files and the index all have."""
    (version,) = set(found := column(store, VERSIONS))
    assert len(found) == rows
    edition = store._folder.current()
    assert (
        len(edition.database)
        == sum(1 for _ in edition.served.lines())
        == edition.served.counts["triples"]
    )
    assert store.ask("who", f"name {rows - 1}").about.identifier == f"V{rows - 1}"
    return version


# The one import builds a whole edition, and the other patches one.
@pytest.mark.parametrize(("rows", "others"), [(300, 0), (20, 100)])
def test_an_import_killed_at_any_moment_leaves_a_whole_graph(tmp_path, store, write, rows, others):
    if others:
        generate(tmp_path / "others", others)
        store.add(tmp_path / "others", validate=False)

    def start(version):
        """Gives the process once it has begun to write."""
        path = write("f.csv", sheet(version, rows))
        before = set(store.path.glob("editions/draft-*"))
        process = subprocess.Popen(
            [*COMMAND, "import", path, "--store", store.path, "--no-validate"],
            stdout=subprocess.DEVNULL,
        )
        while set(store.path.glob("editions/draft-*")) <= before and process.poll() is None:
            time.sleep(0.002)
        return process, time.monotonic()

    store.add(write("f.csv", sheet("first", rows)), validate=False)
    process, began = start("timed")
    assert process.wait() == 0
    seconds, current, chance = time.monotonic() - began, "timed", random.Random(rows)
    killed = 0
    for number in range(100):
        process, _ = start(version := f"v{number}")
        time.sleep(chance.uniform(0, seconds))
        process.kill()
        killed += process.wait() == -9
        if process.returncode == 0:
            seconds *= 0.9  # The machine was busier when the import was timed.
        found = whole_version(store, rows)
        assert found in (current, version)
        current = found
        if killed == 25:
            break
    assert killed == 25
    assert start("last")[0].wait() == 0
    assert whole_version(store, rows) == "last"
    assert len(list((store.path / "editions").iterdir())) == 1


@pytest.mark.parametrize("failing", ["catalogue", "edition"])
def test_a_failed_write_leaves_the_old_graph(store, write, failing):
    store.add(write("f.csv", sheet("old", 50)))
    # No file may grow past the limit. Comments swell the catalogue alone, and rows the edition.
    noise = random.Random(1).randbytes(3 << 20).hex()
    path = write("f.csv", sheet("new", 5000 if failing == "edition" else 50))
    more = (
        [write("n.yaml", f"# {noise}\nfunctions:\n  - identifier: N\n")]
        if failing == "catalogue"
        else []
    )
    done = subprocess.run(
        [*COMMAND, "import", path, *more, "--store", store.path],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2 << 20, 2 << 20)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith(f"Error: {store.path}")
    assert ("catalogue" in done.stderr.splitlines()[-1].removeprefix(f"Error: {store.path}")) == (
        failing == "catalogue"
    )
    assert whole_version(store, 50) == "old"
    store.add(write("f.csv", sheet("next", 50)))
    assert whole_version(store, 50) == "next"


def test_imports_at_once_lose_nothing(store, write):
    paths = [write(f"{n}.csv", f"{FUNCTIONS}F{n},Function,Name {n},\n") for n in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda path: isdf("import", path, "--store", store.path), paths))
    assert column(store, "SELECT ?code { ?f isdf:identifier ?code }") == ["F0", "F1", "F2", "F3"]


def test_an_edition_is_cleared_only_when_no_reader_holds_it(store, write):
    store.add(write("f.csv", sheet("old", 5)))
    held = store._folder.current()
    store.add(write("f.csv", sheet("new", 5)))
    assert len(held.database) == held.served.counts["triples"]
    del held
    store.add(write("f.csv", sheet("newer", 5)))
    assert len(list((store.path / "editions").iterdir())) == 1


def megabytes(site):
    total = 0
    for pid in (site.process.pid, *site.workers()):
        try:
            total += int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        except OSError:
            continue
    return total * os.sysconf("SC_PAGE_SIZE") >> 20


def test_32_clients_for_a_minute_while_imports_land(store, write):
    rows = 60
    with_settings(store, query_timeout=1, workers=3, queue_length=6).add(
        write("f.csv", sheet("v0", rows))
    )
    statuses, versions, sizes, stop = Counter(), set(), [], threading.Event()

    def client(number):
        kind = ("runaway", "page", "health", "search", "query", "query", "query", "question")[
            number % 8
        ]
        address = {
            "runaway": f"/sparql?query={RUNAWAY}",
            "page": "/function/V1",
            "health": "/health",
            "search": "/search?q=name",
            "query": f"/sparql?query={VERSIONS}&format=csv",
            "question": "/api/questions/who?about=V1",
        }[kind]
        with httpx.Client(base_url=site.url, timeout=30, trust_env=False) as http:
            while not stop.wait(0.05):
                response = http.get(address)
                statuses[kind, response.status_code] += 1
                if response.status_code == 503 and "time limit" not in response.text:
                    assert response.headers["retry-after"]
                    statuses["overload"] += 1
                if (kind, response.status_code) == ("query", 200):
                    found = response.text.split()[1:]
                    assert (len(found), len(set(found))) == (rows, 1)
                    versions.update(found)

    with Server("--store", store.path) as site, ThreadPoolExecutor(32) as pool:
        clients = [pool.submit(client, number) for number in range(32)]
        deadline = time.monotonic() + 60
        try:
            while time.monotonic() < deadline:
                isdf(
                    "import",
                    write("f.csv", sheet(f"v{len(sizes) + 1}", rows)),
                    "--store",
                    store.path,
                    "--no-validate",
                )
                sizes.append(megabytes(site))
        finally:
            stop.set()
        for each in clients:
            each.result()
    assert statuses.pop("overload")
    assert {key for key in statuses if key[1] != 200} <= {
        (kind, 503) for kind in ("runaway", "query", "question")
    }
    assert all(statuses[kind, 200] for kind in ("page", "health", "search", "query", "question"))
    assert len(versions) > 2
    assert max(sizes) < 1000
    assert len(list((store.path / "editions").iterdir())) <= 8
