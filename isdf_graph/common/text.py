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


_PLACEHOLDER = re.compile(
    r"[-‐-―−ー_.?/\\*\s]+|#(?:n/a|n/d|nv|ref!|value!|name\?|null!|div/0!)"
    r"|[(\[]?(?:n ?/ ?[ad]|n\.a\.?|s/[on]|k\. ?a\.?|n\.v\.t\.?|none|null|nil|tb[acd]|unknown"
    r"|not (?:applicable|available|known|assigned)|no id(?:entifier)?|aucune?|neant|inconnue?|sans objet"
    r"|ningun[oa]|desconocid[oa]|no aplica|nenhuma?|desconhecid[oa]|nao se aplica|brak|nie dotyczy"
    r"|nieznan[ya]|keine?|unbekannt|nessun[oa]|sconosciut[oa]|geen|onbekend|なし|無し|該当なし|不明)[)\]]?"
)


def is_placeholder(text: str) -> bool:
    """True for what people and programs write where there is no value.

    >>> [is_placeholder(text) for text in ("n/a", "#N/A", "—", "Néant", "0", "N/1")]
    [True, True, True, True, False, False]
    """
    return len(text) < 20 and bool(_PLACEHOLDER.fullmatch(unaccented(text)))


def plain_address(url: str) -> str:
    """A web address without what a site may or may not put in it. Any other text gives "".

    >>> plain_address("https://atom.example//index.php/ferry-board;isad?sf_culture=en")
    'atom.example/ferry-board'
    """
    if not url.startswith(("http://", "https://")):
        return ""
    path = re.sub(r";\w+(?=\?|$)|\?sf_culture=[\w@-]+$", "", url.partition("://")[2])
    return "/".join(part for part in path.split("/") if part not in ("", "index.php"))
