"""The JSON API for imports, which does what their pages do."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import msgspec
from fastapi import HTTPException, Request, Response
from fastapi.responses import JSONResponse
from msgspec.structs import replace
from starlette.concurrency import run_in_threadpool

from isdf_api.web.desk.access import SignedIn, read_json, router_for
from isdf_api.web.desk.imports import NamedUpload, files_in, removal_of, sources_of, upload_form
from isdf_api.web.desk.state import desk_of
from isdf_api.web.page import Page, Reader
from isdf_graph.common.errors import IsdfError, NotFoundError, StoreError
from isdf_graph.common.messages import message_of
from isdf_graph.read.tabular import samples
from isdf_graph.store.uploads.jobs import WORKING, Job, SheetFile, UploadOptions
from isdf_graph.store.uploads.upload import Upload, WrongStateError, start_upload, uploads_in

api = router_for("editor", is_api=True)

_ROWS_SHOWN = 5


class _Removal(msgspec.Struct, forbid_unknown_fields=True):
    sources: list[str]


@contextmanager
def _refusing() -> Iterator[None]:
    """Turns a fault in the request into 422, and one that comes at the wrong time into 409."""
    try:
        yield
    except (NotFoundError, StoreError):
        raise
    except IsdfError as error:
        status = 409 if isinstance(error, WrongStateError) else 422
        raise HTTPException(status, message_of(error)) from None


def _outline(upload: Upload, job: Job) -> dict[str, Any]:
    return {
        "id": upload.name,
        "state": job.state,
        "action": "remove" if job.leaving else "import",
        "files": job.names,
        "author": job.author,
        "time": job.time,
        "revision": job.revision if job.state == "landed" else None,
    }


def _sheets(file: SheetFile) -> dict[str, Any]:
    """Returns a file's first rows, with the likeliest kind and columns of each sheet."""
    sheets = []
    for each in file.samples:
        options = replace(file.options, kind=samples.likely_kind(each, file.name, file.options))
        has_header = samples.likely_has_header(each, options)
        columns = {}
        for column in samples.columns_of(each, file.name, options, has_header=has_header):
            if column.field:
                columns[column.key] = "@".join(filter(None, (column.field, column.language)))
        rows = each.rows[:_ROWS_SHOWN]
        sheets.append({"name": each.name, "rows": rows, "kind": options.kind, "columns": columns})
    return {"file": file.name, "needs_columns": file.needs_columns, "sheets": sheets}


def _state(page: Page, upload: Upload, status: int = 200) -> Response:
    job = upload.job()
    body = _outline(upload, job) | {"options": job.options, "version": job.version}
    if job.state in WORKING:
        body["progress"] = upload.work()
    else:
        body["sheet_files"] = [_sheets(each) for each in upload.sheet_files()]
    if job.fault and job.state == "failed":
        body["error"] = page.say(job.fault.text())
    if job.state in ("ready", "landed") and (result := upload.result()):
        whole = msgspec.to_builtins(result)
        del whole["report"]
        preview = whole.pop("preview")
        findings = {side: preview[side][page.language] for side in ("caused", "cured")}
        body["preview"] = whole | preview | findings
    headers = {"Location": page.url(f"api/imports/{upload.name}")} if status == 202 else None
    return JSONResponse(msgspec.to_builtins(body), status, headers)


@api.get("/api/imports", summary="List the sources, and the imports that have been started")
def list_imports(request: Request) -> Response:
    store = desk_of(request).folder
    started = [_outline(upload, job) for upload, job in uploads_in(store)]
    return JSONResponse({"sources": msgspec.to_builtins(sources_of(store)), "imports": started})


@api.post("/api/imports", status_code=202, summary="Upload files, and start to work out a preview")
async def start_import(request: Request, visitor: SignedIn, page: Reader) -> Response:
    """Takes a multipart form with `files`, and with `options` as JSON if there are any."""
    async with upload_form(request) as form:
        given = form.get("options", "{}")
        try:
            text = given if isinstance(given, str) else await given.read()
            options = msgspec.json.decode(text, type=UploadOptions)
        except (msgspec.DecodeError, UnicodeError) as error:
            raise HTTPException(422, f"The options cannot be used: {error}") from None
        store, author = desk_of(request).folder, visitor.account.name
        with _refusing():
            upload = await run_in_threadpool(start_upload, store, files_in(form), options, author)
    return await run_in_threadpool(_state, page, upload, 202)


@api.post("/api/imports/removal", status_code=202, summary="Start to preview removing sources")
async def start_removing(request: Request, visitor: SignedIn, page: Reader) -> Response:
    """Takes `{"sources": [name, …]}`."""
    wanted = (await read_json(request, _Removal)).sources
    store, author = desk_of(request).folder, visitor.account.name
    with _refusing():
        upload = await run_in_threadpool(removal_of, store, wanted, author)
    return await run_in_threadpool(_state, page, upload, 202)


@api.get("/api/imports/{name}", summary="Give an import's state, and its progress or its preview")
def import_state(page: Reader, upload: NamedUpload) -> Response:
    return _state(page, upload)


@api.post("/api/imports/{name}/options", status_code=202, summary="Preview with other options")
async def set_import_options(request: Request, page: Reader, upload: NamedUpload) -> Response:
    """Takes all the options as JSON, in the place of the earlier ones."""
    options = await read_json(request, UploadOptions)
    with _refusing():
        await run_in_threadpool(upload.prepare, options)
    return await run_in_threadpool(_state, page, upload, 202)


@api.post("/api/imports/{name}/confirm", status_code=202, summary="Confirm a previewed import")
def confirm_import(
    page: Reader, upload: NamedUpload, visitor: SignedIn, version: int | None = None
) -> Response:
    """With `version`, it answers 409 if that is not the latest preview's."""
    with _refusing():
        upload.confirm(visitor.account.name, version)
    return _state(page, upload, 202)


@api.delete("/api/imports/{name}", status_code=204, summary="Discard an import")
def discard_import(upload: NamedUpload) -> None:
    with _refusing():
        upload.discard()
