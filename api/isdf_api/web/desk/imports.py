"""The pages on which editors upload files, see what they would change, and confirm."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial
from itertools import groupby
from typing import IO, Annotated, Any

from fastapi import Depends, Query, Request, Response
from msgspec.structs import replace
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData, ImmutableMultiDict, UploadFile

from isdf_api.web.desk.access import Form, SignedIn, refuse_large_upload, router_for
from isdf_api.web.desk.imports_words import STATES, STEPS, element_name
from isdf_api.web.desk.state import desk_of
from isdf_api.web.page import Page, Reader
from isdf_graph.common.errors import IsdfError, NotFoundError
from isdf_graph.common.messages import message
from isdf_graph.store.folder import Folder
from isdf_graph.store.history import Change
from isdf_graph.store.import_results import SourceInfo, source_infos
from isdf_graph.store.uploads.jobs import WORKING, Job, UploadOptions
from isdf_graph.store.uploads.naming import namesakes
from isdf_graph.store.uploads.upload import (
    KEPT_DAYS,
    Upload,
    WrongStateError,
    start_removal,
    start_upload,
    uploads_in,
)

router = router_for("editor")

_SOURCES_ON_A_PAGE = 100
# The choices for a file, besides the paths of the sources that it may replace. No path is empty.
_AS_NEW, _LEAVE_OUT = "", "leave out"


def _upload(request: Request, name: str) -> Upload:
    return Upload(desk_of(request).folder, name)


NamedUpload = Annotated[Upload, Depends(_upload)]


def sources_of(store: Folder) -> list[SourceInfo]:
    with store.catalogue() as catalogue:
        return source_infos(catalogue.entries())


def removal_of(store: Folder, wanted: list[str], author: str) -> Upload:
    """Starts the removal of the sources that have these paths or names."""
    sources = sources_of(store)
    known = {each.name: each for each in sources} | {each.path: each for each in sources}
    if not wanted:
        raise IsdfError(message("Choose at least one source."))
    for text in wanted:
        if text not in known:
            raise IsdfError(message("The store has no source %(name)s.", name=text))
    return start_removal(store, {known[text].name: known[text].path for text in wanted}, author)


@asynccontextmanager
async def upload_form(request: Request) -> AsyncIterator[FormData]:
    """Gives a multipart form, whose files are in temporary ones. Any other body has no files."""
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        yield FormData()
        return
    refuse_large_upload(request)
    async with request.form() as form:
        yield form


def files_in(form: FormData) -> list[tuple[str, IO[bytes]]]:
    """Returns the named files of a form. A browser sends one with no name if none was chosen."""
    files = [each for each in form.getlist("files") if isinstance(each, UploadFile)]
    return [(each.filename, each.file) for each in files if each.filename]


def _with_fields(options: UploadOptions, fields: ImmutableMultiDict[str, Any]) -> UploadOptions:
    """Returns the options with those of a form. A field that is left empty changes no source's."""
    given = {}
    for name in ("scope", "date_order", "encoding"):
        value = fields.get(name)
        given[name] = value.strip() or None if isinstance(value, str) else None
    return replace(options, **given)


@router.get("/desk/imports")
def imports(page: Reader, number: Annotated[int, Query(alias="page", ge=1)] = 1) -> Response:
    return _list(page, number=number)


def _list(page: Page, status: int = 200, number: int = 1, **values: Any) -> Response:
    store = desk_of(page.request).folder
    sources = sources_of(store)
    start = (number - 1) * _SOURCES_ON_A_PAGE
    return page.render(
        "desk/imports.html",
        status,
        **{"error": None, "options": UploadOptions()} | values,
        uploads=[(each.name, job) for each, job in uploads_in(store) if job.state != "landed"],
        states=STATES,
        kept_days=KEPT_DAYS,
        sources=sources[start : start + _SOURCES_ON_A_PAGE],
        number=number,
        has_more=len(sources) > start + _SOURCES_ON_A_PAGE,
    )


@router.post("/desk/imports")
async def upload_files(request: Request, visitor: SignedIn, page: Reader) -> Response:
    async with upload_form(request) as form:
        options = _with_fields(UploadOptions(), form)
        store, author = desk_of(request).folder, visitor.account.name
        try:
            upload = await run_in_threadpool(start_upload, store, files_in(form), options, author)
        except IsdfError as error:
            return await run_in_threadpool(_list, page, 422, error=error, options=options)
    return page.go_to(page.url(f"desk/imports/{upload.name}"))


@router.post("/desk/imports/removal")
def remove_sources(page: Reader, visitor: SignedIn, fields: Form) -> Response:
    store = desk_of(page.request).folder
    try:
        upload = removal_of(store, fields.getlist("source"), visitor.account.name)
    except IsdfError as error:
        return _list(page, 422, error=error)
    return page.go_to(page.url(f"desk/imports/{upload.name}"))


@router.get("/desk/imports/{name}")
def show_import(page: Reader, upload: NamedUpload) -> Response:
    return _show(page, upload)


def _show(
    page: Page, upload: Upload, status: int = 200, error: Exception | None = None
) -> Response:
    job, work = upload.job(), upload.work()
    result = upload.result() if job.state in ("ready", "landed") else None
    is_open = job.state not in (*WORKING, "landed")
    return page.render(
        "desk/import.html",
        status,
        address=f"desk/imports/{upload.name}",
        job=job,
        error=error,
        states=STATES,
        step=STEPS.get(work.step, STEPS[""]),
        percent=min(int(work.share * 100), 99),
        result=result,
        subjects=_by_subject(result.preview.changes) if result and result.preview else {},
        element_name=partial(element_name, page),
        sheet_files=upload.sheet_files() if is_open else [],
        file_choices=_file_choices(page, upload, job) if is_open and not job.leaving else [],
    )


def _by_subject(changes: tuple[Change, ...]) -> dict[str, list[list[Change]]]:
    """Returns the changes of each description, under “removed”, “changed” and “added”."""
    found: dict[str, list[list[Change]]] = {"removed": [], "changed": [], "added": []}
    for (change, _, _), own in groupby(
        changes, lambda each: (each.change, each.kind, each.subject)
    ):
        found[change].append(list(own))
    return found


def _file_choices(page: Page, upload: Upload, job: Job) -> list[tuple[str, list[Any], str]]:
    """Returns each file's name, what may be done with it, and what is to be done."""
    with upload.store.catalogue() as catalogue:
        entries = catalogue.entries()
    found = []
    for name in job.names:
        own, taken = job.options.of_file(name), namesakes(name, entries)
        choices = []
        for path in sorted(taken, key=lambda path: taken[path] != job.options.scope):
            shown = f"{path} ({taken[path]})" if taken[path] else path
            choices.append((path, page.say(message("Replace %(source)s", source=shown))))
        choices.append((_AS_NEW, page.say(message("Add as a new source"))))
        choices.append((_LEAVE_OUT, page.say(message("Leave out"))))
        chosen = choices[0][0] if own.replaces is None else own.replaces
        found.append((name, choices, _LEAVE_OUT if own.leave_out else chosen))
    return found


def _then_show(page: Page, upload: Upload, step: Callable[[], None]) -> Response:
    try:
        step()
    except NotFoundError:
        raise
    except IsdfError as error:
        return _show(page, upload, 409 if isinstance(error, WrongStateError) else 422, error)
    return page.go_to(page.url(f"desk/imports/{upload.name}"))


@router.post("/desk/imports/{name}/options")
def change_options(page: Reader, upload: NamedUpload, fields: Form) -> Response:
    job = upload.job()
    options = _with_fields(job.options, fields)
    for number, name in enumerate(job.names):
        if (chosen := fields.get(f"file-{number}")) is not None:
            is_left_out = chosen == _LEAVE_OUT
            replaces = None if is_left_out else chosen
            own = replace(options.of_file(name), replaces=replaces, leave_out=is_left_out)
            options.files[name] = own
    return _then_show(page, upload, lambda: upload.prepare(options))


@router.post("/desk/imports/{name}/again")
def prepare_again(page: Reader, upload: NamedUpload) -> Response:
    return _then_show(page, upload, upload.prepare)


@router.post("/desk/imports/{name}/confirm")
def confirm(page: Reader, upload: NamedUpload, visitor: SignedIn, fields: Form) -> Response:
    seen = fields.get("version", "")
    version = int(seen) if seen.isdecimal() and len(seen) < 10 else 0
    return _then_show(page, upload, lambda: upload.confirm(visitor.account.name, version))


@router.post("/desk/imports/{name}/discard")
def discard(page: Reader, upload: NamedUpload) -> Response:
    try:
        upload.discard()
    except WrongStateError as error:
        return _show(page, upload, 409, error)
    return page.go_to(
        page.url("desk/imports"), message("It is discarded, and nothing has changed.")
    )
