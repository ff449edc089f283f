"""Turns a graph in our vocabulary back into descriptions, for exports and for CONSTRUCT results."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product, zip_longest
from typing import NamedTuple

from isdf_graph.dates import with_alternative, with_reading, with_standard
from isdf_graph.model.descriptions import Description, Kind, Reading, Reference, Statement
from isdf_graph.model.fields import FIELDS, NAME_FIELD, Field
from isdf_graph.model.relations import HIERARCHICAL, LINKS, TEMPORAL, Link
from isdf_graph.rdf.ntriples import (
    LABEL,
    RICO,
    TYPE,
    Text,
    isdf,
    local_name,
    preferred,
    shorten,
    skos,
    term,
    text_of,
)
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.read.rdf.own_vocabulary import kind_of, period_text
from isdf_graph.vocabulary.axioms import inverses, labels
from isdf_graph.vocabulary.terms import concepts, implied_class

# What linking and mapping work out again.
_DERIVED = """importedFrom nearMatch fullIdentifier matchedBy scope typeDerived
    describes descriptionIdentifier reference category note period"""
_PROBLEM = isdf("dateProblem")
_INNER_BOUNDS = {isdf("latestStart"), isdf("earliestEnd")}


def _accounted_properties() -> set[str]:
    """Returns the properties that are read as fields or links, or are worked out again."""
    names = _DERIVED.split()
    for link in (*LINKS, HIERARCHICAL):
        names += link.ends
    for fields in FIELDS.values():
        names += [field.property for field in fields.values()]
    return {TYPE, LABEL, *map(isdf, names)}


_ACCOUNTED = _accounted_properties()


class _Wording(NamedTuple):
    """One way to state a link: which end (0 or 1) is the target, and the type and names given to it."""

    target: int
    type: str
    names: list[Text]


def _in_order(nodes: Iterable[str]) -> list[str]:
    """Sorts nodes that end in a running number, so that 9 comes before 10."""
    return sorted(nodes, key=lambda node: (len(node), node))


class Describer:
    """Reads the descriptions and statements out of a graph in our vocabulary.

    With a `base`, the IRIs under it are taken to be minted, and so are not kept as URIs. `kinds`
    has every thing, Mentions included. After `read`, `nodes` has the node of each description.
    """

    def __init__(self, index: TripleIndex, base: str | None, format_name: str) -> None:
        self.index = index
        self.base = base
        self.reading = Reading(format_name)
        self.unmapped: Counter[str] = Counter()
        self.nodes: list[str] = []
        self.kinds: dict[str, Kind] = {}
        for node in index.subjects:
            if kind := kind_of(index, node):
                self.kinds[node] = kind
        self._positions: dict[str, int] = {}
        self._controls: dict[str, list[str]] = {}
        for control, function in index.pairs(isdf("describes")):
            self._controls.setdefault(function, []).append(control)

    def read(self) -> Reading:
        """Fills `reading` from the graph, and returns it.

        A reference to a description has both its position and its identifier and name.
        """
        for node, kind in self.kinds.items():
            if isdf("Mention") not in self.index.objects(node, TYPE):
                self._positions[node] = len(self.nodes)
                self.nodes.append(node)
                self.reading.descriptions.append(self._describe(node, kind))
        for link in (*LINKS, HIERARCHICAL, TEMPORAL):
            self.reading.statements += self._statements(link)
        self.reading.unmapped = dict(self.unmapped)
        return self.reading

    def _uri(self, node: str) -> str:
        """Returns the URI that names a node elsewhere: its external URI, or its own if not minted."""
        if given := self.index.one(node, isdf("externalUri")):
            return text_of(given).value
        minted = self.base is not None and node.startswith(self.base, 1)
        return node[1:-1] if node[0] == "<" and not minted else ""

    def _place(self, node: str) -> str:
        """Returns what a message calls a node: its IRI, or nothing for a blank node."""
        return node if node[0] == "<" else ""

    def _word(self, concept: str) -> str:
        """Returns the word for a term: a literal's text, or a concept's label, in English if it has one."""
        if concept[0] == '"':
            return text_of(concept).value
        names = labels(concept) or self.index.texts(concept, skos("prefLabel"), LABEL)
        return preferred(names, "en").value if names else local_name(concept)

    def names(self, node: str, kind: Kind) -> list[Text]:
        """Returns a thing's authorised names or titles.

        The name that is the label comes first, and so stays the label. With no name, the label
        serves as one, unless it only repeats the identifier or the URI.
        """
        shown = self.index.texts(node, LABEL)
        names = self.index.texts(node, isdf(FIELDS[kind][NAME_FIELD[kind]].property))
        if names:
            return sorted(names, key=lambda name: name not in shown)
        codes = (self.index.text(node, isdf("identifier")), self._uri(node))
        return [] if len(shown) == 1 and shown[0].value in codes else shown

    def _describe(self, node: str, kind: Kind) -> Description:
        index = self.index
        # The fields of the control area are on a node of their own.
        holders = [node, *self._controls.get(node, ())]
        values: dict[str, list[Text]] = {}
        for field in FIELDS[kind].values():
            if field.form in ("identifier", "uri", "link"):
                continue
            for holder in holders:
                if texts := self._texts(holder, field):
                    values.setdefault(field.name, []).extend(texts)
        if names := self.names(node, kind):
            values[NAME_FIELD[kind]] = names
        # The class says the type, where nothing else does.
        for name, scheme in (("type", "functionTypes"), ("entity_type", "entityTypes")):
            lacks_it = name in FIELDS[kind] and name not in values
            if lacks_it and (concept := self._type_by_class(node, scheme)):
                values[name] = [Text(self._word(concept))]
        identifiers = (
            index.text(each, isdf("identifier"), isdf("descriptionIdentifier")) for each in holders
        )
        return Description(
            kind,
            self._place(node),
            next(filter(None, identifiers), ""),
            self._uri(node),
            values,
            self._extras(*holders),
            type_derived=index.text(node, isdf("typeDerived")) == "true",
            full_identifier=index.text(node, isdf("fullIdentifier")),
            scope=index.text(node, isdf("scope")),
        )

    def _type_by_class(self, node: str, scheme: str) -> str:
        """Returns the term that one of the node's classes stands for, or an empty string.

        The terms “function” and “agent” do not count, since every function or agent has that class.
        """
        classes = self.index.objects(node, TYPE)
        for concept in concepts(scheme):
            is_general = concept in (term("function"), term("agent"))
            if not is_general and implied_class(concept) in classes:
                return concept
        return ""

    def _texts(self, node: str, field: Field) -> list[Text]:
        """Returns the values of one field, as a sheet would have them."""
        values = list(dict.fromkeys(self.index.objects(node, isdf(field.property))))
        if field.form == "term":
            return [Text(self._word(each)) for each in values]
        if field.form == "dates":
            return [Text(spellings[0]) for spellings in self._periods(node)]
        if field.form == "events":
            return [Text(text) for text in map(self._event, _in_order(values)) if text]
        return [text_of(each) for each in values if each[0] != "_"]

    def _periods(self, node: str) -> list[list[str]]:
        """Returns the spellings of each of the node's periods."""
        found = []
        for period in _in_order(self.index.objects(node, isdf("period"))):
            texts = [text.value for text in self.index.texts(period, isdf("dateText"))]
            spellings = [self._spelling(period, text) for text in texts or [""]]
            if any(spellings):
                found.append([each for each in spellings if each])
        return found

    def _spelling(self, period: str, text: str) -> str:
        """Returns a period's text, marked so that any file would read it as it is now read."""
        index = self.index
        problem, suggestion = index.one(period, _PROBLEM), index.text(period, isdf("suggestedDate"))
        if text and suggestion.startswith(f"{text} or "):
            # The other reading came from the file, and not from the words.
            mark = with_standard if problem == term("conflictingDate") else with_alternative
            return mark(text, suggestion.removeprefix(f"{text} or "))
        reading = index.text(period, isdf("edtf"))
        # EDTF does not show that an end is loose, but it does show any doubt.
        is_loose = not _INNER_BOUNDS.isdisjoint(index.about(period))
        if not reading or (is_loose and not re.search("[~?%]", reading)):
            reading = period_text(index, period)
        is_open = reading == "XXXX" and index.text(period, isdf("ongoing")) == "true"
        return with_reading(text, "? / .." if is_open else reading)

    def _event(self, event: str) -> str:
        """Returns a maintenance event as text, such as “Created 2006”."""
        if event[0] == '"':
            return text_of(event).value
        kind, label = self.index.one(event, isdf("eventType")), self.index.text(event, LABEL)
        dates = [spellings[0] for spellings in self._periods(event)]
        if label:
            # The label lacks the mark, such as [=2006-03-04], that says how its date is read.
            mark = re.search(r" \[=.*", dates[0]) if len(dates) == 1 else None
            return label + mark[0] if mark else label
        word = self._word(kind) if kind else ""
        return f"{word} {', '.join(dates)}".strip()

    def _extras(self, *nodes: str) -> dict[str, list[Text]]:
        """Returns the values of the properties that are no field of ours, by their labels.

        A value that is a blank node is only counted, in `unmapped`.
        """
        extras: dict[str, list[Text]] = {}
        for node in nodes:
            for predicate, values in self.index.about(node).items():
                if predicate in _ACCOUNTED or predicate in inverses():
                    continue
                if self.base and predicate.startswith(RICO, 1):
                    continue
                header = self.index.text(predicate, LABEL) or shorten(predicate).strip("<>")
                for value in values:
                    if value[0] == "_":
                        self.unmapped[header] += 1
                    else:
                        extras.setdefault(header, []).append(text_of(value))
        return extras

    def _reference(self, node: str, kinds: tuple[Kind, ...]) -> Reference:
        """Returns a reference to one end of a link. `kinds` are used if the node has no kind."""
        if not node:
            return Reference(kinds)
        if node[0] == '"':
            return Reference(kinds, either=text_of(node).value)
        if node in self.kinds:
            kinds = (self.kinds[node],)
        names = self.names(node, kinds[0])
        position = self._positions.get(node)
        if position is None:
            identifier = self.index.text(node, isdf("identifier"))
            return Reference(kinds, None, identifier, self._uri(node), names)
        description = self.reading.descriptions[position]
        identifier = description.full_identifier or description.identifier
        uri = "" if identifier else self._uri(node)
        return Reference(kinds, position, identifier, uri, names[:1])

    def _statements(self, link: Link) -> Iterator[Statement]:
        """Yields the statements for one kind of link: from its nodes, and then from bare shortcuts."""
        index = self.index
        covered = set()
        if link.node:
            for node in index.instances(isdf(link.node)):
                for ends in self._ends(link, node):
                    covered.add(ends)
                    yield from self._from_node(link, node, ends)
        if not link.shortcut:
            return
        stated = list(index.pairs(isdf(link.shortcut)))
        stated += [(first, second) for second, first in index.pairs(isdf(link.inverse))]
        for ends in stated:
            if ends not in covered and not (link.symmetric and ends[::-1] in covered):
                covered.add(ends)
                yield from self._from_node(link, "", ends)

    def _ends(self, link: Link, node: str) -> list[tuple[str, str]]:
        """Returns each pair of things that a relationship's node joins. A missing end is ""."""
        firsts = self.index.objects(node, isdf(link.ends[0]))
        seconds = self.index.objects(node, isdf(link.ends[1]))
        if link.symmetric:
            # One property has both ends, so a thing that is linked to itself stands there once.
            firsts, seconds = firsts[:1], seconds[1:]
            if firsts and not seconds:
                only = firsts[0]
                if only in self.index.objects(only, isdf(link.shortcut)):
                    seconds = firsts
        if not firsts and not seconds:
            return []
        return list(product(firsts or [""], seconds or [""]))

    def _from_node(self, link: Link, node: str, ends: tuple[str, str]) -> Iterator[Statement]:
        """Yields as many statements as it takes to give each note, spelling and stated type once.

        `node` is the relationship's own node, or an empty string for a bare shortcut.
        """
        index = self.index
        wordings = self._wordings(link, node, ends)
        periods = self._periods(node)
        own = term(link.category)
        categories = [
            self._word(each) for each in index.objects(node, isdf("category")) if each != own
        ]
        notes = index.texts(node, isdf("note"))
        for number in range(max(len(wordings), len(notes), len(categories), *map(len, periods))):
            wording = wordings[number % len(wordings)]
            subject_end = 1 - wording.target
            target = self._reference(ends[wording.target], link.kinds[wording.target])
            target.type = wording.type
            target.names = wording.names or target.names
            relation = link.shortcut if wording.target == 1 else link.inverse
            yield Statement(
                self._place(ends[subject_end] or node),
                self._reference(ends[subject_end], link.kinds[subject_end]),
                relation or link.category,
                target,
                categories[number] if number < len(categories) else "",
                notes[number : number + 1],
                [spellings[number % len(spellings)] for spellings in periods],
                self._extras(node) if number == 0 else {},
            )

    def _wordings(self, link: Link, node: str, ends: tuple[str, str]) -> list[_Wording]:
        """Returns the ways in which a link must be stated for nothing to be lost: at least one."""
        index = self.index
        wordings = []
        for reference in index.objects(node, isdf("reference")):
            target = 1 if index.one(reference, isdf("refersTo")) == ends[1] else 0
            types = map(self._word, index.objects(reference, isdf("statedType")))
            for word, name in zip_longest(types, index.texts(reference, isdf("statedName"))):
                wordings.append(_Wording(target, word or "", [name] if name else []))
        # A Mention has only the name, identifier and type that it is given as a target.
        for target in (1, 0):
            end = ends[target]
            if not end or end in self._positions or any(each.target == target for each in wordings):
                continue
            if target == 1 or ends[1] in self._positions or self._is_more_than_a_code(end):
                word = "" if node else self._mention_type(end)
                wordings.append(_Wording(target, word, []))
        if wordings:
            return wordings
        target = 0 if link.shortcut == "hasPart" or not ends[0] else 1
        return [_Wording(target, "", [])]

    def _is_more_than_a_code(self, node: str) -> bool:
        """Returns whether a Mention in one of our own graphs has a name or a URI."""
        kind = self.kinds.get(node)
        return (
            self.base is not None
            and kind is not None
            and bool(self.names(node, kind) or self._uri(node))
        )

    def _mention_type(self, node: str) -> str:
        """Returns the word for a Mention's entity type or level, or an empty string."""
        concept = self.index.one(node, isdf("entityType")) or self.index.one(node, isdf("level"))
        return self._word(concept) if concept else ""
