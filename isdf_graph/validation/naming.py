"""Puts the nodes of a result into the words and places that the user knows them by."""

from collections.abc import Iterable

from isdf_graph.common.database import hashed
from isdf_graph.common.i18n import Language, translated
from isdf_graph.graph.pieces import Layer, Origin, group_of
from isdf_graph.graph.shortcuts import links_stated_by
from isdf_graph.graph.stored import CHECKED, StoredGraph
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
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.validation.wording import quoted, stated_text
from isdf_graph.vocabulary.axioms import known_terms, label, labels

_NAMES = (isdf("authorisedName"), isdf("title"), LABEL, skos("prefLabel"))
_LINK_CLASSES = {isdf(link.node) for link in LINKS}


def read_key(node: str, predicate: str = "") -> int:
    """Returns the key under which a finding records that its words rest on a node's triples.

    Shortcuts have keys of their own, so that a new record does not touch all that names its creator.
    """
    if links_stated_by(predicate):
        return hashed(f"{node} {predicate}")
    return hashed(group_of(node))


class Naming:
    """Names nodes for a reader of one language. `read` collects the `read_key` of all that it looks at."""

    def __init__(self, graph: StoredGraph, language: Language = "en") -> None:
        self.language = language
        self._graph = graph
        self._keys: dict[str, int] = {}
        self._groups: set[str] = set()
        self._triples = TripleIndex()
        self._origins: dict[str, list[Origin]] = {}
        self.read: set[int] = set()

    def prepare(self, nodes: Iterable[str]) -> None:
        """Reads the groups of many nodes at once, which is quicker than one by one."""
        groups = {group_of(node) for node in nodes if node[:1] in ("<", "_")} - self._groups
        if not groups:
            return
        self._groups |= groups
        stated = sorted(set(self._graph.with_layers(CHECKED).own_triples(groups)))
        self._triples.add(stated)
        if inferred := self._graph.with_layers([Layer.INFERRED]).own_triples(groups):
            self._triples.add(sorted(set(inferred).difference(stated)))
        self._origins.update(self._graph.with_layers(CHECKED).origins(groups))

    def about(self, node: str) -> dict[str, list[str]]:
        """Returns a node's values by predicate, without our shortcuts."""
        if node not in self._keys:
            self.prepare([node])
            self._keys[node] = read_key(node)
        self.read.add(self._keys[node])
        return self._triples.about(node)

    def values(self, node: str, predicate: str) -> list[str]:
        """Returns a node's values for any predicate."""
        values = self.about(node).get(predicate, [])
        if not links_stated_by(predicate):
            return values
        self.read.add(read_key(node, predicate))
        return sorted({*values, *(o for _, _, o in self._graph.shortcuts_with([node], predicate))})

    def holder(self, node: str) -> str:
        """Returns the description or relationship that a period, event or control area is part of."""
        for _ in range(4):
            owner = self._owner(node) or self.about(node).get(isdf("describes"), [""])[0]
            if not owner or owner[0] == '"':
                break
            node = owner
        return node

    def _owner(self, node: str) -> str:
        if origins := self._origins_of(node):
            return min(origins, key=lambda each: (each.file, each.position)).owner
        whole = node.partition("#")[0] + ">"
        return whole if "#" in node and self._origins_of(whole) else ""

    def _origins_of(self, node: str) -> list[Origin]:
        self.about(node)
        return self._origins.get(node, [])

    def identifier(self, node: str) -> str:
        values = self.about(node).get(isdf("identifier"))
        return text_of(values[0]).value if values else ""

    def name(self, node: str) -> str:
        """Returns a node's name. Of several that an archivist gave, it picks the reader's."""
        about = self.about(node)
        language = "" if self.language == "en" else self.language
        if language and node in known_terms():
            return label(node, language)
        for predicate in _NAMES:
            texts = [text_of(each) for each in about.get(predicate, ()) if each[0] == '"']
            if texts := [text for text in texts if text.value.strip()]:
                return preferred(texts, language).value
        return preferred(known).value if (known := labels(node)) else ""

    def show(self, node: str) -> str:
        """Returns a node in a few words."""
        if node[0] == '"':
            datatype = datatype_of(node)
            text = quoted(text_of(node).value, self.language)
            return f"{text} ({shorten(datatype)})" if datatype else text
        return self._period(node) or self._relationship(node) or self._named(node)

    def _named(self, node: str) -> str:
        name, identifier = self.name(node), self.identifier(node)
        if name and name != identifier:
            name = quoted(name, self.language)
            return f"{name} ({identifier})" if identifier else name
        if identifier:
            return identifier
        if node[0] == "_" or "/~h" in node:
            return translated("a description with no name", self.language)
        return shorten(node)

    def _period(self, node: str) -> str:
        about = self.about(node)
        if texts := about.get(isdf("dateText")) or about.get(isdf("edtf")):
            return quoted(text_of(texts[0]).value, self.language)
        if isdf("earliest") not in about and isdf("latest") not in about:
            return ""
        bounds = [
            text_of(about.get(isdf(name), ['""'])[0]).value for name in ("earliest", "latest")
        ]
        return quoted("/".join(bounds), self.language) if any(bounds) else ""

    def _relationship(self, node: str) -> str:
        about = self.about(node)
        types = about.get(TYPE, ())
        if _LINK_CLASSES.isdisjoint(types):
            return ""
        fitting = [link for link in LINKS if isdf(link.node) in types]
        link = next((each for each in fitting if any(isdf(e) in about for e in each.ends)), None)
        if link and not link.symmetric:
            ends = [about.get(isdf(end), [""])[0] for end in link.ends]
        else:
            related = about.get(isdf("relatedFunction")) or about.get(isdf("relatedAgent"), [])
            ends = [*related, "", ""][:2]
        missing = translated("(missing)", self.language)
        first, second = (self._named(end) if end else missing for end in ends)
        if link and link.symmetric and ends[0] in self.values(ends[0], isdf(link.shortcut)):
            second = first
        if not link:
            return translated("%(first)s and %(second)s", self.language, first=first, second=second)
        word = label(isdf(link.shortcut), self.language)
        return translated(
            "%(first)s %(link)s %(second)s", self.language, first=first, link=word, second=second
        )

    def evidence(self, node: str, predicate: str) -> str:
        """Returns one property of a node, as in: dates “1824-1940”."""
        values = self.values(node, predicate)
        if not values and (target := self.values(node, isdf("refersTo"))):
            values = self.values(target[0], predicate)
        if not values:
            return ""
        word = label(predicate, self.language) if labels(predicate) else local_name(predicate)
        shown = ", ".join(self._show_value(node, predicate, value) for value in values)
        return translated("%(property)s %(values)s", self.language, property=word, values=shown)

    def _show_value(self, node: str, predicate: str, value: str) -> str:
        if self.language == "en" or value[0] != '"' or datatype_of(value):
            return self.show(value)
        text = stated_text(self.about(node), predicate, text_of(value).value, self.language)
        return quoted(text, self.language)
