"""Parts text into the words that the index holds, in the same way for a text and for a search."""

import re

from isdf_graph.common.text import unaccented

_UNSPACED = (
    "\u3005-\u3007\u3041-\u30fa\u30fc-\u30ff"  # Kana
    "\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"  # Han
    "\uac00-\ud7af"  # Hangul
)
_WORD = re.compile(rf"([{_UNSPACED}]+)|([^\W_{_UNSPACED}]+)")
_MOST_WORDS = 12


def _pairs(run: str) -> list[str]:
    return [run[start : start + 2] for start in range(len(run))]


def words(text: str) -> str:
    """Japanese has no spaces, so each character stands with the next, and any part can be found.

    >>> words("Police de l'Été, 水の警察")
    'police de l ete 水の の警 警察 察'
    """
    if text.isascii():
        return text.lower()
    return " ".join(" ".join(_pairs(run)) or word for run, word in _WORD.findall(unaccented(text)))


def terms(query: str) -> list[str]:
    """FTS5 phrases for what a user typed. Each word may be the start of a longer one."""
    found = []
    for run, word in _WORD.findall(unaccented(query))[:_MOST_WORDS]:
        phrase = " ".join(_pairs(run)[:-1]) if len(run) > 1 else run or word
        found.append(f'"{phrase}"' if len(run) > 1 or (len(word) == 1) else f'"{phrase}"*')
    return found
