"""Gathers the descriptions and links of one XML file."""

import re
from collections import Counter
from collections.abc import Sequence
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

_URI_SCHEME = re.compile("(?i)(?:https?|urn|ark|info):")


def reference(
    kinds: tuple[Kind, ...], label: Text | None, pointer: str = "", token: str = ""
) -> Reference:
    """Builds a reference from a label and a pointer, which is a URI, a file name or an identifier."""
    names = [label] if label and label.value else []
    found = Reference(kinds, names=names, token=tidy(token))
    pointer = tidy(pointer).removeprefix("#")
    uri = pointer.replace(" ", "%20")
    if _URI_SCHEME.match(pointer) and is_uri(uri):
        found.uri = uri
    elif pointer.lower().endswith(".xml"):
        found.token = unquote(pointer).replace("\\", "/").rpartition("/")[2]
    elif not is_placeholder(pointer):
        found.identifier = pointer
    return found


def lines_of(elements: Sequence[Element]) -> list[Text]:
    """Returns the text of each element that has any, on one line and with its language."""
    found = []
    for element in elements:
        if text := line(element):
            found.append(Text(text, language(element)))
    return found


def prose_of(elements: Sequence[Element]) -> list[Text]:
    """Returns the paragraphs of each element that has any, with their language.

    The elements' own headings are removed first.
    """
    found = []
    for element in elements:
        for heading in list(element.iterchildren("head")):
            remove(heading)
        if text := prose(element):
            found.append(Text(text, language(element)))
    return found


def _says_something(element: Element) -> bool:
    """Tells whether there is any text in an element, or any attribute, such as a link."""
    if element.keys() or (element.text or "").strip():
        return True
    return any(_says_something(child) or (child.tail or "").strip() for child in element)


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
        # The list is made first, because the tree cannot change while it is walked.
        internal = [element for element in list(root.iter(tag=etree.Element)) if simplify(element)]
        for element in internal:
            if is_internal(element) and not any(map(is_internal, element.iterancestors())):
                self.internal += 1
                remove(element)

    def take(self, parent: Element, *paths: str) -> list[Element]:
        """Returns the elements at the paths, and notes that they have been read."""
        found = [element for path in paths for element in parent.findall(path)]
        self._taken.update(found)
        return found

    def take_from(self, by_path: dict[str, list[Element]], *paths: str) -> list[Element]:
        """Does the same as `take`, for elements that `elements.by_path` has grouped."""
        found = []
        for path in paths:
            if path in by_path:
                found += by_path[path]
        self._taken.update(found)
        return found

    def mark_taken(self, elements: Sequence[Element]) -> None:
        """Notes that the elements have been read."""
        self._taken.update(elements)

    def first(self, parent: Element, *paths: str) -> str:
        """Takes the elements at the paths, and returns the first text that is not empty."""
        return next(filter(None, map(line, self.take(parent, *paths))), "")

    def lines(self, parent: Element, *paths: str) -> list[Text]:
        """Takes the elements at the paths, and returns the text of each on one line."""
        return lines_of(self.take(parent, *paths))

    def prose(self, parent: Element, *paths: str) -> list[Text]:
        """Takes the elements at the paths, and returns the paragraphs of each."""
        return prose_of(self.take(parent, *paths))

    def dates(self, parent: Element, *paths: str) -> list[Text]:
        """Takes the elements at the paths, and returns their dates.

        In the drafts of EAC-F, such an element may hold plain text.
        """
        found = []
        for element in self.take(parent, *paths):
            has_parts = any(child.tag in DATE_TAGS for child in element)
            found += dates(element) if has_parts else [line(element)]
        return [Text(text) for text in found if text]

    def skip(self, name: str) -> None:
        """Counts one element that has no place in the graph."""
        self._unmapped[name] += 1

    def skip_children(self, element: Element, *read: str) -> None:
        """Counts the unread children of an element that was taken whole. `read` names the others."""
        for child in element:
            if child.tag not in read and _says_something(child):
                self.skip(f"{element.tag}/{child.tag}")

    def settle(self, element: Element) -> None:
        """Counts what no reader took from an element, once it has been read."""
        # The elements that were not taken themselves may still hold one that was.
        holders = {element}
        for each in self._taken:
            above = each.getparent()
            while above is not None and above not in holders:
                holders.add(above)
                above = above.getparent()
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
        """Adds a description without its empty fields, and returns a reference to it."""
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
        """Returns the names by which other files may point to this one."""
        return [self.file.base_name, self.file.base_name.rpartition(".")[0]]

    def finish(self) -> Reading:
        """Returns the reading, with the counts of what was left out."""
        self.reading.unmapped = dict(self._unmapped)
        if self.internal:
            self.reading.notices.append(
                f"left out {counted(self.internal, 'element')} marked internal."
            )
        return self.reading
