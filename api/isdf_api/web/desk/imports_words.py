"""The words of the import pages that depend on a state, a step, a kind of sheet or a field."""

from isdf_api.web.page import Page
from isdf_graph.common import progress
from isdf_graph.common.i18n import translatable
from isdf_graph.model.fields import FIELDS, Field
from isdf_graph.model.relations import RELATIONS

STATES = {
    "preparing": translatable("Being prepared"),
    "needs_columns": translatable("Waiting for its columns"),
    "ready": translatable("Waiting to be confirmed"),
    "landing": translatable("Being saved"),
    "landed": translatable("Saved"),
    "failed": translatable("Failed"),
    "interrupted": translatable("Interrupted"),
}
STEPS = {
    "": translatable("Starting"),
    progress.READING: translatable("Reading the files"),
    progress.INDEXING_KEYS: translatable("Indexing the descriptions"),
    progress.LINKING: translatable("Linking the descriptions"),
    progress.MAPPING: translatable("Writing the descriptions as RDF"),
    progress.MAPPING_LINKS: translatable("Writing the links as RDF"),
    progress.INDEXING: translatable("Loading the graph and the search index"),
    progress.CHECKING: translatable("Checking the graph"),
}
SHEET_KINDS = {
    "functions": translatable("Functions"),
    "relationships": translatable("Links of functions"),
    "agents": translatable("Bodies, persons or families"),
    "records": translatable("Records"),
    "resources": translatable("Other resources"),
}
# The fields that the vocabulary has no fitting name for.
_FIELD_NAMES = {
    "start": translatable("Start date"),
    "end": translatable("End date"),
    "function": translatable("Function"),
    "relation": translatable("Kind of link"),
    "target_identifier": translatable("Other end: identifier"),
    "target_name": translatable("Other end: name"),
    "target": translatable("Other end: identifier or name"),
    "target_uri": translatable("Other end: URI"),
    "target_type": translatable("Other end: type"),
    "dates": translatable("Dates"),
    "maintenance_dates": translatable("Dates of creation, revision or deletion"),
}


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def field_name(page: Page, field: Field) -> str:
    if field.name in _FIELD_NAMES:
        return page.translate(_FIELD_NAMES[field.name])
    return capitalised(page.word(field.property))


def element_name(page: Page, element: str) -> str:
    """Returns the name of a field or a link. An archive's own column keeps its header."""
    for fields in FIELDS.values():
        if element in fields:
            return field_name(page, fields[element])
    first, *others = element.split(" ")
    relation = first + "".join(map(capitalised, others))
    if relation in RELATIONS and RELATIONS[relation].link.shortcut:
        return capitalised(page.word(relation))
    return element
