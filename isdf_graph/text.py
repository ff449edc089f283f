"""Tidies text that people typed, and folds it for comparison."""

import re
import unicodedata
from functools import lru_cache

# XML cannot carry control characters, and the invisible ones make equal-looking values differ.
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u2060\ufeff\ufffe\uffff]")
_LINE_BREAK = re.compile("\r\n?|[\x0b\x0c\x85\u2028\u2029]")
_SPACES = re.compile("[ \t\n\u00a0\u202f]+")
_NOT_WORD = re.compile(r"[\W_]+")
_ACCENTS = re.compile("[\u0300-\u036f]")
_UNACCENTED = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "æ": "ae", "œ": "oe"})


def tidy(text: str) -> str:
    """Composes accents, makes line breaks alike, and trims.

    >>> tidy(" Socie\\u0301te\\u0301\\r\\nmixte ")
    'Société\\nmixte'
    """
    if text.isascii() and text.isprintable():
        return text.strip()
    text = _LINE_BREAK.sub("\n", _INVISIBLE.sub("", text))
    return unicodedata.normalize("NFC", text).strip()


def one_line(text: str) -> str:
    """Tidies, and puts one space for each run of spaces and line breaks."""
    if "  " not in text and text.isascii() and text.isprintable():
        return text.strip()
    return _SPACES.sub(" ", tidy(text))


def unaccented(text: str) -> str:
    """Lower case, without accents or width variants."""
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", bare).translate(_UNACCENTED)


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Only the letters and digits, so that spellings of one term compare equal.

    >>> fold("Sub-función") == fold("SUBFUNCION")
    True
    """
    return _NOT_WORD.sub("", unaccented(text))


def counted(number: int, noun: str, plural: str = "") -> str:
    """
    >>> counted(1, "row"), counted(1200, "body", "bodies")
    ('1 row', '1,200 bodies')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: list[str]) -> str:
    """
    >>> listed(["a", "b", "c"])
    'a, b and c'
    """
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def as_cell(text: str) -> str:
    """Puts an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip("'")[:1] in ("=", "+", "-", "@", "\t", "\r") else text


def printable(text: str) -> str:
    """One line, with nothing in it that a terminal would obey."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]+", " ", text)
