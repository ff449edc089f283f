"""The full-text tables. They hold only which things have each word, and no copy of any text.

`name_words` has the names, with the short prefixes by which a name is completed. `all_words` has
the prose too. A script without spaces is searched by phrases, so a thing that has any is also in
`phrase_words`, which keeps the positions of its words.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache

from isdf_graph.browse.rows import Listing, Wording
from isdf_graph.browse.words import has_unspaced
from isdf_graph.common.database import Database
from isdf_graph.link.iris import digest

_OPTIONS = "content = '', columnsize = 0, tokenize = 'ascii'"
# FTS5 gathers this much before it writes a segment. Fewer segments take less time to merge.
_WAITING_BYTES = 32 << 20
SCHEMA = f"""
CREATE VIRTUAL TABLE name_words USING fts5(words, {_OPTIONS}, detail = none, prefix = '2 3');
CREATE VIRTUAL TABLE all_words USING fts5(words, {_OPTIONS}, detail = none);
CREATE VIRTUAL TABLE phrase_words USING fts5(names, text, {_OPTIONS}, prefix = '2');
INSERT INTO name_words (name_words, rank) VALUES ('hashsize', {_WAITING_BYTES});
INSERT INTO all_words (all_words, rank) VALUES ('hashsize', {_WAITING_BYTES});
"""
# How many segments of one level FTS5 merges bit by bit, and how many make it merge them at once.
_USUAL_MERGING = {"automerge": 4, "crisismerge": 16}
_NO_MERGING = {"automerge": 0, "crisismerge": 1000}
FACETS = ("kind", "type", "source")

_COLUMNS = {"name_words": ["words"], "all_words": ["words"], "phrase_words": ["names", "text"]}

# A thing's id, with what it is found by.
Entry = tuple[int, Listing, Wording]


def add_words(database: Database, entries: Iterable[Entry]) -> None:
    """Adds things. It is much quicker if they come in the order of their ids."""
    _write(database, entries, "NULL")


def remove_words(database: Database, entries: Iterable[Entry]) -> None:
    """Takes things out. Their words must be those that were added, or the tables are damaged."""
    _write(database, entries, "'delete'")


def clear_words(database: Database) -> None:
    for table in _COLUMNS:
        database.run(f"INSERT INTO {table} ({table}) VALUES ('delete-all')")


@contextmanager
def adding_all_words(database: Database) -> Iterator[None]:
    """Merges each table's segments once, after the block that fills it.

    Large segments that were left beside those of later edits would be merged in the middle of one.
    """
    _configure(database, _NO_MERGING)
    yield
    for table in _COLUMNS:
        database.run(f"INSERT INTO {table} ({table}) VALUES ('optimize')")
    _configure(database, _USUAL_MERGING)


def _configure(database: Database, options: Mapping[str, int]) -> None:
    for table in _COLUMNS:
        database.run_many(f"INSERT INTO {table} ({table}, rank) VALUES (?, ?)", options.items())


def is_phrase(term: str) -> bool:
    """Tells whether one of a search's `terms` has several words."""
    return " " in term


def word_query(
    terms: list[str], facets: Mapping[str, str], *, names_only: bool, operator: str = "AND"
) -> tuple[str, str]:
    """Returns the table to search and the expression to match in it.

    With OR as the `operator`, either all the terms or none must be phrases.
    """
    parts = [f'"{_facet_word(*pair)}"' for pair in facets.items()]
    words = f" {operator} ".join(terms)
    if any(map(is_phrase, terms)):
        parts.append(f"names: ({words})" if names_only else f"({words})")
        return "phrase_words", " AND ".join(parts)
    if terms:
        parts.append(f"({words})")
    return "name_words" if names_only else "all_words", " AND ".join(parts)


def _facet_word(facet: str, value: str) -> str:
    """Returns the word that stands for a facet's value. No word of a text starts as it does."""
    return f"§{digest(facet, value, size=6)}"


@lru_cache(maxsize=4096)
def _facet_words(*values: str) -> str:
    pairs = zip(FACETS, values, strict=True)
    return " ".join(_facet_word(facet, value) for facet, value in pairs if value)


def _write(database: Database, entries: Iterable[Entry], command: str) -> None:
    rows: dict[str, list[tuple[int | str, ...]]] = {table: [] for table in _COLUMNS}
    for number, listing, wording in entries:
        if listing.deleted:
            continue
        names = f"{wording.names} {_facet_words(listing.kind, listing.type, listing.source)}"
        rows["name_words"].append((number, names))
        rows["all_words"].append((number, f"{names} {wording.text}"))
        if has_unspaced(wording.names) or has_unspaced(wording.text):
            rows["phrase_words"].append((number, names, wording.text))
    for table, columns in _COLUMNS.items():
        sql = f"""INSERT INTO {table} ({table}, rowid, {", ".join(columns)})
            VALUES ({command}, ?{", ?" * len(columns)})"""
        database.run_many(sql, rows[table])
