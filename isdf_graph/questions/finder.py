"""Finds the function, body or record that a question names."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from isdf_graph.common.errors import NotFoundError, QueryError
from isdf_graph.common.text import fold, tidy
from isdf_graph.link.lookup_keys import identifier_key
from isdf_graph.questions.catalogue import Noun
from isdf_graph.rdf.ntriples import LABEL, TYPE, is_uri, isdf, text_of
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.sparql.graph import Graph

_KINDS = {"function": "function", "body": "agent", "record": "record"}
_NAMES = (isdf("authorisedName"), isdf("title"), LABEL)
_LESSER_NAMES = (isdf("parallelName"), isdf("otherName"), isdf("hiddenName"))


@dataclass(frozen=True)
class Thing:
    """`described` is false for a Mention."""

    iri: str
    identifier: str
    name: str
    scope: str
    described: bool

    def __str__(self) -> str:
        codes = ", ".join(filter(None, (self.identifier, self.scope and f"scope {self.scope}")))
        return f"“{self.name}” ({codes})" if self.name and codes else f"“{self.name or self.iri}”"


class Names(Protocol):
    """Things by their names, identifiers and URIs, each folded into a key."""

    def named(self, kind: str, key: str, iri: str = "") -> list[str]: ...

    def keys_like(self, kind: str, key: str) -> list[str]: ...


def _thing(data: TripleIndex, node: str) -> Thing:
    identifier, name, scope = (
        data.text(node, p) for p in (isdf("identifier"), LABEL, isdf("scope"))
    )
    return Thing(
        node[1:-1], identifier, name, scope, isdf("Mention") not in data.objects(node, TYPE)
    )


def _ways(data: TripleIndex, node: str, text: str) -> tuple[bool, ...]:
    """Whether the text names the node in each way, from the surest."""

    def values(*predicates: str) -> list[str]:
        return [text_of(value).value for each in predicates for value in data.objects(node, each)]

    codes = values(isdf("identifier"), isdf("fullIdentifier"))
    return (
        text in values(isdf("identifier")),
        text.strip("<>") == node[1:-1],
        text.strip("<>") in values(isdf("externalUri")),
        identifier_key(text) in map(identifier_key, codes),
        text in values(*_NAMES),
        fold(text) in filter(None, map(fold, values(*_NAMES))),
        fold(text) in filter(None, map(fold, values(*_LESSER_NAMES))),
    )


def find(graph: Graph, names: Names, noun: Noun, text: str, scope: str | None) -> Thing:
    text = tidy(text.encode(errors="replace").decode())
    iri = text.strip("<>") if is_uri(text.strip("<>")) else ""
    data = _read(graph, names.named(_KINDS[noun], fold(text), iri))
    ways = {
        thing: matched.index(True)
        for node in data.subjects
        if scope in (None, (thing := _thing(data, node)).scope)
        and any(matched := _ways(data, node, text))
    }
    surest = min(ways.values(), default=0)
    found = [thing for thing, way in ways.items() if way == surest]
    found = [each for each in found if each.described] or found
    if len(found) == 1:
        return found[0]
    options = sorted(found, key=str)[:10] or _near(graph, names, _KINDS[noun], text)
    error: QueryError
    if found:
        listing = "".join(f"\n  {each} <{each.iri}>" for each in options)
        error = QueryError(
            f"“{text}” names more than one {noun}. Give its identifier, scope or IRI:{listing}"
        )
    else:
        hint = f" Did you mean {' or '.join(map(str, options))}?" if options else ""
        error = NotFoundError(f"No {noun} has the identifier or name “{text}”.{hint}")
    error.options = tuple(each.iri for each in options)
    raise error


def _read(graph: Graph, iris: Iterable[str]) -> TripleIndex:
    return TripleIndex(sorted(graph.about(f"<{iri}>" for iri in iris)))


def _near(graph: Graph, names: Names, kind: str, text: str) -> list[Thing]:
    from rapidfuzz import fuzz, process

    key = fold(text[:200])
    near = process.extract(
        key, names.keys_like(kind, key), scorer=fuzz.WRatio, score_cutoff=80, limit=3
    )
    iris = list(dict.fromkeys(iri for each, _, _ in near for iri in names.named(kind, each)))[:3]
    data = _read(graph, iris)
    return [_thing(data, f"<{iri}>") for iri in iris]
