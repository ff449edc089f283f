"""Splits text into the words that the index holds, in the same way for a text and for a search."""

import re

from isdf_graph.common.text import non_ascii_characters, unaccented

# The scripts that are written without spaces between words.
_UNSPACED = (
    "\u3005-\u3007\u3041-\u30fa\u30fc-\u30ff"  # Kana
    "\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"  # Han
    "\uac00-\ud7af"  # Hangul
)
_UNSPACED_CHARACTER = re.compile(f"[{_UNSPACED}]")
# Group 1 is a run of unspaced characters, and group 2 is a word of any other script.
_WORD = re.compile(rf"([{_UNSPACED}]+)|([^\W_{_UNSPACED}]+)")
_MOST_WORDS = 12


def _pairs(run: str) -> list[str]:
    """Returns each character joined to the next. The last one stands alone."""
    return [run[start : start + 2] for start in range(len(run))]


def has_unspaced(text: str) -> bool:
    """Tells whether any of the text is in a script that is written without spaces."""
    return not text.isascii() and bool(_UNSPACED_CHARACTER.search(text))


def words(text: str) -> str:
    """Returns the text as it is given to the full-text index: in lower case, without accents.

    ASCII punctuation may stay in, because FTS5 splits words at it just as `terms` does. Japanese
    has no spaces, so each character is indexed with the next, and any part of a run can be found.

    >>> words("Police de l'Été, 水の警察")
    'police de l ete 水の の警 警察 察'
    >>> words("Police de l’Été, 1750")
    'police de l ete, 1750'
    """
    plain = unaccented(text)
    if plain.isascii():
        return plain
    characters = non_ascii_characters(plain)
    if any(map(_UNSPACED_CHARACTER.match, characters)):
        return _split_words(plain)
    # FTS5 takes every character outside ASCII for a letter.
    for character in characters:
        if not character.isalnum():
            plain = plain.replace(character, " ")
    return plain


def _split_words(plain: str) -> str:
    """Returns the words, and the pairs of unspaced characters, with a space between them."""
    found = []
    for run, word in _WORD.findall(plain):
        if run:
            found += _pairs(run)
        else:
            found.append(word)
    return " ".join(found)


def terms(query: str) -> list[str]:
    """Returns the FTS5 phrases for what a user typed.

    A word also matches the longer words that start with it, unless it is a single letter or digit.
    """
    found = []
    for run, word in _WORD.findall(unaccented(query))[:_MOST_WORDS]:
        if len(run) > 1:
            phrase = " ".join(_pairs(run)[:-1])
            found.append(f'"{phrase}"')
        elif len(word) == 1:
            found.append(f'"{word}"')
        else:
            found.append(f'"{run or word}"*')
    return found
