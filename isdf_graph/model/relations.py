"""The kinds of relationship: their ends, their nodes and their shortcuts."""

from dataclasses import dataclass
from typing import NamedTuple

from isdf_graph.model.descriptions import Kind

_F, _A, _R = (Kind.FUNCTION,), (Kind.AGENT,), (Kind.RECORD,)
NOT_FUNCTIONS = (Kind.RESOURCE, Kind.RECORD, Kind.AGENT)


@dataclass(frozen=True, slots=True, eq=False)
class Link:
    """One kind of relationship. The shortcut runs from the first end to the second.

    A link with no shortcut has a direction that is not known. One with no node has no dates or
    notes of its own.
    """

    shortcut: str
    inverse: str
    kinds: tuple[tuple[Kind, ...], tuple[Kind, ...]]
    node: str = ""
    ends: tuple[str, str] = ("", "")
    category: str = ""

    @property
    def symmetric(self) -> bool:
        return self.shortcut == self.inverse


_RELATED = ("relatedFunction", "relatedFunction")
_RESOURCE = ("function", "resource")

HAS_PART = Link(
    "hasPart",
    "partOf",
    (_F, _F),
    "HierarchicalRelationship",
    ("broaderFunction", "narrowerFunction"),
    "hierarchical",
)
PRECEDES = Link(
    "precedes",
    "follows",
    (_F, _F),
    "TemporalRelationship",
    ("earlierFunction", "laterFunction"),
    "temporal",
)
HIERARCHICAL = Link("", "", (_F, _F), "HierarchicalRelationship", _RELATED, "hierarchical")
TEMPORAL = Link("", "", (_F, _F), "TemporalRelationship", _RELATED, "temporal")

LINKS = (
    HAS_PART,
    PRECEDES,
    Link(
        "associatedWith",
        "associatedWith",
        (_F, _F),
        "AssociativeRelationship",
        _RELATED,
        "associative",
    ),
    Link("performedBy", "performs", (_F, _A), "Performance", _RESOURCE),
    Link("documentedBy", "documents", (_F, _R), "Documentation", _RESOURCE),
    Link("relatedResource", "resourceOf", (_F, NOT_FUNCTIONS), "ResourceRelationship", _RESOURCE),
    Link(
        "hasSubordinate",
        "subordinateTo",
        (_A, _A),
        "AgentRelationship",
        ("superiorAgent", "subordinateAgent"),
        "hierarchical",
    ),
    Link(
        "hasSuccessor",
        "hasPredecessor",
        (_A, _A),
        "AgentRelationship",
        ("earlierAgent", "laterAgent"),
        "temporal",
    ),
    Link(
        "associatedWithAgent",
        "associatedWithAgent",
        (_A, _A),
        "AgentRelationship",
        ("relatedAgent", "relatedAgent"),
        "associative",
    ),
    Link("creator", "creatorOf", (_R, _A)),
    Link("parentUnit", "childUnit", (_R, _R)),
)


class Relation(NamedTuple):
    """A link, as seen from one of its ends."""

    link: Link
    backwards: bool

    @property
    def subject_kinds(self) -> tuple[Kind, ...]:
        return self.link.kinds[self.backwards]

    @property
    def target_kinds(self) -> tuple[Kind, ...]:
        return self.link.kinds[not self.backwards]


RELATIONS = {
    **{link.inverse: Relation(link, backwards=True) for link in LINKS},
    **{link.shortcut: Relation(link, backwards=False) for link in LINKS},
    "hierarchical": Relation(HIERARCHICAL, backwards=False),
    "temporal": Relation(TEMPORAL, backwards=False),
}
