"""Runs a SHACL engine, and gives its results in one form."""

import io
import tempfile
from collections.abc import Iterable
from typing import IO, Literal, NamedTuple

import shacl_rust

from isdf_graph.common.errors import IsdfError
from isdf_graph.graph.pieces import lines_in
from isdf_graph.rdf.ntriples import Triple, split_line

Engine = Literal["shacl-rust", "pyshacl"]

_MOST_BYTES_IN_MEMORY = 64 << 20


class Result(NamedTuple):
    """A validation result. Terms are N-Triples text, and empty where the result has none.

    `wordings` has the other messages that pySHACL gave it, which may be in other languages.
    """

    shape: str
    focus: str
    path: str
    value: str
    component: str
    severity: str
    message: str
    wordings: tuple[str, ...] = ()


def run_engine(engine: Engine, texts: Iterable[str], shapes: Iterable[Triple]) -> list[Result]:
    """Validates the graph that some texts give. Each is any number of lines of N-Triples."""
    if engine == "pyshacl":
        from isdf_graph.validation.pyshacl_engine import run_pyshacl

        return run_pyshacl((split_line(line) for text in texts for line in lines_in(text)), shapes)
    with tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY) as file:
        for text in texts:
            file.write(text.encode())
        file.seek(0)
        return _run_shacl_rust(file, shapes)


def _run_shacl_rust(data: IO[bytes], shapes: Iterable[Triple]) -> list[Result]:
    text = "".join(f"{subject} {predicate} {value} .\n" for subject, predicate, value in shapes)
    try:
        report = shacl_rust.validate_file(
            data,
            io.BytesIO(text.encode()),
            data_format="nt",
            shapes_format="nt",
            experimental_index=True,
        )
    except (ValueError, RuntimeError) as error:
        raise IsdfError(f"shacl-rust failed: {error}. Try --engine pyshacl.") from None
    return [
        Result(
            each["sourceShape"],
            each["focusNode"],
            each.get("resultPath", ""),
            each.get("value", ""),
            each["sourceConstraintComponent"],
            each["severity"],
            each["messages"][0] if each.get("messages") else "",
        )
        for each in report["results"]
    ]
