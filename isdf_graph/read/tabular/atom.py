"""Reads AtoM's CSV for authority records, their relationships, and ISAD(G) descriptions."""

from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

from isdf_graph.common.text import fold, is_placeholder, one_line, tidy
from isdf_graph.dates import read_periods, with_reading, with_standard
from isdf_graph.model.descriptions import Description, Kind, Reference, Statement
from isdf_graph.model.fields import FIELDS
from isdf_graph.rdf.ntriples import Text
from isdf_graph.read import atom_terms
from isdf_graph.read.entries import Entries
from isdf_graph.read.headers import Column, is_language_tag, language_tag
from isdf_graph.read.hierarchy import CONTINUED_EXPORT, LEGACY_ID, legacy_step
from isdf_graph.read.record_dates import is_making
from isdf_graph.read.tabular.sheets import Header, data_rows
from isdf_graph.read.tabular.table import Table
from isdf_graph.read.xml.elements import listed_functions
from isdf_graph.vocabulary.terms import find_concept

_AGENT, _RECORD = (Kind.AGENT,), (Kind.RECORD,)

_AGENT_FIELDS = {
    "typeofentity": "entity_type",
    "authorizedformofname": "authorised_name",
    "parallelformsofname": "parallel_names",
    "standardizedformsofname": "other_names",
    "otherformsofname": "other_names",
    "datesofexistence": "dates",
    "history": "history",
    "mandates": "legislation",
    "internalstructures": "description",
    "generalcontext": "general_context",
    "status": "status",
}
_RECORD_FIELDS = {
    "title": "title",
    "alternatetitle": "other_names",
    "levelofdescription": "level",
    "extentandmedium": "extent",
    "archivalhistory": "history",
    "scopeandcontent": "description",
}
_LISTS = ("parallelformsofname", "standardizedformsofname", "otherformsofname")
_TERMS = {"entity_type": atom_terms.ENTITY_TYPES, "status": atom_terms.STATUSES}
# The columns that only each of AtoM's other files has. Accessions hold donors' addresses.
_OTHER_EXPORTS = {
    "deaccessions": {"deaccessionnumber"},
    "accessions": {"donorname", "acquisitiondate", "sourceofacquisition", "receivedextentunits"},
    "repositories": {"uploadlimit", "geoculturalcontext", "collectingpolicies"},
    "events": {"eventactorname"},
    "physical storage": {"descriptionslugs"},
}
_SUBJECTS = ("subjectauthorizedformofname", "sourceauthorizedformofname")
_OBJECTS = ("objectauthorizedformofname", "targetauthorizedformofname")


class _Row:
    """The cells by folded header. What is never asked for is counted as not mapped."""

    def __init__(self, place: str, cells: dict[str, tuple[str, str]]) -> None:
        self.place = place
        self.cells = cells
        tag = language_tag(self.get("culture"))
        self.language = tag if is_language_tag(tag) else ""

    def get(self, *keys: str) -> str:
        texts = [tidy(self.cells.pop(key, ("", ""))[1]) for key in keys]
        return next((text for text in texts if text not in ("", "NULL")), "")

    def code(self, *keys: str) -> str:
        text = self.get(*keys)
        return "" if is_placeholder(text) else text

    def split(self, *keys: str) -> list[str]:
        return [
            "" if each.strip() == "NULL" else one_line(each) for each in self.get(*keys).split("|")
        ]


def other_export(table: Table) -> str:
    """What the table holds, if it is one of AtoM's files that we do not read."""
    for keys in (set(map(fold, row)) for row in table.head[:5]):
        if "levelofdescription" in keys or keys.isdisjoint(
            ("culture", "legacyid", "accessionnumber")
        ):
            continue
        if {"legacyid", "eventtype"} <= keys:
            return "events"
        for name, columns in _OTHER_EXPORTS.items():
            if keys & columns:
                return name
    return ""


def read(entries: Entries, table: Table) -> str | None:
    for index, row in enumerate(table.head):
        keys = set(map(fold, row))
        if keys.intersection(_SUBJECTS) and keys.intersection(_OBJECTS):
            reader = _relationships
        elif {"authorizedformofname", "typeofentity"} <= keys and keys & {
            "culture",
            "corporatebodyidentifiers",
            "descriptionidentifier",
            "functions",
        }:
            reader = _agents
        elif "title" in keys and (
            keys & {"legacyid", "parentid", "qubitparentslug", "eventactors"}
            or {"levelofdescription", "culture"} <= keys
        ):
            reader = _records
        else:
            continue
        header = Header(index, Kind.AGENT, [Column(one_line(cell), None) for cell in row])
        rows = [
            _Row(place, {fold(each.header): (each.header, texts[0]) for each, texts in cells})
            for place, cells in data_rows(entries, table, header, whole=set(header.columns))
        ]
        name = reader(entries, rows)
        left = Counter(
            header for row in rows for header, text in row.cells.values() if text.strip() != "NULL"
        )
        entries.reading.unmapped = dict(Counter(entries.reading.unmapped) + left)
        return name
    return None


def _describe(
    entries: Entries,
    kind: Kind,
    row: _Row,
    identifier: str,
    known: dict[str, tuple[int, set[str]]],
    key: str,
) -> int:
    """A row that repeats a key in another language is a translation of the first."""
    descriptions = entries.reading.descriptions
    position, languages = known.get(key, (0, {row.language}))
    is_translation = row.language not in languages
    if not is_translation:
        position, languages = len(descriptions), set()
        descriptions.append(Description(kind, row.place, identifier))
    if key:
        known[key] = (position, languages | {row.language})
    for header, name in (_AGENT_FIELDS if kind is Kind.AGENT else _RECORD_FIELDS).items():
        form = FIELDS[kind][name].form
        texts = row.split(header) if header in _LISTS else [row.get(header)]
        if name in _TERMS and not find_concept(FIELDS[kind][name].scheme, texts[0]):
            texts = [_TERMS[name].get(fold(texts[0]), texts[0])]
        if form in ("text", "prose") or not is_translation:
            language = (
                row.language if form in ("text", "prose") and name != "parallel_names" else ""
            )
            for text in filter(None, texts):
                value = Text(text if form == "prose" else one_line(text), language)
                descriptions[position].values.setdefault(name, []).append(value)
    return position


def _agents(entries: Entries, rows: list[_Row]) -> str:
    known: dict[str, tuple[int, set[str]]] = {}
    for row in rows:
        codes = [
            code
            for code in (row.code("descriptionidentifier"), row.code("corporatebodyidentifiers"))
            if code
        ]
        identifier = codes[0] if codes else ""
        position = _describe(
            entries, Kind.AGENT, row, identifier, known, row.get("legacyid") or identifier
        )
        agent = entries.reading.descriptions[position]
        if codes[1:]:
            agent.aliases, agent.extras["other identifier"] = codes[1:], [Text(codes[1])]
        text = row.get("functions")
        names = listed_functions(text) if agent.place == row.place else []
        if text and not names:
            agent.values.setdefault("function_notes", []).append(Text(text, row.language))
        for name in names:
            target = Reference((Kind.FUNCTION,), names=[Text(name, row.language)])
            entries.reading.statements.append(
                Statement(row.place, Reference(_AGENT, local=position), "performs", target)
            )
    return "AtoM authority records"


def _dated(text: str, start: str, end: str) -> str:
    """With no end given, only the text can say whether the end is open."""
    if not start and not end:
        return text
    if start and not end and text:
        return (
            text
            if any(period.earliest for period in read_periods(text))
            else with_reading(text, f"{start} / ?")
        )
    return with_standard(text, start if start == end else f"{start or '?'} / {end or '?'}")


def _relationships(entries: Entries, rows: list[_Row]) -> str:
    for row in rows:
        ends = [
            Reference(_AGENT, names=[Text(one_line(name))] if name else [])
            for name in (row.get(*_SUBJECTS), row.get(*_OBJECTS))
        ]
        word, note = row.get("relationtype", "category"), row.get("description")
        dates = _dated(row.get("date"), row.get("startdate"), row.get("enddate"))
        relation = atom_terms.RELATIONS.get(fold(word), "associatedWithAgent")
        if relation.endswith("Agents"):
            word = relation.removesuffix("Agents")
        notes = [Text(note, row.language)] if note else []
        entries.reading.statements.append(
            Statement(row.place, ends[0], relation, ends[1], word, notes, [dates] if dates else [])
        )
    return "AtoM relationships"


def _events(row: _Row) -> Iterator[tuple[str, str, str]]:
    """The type, actor and dates of each event. Older releases had columns for creation alone."""
    columns = (
        row.split("eventtypes"),
        row.split("eventactors", "creators"),
        row.split("eventdates", "creationdates", "creatordates"),
        row.split("eventstartdates", "creationdatesstart", "creatordatesstart"),
        row.split("eventenddates", "creationdatesend", "creatordatesend"),
    )
    for kind, actor, text, start, end in zip_longest(*columns, fillvalue=""):
        yield kind, actor, _dated(text, start, end)


def _records(entries: Entries, rows: list[_Row]) -> str:
    reading = entries.reading
    known: dict[str, tuple[int, set[str]]] = {}
    parents = []
    for row in rows:
        legacy = row.get("legacyid")
        position = _describe(
            entries, Kind.RECORD, row, row.code("identifier", "referencecode"), known, legacy
        )
        record, own = reading.descriptions[position], Reference(_RECORD, local=position)
        events, parent, status = (
            list(_events(row)),
            row.get("parentid"),
            row.get("publicationstatus"),
        )
        slug, own_slug = row.get("qubitparentslug"), row.get("slug")
        if record.place != row.place:
            continue
        record.aliases = [each for each in (own_slug, legacy and LEGACY_ID + legacy) if each]
        entries.steps[position] = legacy_step(record)
        if atom_terms.is_unpublished(status):
            record.values["status"] = [Text("Draft")]
            entries.remark(
                "AtoM has not published this. It is imported with the status Draft.", row.place
            )
        for kind, actor, dates in events:
            if not is_making(kind):
                row.cells[f"event {kind}"] = (f"event of type {kind}", kind)
                continue
            if dates:
                record.values.setdefault("dates", []).append(Text(dates))
            if actor:
                reading.statements.append(
                    Statement(
                        row.place,
                        own,
                        "creator",
                        Reference(_AGENT, names=[Text(actor, row.language)]),
                    )
                )
        parents.append((row.place, own, parent, slug))
    name = "AtoM descriptions"
    for place, own, parent, slug in parents:
        if parent in known:
            target = Reference(_RECORD, local=known[parent][0])
        elif slug:
            target = Reference(_RECORD, identifier=slug)
        elif parent and parent != "1":  # 1 is the root of AtoM's own tree.
            target, name = Reference(_RECORD, identifier=LEGACY_ID + parent), CONTINUED_EXPORT
        else:
            continue
        reading.statements.append(Statement(place, own, "parentUnit", target))
    return name
