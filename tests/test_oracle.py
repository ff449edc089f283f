"""Every question, on seeded random registers, against a plain working-out year by year."""

import datetime
import itertools
import random
from typing import NamedTuple

import pytest
import yaml

from isdf_graph import Store
from isdf_graph.questions import answers
from isdf_graph.store.publication import StoreOrigin

FIRST, LAST, NOW = 1890, 2200, datetime.date.today().year
ALWAYS = set(range(FIRST, LAST))


class Dates(NamedTuple):
    """`start` and `end` are the years in which it may have begun and ended. None is not known."""

    text: str
    start: range | None = None
    end: range | None = None
    ongoing: bool = False
    approximate: bool = False

    @property
    def is_reversed(self):
        return bool(self.start and self.end and self.start[0] > self.end[-1])

    @property
    def is_usable(self):
        return bool(self.start or self.end) and not self.is_reversed

    def years(self):
        return between(self.start and self.start[0], self.end and self.end[-1])

    def sure_years(self):
        """Those that it covers in every reading."""
        if self.approximate or not self.is_usable:
            return set()
        first = (self.start or self.end)[-1]
        return between(first, None if self.ongoing else (self.end or self.start)[0])


NONE = Dates("")


def between(first, last):
    return set(range(first or FIRST, last + 1 if last else LAST))


def dates(rng, undated):
    first = rng.randrange(1900, 1950, 5) + rng.choice((0, 0, 1))
    last = first + rng.choice((4, 5, 9, 10, 15, 20))
    start, end = range(first, first + 1), range(last, last + 1)
    decade = range(last // 10 * 10 + 10, last // 10 * 10 + 20)
    options = [
        *[Dates(f"{first}-{last}", start, end)] * 12,
        Dates(f"{first}-", start, ongoing=True),
        Dates(f"{first} - unknown", start),
        Dates(f"unknown - {last}", None, end),
        Dates(f"c. {first}-{last}", start, end, approximate=True),
        Dates(f"{first} - {decade[0]}s", start, decade),
        Dates(f"{last}-{first}", end, start),
    ]
    return NONE if rng.random() < undated else rng.choice(options)


class Register:
    def __init__(self, seed):
        rng = random.Random(seed)
        self.functions = {f"F{n}": dates(rng, 0.6) for n in range(8)}
        self.bodies = {f"B{n}": dates(rng, 0.3) for n in range(7)}
        self.wholes = {f: f"F{rng.randrange(n)}" for n, f in enumerate(self.functions) if n % 2}
        self.following = {(f"F{rng.randrange(n)}", f"F{n}") for n in (3, 5, 6, 7)}
        self.successions = set(rng.sample(list(itertools.permutations(self.bodies, 2)), 10))
        self.links = []
        for function in self.functions:
            for body in rng.sample(sorted(self.bodies), rng.randint(1, 6)):
                own = [dates(rng, 0.15)]
                own += [dates(rng, 0)] if own[0].text and rng.random() < 0.25 else []
                self.links += [(function, body, each) for each in own]
        self.records = {f"R{n}": dates(rng, 0.4) for n in range(14)}
        self.parents = {f"R{n}": f"R{rng.randrange(n)}" for n in range(2, 14)}
        self.creators = {
            r: rng.choice(sorted(self.bodies)) for r in rng.sample(sorted(self.records), 6)
        }
        self.documents = {
            r: rng.choice(sorted(self.functions)) for r in rng.sample(sorted(self.records), 4)
        }

    def document(self):
        def described(things, name, **more):
            return [
                {"identifier": key, name: f"Name {key}", "dates": when.text}
                | {field: values[key] for field, values in more.items() if key in values}
                for key, when in things.items()
            ]

        links = [(f, "performed by", b, when.text) for f, b, when in self.links]
        links += [(a, "has successor", b, "") for a, b in sorted(self.successions)]
        links += [(a, "precedes", b, "") for a, b in sorted(self.following)]
        names = ("function", "relation", "target_identifier", "dates")
        return {
            "functions": described(self.functions, "authorised_name", part_of=self.wholes),
            "agents": described(self.bodies, "authorised_name"),
            "records": described(
                self.records,
                "title",
                parent_unit=self.parents,
                creator=self.creators,
                documents=self.documents,
            ),
            "relationships": [dict(zip(names, each, strict=True)) for each in links],
        }

    def life(self, function):
        own = self.functions[function]
        return own.years() if own.is_usable else ALWAYS

    def bounds(self, body, own):
        """The link's own first and last year, or else its body's."""
        life = self.bodies[body] if self.bodies[body].is_usable else NONE
        first, last = own.start and own.start[0], own.end and own.end[-1]
        born, ended = life.start and life.start[0], life.end and life.end[-1]
        if not first and born:
            first = min(born, last or born)
        if not last and ended and not own.ongoing:
            last = max(ended, own.start[0] if own.start else ended)
        return first, last

    def holds(self, function, body, own):
        return between(*self.bounds(body, own)) & self.life(function)

    def performances(self, year):
        found = {}
        for function, body, own in self.links:
            if year in self.holds(function, body, own):
                is_sure = year in own.sure_years() or found.get((function, body)) == "certain"
                found[function, body] = "certain" if is_sure else "possible"
        return found

    def upwards(self, record):
        return [record, *(self.upwards(self.parents[record]) if record in self.parents else [])]

    def made(self, record):
        return next(
            (self.records[r] for r in self.upwards(record) if self.records[r].is_usable), NONE
        )

    def parts(self, function):
        below = [part for part, whole in self.wholes.items() if whole == function]
        return {function}.union(*map(self.parts, below))

    def creator(self, record):
        return next((self.creators[r] for r in self.upwards(record) if r in self.creators), None)

    def candidates(self, record):
        """For each function, the years in which the record's creator performed it."""
        found, stated = {}, {self.documents.get(r) for r in self.upwards(record)}
        for function, body, own in self.links:
            years = self.holds(function, body, own) & self.made(record).years()
            if years and body == self.creator(record) and function not in stated:
                found.setdefault(function, set()).update(years)
        return found

    def later(self, function):
        following = {b for a, b in self.following if a == function}
        return following.union(*map(self.later, following))


@pytest.fixture(scope="module", params=range(8))
def world(request, tmp_path_factory):
    register, folder = Register(request.param), tmp_path_factory.mktemp("oracle")
    (folder / "register.yaml").write_text(yaml.safe_dump(register.document()))
    store = Store(folder / "store")
    store.add(folder / "register.yaml", validate=False)

    # `Store.ask` opens the graph for each question, which takes as long as the answer.
    published = StoreOrigin(store._folder).publication()

    def ask(question, about, *columns, year=None):
        date = year and str(year)
        answer = answers.ask(published.graph, published.index, question, about, date, None)
        return {tuple(row[name].rpartition("/")[2] for name in columns) for row in answer.rows}

    yield register, ask, store
    published.close()


YEARS = (1895, 1905, 1910, 1911, 1920, 1925, 1934, 1940, 1950, 1965, 1990)


def test_who_and_functions(world):
    register, ask, _ = world
    for year in YEARS:
        expected = {(*pair, certainty) for pair, certainty in register.performances(year).items()}
        assert expected == {
            (f, *row)
            for f in register.functions
            for row in ask("who", f, "body", "certainty", year=year)
        }
        assert expected == {
            (f, b, certainty)
            for b in register.bodies
            for f, certainty in ask("functions", b, "function", "certainty", year=year)
        }


def test_records(world):
    register, ask, _ = world
    for function, year in itertools.product(register.functions, YEARS[::2]):
        expected, parts = set(), register.parts(function)
        for record, own in register.records.items():
            for part, years in register.candidates(record).items():
                if part in parts and year in years:
                    expected.add((record, part, "candidate", "possible"))
            made, part = register.made(record), register.documents.get(record)
            years = (made if made.is_usable else own).years()
            if part in parts and year in years & register.life(part):
                expected.add(
                    (record, part, "stated", "certain" if year in own.sure_years() else "possible")
                )
        assert (
            ask("records", function, "record", "part", "basis", "certainty", year=year) == expected
        )


def test_provenance(world):
    register, ask, _ = world
    for record, own in register.records.items():
        stated = {
            register.documents[r] for r in register.upwards(record) if r in register.documents
        }
        expected = {("function", "stated", each) for each in stated}
        expected |= {("function", "candidate", each) for each in register.candidates(record)}
        expected |= {("creator", "stated", body) for body in [register.creator(record)] if body}
        links = [each for each in register.links if each[0] in stated]
        years = register.made(record).years()
        expected |= {
            ("performer", "stated", each[1]) for each in links if register.holds(*each) & years
        }
        rows = ask("provenance", record, "role", "basis", "thing", "certainty")
        assert {row[:3] for row in rows} == expected
        assert {row[2] for row in rows if (row[0], row[3]) == ("performer", "certain")} == {
            body
            for function, body, when in links
            if when.sure_years() & own.sure_years() and register.holds(function, body, when) & years
        }


def test_gaps(world):
    register, ask, _ = world
    for function, life in register.functions.items():
        links = [each for each in register.links if each[0] == function]
        may_be_covered = set().union(*(register.holds(*each) for each in links))
        covered = set().union(*(own.sure_years() for _, _, own in links))
        gaps = {"certain": set(), "possible": set()}
        for first, last, certainty in ask("gaps", function, "from", "to", "certainty"):
            gaps[certainty] |= between(int(first), int(last))
        found = gaps["certain"] | gaps["possible"]
        assert not gaps["certain"] & may_be_covered
        assert not found & covered
        assert found <= register.life(function)
        if life.is_usable and life.start and (life.end or life.ongoing):
            assert found >= {year for year in life.years() if year <= NOW} - may_be_covered


def test_handovers(world):
    register, ask, store = world
    for function in register.functions:
        links = [each for each in register.links if each[0] == function and register.holds(*each)]
        active, starts, stops = {}, {}, {}
        for _, body, own in links:
            active.setdefault(body, set()).update(register.holds(function, body, own))
        for _, body, own in links:
            first, last = register.bounds(body, own)
            years = register.holds(function, body, own)
            if first in years and first - 1 not in active[body]:
                starts[body, first] = bool(own.start) and not own.approximate
            if last in years and last + 1 not in active[body]:
                stops[body, last] = len(own.end or ()) == 1 and not own.approximate
        expected = {}
        for (one, stop), (other, start) in itertools.product(stops, starts):
            if (
                one != other
                and start - stop in (0, 1)
                and start + 1 in active[other]
                and stop - 1 in active[one]
            ):
                rivals = [
                    body
                    for body, years in active.items()
                    if body not in (one, other) and {stop, start - 1} <= years
                ]
                is_proved = not rivals or (one, other) in register.successions
                expected[str(start), one, other] = (
                    is_proved and stops[one, stop] and starts[other, start]
                )
        rows = ask("handovers", function, "year", "from", "to", "certainty")
        # A link that lasts one year both starts and stops in it, which this working-out leaves aside.
        if all(len(register.holds(*each)) > 1 for each in links):
            assert {row[:3] for row in rows if row[3] == "certain"} == {
                key for key, is_sure in expected.items() if is_sure
            }
            notes = store.ask("handovers", function).notes
            unlisted = int(notes[0].split()[2]) if notes else 0
            assert {row[:3] for row in rows} <= set(expected)
            assert len(rows) + unlisted == len(expected)


def test_succession_and_subtree(world):
    register, ask, _ = world
    for function in register.functions:
        assert ask("subtree", function, "thing") == {
            (f,) for f in register.parts(function) - {function}
        }
        earlier = {each for each in register.functions if function in register.later(each)}
        found = {
            (role.split()[-1], thing)
            for role, thing in ask("succession", function, "role", "thing")
        }
        assert found == {("successor", f) for f in register.later(function)} | {
            ("predecessor", f) for f in earlier
        }
