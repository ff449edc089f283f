"""Runs a SHACL engine, and gives its results in one form."""

import io
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, NamedTuple

import shacl_rust

from isdf_graph.common.errors import IsdfError
from isdf_graph.rdf.ntriples import Triple

Engine = Literal["shacl-rust", "pyshacl"]


class Result(NamedTuple):
    """A validation result. Terms are N-Triples text, and empty where the result has none."""

    shape: str
    focus: str
    path: str
    value: str
    component: str
    severity: str
    message: str


def run_shacl_rust(data: Path, shapes: Iterable[Triple]) -> list[Result]:
    text = "".join(f"{subject} {predicate} {value} .\n" for subject, predicate, value in shapes)
    try:
        report = shacl_rust.validate_file(
            str(data),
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
