"""Turns ISDF function descriptions into a validated knowledge graph.

The names listed here are the public API. The submodules are not, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from isdf_graph.common.errors import (
    IsdfError,
    NotFoundError,
    QueryError,
    QuerySyntaxError,
    ReadError,
    StoreError,
)

if TYPE_CHECKING:
    from isdf_graph.export.template import write_template
    from isdf_graph.graph.stored import Place
    from isdf_graph.questions.answers import Answer
    from isdf_graph.questions.finder import Thing
    from isdf_graph.store.catalogue import Revision
    from isdf_graph.store.edits.results import Conflict, EditResult
    from isdf_graph.store.history import Change
    from isdf_graph.store.import_results import Preview, RuleFindings
    from isdf_graph.store.inputs import ReadOptions
    from isdf_graph.store.standalone import (
        ask,
        example_graph,
        read_graph,
        shapes_graph,
        validate,
        vocabulary_graph,
    )
    from isdf_graph.store.store import ImportResult, SourceInfo, Store, ViolationError
    from isdf_graph.validation.findings import Finding
    from isdf_graph.validation.report import Report
    from isdf_graph.validation.shapes import Rule

__all__ = [
    "Answer",
    "Change",
    "Conflict",
    "EditResult",
    "Finding",
    "ImportResult",
    "IsdfError",
    "NotFoundError",
    "Place",
    "Preview",
    "QueryError",
    "QuerySyntaxError",
    "ReadError",
    "ReadOptions",
    "Report",
    "Revision",
    "Rule",
    "RuleFindings",
    "SourceInfo",
    "Store",
    "StoreError",
    "Thing",
    "ViolationError",
    "ask",
    "example_graph",
    "read_graph",
    "shapes_graph",
    "validate",
    "vocabulary_graph",
    "write_template",
]

# Each is imported at its first use, so that `isdf --help` and the workers start quickly.
_HOMES = {
    "Answer": "questions.answers",
    "Change": "store.history",
    "Conflict": "store.edits.results",
    "EditResult": "store.edits.results",
    "Revision": "store.catalogue",
    "Finding": "validation.findings",
    "ImportResult": "store.store",
    "Place": "graph.stored",
    "Preview": "store.import_results",
    "RuleFindings": "store.import_results",
    "ReadOptions": "store.inputs",
    "Report": "validation.report",
    "Rule": "validation.shapes",
    "SourceInfo": "store.store",
    "Store": "store.store",
    "Thing": "questions.finder",
    "ViolationError": "store.store",
    "write_template": "export.template",
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'isdf_graph' has no attribute {name!r}")
        return getattr(import_module(f"isdf_graph.{_HOMES.get(name, 'store.standalone')}"), name)
