"""Finds the function, body or record that a question names."""

from collections.abc import Callable
from dataclasses import dataclass

from isdf_graph.errors import NotFoundError, QueryError
from isdf_graph.link.directory import identifier_key
from isdf_graph.ntriples import ISDF, is_uri, isdf, literal
from isdf_graph.query.graph import Row
from isdf_graph.questions.catalogue import Noun, bind, query_text
from isdf_graph.text import fold, tidy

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

        found: list[Thing] = []
        for how, value in (
            ("identifier", literal(text)),
            ("iri", f"<{text}>" if is_uri(text) else ""),
        ):
            if value and not found:
                _, rows = self._select(
                    bind(query_text(f"parts/by-{how}.rq"), {"text": value, "class": _CLASSES[noun]})
                )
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
        if len(found) == 1:
            return found[0]
        options = sorted(found, key=str)[:10] or self._near(noun, text)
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

    def _near(self, noun: Noun, text: str) -> list[Thing]:
        from rapidfuzz import fuzz, process

        names = self._all(noun)
        keys = sorted(key for key in names if key[0] in (_IDENTIFIER, _FOLDED_NAME))
        choices = [fold(key[1]) for key in keys]
        near = process.extract(
            fold(text[:200]), choices, scorer=fuzz.WRatio, score_cutoff=80, limit=3
        )
        things = dict.fromkeys(thing for _, _, n in near for thing in names[keys[n]].values())
        return list(things)[:3]
