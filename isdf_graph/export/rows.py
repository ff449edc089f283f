"""Descriptions and statements as named values, for the sheets and for YAML."""

from msgspec.structs import replace

from isdf_graph.common.text import counted
from isdf_graph.export.export_context import Material
from isdf_graph.model.descriptions import Description, Kind, Reference, Statement
from isdf_graph.model.fields import FIELDS
from isdf_graph.rdf.ntriples import Text, isdf
from isdf_graph.read.entries import kinds_of_type
from isdf_graph.vocabulary.axioms import labels

Entry = dict[str, list[str]]


def _put(entry: Entry, name: str, texts: list[Text]) -> None:
    for value, language in texts:
        if value:
            entry.setdefault(f"{name}@{language}" if language else name, []).append(value)


def description_entry(description: Description) -> Entry:
    entry: Entry = {}
    single = {
        "identifier": description.full_identifier or description.identifier,
        "uri": description.uri,
    }
    for name in FIELDS[description.kind]:
        _put(
            entry,
            name,
            [Text(single[name])] if name in single else description.values.get(name, []),
        )
    for header, texts in description.extras.items():
        _put(entry, header, texts)
    return entry


def subject_text(subject: Reference) -> str:
    return subject.identifier or subject.uri or (subject.names[0].value if subject.names else "")


def relation_word(statement: Statement) -> str:
    """An association goes by the user's own category, which is how it is read back."""
    # Only the target's type would then show that it is no function.
    is_typed = kinds_of_type(statement.target.type) not in ((), (Kind.FUNCTION,))
    relations = ("associatedWith", "relatedResource") if is_typed else ("associatedWith",)
    if statement.category and statement.relation in relations:
        return statement.category
    names = labels(isdf(statement.relation))
    return names[0].value if names else statement.relation


def _with_kind_of_target(material: Material, statement: Statement) -> Statement:
    """A related resource with a type of the user's own is read as neither an agent nor a record."""
    target = statement.target
    is_unclear = statement.relation == "relatedResource" and not kinds_of_type(target.type)
    if (
        not is_unclear
        or target.local is not None
        or target.kinds not in ((Kind.AGENT,), (Kind.RECORD,))
    ):
        return statement
    material.lose("local types of related agents and records", int(bool(target.type)))
    return replace(statement, target=replace(target, type=target.kinds[0].capitalize()))


def statement_entry(material: Material, statement: Statement) -> Entry:
    entry: Entry = {}
    statement = _with_kind_of_target(material, statement)
    target, word = statement.target, relation_word(statement)
    if statement.category and word != statement.category:
        material.lose("local categories of some relationships", 1)
    for name, texts in {
        "function": [Text(subject_text(statement.subject))],
        "relation": [Text(word)],
        "target_identifier": [Text(target.identifier)],
        "target_name": target.names,
        "target_uri": [Text(target.uri)],
        "target_type": [Text(target.type)],
        "description": statement.notes,
        "dates": [Text(text) for text in statement.dates],
        **statement.extras,
    }.items():
        _put(entry, name, texts)
    return entry


def note_full_identifiers(material: Material) -> None:
    if number := sum(bool(each.full_identifier) for each in material.reading.descriptions):
        material.note(
            f"For {counted(number, 'record')}, the full identifier stands in the place of "
            "its own, so that links stay exact."
        )
