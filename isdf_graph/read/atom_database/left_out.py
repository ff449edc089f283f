"""Counts, on the server, the values that have no place in the graph. None of them is fetched."""

from collections import Counter

from isdf_graph.common.text import one_line, printable
from isdf_graph.read.atom_database import selections as chosen
from isdf_graph.read.atom_database.connection import Database
from isdf_graph.read.atom_database.schema import Schema
from isdf_graph.read.atom_database.selections import DESCRIBED, RECORDS, Selection, is_of

# These columns are AtoM's own bookkeeping.
_NO_CONTENT = {
    "id",
    "culture",
    "lft",
    "rgt",
    "serial_number",
    "oai_local_identifier",
    "display_standard_id",
    "source_standard",
    "user_id",
    "scope",
}
_IS_OWNED = is_of("t.object_id", DESCRIBED)
# AtoM saves an empty list for each list that a form leaves empty.
_HAS_VALUE = (
    "EXISTS (SELECT 1 FROM property_i18n WHERE id = t.id AND value NOT IN ('', 'N;', 'a:0:{}'))"
)


def count_left_out(database: Database, schema: Schema, copied: list[Selection]) -> Counter[str]:
    """Returns the number of values in each column, and of rows of each type, that are not copied."""
    counts: Counter[str] = Counter()
    for selection in copied:
        if selection.table != "term":
            counts += _other_columns(database, schema, selection)
    has_an_end_here = f"{is_of('t.subject_id', DESCRIBED)} OR {_IS_OWNED}"
    of_a_record = is_of(f"t.{schema.event_record}", RECORDS)
    for table, condition in (
        ("relation", f"({has_an_end_here}) AND NOT ({chosen.IS_LINK})"),
        ("event", f"{of_a_record} AND NOT ({chosen.IS_MAKING})"),
        ("note", f"{_IS_OWNED} AND NOT ({chosen.IS_MAINTENANCE_NOTE})"),
    ):
        counts += _rows_by_type(database, table, condition)
    other_property = f"{_IS_OWNED} AND NOT ({chosen.IS_LIST_OF_CODES}) AND {_HAS_VALUE}"
    counts["other properties"] = _count(database, "property", other_property)
    if "object_term_relation" in schema.columns:
        counts["access points"] = _count(database, "object_term_relation", _IS_OWNED)
    return +counts


def _count(database: Database, table: str, condition: str) -> int:
    total = 0
    for page in database.pages(table):
        total += database.run(f"SELECT COUNT(*) FROM `{table}` t WHERE {page} AND {condition}")[0][
            0
        ]
    return total


def _other_columns(database: Database, schema: Schema, selection: Selection) -> Counter[str]:
    """Counts the filled cells of the copied rows in the columns that are not copied."""
    known = {*selection.kind.__struct_fields__, schema.event_record, *_NO_CONTENT}
    if selection.table == "actor":
        known.add("parent_id")  # Every actor's parent is the root.
    if selection.table == "note":
        known.add("type_id")
    table = selection.table
    counts: Counter[str] = Counter()
    for counted_table, alias in ((table, "t"), (f"{table}_i18n", "i")):
        columns = sorted(filter(str.isidentifier, schema.columns[counted_table] - known))
        if not columns:
            continue
        sums = ", ".join(f"COUNT(NULLIF(LENGTH({alias}.`{name}`), 0))" for name in columns)
        join = f"JOIN `{counted_table}` i ON i.id = t.id" if alias == "i" else ""
        for page in database.pages(table):
            (numbers,) = database.run(
                f"SELECT {sums} FROM `{table}` t {join} WHERE {page} AND ({selection.condition})"
            )
            for name, number in zip(columns, numbers, strict=True):
                counts[f"{table}.{name}"] += number
    return counts


def _rows_by_type(database: Database, table: str, condition: str) -> Counter[str]:
    """Counts the rows that meet a condition, by the name of their type."""
    by_id: Counter[int | None] = Counter()
    for page in database.pages(table):
        for type_id, number in database.run(
            f"SELECT t.type_id, COUNT(*) FROM `{table}` t WHERE {page} AND {condition} "
            "GROUP BY t.type_id"
        ):
            by_id[type_id] += number
    counts: Counter[str] = Counter()
    for type_id, number in by_id.items():
        if type_id is None:
            counts[f"{table} of no type"] += number
        else:
            counts[f"{table} of type {_term_name(database, type_id)}"] += number
    return counts


def _term_name(database: Database, term_id: int) -> str:
    names = database.run(
        f"SELECT name FROM term_i18n WHERE id = {term_id} AND name <> '' "
        "ORDER BY culture <> 'en', culture LIMIT 1"
    )
    return printable(one_line(names[0][0])) if names else str(term_id)
