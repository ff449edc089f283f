"""The desk's forms, as a browser with no script sends them."""

import re

import pytest

from helpers import BASE, ROOT, TURTLE, Server, pairs, rows, texts, with_settings
from isdf_graph.common.i18n import LANGUAGES
from isdf_graph.model.fields import FIELDS
from isdf_graph.vocabulary.terms import concepts
from signed_in import PASSWORD, SHEET, Visitor, local_link


def edit(office, iri, role="editor"):
    return office.as_(role).open("/desk/edit", iri=iri)


def remarks(visitor, field):
    return " ".join(visitor.tree.get_element_by_id(f"f-{field}-remarks").text_content().split())


def value(visitor, name):
    return visitor.tree.xpath("//main//form")[0].inputs[name].value.removeprefix("\n")


def test_the_form_has_every_element_in_the_standard_s_order_with_help(office):
    visitor = office.as_("editor").open("/desk/new")
    numbers = list(dict.fromkeys(texts(visitor.tree, "//form//label/span[@class='number']")))
    assert len(numbers) == 28 == len(concepts("elements")) - 1
    own = [each for each in numbers if each.startswith(("5.1", "5.2", "5.4"))]
    assert own == sorted(own)
    areas = [each[:3] for each in numbers if each.startswith("5")]
    assert areas == sorted(areas)
    assert sorted(numbers[-3:]) == ["6.1", "6.2", "6.3"]
    for kind, fields in FIELDS.items():
        visitor.open("/desk/new", kind=kind)
        for name in (name for name, field in fields.items() if field.form != "link"):
            assert visitor.tree.get_element_by_id(f"f-{name}-hint").text


@pytest.mark.parametrize("iri", ["function/NZ:1", "function/NZ:2", "function/NZ:4", "agent/B1"])
@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_form_that_is_not_touched_changes_nothing(office, iri, language):
    visitor = Visitor(office, **{"Accept-Language": language})
    visitor.client.cookies = office.as_("editor").client.cookies
    revisions = len(office.store.log())
    visitor.open("/desk/edit", iri=iri)
    visitor.press(visitor.tree.xpath("string(//button[@value='save'])"))
    assert len(office.store.log()) == revisions


def test_checking_shows_dates_findings_and_similar_names_and_saves_nothing(office):
    revisions = len(office.store.log())
    visitor = office.as_("editor").open("/desk/new")
    visitor.press(
        "Check",
        {
            "f.authorised_name": "Zebra crossing",
            "f.dates": "1950-1910; c. 1988-",
            "f.identifier": "NZ/9",
        },
    )
    assert "Zebra crossings" in remarks(visitor, "authorised_name")
    assert "from 1 January 1988, and still going on (approximate)" in remarks(visitor, "dates")
    assert "Violation" in remarks(visitor, "dates")
    assert "Violation" in remarks(visitor, "type")
    assert len(office.store.log()) == revisions


def test_a_fault_stops_a_save_keeps_the_text_and_may_be_saved_as_a_draft(office):
    prose = "\nFirst line\n\n</textarea><script>alert(1)</script> & “more”"
    visitor = office.as_("editor").open("/desk/new")
    visitor.press(
        "Save",
        {
            "f.authorised_name": "Faulty",
            "f.identifier": "NZ/1",
            "f.history": prose,
            "link.0.name": "Water",
        },
        422,
    )
    assert "has the same identifier" in remarks(visitor, "identifier")
    visitor.press("Save", {"f.identifier": "NZ/Faulty"}, 422)
    assert "would break a rule" in visitor.text
    assert (value(visitor, "f.history").strip(), value(visitor, "link.0.name")) == (
        prose.strip(),
        "Water",
    )
    visitor.press("Save as a draft")
    assert "Only those who are signed in see it" in visitor.text
    assert office.elements("function/NZ:Faulty", "editor")["history"] == [prose.strip()]
    assert office.get("/function/NZ:Faulty").status_code == 404
    for path, parameters in (
        ("/search", {"q": "faul"}),
        ("/tree", {"root": "function/NZ:1"}),
        ("/desk/drafts", {}),
        ("/function/NZ:1", {}),
    ):
        assert "Faulty withheld" in visitor.open(path, **parameters).text
        assert "Faulty" not in office.get(path, "text/html", **parameters).text
    edit(office, "function/NZ:Faulty").press("Save", {"f.type": "Activity", "f.status": "Final"})
    assert office.get("/function/NZ:Faulty").status_code == 200
    assert "Faulty" not in visitor.open("/desk/drafts").text


def test_errors_and_findings_are_in_the_reader_s_language(office):
    said = set()
    for language in LANGUAGES:
        visitor = Visitor(office, **{"Accept-Language": language})
        visitor.client.cookies = office.as_("editor").client.cookies
        save = visitor.open("/desk/edit", iri="function/NZ:3").tree.xpath(
            "string(//button[@value='save'])"
        )
        said.add(remarks(visitor.press(save, {"f.uri": "no address"}, 422), "uri"))
        said.add(
            texts(
                visitor.press(save, {"f.uri": "", "f.dates": "1950-1910"}, 422).tree,
                "//*[@id='f-dates-remarks']/*[@class='finding']/p",
            )[0]
        )
    assert len(said) == 12


def test_the_text_outlives_the_end_of_a_session(office):
    iri = office.new_function("Outliving")
    visitor = Visitor(office).sign_in("the editor").open("/desk/edit", iri=iri)
    visitor.client.cookies.clear()
    visitor.press("Save", {"f.history": "An hour's work\nin two lines"}, 401)
    other_tab = Visitor(office).sign_in("the editor", PASSWORD)
    visitor.client.cookies = other_tab.client.cookies
    visitor.press("Send it again", status=403).press("Send it again")
    assert office.elements(iri)["history"] == ["An hour's work\nin two lines"]


def test_a_translation_is_edited_beside_the_original(office):
    iri = office.new_function("Translated", history="One")
    visitor = edit(office, iri).press("Show its boxes", {"translate": "mi"})
    assert visitor.tree.xpath("//*[@id='element-history']//textarea/@name") == [
        "f.history",
        "f.history@mi",
    ]
    visitor.press("Save", {"f.history@mi": "Tahi"})
    edit(office, iri).press("Save", {"f.history": "Two"})
    assert office.api(None, "GET", "/api/description", iri=iri).json()["elements"]["history"] == [
        {"value": "Tahi", "language": "mi"},
        {"value": "Two", "language": ""},
    ]


def test_two_people_at_one_description(office):
    iri = office.new_function("Shared", history="Start")
    editor, admin = edit(office, iri), edit(office, iri, "admin")
    editor.press("Save", {"f.history": "The editor's", "f.dates": "1900"})
    admin.press("Save", {"f.history": "The admin's", "f.legislation": "Act"}, 409)
    assert "The present value, by the editorThe editor's The new valueThe admin's" in remarks(
        admin, "history"
    )
    admin.press("Save", {admin.tree.xpath("string(//input[@type='radio']/@name)"): "mine"})
    found = office.api(None, "GET", "/api/description", iri=iri).json()
    assert (
        found["dates"],
        office.elements(iri)["history"],
        office.elements(iri)["legislation"],
    ) == ("1900", ["The admin's"], ["Act"])


def links_of(office, iri):
    found = office.api("editor", "GET", "/api/description", iri=iri).json()["relationships"]
    return sorted(
        (
            each["relation"],
            each["target"]["name"],
            "; ".join(span["text"] for span in each["periods"]),
        )
        for each in found
    )


def test_links_are_added_picked_changed_and_removed(office):
    iri = office.new_function("Linked", dates="1900-1990")
    visitor = edit(office, iri).press(
        "Check", {"link.1.name": "poari", "link.1.dates": "1800-1950", "link.1.note": "By law"}
    )
    assert "only be mentioned" in visitor.text
    visitor.press(
        "Check", {"link.1.name.pick": visitor.tree.xpath("string(//input[@type='radio']/@value)")}
    )
    assert "The link leads to: Works Board" in visitor.text
    assert "reach outside" in visitor.tree.get_element_by_id("link-1-remarks").text_content()
    visitor.press(
        "Add another link",
        {
            "link.0.relation": "hasPart",
            "link.0.name": "Spot",
            "link.0.identifier": "NZ/Spot",
            "link.0.type": "Task",
            "link.0.create": "on",
        },
    )
    visitor.press("Save", {"link.2.relation": "precedes", "link.2.identifier": "NZ/3"})
    assert links_of(office, iri) == [
        ("hasPart", "Spot", ""),
        ("performedBy", "Works Board", "1800-1950"),
        ("precedes", "Land", ""),
    ]
    assert office.elements("function/NZ:Spot")["type"]

    fix = visitor.open("/desk", rule="outside-function-dates").tree.xpath(
        "string(//*[@class='work']//a[contains(., 'Linked')]/@href)"
    )
    row = visitor.open(fix).tree.get_element_by_id(fix.partition("#")[2])
    visitor.press(
        "Save",
        {
            row.xpath("string(.//input[contains(@name, '.dates')]/@name)"): "1900-1950",
            "link.0.remove": "on",
        },
    )
    assert links_of(office, iri) == [
        ("performedBy", "Works Board", "1900-1950"),
        ("precedes", "Land", ""),
    ]
    assert rows(
        office.store, 'SELECT ?n { ?r isdf:function/isdf:identifier "NZ/Linked" ; isdf:note ?n }'
    ) == [("By law",)]


def test_a_mention_is_described_or_pointed_at_a_description(office):
    iri = office.new_function("Mentioning", performed_by=["Old Office", "Wroks Board"])
    mentions = dict(rows(office.store, "SELECT ?n ?m { ?m a isdf:Mention ; rdfs:label ?n }"))
    edit(office, mentions["Old Office"]).press(
        "Save", {"f.identifier": "B9", "f.entity_type": "Corporate body"}
    )
    visitor = office.as_("editor").open("/desk/merge", iri=mentions["Wroks Board"])
    visitor.press(
        "Preview", {"into.pick": visitor.tree.xpath("string(//input[@type='radio']/@value)")}
    ).press("Point it there")
    targets = [
        each["target"]
        for each in office.api(None, "GET", "/api/description", iri=iri).json()["relationships"]
    ]
    assert sorted((each["identifier"], each["described"]) for each in targets) == [
        ("B1", True),
        ("B9", True),
    ]


def test_a_move_a_merge_and_a_deletion_are_each_one_revision_after_a_preview(office):
    one, other = (
        office.new_function("Twin", history="Kept"),
        office.new_function("Twins", dates="1900"),
    )
    visitor, revisions = office.as_("editor"), len(office.store.log())
    visitor.open("/desk/move", iri=one).press("Preview", {"parent": "Water"})
    # What is confirmed must be what was shown.
    assert "not what the preview showed" in visitor.press("Move it", {"parent": "Land"}, 422).text
    assert len(office.store.log()) == revisions
    visitor.press("Move it")
    assert (
        "Where the two differ"
        in visitor.open("/desk/merge", iri=one).press("Preview", {"into": "NZ/Twins"}).text
    )
    visitor.press("Merge them")
    assert ("NZ/Twins", "NZ/3") in pairs(office.store, "partOf")
    assert office.elements(one)["history"] == ["Kept"]
    visitor.open("/desk/delete", iri=other).press("Delete it")
    assert [each.action for each in office.store.log()[revisions:]] == ["move", "merge", "delete"]
    visitor.open("/desk/revision", number=revisions + 3).press(
        f"Undo revision {revisions + 3}"
    ).press("Undo it")
    assert ("NZ/Twins", "NZ/3") in pairs(office.store, "partOf")
    assert re.search(
        r"Undoing of revision .* Deletion .* Merge .* New description",
        visitor.open("/desk/history", iri=other).text,
    )


def test_a_field_is_changed_on_many_results_at_once(office):
    iris = [
        office.new_function(f"Harbour{n}", **more)
        for n, more in enumerate(({}, {"legislation": "Old Act"}, {"status": "Draft"}, {}))
    ]
    visitor = office.as_("editor").open("/desk/bulk", q="harbour")
    visitor.press("Preview", {"field": "status", "how": "add", "value": "Final"}, 422)
    visitor.press("Preview", {"field": "legislation", "value": "Harbours Act", "iri": iris[:3]})
    revisions = len(office.store.log())
    visitor.press("Change them")
    assert [office.elements(iri, "editor").get("legislation") for iri in iris] == [
        ["Harbours Act"],
        ["Harbours Act", "Old Act"],
        ["Harbours Act"],
        None,
    ]
    assert len(office.store.log()) == revisions + 1


def test_a_contributor_only_proposes(office):
    revisions = len(office.store.log())
    contributor = office.as_("contributor").open("/desk/new", parent="function/NZ:1")
    contributor.press(
        "Propose this",
        {"f.authorised_name": "Quokka counting", "f.type": "Activity", "f.identifier": "NZ/Q"},
    )
    proposal = str(contributor.response.url)
    contributor.open("/desk/delete", iri="function/NZ:3").press("Propose this").press(
        "Take it back"
    )
    assert len(office.store.log()) == revisions
    assert "Quokka" not in office.get("/search", "text/html", q="counting").text
    office.new_function("Q")
    editor = office.as_("editor").open(proposal)
    assert "has the same identifier" in editor.text
    editor.press("Reject it", {"comment": "Taken meanwhile"})
    assert re.search("rejected .*Taken meanwhile.*Quokka counting", contributor.open(proposal).text)
    office.api("admin", "POST", "/api/accounts", {"name": "another", "role": "contributor"})
    token = office.api(
        "admin", "PATCH", "/api/account", {"new_token": True}, name="another"
    ).json()["token"]
    assert (
        office.client.get(proposal, headers={"Authorization": f"Bearer {token}"}).status_code == 404
    )


def test_a_description_in_a_user_s_rdf(office):
    said = ':own a isdf:Function ; isdf:identifier "NZ/Own" ; isdf:functionType term:function ; isdf:authorisedName "Own"@en ; isdf:history "Was"@en ; isdf:associatedWith :other .'
    office.import_file(
        "own.ttl", f'{TURTLE}{said} :other a isdf:Function ; isdf:authorisedName "Other" .'
    )
    visitor = edit(office, "http://example.org/own")
    assert value(visitor, "f.history@en") == "Was"
    visitor.press("Save", {"f.history@en": "Is", "link.0.remove": "on"})
    assert (
        office.elements("http://example.org/own")["history"],
        links_of(office, "http://example.org/own"),
    ) == (["Is"], [])


def test_the_work_list_has_a_description_that_its_file_has_dropped(office):
    edit(office, f"{BASE}function/NZ:2").press("Save", {"f.history": "Edited"})
    office.import_file("functions.csv", re.sub("NZ/2,.*\n", "", SHEET))
    visitor = office.as_("editor").open("/desk/conflicts")
    assert "There is no such description." in visitor.text
    assert "No edit disagrees" in visitor.press("Keep the edit").text
    assert office.elements("function/NZ:2")["history"] == ["Edited"]


def test_the_tutorial_needs_no_terminal_after_its_first_command_and_works_under_a_prefix(store):
    tutorial = (ROOT / "docs" / "tutorial.md").read_text().partition("## From a sheet")[0]
    with_settings(store, base_iri="http://localhost:8000/town/")
    with Server("--edit", "--store", store.path) as server:
        visitor = Visitor(server).open(local_link(server).replace("/sign-in", "/town/sign-in"))

        def follow(words):
            assert words in " ".join(tutorial.split())
            link = visitor.tree.xpath("string(//a[normalize-space() = $words]/@href)", words=words)
            return visitor.open(visitor.response.url.join(link))

        function = {
            "f.type": "Activity",
            "f.authorised_name": "Water supply",
            "f.dates": "1855-1974",
            "f.identifier": "GB/F2",
        }
        link = {
            "link.1.name": "Local Board of Health",
            "link.1.type": "Corporate body",
            "link.1.dates": "1855-",
            "link.1.create": "on",
        }
        follow("Describe a first function").press("Save", function | link)
        assert visitor.response.url.path == "/town/function/GB:F2"
        bodies = {
            "date": "1894",
            "from": "Local Board of Health",
            "to": "Urban District Council",
            "create": "on",
            "succession": "on",
        }
        follow("Reorganisation").press("List its functions", bodies)
        visitor.press("Preview", {"function": "http://localhost:8000/town/function/GB:F2"}).press(
            "Record it"
        )
        assert [cookie.path for cookie in visitor.client.cookies.jar] == ["/town"]
        answer = Visitor(server).open("/town/questions/who", about="Water supply", date="1950").text
    assert ("Urban District Council" in answer, "Local Board" in answer) == (True, False)
