"""The keys under which descriptions are found.

A lookup records each key that it asks for, whether or not anything has it. When a description
changes, whatever asked for one of its old or new keys is worked out again.
"""

import re
import unicodedata
from enum import IntEnum

from isdf_graph.common.database import hashed
from isdf_graph.common.text import letters_and_digits, unaccented
from isdf_graph.link.entities import Entity
from isdf_graph.link.iris import without_namesake_number
from isdf_graph.model.descriptions import Kind
from isdf_graph.rdf.ntriples import local_name

_SPACE_BESIDE_SEPARATOR = re.compile(r" (?:(?=[\W_])|(?<=[\W_] ))")
# It looks behind only once it is at a zero, which makes the search several times as quick.
_LEADING_ZEROS = re.compile(r"0(?<!\d0)0*(?=\d)")
# A part of a URI's last segment is a token only if it is long enough not to match by chance.
_SHORTEST_TOKEN = 8
KEY_SORT_BITS = 0b111


class By(IntEnum):
    """The sorts of key. The lowest bits of a key give its sort."""

    IDENTIFIER = 0
    ALIAS = 1
    URI = 2
    URI_TAIL = 3
    LOOSE_NAME = 4
    LOOSE_CODE = 5
    IRI_CLAIM = 6
    ITEM = 7


def key_for(by: By, text: str, scope: str = "", kind: Kind | None = None) -> int:
    return hashed(f"{scope}\0{kind}\0{text}") & ~KEY_SORT_BITS | by


def claim_key(iri: str) -> int:
    """Returns the key that all the claimants of an IRI share with those of its ~n2, ~n3 and so on."""
    return key_for(By.IRI_CLAIM, without_namesake_number(iri[1:-1]))


def item_key(item: int) -> int:
    """Returns the key for an item that was asked for by its id, and was gone or merged."""
    return item * (KEY_SORT_BITS + 1) | By.ITEM


def identifier_key(identifier: str) -> str:
    """Returns an identifier without regard to case, or to spaces around separators.

    >>> identifier_key("CI / DFDC / 01") == identifier_key("ci/dfdc/01")
    True
    """
    if not identifier.isascii():
        identifier = unicodedata.normalize("NFKC", identifier)
    if identifier.isalnum() or (identifier.isprintable() and " " not in identifier):
        return identifier.casefold()
    return _SPACE_BESIDE_SEPARATOR.sub("", " ".join(identifier.casefold().split()))


def loose(text: str) -> str:
    """Returns a text without case, accents, separators and leading zeros.

    >>> loose("F-007"), loose("f7"), loose("É 10.00")
    ('f7', 'f7', 'e100')
    """
    return letters_and_digits(_LEADING_ZEROS.sub("", unaccented(text)))


def last_part(identifier: str) -> str:
    """Returns the end by which an identifier is often cited, such as C0507-F003 of GB 0248/C0507-F003."""
    last = identifier.rpartition("/")[2].rpartition(" ")[2]
    if 3 < len(last) < len(identifier) and not last.isdigit():
        return last
    return ""


def uri_tails(uri: str) -> list[str]:
    """Returns the last segment of a URI, and those of its ends that may be an identifier."""
    last = local_name(uri)
    starts = [found.end() for found in re.finditer("[-_]", last)]
    parts = [last[start:] for start in starts if len(last) - start >= _SHORTEST_TOKEN]
    return [last, *(part for part in parts if re.search(r"\d", part))]


def lookup_keys(entity: Entity) -> set[int]:
    """Returns the keys under which references and suggestions find a description."""
    assert entity.description
    texts = [
        (By.IDENTIFIER, identifier_key(entity.identifier)),
        (By.ALIAS, identifier_key(entity.full_identifier)),
        (By.LOOSE_CODE, loose(entity.identifier)),
        (By.LOOSE_CODE, loose(last_part(entity.identifier))),
    ]
    texts += [(By.ALIAS, identifier_key(alias)) for alias in entity.description.aliases]
    if entity.uri:
        texts += [(By.URI_TAIL, tail) for tail in uri_tails(entity.uri)]
    keys = {key_for(by, text, entity.scope, entity.kind) for by, text in texts if text}
    for name in entity.all_names():
        keys.add(key_for(By.LOOSE_NAME, loose(name.value), entity.scope, entity.kind))
    # A URI means the same in every scope.
    if entity.uri:
        keys.add(key_for(By.URI, entity.uri, kind=entity.kind))
    if entity.has_own_iri:
        keys.add(key_for(By.URI, entity.iri[1:-1], kind=entity.kind))
    return keys
