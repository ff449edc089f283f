"""Each rule is broken once and kept once, and both engines must agree on every case."""

import random

import pytest
import rdflib

import isdf_graph
from helpers import FUNCTIONS, RELATIONSHIPS, TURTLE, rule_ids
from isdf_graph.validation.shapes import Shapes


def function(name, more="", kind="function"):
    return (
        f':{name} a isdf:Function ; isdf:identifier "NZ/{name}" ; isdf:authorisedName "Name {name}" ;'
        f" isdf:functionType term:{kind} ; {more} .\n"
    )


def period(first, last=None):
    """Years, or whole dates."""
    first = first if isinstance(first, str) else f"{first}-01-01"
    text = f'isdf:period [ isdf:earliest "{first}"^^xsd:date ; '
    if last is None:
        return text + "isdf:ongoing true ]"
    return text + f'isdf:latest "{last if isinstance(last, str) else f"{last}-12-31"}"^^xsd:date ]'


def control(more):
    return (
        function("a", 'isdf:description "Text"')
        + f":d a isdf:FunctionDescription ; isdf:describes :a ; {more} .\n"
    )


def events(created, revised):
    return control(
        f"isdf:maintenanceEvent [ isdf:eventType term:creation ; {period(created, created)} ], "
        f"[ isdf:eventType term:revision ; {period(revised, revised)} ]"
    )


A, B = function("a"), function("b")
BODY = ':x a isdf:CorporateBody ; isdf:identifier "X" ; isdf:authorisedName "Body" .\n'
TWO_BODIES = BODY + BODY.replace(":x", ":y").replace('"X"', '"Y"')
RECORD = ':r a isdf:Record ; isdf:title "Minutes" .\n'
PERFORMANCE = ":n a isdf:Performance ; isdf:function :a ; isdf:resource :x ; "
LIFE = function("a", period("1950-06-15", "1980-06-15")) + BODY
TWO_LIVES = function("a", f"{period(1900, 1910)} ; {period(1950)}") + BODY
LEVEL = ":d isdf:describes :a ; isdf:levelOfDetail term:"
REFERENCE = ":n isdf:reference [ isdf:refersTo :a ; isdf:statedType term:"

# For each rule: the graphs that break it and nothing else, and the graphs that are clean.
CASES = {
    "missing-type": (
        [':a a isdf:Function ; isdf:identifier "NZ/a" ; isdf:authorisedName "A" .', A.replace("isdf:Function ", "isdf:Task ").replace("isdf:functionType term:function ;", "")],
        [A, A.replace("term:function", ":local-type")],
    ),
    "missing-name": ([A.replace('isdf:authorisedName "Name a" ;', ""), A.replace("Name a", " ")], [A.replace('"Name a"', '"A"@en, "B"@fr')]),
    "missing-identifier": (
        [A.replace('isdf:identifier "NZ/a" ;', "")],
        [A.replace('isdf:identifier "NZ/a" ;', "") + ':d isdf:describes :a ; isdf:descriptionIdentifier "NZ/a" .'],
    ),
    "duplicate-identifier": (
        [A + B.replace("NZ/b", "NZ/a"), BODY + BODY.replace(":x", ":y")],
        [A + function("b", 'isdf:scope "other"').replace("NZ/b", "NZ/a"), A + BODY.replace('"X"', '"NZ/a"')],
    ),
    "hierarchy-cycle": (
        [
            function("a", "isdf:partOf :b") + function("b", "isdf:partOf :a"),
            function("a", "isdf:partOf :b ; isdf:hasPart :c") + B + function("c")
            + ":n a isdf:HierarchicalRelationship ; isdf:broaderFunction :c ; isdf:narrowerFunction :b .",
        ],
        [function("a", "isdf:partOf :b") + function("b", "isdf:partOf :c ; isdf:hasPart :a") + function("c")],
    ),
    "redundant-parent": (
        [function("a", "isdf:partOf :b, :c") + function("b", "isdf:partOf :c") + function("c")],
        [function("a", "isdf:partOf :b, :c") + B + function("c")],
    ),
    "record-cycle": (
        [RECORD + ":r isdf:parentUnit :r .", RECORD + RECORD.replace(":r", ":s") + ":r isdf:parentUnit :s ; isdf:childUnit :s ."],
        [RECORD + RECORD.replace(":r", ":s") + ":r isdf:parentUnit :s . :s isdf:childUnit :r ."],
    ),
    "agent-cycle": (
        [TWO_BODIES + f":x isdf:{name} :y . :y isdf:{name} :x ." for name in ("subordinateTo", "hasSuccessor")],
        [TWO_BODIES + ":x isdf:subordinateTo :y ; isdf:hasPredecessor :y . :y isdf:hasSubordinate :x ."],
    ),
    "shared-reference-code": (
        [f':r a isdf:Record ; isdf:identifier "R" ; {more} . :s a isdf:Record ; isdf:identifier "R" ; {more} .' for more in ("", 'isdf:fullIdentifier "A/R"')],
        [':r a isdf:Record ; isdf:identifier "R" ; isdf:fullIdentifier "A/R" . :s a isdf:Record ; isdf:identifier "R" .'],
    ),
    "unknown-status": ([control("isdf:status :checked"), control("isdf:status :d")], [control(f"isdf:status term:{name}") for name in ("draft", "deprecated")]),
    "conflicting-date": ([function("a", 'isdf:period [ isdf:edtf "2007" ; isdf:dateProblem term:conflictingDate ]')], [function("a", period(2007))]),
    "self-relationship": (
        [
            *(function("a", f"isdf:{name} :a") for name in ("partOf", "precedes", "associatedWith")),
            A + ":n a isdf:TemporalRelationship ; isdf:earlierFunction :a ; isdf:laterFunction :a .",
            function("a", "isdf:associatedWith :a") + ":n a isdf:AssociativeRelationship ; isdf:relatedFunction :a .",
        ],
        [function("a", "isdf:associatedWith :b") + B + ":n a isdf:AssociativeRelationship ; isdf:relatedFunction :a, :b ."],
    ),
    "missing-end": (
        [
            A + ":n a isdf:Performance ; isdf:function :a .",
            A + ":n a isdf:HierarchicalRelationship ; isdf:broaderFunction :a .",
            A + ":n a isdf:TemporalRelationship ; isdf:relatedFunction :a .",
            A + ":n a isdf:AssociativeRelationship ; isdf:relatedFunction :a .",
            BODY + ":n a isdf:AgentRelationship ; isdf:laterAgent :x .",
            A + ":n a isdf:Relationship .",
        ],
        [A + BODY + PERFORMANCE + "."],
    ),
    "wrong-end-kind": (
        [
            A + RECORD + PERFORMANCE.replace(":x", ":r") + ".",
            A + PERFORMANCE + ".",
            function("a", "isdf:partOf :x") + BODY,
            function("a", 'isdf:performedBy "Body"'),
            A + BODY + ":x isdf:partOf :a .",
            A + BODY + ":n a isdf:Documentation ; isdf:function :a ; isdf:resource :x .",
        ],
        [function("a", "isdf:performedBy :x ; isdf:documentedBy :r ; isdf:relatedResource :x") + BODY + RECORD],
    ),
    "period-reversed": (
        [function("a", period(1935, 1857)), function("a", period("-0044-01-01", "-0100-12-31"))],
        [function("a", period("1935-05-01", "1935-05-01")), function("a", period("-0100-01-01", "0014-12-31")), function("a", period("-0100-01-01", "-0044-12-31"))],
    ),
    "wrong-datatype": (
        [
            function("a", 'isdf:period [ isdf:earliest "1891"^^xsd:gYear ]'),
            function("a", period("2007-20-02", "2009-01-01")),
            function("a", period("20070101", "2009-01-01")),
            function("a", 'isdf:period "1950"'),
            function("a", "isdf:history 5"),
            A.replace("term:function", '"Function"'),
            A.replace('"NZ/a"', '"NZ/a"@en'),
            function("a", 'isdf:period [ isdf:ongoing "yes" ]'),
        ],
        [function("a", 'isdf:history "Text"@en ; ' + period(1950))],
    ),
    "wrong-cardinality": (
        [function("a", "isdf:functionType term:task"), function("a", 'isdf:identifier "NZ/b"'), control("isdf:status term:draft, term:final"), A + ":d a isdf:FunctionDescription ."],
        [function("a", 'isdf:otherName "One", "Two"')],
    ),
    "unknown-term": (
        [function("a", 'isdf:authorizedName "A"'), A + ":z a isdf:Fonction .", A + ':z isdf:nmae "Z" .', A.replace("term:function", "term:activty")],
        [function("a", ':ownProperty "Text"')],
    ),
    "impossible-date": ([function("a", 'isdf:period [ isdf:edtf "2007" ; isdf:dateProblem term:impossibleDate ]')], [function("a", period(2007))]),
    "ambiguous-date": ([function("a", 'isdf:period [ isdf:edtf "2007" ; isdf:dateProblem term:ambiguousDate ]')], [function("a", period(2007))]),
    "unread-date": ([function("a", 'isdf:period [ isdf:dateText "long ago" ]')], [function("a", 'isdf:period [ isdf:dateText "unknown" ; isdf:edtf "XXXX" ]')]),
    "bad-language-code": (
        [control(f'isdf:language "{code}"') for code in ("esp", "en", "Español: esp", "en-GB", "ESP")],
        [control('isdf:language "eng", "fre", "fra", "SPA", "English", "français : fre", "qaa", "Português"')],
    ),
    "bad-script-code": ([control(f'isdf:script "{code}"') for code in ("Latx", "lat")], [control('isdf:script "latn", "Jpan", "Latin", "Qaaa"')]),
    "bad-isil": (
        [control(f'isdf:institution "{code}"') for code in ("XX-123", "FR-123456789012", "FR-12_3", "ISIL 12345")],
        [control('isdf:institution "FR-751131015", "DE-1a", "OCLC-ABC", "FR/DAF", "Pas-de-Calais archives"')],
    ),
    "outside-function-dates": (
        [
            LIFE + PERFORMANCE + period(1940, 1960) + ".",
            LIFE + PERFORMANCE + period(1960, 1990) + ".",
            LIFE + PERFORMANCE + period(1960) + ".",
            LIFE + PERFORMANCE + period("1950-02-10", "1960-01-01") + ".",
            LIFE + PERFORMANCE + period("1950-01-01", "1950-01-31") + ".",
            TWO_LIVES + PERFORMANCE + period(1920, 1930) + ".",
        ],
        [
            LIFE + PERFORMANCE + period(1950, 1980) + ".",
            TWO_LIVES + PERFORMANCE + period(1905, 1990) + ".",
            A + BODY + PERFORMANCE + period(1900) + ".",
            function("a", period(1900, 1950)) + function("b", period(1952))
            + f":n a isdf:TemporalRelationship ; isdf:earlierFunction :a ; isdf:laterFunction :b ; {period(1951, 1951)} .",
        ],
    ),
    "successor-starts-earlier": (
        [function("a", f"{period(1950)} ; isdf:precedes :b") + function("b", period(1900))],
        [function("a", f"{period('1950-06-15')} ; isdf:precedes :b") + function("b", period(1950)), function("a", "isdf:precedes :b") + function("b", period(1900))],
    ),
    "part-outranks-parent": (
        [function("a", "isdf:partOf :b") + function("b", kind="activity")],
        [function("a", "isdf:partOf :b", "task") + function("b", kind="activity"), function("a", "isdf:partOf :b") + B],
    ),
    "undetermined-direction": (
        [A + B + f":n a isdf:{name}Relationship ; isdf:relatedFunction :a, :b ." for name in ("Temporal", "Hierarchical")]
        + [TWO_BODIES + ":n a isdf:AgentRelationship ; isdf:relatedAgent :x, :y ; isdf:category term:temporal ."],
        [A + B + ":n a isdf:TemporalRelationship ; isdf:earlierFunction :a ; isdf:laterFunction :b ."],
    ),
    "stated-type-conflict": ([A + REFERENCE + "task ] ."], [A + REFERENCE + "function ] ."]),
    "duplicate-name": ([A + B.replace("Name b", "Name a")], [A + function("b", 'isdf:scope "other"').replace("Name b", "Name a")]),
    "level-of-detail-conflict": (
        [A + LEVEL + "full .", A + LEVEL + "partial .", control("isdf:levelOfDetail term:minimal")],
        [A + LEVEL + "minimal .", control("isdf:levelOfDetail term:full"), control("isdf:levelOfDetail term:partial")],
    ),
    "revision-before-creation": ([events(2007, 2006)], [events(2007, 2007)]),
    "similar-identifier": ([function("a", "isdf:nearMatch :b") + B], [A + B]),
    "incomplete-agent": ([':x a isdf:Person ; isdf:identifier "X" .', ':x a isdf:Agent ; isdf:authorisedName "X" .'], [BODY]),
    "incomplete-record": ([":r a isdf:Record ."], [RECORD]),
    "undescribed-mention": ([A + ":m a isdf:Function, isdf:Mention ."], [A]),
    "no-country-prefix": ([A.replace("NZ/a", code) for code in ("F1", "XX/1", "FRANK")], [A.replace("NZ/a", "GB 0248/C1")]),
}  # fmt: skip


def results(report):
    """What the W3C report says, less the labels of its own blank nodes."""
    graph, sh = report.graph(), rdflib.SH
    names = (
        sh.focusNode,
        sh.value,
        sh.resultPath,
        sh.sourceShape,
        sh.resultSeverity,
        sh.sourceConstraintComponent,
    )
    return sorted(
        tuple(str(graph.value(each, name)) for name in names)
        for each in graph.objects(None, sh.result)
    )


def with_both_engines(paths):
    fast, reference = (
        isdf_graph.validate(paths, engine=name) for name in ("shacl-rust", "pyshacl")
    )
    assert results(fast) == results(reference)
    return fast


def cases(side):
    return [
        pytest.param(rule, text, id=f"{rule}-{n}")
        for rule, both in CASES.items()
        for n, text in enumerate(both[side])
    ]


def test_every_rule_has_cases_a_fix_and_a_basis_or_the_mark_of_our_own_check():
    rules = Shapes("isdf").own_rules()
    # Only a store can have a conflict, and tests/edits has its cases.
    assert sorted(rule.id for rule in rules) == sorted([*CASES, "edit-conflict"])
    assert all(rule.title and rule.fix for rule in rules)
    graph, shape = (
        isdf_graph.shapes_graph(),
        rdflib.Namespace("https://w3id.org/isdf-graph/shapes#"),
    )
    for rule in graph.subjects(rdflib.RDF.type, shape.Rule):
        assert ((rule, shape.restsOn, None) in graph) != ((rule, shape.ownCheck, None) in graph)
    for each in {s for s, p, _ in graph if p.startswith(f"{rdflib.SH}target")}:
        assert graph.value(each, shape.rule)
        assert graph.value(each, rdflib.SH.message)


@pytest.mark.parametrize(("rule", "text"), cases(0))
def test_a_fault_breaks_its_rule_and_no_other(write, rule, text):
    report = with_both_engines(write("data.ttl", TURTLE + text))
    assert rule_ids(report) == [rule]
    assert all(finding.places for finding in report.findings)
    assert not report.conforms


@pytest.mark.parametrize(("rule", "text"), cases(1))
def test_sound_data_conforms(write, rule, text):
    report = with_both_engines(write("data.ttl", TURTLE + text))
    assert rule_ids(report) == []
    assert report.conforms


DATES = ["", "1900-1950", "1940-", "c. 1920", "1960-1930", "2007-20-02", "3/4/1950", "soon", "unknown - 1945", "1900-1910; 1950-1960", "44 BC", "1950-06-15"]  # fmt: skip
TYPES = ["Function", "Activity", "Task", "Programme", "", "Function|Task"]
RELATIONS = ["part of", "has part", "precedes", "follows", "hierarchical", "temporal", "associative", "performed by", "documented by", "related resource"]  # fmt: skip


@pytest.mark.parametrize("seed", range(3))
def test_the_engines_agree_on_random_sheets(write, seed):
    pick = random.Random(seed).choice
    codes = [f"F{n}" for n in range(8)] + ["", "f1", "NZ/1"]
    functions = [
        f"{pick(codes)},{pick(TYPES)},{pick(['', *'ABCDEFG'])},{pick(DATES)}\n" for _ in range(12)
    ]
    links = [
        f"{pick(codes)},{pick(RELATIONS)},{pick(codes)},,{pick(['', '', 'Task', 'Person'])},,{pick(DATES)}\n"
        for _ in range(25)
    ]
    paths = [
        write("f.csv", FUNCTIONS + "".join(functions)),
        write("r.csv", RELATIONSHIPS + "".join(links)),
    ]
    assert len(rule_ids(with_both_engines(paths))) >= 8


@pytest.mark.parametrize("seed", range(9))
def test_the_engines_agree_on_random_rdf(write, seed, monkeypatch):
    monkeypatch.setattr("isdf_graph.graph.stored.GROUPS_AT_ONCE", 1 + seed % 2 * 5)
    pick = random.Random(seed).choice
    # Blank nodes and subclasses each take a path of their own.
    nodes = [f":n{n}" for n in range(9)] + ["_:b1", "_:b2"] * (seed % 3 == 0)
    classes = "Function Task Agent Person Record Mention Performance HierarchicalRelationship TemporalRelationship AssociativeRelationship".split()  # noqa: SIM905
    links = "partOf hasPart precedes follows associatedWith performedBy function resource relatedFunction broaderFunction narrowerFunction earlierFunction laterFunction period describes".split()  # noqa: SIM905  # fmt: skip
    values = {
        "identifier": ['"A"', '"FR/1"', "7"],
        "authorisedName": ['"A"', '"A"@en', '""'],
        "functionType": ["term:task", "term:function", '"Task"'],
        "earliest": ['"1950-01-01"^^xsd:date', '"1990-05-05"^^xsd:date', '"1950"'],
        "latest": ['"1960-12-31"^^xsd:date', '"1940-12-31"^^xsd:date'],
        "levelOfDetail": ["term:full", "term:minimal"],
    }
    lines = [f"{pick(nodes)} a isdf:{pick(classes)} ." for _ in range(14)]
    lines += [f"{pick(nodes)} isdf:{pick(links)} {pick(nodes)} ." for _ in range(40)]
    lines += [f"{pick(nodes)} isdf:{name} {pick(values[name])} ." for name in list(values) * 5]
    lines += [f"{pick(nodes)} a :Own ." for _ in range(4)]
    lines += [":Own rdfs:subClassOf [ rdfs:subClassOf isdf:Task, :Own ] ."] * (seed % 4 == 1)
    assert len(rule_ids(with_both_engines(write("data.ttl", TURTLE + "\n".join(lines))))) >= 6
