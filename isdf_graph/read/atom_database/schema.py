"""Finds what a release of AtoM calls its tables, and checks that the login may read them."""

from dataclasses import dataclass

from isdf_graph.common.errors import ReadError
from isdf_graph.common.text import listed
from isdf_graph.read.atom_database.connection import Database, NotInDatabaseError, SelectDeniedError

_TRANSLATED = (
    "actor",
    "event",
    "information_object",
    "note",
    "other_name",
    "property",
    "relation",
    "term",
)


@dataclass(frozen=True)
class Schema:
    """`columns` has those that the login may read, by table. `functions` is the name of a table."""

    columns: dict[str, set[str]]
    functions: str

    @property
    def event_record(self) -> str:
        """Returns the column that has an event's record. Early releases have another name for it."""
        if "information_object_id" in self.columns["event"]:
            return "information_object_id"
        return "object_id"


def needed_tables(functions: str = "function_object") -> list[str]:
    translated = (functions, *_TRANSLATED)
    texts = [f"{table}_i18n" for table in translated]
    return sorted(("object", "slug", "status", *translated, *texts))


def find_schema(database: Database) -> Schema:
    """Returns the database's schema, or raises if it is not AtoM's or a grant is missing."""
    columns: dict[str, set[str]] = {}
    for table, column in database.run(
        "SELECT table_name, column_name FROM information_schema.columns "
        "WHERE table_schema = DATABASE()"
    ):
        columns.setdefault(table, set()).add(column)
    functions = _function_table(database, columns)
    if missing := [table for table in needed_tables(functions) if table not in columns]:
        raise _missing_tables_error(database, missing)
    return Schema(columns, functions)


def _function_table(database: Database, columns: dict[str, set[str]]) -> str:
    """Returns `function` for a release before 2.6, and `function_object` for a later one."""
    if "function" in columns and "function_object" in columns:
        # An old dump that was loaded over a new site leaves both, and one of them is empty.
        is_in_use = database.run("SELECT id FROM function_object LIMIT 1")
        return "function_object" if is_in_use else "function"
    if "function" in columns or "function_i18n" in columns:
        return "function"
    return "function_object"


def _missing_tables_error(database: Database, tables: list[str]) -> ReadError:
    """Returns the error for tables that the login cannot see. Only a query shows whether they exist."""
    url = database.address.url
    try:
        database.run(f"SELECT 1 FROM `{tables[0]}` LIMIT 0")
    except SelectDeniedError:
        cause = (
            f"the login may not read {listed(tables)}. If this is AtoM's database, grant it "
            "SELECT on each"
        )
        return ReadError(url, cause)
    except NotInDatabaseError:
        pass
    named = tables if len(tables) <= 4 else [*tables[:3], f"{len(tables) - 3} more"]
    return ReadError(url, f"this is not a database of AtoM 2, as it lacks {listed(named)}")
