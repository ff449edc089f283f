"""The site in a real Chromium."""

from itertools import pairwise

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from helpers import FUNCTIONS, RELATIONSHIPS, Server, isdf

ALUMNI = "/function/C0740-F012-007"
PAGES = [
    "/",
    "/search?q=gestion",
    "/tree?year=1950",
    ALUMNI,
    "/questions",
    "/questions/who?about=C0740-F012-007&date=1950",
    "/sparql?query=SELECT+*+{?s+?p+?o}+LIMIT+20",
    "/validate",
    "/quality",
    "/dataset",
    "/ontology",
    "/terms",
    "/shapes",
]


@pytest.fixture
def tab(browser, server):
    """Fails the test on any console error, and on any request that leaves this machine."""
    context = browser.new_context(base_url=server.url, locale="en")
    faults = []

    def gate(route):
        if route.request.url.startswith(("http://127.0.0.1:", "file:")):
            route.continue_()
        else:
            faults.append(route.request.url)
            route.abort()

    context.route("**", gate)
    opened = context.new_page()
    opened.on("console", lambda said: said.type == "error" and faults.append(said.text))
    opened.on("pageerror", faults.append)
    opened.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    opened.faults = faults
    yield opened
    context.close()
    assert faults == []


def assert_accessible(tab):
    tab.wait_for_load_state()
    tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
    # Otherwise axe describes each element that passes, which takes longer than the check.
    options = {"runOnly": tags, "preload": False, "resultTypes": ["violations"]}
    found = Axe().run(tab, options=options).response
    assert found["passes"]
    serious = [each for each in found["violations"] if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == [], tab.url
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth"), tab.url


def test_from_a_search_to_a_function_its_timeline_a_body_and_a_record(tab):
    tab.goto("/")
    tab.get_by_role("combobox").fill("alumni communication")
    tab.get_by_role("button", name="Search").click()
    tab.get_by_role("link", name="Alumni communication management").click()
    tab.locator("#timeline").get_by_role("link", name="Graduates Association").click()
    expect(tab.locator("h1")).to_have_text("Glasgow University Graduates Association")
    assert_accessible(tab)
    tab.get_by_role("link", name="Alumni communication management").click()
    # Until the style sheet has come, both forms of the diagram show.
    expect(tab.locator("#diagram").get_by_role("link", name="College Courant")).to_have_count(1)
    tab.locator("#diagram").get_by_role("link", name="College Courant").click()
    expect(tab.locator("h1")).to_have_text("College Courant")
    assert_accessible(tab)


def test_suggestions_are_chosen_from_the_keyboard(tab):
    tab.goto("/search")
    tab.get_by_role("combobox").press_sequentially("police de l")
    expect(tab.get_by_role("option").first).to_contain_text("Police de l'eau")
    assert_accessible(tab)
    tab.keyboard.press("ArrowDown")
    tab.keyboard.press("Enter")
    expect(tab.locator("h1")).to_have_text("Police de l'eau")


def test_the_tree_loads_as_it_opens(tab):
    tab.goto("/tree")
    part = tab.get_by_role("link", name="Organización de la investigación")
    expect(part).to_have_count(0)
    button = tab.get_by_role("button", name="Parts of Gestión de la investigación")
    button.click()
    expect(part).to_be_visible()
    button.click()
    expect(part).to_be_hidden()


def test_a_query_is_run_shared_and_corrected(tab):
    tab.goto("/sparql")
    tab.get_by_label("Query").fill('SELECT ?f { ?f isdf:identifier "FR/DAF/0000000004" }')
    tab.get_by_role("button", name="Run").click()
    tab.goto(tab.url.partition("#")[0])
    tab.locator("table").get_by_role("link", name="Police de l'eau").click()
    expect(tab.locator("h1")).to_have_text("Police de l'eau")
    assert tab.faults == []
    tab.goto("/sparql")
    tab.get_by_label("Query").fill("SELECT * {\n  ?s nope:p ?o }")
    tab.keyboard.press("Control+Enter")
    expect(tab.get_by_role("alert")).to_contain_text("line 2, column 6")
    assert_accessible(tab)
    assert ["400" in fault for fault in tab.faults] == [True]
    tab.faults.clear()


def test_a_faulty_sheet_is_uploaded(tab, write):
    sheet = write("functions.csv", FUNCTIONS + "GB-1,Function,,1990-1950\n")
    tab.goto("/validate")
    tab.locator("input[type=file]").set_input_files(sheet)
    tab.get_by_role("button", name="Check").click()
    expect(tab.locator(".report")).to_contain_text("no authorised name (element 5.1.2)")
    expect(tab.locator(".report")).to_contain_text("functions.csv, row 2")
    assert_accessible(tab)
    report = write("report.html", isdf("validate", sheet, "--format", "html", code=1).stdout)
    uploaded = tab.locator(".report .rule summary").all_inner_texts()
    tab.goto(report.as_uri())
    assert tab.locator(".report .rule summary").all_inner_texts() == uploaded
    assert_accessible(tab)


@pytest.mark.parametrize(("width", "scheme"), [(1200, "light"), (320, "dark")])
def test_every_kind_of_page_is_accessible(tab, width, scheme):
    tab.set_viewport_size({"width": width, "height": 800})
    tab.emulate_media(color_scheme=scheme)
    for path in PAGES:
        tab.goto(path)
        # The long reference pages have no colours that the others lack.
        if scheme == "dark" and path in ("/ontology", "/terms", "/shapes"):
            assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth"), path
        else:
            assert_accessible(tab)


def test_the_site_reads_without_javascript(browser, server):
    context = browser.new_context(base_url=server.url, java_script_enabled=False, locale="en")
    tab = context.new_page()
    tab.goto("/tree")
    tab.get_by_role("link", name="Parts of Gestión de la investigación").click()
    tab.get_by_role("link", name="Organización de la investigación", exact=True).click()
    tab.get_by_role("link", name="Who performed it on a date?").click()
    expect(tab.locator("table.answer")).to_be_visible()
    context.close()


def test_the_pictures_stay_legible_with_500_bodies(tab, write):
    links = "".join(
        f"F,performed by,B{n},<img src=x onerror=alert({n})> Office {n},,,{1500 + n}-{1510 + n}\n"
        for n in range(500)
    )
    files = (
        write("f.csv", FUNCTIONS + "F,Function,Taxes,1500-\n"),
        write("r.csv", RELATIONSHIPS + links),
    )
    with Server(*files) as large:
        tab.goto(f"{large.url}/function/F")
        for labels in ("#timeline .lane text.long", "#diagram .wide .box text"):
            boxes = [each.bounding_box() for each in tab.locator(labels).all()]
            assert 5 < len(boxes) < 30
            assert all(box["height"] >= 12 for box in boxes)
            tops = sorted(box["y"] for box in boxes)
            assert all(low - high > 16 for high, low in pairwise(tops))
        expect(tab.locator("#timeline figcaption")).to_contain_text("484")
        assert tab.locator("section[aria-labelledby=linked] tbody tr").count() == 500


def test_a_query_too_long_for_an_address_is_posted(tab):
    tab.goto("/questions/records?about=C0740-F012-007")
    tab.get_by_role("link", name="See the SPARQL").click()
    tab.get_by_role("button", name="Run").click()
    expect(tab.locator("table.answer")).to_be_visible()
    assert len(tab.url) < 200
    with tab.expect_download() as download:
        tab.get_by_role("button", name="CSV").click()
    assert download.value.path().read_text("utf-8-sig").startswith("basis,record,")
