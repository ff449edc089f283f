"""Reads AtoM's CSV for authority records, their relationships, and ISAD(G) descriptions."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import zip_longest

from isdf_graph.common.text import fold, is_placeholder, one_line, tidy
from isdf_graph.model.descriptions import Description, Kind, Reference, Statement
from isdf_graph.model.fields import FIELDS
from isdf_graph.rdf.ntriples import Text
from isdf_graph.read import atom_terms
from isdf_graph.read.atom_dates import date_text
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


# By its key, the position of each description that is read so far, and the languages it has.
_Known = dict[str, tuple[int, set[str]]]


class _Row:
    """One row of an export. `cells` has the header and the text of each cell, by folded header.

    Asking for a cell removes it, so that what is left can be counted as not mapped.
    """

    def __init__(self, place: str, cells: dict[str, tuple[str, str]]) -> None:
        self.place = place
        self.cells = cells
        tag = language_tag(self.get("culture"))
        self.language = tag if is_language_tag(tag) else ""

    def get(self, *keys: str) -> str:
        """Removes all these cells, and returns the first text that is neither empty nor NULL."""
        found = ""
        for key in keys:
            if key in self.cells:
                text = tidy(self.cells.pop(key)[1])
                if not found and text != "NULL":
                    found = text
        return found

    def code(self, *keys: str) -> str:
        """Does as `get`, but returns an empty string for a placeholder such as “n/a”."""
        text = self.get(*keys)
        return "" if is_placeholder(text) else text

    def split(self, *keys: str) -> list[str]:
        """Does as `get`, and splits the text at each |. A NULL keeps its position, as ""."""
        values = self.get(*keys).split("|")
        return ["" if value.strip() == "NULL" else one_line(value) for value in values]


def other_export(table: Table) -> str:
    """Returns what the table holds, if it is one of AtoM's files that we do not read.

    For any other table it returns an empty string.
    """
    for row in table.head[:5]:
        keys = set(map(fold, row))
        is_from_atom = not keys.isdisjoint(("culture", "legacyid", "accessionnumber"))
        if not is_from_atom or "levelofdescription" in keys:
            continue
        if {"legacyid", "eventtype"} <= keys:
            return "events"
        for name, columns in _OTHER_EXPORTS.items():
            if keys & columns:
                return name
    return ""


def read(entries: Entries, table: Table) -> str | None:
    """Reads one of AtoM's exports into `entries`, and returns the name of its format.

    It returns None if no row near the top is the header of such an export.
    """
    for index, row in enumerate(table.head):
        reader = _reader_for(set(map(fold, row)))
        if reader is None:
            continue
        header = Header(index, Kind.AGENT, [Column(one_line(cell), None) for cell in row])
        rows = []
        for place, cells in data_rows(entries, table, header, whole=set(header.columns)):
            by_key = {fold(each.header): (each.header, texts[0]) for each, texts in cells}
            rows.append(_Row(place, by_key))
        name = reader(entries, rows)
        entries.reading.unmapped = dict(Counter(entries.reading.unmapped) + _unread_cells(rows))
        return name
    return None


def is_export(table: Table) -> bool:
    """Tells whether the table is one of AtoM's files, whether we read that or not."""
    return bool(other_export(table)) or any(_reader_for(set(map(fold, row))) for row in table.head)


def _reader_for(keys: set[str]) -> Callable[[Entries, list[_Row]], str] | None:
    """Returns the reader for the export that has these folded headers, if there is one."""
    if keys.intersection(_SUBJECTS) and keys.intersection(_OBJECTS):
        return _relationships
    agent_signs = {"culture", "corporatebodyidentifiers", "descriptionidentifier", "functions"}
    if {"authorizedformofname", "typeofentity"} <= keys and keys & agent_signs:
        return _agents
    record_signs = {"legacyid", "parentid", "qubitparentslug", "eventactors"}
    if "title" in keys and (keys & record_signs or {"levelofdescription", "culture"} <= keys):
        return _records
    return None


def _unread_cells(rows: list[_Row]) -> Counter[str]:
    """Counts, by header, the filled cells that no reader asked for."""
    counts: Counter[str] = Counter()
    for row in rows:
        for header, text in row.cells.values():
            if text.strip() != "NULL":
                counts[header] += 1
    return counts


def _describe(
    entries: Entries, kind: Kind, row: _Row, identifier: str, known: _Known, key: str
) -> int:
    """Adds the description that a row gives, and returns its position.

    A row that repeats a key in another language is a translation of the first. Its texts are
    added to that description.
    """
    descriptions = entries.reading.descriptions
    is_translation = key in known and row.language not in known[key][1]
    if is_translation:
        position, languages = known[key]
    else:
        position, languages = len(descriptions), set()
        descriptions.append(Description(kind, row.place, identifier))
    if key:
        known[key] = (position, languages | {row.language})
    names = _AGENT_FIELDS if kind is Kind.AGENT else _RECORD_FIELDS
    for header, name in names.items():
        field = FIELDS[kind][name]
        texts = row.split(header) if header in _LISTS else [row.get(header)]
        is_translatable = field.form in ("text", "prose")
        if is_translation and not is_translatable:
            continue
        if name in _TERMS and not find_concept(field.scheme, texts[0]):
            texts = [_TERMS[name].get(fold(texts[0]), texts[0])]
        language = row.language if is_translatable and name != "parallel_names" else ""
        for text in filter(None, texts):
            value = Text(text if field.form == "prose" else one_line(text), language)
            descriptions[position].values.setdefault(name, []).append(value)
    return position


def _agents(entries: Entries, rows: list[_Row]) -> str:
    """Reads authority records with the functions they list, and returns the format's name."""
    known: _Known = {}
    for row in rows:
        own_code = row.code("descriptionidentifier")
        body_code = row.code("corporatebodyidentifiers")
        identifier = own_code or body_code
        key = row.get("legacyid") or identifier
        position = _describe(entries, Kind.AGENT, row, identifier, known, key)
        agent = entries.reading.descriptions[position]
        if own_code and body_code:
            agent.aliases = [body_code]
            agent.extras["other identifier"] = [Text(body_code)]
        text = row.get("functions")
        is_translation = agent.place != row.place
        names = [] if is_translation else listed_functions(text)
        if text and not names:
            agent.values.setdefault("function_notes", []).append(Text(text, row.language))
        for name in names:
            target = Reference((Kind.FUNCTION,), names=[Text(name, row.language)])
            entries.reading.statements.append(
                Statement(row.place, Reference(_AGENT, local=position), "performs", target)
            )
    return "AtoM authority records"


def _agent_named(name: str) -> Reference:
    return Reference(_AGENT, names=[Text(one_line(name))] if name else [])


def _relationships(entries: Entries, rows: list[_Row]) -> str:
    """Reads the relationships between authority records, and returns the format's name."""
    for row in rows:
        subject, target = _agent_named(row.get(*_SUBJECTS)), _agent_named(row.get(*_OBJECTS))
        word, note = row.get("relationtype", "category"), row.get("description")
        dates = date_text(row.get("date"), row.get("startdate"), row.get("enddate"))
        relation = atom_terms.RELATIONS.get(fold(word), "associatedWithAgent")
        if relation.endswith("Agents"):
            word = relation.removesuffix("Agents")
        notes = [Text(note, row.language)] if note else []
        entries.reading.statements.append(
            Statement(row.place, subject, relation, target, word, notes, [dates] if dates else [])
        )
    return "AtoM relationships"


def _events(row: _Row) -> Iterator[tuple[str, str, str]]:
    """Yields the type, actor and dates of each event in a row.

    Older releases of AtoM had columns for creation alone.
    """
    columns = (
        row.split("eventtypes"),
        row.split("eventactors", "creators"),
        row.split("eventdates", "creationdates", "creatordates"),
        row.split("eventstartdates", "creationdatesstart", "creatordatesstart"),
        row.split("eventenddates", "creationdatesend", "creatordatesend"),
    )
    for kind, actor, text, start, end in zip_longest(*columns, fillvalue=""):
        yield kind, actor, date_text(text, start, end)


def _records(entries: Entries, rows: list[_Row]) -> str:
    """Reads archival descriptions with their creators and parents, and returns the format's name."""
    reading = entries.reading
    known: _Known = {}
    parents = []
    for row in rows:
        legacy_id = row.get("legacyid")
        identifier = row.code("identifier", "referencecode")
        position = _describe(entries, Kind.RECORD, row, identifier, known, legacy_id)
        record, own = reading.descriptions[position], Reference(_RECORD, local=position)
        # These are asked of a translation too, so that they do not count as not mapped.
        events = list(_events(row))
        status = row.get("publicationstatus")
        parent_id, parent_slug, slug = (
            row.get("parentid"),
            row.get("qubitparentslug"),
            row.get("slug"),
        )
        is_translation = record.place != row.place
        if is_translation:
            continue
        if slug:
            record.aliases.append(slug)
        if legacy_id:
            record.aliases.append(LEGACY_ID + legacy_id)
        entries.steps[position] = legacy_step(record)
        if atom_terms.is_unpublished(status):
            record.values["status"] = [Text("Draft")]
            entries.remark(
                "AtoM has not published this. It is imported with the status Draft.", row.place
            )
        for kind, actor, dates in events:
            if not is_making(kind):
                # As a cell that is never asked for, the event is counted as not mapped.
                row.cells[f"event {kind}"] = (f"event of type {kind}", kind)
                continue
            if dates:
                record.values.setdefault("dates", []).append(Text(dates))
            if actor:
                creator = Reference(_AGENT, names=[Text(actor, row.language)])
                reading.statements.append(Statement(row.place, own, "creator", creator))
        parents.append((row.place, own, parent_id, parent_slug))
    name = "AtoM descriptions"
    for place, own, parent_id, parent_slug in parents:
        if parent_id in known:
            target = Reference(_RECORD, local=known[parent_id][0])
        elif parent_slug:
            target = Reference(_RECORD, identifier=parent_slug)
        elif parent_id and parent_id != "1":  # 1 is the root of AtoM's own tree.
            target = Reference(_RECORD, identifier=LEGACY_ID + parent_id)
            name = CONTINUED_EXPORT
        else:
            continue
        reading.statements.append(Statement(place, own, "parentUnit", target))
    return name
