"""Resolves the ends of the statements that have changed, or that asked for a key that has."""

from msgspec import msgpack
from msgspec.structs import replace

from isdf_graph.common.database import EACH
from isdf_graph.link import work_list as work
from isdf_graph.link.lookups import Lookups
from isdf_graph.link.mentions import grouping_keys
from isdf_graph.link.plain_statements import resolve_plain
from isdf_graph.link.relationships import reads_its_ends
from isdf_graph.link.resolver import Match, code_of, first_key, resolve
from isdf_graph.link.tables import MENTION_BIT, UNMATCHED, Stated, Tables, stated_by
from isdf_graph.link.work_list import WorkList
from isdf_graph.model.descriptions import RELATIVE_BASE, Reference

# An end's entity and method. The entity is 0 for an end that is left out, and None for one that
# will get a Mention.
_End = tuple[int | None, str]


def add_dependents(work_list: WorkList) -> None:
    """Adds the statements that a changed description may now resolve otherwise."""
    work_list.add_askers(work.CHANGED_STATEMENTS, f"owner < {MENTION_BIT}")
    for end in ("subject", "target"):
        select = f"SELECT id FROM statement WHERE {end} IN {work.MOVED}"
        work_list.add_selected(work.CHANGED_STATEMENTS, select)


def with_base(reference: Reference, base: str) -> Reference:
    if reference.uri.startswith(RELATIVE_BASE):
        return replace(reference, uri=reference.uri.replace(RELATIVE_BASE, base))
    return reference


class Resolving:
    def __init__(self, tables: Tables, work_list: WorkList) -> None:
        self._tables = tables
        self._work_list = work_list
        self._lookups = Lookups(tables)
        # The result of each distinct reference of a batch, with the keys that it asked for.
        self._known: dict[bytes, tuple[Match | None, set[int]]] = {}

    def resolve_batch(self, ids: list[int], candidates: bytes) -> None:
        """Writes the rows of `statement` for these items, and records what each asked for.

        `candidates` is what `find_candidates` gave for them.
        """
        tables = self._tables
        rows, asked = resolve_plain(tables, candidates)
        others = set(ids).difference(asked)
        statements = list(filter(None, map(stated_by, tables.items(sorted(others)).values())))
        self._prefetch(statements)
        unmatched: dict[int, set[int]] = {item: set() for item in others}
        for stated in statements:
            statement = stated.statement
            subject = self._end(stated, statement.subject, stated.subject, unmatched[stated.id])
            target = self._end(stated, statement.target, stated.target, unmatched[stated.id])
            asked[stated.id] = self._lookups.take_asked()
            if subject and target:
                methods = (subject[1], target[1])
                # Grouping may turn the text of an unmatched target into a name.
                reads_ends = reads_its_ends(statement) or target[0] is None
                rows.append((stated.id, subject[0], target[0], *methods, int(reads_ends)))
            else:
                unmatched[stated.id].clear()
        # The statements that shared a Mention with these may now group otherwise.
        fellows = tables.unmatched_keys.owners(tables.unmatched_keys.keys(ids))
        newly_unmatched = (item for item, keys in unmatched.items() if keys)
        self._work_list.add(work.UNMATCHED_STATEMENTS, [*fellows, *newly_unmatched])
        self._work_list.add_pairs(f"id IN {EACH}", ids)
        tables.replace_statements(ids, rows)
        for index, keys in ((tables.asked_keys, asked), (tables.unmatched_keys, unmatched)):
            index.remove(ids)
            index.add(keys)

    def _prefetch(self, statements: list[Stated]) -> None:
        self._known.clear()
        keys, items = set(), set()
        for each in statements:
            ends = ((each.statement.subject, each.subject), (each.statement.target, each.target))
            for reference, item in ends:
                if item:
                    items.add(item)
                else:
                    keys.add(first_key(reference, each.source.scope))
        self._lookups.prefetch(keys, items)

    def _end(self, stated: Stated, reference: Reference, item: int, keys: set[int]) -> _End | None:
        """Resolves one end, or returns None if it was a description of the file that is deleted.

        For an end that matches nothing, it adds the keys of its Mention to `keys`.
        """
        is_local = reference.local is not None
        if item and (entity := self._lookups.standing_for(item)):
            return entity, "" if is_local else "byIdentifier"
        if is_local:
            return None
        if not (code_of(reference) or reference.uri or reference.names):
            return 0, ""
        reference = with_base(reference, self._tables.base)
        if match := self._match(reference, stated):
            return match
        keys |= grouping_keys(reference, stated.source.scope)
        return None, UNMATCHED

    def _match(self, reference: Reference, stated: Stated) -> Match | None:
        lookups, name = self._lookups, msgpack.encode((stated.source, reference))
        if name not in self._known:
            earlier = lookups.take_asked()
            self._known[name] = resolve(lookups, reference, stated.source), lookups.take_asked()
            lookups.asked = earlier
        match, asked = self._known[name]
        lookups.asked |= asked
        return match
