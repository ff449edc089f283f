"""Single sign-on through OpenID Connect. Authlib does the protocol, and checks the ID token."""

import logging
import os
import time
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from fastapi import APIRouter, HTTPException, Response
from starlette.concurrency import run_in_threadpool

from isdf_api.web.desk.signing_in import set_cookie, sign_in_page, start_session
from isdf_api.web.desk.state import desk_of
from isdf_api.web.page import Page, Reader
from isdf_graph.accounts.hashing import new_secret
from isdf_graph.common.i18n import translatable
from isdf_graph.common.messages import message
from isdf_graph.common.text import printable

router = APIRouter(include_in_schema=False)

_COOKIE = "isdf-sso"
_SECONDS_TO_RETURN, _MOST_WAITING = 600, 10_000
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


class _Attempt(NamedTuple):
    """A sign-in that has gone to the provider. Authlib keeps its state and nonce in `session`."""

    started: float
    following: str
    session: dict[str, Any]


# By the secret in the browser's cookie, the oldest first.
_attempts: dict[str, _Attempt] = {}


@cache
def _client_for(issuer: str, client_id: str) -> Any:
    from authlib.integrations.starlette_client import OAuth

    return OAuth().register(
        "provider",
        client_id=client_id,
        client_secret=os.environ.get("ISDF_OIDC_CLIENT_SECRET"),
        server_metadata_url=f"{issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid email profile",
            "code_challenge_method": "S256",
            "timeout": 20,
        },
    )


def _client(page: Page) -> Any:
    page.request.scope["is_private"] = True
    if not page.settings.oidc_issuer:
        raise HTTPException(404, translatable("There is nothing at this address."))
    return _client_for(page.settings.oidc_issuer, page.settings.oidc_client_id)


def _return_address(page: Page) -> str:
    """Returns where the provider sends the browser back: under the base IRI, unless that is local."""
    request, base = page.request, page.publication.base
    if urlsplit(base).hostname in _LOOPBACK and request.url.hostname in _LOOPBACK:
        base = f"{request.url.scheme}://{request.url.netloc}{request.scope['prefix']}/"
    return f"{base}sign-in-return"


def _failure(page: Page, status: int, following: str, cause: Exception) -> Response:
    logging.getLogger("uvicorn.error").warning(printable(f"Single sign-on failed: {cause!r}"))
    error = message("Single sign-on did not work. Try again, or tell whoever runs this site.")
    return sign_in_page(page, status, following, error=error)


@router.get("/sign-in-sso")
async def go_to_provider(page: Reader, next: str = "") -> Response:
    client, attempt = _client(page), _Attempt(time.monotonic(), next[:2000], {})
    page.request.scope["session"] = attempt.session
    try:
        response: Response = await client.authorize_redirect(page.request, _return_address(page))
    except Exception as error:  # Authlib passes on whatever a bad answer from the provider causes.
        return _failure(page, 503, next, error)
    if len(_attempts) >= _MOST_WAITING:
        del _attempts[min(_attempts, key=lambda secret: _attempts[secret].started)]
    secret = new_secret()
    _attempts[secret] = attempt
    set_cookie(page, response, _COOKIE, secret)
    return response


@router.get("/sign-in-return")
async def come_back(page: Reader) -> Response:
    client, settings = _client(page), page.settings
    attempt = _attempts.pop(page.request.cookies.get(_COOKIE, ""), None)
    if attempt is None or time.monotonic() - attempt.started > _SECONDS_TO_RETURN:
        error = message("The form has expired, or cookies are switched off. Try again.")
        return sign_in_page(page, 400, "", error=error)
    page.request.scope["session"] = attempt.session
    try:
        claims = await _claims(page, client)
    except Exception as error:
        return _failure(page, 401, attempt.following, error)
    name = str(claims.get(settings.oidc_claim, ""))
    is_unproven = str(claims.get("email_verified")).lower() == "false"
    if settings.oidc_claim == "email" and is_unproven:
        name = ""
    accounts, subject = desk_of(page.request).accounts, f"{claims['iss']} {claims['sub']}"
    account = await run_in_threadpool(accounts.with_sso, subject, name)
    if account is None:
        said = message(
            "Your provider knows you, but you have no account here. Ask an admin for one."
        )
        return sign_in_page(page, 403, attempt.following, error=said)
    return await run_in_threadpool(start_session, page, account, attempt.following)


async def _claims(page: Page, client: Any) -> dict[str, Any]:
    """Returns what the provider says of the person. Some give the name only on a second request."""
    token = await client.authorize_access_token(page.request)
    claims = dict(token["userinfo"])
    if page.settings.oidc_claim not in claims:
        more = dict(await client.userinfo(token=token))
        if more.get("sub") == claims["sub"]:
            claims = more | claims
    return claims
