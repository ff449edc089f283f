"""Reads the text of an element, in any of the three standards.

Names of elements and attributes are taken without their namespace and in lower case, because that
is most of what differs between the versions and drafts.
"""

import re
from functools import lru_cache

from isdf_graph.common.text import fold, is_placeholder, one_line, single_spaced, tidy
from isdf_graph.rdf.ntriples import ISDF, Text, local_name
from isdf_graph.read.headers import is_language_tag, language_tag
from isdf_graph.read.xml_parsing import Element

# Elements whose text is a paragraph of its own.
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
# Elements whose text has a space on each side.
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
# Private-use characters stand for the end of a paragraph, and for white space that must be kept,
# while the rest of the white space is collapsed.
_BREAK = "\ue000"
_KEPT_SPACES = {" ": "\ue001", "\n": "\ue002", "\t": "\ue003"}
_FULL_STOP = re.compile(r"[a-zà-ÿ)]{2}[.!?;](?:\s|$)")


@lru_cache(maxsize=1024)
def plain_name(name: str) -> str:
    """Returns a name in lower case, without its namespace.

    Our own attributes, which carry what EAC-F has no slot for, get the prefix isdf-.
    """
    plain = name.rpartition("}")[2].lower()
    return f"isdf-{plain}" if ISDF in name else plain


def simplify(element: Element) -> bool:
    """Gives an element and its attributes their plain names, and tells whether it is internal."""
    if _are_plain_and_public(element.tag, *element.keys()):
        return False
    element.tag = plain_name(element.tag)
    for name, value in element.items():
        if plain_name(name) != name:
            element.set(plain_name(name), value)
    return is_internal(element)


@lru_cache(maxsize=1024)
def _are_plain_and_public(*names: str) -> bool:
    """Tells whether an element with this name and these attributes can be left as it is."""
    return all(plain_name(name) == name != "audience" for name in names)


def is_internal(element: Element) -> bool:
    """Tells whether an element is marked as not for the public."""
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
    """Removes an element's content and attributes, and keeps the text that follows it."""
    tail = element.tail
    element.clear()
    element.tail = tail


def by_path(parent: Element, *wrappers: str) -> dict[str, list[Element]]:
    """Groups an element's children by name, and those of the wrappers by “wrapper/name”.

    This one pass is much quicker than a search for each path.
    """
    found: dict[str, list[Element]] = {}
    for child in parent:
        tag = child.tag
        found.setdefault(tag, []).append(child)
        if tag in wrappers:
            for inner in child:
                found.setdefault(f"{tag}/{inner.tag}", []).append(inner)
    return found


def _gather_text(element: Element, pieces: list[str]) -> None:
    """Appends the text inside an element to `pieces`, with the gaps that its markup stands for."""
    tag = element.tag
    gap = ""
    if tag in _BLOCKS:
        gap = _BREAK
    elif tag in _CELLS:
        gap = " "
    pieces.append(gap)
    if text := element.text:
        if element.get("space") == "preserve":
            for space, stand_in in _KEPT_SPACES.items():
                text = text.replace(space, stand_in)
        pieces.append(text)
    if len(element):
        for child in element:
            _gather_text(child, pieces)
            pieces.append(child.tail or "")
    pieces.append(gap)


def prose(element: Element) -> str:
    """Returns the text of an element, with a blank line between paragraphs."""
    pieces: list[str] = []
    _gather_text(element, pieces)
    text = "".join(pieces).replace("\n", " ").replace("\t", " ").replace("\r", " ")
    paragraphs = [single_spaced(each.strip(" ")) for each in text.split(_BREAK)]
    text = "\n\n".join(filter(None, paragraphs))
    for space, stand_in in _KEPT_SPACES.items():
        text = text.replace(stand_in, space)
    return tidy(text)


def line(element: Element | None) -> str:
    """Returns the text of an element on one line, or "" if there is no element."""
    if element is None:
        return ""
    if not len(element):
        text = element.text or ""
        if text.isprintable():
            # It has no markup, line break or stand-in, so there are no paragraphs to find.
            return one_line(text)
    return one_line(prose(element))


def language(element: Element) -> str:
    """Returns the language tag of an element, or else of its first part or first paragraph."""
    code = _language_code(element)
    if not code and len(element):
        code = _language_code(first_child(element, "part"))
        code = code or _language_code(first_child(element, "p"))
    if not code:
        return ""
    tag = language_tag(code.strip())
    return tag if is_language_tag(tag) else ""


def _language_code(element: Element | None) -> str:
    if element is None or not element.keys():
        return ""
    return element.get("lang") or element.get("languageofelement", "")


def first_child(parent: Element, tag: str) -> Element | None:
    """Returns the first child with the given name, as `find` does more slowly."""
    return next(parent.iterchildren(tag), None)


def name(element: Element) -> Text:
    """Returns the name that an element holds. Its parts, if it has any, are joined by commas."""
    parts = list(element.iterchildren("part"))
    if not parts:
        return Text(line(element), language(element))
    joined = ""
    for part in filter(None, map(line, parts)):
        if not joined:
            joined = part
        elif joined.endswith((",", ".", ":")) or part.startswith("("):
            joined += f" {part}"
        else:
            joined += f", {part}"
    return Text(joined, language(element))


def is_sentence(text: str) -> bool:
    """Tells whether a text is prose, where a function's name was expected.

    >>> is_sentence("Fund raising."), is_sentence("Collects the city's taxes.")
    (False, True)
    """
    words = len(text.split())
    has_stop = bool(_FULL_STOP.search(text))
    return words > 10 or (words > 3 and has_stop) or "。" in text or "\n" in text or len(text) > 120


def listed_functions(text: str) -> list[str]:
    """Returns the names in AtoM's free text on a body's functions, if that is a plain list.

    >>> listed_functions("* Road works; Bridges\\n* Harbours")
    ['Road works', 'Bridges', 'Harbours']
    >>> listed_functions("It kept the roads. Then it ended.")
    []
    """
    items = [one_line(item).lstrip("*-• ") for item in re.split("[|;；\n]", text)]
    names = [item for item in items if item and not is_placeholder(item)]
    return [] if any(map(is_sentence, names)) else names


def keywords(*texts: str | None) -> list[str]:
    """Returns the texts folded for comparison, without the empty ones. A URI gives its last part."""
    found = []
    for text in texts:
        if text and text.strip():
            word = local_name(text) if "://" in text else text
            found.append(fold(word))
    return found


def place(element: Element) -> str:
    """Returns where an element is in its file, for a message."""
    return f"line {element.sourceline}"
