"""Rewrites RiC-O 0.1 and 0.2 in the terms of 1.1, which have the same namespace."""

import re
from functools import cache

from isdf_graph.rdf.ntriples import RICO, Triple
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
    if not predicate.startswith(RICO, 1):
        return predicate
    name = predicate[len(RICO) + 1 : -1]
    end = next((new for old, new in _ENDS.items() if re.fullmatch(old, name)), name)
    return f"<{RICO}{_RENAMED.get(name, end)}>"


def in_current_terms(rdf: Rdf) -> Rdf:
    """The same graph, in which each relation also names the ends that point to it."""
    triples: list[Triple] = [(s, _current(p), o) for s, p, o in rdf.triples]
    triples += [(o, _INVERSES[p], s) for s, p, o in triples if p in _INVERSES and o[0] != '"']
    return Rdf(rdf.syntax, list(dict.fromkeys(triples)), rdf.lines)
