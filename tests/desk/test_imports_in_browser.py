"""Maps and imports the workbooks of the National Archives of Australia in a real Chromium."""

from playwright.sync_api import expect

from helpers import Server, count
from in_browser import assert_accessible
from signed_in import local_link

PATIENCE = 600_000


def test_the_workbooks_are_mapped_previewed_and_imported(more_archives, store, open_tab):
    with Server("--store", store.path, "--edit") as server:
        tab = open_tab(server, viewport={"width": 360, "height": 800})
        tab.goto(local_link(server))
        tab.goto("/desk/imports")
        assert_accessible(tab)
        tab.get_by_label("Files", exact=True).set_input_files(
            sorted(more_archives.glob("naa-workbooks/*"))
        )
        tab.get_by_role("button", name="Upload and preview").click()

        def meaning(header):
            return tab.get_by_role("group", name=header, exact=True).get_by_role("combobox")

        tab.get_by_role("link", name="columns of PROVENANCE.xlsx").click(timeout=PATIENCE)
        assert_accessible(tab)
        expect(tab.get_by_role("checkbox", name="Original")).to_be_checked()
        expect(tab.get_by_label("The rows are")).to_have_value("agents")
        expect(meaning("REG_NO")).to_have_value("identifier")
        expect(meaning("TITLE")).to_have_value("authorised_name")
        tab.get_by_label("Type of entity").select_option("Corporate body")
        tab.get_by_role("button", name="Use these columns").click()

        tab.get_by_role("link", name="columns of AGENCY_FUNCTIONS.xlsx").click(timeout=PATIENCE)
        expect(tab.get_by_label("The rows are")).to_have_value("relationships")
        expect(tab.get_by_label("Kind of link")).to_have_value("performed by")
        meaning("Term URI ID").select_option(label="Function")
        meaning("PRV_REG_NO").select_option(label="Other end: identifier")
        tab.get_by_role("button", name="Use these columns").click()

        confirm = tab.get_by_role("button", name="Confirm the import")
        expect(confirm).to_be_visible(timeout=PATIENCE)
        assert_accessible(tab)
        assert store.sources() == []
        confirm.click()
        expect(tab.get_by_text("This is saved as revision 1.")).to_be_visible(timeout=PATIENCE)
        tab.get_by_role("link", name="Import more files").click()
        expect(tab.get_by_label("PROVENANCE.xlsx")).to_be_visible()
        assert_accessible(tab)
    assert count(store, "?function isdf:performedBy ?body") == 12_735
