"""An archivist's work at the desk, in a real Chromium."""

import pytest
import yaml
from playwright.sync_api import expect

from helpers import ISDF, ROOT, Server, answers, pairs
from in_browser import assert_accessible
from isdf_graph import Store
from signed_in import PASSWORD, SHEET, local_link

EXAMPLE = ROOT / "data" / "examples" / "04-fundraising-campaign-management.yaml"
# What the form calls the example's relations. The standard leaves the direction to the types.
RELATIONS = {
    "Hierarchical": "Part of",
    "Associative": "Associated with",
    "performed by": "Performed by",
    "documented by": "Documented by",
}

expect.set_options(timeout=60_000)


def tab_to(tab, selector):
    """Presses Tab until the focus is on something."""
    for _ in range(200):
        if tab.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
        tab.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {selector}")


def enter(tab, selector, value):
    tab_to(tab, selector)
    if tab.evaluate("document.activeElement.tagName") == "SELECT":
        tab.keyboard.type(value)
    else:
        tab.keyboard.insert_text(value if isinstance(value, str) else "\n".join(value))


def activate(tab, selector):
    tab_to(tab, selector)
    with tab.expect_navigation():
        tab.keyboard.press("Enter")


def enter_links(tab, area, links):
    section = f'[aria-labelledby="{area}"]'
    for number, link in enumerate(links):
        if number:
            tab_to(tab, f"{section} [data-adds-link]")
            tab.keyboard.press("Enter")
        enter(tab, f'{section} [name$=".relation"]', RELATIONS[link["relation"]])
        for box, key in (
            ("name", "target_name"),
            ("identifier", "target_identifier"),
            ("type", "target_type"),
            ("dates", "dates"),
            ("note", "description"),
        ):
            enter(tab, f'{section} [name$=".{box}"]', link.get(key, ""))


def without_the_source(store):
    return {
        each
        for each in store.graph()
        if ISDF.importedFrom not in each and "/source/" not in each[0]
    }


def test_a_full_example_entered_by_keyboard_gives_the_graph_of_its_file(open_tab, tmp_path):
    (example,) = yaml.safe_load(EXAMPLE.read_text("utf-8"))["functions"]
    with Server("--edit", cwd=tmp_path) as server:
        tab = open_tab(server)
        tab.goto(local_link(server))
        assert_accessible(tab)
        activate(tab, "a.button")
        enter(tab, "#translate", "Japanese")
        activate(tab, ".translate button")
        for name in (
            "type",
            "authorised_name",
            "parallel_names@ja",
            "dates",
            "description",
            "history",
        ):
            enter(tab, f'[name="f.{name}"]', example.pop(name))
        links = example.pop("relationships")
        enter_links(tab, "relationships", links[:2])
        for name, value in example.items():
            enter(tab, f'[name="f.{name}"]', value)
        enter_links(tab, "linked", links[2:])
        expect(tab.locator("#f-dates-remarks")).to_contain_text(
            "from 1 January 1984, and still going on"
        )
        expect(tab.locator("#f-identifier-remarks")).to_contain_text("country code")
        assert_accessible(tab)
        activate(tab, '[value="save"]')
        expect(tab.get_by_role("status")).to_contain_text("Saved as revision 1.")
        assert (
            "Fundraising campaign management"
            in server.get("/function/C0740-F013-006", "text/html").text
        )
    from_file = Store(tmp_path / "from-file", notify=lambda _: None)
    from_file.add(EXAMPLE, validate=False)
    entered = without_the_source(Store(tmp_path / "isdf-store"))
    assert entered ^ without_the_source(from_file) == set()
    assert len(entered) > 250


def pick(tab, label, text, option):
    tab.get_by_label(label, exact=True).first.press_sequentially(text)
    tab.get_by_role("option").filter(has_text=option).first.click()


def test_a_reorganisation_on_archives_nz_gives_a_handover(open_tab, archives, store):
    store.add(archives / "archives-nz" / "sheets")
    before = answers(store, "handovers", "F0206", "year")
    with Server("--edit", "--store", store.path) as server:
        tab = open_tab(server)
        tab.goto(local_link(server))
        tab.get_by_role("link", name="Reorganisation").click()
        tab.get_by_label("On this date").fill("1 July 2024")
        pick(tab, "From this body", "ministry of justice head", "Ministry of Justice, Head Office")
        tab.get_by_label("To this body", exact=True).first.fill("Ministry for Families")
        tab.get_by_label("create one").check()
        tab.get_by_label("successor").check()
        tab.get_by_role("button", name="List its functions").click()
        tab.get_by_label("adoption").check()
        tab.get_by_role("button", name="Preview").click()
        expect(tab.locator(".preview")).to_contain_text("1 July 2024-")
        assert_accessible(tab)
        tab.get_by_role("button", name="Record it").click()
        expect(tab.get_by_role("status")).to_contain_text("Saved as revision 2.")
        tab.get_by_role("link", name="adoption").first.click()
        tab.get_by_role("link", name="Handovers").click()
        expect(tab.get_by_role("row").filter(has_text="Ministry for Families")).to_contain_text(
            "Ministry of Justice, Head Office"
        )
    assert answers(store, "handovers", "F0206", "year") == [*before, "2024"]
    assert [new for _, new in pairs(store, "hasSuccessor")] == ["Ministry for Families"]


def signed_in(open_tab, office, role, **options):
    tab = open_tab(office, **options)
    tab.goto("/sign-in")
    tab.get_by_label("Account name").fill(f"the {role}")
    tab.get_by_label("Password").fill(PASSWORD)
    tab.get_by_role("button", name="Sign in").click()
    expect(tab.get_by_role("heading", name="Work list")).to_be_visible()
    return tab


def test_a_conflict_is_settled(open_tab, office):
    tab = signed_in(open_tab, office, "editor", java_script_enabled=False)
    tab.goto("/function/NZ:2")
    tab.get_by_role("link", name="Edit this").click()
    tab.get_by_label("5.2.3 History").fill("Built the great dams.")
    tab.get_by_role("button", name="Save", exact=True).click()
    expect(tab.get_by_role("status")).to_contain_text("Saved as revision")
    office.import_file("functions.csv", SHEET.replace("Built dams.", "Built weirs."))
    tab.get_by_role("link", name="Work list").click()
    tab.locator(".work a").first.click()
    expect(tab.locator(".sides")).to_contain_text("The edit says Built the great dams. the editor")
    tab.get_by_role("button", name="Follow the file").click()
    expect(tab.get_by_role("main")).to_contain_text("No edit disagrees with its file.")
    assert office.elements("function/NZ:2")["history"] == ["Built weirs."]


def test_a_proposal_is_reviewed(open_tab, office):
    contributor = signed_in(open_tab, office, "contributor")
    contributor.goto("/desk/edit?iri=agent/B2")
    contributor.get_by_label("History").fill("Made in 1978.")
    pick(contributor, "Name of the other end", "eau", "Water")
    expect(contributor.locator(".link.new .remarks")).to_contain_text("The link leads to: Water")
    contributor.get_by_role("button", name="Propose this").click()
    expect(contributor.get_by_role("status")).to_contain_text("Your change is a proposal.")
    assert "1978" not in office.get("/agent/B2").text
    editor = signed_in(open_tab, office, "editor")
    editor.get_by_role("link", name="Proposals").click()
    editor.get_by_role("link", name="1 · Edit").click()
    expect(editor.locator("ins")).to_have_text(["Added: Made in 1978.", "Added: “Water” (NZ/1)"])
    assert_accessible(editor)
    editor.get_by_role("button", name="Accept it").click()
    expect(editor.get_by_role("status")).to_contain_text("The proposal is accepted.")
    assert "Made in 1978." in office.get("/agent/B2").text
    assert ("NZ/1", "B2") in pairs(office.store, "performedBy")
    editor.goto("/desk/history?iri=agent/B2")
    expect(editor.locator(".event").first).to_contain_text(
        "the contributor (accepted by the editor)"
    )


@pytest.mark.parametrize(("width", "scheme"), [(1200, "light"), (320, "dark")])
def test_every_page_is_accessible(open_tab, office, width, scheme):
    office.store.edit("NZ/3", set={"dates": f"1950-{width}"})
    office.import_file("functions.csv", SHEET.replace("Land,,1900-", f"Land,,{width + 100}-"))
    tab = signed_in(
        open_tab, office, "admin", viewport={"width": width, "height": 800}, color_scheme=scheme
    )
    iri = "iri=function/NZ:2"
    for path in (
        *("desk", "desk/conflicts", "desk/proposals", "desk/drafts", "desk/revisions", "desk/revision?number=2"),
        *("desk/edit?iri=function/NZ:3", f"desk/history?{iri}", f"desk/move?{iri}", f"desk/delete?{iri}", f"desk/merge?{iri}&into=function/NZ:1"),
        *("desk/reorganise?from=agent/B1", "desk/bulk", "desk/accounts", "desk/account", "desk/settings", "function/NZ:4"),
    ):  # fmt: skip
        assert tab.goto(path).ok
        tab.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        if scheme == "light" or path.startswith(
            ("desk/edit", "desk/merge", "desk/conflicts", "function")
        ):
            assert_accessible(tab)
        assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth"), path
    tab.get_by_role("button", name="Sign out").click()
    tab.get_by_role("link", name="Sign in").click()
    assert_accessible(tab)
