"""The index for search and the tree: a change gives what a rebuild gives, at the cost of the change."""

import random
from collections import Counter
from contextlib import closing
from dataclasses import replace

import pytest

from benchmarks.generate import generate
from helpers import BASE, CASES, TURTLE, Server, page, texts
from isdf_graph import Store
from isdf_graph.browse import indexing, page_questions
from isdf_graph.browse.index import Index
from isdf_graph.browse.search import Search, find, reconcile
from isdf_graph.browse.views import MOST_LINKS, View
from isdf_graph.common.database import Database
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.common.text import fold
from isdf_graph.graph import changes, stored
from isdf_graph.graph.pieces import group_of, make_piece
from isdf_graph.graph.shortcuts import Shortcut
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.graph.writer import GraphWriter, Output
from isdf_graph.questions.answers import answer, sparql_for
from isdf_graph.questions.catalogue import QUESTIONS
from isdf_graph.questions.finder import Thing
from isdf_graph.rdf.ntriples import DATE, LABEL, TYPE, isdf, literal, term
from isdf_graph.sparql.graph import LocalGraph, in_memory
from isdf_graph.store.standalone import graph_of_paths

WORDS = [
    "water",
    "waste",
    "Été",
    "police",
    "tax",
    "水の警察",
    "a name of more than thirty-two letters in all",
]


class Edition:
    """A stored graph and its index, to which a test writes triples by hand."""

    def __init__(self, path, outputs=None, withheld=()):
        self.database = Database(path, "rwc")
        self.database.run("PRAGMA journal_mode = WAL")
        self.database.run("PRAGMA synchronous = OFF")
        self.database.run_script(stored.SCHEMA + indexing.SCHEMA)
        self.outputs, self.withheld = dict(outputs or {}), set(withheld)
        self.index = Index(self.database)
        self.database.run("BEGIN")
        writer = GraphWriter(self.database, is_new=True)
        writer.replace(self.outputs)
        writer.finish()
        self._withhold()
        self.database.run("COMMIT")
        self.database.run("BEGIN")
        with closing(Processes(2)) as processes:
            indexing.index_all(self.served, processes, Progress())

    @property
    def served(self):
        return StoredGraph(self.database, BASE, withholds=True)

    def _withhold(self):
        self.database.run("DELETE FROM withheld")
        self.database.run_many("INSERT INTO withheld VALUES (?, 0)", [[n] for n in self.withheld])

    def write(self, outputs, switched=()):
        """Changes the graph alone, and returns the lines that it lost and gained."""
        position = changes.log_position(self.database)
        GraphWriter(self.database, is_new=False).replace(outputs)
        self.outputs |= outputs
        self.withheld ^= set(switched)
        self._withhold()
        (difference,) = [
            *changes.differences(StoredGraph(self.database, BASE), position, set(switched))
        ] or [changes.Difference([], [], Counter())]
        return difference.removed, difference.added

    def change(self, outputs, switched=()):
        lines = self.write(outputs, switched)
        indexing.update_index(self.served, *lines)


@pytest.fixture
def edition(tmp_path):
    made = []

    def make(*given):
        made.append(Edition(tmp_path / f"{len(made)}.sqlite", *given))
        return made[-1]

    yield make
    for each in made:
        each.database.close()


def never_rebuild(monkeypatch):
    monkeypatch.setattr(indexing, "OutOfStepError", ZeroDivisionError)


def node(kind, number):
    return f"<{BASE}{kind}/{number}>"


def output(triples, shortcuts=()):
    by_group = {}
    for triple in triples:
        by_group.setdefault(group_of(triple[0]), []).append(f"{' '.join(triple)} .\n")
    pieces = [make_piece(group, lines) for group, lines in by_group.items()]
    return Output(pieces, [Shortcut(*each) for each in shortcuts])


def named(subject, kind, name):
    return [(subject, TYPE, isdf(kind)), (subject, LABEL, literal(name))]


def years(period, first, last):
    return [
        (period, isdf("earliest"), f'"{first}-01-01"{DATE}'),
        (period, isdf("latest"), f'"{last}-12-31"{DATE}'),
    ]


def random_output(chance):
    """Returns a description, a link, or some triples that a user's RDF adds to other groups."""

    def any_of(kind):
        return node(kind, chance.randrange(10 if kind == "function" else 4))

    def text():
        return " ".join(chance.sample(WORDS, chance.randint(1, 2)))

    def any_years(period):
        first = chance.randrange(1900, 2000, 20)
        return years(period, first, first + chance.choice([-5, 10, 40]))

    def own_period(owner):
        period = f"{owner[:-1]}#period-1>"
        return [(owner, isdf("period"), period), *any_years(period)]

    kind = chance.choice(["function", "function", "function", "agent", "record"])
    thing, function, body = any_of(kind), any_of("function"), any_of("agent")
    blank, link = f"_:b{chance.randrange(3)}", any_of("relationship")
    control = chance.choice([f"{function[:-1]}#description>", "_:control"])
    optional = [
        [(thing, isdf("identifier"), literal(chance.choice(["1.2", "1.10", "A"])))],
        [(thing, isdf("description"), literal(text()))],
        [(thing, isdf("parallelName"), literal(text(), "fr"))],
        [(thing, isdf("importedFrom"), any_of("source"))],
        own_period(thing),
        own_period(thing),
    ]
    description = named(thing, kind.title(), text())
    description += [triple for triples in chance.sample(optional, 3) for triple in triples]
    performance = [
        (link, TYPE, isdf("Performance")),
        (link, isdf("function"), function),
        (link, isdf("resource"), body),
    ]
    status = (control, isdf("status"), term(chance.choice(["deleted", "deprecated"])))
    return chance.choice(
        [
            *[output(description)] * 8,
            *[output([], [(function, "hasPart", any_of("function"))])] * 6,
            output([(function, isdf("hasPart"), any_of("function"))]),
            output(performance + own_period(link), [(function, "performedBy", body)]),
            output([*performance, (link, isdf("period"), blank)]),
            output([(thing, isdf("period"), blank)]),
            output(any_years(blank)),
            output([(control, isdf("describes"), function)]),
            output([status]),
            output([(thing, TYPE, isdf("Mention"))]),
            output([(any_of("source"), LABEL, literal(text()))]),
            output([]),
        ]
    )


def state(edition):
    """Returns all that the index answers. Only the order of its ids matters, so they are left out."""
    index = edition.index

    def shown(items):
        return [(replace(item, id=0), item.snippet) for item in items]

    def tree(parent, year):
        return [
            (
                each.item.iri,
                each.has_parts,
                each.existed,
                [(b.iri, doubt) for b, doubt in each.bodies],
            )
            for each in index.branches(parent, year, 0, 1000)
        ]

    items = index.items(index.iris(0, 10_000))
    functions = [None, *(item for item in items.values() if item.kind == "function")]
    searches = [Search(word) for word in ("", "wa", "1.2", *WORDS)]
    searches += [
        Search("", {"kind": "function"}, 1920, 1930),
        Search("", {"source": node("source", 1)}),
    ]
    kinds = ("function", "agent", "record")
    tables = ("name_words", "all_words", "phrase_words")
    for table in tables:
        index.rows(f"CREATE VIRTUAL TABLE IF NOT EXISTS {table}_list USING fts5vocab({table}, row)")
    return {
        "order": index.iris(0, 10_000),
        "items": shown(items.values()),
        "summary": Index(edition.database).summary,
        "words": [index.rows(f"SELECT * FROM {table}_list") for table in tables],
        "hits": [shown(find(index, search, 0, 1000).items) for search in searches],
        "names": [index.keys_like(kind, "") for kind in kinds],
        "named": [index.named(kind, fold(word)) for kind in kinds for word in WORDS],
        "labels": [index.label(node("source", number)) for number in range(4)],
        "tree": [tree(each, year) for each in functions for year in (None, 1905, 1945, 1985)],
    }


@pytest.mark.parametrize("seed", range(8))
def test_random_changes_give_what_a_rebuild_gives(edition, monkeypatch, seed):
    never_rebuild(monkeypatch)
    chance = random.Random(seed)
    changed = edition({(number, 0): random_output(chance) for number in range(45)})
    for _ in range(25):
        producers = chance.sample(range(45), chance.choice([1, 1, 2, 10]))
        switched = [node("function", chance.randrange(10))] if chance.random() < 0.2 else []
        changed.change({(number, 0): random_output(chance) for number in producers}, switched)
        assert state(changed) == state(edition(changed.outputs, changed.withheld))


def numbered(kind, number, name):
    return {(number, 0): output(named(node(kind, number), kind.title(), name))}


@pytest.mark.parametrize("step", [1, -1])
def test_many_new_things_in_one_place_keep_the_order(edition, monkeypatch, step):
    never_rebuild(monkeypatch)
    outputs = {}
    for number in range(60):
        outputs |= numbered("function", number, f"tax {number * 1000}")
    outputs[0, 1] = output([], [(node("function", 30), "hasPart", node("function", 31))])
    changed = edition(outputs)
    for number in range(100, 220):
        changed.change(numbered("function", number, f"tax {30_500 + step * number}"))
    many = {}
    for number in range(300, 500):
        many |= numbered("function", number, f"tax {number}")
    changed.change(many)
    assert state(changed) == state(edition(changed.outputs))


def test_the_top_of_a_cycle_is_where_its_first_part_enters_it(edition):
    first, second, part = (node("function", number) for number in (1, 2, 3))
    links = [(first, "hasPart", second), (second, "hasPart", first), (second, "hasPart", part)]
    outputs = numbered("function", 1, "B") | numbered("function", 2, "C")
    changed = edition(outputs | numbered("function", 3, "A") | {(4, 0): output([], links)})
    changed.change(numbered("function", 1, "B, renamed"))
    assert [each.item.label for each in changed.index.branches(None, None, 0, 9)] == ["C"]


def test_an_index_whose_words_are_not_those_of_the_graph_is_built_again(edition):
    changed = edition(numbered("agent", 1, "water") | numbered("agent", 2, "police"))
    changed.write(numbered("agent", 1, "waste"))
    changed.change(numbered("agent", 1, "tax"))
    assert state(changed) == state(edition(changed.outputs))


def test_other_processes_build_the_same_index(edition, monkeypatch):
    chance = random.Random(0)
    outputs = {(number, 0): random_output(chance) for number in range(80)}
    withheld = [node("function", 1)]
    expected = state(edition(outputs, withheld))
    monkeypatch.setattr(indexing, "_PARALLEL_PIECES", 0)
    monkeypatch.setattr(stored, "GROUPS_AT_ONCE", 3)
    assert state(edition(outputs, withheld)) == expected


def test_long_names_are_found_and_offered_whole(edition):
    label, other = (
        "Office for the upkeep of the rivers and canals",
        "Office for the upkeep of all inland waters",
    )
    body = node("agent", 1)
    triples = [*named(body, "Agent", label), (body, isdf("otherName"), literal(other))]
    index = edition({(1, 0): output(triples)}).index
    assert index.keys_like("agent", "office") == [fold(other), fold(label)]
    assert index.named("agent", fold(other)) == [body[1:-1]]
    assert [(points, sure) for _, points, sure in reconcile(index, label, ["agent"], 5)] == [
        (100, True)
    ]


def steps(edition, work):
    """Returns the hundreds of steps that SQLite takes for some work."""
    taken = []
    edition.database.connection.set_progress_handler(lambda: taken.append(1), 100)
    work()
    edition.database.connection.set_progress_handler(None, 0)
    return len(taken)


def ministry(size):
    body = node("agent", 0)
    outputs = numbered("agent", 0, "Ministry")
    for number in range(1, size):
        record = node("record", number)
        triples = named(record, "Record", f"Minutes {number}")
        outputs[number, 0] = output(triples, [(record, "creator", body)])
    return outputs


def test_the_work_beside_a_large_body_does_not_grow_with_its_records(edition):
    def work(size):
        large = edition(ministry(size))
        record = named(node("record", 7), "Record", "Accounts")
        lines = large.write(numbered("agent", 0, "Board") | {(7, 1): output(record)})
        update = steps(large, lambda: indexing.update_index(large.served, *lines))
        reading = steps(
            large, lambda: View(large.served, large.index, f"{BASE}record/7").inherited()
        )
        assert [item.label for item in find(large.index, Search("board"), 0, 5).items] == ["Board"]
        return update + reading

    assert work(5000) < 1.5 * work(500)


def test_the_work_for_a_deep_record_s_page_grows_with_its_depth(edition):
    def work(depth):
        body = node("agent", 0)
        outputs = numbered("agent", 0, "Ministry")
        for number in range(1, depth + 1):
            record = node("record", number)
            link = ("parentUnit", node("record", number - 1)) if number > 1 else ("creator", body)
            outputs[number, 0] = output(named(record, "Record", "Minutes"), [(record, *link)])
        deep = edition(outputs)
        view = View(deep.served, deep.index, f"{BASE}record/{depth}")
        taken = steps(deep, view.inherited)
        ((role, creator, unit),) = view.inherited()
        assert (role, creator.label, unit.iri) == ("creator", "Ministry", f"{BASE}record/1")
        return taken

    assert work(1000) < 15 * work(100)


def test_a_page_s_questions_get_the_answers_that_the_whole_graph_gives(tmp_path, write):
    def in_any_order(rows):
        return sorted(tuple(row.items()) for row in rows)

    generate(tmp_path / "sheets", 40)
    heirs = """:duty a isdf:Function ; isdf:authorisedName "Duty" ; isdf:performedBy :old .
        :old a isdf:CorporateBody ; isdf:authorisedName "Old" ; isdf:hasSuccessor :new .
        :new a isdf:CorporateBody ; isdf:authorisedName "New" ."""
    write("sheets/heirs.ttl", TURTLE + heirs)
    answered = set()
    with graph_of_paths([tmp_path / "sheets", CASES / "answers"]) as graph:
        graph.database.run_script(indexing.SCHEMA)
        with closing(Processes()) as processes:
            indexing.index_all(graph, processes, Progress())
        index, whole = Index(graph.database), LocalGraph(in_memory(graph.triples()))
        for iri, item in index.items(index.iris(0, 1000)).items():
            if item.kind == "record":
                rows = answer(whole, QUESTIONS["provenance"], Thing(iri, "", "", "", True)).rows
                expected = [row for row in rows if row["role"] != "performer"]
                assert page_questions.provenance(graph, iri) == expected
                answered.update(row["basis"] for row in expected)
            if item.kind == "function":
                for file, ask in (
                    ("candidates.rq", page_questions.candidate_records),
                    ("handovers.rq", page_questions.periods_of_bodies),
                ):
                    expected = whole.select(sparql_for(file, "function", iri), file, iri)[1]
                    found = ask(graph, iri, index.performances(iri))
                    assert in_any_order(found) == in_any_order(expected)
                    answered.update(row.get("of", file) for row in expected)
    assert answered == {"stated", "candidate", "candidates.rq", "function", "body", "succession"}


def test_a_large_body_s_page_says_that_it_is_cut_and_its_data_is_whole(tmp_path, write):
    rows = "".join(f"{number},Correspondence,M\n" for number in range(MOST_LINKS + 100))
    records = write("d.csv", f"identifier,title,creator\n{rows}")
    body = write("b.csv", "identifier,entity_type,authorised_name\nM,Corporate body,Ministry\n")
    Store(tmp_path / "store").add([records, body], validate=False)
    with Server("--store", tmp_path / "store") as site:
        assert "The list stops here" in texts(page(site, "/agent/M"), "//main")[0]
        assert texts(page(site, "/agent/M"), "//h1") == ["Ministry"]
        assert not site.get("/api/description", iri=f"{BASE}agent/M").json()["complete"]
        assert site.get("/agent/M.nt").text.count("#creatorOf>") == MOST_LINKS + 100
