"""Compresses the N-Triples of one piece, with a dictionary of what most pieces say.

A piece takes about a fifth of the room, and is read about as fast as plain text.
"""

import threading
from collections.abc import Iterable
from functools import cache

import zstandard

from isdf_graph.rdf.ntriples import DATE, LABEL, TYPE, isdf
from isdf_graph.vocabulary.axioms import aligned, with_superclasses

# The dictionary is part of an edition's format. A change to it needs a new EDITION_VERSION.
_CLASSES = "Function FunctionDescription Relationship Mention Agent Record Period"
_PROPERTIES = """describes descriptionIdentifier authorisedName functionType history description
    extent level title identifier fullIdentifier importedFrom period dateText edtf earliest latest"""


@cache
def _dictionary() -> zstandard.ZstdCompressionDict:
    lines = []
    for name in map(isdf, _CLASSES.split()):
        lines += [f"> {TYPE} {each} .\n<" for each in sorted(with_superclasses(name))]
    for name in (*map(isdf, _PROPERTIES.split()), LABEL):
        lines += [f'> {each} "' for each in (name, *sorted(aligned(name)))]
    lines.append(f'-12-31"{DATE} .\n<http://')
    text = "".join(lines).encode()
    return zstandard.ZstdCompressionDict(text, dict_type=zstandard.DICT_TYPE_RAWCONTENT)


class _Coders(threading.local):
    """The compressor and the decompressor of one thread, as they cannot be shared."""

    def __init__(self) -> None:
        self.compress = zstandard.ZstdCompressor(level=-1, dict_data=_dictionary()).compress
        self.decompress = zstandard.ZstdDecompressor(dict_data=_dictionary()).decompress


_coders = cache(_Coders)


def packed(text: str) -> bytes:
    return _coders().compress(text.encode())


def unpacked(data: bytes) -> str:
    return _coders().decompress(data).decode()


def unpacked_together(pieces: Iterable[bytes]) -> bytes:
    """Returns the texts of several pieces, one after another, in UTF-8."""
    return b"".join(map(_coders().decompress, pieces))
