"""Editing through the JSON API."""

import pytest

from helpers import BASE


def test_patch_answers_200_202_401_and_412(office):
    iri = office.new_function("Patched")

    def patch(role, tag, value, status):
        return office.api(
            role,
            "PATCH",
            "/api/description",
            {"history": value},
            status,
            {"If-Match": tag},
            iri=iri,
        )

    tag = office.api(None, "GET", "/api/description", iri=iri, lang="fr").headers["etag"]
    assert patch(None, tag, "Nobody's", 401).headers["www-authenticate"] == "Bearer"
    proposal = patch("contributor", tag, "Proposed", 202)
    assert "history" not in office.elements(iri)
    saved = patch("editor", f'"other", W/{tag}', "A | B", 200)
    assert office.elements(iri)["history"] == ["A | B"]
    assert saved.json()["revision"] == office.store.log()[-1].number
    assert office.store.log()[-1].author == "the editor"
    for role in ("editor", "contributor"):
        patch(role, tag, "Stale", 412)
    patch("editor", saved.headers["etag"], "Again", 200)

    path = f"/api/proposals/{proposal.json()['proposal']}"
    office.api("contributor", "POST", path, {"decision": "accept"}, 403)
    (clash,) = office.api("editor", "POST", path, {"decision": "accept"}, 409).json()["clashes"]
    assert (clash["mine"], clash["theirs"]) == (["Proposed"], ["Again"])
    office.api("editor", "POST", path, {"decision": "accept", "picks": {clash["key"]: "mine"}})
    assert office.elements(iri)["history"] == ["Proposed"]
    assert office.store.log()[-1].author == "the contributor"
    assert "dealt with" in office.api("editor", "POST", path, {"decision": "reject"}, 422).text


def test_the_forms_that_a_value_may_have(office):
    iri = office.new_function("Valued", history="Old", other_names=["A", "B"])
    body = {
        "history": None,
        "dates": 1950,
        "legislation": ["Act A", "Act B"],
        "authorised_name": {"fr": "Évaluée"},
        "other_names": [{"value": "C", "language": ""}, {"value": "D", "language": "mi"}],
        "part_of": "NZ/1",
    }
    office.api("editor", "PATCH", "/api/description", body, iri=iri)
    found = office.api(None, "GET", "/api/description", iri=iri).json()
    elements = office.elements(iri)
    assert "history" not in elements
    assert [elements[name] for name in ("legislation", "other_names", "authorised_name")] == [
        ["Act A", "Act B"],
        ["C", "D"],
        ["Valued", "Évaluée"],
    ]
    assert (found["dates"], [each["target"]["name"] for each in found["relationships"]]) == (
        "1950",
        ["Water"],
    )
    assert "withheld" not in found


@pytest.mark.parametrize(
    ("body", "said"),
    [
        (b"{", "not the JSON"),
        (b"[]", "not the JSON"),
        (b'{"history": 1.5}', "not the JSON"),
        (b'{"history": "\\ud800"}', "not the JSON"),
        (b'{"histroy": "x"}', "Did you mean history"),
        (b'{"identifier": "NZ/3"}', "same identifier"),
        (b'{"uri": "no address"}', "not a URI"),
        (b'{"part_of": "NZ/1"}', "linked to itself"),
    ],
)
def test_a_bad_patch_says_why_and_changes_nothing(office, body, said):
    revisions = len(office.store.log())
    response = office.client.patch(
        "/api/description?iri=function/NZ:1", content=body, headers=office.tokens["editor"]
    )
    assert response.status_code == 422
    assert said in response.json()["detail"]
    assert len(office.store.log()) == revisions


def test_steps_a_dry_run_the_history_and_undoing(office):
    iri = office.new_function("Stepped")
    steps = [
        {
            "action": "link",
            "about": iri,
            "relation": "performed by",
            "target": "Te Poari",
            "dates": "1900-",
        },
        {"action": "reorganise", "date": "1987", "from": "B1", "to": "B2", "functions": [iri]},
    ]
    tried = office.api("editor", "POST", "/api/changes", {"steps": steps}, dry_run=True).json()
    saved = office.api("editor", "POST", "/api/changes", {"steps": steps}).json()
    assert (tried["revision"], tried["changes"]) == (None, saved["changes"])
    assert [link["dates"] for link in saved["changes"][0]["links"]] == [["1900 - 1987"], ["1987-"]]
    office.api(
        "editor",
        "POST",
        "/api/changes",
        {"steps": [{"action": "undo", "revision": saved["revision"]}]},
    )
    history = office.api("contributor", "GET", "/api/history", iri=iri).json()
    assert [each["action"] for each in history] == [
        f"undo of {saved['revision']}",
        "reorganise",
        "create",
    ]
    office.api("editor", "DELETE", "/api/description", iri=iri)
    office.api(None, "GET", "/api/description", status=410, iri=iri)


def test_a_contributor_cannot_undo_an_import(office):
    office.api(
        "contributor",
        "POST",
        "/api/changes",
        {"steps": [{"action": "undo", "revision": 1}]},
        403,
        dry_run=True,
    )


def test_a_draft_is_given_only_with_a_login(office):
    draft = f"{BASE}function/NZ:4"
    office.api(None, "GET", "/api/description", status=404, iri=draft)
    found = office.api("contributor", "GET", "/api/description", iri=draft)
    assert found.json()["withheld"] is True
    office.api(
        "editor",
        "PATCH",
        "/api/description",
        {"other_names": "Okapi paths"},
        headers={"If-Match": found.headers["etag"]},
        iri=draft,
    )
    for role, names in (("contributor", ["Zebra crossings"]), (None, [])):
        assert [
            each["name"] for each in office.api(role, "GET", "/api/suggest", q="okap").json()
        ] == names
    everything = office.client.get(
        "/sparql", params={"query": "CONSTRUCT WHERE { ?s ?p ?o }"}, headers=office.tokens["admin"]
    ).text
    assert "Dams" in everything
    assert "Zebra" not in everything
    assert "the editor" not in everything
    update = office.client.post(
        "/sparql", data={"update": "CLEAR ALL"}, headers=office.tokens["admin"]
    )
    assert update.is_client_error
