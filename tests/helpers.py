import json
import os
import re
import shutil
import signal
import tempfile
import time
from pathlib import Path
from urllib.parse import urldefrag, urljoin

import httpx
import lxml.html
import pytest
import rdflib

import launcher
from isdf_graph.rdf.ntriples import PREFIXES
from launcher import COMMAND

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases" / "files"
BASE = "http://localhost:8000/"
ISDF = rdflib.Namespace(PREFIXES["isdf"])
TERM = rdflib.Namespace(PREFIXES["term"])
# Options for httpx on the loopback address. It would load every root certificate for each client.
PLAIN_HTTP = {"trust_env": False, "verify": False}
TURTLE = (
    "".join(
        f"@prefix {name}: <{iri}> .\n"
        for name, iri in (
            PREFIXES | {"": "http://example.org/", "sh": "http://www.w3.org/ns/shacl#"}
        ).items()
    ).replace("\n", " ")
    + "\n"
)  # One line, so that a test's own lines start at 2.

FUNCTIONS = "identifier,type,authorised_name,dates\n"
RELATIONSHIPS = "function,relation,target_identifier,target_name,target_type,description,dates\n"


def isdf(*arguments, cwd=None, code=0, stdin=None, env=None):
    """Runs the command as a user would."""
    done = launcher.run(arguments, cwd=cwd, env=env, stdin=stdin or "", timeout=300)
    assert "Traceback" not in done.stderr
    assert "has a fault" not in done.stderr, done.stderr
    assert done.returncode == code, done.stdout + done.stderr
    return done


def heed_ctrl_c():
    """A `preexec_fn`. A shell's background job, as CI may be, ignores Ctrl+C and passes that on."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def rows(source, query):
    """The rows of a query on a store or a graph, as sorted tuples of text."""
    result = (
        source.query(query, initNs=PREFIXES)
        if isinstance(source, rdflib.Graph)
        else source.query(query)
    )
    return sorted(tuple("" if node is None else str(node) for node in row) for row in result)


def column(source, query):
    return [row[0] for row in rows(source, query)]


def count(source, pattern, variables="*"):
    return int(
        column(
            source, f"SELECT (COUNT(*) AS ?n) {{ SELECT DISTINCT {variables} {{ {pattern} }} }}"
        )[0]
    )


def pairs(source, shortcut):
    """The identifiers, or else the labels, at the two ends of a shortcut."""
    return rows(
        source,
        f"""SELECT (COALESCE(?i, ?l) AS ?one) (COALESCE(?j, ?m) AS ?other) {{
            ?a isdf:{shortcut} ?b . ?a rdfs:label ?l . ?b rdfs:label ?m .
            OPTIONAL {{ ?a isdf:identifier ?i }} OPTIONAL {{ ?b isdf:identifier ?j }} }}""",
    )


def periods(source, label):
    """The first and last day of each period of the thing with this label."""
    return rows(
        source,
        f"""SELECT ?a ?b {{ ?x rdfs:label ?l ; isdf:period ?p FILTER (STR(?l) = "{label}")
            OPTIONAL {{ ?p isdf:earliest ?a }} OPTIONAL {{ ?p isdf:latest ?b }} }}""",
    )


def answers(store, question, about, *columns, date=None):
    """Some columns of each row of an answer, as one text."""
    return [
        " ".join(row[name] for name in columns).strip()
        for row in store.ask(question, about, date=date).rows
    ]


def rule_ids(report, severity=None):
    return sorted({f.rule.id for f in report.findings if severity in (None, f.rule.severity)})


def wait_until(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition was never met"
        time.sleep(0.05)
    return result


class Server:
    """A real `isdf serve`, on a free port of the loopback address."""

    def __init__(self, *arguments, cwd=None, command=COMMAND, env=None):
        self._log = tempfile.NamedTemporaryFile()  # noqa: SIM115
        with Path(os.devnull).open() as nothing:
            self.process = launcher.start(
                ["serve", "--port", "0", *arguments],
                cwd=cwd,
                env=env,
                streams=[nothing, self._log, self._log],
                command=command,
            )

    @property
    def log(self):
        return Path(self._log.name).read_text()

    def __enter__(self):
        def address():
            assert self.process.poll() is None, self.log
            return re.search(r"Serving .* at (http://\S+)/", self.log)

        try:
            self.url = wait_until(address, 120)[1]
            self.client = httpx.Client(base_url=self.url, timeout=60, **PLAIN_HTTP)
            self.client.get("/health").raise_for_status()
        except BaseException:
            self.process.kill()
            raise
        return self

    def __exit__(self, *_):
        self.client.close()
        self.process.terminate()
        self.process.wait(30)
        assert "Traceback" not in self.log, self.log
        self._log.close()

    def get(self, path, accept="*/*", **parameters):
        return self.client.get(path, params=parameters or None, headers={"Accept": accept})

    def query(self, query, accept="*/*"):
        headers = {"Accept": accept, "Content-Type": "application/sparql-query"}
        return self.client.post("/sparql", content=query.encode(), headers=headers)

    def values(self, query):
        response = self.query(query)
        assert response.status_code == 200, response.text
        return sorted(
            each["value"] for row in response.json()["results"]["bindings"] for each in row.values()
        )

    def workers(self):
        """The process ids of the server's own children."""
        tasks = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return [int(pid) for task in tasks for pid in task.read_text().split()]


def page(server, path, status=200, **parameters):
    """A page as a browser asks for it, parsed."""
    response = server.get(path, "text/html", **parameters)
    assert response.status_code == status, response.text[:2000]
    return lxml.html.fromstring(response.text, base_url=str(response.url))


def texts(tree, xpath):
    return [" ".join(each.text_content().split()) for each in tree.xpath(xpath)]


def crawl(server, start="/", skip=r"lang=|search\?.*&"):
    """Follows every link of the site, and gives each address with its response."""
    waiting, found = [server.url + start], {}
    for address in waiting:
        if address in found:
            continue
        response = found[address] = server.get(address, "text/html, */*;q=0.1")
        assert response.status_code == 200, f"{address}: {response.text[:500]}"
        if response.headers["content-type"].startswith("text/html"):
            for *_, link, _ in lxml.html.fromstring(response.text).iterlinks():
                target = urldefrag(urljoin(address, link)).url
                if target.startswith(server.url) and not re.search(skip, target):
                    assert target.startswith(server.url + start), f"{address} leaves for {link}"
                    waiting.append(target)
    return found


def with_settings(store, **settings):
    store.path.mkdir(exist_ok=True)
    lines = (f"{name} = {json.dumps(value)}\n" for name, value in settings.items())
    (store.path / "isdf.toml").write_text("".join(lines))
    return store


def program(name):
    """Its path. Without it a test skips, except under CI."""
    if not (path := shutil.which(name) or shutil.which(name, path="/usr/sbin")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path
