"""Accounts, sessions, tokens and single sign-on."""

import os
import shutil
import sqlite3
import subprocess
from contextlib import closing

import httpx
import pytest
from oidc_provider_mock import run_server_in_thread

from helpers import BASE, FUNCTIONS, Server, isdf, program, wait_until, with_settings
from isdf_graph import IsdfError
from isdf_graph.accounts.accounts import Account
from isdf_graph.accounts.sessions import Sessions
from signed_in import PASSWORD, Visitor, accounts_of, add_account, local_link


def is_signed_in(visitor):
    return visitor.client.get("/api/revisions", headers={"Accept": "*/*"}).status_code == 200


def test_the_commands(store):
    def user(*arguments, **more):
        return isdf("user", *arguments, "--store", store.path, **more)

    user("add", "Ngaire", "--role", "editor")
    assert accounts_of(store).with_password("Ngaire", "") is None
    assert "already" in user("add", "NGAIRE", code=2).stderr
    assert "at least 8" in user("password", "ngaire", stdin="short\n", code=2).stderr
    user("password", "ngaire", stdin="kia ora, café\r\n")
    token = user("token", "ngaire").stdout.strip()
    assert user("list").stdout.splitlines()[2].split() == ["Ngaire", "editor", "yes", "no", "1"]
    assert (
        accounts_of(store).with_password("ngaire", "kia ora, cafe\u0301")
        == accounts_of(store).with_token(token)
        is not None
    )
    with closing(sqlite3.connect(store.path / "catalogue.sqlite")) as catalogue:
        stored = "\n".join(catalogue.iterdump())
    assert "$argon2id$" in stored
    assert token not in stored
    assert "kia ora" not in stored
    user("remove", "Ngaire")
    accounts_of(store).add("Ngaire", "admin")
    assert accounts_of(store).with_token(token) is None
    assert store.log() == []


@pytest.mark.parametrize("name", ["", " ", "a\nb", "\x1b[2J", "x" * 300, "\udcff"])
def test_a_name_is_one_short_line(store, name):
    with pytest.raises(IsdfError, match="one short line"):
        accounts_of(store).add(name, "editor")


def test_a_rollback_leaves_the_accounts_and_a_backup_has_them(store, write, tmp_path):
    store.add(write("f.csv", FUNCTIONS + "F1,Function,Water,\n"))
    add_account(store, "ann", "editor")
    store.rollback(0)
    assert [each.name for each in accounts_of(store).all()] == ["ann"]
    (tmp_path / "restored").mkdir()
    shutil.copy(store.path / "catalogue.sqlite", tmp_path / "restored")
    assert accounts_of(type(store)(tmp_path / "restored")).all() == accounts_of(store).all()


def test_a_session_ends_with_its_account_its_password_or_signing_out(office):
    accounts = accounts_of(office.store)
    add_account(office.store, "ann", "editor", password=True)
    ends = (
        lambda visitor: visitor.press("Sign out"),
        lambda visitor: accounts.set_password("ann", PASSWORD),
        lambda visitor: (
            accounts.remove("ann"),
            add_account(office.store, "ann", "admin", password=True),
        ),
    )
    for end in ends:
        visitor = Visitor(office).sign_in("Ann")
        cookies = httpx.Cookies(visitor.client.cookies)
        assert is_signed_in(visitor)
        end(visitor)
        visitor.client.cookies = cookies
        assert not is_signed_in(visitor)


def test_the_cookie_and_where_signing_in_leads(office):
    visitor = Visitor(office).open("/desk/history", iri="function/NZ:1")
    visitor.press("Sign in", {"name": "the editor", "password": PASSWORD})
    assert str(visitor.response.url).endswith("/desk/history?iri=function%2FNZ%3A1")
    cookie = visitor.response.history[0].headers["set-cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=lax" in cookie
    assert (
        cookie.partition("=")[2].partition(";")[0].encode()
        not in (office.store.path / "sessions.sqlite").read_bytes()
    )
    for elsewhere in (
        "//example.org/",
        "https://example.org/",
        "../x",
        "a/../../x",
        "\\example.org",
        "a\r\nb: c",
    ):
        response = visitor.client.get(
            "/sign-in", params={"next": elsewhere}, follow_redirects=False
        )
        assert response.headers["location"] == "./desk"


def test_signing_in_needs_the_form_and_is_throttled(office):
    add_account(office.store, "bob", "editor", password=True)
    assert (
        office.client.post("/sign-in", data={"name": "bob", "password": PASSWORD}).status_code
        == 403
    )
    office.client.cookies.clear()
    visitor = Visitor(office)
    for name in ("bob", "nobody at all"):
        for _ in range(5):
            assert (
                "The name or the password is wrong."
                in visitor.sign_in(name, "a wrong guess", 401).text
            )
        assert "too many tries" in visitor.sign_in(name, PASSWORD, 429).text
        assert 0 < int(visitor.response.headers["retry-after"]) <= 31
    assert is_signed_in(Visitor(office).sign_in("the editor"))


def test_waits_grow_and_pass_and_sessions_expire(tmp_path):
    now = [1e9]
    sessions = Sessions(tmp_path, lambda: now[0])
    assert [sessions.count_try("ann", "here") for _ in range(6)] == [0] * 5 + [31]
    now[0] += 31
    assert [sessions.count_try("Ann", "there") for _ in range(2)] == [0, 61]
    assert [sessions.count_try(f"name {n}", "here") for n in range(46)][-2:] == [0, 31]
    secret = sessions.start(Account("ann", "Ann", "editor", "stamp"))
    for hours in [11] * 30:
        now[0] += hours * 3600
        assert sessions.find(secret).account == "ann"
    now[0] += 11 * 3600
    assert sessions.find(secret) is None
    secret = sessions.start(Account("ann", "Ann", "editor", "stamp"))
    now[0] += 13 * 3600
    assert sessions.find(secret) is None


def test_an_admin_manages_accounts_and_settings_in_the_browser(office):
    admin = office.as_("admin").open("/desk/accounts")
    admin.press("Add the account", {"name": "<b>Aaron", "role": "contributor"})
    Visitor(office).sign_in("<b>Aaron", "", 401)
    admin.press("Set the password", {"password": PASSWORD}).press(
        "Change the role", {"role": "editor"}
    )
    token = admin.press("Make an API token").tree.get_element_by_id("token").text
    assert accounts_of(office.store).with_token(token).role == "editor"
    aaron = Visitor(office).sign_in("<b>Aaron").open("/desk/account")
    assert (
        "not your present"
        in aaron.press(
            "Set the password", {"present_password": "no", "password": "x" * 9}, 422
        ).text
    )
    admin.open("/desk/accounts").press("Remove the account", {"sure": "on"})
    assert not is_signed_in(aaron)
    assert (
        "own account"
        in office.api("admin", "DELETE", "/api/account", status=422, name="THE ADMIN").text
    )

    (office.store.path / "isdf.toml").write_text("# Ours\nwithhold_drafts = true\nworkers = 3\n")
    admin.open("/desk/settings").press("Save", {"base_iri": "no address"}, 422)
    admin.press("Save", {"title": 'The "Rivers" <Archive>', "base_iri": BASE})
    assert "&lt;Archive&gt;" in office.get("/", "text/html").text
    assert (
        (office.store.path / "isdf.toml")
        .read_text()
        .startswith("# Ours\nwithhold_drafts = true\nworkers = 3\n")
    )
    assert (
        office.api("admin", "PATCH", "/api/settings", {"licence": "CC0"}).json()["title"]
        == 'The "Rivers" <Archive>'
    )


def test_the_local_link_works_once_and_only_on_loopback(store):
    assert (
        "loopback"
        in isdf(
            "serve", "--edit", "--host", "0.0.0.0", "--port", 0, "--store", store.path, code=2
        ).stderr
    )
    assert not store.path.exists()
    with Server("--store", store.path, "--edit") as server:
        Visitor(server).open("/sign-in", 403, link="a guess")
        server.client.head(local_link(server))
        visitor = Visitor(server).open(local_link(server))
        assert "Describe a first function" in visitor.text
        assert "has been used" in Visitor(server).open(local_link(server), 403).text
    add_account(store, "ann", "editor")
    with Server("--store", store.path) as server:
        assert (
            server.client.get(
                "/api/revisions",
                headers={"Cookie": "; ".join(map("=".join, visitor.client.cookies.items()))},
            ).status_code
            == 401
        )


def test_a_first_account_opens_the_desk_and_a_replica_refuses_writes(store, write, tmp_path):
    store.add(write("f.csv", FUNCTIONS + "F1,Function,Water,\n"))

    def patch(server):
        return server.client.patch(
            "/api/description?iri=function/F1", json={"history": "New"}, headers=token
        ).status_code

    with Server("--store", store.path) as server:
        assert server.get("/sign-in").status_code == 404
        token = add_account(store, "ann", "editor")
        assert patch(server) == 200
    replica = tmp_path / "replica"
    for names in (["editions", "isdf.toml"], ["catalogue.sqlite"]):
        subprocess.run(
            [program("rsync"), "-a", *(store.path / name for name in names), f"{replica}/"],
            check=True,
        )
    for arguments in ((replica,), (store.path, "--read-only")):
        with Server("--store", *arguments) as server:
            assert (patch(server), server.get("/sign-in").status_code) == (405, 404)
            assert "New" in server.get("/function/F1").text


@pytest.fixture(scope="module")
def provider():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(
            "AUTHLIB_INSECURE_TRANSPORT", "1"
        )  # For the provider, which has no certificate.
        with run_server_in_thread() as server:
            yield f"http://127.0.0.1:{server.server_port}"


def test_single_sign_on(store, provider):
    with_settings(store, oidc_issuer=provider, oidc_client_id="isdf")
    add_account(store, "ann@example.org", "editor")
    add_account(store, "bob@example.org", "admin")
    people = {
        "1": {"email": "Ann@example.org"},
        "2": {"email": "ann@example.org"},
        "3": {"email": "bob@example.org", "email_verified": False},
        "4": {"email": "stranger@example.org"},
    }
    for subject, claims in people.items():
        httpx.put(f"{provider}/users/{subject}", json=claims, trust_env=False).raise_for_status()
    environment = {
        name: value for name, value in os.environ.items() if name != "AUTHLIB_INSECURE_TRANSPORT"
    }
    with Server(
        "--store", store.path, env=environment | {"ISDF_OIDC_CLIENT_SECRET": "secret"}
    ) as server:

        def way_back(visitor, subject):
            at_provider = visitor.client.get("/sign-in-sso?next=desk/revisions").url
            assert at_provider.params["code_challenge_method"] == "S256"
            return visitor.client.post(
                at_provider, data={"sub": subject}, follow_redirects=False
            ).headers["location"]

        ann = Visitor(server)
        assert "through your organisation" in ann.open("/sign-in").text
        address = way_back(ann, "1")
        # It is of no use in another browser, with another state, or a second time.
        Visitor(server).open(address, 400)
        assert ann.open(address).response.url.path == "/desk/revisions"
        ann.press("Sign out").open(address, 400)
        ann.open(way_back(ann, "1").replace("state=", "state=x"), 401)
        assert not is_signed_in(ann)
        for subject in "234":
            visitor = Visitor(server)
            assert "no account here" in visitor.open(way_back(visitor, subject), 403).text
        with_settings(store, oidc_issuer=f"{provider}/nothing", oidc_client_id="isdf")
        wait_until(lambda: Visitor(server).client.get("/sign-in-sso").status_code == 503)
