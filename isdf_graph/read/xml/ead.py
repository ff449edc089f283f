"""Reads EAD 2002 and EAD3 as a stream: each component is dropped from memory once it is read."""

import re

from isdf_graph.common.errors import UnknownFormatError
from isdf_graph.common.text import fold, is_placeholder, plain_address
from isdf_graph.dates import read_periods
from isdf_graph.model.descriptions import Description, Kind, Reference, Statement
from isdf_graph.rdf.ntriples import Text, is_uri
from isdf_graph.read import atom_terms, record_dates
from isdf_graph.read.hierarchy import name_units
from isdf_graph.read.xml import dating, elements, naming
from isdf_graph.read.xml.collector import Collector, reference
from isdf_graph.read.xml.elements import keywords, line
from isdf_graph.read.xml_parsing import Element, xml_events
from isdf_graph.vocabulary.statuses import is_draft

_RECORD, _AGENT, _FUNCTION = (Kind.RECORD,), (Kind.AGENT,), (Kind.FUNCTION,)

_UNITS = {"archdesc", "c", *(f"c{number:02d}" for number in range(1, 13))}
_AGENT_TYPES = {"corpname": "Corporate body", "persname": "Person", "famname": "Family", "name": ""}
_NOT_CREATORS = {"source", "donor", "dnr", "subject", "formerowner", "fmo"}
_FORMER_CODES = re.compile(
    "old|former|obsolete|previous|ancien|antig|internal|uri|url|handle|ark|aspace"
)


def read_finding_aids(collector: Collector) -> None:
    reading = collector.reading
    steps: dict[int, str] = {}
    open_units: list[int] = []
    top: int | None = None
    hidden = 0
    for event, element in xml_events(collector.file):
        if event == "start":
            elements.simplify(element)
            if element.tag == "identificationdata":
                raise UnknownFormatError(
                    collector.file.name,
                    "this is EAD 4, which we do not read. Export it as EAD3 or EAD 2002",
                )
            hidden += bool(hidden) or elements.is_internal(element)
            if element.tag in _UNITS and not hidden and (open_units or element.tag == "archdesc"):
                position = len(reading.descriptions)
                own = collector.add(Description(Kind.RECORD, elements.place(element)))
                if open_units:
                    parent = Reference(_RECORD, local=open_units[-1])
                    reading.statements.append(
                        Statement(elements.place(element), own, "parentUnit", parent)
                    )
                    steps[position] = element.get("id", "")
                else:
                    top, steps[position] = position, collector.file.base_name
                open_units.append(position)
        elif hidden:
            hidden -= 1
            if not hidden:
                collector.internal += 1
                elements.empty(element)
                element.tag = "emph"
        elif element.tag in _UNITS and open_units:
            _read_unit(collector, element, open_units.pop())
            elements.empty(element)
            if (previous := element.getprevious()) is not None and previous.tag in _UNITS:
                elements.remove(previous)
        elif element.tag == "ead" and top is not None:
            _read_header(collector, element, reading.descriptions[top:])
            top = None
            elements.empty(element)
    name_units(reading, steps)


def _read_unit(collector: Collector, element: Element, position: int) -> None:
    record, own = collector.reading.descriptions[position], Reference(_RECORD, local=position)
    codes = [
        each
        for each in collector.take(element, "did/unitid")
        if (code := line(each) or each.get("identifier")) and not is_placeholder(code)
    ]
    codes.sort(
        key=lambda each: bool(
            _FORMER_CODES.search(fold(each.get("type") or each.get("localtype", "")))
        )
    )
    texts = [line(each) or each.get("identifier", "") for each in codes]
    record.identifier = texts[0] if texts else ""
    level = element.get("otherlevel") or element.get("level", "").replace("otherlevel", "")
    extents = ("did/physdesc", "did/physdescstructured", "did/physdescset/physdescstructured")
    dates = _dates(collector, element)
    own_kind = next(filter(dates.get, ("", "bulk", *filter(record_dates.is_issuing, dates))), "")
    values = {
        "title": collector.lines(element, "did/unittitle"),
        "level": [Text(level)] if level else [],
        "dates": dates.pop(own_kind, []),
        "status": _status(collector, element),
        "extent": collector.lines(element, *extents),
        "description": collector.prose(
            element, "scopecontent", "descgrp/scopecontent", "did/abstract"
        ),
        "history": collector.prose(element, "custodhist", "descgrp/custodhist"),
    }
    extras = {
        "other identifier": [Text(text) for text in texts[1:]],
        **{f"{kind} dates": texts for kind, texts in dates.items()},
        "functions": _functions(collector, element, own),
    }
    record.values = {key: found for key, found in values.items() if found}
    record.extras = {key: found for key, found in extras.items() if found}
    for origination in element.findall("did/origination"):
        _creators(collector, origination, own)
    for relation in element.findall("relations/relation"):
        _relation(collector, relation, own)
    collector.settle(element)


def _status(collector: Collector, unit: Element) -> list[Text]:
    """AtoM exports its drafts too, and marks them in a note."""
    notes = collector.prose(
        unit, "odd[@type='publicationStatus']", "odd[@localtype='publicationStatus']"
    )
    return [Text("Draft")] if any(atom_terms.is_unpublished(each.value) for each in notes) else []


def _kind_of_date(element: Element) -> str:
    """An empty string for the dates of making. Otherwise “bulk”, “custody” and so on."""
    kind, label = (
        element.get("datechar", "").strip().lower(),
        element.get("label", "").strip().lower(),
    )
    if not record_dates.is_making(kind):
        return kind
    if record_dates.is_later_handling(label):
        return label
    return "bulk" if (element.get("type") or element.get("unitdatetype")) == "bulk" else ""


def _dates(collector: Collector, unit: Element) -> dict[str, list[Text]]:
    """The unit's dates, by their kind."""
    found: dict[str, list[Text]] = {}
    for element in collector.take(unit, "did/unitdatestructured"):
        found.setdefault(_kind_of_date(element), []).extend(map(Text, dating.dates(element)))
    structured = {kind: [text.value for text in texts] for kind, texts in found.items()}
    for element in collector.take(unit, "did/unitdate", "did/unittitle/unitdate"):
        kind, text = _kind_of_date(element), dating.date_text(element)
        if text and not (structured.get(kind) and _repeats(text, structured[kind])):
            found.setdefault(kind, []).append(Text(text))
    return found


def _repeats(text: str, structured: list[str]) -> bool:
    """EAD3 often gives one date twice: in words, and in parts. Words that lie apart are another."""
    parts = [period for each in structured for period in read_periods(each)]
    return all(
        any(
            (own.earliest or "") <= (part.latest or "9999")
            and (part.earliest or "") <= (own.latest or "9999")
            for part in parts
        )
        for own in read_periods(text)
    )


def _named_by(kinds: tuple[Kind, ...], label: Text, element: Element) -> Reference:
    """A reference by an access point, whose number is one of the register that `source` names."""
    for holder in (element, *element.findall("part")[:1]):
        pointer = holder.get("authfilenumber") or holder.get("identifier") or holder.get("href")
        if pointer:
            target = reference(kinds, label, pointer)
            source = (holder.get("source") or element.get("source", "")).strip()
            if target.identifier and fold(source) not in ("local", "lokal", "locale"):
                target.register = source
            return target
    return reference(kinds, label)


def _has_pointer(target: Reference) -> bool:
    return bool(target.identifier or target.uri or target.token)


def _creators(collector: Collector, origination: Element, own: Reference) -> None:
    names = [each for each in origination.iter() if each.tag in _AGENT_TYPES]
    collector.take(origination, ".")
    for element in names or [origination]:
        roles = keywords(origination.get("label"), element.get("role"), element.get("relator"))
        target = _named_by(_AGENT, elements.name(element), element)
        if not _NOT_CREATORS.isdisjoint(roles):
            collector.skip("origination that is a source")
        elif target.names or _has_pointer(target):
            target.type = _AGENT_TYPES.get(element.tag, "")
            collector.relate(element, own, "creator", target)


def _functions(collector: Collector, unit: Element, own: Reference) -> list[Text]:
    """Links the functions, and gives back those that are prose."""
    notes = []
    for element in collector.take(
        unit, "controlaccess//function", "descgrp/controlaccess//function"
    ):
        label = elements.name(element)
        label = label if label.value else Text(element.get("normal", ""))
        target = _named_by(_FUNCTION, label, element)
        if not _has_pointer(target) and elements.is_sentence(label.value):
            notes.append(label)
        elif label.value or _has_pointer(target):
            collector.relate(element, own, "documents", target)
    return notes


def _relation(collector: Collector, element: Element, own: Reference) -> None:
    entry = element.find("relationentry")
    label = None if entry is None else elements.name(entry)
    kind = element.get("relationtype", "").lower()
    role = " ".join(keywords(element.get("arcrole"), element.get("linkrole")))
    if kind == "functionrelation":
        collector.relate(
            element, own, "documents", reference(_FUNCTION, label, element.get("href", ""))
        )
    elif kind == "cpfrelation" and re.search("creat|provenance", role):
        collector.relate(element, own, "creator", reference(_AGENT, label, element.get("href", "")))


def _read_header(collector: Collector, root: Element, units: list[Description]) -> None:
    """Names the top unit, which is the first, and gives the units the finding aid's status."""
    top = units[0]
    header = next(iter(collector.take(root, "eadheader/eadid", "control/recordid")), None)
    top.identifier = top.identifier or line(header)
    top.aliases = [line(header), *collector.file_aliases()]
    address = "" if header is None else header.get("url") or header.get("instanceurl", "")
    if address.startswith("http") and is_uri(address):
        top.uri = address
        top.aliases.append(plain_address(address))
    maintenance, publication = (
        next((each.get("value") or line(each) for each in collector.take(root, path)), "")
        for path in ("control/maintenancestatus", "control/publicationstatus")
    )
    progress = next((each.get("findaidstatus", "") for each in root.findall("eadheader")), "")
    # In EAD 1.0, even a finished finding aid is an “edited-full-draft”.
    is_unfinished = is_draft(progress) and not progress.lower().startswith("edited")
    status = [Text("Draft")] if is_unfinished else naming.status_of(maintenance, publication)
    if status in ([Text("Draft")], [Text("Deleted")]):
        for unit in units:
            unit.values.setdefault("status", status)
    collector.settle(root)
