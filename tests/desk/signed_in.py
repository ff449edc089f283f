"""Signs in to a real server, as a browser with no script would."""

import re

import httpx
import lxml.html

from helpers import Server, wait_until, with_settings
from isdf_graph import Store
from isdf_graph.accounts.accounts import ROLES, Accounts

PASSWORD = "correct horse"


def accounts_of(store):
    return Accounts(store._folder)


def add_account(store, name, role, *, password=False):
    """Returns the headers with which the new account uses the JSON API."""
    accounts = accounts_of(store)
    accounts.add(name, role)
    if password:
        accounts.set_password(name, PASSWORD)
    return {"Authorization": f"Bearer {accounts.new_token(name)}"}


def local_link(server):
    """The link that `isdf serve --edit` has printed."""
    return wait_until(lambda: re.search(r"http://\S+/sign-in\?link=\S+\n", server.log))[0].strip()


class Visitor:
    """Keeps cookies, follows redirects and sends forms. `tree` is the last page."""

    def __init__(self, server, **headers):
        headers = {"Accept": "text/html"} | headers
        self.client = httpx.Client(
            base_url=server.url,
            timeout=120,
            trust_env=False,
            follow_redirects=True,
            headers=headers,
        )

    def _show(self, response, status):
        self.response = response
        self.tree = lxml.html.fromstring(response.text, base_url=str(response.url))
        assert response.status_code == status, self.text[:3000]
        return self

    @property
    def text(self):
        return " ".join(self.tree.xpath("string(//main)").split())

    def open(self, path, status=200, **parameters):
        return self._show(self.client.get(path, params=parameters or None), status)

    def press(self, button, fields=None, status=200):
        """Sends the form of the first button with these words, with some fields changed."""
        found = self.tree.xpath("//button[normalize-space() = $words]", words=button)
        assert found, f"no button “{button}” in: {self.text[:3000]}"
        owner = found[0].get("form")
        form = self.tree.get_element_by_id(owner) if owner else next(found[0].iterancestors("form"))
        values = {}
        for name, value in form.form_values():
            values.setdefault(name, []).append(value)
        for name in fields or ():
            assert name in form.inputs, f"no field {name}"
        values |= fields or {}
        if found[0].get("name"):
            values[found[0].get("name")] = found[0].get("value", "")
        address = form.action or self.response.url
        if form.method == "GET":
            return self._show(self.client.get(address, params=values), status)
        return self._show(self.client.post(address, data=values), status)

    def sign_in(self, name, password=PASSWORD, status=200):
        return self.open("/sign-in").press("Sign in", {"name": name, "password": password}, status)


SHEET = """identifier,type,authorised_name,authorised_name@fr,dates,history,status,part_of,performed_by,Shelf
NZ/1,Function,Water,Eau,1900-,,Final,,,A|B
NZ/2,Activity,Dams,,1910-1950,Built dams.,Final,NZ/1,B1|Lost Office,
NZ/3,Function,Land,,1900-,,,,B1,
NZ/4,Activity,Zebra crossings,,1950-,,Draft,NZ/3,B1,
"""
BODIES = "identifier,entity_type,authorised_name,other_names@mi\nB1,Corporate body,Works Board,Te Poari\nB2,Corporate body,Energy Ministry,\n"


class Office(Server):
    """Each account is named for its role. `tokens` has the headers of each for the JSON API."""

    def __init__(self, folder):
        self.folder = folder
        self.store = with_settings(
            Store(folder / "store", notify=lambda _: None), withhold_drafts=True
        )
        self.import_file("bodies.csv", BODIES)
        self.import_file("functions.csv", SHEET)
        self.tokens = {
            role: add_account(self.store, f"the {role}", role, password=True) for role in ROLES
        }
        self._visitors = {}
        super().__init__("--store", self.store.path)

    def import_file(self, name, text):
        (self.folder / name).write_text(text)
        self.store.add(self.folder / name)

    def as_(self, role):
        if role not in self._visitors:
            self._visitors[role] = Visitor(self).sign_in(f"the {role}")
        return self._visitors[role]

    def api(self, role, method, path, body=None, status=200, headers=None, **parameters):
        headers = self.tokens.get(role, {}) | (headers or {})
        response = self.client.request(
            method, path, json=body, params=parameters or None, headers=headers
        )
        assert response.status_code == status, response.text
        return response

    def new_function(self, name, **fields):
        """Gives a test a description of its own, and returns the IRI."""
        fields = {"identifier": f"NZ/{name}", "type": "Function", "authorised_name": name} | fields
        step = {"action": "create", "kind": "function", "set": fields}
        return self.api("editor", "POST", "/api/changes", {"steps": [step]}).json()["iri"]

    def elements(self, iri, role=None):
        found = self.api(role, "GET", "/api/description", iri=iri).json()["elements"]
        return {name: [each["value"] for each in values] for name, values in found.items()}
