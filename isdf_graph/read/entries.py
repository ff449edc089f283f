"""Makes descriptions and statements from named values, for the sheets and for YAML and JSON."""

import difflib
import re
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import zip_longest

from isdf_graph.common.text import counted, fold, is_placeholder, one_line, tidy
from isdf_graph.dates import from_ends, with_standard
from isdf_graph.model.descriptions import Description, Kind, Reading, Reference, Statement
from isdf_graph.model.fields import FIELDS, Field
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import Text, is_uri, isdf, local_name
from isdf_graph.read.file import File
from isdf_graph.read.headers import Column, Sheet, column, fields_of
from isdf_graph.read.placeholders import drop_shared_placeholders
from isdf_graph.read.unpublished_marks import unpublished_mark
from isdf_graph.vocabulary.axioms import labels, spellings
from isdf_graph.vocabulary.terms import find_concept

Cells = Iterable[tuple[Column, list[str]]]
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

    def remark(self, message: str, place: str) -> None:
        self._remarks.setdefault(message, []).append(place)

    def finish(self) -> Reading:
        for place, code in drop_shared_placeholders(self.reading):
            self.remark(f"“{code}” stands beside several names, so it is no identifier.", place)
        self.file.unused_defaults = list(self._unused_defaults)
        for message, places in self._remarks.items():
            more = f" and {counted(len(places) - 1, 'more place')}" if len(places) > 1 else ""
            self.reading.notices.append(f"{places[0]}{more}: {message}")
        return self.reading

    def unknown(self, each: Column, sheet: Sheet, place: str) -> None:
        near = difflib.get_close_matches(fold(each.header), fields_of(sheet), 1, 0.75)
        hint = f" Did you mean {near[0]}?" if near else ""
        self.remark(
            f"“{each.header}” is not a field that we know, and is kept as it is.{hint}", place
        )

    def describe(self, kind: Kind, place: str, cells: Cells) -> Reference:
        """Adds a description, and gives a reference to it."""
        values, extras = self._gather(cells, kind, place)
        if extras and "status" in FIELDS[kind] and (mark := unpublished_mark(extras)):
            self.remark(f"“{mark}” says that this is not published, so its status is Draft.", place)
            if earlier := [text for text in values.get("status", ()) if text.value != "Draft"]:
                extras["stated status"] = earlier
            values["status"] = [Text("Draft")]
        own = Reference((kind,), local=len(self.reading.descriptions))
        for name in [name for name in values if FIELDS[kind][name].form == "link"]:
            relation = FIELDS[kind][name].property
            for text in values.pop(name):
                target = Reference(RELATIONS[relation].target_kinds, either=text.value)
                self.reading.statements.append(Statement(place, own, relation, target))
        identifier = self._single(values, "identifier", place)
        uri = self._uri(values, extras, "uri", place)
        if "language" in values:
            _part_scripts(values)
        self.reading.descriptions.append(Description(kind, place, identifier, uri, values, extras))
        return own

    def relate(self, place: str, cells: Cells, subject: Reference | None = None) -> None:
        """Adds a relationship. Its subject is given, or else is named in the cells."""
        values, extras = self._gather(cells, None, place)
        word = self._single(values, "relation", place)
        stated_type = self._single(values, "target_type", place)
        kinds = kinds_of_type(stated_type)
        relation, category = self._relation(word, subject, kinds, place)
        expected = RELATIONS[relation].target_kinds
        if not kinds:
            # A type of the user's own says that a related resource is no agent.
            kinds = expected[:2] if stated_type else expected
        if subject is None:
            named = self._single(values, "function", place)
            subject = Reference(RELATIONS[relation].subject_kinds, either=named)
        elif "function" in values:
            extras["function"] = values["function"]
        target = Reference(
            kinds,
            identifier=self._single(values, "target_identifier", place),
            uri=self._uri(values, extras, "target_uri", place),
            names=[
                Text(one_line(name), language) for name, language in values.get("target_name", ())
            ],
            either=self._single(values, "target", place),
            type=stated_type,
        )
        if target.either and target.identifier:
            target.names.append(Text(target.either))
            target.either = ""
        dates = [text.value for text in values.get("dates", ())]
        notes = values.get("description", [])
        if not RELATIONS[relation].link.node and (dates or notes or extras):
            self.remark(f"a “{word}” link has no dates or notes, so these are left out.", place)
        self.reading.statements.append(
            Statement(place, subject, relation, target, category, notes, dates, extras)
        )

    def _relation(
        self, word: str, subject: Reference | None, kinds: tuple[Kind, ...], place: str
    ) -> tuple[str, str]:
        """The key of the relation, and its category if the user has a word of their own."""
        relation, category = relation_words().get(fold(word), ""), ""
        if not relation and (concept := find_concept("categories", word)):
            relation = local_name(concept).replace("associative", "associatedWith")
        if not relation:
            relation, category = "associatedWith", word
            names = [labels(isdf(key))[0].value for key in RELATIONS if labels(isdf(key))]
            near = difflib.get_close_matches(word.lower(), names, 1, 0.75)
            said = f"“{word}” is not a relation that we know" if word else "no relation is given"
            hint = f" Did you mean “{near[0]}”?" if near else ""
            if not word:
                hint = ' If the targets are bodies, give --default "relation=performed by".'
            self.remark(f"{said}, so the link is kept as an association.{hint}", place)
        own_kind = subject.kinds[0] if subject else Kind.FUNCTION
        if own_kind is Kind.AGENT:
            category = category or (word if relation in ("hierarchical", "temporal") else "")
            relation = _AGENT_RELATIONS.get(relation, relation)
        elif own_kind is Kind.RECORD:
            relation = _RECORD_RELATIONS.get(relation, relation)
        elif relation == "associatedWith" and kinds and Kind.FUNCTION not in kinds:
            relation = "relatedResource"
        return relation, category

    def _gather(self, cells: Cells, sheet: Sheet, place: str) -> tuple[Values, Values]:
        values: Values = {}
        extras: Values = {}
        for (header, field, language), texts in cells:
            for text in texts:
                if field is None:
                    if text := tidy(text):
                        extras.setdefault(header, []).append(Text(text, language))
                elif text := _clean(field, text):
                    is_naming = field.form == "link" or field.name in _NAMING_FIELDS
                    if is_naming and is_placeholder(text):
                        self.remark(f"“{text}” is a placeholder, so it is read as empty.", place)
                    else:
                        values.setdefault(field.name, []).append(Text(text, language))
        if self.file.options.defaults:
            self._add_defaults(values, sheet)
        if "start" in values or "end" in values:
            _join_ends(values)
        return values, extras

    def _add_defaults(self, values: Values, sheet: Sheet) -> None:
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
                values[field.name] = [Text(_clean(field, value), language)]

    def _single(self, values: Values, name: str, place: str) -> str:
        texts = values.pop(name, ())
        if len(texts) > 1 and len(different := dict.fromkeys(text.value for text in texts)) > 1:
            listed = " and ".join(f"“{text}”" for text in different)
            raise self.file.error(f"{name} takes one value, but has {listed}", place)
        return texts[0].value if texts else ""

    def _uri(self, values: Values, extras: Values, name: str, place: str) -> str:
        uri = self._single(values, name, place)
        if uri and not is_uri(uri):
            self.remark(f"{name} does not hold a URI, so the value is kept as text.", place)
            extras[name] = [Text(uri)]
            return ""
        return uri


def _join_ends(values: Values) -> None:
    """Makes one period of each start and its end. Any words in `dates` beside them are kept."""
    starts, ends = (
        ["" if text.value == "0" or is_placeholder(text.value) else text.value for text in texts]
        for texts in (values.pop("start", ()), values.pop("end", ()))
    )
    periods = [from_ends(*pair) for pair in zip_longest(starts, ends, fillvalue="") if any(pair)]
    words = values.get("dates", [])
    if len(words) == len(periods) == 1 and "[" not in periods[0]:
        values["dates"] = [Text(with_standard(words[0].value, periods[0]))]
    elif periods:
        values["dates"] = [*words, *map(Text, dict.fromkeys(periods))]


def _clean(field: Field, text: str) -> str:
    return tidy(text) if field.form in ("prose", "identifier", "link", "dates") else one_line(text)


@cache
def relation_words() -> dict[str, str]:
    keys = [key for key in RELATIONS if RELATIONS[key].link.shortcut]
    # Labels before other spellings, so that a label never loses its meaning to one.
    found = {fold(text.value): key for key in keys for text in spellings(isdf(key))}
    found |= {fold(text.value): key for key in keys for text in labels(isdf(key))}
    return found | {fold(key): key for key in keys} | {fold(f"isdf:{key}"): key for key in keys}


@lru_cache(maxsize=256)
def kinds_of_type(word: str) -> tuple[Kind, ...]:
    """The kind that a stated type points to, if it is a type that we know."""
    if find_concept("functionTypes", word):
        return (Kind.FUNCTION,)
    if concept := find_concept("entityTypes", word):
        kinds = {"record": Kind.RECORD, "otherResource": Kind.RESOURCE}
        return (kinds.get(local_name(concept), Kind.AGENT),)
    return (Kind.RECORD,) if find_concept("recordLevels", word) else ()


def _part_scripts(values: Values) -> None:
    """ISDF 5.4.7 is one element, so one cell may list codes of both kinds: eng, fre; Latn."""
    languages = []
    for text in values.pop("language"):
        listed = re.fullmatch(r"[A-Za-z]{2,4}(?: ?[,;/] ?[A-Za-z]{2,4})*", text.value)
        for code in re.split(r" ?[,;/] ?", text.value) if listed else [text.value]:
            if len(code) == 4 and code != "Thai" and code.title() in _scripts():
                values.setdefault("script", []).append(Text(code))
            else:
                languages.append(Text(code))
    if languages:
        values["language"] = languages


@cache
def _scripts() -> frozenset[str]:
    from babel import Locale

    return frozenset(Locale("en").scripts)
