"""Turns the bytes of a text file into text."""

import codecs
import re
import unicodedata
from collections import Counter

from isdf_graph.common.errors import ReadError, UnknownFormatError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PUNCTUATION = "‘’“”„«»–—…•·°ºª§©®€£\u00a0"
_WESTERN = "àâæçéèêëîïôœùûüÿáíñóúãõäößìòåø¿¡"
# Statistical detectors go wrong on short files with a few accents, so the code pages that our
# languages use are tried first, the likeliest at the top.
_CODE_PAGES = (
    ("Windows-1252", _WESTERN),
    ("Windows-1250", "ąćęłńóśźż"),
    ("ISO-8859-2", "ąćęłńóśźż"),
    ("Windows-1250", "áčďéěíňóřšťúůýžäľĺôŕöőüű"),
    ("macintosh", _WESTERN),
    ("cp850", _WESTERN),
    ("Windows-1251", "абвгдежзийклмнопрстуфхцчшщъыьэюяёіїє"),
)
_JAPANESE = "[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]"
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
# Signs of the wrong code page: a capital or a mark inside a word, or a run of accented letters.
_ODD = re.compile(r"[a-z][À-Þ][a-z]|[a-zA-Z][¿¡“„«•°§©®£‘][a-z]|[À-ÿ]{4}|[a-z][а-я]|[а-я][a-z]")


def decode(data: bytes, file: str, encoding: str = "") -> tuple[str, str]:
    """Returns a file's text, and a notice if its encoding had to be guessed.

    A byte-order mark counts for more than the `encoding` that is given.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    encoding = marked or encoding or _unmarked_utf16(data)
    if encoding:
        return _decode_as(data, file, encoding), ""
    if data.count(b"\0", 0, 4096) > 2 or data.startswith((b"%PDF", b"PK\3\4", b"\x1f\x8b")):
        raise UnknownFormatError(file, "this is not a text file")
    try:
        return data.decode("utf-8"), ""
    except UnicodeDecodeError:
        pass
    guess = _guess(data)
    if guess is None:
        return _decode_as(data, file, "utf-8"), ""
    text = data.decode(guess)
    sample = re.search(r"\w{0,12}[^\x00-\x7f]\w{0,12}", text)
    return text, (
        f"not UTF-8, so read as {guess}. If “{sample[0] if sample else ''}” looks wrong, "
        "give the right --encoding"
    )


def _unmarked_utf16(data: bytes) -> str:
    """Returns the kind of UTF-16 that the zero bytes point to, or an empty string."""
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 and min(even, odd) <= max(even, odd) // 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _decode_as(data: bytes, file: str, encoding: str) -> str:
    """Decodes in one encoding, or raises an error that names the line of the first bad byte."""
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except LookupError:
        raise ReadError(file, f"there is no text encoding called “{encoding}”") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ReadError(
            file,
            f"the byte 0x{error.object[error.start]:02X} is not valid {encoding}. "
            "Save the file as UTF-8, or give its --encoding",
            f"line {line}",
        ) from None


def _guess(data: bytes) -> str | None:
    """Returns the likeliest encoding of data that is not valid UTF-8.

    It returns None for UTF-8 with damage in it, which any code page would turn into nonsense.
    """
    as_utf8 = "".join(_NOT_ASCII.findall(data.decode("utf-8", "replace")))
    if as_utf8.count("\ufffd") <= len(as_utf8) / 2 and not _is_japanese(data, "cp932"):
        return None
    for encoding, name in (("euc-jp", "EUC-JP"), ("cp932", "cp932")):
        if _is_japanese(data, encoding):
            return name
    fits = [_fit(data, name, letters) for name, letters in _CODE_PAGES]
    if max(fits) >= 0.7:
        name, _ = _CODE_PAGES[fits.index(max(fits))]
        return name
    from charset_normalizer import from_bytes

    best = from_bytes(data).best()
    return best.encoding if best else None


def _is_japanese(data: bytes, encoding: str) -> bool:
    """Returns whether the data reads as Japanese in this encoding."""
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        return False
    if encoding == "euc-jp" and not re.search("[ぁ-ヶ]", text):
        return False  # Chinese, Korean and Cyrillic bytes all pass for its kanji.
    # An accented letter and the letter after it can pass for one kanji, but seldom for a run.
    in_runs = sum(map(len, re.findall(f"{_JAPANESE}{{2,}}", text)))
    inside_words = len(re.findall(f"[a-z]{_JAPANESE}+[a-z]", text))
    return in_runs - 2 * inside_words > len(_NOT_ASCII.findall(text)) * 0.6


def _fit(data: bytes, encoding: str, letters: str) -> float:
    """Returns the share of the characters beyond ASCII that a language could account for.

    A letter that the language lacks counts for half, and each sign of a wrong code page takes one
    off.
    """
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        return 0
    counts = Counter(_NOT_ASCII.findall(text))
    expected = letters + letters.upper() + _PUNCTUATION
    good = 0.0
    for character, count in counts.items():
        if character in expected:
            good += count
        elif unicodedata.category(character).startswith("L"):
            good += count / 2
    return (good - len(_ODD.findall(text))) / counts.total()
