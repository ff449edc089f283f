"""Reads EAD 2002 and EAD3 as a stream: each component is dropped from memory once it is read."""

import re

from isdf_graph.common.errors import UnknownFormatError
from isdf_graph.common.text import fold, is_placeholder, plain_address
from isdf_graph.dates import Period, read_periods
from isdf_graph.model.descriptions import Description, Kind, Reference, Statement
from isdf_graph.rdf.ntriples import Text, is_uri
from isdf_graph.read import atom_terms, record_dates
from isdf_graph.read.hierarchy import name_units
from isdf_graph.read.xml import dating, elements, naming
from isdf_graph.read.xml.collector import Collector, lines_of, prose_of, reference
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
_LOCAL_REGISTERS = ("local", "lokal", "locale")

# A unit's children, and those of its <did> and the like, as `elements.by_path` groups them.
_Paths = dict[str, list[Element]]


def read_finding_aids(collector: Collector) -> None:
    """Reads every finding aid in the file, leaving out all that is marked internal."""
    reading = collector.reading
    # By position, what stands for a unit in a full identifier if it has no code.
    steps: dict[int, str] = {}
    # The positions of the units that have started and not yet ended, the outermost first.
    open_units: list[int] = []
    top: int | None = None
    # How many elements deep we are in one that is marked internal.
    hidden_depth = 0
    for event, element in xml_events(collector.file):
        if event == "start":
            is_internal = elements.simplify(element)
            tag = element.tag
            if tag == "identificationdata":
                raise UnknownFormatError(
                    collector.file.name,
                    "this is EAD 4, which we do not read. Export it as EAD3 or EAD 2002",
                )
            if hidden_depth or is_internal:
                hidden_depth += 1
            elif tag in _UNITS and open_units:
                position = _start_unit(collector, element, parent=open_units[-1])
                steps[position] = element.get("id", "")
                open_units.append(position)
            elif tag == "archdesc":
                top = _start_unit(collector, element, parent=None)
                steps[top] = collector.file.base_name
                open_units.append(top)
        elif hidden_depth:
            hidden_depth -= 1
            if not hidden_depth:
                collector.internal += 1
                # What is left is an empty element that no reader looks for.
                elements.empty(element)
                element.tag = "emph"
        elif element.tag in _UNITS and open_units:
            _read_unit(collector, element, open_units.pop())
            _release(element)
        elif element.tag == "ead" and top is not None:
            _read_header(collector, element, reading.descriptions[top:])
            top = None
            elements.empty(element)
    name_units(reading, steps)


def _start_unit(collector: Collector, element: Element, parent: int | None) -> int:
    """Adds an empty record for a unit, links it to its parent, and returns its position."""
    reading, place = collector.reading, elements.place(element)
    position = len(reading.descriptions)
    reading.descriptions.append(Description(Kind.RECORD, place))
    if parent is not None:
        own, above = Reference(_RECORD, local=position), Reference(_RECORD, local=parent)
        reading.statements.append(Statement(place, own, "parentUnit", above))
    return position


def _release(unit: Element) -> None:
    """Frees the memory of a unit that has been read, and removes the emptied unit before it."""
    elements.empty(unit)
    previous, parent = unit.getprevious(), unit.getparent()
    if previous is None or parent is None or previous.tag not in _UNITS:
        return
    is_in_list = parent.tag in _UNITS or parent.tag == "dsc"
    if is_in_list and not (previous.tail or "").strip():
        # If the indentation were kept, it would pile up and be copied again for each unit.
        parent.remove(previous)
    else:
        elements.remove(previous)


def _read_unit(collector: Collector, element: Element, position: int) -> None:
    """Fills in the record at `position` from its <archdesc> or component."""
    record = collector.reading.descriptions[position]
    own = Reference(_RECORD, local=position)
    paths = elements.by_path(element, "did", "descgrp", "relations")
    take = collector.take_from
    codes = _codes(take(paths, "did/unitid"))
    record.identifier = codes[0] if codes else ""
    level = element.get("otherlevel") or element.get("level", "").replace("otherlevel", "")
    dates = _dates(collector, paths)
    extents = take(paths, "did/physdesc", "did/physdescstructured")
    for holder in paths.get("did/physdescset", ()):
        extents += collector.take(holder, "physdescstructured")
    descriptions = take(paths, "scopecontent", "descgrp/scopecontent", "did/abstract")
    values = {
        "title": lines_of(take(paths, "did/unittitle")),
        "level": [Text(level)] if level else [],
        "dates": dates.pop(_main_kind_of_date(dates), []),
        "status": _status(collector, element) if "odd" in paths else [],
        "extent": lines_of(extents),
        "description": prose_of(descriptions),
        "history": prose_of(take(paths, "custodhist", "descgrp/custodhist")),
    }
    extras = {"other identifier": [Text(code) for code in codes[1:]]}
    for kind, texts in dates.items():
        extras[f"{kind} dates"] = texts
    extras["functions"] = _functions(collector, paths, own)
    record.values = {key: found for key, found in values.items() if found}
    record.extras = {key: found for key, found in extras.items() if found}
    for origination in paths.get("did/origination", ()):
        _creators(collector, origination, own)
    for relation in paths.get("relations/relation", ()):
        _relation(collector, relation, own)
    collector.settle(element)


def _codes(unit_ids: list[Element]) -> list[str]:
    """Returns a unit's reference codes, with the former and internal ones last."""
    current, former = [], []
    for element in unit_ids:
        code = line(element) or element.get("identifier")
        if not code or is_placeholder(code):
            continue
        kind = element.get("type") or element.get("localtype", "")
        if _FORMER_CODES.search(fold(kind)):
            former.append(code)
        else:
            current.append(code)
    return current + former


def _status(collector: Collector, unit: Element) -> list[Text]:
    """Returns Draft for a unit with AtoM's note that it is not published.

    AtoM exports its drafts too.
    """
    notes = collector.prose(
        unit, "odd[@type='publicationStatus']", "odd[@localtype='publicationStatus']"
    )
    return [Text("Draft")] if any(atom_terms.is_unpublished(each.value) for each in notes) else []


def _kind_of_date(element: Element) -> str:
    """Returns "" for a date of making, and otherwise its kind: “bulk”, “custody” and so on."""
    kind = element.get("datechar", "").strip().lower()
    if kind and not record_dates.is_making(kind):
        return kind
    label = element.get("label", "").strip().lower()
    if label and record_dates.is_later_handling(label):
        return label
    return "bulk" if (element.get("type") or element.get("unitdatetype")) == "bulk" else ""


def _main_kind_of_date(dates: dict[str, list[Text]]) -> str:
    """Returns the kind that dates the unit: its making, or else its bulk, or else its issuing."""
    for kind in ("", "bulk"):
        if dates.get(kind):
            return kind
    for kind, texts in dates.items():
        if texts and record_dates.is_issuing(kind):
            return kind
    return ""


def _dates(collector: Collector, paths: _Paths) -> dict[str, list[Text]]:
    """Returns the unit's dates, by their kind."""
    found: dict[str, list[Text]] = {}
    for element in collector.take_from(paths, "did/unitdatestructured"):
        found.setdefault(_kind_of_date(element), []).extend(map(Text, dating.dates(element)))
    structured = {kind: [text.value for text in texts] for kind, texts in found.items()}
    in_words = collector.take_from(paths, "did/unitdate")
    for title in paths.get("did/unittitle", ()):
        if len(title):
            in_words += collector.take(title, "unitdate")
    for element in in_words:
        kind, text = _kind_of_date(element), dating.date_text(element)
        if text and not (structured.get(kind) and _repeats(text, structured[kind])):
            found.setdefault(kind, []).append(Text(text))
    return found


def _repeats(text: str, structured: list[str]) -> bool:
    """Tells whether a date in words only repeats the structured dates.

    EAD3 often gives one date twice: in words, and in parts. Words that share no day with the parts
    are another date.
    """
    parts = [period for each in structured for period in read_periods(each)]
    return all(any(_overlap(own, part) for part in parts) for own in read_periods(text))


def _overlap(one: Period, other: Period) -> bool:
    """Tells whether two periods may share a day. An end that is not known sets no limit."""
    starts_in_time = (one.earliest or "") <= (other.latest or "9999")
    ends_in_time = (other.earliest or "") <= (one.latest or "9999")
    return starts_in_time and ends_in_time


def _named_by(kinds: tuple[Kind, ...], label: Text, element: Element) -> Reference:
    """Builds the reference that an access point makes.

    Its number belongs to the register that its `source` attribute names.
    """
    for holder in (element, *element.findall("part")[:1]):
        pointer = holder.get("authfilenumber") or holder.get("identifier") or holder.get("href")
        if pointer:
            target = reference(kinds, label, pointer)
            source = (holder.get("source") or element.get("source", "")).strip()
            if target.identifier and fold(source) not in _LOCAL_REGISTERS:
                target.register = source
            return target
    return reference(kinds, label)


def _has_pointer(target: Reference) -> bool:
    return bool(target.identifier or target.uri or target.token)


def _creators(collector: Collector, origination: Element, own: Reference) -> None:
    """Links a unit to the agents in an <origination>, unless they are only its source."""
    names = [each for each in origination.iter() if each.tag in _AGENT_TYPES]
    collector.mark_taken([origination])
    for element in names or [origination]:
        roles = keywords(origination.get("label"), element.get("role"), element.get("relator"))
        target = _named_by(_AGENT, elements.name(element), element)
        if not _NOT_CREATORS.isdisjoint(roles):
            collector.skip("origination that is a source")
        elif target.names or _has_pointer(target):
            target.type = _AGENT_TYPES.get(element.tag, "")
            collector.relate(element, own, "creator", target)


def _functions(collector: Collector, paths: _Paths, own: Reference) -> list[Text]:
    """Links a unit to its functions, and returns as notes those that are prose."""
    functions: list[Element] = []
    for path in ("controlaccess", "descgrp/controlaccess"):
        for holder in paths.get(path, ()):
            functions += holder.iterdescendants("function")
    collector.mark_taken(functions)
    notes = []
    for element in functions:
        label = elements.name(element)
        if not label.value:
            label = Text(element.get("normal", ""))
        target = _named_by(_FUNCTION, label, element)
        if not _has_pointer(target) and elements.is_sentence(label.value):
            notes.append(label)
        elif label.value or _has_pointer(target):
            collector.relate(element, own, "documents", target)
    return notes


def _relation(collector: Collector, element: Element, own: Reference) -> None:
    """Links a unit to the function or the creator that an EAD3 <relation> names."""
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
    maintenance = _control_value(collector, root, "control/maintenancestatus")
    publication = _control_value(collector, root, "control/publicationstatus")
    progress = next((each.get("findaidstatus", "") for each in root.findall("eadheader")), "")
    # In EAD 1.0, even a finished finding aid is an “edited-full-draft”.
    is_unfinished = is_draft(progress) and not progress.lower().startswith("edited")
    status = [Text("Draft")] if is_unfinished else naming.status_of(maintenance, publication)
    if status in ([Text("Draft")], [Text("Deleted")]):
        for unit in units:
            unit.values.setdefault("status", status)
    collector.settle(root)


def _control_value(collector: Collector, root: Element, path: str) -> str:
    """Returns the value of the first element at the path, from its attribute or else its text."""
    found = collector.take(root, path)
    if not found:
        return ""
    return found[0].get("value") or line(found[0])
