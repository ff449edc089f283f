"""The kinds of relationship: their ends, their nodes and their shortcuts."""

from dataclasses import dataclass, replace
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
HAS_SUBORDINATE = Link(
    "hasSubordinate",
    "subordinateTo",
    (_A, _A),
    "AgentRelationship",
    ("superiorAgent", "subordinateAgent"),
    "hierarchical",
)
HAS_SUCCESSOR = Link(
    "hasSuccessor",
    "hasPredecessor",
    (_A, _A),
    "AgentRelationship",
    ("earlierAgent", "laterAgent"),
    "temporal",
)
ASSOCIATED_AGENTS = Link(
    "associatedWithAgent",
    "associatedWithAgent",
    (_A, _A),
    "AgentRelationship",
    ("relatedAgent", "relatedAgent"),
    "associative",
)
# The linker gives each of these a direction, or else makes it an association of that category.
HIERARCHICAL_AGENTS = replace(ASSOCIATED_AGENTS, shortcut="", inverse="", category="hierarchical")
TEMPORAL_AGENTS = replace(ASSOCIATED_AGENTS, shortcut="", inverse="", category="temporal")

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
    HAS_SUBORDINATE,
    HAS_SUCCESSOR,
    ASSOCIATED_AGENTS,
    Link("creator", "creatorOf", (_R, _A)),
    Link("parentUnit", "childUnit", (_R, _R)),
    Link("replacementTerm", "replacedTerm", (_F, _F)),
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
    "hierarchicalAgents": Relation(HIERARCHICAL_AGENTS, backwards=False),
    "temporalAgents": Relation(TEMPORAL_AGENTS, backwards=False),
}


def inverse_of(relation: str) -> str:
    """Returns a relation as seen from its other end."""
    link, backwards = RELATIONS[relation]
    return (link.shortcut if backwards else link.inverse) or relation
