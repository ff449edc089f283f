"""Descriptions and statements as named values, for the sheets and for YAML."""

from isdf_graph.export.material import Material
from isdf_graph.model.descriptions import Description, Reference, Statement
from isdf_graph.model.fields import FIELDS
from isdf_graph.ntriples import Text, isdf
from isdf_graph.text import counted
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
    if statement.category and statement.relation in ("associatedWith", "relatedResource"):
        return statement.category
    names = labels(isdf(statement.relation))
    return names[0].value if names else statement.relation


def statement_entry(material: Material, statement: Statement) -> Entry:
    entry: Entry = {}
    target, word = statement.target, relation_word(statement)
    if statement.category and word != statement.category:
        material.lose("local categories of directed relationships", 1)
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
