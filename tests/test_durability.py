"""Imports that fail or race, and a server under load."""

import asyncio
import os
import random
import resource
import subprocess
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import httpx
import pytest

from helpers import COMMAND, FUNCTIONS, PLAIN_HTTP, Server, column, isdf, with_settings
from isdf_api.web import published
from isdf_graph.store.publication import StoreOrigin
from store_state import graph_state

RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
VERSIONS = "SELECT ?version { ?f isdf:history ?version }"


def sheet(version, rows):
    return "identifier,type,authorised_name,history\n" + "".join(
        f"V{n},Function,Name {n},{version}\n" for n in range(rows)
    )


def whole_version(store, rows):
    """The one version that the stored graph, Oxigraph and the index all have."""
    (version,) = set(found := column(store, VERSIONS))
    assert len(found) == rows
    assert sum(f'"{version}"' in line for line in graph_state(store)["served graph"]) == rows
    assert store.ask("who", f"name {rows - 1}").about.identifier == f"V{rows - 1}"
    return version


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


def test_edits_and_imports_at_once_lose_nothing(store, write):
    store.add(write("f.csv", sheet("old", 3)))
    commands = [("edit", f"V{n}", "--set", "history=new") for n in range(3)]
    commands.append(("import", write("g.csv", f"{FUNCTIONS}G,Function,Other,\n")))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda command: isdf(*command, "--store", store.path), commands))
    assert whole_version(store, 3) == "new"
    assert sorted(each.action for each in store.log()) == [*["edit"] * 3, *["import"] * 2]


@pytest.mark.parametrize("rebuilds", [False, True], ids=["in place", "new edition"])
def test_a_reader_keeps_its_state_which_is_cleared_once_it_lets_go(store, write, rebuilds):
    store.add(write("f.csv", sheet("old", 5)))
    with store._folder.current() as held:
        store.add(write("f.csv", sheet("new", 6)))
        if rebuilds:
            store.rebuild()
        assert sum('"old"' in line for line in held.served.lines()) == 5
        assert sum(str(quad.object) == '"old"' for quad in held.oxigraph) == 5
        assert held.index.counts()["functions"] == 5
        assert whole_version(store, 6) == "new"
    del held
    store.add(write("f.csv", sheet("newer", 5)))
    assert len(list(store.path.glob("editions/*"))) == 1
    assert len(list(store.path.glob("editions/*/graph-*"))) == 1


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
        with httpx.Client(base_url=site.url, timeout=30, **PLAIN_HTTP) as http:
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
                path = write("f.csv", sheet(f"v{len(sizes) + 1}", rows))
                # The time that the command takes to start sets the pace of the imports.
                command = [*COMMAND, "import", path, "--store", store.path, "--no-validate"]
                done = subprocess.run(command, capture_output=True, text=True, timeout=300)
                assert done.returncode == 0, done.stderr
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
    assert len(list(store.path.glob("editions/*/graph-*"))) <= 8


def test_a_query_does_not_lag_a_page_while_the_server_reloads(store, write, monkeypatch):
    store.add([write("f.csv", FUNCTIONS + "F1,Function,Water,1950\n")], validate=False)
    origin, may_go_on = StoreOrigin(store._folder), threading.Event()
    site, load = published.Published([origin], print), origin.publication
    before = site.publication.location
    monkeypatch.setattr(published, "_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(origin, "publication", lambda: may_go_on.wait() and load())
    store.edit("F1", set={"history": "Edited."})

    async def locations():
        try:
            with closing(await site.current()) as for_page:
                return for_page.location, (await site.shared()).location
        finally:
            may_go_on.set()

    for_page, for_query = asyncio.run(locations())
    assert for_query == for_page != before
