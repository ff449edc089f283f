"""Finds what a Mention may have been meant to be. A suggestion is shown, and never applied."""

import re
from collections import Counter
from dataclasses import dataclass, field

from isdf_graph.common.text import unaccented
from isdf_graph.link.directory import Directory, index_by
from isdf_graph.link.entities import Entity
from isdf_graph.model.descriptions import Kind

_MOST = 3
_SIMILARITY = 88
_MOST_PAIRS = 20_000_000
_IGNORED = re.compile(r"[\W_]+|(?<!\d)0+(?=\d)")

# A scope and a kind.
Scoped = tuple[str, Kind]


@dataclass
class Census:
    """For each scope and kind: its descriptions, and the names of its Mentions that have no code."""

    described: Counter[Scoped] = field(default_factory=Counter)
    uncoded: Counter[tuple[str, Kind, str]] = field(default_factory=Counter)

    def comparable(self) -> set[Scoped]:
        """Those with few enough pairs of a Mention and a description to compare every one."""
        mentions = Counter((scope, kind) for scope, kind, _ in self.uncoded.elements())
        return {key for key, n in mentions.items() if 0 < n * self.described[key] <= _MOST_PAIRS}

    def after(self, old: "Census", new: "Census") -> "Census":
        """With one part of it replaced."""
        return Census(
            self.described + new.described - old.described, self.uncoded + new.uncoded - old.uncoded
        )


def is_uncoded(mention: Entity) -> bool:
    return bool(mention.names) and not mention.identifier


def loose(text: str) -> str:
    """Without separators and leading zeros.

    >>> loose("F-007"), loose("f7"), loose("É 10.00")
    ('f7', 'f7', 'e100')
    """
    return _IGNORED.sub("", unaccented(text))


def last_part(identifier: str) -> str:
    """GB 0248/C0507-F003 is often cited as C0507-F003."""
    last = identifier.rpartition("/")[2].rpartition(" ")[2]
    return last if 3 < len(last) < len(identifier) and not last.isdigit() else ""


def suggest(mentions: list[Entity], described: Directory, *, misspelt: bool) -> None:
    """Fills in `near` for the Mentions, and for descriptions whose identifiers look alike."""
    for entities in described.by_key.values():
        if len(entities) > 1 and not any(each.full_identifier for each in entities):
            for entity in entities:
                entity.near = [
                    e for e in entities[: _MOST + 1] if e.identifier != entity.identifier
                ]
    if not mentions or not described.entities:
        return
    names = index_by((loose(n.value), e) for e in described.entities for n in e.all_names())
    codes = index_by(
        (key, entity)
        for entity in described.entities
        for key in (loose(entity.identifier), loose(last_part(entity.identifier)))
    )
    choices = list(names)
    for mention in mentions:
        keys = [loose(text) for text in (mention.identifier, *(n.value for n in mention.names))]
        near = [each for key in keys for each in (*codes.get(key, ()), *names.get(key, ()))]
        short = loose(last_part(mention.identifier))
        near += [each for each in codes.get(short, ()) if loose(each.identifier) == short]
        if misspelt and not near and is_uncoded(mention):
            near = [each for key in _misspelt(keys[1], choices) for each in names[key]]
        mention.near = list(dict.fromkeys(near))[:_MOST]


def _misspelt(key: str, choices: list[str]) -> list[str]:
    from rapidfuzz import fuzz, process

    found = process.extract(key, choices, scorer=fuzz.ratio, score_cutoff=_SIMILARITY, limit=None)
    return [name for name, _, _ in sorted(found, key=lambda each: (-each[1], each[0]))]
