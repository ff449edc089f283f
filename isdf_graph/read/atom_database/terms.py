"""Works out what a site's terms mean. Their ids differ from site to site, so it goes by their names."""

from collections.abc import Callable, Iterable, Mapping

from isdf_graph.common.text import fold, one_line
from isdf_graph.read import atom_terms
from isdf_graph.read.atom_database import ids
from isdf_graph.read.atom_database.rows import Term
from isdf_graph.vocabulary.statuses import is_draft
from isdf_graph.vocabulary.terms import find_concept

_ATOM_SPELLINGS = {"entityTypes": atom_terms.ENTITY_TYPES, "statuses": atom_terms.STATUSES}


class Terms:
    """The terms of a snapshot."""

    def __init__(self, terms: Iterable[list[Term]]) -> None:
        self._rows = {rows[0].id: rows for rows in terms}
        self._words: dict[tuple[int, str], str] = {}

    def name(self, term_id: int) -> str:
        """Returns a term's name in the language in which it was written."""
        names = self._names(term_id)
        return names[0] if names else f"AtoM term {term_id}"

    def word(self, term_id: int, scheme: str) -> str:
        """Returns a word that one of our term lists has for a term, or else the term's own name."""
        if (term_id, scheme) not in self._words:
            self._words[term_id, scheme] = self._find_word(term_id, scheme)
        return self._words[term_id, scheme]

    def meaning(self, term_id: int, look_up: Callable[[str], str | None]) -> str:
        """Returns what `look_up` gives for the first of a term's names that it knows, or "".

        We know all of AtoM's own terms in English. So a term whose original and English names are
        both unknown is the site's own, and its other names may be left from before it was renamed.
        """
        names = self._names(term_id)
        if english := self._names(term_id, "en"):
            names = [names[0], *english]
        return next(filter(None, map(look_up, names)), "")

    def category(self, term_id: int, categories: Mapping[int, str]) -> str:
        """Returns the category of relationship that a term is, or is under, or else ""."""
        if term_id in categories:
            return categories[term_id]
        parent_id = self._rows[term_id][0].parent_id if term_id in self._rows else None
        return categories.get(parent_id or 0, "")

    def relates_actors(self, term_id: int) -> bool:
        """Tells whether a term is one of those for the relationships of authority records."""
        if self.category(term_id, ids.ACTOR_CATEGORIES):
            return True
        rows = self._rows.get(term_id, [])
        return any(row.taxonomy_id == ids.ACTOR_RELATION_TAXONOMY for row in rows)

    def _names(self, term_id: int, culture: str = "") -> list[str]:
        names = []
        for row in self._rows.get(term_id, ()):
            name = one_line(row.name or "")
            if name and culture in ("", row.culture):
                names.append(name)
        return names

    def _find_word(self, term_id: int, scheme: str) -> str:
        def known(name: str) -> str | None:
            if find_concept(scheme, name):
                return name
            return _ATOM_SPELLINGS.get(scheme, {}).get(fold(name))

        if scheme == "entityTypes" and term_id in ids.ENTITY_TYPES:
            return ids.ENTITY_TYPES[term_id]
        if word := self.meaning(term_id, known):
            return word
        if scheme == "statuses":
            # A status of the site's own is withheld if any of its names says “unpublished”.
            return next(filter(is_draft, self._names(term_id)), self.name(term_id))
        return self.name(term_id)
