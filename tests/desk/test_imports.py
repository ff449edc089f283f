"""Uploads through the pages, with no script, and through the JSON API."""

import io
import json
import os
import signal
import zipfile

import httpx
import openpyxl
import pytest
from filelock import FileLock

from helpers import FUNCTIONS, Server, column, pairs, texts, wait_until, with_settings
from isdf_graph import Store
from isdf_graph.store.uploads.upload import JOB, KEPT_DAYS, Upload, uploads_in
from isdf_graph.validation.shapes import Shapes
from signed_in import PASSWORD, Visitor, add_account

WORKING = ("preparing", "landing")


def sheet(*names):
    return FUNCTIONS + "".join(f"GB-{name[0]},Task,{name},1900-1950\n" for name in names)


def names_in(store, scope):
    query = (
        f"SELECT ?name {{ ?f a isdf:Function ; isdf:scope '{scope}' ; isdf:authorisedName ?name }}"
    )
    return column(store, query)


class Api:
    def __init__(self, server, headers):
        self.client = httpx.Client(
            base_url=f"{server.url}/api/", headers=headers, timeout=120, trust_env=False
        )

    def start(self, files, status=202, **options):
        sent = [("files", pair) for pair in files]
        response = self.client.post("imports", files=sent, data={"options": json.dumps(options)})
        assert response.status_code == status, response.text
        return response.json().get("id") or response.json()["detail"]

    def post(self, name, step, status=202, **request):
        response = self.client.post(f"imports/{name}/{step}", **request)
        assert response.status_code == status, response.text
        return name

    def wait(self, name, state):
        def settled():
            found = self.client.get(f"imports/{name}").raise_for_status().json()
            return found["state"] not in WORKING and found

        found = wait_until(settled, 120)
        assert found["state"] == state, found
        return found


class Uploader(Visitor):
    def upload(self, files, status=200, **fields):
        fields["csrf"] = self.open("/desk/imports").tree.xpath("//input[@name='csrf']/@value")[0]
        sent = [("files", pair) for pair in files]
        return self._show(self.client.post("/desk/imports", files=sent, data=fields), status)

    def follow(self, words):
        [address] = self.tree.xpath("//main//a[normalize-space() = $words]/@href", words=words)
        return self.open(str(self.response.url.join(address)))

    def wait(self):
        """Follows the link that refreshes the page, until the work has ended."""
        assert not self.tree.xpath("//meta[@http-equiv]")
        wait_until(lambda: not self.tree.xpath("//progress") or not self.follow("Refresh"), 120)
        return self

    def chosen(self, name):
        return self.tree.xpath("//select[@name=$name]", name=name)[0].value


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A server on a store that has only accounts. Each test uses a scope of its own."""
    store = Store(tmp_path_factory.mktemp("imports") / "store", notify=lambda _: None)
    with_settings(store, max_file_mb=1)
    token = add_account(store, "Ada", "editor", password=True)
    with Server("--store", store.path) as server:
        ada = Uploader(server).open("/desk/imports")
        ada.press("Sign in", {"name": "Ada", "password": PASSWORD})
        yield store, Api(server, token), ada


def test_a_file_replaces_its_namesake_and_keeps_its_options_and_edits(site, write):
    store, _, ada = site
    path = write("plan.csv", "Kode,Navn\nGB-A,Airports\nGB-B,Bridges\n")
    store.add(path, scope="north", columns={"Kode": "identifier", "Navn": "authorised_name"})
    store.edit("GB-A", set={"authorised_name": "Aerodromes"})
    revisions = len(store.log())
    ada.upload([("plan.csv", "Kode,Navn\nGB-A,Airfields\nGB-C,<b>Canals</b>\n")]).wait()
    assert "plan.csv replaces the source of this name" in ada.text
    assert texts(ada.tree, "//table[@class='tally']//tr")[1:] == [
        "Added10",
        "Changed00",
        "Removed10",
    ]
    assert "The editAerodromes The fileAirfields" in ada.text
    assert "<b>Canals</b>" in texts(ada.tree, "//ins")
    assert "Bridges" in texts(ada.tree, "//del")
    address = str(ada.response.url)
    assert store.conflicts() == []
    rules = Shapes("isdf").in_language("fr").own_rules()
    assert (
        next(r.title for r in rules if r.id == "edit-conflict") in ada.open(address, lang="fr").text
    )
    assert len(store.log()) == revisions

    ada.open(address, lang="en").press("Confirm the import").wait()
    assert f"saved as revision {revisions + 1}" in ada.text
    assert (store.log()[-1].author, store.log()[-1].replaced) == ("Ada", ("plan.csv",))
    assert names_in(store, "north") == ["<b>Canals</b>", "Aerodromes"]

    ada.open("/desk/imports").press("Preview the removal of the ticked sources", status=422)
    ada.press("Preview the removal of the ticked sources", {"source": str(path)}).wait()
    assert len(names_in(store, "north")) == 2
    ada.press("Confirm the removal").wait()
    assert (store.log()[-1].action, names_in(store, "north")) == ("remove", ["Aerodromes"])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        added = book.create_sheet(name)
        for row in rows:
            added.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_an_unknown_workbook_is_mapped_column_by_column(site):
    store, _, ada = site
    header = ["Agency ref", "Agency label", "Libellé", "Donor phone", "Remark", "Remark"]
    rows = [header, ["B1", "Harbour Board", "Conseil du port", "555", "Old", "1901"]]
    data = workbook(Cover=[["Our bodies"]], List=rows)
    ada.upload([("book.xlsx", data)], scope="south").wait().follow(
        "Choose the columns of book.xlsx"
    )
    ada.press("Use these columns", {"sheet": []}, 422)
    ada.press("Use these columns", {"sheet": "1", "kind": "agents"}, 422)
    assert "those of your new choice" in ada.text
    suggested = [ada.chosen(f"field-{number}") for number in range(6)]
    assert suggested == ["identifier", "authorised_name", "", "ignore", "", ""]
    assert texts(ada.tree, "//*[@id='examples-1']") == ["Harbour Board"]

    mine = {
        "field-2": "parallel_names",
        "field-5": "start",
        "default-entity_type": "Corporate body",
    }
    ada.press("Use these columns", mine | {"language-2": "French"}, 422)
    assert "The language of the column Libellé must be a code" in ada.text
    ada.press("Use these columns", {"language-2": "fr", "field-0": "", "field-1": "ignore"}, 422)
    assert "needs a column for the identifier or for the name" in ada.text
    ada.press("Use these columns", {"field-0": "identifier", "field-1": "authorised_name"}).wait()
    address = str(ada.response.url)
    ada.follow("Choose the columns of book.xlsx")
    assert [ada.chosen(name) for name in mine] == list(mine.values())
    ada.open(address).press("Confirm the import").wait()
    said = column(store, "SELECT ?o { ?s isdf:identifier 'B1' ; (!isdf:none)/isdf:earliest? ?o }")
    assert {"Harbour Board", "Conseil du port", "Old", "1901-01-01"} <= set(said)
    assert "555" not in said
    assert column(store, "SELECT (LANG(?n) AS ?l) { ?s isdf:parallelName ?n }") == ["fr"]


def zipped(**files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(f"{name}.csv", text)
    return data.getvalue()


def test_the_api_maps_previews_and_confirms(site):
    store, api, _ = site
    archive = zipped(functions=sheet("Docks"), old=sheet("Estuaries"))
    files = [("../../set.zip", archive), ("C:\\x\\links.csv", "Term,Agency\nGB-D,Dock Office\n")]
    name = api.start(files, scope="east")
    found = api.wait(name, "needs_columns")
    assert found["files"] == ["set.zip", "links.csv"]
    [unknown] = [each for each in found["sheet_files"] if each["needs_columns"]]
    guess = unknown["sheets"][0]
    assert guess["columns"] == {"Term": "function", "Agency": "target_name"}
    api.post(name, "confirm", 409)
    api.post(name, "options", 422, json={"files": {"links.csv": {"columns": {"Term": "colour"}}}})
    own = {
        "kind": guess["kind"],
        "columns": guess["columns"],
        "defaults": {"relation": "performed by"},
    }
    api.post(name, "options", json={"scope": "east", "files": {"links.csv": own}})
    found = api.wait(name, "ready")
    assert (found["preview"]["descriptions"]["added"], found["preview"]["links"]["added"]) == (2, 1)
    api.post(name, "confirm", 409, params={"version": found["version"] + 1})
    api.post(name, "confirm", params={"version": found["version"]})
    api.post(name, "confirm", 409)
    assert api.wait(name, "landed")["revision"] == store.log()[-1].number
    assert pairs(store, "performedBy") == [("GB-D", "Dock Office")]
    assert not list(store.path.glob(f"staging/upload-{name}/*/"))

    name = api.start([("set.zip", zipped(functions=sheet("Drains")))])
    assert "old.csv is no longer in its archive" in api.wait(name, "ready")["preview"]["notices"][0]
    api.wait(api.post(name, "confirm"), "landed")
    assert names_in(store, "east") == ["Drains"]


def test_a_preview_that_another_import_has_overtaken_is_shown_again(site, write):
    store, api, _ = site
    same, other = (
        api.start([(f"{name}.csv", sheet(name))], scope="west") for name in ("Ferries", "Gates")
    )
    api.wait(same, "ready")
    api.wait(other, "ready")
    store.add(write("Gates.csv", sheet("Gardens")), scope="west")
    api.wait(api.post(same, "confirm"), "landed")
    found = api.wait(api.post(other, "confirm"), "ready")
    assert [each["name"] for each in found["preview"]["replaced"]] == ["Gates.csv"]
    assert api.client.delete(f"imports/{other}").status_code == 204
    assert api.client.get(f"imports/{other}").status_code == 404
    assert names_in(store, "west") == ["Ferries", "Gardens"]


def test_a_name_that_two_sources_have_is_asked_about(site, write):
    store, _, ada = site
    for scope in ("one", "two"):
        store.add(write(f"{scope}/twin.csv", sheet("Harbours")), scope=scope)
    ada.upload([("twin.csv", sheet("Islands")), ("notes.pdf", "%PDF")]).wait()
    assert "Several sources are called twin.csv" in ada.text
    choices = {"scope": "three", "file-0": "", "file-1": "leave out"}
    ada.press("Preview with these options", choices).wait().press("Confirm the import").wait()
    held = [names_in(store, scope) for scope in ("one", "two", "three")]
    assert held == [["Harbours"], ["Harbours"], ["Islands"]]
    # The command in turn replaces an upload that has the same name and much the same rows.
    result = store.add(write("three/twin.csv", sheet("Islands", "Jetties")), scope="three")
    assert (len(result.replaced), names_in(store, "three")) == (1, ["Islands", "Jetties"])


def test_faulty_uploads_are_refused_and_leave_nothing(site):
    store, api, ada = site
    before = store.log(), list(store.path.glob("staging/*"))
    assert "Choose at least one file" in api.start([], 422)
    assert api.client.post("imports", data={"files": "a.csv"}).status_code == 422
    assert (
        "Choose at least one file"
        in ada.open("/desk/imports").press("Upload and preview", status=422).text
    )
    assert "Two files are called a.csv" in api.start([("x/a.csv", "a"), ("y/a.csv", "b")], 422)
    assert "unknown field" in api.start([("a.csv", "a")], 422, colour="red")
    assert "At most 1 MB" in api.start([("a.csv", "a" * (1 << 20))], 413)
    assert "dmy or mdy" in ada.upload([("a.csv", "a")], 422, date_order="ymd", scope="kept").text
    assert ada.tree.xpath("//input[@name='scope']/@value") == ["kept"]
    ada.open("/desk/imports/..%2F..%2Fisdf.toml", 404)
    ada.upload([("a.csv", FUNCTIONS + 'GB-A,"Task\n')]).wait()
    assert "Nothing has changed. a.csv, row 2: a cell starts with a quote" in ada.text
    assert "It is discarded" in ada.press("Discard").text
    api.client.delete(f"imports/{api.start([('a.csv', sheet('Airports'))])}").raise_for_status()
    assert (store.log(), list(store.path.glob("staging/*"))) == before


def test_after_a_killed_server_an_import_says_whether_it_landed(store):
    token = add_account(store, "Ada", "editor")
    with Server("--store", store.path) as server:
        api = Api(server, token)
        name = api.start([("a.csv", sheet("Airports"))], scope="north")
        api.wait(name, "ready")
        upload = Upload(store._folder, name)
        # The landing waits for this lock, so the server dies in the middle of it.
        with FileLock(store.path / ".lock"):
            api.post(name, "confirm")
            assert api.client.delete(f"imports/{name}").status_code == 409
            os.kill(server.process.pid, signal.SIGKILL)
            wait_until(lambda: upload.job().state == "interrupted", 60)
    assert store.sources() == []

    upload.prepare()
    wait_until(lambda: upload.job().state == "ready", 120)
    upload.confirm("Ada")
    wait_until(lambda: upload.record().state == "landed", 120)
    # This is the record that a kill leaves between the commit and the end of the process.
    job = upload.record()
    job.state = "landing"
    upload.write(JOB, job)
    wait_until(lambda: upload.job().state == "landed")
    assert (upload.job().revision, names_in(store, "north")) == (1, ["Airports"])
    job.stamp = "of a commit that never came"
    upload.write(JOB, job)
    assert (upload.job().state, upload.job().revision) == ("interrupted", None)

    long_ago = (upload.path / "lock").stat().st_mtime - (KEPT_DAYS + 1) * 86400
    os.utime(upload.path / "lock", (long_ago, long_ago))
    assert (uploads_in(store._folder), upload.path.exists()) == ([], False)
