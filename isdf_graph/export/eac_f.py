"""Writes EAC-F, one function a file.

The outline follows a late draft of the schema. That allows attributes from other namespaces, so
what it has no slot for goes in attributes of ours, which other programs may pass over.
"""

import re
from collections.abc import Sequence

from lxml import etree

from isdf_graph.dates import read_periods
from isdf_graph.export.export_context import ExportContext
from isdf_graph.link.iris import digest, segment
from isdf_graph.mapping.events import read_events
from isdf_graph.model.descriptions import Description, Kind, Statement
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import ISDF, Text, isdf, local_name
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.read.rdf.from_graph import Describer
from isdf_graph.read.xml_parsing import Element
from isdf_graph.vocabulary.axioms import label
from isdf_graph.vocabulary.statuses import is_draft
from isdf_graph.vocabulary.terms import find_concept

EAF = "https://standards.openpreservation.org/eaf/v1"

_STATUSES = {
    "draft": ("new", "inProcess"),
    "final": ("new", "approved"),
    "revised": ("revised", "approved"),
    "deprecated": ("revised", "approved"),
    "deleted": ("deleted", ""),
}
_LEVELS = {"minimal": "minimal", "partial": "basic", "full": "extended"}
_EVENTS = {"creation": "created", "revision": "revised", "deletion": "deleted"}
_RELATION_TYPES = {
    "hierarchical": "hierarchical",
    "temporal": "temporal",
    "Performance": "performance",
    "Documentation": "provenance",
}
_TARGET_TYPES = {
    Kind.FUNCTION: "function",
    Kind.AGENT: "agent",
    Kind.RECORD: "record",
    Kind.RESOURCE: "resource",
}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def files(context: ExportContext) -> dict[str, bytes]:
    """Returns the bytes of each function's EAC-F file, by file name."""
    reading = context.reading
    stated: dict[int | None, list[Statement]] = {}
    for statement in reading.statements:
        if own := _from_functions(statement, reading.descriptions):
            for each in own:
                stated.setdefault(each.subject.local, []).append(each)
        elif statement.subject.local is not None or statement.target.local is None:
            context.lose("links with no described function at either end", 1)
    found: dict[str, bytes] = {}
    taken: set[str] = set()
    for position, description in enumerate(reading.descriptions):
        if description.kind is not Kind.FUNCTION:
            context.lose(f"descriptions of {description.kind}s", 1)
            continue
        name = segment(description.identifier).replace(":", "-")[:150]
        if not name or name.lower() in taken:  # Some file systems ignore case.
            name += f"~{digest(context.describer.nodes[position], size=4)}"
        taken.add(name.lower())
        found[f"{name}.xml"] = document(description, stated.get(position, []), context.publisher)
    return found


def one_function(index: TripleIndex, node: str, base: str, publisher: str) -> bytes:
    """Returns the EAC-F file of one function.

    `index` needs only the triples of that function and its relationships, and the names of their
    ends.
    """
    describer = Describer(index, base, "")
    reading = describer.read()
    position = describer.nodes.index(node)
    stated = []
    for statement in reading.statements:
        stated += _from_functions(statement, reading.descriptions)
    own = [each for each in stated if each.subject.local == position]
    return document(reading.descriptions[position], own, publisher)


def _from_functions(statement: Statement, descriptions: Sequence[Description]) -> list[Statement]:
    """Returns a statement as each described function at its ends would make it.

    So every function's file has all its relationships.
    """
    link, backwards = RELATIONS[statement.relation]
    subject, target = statement.subject, statement.target
    turned = Statement(
        statement.place,
        target,
        (link.shortcut if backwards else link.inverse) or statement.relation,
        subject,
        statement.category,
        statement.notes,
        statement.dates,
        statement.extras,
    )
    both_ways = [statement] if subject.local == target.local else [statement, turned]
    return [
        each
        for each in both_ways
        if each.subject.local is not None and descriptions[each.subject.local].kind is Kind.FUNCTION
    ]


def _add(parent: Element, tag: str, text: Text | None = None, **attributes: str) -> Element:
    """Adds a child element, and returns it.

    An attribute that starts with isdf_ is one of ours. An empty one is left out.
    """
    element = etree.SubElement(parent, f"{{{EAF}}}{tag}")
    if text:
        element.text = _NOT_XML.sub(" ", text.value)
        attributes["languageOfElement"] = text.language
        if re.search(r"[\n\t]|  |^ | $", text.value):
            element.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
    for name, value in attributes.items():
        if value:
            element.set(name.replace("isdf_", f"{{{ISDF}}}"), _NOT_XML.sub(" ", value))
    return element


def _paragraphs(parent: Element, tag: str, text: Text) -> Element:
    """Adds an element that has a <p> for each paragraph of the text, and returns it."""
    element = _add(parent, tag, languageOfElement=text.language)
    for paragraph in re.split(r"(?<=\S)\n\n(?=\S)", text.value):
        _add(element, "p", Text(paragraph))
    return element


def _dates(parent: Element, texts: Sequence[str]) -> None:
    """Adds a <date> or a <dateRange> for each date text, within a <dateSet> if there are several."""
    holder = _add(parent, "dateSet") if len(texts) > 1 else parent
    for text in texts:
        periods = read_periods(text)
        edtf = periods[0].edtf if len(periods) == 1 else ""
        if "/" not in edtf:
            _date(holder, "date", edtf, text.partition(" [=")[0]).set(f"{{{ISDF}}}dateText", text)
            continue
        span = _add(holder, "dateRange", isdf_dateText=text)
        for tag, end in zip(("fromDate", "toDate"), edtf.split("/"), strict=True):
            _date(span, tag, end, end.strip("~?%."))


def _date(parent: Element, tag: str, edtf: str, text: str) -> Element:
    """Adds one date, or one end of a range, and returns its element."""
    standard = edtf.rstrip("~?%.X")
    certainty = {"~": "circa", "?": "uncertain", "%": "uncertain"}.get(edtf[-1:], "")
    if standard or (text and edtf != "XXXX"):
        status = ""
    elif edtf == "..":
        status = "ongoing"
    else:
        status = "unknown"
    return _add(parent, tag, Text(text), standardDate=standard, certainty=certainty, status=status)


def document(function: Description, statements: Sequence[Statement], publisher: str) -> bytes:
    """Returns the EAC-F file for a function and the statements that it makes.

    `publisher` is the maintenance agency of a function that names no institution.
    """
    # What each part takes is removed, and the rest goes in a note.
    values = {name: list(texts) for name, texts in function.values.items()}
    root = etree.Element(f"{{{EAF}}}eaf", nsmap={None: EAF, "isdf": ISDF})  # type: ignore[dict-item]
    _control(root, function.identifier, values, publisher)
    body = _add(root, "functionsDescription")
    identity = _identity(body, function.uri, values)
    _description(body, values)
    if any(values.values()) or any(function.extras.values()):
        note = _add(identity, "descriptiveNote")
        for name, texts in values.items():
            for text in texts:
                _add(note, "p", text, isdf_field=name)
        for header, texts in function.extras.items():
            for text in texts:
                _add(note, "p", text, isdf_column=header)
    if statements:
        relations = _add(body, "relations")
        for statement in statements:
            _relation(relations, statement)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _identity(body: Element, uri: str, values: dict[str, list[Text]]) -> Element:
    """Adds and returns <identity>, taking the type, names and classifications from `values`."""
    identity = _add(body, "identity", isdf_type=_take_first(values, "type").value, isdf_uri=uri)
    for name, attributes in (
        ("authorised_name", {"status": "authorized"}),
        ("parallel_names", {"localType": "parallel"}),
        ("other_names", {"status": "alternative"}),
    ):
        for text in values.pop(name, ()):
            entry = _add(identity, "nameEntry", None, languageOfElement=text.language, **attributes)
            _add(entry, "part", Text(text.value))
    if classes := values.pop("classification", None):
        classifications = _add(identity, "classifications")
        for text in classes:
            _add(classifications, "classification", text)
    return identity


def _description(body: Element, values: dict[str, list[Text]]) -> None:
    """Adds <description>, taking the dates, prose and legislation from `values`, if it has any."""
    about = _add(body, "description")
    if dates := values.pop("dates", None):
        _dates(_add(about, "functionDates"), [text.value for text in dates])
    for name, tag in (("description", "functionDescription"), ("history", "functionHistory")):
        text = _take_first(values, name)
        if text.value:
            _paragraphs(about, tag, text)
    if laws := values.pop("legislation", None):
        legislations = _add(about, "legislations")
        for law in laws:
            _paragraphs(legislations, "legislation", law)
    if not len(about):
        body.remove(about)


def _take_first(values: dict[str, list[Text]], name: str) -> Text:
    """Removes and returns a field's first value, or returns an empty text."""
    return values[name].pop(0) if values.get(name) else Text("")


def _control(root: Element, identifier: str, values: dict[str, list[Text]], publisher: str) -> None:
    """Adds <control>, taking the fields of the control area from `values`."""
    status = _take_first(values, "status").value
    level = _take_first(values, "level_of_detail").value
    known = "draft" if is_draft(status) else local_name(find_concept("statuses", status) or "")
    maintenance, publication = _STATUSES.get(known, ("new", ""))
    control = _add(
        root,
        "control",
        maintenanceStatus=maintenance,
        publicationStatus=publication,
        detailLevel=_LEVELS.get(local_name(find_concept("levelsOfDetail", level) or ""), ""),
        isdf_status=status,
        isdf_levelOfDetail=level,
    )
    _add(control, "recordId", Text(identifier))
    agency = _add(control, "maintenanceAgency")
    for name in values.pop("institution", ()):
        _add(agency, "agencyName", name)
    if not len(agency):
        _add(agency, "agencyName", Text(publisher), isdf_placeholder="true")
    _maintenance_history(control, values)
    if works := values.pop("sources", None):
        sources = _add(control, "sources")
        for work in works:
            source = _add(sources, "source", languageOfElement=work.language)
            _add(source, "reference", Text(work.value))
    for rule in values.pop("rules", ()):
        _add(_add(control, "conventionDeclaration"), "reference", rule)
    while values.get("language") or values.get("script"):
        code = _take_first(values, "language").value
        script = _take_first(values, "script").value
        standard = script.title() if re.fullmatch("[A-Za-z]{4}", script) else ""
        _add(
            control,
            "languageDeclaration",
            languageCode=code or "und",
            scriptCode=standard,
            isdf_script="" if script == standard else script,
        )


def _maintenance_history(control: Element, values: dict[str, list[Text]]) -> None:
    """Adds an event for each maintenance date. The maintenance notes go on the last."""
    history = _add(control, "maintenanceHistory")
    # The schema wants an event and an agent, even if nothing is known of them.
    for text in values.pop("maintenance_dates", None) or [Text("")]:
        events = read_events(text.value)
        kind = _EVENTS.get(local_name(events[0].type) if events else "", "unknown")
        event = _add(history, "maintenanceEvent", maintenanceEventType=kind)
        _add(_add(event, "agent"), "label")
        period = events[0].periods[0] if events and events[0].periods else None
        standard = period.edtf if period and re.fullmatch(r"[\d-]+", period.edtf) else ""
        _add(
            event,
            "eventDateTime",
            Text(period.text if period else "unknown"),
            standardDateTime=standard,
            isdf_dateText=text.value,
            isdf_placeholder="" if text.value else "true",
        )
    for note in values.pop("maintenance_notes", ()):
        _add(event, "eventDescription", note)


def _relation(parent: Element, statement: Statement) -> None:
    """Adds a <relation>, with the target's names and identifier, and the link's dates and notes."""
    link, target = RELATIONS[statement.relation].link, statement.target
    concept = find_concept("entityTypes", target.type) if target.kinds == (Kind.AGENT,) else None
    element = _add(
        parent,
        "relation",
        relationType=_RELATION_TYPES.get(link.category or link.node, "related"),
        targetType=local_name(concept) if concept else _TARGET_TYPES[target.kinds[0]],
        isdf_type=target.type,
        isdf_category=statement.category,
    )
    for name in target.names:
        _add(element, "label", name, valueURI=target.uri)
    if target.identifier or not target.names:
        _add(element, "label", Text(target.identifier), localType="identifier", valueURI=target.uri)
    _dates(element, statement.dates)
    if link.shortcut:
        _add(
            element,
            "role",
            Text(label(isdf(statement.relation), "en")),
            valueURI=ISDF + statement.relation,
        )
    for header, texts in statement.extras.items():
        for text in texts:
            _add(element, "role", text, isdf_column=header)
    for note in statement.notes:
        _paragraphs(element, "descriptiveNote", note)
