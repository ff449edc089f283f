"""Decides what an import does to the sources: which files are new, changed or only moved."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any

import msgspec

from isdf_graph.common.text import listed
from isdf_graph.model.descriptions import Options, Reading
from isdf_graph.read.paths import Found, Loaded, Loader
from isdf_graph.store.catalogue import Catalogue, Content, Entry, content_of, file_digest

# The options that the user gave. One that is left out keeps its value from the last import.
Choices = dict[str, Any]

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


@dataclass
class Plan:
    """`entries` are the sources after the import. `outcomes` is by path."""

    entries: list[Entry]
    contents: list[Content] = field(default_factory=list)
    readings: dict[str, Reading] = field(default_factory=dict)
    outcomes: dict[str, str] = field(default_factory=dict)


def _file_name(path: str) -> str:
    return path if "://" in path else PurePosixPath(path).name


class Planner:
    def __init__(self, catalogue: Catalogue, choices: Choices, loader: Loader) -> None:
        self.catalogue = catalogue
        self.choices = choices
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

    def plan(self, found: Iterable[Found]) -> Plan:
        files = sorted(found, key=lambda each: each.path)
        for same in (self._same_path, self._same_bytes):
            for file in files:
                entry = next((each for each in self._unclaimed(file) if same(file, each)), None)
                if entry and file.path not in self._matches:
                    self._claim(file, entry)
        plan = Plan([])
        for loaded in self.loader.load(files, self._options):
            self._add(plan, loaded)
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

    def _options(self, file: Found) -> Options:
        entry = self._matches.get(file.path)
        # The encoding belongs to the bytes, and a file that was saved again may have another.
        same = entry is not None and entry.file_digest == file_digest(file.data)
        last = entry.options if entry else self._inherited(file)
        last = last if same else msgspec.structs.replace(last, encoding="")
        return msgspec.structs.replace(last, **self.choices)

    def _inherited(self, file: Found) -> Options:
        """The options of a new file: those on which the others of its folder or archive agree."""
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
        taken = [
            _FLAGS[name] for name, value in agreed.items() if value and name not in self.choices
        ]
        if taken and home not in self._told:
            self._told.add(home)
            self.notify(f"New files in {home} take the {listed(taken)} of the others there.")
        return Options(**agreed)

    def _fellows(self, home: str, top: str) -> list[Entry]:
        """The sources in a folder, or else below it, or else in the next one up, as far as `top`."""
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
        scope = self.choices.get("scope", entry.options.scope if _is_gone(entry) else "")
        return entry.options.scope == scope and entry.file_digest == file_digest(file.data)

    def _from_store(self, file: Found) -> str:
        if not Path(file.path).is_absolute():
            return file.path
        try:
            return Path(os.path.relpath(file.path, self.catalogue.path.parent)).as_posix()
        except ValueError:  # On another drive.
            return file.path

    def _moved_and_changed(self, loaded: Loaded) -> Entry | None:
        """A namesake that is no longer where it was, and that says much the same."""
        here = self._from_store(loaded.found)
        own = _marks(loaded.reading)
        for entry in self._unclaimed(loaded.found):
            moved_with_store = entry.path_from_store == here
            if entry.options.scope == loaded.options.scope and (
                _is_gone(entry) or moved_with_store
            ):
                theirs = _marks(self.catalogue.readings([entry.content])[entry.content])
                if (_is_gone(entry) and moved_with_store) or (
                    own and theirs and len(own & theirs) * 2 >= max(len(own), len(theirs))
                ):
                    return entry
        return None

    def _add(self, plan: Plan, loaded: Loaded) -> None:
        file, reading = loaded.found, loaded.reading
        old = self._matches.get(file.path)
        if old is None and (old := self._moved_and_changed(loaded)):
            self._claim(file, old)
            self.notify(f"{file.shown} replaces {old.path}, as the same file in a new place.")
        content = content_of(file.data, reading)
        plan.readings[content.digest] = reading
        if old and (old.content, old.options) == (content.digest, loaded.options):
            moved = old.path == file.path or _is_gone(old)
            kept = (
                replace(old, path=file.path, path_from_store=self._from_store(file))
                if moved
                else old
            )
            plan.entries.append(kept)
            plan.outcomes[file.path] = plan.outcomes[kept.path] = "unchanged"
            return
        if old is None and (namesakes := self._unclaimed(file)):
            self.notify(
                f"{file.shown} has the same name as {namesakes[0].path}, which is a different file, "
                "so both are kept. If it should replace that one, run: isdf remove "
                f"{namesakes[0].path}"
            )
        elif old and old.options.scope != loaded.options.scope:
            self.notify(
                f"{file.shown} moves from the scope “{old.options.scope}” to “{loaded.options.scope}”."
            )
        if (
            old
            and (left := set(old.options.sheets) - set(loaded.options.sheets))
            and loaded.options.sheets
        ):
            self.notify(
                f"{file.shown} is one source, so what was read from its sheet {listed(sorted(left))} "
                "leaves the store. To keep it, give --sheet once for each."
            )
        plan.contents.append(content)
        plan.outcomes[file.path] = "replaced" if old else "added"
        plan.entries.append(
            Entry(
                None,
                file.path,
                self._from_store(file),
                loaded.options,
                file_digest(file.data),
                content.digest,
                reading.format,
                len(reading.descriptions),
                len(reading.statements),
            )
        )


def _is_gone(entry: Entry) -> bool:
    """A graph, an endpoint or the result of a query was never on disk, and so has not left it."""
    path = Path(entry.path)
    on_disk = path.is_absolute() and entry.format != "CONSTRUCT result"
    return on_disk and not path.exists() and not any(each.is_file() for each in path.parents)


def _marks(reading: Reading) -> set[object]:
    """What a file would still say after small edits."""
    marks: set[object] = {
        (each.identifier, *each.values.get("authorised_name", ()), *each.values.get("title", ()))
        for each in reading.descriptions
    }
    return marks or {
        (
            each.subject.either,
            each.relation,
            each.target.identifier,
            each.target.either,
            *each.target.names,
        )
        for each in reading.statements
    }
