"""Every route that the server has, against every role and against no login."""

import re

import pytest

from helpers import BASE, Server
from isdf_api.web import server as web
from isdf_api.web.desk.routes import DESK_ROUTERS
from signed_in import Visitor

ROLES = [None, "contributor", "editor", "admin"]
# Who may use a route, by the start of its path. The first that fits counts.
RULES = [
    ("/sign-in", None),
    ("/desk/accounts", "admin"),
    ("/desk/settings", "admin"),
    ("/api/account", "admin"),
    ("/api/settings", "admin"),
    ("/desk/import", "editor"),
    ("/desk/source", "editor"),
    ("/api/import", "editor"),
    ("/api/source", "editor"),
    ("/", "contributor"),
]
# The routes of the public site that take a POST. None of them writes.
READING_POSTS = {"/sparql", "/validate", "/reconcile"}
DRAFT = f"{BASE}function/NZ:4"
PARAMETERS = {
    "iri": DRAFT,
    "about": DRAFT,
    "root": f"{BASE}function/NZ:3",
    "q": "crossings",
    "number": "1",
    "name": "nobody",
}


def routes_of(routers):
    for route in (route for router in routers for route in router.routes):
        address = route.path_format.replace("{path}", "function/NZ:4")
        for method in sorted(route.methods - {"HEAD"}):
            yield method, route.path_format, re.sub(r"{\w+}", "1", address)


PUBLIC = list(routes_of(module.router for module in web._ROUTES))
DESK = list(routes_of(DESK_ROUTERS))


def least_role(path):
    return next(role for start, role in RULES if path.startswith(start))


def test_these_are_all_the_routes_and_the_public_ones_only_read(office):
    documented = office.client.get("/openapi.json").json()["paths"]
    found = {(method, path) for method, path, _ in PUBLIC + DESK} | {("GET", "/health")}
    assert {(method.upper(), path) for path in documented for method in documented[path]} <= found
    assert ("PATCH", "/api/description") in found
    assert {(method, path) for method, path, _ in PUBLIC if method != "GET"} == {
        ("POST", path) for path in READING_POSTS
    }


@pytest.mark.parametrize("role", ROLES)
@pytest.mark.parametrize("by", ["token", "session"])
def test_each_route_admits_just_the_roles_that_it_should(office, role, by):
    headers, client = office.tokens.get(role, {}), office.client
    if role and by == "session":
        visitor = Visitor(office).sign_in(f"the {role}")
        headers, client = (
            {"X-CSRF-Token": visitor.tree.xpath("string(//*[@name='csrf']/@value)")},
            visitor.client,
        )
    elif by == "session":
        headers = {"Authorization": "Bearer isdf_not-a-token"}
    revisions = len(office.store.log())
    for method, path, address in sorted(PUBLIC + DESK, key=lambda each: each[1] == "/sign-out"):
        # Nothing that is sent here is a change that could be made.
        parameters = PARAMETERS | ({"iri": "nothing", "number": "0"} if method != "GET" else {})
        response = client.request(
            method,
            address,
            params=parameters,
            headers=headers | {"Accept": "*/*"},
            follow_redirects=False,
        )
        needed = least_role(path) if (method, path, address) in DESK else None
        said = f"{method} {path}: {response.status_code} {response.text[:200]}"
        assert response.status_code < 500, said
        if ROLES.index(role) < ROLES.index(needed):
            assert response.status_code == (403 if role else 401), said
        elif (method, path) not in (("POST", "/sign-in"), ("POST", "/desk/account")):
            assert response.status_code not in (401, 403), said
        if role is None:
            assert not re.search("(?i)zebra|the (editor|admin|contributor)", response.text), said
        if (role and not path.startswith("/static")) or needed:
            assert response.headers["cache-control"] == "private, no-store", said
    assert len(office.store.log()) == revisions


def test_no_write_of_a_session_is_taken_without_its_token_or_from_another_site(office):
    visitor = office.as_("admin").open("/desk")
    token = visitor.tree.xpath("string(//*[@name='csrf']/@value)")
    others = office.as_("editor").open("/desk").tree.xpath("string(//*[@name='csrf']/@value)")
    writes = [each for each in DESK if each[0] != "GET" and least_role(each[1])]
    assert len(writes) > 20
    for method, path, address in writes:
        for sent in (
            {},
            {"data": {"csrf": others}},
            {"files": {"csrf": (None, "")}},
            {"data": {"csrf": token}, "headers": {"Origin": "http://127.0.0.1:1"}},
            {"data": {"csrf": token}, "headers": {"Sec-Fetch-Site": "same-site"}},
        ):
            assert visitor.client.request(method, address, **sent).status_code == 403, (path, sent)


def test_with_no_accounts_none_of_the_desk_is_there(store, write):
    store.add(write("f.csv", "identifier,type,authorised_name\nF1,Function,Water\n"))
    with Server("--store", store.path) as server:
        for method, path, address in DESK:
            assert server.client.request(method, address).status_code == (
                404 if method == "GET" else 405
            ), path
        assert "Sign in" not in server.get("/", "text/html").text
        assert "/api/changes" not in server.get("/openapi.json").text
    assert not (store.path / "sessions.sqlite").exists()
