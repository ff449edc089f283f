"""Ranked search with facets, and the matching of a term to a function's name."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product

from isdf_graph.browse.full_text import FACETS, is_phrase, word_query
from isdf_graph.browse.index import Index, Item
from isdf_graph.browse.rows import DAWN, DUSK, short_key
from isdf_graph.browse.words import terms
from isdf_graph.common.text import fold

# Only this many matches are ranked and counted, so that a search takes no longer in a large graph.
MOST_RANKED = 1000


@dataclass(frozen=True)
class Search:
    text: str = ""
    facets: dict[str, str] = field(default_factory=dict)
    first: int | None = None
    last: int | None = None


@dataclass(frozen=True)
class Hits:
    """If not `complete`, there are more than `total`. If `sampled`, the facets count only some."""

    items: list[Item]
    total: int
    complete: bool
    has_more: bool
    sampled: bool
    facets: dict[str, Counter[str]]
    centuries: Counter[int]


def _matching(
    index: Index, search: Search, query: tuple[str, str], limit: int, offset: int = 0
) -> list[Item]:
    """Returns the things that a `word_query` finds within a search's years, in the order of lists."""
    table, match = query
    values: list[object] = []
    sql, order = "listing WHERE NOT deleted", "id"
    if match:
        order = f"{table}.rowid"
        sql = f"{table} CROSS JOIN listing ON id = {order} WHERE {table} MATCH ?"
        values.append(match)
    if (search.first, search.last) != (None, None):
        sql += " AND first <= ? AND last >= ?"
        values.append(DUSK if search.last is None else search.last)
        values.append(DAWN if search.first is None else search.first)
    return index.select_items(f"{sql} ORDER BY {order} LIMIT ? OFFSET ?", *values, limit, offset)


def _exact(index: Index, text: str) -> list[Item]:
    """Returns the things that have the text as a whole name or identifier."""
    sql = """thing_name CROSS JOIN listing ON id = thing
        WHERE name = ? AND name != '' AND NOT deleted ORDER BY thing LIMIT 200"""
    return index.select_items(sql, short_key(fold(text)))


def passes(item: Item, search: Search) -> bool:
    """Tells whether a thing is within the years and the facets of a search."""
    in_time = (search.first, search.last) == (None, None) or (
        item.first is not None
        and item.last is not None
        and item.first <= (DUSK if search.last is None else search.last)
        and item.last >= (DAWN if search.first is None else search.first)
    )
    return in_time and all(getattr(item, name) == value for name, value in search.facets.items())


def _ranked(index: Index, search: Search, limit: int, *, names_only: bool = False) -> list[Item]:
    """Returns the matches of a whole name or identifier, then those in names, then those in prose."""
    if not (found_terms := terms(search.text)):
        return []
    # FTS5 reads all of a prefix's matches first. So before the last word, a whole word is just that.
    known = "SELECT 1 FROM all_words WHERE all_words MATCH ? LIMIT 1"
    for number, term in enumerate(found_terms[:-1]):
        if term.endswith("*") and index.rows(known, [term[:-1]]):
            found_terms[number] = term[:-1]
    key = fold(search.text)
    query = word_query(found_terms, search.facets, names_only=True)
    in_names = _matching(index, search, query, limit)
    in_names.sort(
        key=lambda item: (
            item.mention,
            not fold(item.label[:40]).startswith(key[:30]),
            len(item.label),
        )
    )
    found = [item for item in _exact(index, search.text) if passes(item, search)] + in_names
    if len(in_names) < limit and not names_only:
        query = word_query(found_terms, search.facets, names_only=False)
        found += _matching(index, search, query, limit)
    return list({item.id: item for item in found}.values())[:limit]


def find(index: Index, search: Search, offset: int, limit: int) -> Hits:
    """Returns one page of a search. With no words, it lists all that pass the facets, in order."""
    if search.text.strip():
        seen = _ranked(index, search, MOST_RANKED + 1)
        page = seen[:MOST_RANKED][offset : offset + limit + 1]
    else:
        query = word_query([], search.facets, names_only=False)
        seen = _matching(index, search, query, MOST_RANKED + 1)
        page = _matching(index, search, query, limit + 1, offset)
    total, complete = min(len(seen), MOST_RANKED), len(seen) <= MOST_RANKED
    sampled = not complete
    facets = {
        name: Counter(filter(None, (getattr(item, name) for item in seen))) for name in FACETS
    }
    if (
        not search.text.strip()
        and (search.first, search.last) == (None, None)
        and len(search.facets) < 2
    ):
        known = {name: index.tally(name) for name in search.facets or FACETS}
        total = sum(known[name].get(value, 0) for name, value in search.facets.items())
        if not search.facets:
            facets, total = (
                {name: Counter(known[name]) for name in FACETS},
                sum(known["kind"].values()),
            )
        complete, sampled = True, sampled and bool(search.facets)
    centuries = Counter(
        century * 100
        for item in seen
        if item.first is not None and item.last is not None and 0 <= item.first < 2100
        for century in range(item.first // 100, min(item.last, 2000) // 100 + 1)
    )
    return Hits(page[:limit], total, complete, len(page) > limit, sampled, facets, centuries)


def suggest(index: Index, text: str, kind: str | None, limit: int) -> list[Item]:
    """Returns the things whose names complete a text."""
    search = Search(text, {"kind": kind} if kind else {})
    return _ranked(index, search, 200, names_only=True)[:limit]


def _attempts(all_terms: list[str]) -> Iterator[list[tuple[list[str], str]]]:
    """Yields ever looser searches for a name. Each is some lists of terms, with their operators."""
    if not all_terms:
        return
    yield [(all_terms, "AND")]
    # A misspelt word still starts as it should, more often than not.
    starts = [
        f'"{each[1:4]}"*' if each[-1] == "*" and len(each) > 6 else each for each in all_terms
    ]
    if starts != all_terms:
        yield [(starts, "AND")]
    if len(all_terms) > 1:
        phrases = [each for each in all_terms if is_phrase(each)]
        single_words = [each for each in all_terms if not is_phrase(each)]
        yield [(each, "OR") for each in (phrases, single_words) if each]


def reconcile(
    index: Index, text: str, kinds: list[str], limit: int
) -> list[tuple[Item, float, bool]]:
    """Returns the likeliest descriptions for a term, each with a score to 100 and whether it is sure."""
    from rapidfuzz import fuzz

    exact = {
        item.id: item for item in _exact(index, text) if item.kind in kinds and not item.mention
    }
    found = dict(exact)
    for attempt in _attempts(terms(text)):
        if len(found) >= limit * 3:
            break
        for kind, (some_terms, operator) in product(kinds, attempt):
            query = word_query(some_terms, {"kind": kind}, names_only=True, operator=operator)
            items = _matching(index, Search(), query, 300)
            found |= {item.id: item for item in items if not item.mention}

    def score(item: Item) -> float:
        if item.id in exact:
            return 100 if fold(text) in (fold(item.label), fold(item.identifier)) else 99
        return min(round(fuzz.ratio(fold(text), fold(item.label)), 1), 98)

    scored = sorted(
        ((score(item), item) for item in found.values()),
        key=lambda each: (-each[0], each[1].deprecated, each[1].id),
    )
    current = [number for number, item in exact.items() if not item.deprecated]
    return [(item, points, current == [item.id]) for points, item in scored[:limit]]
