"""Reads RiC-O data: activities, agents and record resources, and the links between them."""

import html
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from isdf_graph.common.text import one_line, tidy
from isdf_graph.dates import with_standard
from isdf_graph.model.descriptions import Description, Kind, Reading, Reference, Statement
from isdf_graph.model.fields import FIELDS, NAME_FIELD
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import (
    LABEL,
    RICO,
    TYPE,
    Text,
    datatype_of,
    local_name,
    shorten,
    skos,
    text_of,
)
from isdf_graph.read.file import File
from isdf_graph.read.hierarchy import name_units, type_by_depth
from isdf_graph.read.rdf.parsing import Rdf, parse_rdf
from isdf_graph.read.rdf.rico_versions import in_current_terms
from isdf_graph.read.rdf.thesaurus import add_concepts
from isdf_graph.read.rico_terms import RELATION_CLASSES, UNDIRECTED, relations_of
from isdf_graph.vocabulary.statuses import is_draft
from isdf_graph.vocabulary.terms import find_concept


def rico(name: str) -> str:
    return f"<{RICO}{name}>"


_CLASSES = {
    rico(name): kind
    for kind, names in (
        (Kind.FUNCTION, "Activity"),
        (Kind.AGENT, "Agent CorporateBody Person Family Group Position"),
        (Kind.RECORD, "RecordResource RecordSet Record RecordPart"),
    )
    for name in names.split()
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
_READ = {
    TYPE,
    LABEL,
    *_NAMES,
    *map(rico, (*_NAME_NODES, *_STARTS, *_ENDS, *_WHEN, *_STRUCTURE.split())),
}
_NOTES = ("note", *_PROSE["description"])
_READ_ON_RELATIONS = _READ | set(
    map(rico, (*_NOTES, "relationHasSource", "relationHasTarget", "relationConnects"))
)
# The nodes of these classes are read as the values of others.
_VALUE_CLASSES = re.compile(
    r"\w*(?:Name|Type)|Title|Identifier|\w*Date\w*|Rule|Mandate|RecordState"
)


def read(file: File) -> Reading | None:
    rdf = file.parsed(parse_rdf)
    if rdf is None or not any(rdf.index.instances(*_CLASSES, *map(rico, RELATION_CLASSES))):
        return None
    reading = _Reader(in_current_terms(rdf)).read()
    has_concepts = any(rdf.index.instances(skos("Concept")))
    # A thesaurus may well describe its own publisher as a rico:Agent.
    about_functions = (
        any(each.kind is Kind.FUNCTION for each in reading.descriptions) or reading.statements
    )
    only_concepts = has_concepts and not any(
        rdf.index.instances(rico("Activity"), *map(rico, RELATION_CLASSES))
    )
    return None if only_concepts or not (about_functions or reading.descriptions) else reading


class _Reader:
    def __init__(self, rdf: Rdf) -> None:
        self.rdf = rdf
        self.index = index = rdf.index
        self.reading = Reading("RiC-O")
        self.unmapped: Counter[str] = Counter()
        self.positions: dict[str, int] = {}
        self.kinds = {
            node: kind
            for node, about in index.subjects.items()
            for kind in [_CLASSES[name] for name in about.get(TYPE, ()) if name in _CLASSES][:1]
        }
        # An authority record or a finding aid is about the archives, and no part of them.
        self.described_by = {
            thing: record for record, thing in index.pairs(rico("describesOrDescribed"))
        }
        self.described_by |= dict(index.pairs(rico("isOrWasDescribedBy")))
        upkeep = {event for _, event in index.pairs(rico("isOrWasAffectedBy"))}
        upkeep |= {event for event, _ in index.pairs(rico("affectsOrAffected"))}
        held = ("hasOrganicProvenance", "documents", "isOrWasIncludedIn", "isDirectlyIncludedIn")
        self.ignored = upkeep | {
            each for each in self.described_by.values() if not self._values(each, held)
        }
        self.performed: dict[str, list[str]] = {}
        for activity, agent in index.pairs(rico("isOrWasPerformedBy")):
            self.performed.setdefault(agent, []).append(activity)
        self.occupations = {value for _, value in index.pairs(rico("hasOrHadOccupationOfType"))}
        self.occupations |= set(index.instances(rico("OccupationType")))

    def read(self) -> Reading:
        index = self.index
        for node, kind in self.kinds.items():
            if node in self.ignored:
                self.unmapped[
                    "maintenance event" if kind is Kind.FUNCTION else "record about a description"
                ] += 1
            elif self._is_described(node, kind):
                self.positions[node] = len(self.reading.descriptions)
                self.reading.descriptions.append(self._describe(node, kind))
        # Where activities are named, their types classify them. Otherwise the types are the functions.
        classifying = {
            each for node in self.positions for each in index.objects(node, rico("hasActivityType"))
        }
        types = [
            each
            for each in index.instances(rico("ActivityType"))
            if each not in classifying and self._names(each)
        ]
        self.positions |= add_concepts(self.reading, self.rdf, types)
        for node in index.instances(*map(rico, RELATION_CLASSES)):
            self._relation_node(node)
        for subject, predicate, value in self.rdf.triples:
            if predicate.startswith(RICO, 1) and relations_of(
                name := predicate[len(RICO) + 1 : -1]
            ):
                self._link(subject, name, value, subject)
        self._count_other_nodes()
        type_by_depth(self.reading)
        name_units(
            self.reading,
            {n: local_name(node) for node, n in self.positions.items() if node[0] == "<"},
        )
        self.reading.unmapped = dict(self.unmapped)
        return self.reading

    def _count_other_nodes(self) -> None:
        """Counts the places, instantiations, other relations and so on, by class."""
        for node, about in self.index.subjects.items():
            classes = [local_name(each) for each in about.get(TYPE, ()) if each.startswith(RICO, 1)]
            is_read = any(c in RELATION_CLASSES or _VALUE_CLASSES.fullmatch(c) for c in classes)
            if classes and not is_read and node not in self.kinds:
                self.unmapped[f"rico:{classes[0]}"] += 1

    def _count_unread(self, node: str, read: set[str]) -> None:
        self.unmapped.update(
            shorten(predicate).strip("<>")
            for predicate in self.index.about(node)
            if predicate not in read and not relations_of(local_name(predicate))
        )

    def _values(self, node: str, names: Sequence[str]) -> list[str]:
        return [value for name in names for value in self.index.objects(node, rico(name))]

    def _texts(self, value: str) -> list[Text]:
        """A literal, or the names of a node that stands for one."""
        if value[0] != '"':
            return self.index.texts(value, *_NAMES, LABEL)[:1]
        text, language = text_of(value)
        if datatype_of(value).endswith(("XMLLiteral>", "HTML>")):
            language = next(iter(re.findall(r'xml:lang="([a-z]{2,3})"', text)), "")
            paragraphs = re.split(r"</(?:\w+:)?(?:p|li|div|h\d|tr)>|<(?:\w+:)?br\b[^>]*>", text)
            plain = (one_line(html.unescape(re.sub("<[^>]*>", "", each))) for each in paragraphs)
            text = "\n\n".join(filter(None, plain))
        return [Text(tidy(text), language)] if tidy(text) else []

    def _names(self, node: str) -> list[Text]:
        texts = self.index.texts(node, LABEL, *_NAMES)
        texts += [text for each in self._values(node, _NAME_NODES) for text in self._texts(each)]
        unique = {
            one_line(value): language for value, language in reversed(texts) if one_line(value)
        }
        return [
            Text(value, unique[value])
            for value in dict.fromkeys(one_line(t.value) for t in texts)
            if value
        ]

    def _is_described(self, node: str, kind: Kind) -> bool:
        """An agent or a record with nothing but a name is how one file refers to another's."""
        if kind is Kind.FUNCTION:
            return bool(self._names(node) or self._values(node, ("identifier",)))
        bare = {TYPE, LABEL, *_NAMES, *map(rico, _NAME_NODES)}
        has_more = not bare.issuperset(self.index.about(node))
        return has_more and (kind is Kind.RECORD or bool(self._names(node)))

    def _identifier(self, node: str, kind: Kind) -> str:
        holders = [node]
        if kind is Kind.RECORD:
            holders += self._values(node, ("hasOrHadInstantiation",))
        elif record := self.described_by.get(node):
            holders += [
                record,
                *self._values(record, ("hasOrHadInstantiation", "hasOrHadDigitalInstantiation")),
            ]
        tail = local_name(node) if node[0] == "<" else ""
        for holder in holders:
            values = self._values(holder, ("identifier", "hasOrHadIdentifier"))
            if codes := sorted(text.value for value in values for text in self._texts(value)):
                return next((code for code in codes if tail and code.endswith(tail)), codes[0])
        return "" if kind is Kind.RECORD else tail

    def _describe(self, node: str, kind: Kind) -> Description:
        index, names = self.index, self._names(node)
        main = list({name.language: name for name in reversed(names)}.values())[::-1]
        values = {
            NAME_FIELD[kind]: main,
            "other_names": [name for name in names if name not in main],
            "dates": [Text(text) for text in self._dates(node)],
        }
        used = set(_READ)
        for name, properties in _PROSE.items():
            if name in FIELDS[kind]:
                values[name] = [
                    text for value in self._values(node, properties) for text in self._texts(value)
                ]
                used.update(map(rico, properties))
        for each in self._values(node, ("hasActivityType", "hasRecordSetType")):
            word = next((name.value for name in self._names(each)), local_name(each))
            if kind is Kind.RECORD and find_concept("recordLevels", word):
                values["level"] = [Text(word)]
            elif kind is Kind.FUNCTION and find_concept("functionTypes", word):
                values.setdefault("type", []).append(Text(word))
            elif kind is Kind.FUNCTION:
                values.setdefault("classification", []).append(
                    Text(each[1:-1] if each[0] == "<" else word)
                )
        if kind is Kind.AGENT:
            classes = [local_name(each) for each in index.objects(node, TYPE)]
            values["entity_type"] = [
                Text(each) for each in classes if each in ("CorporateBody", "Person", "Family")
            ][:1]
            values["function_notes"] = self._activities_in_prose(node)
        if self._is_draft(node):
            values["status"] = [Text("Draft")]
        self._count_unread(node, used)
        uri = node[1:-1] if node[0] == "<" else ""
        description = Description(kind, self.rdf.place(node), self._identifier(node, kind), uri)
        description.values = {
            name: list(dict.fromkeys(texts)) for name, texts in values.items() if texts
        }
        return description

    def _activities_in_prose(self, agent: str) -> list[Text]:
        """The words on each activity that has no name, identifier or type to make a function of."""
        activities = self._values(agent, ("performsOrPerformed", "performs"))
        activities += self.performed.get(agent, [])
        return [
            text
            for activity in activities
            if not self._is_described(activity, Kind.FUNCTION)
            and not self._values(activity, ("hasActivityType",))
            and activity not in self.ignored
            for value in self._values(activity, (*_NOTES, "history"))
            for text in self._texts(value)
        ]

    def _is_draft(self, node: str) -> bool:
        """True if the authority record or finding aid that describes it is a draft."""
        states = self._values(self.described_by.get(node, ""), ("hasRecordState",))
        words = [text.value for state in states for text in self._texts(state)]
        return any(map(is_draft, [*words, *map(local_name, states)]))

    def _date(self, value: str) -> tuple[str, str]:
        if value[0] == '"':
            return text_of(value).value, ""
        words = self.index.text(
            value, rico("expressedDate"), rico("name"), LABEL, rico("textualValue")
        )
        return words, self.index.text(value, rico("normalizedDateValue"))

    def _dates(self, node: str) -> list[str]:
        whens = [self._date(value) for value in self._values(node, _WHEN)]
        starts, ends = (
            [n or w for w, n in map(self._date, self._values(node, names))]
            for names in (_STARTS, _ENDS)
        )
        if not starts and not ends:
            return [text for words, normal in whens if (text := with_standard(words, normal))]
        span = f"{min(starts, default='..')} / {max(ends, default='unknown')}"
        return [with_standard(whens[0][0], span) if len(whens) == 1 else span]

    def _relation_node(self, node: str) -> None:
        classes = {local_name(each) for each in self.index.objects(node, TYPE)}
        name = next(name for each, name in RELATION_CLASSES.items() if each in classes)
        sources = self._values(node, ("relationHasSource",))
        targets = self._values(node, ("relationHasTarget",))
        self._count_unread(node, _READ_ON_RELATIONS)
        if not sources and (ends := self._values(node, ("relationConnects",))):
            # With no source and target, only the kinds of the ends can give a direction.
            first_kinds = RELATIONS[relations_of(name)[0]].subject_kinds
            ends.sort(key=lambda end: not self._fits(end, first_kinds))
            sources, targets = ends[:1], ends[1:]
            name = UNDIRECTED.get(name, name)
        if not sources or not targets:
            self.unmapped["relation with an end missing"] += 1
        if name == "isAgentAssociatedWithAgent":
            name = next(
                (
                    each
                    for each in ("hasOrHadSubordinate", "hasSuccessor")
                    for source in sources
                    if set(targets) & set(self.index.objects(source, rico(each)))
                    and self._values(node, ("relationHasSource",))
                ),
                name,
            )
        for source in sources:
            for target in targets:
                self._link(source, name, target, node)

    def _link(self, subject: str, name: str, value: str, holder: str) -> None:
        """`holder` is the node of the relation, or else its subject."""
        if subject in self.ignored or value in self.ignored or value[0] == '"':
            return
        fitting = [
            relation
            for relation in (
                relations_of(name) if name not in RELATIONS or relations_of(name) else (name,)
            )
            if self._fits(subject, RELATIONS[relation].subject_kinds)
            and self._fits(value, RELATIONS[relation].target_kinds)
        ]
        known = subject in self.kinds or value in self.kinds or subject in self.positions
        if name == "isRelatedTo" and any(
            n not in self.kinds and self.index.objects(n, TYPE) for n in (subject, value)
        ):
            fitting = [each for each in fitting if each != "associatedWith"]
        if (
            not fitting
            or (len(fitting) > 1 and not known)
            or self._is_other_thing(subject, value, fitting[0])
        ):
            if subject in self.positions or holder != subject:
                self.unmapped[f"rico:{name}"] += 1
            return
        relation = RELATIONS[fitting[0]]
        unnamed = [
            end
            for end in (subject, value)
            if self.kinds.get(end) is Kind.FUNCTION and end not in self.positions
        ]
        holders = [*([holder] if holder != subject else []), *unnamed] if relation.link.node else []
        dates = next(filter(None, map(self._dates, holders)), [])
        notes = [t for each in holders for v in self._values(each, _NOTES) for t in self._texts(v)]
        category = relation.link.category if name.endswith("Agents") else ""
        for one in self._references(subject, relation.subject_kinds):
            for other in self._references(value, relation.target_kinds):
                place = self.rdf.place(holder)
                self.reading.statements.append(
                    Statement(place, one, fitting[0], other, category, notes, dates)
                )

    def _fits(self, node: str, kinds: tuple[Kind, ...]) -> bool:
        return self.kinds.get(node, kinds[0]) in kinds

    def _is_other_thing(self, subject: str, value: str, relation: str) -> bool:
        """True for an instantiation, a place or the like, which no relation of ours links."""
        return relation not in ("relatedResource", "resourceOf") and any(
            node not in self.kinds
            and node not in self.positions
            and any(
                each.startswith(RICO, 1) and each != rico("Thing")
                for each in self.index.objects(node, TYPE)
            )
            for node in (subject, value)
        )

    def _references(self, node: str, kinds: tuple[Kind, ...]) -> Iterator[Reference]:
        if node in self.positions:
            yield Reference(
                (self.reading.descriptions[self.positions[node]].kind,), local=self.positions[node]
            )
            return
        is_activity = kinds == (Kind.FUNCTION,) and not any(
            self.index.objects(each, rico("hasActivityType"))
            for each in self._values(node, ("hasActivityType",))
        )
        types = self._values(node, ("hasActivityType",)) if is_activity else []
        # An activity with no name stands for its type, which is the function.
        for each in types:
            if each in self.occupations:
                self.unmapped["link to an occupation"] += 1
            else:
                yield from self._references(each, kinds)
        if not types and (node[0] == "<" or self._names(node)):
            kinds = (self.kinds[node],) if node in self.kinds else kinds
            yield Reference(
                kinds, uri=node[1:-1] if node[0] == "<" else "", names=self._names(node)[:1]
            )
