"""Gives each changed description its lookup keys and its IRI."""

from collections.abc import Iterator

from msgspec import Struct, json, msgpack
from msgspec.structs import astuple

from isdf_graph.common.database import EACH, hashed, in_batches
from isdf_graph.link import iris
from isdf_graph.link import work_list as work
from isdf_graph.link.entities import Entity, own_iri
from isdf_graph.link.lookup_keys import KEY_SORT_BITS, By, claim_key, item_key, lookup_keys, loose
from isdf_graph.link.tables import (
    DELETED,
    DESCRIBED,
    ITEMS_AT_ONCE,
    MENTIONED,
    Item,
    Tables,
    entity_of_item,
    former_selves,
)
from isdf_graph.link.work_list import WorkList

_JOB = msgpack.Decoder(tuple[str, list[Item]])


class Indexed(Struct, array_like=True, gc=False):
    """A new row of `entity`, with its keys. The IRI holds unless another description claims it."""

    id: int
    state: str
    kind: str
    scope: str
    iri: str
    same_as: int
    in_user_rdf: int
    keys_digest: int
    keys: list[int]


_RESULT = msgpack.Decoder(list[Indexed])


def indexing_job(tables: Tables, ids: list[int]) -> bytes:
    return msgpack.encode((tables.base, list(tables.items(ids).values())))


def index_descriptions(job: bytes) -> bytes:
    """Works out the keys of some descriptions. It reads no table, so any process can run it."""
    base, items = _JOB.decode(job)
    return msgpack.encode([_indexed(entity_of_item(item, base), base) for item in items])


def loose_names(job: bytes) -> list[str]:
    """Returns the distinct loose names of some descriptions. Any process can run it."""
    base, items = _JOB.decode(job)
    entities = (entity_of_item(item, base) for item in items)
    return list({loose(name.value) for each in entities for name in each.all_names()})


def _indexed(entity: Entity, base: str) -> Indexed:
    assert entity.description
    entity.iri = own_iri(entity.description, entity.scope, base)
    same_as = entity.edit.merged_into if entity.edit else 0
    selves = [entity, *former_selves(entity, base)]
    state = MENTIONED if entity.mention else DESCRIBED
    if entity.is_deleted:
        state = DELETED
        selves = selves if same_as else []
    reserved = sorted(_reserved_iris(entity, base))
    keys = {claim_key(iri) for iri in (entity.iri, *reserved)}
    # The digest covers all that a lookup can read, so a change to anything else links nothing again.
    read: list[object] = [state, entity.iri, entity.scope, same_as, entity.in_user_rdf, reserved]
    for each in selves:
        assert each.description
        keys |= lookup_keys(each)
        read += [each.identifier, each.full_identifier, each.uri, each.description.aliases]
        read += [each.kind.value, each.names, each.all_names()[len(each.names) :]]
    row = (state, entity.kind.value, entity.scope, entity.iri, same_as, int(entity.in_user_rdf))
    return Indexed(entity.id, *row, hashed(json.encode(read).decode()), sorted(keys))


def _reserved_iris(entity: Entity, base: str) -> set[str]:
    """Returns the IRIs that it had before an edit, which nothing else may take."""
    return {f"<{base}{path}>" for path in entity.edit.former_paths} if entity.edit else set()


def save_indexed(tables: Tables, work_list: WorkList, ids: list[int], result: bytes) -> None:
    """Saves the result for a batch of changed items. Those that have no row are gone."""
    database, rows = tables.database, _RESULT.decode(result)
    digests = dict(database.rows(f"SELECT id, keys_digest FROM entity WHERE id IN {EACH}", ids))
    reordered = work_list.among(work.REORDERED, digests)
    changed = [row for row in rows if digests.get(row.id) != row.keys_digest or row.id in reordered]
    gone = list(digests.keys() - {row.id for row in rows})
    replaced = [*gone, *(row.id for row in changed if row.id in digests)]
    _remember(tables, replaced)
    work_list.add(work.REMOVED_KEYS, tables.entity_keys.keys(replaced))
    tables.entity_keys.remove(gone)
    database.run(f"DELETE FROM entity WHERE id IN {EACH}", replaced)
    columns = "id, state, kind, scope, iri, same_as, in_user_rdf, keys_digest"
    database.insert(f"entity ({columns})", [astuple(row)[:-1] for row in changed])
    tables.entity_keys.replace({row.id: [*row.keys, item_key(row.id)] for row in changed})
    work_list.add(work.REINDEXED, (row.id for row in changed))
    work_list.add(work.CHANGED_ENTITIES, ids)


def _remember(tables: Tables, ids: list[int]) -> None:
    """Keeps what these entities were before this update, unless that is kept already."""
    tables.database.run(
        f"""INSERT OR IGNORE INTO entity_before
        SELECT id, state, kind, iri, same_as FROM entity WHERE id IN {EACH}""",
        ids,
    )


def shared_keys(tables: Tables, by: By) -> Iterator[list[int]]:
    """Yields, in batches, the changed keys of one sort that several have or that one has lost."""
    sort = f"id & {KEY_SORT_BITS} = {by:d}"
    keys = tables.database.column(
        f"""SELECT id FROM {work.REMOVED_KEYS} WHERE {sort}
        UNION SELECT id FROM {work.CHANGED_KEYS}
        WHERE {sort} AND (SELECT 1 FROM entity_key WHERE key = id LIMIT 1 OFFSET 1)"""
    )
    return in_batches(keys, ITEMS_AT_ONCE // 10)


def settle_iris(tables: Tables, work_list: WorkList) -> None:
    """Gives their IRIs to the descriptions that claim the same one, and notes all that have moved."""
    database = tables.database
    for holders in map(tables.holders, shared_keys(tables, By.IRI_CLAIM)):
        rows = [row for key in holders for row in _shared_out(key, holders[key], tables.base)]
        _remember(tables, [entity for _, _, entity in rows])
        database.run_many("UPDATE entity SET iri = ?, same_as = ? WHERE id = ?", rows)
    work_list.add_selected(
        work.MOVED,
        """SELECT id FROM entity_before AS old LEFT JOIN entity AS new USING (id)
        WHERE (old.state, old.kind, old.iri, old.same_as)
            IS NOT (new.state, new.kind, new.iri, new.same_as)""",
    )
    for name in (work.REINDEXED, work.CHANGED_ENTITIES):
        work_list.add_selected(name, f"SELECT id FROM {work.MOVED}")


class Minter:
    """Hands out IRIs, and never one that is taken."""

    def __init__(self, taken: set[str]) -> None:
        self.taken = taken
        self._numbers: dict[str, int] = {}

    def mint(self, wanted: str) -> str:
        """Returns the IRI that is wanted, or else the first free one of its ~n2, ~n3 and so on."""
        iri = wanted
        while iri in self.taken:
            number = self._numbers[wanted] = self._numbers.get(wanted, 1) + 1
            iri = f"{iris.nth_namesake(wanted[:-1], number)}>"
        self.taken.add(iri)
        return iri


def iris_taken_by(claimants: list[Entity], base: str) -> set[str]:
    """Returns the IRIs that these descriptions have, or had before an edit."""
    taken = {each.iri for each in claimants}
    return taken.union(*(_reserved_iris(each, base) for each in claimants))


def _shared_out(key: int, holders: list[Entity], base: str) -> Iterator[tuple[str, int, int]]:
    """Yields the new IRI, `same_as` and id of those claimants of one IRI that get another."""
    claims: dict[Entity, str] = {}
    for entity in holders:
        assert entity.description
        iri = own_iri(entity.description, entity.scope, base)
        if not entity.is_deleted and claim_key(iri) == key:
            claims[entity] = iri
    # A description takes the IRI from a Mention in the user's RDF, but not from a description there.
    minter = Minter({iri for each, iri in claims.items() if each.has_own_iri and not each.mention})
    minter.taken.update(*(_reserved_iris(each, base) for each in holders))
    for entity, iri in claims.items():
        if not entity.has_own_iri:
            claims[entity] = minter.mint(iri)
    # In RDF, two files that use one IRI speak of one thing. The fullest description stands for it.
    standing: dict[str, Entity] = {}
    for entity, iri in claims.items():
        known = standing.setdefault(iri, entity)
        if not entity.mention and (known.mention or not known.identifier):
            standing[iri] = entity
    for entity, iri in claims.items():
        same_as = 0 if standing[iri] is entity else standing[iri].id
        if (iri, same_as) != (entity.iri, entity.same_as):
            yield iri, same_as, entity.id
