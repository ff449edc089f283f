"""Finds where each IRI has gone, between two readings of the same files."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, product

from isdf_graph.common.text import fold, one_line
from isdf_graph.dates import Period
from isdf_graph.link.entities import Entity
from isdf_graph.link.relationships import (
    Claim,
    Relationship,
    claims_of,
    merge,
    period_key,
    relationship_path,
)
from isdf_graph.link.tables import MENTION_BIT, Tables

# A source's id, and a row or a line in it.
_Place = tuple[int, str]

# Ways to know a description again, from the surest. Each is tried on those that are left.
_MARKS: tuple[Callable[[Entity], Hashable], ...] = (
    lambda each: (each.place, each.identifier, each.label.value),
    lambda each: (each.place, each.label.value),
    lambda each: (each.place, each.identifier),
    lambda each: each.uri,
    lambda each: each.identifier,
    lambda each: each.label.value,
    lambda each: each.place,
)
_PLAIN_DATES = re.compile(r"\d{4}(?:-\d\d-\d\d)?(?: ?[-/] ?(?:\d{4}(?:-\d\d-\d\d)?)?)?")
_MOST_GUESSES = 64


@dataclass(frozen=True)
class Moves:
    """Paths under the base. `moved` gives the new path of an old one, and `gone` have none.

    `guessed` are the paths that relationships had if an earlier release misread their dates.
    """

    moved: dict[str, str]
    guessed: dict[str, str]
    gone: set[str]


@dataclass(frozen=True)
class Linked:
    """All the result of linking, in memory.

    `entities` has the descriptions of each source, in order. `distinct` leaves out those that
    another stands for.
    """

    entities: dict[int, list[Entity]]
    distinct: list[Entity]
    mentions: list[Entity]
    claims: list[Claim]
    relationships: list[Relationship]


def load_linked(tables: Tables) -> Linked:
    entities = tables.entities(tables.database.column("SELECT id FROM entity"))
    described = [each for each in entities.values() if each.id < MENTION_BIT]
    by_source: dict[int, list[Entity]] = {}
    for each in sorted(described, key=lambda each: each.order):
        by_source.setdefault(each.source.id, []).append(entities.get(each.same_as, each))
    rows = tables.statement_rows(tables.database.column("SELECT id FROM statement"))
    claims = claims_of(rows, entities)
    return Linked(
        by_source,
        [each for each in described if not (each.same_as or each.is_deleted)],
        [each for each in entities.values() if each.id >= MENTION_BIT],
        claims,
        merge(claims),
    )


def find_moves(old: Linked, new: Linked) -> Moves:
    """Pairs the descriptions, Mentions and relationships of two readings."""
    heirs = _described(old, new)
    claims: dict[_Place, list[Claim]] = {}
    for claim in new.claims:
        claims.setdefault(_place(claim), []).append(claim)
    heirs |= _mentioned(old, new, claims)
    paths = {each.path: heir.path for each, heir in heirs.items()}
    guessed: dict[str, str] = {}
    for before, after in _relationships(old, new, heirs):
        paths[before.path] = after.path
        guessed |= dict.fromkeys(_paths_with_misread_dates(before), after.path)
    current = _paths(new)
    left = _paths(old) - current
    return Moves(
        {path: paths[path] for path in left if path in paths},
        {path: heir for path, heir in guessed.items() if path not in current},
        left - paths.keys(),
    )


def _paths(linked: Linked) -> set[str]:
    things: Iterable[Entity | Relationship] = (
        *linked.distinct,
        *linked.mentions,
        *linked.relationships,
    )
    return {each.path for each in things if each.path}


def _place(claim: Claim) -> _Place:
    return claim.source.id, claim.place


def _described(old: Linked, new: Linked) -> dict[Entity, Entity]:
    """Returns the description that each old one has become."""
    heirs: dict[Entity, Entity] = {}
    for source, before in old.entities.items():
        after = new.entities.get(source, [])
        for mark in _MARKS:
            ours, theirs = _grouped(before, mark), _grouped(after, mark)
            for key, group in ours.items():
                if key[1] and len(group) == len(theirs.get(key, ())):
                    heirs.update(zip(group, theirs[key], strict=True))
            taken = {heirs.get(each) for each in before}
            before = [each for each in before if each not in heirs]
            after = [each for each in after if each not in taken]
    return heirs


def _grouped(
    entities: list[Entity], mark: Callable[[Entity], Hashable]
) -> dict[tuple[str, Hashable], list[Entity]]:
    groups: dict[tuple[str, Hashable], list[Entity]] = {}
    for each in entities:
        groups.setdefault((each.kind, mark(each)), []).append(each)
    return groups


def _words(entity: Entity, *more: str) -> set[str]:
    names = (name.value for name in entity.names)
    return {fold(each) for each in (entity.identifier, entity.uri, *names, *more) if each}


def _mentioned(old: Linked, new: Linked, claims: dict[_Place, list[Claim]]) -> dict[Entity, Entity]:
    """Returns what each Mention has become: what the references to it now find, if they agree."""
    same = {each.path: each for each in (*new.distinct, *new.mentions)}
    heirs = {each: same[each.path] for each in old.mentions if each.path in same}
    found: dict[Entity, set[Entity]] = {each: set() for each in old.mentions if each not in heirs}
    for claim in old.claims:
        for mention in (end.entity for end in (claim.subject, claim.target) if end.entity):
            for now in claims.get(_place(claim), ()) if mention in found else ():
                for end in (now.subject, now.target):
                    said = end.reference
                    codes = (said.identifier, said.uri, said.either, said.token)
                    names = (name.value for name in said.names)
                    if end.entity and _words(mention) & _words(end.entity, *codes, *names):
                        found[mention].add(end.entity)
    return heirs | {each: options.pop() for each, options in found.items() if len(options) == 1}


def _relationships(
    old: Linked, new: Linked, heirs: dict[Entity, Entity]
) -> Iterator[tuple[Relationship, Relationship]]:
    """Yields each old relationship with the new one between the same things that is most alike."""
    between: dict[frozenset[Entity | None], list[Relationship]] = {}
    for each in new.relationships:
        if each.path:
            between.setdefault(frozenset(each.ends), []).append(each)
    for before in old.relationships:
        ends = frozenset(end and heirs.get(end, end) for end in before.ends)
        if before.path and (options := between.get(ends)):
            places = set(map(_place, before.claims))
            likeness = [
                (
                    each.path == before.path,
                    not places.isdisjoint(map(_place, each.claims)),
                    each.link is before.link,
                )
                for each in options
            ]
            yield before, options[likeness.index(max(likeness))]


def _paths_with_misread_dates(relationship: Relationship) -> Iterator[str]:
    """Yields the paths that it may have had. The catalogue does not show how dates were read."""
    for claim in relationship.claims:
        texts = claim.statement.dates
        if all(map(_PLAIN_DATES.fullmatch, texts)):
            continue
        unread = [one_line(part) for text in texts for part in re.split("[;；\n]", text)]
        guesses = islice(product(*map(_former_keys, claim.periods())), _MOST_GUESSES)
        standard = [each.replace(" ", "") for each in re.findall(r"\[= (.*?)]", " ".join(texts))]
        for keys in filter(None, ([*filter(None, unread)], standard, *guesses)):
            yield relationship_path(relationship.link, relationship.ends, sorted(set(keys)))


def _former_keys(period: Period) -> list[str]:
    """Returns its key now, its text, and what the readers of version 1 made of a few spellings."""
    keys = [period_key(period), period.text]
    year, end = period.edtf[:4], period.edtf.partition("/")[2]
    if short := re.fullmatch(r"\d{4}[-/](\d\d?)", period.text):
        keys += [f"{year}-{int(short[1]):02}", year]
    if re.match(r"(?i)na |do |V ", period.text):
        keys += [year, f"{year}~", f"/{end}", f"{year}~/{end}"]
    return list(dict.fromkeys(keys))
