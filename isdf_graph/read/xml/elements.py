"""The text of an element, in any of the three standards.

Names of elements and attributes are taken without their namespace and in lower case, because that
is most of what differs between the versions and drafts.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from isdf_graph.common.text import fold, is_placeholder, one_line, tidy
from isdf_graph.rdf.ntriples import ISDF, Text, local_name
from isdf_graph.read.headers import is_language_tag, language_tag
from isdf_graph.read.xml_parsing import Element

_BLOCKS = {
    "p",
    "item",
    "chronitem",
    "head",
    "lb",
    "row",
    "defitem",
    "abstract",
    "bibref",
    "citation",
}
_CELLS = {
    "part",
    "date",
    "datesingle",
    "fromdate",
    "todate",
    "event",
    "entry",
    "label",
    "quantity",
    "unittype",
    "extent",
    "physfacet",
    "dimensions",
    "placeentry",
    "placename",
}
_XML_SPACE = re.compile(r"[ \t\r\n]+")
_BREAK = "\ue000"


@lru_cache(maxsize=1024)
def plain_name(name: str) -> str:
    """Our own attributes, which carry what EAC-F has no slot for, get the prefix isdf-."""
    return ("isdf-" if ISDF in name else "") + name.rpartition("}")[2].lower()


def simplify(element: Element) -> None:
    element.tag = plain_name(element.tag)
    for name, value in element.items():
        if (plain := plain_name(str(name))) != name:
            element.set(plain, value)


def is_internal(element: Element) -> bool:
    return element.get("audience", "").strip().lower() == "internal"


def remove(element: Element) -> None:
    """Takes an element out, and keeps the text that follows it."""
    parent, previous = element.getparent(), element.getprevious()
    if parent is None:
        element.clear()
        return
    if previous is not None:
        previous.tail = (previous.tail or "") + (element.tail or "")
    else:
        parent.text = (parent.text or "") + (element.tail or "")
    parent.remove(element)


def empty(element: Element) -> None:
    tail = element.tail
    element.clear()
    element.tail = tail


def _pieces(element: Element) -> Iterator[str]:
    keep = element.get("space") == "preserve"
    gap = _BREAK if element.tag in _BLOCKS else " " if element.tag in _CELLS else ""
    yield gap
    yield (
        (element.text or "").replace(" ", "\ue001").replace("\n", "\ue002").replace("\t", "\ue003")
        if keep
        else element.text or ""
    )
    for child in element:
        yield from _pieces(child)
        yield child.tail or ""
    yield gap


def prose(element: Element) -> str:
    """The text, with a blank line between paragraphs."""
    paragraphs = _XML_SPACE.sub(" ", "".join(_pieces(element))).split(_BREAK)
    text = "\n\n".join(filter(None, (each.strip(" ") for each in paragraphs)))
    return tidy(text.translate({0xE001: " ", 0xE002: "\n", 0xE003: "\t"}))


def line(element: Element | None) -> str:
    return "" if element is None else one_line(prose(element))


def language(element: Element) -> str:
    for each in (element, *element.findall("part")[:1], *element.findall("p")[:1]):
        if code := each.get("lang") or each.get("languageofelement"):
            tag = language_tag(code.strip())
            return tag if is_language_tag(tag) else ""
    return ""


def name(element: Element) -> Text:
    """A name, which may be in parts."""
    parts = [text for part in element.findall("part") if (text := line(part))]
    joined = "".join(
        part
        if not number
        else f" {part}"
        if parts[number - 1][-1] in ",.:" or part[0] == "("
        else f", {part}"
        for number, part in enumerate(parts)
    )
    return Text(joined if element.find("part") is not None else line(element), language(element))


def is_sentence(text: str) -> bool:
    """True for prose where a function's name was expected.

    >>> is_sentence("Fund raising."), is_sentence("Collects the city's taxes.")
    (False, True)
    """
    words = len(text.split())
    has_stop = bool(re.search(r"[a-zà-ÿ)]{2}[.!?;](?:\s|$)", text))
    return words > 10 or (words > 3 and has_stop) or "。" in text or "\n" in text or len(text) > 120


def listed_functions(text: str) -> list[str]:
    """The names in AtoM's free text on a body's functions, or none if it is not a plain list.

    >>> listed_functions("* Road works; Bridges\\n* Harbours")
    ['Road works', 'Bridges', 'Harbours']
    >>> listed_functions("It kept the roads. Then it ended.")
    []
    """
    items = [one_line(item).lstrip("*-• ") for item in re.split("[|;；\n]", text)]
    names = [item for item in items if item and not is_placeholder(item)]
    return [] if any(map(is_sentence, names)) else names


def keywords(*texts: str | None) -> list[str]:
    """Folded words, where a URI counts as its last part."""
    return [
        fold(local_name(text) if "://" in text else text) for text in texts if text and text.strip()
    ]


def place(element: Element) -> str:
    return f"line {element.sourceline}"
