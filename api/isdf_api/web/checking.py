"""The check of an uploaded file, and the quality page."""

import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from fastapi import APIRouter, HTTPException, Request, Response
from markupsafe import Markup
from starlette.datastructures import UploadFile

from isdf_api.web.negotiation import (
    HTML,
    accepted,
    choose,
    limited_body,
    negotiated,
    not_acceptable,
)
from isdf_api.web.page import Page, Reader
from isdf_api.web.published import published
from isdf_graph.browse.rows import ELEMENTS
from isdf_graph.common.errors import IsdfError
from isdf_graph.common.i18n import translatable
from isdf_graph.common.text import one_line
from isdf_graph.graph.stored import Place
from isdf_graph.validation.shapes import Shapes
from isdf_graph.validation.wording import translated_place
from isdf_graph.workers.jobs import Upload
from isdf_graph.workers.pool import OverloadError

router = APIRouter()

_FORMATS = {
    "application/json": "json",
    HTML: "html",
    "text/csv": "csv",
    "text/turtle": "turtle",
    "text/plain": "text",
}
_SUFFIXES = {
    "text/csv": ".csv",
    "text/tab-separated-values": ".tsv",
    "text/turtle": ".ttl",
    "application/yaml": ".yaml",
}
_CHOICES = {
    "format": tuple(_FORMATS.values()),
    "profile": ("isdf", "isaf"),
    "date_order": ("dmy", "mdy"),
}
_UNPACKS_TO = 10


@router.get("/validate", include_in_schema=False)
def form(page: Reader) -> Response:
    return page.render("validate.html", report="", notices=[], error="", names=[])


@router.post(
    "/validate",
    summary="Check files, and store nothing",
    response_class=Response,
    openapi_extra={
        "parameters": [
            {"name": name, "in": "query", "schema": {"type": "string", "enum": list(values)}}
            for name, values in _CHOICES.items()
        ],
        "requestBody": {
            "required": True,
            "content": {
                "multipart/form-data": {
                    "schema": {
                        "type": "object",
                        "properties": {"file": {"type": "string", "format": "binary"}},
                        "required": ["file"],
                    }
                }
            },
        },
    },
    responses={
        200: {"content": {kind: {} for kind in _FORMATS}},
        422: {"description": "A file cannot be read"},
    },
)
async def validate(page: Reader) -> Response:
    """Takes a form with one or more files, or one file as the body. The report follows `format` or Accept."""
    request, settings = page.request, page.settings
    files, given = await _files(request, settings.max_upload_mb)
    for name, values in _CHOICES.items():
        if given.get(name) and given[name] not in values:
            raise HTTPException(400, f"{name} is one of: {', '.join(values)}.")
    media_type = next(
        (kind for kind, name in _FORMATS.items() if name == given.get("format")), None
    )
    if not (media_type := media_type or choose(accepted(request), _FORMATS)):
        raise not_acceptable(", ".join(_FORMATS))
    form_name = "fragment" if media_type == HTML else _FORMATS[media_type]
    limits = replace(settings, max_unpacked_mb=settings.max_upload_mb * _UNPACKS_TO)
    report, notices, error = "", [], "" if files else translatable("Choose a file to check.")
    with tempfile.TemporaryDirectory(prefix="isdf-upload-") as scratch:
        try:
            if files:
                task = Upload(
                    files,
                    given.get("profile") or "isdf",
                    given.get("date_order", ""),
                    form_name,
                    limits,
                    Path(scratch),
                    page.language if media_type == HTML else "en",
                )
                report, notices = await published(request).run(request, page.publication, task)
        except OverloadError:
            raise
        except IsdfError as fault:
            error = str(fault)
    if media_type == HTML:
        names = [name for name, _ in files]
        return page.render(
            "validate.html",
            422 if error else 200,
            report=Markup(report),
            notices=notices,
            error=error,
            names=names,
        )
    if error:
        raise HTTPException(422, error)
    response = negotiated(report.encode(), media_type)
    if given.get("format") and form_name in ("csv", "turtle"):
        response.headers["Content-Disposition"] = (
            f'attachment; filename="report.{form_name.replace("turtle", "ttl")}"'
        )
    return response


async def _files(
    request: Request, most_mb: int
) -> tuple[tuple[tuple[str, bytes], ...], dict[str, str]]:
    too_large = HTTPException(
        413, f"The upload is over {most_mb:,} MB, the limit that max_upload_mb sets."
    )
    body = await limited_body(request, most_mb << 20, too_large)
    given = dict(request.query_params)
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media_type != "multipart/form-data":
        name = given.get("name") or f"upload{_SUFFIXES.get(media_type, '')}"
        return ((_plain(name), body),) if body else (), given

    async def again() -> dict[str, object]:
        return {"type": "http.request", "body": body}

    files: dict[str, bytes] = {}
    try:
        async with Request(request.scope, again).form(max_files=500) as fields:
            for key, value in fields.multi_items():
                if not isinstance(value, UploadFile):
                    given[key] = value
                elif (data := await value.read()) or value.filename:
                    name = _plain(value.filename or "")
                    files[f"{len(files)}/{name}" if name in files else name] = data
    except (ValueError, LookupError) as error:
        raise HTTPException(400, f"The form cannot be read: {error}") from None
    return tuple(files.items()), given


def _plain(name: str) -> str:
    return one_line(PureWindowsPath(name).name)[-120:] or "upload"


@router.get("/quality", include_in_schema=False)
async def quality(page: Reader) -> Response:
    tally = await published(page.request).tally(page.publication, patience=20)
    return _quality_page(page, tally)


def _quality_page(page: Page, tally: list[tuple[str, str, int]] | None) -> Response:
    rules = {rule.id: rule for rule in Shapes("isdf").own_rules()}
    by_rule: Counter[str] = Counter()
    by_source: dict[str, Counter[str]] = {}
    for rule, source, number in tally or ():
        by_rule[rule] += number
        name = translated_place(Place(source, ""), page.language).file
        by_source.setdefault(name, Counter())[rules[rule].severity] += number
    sources = sorted(
        by_source.items(), key=lambda each: (-each[1]["violation"], -each[1]["warning"], each[0])
    )
    return page.render(
        "quality.html",
        pending=tally is None,
        rules=[(rule, by_rule[name]) for name, rule in rules.items() if by_rule[name]],
        sources=sources[:200],
        more_sources=len(sources[200:]),
        elements=ELEMENTS,
        filled=page.publication.index.summary["filled"],
        total=page.publication.counts.get("functions", 0),
    )
