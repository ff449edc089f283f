"""Changes that the state machine would seldom draw. Each must give what a rebuild gives."""

import pytest

from helpers import BASE, TURTLE, with_settings
from store_state import assert_same, restored_copy, state

HEADER = "identifier,type,authorised_name,status,colour\n"
LINKS = "function,relation,target_identifier,target_type\n"
DRAFT = f"<{BASE}function/D>"
PERFORMANCE = f":link isdf:function {DRAFT} ; isdf:note 'Kept' . :f a isdf:Function ."

# The steps of each case. A step imports some files, or calls a method of the store.
CASES = {
    "a Mention that only a draft named is described, with its local type": [
        {"f.csv": f"{HEADER}D,Task,Secret,Draft,\n", "r.csv": f"{LINKS}D,precedes,M,Mission\n"},
        {"g.csv": f"{HEADER}M,Mission,Open,,\n"},
    ],
    "a node that names a draft ceases to be a relationship": [
        {"f.csv": f"{HEADER}D,Task,Secret,Draft,\n"},
        {"n.ttl": f"{TURTLE}{PERFORMANCE} :link a isdf:Performance ."},
        {"n.ttl": TURTLE + PERFORMANCE},
    ],
    "a user's RDF has a column that otherwise only a draft has": [
        {"f.csv": f"{HEADER}D,Task,Secret,Final,red\n"},
        {"n.ttl": f"{TURTLE}:f a isdf:Function ; <{BASE}field/colour> 'blue' ."},
        {"f.csv": f"{HEADER}D,Task,Secret,Draft,red\n"},
    ],
    "a draft gives its concept's URI as text, and the concept comes later": [
        {
            "n.ttl": f"{TURTLE}:f a isdf:Function ; isdf:status term:draft ; isdf:externalUri 'http://example.org/c' ."
        },
        {"m.ttl": f"{TURTLE}:g a isdf:Function . :c skos:prefLabel 'Secret' ."},
    ],
    "what a user's RDF was merged into gets another IRI": [
        {"f.csv": f"{HEADER}A,Task,Kept,,\n"},
        {"n.ttl": f"{TURTLE}:f a isdf:Function ; isdf:partOf :g . :g a isdf:Function ."},
        lambda store: store.merge("http://example.org/f", "A"),
        lambda store: store.edit("A", set={"identifier": "B"}),
        lambda store: store.delete("B"),
    ],
    "a thesaurus is written again in our vocabulary, with a blank node": [
        {"n.ttl": f"{TURTLE}[] a skos:Concept ; skos:notation 'A' ; skos:prefLabel 'One' ."},
        {
            "n.ttl": f"{TURTLE}[] a isdf:Function ; isdf:identifier 'A' ; isdf:authorisedName 'One' ."
        },
    ],
    "an edited row moves to a file that agrees with the edit, past its namesake": [
        {"a.csv": f"{HEADER}A,Task,One,,\nB,Task,Other,,\n", "b.csv": f"{HEADER}A,Task,Two,,\n"},
        lambda store: store.edit(f"{BASE}function/A", set={"type": "Activity"}),
        {"a.csv": f"{HEADER}B,Task,Other,,\n", "c.csv": f"{HEADER}A,Activity,One,,\n"},
        lambda store: store.rollback(1),
    ],
}


@pytest.mark.parametrize("case", CASES)
def test_a_rare_change_gives_what_a_rebuild_gives(tmp_path, store, write, case):
    with_settings(store, withhold_drafts=True)
    for step in CASES[case]:
        if callable(step):
            step(store)
        else:
            store.add([write(name, text) for name, text in step.items()])
        assert_same(state(store), state(restored_copy(store, tmp_path / "copy")), "a rebuild")
