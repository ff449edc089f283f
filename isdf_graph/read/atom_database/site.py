"""Holds what has been read from a snapshot so far, and turns AtoM's cells into values."""

import re
from collections import Counter
from collections.abc import Sequence

from isdf_graph.common.text import one_line, tidy
from isdf_graph.model.descriptions import Description, Kind, Reference
from isdf_graph.model.fields import FIELDS
from isdf_graph.rdf.ntriples import Text
from isdf_graph.read.atom_database.languages import culture_tag
from isdf_graph.read.atom_database.rows import (
    Actor,
    Described,
    Term,
    Translated,
    rows_of,
    things_of,
)
from isdf_graph.read.atom_database.terms import Terms
from isdf_graph.read.entries import Entries
from isdf_graph.read.file import File

_NOUNS = {
    Kind.FUNCTION: "function",
    Kind.AGENT: "authority record",
    Kind.RECORD: "archival description",
}
_KINDS = {kind: (kind,) for kind in Kind}
# AtoM has one box for each of these fields, in which people write one value on each line.
_LISTS = {"legislation", "institution", "rules", "sources", "maintenance_dates"}
_BULLET = re.compile(r"^[*•-] +")


class Site:
    """The reading of one site.

    `positions` has each description's position, by AtoM's id, and `slugs` its slug, by position.
    `actors` has the ids of all the actors in the snapshot, of which `repositories` are some.
    """

    def __init__(self, file: File) -> None:
        self.file = file
        self.entries = Entries(file, "AtoM database")
        self.reading = self.entries.reading
        self.terms = Terms(things_of(file, Term))
        self.positions: dict[int, int] = {}
        self.slugs: dict[int, str] = {}
        classes = {row.id: row.class_name for row in rows_of(file, Actor)}
        self.actors = set(classes)
        self.repositories = {each for each in classes if classes[each] == "QubitRepository"}
        self.unmapped: Counter[str] = Counter()

    def describe(self, kind: Kind, row: Described) -> Description:
        """Adds an empty description for one of AtoM's things."""
        slug = one_line(row.slug or "") or f"atom-{row.id}"
        description = Description(kind, f"{_NOUNS[kind]} {slug}")
        if kind is Kind.RECORD:
            # AtoM's CSV may name a parent by its slug.
            description.aliases.append(slug)
        position = len(self.reading.descriptions)
        self.positions[row.id], self.slugs[position] = position, slug
        self.reading.descriptions.append(description)
        return description

    def description(self, atom_id: int | None) -> Description | None:
        if atom_id is None or atom_id not in self.positions:
            return None
        return self.reading.descriptions[self.positions[atom_id]]

    def reference(self, atom_id: int) -> Reference:
        position = self.positions[atom_id]
        return Reference(_KINDS[self.reading.descriptions[position].kind], position)

    def texts(self, rows: Sequence[Translated], column: str, place: str) -> list[Text]:
        """Returns a column's text in each culture that has one, the source culture first."""
        found = []
        for row in rows:
            cell = getattr(row, column)
            if cell and (text := tidy(cell)):
                found.append(Text(text, culture_tag(row.culture)))
                if "\ufffd" in text:
                    self.entries.remark("a text has a damaged character, shown as \ufffd.", place)
        return found

    def original(self, rows: Sequence[Translated], column: str, place: str) -> str:
        """Returns the first text of a column of dates. Translations would repeat its periods."""
        texts = self.texts(rows, column, place)
        if not texts:
            return ""
        for text in texts[1:]:
            if text.value != texts[0].value:
                self.unmapped["translations of dates"] += 1
        return texts[0].value

    def add_column(
        self, description: Description, name: str, rows: Sequence[Translated], column: str
    ) -> None:
        """Adds a column's texts to a field, in the form that the field takes."""
        form, place = FIELDS[description.kind][name].form, description.place
        if form in ("dates", "events"):
            texts = [Text(self.original(rows, column, place))]
        else:
            texts = self.texts(rows, column, place)
        for text, language in texts:
            if name in _LISTS:
                values = [_BULLET.sub("", one_line(line)) for line in text.split("\n")]
            elif form == "text":
                values = [one_line(text)]
            else:
                values = [text]
            for value in values:
                # A parallel name is in another language than the form into which it was typed.
                add_value(
                    description, name, Text(value, "" if name == "parallel_names" else language)
                )

    def add_term(self, description: Description, name: str, term_id: int | None) -> None:
        if term_id is not None:
            scheme = FIELDS[description.kind][name].scheme
            add_value(description, name, Text(self.terms.word(term_id, scheme)))


def add_value(description: Description, name: str, text: Text) -> None:
    """Adds a value to a field, unless it is empty or the field has it."""
    if text.value and text not in description.values.get(name, ()):
        description.values.setdefault(name, []).append(text)
