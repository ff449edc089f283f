import datetime

import pyoxigraph
import pytest

from helpers import FUNCTIONS, RELATIONSHIPS, isdf, rows
from isdf_graph import NotFoundError, QueryError, Store
from isdf_graph.questions.catalogue import QUESTIONS
from isdf_graph.questions.subgraph import fetch_subgraph
from isdf_graph.sparql.graph import LocalGraph, in_memory

LINKS = """\
F,performed by,A,Alpha,,,1900-1925
F,performed by,B,Beta,,,1925-1950
F,performed by,C,Gamma,,,c.1960-1970
F,performed by,A,Alpha,,,1971-1980
G,performed by,A,Alpha,,,
G,performed by,B,Beta,,,1950 - unknown
G,performed by,C,Gamma,,,unknown - 1930
H,performed by,A,Alpha,,,2000-2010
G,part of,F,,,,
H,part of,G,,,,
H,part of,F,,,,
F,precedes,N,,,,1990
N,precedes,O,,,,
F,temporal,U,,,,
F,documented by,R1,,,,1900-1910
G,documented by,R2,,,,
"""
RECORDS = "identifier,title,dates,creator,parent_unit\nR1,Ledgers,1900-1910,A,\nR1/1,Ledger one,1905,,R1\nR2,Maps,1940-1945,,\n"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("questions")
    (folder / "f.csv").write_text(
        FUNCTIONS
        + 'F,Function,Forêts,1890-1990\nG,Activity,"Say ""} $to"" \\",1900-1980\nH,Task,Hedges,2000-\nN,Function,Nature,1990-\nU,Function,Unsure,\n'
    )
    (folder / "r.csv").write_text(RELATIONSHIPS + LINKS)
    (folder / "records.csv").write_text(RECORDS)
    store = Store(folder / "store")
    store.add(folder, validate=False)
    return store


def ask(store, question, about, *columns, date=None):
    return [
        " ".join(row[name] for name in columns).strip()
        for row in store.ask(question, about, date=date).rows
        if row.get("basis", "stated") == "stated"
    ]


@pytest.mark.parametrize(
    ("function", "date", "expected"),
    [
        ("F", None, ["A certain", "B certain", "C certain"]),
        ("F", "1910", ["A certain"]),
        ("F", "12 May 1910", ["A certain"]),
        ("F", "1925", ["A certain", "B certain"]),
        ("F", "1925-06-01", ["A possible", "B possible"]),
        ("F", "1955", []),
        ("F", "1960", ["C possible"]),
        ("F", "1940s", ["B certain"]),
        ("G", "1920", ["A possible", "C possible"]),
        ("G", "1950", ["A possible", "B certain"]),
        ("G", "1970", ["A possible", "B possible"]),
        ("G", "1999", []),
    ],
)
def test_who_performed_a_function(store, function, date, expected):
    assert sorted(ask(store, "who", function, "identifier", "certainty", date=date)) == expected
    assert all(
        bool(row["reason"]) == (row["certainty"] == "possible")
        for row in store.ask("who", function, date=date).rows
    )


def test_a_body_s_functions(store):
    assert ask(store, "functions", "Alpha", "identifier", "dates") == [
        "F 1900-1925; 1971-1980",
        "H 2000-2010",
        "G",
    ]
    assert ask(store, "functions", "A", "identifier", "reason", date="1950") == [
        "G the link has no known dates"
    ]


def test_records_take_in_those_of_the_parts(store):
    assert ask(store, "records", "F", "identifier", "dates") == ["R1 1900-1910", "R2 1940-1945"]
    assert ask(store, "records", "F", "identifier", date="1942") == ["R2"]
    assert ask(store, "records", "H", "identifier") == []


def test_provenance_is_inherited_from_the_units_above(store):
    assert ask(store, "provenance", "Ledger one", "role", "identifier", "throughName") == [
        "function F Ledgers",
        "creator A Ledgers",
        "performer A Forêts",
    ]
    assert ask(store, "provenance", "R2", "role", "identifier", "certainty") == [
        "function G certain",
        "performer A possible",
    ]


def test_succession(store):
    assert ask(store, "succession", "F", "role", "identifier", "changed", "certainty") == [
        "successor N 1990 certain",
        "later successor O  certain",
        "predecessor or successor U  possible",
    ]
    assert ask(store, "succession", "O", "role", "identifier") == [
        "earlier predecessor F",
        "predecessor N",
    ]


def test_subtree(store):
    assert ask(store, "subtree", "F", "depth", "identifier") == ["1 H", "1 G", "2 H"]


def test_a_subtree_with_a_cycle_ends(tmp_path, write):
    store = Store(tmp_path / "store")
    store.add(
        write("r.csv", RELATIONSHIPS + "A1,part of,B1,,,,\nB1,part of,A1,,,,\n"), validate=False
    )
    assert ask(store, "subtree", "A1", "depth", "identifier") == ["1 B1", "2 A1"]


def test_handovers(store):
    assert ask(store, "handovers", "F", "year", "fromIdentifier", "toIdentifier", "certainty") == [
        "1925 A B certain",
        "1971 C A possible",
    ]


def test_gaps(store):
    assert ask(store, "gaps", "F", "from", "to", "certainty") == [
        "1890 1899 certain",
        "1951 1959 possible",
        "1981 1990 certain",
    ]
    assert ask(store, "gaps", "G", "from", "to", "certainty") == [
        "1900 1929 possible",
        "1931 1949 possible",
        "1951 1980 possible",
    ]
    assert ask(store, "gaps", "H", "from", "to") == [f"2011 {datetime.date.today().year}"]
    assert "no years" in store.ask("gaps", "U").notes[0]


@pytest.mark.parametrize("name", ["F", "f", "Forêts", "FORETS", "http://localhost:8000/function/F"])
def test_things_are_named_by_identifier_name_or_iri(store, name):
    assert store.ask("who", name).about.identifier == "F"


def test_a_name_full_of_sparql_stays_text(store):
    assert store.ask("who", 'Say "} $to" \\').about.identifier == "G"


def test_what_cannot_be_answered_says_why(store, tmp_path, write):
    with pytest.raises(NotFoundError, match="Did you mean “Hedges”"):
        store.ask("who", "Hedgs")
    for question, date, cause in (
        ("who", "soon", "not read"),
        ("who", "3/4/2007", "2007-04-03"),
        ("gaps", "1950", "no date"),
        ("whom", None, "“who”"),
    ):
        with pytest.raises(QueryError, match=cause):
            store.ask(question, "F", date=date)
    two = Store(tmp_path / "two")
    for scope in "ab":
        two.add(write(f"{scope}.csv", FUNCTIONS + "F,Task,Same,\n"), scope=scope, validate=False)
    with pytest.raises(QueryError, match="more than one function"):
        two.ask("who", "F")
    assert two.ask("who", "Same", scope="b").about.scope == "b"


def test_the_sparql_shown_runs_as_it_is(store):
    shown = isdf("ask", "who", "F", "1910", "--show-sparql", "--store", store.path).stdout
    assert [row[1] for row in rows(store, shown)] == ["A"]
    assert [str(row[1]) for row in store.graph().query(shown)] == ["A"]


CREATED = """identifier,title,dates,creator,parent_unit,documents
TOP,Fonds,1900-1990,A,,
TOP/1,Early,1905-1910,,TOP,
TOP/2,Late,1960-1970,,TOP,
TOP/3,By another,1905,Z,TOP,
TOP/3/1,Also by another,1905,,TOP/3,
TOP/4,Stated,1905,,TOP,F
LOOSE,Undated,,A,,
"""


def test_candidates_come_through_creators_in_both_directions_and_are_never_stated(tmp_path, write):
    store = Store(tmp_path / "store")
    files = [
        write("f.csv", FUNCTIONS + "F,Function,Water,\n"),
        write("r.csv", RELATIONSHIPS + "F,performed by,A,Alpha,,,1908-1925\n"),
    ]
    store.add([*files, write("records.csv", CREATED)])

    def evidence(question, about, **options):
        names = ("basis", "identifier", "bodyName", "years", "inheritedName", "certainty")
        return [
            " ".join(filter(None, map(row.get, names)))
            for row in store.ask(question, about, **options).rows
            if row.get("role", "function") == "function"
        ]

    assert evidence("records", "F") == [
        "stated TOP/4 certain",
        "candidate TOP Alpha 1908-1925 possible",
        "candidate LOOSE Alpha possible",
        "candidate TOP/1 Alpha 1908-1910 Fonds possible",
    ]
    assert evidence("records", "F", date="1920") == [
        "candidate TOP Alpha 1908-1925 possible",
        "candidate LOOSE Alpha possible",
    ]
    assert evidence("provenance", "Early") == ["candidate F Alpha 1908-1910 Fonds possible"]
    assert evidence("provenance", "Late") == evidence("provenance", "Also by another") == []
    assert evidence("provenance", "Stated") == ["stated F certain"]
    assert len(rows(store, "SELECT * { ?f isdf:documentedBy ?r }")) == 1


@pytest.mark.parametrize("name", QUESTIONS)
def test_each_question_s_query_gives_the_same_rows_in_rdflib(store, name):
    question = QUESTIONS[name]
    about = {"function": "F", "body": "A", "record": "R1/1"}[question.about]
    query = store.ask(name, about, date="1905" if question.takes_date else None).sparql
    assert set(rows(store.graph(), query)) == set(rows(store, query)) != set()


DEPTH = 300


def store_of_units(folder, units):
    """Body A performs F, G and H. Each unit is a row: identifier, parent, dates, creator, function."""
    (folder / "f.csv").write_text(FUNCTIONS + "".join(f"{f},Function,Name {f},\n" for f in "FGH"))
    (folder / "r.csv").write_text(
        RELATIONSHIPS + "".join(f"{f},performed by,A,Alpha,,,1000-2000\n" for f in "FGH")
    )
    (folder / "records.csv").write_text(
        "title,identifier,parent_unit,dates,creator,documents\n"
        + "".join(f"Unit {unit[0]},{','.join(unit)}\n" for unit in units)
    )
    store = Store(folder / "store")
    store.add(folder, validate=False)
    return store


def provenance(store, record):
    names = ("role", "basis", "identifier", "throughName", "years", "inheritedName")
    return {
        " ".join(filter(None, map(row.get, names))) for row in store.ask("provenance", record).rows
    }


@pytest.mark.parametrize(
    "described",
    [range(0), range(1), range(DEPTH // 2), range(0, DEPTH, 7), range(DEPTH - 1), range(DEPTH)],
    ids=["none", "top", "upper half", "some", "all above", "all"],
)
def test_a_deep_record_takes_the_nearest_creator_and_dates_and_every_function(tmp_path, described):
    units = []
    for n in range(DEPTH):
        said = (str(1500 + n), "A", "F" if n else "G") if n in described else ("", "", "")
        units.append((f"U{n}", f"U{n - 1}" if n else "", *said))
    store = store_of_units(tmp_path, units)

    def named(n):
        return "" if n == DEPTH - 1 else f" Unit U{n}"

    expected = {f"function stated {'F' if n else 'G'}{named(n)}" for n in described}
    stated = {"F" if n else "G" for n in described}
    expected |= {f"performer stated A Name {f}" for f in stated}
    for n in described[-1:]:
        expected.add(f"creator stated A{named(n)}")
        expected |= {f"function candidate {f} {1500 + n}{named(n)}" for f in {*"FGH"} - stated}
    assert provenance(store, f"U{DEPTH - 1}") == expected


def test_the_units_of_a_cycle_are_equally_near(tmp_path):
    store = store_of_units(
        tmp_path,
        [
            ("LEAF", "X", "", "", "G"),
            ("X", "Y", "1901", "A", "H"),
            ("Y", "Z", "1902", "A", ""),
            ("Z", "X", "", "", ""),
        ],
    )
    assert {row for row in provenance(store, "LEAF") if "creator" in row or "candidate" in row} == {
        "creator stated A Unit X",
        "creator stated A Unit Y",
        "function candidate F 1901; 1902 Unit X",
        "function candidate F 1901; 1902 Unit Y",
    }


@pytest.mark.parametrize("name", QUESTIONS)
def test_each_question_s_subgraph_has_all_that_its_query_reads(store, name):
    question = QUESTIONS[name]
    answer = store.ask(name, {"function": "F", "body": "A", "record": "R1/1"}[question.about])
    database = pyoxigraph.Store()
    database.load(store.graph().serialize(format="nt"), pyoxigraph.RdfFormat.N_TRIPLES)
    whole, file, iri = LocalGraph(database), question.path.name, answer.about.iri
    part = LocalGraph(in_memory(fetch_subgraph(whole, file, f"<{iri}>")))
    found = [graph.select(answer.sparql, file, iri)[1] for graph in (whole, part)]
    assert sorted(map(str, found[0])) == sorted(map(str, found[1])) != []
