"""Parses YAML and JSON into one kind of tree, in which every scalar is text.

So `007`, `4.10` and `NO` stay as written, where a YAML loader would make numbers and booleans.
"""

import bisect
import json
import json.decoder
import json.scanner
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import yaml

from isdf_graph.read.file import File

_NULLS = ("", "~", "null", "Null", "NULL")


@dataclass(slots=True)
class Mapping:
    """A JSON object or a YAML mapping: the line it starts on, and its items, which may repeat a key."""

    line: int
    items: list[tuple[str, "Tree"]]


Tree = Mapping | list["Tree"] | str | None


def parse_json(file: File) -> Tree:
    """Parses a JSON file into a tree, or raises an error that says where it is faulty."""
    text = file.text
    breaks = [found.start() for found in re.finditer("\n", text)]
    decoder: Any = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=list, strict=False
    )
    parse_object: Callable[..., tuple[Any, int]] = decoder.parse_object

    def with_line(position: tuple[str, int], *rest: object) -> tuple[Mapping, int]:
        items, end = parse_object(position, *rest)
        return Mapping(bisect.bisect_left(breaks, position[1]) + 1, items), end

    # Only the scanner that is written in Python calls a `parse_object` of ours.
    decoder.parse_object = with_line
    decoder.scan_once = json.scanner.py_make_scanner(decoder)  # type: ignore[attr-defined]
    try:
        return _with_text_scalars(decoder.decode(text), file.max_depth)
    except json.JSONDecodeError as error:
        raise file.error(f"this is not valid JSON: {error.msg}", f"line {error.lineno}") from None
    except RecursionError:
        raise file.too_deep() from None
    except UnicodeEncodeError as error:
        raise file.error(f"the JSON text {error.object[:40]!a} holds half a character") from None


def _with_text_scalars(value: Tree | bool, levels_left: int) -> Tree:
    """Returns the tree with its booleans as text.

    It raises RecursionError if the tree is too deep. Every text is encoded, which raises
    UnicodeEncodeError for half a surrogate pair.
    """
    if levels_left < 0:
        raise RecursionError
    if isinstance(value, Mapping):
        value.items = [
            (key.encode().decode(), _with_text_scalars(item, levels_left - 1))
            for key, item in value.items
        ]
    elif isinstance(value, list):
        return [_with_text_scalars(item, levels_left - 1) for item in value]
    elif isinstance(value, bool):
        return str(value).lower()
    elif value:
        value.encode()
    return value


def parse_yaml(file: File) -> Tree:
    """Parses a YAML file into a list of trees, one for each of its documents."""
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        return _YamlBuilder(file).build(yaml.parse(file.text, Loader=loader))
    except yaml.MarkedYAMLError as error:
        cause = ", ".join(filter(None, (error.context, error.problem)))
        if error.problem and re.search("mapping values|expected key|cannot start", error.problem):
            cause += ". Indent with spaces, and put quotes around text that holds “: ” or a quote"
        place = f"line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise file.error(f"this is not valid YAML: {cause}", place) from None
    except yaml.reader.ReaderError as error:
        line = file.text.encode()[: error.position].count(b"\n") + 1
        raise file.error(f"this is not valid YAML: {error.reason}", f"line {line}") from None


class _YamlBuilder:
    """Builds trees from the YAML parser's events, within the limits on depth and on aliases.

    `size` is a rough measure of all that is built, with each use of an alias counted in full.
    """

    def __init__(self, file: File) -> None:
        self.file = file
        self.most = len(file.text) * file.limits.max_alias_growth + 100_000
        self.size = 0
        self.anchors: dict[str, tuple[Tree, int]] = {}

    def build(self, events: Any) -> Tree:
        """Returns the documents that the events make, as a list."""
        documents: list[Tree] = []
        # For each collection that is still open: its start event, its items, and the size before it.
        stack: list[tuple[Any, list[Tree], int]] = []
        for event in events:
            place = f"line {event.start_mark.line + 1}"
            if isinstance(event, yaml.CollectionStartEvent):
                stack.append((event, [], self.size))
                if len(stack) > self.file.max_depth:
                    raise self.file.too_deep(place)
                continue
            value: Tree
            before = self.size
            if isinstance(event, yaml.CollectionEndEvent):
                event, items, before = stack.pop()
                is_mapping = isinstance(event, yaml.MappingStartEvent)
                value = self._mapping(event.start_mark.line + 1, items) if is_mapping else items
            elif isinstance(event, yaml.ScalarEvent):
                value = None if not event.style and event.value in _NULLS else event.value
                self.size += len(event.value) // 10
            elif isinstance(event, yaml.AliasEvent):
                value = self._alias(str(event.anchor), place)
            else:
                continue
            self.size += 1
            if event.anchor and not isinstance(event, yaml.AliasEvent):
                self.anchors[event.anchor] = (value, self.size - before)
            siblings = stack[-1][1] if stack else documents
            siblings.append(value)
        return documents

    def _alias(self, anchor: str, place: str) -> Tree:
        """Returns the value that an alias stands for, and counts its size again."""
        if anchor not in self.anchors:
            raise self.file.error(
                f"*{anchor} names no anchor above it. If it is text, quote it", place
            )
        value, size = self.anchors[anchor]
        self.size += size
        if self.size > self.most:
            raise self.file.error(
                "the YAML's aliases repeat more of it than max_alias_growth allows", place
            )
        return value

    def _mapping(self, line: int, flat: list[Tree]) -> Mapping:
        """Makes a mapping from keys and values in turn, and merges in those that a << key gives.

        Its own keys win over merged ones, and those merged earlier win over later ones.
        """
        items: list[tuple[str, Tree]] = []
        merged: dict[str, Tree] = {}
        for key, value in zip(flat[::2], flat[1::2], strict=True):
            if not isinstance(key, str):
                raise self.file.error("a key must be text", f"line {line}")
            if key != "<<":
                items.append((key, value))
                continue
            others = value if isinstance(value, list) else [value]
            for other in others:
                if isinstance(other, Mapping):
                    merged = dict(other.items) | merged
        own = {key for key, _ in items}
        return Mapping(line, items + [item for item in merged.items() if item[0] not in own])


def plain(tree: Tree) -> object:
    """Returns the tree as dictionaries and lists."""
    if isinstance(tree, Mapping):
        return {key: plain(value) for key, value in tree.items}
    return [plain(item) for item in tree] if isinstance(tree, list) else tree
