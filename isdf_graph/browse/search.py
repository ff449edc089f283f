"""Ranked search with facets, and the matching of a term to a function's name."""

from collections import Counter
from dataclasses import dataclass, field

from isdf_graph.browse.index import ITEM, Index, Item
from isdf_graph.browse.rows import DAWN, DUSK
from isdf_graph.browse.things import FACETS, facet_token, short_name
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
    index: Index, search: Search, phrases: str, limit: int, offset: int = 0
) -> list[Item]:
    parts = [f"facets: {facet_token(*pair)}" for pair in search.facets.items()]
    match = " AND ".join([*parts, *([phrases] if phrases else [])])
    values: list[object] = [match] if match else []
    sql = (
        f"""SELECT {ITEM} FROM thing_words CROSS JOIN listing ON id = thing_words.rowid
            WHERE thing_words MATCH ?"""
        if match
        else f"SELECT {ITEM} FROM listing WHERE NOT deleted"
    )
    if (search.first, search.last) != (None, None):
        sql += " AND first <= ? AND last >= ?"
        values += [
            DUSK if search.last is None else search.last,
            DAWN if search.first is None else search.first,
        ]
    order = "thing_words.rowid" if match else "id"
    return [
        Item(*row)
        for row in index.rows(f"{sql} ORDER BY {order} LIMIT ? OFFSET ?", [*values, limit, offset])
    ]


def _exact(index: Index, text: str) -> list[Item]:
    sql = f"""SELECT {ITEM} FROM thing_name CROSS JOIN listing ON id = thing
        WHERE name = ? AND name != '' AND NOT deleted ORDER BY thing LIMIT 200"""
    return [Item(*row) for row in index.rows(sql, [short_name(fold(text))])]


def _passes(item: Item, search: Search) -> bool:
    in_time = (search.first, search.last) == (None, None) or (
        item.first is not None
        and item.last is not None
        and item.first <= (DUSK if search.last is None else search.last)
        and item.last >= (DAWN if search.first is None else search.first)
    )
    return in_time and all(getattr(item, name) == value for name, value in search.facets.items())


def _ranked(index: Index, search: Search, limit: int, *, names_only: bool = False) -> list[Item]:
    """A whole name or identifier comes first, then a match in the names, then one in the text."""
    if not (found_terms := terms(search.text)):
        return []
    # FTS5 reads all of a prefix's matches first. So before the last word, a whole word is just that.
    known = "SELECT 1 FROM thing_words WHERE thing_words MATCH ? LIMIT 1"
    earlier = (
        t[:-1] if t[-1] == "*" and index.rows(known, [t[:-1]]) else t for t in found_terms[:-1]
    )
    phrases = " ".join([*earlier, found_terms[-1]])
    key = fold(search.text)
    in_names = _matching(index, search, f"names: ({phrases})", limit)
    in_names.sort(
        key=lambda item: (
            item.mention,
            not fold(item.label[:40]).startswith(key[:30]),
            len(item.label),
        )
    )
    found = [item for item in _exact(index, search.text) if _passes(item, search)] + in_names
    if len(in_names) < limit and not names_only:
        found += _matching(index, search, f"{{names text}}: ({phrases})", limit)
    return list({item.id: item for item in found}.values())[:limit]


def find(index: Index, search: Search, offset: int, limit: int) -> Hits:
    """With no words, lists everything that passes the facets, in the order of kind and name."""
    if search.text.strip():
        seen = _ranked(index, search, MOST_RANKED + 1)
        page = seen[:MOST_RANKED][offset : offset + limit + 1]
    else:
        seen, page = (
            _matching(index, search, "", *size)
            for size in ((MOST_RANKED + 1,), (limit + 1, offset))
        )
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
    return _ranked(index, Search(text, {"kind": kind} if kind else {}), 200, names_only=True)[
        :limit
    ]


def reconcile(
    index: Index, text: str, kinds: list[str], limit: int
) -> list[tuple[Item, float, bool]]:
    """The likeliest descriptions for a term, each with a score to 100 and whether it is a sure match."""
    from rapidfuzz import fuzz

    exact = {
        item.id: item for item in _exact(index, text) if item.kind in kinds and not item.mention
    }
    phrases = terms(text)
    # A misspelt word still starts as it should, more often than not.
    starts = [
        f'"{each[1:4]}"*' if each.endswith("*") and len(each) > 6 else each for each in phrases
    ]
    found = dict(exact)
    for match in dict.fromkeys((" ".join(phrases), " ".join(starts), " OR ".join(phrases))):
        for kind in kinds if match and len(found) < limit * 3 else ():
            items = _matching(index, Search(facets={"kind": kind}), f"names: ({match})", 300)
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
