"""The functions, agents and resources of a graph, each with its IRI."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from isdf_graph.dates import Period, read_periods
from isdf_graph.link import iris
from isdf_graph.model.descriptions import RELATIVE_BASE, Description, Kind, Source
from isdf_graph.model.fields import NAME_FIELD
from isdf_graph.rdf.ntriples import Text, preferred


@dataclass(slots=True, eq=False)
class Entity:
    """`path` is the IRI without the base, or the whole IRI where it is the user's own."""

    kind: Kind
    scope: str
    identifier: str
    uri: str
    names: list[Text]
    source: Source
    place: str
    description: Description | None = None
    path: str = ""
    iri: str = ""
    # What references say of a Mention, and what it may have been meant to be.
    stated_types: set[str] = field(default_factory=set)
    near: list["Entity"] = field(default_factory=list)

    @property
    def native(self) -> bool:
        """True if the user's own triples describe it."""
        return self.description is not None and bool(self.description.node)

    @property
    def mention(self) -> bool:
        return self.description is None or self.description.mention

    @property
    def full_identifier(self) -> str:
        return self.description.full_identifier if self.description else ""

    @property
    def label(self) -> Text:
        return preferred(self.names) if self.names else Text(self.identifier or self.uri)

    def values(self, name: str) -> Sequence[Text]:
        return self.description.values.get(name, ()) if self.description else ()

    def all_names(self) -> list[Text]:
        return [*self.names, *self.values("parallel_names"), *self.values("other_names")]

    def periods(self) -> list[Period]:
        order = self.source.reading.date_order
        return [each for text in self.values("dates") for each in read_periods(text.value, order)]


class Minter:
    """Hands out IRIs, and never the same one twice."""

    def __init__(self, base: str) -> None:
        self.base = base
        self._claims: dict[str, int] = {}

    def reserve(self, iri: str) -> None:
        if iri.startswith(self.base, 1):
            self._claims.setdefault(iri[len(self.base) + 1 : -1], 1)

    def mint(self, entity: Entity, last: str) -> None:
        path = iris.entity_path(entity.kind, entity.scope, last)
        number = self._claims[path] = self._claims.get(path, 0) + 1
        while number > 1 and iris.nth_namesake(path, number) in self._claims:
            number = self._claims[path] = number + 1
        entity.path = path if number == 1 else iris.nth_namesake(path, number)
        entity.iri = f"<{self.base}{entity.path}>"

    def is_free(self, entity: Entity, last: str) -> bool:
        return iris.entity_path(entity.kind, entity.scope, last) not in self._claims


def _last_segment(description: Description) -> str:
    if code := description.full_identifier or description.identifier:
        return iris.segment(code)
    names = description.values.get(NAME_FIELD[description.kind])
    return iris.segment_without_identifier(
        preferred(names).value if names else description.uri, description.uri
    )


def own_path(description: Description, scope: str) -> str:
    """The path that a description gets unless another has claimed it, or the user's own IRI."""
    if description.node.startswith("<"):
        return description.node[1:-1].removeprefix(RELATIVE_BASE)
    return iris.entity_path(
        description.kind, description.scope or scope, _last_segment(description)
    )


def described_entities(sources: Sequence[Source], minter: Minter) -> list[list[Entity]]:
    """One entity for each description of each source. The sources come in their fixed order."""
    own: dict[str, Entity] = {}
    found = [
        [_entity(each, source, own, minter) for each in source.reading.descriptions]
        for source in sources
    ]
    for entity in own.values():
        if not entity.mention:
            minter.reserve(entity.iri)
    for entity in (entity for entities in found for entity in entities if not entity.iri):
        assert entity.description
        minter.mint(entity, _last_segment(entity.description))
    # A description takes the IRI from a Mention in the user's RDF, but another Mention does not.
    for iri in own:
        minter.reserve(iri)
    return found


def _entity(
    description: Description, source: Source, own: dict[str, Entity], minter: Minter
) -> Entity:
    entity = Entity(
        description.kind,
        description.scope or source.scope,
        description.identifier,
        description.uri.replace(RELATIVE_BASE, minter.base),
        description.values.get(NAME_FIELD[description.kind], []),
        source,
        description.place,
        description,
    )
    if not description.node.startswith("<"):
        return entity
    entity.iri = description.node.replace(RELATIVE_BASE, minter.base)
    entity.path = entity.iri[1:-1].removeprefix(minter.base)
    # In RDF, two files that use one IRI speak of one thing.
    known = own.setdefault(entity.iri, entity)
    if known is not entity and (known.mention or not known.identifier) and not entity.mention:
        for name in ("identifier", "uri", "names", "source", "place", "description"):
            setattr(known, name, getattr(entity, name) or getattr(known, name))
    return known
