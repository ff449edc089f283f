"""The second set of real files, against the counts published with them."""

import re
import shlex
import tarfile

import pytest

from helpers import ROOT, answers, count, isdf, pairs, rows, rule_ids
from isdf_graph import Store

FONDS_BY_URL = "?r isdf:externalUri ?u ; isdf:importedFrom [] FILTER EXISTS { ?r a isdf:Record ; isdf:creator ?a }"
MENTIONED_FONDS = "?r a isdf:Mention ; rdfs:label ?n . ?fonds isdf:title ?t FILTER (?fonds != ?r && STR(?t) = STR(?n))"
BETWEEN_DESCRIBED = "?f isdf:performedBy ?b . ?f isdf:importedFrom [] . ?b isdf:importedFrom []"
DATED_AGENT_LINKS = "?n a isdf:AgentRelationship ; isdf:period ?p"


@pytest.mark.parametrize(
    ("name", "counts", "patterns"),
    [
        ("strathclyde/atom", {"agents": 6, "records": 29}, {FONDS_BY_URL: 4, MENTIONED_FONDS: 0}),
        ("strathclyde/rico-1.1", {"agents": 7, "functions": 0}, {"?r isdf:parentUnit ?p": 25, DATED_AGENT_LINKS: 2, "?a isdf:functionNote ?n": 1}),
        ("strathclyde/rico-0.2", {"functions": 0, "records": 11}, {"?r isdf:parentUnit ?p": 7, DATED_AGENT_LINKS: 2}),
        ("strathclyde/rico-0.1", {"functions": 0, "records": 11}, {"?r isdf:parentUnit ?p": 7, DATED_AGENT_LINKS: 2}),
        ("cofog/cofog.csv", {"functions": 188}, {"?f isdf:partOf ?p": 178}),
        ("cofog/cofog_english.csv", {"functions": 188}, {"?f isdf:partOf ?p": 178}),
        ("prov-victoria", {"functions": 322, "agents": 3365, "records": 17_578}, {"?r isdf:creator ?a": 20_050, "?f isdf:performedBy ?a": 1916}),
    ],
)  # fmt: skip
def test_a_set_imports_with_no_options(more_archives, store, name, counts, patterns):
    result = store.add(more_archives / name)
    assert {kind: result.counts.get(kind, 0) for kind in counts} == counts
    assert {pattern: count(store, pattern) for pattern in patterns} == patterns
    assert rule_ids(result.report, "violation") == []


def test_the_notaries_hand_over_for_certain_only_where_a_succession_is_stated(
    archives, more_archives, store, write
):
    """It leaves out the finding aids, which take minutes and have no part in a handover."""
    with tarfile.open(more_archives / "anf-notaries/sample.tar.gz") as archive:
        members = [each for each in archive if each.isfile() and "eac-cpf/" in each.name]
        files = [write(each.name, archive.extractfile(each).read()) for each in members]
    thesaurus = archives / "anf-source/vocabularies/FRAN_RI_011_activityTypes.rdf"
    assert store.add([*files, thesaurus], validate=False).counts["agents"] == 1120
    stated = set(rows(store, "SELECT ?a ?b { ?a isdf:hasSuccessor ?b }"))
    answer = store.ask("handovers", "notaire à Paris")
    certain = {(row["from"], row["to"]) for row in answer.rows if row["certainty"] == "certain"}
    assert (len(stated), len(certain), len(answer.rows)) == (39, 33, 87)
    assert certain <= stated
    assert (
        len([*filter(None, answers(store, "who", "notaire à Paris", "dates", date="1750"))]) == 81
    )


def test_no_school_hands_over_to_another_for_certain(archives, store):
    store.add(archives / "archives-nz/sheets", validate=False)
    assert set(answers(store, "handovers", "primary schools", "certainty")) == {"possible"}
    assert set(answers(store, "handovers", "accident insurance", "year", "certainty")) == {
        "1925 certain"
    }


def test_the_commonwealth_record_series_gives_the_same_pairs_as_workbooks_and_as_rdf(
    archives, more_archives, tmp_path
):
    """It runs the commands of the docs, with their CONSTRUCT query."""
    folders = (archives / "naa-crs", more_archives / "naa-workbooks", ROOT / "docs")
    files = {path.name: path for folder in folders for path in folder.iterdir()}
    blocks = re.findall(
        r"(?ms)^```sh\n(isdf import crs-th.*?)^```", (ROOT / "docs/formats.md").read_text()
    )
    stores = []
    for number, block in enumerate(blocks):
        store = Store(tmp_path / str(number))
        for line in block.replace("\\\n", "").splitlines():
            words = [files.get(word, word) for word in shlex.split(line)[1:]]
            isdf(*words, "--no-validate", "--store", store.path)
        stores.append(store)
    _, from_rdf = stores
    assert count(from_rdf, BETWEEN_DESCRIBED, "?f ?b") == 12_735
    assert count(from_rdf, "?b a isdf:CorporateBody") == 8533
    assert len(isdf("validate", "--store", from_rdf.path).stdout.splitlines()) < 80
    workbooks, rdf = (
        {(function, re.sub(" 0+", " ", body)) for function, body in pairs(store, "performedBy")}
        for store in stores
    )
    assert len(workbooks) == len(rdf) == 12_735
    # The workbook's formula leaves an apostrophe and a comma in two terms' codes.
    assert {function for function, _ in workbooks - rdf} == {
        "veterans'-affairs",
        "surveillance,-electronic",
    }
    assert {(re.sub("[',]", "", function), body) for function, body in workbooks} == rdf
