"""Signing in with a password or with the one-time link, and signing out."""

import re
from urllib.parse import quote, urlsplit

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from starlette.concurrency import run_in_threadpool

from isdf_api.web.desk.access import Form, NotSignedInError, refuse_another_site, router_for
from isdf_api.web.desk.state import desk_of
from isdf_api.web.page import Page, Reader
from isdf_graph.accounts import hashing
from isdf_graph.accounts.accounts import Account
from isdf_graph.common.messages import message

router = APIRouter(include_in_schema=False)
signed_in = router_for("contributor")

# Ties the sign-in form to the browser that asked for it.
_FORM_COOKIE = "isdf-sign-in"


def set_cookie(page: Page, response: Response, name: str, value: str) -> None:
    """Sets a cookie for the site, or with no value ends it. The route must be at the top of the site.

    It has no path, so the browser takes the folder of the address that it used, under any proxy.
    """
    request = page.request
    base = urlsplit(page.publication.base)
    is_public_address = (
        request.url.hostname == base.hostname or "x-forwarded-for" in request.headers
    )
    is_secure = request.url.scheme == "https" or (base.scheme == "https" and is_public_address)
    age = None if value else 0
    response.set_cookie(
        name, value, age, path=None, secure=is_secure, httponly=True, samesite="lax"
    )


def own_address(page: Page, path: str) -> str:
    """Returns the address of a page of this site, from its path. Anything else leads to the desk."""
    is_own = re.fullmatch(r"[\w~:-]+(?:/[\w~:%-][\w~:%.-]*)*(?:\?[!-~]*)?", path, re.ASCII)
    return page.root + (path if is_own else "desk")


def start_session(page: Page, account: Account, following: str) -> Response:
    desk = desk_of(page.request)
    if earlier := page.request.cookies.get(desk.cookie):
        desk.sessions.end(earlier)
    response = RedirectResponse(own_address(page, following), 303)
    set_cookie(page, response, desk.cookie, desk.sessions.start(account))
    return response


def sign_in_page(
    page: Page, status: int, following: str, name: str = "", error: str = ""
) -> Response:
    page.request.scope["is_private"] = True
    token = page.request.cookies.get(_FORM_COOKIE, "")
    if not re.fullmatch(r"[\w-]{43}", token, re.ASCII):
        token = hashing.new_secret()
    response = page.render(
        "desk/sign_in.html", status, token=token, following=following, name=name, error=error
    )
    set_cookie(page, response, _FORM_COOKIE, token)
    return response


@router.get("/sign-in")
async def form(page: Reader, next: str = "", link: str = "") -> Response:
    page.request.scope["is_private"] = True
    if link and not page.request.scope["is_head"]:
        if account := desk_of(page.request).use_local_link(link):
            return await run_in_threadpool(start_session, page, account, next)
        if not page.visitor:
            used = message("This link has been used. Start the server again to get a new one.")
            return sign_in_page(page, 403, next, error=used)
    if page.visitor:
        return RedirectResponse(own_address(page, next), 303)
    return sign_in_page(page, 200, next)


@router.post("/sign-in")
def sign_in(page: Reader, fields: Form) -> Response:
    request = page.request
    request.scope["is_private"] = True
    refuse_another_site(request)
    name, following = fields.get("name", ""), fields.get("next", "")
    if not hashing.is_same(request.cookies.get(_FORM_COOKIE, ""), fields.get("csrf", "")):
        error = message("The form has expired, or cookies are switched off. Try again.")
        return sign_in_page(page, 403, following, name, error)
    account = checked_password(request, name, fields.get("password", ""))
    if account is None:
        return sign_in_page(
            page, 401, following, name, message("The name or the password is wrong.")
        )
    return start_session(page, account, following)


def checked_password(request: Request, name: str, password: str) -> Account | None:
    """Returns the account if the password is its own. After too many failures, the answer is 429."""
    desk, address = desk_of(request), request.client.host if request.client else ""
    if wait := desk.sessions.count_try(name, address):
        said = message("There have been too many tries. Wait %(number)s seconds.", number=wait)
        raise HTTPException(429, said, {"Retry-After": str(wait)})
    account = desk.accounts.with_password(name, password)
    if account:
        desk.sessions.forgive(name, address)
    return account


@signed_in.post("/sign-out")
def sign_out(page: Reader) -> Response:
    desk = desk_of(page.request)
    desk.sessions.end(page.request.cookies.get(desk.cookie, ""))
    response = RedirectResponse(page.url(), 303)
    set_cookie(page, response, desk.cookie, "")
    return response


def ask_to_sign_in(page: Page, error: NotSignedInError) -> Response:
    """Leads a browser to the sign-in form. A form that it has sent is kept, to be sent again."""
    request = page.request
    if request.method == "GET":
        path = quote(request.scope["path"][1:])
        following = f"{path}?{request.url.query}" if request.url.query else path
        return RedirectResponse(page.url("sign-in", next=following), 303)
    fields = error.fields.multi_items() if error.fields else []
    kept = [(name, value) for name, value in fields if name != "csrf" and "password" not in name]
    response = page.render(
        "desk/send_again.html", error.status_code, fields=kept, message=error.detail
    )
    response.headers.update(error.headers or {})
    return response
