"""The RiC-O properties and relation classes that we read, by local name."""

from functools import cache

# For each of our relations, the properties that may stand for it.
_PROPERTIES = {
    "hasPart": """hasOrHadSubevent hasSubevent hadSubevent hasDirectSubevent hasOrHadPart
        hasDirectPart hadPart""",
    "partOf": """isOrWasSubeventOf isSubeventOf wasSubeventOf isDirectSubeventOf isOrWasPartOf
        isDirectPartOf wasPartOf""",
    "precedes": "precedesOrPreceded precedesInTime",
    "follows": "followsOrFollowed followsInTime",
    "associatedWith": "isRelatedTo isAssociatedWithEvent isEventAssociatedWith",
    "performedBy": "isOrWasPerformedBy isPerformedBy",
    "performs": "performsOrPerformed performs",
    "documentedBy": "documentedBy isDocumentedBy resultsOrResultedIn isOrganicOrFunctionalProvenanceOf",
    "documents": "documents resultsOrResultedFrom hasOrganicOrFunctionalProvenance",
    "creator": """hasOrganicProvenance hasCreator hasAccumulator
        hasOrganicOrFunctionalProvenance""",
    "creatorOf": """isOrganicProvenanceOf isProvenanceOf isCreatorOf isAccumulatorOf
        isOrganicOrFunctionalProvenanceOf""",
    "parentUnit": """isOrWasIncludedIn isDirectlyIncludedIn isOrWasPartOf isDirectPartOf isOrWasConstituentOf
        isDirectConstituentOf""",
    "childUnit": """includesOrIncluded directlyIncludes hasOrHadPart hasDirectPart hasOrHadConstituent
        hasDirectConstituent""",
    "hasSubordinate": """hasOrHadSubordinate hasDirectSubordinate hadSubordinate hasOrHadSubdivision
        hasDirectSubdivision hadSubdivision isOrWasLeaderOf isOrWasControllerOf""",
    "subordinateTo": """isOrWasSubordinateTo isDirectSubordinateTo wasSubordinateTo isOrWasSubdivisionOf
        isDirectSubdivisionOf wasSubdivisionOf hasOrHadLeader hasOrHadController""",
    "hasSuccessor": "hasSuccessor",
    "hasPredecessor": "isSuccessorOf",
    "associatedWithAgent": "isAgentAssociatedWithAgent",
    "relatedResource": "isRelatedTo",
    "resourceOf": "isRelatedTo",
}  # fmt: skip

# Each class of relation node, and the property that runs from its source to its target.
RELATION_CLASSES = {
    "PerformanceRelation": "isOrWasPerformedBy",
    "ActivityDocumentationRelation": "documents",
    "WholePartRelation": "hasOrHadPart",
    "TemporalRelation": "precedesOrPreceded",
    "AgentHierarchicalRelation": "hasOrHadSubordinate",
    "AgentControlRelation": "hasOrHadSubordinate",
    "AgentSubordinationRelation": "hasOrHadSubordinate",
    "GroupSubdivisionRelation": "hasOrHadSubordinate",
    "AgentTemporalRelation": "hasSuccessor",
    "OrganicProvenanceRelation": "hasOrganicProvenance",
    "ProvenanceRelation": "hasOrganicProvenance",
    "AgentOriginationRelation": "hasOrganicProvenance",
    "CreationRelation": "hasOrganicProvenance",
    "AccumulationRelation": "hasOrganicProvenance",
    "AgentToAgentRelation": "isAgentAssociatedWithAgent",
    "Relation": "isRelatedTo",
}

# What a relation is if its node only connects its ends, and does not say which is the source.
UNDIRECTED = {
    "hasOrHadPart": "hierarchical",
    "precedesOrPreceded": "temporal",
    "hasOrHadSubordinate": "hierarchicalAgents",
    "hasSuccessor": "temporalAgents",
}


@cache
def relations_of(name: str) -> tuple[str, ...]:
    """Returns the relations of ours that a property may stand for.

    The kinds of its ends decide which.
    """
    return tuple(relation for relation, names in _PROPERTIES.items() if name in names.split())


def _first_relations() -> dict[str, str]:
    """Returns, for each property, the first relation in the table that it may stand for."""
    found = {}
    for relation, names in reversed(_PROPERTIES.items()):
        for name in names.split():
            found[name] = relation
    return found


# The meaning of each property where its subject is a function.
RELATION_OF_PROPERTY = _first_relations()
