"""The linker's tables in an edition, and the loading of entities and statements from them.

An *item* is a description or a statement, under the id that the catalogue gave it. The tables say
where each stands and what it was linked to. Its content stays in the catalogue.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from msgspec import Struct, json, msgpack

from isdf_graph.common.database import EACH, Database
from isdf_graph.common.key_index import KeyIndex
from isdf_graph.link.entities import Entity, Order, order_of, path_of
from isdf_graph.model.descriptions import Description, Kind, Reference, Source, Statement
from isdf_graph.model.edits import decode_edit
from isdf_graph.rdf.ntriples import Text

# The ids of Mentions are hashes, with this bit set. Those of items are far lower.
MENTION_BIT = 1 << 62
ITEMS_AT_ONCE = 1000
# With fewer items than this, other processes would take longer to start than they save.
FEWEST_FOR_PROCESSES = 10_000

# An entity's `state` is one of these.
DESCRIBED, MENTIONED, DELETED = "described", "mentioned", "deleted"
UNMATCHED = "unmatched"


def _counting(table: str, counted: Mapping[str, str]) -> str:
    """Returns triggers that keep `link_count` in step with a table.

    `counted` has SQL for the name of each count, with the condition under which a row adds to it.
    """
    triggers = []
    for event, signs in {"INSERT": "+", "DELETE": "-", "UPDATE": "-+"}.items():
        steps = []
        for sign in signs:
            row = "new" if sign == "+" else "old"
            for name, condition in counted.items():
                steps.append(
                    f"INSERT INTO link_count SELECT {name}, {sign}1 WHERE {condition} "
                    f"ON CONFLICT DO UPDATE SET number = number {sign} 1;".replace(
                        "row.", f"{row}."
                    )
                )
        body = " ".join(steps)
        triggers.append(
            f"CREATE TRIGGER {table}_{event} AFTER {event} ON {table} BEGIN {body} END;"
        )
    return "\n".join(triggers)


_ENTITY_COUNTS = {
    "row.state || ' ' || row.kind || ' ' || row.scope": "NOT row.same_as",
    "'uncoded ' || row.kind || ' ' || row.scope": "row.spelling NOTNULL",
}

# `filed` has the items of the sources, and `edited` those with an edit. An item may be in both.
# `subject` and `target` in `filed` are descriptions of the same file. In `statement` they are the
# entities that the ends resolved to, or 0 for an end that is left out.
SCHEMA = f"""
CREATE TABLE source (id INTEGER PRIMARY KEY, name TEXT, scope TEXT, date_order TEXT, format TEXT,
    reading INTEGER, has_triples INTEGER);
CREATE INDEX source_with_triples ON source (id) WHERE has_triples;
CREATE TABLE filed (id INTEGER PRIMARY KEY, source INTEGER, position INTEGER, place TEXT,
    version INTEGER, is_statement INTEGER, subject INTEGER, target INTEGER);
CREATE INDEX filed_source ON filed (source);
CREATE TABLE edited (id INTEGER PRIMARY KEY, is_statement INTEGER, has_conflict INTEGER, body BLOB);
CREATE INDEX edited_with_conflict ON edited (id) WHERE has_conflict;
CREATE TABLE joined_identifier (id INTEGER PRIMARY KEY, scope TEXT, full_identifier TEXT);
CREATE TABLE entity (id INTEGER PRIMARY KEY, state TEXT, kind TEXT, scope TEXT, iri TEXT,
    same_as INTEGER, in_user_rdf INTEGER, near TEXT, keys_digest INTEGER, mention BLOB, spelling TEXT);
CREATE INDEX entity_with_spelling ON entity (scope, kind) WHERE spelling NOTNULL;
CREATE INDEX entity_of_user_rdf ON entity (same_as) WHERE same_as AND in_user_rdf;
CREATE TABLE statement (id INTEGER PRIMARY KEY, subject INTEGER, target INTEGER, subject_method TEXT,
    target_method TEXT, reads_ends INTEGER, target_reference BLOB);
CREATE INDEX statement_subject ON statement (subject, target);
CREATE INDEX statement_target ON statement (target);
CREATE INDEX statement_reading_subject ON statement (subject) WHERE reads_ends;
CREATE INDEX statement_reading_target ON statement (target) WHERE reads_ends;
CREATE TABLE link_count (name TEXT PRIMARY KEY, number INTEGER) WITHOUT ROWID;
CREATE TABLE searched_for_misspellings (scope TEXT, kind TEXT);
CREATE VIEW item_place (item, file, position) AS
    SELECT filed.id, name, place FROM filed JOIN source ON source.id = source
    UNION ALL SELECT id, 'made by an edit', '' FROM edited
    WHERE NOT EXISTS (SELECT 1 FROM filed WHERE filed.id = edited.id);
{KeyIndex.schema("entity_key")}
{KeyIndex.schema("asked_key")}
{KeyIndex.schema("unmatched_key")}
{_counting("entity", _ENTITY_COUNTS)}
"""

_DESCRIPTION, _STATEMENT = msgpack.Decoder(Description), msgpack.Decoder(Statement)
_REFERENCE = msgpack.Decoder(Reference)
_KINDS = {kind.value: kind for kind in Kind}
NO_SOURCE = Source(0, "")

# A new row of `statement`: id, subject, target, subject_method, target_method, reads_ends.
Resolved = tuple[int, int | None, int | None, str, str, int]


class Mention(Struct, array_like=True):
    """What the references to an undescribed thing say of it."""

    identifier: str
    uri: str
    names: list[Text]
    stated_types: list[str]
    first_statement: int


_MENTION = msgpack.Decoder(Mention)


class Item(Struct, array_like=True, gc=False):
    """An item as it is stored, which is quick to send to another process."""

    id: int
    source: Source
    position: int
    place: str
    subject: int
    target: int
    content: bytes | None
    edit: bytes | None
    full_identifier: str | None


class EntityRow(Struct, array_like=True, gc=False):
    """A row of `entity`, with its item if that was asked for."""

    id: int
    kind: Kind
    scope: str
    iri: str
    same_as: int
    near: str | None
    mention: bytes | None
    item: Item | None = None


class StatementRow(Struct, array_like=True, gc=False):
    """A row of `statement`, with its item."""

    subject: int
    target: int
    subject_method: str
    target_method: str
    reads_ends: int
    target_reference: bytes | None
    item: Item


class Stated(NamedTuple):
    """A statement with any edit applied. `subject` and `target` are items, or 0."""

    id: int
    statement: Statement
    source: Source
    order: Order
    place: str
    subject: int
    target: int


def entity_of_item(item: Item, base: str) -> Entity:
    """Returns a description with its edits applied, as an entity that has no IRI yet."""
    edit, source = decode_edit(item.edit) if item.edit else None, item.source
    if edit and not source.id:
        source = Source(0, "", edit.scope, edit.date_order)
    description = edit.edited_description() if edit else _DESCRIPTION.decode(item.content or b"")
    if item.full_identifier is not None:
        description.full_identifier = item.full_identifier
    scope = description.scope or source.scope
    entity = Entity(item.id, description.kind, scope, source, edit=edit)
    entity.position, entity.place = item.position, item.place
    entity.take_description(description, base)
    return entity


def entity_of_row(row: EntityRow, base: str) -> Entity:
    """Returns the entity of a row. Without its item, a description has only its kind and IRI."""
    entity = Entity(row.id, row.kind, row.scope, NO_SOURCE)
    if row.item:
        entity = entity_of_item(row.item, base)
    if row.mention:
        said = _MENTION.decode(row.mention)
        entity.identifier, entity.uri, entity.names = said.identifier, said.uri, said.names
        entity.stated_types, entity.first_statement = said.stated_types, said.first_statement
    entity.iri, entity.path, entity.same_as = row.iri, path_of(row.iri, base), row.same_as
    if row.near:
        entity.near = json.decode(row.near)
    return entity


def former_selves(entity: Entity, base: str) -> list[Entity]:
    """Returns the entity under each identifier and name that it had before an edit."""
    selves = []
    for description in entity.edit.former if entity.edit else ():
        selves.append(replace(entity))
        selves[-1].take_description(description, base)
    return selves


def stated_by(item: Item) -> Stated | None:
    """Returns the statement of an item, or None if an edit has deleted it."""
    source, subject, target = item.source, item.subject, item.target
    if item.edit:
        edit = decode_edit(item.edit)
        if edit.is_deleted or edit.statement is None:
            return None
        statement, subject, target = edit.statement, edit.subject, edit.target
        source = Source(0, "", edit.scope, edit.date_order)
    else:
        statement = _STATEMENT.decode(item.content or b"")
    order = order_of(source, item.position)
    return Stated(item.id, statement, source, order, item.place, subject, target)


def decode_reference(packed: bytes) -> Reference:
    return _REFERENCE.decode(packed)


class Tables:
    """Loads from the linker's tables. `contents` gives the catalogue's versions of items by id."""

    def __init__(
        self, database: Database, base: str, contents: Callable[[list[int]], dict[int, bytes]]
    ) -> None:
        self.database = database
        self.base = base
        self.contents = contents
        self._sources = {0: NO_SOURCE}
        self.entity_keys = KeyIndex(database, "entity_key")
        self.asked_keys = KeyIndex(database, "asked_key")
        self.unmatched_keys = KeyIndex(database, "unmatched_key")

    def items(self, ids: Iterable[int]) -> dict[int, Item]:
        """Returns those of the items that exist."""
        rows = self.database.rows(
            """SELECT value, coalesce(source, 0), coalesce(position, value), coalesce(place, ''),
                coalesce(subject, 0), coalesce(target, 0), version, body, full_identifier
            FROM json_each(?) LEFT JOIN filed ON filed.id = value LEFT JOIN edited ON edited.id = value
                LEFT JOIN joined_identifier ON joined_identifier.id = value
            WHERE filed.id NOTNULL OR edited.id NOTNULL""",
            list(ids),
        )
        sources = self.sources({row[1] for row in rows})
        contents = self.contents([row[6] for row in rows if row[7] is None])
        return {
            item: Item(item, sources[source], *where, contents.get(version), edit, full)  # type: ignore[call-arg]
            for item, source, *where, version, edit, full in rows
        }

    def sources(self, ids: set[int]) -> Mapping[int, Source]:
        """Returns a mapping that has at least these sources."""
        if missing := ids.difference(self._sources):
            sql = f"SELECT id, name, scope, date_order FROM source WHERE id IN {EACH}"
            self._sources.update((row[0], Source(*row)) for row in self.database.run(sql, missing))
        return self._sources

    def entity_rows(self, ids: Iterable[int], with_items: Iterable[int]) -> list[EntityRow]:
        sql = f"SELECT id, kind, scope, iri, same_as, near, mention FROM entity WHERE id IN {EACH}"
        items = self.items(each for each in with_items if each < MENTION_BIT)
        return [
            EntityRow(entity, _KINDS[kind], *rest, items.get(entity))  # type: ignore[call-arg]
            for entity, kind, *rest in self.database.run(sql, list(ids))
        ]

    def entities(self, ids: Iterable[int]) -> dict[int, Entity]:
        """Returns those of the entities that exist, each with its description."""
        ids = list(ids)
        return {row.id: entity_of_row(row, self.base) for row in self.entity_rows(ids, ids)}

    def holders(self, keys: Iterable[int]) -> dict[int, list[Entity]]:
        """Returns the descriptions that have each key, in order. A key that none has is left out."""
        pairs = self.database.rows(
            f"SELECT key, owner FROM entity_key WHERE key IN {EACH}", [*keys]
        )
        if not pairs:
            return {}
        entities = self.entities({owner for _, owner in pairs})
        found: dict[int, list[Entity]] = {}
        for key, owner in pairs:
            found.setdefault(key, []).append(entities[owner])
        for group in found.values():
            if len(group) > 1:
                group.sort(key=lambda entity: entity.order)
        return found

    def statement_rows(self, ids: Iterable[int]) -> list[StatementRow]:
        return self.selected_statements(f"SELECT * FROM statement WHERE id IN {EACH}", list(ids))

    def selected_statements(self, select: str, *values: object) -> list[StatementRow]:
        """Returns the whole rows of `statement` that a query gives, each with its item."""
        rows = self.database.rows(select, *values)
        items = self.items(row[0] for row in rows)
        return [StatementRow(*rest, items[item]) for item, *rest in rows]  # type: ignore[call-arg]

    def replace_statements(self, ids: list[int], rows: list[Resolved]) -> None:
        """Puts these rows in the place of some statements, and counts the references by method."""
        sql = f"DELETE FROM statement WHERE id IN {EACH} RETURNING subject_method, target_method"
        gained = Counter(method for row in rows for method in row[3:5])
        gained.subtract(method for methods in self.database.rows(sql, ids) for method in methods)
        columns = "id, subject, target, subject_method, target_method, reads_ends"
        self.database.insert(f"statement ({columns})", rows)
        self.database.run_many(
            "INSERT INTO link_count VALUES (?1, ?2) ON CONFLICT DO UPDATE SET number = number + ?2",
            [(f"reference {method}", number) for method, number in gained.items() if method],
        )

    def statements_between(self, one: int, other: int) -> list[int]:
        """Returns the statements between two entities, in either direction."""
        sql = """SELECT id FROM statement WHERE subject = ?1 AND target = ?2
            UNION SELECT id FROM statement WHERE subject = ?2 AND target = ?1"""
        return self.database.column(sql, one, other)

    def statements_at(self, entities: Iterable[int]) -> list[int]:
        """Returns the statements that have one of the entities at an end."""
        ids = list(entities)
        sql = f"""SELECT id FROM statement WHERE subject IN {EACH}
            UNION SELECT id FROM statement WHERE target IN {EACH}"""
        return self.database.column(sql, ids, ids)


def link_counts(database: Database) -> dict[str, int]:
    """Returns how many descriptions of each kind, Mentions and references there are."""
    described = dict.fromkeys((f"{kind}s" for kind in Kind), 0)
    others = {"mentions": 0, "resolved_references": 0, "unresolved_references": 0}
    for name, number in database.run("SELECT name, number FROM link_count"):
        state, what, *_ = name.split(" ", 2)
        if state == DESCRIBED:
            described[f"{what}s"] += number
        elif state == MENTIONED:
            others["mentions"] += number
        elif state == "reference":
            others["unresolved_references" if what == UNMATCHED else "resolved_references"] += (
                number
            )
    return {name: number for name, number in described.items() if number} | others
