"""Says who may use a route, and reads what they send.

Every route of the desk belongs to a router from `router_for`, which checks the role and, for a
browser's writes, the CSRF token, before the route runs.
"""

from typing import Annotated, TypeVar
from urllib.parse import parse_qsl, urlsplit

import msgspec
from fastapi import APIRouter, Depends, HTTPException, Request
from starlette.datastructures import ImmutableMultiDict

from isdf_api.web.desk.state import Visitor
from isdf_api.web.published import published
from isdf_graph.accounts.accounts import Role
from isdf_graph.accounts.hashing import is_same
from isdf_graph.common.i18n import translatable
from isdf_graph.common.messages import message

T = TypeVar("T")
Fields = ImmutableMultiDict[str, str]

_MOST_MEGABYTES = 16
_SIGN_IN = translatable("You are not signed in.")
NOT_ALLOWED = translatable("Your role does not allow this.")
_OTHER_SITE = translatable("This was sent from another site, so nothing was done.")
_STALE_FORM = translatable("This form is from an earlier sign-in, so nothing was done.")


class NotSignedInError(HTTPException):
    """A request needs a sign-in, or a newer one. `fields` has the form that it sent, if any."""

    def __init__(self, status: int, detail: str, fields: Fields | None = None) -> None:
        super().__init__(status, detail, {"WWW-Authenticate": "Bearer"} if status == 401 else None)
        self.fields = fields


class Needs:
    """The check that a request comes from someone who has this role, or a higher one."""

    def __init__(self, role: Role) -> None:
        self.role = role

    async def __call__(self, request: Request) -> None:
        request.scope["is_private"] = True
        visitor: Visitor | None = request.scope["visitor"]
        is_write = request.method != "GET"
        if visitor is None:
            is_ours = is_write and not is_from_another_site(request)
            raise NotSignedInError(401, _SIGN_IN, await _form_if_any(request) if is_ours else None)
        if not visitor.account.may(self.role):
            raise HTTPException(403, NOT_ALLOWED)
        if is_write and visitor.csrf:
            refuse_another_site(request)
            if not is_same(visitor.csrf, await _csrf_token(request)):
                raise NotSignedInError(403, _STALE_FORM, await _form_if_any(request))


def router_for(role: Role, *, is_api: bool = False) -> APIRouter:
    """Returns a router for pages, or for the JSON API, that only this role and those above may use."""
    return APIRouter(
        dependencies=[Depends(Needs(role))],
        include_in_schema=is_api,
        tags=["editing"],
        responses={
            401: {"description": "No login"},
            403: {"description": f"Needs the role {role}"},
        },
    )


def is_from_another_site(request: Request) -> bool:
    """Tells whether the browser says that a page of another origin made the request."""
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("origin")
    own = (request.headers.get("host"), urlsplit(published(request).publication.base).netloc)
    return origin is not None and origin.partition("://")[2] not in own


def refuse_another_site(request: Request) -> None:
    if is_from_another_site(request):
        raise HTTPException(403, _OTHER_SITE)


def _media_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


async def _csrf_token(request: Request) -> str:
    if token := request.headers.get("x-csrf-token"):
        return token
    if _media_type(request) == "multipart/form-data":
        refuse_large_upload(request)
        given = (await request.form()).get("csrf")
        return given if isinstance(given, str) else ""
    fields = await _form_if_any(request)
    return fields.get("csrf", "") if fields else ""


def _too_large(megabytes: int) -> HTTPException:
    said = message("At most %(number)s MB can be sent at one time.", number=megabytes)
    return HTTPException(413, said)


def refuse_large_upload(request: Request) -> None:
    """Raises unless a request says how long it is, and is within the setting `max_file_mb`."""
    length = request.headers.get("content-length", "")
    most = published(request).publication.settings.max_file_mb
    if not length.isdecimal():
        raise HTTPException(411, "An upload needs a Content-Length.")
    if int(length) > most << 20:
        raise _too_large(most)


async def _body(request: Request) -> bytes:
    if "body" not in request.scope:
        body = bytearray()
        async for part in request.stream():
            body += part
            if len(body) > _MOST_MEGABYTES << 20:
                raise _too_large(_MOST_MEGABYTES)
        request.scope["body"] = bytes(body)
    return bytes(request.scope["body"])


async def _form_if_any(request: Request) -> Fields | None:
    if _media_type(request) != "application/x-www-form-urlencoded":
        return None
    pairs = parse_qsl((await _body(request)).decode(errors="replace"), keep_blank_values=True)
    # A browser sends each line break as two characters.
    return Fields([(name, value.replace("\r\n", "\n")) for name, value in pairs])


async def _form(request: Request) -> Fields:
    return await _form_if_any(request) or Fields()


async def read_json(request: Request, shape: type[T]) -> T:
    """Returns the body of a request as a msgspec type. If it is not one, the answer is 422."""
    try:
        return msgspec.json.decode(await _body(request), type=shape)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise HTTPException(422, f"The body is not the JSON that is expected: {error}") from None


def _visitor(request: Request) -> Visitor:
    visitor: Visitor = request.scope["visitor"]
    return visitor


Form = Annotated[Fields, Depends(_form)]
SignedIn = Annotated[Visitor, Depends(_visitor)]
