"""Puts the nodes of a result into the words and places that the user knows them by."""

import re
from collections.abc import Callable
from functools import lru_cache

from isdf_graph.mapping.snapshot import Place, Snapshot
from isdf_graph.model.relations import LINKS
from isdf_graph.rdf.ntriples import (
    LABEL,
    TYPE,
    datatype_of,
    isdf,
    local_name,
    preferred,
    shorten,
    skos,
    text_of,
)
from isdf_graph.vocabulary.axioms import labels

_NAMES = (isdf("authorisedName"), isdf("title"), LABEL, skos("prefLabel"))
_MISSING = "(missing)"


def place_order(place: Place) -> tuple[str, list[int]]:
    return place.file, [int(number) for number in re.findall(r"\d+", place.position)]


class Naming:
    def __init__(self, snapshot: Snapshot) -> None:
        self.about: Callable[[str], dict[str, list[str]]] = lru_cache(4096)(snapshot.about)
        self._places = lru_cache(4096)(snapshot.places)

    def holder(self, node: str) -> str:
        """The description or relationship that a period, an event or a control area is part of."""
        for _ in range(4):
            places, owner = self._places(node)
            described = self.about(node).get(isdf("describes"), [""])[0]
            if (
                not places
                and not owner
                and "#" in node
                and self._places(node.partition("#")[0] + ">")[0]
            ):
                owner = node.partition("#")[0] + ">"
            if not (owner := owner or described) or owner[0] == '"':
                break
            node = owner
        return node

    def places(self, node: str) -> list[Place]:
        if node[0] == '"':
            return []
        places = self._places(node)[0] or self._places(self.holder(node))[0]
        return sorted(places, key=place_order)

    def identifier(self, node: str) -> str:
        values = self.about(node).get(isdf("identifier"))
        return text_of(values[0]).value if values else ""

    def name(self, node: str) -> str:
        about = self.about(node)
        for predicate in _NAMES:
            texts = [text_of(each) for each in about.get(predicate, ()) if each[0] == '"']
            if texts := [text for text in texts if text.value.strip()]:
                return preferred(texts).value
        return preferred(known).value if (known := labels(node)) else ""

    def show(self, node: str) -> str:
        """A node in a few words."""
        if node[0] == '"':
            datatype = datatype_of(node)
            return f"“{text_of(node).value}”" + (f" ({shorten(datatype)})" if datatype else "")
        return self._period(node) or self._relationship(node) or self._named(node)

    def _named(self, node: str) -> str:
        name, identifier = self.name(node), self.identifier(node)
        if name and name != identifier:
            return f"“{name}” ({identifier})" if identifier else f"“{name}”"
        if identifier:
            return identifier
        return "a description with no name" if node[0] == "_" or "/~h" in node else shorten(node)

    def _period(self, node: str) -> str:
        about = self.about(node)
        texts = about.get(isdf("dateText")) or about.get(isdf("edtf"))
        bounds = [
            text_of(about.get(isdf(name), ['""'])[0]).value for name in ("earliest", "latest")
        ]
        if texts:
            return f"“{text_of(texts[0]).value}”"
        return f"“{bounds[0]}/{bounds[1]}”" if any(bounds) else ""

    def _relationship(self, node: str) -> str:
        about = self.about(node)
        types = about.get(TYPE, ())
        fitting = [link for link in LINKS if isdf(link.node) in types]
        if not fitting:
            return ""
        link = next((each for each in fitting if any(isdf(e) in about for e in each.ends)), None)
        if link and not link.symmetric:
            ends = [about.get(isdf(end), [""])[0] for end in link.ends]
        else:
            related = about.get(isdf("relatedFunction")) or about.get(isdf("relatedAgent"), [])
            ends = [*related, "", ""][:2]
        first, second = (self._named(end) if end else _MISSING for end in ends)
        if link and link.symmetric and ends[0] in self.about(ends[0]).get(isdf(link.shortcut), ()):
            second = first
        word = labels(isdf(link.shortcut))[0].value if link else "and"
        return f"{first} {word} {second}"

    def evidence(self, node: str, predicate: str) -> str:
        """One property of a node, as in: dates “1824-1940”."""
        about = self.about(node)
        values = about.get(predicate, [])
        if not values and (target := about.get(isdf("refersTo"))):
            values = self.about(target[0]).get(predicate, [])
        if not values:
            return ""
        word = known[0].value if (known := labels(predicate)) else local_name(predicate)
        return f"{word} {', '.join(map(self.show, values))}"
