"""Nothing that is withheld gets out, by any route or format."""

import gzip
import io
import re
import zipfile
from typing import get_args

import pytest

from helpers import BASE, CASES, TURTLE, Server, column, isdf, wait_until, with_settings
from isdf_api.web import server as web
from isdf_api.web.negotiation import SUFFIXES
from isdf_graph import NotFoundError, ReadError, Store
from isdf_graph.export import ExportFormat
from isdf_graph.questions.catalogue import QUESTIONS

# Every text that must stay in has this word, and no request has it.
SECRET = "zebra"
FILES = {
    "f.csv": """identifier,type,authorised_name,description,status,part_of,performed_by,Zebra column
OPEN,Function,Quiet health,,Final,,BODY,
F2,Zebra type,Quiet zebra,Zebra text,Draft,OPEN,BODY|Zebra office,Zebra value
""",
    "r.csv": "function,relation,target_identifier,description,dates\nOPEN,performed by,B2,Zebra note,1950\nOPEN,performed by,BODY,,1951\n",
    "a.csv": "identifier,entity_type,authorised_name,status\nBODY,Corporate body,Quiet board,\nB2,Person,Quiet zebra keeper,Ébauche\n",
    "records.csv": """identifier,title,status,parent_unit,creator,documents
RECORD,Quiet fonds,,,BODY,OPEN
R2,Quiet zebra series,Not for publication,RECORD,BODY,OPEN
R3,Quiet zebra file,Final,R2,,OPEN
""",
    "own.ttl": TURTLE
    + """:own a isdf:Function ; isdf:authorisedName "Zebra in RDF" ; :remark [ :says "Zebra" ] .
:control isdf:describes :own ; isdf:status "First draft" .""",
    "thesaurus.ttl": TURTLE
    + """@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
:c1 a skos:Concept ; skos:prefLabel "Quiet term" ; skos:narrower :c2 .
:c2 a skos:Concept ; xl:prefLabel :label ; skos:definition "Zebra concept" ; :status "draft" .
:label xl:literalForm "Zebra label" .""",
}
PATHS = ["function/OPEN", "function/F2", "agent/BODY", "agent/B2", "record/RECORD", "record/R2", "record/R3", "function/c1", "function/c2"]  # fmt: skip


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drafts")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder


@pytest.fixture(scope="module")
def stores(folder, tmp_path_factory):
    """By whether they withhold. The one that does not shows that each check can fail."""
    found = {}
    for withholds in (True, False):
        found[withholds] = with_settings(
            Store(tmp_path_factory.mktemp("store")), withhold_drafts=withholds
        )
        found[withholds].add(folder, validate=False)
    return found


def unpacked(data):
    if data.startswith(b"\x1f\x8b"):
        return unpacked(gzip.decompress(data))
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "".join(name + unpacked(archive.read(name)) for name in archive.namelist())
    return data.decode().lower()


@pytest.mark.parametrize("format", get_args(ExportFormat))
def test_no_export_has_a_draft_unless_the_archive_asks(stores, tmp_path, format):
    path = tmp_path / "out.zip"
    notes = stores[True].export(format, path)
    assert "quiet health" in unpacked(path.read_bytes())
    assert SECRET not in unpacked(path.read_bytes())
    assert "withholds 6 descriptions" in notes[-1]
    isdf(
        "export", "--format", format, "-o", path, "--include-withheld", "--store", stores[True].path
    )
    assert SECRET in unpacked(path.read_bytes())


def requests():
    """Each route that the server has, with every sample value of each of its parameters."""
    iris = [BASE + path for path in PATHS] + ["http://example.org/own", "http://example.org/c2"]
    everything = "CONSTRUCT WHERE { ?s ?p ?o }"
    in_paths = {
        "path": [path + suffix for path in PATHS for suffix in ("", *SUFFIXES)],
        "name": [*QUESTIONS, "site.css"],
        "suffix": ["", *SUFFIXES],
        "number": ["1"],
    }
    queries = [
        {
            "q": "quiet",
            "prefix": "quiet",
            "query": everything,
            "queries": '{"a": {"query": "quiet"}}',
        },
        *({"iri": iri, "root": iri, "about": iri, "year": "1950"} for iri in iris),
    ]
    for route in (route for module in web._ROUTES for route in module.router.routes):
        addresses = [route.path_format]
        # A parameter that is new here raises a KeyError, until it is given samples.
        for name in re.findall(r"{(\w+)}", route.path_format):
            addresses = [
                each.replace(f"{{{name}}}", value) for each in addresses for value in in_paths[name]
            ]
        for method in route.methods - {"HEAD"}:
            for address in addresses:
                for query in queries[: 1 if "{path}" in route.path_format else None]:
                    yield route.path_format, method, address, query


def routes_that_leak(store):
    leaking = set()
    with Server("--store", store.path) as server:
        for route, method, address, query in requests():
            for accept in () if route in leaking else ("text/html", "*/*"):
                sent = {"data" if method == "POST" else "params": query}
                response = server.client.request(
                    method, address, headers={"Accept": accept}, **sent
                )
                assert response.status_code < 500, address
                if SECRET in unpacked(response.content):
                    leaking.add(route)
    return leaking


def test_no_route_gives_a_draft(stores):
    assert routes_that_leak(stores[True]) == set()
    assert routes_that_leak(stores[False]) >= {"/sparql", "/search", "/tree", "/{path}", "/dump.nt.gz", "/reconcile", "/api/questions/{name}"}  # fmt: skip


def test_no_method_of_a_store_gives_a_draft(stores):
    ways_out = {
        "graph": lambda store: store.graph().serialize(),
        "query": lambda store: list(store.query("SELECT * { ?s ?p ?o }")),
        "ask": lambda store: store.ask("records", "OPEN"),
    }
    # These are the archive's own tools, and `export` has a test of its own.
    inward = {"add", "add_endpoint", "add_atom", "edit", "create", "delete", "link", "unlink", "merge", "conflicts", "settle", "undo", "remove", "sources", "log", "diff", "rollback", "rebuild", "validate", "export"}  # fmt: skip
    assert {name for name in dir(Store) if name[0] != "_"} == inward | set(ways_out)
    for way in ways_out.values():
        assert [SECRET in str(way(stores[each])).lower() for each in (True, False)] == [False, True]
    assert (
        SECRET
        not in isdf("query", "SELECT * { ?s ?p ?o }", "--store", stores[True].path).stdout.lower()
    )
    with pytest.raises(NotFoundError) as error:
        stores[True].ask("who", "Quiet zebr")
    assert SECRET not in str(error.value).lower()


def test_what_was_never_published_answers_404(store):
    with_settings(store, withhold_drafts=True).add(CASES / "withheld/export.csv")
    store.remove("export.csv")
    with Server("--store", store.path) as server:
        assert [server.get(f"/function/GB:F{n}").status_code for n in (1, 2)] == [410, 404]


def test_a_running_server_withholds_from_the_next_request(store, notices):
    store.add(CASES / "withheld/export.csv")
    assert [each for each in notices if "1 draft," in each and "withhold_drafts = true" in each]
    with Server("--store", store.path) as server:
        assert server.get("/function/GB:F2").status_code == 200
        # The new edition cannot be built, and the old one must not stand in for it.
        (store.path / ".lock").unlink()
        (store.path / ".lock").mkdir()
        with_settings(store, withhold_drafts=True)
        assert server.get("/function/GB:F2").status_code == 503
        (store.path / ".lock").rmdir()
        with_settings(store, withhold_drafts=True, title="Again")
        wait_until(lambda: server.get("/function/GB:F2").status_code == 404)


def test_files_that_are_served_alone_follow_the_store_s_setting(store):
    with_settings(store, withhold_drafts=True)
    with Server(CASES / "withheld/export.csv", "--store", store.path) as server:
        assert [server.get(f"/function/GB:F{n}").status_code for n in (1, 2)] == [200, 404]


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("spellings.csv", []),
        ("atom-french.csv", []),
        ("atom-ead.xml", ["F1"]),
        ("eac-f-draft.xml", []),
        ("ead3-in-process.xml", []),
    ],
)
def test_each_format_s_way_of_saying_unpublished(store, notices, name, published):
    with_settings(store, withhold_drafts=True).add(CASES / "withheld" / name)
    assert column(store, "SELECT ?i { ?x isdf:identifier ?i }") == published
    assert not [each for each in notices if "publishes drafts" in each]


def test_a_status_that_we_do_not_know_says_whether_it_is_published(store, write):
    sheet = "identifier,type,authorised_name,status\nNZ/1,Task,A,Checked\nNZ/2,Task,B,Vertraulich\n"
    first, second = (
        with_settings(store, withhold_drafts=True).add(write("f.csv", sheet)).report.findings
    )
    assert first.rule.id == second.rule.id == "unknown-status"
    assert first.details.endswith("is published")
    assert "is withheld" in second.details
    assert column(store, "SELECT ?i { ?x isdf:identifier ?i }") == ["NZ/1"]


def test_a_deleted_function_in_eac_f(store):
    store.add(CASES / "withheld/eac-f-deleted.xml")
    assert column(store, "SELECT ?s { ?d isdf:status ?s }")[0].endswith("#deleted")


def test_accessions_are_refused_alone_and_skipped_in_a_folder(store, notices):
    with pytest.raises(ReadError, match="accessions"):
        store.add(CASES / "withheld/atom-accessions.csv")
    store.add(CASES / "withheld")
    assert [
        each for each in notices if each.startswith("Skipped") and "atom-accessions.csv" in each
    ]
    assert "Quay Lane" not in store.graph().serialize()
