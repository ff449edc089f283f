"""A patch links only a part of the store. Whatever the sources say, it must equal a whole build."""

import random

import pytest
from msgspec.structs import replace

from helpers import TURTLE
from isdf_graph.link import neighbourhood
from isdf_graph.mapping import patching
from isdf_graph.mapping.graph import build
from isdf_graph.mapping.snapshot import LAYERS, Snapshot
from isdf_graph.model.descriptions import (
    Description,
    Kind,
    Options,
    Reading,
    Reference,
    Source,
    Statement,
)
from isdf_graph.model.fields import FIELDS, NAME_FIELD
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import Text
from isdf_graph.read.file import File
from isdf_graph.read.formats import read_file

BASE = "http://localhost:8000/"
WORDS = ["Harbours", "Forestry", "Pensions", "Railways", "Hospitals", "Quarries", "Museums"]


class Archive:
    """Invents sources from few enough codes and names that they keep meeting in every way."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.size = self.chance.choice([4, 8, 16])
        self.versions = 0

    def some(self, odds, make, otherwise=""):
        return make() if self.chance.random() < odds else otherwise

    def code(self):
        form = self.chance.choice(
            ["AB-{}", "AB-{}", "AB-{}", "ab - {}", "AB-00{}", "GB/AB-{}", "ＡＢ-{}", "code{:04}"]
        )
        return form.format(self.chance.randrange(self.size))

    def name(self):
        number = self.chance.randrange(self.size)
        name = f"{WORDS[number % 7]} and {WORDS[number // 7]}"
        return self.chance.choice([name, name, name, name.upper(), name[:3] + name[4:]])

    def names(self):
        return [Text(self.name()), *self.some(0.2, lambda: [Text(self.name(), "fr")], [])]

    def uri(self):
        form = self.chance.choice(["AB-{}", "list-code{:04}", "n{}"])
        return "http://example.org/" + form.format(self.chance.randrange(self.size))

    def description(self, place):
        some, kind = self.some, self.chance.choice([Kind.FUNCTION] * 4 + [Kind.AGENT, Kind.RECORD])
        values = {
            NAME_FIELD[kind]: some(0.8, self.names, []),
            "other_names": some(0.2 * (kind is not Kind.RECORD), self.names, []),
            "type": some(0.6 * (kind is Kind.FUNCTION), lambda: [Text(self.type())], []),
            "dates": [Text(each) for each in self.dates()],
        }
        return Description(
            kind,
            place,
            some(0.7, self.code),
            some(0.2, self.uri),
            {name: texts for name, texts in values.items() if texts},
            aliases=some(0.15, lambda: [self.code()], []),
            full_identifier=some(0.6 * (kind is Kind.RECORD), self.code),
        )

    def type(self):
        return self.chance.choice(["Function", "Task", "Mission", "MISSION"])

    def dates(self):
        return self.some(0.4, lambda: [self.chance.choice(["1900-1910", "1920-1930"])], [])

    def reference(self, kinds, descriptions):
        ways = {
            "local": lambda: self.chance.randrange(len(descriptions)) if descriptions else None,
            "identifier": self.code,
            "uri": self.uri,
            "names": self.names,
            "token": self.code,
            "type": self.type,
            "either": self.chance.choice(
                [self.code, self.name, self.uri, lambda: f"Some({self.code()})"]
            ),
        }
        chosen = self.chance.sample(sorted(ways), self.chance.choice([1, 1, 2]))
        return Reference(kinds, **{name: ways[name]() for name in chosen})

    def statement(self, place, descriptions):
        word = self.chance.choice(
            [
                "partOf",
                "hierarchical",
                "temporal",
                "associatedWith",
                "performedBy",
                "documentedBy",
                "relatedResource",
                "creator",
            ]
        )
        subject = self.reference(RELATIONS[word].subject_kinds, descriptions)
        target = self.reference(RELATIONS[word].target_kinds, descriptions)
        return Statement(place, subject, word, target, dates=self.dates())

    def rdf(self):
        ours = f"<{BASE}function/AB-{self.chance.randrange(self.size)}>"
        own = self.chance.choice([f"<{self.uri()}>"] * 4 + ["_:f", "_:f", ours])
        said = [
            f'{own} isdf:identifier "{self.code()}"',
            f'{own} isdf:authorisedName "{self.name()}"',
            f"{own} isdf:partOf {ours}",
            f"{own} a isdf:Mention",
            f'{ours} rdfs:comment "x"',
        ]
        text = "".join(
            f"{each} .\n" for each in (f"{own} a isdf:Function", *self.chance.sample(said, 2))
        )
        return read_file(File("n.ttl", (TURTLE + text).encode(), Options()))

    def edited(self, source):
        """With a few rows moved, renumbered, reworded, changed or added."""
        chance, reading = self.chance, source.reading
        descriptions, statements = [*reading.descriptions], [*reading.statements]
        for rows in chance.sample([descriptions, statements] * 2, 2):
            make = (
                self.description
                if rows is descriptions
                else lambda place: self.statement(place, descriptions)
            )
            n, edit = chance.randrange(len(rows) or 1), chance.randrange(5) if rows else 0
            if edit == 0:
                rows.insert(n, make("row 8"))
            elif edit == 1:
                rows[n] = make(rows[n].place)
            elif edit == 2:
                rows.append(rows.pop(n))
            elif edit == 3:
                rows[n] = replace(rows[n], place="row 9", extras={"own": [Text(self.name())]})
            elif rows is descriptions:
                values = make("").values.items()
                fitting = [pair for pair in values if pair[0] in FIELDS[rows[n].kind]]
                rows[n] = replace(rows[n], values=rows[n].values | dict(fitting[-1:]))
        self.versions += 1
        reading = Reading("sheet", descriptions, statements)
        return replace(source, reading=reading, version=f"v{self.versions}")

    def source(self, name):
        descriptions = [self.description(f"row {n}") for n in range(self.chance.randrange(3))]
        statements = [
            self.statement(f"row {n}", descriptions) for n in range(self.chance.randrange(3))
        ]
        self.versions += 1
        reading = self.some(0.12, self.rdf, Reading("sheet", descriptions, statements))
        return Source(name, reading, self.some(0.1, lambda: "other"), f"v{self.versions}")


def state(snapshot):
    places = sorted(line for layer in LAYERS for line in snapshot.file(f"{layer}.places"))
    return [*snapshot.lines()], places, snapshot.counts


def fresh(path):
    path.mkdir()
    return path


def edit_at_random(folder, seed):
    archive, known = Archive(seed), {}
    sources = {name: archive.source(name) for name in "abcdefgh"}
    before = build(sources.values(), BASE, fresh(folder / "first"))
    patching.prepare(before, sources.values())

    def load(versions):
        return [known[version] for version in versions]

    for step in range(10):
        old = {each.version for each in sources.values()}
        known.update({each.version: each for each in sources.values()})
        name = archive.chance.choice("abcdefghij")
        is_edit = name in sources and not sources[name].reading.native and step % 3
        sources[name] = archive.edited(sources[name]) if is_edit else archive.source(name)
        if archive.chance.random() < 0.2:
            del sources[name]
        known.update({each.version: each for each in sources.values()})
        new, here = {each.version for each in sources.values()}, fresh(folder / f"patch-{step}")
        assert patching.patch(before, old, new, load, here)
        after, whole = (
            Snapshot(here),
            build(sources.values(), BASE, fresh(folder / f"whole-{step}")),
        )
        assert state(after) == state(whole), (seed, step)
        lines = [set(each.lines()) for each in (before, after)]
        assert after.changes(before, completed=True) == (lines[0] - lines[1], lines[1] - lines[0])
        before = after


@pytest.fixture(autouse=True)
def _patch_at_any_size(monkeypatch):
    monkeypatch.setattr(patching, "_MOST_PATCHED", 1000)
    monkeypatch.setattr(neighbourhood, "_MOST_FOLLOWED", 1)


@pytest.mark.parametrize("seeds", [range(n, n + 30) for n in (0, 30)], ids=str)
def test_a_patch_equals_a_whole_build(tmp_path, seeds):
    for seed in seeds:
        edit_at_random(fresh(tmp_path / str(seed)), seed)


def test_a_patch_follows_the_limit_on_misspelt_names_both_ways(tmp_path, monkeypatch):
    monkeypatch.setattr("isdf_graph.link.suggestions._MOST_PAIRS", 6)
    for seed in range(100, 120):
        edit_at_random(fresh(tmp_path / str(seed)), seed)


def test_a_wide_change_takes_the_whole_store(tmp_path, monkeypatch):
    monkeypatch.setattr(neighbourhood, "_MOST_FOLLOWED", 0.1)
    for seed in range(200, 205):
        edit_at_random(fresh(tmp_path / str(seed)), seed)
