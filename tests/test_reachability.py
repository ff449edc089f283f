"""Which nodes of a hierarchy can be reached from which."""

import random

import pytest

from isdf_graph.rdf.ntriples import isdf
from isdf_graph.validation.paths import Step
from isdf_graph.validation.reachability import Reachability


class Links:
    """Stands in for a neighbourhood, and counts the nodes that are looked up."""

    def __init__(self, links):
        self.links, self.lookups = links, 0

    def follow(self, _path, nodes):
        self.lookups += len(nodes)
        return self.known_ends(_path, nodes)

    def known_ends(self, _path, nodes):
        return {end for each in nodes for end in self.links.get(each, ())}


@pytest.mark.parametrize("seed", range(20))
def test_reachability_agrees_with_a_plain_walk(seed):
    chance, names = random.Random(seed), "abcdefghijkl"
    links = Links({name: chance.sample(names, chance.choice([0, 1, 1, 2])) for name in names})
    hierarchy = Reachability((Step(isdf("partOf")),))
    for start in names:
        hierarchy.explore({start}, links)
        reached = links.known_ends((), [start])
        for _ in names:
            reached |= links.known_ends((), reached)
        assert {goal for goal in names if hierarchy.reaches(start, goal)} == reached


def test_a_long_chain_is_read_once():
    links = Links({str(number): [str(number + 1)] for number in range(5000)})
    hierarchy = Reachability((Step(isdf("partOf")),))
    for number in range(0, 5000, 100):
        hierarchy.explore({str(number)}, links)
    assert links.lookups == 5001
    assert hierarchy.reaches("0", "5000")
    assert not hierarchy.reaches("1", "0")
