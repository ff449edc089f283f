"""Finds the function, body or record that a question names."""

from collections.abc import Callable
from dataclasses import dataclass

from isdf_graph.errors import NotFoundError, QueryError
from isdf_graph.link.directory import identifier_key
from isdf_graph.ntriples import ISDF, isdf, literal
from isdf_graph.questions.catalogue import Noun, bind, query_text
from isdf_graph.text import fold, tidy

Row = dict[str, str]
Select = Callable[[str], tuple[list[str], list[Row]]]

_CLASSES = {"function": isdf("Function"), "body": isdf("Agent"), "record": isdf("Record")}
_LESSER_NAMES = (f"{ISDF}parallelName", f"{ISDF}otherName")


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


def _thing(row: Row) -> Thing:
    return Thing(
        row["thing"], row["identifier"], row["name"], row["scope"], row["mention"] in ("false", "0")
    )


# The ways to name a thing, from the surest.
_IRI, _IDENTIFIER, _NAME, _FOLDED_NAME, _LESSER_NAME = range(5)
Names = dict[tuple[int, str], dict[str, Thing]]


class Finder:
    def __init__(self, select: Select) -> None:
        self._select = select
        self._names: dict[Noun, Names] = {}

    def find(self, noun: Noun, text: str, scope: str | None) -> Thing:
        text = tidy(text.encode(errors="replace").decode())

        def in_scope(things: dict[str, Thing]) -> list[Thing]:
            return [each for each in things.values() if scope is None or each.scope == scope]

        terms = {"text": literal(text), "class": _CLASSES[noun]}
        _, rows = self._select(bind(query_text("parts/by-identifier.rq"), terms))
        found = in_scope({row["thing"]: _thing(row) for row in rows})
        for key in (
            (_IRI, text.strip("<>")),
            (_IDENTIFIER, identifier_key(text)),
            (_NAME, text),
            (_FOLDED_NAME, fold(text)),
            (_LESSER_NAME, fold(text)),
        ):
            found = found or in_scope(self._all(noun).get(key, {}))
        found = [each for each in found if each.described] or found
        if len(found) > 1:
            options = sorted(f"{each} <{each.iri}>" for each in found)
            raise QueryError(
                f"“{text}” names more than one {noun}. Give its identifier, scope or IRI:\n  "
                + "\n  ".join(options[:10])
            )
        if not found:
            raise NotFoundError(
                f"No {noun} has the identifier or name “{text}”.{self._hint(noun, text)}"
            )
        return found[0]

    def _all(self, noun: Noun) -> Names:
        if noun not in self._names:
            names: Names = {}
            _, rows = self._select(
                bind(query_text("parts/all-names.rq"), {"class": _CLASSES[noun]})
            )
            for row in rows:
                thing, text = _thing(row), row["text"]
                keys = [(_IRI, thing.iri), (_IDENTIFIER, identifier_key(thing.identifier))]
                if row["property"] == f"{ISDF}externalUri":
                    keys.append((_IRI, text))
                elif row["property"] == f"{ISDF}fullIdentifier":
                    keys.append((_IDENTIFIER, identifier_key(text)))
                elif row["property"] in _LESSER_NAMES:
                    keys.append((_LESSER_NAME, fold(text)))
                else:
                    keys += [(_NAME, text), (_FOLDED_NAME, fold(text))]
                for key in keys:
                    if key[1]:
                        names.setdefault(key, {}).setdefault(thing.iri, thing)
            self._names[noun] = names
        return self._names[noun]

    def _hint(self, noun: Noun, text: str) -> str:
        from rapidfuzz import fuzz, process

        names = self._all(noun)
        keys = sorted(key for key in names if key[0] in (_IDENTIFIER, _FOLDED_NAME))
        choices = [fold(key[1]) for key in keys]
        near = process.extract(
            fold(text[:200]), choices, scorer=fuzz.WRatio, score_cutoff=80, limit=3
        )
        things = dict.fromkeys(thing for _, _, n in near for thing in names[keys[n]].values())
        return f" Did you mean {' or '.join(map(str, list(things)[:3]))}?" if things else ""
