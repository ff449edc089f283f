"""The page on which an editor says what a sheet holds, column by column."""

from dataclasses import dataclass

from fastapi import Response
from msgspec.structs import replace

from isdf_api.web.desk.access import Fields, Form, router_for
from isdf_api.web.desk.imports import NamedUpload
from isdf_api.web.desk.imports_words import SHEET_KINDS, capitalised, field_name
from isdf_api.web.page import Page, Reader
from isdf_graph.common.errors import IsdfError, NotFoundError
from isdf_graph.common.messages import message
from isdf_graph.model.fields import PERIOD_ENDS
from isdf_graph.read.headers import SHEETS, column, fields_of
from isdf_graph.read.tabular import samples
from isdf_graph.read.tabular.hints import LIKELY_RELATION
from isdf_graph.read.tabular.samples import IGNORE, KEEP, Sample, SampleColumn
from isdf_graph.store.uploads.jobs import FileOptions, SheetFile
from isdf_graph.store.uploads.upload import Upload, WrongStateError
from isdf_graph.vocabulary.axioms import label
from isdf_graph.vocabulary.terms import concepts

router = router_for("editor")

Choices = list[tuple[str, str]]

_LEVELS = 8
_RELATIONS = {
    "performed by": "performedBy",
    "documented by": "documentedBy",
    "part of": "partOf",
    "has part": "hasPart",
    "precedes": "precedes",
    "follows": "follows",
    "associated with": "associatedWith",
    "related resource": "relatedResource",
}


@dataclass
class _Mapping:
    """What the form says of one file."""

    file: SheetFile
    sheets: list[Sample]
    kind: str
    has_header: bool
    columns: list[SampleColumn]
    defaults: dict[str, str]

    @property
    def layout(self) -> str:
        """The choices on which the list of columns depends, as a text."""
        numbers = [n for n, each in enumerate(self.file.samples) if each in self.sheets]
        return f"{self.kind} {self.has_header} {numbers}"


def _sheet_file(upload: Upload, name: str) -> SheetFile:
    upload.job()
    for each in upload.sheet_files():
        if each.name == name:
            return each
    raise NotFoundError(message("No file of this import is called %(name)s.", name=name))


def _suggested(file: SheetFile) -> _Mapping:
    options = file.options
    sheets = [each for each in file.samples if each.is_chosen(options)]
    sheets = sheets or [each for each in file.samples if samples.is_known(each, file.name, options)]
    # The sheets of a workbook share one mapping, so only those of one kind are taken.
    first = (sheets or file.samples)[0]
    kind = samples.likely_kind(first, file.name, options)
    sheets = [each for each in sheets if samples.likely_kind(each, file.name, options) == kind]
    return _laid_out(file, sheets or [first], kind, samples.likely_has_header(first, options))


def _laid_out(file: SheetFile, sheets: list[Sample], kind: str, has_header: bool) -> _Mapping:
    """Returns the likeliest mapping for some sheets. One that was made for another kind is dropped."""
    options = replace(file.options, kind=kind)
    was_numbered = all(key.isdecimal() for key, _ in options.columns)
    if file.options.kind not in ("", kind) or (options.columns and was_numbered == has_header):
        options = replace(options, columns=(), defaults=())
    columns: dict[str, SampleColumn] = {}
    for sheet in sheets:
        for each in samples.columns_of(sheet, file.name, options, has_header=has_header):
            columns.setdefault(each.key, each)
    defaults = dict(options.defaults)
    if kind == "relationships" and all(each.field != "relation" for each in columns.values()):
        defaults.setdefault("relation", LIKELY_RELATION)
    return _Mapping(file, sheets, kind, has_header, list(columns.values()), defaults)


def _from_form(file: SheetFile, fields: Fields) -> _Mapping:
    """Returns the mapping that a form gives. Its columns count only if they are those of its sheets."""
    numbers, kind = fields.getlist("sheet"), fields.get("kind", "")
    sheets = [each for number, each in enumerate(file.samples) if str(number) in numbers]
    mapping = _laid_out(file, sheets, kind if kind in SHEETS else "functions", "header" in fields)
    if fields.get("layout") != mapping.layout:
        return mapping
    for number, each in enumerate(mapping.columns):
        field, language = (fields.get(f"{name}-{number}", "") for name in ("field", "language"))
        mapping.columns[number] = each._replace(field=field, language=language.strip())
    for name in fields_of(SHEETS[mapping.kind]):
        if (value := fields.get(f"default-{name}")) is not None:
            mapping.defaults[name] = value
    return mapping


def _target(each: SampleColumn, kind: str) -> str:
    """Returns a column's field with its language, as a header of ours would have it."""
    if not each.language or each.field == IGNORE:
        return each.field
    target = f"{each.field or each.header}@{each.language}"
    field, language = column(target, SHEETS[kind])[1:]
    name = each.header or each.number
    if not each.field or (field and field.form not in ("text", "prose")):
        raise IsdfError(message("The column %(name)s can have no language.", name=name))
    if not language:
        raise IsdfError(
            message("The language of the column %(name)s must be a code, such as fr.", name=name)
        )
    return target


def _with_mapping(own: FileOptions, mapping: _Mapping) -> FileOptions:
    """Returns a file's options with the mapping, and raises if its sheets could not be read so."""
    file, kind = mapping.file, mapping.kind
    targets = {each.key: _target(each, kind) for each in mapping.columns}
    columns = {key: target for key, target in targets.items() if target != KEEP}
    if mapping.has_header and columns and all(map(str.isdecimal, columns)):
        raise IsdfError(message("Give a meaning to a column whose header no other column has."))
    names = [each.name for each in mapping.sheets if each.name]
    own = replace(own, sheet=names, kind=kind, columns=columns, defaults=mapping.defaults)
    options = replace(file.options, **own.choices())
    if all(samples.is_known(each, file.name, options) for each in mapping.sheets):
        return own
    if kind == "relationships":
        raise IsdfError(message("Each sheet needs a column for the other end of its links."))
    raise IsdfError(message("Each sheet needs a column for the identifier or for the name."))


def _meanings(page: Page, kind: str) -> Choices:
    fields = list(fields_of(SHEETS[kind]).values())
    after_dates = [each.name for each in fields].index("dates") + 1
    fields[after_dates:after_dates] = PERIOD_ENDS.values()
    found = [(each.name, field_name(page, each)) for each in fields]
    for level in range(_LEVELS + 1) if kind == "functions" else ():
        found.append(
            (f"level{level}", page.say(message("Level %(number)s of a plan", number=level)))
        )
    return found


def _default_choices(page: Page, mapping: _Mapping) -> list[tuple[str, str, Choices]]:
    """Returns each field whose values come from a list, with its name and that list."""
    found = []
    for field in fields_of(SHEETS[mapping.kind]).values():
        if field.name == "relation":
            choices = [(word, capitalised(page.word(name))) for word, name in _RELATIONS.items()]
        elif field.form == "term":
            choices = [(label(each, "en"), page.concept(each)) for each in concepts(field.scheme)]
        else:
            continue
        given = mapping.defaults.get(field.name, "")
        if given and given not in dict(choices):
            choices.append((given, given))
        found.append((field.name, field_name(page, field), choices))
    return found


def _show(
    page: Page, upload: Upload, mapping: _Mapping, status: int = 200, error: object = None
) -> Response:
    return page.render(
        "desk/import_columns.html",
        status,
        address=f"desk/imports/{upload.name}",
        mapping=mapping,
        error=error,
        kinds=[(kind, page.translate(name)) for kind, name in SHEET_KINDS.items()],
        meanings=_meanings(page, mapping.kind),
        default_choices=_default_choices(page, mapping),
    )


@router.get("/desk/imports/{name}/columns")
def show_columns(page: Reader, upload: NamedUpload, file: str = "") -> Response:
    return _show(page, upload, _suggested(_sheet_file(upload, file)))


@router.post("/desk/imports/{name}/columns")
def choose_columns(page: Reader, upload: NamedUpload, fields: Form, file: str = "") -> Response:
    mapping = _from_form(_sheet_file(upload, file), fields)
    if not mapping.sheets:
        return _show(page, upload, mapping, 422, message("Choose at least one sheet."))
    if "show" in fields:
        return _show(page, upload, mapping)
    if fields.get("layout") != mapping.layout:
        said = message("The columns below are now those of your new choice. Check them, and go on.")
        return _show(page, upload, mapping, 422, said)
    options = upload.job().options
    try:
        options.files[file] = _with_mapping(options.of_file(file), mapping)
        upload.prepare(options)
    except NotFoundError:
        raise
    except IsdfError as error:
        return _show(
            page, upload, mapping, 409 if isinstance(error, WrongStateError) else 422, error
        )
    return page.go_to(page.url(f"desk/imports/{upload.name}"))
