"""Mints IRIs. They are a public contract: nothing here may change what it gives."""

import hashlib
import re

from isdf_graph.common.text import unaccented

# A dot stays only before a digit, so that no segment is “..” or ends like a file name.
_UNSAFE = re.compile(r"[^A-Za-z0-9. /-]|\.(?![0-9])")


def _escape(found: re.Match[str]) -> str:
    return "".join(f"~{byte:02X}" for byte in found[0].encode())


def segment(text: str) -> str:
    """Returns a path segment that no other text shares.

    It is ASCII and has no percent signs, so no browser, proxy or server rewrites it.

    >>> segment("FR/DAF/04"), segment("ES UPNA 11.06"), segment("CH-BAR#1*"), segment("A_B")
    ('FR:DAF:04', 'ES_UPNA_11.06', 'CH-BAR~231~2A', 'A~5FB')
    """
    return _UNSAFE.sub(_escape, text).replace(" ", "_").replace("/", ":")


def digest(*parts: str, size: int = 10) -> str:
    return hashlib.blake2b("\0".join(parts).encode(), digest_size=size).hexdigest()


def segment_without_identifier(name: str, *key: str) -> str:
    """Returns a readable start and a digest. No identifier's segment holds “~h”."""
    slug = "-".join(re.findall("[a-z0-9]+", unaccented(name)))[:48].rstrip("-")
    return f"{slug}~h{digest(name, *key, size=6)}"


def entity_path(kind: str, scope: str, last: str) -> str:
    return f"{kind}/{segment(scope)}/{last}" if scope else f"{kind}/{last}"


def nth_namesake(path: str, number: int) -> str:
    """Returns the path of the second or a later description that claims one path."""
    return f"{path}~n{number}"


def without_namesake_number(path: str) -> str:
    """Undoes `nth_namesake`."""
    return re.sub(r"~n\d+$", "", path) if "~n" in path else path


def local_term_path(scheme: str, key: str) -> str:
    return f"term/{scheme}/{segment(key)}"


def field_path(header: str) -> str:
    """Returns the path of a column's property. It ends in an XML name, as RDF/XML requires."""
    last = segment(header)
    return f"field/{last}" if re.search(r"[A-Za-z_][\w.-]*$", last) else f"field/{last}_"


def source_path(scope: str, name: str) -> str:
    return entity_path("source", scope, segment(name))
