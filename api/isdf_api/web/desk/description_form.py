"""The elements of a description as the boxes of a form, and what has been typed in them as a step.

A form that is shown for the first time is filled as if it had been sent, so that one that comes back
with an error is shown in just the same way. Its field `seen` has the values that it started from.
"""

import re
from dataclasses import dataclass

import msgspec

from isdf_api.web.desk.access import Fields
from isdf_api.web.desk.form_layout import AREAS, Area
from isdf_graph.common.text import one_line, tidy
from isdf_graph.model.descriptions import Description, Kind
from isdf_graph.model.edits import column_name, elements_of
from isdf_graph.model.fields import FIELDS, NAME_FIELD, Field
from isdf_graph.rdf.ntriples import preferred
from isdf_graph.read.headers import column
from isdf_graph.store.edits import steps
from isdf_graph.vocabulary.terms import find_concept

LANGUAGE_TAG = re.compile(r"[a-z]{2,3}(?:-[a-z0-9]{2,8})*")
# These have one value as a rule, so their box has one line unless they have more.
_ON_ONE_LINE = {"authorised_name", "title", "identifier", "uri", "dates", "extent"}
# A list of these is complete, so they are chosen and not typed.
_CHOSEN = {"status", "level_of_detail"}

Seen = dict[str, list[str]]


@dataclass(frozen=True)
class Box:
    """One field in one language. `field` is None for a column of the archive's own.

    `texts` has what each of its controls holds. Only prose has a control for each value.
    """

    name: str
    language: str
    field: Field | None
    texts: list[str]

    @property
    def column(self) -> str:
        return column_name(self.name, self.language)

    @property
    def id(self) -> str:
        return "f-" + re.sub(r"[^A-Za-z0-9_]", lambda found: f"-{ord(found[0]):x}", self.column)

    @property
    def is_prose(self) -> bool:
        return self.field is None or self.field.form == "prose"

    @property
    def control(self) -> str:
        """Is “choice”, “line”, “lines” or “prose”."""
        if self.is_prose:
            return "prose"
        assert self.field
        if "\n" in self.texts[0]:
            return "lines"
        if self.name in _CHOSEN:
            return "choice"
        return "line" if self.name in _ON_ONE_LINE or self.field.form == "term" else "lines"

    def values(self) -> list[str]:
        if self.is_prose:
            return list(filter(None, map(tidy, self.texts)))
        return [value for text in self.texts for value in map(one_line, text.split("\n")) if value]

    def holding(self, values: list[str]) -> "Box":
        texts = values if self.is_prose else ["\n".join(values)]
        return Box(self.name, self.language, self.field, texts or [""])

    def says(self, values: list[str]) -> bool:
        """Tells whether it holds these values, as it would show them. A term has many spellings."""
        own, others = self.values(), self.holding(values).values()
        if self.field and self.field.form == "term":
            scheme = self.field.scheme
            own, others = (
                [find_concept(scheme, each) or each for each in side] for side in (own, others)
            )
        return own == others


def has_languages(field: Field | None) -> bool:
    return field is None or field.form in ("text", "prose")


def first_fields(description: Description, *, is_stored: bool) -> list[tuple[str, str]]:
    """Returns the fields of a description's form, as it is first shown."""
    seen: Seen = {}
    for name, texts in elements_of(description).items():
        field = FIELDS[description.kind].get(name)
        # An edit finds a column by its header, so one that reads as another field cannot be edited.
        if field or column(name, description.kind)[:2] == (name, None):
            for text in texts:
                language = text.language if has_languages(field) else ""
                seen.setdefault(column_name(name, language), []).append(text.value)
    names = description.values.get(NAME_FIELD[description.kind])
    is_untagged = not names or any(not each.language for each in names)
    fields = [
        ("seen", msgspec.json.encode(seen if is_stored else {}).decode()),
        ("original", "" if is_untagged or not names else preferred(names).language),
    ]
    for header, values in seen.items():
        box = _empty_box(description.kind, header).holding(values)
        fields += [(f"f.{header}", text) for text in box.texts]
    return fields


def _empty_box(kind: Kind, header: str) -> Box:
    name, mark, language = header.rpartition("@")
    if not (mark and LANGUAGE_TAG.fullmatch(language.lower())):
        name, language = header, ""
    return Box(name, language, FIELDS[kind].get(name), [""])


class DescriptionForm:
    def __init__(self, kind: Kind, fields: Fields) -> None:
        self.kind = kind
        self.fields = fields
        self.areas = AREAS[kind]
        try:
            self.seen = msgspec.json.decode(fields.get("seen", "{}"), type=Seen)
        except msgspec.DecodeError:
            self.seen = {}
        self.original = fields.get("original", "")
        self._sent: dict[str, list[str]] = {}
        for name, text in fields.multi_items():
            if name.startswith("f."):
                self._sent.setdefault(name[2:], []).append(text)
        wanted = fields.get("translate", "").strip().lower()
        self.translation = wanted if LANGUAGE_TAG.fullmatch(wanted) else ""

    def box(self, header: str) -> Box:
        empty = _empty_box(self.kind, header)
        return Box(empty.name, empty.language, empty.field, self._sent.get(header, [""]))

    def names_in(self, area: Area) -> list[str]:
        """Returns an area's fields. The last area also has the archive's own columns."""
        own = (self.box(header) for header in self._sent) if area is self.areas[-1] else ()
        return list(dict.fromkeys([*area.fields, *(box.name for box in own if box.field is None)]))

    def boxes(self, name: str) -> list[Box]:
        """Returns the boxes of a field: the original's, and those of its translations."""
        if not has_languages(FIELDS[self.kind].get(name)):
            return [self.box(name)]
        sent = [box for box in map(self.box, self._sent) if box.name == name]
        used = [box.language for box in sent if box.values() or box.column in self.seen]
        first = "" if "" in used else self.original
        languages = dict.fromkeys([first, *sorted(used), self.translation or first])
        return [self.box(column_name(name, language)) for language in languages]

    def name(self) -> str:
        """Returns the main name that is in the form."""
        boxes = self.boxes(NAME_FIELD[self.kind])
        return next((value for box in boxes for value in box.values()), "")

    def changes(self) -> steps.Fields:
        """Returns the values of the boxes that have been changed."""
        boxes = map(self.box, self._sent)
        return {
            box.column: box.values() for box in boxes if not box.says(self.seen.get(box.column, []))
        }

    def edit_step(self, iri: str) -> steps.Edit:
        changes = self.changes()
        seen = {header: self.seen.get(header, []) for header in changes}
        return steps.Edit(iri, changes, seen=seen, exact=True)
