"""Makes descriptions and statements from named values, for the sheets and for YAML and JSON."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import zip_longest
from typing import NamedTuple

from isdf_graph.common.text import counted, fold, is_placeholder, one_line, tidy
from isdf_graph.dates import from_ends, with_standard
from isdf_graph.model.descriptions import Description, Kind, Reading, Reference, Statement
from isdf_graph.model.fields import FIELDS, Field
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import Text, is_uri, isdf, local_name
from isdf_graph.read.file import File
from isdf_graph.read.headers import SHEETS, Column, Sheet, column, fields_of
from isdf_graph.read.placeholders import drop_shared_placeholders
from isdf_graph.read.unpublished_marks import unpublished_mark
from isdf_graph.vocabulary.axioms import labels, spellings
from isdf_graph.vocabulary.terms import find_concept

# The filled cells of one row or entry: each one's column, and the values in it.
Cells = Iterable[tuple[Column, list[str]]]
# Tidied values, by the name of their field, or by their header if we do not know it.
Values = dict[str, list[Text]]

_AGENT_RELATIONS = {
    "partOf": "subordinateTo",
    "hasPart": "hasSubordinate",
    "precedes": "hasSuccessor",
    "follows": "hasPredecessor",
    "associatedWith": "associatedWithAgent",
    "hierarchical": "hierarchicalAgents",
    "temporal": "temporalAgents",
}
_RECORD_RELATIONS = {"partOf": "parentUnit", "hasPart": "childUnit"}
# A value of any other form is put on one line, with single spaces.
_KEEP_LINES = {"prose", "identifier", "link", "dates"}
# A placeholder in one of these would make one thing of all that have it.
_NAMING_FIELDS = {
    "identifier",
    "uri",
    "function",
    "target",
    "target_identifier",
    "target_uri",
    "target_name",
}


class Entries:
    """Collects the entries of one file, and what the user should hear about them."""

    def __init__(self, file: File, format_name: str) -> None:
        self.file = file
        self.reading = Reading(format_name)
        # What AtoM calls each record, by position, for `hierarchy.name_units`.
        self.steps: dict[int, str] = {}
        self._remarks: dict[str, list[str]] = {}
        self._unused_defaults = dict(file.options.defaults)
        # The value that each text gave, by sheet and field. Types, statuses, relations and codes
        # recur from row to row, and are tidied only once.
        self._seen: dict[Sheet, dict[str, dict[str, Text]]] = {
            sheet: defaultdict(dict) for sheet in SHEETS.values()
        }

    def remark(self, message: str, place: str) -> None:
        """Notes something to tell the user. A message with several places is told once."""
        self._remarks.setdefault(message, []).append(place)

    def finish(self) -> Reading:
        """Returns the reading, with placeholders cleared and the remarks as its notices."""
        for place, code in drop_shared_placeholders(self.reading):
            self.remark(f"“{code}” stands beside several names, so it is no identifier.", place)
        self.file.unused_defaults = list(self._unused_defaults)
        self.write_notices()
        return self.reading

    def write_notices(self) -> None:
        """Adds the remarks to the reading's notices."""
        for message, places in self._remarks.items():
            more = f" and {counted(len(places) - 1, 'more place')}" if len(places) > 1 else ""
            self.reading.notices.append(f"{places[0]}{more}: {message}")

    def unknown(self, each: Column, sheet: Sheet, place: str) -> None:
        """Remarks that a column is not a field of ours, and suggests one of a similar name."""
        near = difflib.get_close_matches(fold(each.header), fields_of(sheet), 1, 0.75)
        hint = f" Did you mean {near[0]}?" if near else ""
        self.remark(
            f"“{each.header}” is not a field that we know, and is kept as it is.{hint}", place
        )

    def describe(self, kind: Kind, place: str, cells: Cells) -> Reference:
        """Adds a description and the statements of its link fields, and returns a reference to it."""
        values, extras = self._gather(cells, kind, place)
        if extras and "status" in FIELDS[kind]:
            self._mark_if_unpublished(values, extras, place)
        own = Reference((kind,), len(self.reading.descriptions))
        links = _link_fields(kind)
        for name in list(values):
            if name in links:
                relation, target_kinds = links[name]
                for text in values.pop(name):
                    target = Reference(target_kinds, either=text.value)
                    self.reading.statements.append(Statement(place, own, relation, target))
        identifier = self._single(values, "identifier", place)
        uri = self._uri(values, extras, "uri", place) if "uri" in values else ""
        if "language" in values:
            _separate_scripts(values)
        self.reading.descriptions.append(Description(kind, place, identifier, uri, values, extras))
        return own

    def _mark_if_unpublished(self, values: Values, extras: Values, place: str) -> None:
        """Sets the status to Draft if one of the user's own columns says “not published”."""
        mark = unpublished_mark(extras)
        if not mark:
            return
        self.remark(f"“{mark}” says that this is not published, so its status is Draft.", place)
        if stated := [text for text in values.get("status", ()) if text.value != "Draft"]:
            extras["stated status"] = stated
        values["status"] = [Text("Draft")]

    def relate(self, place: str, cells: Cells, subject: Reference | None = None) -> None:
        """Adds a relationship. Its subject is given, or else is named in the cells."""
        values, extras = self._gather(cells, None, place)
        word = self._single(values, "relation", place)
        stated_type = self._single(values, "target_type", place) if "target_type" in values else ""
        meaning = _meaning(word, subject.kinds[0] if subject else None, stated_type)
        if meaning.remark:
            self.remark(meaning.remark, place)
        if subject is None:
            named = self._single(values, "function", place)
            subject = Reference(meaning.subject_kinds, either=named)
        elif "function" in values:
            extras["function"] = values["function"]
        target = Reference(meaning.target_kinds, type=stated_type)
        self._name_target(target, values, extras, place)
        dates = [text.value for text in values["dates"]] if "dates" in values else []
        notes = values.get("description", [])
        if not meaning.has_node and (dates or notes or extras):
            self.remark(f"a “{word}” link has no dates or notes, so these are left out.", place)
        self.reading.statements.append(
            Statement(
                place, subject, meaning.relation, target, meaning.category, notes, dates, extras
            )
        )

    def _name_target(self, target: Reference, values: Values, extras: Values, place: str) -> None:
        """Gives the target of a relationship the identifier, URI and names that the cells have."""
        if "target_identifier" in values:
            target.identifier = self._single(values, "target_identifier", place)
        if "target_uri" in values:
            target.uri = self._uri(values, extras, "target_uri", place)
        if "target_name" in values:
            target.names = [
                Text(one_line(name), language) for name, language in values["target_name"]
            ]
        if "target" in values:
            text = self._single(values, "target", place)
            if text and target.identifier:
                target.names.append(Text(text))
            else:
                target.either = text

    def _gather(self, cells: Cells, sheet: Sheet, place: str) -> tuple[Values, Values]:
        """Returns the tidied values of our fields, and those of the columns that we do not know."""
        values: Values = {}
        extras: Values = {}
        seen = self._seen[sheet]
        for each, texts in cells:
            field, language = each.field, each.language
            if field is None:
                for text in filter(None, map(tidy, texts)):
                    extras.setdefault(each.header, []).append(Text(text, language))
                continue
            name = field.name
            for text in texts:
                value = seen[name].get(text)
                if value is None or value.language != language:
                    value = self._value(field, text, language, place)
                    if value is None:
                        continue
                    seen[name][text] = value
                if name in values:
                    values[name].append(value)
                else:
                    values[name] = [value]
        if self.file.options.defaults:
            self._add_defaults(values, sheet)
        if "start" in values or "end" in values:
            _join_ends(values)
        return values, extras

    def _value(self, field: Field, text: str, language: str, place: str) -> Text | None:
        """Returns a tidied value, or None if it is empty, or is a placeholder where a name should be."""
        text = tidy(text) if field.form in _KEEP_LINES else one_line(text)
        if not text:
            return None
        if (field.form == "link" or field.name in _NAMING_FIELDS) and is_placeholder(text):
            self.remark(f"“{text}” is a placeholder, so it is read as empty.", place)
            return None
        return Text(text, language)

    def _add_defaults(self, values: Values, sheet: Sheet) -> None:
        """Fills each empty field that has a default.

        A default date or start is only for an entry with no date at all, and a default end only for
        one that states its start.
        """
        is_dated = not values.keys().isdisjoint(("dates", "start", "end"))
        has_start = "start" in values
        for name, value in self.file.options.defaults:
            _, field, language = column(name, sheet)
            if field is None:
                continue
            self._unused_defaults.pop(name, None)
            if field.name == "end" and not has_start:
                continue
            if field.name in ("dates", "start") and is_dated:
                continue
            if field.name not in values:
                text = tidy(value) if field.form in _KEEP_LINES else one_line(value)
                values[field.name] = [Text(text, language)]

    def _single(self, values: Values, name: str, place: str) -> str:
        """Removes and returns a field's one value, or "". Raises if it has different values."""
        texts = values.pop(name, None)
        if not texts:
            return ""
        if len(texts) > 1:
            different = dict.fromkeys(text.value for text in texts)
            if len(different) > 1:
                listed = " and ".join(f"“{text}”" for text in different)
                raise self.file.error(f"{name} takes one value, but has {listed}", place)
        return texts[0].value

    def _uri(self, values: Values, extras: Values, name: str, place: str) -> str:
        """Removes and returns a field's URI. A value that is not a URI goes to `extras`."""
        uri = self._single(values, name, place)
        if uri and not is_uri(uri):
            self.remark(f"{name} does not hold a URI, so the value is kept as text.", place)
            extras[name] = [Text(uri)]
            return ""
        return uri


class _Meaning(NamedTuple):
    """What a relationship's word and its target's type come to.

    `relation` is a key of `RELATIONS`, and `category` is the user's own word, where that is kept.
    Only a link that `has_node` can have dates and notes. `remark` is for a word that we do not know.
    """

    relation: str
    category: str
    subject_kinds: tuple[Kind, ...]
    target_kinds: tuple[Kind, ...]
    has_node: bool
    remark: str


@lru_cache(maxsize=1024)
def _meaning(word: str, subject_kind: Kind | None, stated_type: str) -> _Meaning:
    """Works out which relation a word stands for, and the kinds of its ends.

    With no `subject_kind`, the word is read as it would be for a function.
    """
    kinds = kinds_of_type(stated_type)
    key, category, remark = relation_words().get(fold(word), ""), "", ""
    if not key and (concept := find_concept("categories", word)):
        key = local_name(concept).replace("associative", "associatedWith")
    if not key:
        key, category, remark = "associatedWith", word, _unknown_relation_remark(word)
    if subject_kind is Kind.AGENT:
        if key in ("hierarchical", "temporal"):
            category = word
        key = _AGENT_RELATIONS.get(key, key)
    elif subject_kind is Kind.RECORD:
        key = _RECORD_RELATIONS.get(key, key)
    elif key == "associatedWith" and kinds and Kind.FUNCTION not in kinds:
        key = "relatedResource"
    relation = RELATIONS[key]
    if not kinds:
        # A type of the user's own says that a related resource is no agent.
        kinds = relation.target_kinds[:2] if stated_type else relation.target_kinds
    return _Meaning(key, category, relation.subject_kinds, kinds, bool(relation.link.node), remark)


def _unknown_relation_remark(word: str) -> str:
    outcome = "so the link is kept as an association."
    if not word:
        advice = 'If the targets are bodies, give --default "relation=performed by".'
        return f"no relation is given, {outcome} {advice}"
    names = [labels(isdf(key))[0].value for key in RELATIONS if labels(isdf(key))]
    near = difflib.get_close_matches(word.lower(), names, 1, 0.75)
    hint = f" Did you mean “{near[0]}”?" if near else ""
    return f"“{word}” is not a relation that we know, {outcome}{hint}"


@cache
def _link_fields(kind: Kind) -> dict[str, tuple[str, tuple[Kind, ...]]]:
    """Returns the relation and the target's kinds for each link field, such as part_of."""
    return {
        name: (field.property, RELATIONS[field.property].target_kinds)
        for name, field in FIELDS[kind].items()
        if field.form == "link"
    }


def _date_or_nothing(text: Text) -> str:
    return "" if text.value == "0" or is_placeholder(text.value) else text.value


def _join_ends(values: Values) -> None:
    """Makes one period of each start and its end. Any words in `dates` beside them are kept."""
    starts = map(_date_or_nothing, values.pop("start", ()))
    ends = map(_date_or_nothing, values.pop("end", ()))
    periods = [from_ends(*pair) for pair in zip_longest(starts, ends, fillvalue="") if any(pair)]
    words = values.get("dates", [])
    if len(words) == len(periods) == 1 and "[" not in periods[0]:
        values["dates"] = [Text(with_standard(words[0].value, periods[0]))]
    elif periods:
        values["dates"] = [*words, *map(Text, dict.fromkeys(periods))]


@cache
def relation_words() -> dict[str, str]:
    """Returns the key of each relation, by every folded word for it."""
    keys = [key for key in RELATIONS if RELATIONS[key].link.shortcut]
    found = {}
    # Labels overwrite other spellings, so that a label never loses its meaning to one.
    for words_for in (spellings, labels):
        for key in keys:
            for text in words_for(isdf(key)):
                found[fold(text.value)] = key
    for prefix in ("", "isdf:"):
        for key in keys:
            found[fold(prefix + key)] = key
    return found


@lru_cache(maxsize=256)
def kinds_of_type(word: str) -> tuple[Kind, ...]:
    """Returns the kind that a stated type points to, or nothing if we do not know the type."""
    if find_concept("functionTypes", word):
        return (Kind.FUNCTION,)
    if concept := find_concept("entityTypes", word):
        kinds = {"record": Kind.RECORD, "otherResource": Kind.RESOURCE}
        return (kinds.get(local_name(concept), Kind.AGENT),)
    return (Kind.RECORD,) if find_concept("recordLevels", word) else ()


def _separate_scripts(values: Values) -> None:
    """Moves the codes of scripts from the language field to the script field.

    ISDF 5.4.7 is one element, so one cell may list codes of both kinds: eng, fre; Latn.
    """
    languages = []
    for text in values.pop("language"):
        is_list = re.fullmatch(r"[A-Za-z]{2,4}(?: ?[,;/] ?[A-Za-z]{2,4})*", text.value)
        codes = re.split(r" ?[,;/] ?", text.value) if is_list else [text.value]
        for code in codes:
            if len(code) == 4 and code != "Thai" and code.title() in _scripts():
                values.setdefault("script", []).append(Text(code))
            else:
                languages.append(Text(code))
    if languages:
        values["language"] = languages


@cache
def _scripts() -> frozenset[str]:
    """Returns the ISO 15924 codes of scripts, such as Latn."""
    from babel import Locale

    return frozenset(Locale("en").scripts)
