"""The functions of the Python API that need no store."""

import logging
from collections.abc import Callable
from typing import TYPE_CHECKING, Unpack

import pyoxigraph

from isdf_graph.browse.index import Index
from isdf_graph.browse.indexing import write_index
from isdf_graph.common.assets import ONTOLOGY, example_files
from isdf_graph.common.settings import DEFAULT_BASE, Settings
from isdf_graph.questions import answers
from isdf_graph.questions.answers import Answer
from isdf_graph.read.paths import Loader
from isdf_graph.sparql.graph import LocalGraph
from isdf_graph.store import inputs
from isdf_graph.store.inputs import Input, ReadOptions
from isdf_graph.validation.engines import Engine
from isdf_graph.validation.report import Report
from isdf_graph.validation.run import require_targets, validate_snapshot
from isdf_graph.validation.shapes import Profile, own_triples

if TYPE_CHECKING:
    from rdflib import Graph

log = logging.getLogger("isdf_graph")


def read_graph(
    data: Input,
    *,
    base: str = DEFAULT_BASE,
    notify: Callable[[str], None] | None = None,
    **options: Unpack[ReadOptions],
) -> "Graph":
    """The linked graph of some files, folders or a graph, as a store would publish it."""
    from isdf_graph.rdf.rdflib_bridge import to_graph

    loader = Loader(Settings(base_iri=base), notify or log.warning)
    with inputs.snapshot_of(inputs.files_of(data, loader.limits), options, loader) as snapshot:
        return to_graph(snapshot.triples())


def validate(
    data: Input,
    *,
    profile: Profile = "isdf",
    shapes: Input | None = None,
    engine: Engine = "shacl-rust",
    notify: Callable[[str], None] | None = None,
    **options: Unpack[ReadOptions],
) -> Report:
    """Checks files, folders or a graph. Raises IsdfError if there is nothing to check.

    >>> report = validate(example_graph())
    >>> report.conforms, report.fails("violation")
    (False, False)
    """
    rules = inputs.shapes_of(profile, shapes)
    loader = Loader(Settings(), notify or log.warning, any_rdf=bool(rules.theirs))
    files = inputs.files_of(data, loader.limits)
    with inputs.snapshot_of(files, options, loader, completed=False) as snapshot:
        return require_targets(validate_snapshot(snapshot, rules, engine))


def ask(
    data: Input, question: str, about: str, *, date: str | None = None, scope: str | None = None
) -> Answer:
    """Answers a question from files, folders or a graph. For many questions, use a Store.

    >>> answer = ask(example_graph(), "who", "C0740-F012-007", date="1995")
    >>> sorted(row["identifier"] for row in answer.rows)
    ['C0740', 'C1789', 'C1883', 'C2580']
    """
    database = pyoxigraph.Store()
    loader = Loader(Settings(), log.warning)
    with inputs.snapshot_of(inputs.files_of(data, loader.limits), {}, loader) as snapshot:
        for path in snapshot.paths():
            database.bulk_extend(pyoxigraph.parse(path=path))
        write_index(index := snapshot.folder / "index.sqlite", snapshot)
        return answers.ask(LocalGraph(database), Index(index), question, about, date, scope)


def example_graph(*, base: str = DEFAULT_BASE) -> "Graph":
    """The graph of the standard's examples."""
    return read_graph(example_files(), base=base)


def vocabulary_graph() -> "Graph":
    """The ontology, its term lists and its alignment to RiC-O."""
    from isdf_graph.rdf.rdflib_bridge import to_graph

    quads = (
        quad for path in sorted(ONTOLOGY.glob("*.ttl")) for quad in pyoxigraph.parse(path=path)
    )
    return to_graph((str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads)


def shapes_graph(profile: Profile = "isdf") -> "Graph":
    """The shapes, for any SHACL engine."""
    from isdf_graph.rdf.rdflib_bridge import to_graph

    return to_graph(own_triples(profile))
