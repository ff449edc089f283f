"""Findings that are updated after each change must equal those of an engine on the whole graph."""

import random
from contextlib import closing

import pytest

import isdf_graph
from changing_graph import OURS, ChangingGraph, node
from helpers import FUNCTIONS, RELATIONSHIPS, TURTLE, rule_ids, with_settings
from isdf_graph.common.parallel import Processes
from isdf_graph.common.progress import Progress
from isdf_graph.graph import stored
from isdf_graph.graph.shortcuts import Shortcut
from isdf_graph.rdf.ntriples import DATE, TRUE, TYPE, XSD, isdf, literal, term
from isdf_graph.store.inputs import shapes_of
from isdf_graph.store.standalone import graph_of_paths
from isdf_graph.validation import batches, checker, stored_findings
from isdf_graph.validation.paths import SUBCLASS, NotAnalysableError
from isdf_graph.validation.rule_sets import own_rule_set, rule_sets
from isdf_graph.validation.run import check_graph
from isdf_graph.validation.sparql_dependencies import read_query


@pytest.fixture
def bench(write):
    with graph_of_paths(write("f.csv", FUNCTIONS + "NZ/1,Task,Water,1950\n")) as graph:
        graph.database.run("BEGIN")
        yield ChangingGraph(graph)


@pytest.fixture
def batches_checked(monkeypatch):
    """Lists each batch that is checked from now on."""
    seen, check = [], checker.Checker.check
    monkeypatch.setattr(checker.Checker, "check", lambda s, b: seen.append(b) or check(s, b))
    return seen


def dates(*texts):
    return [f'"{text}"{DATE}' for text in texts]


# Each theme is a few predicates, so that a small random graph meets the rules about them.
THEMES = {
    "hierarchy": ("Function Task Mention HierarchicalRelationship", "partOf hasPart broaderFunction narrowerFunction functionType typeDerived", "hasPart"),
    "identity": ("Function Agent Record Mention", "identifier fullIdentifier descriptionIdentifier authorisedName scope describes title nearMatch", ""),
    "dates": ("Performance TemporalRelationship", "period period earliest latest function laterFunction earlierFunction follows", "precedes"),
    "records": ("Record Agent Function", "parentUnit childUnit creator subordinateTo superiorAgent subordinateAgent title", "parentUnit creator hasSubordinate hasSuccessor documentedBy"),
    "control": ("Function Fonction AssociativeRelationship", "describes levelOfDetail history status nmae relatedFunction refersTo statedType functionType authorisedName", "associatedWith"),
    "events": ("FunctionDescription", "maintenanceEvent eventType period earliest latest dateText", ""),
}  # fmt: skip
VALUES = {
    **dict.fromkeys(("identifier", "fullIdentifier", "descriptionIdentifier"), ('"A"', '"FR/1"')),
    **dict.fromkeys(("authorisedName", "title", "history", "dateText"), ('"A"', '"B"@en', '""')),
    **dict.fromkeys(("functionType", "statedType"), tuple(map(term, ("task", "function", "tusk")))),
    "scope": ('"one"', '"two"'),
    "typeDerived": (TRUE,),
    "earliest": dates("1950-02-02", "1990-05-05", "1900-03-03"),
    "latest": dates("1960-10-10", "1940-11-11", "-0044-03-15"),
    "levelOfDetail": tuple(map(term, ("full", "partial", "minimal"))),
    "status": (term("draft"), node("n1"), '"Draft"'),
    "eventType": (term("creation"), term("revision")),
}


def random_fact(chance, theme, *, blank_nodes):
    classes, predicates, links = (each.split() for each in THEMES[theme])
    things = [node(f"n{number}") for number in range(5)]
    nodes = [*things, node("n0#period-1"), *["_:b1"] * blank_nodes]
    pick, kind = chance.choice, chance.random()
    if kind < 0.01:
        return node("Own"), SUBCLASS, isdf(pick(classes))
    if kind < 0.25:
        return pick(nodes), TYPE, pick([*map(isdf, classes), node("Own")])
    if kind < 0.45 and links:
        return Shortcut(pick(things), pick(links), pick(things))
    name = pick(predicates)
    return pick(nodes), isdf(name), pick(VALUES.get(name, [*nodes, node("nowhere")]))


def follow_random_changes(bench, theme, seed, shapes, steps, *, blank_nodes=True):
    """Returns the ids of the rules that were broken on the way."""
    chance, broken = random.Random(seed), set()
    bench.add(*(random_fact(chance, theme, blank_nodes=blank_nodes) for _ in range(16)))
    for step in range(steps):
        report = bench.update(shapes)
        assert report.findings == bench.by_engine_alone(shapes), f"step {step}"
        broken.update(rule_ids(report))
        for _ in range(chance.choice([1, 1, 1, 3])):
            if chance.random() < len(bench.facts) / 50:
                bench.remove(chance.choice(list(bench.facts)))
            else:
                bench.add(random_fact(chance, theme, blank_nodes=blank_nodes))
    report, fresh = bench.update(shapes), bench.fresh(shapes)
    assert (report.findings, report.checked) == (fresh.findings, fresh.checked)
    return broken


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("theme", THEMES)
def test_our_findings_follow_random_changes(bench, theme, seed, monkeypatch):
    monkeypatch.setattr(stored, "GROUPS_AT_ONCE", 2)
    monkeypatch.setattr(checker, "_SHORTCUTS_AT_ONCE", 1)
    assert len(follow_random_changes(bench, theme, seed, OURS, 25)) >= 3


PLAIN_SHAPES = """
:Titled sh:path isdf:title ; sh:minCount 1 ; sh:maxLength 0 .
:Records sh:targetClass isdf:Record ; sh:property :Titled,
    [ sh:path isdf:creator ; sh:class isdf:Agent, isdf:Function ; sh:message "Both" ],
    [ sh:path isdf:childUnit ; sh:minCount 2 ], [ sh:path isdf:parentUnit ; sh:maxCount 1 ] .
:Creators sh:targetObjectsOf isdf:creator, isdf:superiorAgent ; sh:class isdf:Agent ;
    sh:property :Titled .
:Named sh:targetNode :n1, :absent ; sh:property :Titled, [ sh:path isdf:creatorOf ; sh:in ( :n2 ) ] .
:Texts sh:targetObjectsOf isdf:title ; sh:minLength 1 .
:Off sh:targetClass isdf:Agent ; sh:deactivated true ; sh:property :Titled .
"""
SHAPES_WITH_PATHS = """
:Above sh:targetClass isdf:Record ; sh:path [ sh:oneOrMorePath isdf:parentUnit ] ; sh:maxCount 1 .
:Siblings sh:targetSubjectsOf isdf:title ; sh:equals isdf:title ;
    sh:path ( isdf:creator [ sh:inversePath isdf:creator ] [ sh:zeroOrOnePath isdf:title ] ) .
:Nested sh:targetClass isdf:Agent, isdf:Record ; sh:property [ sh:path isdf:parentUnit ;
    sh:property [ sh:path isdf:title ; sh:minCount 1 ] ] .
:Closed sh:targetClass isdf:Function ; sh:closed true ; sh:ignoredProperties ( rdf:type ) ;
    sh:property [ sh:path isdf:title ] .
:Two sh:targetSubjectsOf isdf:childUnit ; sh:property
    [ sh:path isdf:childUnit ; sh:qualifiedValueShape [ sh:class isdf:Record ] ;
      sh:qualifiedMinCount 1 ; sh:qualifiedValueShapesDisjoint true ],
    [ sh:path isdf:childUnit ; sh:qualifiedValueShape [ sh:path isdf:title ; sh:minCount 1 ] ;
      sh:qualifiedMaxCount 1 ] .
isdf:Agent a rdfs:Class, sh:NodeShape ; sh:xone ( [ sh:class isdf:Record ] [ sh:class :Own ] ) .
"""
SHAPES_WITH_SPARQL = """
:Titles sh:targetClass isdf:Record ; sh:sparql [ sh:select '''SELECT $this ?value {
    ?value <https://w3id.org/isdf-graph/ontology#title> ?title FILTER (?value != $this) }''' ] .
:Titled sh:targetClass isdf:Agent ; sh:path isdf:title ; sh:minCount 1 .
"""


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("text", "unanalysed"),
    [(PLAIN_SHAPES, set()), (SHAPES_WITH_PATHS, set()), (SHAPES_WITH_SPARQL, {node("Titles")})],
    ids=["plain", "paths", "sparql"],
)
def test_a_user_s_findings_follow_random_changes(bench, write, text, unanalysed, seed):
    shapes = shapes_of("isdf", write("own.ttl", TURTLE + text))
    assert rule_sets(shapes)[1].unanalysed == unanalysed
    broken = follow_random_changes(bench, "records", seed, shapes, 15)
    assert broken - {rule.id for rule in OURS.own_rules()}


@pytest.mark.parametrize("more", ["", "sh:pattern '^x' ;"], ids=["shacl-rust", "pyshacl"])
def test_literals_that_an_engine_may_spell_otherwise(bench, write, more):
    text = f"""
        :Links sh:targetClass isdf:Record ; sh:path isdf:creator ; {more} sh:nodeKind sh:IRI .
        :Titles sh:targetClass isdf:Record ; sh:property [ sh:path isdf:title ; sh:nodeKind sh:IRI ] .
        :Texts sh:targetObjectsOf isdf:title ; sh:nodeKind sh:IRI ."""
    path = write("own.ttl", TURTLE + text)
    shapes = shapes_of("isdf", path)
    typed = (("007", "integer"), ("1", "boolean"), ("1.50", "decimal"), (" a ", "token"))
    values = [f'"{value}"^^<{XSD}{name}>' for value, name in typed]
    values += [literal("a", "en-gb"), literal('"\t\n\\\x01\x7f\u2028é <a> .')]
    facts = [(node("r"), isdf(name), each) for name in ("creator", "title") for each in values]
    bench.add(*record("r"), *facts)
    assert bench.update(shapes).findings == bench.by_engine_alone(shapes)
    assert bench.findings.is_current(shapes_of("isdf", path))
    bench.remove(*facts, record("r")[1])
    assert rule_ids(bench.update(shapes)) == ["incomplete-record"]


def test_the_comparison_fails_without_a_dependency(bench, monkeypatch):
    for check in own_rule_set().checks:
        ways = [way for way in check.ways_back if way[0].predicate != TYPE]
        monkeypatch.setattr(check, "ways_back", ways)
    with pytest.raises(AssertionError, match="step"):
        follow_random_changes(bench, "records", 0, OURS, 25)


def test_all_our_shapes_are_analysed():
    assert own_rule_set().unanalysed == set()


@pytest.mark.parametrize(
    "pattern",
    [
        "?other isdf:title ?value . $this isdf:title ?value",
        "$this ?any ?value",
        "{ $this isdf:title ?value } UNION { $this isdf:note ?value }",
        "OPTIONAL { $this isdf:period ?period } ?period isdf:latest ?value",
        "$this isdf:title ?value MINUS { $this isdf:note ?value }",
        "$this !isdf:title ?value",
        "$this isdf:title ?value, ?other",
    ],
)
def test_a_query_that_may_look_anywhere_is_not_analysed(pattern):
    with pytest.raises(NotAnalysableError):
        read_query(f"SELECT DISTINCT $this ?value WHERE {{ {pattern} }}")


def record(name):
    return (node(name), TYPE, isdf("Record")), (node(name), isdf("title"), '"Minutes"')


def test_a_new_record_does_not_read_the_others_of_its_creator(bench, write, monkeypatch):
    text = ":S sh:targetClass isdf:Agent ; sh:property [ sh:path isdf:creatorOf ; sh:minCount 1 ], [ sh:path isdf:creatorOf ; sh:class isdf:Record ] ."
    shapes = shapes_of("isdf", write("own.ttl", TURTLE + text))

    def add_record(name):
        links = (("creator", "body"), ("parentUnit", "fonds"))
        bench.add(*record(name), *(Shortcut(node(name), link, node(end)) for link, end in links))

    def work_of_one_more(name):
        """Counts the instructions that SQLite runs."""
        bench.update(shapes)
        add_record(name)
        count = []
        bench.graph.database.connection.set_progress_handler(lambda: count.append(1), 10)
        bench.update(shapes)
        bench.graph.database.connection.set_progress_handler(None, 0)
        return len(count)

    bench.add((node("body"), TYPE, isdf("Agent")), *record("fonds"))
    add_record("first")
    with_few = work_of_one_more("second")
    for number in range(500):
        add_record(f"r{number}")
    assert work_of_one_more("last") < 1.2 * with_few


def test_a_change_to_a_title_checks_one_node(bench, batches_checked):
    bench.add(*(fact for number in range(20) for fact in record(f"r{number}")))
    bench.update()
    batches_checked.clear()
    bench.remove(record("r7")[1])
    assert not bench.findings.is_current(OURS)
    assert rule_ids(bench.update()) == ["incomplete-record"]
    assert bench.findings.is_current(OURS)
    [work] = batches_checked
    assert set().union(*work.nodes.values()) == {node("r7")}


def test_a_log_that_was_trimmed_too_far_leads_to_a_whole_check(bench):
    assert bench.findings.oldest_needed_position() is None
    bench.update()
    position = bench.findings.oldest_needed_position()
    bench.add(record("r")[0])
    bench.graph.database.run("DELETE FROM change_log")
    assert rule_ids(bench.update()) == ["incomplete-record"]
    assert bench.findings.oldest_needed_position() == position + 1


def test_a_change_that_reaches_far_leads_to_a_whole_check(bench, batches_checked, monkeypatch):
    monkeypatch.setattr(stored_findings, "_MOST_NODES", 3)
    for number in range(5):
        bench.add(*record(f"r{number}"), Shortcut(node(f"r{number}"), "creator", node("body")))
    assert len(bench.update().findings) == 6
    batches_checked.clear()
    bench.add((node("body"), TYPE, isdf("Agent")))
    assert rule_ids(bench.update()) == ["incomplete-agent"]
    assert node("r0")[:-1] in batches_checked[0]


def test_only_a_user_s_latest_shapes_are_kept(bench, write):
    text = ":S sh:targetClass isdf:Record ; sh:path isdf:title ; sh:minCount {} ."
    sets = [shapes_of("isdf", write("own.ttl", TURTLE + text.format(n))) for n in range(2, 6)]
    for shapes in sets:
        bench.update(shapes)
    bench.add(*record("r"))
    with closing(Processes(1)) as processes:
        bench.findings.update_kept(processes, Progress())
    assert [bench.findings.is_current(shapes) for shapes in sets] == [False, True, True, True]
    report = bench.findings.report(sets[1])
    assert (rule_ids(report), report.checked["targets"]) == (["S"], 1)


def test_the_findings_about_a_description_are_those_of_the_report(store, write):
    rows = "NZ/1,Task,Water,soon\nNZ/2,,Water,1950\nNZ/3,Task,Wells,1950\n"
    report = store.add(write("f.csv", FUNCTIONS + rows)).report
    found = store.edit("NZ/1", set={"history": "Long"}).findings
    assert [each.rule.id for each in found] == ["duplicate-name", "unread-date"]
    assert set(found) < set(report.findings)
    assert [place.position for place in found[0].places] == ["row 2", "row 3"]


def test_a_finding_moves_with_its_row(store, write):
    faulty, sound = "NZ/1,,Water,1950\n", "NZ/2,Task,Wells,1950\n"
    store.add(write("f.csv", FUNCTIONS + faulty + sound))
    [finding] = store.add(write("f.csv", FUNCTIONS + sound + faulty)).report.findings
    assert str(finding.places[0]) == "f.csv, row 3"


@pytest.mark.parametrize("seed", range(3))
def test_a_store_s_findings_follow_changed_sheets(store, write, seed):
    chance = random.Random(seed)
    pick, codes = chance.choice, [f"F{number}" for number in range(7)]
    years = ["", "1900-1950", "1940-", "1960-1930", "soon"]
    relations = ["part of", "has part", "precedes", "associative", "performed by", "documented by"]

    def function():
        return f"{pick(codes)},{pick(['Function', 'Task', ''])},{pick('ABCDE')},{pick(years)}\n"

    def link():
        return f"{pick(codes)},{pick(relations)},{pick(codes)},,,,{pick(years)}\n"

    functions, links = [function() for _ in range(7)], [link() for _ in range(14)]
    for _ in range(8):
        paths = [
            write("f.csv", FUNCTIONS + "".join(functions)),
            write("r.csv", RELATIONSHIPS + "".join(links)),
        ]
        store.add(paths)
        assert store.validate().render("json") == isdf_graph.validate(paths).render("json")
        functions[chance.randrange(7)], links[chance.randrange(14)] = function(), link()


def test_other_processes_give_the_same_findings(write, monkeypatch):
    for module in (stored, batches):
        monkeypatch.setattr(module, "GROUPS_AT_ONCE", 5)
    rows = "".join(f"F{number % 9},Task,N{number},soon\n" for number in range(30))
    text = ":S sh:targetClass isdf:Task ; sh:path isdf:history ; sh:minCount 1 ."
    shapes = shapes_of("isdf", write("own.ttl", TURTLE + text))
    reports, shares = [], []
    with graph_of_paths(write("f.csv", FUNCTIONS + rows)) as graph:
        for size in (1, 2):
            shares.clear()
            with closing(Processes(size)) as processes:
                progress = Progress(lambda step: shares.append(step.share))
                reports.append(check_graph(graph, shapes, "shacl-rust", processes, progress))
    assert reports[0].render("json") == reports[1].render("json")
    assert {"S", "duplicate-identifier", "unread-date"} <= set(rule_ids(reports[0]))
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_check_of_the_served_graph_sees_no_draft(store, write):
    rows = "NZ/1,Task,Water,Final,NZ/2\nNZ/2,,Water,Draft,NZ/1\n"
    sheet = write("f.csv", "identifier,type,authorised_name,status,part_of\n" + rows)
    report = with_settings(store, withhold_drafts=True).add(sheet).report
    assert {"duplicate-name", "hierarchy-cycle"} <= set(rule_ids(report))
    with store._folder.current() as edition, closing(Processes(1)) as processes:
        assert check_graph(edition.served, OURS, "shacl-rust", processes, Progress()).conforms
