"""Writes a blank workbook, with help and drop-down lists, in any of our languages."""

from pathlib import Path
from typing import Any

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.i18n import LANGUAGES, Language, translatable, translations
from isdf_graph.export.formats import opened
from isdf_graph.export.sheets import text_cell
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.fields import Field
from isdf_graph.rdf.ntriples import isdf, term
from isdf_graph.read.headers import Sheet, fields_of
from isdf_graph.read.paths import StrPath
from isdf_graph.read.tabular.workbooks import HELP_SHEET
from isdf_graph.vocabulary.axioms import element_label, label
from isdf_graph.vocabulary.terms import concepts

_SHEETS: dict[Sheet, str] = {
    Kind.FUNCTION: translatable("Functions"),
    None: translatable("Relationships"),
}
_REQUIRED = ("identifier", "type", "authorised_name", "function", "relation")
_LEFT_OUT = ("hidden_names", "uri", "target", "target_uri")
_HEADERS = {
    "function": translatable("Function"),
    "relation": translatable("Relation"),
    "target_identifier": translatable("Target identifier"),
    "target_name": translatable("Target name"),
}
_RELATIONS = (
    "partOf hasPart precedes follows associatedWith performedBy documentedBy relatedResource"
)
_ADVICE = (
    translatable("Give one row to each function, and one row to each relationship."),
    translatable("The shaded columns are required. Part several values with | or a line break."),
    translatable("The drop-down lists are suggestions. You may type a term of your own."),
)
_ROWS = 5000


def _header(field: Field, language: Language) -> str:
    """Returns a field's header in one language, with its number in the standard if it has one."""
    if field.name in _HEADERS:
        return translations(language).gettext(_HEADERS[field.name])
    if field.element and field.name not in ("language", "script"):
        number = field.element if field.element.startswith("ISAF") else field.element.split()[0]
        return f"{number} {element_label(number, language)}"
    name = label(isdf(field.property), language)
    return name[0].upper() + name[1:]


def _choices(field: Field, language: Language) -> list[str]:
    """Returns the terms of a field's drop-down list, which most fields do not have."""
    if field.name == "relation":
        return [label(isdf(name), language) for name in _RELATIONS.split()]
    found = list(concepts(field.scheme))
    if field.name == "target_type":
        found = [
            *concepts("functionTypes"),
            *map(term, ("corporateBody", "person", "family", "record")),
        ]
    return [label(concept, language) for concept in found]


def write_template(output: StrPath, *, language: Language = "en") -> None:
    """Writes a blank .xlsx workbook. A file that is already there is never overwritten."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment

    path = Path(output)
    if language not in LANGUAGES:
        raise IsdfError(
            f"There is no template in “{language}”. Choose from: {', '.join(LANGUAGES)}."
        )
    if path.exists():
        raise IsdfError(
            f"{path} is already there, and may have been filled in. Choose another name."
        )
    if path.suffix.lower() != ".xlsx":
        raise IsdfError(f"{path} does not end in .xlsx. Choose another name.")
    _ = translations(language).gettext
    book = Workbook()
    guide = book.worksheets[0]
    guide.title = HELP_SHEET
    for number, line in enumerate(("isdf-graph", *map(_, _ADVICE))):
        guide.append([text_cell(guide, line, header=not number)])
    for sheet, title in _SHEETS.items():
        guide.append([])
        guide.append([text_cell(guide, _(title), header=True)])
        page = book.create_sheet(_(title), len(book.worksheets) - 1)
        page.freeze_panes = "B2"
        page.row_dimensions[1].height = 48
        fields = [field for field in fields_of(sheet).values() if field.name not in _LEFT_OUT]
        page.append([text_cell(page, _header(field, language), header=True) for field in fields])
        for cell, field in zip(page[1], fields, strict=True):
            choices = _choices(field, language)
            guide.append([text_cell(guide, text) for text in (cell.value, _(field.help), *choices)])
            cell.alignment = Alignment(wrap_text=True, vertical="center")
            last_choice = guide.cell(guide.max_row, 2 + len(choices))
            _prepare_column(page, cell, field, _(field.help), last_choice)
    guide.column_dimensions["A"].width = 60
    guide.column_dimensions["B"].width = 90
    book.active = 0
    with opened(path) as out:
        book.save(out)


def _prepare_column(page: Any, header: Any, field: Field, help_text: str, last_choice: Any) -> None:
    """Sets a column's format, width, shading, help and drop-down list.

    The list is in a row of the help sheet, from column C to the cell `last_choice`.
    """
    from openpyxl.styles import PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    letter, row = header.column_letter, last_choice.row
    # As text, so that a spreadsheet leaves 007, 4.10 and 1950-06 alone.
    page.column_dimensions[letter].number_format = "@"
    page.column_dimensions[letter].width = (
        44 if field.form == "prose" or "name" in field.name else 24
    )
    if field.name in _REQUIRED:
        header.fill = PatternFill("solid", fgColor="FFF2CC")
    validation = DataValidation(allow_blank=True, showInputMessage=True, prompt=help_text[:255])
    if last_choice.column > 2:
        validation.type = "list"
        validation.formula1 = f"{HELP_SHEET}!$C${row}:${last_choice.column_letter}${row}"
    validation.add(f"{letter}2:{letter}{_ROWS}")
    page.add_data_validation(validation)
