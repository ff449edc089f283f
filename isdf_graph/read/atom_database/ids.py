"""The ids that are the same on every AtoM site."""

# The tops of AtoM's trees, which describe nothing.
ROOT_RECORD, ROOT_ACTOR, ROOT_REPOSITORY = 1, 3, 6

ACTOR_RELATION_TAXONOMY = 55

# Terms.
CREATION, ACCUMULATION = 111, 118
MAINTENANCE_NOTE = 127
PARALLEL_NAME = 148
PUBLICATION_STATUS, PUBLISHED = 158, 160
ENTITY_TYPES = {131: "Corporate body", 132: "Person", 133: "Family"}
ACTOR_CATEGORIES = {150: "hierarchical", 151: "temporal", 152: "family", 153: "associative"}
FUNCTION_CATEGORIES = {162: "hierarchical", 163: "temporal", 164: "associative"}
