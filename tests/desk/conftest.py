import pytest

from signed_in import Office


@pytest.fixture
def open_tab(browser):
    """Opens a tab on a server. A script's error, or a request to another host, fails the test."""
    contexts, faults = [], []

    def note_request(request):
        if not request.url.startswith("http://127.0.0.1:"):
            faults.append(request.url)

    def note_message(said):
        # A form that is refused comes back with a status of 400 or more, which is no fault.
        if said.type == "error" and "status of 4" not in said.text:
            faults.append(said.text)

    def open_tab(server, **options):
        contexts.append(browser.new_context(base_url=server.url, **{"locale": "en"} | options))
        tab = contexts[-1].new_page()
        tab.set_default_timeout(60_000)
        tab.on("request", note_request)
        tab.on("console", note_message)
        tab.on("pageerror", faults.append)
        return tab

    yield open_tab
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    """A served store that withholds its drafts, with an account and a token for each role."""
    with Office(tmp_path_factory.mktemp("office")) as running:
        yield running
