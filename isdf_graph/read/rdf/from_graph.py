"""Turns a graph in our vocabulary back into descriptions, for exports and for CONSTRUCT results."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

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
_ENDS = {isdf(end) for link in (*LINKS, HIERARCHICAL) for end in link.ends}
_FIELDS = {isdf(field.property) for fields in FIELDS.values() for field in fields.values()}
_PROBLEM = isdf("dateProblem")
_INNER_BOUNDS = {isdf("latestStart"), isdf("earliestEnd")}
_ACCOUNTED = {TYPE, LABEL, *map(isdf, _DERIVED.split()), *_ENDS, *_FIELDS}


def _in_order(nodes: list[str]) -> list[str]:
    return sorted(nodes, key=lambda node: (len(node), node))


class Describer:
    """With a `base`, the IRIs under it are taken to be minted, and so are not kept as URIs."""

    def __init__(self, index: TripleIndex, base: str | None, format_name: str) -> None:
        self.index = index
        self.base = base
        self.reading = Reading(format_name)
        self.unmapped: Counter[str] = Counter()
        self.nodes: list[str] = []
        self.kinds = {node: kind for node in index.subjects if (kind := kind_of(index, node))}
        self._positions: dict[str, int] = {}
        self._controls: dict[str, list[str]] = {}
        for control, function in index.pairs(isdf("describes")):
            self._controls.setdefault(function, []).append(control)

    def read(self) -> Reading:
        """A reference to a description has both its position and its identifier and name."""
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
        if given := self.index.one(node, isdf("externalUri")):
            return text_of(given).value
        minted = self.base is not None and node.startswith(self.base, 1)
        return node[1:-1] if node[0] == "<" and not minted else ""

    def _place(self, node: str) -> str:
        return node if node[0] == "<" else ""

    def _word(self, concept: str) -> str:
        names = labels(concept) or self.index.texts(concept, skos("prefLabel"), LABEL)
        if concept[0] == '"':
            return text_of(concept).value
        return preferred(names, "en").value if names else local_name(concept)

    def names(self, node: str, kind: Kind) -> list[Text]:
        """The name that is the label comes first, and so stays the label."""
        shown = self.index.texts(node, LABEL)
        names = self.index.texts(node, isdf(FIELDS[kind][NAME_FIELD[kind]].property))
        if not names and [t.value for t in shown] not in (
            [self.index.text(node, isdf("identifier"))],
            [self._uri(node)],
        ):
            return shown
        return sorted(names, key=lambda name: name not in shown)

    def _describe(self, node: str, kind: Kind) -> Description:
        index = self.index
        holders = [node, *self._controls.get(node, ())]
        values = {
            field.name: texts
            for field in FIELDS[kind].values()
            if field.form not in ("identifier", "uri", "link")
            and (texts := [text for holder in holders for text in self._texts(holder, field)])
        }
        if names := self.names(node, kind):
            values[NAME_FIELD[kind]] = names
        # The class says the type, where nothing else does.
        for name, scheme in (("type", "functionTypes"), ("entity_type", "entityTypes")):
            implied = [
                each
                for each in concepts(scheme)
                if implied_class(each) in index.objects(node, TYPE)
            ]
            if (
                name in FIELDS[kind]
                and name not in values
                and (specific := [e for e in implied if e not in (term("function"), term("agent"))])
            ):
                values[name] = [Text(self._word(specific[0]))]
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

    def _texts(self, node: str, field: Field) -> list[Text]:
        values = list(dict.fromkeys(self.index.objects(node, isdf(field.property))))
        if field.form == "term":
            return [Text(self._word(each)) for each in values]
        if field.form == "dates":
            return [Text(spellings[0]) for spellings in self._periods(node)]
        if field.form == "events":
            return [Text(text) for each in _in_order(values) if (text := self._event(each))]
        return [text_of(each) for each in values if each[0] != "_"]

    def _periods(self, node: str) -> list[list[str]]:
        """The spellings of each period, each such that any file reads it as it is now read."""
        found = []
        for period in _in_order(list(self.index.objects(node, isdf("period")))):
            texts = [text.value for text in self.index.texts(period, isdf("dateText"))]
            if spellings := [
                *filter(None, (self._spelling(period, text) for text in texts or [""]))
            ]:
                found.append(spellings)
        return found

    def _spelling(self, period: str, text: str) -> str:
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
        if event[0] == '"':
            return text_of(event).value
        kind, label = self.index.one(event, isdf("eventType")), self.index.text(event, LABEL)
        dates = [spellings[0] for spellings in self._periods(event)]
        told = re.search(r" \[=.*", dates[0]) if len(dates) == 1 else None
        if label:
            return label + (told[0] if told else "")
        return " ".join([*([self._word(kind)] if kind else []), ", ".join(dates)]).strip()

    def _extras(self, *nodes: str) -> dict[str, list[Text]]:
        extras: dict[str, list[Text]] = {}
        for predicate, values in (
            item for node in nodes for item in self.index.about(node).items()
        ):
            if (
                predicate in _ACCOUNTED
                or predicate in inverses()
                or (self.base and predicate.startswith(RICO, 1))
            ):
                continue
            header = self.index.text(predicate, LABEL) or shorten(predicate).strip("<>")
            for value in values:
                if value[0] == "_":
                    self.unmapped[header] += 1
                else:
                    extras.setdefault(header, []).append(text_of(value))
        return extras

    def _reference(self, node: str, kinds: tuple[Kind, ...]) -> Reference:
        if node[:1] in ("", '"'):
            return Reference(kinds, either=text_of(node).value if node else "")
        kind = self.kinds.get(node)
        names = self.names(node, kind or kinds[0])
        position = self._positions.get(node)
        identifier = self.index.text(node, isdf("identifier"))
        found = Reference((kind,) if kind else kinds, position, identifier, self._uri(node), names)
        if position is not None:
            description = self.reading.descriptions[position]
            found.identifier, found.names = (
                description.full_identifier or description.identifier,
                names[:1],
            )
            found.uri = "" if found.identifier else found.uri
        return found

    def _statements(self, link: Link) -> Iterator[Statement]:
        index = self.index
        covered = set()
        for node in index.instances(isdf(link.node)) if link.node else ():
            firsts, seconds = (index.objects(node, isdf(end)) for end in link.ends)
            if link.symmetric:
                firsts, seconds = firsts[:1], seconds[1:]
                if (
                    firsts
                    and not seconds
                    and firsts[0] in index.objects(firsts[0], isdf(link.shortcut))
                ):
                    seconds = firsts
            for ends in [(one, other) for one in firsts or [""] for other in seconds or [""]]:
                if any(ends):
                    covered.add(ends)
                    yield from self._from_node(link, node, ends)
        stated = [
            *index.pairs(isdf(link.shortcut)),
            *(pair[::-1] for pair in index.pairs(isdf(link.inverse))),
        ]
        for ends in stated if link.shortcut else ():
            if ends not in covered and not (link.symmetric and ends[::-1] in covered):
                covered.add(ends)
                yield from self._from_node(link, "", ends)

    def _from_node(self, link: Link, node: str, ends: tuple[str, str]) -> Iterator[Statement]:
        """As many statements as it takes to give each note, spelling and stated type once."""
        index = self.index
        # Each way to state it: which end is the target, and the type and name given to that end.
        ways: list[tuple[int, str, list[Text]]] = [
            (int(index.one(each, isdf("refersTo")) == ends[1]), word, [name] if name else [])
            for each in index.objects(node, isdf("reference"))
            for word, name in zip_longest(
                map(self._word, index.objects(each, isdf("statedType"))),
                index.texts(each, isdf("statedName")),
            )
        ]
        described = [end in self._positions for end in ends]
        for target in (1, 0):
            # A Mention has only the name, identifier and type that it is given as a target.
            is_needed = (
                ends[target] and not described[target] and not any(way[0] == target for way in ways)
            )
            if is_needed and (
                described[not target] or target == 1 or self._is_more_than_a_code(ends[0])
            ):
                ways.append((target, "" if node else self._mention_type(ends[target]), []))
        ways = ways or [(0 if link.shortcut == "hasPart" or not ends[0] else 1, "", [])]
        periods = self._periods(node)
        own = term(link.category)
        categories = [
            self._word(each) for each in index.objects(node, isdf("category")) if each != own
        ]
        notes = index.texts(node, isdf("note"))
        for number in range(max(len(ways), len(notes), len(categories), *map(len, periods))):
            target, word, names = ways[number % len(ways)]
            other = self._reference(ends[target], link.kinds[target])
            other.type, other.names = word or "", names or other.names
            yield Statement(
                self._place(ends[not target] or node),
                self._reference(ends[not target], link.kinds[not target]),
                (link.shortcut if target else link.inverse) or link.category,
                other,
                categories[number] if number < len(categories) else "",
                notes[number : number + 1],
                [spellings[number % len(spellings)] for spellings in periods],
                {} if number else self._extras(node),
            )

    def _is_more_than_a_code(self, node: str) -> bool:
        kind = self.kinds.get(node)
        return (
            self.base is not None
            and kind is not None
            and bool(self.names(node, kind) or self._uri(node))
        )

    def _mention_type(self, node: str) -> str:
        concept = self.index.one(node, isdf("entityType")) or self.index.one(node, isdf("level"))
        return self._word(concept) if concept else ""
