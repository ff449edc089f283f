"""Gathers the descriptions and links of one XML file."""

import re
from collections import Counter
from urllib.parse import unquote

from lxml import etree

from isdf_graph.common.text import counted, is_placeholder, tidy
from isdf_graph.model.descriptions import Description, Kind, Reading, Reference, Statement
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import Text, is_uri
from isdf_graph.read.file import File
from isdf_graph.read.xml.dating import DATE_TAGS, dates
from isdf_graph.read.xml.elements import (
    is_internal,
    language,
    line,
    place,
    prose,
    remove,
    simplify,
)
from isdf_graph.read.xml_parsing import Element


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
    elif not is_placeholder(pointer):
        found.identifier = pointer
    return found


def _says_something(element: Element) -> bool:
    """True if it has any text, or any attribute, as a link to a digital object does."""
    has_text = "".join(map(str, element.itertext())).strip()
    return bool(has_text or any(each.attrib for each in element.iter()))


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

    def skip_children(self, element: Element, *read: str) -> None:
        """Counts the children of an element that was taken whole, but for those that were read."""
        for child in element:
            if child.tag not in read and _says_something(child):
                self.skip(f"{element.tag}/{child.tag}")

    def settle(self, element: Element) -> None:
        """Counts what is left in an element that has been read."""
        holders = {above for each in self._taken for above in each.iterancestors()}
        waiting = list(element)
        for each in waiting:
            if each in self._taken:
                continue
            if each in holders:
                waiting += each
            elif each.tag != "head" and _says_something(each):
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
    ) -> Statement:
        """Adds a relationship with the dates and the note that the element holds."""
        statement = Statement(place(element), subject, relation, target, category)
        if RELATIONS[relation].link.node:
            statement.notes = self.prose(element, "descriptivenote")
            statement.dates = dates(element)
        else:
            for child in element:
                if child.tag in (*DATE_TAGS, "descriptivenote"):
                    self.skip(f"{child.tag} of a link that can have none")
        self._taken.add(element)
        self.reading.statements.append(statement)
        return statement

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
