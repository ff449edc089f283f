"""The keys by which descriptions and references can bear on each other in linking.

They must cover every comparison that this package makes, except that of misspelt names. Two that
share no key then cannot change what the other resolves to, its IRI, or its near matches. A key too
many only costs time.
"""

from collections.abc import Iterator

from isdf_graph.common.text import plain_address
from isdf_graph.link.directory import (
    NAME_AND_IDENTIFIER,
    identifier_key,
    qualified_identifier,
    tails,
)
from isdf_graph.link.suggestions import last_part, loose
from isdf_graph.model.descriptions import RELATIVE_BASE, Description, Kind, Reference
from isdf_graph.model.fields import NAME_FIELD
from isdf_graph.rdf.ntriples import local_name

# Two that only hold a key, such as records with one title, do not bear on each other. Nor do two
# that only seek it.
HOLDS, BOTH, SEEKS = 0, 1, 2

# A text as it was written, and the part that it plays.
Key = tuple[str, int]


def forms(text: str) -> set[str]:
    """Two keys are one if they share a form.

    >>> forms("CI / DFDC / 01") == forms("ci-dfdc-1")
    True
    """
    return {loose(text)} if text.isascii() else {loose(text), loose(identifier_key(text))}


def description_keys(description: Description, base: str) -> Iterator[Key]:
    identifier, full, values = (
        description.identifier,
        description.full_identifier,
        description.values,
    )
    names = values.get(NAME_FIELD[description.kind], ())
    if full:
        yield full, BOTH
    if identifier:
        yield identifier, HOLDS if full else BOTH
        if last := last_part(identifier):
            yield last, HOLDS
    for name in names:
        # With no code, the IRI comes from the name.
        yield name.value, HOLDS if identifier or full else BOTH
    for name in (*values.get("parallel_names", ()), *values.get("other_names", ())):
        yield name.value, HOLDS
    for alias in description.aliases:
        yield alias, HOLDS
    if uri := description.uri.replace(RELATIVE_BASE, base):
        yield uri, BOTH
        yield from ((tail, HOLDS) for tail in tails(uri))
    elif not (identifier or full or names):
        yield "", BOTH
    if description.node.startswith("<"):
        yield description.node.replace(RELATIVE_BASE, base)[1:-1], BOTH


def reference_keys(reference: Reference, base: str) -> Iterator[Key]:
    """For one that is not `local`."""
    tail = ""
    if uri := reference.uri.replace(RELATIVE_BASE, base):
        yield uri, BOTH
        tail = local_name(uri) if reference.kinds[0] is Kind.FUNCTION else ""
        if address := plain_address(uri):
            yield address, SEEKS
    qualified = qualified_identifier(reference) if reference.register else ""
    for code in (reference.identifier, qualified, reference.either, reference.token, tail):
        if code:
            yield code, BOTH
            if last := last_part(code):
                yield last, SEEKS
            if code[-1] in ")]" and (both := NAME_AND_IDENTIFIER.fullmatch(code)):
                yield both[2], SEEKS
    for name in reference.names:
        yield name.value, BOTH
