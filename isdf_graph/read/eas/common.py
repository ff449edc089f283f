"""What the three standards share: text, names, dates, links and the audience attribute.

Names of elements and attributes are taken without their namespace and in lower case, because that
is most of what differs between the versions and drafts.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from urllib.parse import unquote

from lxml import etree

from isdf_graph.dates import read_periods, with_reading
from isdf_graph.model.descriptions import Description, Kind, Reading, Reference, Statement
from isdf_graph.model.relations import RELATIONS
from isdf_graph.ntriples import ISDF, Text, is_uri, local_name
from isdf_graph.read.file import File
from isdf_graph.read.headers import is_language_tag, language_tag
from isdf_graph.read.xmltree import Element
from isdf_graph.text import counted, fold, one_line, tidy

Values = dict[str, list[Text]]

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


_MARKS = {
    "circa": "~",
    "ca": "~",
    "c": "~",
    "approximate": "~",
    "uncertain": "?",
    "questionable": "?",
}


def _end(element: Element) -> tuple[str, str]:
    """The words of a date, and its standard form."""
    text = line(element)
    standard = (element.get("standarddate") or element.get("standarddatetime") or "").strip()
    bound = "notafter" if element.tag == "todate" else "notbefore"
    mark = _MARKS.get(fold(element.get("certainty", "")), "")
    if not standard and (standard := element.get(bound, "").strip()):
        mark = mark or "~"
        if element.tag not in ("fromdate", "todate") and element.get("notafter"):
            standard += f"~/{element.get('notafter')}"
    if not standard and mark and len(periods := read_periods(text)) == 1:
        standard = periods[0].edtf.rstrip("~?%")
    return text or standard, standard and standard.partition("T")[0] + mark


def _range(element: Element) -> str:
    start, end = (element.find(tag) for tag in ("fromdate", "todate"))
    first, first_standard = ("", "") if start is None else _end(start)
    last, last_standard = ("", "") if end is None else _end(end)
    if not first and not last:
        return ""
    # A range with no end is still open, unless it says that the end is unknown.
    status = "" if end is None else end.get("status", "")
    if not last or status == "ongoing":
        last, last_standard = ("unknown", "?") if status == "unknown" else (last, "..")
    text = f"{first or 'unknown'} - {last}".strip()
    standards = (first_standard or first or "?", last_standard or last)
    return (
        with_reading(text, " / ".join(standards))
        if first_standard or last_standard not in ("", "..")
        else text
    )


def dates(parent: Element) -> list[str]:
    """The dates that are children of an element, or in a set there."""
    found = []
    for element in parent:
        if own := element.get("isdf-datetext"):
            found.append(own)
        elif element.tag in ("date", "datesingle"):
            text, standard = _end(element)
            found.append(with_reading(text, standard or element.get("normal", "")))
        elif element.tag == "daterange":
            found.append(_range(element))
        elif element.tag == "dateset":
            found += dates(element)
    return [text for text in found if text]


DATE_TAGS = ("date", "datesingle", "daterange", "dateset")


def reference(
    kinds: tuple[Kind, ...], label: Text | None, pointer: str = "", token: str = ""
) -> Reference:
    """A pointer may be a URI, the name of a file, or an identifier."""
    found = Reference(kinds, names=[label] if label and label.value else [], token=tidy(token))
    pointer = tidy(pointer).removeprefix("#")
    if re.match("(?i)(?:https?|urn|ark|info):", pointer) and is_uri(
        uri := pointer.replace(" ", "%20")
    ):
        found.uri = uri
    elif pointer.lower().endswith(".xml"):
        found.token = unquote(pointer).replace("\\", "/").rpartition("/")[2]
    else:
        found.identifier = pointer
    return found


def keywords(*texts: str | None) -> list[str]:
    """Folded words, where a URI counts as its last part."""
    return [
        fold(local_name(text) if "://" in text else text) for text in texts if text and text.strip()
    ]


class Collector:
    """Gathers a reading, and counts the elements that no reader took."""

    def __init__(self, file: File, format_name: str) -> None:
        self.file = file
        self.reading = Reading(format_name)
        self.internal = 0
        self._taken: set[Element] = set()
        self._unmapped: Counter[str] = Counter()

    def prepare(self, root: Element) -> None:
        """Simplifies the names, and removes all that is marked internal."""
        elements = list(root.iter(tag=etree.Element))
        for element in elements:
            simplify(element)
        for element in elements:
            if is_internal(element) and not any(map(is_internal, element.iterancestors())):
                self.internal += 1
                remove(element)

    def take(self, parent: Element, *paths: str) -> list[Element]:
        found = [element for path in paths for element in parent.findall(path)]
        self._taken.update(found)
        return found

    def first(self, parent: Element, *paths: str) -> str:
        return next(filter(None, map(line, self.take(parent, *paths))), "")

    def lines(self, parent: Element, *paths: str) -> list[Text]:
        return [
            Text(text, language(each)) for each in self.take(parent, *paths) if (text := line(each))
        ]

    def prose(self, parent: Element, *paths: str) -> list[Text]:
        elements = self.take(parent, *paths)
        for heading in [each for element in elements for each in element.findall("head")]:
            remove(heading)
        return [Text(text, language(each)) for each in elements if (text := prose(each))]

    def dates(self, parent: Element, *paths: str) -> list[Text]:
        """From the elements that hold dates, which in the drafts may be plain text."""
        found = []
        for element in self.take(parent, *paths):
            has_parts = any(child.tag in DATE_TAGS for child in element)
            found += dates(element) if has_parts else [line(element)]
        return [Text(text) for text in found if text]

    def skip(self, name: str) -> None:
        self._unmapped[name] += 1

    def settle(self, element: Element) -> None:
        """Counts what is left in an element that has been read."""
        holders = {above for each in self._taken for above in each.iterancestors()}
        waiting = list(element)
        for each in waiting:
            if each in holders and each not in self._taken:
                waiting += each
            elif (
                each not in self._taken
                and each.tag != "head"
                and "".join(map(str, each.itertext())).strip()
            ):
                self._unmapped[each.tag] += 1
        self._taken.clear()

    def add(self, description: Description) -> Reference:
        for values in (description.values, description.extras):
            for key in [key for key, texts in values.items() if not texts]:
                del values[key]
        self.reading.descriptions.append(description)
        return Reference((description.kind,), local=len(self.reading.descriptions) - 1)

    def relate(
        self,
        element: Element,
        subject: Reference,
        relation: str,
        target: Reference,
        category: str = "",
    ) -> None:
        """A relationship with the dates and the note that the element holds."""
        statement = Statement(place(element), subject, relation, target, category)
        if RELATIONS[relation].link.node:
            statement.notes = self.prose(element, "descriptivenote")
            statement.dates = dates(element)
        self._taken.add(element)
        self.reading.statements.append(statement)

    def file_aliases(self) -> list[str]:
        """Other files may point to this one by its name."""
        return [self.file.base_name, self.file.base_name.rpartition(".")[0]]

    def finish(self) -> Reading:
        self.reading.unmapped = dict(self._unmapped)
        if self.internal:
            self.reading.notices.append(
                f"left out {counted(self.internal, 'element')} marked internal."
            )
        return self.reading


def place(element: Element) -> str:
    return f"line {element.sourceline}"


def sort_names(collector: Collector, identity: Element) -> Values:
    """The authorised, parallel and other names. With no marks, the first is the authorised one."""
    marked: Values = {"authorised_name": [], "parallel_names": [], "other_names": []}
    unmarked: list[tuple[Text, list[Text]]] = []
    groups = [
        each for each in identity if each.tag in ("nameentry", "nameentryparallel", "nameentryset")
    ]
    collector.take(identity, "nameentry", "nameentryparallel", "nameentryset")
    for group in groups:
        entries = [group] if group.tag == "nameentry" else group.findall("nameentry")
        entries.sort(
            key=lambda each: (
                each.get("preferredform") != "true" and each.find("preferredform") is None
            )
        )
        if group.tag == "nameentryset" and "parallel" not in group.get("localtype", "").lower():
            sets = [[entry] for entry in entries]
        else:
            sets = [entries] if entries else []
        for first, *rest in sets:
            status = _status(first) or _status(group)
            if status is None:
                unmarked.append((name(first), [*map(name, rest)]))
                continue
            marked[status].append(name(first))
            marked["other_names" if status == "other_names" else "parallel_names"] += map(
                name, rest
            )
    for first_name, others in unmarked:
        is_main = not any(text.value for text in marked["authorised_name"])
        marked["authorised_name" if is_main else "other_names"].append(first_name)
        marked["parallel_names" if is_main else "other_names"] += others
    return {key: [text for text in texts if text.value] for key, texts in marked.items()}


def _status(entry: Element) -> str | None:
    local = fold(entry.get("localtype", ""))
    if local == "parallel" and entry.tag == "nameentry":
        return "parallel_names"
    if entry.get("status") == "alternative" or entry.find("alternativeform") is not None:
        return "other_names"
    is_authorised = (
        entry.get("status") == "authorized"
        or entry.find("authorizedform") is not None
        or local.startswith(("autori", "authori", "preferred"))
    )
    return "authorised_name" if is_authorised else None


def status_of(maintenance: str, publication: str) -> list[Text]:
    """ISDF's one status, from EAC's two."""
    maintenance, publication = fold(maintenance), fold(publication)
    if maintenance.startswith(("deleted", "cancelled")):
        return [Text("Deleted")]
    if publication == "inprocess":
        return [Text("Draft")]
    if maintenance == "revised":
        return [Text("Revised")]
    return [Text("Final")] if publication in ("approved", "published") else []
