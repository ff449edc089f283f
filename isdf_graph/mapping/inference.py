"""Adds to a user's RDF what follows from it, so that queries find it like any other data.

The user may write a shortcut or a node, a subclass or a type, a date text or its bounds. These
additions are published, but never validated: the rules judge what the user wrote.
"""

from dataclasses import replace

from isdf_graph.dates import DateOrder, read_periods
from isdf_graph.link import iris
from isdf_graph.link.entities import Entity
from isdf_graph.mapping.writer import Writer
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.relations import LINKS, Link
from isdf_graph.rdf.ntriples import (
    DATE,
    ISDF,
    LABEL,
    TERM,
    TYPE,
    datatype_of,
    isdf,
    literal,
    term,
    text_of,
)
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.read.rdf.own_vocabulary import period_text
from isdf_graph.vocabulary.axioms import is_class
from isdf_graph.vocabulary.terms import implied_class

_BOUNDS = (isdf("earliest"), isdf("latest"))


def infer(
    out: Writer, index: TripleIndex, entities: list[Entity], orders: dict[str, DateOrder]
) -> None:
    """Writes what follows from the triples of the index.

    `orders` gives the date order of the file that each subject is in, where it is settled.
    """
    for subject, about in index.subjects.items():
        for name in about.get(TYPE, ()):
            if name.startswith(ISDF, 1) and is_class(name):
                out.classify(subject, name)
        for value in (value for values in about.values() for value in values):
            if value.startswith(TERM, 1) and value[0] == "<":
                out.use_term(value)
        for period in about.get(isdf("period"), ()):
            _infer_period(out, index, subject, period, orders.get(subject))
    for entity in entities:
        _infer_entity(out, index, entity)
    for link in LINKS:
        _infer_link(out, index, link)


def _infer_entity(out: Writer, index: TripleIndex, entity: Entity) -> None:
    node = entity.iri
    about = index.about(node)
    if LABEL not in about and entity.label.value:
        out.add(node, LABEL, literal(*entity.label))
    if isdf("identifier") not in about and entity.identifier:
        out.add(node, isdf("identifier"), literal(entity.identifier))
    if isdf("importedFrom") not in about and not entity.mention:
        out.imported_from(node, entity.source)
    for concept in about.get(isdf("functionType"), ()) if entity.kind is Kind.FUNCTION else ():
        if implied := implied_class(concept):
            out.classify(node, implied)


def _infer_period(
    out: Writer, index: TripleIndex, owner: str, node: str, order: DateOrder | None
) -> None:
    if node[0] != '"':
        out.classify(node, isdf("Period"))
    if any(bound in index.about(node) for bound in _BOUNDS):
        # A bound such as "1891"^^xsd:gYear cannot be compared with dates.
        for bound in _BOUNDS:
            given = [each for each in index.objects(node, bound) if each[0] == '"']
            if given and all(datatype_of(each) != DATE[2:] for each in given):
                for period in read_periods(text_of(given[0]).value, order)[:1]:
                    if day := period.earliest if bound == _BOUNDS[0] else period.latest:
                        out.add(node, bound, f'"{day}"{DATE}')
        return
    periods = read_periods(period_text(index, node), order)
    if len(periods) == 1 and node[0] != '"':
        has_edtf = isdf("edtf") in index.about(node)
        out.period(node, replace(periods[0], text="", edtf="" if has_edtf else periods[0].edtf))
    else:
        out.periods(owner, periods, f"<{out.base}period/{iris.digest(owner, node)}#")


def _infer_link(out: Writer, index: TripleIndex, link: Link) -> None:
    with_node = set()
    for node in index.instances(isdf(link.node)) if link.node else ():
        firsts, seconds = (index.objects(node, isdf(end)) for end in link.ends)
        if link.symmetric:
            firsts, seconds = firsts[:1], seconds[1:]
        with_node |= {(first, second) for first in firsts for second in seconds}
    stated = {
        *index.pairs(isdf(link.shortcut)),
        *(pair[::-1] for pair in index.pairs(isdf(link.inverse))),
    }
    for pair in with_node | stated:
        if '"' in (pair[0][0], pair[1][0]):
            continue
        out.shortcut(pair[0], isdf(link.shortcut), pair[1])
        if link.node and pair not in with_node and not (link.symmetric and pair[::-1] in with_node):
            _add_node(out, link, *(sorted(pair) if link.symmetric else pair))


def _add_node(out: Writer, link: Link, *ends: str) -> None:
    paths = [end[1:-1].removeprefix(out.base) if end[0] == "<" else end for end in ends]
    node = out.iri(f"relationship/{iris.digest(link.node, link.shortcut, *paths)}")
    out.classify(node, isdf(link.node))
    for name, end in zip(link.ends, ends, strict=True):
        out.add(node, isdf(name), end)
    if link.category:
        out.add(node, isdf("category"), out.use_term(term(link.category)))
