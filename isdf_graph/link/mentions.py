"""Makes one Mention for all the references that name one undescribed thing."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from msgspec.structs import replace

from isdf_graph.link import iris
from isdf_graph.link.directory import identifier_key, qualified_identifier
from isdf_graph.link.entities import Entity, Minter
from isdf_graph.model.descriptions import Kind, Reference, Source
from isdf_graph.rdf.ntriples import Text, local_name

T = TypeVar("T", str, Text)


@dataclass(slots=True)
class End:
    """One end of a statement. `entity` stays None where the statement leaves the end out."""

    reference: Reference
    source: Source
    place: str
    entity: Entity | None = None
    method: str = ""


def looks_like_identifier(text: str) -> bool:
    """
    >>> [looks_like_identifier(t) for t in ("AEQN", "GB 0248 DC 84/1", "f12", "Act of 1950")]
    [True, True, True, False]
    """
    has_digit = bool(re.search(r"\d", text))
    if " " not in text:
        return text.isascii() and (has_digit or text.isupper() or bool(re.search("[_:]", text)))
    return has_digit and text.isascii() and not re.search("[a-z]{2}|[A-Z]{7}", text)


def make_mentions(ends: list[End], minter: Minter) -> list[Entity]:
    """Sets the entity of each end. They share one kind and scope, and come in a fixed order."""
    for end in ends:
        if end.reference.register:
            end.reference = replace(end.reference, identifier=qualified_identifier(end.reference))
    groups: dict[tuple[str, str], list[End]] = {}
    stated = {identifier_key(end.reference.identifier) for end in ends}
    identifier_of_uri = {
        end.reference.uri: end.reference.identifier for end in ends if end.reference.identifier
    }
    names = {name.value for end in ends for name in end.reference.names}
    by_name_only = []
    for end in ends:
        reference = end.reference
        either = reference.either or ("" if reference.names or reference.uri else reference.token)
        if either:
            is_code = identifier_key(either) in stated or (
                either not in names and looks_like_identifier(either)
            )
            end.reference = reference = Reference(
                reference.kinds,
                identifier=either if is_code else "",
                uri=reference.uri,
                names=reference.names or ([] if is_code else [Text(" ".join(either.split()))]),
                type=reference.type,
            )
        code = reference.identifier or (reference.uri and identifier_of_uri.get(reference.uri))
        if code or reference.uri:
            key = ("identifier", identifier_key(code)) if code else ("uri", reference.uri)
            groups.setdefault(key, []).append(end)
        else:
            by_name_only.append(end)
    keys_of_name: dict[str, set[tuple[str, str]]] = {}
    for key, group in groups.items():
        for name in (name for end in group for name in end.reference.names):
            keys_of_name.setdefault(name.value, set()).add(key)
    for end in by_name_only:
        text = end.reference.names[0].value
        keys = keys_of_name.get(text, set())
        groups.setdefault(next(iter(keys)) if len(keys) == 1 else ("name", text), []).append(end)
    return [_mention(group, minter) for _, group in sorted(groups.items())]


def _commonest(values: Iterable[T]) -> T | None:
    counts = Counter(value for value in values if value)
    return min(counts, key=lambda value: (-counts[value], value), default=None)


def _mention(ends: list[End], minter: Minter) -> Entity:
    first = ends[0]
    names = [name for end in ends for name in end.reference.names]
    languages = sorted({name.language for name in names})
    entity = Entity(
        first.reference.kinds[0],
        first.source.scope,
        _commonest(end.reference.identifier for end in ends) or "",
        _commonest(end.reference.uri for end in ends) or "",
        [name for tag in languages if (name := _commonest(n for n in names if n.language == tag))],
        first.source,
        first.place,
        stated_types={end.reference.type for end in ends if end.reference.type},
    )
    # A missing concept gets the identifier and the IRI that it would have had.
    tail = local_name(entity.uri) if entity.uri and entity.kind is Kind.FUNCTION else ""
    if not entity.identifier and tail and minter.is_free(entity, iris.segment(tail)):
        entity.identifier = tail
    if entity.identifier:
        minter.mint(entity, iris.segment(entity.identifier))
    else:
        minter.mint(entity, iris.segment_without_identifier(entity.label.value, entity.uri))
    for end in ends:
        end.entity, end.method = entity, "unmatched"
    return entity
