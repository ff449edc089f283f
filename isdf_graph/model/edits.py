"""What people have changed in one description or link, as a layer over what its file says.

The catalogue stores these by field name, so a field may be added, with a default, but never renamed
or given another meaning.
"""

from msgspec import Struct, msgpack
from msgspec.structs import replace

from isdf_graph.dates import DateOrder
from isdf_graph.model.descriptions import Description, Statement
from isdf_graph.model.fields import FIELDS
from isdf_graph.rdf.ntriples import Text

# The name of the element that records that a description or a link is deleted or merged.
DELETION = ""


class Element(Struct, omit_defaults=True):
    """One edited element.

    `replaced` is what the file said when the edit was made, and `in_file` is what it says now.
    For a column of links, the texts name the other ends, and `targets` has the entity of each value.
    `revision` is the one that made it, or 0 if that was not recorded.
    """

    values: list[Text]
    replaced: list[Text]
    in_file: list[Text]
    author: str
    time: str
    targets: list[int] = []
    revision: int = 0

    @property
    def is_conflict(self) -> bool:
        return not same_values(self.in_file, self.replaced)

    def was_made_with(self, other: "Element") -> bool:
        """Tells whether one change made both. Several may be made within a second."""
        return (self.revision, self.time) == (other.revision, other.time)

    def languages_in_conflict(self) -> list[str]:
        return sorted({text.language for text in set(self.in_file) ^ set(self.replaced)})


class Edit(Struct, omit_defaults=True):
    """All the edits of one item, which is a description or a statement.

    `description` or `statement` is the item as a file last had it, or as an edit made it.
    An item that is not `in_file` is a conflict, unless it is `kept` without one.

    `former` has the identifiers and names that the description had before its edits, so that the
    references in files still find it, and nothing else may take its `former_paths`.
    `merged` are the descriptions that were merged into this one.
    `removed_links` are those of a user's RDF, each as a shortcut's name and the IRI at the other end.

    A statement's `subject` and `target` are the entities that it was made or removed between. If it
    is removed, `relation` leads from the one to the other, and `end_names` has a text for each.
    """

    description: Description | None = None
    statement: Statement | None = None
    scope: str = ""
    date_order: DateOrder | None = None
    in_file: bool = False
    kept: bool = False
    elements: dict[str, Element] = {}
    merged_into: int = 0
    merged: list[int] = []
    former: list[Description] = []
    former_paths: list[str] = []
    removed_links: list[tuple[str, str]] = []
    subject: int = 0
    target: int = 0
    relation: str = ""
    end_names: tuple[str, str] = ("", "")

    @property
    def is_deleted(self) -> bool:
        """Tells whether it is deleted, or merged into another."""
        return DELETION in self.elements

    @property
    def is_dropped(self) -> bool:
        """Tells whether its file has dropped it, and nobody has said what is to become of it."""
        return not (self.in_file or self.kept or self.is_deleted)

    @property
    def has_conflict(self) -> bool:
        return self.is_dropped or any(each.is_conflict for each in self.elements.values())

    def edited_description(self) -> Description:
        """Returns the description with the edited values in the place of the file's."""
        assert self.description
        edited = replace(
            self.description,
            values=dict(self.description.values),
            extras=dict(self.description.extras),
        )
        for name, element in self.elements.items():
            if name != DELETION:
                _set_element(edited, name, element.values)
        return edited


decode_edit = msgpack.Decoder(Edit).decode


def same_values(one: list[Text], other: list[Text]) -> bool:
    return set(one) == set(other)


def in_language(values: list[Text], language: str) -> list[Text]:
    return [text for text in values if text.language == language]


def with_language(values: list[Text], language: str, new: list[Text]) -> list[Text]:
    """Returns the values with new ones in the place of those in one language."""
    languages = [text.language for text in values]
    start = languages.index(language) if language in languages else len(values)
    later = [text for text in values[start:] if text.language != language]
    return [*values[:start], *new, *later]


def column_name(name: str, language: str) -> str:
    """Returns the header of a field's column in one language, as in authorised_name@fr."""
    return f"{name}@{language}" if language else name


def elements_of(description: Description) -> dict[str, list[Text]]:
    """Returns all its stated values by field or column, the identifier and the URI among them."""
    elements = description.extras | description.values
    if description.type_derived:
        elements.pop("type", None)
    for name, value in (("identifier", description.identifier), ("uri", description.uri)):
        if value:
            elements[name] = [Text(value)]
    return elements


def _set_element(description: Description, name: str, values: list[Text]) -> None:
    field = FIELDS[description.kind].get(name)
    single = values[0].value if values else ""
    if name == "identifier":
        _set_identifier(description, single)
    elif name == "uri":
        description.uri = single
    elif field is None or field.form != "link":
        holder = description.values if field else description.extras
        holder.pop(name, None)
        if values:
            holder[name] = values
        if name == "type":
            description.type_derived = False


def _set_identifier(description: Description, identifier: str) -> None:
    """Sets the identifier. A full identifier that ends in the old one then ends in the new."""
    above, slash, _ = description.full_identifier.rpartition(f"/{description.identifier}")
    is_last_step = slash and description.full_identifier.endswith(slash)
    if identifier and description.identifier and is_last_step:
        description.full_identifier = f"{above}/{identifier}"
    description.identifier = identifier
