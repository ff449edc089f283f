"""Finds what a Mention may have been meant to be. A suggestion is shown, and never applied."""

import re

from isdf_graph.link.directory import Directory, index_by
from isdf_graph.link.entities import Entity
from isdf_graph.text import unaccented

_MOST = 3
_SIMILARITY = 88
# Misspelt names are looked for only while the comparisons stay below this number.
_MOST_COMPARISONS = 20_000_000


def _loose(text: str) -> str:
    """Without separators and leading zeros: F-007 and f7 come out alike."""
    return "".join(
        part.lstrip("0") or "0" for part in re.findall(r"\d+|[^\W\d_]+", unaccented(text))
    )


def _without_prefix(identifier: str) -> str:
    """GB 0248/C0507-F003 is often cited as C0507-F003."""
    last = re.split("[/ ]", identifier)[-1]
    return _loose(last) if len(last) > 3 and not last.isdigit() else ""


def suggest(mentions: list[Entity], described: Directory) -> None:
    """Fills in `near` for the Mentions, and for descriptions whose identifiers look alike."""
    for entities in described.by_key.values():
        if len(entities) > 1 and not any(each.full_identifier for each in entities):
            for entity in entities:
                entity.near = [
                    e for e in entities[: _MOST + 1] if e.identifier != entity.identifier
                ]
    if not mentions or not described.entities:
        return
    names = index_by((_loose(n.value), e) for e in described.entities for n in e.all_names())
    codes = index_by(
        (key, entity)
        for entity in described.entities
        for key in (_loose(entity.identifier), _without_prefix(entity.identifier))
    )
    choices = list(names) if len(names) * len(mentions) <= _MOST_COMPARISONS else []
    for mention in mentions:
        keys = [_loose(text) for text in (mention.identifier, *(n.value for n in mention.names))]
        near = [each for key in keys for each in (*codes.get(key, ()), *names.get(key, ()))]
        short = _without_prefix(mention.identifier)
        near += [each for each in codes.get(short, ()) if _loose(each.identifier) == short]
        if not near and mention.names and not mention.identifier:
            near = [each for key in _misspelt(keys[1], choices) for each in names[key]]
        mention.near = list(dict.fromkeys(near))[:_MOST]


def _misspelt(key: str, choices: list[str]) -> list[str]:
    from rapidfuzz import fuzz, process

    found = process.extract(key, choices, scorer=fuzz.ratio, score_cutoff=_SIMILARITY, limit=None)
    return [name for name, _, _ in sorted(found, key=lambda each: (-each[1], each[0]))]
