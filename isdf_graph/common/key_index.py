"""A table that finds its owners by hashed keys."""

from collections.abc import Iterable, Mapping

from isdf_graph.common.database import EACH, Database


class KeyIndex:
    """Pairs of an owner and a key, both integers.

    It holds the keys under which a description is found, and also the keys that a lookup asked for.
    """

    def __init__(self, database: Database, table: str) -> None:
        self._database = database
        self.table = table

    @staticmethod
    def schema(table: str) -> str:
        columns = "owner INTEGER, key INTEGER, PRIMARY KEY (owner, key)"
        return f"CREATE TABLE {table} ({columns}) WITHOUT ROWID;\n"

    def make_searchable(self) -> None:
        """Creates the index by key. For a new table, one sort is much quicker than many inserts."""
        self._database.run(f"CREATE INDEX IF NOT EXISTS {self.table}_key ON {self.table} (key)")

    def replace(self, keys_by_owner: Mapping[int, Iterable[int]]) -> None:
        self.remove(list(keys_by_owner))
        self.add(keys_by_owner)

    def add(self, keys_by_owner: Mapping[int, Iterable[int]]) -> None:
        pairs = [(owner, key) for owner, keys in keys_by_owner.items() for key in keys]
        self._database.insert(self.table, pairs, "IGNORE")

    def remove(self, owners: list[int]) -> None:
        self._database.run(f"DELETE FROM {self.table} WHERE owner IN {EACH}", owners)

    def owners(self, keys: Iterable[int]) -> set[int]:
        sql = f"SELECT owner FROM {self.table} WHERE key IN {EACH}"
        return set(self._database.column(sql, list(keys)))

    def keys(self, owners: Iterable[int]) -> set[int]:
        sql = f"SELECT key FROM {self.table} WHERE owner IN {EACH}"
        return set(self._database.column(sql, list(owners)))
