"""A small import patches the last edition. Whatever the edit, it must equal a rebuild."""

import io
import random
import sqlite3

import pyoxigraph
import pytest

from benchmarks.generate import generate
from helpers import BASE, FUNCTIONS, RELATIONSHIPS, TURTLE, Server, isdf, page, texts
from isdf_graph import Store
from isdf_graph.browse.views import MOST_LINKS
from isdf_graph.mapping import patching
from isdf_graph.validation import passes, rechecking, run

TYPES = ["Function", "Activity", "Task", "Mission", ""]
DATES = [
    "",
    "1700-1710",
    "1900-1950",
    "1950-1900",
    "c. 1990-",
    "2010-02-30",
    "44 BC - 50 BC",
    "soon",
]
RELATIONS = [
    "part of",
    "has part",
    "precedes",
    "follows",
    "associated with",
    "hierarchical",
    "temporal",
    "performed by",
    "documented by",
]


def code(chance):
    return chance.choice(["GB-F", "GB-F", "gb-f", "X", "X"]) + str(chance.randrange(12))


def functions(chance):
    rows = (
        f"{code(chance)},{chance.choice(TYPES)},{chance.choice(['', 'One', 'Two', 'Thrée'])},{chance.choice(DATES)},"
        f"{chance.choice(['', code(chance)])},{chance.choice(['', 'Deleted', 'Checked', 'CHECKED'])},{chance.choice(['', 'Partial', 'Full'])},{chance.choice(['', 'x'])}\n"
        for _ in range(chance.randint(1, 3))
    )
    return (
        "f.csv",
        "identifier,type,authorised_name,dates,part_of,status,level_of_detail,own column\n"
        + "".join(rows),
    )


def relationships(chance):
    def row():
        relation = chance.choice(RELATIONS)
        target = {"performed by": "GB-B", "documented by": "GB-R"}.get(relation)
        target = f"{target}{chance.choice([1, 2, 9999])}" if target else code(chance)
        name = chance.choice(["", "", "One", "Other"])
        return f"{code(chance)},{relation},{chance.choice([target] * 5 + [''])},{name},{chance.choice(['', *TYPES])},,{chance.choice(DATES)}\n"

    return "r.csv", RELATIONSHIPS + "".join(row() for _ in range(chance.randint(1, 4)))


def bodies(chance):
    return (
        "b.csv",
        f"identifier,entity_type,authorised_name\nGB-B{chance.choice([1, 9999])},Person,{chance.choice(['', 'Ann'])}\n",
    )


def records(chance):
    rows = (
        f"{chance.choice(['GB-R1', 'GB-R9999', 'Y1'])},{chance.choice(['', 'Papers'])},File,{chance.choice(['GB-B1', 'GB-B9999', ''])},{chance.choice(['GB-R2', 'Y1', ''])}\n"
        for _ in range(chance.randint(1, 2))
    )
    return "d.csv", "identifier,title,level,creator,parent_unit\n" + "".join(rows)


def rdf(chance):
    own, ours = (
        f":n{chance.randrange(3)}",
        f"<http://localhost:8000/function/GB-F{chance.randrange(12)}>",
    )
    statements = [
        f"{own} isdf:partOf {ours}",
        f"{own} isdf:hasPart {ours}",
        f"{own} isdf:precedes {ours}",
        f'{own} isdf:identifier "{code(chance)}"',
        f'{own} isdf:authorisedName "One"',
        f'{own} isdf:period [ isdf:earliest "{chance.choice([1700, 1990])}-01-01"^^xsd:date ]',
        f'[] isdf:describes {ours} ; isdf:descriptionIdentifier "{code(chance)}"',
        f"{ours} a isdf:Mention",
        f"{ours} isdf:functionType term:task",
        f"{own} isdf:nonsense 1",
        f"<http://localhost:8000/agent/GB-B1> isdf:creatorOf {own}, :paper, :n0",
        f"{ours} isdf:documentedBy :paper",
        ":paper a isdf:Record",
        f'{own} :number 1, "01"^^xsd:integer',
        f"{own} :number 1",
    ]
    return "n.ttl", TURTLE + "".join(
        f"{each} .\n" for each in (f"{own} a isdf:Function", *chance.sample(statements, 3))
    )


def state(store):
    (edition,) = (store.path / "editions").iterdir()
    out = io.BytesIO()
    store.export("ntriples", out)
    index = sqlite3.connect(edition / "index.sqlite")
    queries = [
        "SELECT iri, label, type, mention, deleted, dates, source FROM thing ORDER BY id",
        "SELECT key, iri FROM name LEFT JOIN thing ON id = thing ORDER BY 1, 2",
        "SELECT p.iri, c.iri, b.first, b.last FROM branch b LEFT JOIN thing p ON p.id = parent LEFT JOIN thing c ON c.id = child ORDER BY 1, 2",
        "SELECT * FROM performance ORDER BY 1, 4, 5",
        "SELECT iri FROM search LEFT JOIN thing ON id = search.rowid WHERE search MATCH 'one OR two OR three OR gb OR x*' ORDER BY 1",
        "SELECT * FROM label",
        "SELECT * FROM summary",
    ]
    return {
        "triples": out.getvalue().splitlines(),
        "database": set(map(str, pyoxigraph.Store.read_only(str(edition / "oxigraph")))),
        "findings": store.validate().render("csv").splitlines(),
        **{query: index.execute(query).fetchall() for query in queries},
    }


@pytest.mark.parametrize("seed", range(2))
def test_random_small_imports_give_what_a_rebuild_gives(tmp_path, write, monkeypatch, seed):
    chance = random.Random(seed)
    generate(tmp_path / "large", 150, seed)
    store, rechecks, real = Store(tmp_path / "store"), [], run.recheck
    monkeypatch.setattr(
        run, "recheck", lambda *given: rechecks.append(real(*given)) or rechecks[-1]
    )
    store.add(tmp_path / "large")
    rules = set()
    for _ in range(8):
        for make in chance.sample(
            [functions, functions, relationships, relationships, bodies, records, rdf, rdf], 2
        ):
            result = store.add(write(*make(chance)))
        rules |= {finding.rule.id for finding in result.report.findings}
        patched = state(store)
        assert store.rebuild() == result.counts
        for name, rebuilt in state(store).items():
            assert patched[name] == rebuilt, name
    assert sum(found is not None for found in rechecks) >= 10
    assert len(rules) >= 10


def test_many_passes_find_what_one_run_finds(examples, tmp_path, monkeypatch):
    generate(tmp_path / "sheets", 600)
    Store(tmp_path / "store").add(tmp_path / "sheets", validate=False)
    monkeypatch.setattr(passes, "_MOST_TRIPLES", 20_000)
    monkeypatch.setattr("isdf_graph.validation.sorting._BATCH_LINES", 2000)
    for store in (examples, Store(tmp_path / "store")):
        edition, shapes = store._folder.current(), run.Shapes("isdf").ours
        # A report takes its messages from the shapes.
        whole, parted = (
            sorted(
                each._replace(message="") for each in check(edition.whole.stated_lines(), shapes)
            )
            for check in (passes.run_on_lines, passes.run_in_passes)
        )
        assert parted == whole != []


def test_small_batches_write_the_same_graph_and_index(tmp_path, monkeypatch):
    generate(tmp_path / "large", 120)
    store = Store(tmp_path / "store")
    store.add(tmp_path / "large")
    whole = state(store)
    monkeypatch.setattr("isdf_graph.mapping.graph._BATCH_LINES", 7)
    monkeypatch.setattr("isdf_graph.browse.rows._CHUNK_SUBJECTS", 3)
    monkeypatch.setattr("isdf_graph.store.loading._LOAD_BYTES", 300_000)
    store.rebuild()
    assert state(store) == whole
    assert whole["triples"] == sorted(set(whole["triples"]))


@pytest.fixture(scope="module")
def ministry(tmp_path_factory):
    """One body with more records than a page fetches."""
    folder = tmp_path_factory.mktemp("ministry")
    rows = "".join(f"{n},Correspondence,M\n" for n in range(MOST_LINKS + 100))
    (folder / "d.csv").write_text(f"identifier,title,creator\n{rows}")
    (folder / "b.csv").write_text(
        "identifier,entity_type,authorised_name\nM,Corporate body,Ministry\n"
    )
    Store(folder / "store").add([folder / "d.csv", folder / "b.csv"])
    return folder


def test_a_change_beside_a_large_body_links_and_checks_none_of_its_records(ministry, monkeypatch):
    store, sizes = Store(ministry / "store"), []
    link, check = patching.link, rechecking.run_in_passes

    def counted_link(sources, *more):
        sizes.append(sum(len(each.reading.descriptions) for each in sources))
        return link(sources, *more)

    def counted_check(lines, shapes):
        sizes.append(sum("/record/" in line for line in lines))
        return check(lines, shapes)

    monkeypatch.setattr(patching, "link", counted_link)
    monkeypatch.setattr(rechecking, "run_in_passes", counted_check)
    for name, text in {
        "f.csv": "identifier,type,authorised_name,performed_by\nF,Function,Taxation,M\n",
        "b.csv": "identifier,entity_type,authorised_name,history\nM,Corporate body,Ministry,Old\n",
    }.items():
        (ministry / name).write_text(text)
        store.add(ministry / name)
    assert len(sizes) == 6
    assert max(sizes) <= 2
    patched = state(store)
    store.rebuild()
    assert state(store) == patched


def test_a_large_body_s_page_says_that_it_is_cut_and_its_data_is_whole(ministry):
    with Server("--store", ministry / "store") as site:
        assert "The list stops here" in texts(page(site, "/agent/M"), "//main")[0]
        assert texts(page(site, "/agent/M"), "//h1") == ["Ministry"]
        assert not site.get("/api/description", iri=f"{BASE}agent/M").json()["complete"]
        assert site.get("/agent/M.nt").text.count("#creatorOf>") == MOST_LINKS + 100


def test_an_edition_that_cannot_be_patched_is_built_again(store, write, tmp_path):
    generate(tmp_path / "large", 60)
    store.add(tmp_path / "large", validate=False)
    next(store.path.glob("editions/*/bulk.shelf")).write_bytes(b"damaged")
    before = store._folder.current().whole.counts["functions"]
    assert store.add(write("f.csv", f"{FUNCTIONS}N,Task,New,\n")).counts["functions"] == before + 1


def test_after_a_removal_or_a_rollback_the_graph_is_not_checked_whole(store, tmp_path, monkeypatch):
    generate(tmp_path / "large", 400)
    first = store.add(tmp_path / "large").report.render("turtle")
    with monkeypatch.context() as patch:
        patch.setattr(run, "run_in_passes", None)
        store.remove("small.csv")
        assert store.validate().render("turtle") != first
        store.rollback()
        assert store.validate().render("turtle") == first
    assert isdf("validate", "--store", store.path, "--format", "turtle", code=1).stdout == first
