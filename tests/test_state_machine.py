"""Whatever is imported, edited, removed or rolled back, a store shows what a rebuild shows.

For a longer run, set ISDF_MACHINE_RUNS to a number of runs. Those have other seeds each time.
"""

import os
import random
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from helpers import TURTLE, with_settings
from invented_archive import DATES, RELATIONS, STATUSES, TYPES, WRITERS, InventedFile, Inventor
from isdf_graph import IsdfError, ReadError, Store, StoreError
from isdf_graph.link.lookups import Lookups
from isdf_graph.link.tables import MENTION_BIT
from isdf_graph.validation.stored_lookups import StoredLookups
from store_state import assert_same, restored_copy, state

SCOPES = ["", "", "", "", "north"]
SHAPES = f"""{TURTLE}
:Parts a sh:NodeShape ; sh:targetClass isdf:Function ;
    sh:property [ sh:path ( isdf:partOf isdf:performedBy ) ; sh:maxCount 0 ] ,
        [ sh:path [ sh:inversePath isdf:partOf ] ; sh:node :Dated ] ,
        [ sh:path ( [ sh:oneOrMorePath isdf:partOf ] isdf:history ) ; sh:maxCount 1 ] .
:Dated a sh:NodeShape ; sh:property [ sh:path ( isdf:period isdf:earliest ) ; sh:minCount 1 ] .
:Creators a sh:NodeShape ; sh:targetObjectsOf isdf:creator ; sh:not [ sh:class isdf:Mention ] .
:Units a sh:NodeShape ; sh:targetSubjectsOf isdf:parentUnit ;
    sh:property [ sh:path isdf:parentUnit ; sh:qualifiedMinCount 1 ; sh:qualifiedValueShape :Dated ] .
"""
_LINK_COLUMNS = {
    "function": ["part_of", "performed_by", "documented_by"],
    "agent": ["subordinate_to", "performs"],
    "record": ["parent_unit", "creator", "documents"],
    "resource": [],
}
# Hypothesis draws only the seed of a step. Its own small values would make every cell the same.
SEEDS = st.integers(0, 1 << 32)


def step(method):
    """Makes a rule of a method that takes a `Random`. One seed gives other cells in each step."""

    def seeded(machine, seed):
        method(machine, random.Random(seed + machine.chance.getrandbits(32)))

    seeded.__name__ = seeded.__qualname__ = method.__name__
    return rule(seed=SEEDS)(seeded)


def step_with_files(method):
    return precondition(lambda machine: machine.files)(step(method))


class StoreMachine(RuleBasedStateMachine):
    """`files` is what the store should hold, by path. `history` has that and the state, by revision."""

    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp(prefix="isdf-machine-"))
        self.notices = []
        self.store = Store(self.folder / "store", notify=self.notices.append)
        self.files, self.history = {}, {}

    def teardown(self):
        shutil.rmtree(self.folder)

    @initialize(seed=SEEDS)
    def start(self, seed):
        chance = self.chance = random.Random(seed)
        self.size = chance.choice([2, 3, 5])
        self.formats = [*chance.sample(sorted(WRITERS), chance.choice([2, 4, 10])), "functions.csv"]
        with_settings(self.store, withhold_drafts=chance.random() < 0.6)
        self.shapes = None
        if chance.random() < 0.4:
            self.shapes = self.folder / "shapes.ttl"
            self.shapes.write_text(SHAPES)
        while len(self.files) < 4:
            self.import_new_file(seed)

    def _write(self, files):
        for name, file in files.items():
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_text(file.text(), encoding="utf-8")

    def _add(self, store, files, **options):
        """Imports some files, with one import for each scope."""
        for scope in sorted({file.scope for file in files.values()}):
            own = {name: file for name, file in files.items() if file.scope == scope}
            store.add([self.folder / name for name in own], scope=scope, **options)
            yield own

    def _import(self, files, chance):
        self._write(files)
        options = {"shapes": self.shapes, "validate": chance.random() < 0.8}
        with suppress(ReadError):
            for imported in self._add(self.store, files, **options):
                self.files = self.files | imported
        self._forget_what_has_left()

    def _forget_what_has_left(self):
        if self.files:
            held = {Path(source.path) for source in self.store.sources()}
            self.files = {n: file for n, file in self.files.items() if self.folder / n in held}
            assert len(self.files) == len(held)
        self._write(self.files)

    def _new_name(self, chance, format):
        """Returns a path. Files in two folders may have one name, which changes how both are named."""
        return f"{chance.choice(['in', 'in', 'in', 'more'])}/{chance.choice('abc')}-{format}"

    def _any_file(self, chance):
        return chance.choice(sorted(self.files.items()))

    @step
    def import_new_file(self, chance):
        format = chance.choice(self.formats)
        rows = [Inventor(chance, self.size).row() for _ in range(chance.randint(1, 4))]
        file = InventedFile(format, chance.choice(SCOPES), rows)
        self._import({self._new_name(chance, format): file}, chance)

    @step_with_files
    def change_cells(self, chance):
        name, file = self._any_file(chance)
        rows = list(file.rows)
        while file._replace(rows=rows).text() == file.text():
            number, other = chance.randrange(len(rows)), Inventor(chance, self.size).row()
            cells = chance.sample(sorted(other), chance.choice([1, 1, 8]))
            rows[number] = rows[number] | {cell: other[cell] for cell in cells}
        self._import({name: file._replace(rows=rows)}, chance)

    @step_with_files
    def change_a_column_in_every_file(self, chance):
        """Whatever an edit has set there is then in conflict."""
        inventor = Inventor(chance, self.size)
        cell = chance.choice(["name", "other_name", "dates", "status", "status", "parent", "body"])
        files = {}
        for name, file in sorted(self.files.items()):
            rows = [row | {cell: inventor.row()[cell]} for row in file.rows]
            files[name] = file._replace(rows=rows)
        self._import(files, chance)

    @step_with_files
    def add_drop_and_reorder_rows(self, chance):
        name, file = self._any_file(chance)
        rows = list(file.rows)
        for change in chance.sample(["add", "copy", "drop", "reorder"], chance.choice([1, 1, 2])):
            position = chance.randrange(len(rows))
            if change == "reorder":
                chance.shuffle(rows)
            elif change == "copy":
                rows.insert(position, chance.choice(rows))
            elif change == "drop" and len(rows) > 1:
                del rows[position]
            else:
                rows.insert(position, Inventor(chance, self.size).row())
        self._import({name: file._replace(rows=rows)}, chance)

    @step_with_files
    def move_row_to_another_file(self, chance):
        name, file = self._any_file(chance)
        other_name = self._new_name(chance, file.format)
        other = self.files.get(other_name, file._replace(rows=[]))
        rows = list(file.rows)
        other = other._replace(rows=[*other.rows, rows.pop(chance.randrange(len(rows)))])
        self._import({name: file._replace(rows=rows or file.rows), other_name: other}, chance)

    @step_with_files
    def rename_file(self, chance):
        name, file = self._any_file(chance)
        (self.folder / name).unlink()
        new_name, revision = self._new_name(chance, file.format), self._revision()
        self._import({new_name: file}, chance)
        if name in self.files and name != new_name:
            self._remove(name)
        if self._revision() == revision:
            # A file that has only moved has its new path in earlier revisions too.
            self.history.clear()

    @step_with_files
    def move_file_to_another_scope(self, chance):
        name, file = self._any_file(chance)
        self._import({name: file._replace(scope="" if file.scope else "north")}, chance)

    @step_with_files
    def remove_file(self, chance):
        self._remove(self._any_file(chance)[0])

    def _remove(self, name):
        self.store.remove(self.folder / name)
        self.files = {each: file for each, file in self.files.items() if each != name}

    def _revision(self):
        return self.store.log()[-1].number

    @precondition(lambda machine: len(machine.history) > 1)
    @step
    def roll_back(self, chance):
        revision = chance.choice(sorted(self.history))
        self.files, then = self.history[revision]
        self._write(self.files)
        self.store.rollback(revision)
        assert_same(state(self.store, self.shapes), then, f"revision {revision}")

    @step
    def put_back_an_earlier_edition(self, chance):
        """The edition must then catch up with several revisions at once."""
        editions, kept = self.store.path / "editions", self.folder / "kept editions"
        if kept.exists():
            shutil.rmtree(editions)
            kept.rename(editions)
        else:
            shutil.copytree(editions, kept)

    def _things(self, *, mentions=False):
        """Returns the IRI and the kind of each description, drafts included."""
        sql = (
            "SELECT DISTINCT trim(iri, '<>'), kind FROM entity WHERE state != 'deleted' AND id < ?"
        )
        with self.store._folder.current() as edition:
            return sorted(
                edition.database.rows(sql, 2 * MENTION_BIT - 1 if mentions else MENTION_BIT)
            )

    def _any_thing(self, chance, kind=None, *, mentions=False):
        things = [each for each in self._things(mentions=mentions) if kind in (None, each[1])]
        return chance.choice(things or [("AB-0", kind or "function")])

    def _cells(self, chance, kind):
        inventor = Inventor(chance, self.size)
        name = "authorised_name" if kind in ("function", "agent") else "title"
        cells = {"identifier": inventor.code(), name: inventor.name(), "uri": inventor.uri()}
        cells |= {"dates": chance.choice(DATES), "other_names": inventor.name()}
        cells |= {column: inventor.reference() for column in _LINK_COLUMNS[kind]}
        if kind != "resource":
            cells |= {"status": chance.choice(STATUSES), "history": "Founded anew"}
        if kind == "function":
            cells |= {"type": chance.choice(TYPES), "authorised_name@fr": inventor.name()}
        return cells

    def _try(self, edit, *arguments, **options):
        """Makes an edit. One that is refused must leave no revision."""
        revision = self._revision()
        try:
            edit(*arguments, **options, author="archivist")
        except StoreError:
            raise
        except IsdfError:
            assert self._revision() == revision
            return False
        return self._revision() > revision

    def _try_until_one_is_made(self, attempt):
        return any(attempt() for _ in range(5))

    @step
    def edit(self, chance):
        def attempt():
            iri, kind = self._any_thing(chance)
            cells = dict(
                chance.sample(sorted(self._cells(chance, kind).items()), chance.randint(1, 3))
            )
            how = chance.choice(["set", "set", "add", "unset"])
            return self._try(self.store.edit, iri, **{how: cells}, shapes=self.shapes)

        self._try_until_one_is_made(attempt)

    @step
    def create(self, chance):
        def attempt():
            kind = chance.choice(["function", *_LINK_COLUMNS])
            cells = list(self._cells(chance, kind).items())
            chosen = dict([*cells[chance.choice([0, 0, 1]) : 2], *chance.sample(cells, 2)])
            return self._try(self.store.create, kind, set=chosen, scope=chance.choice(SCOPES))

        self._try_until_one_is_made(attempt)

    @step
    def delete(self, chance):
        self._try(self.store.delete, self._any_thing(chance)[0])

    @step
    def link(self, chance):
        def attempt():
            relation = chance.choice(RELATIONS)
            kind = {"performed by": "agent", "documented by": "record"}.get(relation, "function")
            ends = [self._any_thing(chance, each, mentions=True)[0] for each in ("function", kind)]
            dates = chance.choice([(), chance.choice(DATES)])
            return self._try(self.store.link, ends[0], relation, ends[1], dates=dates)

        self._try_until_one_is_made(attempt)

    @step
    def unlink(self, chance):
        words = {"partOf": "part of", "precedes": "precedes", "performedBy": "performed by"}
        words |= {"associatedWith": "associated with", "documentedBy": "documented by"}
        words |= {"creator": "creator", "parentUnit": "parent unit"}
        with self.store._folder.current() as edition:
            triples = [(s, p.rpartition("#")[2][:-1], o) for s, p, o in edition.whole.triples()]
        links = [(s[1:-1], words[name], o[1:-1]) for s, name, o in triples if name in words]
        if links:
            self._try_until_one_is_made(lambda: self._try(self.store.unlink, *chance.choice(links)))

    @step
    def merge(self, chance):
        def attempt():
            iri, kind = self._any_thing(chance, mentions=True)
            return self._try(self.store.merge, iri, self._any_thing(chance, kind)[0])

        self._try_until_one_is_made(attempt)

    @precondition(lambda machine: machine.store.conflicts())
    @step
    def settle(self, chance):
        conflict = chance.choice(self.store.conflicts())
        field = chance.choice([None, conflict.field or None])
        self._try(
            self.store.settle, conflict.iri, keep=chance.choice(["edit", "file"]), field=field
        )

    @invariant()
    def shows_what_a_rebuild_shows(self):
        found = state(self.store, self.shapes)
        assert not [each for each in self.notices if each.startswith("Rebuilding")]
        rebuilt = restored_copy(self.store, self.folder / "rebuilt")
        assert_same(found, state(rebuilt, self.shapes), "a rebuild")
        assert self.store.conflicts() == rebuilt.conflicts()
        with self.store._folder.catalogue() as catalogue:
            has_edits = bool(catalogue.edits())
        if self.files and not has_edits:
            self._compare_with_a_new_import(found)
        self.history[self._revision()] = (self.files, found)

    @invariant()
    def has_a_diff_that_is_the_same_backwards(self):
        latest = self._revision()
        for earlier in {0, latest // 2, latest - 1}:
            forwards = {(c.element, c.before, c.after) for c in self.store.diff(earlier, latest)}
            backwards = {(c.element, c.after, c.before) for c in self.store.diff(latest, earlier)}
            assert forwards == backwards

    def _compare_with_a_new_import(self, found):
        path = self.folder / "new"
        shutil.rmtree(path, ignore_errors=True)
        path.mkdir()
        shutil.copy(self.store.path / "isdf.toml", path)
        new = Store(path, notify=lambda _: None)
        list(self._add(new, self.files, validate=False))
        assert_same(found, state(new, self.shapes), "a new import")


def run(runs, **more):
    chosen = settings(max_examples=runs, stateful_step_count=20, report_multiple_bugs=False, **more)
    run_state_machine_as_test(StoreMachine, settings=chosen)


def test_every_change_gives_what_a_rebuild_gives(monkeypatch):
    def refuse(_, predicate):
        raise AssertionError(f"A check reads the whole graph to follow {predicate} backwards.")

    monkeypatch.setattr(StoredLookups, "unindexed_triples", refuse)
    if runs := os.environ.get("ISDF_MACHINE_RUNS"):
        run(int(runs), derandomize=False, print_blob=True)
    else:
        run(6, phases=[Phase.generate])


def test_the_machine_fails_if_the_keys_that_missed_are_not_recorded(monkeypatch):
    holders = Lookups.holders

    def recording_only_hits(lookups, key, *standing):
        was_asked = key in lookups.asked
        found = holders(lookups, key, *standing)
        if not (found or was_asked):
            lookups.asked.remove(key)
        return found

    monkeypatch.setattr(Lookups, "holders", recording_only_hits)
    with pytest.raises(AssertionError, match="whole graph: differs from a rebuild"):
        run(20, phases=[Phase.generate])
