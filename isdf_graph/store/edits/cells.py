"""Reads the fields, values and relations that a person gives, as a sheet's would be read."""

import difflib
from collections.abc import Collection, Iterable, Mapping, Sequence

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.messages import message, with_details
from isdf_graph.common.text import fold, is_placeholder, listed
from isdf_graph.model.descriptions import Kind, Options, Reference, Statement
from isdf_graph.model.edits import elements_of
from isdf_graph.model.fields import FIELDS, PERIOD_ENDS
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import Text, isdf
from isdf_graph.read.entries import Entries, relation_words
from isdf_graph.read.file import File
from isdf_graph.read.headers import SHEETS, Column, Sheet, column
from isdf_graph.read.tabular import sheets
from isdf_graph.read.tabular.table import Table
from isdf_graph.store.edits.elements import Values, is_link_column
from isdf_graph.vocabulary.axioms import labels
from isdf_graph.vocabulary.terms import find_concept

# The text of one cell, or several values.
Given = str | Sequence[str]
PLURALS = {
    Kind.FUNCTION: message("functions"),
    Kind.AGENT: message("agents"),
    Kind.RECORD: message("records"),
    Kind.RESOURCE: message("resources"),
}


def _did_you_mean(word: str, options: Iterable[str]) -> str:
    by_key = {fold(each): each for each in options}
    near = difflib.get_close_matches(fold(word), by_key, 1, 0.7)
    return f" Did you mean {by_key[near[0]]}?" if near else ""


def read_kind(word: str) -> Kind:
    """Returns the kind of description for a word such as “function” or “agents”."""
    if kind := SHEETS.get(word.lower().removesuffix("s") + "s"):
        return kind
    raise IsdfError(f"“{word}” is no kind of description. Give one of: {', '.join(Kind)}.")


def read_header(header: str, kind: Kind, own_columns: Collection[str] = ()) -> Column:
    """Returns the column for a header. It must be a field, or one of the description's own."""
    found = column(header, kind)
    if found.field is None and found.header not in own_columns:
        hint = _did_you_mean(found.header, [*FIELDS[kind], *own_columns])
        hint = hint or f" The fields are {listed([*FIELDS[kind]])}."
        said = message(
            "“%(field)s” is not a field of %(kinds)s.", field=header, kinds=PLURALS[kind]
        )
        raise IsdfError(with_details(said, hint))
    if found.field and found.field.name in PERIOD_ENDS:
        raise IsdfError(f"Give the whole period in place of “{header}”, as in dates=1857-1935.")
    return found


def name_of_column(each: Column) -> str:
    return each.field.name if each.field else each.header


def read_values(each: Column, kind: Kind, given: Given) -> Values:
    """Returns the values of a cell by field. Only a cell of languages may fill a second field."""
    name = name_of_column(each)
    entries = _entries()
    cells = _cells(entries, each, kind, given)
    for text in (text for _, texts in cells for text in texts):
        is_naming = name in ("identifier", "uri") or is_link_column(kind, name)
        if is_naming and is_placeholder(text.strip()):
            raise IsdfError(
                message(
                    "“%(text)s” is a placeholder, so it cannot be the value of %(field)s.",
                    text=text,
                    field=name,
                )
            )
    if name in ("identifier", "uri") and len(cells) > 1:
        raise IsdfError(message("%(field)s takes one value.", field=name))
    entries.describe(kind, "", cells)
    description = entries.reading.descriptions[0]
    if each.field and description.extras:
        raise IsdfError(
            message("“%(text)s” is not a URI, such as https://example.org/f1.", text=cells[0][1][0])
        )
    if targets := [Text(link.target.either) for link in entries.reading.statements]:
        return {name: targets}
    return elements_of(description) or {name: []}


def read_link(
    kind: Kind,
    word: str,
    dates: Given = (),
    description: Given = "",
    target: Mapping[str, str] | None = None,
) -> Statement:
    """Returns a statement of a relation, from a description of this kind.

    Its ends name nothing, unless `target` has some of the relationships sheet's columns for that end.
    """
    own = [key for key, each in RELATIONS.items() if kind in each.subject_kinds]
    words = sorted(labels(isdf(key))[0].value for key in own if RELATIONS[key].link.shortcut)
    advice = _did_you_mean(word, words) or f" Their relations are: {', '.join(words)}."
    said = message(
        "“%(relation)s” is not a relation of %(kinds)s.", relation=word, kinds=PLURALS[kind]
    )
    refusal = IsdfError(with_details(said, advice))
    if fold(word) not in relation_words() and not find_concept("categories", word):
        raise refusal
    entries = _entries()
    cells = []
    named = [(name, [text]) for name, text in (target or {}).items()]
    for name, given in (("relation", word), ("dates", dates), ("description", description), *named):
        cells += _cells(entries, column(name, None), None, given)
    entries.relate("", cells, Reference((kind,)))
    statement = entries.reading.statements[0]
    if statement.relation not in own:
        raise refusal
    if (statement.dates or statement.notes) and not RELATIONS[statement.relation].link.node:
        raise IsdfError(
            message("A “%(relation)s” link has no dates or description.", relation=word)
        )
    return statement


def _entries() -> Entries:
    return Entries(File("the edit", b"", Options()), "edit")


def _cells(entries: Entries, each: Column, sheet: Sheet, given: Given) -> list[sheets.Cell]:
    """Splits a cell's text into values as a sheet does. Those in a list are split no further."""
    texts = [given] if isinstance(given, str) else given
    if not isinstance(texts, Sequence) or not all(isinstance(text, str) for text in texts):
        raise IsdfError(f"The value of {each.header} must be a text or a list of texts.")
    for text in texts:
        if not text.isascii() and text.encode(errors="replace").decode() != text:
            raise IsdfError(f"The value of {each.header} is not valid UTF-8.")
    if not isinstance(given, str):
        return [(each, [text]) for text in texts if text.strip()]
    table = Table("", [], lambda: [[given]])
    rows = sheets.data_rows(entries, table, sheets.Header(-1, sheet, [each]))
    return [cell for _, cells in rows for cell in cells]
