"""Eight editors save while an import lands and 32 clients read, and the server is killed once.

The editors go on until all that has happened, and for at least $ISDF_LOAD_SECONDS.
"""

import os
import subprocess
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import count, cycle

import httpx

from helpers import COMMAND, FUNCTIONS, Server, column, wait_until
from signed_in import add_account
from store_state import assert_same, restored_copy, state

EDITORS, READERS, IMPORTED = 8, 32, 400
PAGES = [
    "/",
    "/search?q=function",
    "/function/F0",
    "/tree",
    "/api/description?iri=function/F1",
    "/sparql?query=ASK{}",
]


class Load:
    """`url` is that of the server that is running now."""

    def __init__(self):
        self.url = ""
        self.is_over = threading.Event()
        self.statuses = Counter()
        self.acknowledged = []

    def send(self, client, method, path, **more):
        try:
            response = client.request(method, self.url + path, **more)
        except httpx.TransportError:
            url = self.url
            wait_until(lambda: self.is_over.is_set() or self.url != url or self.is_up(client), 120)
            return None
        self.statuses[method, response.status_code] += 1
        return response

    def is_up(self, client):
        try:
            return client.get(f"{self.url}/health").is_success
        except httpx.TransportError:
            return False

    def read(self, number):
        with httpx.Client(trust_env=False, timeout=120, verify=False) as client:
            for path in cycle(PAGES[number % len(PAGES) :] + PAGES):
                self.send(client, "GET", path, headers={"Accept": "text/html, */*;q=0.1"})
                if self.is_over.wait(0.25):
                    return

    def edit(self, number, token):
        """Adds one value after another to a description, which two editors share."""
        with httpx.Client(trust_env=False, timeout=120, verify=False, headers=token) as client:
            for turn in count():
                value = f"Act {number}-{turn}"
                step = {"action": "edit", "about": f"F{number // 2}", "add": {"legislation": value}}
                response = self.send(client, "POST", "/api/changes", json={"steps": [step]})
                if response is not None and response.status_code == 200:
                    self.acknowledged.append((value, response.json()["revision"]))
                if self.is_over.is_set():
                    return

    def wait_for_saves(self, number):
        wanted = len(self.acknowledged) + number
        wait_until(lambda: len(self.acknowledged) >= wanted, 240)


def test_no_acknowledged_save_is_lost_and_there_is_no_500(store, write, tmp_path):
    store.add(
        write(
            "f.csv", FUNCTIONS + "".join(f"F{n},Function,Function {n},1900-\n" for n in range(20))
        )
    )
    more = write(
        "g.csv", FUNCTIONS + "".join(f"G{n},Function,Imported {n},1900-\n" for n in range(IMPORTED))
    )
    tokens = [add_account(store, f"editor {n}", "editor") for n in range(EDITORS)]
    load, seconds = Load(), float(os.environ.get("ISDF_LOAD_SECONDS", 0))
    with ThreadPoolExecutor(EDITORS + READERS) as threads:
        try:
            with Server("--store", store.path) as first:
                load.url, start = first.url, time.monotonic()
                work = [threads.submit(load.edit, *each) for each in enumerate(tokens)]
                work += [threads.submit(load.read, n) for n in range(READERS)]
                load.wait_for_saves(EDITORS)
                importing = subprocess.Popen(
                    [*COMMAND, "import", more, "--store", store.path], stdout=subprocess.DEVNULL
                )
                load.wait_for_saves(EDITORS)
                wait_until(lambda: time.monotonic() > start + seconds / 3, 240)
                first.process.kill()
            with Server("--store", store.path) as second:
                load.url = second.url
                load.wait_for_saves(EDITORS)
                assert importing.wait(240) == 0
                load.wait_for_saves(EDITORS)
                wait_until(lambda: time.monotonic() > start + seconds, 240)
                load.is_over.set()
                for each in work:
                    each.result()
                served = second.values("SELECT ?v { ?f isdf:legislation ?v }")
        finally:
            load.is_over.set()
    print(
        f"{time.monotonic() - start:.0f} s, {len(load.acknowledged)} saves, {dict(load.statuses)}"
    )
    assert set(load.statuses) == {("GET", 200), ("POST", 200)}
    values, revisions = zip(*load.acknowledged, strict=True)
    assert set(values) <= set(served)
    assert len(set(revisions)) == len(revisions)
    assert len(column(store, "SELECT ?f { ?f a isdf:Function }")) == 20 + IMPORTED
    actions = [each.action for each in store.log()]
    assert 1 < actions.index("import", 1) < len(actions) - 1
    assert_same(state(store), state(restored_copy(store, tmp_path / "copy")))
