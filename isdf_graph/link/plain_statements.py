"""Resolves the commonest statements in bulk, without loading any description.

A statement is *plain* if it has no edit, and each end is either a description of its own file that
stands for itself, or an identifier that just one description has. `resolve` would give the same
ends, only more slowly.
"""

from functools import cache

from msgspec import Struct, msgpack

from isdf_graph.common.database import EACH
from isdf_graph.link.relationships import reads_its_ends
from isdf_graph.link.resolver import first_key
from isdf_graph.link.tables import DELETED, DESCRIBED, Resolved, Tables
from isdf_graph.model.descriptions import Reference, Statement


class Candidate(Struct, array_like=True, gc=False):
    """A statement that may be plain. Each end has an item of its file, or the key of an identifier."""

    id: int
    subject: int
    target: int
    subject_key: int
    target_key: int
    reads_ends: int


# The id, subject, target, version and scope of each statement, and the content of each version.
_JOB = msgpack.Decoder(tuple[list[tuple[int, int, int, int, str]], dict[int, bytes]])
_CANDIDATES = msgpack.Decoder(list[Candidate])
_STATEMENT = msgpack.Decoder(Statement)


def candidates_job(tables: Tables, ids: list[int]) -> bytes:
    """Packs those of the statements that have no edit, for `find_candidates`."""
    rows = tables.database.rows(
        f"""SELECT filed.id, subject, target, version, scope
        FROM filed CROSS JOIN source ON source.id = source
        WHERE filed.id IN {EACH} AND filed.id NOT IN (SELECT id FROM edited)""",
        ids,
    )
    return msgpack.encode((rows, tables.contents(list({row[3] for row in rows}))))


def find_candidates(job: bytes) -> bytes:
    """Works out the keys of some statements' ends. It reads no table, so any process can run it."""
    rows, contents = _JOB.decode(job)

    @cache
    def read(version: int, scope: str) -> tuple[int, int, int]:
        statement = _STATEMENT.decode(contents[version])
        keys = _key_of(statement.subject, scope), _key_of(statement.target, scope)
        return *keys, int(reads_its_ends(statement))

    return msgpack.encode(
        [
            Candidate(item, subject, target, *read(version, scope))
            for item, subject, target, version, scope in rows
        ]
    )


def _key_of(reference: Reference, scope: str) -> int:
    """Returns the key of a reference's identifier, or 0 if that alone cannot settle it."""
    if reference.local is not None or reference.register:
        return 0
    return first_key(reference, scope)


def resolve_plain(tables: Tables, result: bytes) -> tuple[list[Resolved], dict[int, set[int]]]:
    """Returns the rows of those candidates that are plain, and the keys that each asked for."""
    candidates = _CANDIDATES.decode(result)
    items = {item for each in candidates for item in (each.subject, each.target)}
    keys = {key for each in candidates for key in (each.subject_key, each.target_key)}
    by_item = {item: (item, "") for item in _standing_for_themselves(tables, items)}
    by_key = {key: (holder, "byIdentifier") for key, holder in _sole_holders(tables, keys)}
    rows: list[Resolved] = []
    asked = {}
    for each in candidates:
        subject = by_item.get(each.subject) or by_key.get(each.subject_key)
        target = by_item.get(each.target) or by_key.get(each.target_key)
        if subject and target:
            rows.append((each.id, subject[0], target[0], subject[1], target[1], each.reads_ends))
            asked[each.id] = {each.subject_key, each.target_key} - {0}
    return rows, asked


def _standing_for_themselves(tables: Tables, items: set[int]) -> list[int]:
    sql = f"SELECT id FROM entity WHERE id IN {EACH} AND NOT same_as AND state != ?"
    return tables.database.column(sql, items, DELETED)


def _sole_holders(tables: Tables, keys: set[int]) -> list[tuple[int, int]]:
    """Returns each key that just one description has, with that one, unless it has an edit."""
    sql = f"""SELECT key, owner FROM entity_key CROSS JOIN entity ON entity.id = owner
        WHERE key IN {EACH} GROUP BY key
        HAVING count(*) = 1 AND state = ? AND NOT same_as AND owner NOT IN (SELECT id FROM edited)"""
    return tables.database.rows(sql, keys, DESCRIBED)
