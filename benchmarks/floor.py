"""The least that an import could take: a bare parse of the XML, and a bare load of the triples."""

import shutil
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import Run, disk_megabytes, python

_PARSE = """
import pathlib, sys, lxml.etree
files = [path for path in pathlib.Path(sys.argv[1]).rglob("*") if path.is_file()]
for path in files:
    lxml.etree.parse(path)
print(len(files))
"""
_LOAD = """
import sys, pyoxigraph
store = pyoxigraph.Store(sys.argv[1])
store.bulk_load(path=sys.argv[2])
store.flush()
"""
_COUNT = "import sys, pyoxigraph; print(len(pyoxigraph.Store.read_only(sys.argv[1])))"


class Load(NamedTuple):
    seconds: float
    triples: int
    disk_megabytes: int


def bare_parse(folder: Path) -> Run:
    """Parses every file in the folder with lxml. The output is the number of files."""
    return python(_PARSE, folder)


def bare_load(graph: Path) -> Load:
    """Loads N-Triples into a new Oxigraph folder, which is measured and then deleted."""
    folder = graph.with_name("bare")
    shutil.rmtree(folder, ignore_errors=True)
    seconds = python(_LOAD, folder, graph).seconds
    load = Load(seconds, int(python(_COUNT, folder).output), disk_megabytes(folder))
    shutil.rmtree(folder)
    return load
