"""Decides what an import does to the sources: which files are new, changed or only moved."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any

import msgspec

from isdf_graph.common.text import listed
from isdf_graph.model.descriptions import Description, Options, Reading, Statement
from isdf_graph.read.paths import Found
from isdf_graph.store.catalogue import Entry
from isdf_graph.store.catalogue_writer import CatalogueWriter
from isdf_graph.store.loading import Loaded, Loader, ReadFile, file_digest
from isdf_graph.store.packing import Packed, decode_description, decode_statement
from isdf_graph.validation.shapes import Shapes

# The options that the user gave. One that is left out keeps its value from the last import.
Choices = dict[str, Any]

# The start of the path of a file that was sent to the server, and that is nowhere on its disk.
UPLOADED = "uploaded"
_UPLOADED_PATH = re.compile(rf"{UPLOADED}(?:-\d+)?/")
_FOR_ONE_LAYOUT = ("columns", "sheets", "kind", "defaults")
_FLAGS = {
    "scope": "--scope",
    "date_order": "--date-order",
    "function_type": "--type",
    "columns": "--column",
    "sheets": "--sheet",
    "kind": "--kind",
    "defaults": "--default",
}


@dataclass(frozen=True)
class Request:
    """The files to import, and the rules to check.

    `own_choices` has the options of single files, by path. A request with the paths of sources in
    `leaving` removes those, and has no files.
    """

    files: list[Found]
    choices: Choices
    rules: Shapes | None
    own_choices: Mapping[str, Choices] = field(default_factory=dict)
    leaving: frozenset[str] = frozenset()

    def choices_for(self, file: Found) -> Choices:
        return self.choices | self.own_choices.get(file.path, {})


@dataclass
class Plan:
    """`entries` are the sources after the import, and `outcomes` is by path.

    `unmapped` counts the elements that have no place in the graph, and `drafts` those that are new.
    """

    entries: list[Entry] = field(default_factory=list)
    outcomes: dict[str, str] = field(default_factory=dict)
    unmapped: dict[str, int] = field(default_factory=dict)
    drafts: int = 0


def with_reading(entry: Entry, reading: int, packed: Packed) -> Entry:
    """Returns a new entry for the same file, with another reading."""
    return replace(
        entry,
        id=None,
        reading=reading,
        format=packed.header.format,
        descriptions=len(packed.descriptions),
        statements=len(packed.statements),
        date_order=packed.header.date_order,
        has_triples=packed.triples is not None,
    )


def unread_entry(file: int, path: str, from_store: str, options: Options, digest: str) -> Entry:
    """Returns an entry that `with_reading` has yet to complete."""
    return Entry(None, file, path, from_store, options, digest, 0, "", 0, 0, None, False)


def _file_name(path: str) -> str:
    return path if "://" in path else PurePosixPath(path).name


class Planner:
    """Matches files with the sources that they replace, and saves their readings."""

    def __init__(
        self, catalogue: CatalogueWriter, request: Request, loader: Loader, store: Path
    ) -> None:
        self.catalogue = catalogue
        self.request = request
        self.store = store
        self.loader = loader
        self.notify = loader.notify
        self.before = catalogue.entries()
        self._by_name: dict[str, list[Entry]] = {}
        for entry in self.before:
            self._by_name.setdefault(_file_name(entry.path), []).append(entry)
        self._matches: dict[str, Entry] = {}
        self._claimed: set[int | None] = set()
        self._homes: dict[tuple[str, str], list[Entry]] = {}
        self._told: set[str] = set()
        self._digests: dict[str, str] = {}

    def plan(self) -> Plan:
        if leaving := self.request.leaving:
            return Plan([entry for entry in self.before if entry.path not in leaving])
        files = sorted(self.request.files, key=lambda each: each.path)
        for same in (self._same_path, self._same_bytes):
            for file in files:
                entry = next((each for each in self._unclaimed(file) if same(file, each)), None)
                if entry and file.path not in self._matches:
                    self._claim(file, entry)
        plan, unmapped = Plan(), Counter[str]()
        for loaded in self.loader.load(files, self._options, self._known_header):
            unmapped.update(loaded.header.unmapped)
            self._add(plan, loaded)
        plan.unmapped = dict(unmapped.most_common())
        replaced = {self._matches[path].id for path in plan.outcomes if path in self._matches}
        # An archive is replaced as a whole, so a file that has left it leaves the store.
        archives = tuple({f"{file.archive}/" for file in files if file.archive})
        for entry in (entry for entry in self.before if entry.id not in replaced):
            if entry.path.startswith(archives):
                self.notify(f"{entry.path} is no longer in its archive, so it is removed.")
            else:
                plan.entries.append(entry)
        return plan

    def _unclaimed(self, file: Found) -> list[Entry]:
        namesakes = self._by_name.get(_file_name(file.path), [])
        return [entry for entry in namesakes if entry.id not in self._claimed]

    def _claim(self, file: Found, entry: Entry) -> None:
        self._matches[file.path] = entry
        self._claimed.add(entry.id)

    def _digest(self, file: Found) -> str:
        if file.path not in self._digests:
            self._digests[file.path] = file_digest(file.data)
        return self._digests[file.path]

    def _known_header(self, file: Found, options: Options) -> Reading | None:
        """Returns the header of the last reading, if the file and its options are as they were."""
        entry = self._matches.get(file.path)
        if entry and (entry.file_digest, entry.options) == (self._digest(file), options):
            return self.catalogue.header(entry.reading)
        return None

    def _options(self, file: Found) -> Options:
        entry = self._matches.get(file.path)
        # The encoding belongs to the bytes, and a file that was saved again may have another.
        same = entry is not None and entry.file_digest == self._digest(file)
        last = entry.options if entry else self._inherited(file)
        last = last if same else msgspec.structs.replace(last, encoding="")
        return msgspec.structs.replace(last, **self.request.choices_for(file))

    def _inherited(self, file: Found) -> Options:
        """Returns the options of a new file: those on which the others of its folder or archive agree."""
        home = file.archive or file.path.rpartition("/")[0]
        if not file.in_folder or not (fellows := self._fellows(home, file.folder or home)):
            return Options()
        agreed = {
            name: values.pop()
            for name in ("scope", "date_order", "function_type", *_FOR_ONE_LAYOUT)
            if len(values := {getattr(each.options, name) for each in fellows}) == 1
        }
        # One file that was imported by itself says nothing of how its neighbours are laid out.
        if not file.archive and len(fellows) < 2:
            named = tuple(pair for pair in agreed["columns"] if not pair[0].isdecimal())
            agreed = {name: value for name, value in agreed.items() if name not in _FOR_ONE_LAYOUT}
            agreed["columns"] = named
        chosen = self.request.choices_for(file)
        taken = [_FLAGS[name] for name, value in agreed.items() if value and name not in chosen]
        if taken and home not in self._told:
            self._told.add(home)
            self.notify(f"New files in {home} take the {listed(taken)} of the others there.")
        return Options(**agreed)

    def _fellows(self, home: str, top: str) -> list[Entry]:
        """Returns the sources in a folder, or else below it, or else further up, as far as `top`."""
        if (home, top) not in self._homes:
            below = [each for each in self.before if each.path.startswith(f"{home}/")]
            own = [each for each in below if each.path.rpartition("/")[0] == home]
            above = home.rpartition("/")[0]
            is_inside = len(above) >= len(top) > 0
            self._homes[home, top] = (
                own or below or (self._fellows(above, top) if is_inside else [])
            )
        return self._homes[home, top]

    def _same_path(self, file: Found, entry: Entry) -> bool:
        return entry.path == file.path

    def _same_bytes(self, file: Found, entry: Entry) -> bool:
        chosen = self.request.choices_for(file)
        scope = chosen.get("scope", entry.options.scope if _is_gone(entry) else "")
        return entry.options.scope == scope and entry.file_digest == self._digest(file)

    def _from_store(self, file: Found) -> str:
        if not Path(file.path).is_absolute():
            return file.path
        try:
            return Path(os.path.relpath(file.path, self.store)).as_posix()
        except ValueError:  # On another drive.
            return file.path

    def _moved_and_changed(self, loaded: Loaded, packed: Packed) -> Entry | None:
        """Returns a namesake that is no longer where it was, and that says much the same."""
        here = self._from_store(loaded.found)
        for entry in self._unclaimed(loaded.found):
            is_gone, moved_with_store = _is_gone(entry), entry.path_from_store == here
            if entry.options.scope != loaded.options.scope or not (is_gone or moved_with_store):
                continue
            if (is_gone and moved_with_store) or self._says_much_the_same(entry, packed):
                return entry
        return None

    def _says_much_the_same(self, entry: Entry, packed: Packed) -> bool:
        earlier = self.catalogue.reading(entry.reading)
        theirs = _marks(earlier.descriptions, earlier.statements)
        own = _marks(
            (decode_description(each.body) for each in packed.descriptions),
            (decode_statement(each.body) for each in packed.statements),
        )
        return bool(own and theirs) and len(own & theirs) * 2 >= max(len(own), len(theirs))

    def _add(self, plan: Plan, loaded: Loaded) -> None:
        file, read = loaded.found, loaded.read
        old = self._matches.get(file.path)
        if old is None and read and (old := self._moved_and_changed(loaded, read.packed)):
            self._claim(file, old)
            self.notify(f"{file.shown} replaces {old.path}, as the same file in a new place.")
        if read and not (old and (old.file_digest, old.options) == (read.digest, loaded.options)):
            self._warn_of_surprises(loaded, old)
            plan.entries.append(self._saved(loaded, read, old))
            plan.outcomes[file.path] = "replaced" if old else "added"
            plan.drafts += read.drafts
            return
        assert old
        if old.path == file.path or _is_gone(old):
            old = replace(old, path=file.path, path_from_store=self._from_store(file))
        plan.entries.append(old)
        plan.outcomes[file.path] = plan.outcomes[old.path] = "unchanged"

    def _saved(self, loaded: Loaded, read: ReadFile, old: Entry | None) -> Entry:
        catalogue, found = self.catalogue, loaded.found
        catalogue.save_original(read.digest, read.original)
        file = old.file if old else catalogue.new_item()
        entry = unread_entry(file, found.path, self._from_store(found), loaded.options, read.digest)
        reading = catalogue.save_reading(read.packed, old.reading if old else None)
        return with_reading(entry, reading, read.packed)

    def _warn_of_surprises(self, loaded: Loaded, old: Entry | None) -> None:
        file, options = loaded.found, loaded.options
        if old is None:
            if namesakes := self._unclaimed(file):
                self.notify(
                    f"{file.shown} has the same name as {namesakes[0].path}, which is a different "
                    "file, so both are kept. If it should replace that one, run: isdf remove "
                    f"{namesakes[0].path}"
                )
            return
        if old.options.scope != options.scope:
            self.notify(
                f"{file.shown} moves from the scope “{old.options.scope}” to “{options.scope}”."
            )
        left = sorted(set(old.options.sheets) - set(options.sheets))
        if left and options.sheets:
            self.notify(
                f"{file.shown} is one source, so what was read from its sheet {listed(left)} "
                "leaves the store. To keep it, give --sheet once for each."
            )


def _is_gone(entry: Entry) -> bool:
    """Tells whether a source has left the disk. A graph or the result of a query was never there."""
    if _UPLOADED_PATH.match(entry.path):
        return True
    path = Path(entry.path)
    on_disk = path.is_absolute() and entry.format != "CONSTRUCT result"
    return on_disk and not path.exists() and not any(each.is_file() for each in path.parents)


def _marks(descriptions: Iterable[Description], statements: Iterable[Statement]) -> set[object]:
    """Returns what a file would still say after small edits."""
    marks: set[object] = {
        (each.identifier, *each.values.get("authorised_name", ()), *each.values.get("title", ()))
        for each in descriptions
    }
    return marks or {
        (
            each.subject.either,
            each.relation,
            each.target.identifier,
            each.target.either,
            *each.target.names,
        )
        for each in statements
    }
