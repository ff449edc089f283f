"""The pages for accounts and settings: one's own account, and an admin's."""

from collections.abc import Callable
from typing import Any

from fastapi import HTTPException, Response
from starlette.concurrency import run_in_threadpool

from isdf_api.web.desk.access import NOT_ALLOWED, Fields, Form, SignedIn, router_for
from isdf_api.web.desk.signing_in import checked_password
from isdf_api.web.desk.state import Visitor, desk_of
from isdf_api.web.page import Page, Reader
from isdf_graph.accounts.accounts import ROLES, Accounts, key_of
from isdf_graph.common.errors import IsdfError
from isdf_graph.common.messages import message
from isdf_graph.common.settings import checked_base
from isdf_graph.common.text import one_line
from isdf_graph.store.settings_file import change_settings

own = router_for("contributor")
router = router_for("admin")

# The others limit the server or name its sign-on provider, and are for whoever runs the machine.
SETTINGS = ("title", "publisher", "licence", "base_iri", "withhold_drafts")


def refuse_to_lock_out(visitor: Visitor, name: str) -> None:
    if key_of(name) == visitor.account.key:
        raise IsdfError(message("You cannot remove your own account, or change its role."))


def _accounts_page(page: Page, status: int = 200, **values: Any) -> Response:
    values = {"error": "", "token": "", "fields": Fields()} | values
    accounts = desk_of(page.request).accounts.all()
    return page.render("desk/accounts.html", status, accounts=accounts, roles=ROLES, **values)


@router.get("/desk/accounts")
def accounts(page: Reader) -> Response:
    return _accounts_page(page)


def _manage(accounts: Accounts, visitor: Visitor, fields: Fields) -> str:
    """Does what one of the page's forms asks for, and returns any new token."""
    action, name = fields.get("do"), fields.get("name", "")
    if action in ("role", "remove"):
        refuse_to_lock_out(visitor, name)
    if action == "add":
        accounts.add(name, fields.get("role", ""))
    elif action == "role":
        accounts.set_role(name, fields.get("role", ""))
    elif action == "password":
        accounts.set_password(name, fields.get("password", ""))
    elif action == "token":
        return accounts.new_token(name)
    elif action == "revoke":
        accounts.revoke_tokens(name)
    elif action == "remove" and fields.get("sure"):
        accounts.remove(name)
    else:
        raise IsdfError(message("Nothing was changed."))
    return ""


async def _write(
    page: Page, work: Callable[[], str], render: Callable[..., Response], fields: Fields
) -> Response:
    """Runs a change to an account. A new token is shown this once, and anything else leads back."""
    try:
        token = await desk_of(page.request).write(work)
    except IsdfError as error:
        return await run_in_threadpool(render, page, 422, error=error, fields=fields)
    if token:
        return await run_in_threadpool(render, page, token=token, fields=fields)
    return page.go_to(page.url(page.request.scope["path"][1:]), message("The change is saved."))


@router.post("/desk/accounts")
async def manage(page: Reader, visitor: SignedIn, fields: Form) -> Response:
    accounts = desk_of(page.request).accounts
    return await _write(page, lambda: _manage(accounts, visitor, fields), _accounts_page, fields)


def _own_page(page: Page, status: int = 200, **values: Any) -> Response:
    return page.render("desk/account.html", status, **{"error": "", "token": ""} | values)


@own.get("/desk/account")
def own_account(page: Reader) -> Response:
    return _own_page(page)


@own.post("/desk/account")
async def manage_own(page: Reader, visitor: SignedIn, fields: Form) -> Response:
    """A new password needs the present one. A token cannot make another, so ending it ends its use."""
    accounts, name, action = desk_of(page.request).accounts, visitor.account.name, fields.get("do")
    if visitor.is_local or not visitor.csrf or action not in ("password", "token", "revoke"):
        raise HTTPException(403, NOT_ALLOWED)
    present = fields.get("present_password", "")
    if action == "password" and not await run_in_threadpool(
        checked_password, page.request, name, present
    ):
        return _own_page(page, 422, error=message("That is not your present password."))
    asked = Fields([*fields.multi_items(), ("name", name)])
    return await _write(page, lambda: _manage(accounts, visitor, asked), _own_page, fields)


def _settings_page(
    page: Page, status: int = 200, error: object = "", fields: Fields | None = None
) -> Response:
    settings = desk_of(page.request).folder.settings()
    present = Fields([(name, str(getattr(settings, name) or "")) for name in SETTINGS])
    return page.render("desk/settings.html", status, error=error, fields=fields or present)


@router.get("/desk/settings")
def settings(page: Reader) -> Response:
    return _settings_page(page)


def save_settings(page: Page, values: dict[str, str | bool]) -> str:
    """Writes some of the `SETTINGS`. It takes the store's lock."""
    values = {
        name: one_line(value) if isinstance(value, str) else value for name, value in values.items()
    }
    try:
        if "base_iri" in values:
            values["base_iri"] = checked_base(str(values["base_iri"]))
    except ValueError:
        raise IsdfError(
            message("The public address starts with http:// or https://, and has no ? or #.")
        ) from None
    change_settings(desk_of(page.request).folder, values)
    return ""


@router.post("/desk/settings")
async def change(page: Reader, fields: Form) -> Response:
    if not all(name in fields for name in SETTINGS[:-1]):
        return _settings_page(page, 422, message("Nothing was changed."))
    values: dict[str, str | bool] = {name: fields[name] for name in SETTINGS[:-1]}
    values["withhold_drafts"] = bool(fields.get("withhold_drafts"))
    page.publication.edition.release()
    return await _write(page, lambda: save_settings(page, values), _settings_page, fields)
