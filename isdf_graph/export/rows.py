"""Descriptions and statements as named values, for the sheets and for YAML."""

from msgspec.structs import replace

from isdf_graph.common.text import counted
from isdf_graph.export.export_context import ExportContext
from isdf_graph.model.descriptions import Description, Kind, Reference, Statement
from isdf_graph.model.fields import FIELDS
from isdf_graph.rdf.ntriples import Text, isdf
from isdf_graph.read.entries import kinds_of_type
from isdf_graph.vocabulary.axioms import labels

# The values of one row, by header. A header may end with a language, as in title@fr.
Entry = dict[str, list[str]]


def _put(entry: Entry, name: str, texts: list[Text]) -> None:
    """Adds each text that is not empty, under the name with the text's language."""
    for value, language in texts:
        if value:
            entry.setdefault(f"{name}@{language}" if language else name, []).append(value)


def description_entry(description: Description) -> Entry:
    """Returns a description's values, in the order of our fields and then the user's own."""
    entry: Entry = {}
    single = {
        "identifier": description.full_identifier or description.identifier,
        "uri": description.uri,
    }
    for name in FIELDS[description.kind]:
        texts = [Text(single[name])] if name in single else description.values.get(name, [])
        _put(entry, name, texts)
    for header, texts in description.extras.items():
        _put(entry, header, texts)
    return entry


def subject_text(subject: Reference) -> str:
    """Returns what a relationship calls its subject: its identifier, else its URI or name."""
    return subject.identifier or subject.uri or (subject.names[0].value if subject.names else "")


def relation_word(statement: Statement) -> str:
    """Returns the word for the relation column.

    An association goes by the user's own category, which is how it is read back.
    """
    if statement.category and statement.relation == "associatedWith":
        return statement.category
    # A related resource can go by its category only if its type shows that it is no function.
    is_typed = kinds_of_type(statement.target.type) not in ((), (Kind.FUNCTION,))
    if statement.category and statement.relation == "relatedResource" and is_typed:
        return statement.category
    names = labels(isdf(statement.relation))
    return names[0].value if names else statement.relation


def _with_kind_of_target(context: ExportContext, statement: Statement) -> Statement:
    """Gives the type Agent or Record to a related resource that would be misread without it.

    One with a type of the user's own is read as neither an agent nor a record.
    """
    target = statement.target
    is_unclear = statement.relation == "relatedResource" and not kinds_of_type(target.type)
    is_agent_or_record = target.kinds in ((Kind.AGENT,), (Kind.RECORD,))
    if not is_unclear or not is_agent_or_record or target.local is not None:
        return statement
    if target.type:
        context.lose("local types of related agents and records", 1)
    return replace(statement, target=replace(target, type=target.kinds[0].capitalize()))


def statement_entry(context: ExportContext, statement: Statement) -> Entry:
    """Returns a relationship's values, and records what they cannot carry."""
    entry: Entry = {}
    statement = _with_kind_of_target(context, statement)
    target, word = statement.target, relation_word(statement)
    if statement.category and word != statement.category:
        context.lose("local categories of some relationships", 1)
    columns = {
        "function": [Text(subject_text(statement.subject))],
        "relation": [Text(word)],
        "target_identifier": [Text(target.identifier)],
        "target_name": target.names,
        "target_uri": [Text(target.uri)],
        "target_type": [Text(target.type)],
        "description": statement.notes,
        "dates": [Text(text) for text in statement.dates],
        **statement.extras,
    }
    for name, texts in columns.items():
        _put(entry, name, texts)
    return entry


def note_full_identifiers(context: ExportContext) -> None:
    """Tells the user how many records are exported under their full identifier, if any are."""
    if number := sum(bool(each.full_identifier) for each in context.reading.descriptions):
        context.note(
            f"For {counted(number, 'record')}, the full identifier stands in the place of "
            "its own, so that links stay exact."
        )
