"""Reads the activities, agents and record resources of a RiC-O graph as descriptions."""

import html
import re
from collections import Counter
from collections.abc import Sequence

from isdf_graph.common.text import one_line, tidy
from isdf_graph.dates import with_standard
from isdf_graph.model.descriptions import Description, Kind, Reading
from isdf_graph.model.fields import FIELDS, NAME_FIELD
from isdf_graph.rdf.ntriples import (
    LABEL,
    RICO,
    TYPE,
    Text,
    datatype_of,
    local_name,
    rico,
    shorten,
    skos,
    text_of,
)
from isdf_graph.read.rdf.parsing import Rdf
from isdf_graph.read.rdf.thesaurus import add_concepts
from isdf_graph.read.rico_terms import RELATION_CLASSES, relations_of
from isdf_graph.vocabulary.statuses import is_draft
from isdf_graph.vocabulary.terms import find_concept

# The kind of description that each class gives.
THING_CLASSES = {
    rico("Activity"): Kind.FUNCTION,
    rico("Agent"): Kind.AGENT,
    rico("CorporateBody"): Kind.AGENT,
    rico("Person"): Kind.AGENT,
    rico("Family"): Kind.AGENT,
    rico("Group"): Kind.AGENT,
    rico("Position"): Kind.AGENT,
    rico("RecordResource"): Kind.RECORD,
    rico("RecordSet"): Kind.RECORD,
    rico("Record"): Kind.RECORD,
    rico("RecordPart"): Kind.RECORD,
}
_PROSE = {
    "description": ("generalDescription", "scopeAndContent", "descriptiveNote"),
    "history": ("history",),
    "extent": ("recordResourceExtent",),
    "legislation": ("isOrWasRegulatedBy", "authorizedBy", "authorizingMandate"),
}
_NAMES = (rico("title"), rico("name"), skos("prefLabel"), rico("textualValue"))
_NAME_NODES = ("hasOrHadAgentName", "hasOrHadName", "hasOrHadTitle")
_STARTS = ("beginningDate", "birthDate", "hasBeginningDate", "hasBirthDate")
_ENDS = ("endDate", "deathDate", "hasEndDate", "hasDeathDate")
_WHEN = (
    "date",
    "isAssociatedWithDate",
    "occurredAtDate",
    "relationHasDate",
    "creationDate",
    "hasCreationDate",
)
# These only lead to nodes that are read in their own right.
_STRUCTURE = """thingIsSourceOfRelation thingIsTargetOfRelation thingIsConnectedToRelation isOrWasDescribedBy
    hasOrHadInstantiation hasActivityType identifier hasOrHadIdentifier hasRecordSetType"""
# The properties that are read on any node, and so are never counted as not mapped.
READ = {
    TYPE,
    LABEL,
    *_NAMES,
    *map(rico, (*_NAME_NODES, *_STARTS, *_ENDS, *_WHEN, *_STRUCTURE.split())),
}
NOTES = ("note", *_PROSE["description"])
# The nodes of these classes are read as the values of others.
_VALUE_CLASSES = re.compile(
    r"\w*(?:Name|Type)|Title|Identifier|\w*Date\w*|Rule|Mandate|RecordState"
)
_TYPE_AND_NAMES = {TYPE, LABEL, *_NAMES, *map(rico, _NAME_NODES)}
# A record with one of these is a part of the archives.
_HELD = ("hasOrganicProvenance", "documents", "isOrWasIncludedIn", "isDirectlyIncludedIn")


class Things:
    """The things in one RiC-O graph, with their names, dates and texts.

    `kinds` has every node of a class that we read, and `ignored` the nodes that are only about a
    description. After `add_descriptions`, `positions` has the nodes that gave a description.
    `unmapped` counts, by name, what has no place in our graph.
    """

    def __init__(self, rdf: Rdf) -> None:
        self.rdf = rdf
        self.index = index = rdf.index
        self.unmapped: Counter[str] = Counter()
        self.positions: dict[str, int] = {}
        self.kinds: dict[str, Kind] = {}
        for node, about in index.subjects.items():
            for name in about.get(TYPE, ()):
                if name in THING_CLASSES:
                    self.kinds.setdefault(node, THING_CLASSES[name])
        self._described_by = {
            thing: record for record, thing in index.pairs(rico("describesOrDescribed"))
        }
        self._described_by.update(index.pairs(rico("isOrWasDescribedBy")))
        # An authority record or a finding aid is about the archives, and no part of them. So are
        # the events in its maintenance.
        self.ignored = {
            each for each in self._described_by.values() if not self.values(each, _HELD)
        }
        self.ignored.update(event for _, event in index.pairs(rico("isOrWasAffectedBy")))
        self.ignored.update(event for event, _ in index.pairs(rico("affectsOrAffected")))
        self._performed: dict[str, list[str]] = {}
        for activity, agent in index.pairs(rico("isOrWasPerformedBy")):
            self._performed.setdefault(agent, []).append(activity)

    def add_descriptions(self, reading: Reading) -> None:
        """Adds a description for each thing that the graph describes, and does not only name."""
        for node, kind in self.kinds.items():
            if node in self.ignored:
                what = (
                    "maintenance event" if kind is Kind.FUNCTION else "record about a description"
                )
                self.unmapped[what] += 1
            elif self._is_described(node, kind):
                self.positions[node] = len(reading.descriptions)
                reading.descriptions.append(self._describe(node, kind))
        # Where activities are named, their types classify them. Otherwise the types are the functions.
        classifying: set[str] = set()
        for node in self.positions:
            classifying.update(self.index.objects(node, rico("hasActivityType")))
        types = self.index.instances(rico("ActivityType"))
        functions = [each for each in types if each not in classifying and self.names(each)]
        self.positions |= add_concepts(reading, self.rdf, functions)

    def count_other_nodes(self) -> None:
        """Counts the places, instantiations, other relations and so on, by class."""
        for node, about in self.index.subjects.items():
            if node in self.kinds:
                continue
            classes = [local_name(each) for each in about.get(TYPE, ()) if each.startswith(RICO, 1)]
            is_read = any(
                name in RELATION_CLASSES or _VALUE_CLASSES.fullmatch(name) for name in classes
            )
            if classes and not is_read:
                self.unmapped[f"rico:{classes[0]}"] += 1

    def count_unread(self, node: str, read: set[str]) -> None:
        """Counts the node's properties that are neither among those `read` nor relations."""
        for predicate in self.index.about(node):
            if predicate not in read and not relations_of(local_name(predicate)):
                self.unmapped[shorten(predicate).strip("<>")] += 1

    def values(self, node: str, names: Sequence[str]) -> list[str]:
        """Returns the node's values for the RiC-O properties that have these local names."""
        found: list[str] = []
        for name in names:
            found += self.index.objects(node, rico(name))
        return found

    def texts(self, node: str, names: Sequence[str]) -> list[Text]:
        """Returns the node's values for these RiC-O properties, as plain text."""
        found = []
        for value in self.values(node, names):
            found += self._as_text(value)
        return found

    def _as_text(self, value: str) -> list[Text]:
        """Returns a literal without its markup, or the first name of a node. The list may be empty."""
        if value[0] != '"':
            return self.index.texts(value, *_NAMES, LABEL)[:1]
        text, language = text_of(value)
        if datatype_of(value).endswith(("XMLLiteral>", "HTML>")):
            text, language = _without_markup(text)
        text = tidy(text)
        return [Text(text, language)] if text else []

    def names(self, node: str) -> list[Text]:
        """Returns the node's distinct names, each with the language in which it is first given."""
        languages: dict[str, str] = {}
        for value, language in self.index.texts(node, LABEL, *_NAMES) + self.texts(
            node, _NAME_NODES
        ):
            if name := one_line(value):
                languages.setdefault(name, language)
        return [Text(name, language) for name, language in languages.items()]

    def dates(self, node: str) -> list[str]:
        """Returns the node's date texts. Any starts and ends are joined into one period."""
        whens = [self._date(value) for value in self.values(node, _WHEN)]
        starts, ends = self._bounds(node, _STARTS), self._bounds(node, _ENDS)
        if not starts and not ends:
            texts = [with_standard(words, normal) for words, normal in whens]
            return [text for text in texts if text]
        span = f"{min(starts, default='..')} / {max(ends, default='unknown')}"
        if len(whens) == 1:
            words, _ = whens[0]
            return [with_standard(words, span)]
        return [span]

    def _bounds(self, node: str, names: Sequence[str]) -> list[str]:
        """Returns the dates that these properties give, in their normalised form if they have one."""
        dates = map(self._date, self.values(node, names))
        return [normal or words for words, normal in dates]

    def _date(self, value: str) -> tuple[str, str]:
        """Returns the words and the normalised form of a date, which is a literal or a node."""
        if value[0] == '"':
            return text_of(value).value, ""
        words = self.index.text(
            value, rico("expressedDate"), rico("name"), LABEL, rico("textualValue")
        )
        return words, self.index.text(value, rico("normalizedDateValue"))

    def _is_described(self, node: str, kind: Kind) -> bool:
        """Returns whether the graph says enough of a node to make a description of it.

        An agent or a record with nothing but a name is how one file refers to another's.
        """
        if kind is Kind.FUNCTION:
            return bool(self.names(node) or self.values(node, ("identifier",)))
        if _TYPE_AND_NAMES.issuperset(self.index.about(node)):
            return False
        return kind is Kind.RECORD or bool(self.names(node))

    def _identifier(self, node: str, kind: Kind) -> str:
        """Returns the node's identifier, or else that of its instantiation or authority record.

        Of several, it prefers one that ends as the node's IRI does. With none, the end of the IRI
        serves for an activity or an agent.
        """
        holders = [node]
        if kind is Kind.RECORD:
            holders += self.values(node, ("hasOrHadInstantiation",))
        elif record := self._described_by.get(node):
            holders.append(record)
            holders += self.values(
                record, ("hasOrHadInstantiation", "hasOrHadDigitalInstantiation")
            )
        tail = local_name(node) if node[0] == "<" else ""
        for holder in holders:
            texts = self.texts(holder, ("identifier", "hasOrHadIdentifier"))
            if codes := sorted(text.value for text in texts):
                matching = [code for code in codes if code.endswith(tail)]
                return (matching or codes)[0]
        return "" if kind is Kind.RECORD else tail

    def _describe(self, node: str, kind: Kind) -> Description:
        names = self.names(node)
        # The first name in each language is a main name.
        by_language = {name.language: name for name in reversed(names)}
        values = {
            NAME_FIELD[kind]: list(reversed(by_language.values())),
            "other_names": [name for name in names if name != by_language[name.language]],
            "dates": [Text(text) for text in self.dates(node)],
        }
        used = set(READ)
        for name, properties in _PROSE.items():
            if name in FIELDS[kind]:
                values[name] = self.texts(node, properties)
                used.update(map(rico, properties))
        self._add_types(node, kind, values)
        if kind is Kind.AGENT:
            classes = [local_name(each) for each in self.index.objects(node, TYPE)]
            known = [
                Text(each) for each in classes if each in ("CorporateBody", "Person", "Family")
            ]
            values["entity_type"] = known[:1]
            values["function_notes"] = self._activities_in_prose(node)
        if self._is_draft(node):
            values["status"] = [Text("Draft")]
        self.count_unread(node, used)
        uri = node[1:-1] if node[0] == "<" else ""
        distinct = {name: list(dict.fromkeys(texts)) for name, texts in values.items() if texts}
        return Description(kind, self.rdf.place(node), self._identifier(node, kind), uri, distinct)

    def _add_types(self, node: str, kind: Kind, values: dict[str, list[Text]]) -> None:
        """Adds a record's level or a function's type. Any other activity type is a classification."""
        for each in self.values(node, ("hasActivityType", "hasRecordSetType")):
            names = self.names(each)
            word = names[0].value if names else local_name(each)
            if kind is Kind.RECORD and find_concept("recordLevels", word):
                values["level"] = [Text(word)]
            elif kind is Kind.FUNCTION and find_concept("functionTypes", word):
                values.setdefault("type", []).append(Text(word))
            elif kind is Kind.FUNCTION:
                uri_or_word = each[1:-1] if each[0] == "<" else word
                values.setdefault("classification", []).append(Text(uri_or_word))

    def _activities_in_prose(self, agent: str) -> list[Text]:
        """Returns the notes on the agent's activities that have no name, identifier or type.

        No function can be made of such an activity.
        """
        activities = self.values(agent, ("performsOrPerformed", "performs"))
        activities += self._performed.get(agent, [])
        notes = []
        for activity in activities:
            if activity in self.ignored or self._is_described(activity, Kind.FUNCTION):
                continue
            if not self.values(activity, ("hasActivityType",)):
                notes += self.texts(activity, (*NOTES, "history"))
        return notes

    def _is_draft(self, node: str) -> bool:
        """Returns whether the authority record or finding aid that describes the node is a draft."""
        record = self._described_by.get(node, "")
        words = [text.value for text in self.texts(record, ("hasRecordState",))]
        words += map(local_name, self.values(record, ("hasRecordState",)))
        return any(map(is_draft, words))


def _without_markup(markup: str) -> Text:
    """Returns the text of an XML or HTML literal in paragraphs, with the first language it names."""
    language = re.search(r'xml:lang="([a-z]{2,3})"', markup)
    paragraphs = []
    for part in re.split(r"</(?:\w+:)?(?:p|li|div|h\d|tr)>|<(?:\w+:)?br\b[^>]*>", markup):
        if paragraph := one_line(html.unescape(re.sub("<[^>]*>", "", part))):
            paragraphs.append(paragraph)
    return Text("\n\n".join(paragraphs), language[1] if language else "")
