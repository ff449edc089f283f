"""Signs in to a real server, as a browser with no script would."""

import re

import httpx
import lxml.html

from helpers import wait_until
from isdf_graph.accounts.accounts import Accounts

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
