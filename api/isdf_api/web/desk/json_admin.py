"""The JSON API for accounts and settings."""

from collections.abc import Callable
from typing import Any

import msgspec
from fastapi import HTTPException

from isdf_api.web.desk.access import SignedIn, read_json, router_for
from isdf_api.web.desk.admin import SETTINGS, refuse_to_lock_out, save_settings
from isdf_api.web.desk.json_shapes import body_of
from isdf_api.web.desk.state import desk_of
from isdf_api.web.page import Page, Reader
from isdf_graph.accounts.accounts import Account, Role
from isdf_graph.common.errors import IsdfError, NotFoundError, StoreError

router = router_for("admin", is_api=True)


class NewAccount(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    role: Role


class AccountChange(msgspec.Struct, forbid_unknown_fields=True):
    role: Role | None = None
    password: str | None = None
    revoke_tokens: bool = False
    new_token: bool = False


class SettingsChange(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    title: str | None = None
    publisher: str | None = None
    licence: str | None = None
    base_iri: str | None = None
    withhold_drafts: bool | None = None


def _account_json(account: Account) -> dict[str, Any]:
    return {
        name: getattr(account, name)
        for name in ("name", "role", "has_password", "uses_sso", "tokens")
    }


async def _write(page: Page, work: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    page.publication.edition.release()
    try:
        return await desk_of(page.request).write(work)
    except (NotFoundError, StoreError):
        raise
    except IsdfError as error:
        raise HTTPException(422, page.say(error)) from None


@router.get("/api/accounts", summary="List the accounts")
def accounts(page: Reader) -> list[dict[str, Any]]:
    return list(map(_account_json, desk_of(page.request).accounts.all()))


@router.post("/api/accounts", summary="Add an account", openapi_extra=body_of(NewAccount))
async def add_account(page: Reader) -> dict[str, Any]:
    given, accounts = await read_json(page.request, NewAccount), desk_of(page.request).accounts
    return await _write(page, lambda: _account_json(accounts.add(given.name, given.role)))


@router.patch("/api/account", summary="Change an account", openapi_extra=body_of(AccountChange))
async def change_account(page: Reader, visitor: SignedIn, name: str) -> dict[str, Any]:
    given, accounts = await read_json(page.request, AccountChange), desk_of(page.request).accounts

    def work() -> dict[str, Any]:
        if given.role:
            refuse_to_lock_out(visitor, name)
        if given.password is not None:
            accounts.set_password(name, given.password)
        if given.role:
            accounts.set_role(name, given.role)
        if given.revoke_tokens:
            accounts.revoke_tokens(name)
        token = {"token": accounts.new_token(name)} if given.new_token else {}
        return _account_json(accounts.require(name)) | token

    return await _write(page, work)


@router.delete("/api/account", summary="Remove an account")
async def remove_account(page: Reader, visitor: SignedIn, name: str) -> dict[str, Any]:
    def work() -> dict[str, Any]:
        refuse_to_lock_out(visitor, name)
        desk_of(page.request).accounts.remove(name)
        return {"removed": name}

    return await _write(page, work)


@router.get("/api/settings", summary="Give the settings that an admin may change")
def settings(page: Reader) -> dict[str, Any]:
    present = desk_of(page.request).folder.settings()
    return {name: getattr(present, name) for name in SETTINGS}


@router.patch(
    "/api/settings", summary="Change some settings", openapi_extra=body_of(SettingsChange)
)
async def change_settings(page: Reader) -> dict[str, Any]:
    given = await read_json(page.request, SettingsChange)

    def work() -> dict[str, Any]:
        save_settings(page, msgspec.to_builtins(given))
        return settings(page)

    return await _write(page, work)
