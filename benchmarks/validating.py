"""`isdf validate` on an RDF file, beside bare shacl-rust and plain pySHACL."""

from collections.abc import Iterator
from pathlib import Path

import rdflib

import isdf_graph
from benchmarks.cases import Case
from benchmarks.generate import generate
from benchmarks.measuring import BIN, Row, isdf, python, require, run

_BARE = """
import sys, shacl_rust
for each in shacl_rust.validate_file(*sys.argv[1:], experimental_index=True)["results"]:
    print(each["focusNode"], each["sourceShape"])
"""


def _results(report: str) -> list[str]:
    graph = rdflib.Graph().parse(data=report, format="turtle")
    return sorted(
        f"<{graph.value(each, rdflib.SH.focusNode)}> <{graph.value(each, rdflib.SH.sourceShape)}>"
        for each in graph.objects(None, rdflib.SH.result)
    )


def _rdf_file(folder: Path, functions: int) -> Path:
    """Returns the graph of generated sheets, as a file of N-Triples."""
    case = Case(folder)
    case.delete_store()
    generate(case.sources, functions)
    case.isdf("import", case.sources, "--no-validate")
    return case.export()


def rows(folder: Path, functions: int) -> Iterator[Row]:
    """Times the validation of one file by each engine."""
    folder.mkdir(parents=True, exist_ok=True)
    isdf_graph.shapes_graph().serialize(shapes := folder / "shapes.ttl")
    data = _rdf_file(folder / "validated", functions)
    ours, bare = isdf("validate", data, "--format", "turtle"), python(_BARE, data, shapes)
    require(
        _results(ours.output) == sorted(bare.output.splitlines()) != [], "the results are equal"
    )
    work, ratio = f"Validate {functions:,} functions in RDF", ours.seconds / bare.seconds
    said = f"{ratio:.2f} × bare shacl-rust ({ours.seconds:.1f} s, {bare.seconds:.1f} s)"
    yield Row(work, said, "at most 1.25 ×", ratio <= 1.25)
    pyshacl = (BIN / "pyshacl", "--shacl", shapes, "--format", "turtle", "-df", "nt")
    peer = run(*pyshacl, data, limit=int(ours.seconds * 55))
    if not peer.finished:
        # Its results can then only be compared on a graph that it gets through.
        data = _rdf_file(folder / "tiny", 5)
    theirs = peer if peer.finished else run(*pyshacl, data)
    mine = ours if peer.finished else isdf("validate", data, "--format", "turtle")
    require(_results(mine.output) == _results(theirs.output) != [], "pySHACL's results are equal")
    ratio = peer.seconds / ours.seconds
    said = f"{ratio:.0f} × as fast as pySHACL ({peer.seconds:.0f} s)"
    yield Row(
        work, said if peer.finished else f"over {said[:-1]}, stopped)", "at least 50 ×", ratio >= 50
    )
