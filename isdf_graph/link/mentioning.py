"""Keeps the Mentions in step with the references that match no description."""

from msgspec import msgpack

from isdf_graph.common.database import EACH, hashed
from isdf_graph.link import iris
from isdf_graph.link import work_list as work
from isdf_graph.link.indexing import Minter, iris_taken_by
from isdf_graph.link.lookup_keys import claim_key, loose
from isdf_graph.link.mentions import UnmatchedEnd, group_ends, identifier_in_uri, mention_of
from isdf_graph.link.resolving import with_base
from isdf_graph.link.tables import (
    ITEMS_AT_ONCE,
    MENTION_BIT,
    MENTIONED,
    UNMATCHED,
    Mention,
    Tables,
    stated_by,
)
from isdf_graph.link.work_list import WorkList
from isdf_graph.model.descriptions import Kind
from isdf_graph.rdf.ntriples import preferred


class Mentioning:
    def __init__(self, tables: Tables, work_list: WorkList) -> None:
        self._tables = tables
        self._database = tables.database
        self._work_list = work_list

    def update(self) -> None:
        """Groups the changed references again, with all those that share a text with them."""
        self._work_list.add_askers(work.UNSUGGESTED, f"owner >= {MENTION_BIT}")
        # A description may have taken or given up the IRI of one of those.
        for end in ("subject", "target"):
            select = f"SELECT id FROM statement WHERE {end} IN {work.UNSUGGESTED}"
            self._work_list.add_selected(work.UNMATCHED_STATEMENTS, select)
        sql = f"SELECT id FROM {work.UNMATCHED_STATEMENTS} LIMIT ?"
        while batch := self._database.column(sql, ITEMS_AT_ONCE):
            statements = self._with_fellows(set(batch))
            self._group(statements)
            self._database.run(
                f"DELETE FROM {work.UNMATCHED_STATEMENTS} WHERE id IN {EACH}", statements
            )
        self._remove_unused()

    def _with_fellows(self, statements: set[int]) -> set[int]:
        """Adds the statements that share a grouping key with these, at any remove."""
        index, new = self._tables.unmatched_keys, statements
        seen_keys: set[int] = set()
        while keys := index.keys(new) - seen_keys:
            seen_keys |= keys
            new = index.owners(keys) - statements
            statements = statements | new
        return statements

    def _group(self, statements: set[int]) -> None:
        rows = self._tables.statement_rows(statements)
        methods = {row.item.id: (row.subject_method, row.target_method) for row in rows}
        ends: dict[tuple[str, Kind], list[UnmatchedEnd]] = {}
        for stated in sorted(
            filter(None, (stated_by(row.item) for row in rows)), key=lambda s: s.order
        ):
            for is_target, reference in enumerate(
                (stated.statement.subject, stated.statement.target)
            ):
                if methods[stated.id][is_target] == UNMATCHED:
                    end = UnmatchedEnd(
                        stated.id, bool(is_target), with_base(reference, self._tables.base)
                    )
                    ends.setdefault((stated.source.scope, reference.kinds[0]), []).append(end)
        assigned: list[tuple[UnmatchedEnd, int]] = []
        for (scope, kind), own in ends.items():
            minter = Minter(set())
            for shared, group in group_ends(own).items():
                mention = hashed(repr((scope, kind.value, shared))) | MENTION_BIT
                self._save(mention, scope, kind, mention_of(group), minter)
                assigned += [(end, mention) for end in group]
        self._assign(
            assigned, {row.item.id: (row.subject, row.target, row.target_reference) for row in rows}
        )

    def _assign(
        self,
        assigned: list[tuple[UnmatchedEnd, int]],
        before: dict[int, tuple[int, int, bytes | None]],
    ) -> None:
        """Points each end at its Mention, and notes the pairs that this changes."""
        after = dict(before)
        for end, mention in assigned:
            subject, target, reference = after[end.statement]
            if end.is_target:
                after[end.statement] = (subject, mention, msgpack.encode(end.reference))
            else:
                after[end.statement] = (mention, target, reference)
        changed = [item for item in after if after[item] != before[item]]
        self._work_list.add_pairs(f"id IN {EACH}", changed)
        self._database.run_many(
            "UPDATE statement SET subject = ?, target = ?, target_reference = ? WHERE id = ?",
            [(*after[item], item) for item in changed],
        )
        self._work_list.add(work.CHANGED_STATEMENTS, changed)

    def _save(self, entity: int, scope: str, kind: Kind, mention: Mention, minter: Minter) -> None:
        """Gives a Mention its IRI, and saves it."""
        asked: set[int] = set()

        def claim(last_segment: str) -> str:
            iri = f"<{self._tables.base}{iris.entity_path(kind, scope, last_segment)}>"
            asked.add(key := claim_key(iri))
            if self._tables.entity_keys.owners([key]):
                minter.taken |= iris_taken_by(self._tables.holders([key])[key], self._tables.base)
            return iri

        # A missing concept gets the identifier and the IRI that it would have had.
        tail = identifier_in_uri(mention.uri, kind)
        if not mention.identifier and tail and claim(iris.segment(tail)) not in minter.taken:
            mention.identifier = tail
        if mention.identifier:
            iri, spelling = minter.mint(claim(iris.segment(mention.identifier))), None
        else:
            label = preferred(mention.names).value if mention.names else mention.uri
            iri = minter.mint(claim(iris.segment_without_identifier(label, mention.uri)))
            spelling = loose(mention.names[0].value) if mention.names else None
        self._tables.asked_keys.replace({entity: asked})
        self._work_list.add(work.UNSUGGESTED, [entity])
        packed = msgpack.encode(mention)
        before = self._database.rows("SELECT iri, mention FROM entity WHERE id = ?", entity)
        if before == [(iri, packed)]:
            return
        if before and before[0][0] != iri:
            self._work_list.add(work.MOVED, [entity])
        self._database.run("DELETE FROM entity WHERE id = ?", entity)
        self._database.run(
            "INSERT INTO entity VALUES (?, ?, ?, ?, ?, 0, 0, NULL, 0, ?, ?)",
            *(entity, MENTIONED, kind.value, scope, iri, packed, spelling),
        )
        self._work_list.add(work.CHANGED_ENTITIES, [entity])

    def _remove_unused(self) -> None:
        """Removes the Mentions that have lost their last reference."""
        unused = self._database.column(
            f"""SELECT mention FROM (SELECT first AS mention FROM {work.CHANGED_PAIRS}
                UNION SELECT second FROM {work.CHANGED_PAIRS})
            WHERE mention >= {MENTION_BIT}
                AND NOT EXISTS (SELECT 1 FROM statement WHERE subject = mention)
                AND NOT EXISTS (SELECT 1 FROM statement WHERE target = mention)"""
        )
        self._database.run(f"DELETE FROM entity WHERE id IN {EACH}", unused)
        self._tables.asked_keys.remove(unused)
        self._work_list.add(work.CHANGED_ENTITIES, unused)
