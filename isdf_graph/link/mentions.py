"""Makes one Mention for all the references that name one undescribed thing."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from msgspec.structs import replace

from isdf_graph.link.lookup_keys import By, identifier_key, key_for
from isdf_graph.link.resolver import qualified_identifier
from isdf_graph.link.tables import Mention
from isdf_graph.model.descriptions import Kind, Reference
from isdf_graph.rdf.ntriples import Text, local_name

T = TypeVar("T", str, Text)

# What the references to one Mention share: “identifier”, “uri” or “name”, and that text.
Shared = tuple[str, str]


@dataclass(slots=True)
class UnmatchedEnd:
    """An end of a statement that names no description. Grouping rewrites its reference."""

    statement: int
    is_target: bool
    reference: Reference


def looks_like_identifier(text: str) -> bool:
    """Tells whether a text that may be either is more likely an identifier than a name.

    >>> [looks_like_identifier(t) for t in ("AEQN", "GB 0248 DC 84/1", "f12", "Act of 1950")]
    [True, True, True, False]
    """
    has_digit = bool(re.search(r"\d", text))
    if " " not in text:
        return text.isascii() and (has_digit or text.isupper() or bool(re.search("[_:]", text)))
    return has_digit and text.isascii() and not re.search("[a-z]{2}|[A-Z]{7}", text)


def identifier_in_uri(uri: str, kind: Kind) -> str:
    """Returns the identifier that a missing concept would have had."""
    return local_name(uri) if uri and kind is Kind.FUNCTION else ""


def grouping_keys(reference: Reference, scope: str) -> set[int]:
    """Returns a key for each text of a reference. Two that share none have no bearing on each other."""
    kind = reference.kinds[0]
    texts = [qualified_identifier(reference), reference.uri, identifier_in_uri(reference.uri, kind)]
    for text in (reference.either, reference.token):
        texts += [text, " ".join(text.split())]
    texts += [name.value for name in reference.names]
    return {key_for(By.IDENTIFIER, identifier_key(text), scope, kind) for text in texts if text}


def group_ends(ends: list[UnmatchedEnd]) -> dict[Shared, list[UnmatchedEnd]]:
    """Sorts ends of one kind and scope, which come in a fixed order, into the groups of Mentions."""
    _settle_identifiers_and_names(ends)
    identifier_of_uri = {
        end.reference.uri: end.reference.identifier for end in ends if end.reference.identifier
    }
    groups: dict[Shared, list[UnmatchedEnd]] = {}
    by_name_only = []
    for end in ends:
        identifier, uri = end.reference.identifier, end.reference.uri
        if uri and not identifier:
            identifier = identifier_of_uri.get(uri, "")
        if identifier:
            groups.setdefault(("identifier", identifier_key(identifier)), []).append(end)
        elif uri:
            groups.setdefault(("uri", uri), []).append(end)
        else:
            by_name_only.append(end)
    # A bare name joins the group that has this name, if just one has.
    groups_of_name: dict[str, set[Shared]] = {}
    for shared, group in groups.items():
        for name in (name for end in group for name in end.reference.names):
            groups_of_name.setdefault(name.value, set()).add(shared)
    for end in by_name_only:
        text = end.reference.names[0].value
        options = groups_of_name.get(text, set())
        groups.setdefault(min(options) if len(options) == 1 else ("name", text), []).append(end)
    return dict(sorted(groups.items()))


def _settle_identifiers_and_names(ends: list[UnmatchedEnd]) -> None:
    """Decides, for each text that may be an identifier or a name, which it is."""
    for end in ends:
        if end.reference.register:
            end.reference = replace(end.reference, identifier=qualified_identifier(end.reference))
    identifiers = {identifier_key(end.reference.identifier) for end in ends}
    names = {name.value for end in ends for name in end.reference.names}
    for end in ends:
        said, text = end.reference, end.reference.either
        if not (text or said.names or said.uri):
            text = said.token
        if not text:
            continue
        end.reference = Reference(said.kinds, uri=said.uri, names=said.names, type=said.type)
        if identifier_key(text) in identifiers or (
            text not in names and looks_like_identifier(text)
        ):
            end.reference.identifier = text
        elif not said.names:
            end.reference.names = [Text(" ".join(text.split()))]


def mention_of(ends: list[UnmatchedEnd]) -> Mention:
    """Returns what a group of references says: the commonest identifier, URI and names."""
    references = [end.reference for end in ends]
    names = [name for each in references for name in each.names]
    chosen = (
        _commonest(name for name in names if name.language == language)
        for language in sorted({name.language for name in names})
    )
    return Mention(
        _commonest(each.identifier for each in references) or "",
        _commonest(each.uri for each in references) or "",
        list(filter(None, chosen)),
        sorted({each.type for each in references if each.type}),
        ends[0].statement,
    )


def _commonest(values: Iterable[T]) -> T | None:
    counts = Counter(value for value in values if value)
    return min(counts, key=lambda value: (-counts[value], value), default=None)
