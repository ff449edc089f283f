import io
import random
import shutil
import sqlite3
from contextlib import closing

import pytest

import isdf_graph
from helpers import FUNCTIONS, RELATIONSHIPS, TURTLE, column, count
from isdf_graph import ReadError, Store, StoreError, ViolationError
from isdf_graph.common.assets import example_files

ONE = FUNCTIONS + "NZ/1,Function,Water,\nNZ/2,Task,Wells,\n"
OTHER = FUNCTIONS + "NZ/3,Function,Roads,\n"


def names(store):
    return column(store, "SELECT ?n { ?f isdf:authorisedName ?n }")


def ntriples(store):
    out = io.BytesIO()
    store.export("ntriples", out)
    return out.getvalue()


def test_the_order_of_imports_and_a_second_import_change_no_byte(tmp_path, write):
    files = [
        *example_files()[6:9], example_files()[14],
        write("a/f.csv", ONE), write("b/f.csv", ONE.replace("Water", "Rain")),
        write("r.csv", RELATIONSHIPS + "NZ/2,part of,NZ/1,,,,\nNZ/2,hierarchical,X,,,,\n"),
        write("own.ttl", TURTLE + '[] a isdf:Task ; isdf:identifier "X" ; isdf:period [ isdf:dateText "1950" ] .'),
    ]  # fmt: skip
    together = Store(tmp_path / "together")
    together.add(files, validate=False)
    expected = ntriples(together)
    assert together.add(files, validate=False).added == ()
    assert ntriples(together) == expected
    for seed in range(3):
        store = Store(tmp_path / f"shuffled-{seed}")
        for path in random.Random(seed).sample(files * 2, len(files) * 2):
            store.add(path, validate=False)
        assert ntriples(store) == expected


def test_importing_again_replaces_and_unchanged_content_writes_nothing(store, write):
    path = write("f.csv", ONE)
    store.add(path, scope="nz")
    before = (store.path / "catalogue.sqlite").read_bytes()
    assert len(store.add(path).unchanged) == 1
    assert (store.path / "catalogue.sqlite").read_bytes() == before
    assert [info.scope for info in store.add(write("f.csv", OTHER)).replaced] == ["nz"]
    assert names(store) == ["Roads"]


def test_two_files_with_one_name_are_both_kept(store, write, notices):
    first = write("a/f.csv", ONE)
    store.add(first)
    first.unlink()
    store.add(write("b/f.csv", OTHER))
    assert [info.name for info in store.sources()] == ["a/f.csv", "b/f.csv"]
    assert "both are kept" in notices[0]
    with pytest.raises(StoreError, match="could be"):
        store.remove("f.csv")
    store.remove("a/f.csv")
    assert names(store) == ["Roads"]


def test_the_store_and_the_inputs_can_move(tmp_path, store, write, notices):
    store.add([write("in/f.csv", ONE), write("in/g.csv", OTHER)])
    (tmp_path / "in").rename(tmp_path / "elsewhere")
    (tmp_path / "deep").mkdir()
    moved = Store(store.path.rename(tmp_path / "deep" / "store"), notify=notices.append)
    assert names(moved) == ["Roads", "Water", "Wells"]
    write("elsewhere/f.csv", ONE.replace("Wells", "Springs"))
    result = moved.add(tmp_path / "elsewhere")
    assert (len(result.added), len(result.replaced), len(result.unchanged)) == (0, 1, 1)
    assert names(moved) == ["Roads", "Springs", "Water"]
    assert "in a new place" in notices[0]


def test_a_failed_import_changes_nothing(store, write):
    faulty, broken = (
        write("faulty.csv", FUNCTIONS + "NZ/9,,Untyped,\n"),
        write("broken.csv", FUNCTIONS + '"'),
    )
    with pytest.raises(ViolationError):
        store.add(faulty, strict=True)
    assert not store.path.exists()
    store.add(write("f.csv", ONE))
    before = ntriples(store)
    with pytest.raises(ReadError):
        store.add([write("g.csv", OTHER), broken])
    with pytest.raises(ViolationError) as caught:
        store.add(faulty, strict=True)
    assert caught.value.report.counts["violation"] == 1
    assert (ntriples(store), len(store.sources())) == (before, 1)
    assert store.add(faulty).report.fails()
    assert "Untyped" in names(store)


def test_a_folder_skips_what_is_unknown_and_any_store_in_it(tmp_path, store, write, notices):
    (
        write("f.csv", ONE),
        write("README.md", "| Identifier | Name |\n|-|-|\n"),
        write(".hidden.csv", OTHER),
    )
    for _ in range(2):
        store.add(tmp_path)
    assert [info.name for info in store.sources()] == ["f.csv"]
    assert len(notices) == 2
    assert "README.md" in notices[0]


def test_a_new_base_iri_takes_effect_and_the_catalogue_alone_restores_it(tmp_path, store, write):
    store.add(write("f.csv", OTHER))
    settings = store.path / "isdf.toml"
    settings.write_text(
        settings.read_text().replace("http://localhost:8000/", "https://example.org/data")
    )
    query = "SELECT ?f { ?f a isdf:Function }"
    assert column(store, query) == ["https://example.org/data/function/NZ:3"]
    (tmp_path / "restored").mkdir()
    shutil.copy(store.path / "catalogue.sqlite", tmp_path / "restored")
    assert set(Store(tmp_path / "restored").graph()) == set(store.graph())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('base = "x"', "Did you mean base_iri"),
        ('base_iri = "example.org"', "http://"),
        ("workers = 0", "above 0"),
        ("workers =", "TOML"),
    ],
)
def test_a_bad_setting_is_named(store, write, line, cause):
    store.add(write("f.csv", ONE))
    (store.path / "isdf.toml").write_text(line)
    with pytest.raises(StoreError, match=cause):
        store.graph()


def test_a_newer_or_damaged_store_is_refused_untouched(store, write):
    path = write("f.csv", ONE)
    store.add(path)
    catalogue = store.path / "catalogue.sqlite"
    with closing(sqlite3.connect(catalogue)) as connection:
        connection.execute("PRAGMA user_version = 99")
    for content, cause in (
        (catalogue.read_bytes(), "format version 99"),
        (b"not a database" * 99, "cannot be used"),
    ):
        catalogue.write_bytes(content)
        for action in (store.graph, store.rebuild, lambda: store.add(path)):
            with pytest.raises(StoreError, match=cause):
                action()
        assert catalogue.read_bytes() == content


def test_rebuild_mends_a_damaged_edition(store, write):
    store.add(write("f.csv", ONE))
    for path in store.path.glob("editions/*/graph-*/*"):
        path.write_bytes(b"damaged")
    with pytest.raises(StoreError, match="isdf rebuild"):
        names(store)
    assert store.rebuild()["functions"] == 2
    assert names(store) == ["Water", "Wells"]


def test_a_graph_goes_in_and_graphs_come_out(store):
    graph = isdf_graph.example_graph()
    store.add(graph, name="examples", validate=False)
    assert count(store, "?f a isdf:FunctionDescription") == 17
    assert store.query("ASK { ?f a isdf:Task }").askAnswer is False
    assert set(store.query("CONSTRUCT WHERE { ?s ?p ?o }").graph) == set(graph)
