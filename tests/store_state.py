"""All that a store shows, in a form that can be compared with another store's."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import fields

import pyoxigraph

from isdf_graph import IsdfError, Store
from isdf_graph.browse.search import Search, find
from isdf_graph.graph.pieces import subject_of
from isdf_graph.store.editions import counts_of
from isdf_graph.store.publication import StoreOrigin

_SEARCHES = [
    *map(Search, ["", "ab", "AB-1", "harbours", "forestry game", "pens", "founded", "railways"]),
    Search(first=1905, last=1906),
    Search("a", {"kind": "function"}),
]


def _shown(item):
    return [getattr(item, each.name) for each in fields(item) if each.compare and each.name != "id"]


def _search_results(index):
    found = []
    for search in _SEARCHES:
        hits = find(index, search, 0, 1000)
        found += [f"{search} {n} {_shown(item)}" for n, item in enumerate(hits.items)]
        found.append(
            f"{search} {hits.total} {[sorted(each.items()) for each in hits.facets.values()]}"
        )
    return found


def _tree(index):
    found = []
    for parent in (None, *index.select_items("listing WHERE kind = 'function' ORDER BY id")):
        for year in (None, 1905):
            for branch in index.branches(parent, year, 0, 1000):
                bodies = [(body.iri, doubtful) for body, doubtful in branch.bodies]
                about = (branch.item.iri, branch.has_parts, branch.existed, bodies)
                found.append(f"{parent and parent.iri} {year} {about}")
    return found


def graph_state(store):
    """Returns the graph and its index. It checks that Oxigraph has just the served triples."""
    with store._folder.current() as edition:
        whole, served = list(edition.whole.lines()), list(edition.served.lines())
        loaded = pyoxigraph.Store()
        loaded.extend(pyoxigraph.parse("".join(served), pyoxigraph.RdfFormat.N_TRIPLES))
        assert_same(
            {"Oxigraph": sorted(map(str, edition.oxigraph))}, {"Oxigraph": sorted(map(str, loaded))}
        )
        assert counts_of(edition.database)["triples"] == len(whole)
        assert edition.index.counts()["triples"] == len(served)
        places = edition.whole.places(sorted(set(map(subject_of, whole))))
        return {
            "whole graph": whole,
            "served graph": served,
            "places": [f"{node} {sorted(own)}" for node, own in places.items()],
            "counts": sorted(counts_of(edition.database).items()),
            "summary": [(name, each) for name, each in edition.index.summary.items()],
            "search": _search_results(edition.index),
            "tree": _tree(edition.index),
        }


def findings(store, shapes=None):
    """Returns the lines of the report, or none if the store is empty."""
    try:
        return store.validate(shapes=shapes).render("csv").splitlines()
    except IsdfError as error:
        if "nothing" not in str(error).lower():
            raise
        return []


def state(store, shapes=None):
    return graph_state(store) | {"findings": findings(store, shapes)}


def assert_same(found, expected, what="what was expected"):
    """Compares two states, and shows only the lines in which they first differ."""
    for name, lines in expected.items():
        if found[name] != lines:
            extra = [f"+ {str(each).strip()}" for each in found[name] if each not in lines]
            missing = [f"- {str(each).strip()}" for each in lines if each not in found[name]]
            shown = "\n".join([*extra[:15], *missing[:15]]) or "The order differs."
            raise AssertionError(f"{name}: differs from {what}\n{shown}")


def restored_copy(store, path):
    """Returns a new store that has a backup of the catalogue, the settings and nothing else."""
    shutil.rmtree(path, ignore_errors=True)
    path.mkdir()
    with (
        closing(sqlite3.connect(store.path / "catalogue.sqlite")) as catalogue,
        closing(sqlite3.connect(path / "catalogue.sqlite")) as copy,
    ):
        catalogue.backup(copy)
    if (store.path / "isdf.toml").exists():
        shutil.copy(store.path / "isdf.toml", path)
    return Store(path, notify=lambda _: None)


def former_addresses(store):
    """Returns each path that was once published, with where it now leads and whether it is gone."""
    sql = "SELECT path FROM address UNION SELECT path FROM redirect UNION SELECT path FROM retired"
    with store._folder.catalogue() as catalogue:
        paths = sorted(catalogue.database.column(sql))
    with closing(StoreOrigin(store._folder).publication()) as published:
        return [
            (path, published.new_address(published.base + path), published.is_retired(path))
            for path in paths
        ]
