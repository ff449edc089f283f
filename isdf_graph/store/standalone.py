"""The functions of the Python API that need no store."""

import logging
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Unpack

import pyoxigraph

from isdf_graph.browse import indexing
from isdf_graph.browse.index import Index
from isdf_graph.common.assets import ONTOLOGY, example_files
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Notify, Progress
from isdf_graph.common.settings import DEFAULT_BASE, Settings
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.questions import answers
from isdf_graph.questions.answers import Answer
from isdf_graph.read.paths import Found
from isdf_graph.sparql.graph import LocalGraph
from isdf_graph.store import inputs
from isdf_graph.store.bulk_loading import bulk_load
from isdf_graph.store.inputs import Input, ReadOptions
from isdf_graph.store.loading import Loader
from isdf_graph.store.scratch import graph_of_files
from isdf_graph.validation.engines import Engine
from isdf_graph.validation.report import Report
from isdf_graph.validation.run import check_graph, require_targets
from isdf_graph.validation.shapes import Profile, Shapes, own_triples

if TYPE_CHECKING:
    from rdflib import Graph

log = logging.getLogger("isdf_graph")


@contextmanager
def graph_of_paths(
    data: Input,
    base: str = DEFAULT_BASE,
    notify: Notify = log.warning,
    **options: Unpack[ReadOptions],
) -> Iterator[StoredGraph]:
    """Gives the stored graph of some files, folders or a graph, for as long as the block lasts."""
    limits = Settings(base_iri=base)
    with closing(Processes()) as processes:
        loader = Loader(limits, notify, processes, Progress(), keeps_originals=False)
        with graph_of_files(inputs.files_of(data, limits), options, loader) as graph:
            yield graph


def check_files(
    files: list[Found], options: ReadOptions, shapes: Shapes, engine: Engine, loader: Loader
) -> Report:
    with graph_of_files(files, options, loader, inferred=False) as graph:
        report = check_graph(graph, shapes, engine, loader.processes, loader.progress)
    return require_targets(report)


def read_graph(
    data: Input,
    *,
    base: str = DEFAULT_BASE,
    notify: Callable[[str], None] | None = None,
    **options: Unpack[ReadOptions],
) -> "Graph":
    """Returns the linked graph of some files, folders or a graph, as a store would publish it."""
    from isdf_graph.rdf.rdflib_bridge import to_graph

    with graph_of_paths(data, base, notify or log.warning, **options) as graph:
        return to_graph(graph.triples())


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
    rules, limits = inputs.shapes_of(profile, shapes), Settings()
    with closing(Processes()) as processes:
        loader = Loader(
            limits,
            notify or log.warning,
            processes,
            Progress(),
            any_rdf=bool(rules.theirs),
            keeps_originals=False,
        )
        return check_files(inputs.files_of(data, limits), options, rules, engine, loader)


def ask(
    data: Input, question: str, about: str, *, date: str | None = None, scope: str | None = None
) -> Answer:
    """Answers a question from files, folders or a graph. For many questions, use a Store.

    >>> answer = ask(example_graph(), "who", "C0740-F012-007", date="1995")
    >>> sorted(row["identifier"] for row in answer.rows)
    ['C0740', 'C1789', 'C1883', 'C2580']
    """
    oxigraph = pyoxigraph.Store()
    with graph_of_paths(data) as graph, closing(Processes()) as processes:
        for text in graph.in_parts():
            bulk_load(oxigraph, text)
        graph.database.run_script(indexing.SCHEMA)
        graph.database.run("BEGIN")
        indexing.index_all(graph, processes, Progress())
        index = Index(graph.database)
        return answers.ask(LocalGraph(oxigraph), index, question, about, date, scope)


def example_graph(*, base: str = DEFAULT_BASE) -> "Graph":
    """Returns the graph of the standard's examples."""
    return read_graph(example_files(), base=base)


def vocabulary_graph() -> "Graph":
    """Returns the ontology, its term lists and its alignment to RiC-O."""
    from isdf_graph.rdf.rdflib_bridge import to_graph

    quads = (
        quad for path in sorted(ONTOLOGY.glob("*.ttl")) for quad in pyoxigraph.parse(path=path)
    )
    return to_graph((str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads)


def shapes_graph(profile: Profile = "isdf") -> "Graph":
    """Returns the shapes, for any SHACL engine."""
    from isdf_graph.rdf.rdflib_bridge import to_graph

    return to_graph(own_triples(profile))
