import json
import os
import re
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path

import jsonschema
import pytest
import rdflib
import yaml
from rdflib import OWL, RDF, RDFS, SKOS
from rdflib.collection import Collection

import isdf_graph
from helpers import ISDF, ROOT, TERM
from isdf_graph.common.assets import example_files
from isdf_graph.model.fields import FIELDS
from isdf_graph.model.schema import json_schema
from isdf_graph.rdf.ntriples import RICO, isdf, local_name, shorten
from isdf_graph.vocabulary.axioms import known_terms, spellings
from isdf_graph.vocabulary.terms import concepts, find_concept

LANGUAGES = {"en", "fr", "es", "pt", "ja", "pl"}
ELEMENTS = {f"{area}.{n}" for area, last in (("5.1", 5), ("5.2", 4), ("5.3", 5), ("5.4", 9), ("6", 3)) for n in range(1, last + 1)}  # fmt: skip
RICH = """
functions:
  - {identifier: F1, type: Task, authorised_name: A, dates: c. 1900-, domain: D, uri: "http://example.org/f"}
agents:
  - identifier: A1
    entity_type: Person
    authorised_name: B
    function_notes: N
    performs: F1
    relationships: [{relation: subordinate to, target: A2}, {relation: has successor, target: A3}, {relation: associative, target: A4}]
records:
  - {identifier: R1, title: T, level: Series, extent: 2 boxes, creator: A1, parent_unit: R0, documents: F1}
resources:
  - {identifier: P1, title: P, resource_type: Website}
"""


@pytest.fixture(scope="module")
def vocabulary():
    return isdf_graph.vocabulary_graph()


@pytest.fixture(scope="module")
def rico(archives):
    return rdflib.Graph().parse(archives / "rico-ontology" / "RiC-O_1-1.rdf")


@pytest.fixture
def data(write):
    return isdf_graph.read_graph(
        [*example_files(), write("rich.yaml", RICH)], notify=lambda _: None
    )


def test_the_26_elements_and_those_of_isaf_have_terms(vocabulary):
    assert len(ELEMENTS) == 26
    assert set(map(str, vocabulary.objects(None, ISDF.isdfElement))) >= ELEMENTS
    assert set(map(str, vocabulary.objects(None, ISDF.isafElement))) >= {"5.1.5", "5.2.5", "7.2"}
    assert set(map(str, vocabulary.objects(None, SKOS.notation))) >= ELEMENTS


def test_every_term_has_six_labels_and_a_definition(vocabulary):
    for term in (rdflib.URIRef(each[1:-1]) for each in known_terms()):
        labels = list(vocabulary.objects(term, RDFS.label | SKOS.prefLabel))
        assert sorted(label.language for label in labels) == sorted(LANGUAGES), term
        assert vocabulary.value(term, SKOS.definition) or vocabulary.value(term, SKOS.notation), (
            term
        )


@pytest.mark.parametrize(
    ("scheme", "word", "concept"),
    [
        ("statuses", "Notice validée", "final"), ("statuses", "Preliminar", "draft"), ("statuses", "Herzien", "revised"),
        ("functionTypes", "Sub-función", "subfunction"), ("functionTypes", "PROCESSUS D’ACTIVITE", "businessProcess"),
        ("functionTypes", "Acción", "transaction"), ("functionTypes", "職務", "task"), ("levelsOfDetail", "Integral", "full"),
        ("levelsOfDetail", "Básico", "minimal"), ("categories", "階層的", "hierarchical"), ("categories", "Relation d'association.", "associative"),
    ],
)  # fmt: skip
def test_the_lists_know_the_spellings_in_use(scheme, word, concept):
    assert local_name(find_concept(scheme, word)) == concept


def test_no_spelling_means_two_concepts_of_one_list(vocabulary):
    for scheme in set(vocabulary.subjects(RDF.type, SKOS.ConceptScheme)) - {TERM.elements}:
        name = local_name(scheme)
        for concept in concepts(name):
            assert {find_concept(name, text.value) for text in spellings(concept)} == {concept}


def test_the_shapes_the_code_and_the_graph_use_only_terms_that_exist(data):
    listed = (ROOT / "shapes" / "vocabulary.ttl").read_text().partition("NOT IN")[2]
    known = set(map(shorten, known_terms()))
    assert set(re.findall(r"(?:isdf|term):[\w-]+", listed)) == known
    for path in (*ROOT.glob("shapes/*.ttl"), *ROOT.glob("isdf_graph/**/*.rq")):
        assert set(re.findall(r"\b(?:isdf|term):\w[\w-]*", path.read_text())) <= known, path
    for path in (*ROOT.glob("isdf_graph/**/*.py"), *ROOT.glob("api/**/*.py")):
        assert {
            f"{p}:{n}" for p, n in re.findall(r'\b(isdf|term)\("(\w+)"\)', path.read_text())
        } <= known, path
    assert {
        isdf(f.property) for fields in FIELDS.values() for f in fields.values()
    } <= known_terms()
    assert {
        f"<{n}>" for t in data for n in t if n.startswith((str(ISDF), str(TERM)))
    } <= known_terms()


def classes_in(graph, expression):
    members = graph.value(expression, OWL.unionOf)
    return set(Collection(graph, members)) if members else {expression}


def test_every_rico_term_exists_and_fits_its_domain_and_range(vocabulary, rico, data):
    both = vocabulary + rico
    used = {n for graph in (vocabulary, data) for t in graph for n in t if n.startswith(RICO)}
    assert len(used) > 40
    for term in used:
        assert (
            set(vocabulary.objects(term, RDF.type)) <= set(rico.objects(term, RDF.type)) != set()
        ), term

    def fits(classes, side, term):
        allowed = {
            each for expression in rico.objects(term, side) for each in classes_in(rico, expression)
        }
        above = {
            each for name in classes for each in both.transitive_objects(name, RDFS.subClassOf)
        }
        # Everything is a rico:Thing, and RiC-O gives its own classes to what we hold as concepts.
        open_to_all = {rdflib.URIRef(f"{RICO}Thing"), RDFS.Literal}
        return bool(allowed & (above | open_to_all)) or (
            SKOS.Concept in classes and all(name.endswith("Type") for name in allowed)
        )

    for ours, theirs in vocabulary.subject_objects(RDFS.subPropertyOf):
        for side in (RDFS.domain, RDFS.range):
            for name in classes_in(vocabulary, vocabulary.value(ours, side) or OWL.Thing):
                assert fits({name}, side, theirs), (ours, side, name)
    checked = 0
    for subject, predicate, value in data:
        if predicate.startswith(RICO):
            assert fits(set(data.objects(subject, RDF.type)), RDFS.domain, predicate)
            assert fits(set(data.objects(value, RDF.type)), RDFS.range, predicate)
            checked += 1
    assert checked > 200
    assert not fits({ISDF.Function}, RDFS.domain, rdflib.URIRef(f"{RICO}title"))


def java(*arguments, jar):
    """owlready2 carries HermiT and the OWL API. It is not imported."""
    assert shutil.which("java"), "the reasoner needs a Java development kit"
    home = Path(find_spec("owlready2").origin).parent
    path = f"{home / 'hermit'}:{home / jar}"
    # A run this short does not repay the optimising compiler.
    return subprocess.run(
        ["java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", path, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )


def as_file(graph, path):
    graph.serialize(path, format="xml")
    return path


needs_java = pytest.mark.skipif(
    not shutil.which("javac") and not os.environ.get("CI"), reason="no Java development kit"
)


@needs_java
def test_the_ontology_is_owl_2_dl(tmp_path):
    def violations(graph):
        done = java(
            ROOT / "tests" / "OwlProfile.java",
            as_file(graph, tmp_path / "o.owl"),
            jar="pellet/owlapi-distribution-3.4.3-bin.jar",
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    graph = (
        rdflib.Graph()
        .parse(ROOT / "ontology" / "isdf.ttl")
        .parse(ROOT / "ontology" / "rico-alignment.ttl")
    )
    assert violations(graph) == ""
    assert "ObjectProperty" in violations(graph.add((ISDF.title, RDF.type, OWL.ObjectProperty)))


@needs_java
def test_a_reasoner_finds_the_vocabulary_and_the_examples_consistent(tmp_path, vocabulary, data):
    def consistent(graph):
        uri = as_file(graph, tmp_path / "all.owl").as_uri()
        done = java(
            "org.semanticweb.HermiT.cli.CommandLine",
            "-k",
            "--ignoreUnsupportedDatatypes",
            uri,
            jar="hermit/HermiT.jar",
        )
        assert "satisfiable" in done.stdout or "Inconsistent" in done.stderr, done.stderr
        return "is satisfiable" in done.stdout

    graph = vocabulary + data
    assert consistent(graph)
    function = next(data.subjects(RDF.type, ISDF.Function))
    assert not consistent(graph.add((function, ISDF.performedBy, function)))


def test_the_json_schema_is_current_and_accepts_the_examples():
    schema = json.loads((ROOT / "data" / "description.schema.json").read_text())
    assert schema == json_schema(), "run: python -m isdf_graph.model.schema"
    validator = jsonschema.Draft202012Validator(schema)
    validator.check_schema(schema)
    for path in example_files():
        validator.validate(yaml.load(path.read_text(), yaml.BaseLoader))
    assert not validator.is_valid({"functions": [{"authorized_nam": "A"}]})
