"""Changes the elements of one description's edit, as a person or a file changes their values."""

from msgspec.structs import replace

from isdf_graph.link.entities import own_path
from isdf_graph.link.iris import without_namesake_number
from isdf_graph.model.descriptions import Description, Kind
from isdf_graph.model.edits import (
    DELETION,
    Edit,
    column_name,
    elements_of,
    in_language,
    same_values,
    with_language,
)
from isdf_graph.model.fields import FIELDS, NAME_FIELD
from isdf_graph.rdf.ntriples import Text, preferred
from isdf_graph.vocabulary.terms import find_concept

Values = dict[str, list[Text]]


def is_link_column(kind: Kind, name: str) -> bool:
    return name in FIELDS[kind] and FIELDS[kind][name].form == "link"


def agree(kind: Kind, name: str, one: list[Text], other: list[Text]) -> bool:
    """Tells whether two lists of a field's values say the same. A term has many spellings."""
    field = FIELDS[kind].get(name)
    if field is None or field.form != "term":
        return same_values(one, other)
    first, second = (
        {find_concept(field.scheme, text.value) or text.value for text in side}
        for side in (one, other)
    )
    return first == second


def summary(values: Values) -> list[Text]:
    """Returns a line for each value of a description, by which a change to it is seen and shown."""
    return [
        Text(f"{column_name(name, text.language)}: {text.value}")
        for name, texts in sorted(values.items())
        for text in texts
    ]


def follow_file(edit: Edit, in_file: Values) -> list[str]:
    """Takes in what the file now says. Returns the fields on which it has come to agree."""
    assert edit.description
    kind = edit.description.kind
    agreed = []
    for name, element in list(edit.elements.items()):
        if name == DELETION:
            element.in_file = summary(in_file)
        elif not is_link_column(kind, name):
            element.in_file = in_file.get(name, [])
            texts = (*element.values, *element.replaced, *element.in_file)
            for language in sorted({text.language for text in texts}):
                sides = (element.values, element.replaced, element.in_file)
                edited, replaced, now = (in_language(side, language) for side in sides)
                if agree(kind, name, edited, replaced) or agree(kind, name, edited, now):
                    element.values = with_language(element.values, language, now)
                elif not agree(kind, name, replaced, now):
                    continue
                element.replaced = with_language(element.replaced, language, now)
            if same_values(element.values, element.in_file):
                del edit.elements[name]
                agreed.append(name)
    return agreed


def _identity(description: Description) -> Description:
    """Returns the parts of a description by which references find it."""
    fields = (NAME_FIELD[description.kind], "parallel_names", "other_names")
    names = {name: description.values[name] for name in fields if name in description.values}
    return replace(description, place="", values=names, extras={}, type_derived=False)


def remember_identity(edit: Edit, before: Description, path: str = "") -> None:
    """Lets references go on finding a description as it was, and keeps its old path for it."""
    now = edit.edited_description()
    former = (
        [*edit.former, _identity(before)] if _identity(before) not in edit.former else edit.former
    )
    edit.former = [each for each in former if each != _identity(now)]
    wanted = own_path(now, edit.scope)
    paths = dict.fromkeys(filter(None, [*edit.former_paths, path]))
    edit.former_paths = [each for each in paths if without_namesake_number(each) != wanted]


def is_needed(edit: Edit) -> bool:
    """Tells whether a description's edit still makes any difference."""
    if edit.elements or edit.merged or edit.kept:
        return True
    return edit.in_file and bool(edit.former or edit.former_paths or edit.removed_links)


def shown(description: Description) -> str:
    """Returns a description as messages name it: “Name” (identifier)."""
    names = elements_of(description).get(NAME_FIELD[description.kind])
    return named(preferred(names).value if names else "", description.identifier or description.uri)


def named(name: str, identifier: str) -> str:
    if name and identifier and name != identifier:
        return f"“{name}” ({identifier})"
    return identifier or f"“{name}”"
