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
    For a column of links, `links` are the statements that the edit has made or deleted.
    """

    values: list[Text]
    replaced: list[Text]
    in_file: list[Text]
    author: str
    time: str
    links: list[int] = []

    @property
    def is_conflict(self) -> bool:
        return not same_values(self.in_file, self.replaced)


class Edit(Struct, omit_defaults=True):
    """All the edits of one item, which is a description or a statement.

    `description` or `statement` is the item as a file last had it, or as an edit made it.
    An item that is not `in_file` is a conflict, unless it is `kept` without one.

    `former` has the identifiers and names that the description had before its edits, so that the
    references in files still find it, and nothing else may take its `former_paths`.
    `removed_links` are those of a user's RDF, each as a shortcut's name and the IRI at the other end.

    A statement's `subject` and `target` are the descriptions that it was made between. Its `owner`
    is the description from which it was removed.
    """

    description: Description | None = None
    statement: Statement | None = None
    scope: str = ""
    date_order: DateOrder | None = None
    in_file: bool = False
    kept: bool = False
    elements: dict[str, Element] = {}
    merged_into: int = 0
    former: list[Description] = []
    former_paths: list[str] = []
    removed_links: list[tuple[str, str]] = []
    subject: int = 0
    target: int = 0
    owner: int = 0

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


def elements_of(description: Description) -> dict[str, list[Text]]:
    """Returns all its values by field or column, with the identifier and the URI among them."""
    elements = description.extras | description.values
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
