"""Writes EAC-F, one function a file.

The outline follows a late draft of the schema. That allows attributes from other namespaces, so
what it has no slot for goes in attributes of ours, which other programs may pass over.
"""

import re
from collections.abc import Sequence

from lxml import etree

from isdf_graph.dates import read_periods
from isdf_graph.export.export_context import Material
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


def files(material: Material) -> dict[str, bytes]:
    reading = material.reading
    stated: dict[int | None, list[Statement]] = {}
    for statement in reading.statements:
        if own := _from_functions(statement, reading.descriptions):
            for each in own:
                stated.setdefault(each.subject.local, []).append(each)
        elif statement.subject.local is not None or statement.target.local is None:
            material.lose("links with no described function at either end", 1)
    found: dict[str, bytes] = {}
    taken: set[str] = set()
    for position, description in enumerate(reading.descriptions):
        if description.kind is not Kind.FUNCTION:
            material.lose(f"descriptions of {description.kind}s", 1)
            continue
        name = segment(description.identifier).replace(":", "-")[:150]
        if not name or name.lower() in taken:  # Some file systems ignore case.
            name += f"~{digest(material.describer.nodes[position], size=4)}"
        taken.add(name.lower())
        found[f"{name}.xml"] = document(description, stated.get(position, []), material.publisher)
    return found


def one_function(index: TripleIndex, node: str, base: str, publisher: str) -> bytes:
    """From the triples of one function and its relationships, and the names of their ends."""
    describer = Describer(index, base, "")
    reading = describer.read()
    position = describer.nodes.index(node)
    stated = (
        each
        for statement in reading.statements
        for each in _from_functions(statement, reading.descriptions)
    )
    own = [each for each in stated if each.subject.local == position]
    return document(reading.descriptions[position], own, publisher)


def _from_functions(statement: Statement, descriptions: Sequence[Description]) -> list[Statement]:
    """The statement as each described function would make it, so that every file is whole."""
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
    return [
        each
        for each in ((statement,) if subject.local == target.local else (statement, turned))
        if each.subject.local is not None and descriptions[each.subject.local].kind is Kind.FUNCTION
    ]


def _add(parent: Element, tag: str, text: Text | None = None, **attributes: str) -> Element:
    """An attribute that starts with isdf_ is one of ours. An empty one is left out."""
    element = etree.SubElement(parent, f"{{{EAF}}}{tag}")
    if text:
        element.text, attributes["languageOfElement"] = _NOT_XML.sub(" ", text.value), text.language
        if re.search(r"[\n\t]|  |^ | $", text.value):
            element.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
    for name, value in attributes.items():
        if value:
            element.set(name.replace("isdf_", f"{{{ISDF}}}"), _NOT_XML.sub(" ", value))
    return element


def _paragraphs(parent: Element, tag: str, text: Text) -> Element:
    element = _add(parent, tag, languageOfElement=text.language)
    for paragraph in re.split(r"(?<=\S)\n\n(?=\S)", text.value):
        _add(element, "p", Text(paragraph))
    return element


def _dates(parent: Element, texts: Sequence[str]) -> None:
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
    standard = edtf.rstrip("~?%.X")
    return _add(
        parent,
        tag,
        Text(text),
        standardDate=standard,
        certainty={"~": "circa", "?": "uncertain", "%": "uncertain"}.get(edtf[-1:], ""),
        status=""
        if standard or (text and edtf != "XXXX")
        else "ongoing"
        if edtf == ".."
        else "unknown",
    )


def document(function: Description, statements: Sequence[Statement], publisher: str) -> bytes:
    """`publisher` is the maintenance agency of a function that names no institution."""
    # What each part takes is removed, and the rest goes in a note.
    values = {name: list(texts) for name, texts in function.values.items()}
    root = etree.Element(f"{{{EAF}}}eaf", nsmap={None: EAF, "isdf": ISDF})  # type: ignore[dict-item]
    _control(root, function.identifier, values, publisher)
    body = _add(root, "functionsDescription")
    identity = _add(body, "identity", isdf_type=_first(values, "type").value, isdf_uri=function.uri)
    for name, attributes in (
        ("authorised_name", {"status": "authorized"}),
        ("parallel_names", {"localType": "parallel"}),
        ("other_names", {"status": "alternative"}),
    ):
        for text in values.pop(name, ()):
            _add(
                _add(identity, "nameEntry", None, languageOfElement=text.language, **attributes),
                "part",
                Text(text.value),
            )
    if classes := values.pop("classification", None):
        classifications = _add(identity, "classifications")
        for text in classes:
            _add(classifications, "classification", text)
    about = _add(body, "description")
    if dates := values.pop("dates", None):
        _dates(_add(about, "functionDates"), [text.value for text in dates])
    for name, tag in (("description", "functionDescription"), ("history", "functionHistory")):
        if (text := _first(values, name)).value:
            _paragraphs(about, tag, text)
    if laws := values.pop("legislation", None):
        legislations = _add(about, "legislations")
        for law in laws:
            _paragraphs(legislations, "legislation", law)
    if not len(about):
        body.remove(about)
    rest = [(text, {"isdf_field": name}) for name, texts in values.items() for text in texts]
    rest += [
        (text, {"isdf_column": name}) for name, texts in function.extras.items() for text in texts
    ]
    if rest:
        note = _add(identity, "descriptiveNote")
        for text, attributes in rest:
            _add(note, "p", text, **attributes)
    if statements:
        relations = _add(body, "relations")
        for statement in statements:
            _relation(relations, statement)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _first(values: dict[str, list[Text]], name: str) -> Text:
    return values[name].pop(0) if values.get(name) else Text("")


def _control(root: Element, identifier: str, values: dict[str, list[Text]], publisher: str) -> None:
    status, level = (_first(values, name).value for name in ("status", "level_of_detail"))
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
    if works := values.pop("sources", None):
        sources = _add(control, "sources")
        for work in works:
            _add(
                _add(sources, "source", languageOfElement=work.language),
                "reference",
                Text(work.value),
            )
    for rule in values.pop("rules", ()):
        _add(_add(control, "conventionDeclaration"), "reference", rule)
    while values.get("language") or values.get("script"):
        code, script = (_first(values, name).value for name in ("language", "script"))
        standard = script.title() if re.fullmatch("[A-Za-z]{4}", script) else ""
        _add(
            control,
            "languageDeclaration",
            languageCode=code or "und",
            scriptCode=standard,
            isdf_script="" if script == standard else script,
        )


def _relation(parent: Element, statement: Statement) -> None:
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
