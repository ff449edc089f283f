"""Finds what a Mention may have been meant to be. A suggestion is shown, and never applied."""

from collections.abc import Iterator

from msgspec import json

from isdf_graph.common.database import EACH, in_batches
from isdf_graph.common.parallel import Processes
from isdf_graph.link import work_list as work
from isdf_graph.link.entities import Entity
from isdf_graph.link.indexing import indexing_job, loose_names, shared_keys
from isdf_graph.link.lookup_keys import By, key_for, last_part, lookup_keys, loose
from isdf_graph.link.lookups import Lookups
from isdf_graph.link.resolver import distinct
from isdf_graph.link.tables import DESCRIBED, FEWEST_FOR_PROCESSES, ITEMS_AT_ONCE, Tables
from isdf_graph.link.work_list import WorkList
from isdf_graph.model.descriptions import Kind

_MOST = 3
_SIMILARITY = 88
# A misspelt name shares no key with the right one, so it is compared with every name of its scope
# and kind. That is done while there are no more pairs of a Mention and a description than this.
_MOST_PAIRS = 20_000_000

_Scoped = tuple[str, Kind]


class Suggesting:
    def __init__(self, tables: Tables, work_list: WorkList, processes: Processes) -> None:
        self._processes = processes
        self._tables = tables
        self._database = tables.database
        self._work_list = work_list
        self._lookups = Lookups(tables)

    def mark_similar_identifiers(self) -> None:
        """Gives near matches to the descriptions whose identifiers differ only in case or spacing."""
        for keys in shared_keys(self._tables, By.IDENTIFIER):
            holders = self._tables.holders(set(keys) - self._settled_local_codes(keys))
            near: dict[Entity, list[Entity]] = {}
            for key, group in holders.items():
                own = [each for each in group if not each.edit or key in lookup_keys(each)]
                alike = [
                    each for each in own if not (each.mention or each.is_deleted or each.same_as)
                ]
                if any(each.full_identifier for each in alike):
                    alike = []
                near.update((each, []) for each in own)
                for each in alike:
                    near[each] = [e for e in alike[: _MOST + 1] if e.identifier != each.identifier]
            self._save(near)

    def _settled_local_codes(self, keys: list[int]) -> set[int]:
        """Returns keys whose holders have no near matches and need none, without loading them all.

        Thousands of records may have a code such as “1”, which is unique only under its parent.
        """
        sql = f"""SELECT key, min(owner) FROM entity_key CROSS JOIN entity ON entity.id = owner
            WHERE key IN {EACH} GROUP BY key HAVING count(near) = 0"""
        firsts = dict(self._database.rows(sql, keys))
        entities = self._tables.entities(set(firsts.values()))
        local = {
            entity.id
            for entity in entities.values()
            if entity.full_identifier and not (entity.edit or entity.mention or entity.same_as)
        }
        return {key for key, first in firsts.items() if first in local}

    def suggest_for_mentions(self) -> None:
        """Finds the near matches of the Mentions that have changed, or whose matches may have."""
        searched = self._update_searched_kinds()
        unmatched: dict[_Scoped, dict[int, str]] = {}
        for ids in self._database.batches(work.UNSUGGESTED, ITEMS_AT_ONCE):
            self._lookups.prefetch(())
            near = {each: self._near(each) for each in self._tables.entities(ids).values()}
            for mention, found in near.items():
                self._save({mention: found})
                scoped = (mention.scope, mention.kind)
                if not found and mention.names and not mention.identifier and scoped in searched:
                    unmatched.setdefault(scoped, {})[mention.id] = loose(mention.names[0].value)
        for scoped, spellings in unmatched.items():
            self._suggest_spellings(scoped, spellings)

    def _near(self, mention: Entity) -> list[Entity]:
        """Returns the descriptions with the same identifier or name, but for separators and case."""
        near: list[Entity] = []
        for text in (mention.identifier, *(name.value for name in mention.names)):
            for by in (By.LOOSE_CODE, By.LOOSE_NAME):
                near += self._holders(mention, by, loose(text))
        short = loose(last_part(mention.identifier))
        cited = self._holders(mention, By.LOOSE_CODE, short)
        near += [each for each in cited if loose(each.identifier) == short]
        self._record_asked(mention)
        return distinct(near)[:_MOST]

    def _holders(self, mention: Entity, by: By, text: str) -> list[Entity]:
        return self._lookups.holders(key_for(by, text, mention.scope, mention.kind)) if text else []

    def _record_asked(self, mention: Entity) -> None:
        """Adds to the keys that the Mention asked for when it was given its IRI."""
        index = self._tables.asked_keys
        index.replace({mention.id: index.keys([mention.id]) | self._lookups.take_asked()})

    def _suggest_spellings(self, scoped: _Scoped, spellings: dict[int, str]) -> None:
        """Gives Mentions that have no other near match the descriptions with a similar name."""
        sql = "SELECT id FROM entity WHERE scope = ? AND kind = ? AND state = ?"
        described = self._database.column(sql, scoped[0], scoped[1].value, DESCRIBED)
        scores: dict[int, dict[str, float]] = {mention: {} for mention in spellings}
        for names in self._loose_names(described):
            for mention, spelling in spellings.items():
                scores[mention].update(_similar(spelling, names))
        for ids in in_batches(spellings, ITEMS_AT_ONCE):
            for entity in self._tables.entities(ids).values():
                ranked = sorted(scores[entity.id].items(), key=lambda each: (-each[1], each[0]))
                near = [e for name, _ in ranked for e in self._holders(entity, By.LOOSE_NAME, name)]
                self._record_asked(entity)
                self._save({entity: distinct(near)[:_MOST]})

    def _loose_names(self, ids: list[int]) -> Iterator[list[str]]:
        jobs = (indexing_job(self._tables, batch) for batch in in_batches(ids, 5 * ITEMS_AT_ONCE))
        return self._processes.map(loose_names, jobs, parallel=len(ids) >= FEWEST_FOR_PROCESSES)

    def _update_searched_kinds(self) -> set[_Scoped]:
        """Returns where misspelt names are looked for, and adds the Mentions that a change affects."""
        counts = dict(self._database.rows("SELECT name, number FROM link_count"))
        searched: set[_Scoped] = set()
        for name, mentions in counts.items():
            state, kind, scope = [*name.split(" ", 2), ""][:3]
            pairs = mentions * counts.get(f"{DESCRIBED} {kind} {scope}", 0)
            if state == "uncoded" and 0 < pairs <= _MOST_PAIRS:
                searched.add((scope, Kind(kind)))
        rows = self._database.rows("DELETE FROM searched_for_misspellings RETURNING scope, kind")
        before = {(scope, Kind(kind)) for scope, kind in rows}
        sql = "INSERT INTO searched_for_misspellings VALUES (?, ?)"
        self._database.run_many(sql, [(scope, kind.value) for scope, kind in searched])
        for scoped in searched ^ before:
            self._work_list.add(work.UNSUGGESTED, self._spellings(scoped))
        for scoped in searched & before:
            self._add_mentions_like_changed_names(scoped)
        return searched

    def _add_mentions_like_changed_names(self, scoped: _Scoped) -> None:
        sql = f"SELECT id FROM {work.REINDEXED} CROSS JOIN entity USING (id) WHERE (scope, kind) = (?, ?)"
        changed = self._database.column(sql, scoped[0], scoped[1].value)
        for names in self._loose_names(changed):
            spellings = self._spellings(scoped).items()
            similar = [mention for mention, spelling in spellings if _similar(spelling, names)]
            self._work_list.add(work.UNSUGGESTED, similar)

    def _spellings(self, scoped: _Scoped) -> dict[int, str]:
        """Returns the loose name of each Mention that has no identifier."""
        sql = "SELECT id, spelling FROM entity WHERE spelling NOTNULL AND scope = ? AND kind = ?"
        return dict(self._database.rows(sql, scoped[0], scoped[1].value))

    def _save(self, near: dict[Entity, list[Entity]]) -> None:
        rows = []
        for entity, others in near.items():
            iris = [each.iri for each in others]
            if iris != list(entity.near):
                rows.append((json.encode(iris).decode() if iris else None, entity.id))
        if rows:
            self._database.run_many("UPDATE entity SET near = ? WHERE id = ?", rows)
            self._work_list.add(work.CHANGED_ENTITIES, [entity for _, entity in rows])


def _similar(spelling: str, names: list[str]) -> dict[str, float]:
    """Returns the names that a spelling may be meant for, each with its score."""
    from rapidfuzz import fuzz, process

    found = process.extract(
        spelling, names, scorer=fuzz.ratio, score_cutoff=_SIMILARITY, limit=None
    )
    return {name: score for name, score, _ in found}
