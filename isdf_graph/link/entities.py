"""The functions, agents and resources of a graph, each with its IRI."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from isdf_graph.dates import Period, read_periods
from isdf_graph.link import iris
from isdf_graph.model.descriptions import RELATIVE_BASE, Description, Kind, Source
from isdf_graph.model.edits import Edit
from isdf_graph.model.fields import NAME_FIELD
from isdf_graph.rdf.ntriples import Text, preferred

# Sorts the items of all sources in one order, in which the order of import has no part.
Order = tuple[bool, str, str, int]


@dataclass(slots=True, eq=False)
class Entity:
    """A description, or a Mention of something that has none.

    `id` is the description's item, and `path` is the IRI without the base, or the whole IRI where
    it is the user's own. `same_as` is the entity that stands for this one, after a merge or where
    two RDF files describe one IRI.
    """

    id: int
    kind: Kind
    scope: str
    source: Source
    iri: str = ""
    path: str = ""
    identifier: str = ""
    uri: str = ""
    names: list[Text] = field(default_factory=list)
    description: Description | None = None
    edit: Edit | None = None
    position: int = 0
    place: str = ""
    same_as: int = 0
    # The IRIs of what it may have been meant to be.
    near: Sequence[str] = ()
    # For a Mention: the types that references give it, and the first statement that names it.
    stated_types: Sequence[str] = ()
    first_statement: int = 0

    @property
    def in_user_rdf(self) -> bool:
        """Tells whether the user's own triples describe it."""
        return self.description is not None and bool(self.description.node)

    @property
    def has_own_iri(self) -> bool:
        """Tells whether the user's RDF gives its IRI, so that we mint none."""
        return self.description is not None and self.description.node.startswith("<")

    @property
    def mention(self) -> bool:
        return self.description is None or self.description.mention

    @property
    def is_deleted(self) -> bool:
        """Tells whether an edit has deleted it, or merged it into another."""
        return self.edit is not None and self.edit.is_deleted

    @property
    def full_identifier(self) -> str:
        return self.description.full_identifier if self.description else ""

    @property
    def label(self) -> Text:
        return preferred(self.names) if self.names else Text(self.identifier or self.uri)

    @property
    def order(self) -> Order:
        return order_of(self.source, self.position)

    def values(self, name: str) -> Sequence[Text]:
        return self.description.values.get(name, ()) if self.description else ()

    def all_names(self) -> list[Text]:
        return [*self.names, *self.values("parallel_names"), *self.values("other_names")]

    def periods(self) -> list[Period]:
        order = self.source.date_order
        return [each for text in self.values("dates") for each in read_periods(text.value, order)]

    def take_description(self, description: Description, base: str) -> None:
        """Sets the description, and the identifier, URI and names that come from it."""
        self.description = description
        self.identifier = description.identifier
        self.uri = description.uri.replace(RELATIVE_BASE, base)
        self.names = description.values.get(NAME_FIELD[description.kind], [])


def order_of(source: Source, position: int) -> Order:
    """Returns an item's place in the order of all items. Those that belong to no file come last."""
    return not source.name, source.scope, source.name, position


def own_path(description: Description, scope: str) -> str:
    """Returns the path that a description gets unless another has it, or the user's own IRI."""
    if description.node.startswith("<"):
        return description.node[1:-1].removeprefix(RELATIVE_BASE)
    return iris.entity_path(
        description.kind, description.scope or scope, _last_segment(description)
    )


def own_iri(description: Description, scope: str, base: str) -> str:
    """Returns the same as `own_path`, as a whole IRI in angle brackets."""
    if description.node.startswith("<"):
        return description.node.replace(RELATIVE_BASE, base)
    return f"<{base}{own_path(description, scope)}>"


def path_of(iri: str, base: str) -> str:
    return iri[1:-1].removeprefix(base)


def _last_segment(description: Description) -> str:
    if code := description.full_identifier or description.identifier:
        return iris.segment(code)
    names = description.values.get(NAME_FIELD[description.kind])
    name = preferred(names).value if names else description.uri
    return iris.segment_without_identifier(name, description.uri)
