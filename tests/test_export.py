import io
import json
import random
from functools import cache, lru_cache

import openpyxl
import pytest
import rdflib
from lxml import etree

from helpers import FUNCTIONS, ISDF, TERM, count, isdf, pairs, rows
from isdf_graph import IsdfError, Store, read_graph
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.fields import FIELDS
from isdf_graph.rdf.ntriples import RICO

OUTPUTS = {"turtle": "g.ttl", "ntriples": "g.nt", "rdfxml": "g.rdf", "jsonld": "g.jsonld", "yaml": "g.yaml", "csv": "sheets", "xlsx": "g.xlsx", "eac-f": "eaf.zip"}  # fmt: skip
RDF = ("turtle", "ntriples", "rdfxml", "jsonld")


@lru_cache(maxsize=2)
def lines(store):
    """The triples of a store that will not change again."""
    out = io.BytesIO()
    store.export("ntriples", out)
    return set(out.getvalue().decode().split("\n"))


def content(triples, name):
    """The triples, less those on which file a thing came from and how it was matched."""
    found = {
        line
        for line in triples
        if not any(
            word in line for word in ("/source/", "#matchedBy>", "terms#by", "terms#unmatched")
        )
    }
    # Each EAC-F file is whole, so both ends of a link come back with a reference to the other.
    return {line for line in found if name != "eac-f" or "#reference" not in line}


def round_trip(store, name, folder):
    losses = store.export(name, folder / OUTPUTS[name])
    again = Store(folder / "again")
    again.add(folder / OUTPUTS[name], validate=False)
    before, after = lines(store), lines(again)
    if name in RDF:
        assert losses == []
    else:
        before, after = content(before, name), content(after, name)
    assert (sorted(before - after)[:8], sorted(after - before)[:8]) == ([], [])


@pytest.mark.parametrize("name", OUTPUTS)
def test_the_examples_come_back(examples, name, tmp_path):
    round_trip(examples, name, tmp_path)


@pytest.fixture(scope="module")
def new_zealand(archives, tmp_path_factory):
    store = Store(tmp_path_factory.mktemp("nz") / "store")
    store.add(archives / "archives-nz" / "sheets", validate=False)
    return store


@pytest.mark.parametrize("name", OUTPUTS)
def test_new_zealand_comes_back(new_zealand, name, tmp_path):
    round_trip(new_zealand, name, tmp_path)


WORDS = ["Water", "=SUM(A1)", "a|b", "back\\", "<b>&amp;", '"q", x;', "水道", "é'", "007", "4.10", "null", "- x", "a: b", "#c", "'=x", "_x000D_", "@at"]  # fmt: skip
DATES = ["1950", "c. 1900-1950", "1988-...", "3/4/2007", "22/10/2007", "2007-20-02", "unknown - 1990", "long ago", "44 BC", "1950s", "Tudor [= 1485/1603]", "1935-1857"]  # fmt: skip
RELATIONS = [
    "part of",
    "has part",
    "precedes",
    "follows",
    "associated with",
    "hierarchical",
    "temporal",
    "own kind",
]


def random_descriptions(seed, with_agents):
    rng = random.Random(seed)

    def text():
        return " ".join(rng.sample(WORDS, rng.randint(1, 3)))

    def value(field):
        if field.form == "prose":
            return rng.choice(
                [
                    text(),
                    f"{text()}\n{text()}\n\n  {text()}",
                    {"fr": text(), "en": [text(), text()]},
                ]
            )
        return {
            "text": rng.choice([[text(), text()], {"ja": text()}]),
            "code": rng.choice(["eng", "esp", "English"]) if field.name == "language" else "Latn",
            "term": rng.choice(["Activity", "Final", "Full", "Person", "Series", "Own word"]),
            "dates": rng.sample(DATES, 2),
            "events": rng.sample(
                ["Created 3/4/2007", "Revisão: 2008", "2009-05", "Checked: 2010"], 2
            ),
            "uri": f"http://example.org/{rng.random()}",
        }.get(field.form)

    def description(kind, number):
        entry = {
            name: value(field)
            for name, field in FIELDS[kind].items()
            if rng.random() < 0.5 or name in ("type", "authorised_name", "title")
        }
        return entry | {
            "identifier": f"{kind[0]}{number} {rng.choice(WORDS)}",
            "Own column": rng.choice([None, text()]),
        }

    kinds = list(Kind) if with_agents else [Kind.FUNCTION]
    document = {f"{kind}s": [description(kind, number) for number in range(5)] for kind in kinds}
    for function in document["functions"]:
        others = [each["identifier"] for each in document["functions"] if each is not function]
        targets = [
            {"relation": rng.choice(RELATIONS), "target_identifier": rng.choice(others)},
            {
                "relation": rng.choice(RELATIONS),
                "target_name": f"Unknown {rng.randint(1, 99)} {text()}",
                "target_type": "Task",
            },
            {
                "relation": "performed by",
                "target_identifier": f"B{(n := rng.randint(1, 3))}",
                "target_name": f"Body {n}",
                "target_type": "Corporate body",
            },
            {"relation": "documented by", "target_identifier": f"=R{rng.randint(1, 3)}"},
            {
                "relation": "related resource",
                "target_uri": f"http://example.org/r{rng.randint(1, 3)}",
                "target_type": "Web site",
            },
            *(
                [
                    {
                        "relation": "performed by",
                        "target_identifier": rng.choice(document["agents"])["identifier"],
                    }
                ]
                if with_agents
                else []
            ),
        ]
        function["relationships"] = [
            target
            | {
                "dates": rng.choice([None, rng.sample(DATES, 1), rng.sample(DATES, 2)]),
                "description": rng.choice([None, text(), [text(), text()]]),
                "Extra": rng.choice([None, text()]),
            }
            for target in targets
        ]
    for record in document.get("records", [])[1:]:
        record |= {
            "creator": rng.choice(document["agents"])["identifier"],
            "parent_unit": document["records"][0]["identifier"],
        }
    for agent in document.get("agents", [])[1:]:
        agent["relationships"] = [
            {
                "relation": "has successor",
                "target_identifier": document["agents"][0]["identifier"],
                "dates": "1950",
            }
        ]
    return json.dumps(document)


@pytest.fixture(scope="module")
def random_store(tmp_path_factory):
    @cache
    def random_store(seed, with_agents):
        folder = tmp_path_factory.mktemp("random")
        (folder / "random.json").write_text(random_descriptions(seed, with_agents))
        store = Store(folder / "store", notify=lambda _: None)
        store.add(folder / "random.json", validate=False)
        return store

    return random_store


@pytest.mark.parametrize("name", OUTPUTS)
@pytest.mark.parametrize("seed", range(5))
def test_random_descriptions_come_back(random_store, name, seed, tmp_path):
    round_trip(random_store(seed, with_agents=name != "eac-f"), name, tmp_path)


def test_a_cell_that_starts_with_an_equals_sign_stays_text(store, write, tmp_path):
    store.add(write("f.csv", FUNCTIONS + "007,Task,=1+1,\n"))
    store.export("csv", tmp_path / "out")
    assert (tmp_path / "out" / "functions.csv").read_text("utf-8-sig").splitlines()[
        1
    ] == "007,Task,'=1+1"
    store.export("xlsx", tmp_path / "out.xlsx")
    assert [
        (cell.value, cell.data_type)
        for cell in openpyxl.load_workbook(tmp_path / "out.xlsx").active[2]
    ] == [("007", "s"), ("Task", "s"), ("=1+1", "s")]


def test_rico_is_pure_fits_rico_and_reads_back(examples, archives, tmp_path):
    (losses,) = examples.export("rico", tmp_path / "r.ttl")
    assert "status (" in losses
    graph, rico = (
        rdflib.Graph().parse(tmp_path / "r.ttl"),
        rdflib.Graph().parse(archives / "rico-ontology" / "RiC-O_1-1.rdf"),
    )
    nodes = {node for triple in graph for node in triple if isinstance(node, rdflib.URIRef)}
    assert [node for node in nodes if node.startswith((str(ISDF), str(TERM)))] == []
    assert all((node, rdflib.RDF.type, None) in rico for node in nodes if node.startswith(RICO))
    for name, source, target in (
        ("Performance", "Activity", "Agent"),
        ("ActivityDocumentation", "RecordResource", "Activity"),
    ):
        node = f"?r a rico:{name}Relation"
        assert (
            count(
                graph,
                f"{node} ; rico:relationHasSource/a rico:{source} ; rico:relationHasTarget/a rico:{target}",
            )
            == count(graph, node)
            > 10
        )
    again = read_graph(tmp_path / "r.ttl")
    for shortcut in ("partOf", "precedes", "performedBy", "documentedBy"):
        query = f"SELECT ?a ?b {{ ?f isdf:{shortcut} ?g . ?f rdfs:label ?a . ?g rdfs:label ?b }}"
        assert rows(again, query) == rows(examples, query)


def test_skos_keeps_the_hierarchy_and_says_what_it_leaves_out(examples, tmp_path):
    (losses,) = examples.export("skos", tmp_path / "s.ttl")
    assert all(word in losses for word in ("relationships other than", "legislation", "dates"))
    again = read_graph(tmp_path / "s.ttl")
    described = [pair for pair in pairs(examples, "partOf") if pair[0].startswith("ES")]
    assert set(pairs(again, "partOf")) > set(described) != set()


def test_eac_f_has_the_standard_s_outline(store, write):
    store.add(
        write(
            "f.csv",
            "identifier,type,authorised_name,dates,performed_by\nT&T,Task,A < B,c. 1900-,B1\n",
        )
    )
    root = etree.fromstring(
        isdf("export", "--format", "eac-f", "--store", store.path).stdout.encode()
    )

    def find(path):
        return root.xpath(
            f"string({path})", namespaces={"e": "https://standards.openpreservation.org/eaf/v1"}
        )

    assert [
        find(path)
        for path in (
            "e:control/e:recordId",
            "//e:nameEntry/e:part",
            "//e:fromDate/@certainty",
            "//e:toDate/@status",
            "//e:relation/@relationType",
        )
    ] == ["T&T", "A < B", "circa", "ongoing", "performance"]


def test_scopes_and_outputs(store, write, tmp_path, examples):
    for scope in "ab":
        store.add(
            write(
                f"{scope}.csv",
                f"identifier,type,authorised_name,performed_by\nF1,Task,Name {scope},B1\n",
            ),
            scope=scope,
        )
    assert "Export each by itself" in store.export("yaml", io.BytesIO())[-1]
    store.export("yaml", tmp_path / "b.yaml", scope="b")
    assert rows(
        read_graph(tmp_path / "b.yaml"),
        "SELECT ?n { ?f isdf:authorisedName ?n ; isdf:performedBy ?b }",
    ) == [("Name b",)]
    with pytest.raises(IsdfError, match="a folder"):
        examples.export("eac-f", io.BytesIO())
    with pytest.raises(IsdfError, match="cannot be written"):
        store.export("turtle", tmp_path)
