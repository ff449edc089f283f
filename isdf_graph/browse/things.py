"""The tables that list things, count them and find them by name.

To take a thing out, the caller must give the words that were put in, as the index keeps no copy.
A checksum shows that they are the same.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from isdf_graph.browse.full_text import add_words, clear_words, remove_words
from isdf_graph.browse.rows import ELEMENTS, Listing, Thing, Wording
from isdf_graph.common.database import EACH, Database, hashed

# `thing_facets` holds the long values that many things share. `stem` is the start of their IRIs.
SCHEMA = """
CREATE TABLE thing (id INTEGER PRIMARY KEY, key INTEGER, facets INTEGER, first, last, mention,
    deleted, deprecated, filled, checksum, tail, identifier, dates, language, label, names);
CREATE INDEX thing_key ON thing (key);
CREATE TABLE thing_facets (id INTEGER PRIMARY KEY, kind, type, source, stem,
    UNIQUE (source, type, kind, stem));
CREATE VIEW listing AS
    SELECT thing.id, stem || tail AS iri, kind, label, language, names, identifier, type, mention,
        deleted, dates, first, last, source, deprecated, filled, checksum, key
    FROM thing CROSS JOIN thing_facets ON thing_facets.id = facets;
CREATE TABLE thing_name (name TEXT, thing INTEGER, whole TEXT, PRIMARY KEY (name, thing))
    WITHOUT ROWID;
CREATE TABLE thing_count (tally TEXT, value TEXT, number INTEGER, PRIMARY KEY (tally, value))
    WITHOUT ROWID;
"""
LISTING = ", ".join(Listing._fields)


class Stored(NamedTuple):
    """A thing as the index has it now."""

    id: int
    checksum: int
    listing: Listing


class OutOfStepError(Exception):
    """The index does not hold the words that the graph says it must."""


class ThingTables:
    """Writes things in the open transaction."""

    def __init__(self, database: Database, base: str) -> None:
        self.database = database
        self._base = base
        self._facets_id = lru_cache(4096)(self._find_facets)

    def stored(self, condition: str, *values: object) -> list[Stored]:
        """Returns the things that meet an SQL condition, which may end in an order and a limit."""
        sql = f"SELECT id, checksum, {LISTING} FROM listing WHERE {condition}"
        rows = self.database.run(sql, *values)
        return [Stored(number, checksum, Listing(*rest)) for number, checksum, *rest in rows]

    def insert(self, things: Mapping[int, Thing]) -> None:
        """Adds things under these ids."""
        entries = [(number, *things[number][:2]) for number in sorted(things)]
        rows = [self._row(*entry) for entry in entries]
        self.database.insert("thing", rows)
        names = [(number, *name) for number, _, wording in entries for name in wording.keys]
        self.database.insert("thing_name (thing, name, whole)", names)
        add_words(self.database, entries)
        self._count([thing.listing for thing in things.values()], 1)

    def remove(self, things: Mapping[Stored, Wording]) -> None:
        """Takes things out. Each comes with the wording that it was added with."""
        names, entries = [], []
        for stored in sorted(things):
            wording = things[stored]
            if wording.checksum != stored.checksum:
                raise OutOfStepError(stored.listing.iri)
            names += [(name, stored.id) for name, _ in wording.keys]
            entries.append((stored.id, stored.listing, wording))
        self.database.run(f"DELETE FROM thing WHERE id IN {EACH}", [each.id for each in things])
        self.database.run_many("DELETE FROM thing_name WHERE name = ? AND thing = ?", names)
        remove_words(self.database, entries)
        self._count([stored.listing for stored in things], -1)

    def clear(self) -> None:
        for table in ("thing", "thing_name", "thing_count"):
            self.database.run(f"DELETE FROM {table}")
        clear_words(self.database)

    def _row(self, number: int, listing: Listing, wording: Wording) -> tuple[object, ...]:
        stem = self._base if listing.iri.startswith(self._base) else ""
        return (
            number,
            hashed(listing.iri),
            self._facets_id(listing.kind, listing.type, listing.source, stem),
            listing.first,
            listing.last,
            listing.mention,
            listing.deleted,
            listing.deprecated,
            listing.filled,
            wording.checksum,
            listing.iri[len(stem) :],
            listing.identifier,
            listing.dates,
            listing.language,
            listing.label,
            listing.names,
        )

    def _find_facets(self, *values: str) -> int:
        self.database.run("INSERT OR IGNORE INTO thing_facets VALUES (NULL, ?, ?, ?, ?)", *values)
        sql = "SELECT id FROM thing_facets WHERE kind = ? AND type = ? AND source = ? AND stem = ?"
        return int(self.database.value(sql, *values))

    def _count(self, listings: Iterable[Listing], sign: int) -> None:
        """Adds things to the counts, or with a `sign` of -1 takes them off."""
        alike = Counter(
            (each.kind, each.type, each.source, each.mention, each.filled)
            for each in listings
            if not each.deleted
        )
        counts: Counter[tuple[str, str]] = Counter()
        for (kind, concept, source, mention, filled), number in alike.items():
            tallies = [("kind", kind), ("type", concept), ("source", source)]
            tallies.append(("counts", "mentions" if mention else f"{kind}s"))
            if filled and not mention:
                tallies += [("filled", each) for n, each in enumerate(ELEMENTS) if filled >> n & 1]
            for tally in tallies:
                counts[tally] += sign * number
        self.database.run_many(
            """INSERT INTO thing_count VALUES (?, ?, ?)
            ON CONFLICT DO UPDATE SET number = number + excluded.number""",
            [(tally, value, number) for (tally, value), number in counts.items() if value],
        )
