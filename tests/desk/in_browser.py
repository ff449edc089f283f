from axe_playwright_python.sync_playwright import Axe

TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


def assert_accessible(tab):
    """Fails on any breach of WCAG 2.2 AA that axe finds, and on a page that scrolls sideways."""
    tab.wait_for_load_state()
    found = Axe().run(tab, options={"runOnly": TAGS, "preload": False}).response
    assert found["passes"]
    assert [(each["id"], each["nodes"][0]["html"]) for each in found["violations"]] == [], tab.url
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth"), tab.url
