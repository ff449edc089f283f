"""Says which of AtoM's rows and columns go into a snapshot.

AtoM keeps users, donors and rights holders in `actor` too. Every query that gives a text first
checks the class of the thing that the text belongs to, so nothing of theirs leaves the server.
"""

from dataclasses import dataclass, field

from isdf_graph.read.atom_database import ids, rows
from isdf_graph.read.atom_database.schema import Schema

# The classes of `object`, as lists in SQL.
FUNCTIONS = "'QubitFunction', 'QubitFunctionObject'"
ACTORS = "'QubitActor', 'QubitRepository'"
RECORDS = "'QubitInformationObject'"
DESCRIBED = f"{FUNCTIONS}, {ACTORS}, {RECORDS}"


def is_of(column: str, classes: str) -> str:
    """Returns the condition that the id in a column is that of a thing of one of these classes."""
    return f"COALESCE((SELECT class_name FROM object WHERE id = {column}), '') IN ({classes})"


@dataclass(frozen=True)
class Selection:
    """The rows of one table that are copied, each with its texts.

    In `condition` and `computed`, the table is `t`. `texts` are the fields of the row that come from
    the table of translations, and `computed` has the SQL of those that are not plain columns.
    """

    kind: type[rows.Translated]
    table: str
    noun: str
    condition: str
    texts: str
    computed: dict[str, str] = field(default_factory=dict)

    def query(self, page: str) -> str:
        columns = []
        for name in self.kind.__struct_fields__:
            if name == "slug":
                columns.append("(SELECT slug FROM slug WHERE object_id = t.id LIMIT 1)")
            elif name in ("start_date", "end_date"):
                # MySQL 8 turns a DATE of 1900-00-00 into 0000-00-00 when it sorts the rows.
                columns.append(f"CAST(t.{name} AS CHAR)")
            elif name in ("culture", *self.texts.split()):
                columns.append(f"i.`{name}`")
            else:
                columns.append(self.computed.get(name, f"t.`{name}`"))
        return (
            f"SELECT {', '.join(columns)} FROM `{self.table}` t "
            f"LEFT JOIN `{self.table}_i18n` i ON i.id = t.id "
            f"WHERE {page} AND ({self.condition}) ORDER BY t.id, i.culture"
        )


def _joins(one: str, other: str) -> str:
    """Returns the condition that a relation is between things of these classes, either way round."""
    forwards = f"{is_of('t.subject_id', one)} AND {is_of('t.object_id', other)}"
    backwards = f"{is_of('t.subject_id', other)} AND {is_of('t.object_id', one)}"
    return forwards if one == other else f"({forwards}) OR ({backwards})"


IS_ACTOR = f"t.id NOT IN ({ids.ROOT_ACTOR}, {ids.ROOT_REPOSITORY}) AND {is_of('t.id', ACTORS)}"
IS_RECORD = f"t.id <> {ids.ROOT_RECORD}"
IS_LINK = f"({_joins(FUNCTIONS, DESCRIBED)}) OR ({_joins(ACTORS, ACTORS)})"
IS_MAKING = f"t.type_id IN ({ids.CREATION}, {ids.ACCUMULATION})"
IS_MAINTENANCE_NOTE = f"t.type_id <=> {ids.MAINTENANCE_NOTE} AND {is_of('t.object_id', FUNCTIONS)}"
IS_LIST_OF_CODES = (
    f"COALESCE(t.name, '') IN ('language', 'script') AND {is_of('t.object_id', FUNCTIONS)}"
)
_IS_UNPUBLISHED = (
    f"EXISTS (SELECT 1 FROM status WHERE object_id = t.id AND type_id = {ids.PUBLICATION_STATUS} "
    f"AND NOT (status_id <=> {ids.PUBLISHED}))"
)


def selections(schema: Schema, term_ids: list[int]) -> list[Selection]:
    """Returns what to copy, in the order of the snapshot."""
    record = f"t.{schema.event_record}"
    used_terms = ", ".join(map(str, term_ids)) or "NULL"
    return [
        Selection(rows.Term, "term", "terms", f"t.id IN ({used_terms})", "name"),
        Selection(
            rows.Function,
            schema.functions,
            "functions",
            "TRUE",
            "authorized_form_of_name classification dates description history legislation "
            "institution_identifier rules revision_history sources",
        ),
        Selection(
            rows.Actor,
            "actor",
            "authority records",
            IS_ACTOR,
            "authorized_form_of_name dates_of_existence history functions mandates "
            "internal_structures general_context",
            {"class_name": "(SELECT class_name FROM object WHERE id = t.id)"},
        ),
        Selection(
            rows.Record,
            "information_object",
            "archival descriptions",
            IS_RECORD,
            "title alternate_title extent_and_medium archival_history scope_and_content",
            {"is_unpublished": _IS_UNPUBLISHED},
        ),
        Selection(rows.OtherName, "other_name", "names", is_of("t.object_id", DESCRIBED), "name"),
        Selection(rows.MaintenanceNote, "note", "notes", IS_MAINTENANCE_NOTE, "content"),
        Selection(rows.Property, "property", "languages and scripts", IS_LIST_OF_CODES, "value"),
        Selection(rows.Relation, "relation", "relationships", IS_LINK, "date description"),
        Selection(
            rows.Event,
            "event",
            "creators and dates",
            f"{IS_MAKING} AND {is_of(record, RECORDS)}",
            "date",
            {"object_id": record},
        ),
    ]


def used_terms_query(schema: Schema) -> str:
    """Returns a query for the ids of the terms that the copied rows may use."""
    uses = (
        (schema.functions, "type_id"),
        (schema.functions, "description_status_id"),
        (schema.functions, "description_detail_id"),
        ("actor", "entity_type_id"),
        ("actor", "description_status_id"),
        ("information_object", "level_of_description_id"),
        ("relation", "type_id"),
    )
    return " UNION ".join(
        f"SELECT DISTINCT {column} FROM `{table}` WHERE {column} IS NOT NULL"
        for table, column in uses
    )
