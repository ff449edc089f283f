"""Tidies text that people typed, and folds it for comparison."""

import re
import unicodedata
from functools import lru_cache

# XML cannot carry control characters, and the invisible ones make equal-looking values differ.
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u2060\ufeff\ufffe\uffff]")
_LINE_BREAK = re.compile("\r\n?|[\x0b\x0c\x85\u2028\u2029]")
# Any character that starts a match of one of those two. One class is much quicker to search for.
_UNTIDY = re.compile("[\x00-\x08\x0b-\x1f\x7f\x85\u200b\u2028\u2029\u2060\ufeff\ufffe\uffff]")
_ACCENTS = re.compile("[\u0300-\u036f]")
# Unicode does not take these apart into a letter and an accent.
_PLAIN_SPELLINGS = {"ł": "l", "ø": "o", "đ": "d", "æ": "ae", "œ": "oe"}
_ASCII_BYTES = bytes(range(128))
_ASCII_NOT_WORD = bytes(code for code in _ASCII_BYTES if not chr(code).isalnum())
_MOST_SIGNS_ONE_BY_ONE = 20


def tidy(text: str) -> str:
    """Composes accents, makes line breaks alike, drops invisible characters, and trims.

    >>> tidy(" Socie\\u0301te\\u0301\\r\\nmixte ")
    'Société\\nmixte'
    """
    if not text.isprintable() and _UNTIDY.search(text):
        text = _LINE_BREAK.sub("\n", _INVISIBLE.sub("", text))
    return unicodedata.normalize("NFC", text).strip()


def one_line(text: str) -> str:
    """Tidies the text, and puts one space for each run of spaces and line breaks."""
    text = tidy(text)
    text = text.replace("\n", " ").replace("\t", " ").replace("\u00a0", " ").replace("\u202f", " ")
    return single_spaced(text)


def single_spaced(text: str) -> str:
    """Puts one space for each run of plain spaces."""
    while "  " in text:
        text = text.replace("    ", " ").replace("  ", " ")
    return text


def non_ascii_characters(text: str) -> set[str]:
    """Returns the characters of the text that are not ASCII.

    >>> non_ascii_characters("été")
    {'é'}
    """
    # In UTF-8, such a character has no ASCII byte. Deleting bytes is much quicker than a loop.
    rest = text.encode("utf-8", "surrogatepass").translate(None, _ASCII_BYTES)
    return set(rest.decode("utf-8", "surrogatepass"))


def _unaccented_in_any_script(text: str) -> str:
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    bare = unicodedata.normalize("NFC", bare)
    for letter, spelling in _PLAIN_SPELLINGS.items():
        bare = bare.replace(letter, spelling)
    return bare


# Latin letters and punctuation never combine with a neighbour, so each can be replaced alone.
_UNACCENTED_LATIN = {
    character: _unaccented_in_any_script(character)
    for character in map(chr, (*range(0x80, 0x250), *range(0x1E00, 0x1F00), *range(0x2000, 0x20C0)))
}


def unaccented(text: str) -> str:
    """Returns the text in lower case, without accents or width variants.

    >>> unaccented("Œuvres de Łódź")
    'oeuvres de lodz'
    """
    if text.isascii():
        return text.lower()
    characters = non_ascii_characters(text)
    if not characters <= _UNACCENTED_LATIN.keys():
        return _unaccented_in_any_script(text)
    for character in characters:
        text = text.replace(character, _UNACCENTED_LATIN[character])
    return text.lower()


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Returns only the letters and digits, unaccented, so that spellings of a term compare equal.

    >>> fold("Sub-función") == fold("SUBFUNCION")
    True
    """
    return letters_and_digits(unaccented(text))


def letters_and_digits(text: str) -> str:
    """Returns the text without its spaces, punctuation and signs, in any script.

    >>> letters_and_digits("l’an 2, n° 3_b")
    'lan2n3b'
    """
    # Deleting bytes and a few characters takes a fifth of the time of a regular expression.
    rest = text.encode("utf-8", "ignore").translate(None, _ASCII_NOT_WORD).decode()
    if rest.isascii() or rest.isalnum():
        return rest
    signs = [character for character in non_ascii_characters(rest) if not character.isalnum()]
    if len(signs) > _MOST_SIGNS_ONE_BY_ONE:
        return "".join(filter(str.isalnum, rest))
    for sign in signs:
        rest = rest.replace(sign, "")
    return rest


def counted(number: int, noun: str, plural: str = "") -> str:
    """Writes a number with its noun, in the singular or the plural.

    >>> counted(1, "row"), counted(1200, "body", "bodies")
    ('1 row', '1,200 bodies')
    """
    if number != 1:
        noun = plural or f"{noun}s"
    return f"{number:,} {noun}"


def listed(items: list[str]) -> str:
    """Joins the items as a sentence would.

    >>> listed(["a", "b", "c"])
    'a, b and c'
    """
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def as_cell(text: str) -> str:
    """Puts an apostrophe before text that a spreadsheet would run as a formula."""
    is_formula = text.lstrip("'").startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{text}" if is_formula else text


def printable(text: str) -> str:
    """Returns the text on one line, with nothing in it that a terminal would obey."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]+", " ", text)


_PLACEHOLDER = re.compile(
    r"[-‐-―−ー_.?/\\*\s]+|#(?:n/a|n/d|nv|ref!|value!|name\?|null!|div/0!)"
    r"|[(\[]?(?:n ?/ ?[ad]|n\.a\.?|s/[on]|k\. ?a\.?|n\.v\.t\.?|none|null|nil|tb[acd]|unknown"
    r"|not (?:applicable|available|known|assigned)|no id(?:entifier)?|aucune?|neant|inconnue?|sans objet"
    r"|ningun[oa]|desconocid[oa]|no aplica|nenhuma?|desconhecid[oa]|nao se aplica|brak|nie dotyczy"
    r"|nieznan[ya]|keine?|unbekannt|nessun[oa]|sconosciut[oa]|geen|onbekend|なし|無し|該当なし|不明)[)\]]?"
)


def is_placeholder(text: str) -> bool:
    """Tells whether the text is what people and programs write where there is no value.

    >>> [is_placeholder(text) for text in ("n/a", "#N/A", "—", "Néant", "0", "N/1")]
    [True, True, True, True, False, False]
    """
    return len(text) < 20 and bool(_PLACEHOLDER.fullmatch(unaccented(text)))


def plain_address(url: str) -> str:
    """Returns a web address without the parts that a site may or may not put in it.

    A text that is no web address gives "".

    >>> plain_address("https://atom.example//index.php/ferry-board;isad?sf_culture=en")
    'atom.example/ferry-board'
    """
    if not url.startswith(("http://", "https://")):
        return ""
    path = re.sub(r";\w+(?=\?|$)|\?sf_culture=[\w@-]+$", "", url.partition("://")[2])
    return "/".join(part for part in path.split("/") if part not in ("", "index.php"))
