"""A staged import gives what a plain one gives, lets others edit meanwhile, and can be previewed."""

import os
import random
import re
import shutil
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from helpers import FUNCTIONS, ROOT, column, isdf, with_settings
from isdf_graph import ReadError, Store, StoreError, ViolationError
from isdf_graph.store.staging import differences, stage
from isdf_graph.store.staging.stage import Stage
from killer import Call, Killer
from store_state import assert_same, former_addresses, restored_copy, state
from test_killing import all_it_shows, prepare
from test_state_machine import StoreMachine

NAMES = "SELECT ?name { ?f a isdf:Function ; isdf:authorisedName ?name }"


def sheet(*names, dates="1900-1950"):
    return FUNCTIONS + "".join(f"GB-{name[0]},Task,{name},{dates}\n" for name in names)


@pytest.fixture(params=["in place", "in a copy"])
def either_way(request, monkeypatch):
    if request.param == "in a copy":
        monkeypatch.setattr(stage, "MOST_ITEMS_IN_PLACE", 0)


@pytest.fixture
def in_a_copy(monkeypatch):
    monkeypatch.setattr(stage, "MOST_ITEMS_IN_PLACE", 0)


@pytest.fixture
def before_landing(monkeypatch):
    """A list of things to do, one before each landing."""
    waiting, landing = [], Stage.landing

    def late_landing(*arguments):
        if waiting:
            waiting.pop(0)()
        return landing(*arguments)

    monkeypatch.setattr(Stage, "landing", late_landing)
    return waiting


def staged_add(store, *arguments, **options):
    with store._folder.taking_edits():
        return store.add(*arguments, **options)


def everything(store):
    conflicts = [replace(each, time="") for each in store.conflicts()]
    return state(store) | {"conflicts": conflicts, "former IRIs": former_addresses(store)}


def plain_twin(store, path):
    twin = restored_copy(store, path)
    twin.rebuild()
    return twin


class RacingMachine(StoreMachine):
    """Makes edits while each import is staged, and compares it with a plain one after those edits."""

    before_landing = None

    def _edit_a_little(self):
        for name in self.chance.choices(
            ["edit", "create", "delete", "link", "unlink", "merge"], k=3
        ):
            getattr(self, name)(self.chance.getrandbits(32))

    def _add(self, store, files, **options):
        if self.before_landing is None:
            yield from super()._add(store, files, **options)
            return
        for scope in sorted({file.scope for file in files.values()}):
            own = {name: file for name, file in files.items() if file.scope == scope}
            self._race([self.folder / name for name in own], scope=scope, **options)
            yield own

    def _race(self, paths, **options):
        twins = []
        self.before_landing[:] = [
            lambda: (
                self._edit_a_little(),
                twins.append(plain_twin(self.store, self.folder / "twin")),
            )
        ]
        result = staged_add(self.store, paths, **options)
        expected = twins[0].add(paths, **options)
        assert result.counts == expected.counts
        assert_same(everything(self.store), everything(twins[0]), "a plain import")
        assert self.store.diff() == twins[0].diff()


@pytest.mark.parametrize("seed", range(int(os.environ.get("ISDF_MACHINE_RUNS", 2))))
def test_it_lands_as_a_plain_import_would_after_the_same_edits(seed, in_a_copy, before_landing):
    machine = RacingMachine()
    try:
        machine.start(seed)
        machine._edit_a_little()
        machine.before_landing = before_landing
        imports = ["change_a_column_in_every_file", "move_row_to_another_file", "import_new_file"]
        imports += ["add_drop_and_reorder_rows", "move_file_to_another_scope", "change_cells"]
        for name in machine.chance.sample(imports, 3):
            getattr(machine, name)(seed)
        rebuilt = restored_copy(machine.store, machine.folder / "rebuilt")
        assert_same(state(machine.store), state(rebuilt), "a rebuild")
        assert not [each for each in machine.notices if each.startswith("Rebuilding")]
    finally:
        machine.teardown()


def test_edits_that_meet_the_import_are_carried_over(
    store, write, tmp_path, either_way, before_landing
):
    first = write("a.csv", sheet("Airports", "Bridges", "Canals", "Docks"))
    store.add(first)
    store.edit("GB-D", set={"history": "Undone before the import lands"})
    first.write_text(sheet("Airfields", "Canals"))
    paths = [first, write("b.csv", sheet("Bridges", "Docks", "Estuaries"))]
    twins = []

    def edit():
        store.rollback(1)
        store.edit("GB-A", set={"authorised_name": "Aerodromes"})
        store.edit("GB-B", set={"history": "Its row moves to the other file"})
        store.create("function", set={"identifier": "GB-E", "authorised_name": "Embankments"})
        store.create("function", set={"identifier": "GB-F", "authorised_name": "Ferries"})
        store.edit("GB-C", set={"identifier": "GB-K"})
        twins.append(plain_twin(store, tmp_path / "twin"))

    before_landing.append(edit)
    staged_add(store, paths, author="Ada")
    twins[0].add(paths)
    assert_same(everything(store), everything(twins[0]), "a plain import")
    assert_same(state(store), state(restored_copy(store, tmp_path / "rebuilt")), "a rebuild")
    assert column(store, NAMES) == [
        "Aerodromes",
        "Bridges",
        "Canals",
        "Docks",
        "Embankments",
        "Ferries",
    ]
    assert [each.edited for each in store.conflicts()] == [("Aerodromes",), ("Embankments",)]
    assert (store.log()[-1].action, store.log()[-1].author) == ("import", "Ada")
    store.create("function", set={"identifier": "GB-G", "authorised_name": "Gates"})
    assert len(column(store, NAMES)) == 7
    assert not (store.path / "staging").exists()


def test_an_iri_that_was_published_only_during_the_import_is_remembered(
    store, write, in_a_copy, before_landing
):
    path = write("a.csv", "identifier,authorised_name,part_of\nGB-A,Airports,GB-X\nGB-B,Bridges,\n")
    store.add(path)
    path.write_text(sheet("Bridges"))
    published = []

    def edit():
        store.edit("GB-B", set={"identifier": "GB-X"})
        published.extend(column(store, "SELECT ?r { ?r a isdf:Relationship }"))

    before_landing.append(edit)
    staged_add(store, path)
    gone = {path for path, _, is_gone in former_addresses(store) if is_gone}
    assert {published[0].removeprefix("http://localhost:8000/"), "function/GB-A"} <= gone


def test_a_save_is_acknowledged_in_the_middle_of_a_large_import(store, write):
    store.add(write("a.csv", sheet("Airports")))
    rows = "".join(f"GB-{n},Task,Name {n},1900\n" for n in range(stage.MOST_ITEMS_IN_PLACE + 1))
    saved = {}

    def save_at(step):
        """The import stands still here, so a save that needed its lock would never return."""
        word = step.split()[0]
        if word in ("Reading", "Writing", "Loading") and word not in saved:
            saving = pool.submit(store.edit, "GB-A", add={"other_names": word})
            saved[word] = saving.result(timeout=60).revision

    with ThreadPoolExecutor(1) as pool:
        result = staged_add(Store(store.path, progress=save_at), write("b.csv", FUNCTIONS + rows))
    assert list(saved.values()) == [2, 3, 4]
    assert result.counts["functions"] == 202 == result.report.checked["functions"]
    assert column(store, "SELECT ?name { ?f isdf:otherName ?name }") == sorted(saved)


@pytest.mark.parametrize("what", ["sources", "settings"])
def test_it_starts_again_if_its_basis_has_changed(
    store, write, notices, either_way, before_landing, what
):
    store.add(write("a.csv", sheet("Airports")))
    if what == "sources":
        before_landing.append(lambda: store.add(write("c.csv", sheet("Canals"))))
    else:
        before_landing.append(lambda: with_settings(store, base_iri="https://archive.example/"))
    staged_add(store, write("b.csv", sheet("Bridges")))
    assert len([each for each in notices if "starts again" in each]) == 1
    if what == "sources":
        assert column(store, NAMES) == ["Airports", "Bridges", "Canals"]
    else:
        assert column(store, "SELECT ?f { ?f isdf:identifier 'GB-B' }") == [
            "https://archive.example/function/GB-B"
        ]


def test_a_refused_import_leaves_nothing(store, write, either_way):
    staged_add(store, write("a.csv", sheet("Airports")))
    before = all_it_shows(store)
    with pytest.raises(ViolationError):
        staged_add(store, write("b.csv", sheet("Bridges", dates="1950-1900")), strict=True)
    with pytest.raises(ReadError, match="row 2"):
        staged_add(store, write("c.csv", FUNCTIONS + 'GB-C,"Task\n'))
    assert_same(all_it_shows(store), before)
    assert len(list(store.path.glob("editions/*/graph-*"))) == 1
    assert not (store.path / "staging").exists()


def test_a_dry_run_says_what_the_import_then_does(store, write, either_way):
    path = write("a.csv", sheet("Airports", "Bridges") + "GB-C,Task,Canals,1950-1900\n")
    store.add(path, validate=False)
    store.edit("GB-A", set={"authorised_name": "Aerodromes"})
    path.write_text(sheet("Airfields", "Canals") + "GB-D,Task,Docks,soon\n")
    before = all_it_shows(store)
    dry = store.add(path, dry_run=True)
    assert_same(all_it_shows(store), before)
    assert len(list(store.path.glob("editions/*/graph-*"))) == 1
    assert not (store.path / "staging").exists()

    real, preview = store.add(path), dry.preview
    assert real.preview is None
    assert (dry.counts, dry.report.findings) == (real.counts, real.report.findings)
    assert (list(preview.changes), preview.is_complete) == (store.diff(), True)
    assert preview.descriptions == {"added": 1, "changed": 1, "removed": 1}
    assert list(preview.conflicts) == store.conflicts() != []
    caused, cured = preview.caused["en"], preview.cured["en"]
    assert [(each.rule.id, each.number) for each in cured] == [("period-reversed", 1)]
    assert str(cured[0].examples[0].places[0]) == "a.csv, row 4"
    assert {finding for each in caused for finding in each.examples} == set(real.report.findings)
    assert store.add(path, dry_run=True).preview.changes == ()


def test_the_preview_of_a_huge_import_is_bounded_and_its_counts_are_whole(
    store, write, monkeypatch
):
    monkeypatch.setattr(differences, "_MOST_ITEMS", 10)
    header = "identifier,authorised_name,part_of\n"
    rows = [f"GB-{n},Name {n},GB-{n // 2}\n" for n in range(1, 61)]
    path = write("a.csv", header + "".join(rows))
    preview = store.add(path, dry_run=True).preview
    assert (preview.descriptions["added"], preview.links["added"]) == (60, 60)
    assert 0 < len({each.subject for each in preview.changes}) <= 10
    assert not preview.is_complete
    untyped = preview.caused["en"][0]
    assert (untyped.number, len(untyped.examples)) == (60, 10)

    store.add(path, validate=False)
    rows[40] = "GB-41,Renamed,GB-3\n"
    path.write_text(header + "".join(rows))
    preview = store.add(path, dry_run=True, validate=False).preview
    store.add(path, validate=False)
    assert (list(preview.changes), preview.is_complete) == (store.diff(), True)


def test_the_command_previews_where_there_is_no_store(tmp_path, write):
    path, place = write("a.csv", sheet("Airports", dates="1950-1900")), tmp_path / "new" / "store"
    said = isdf("import", path, "--dry-run", "--strict", "--store", place, code=1)
    assert "Added function GB-A “Airports”\n  + identifier: GB-A" in said.stdout
    assert "1  Violation  A period ends before it starts\n" in said.stdout
    assert "Would add a.csv" in said.stdout
    assert "Nothing would be imported, because of 1 Violation." in said.stderr
    with pytest.raises(ViolationError):
        Store(place).add(path, dry_run=True, strict=True)
    with pytest.raises(StoreError, match="cannot be written"):
        Store(path / "store").add(path, dry_run=True)
    assert list(tmp_path.iterdir()) == [path]


def test_the_example_in_the_docs_runs_as_written(tmp_path):
    steps = re.findall(
        r"(?ms)^```(csv|console).*?\n(.*?)^```", (ROOT / "docs/importing.md").read_text()
    )
    assert len(steps) == 4
    for kind, text in steps:
        if kind == "csv":
            (tmp_path / "functions.csv").write_text(text)
            continue
        command, *shown = text.splitlines()
        said = isdf(*command.split()[2:], cwd=tmp_path).stdout.splitlines()
        assert [line for line in said if line in shown] == shown


def test_a_killed_landing_is_made_whole_or_not_at_all(tmp_path, store, write):
    paths = prepare("import in place", store, write).arguments[0]
    rows = "".join(f"N-{n},Name {n},File\n" for n in range(stage.MOST_ITEMS_IN_PLACE))
    call = Call("add", ([*paths, str(write("many.csv", "identifier,title,level\n" + rows))],))
    start = shutil.copytree(store.path, tmp_path / "start")
    before, seen = all_it_shows(store), Counter()

    def run(**moment):
        shutil.rmtree(store.path)
        shutil.copytree(start, store.path)
        with store._folder.taking_edits():
            return killer.run(store.path, call, **moment).events

    with Killer() as killer:
        events = run()
        after = all_it_shows(store)
        # The landing starts its two transactions last.
        landing = [n for n, event in enumerate(events) if event == "BEGIN IMMEDIATE"][-2]
        chance = random.Random("landing")
        decisive = [n for n in range(landing, len(events)) if events[n] in ("COMMIT", "os.rename")]
        chosen = {n + offset for n in decisive for offset in (0, 1)}
        chosen |= {*chance.sample(range(landing, len(events)), 3), chance.randrange(landing)}
        for event in sorted(chosen):
            assert run(event=event) is None
            found = all_it_shows(store)
            is_made = found["log"] == after["log"]
            assert_same(found, after if is_made else before, f"a whole state, at event {event}")
            seen[is_made] += 1
            if event == decisive[1] + 1:
                assert list(store.path.glob("staging/*"))
                store.add(*call.arguments)
                assert_same(all_it_shows(store), after, "the import made again")
                assert not (store.path / "staging").exists()
                assert len(list(store.path.glob("editions/*"))) == 1
    assert seen.keys() == {False, True}
