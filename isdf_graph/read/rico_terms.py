"""The RiC-O properties and relation classes that we read, by local name."""

from functools import cache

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
    "creator": """hasOrganicProvenance hasProvenance hasCreator hasAccumulator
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
    "GroupSubdivisionRelation": "hasOrHadSubordinate",
    "AgentTemporalRelation": "hasSuccessor",
    "OrganicProvenanceRelation": "hasOrganicProvenance",
    "ProvenanceRelation": "hasOrganicProvenance",
    "CreationRelation": "hasOrganicProvenance",
    "AccumulationRelation": "hasOrganicProvenance",
    "AgentToAgentRelation": "isAgentAssociatedWithAgent",
    "Relation": "isRelatedTo",
}


@cache
def relations_of(name: str) -> tuple[str, ...]:
    """Our relations that a property may stand for. The kinds of its ends decide which."""
    return tuple(relation for relation, names in _PROPERTIES.items() if name in names.split())


# The meaning of each property where its subject is a function.
RELATION_OF_PROPERTY = {
    name: relation for relation, names in reversed(_PROPERTIES.items()) for name in names.split()
}
