"""The temporary tables that say what one update of the linker has still to do."""

from collections.abc import Iterable

from isdf_graph.common.database import EACH, Database

# Each has a column `id`.
CHANGED_DESCRIPTIONS = "changed_description"  # Items whose content, edit or source has changed.
CHANGED_STATEMENTS = "changed_statement"  # Items whose ends must be resolved.
REORDERED = "reordered"  # Items that now stand in another order among the others.
REINDEXED = "reindexed"  # Entities that lookups may now find otherwise.
REMOVED_KEYS = "removed_key"  # Keys that an entity has lost.
MOVED = "moved"  # Entities whose IRI or kind has changed, or that have gone.
CHANGED_ENTITIES = "changed_entity"  # Entities whose triples must be written.
UNMATCHED_STATEMENTS = "unmatched_statement"  # Statements whose Mentions must be worked out.
UNSUGGESTED = "unsuggested"  # Mentions whose near matches must be found.

# `changed_pair` has the pairs of entities whose relationships must be written, the higher id first.
CHANGED_PAIRS = "changed_pair"
# `changed_key` has every key whose holders have changed in any way.
CHANGED_KEYS = "changed_key"
# `entity_before` has what the changed entities were before this update.
ENTITIES_BEFORE = "entity_before"

_LISTS = (
    CHANGED_DESCRIPTIONS,
    CHANGED_STATEMENTS,
    REORDERED,
    REINDEXED,
    REMOVED_KEYS,
    MOVED,
    CHANGED_ENTITIES,
    UNMATCHED_STATEMENTS,
    UNSUGGESTED,
)
_OTHERS = f"""
CREATE TEMP TABLE {CHANGED_PAIRS} (id INTEGER PRIMARY KEY, first, second, UNIQUE (first, second));
CREATE TEMP TABLE {ENTITIES_BEFORE} (id INTEGER PRIMARY KEY, state, kind, iri, same_as);
CREATE TEMP VIEW {CHANGED_KEYS} (id) AS SELECT id FROM {REMOVED_KEYS}
    UNION ALL SELECT key FROM {REINDEXED} CROSS JOIN entity_key ON owner = id;
"""


class WorkList:
    """Starts with empty lists, in the place of those of any earlier update."""

    def __init__(self, database: Database) -> None:
        self._database = database
        for kind, name in database.rows("SELECT type, name FROM temp.sqlite_master"):
            if name in (*_LISTS, CHANGED_PAIRS, CHANGED_KEYS, ENTITIES_BEFORE):
                database.run(f"DROP {kind} temp.{name}")
        for name in _LISTS:
            database.run(f"CREATE TEMP TABLE {name} (id INTEGER PRIMARY KEY)")
        database.run_script(_OTHERS)

    def add(self, name: str, ids: Iterable[int]) -> None:
        self._database.run(
            f"INSERT OR IGNORE INTO {name} SELECT value FROM json_each(?)", list(ids)
        )

    def add_selected(self, name: str, select: str, *values: object) -> None:
        self._database.run(f"INSERT OR IGNORE INTO {name} {select}", *values)

    def add_askers(self, name: str, condition: str) -> None:
        """Adds the owners that meet a condition, and that have asked for a key that has changed."""
        # In a new edition every key has changed, and nothing has asked for one yet.
        if self._database.rows(f"SELECT 1 FROM asked_key WHERE {condition} LIMIT 1"):
            select = f"SELECT owner FROM {CHANGED_KEYS} CROSS JOIN asked_key ON key = id"
            self.add_selected(name, f"{select} WHERE {condition}")

    def among(self, name: str, ids: Iterable[int]) -> set[int]:
        return set(self._database.column(f"SELECT id FROM {name} WHERE id IN {EACH}", list(ids)))

    def add_pairs(self, condition: str, *values: object) -> None:
        """Adds the pairs that the statements which meet a condition are between just now."""
        self._database.run(
            f"""INSERT OR IGNORE INTO {CHANGED_PAIRS} (first, second)
            SELECT max(subject, target), min(subject, target) FROM statement
            WHERE subject NOTNULL AND target NOTNULL AND {condition}""",
            *values,
        )

    def pairs(self, ids: list[int]) -> list[tuple[int, int]]:
        sql = f"SELECT first, second FROM {CHANGED_PAIRS} WHERE id IN {EACH}"
        return self._database.rows(sql, ids)
