"""Reads whole descriptions from YAML or JSON. `data/description.schema.json` gives the form."""

import json
import re
from collections.abc import Iterator

from isdf_graph.common.errors import UnknownFormatError
from isdf_graph.common.text import fold
from isdf_graph.model.descriptions import Kind, Reading, Reference
from isdf_graph.read.entries import Entries
from isdf_graph.read.file import File
from isdf_graph.read.headers import SHEETS, Column, Sheet, column, is_language_tag, language_tag
from isdf_graph.read.yaml_json import Mapping, Tree, parse_json, parse_yaml, plain

_JSON = re.compile(r'\{\s*["}]|\[\s*[]{[]')
_YAML = re.compile(r"""%YAML|---|(?:-\s+)?["']?([\w$@ -]+)["']?:(?:\s|$)""")
_LANGUAGE_KEY = re.compile(r"[a-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})*")


def is_json(file: File) -> bool:
    """Returns whether a file is meant to be JSON, by its name or by how it starts."""
    if file.suffix in (".yaml", ".yml") or file.text.lstrip().startswith("#"):
        return False
    named = file.suffix in (".json", ".jsonld") and file.head.startswith(("{", "[", "/", "`"))
    return named or bool(_JSON.match(file.head))


def _is_yaml(file: File) -> bool:
    """Returns whether a file is meant to be YAML, by its name or by a first key of ours."""
    found = _YAML.match(file.head)
    if file.suffix in (".yaml", ".yml"):
        # A sheet under the wrong name is still a sheet.
        return bool(found) or not re.match(r"[^\n:]*[,;\t]", file.head)
    if not found or file.suffix in (".csv", ".tsv"):
        return False
    key = found[1]
    return not key or fold(key) in (*SHEETS, "schema") or bool(column(key, Kind.FUNCTION).field)


def read(file: File) -> Reading | None:
    """Reads the descriptions in a YAML or JSON file, or returns None if the file is neither."""
    if file.is_document:
        return None
    if is_json(file):
        tree, name = file.parsed(parse_json), "JSON"
    elif _is_yaml(file):
        tree, name = parse_yaml(file), "YAML"
    else:
        return None
    entries = Entries(file, name)
    tops = list(_mappings(tree))
    if not any(_has_sections(top) or _is_function(top) for top in tops):
        raise UnknownFormatError(
            file.name,
            f"this {name} holds no descriptions. It needs a “functions” list, whose entries have "
            "an identifier, a type and an authorised_name",
        )
    _Document(entries).read(tree)
    return entries.finish()


def _mappings(tree: Tree) -> Iterator[Mapping]:
    """Yields the outermost mappings of a tree, looking inside lists."""
    if isinstance(tree, Mapping):
        yield tree
    elif isinstance(tree, list):
        for item in tree:
            yield from _mappings(item)


def _is_function(entry: Mapping) -> bool:
    """Returns whether a mapping describes a function.

    Any program's data may have an id and a name, so this takes one of our own keys, or a type.
    """
    keys = {fold(key.partition("@")[0]) for key, _ in entry.items}
    for key in keys - {"id", "name", "code"}:
        field = column(key, Kind.FUNCTION).field
        if field and field.name in ("identifier", "authorised_name"):
            return True
    return {"id", "name", "type"} <= keys


def _has_sections(entry: Mapping) -> bool:
    """Returns whether a mapping holds lists such as “functions”, and is not itself a function."""
    sections = {fold(key) for key, _ in entry.items} & set(SHEETS)
    if sections == {"relationships"}:  # A function may have this key too.
        return not _is_function(entry)
    return bool(sections)


class _Document:
    """Hands the entries of a YAML or JSON tree to `Entries`, as if they were rows of a sheet."""

    def __init__(self, entries: Entries) -> None:
        self.entries = entries
        self.columns: dict[tuple[str, Sheet], Column] = {}

    def read(self, tree: Tree) -> None:
        """Reads every section of the tree. A mapping outside any section is a function."""
        for top in self._entries(tree, "the file", 1):
            if not _has_sections(top):
                self._entry(top, Kind.FUNCTION)
                continue
            for key, value in top.items:
                if fold(key) in SHEETS:
                    for entry in self._entries(value, f"“{key}”", top.line):
                        self._entry(entry, SHEETS[fold(key)])
                elif key != "$schema":
                    self.entries.remark(
                        f"“{key}” is none of {', '.join(SHEETS)}, so it is not read.",
                        f"line {top.line}",
                    )

    def _entries(self, tree: Tree, holder: str, line: int) -> Iterator[Mapping]:
        """Yields the mappings in a tree, and raises for any text among them.

        `holder` and `line` say where the tree is, for the error.
        """
        if isinstance(tree, Mapping):
            yield tree
        elif isinstance(tree, list):
            for item in tree:
                yield from self._entries(item, holder, line)
        elif tree:
            raise self.entries.file.error(
                f"{holder} must list entries with keys and values, but has the text “{tree[:60]}”",
                f"line {line}",
            )

    def _entry(self, entry: Mapping, sheet: Sheet, subject: Reference | None = None) -> None:
        """Reads one description and its relationships, or one relationship if `sheet` is None."""
        place = f"line {entry.line}"
        cells: list[tuple[Column, list[str]]] = []
        relationships: list[Mapping] = []
        seen = set()
        for key, value in entry.items:
            if key in seen:
                raise self.entries.file.error(
                    f"“{key}” stands twice in one entry. Use a list, or start a new entry", place
                )
            seen.add(key)
            if sheet and fold(key) in ("relationships", "relations"):
                relationships += self._entries(value, f"“{key}”", entry.line)
            elif key != "$schema":
                cells += self._cells(self._column(key, sheet, place), value, place)
        if sheet is None:
            self.entries.relate(place, cells, subject)
            return
        own = self.entries.describe(sheet, place, cells)
        for each in relationships:
            self._entry(each, None, own)

    def _column(self, key: str, sheet: Sheet, place: str) -> Column:
        """Returns the column for a key, and remarks on an unknown one the first time it is met."""
        found = self.columns.get((key, sheet))
        if found is None:
            found = self.columns[key, sheet] = column(key, sheet)
            if found.field is None:
                self.entries.unknown(found, sheet, place)
        return found

    def _cells(self, each: Column, value: Tree, place: str) -> Iterator[tuple[Column, list[str]]]:
        """Yields the texts under one key, from a scalar, a list, or a mapping by language.

        A mapping under a key that we do not know is kept as JSON.
        """
        if isinstance(value, str):
            yield each, [value]
        elif isinstance(value, list):
            for item in value:
                yield from self._cells(each, item, place)
        elif value and each.field is None:
            yield each, [json.dumps(plain(value), ensure_ascii=False)]
        elif value and each.field:
            for key, item in value.items:
                by_language = each.field.form in ("text", "prose") and _LANGUAGE_KEY.fullmatch(key)
                if by_language and is_language_tag(language_tag(key)):
                    yield from self._cells(each._replace(language=language_tag(key)), item, place)
                elif each.field.form == "events":
                    # Unquoted, “Created: 2006” is a mapping.
                    for _, dates in self._cells(each, item, place):
                        yield each, [f"{key}: {date}" for date in dates]
                else:
                    raise self.entries.file.error(
                        f"{each.header} takes text, but has the key “{key}”. "
                        "Put quotes around text that holds “: ”",
                        place,
                    )
