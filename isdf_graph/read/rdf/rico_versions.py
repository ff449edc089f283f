"""Rewrites RiC-O 0.1 and 0.2 in the terms of 1.1, which have the same namespace."""

import re
from functools import cache

from isdf_graph.rdf.ntriples import RICO, Triple, rico
from isdf_graph.read.rdf.parsing import Rdf

# The older names of the properties that we read.
_RENAMED = {
    "accumulatedBy": "hasAccumulator",
    "accumulates": "isAccumulatorOf",
    "affectedBy": "isOrWasAffectedBy",
    "affects": "affectsOrAffected",
    "controlledBy": "hasOrHadController",
    "controls": "isOrWasControllerOf",
    "createdBy": "hasCreator",
    "describedBy": "isOrWasDescribedBy",
    "describes": "describesOrDescribed",
    "follows": "followsOrFollowed",
    "hasAgentName": "hasOrHadAgentName",
    "hasInstantiation": "hasOrHadInstantiation",
    "hasName": "hasOrHadName",
    "hasPart": "hasOrHadPart",
    "hasProvenance": "hasOrganicProvenance",
    "hasSubEvent": "hasOrHadSubevent",
    "hasSubdivision": "hasOrHadSubdivision",
    "hasTitle": "hasOrHadTitle",
    "identifiedBy": "hasOrHadIdentifier",
    "includedIn": "isOrWasIncludedIn",
    "includes": "includesOrIncluded",
    "isAntecedentOf": "hasSuccessor",
    "isDocumentationOf": "documents",
    "isHierarchicallyInferiorTo": "isOrWasSubordinateTo",
    "isHierarchicallySuperiorTo": "hasOrHadSubordinate",
    "isPartOf": "isOrWasPartOf",
    "isSubEventOf": "isOrWasSubeventOf",
    "isSubdivisionOf": "isOrWasSubdivisionOf",
    "performedBy": "isOrWasPerformedBy",
    "precedes": "precedesOrPreceded",
    "regulatedBy": "isOrWasRegulatedBy",
}
# Each class of relation once had properties of its own, such as agentTemporalRelationHasSource.
_ENDS = {
    r"\w+RelationHasSource": "relationHasSource",
    r"\w+RelationHasTarget": "relationHasTarget",
    r"\w+RelationConnects": "relationConnects",
    r"\w+IsSourceOf\w+": "thingIsSourceOfRelation",
    r"\w+IsTargetOf\w+": "thingIsTargetOfRelation",
    r"\w+IsConnectedTo\w+": "thingIsConnectedToRelation",
}
_INVERSES = {
    f"<{RICO}thingIsSourceOfRelation>": f"<{RICO}relationHasSource>",
    f"<{RICO}thingIsTargetOfRelation>": f"<{RICO}relationHasTarget>",
    f"<{RICO}thingIsConnectedToRelation>": f"<{RICO}relationConnects>",
}


@cache
def _current(predicate: str) -> str:
    """Returns the RiC-O 1.1 name of a property. Any other property is returned as it is."""
    if not predicate.startswith(RICO, 1):
        return predicate
    name = predicate[len(RICO) + 1 : -1]
    if name in _RENAMED:
        return rico(_RENAMED[name])
    for pattern, current in _ENDS.items():
        if re.fullmatch(pattern, name):
            return rico(current)
    return predicate


def in_current_terms(rdf: Rdf) -> Rdf:
    """Returns the graph in RiC-O 1.1, with each relation node naming the ends that point to it."""
    triples: list[Triple] = []
    inverses: list[Triple] = []
    for subject, written, value in rdf.triples:
        predicate = _current(written)
        triples.append((subject, predicate, value))
        if predicate in _INVERSES and value[0] != '"':
            inverses.append((value, _INVERSES[predicate], subject))
    return Rdf(rdf.syntax, list(dict.fromkeys(triples + inverses)), rdf.lines)
