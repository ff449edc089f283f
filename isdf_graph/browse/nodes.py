"""Reads the nodes that a page shows from the stored graph, at the cost of what it shows."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import chain

from isdf_graph.browse.links import LINK_PROPERTIES, linked
from isdf_graph.common.database import EACH, in_batches
from isdf_graph.graph.pieces import backlink_key, group_of, is_indexed
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.rdf.ntriples import Triple

_GROUPS_AT_ONCE = 200


def own_triples(served: StoredGraph, nodes: Collection[str]) -> list[Triple]:
    """Returns the triples of some nodes in order, without our shortcuts."""
    wanted = set(nodes)
    triples = served.own_triples(set(map(group_of, wanted)))
    return sorted({triple for triple in triples if triple[0] in wanted})


def outline(served: StoredGraph, node: str, most: int) -> list[Triple]:
    """Returns a node's triples and shortcuts in order, with at most `most` values of each property."""
    triples = set(own_triples(served, [node]))
    for predicate in LINK_PROPERTIES:
        triples.update((node, predicate, end) for end in linked(served, [node], predicate, most))
    counts: Counter[str] = Counter()
    kept = []
    for triple in sorted(triples):
        counts[triple[1]] += 1
        if counts[triple[1]] <= most:
            kept.append(triple)
    return kept


def pointing_at(
    served: StoredGraph, nodes: Collection[str], predicates: Sequence[str], limit: int
) -> list[str]:
    """Returns up to `limit` subjects that have one of the nodes for one of the predicates."""
    wanted = set(nodes)
    by_shortcut = [linked(served, wanted, each, limit, inverse=True) for each in predicates]
    found: dict[str, None] = {}
    for subject in chain(*by_shortcut, _naming(served, wanted, predicates)):
        found[subject] = None
        if len(found) >= limit:
            break
    return list(found)


def _naming(served: StoredGraph, nodes: set[str], predicates: Sequence[str]) -> Iterator[str]:
    """Yields the subjects of the triples in pieces that name the nodes, reading a few at a time."""
    keys = []
    for predicate in predicates:
        unindexed = {node for node in nodes if not is_indexed(predicate, node)}
        if unindexed:
            yield from (triple[0] for triple in served.own_triples_to(unindexed, predicate))
        keys += [backlink_key(predicate, node) for node in nodes]
    sql = f"SELECT name FROM backlink CROSS JOIN piece ON piece.id = owner WHERE key IN {EACH}"
    others = (group for (group,) in served.database.run(sql, keys))
    # There are no backlinks within a group.
    for groups in in_batches(chain(map(group_of, nodes), others), _GROUPS_AT_ONCE):
        for subject, predicate, value in served.own_triples(groups):
            if value in nodes and predicate in predicates:
                yield subject
