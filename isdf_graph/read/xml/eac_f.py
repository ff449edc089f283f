"""Reads EAC-F 1.0 and its drafts."""

from isdf_graph.common.text import fold, is_placeholder, tidy
from isdf_graph.dates import with_reading
from isdf_graph.model.descriptions import Description, Kind, Reference, Statement
from isdf_graph.model.fields import FIELDS
from isdf_graph.model.relations import NOT_FUNCTIONS, RELATIONS
from isdf_graph.rdf.ntriples import Text, is_uri
from isdf_graph.read.entries import kinds_of_type, relation_words
from isdf_graph.read.rico_terms import RELATION_OF_PROPERTY
from isdf_graph.read.xml import elements, naming
from isdf_graph.read.xml.collector import Collector, reference
from isdf_graph.read.xml.dating import DATE_TAGS
from isdf_graph.read.xml.elements import keywords, line
from isdf_graph.read.xml_parsing import Element
from isdf_graph.vocabulary.statuses import is_draft

_FUNCTION: tuple[Kind, ...] = (Kind.FUNCTION,)
_AGENT: tuple[Kind, ...] = (Kind.AGENT,)
_RECORD: tuple[Kind, ...] = (Kind.RECORD,)

_EVENTS = {
    "created": "Created", "creation": "Created", "revised": "Revised", "revision": "Revised",
    "updated": "Revised", "deleted": "Deleted", "deletion": "Deleted", "cancelled": "Deleted",
}  # fmt: skip
_LEVELS = {"minimal": "Minimal", "basic": "Partial", "extended": "Full"}
_TYPE_WORDS = ("activitytype", "functiontype", "type")
_RICO = {fold(name): relation for name, relation in RELATION_OF_PROPERTY.items()}
_DIRECTIONS = {
    "hierarchicalparent": "partOf", "hierarchicalchild": "hasPart", "temporalearlier": "follows",
    "temporallater": "precedes", "child": "hasPart", "earlier": "follows", "later": "precedes",
    "predecessor": "follows", "successor": "precedes", "performance": "performedBy",
    "provenance": "documentedBy",
}  # fmt: skip
_TARGET_KINDS = {
    "group": _AGENT, "position": _AGENT, "mechanism": _AGENT,
    "recordpart": _RECORD, "instantiation": _RECORD, "recordresource": _RECORD,
    "place": (Kind.RESOURCE,),
}  # fmt: skip
# These say that the link is no performance, documentation, hierarchy or succession.
_OTHER_RELATIONS = {
    "related",
    "spatial",
    "subject",
    "authority",
    "identity",
    "familialorganizational",
}
_STATUSES = {
    "draft": "Draft", "deleted": "Deleted", "obsolete": "Deprecated", "final": "Final",
    "revised": "Revised",
}  # fmt: skip
_CATEGORIES = {
    "hierarchical": "hierarchical",
    "wholepart": "hierarchical",
    "temporal": "temporal",
    "sequential": "temporal",
}


def read_function(collector: Collector, root: Element) -> None:
    """Reads one EAC-F record as a function, with its parts and relationships."""
    body = next(
        (each for each in root if each.tag in ("functionsdescription", "functiondescription")), None
    )
    if body is None:
        return
    function = Description(Kind.FUNCTION, elements.place(root), aliases=collector.file_aliases())
    for control in root.findall("control"):
        # As written: the spaces inside an identifier are part of it.
        record_ids = collector.take(control, "recordid")
        function.identifier = tidy(record_ids[0].text or "") if record_ids else ""
        function.values |= _control(collector, control)
        function.extras["other identifier"] = collector.lines(control, "otherrecordid")
        if is_placeholder(function.identifier):
            function.identifier = ""
    own = _describe(collector, body, function)
    for relation in root.findall("relations/relation"):  # Where one draft puts them.
        _relation(collector, relation, own)


def _control(collector: Collector, control: Element) -> naming.Values:
    """Returns the fields of ISDF's control area."""
    events, notes = [], []
    for event in collector.take(control, "maintenancehistory/maintenanceevent"):
        events += _maintenance_dates(event)
        notes += collector.prose(event, "eventdescription")
    sources = []
    for source in collector.take(control, "sources/source"):
        links = [each.get("href", "") for each in source.iter()]
        if text := " ".join(filter(None, (line(source), *links))):
            sources.append(Text(text, elements.language(source)))
    declarations = collector.take(control, "languagedeclaration")
    languages = [each.get("languagecode", "und") for each in declarations]
    scripts = [each.get("isdf-script") or each.get("scriptcode", "") for each in declarations]
    detail = control.get("detaillevel", "")
    level = control.get("isdf-levelofdetail") or _LEVELS.get(detail, detail)
    for name in collector.take(control, "maintenanceagency/agencyname"):
        if name.get("isdf-placeholder"):
            elements.empty(name)
    return {
        "institution": collector.lines(
            control,
            "maintenanceagency/agencycode",
            "maintenanceagency/agencyname",
            "maintenanceagency/otheragencycode",
        ),
        "rules": collector.lines(
            control, "conventiondeclaration/reference", "conventiondeclaration/citation"
        ),
        "status": _control_status(control),
        "level_of_detail": [Text(level)] if level else [],
        "maintenance_dates": events,
        "language": [Text(code) for code in languages if code != "und"],
        "script": [Text(code) for code in scripts if code],
        "sources": sources,
        "maintenance_notes": notes,
    }


def _maintenance_dates(event: Element) -> list[Text]:
    """Returns the dates of a maintenance event, each after its type, as in “Created 2020”."""
    word = event.get("maintenanceeventtype") or line(event.find("eventtype"))
    if word.lower() in _EVENTS:
        label = _EVENTS[word.lower()]
    elif word in ("", "unknown"):
        label = ""
    else:
        label = f"{word.capitalize()}:"
    found = []
    for when in event.findall("eventdatetime"):
        date = with_reading(line(when), when.get("standarddatetime", "").partition("T")[0])
        if date and not when.get("isdf-placeholder"):
            found.append(Text(when.get("isdf-datetext") or f"{label} {date}".strip()))
    return found


def _control_status(control: Element) -> list[Text]:
    """Returns the status that our own export gives, or else the one that EAC-F's two imply."""
    if status := control.get("isdf-status"):
        return [Text(status)]
    maintenance = control.get("maintenancestatus", "")
    return naming.status_of(maintenance, control.get("publicationstatus", ""))


def _describe(collector: Collector, body: Element, function: Description) -> Reference:
    """Fills in a function from its description, adds it and its parts, and returns its reference."""
    values = function.values
    _take_status(body.get("functionstatus", "").strip(), function)
    for identity in body.findall("identity"):
        values |= naming.sort_names(collector, identity)
        _identity(collector, identity, function)
    for about in body.findall("description"):
        values["dates"] = collector.dates(about, "functiondates")
        for key, path in (("description", "functiondescription"), ("history", "functionhistory")):
            values[key] = collector.prose(about, path) + values.get(key, [])
        values["legislation"] = collector.lines(about, "legislations/legislation", "legislation")
    if not values.get("dates"):
        values["dates"] = collector.dates(body, "identity/nameentry[1]/usedates")
    function.aliases += [text.value for text in function.extras.get("other identifier", ())]
    own = collector.add(function)
    for agent in collector.take(body, "description/functionagents/functionagent"):
        labels = agent.findall("label") or [agent]
        target = _target(_AGENT, labels, agent.get("valueuri", ""))
        collector.relate(agent, own, "performedBy", target)
        if agent.find("label") is not None:
            collector.skip_children(agent, "label", "descriptivenote", *DATE_TAGS)
    for relation in body.findall("relations/relation"):
        _relation(collector, relation, own)
    parts = body.findall("description/subfunctiondescriptions/subfunction")
    for number, part in enumerate(parts, 1):
        inner = Description(Kind.FUNCTION, elements.place(part))
        target = _describe(collector, part, inner)
        # A part has no record of its own, so its identifier builds on that of the whole.
        inner.identifier = f"{function.identifier}/{inner.identifier or part.get('id') or number}"
        collector.reading.statements.append(Statement(inner.place, own, "hasPart", target))
    return own


def _take_status(word: str, function: Description) -> None:
    """Sets a function's status from the word in its `functionStatus`.

    That outweighs the control area, unless the control area says Draft. Final and Revised count
    only where the control area gives no status.
    """
    stated = [text.value for text in function.values.get("status", ())]
    status = "Draft" if is_draft(word) else _STATUSES.get(fold(word))
    if word and not status:
        function.extras["function status"] = [Text(word)]
    says_less = stated and status in ("Final", "Revised")
    if status and not says_less and not any(map(is_draft, stated)):
        function.values["status"] = [Text(status)]


def _identity(collector: Collector, identity: Element, function: Description) -> None:
    """Fills in a function's type, classification, identifiers and notes from its <identity>."""
    values = function.values
    types = [each.get("value") or line(each) for each in collector.take(identity, "functiontype")]
    types.append(identity.get("isdf-type", ""))
    classifications = collector.take(identity, "classification", "classifications/classification")
    if not classifications:
        classifications = collector.take(identity, "classifications")
    for each in classifications:
        if fold(each.get("localtype", "")) in _TYPE_WORDS:
            types.append(line(each))
        elif value := line(each) or each.get("valueuri", ""):
            values.setdefault("classification", []).append(Text(value, elements.language(each)))
    values["type"] = [Text(word) for word in types if word]
    for code in collector.lines(identity, "identityid"):
        if function.identifier:
            function.extras.setdefault("other identifier", []).append(code)
        else:
            function.identifier = code.value
    uri = identity.get("isdf-uri", "")
    if is_uri(uri):
        function.uri = uri
    # Our own export puts here what EAC-F has no slot for.
    for paragraph in collector.take(identity, "descriptivenote/p"):
        text = Text(elements.prose(paragraph), elements.language(paragraph))
        field = FIELDS[Kind.FUNCTION].get(paragraph.get("isdf-field", ""))
        if text.value and field and field.form not in ("link", "identifier", "uri"):
            values.setdefault(field.name, []).append(text)
        elif text.value:
            function.extras.setdefault(paragraph.get("isdf-column") or "note", []).append(text)


def _target(kinds: tuple[Kind, ...], labels: list[Element], pointer: str) -> Reference:
    """Returns a reference to what the labels name. A URI on a label outweighs `pointer`."""
    uris = [each.get("valueuri", "") for each in labels if each.get("valueuri")]
    target = reference(kinds, None, uris[0] if uris else pointer)
    for label in labels:
        if label.get("localtype") == "identifier":
            target.identifier = tidy(label.text or "")
            continue
        name = elements.name(label)
        if name.value:
            target.names.append(name)
    return target


def _relation(collector: Collector, element: Element, own: Reference) -> None:
    """Reads one relation of a function.

    The official example swaps relationType and targetType, so a word counts wherever it stands.
    """
    labels = [each for each in element if each.tag in ("label", "targetentity", "relationentry")]
    roles = [each for each in element if each.tag in ("role", "targetrole", "relationtype")]
    said = [text for each in roles for text in (line(each), each.get("valueuri"))]
    said += [
        element.get("relationtype"),
        element.get("targettype"),
        *(each.get("targettype") for each in labels),
    ]
    words = keywords(*said)
    stated_type = next((word for word in words if kinds_of_type(word) or word in _TARGET_KINDS), "")
    kinds = kinds_of_type(stated_type) or _TARGET_KINDS.get(stated_type, ())
    relation = _relation_key(words, kinds)
    if relation == "relatedResource" and kinds == _FUNCTION and not element.get("isdf-type"):
        kinds = NOT_FUNCTIONS
    target = _target(kinds or RELATIONS[relation].target_kinds, labels, element.get("href", ""))
    specific = stated_type not in ("function", "agent", "record", "recordset", "otherresource")
    target.type = element.get("isdf-type") or (stated_type if specific else "")
    others = [word for word in words if word in _OTHER_RELATIONS and word != "related"]
    category = element.get("isdf-category", "")
    if others and not category:
        category = others[0]
    statement = collector.relate(element, own, relation, target, category)
    collector.skip_children(
        element, *(each.tag for each in labels + roles), "descriptivenote", *DATE_TAGS
    )
    for role in roles:
        if column := role.get("isdf-column"):
            statement.extras.setdefault(column, []).append(
                Text(elements.prose(role), elements.language(role))
            )
            continue
        text = line(role)
        if text and not _is_keyword(fold(text)):
            statement.notes.append(Text(text, elements.language(role)))


def _relation_key(words: list[str], kinds: tuple[Kind, ...]) -> str:
    """Returns the relation that the words give, or else the one that the target's kind implies."""
    explicit = (
        relation_words().get(word) or _DIRECTIONS.get(word) or _RICO.get(word) for word in words
    )
    fitting = [key for key in explicit if key and RELATIONS[key].subject_kinds == _FUNCTION]
    for key in fitting:
        if key != "associatedWith":
            return key
    category = next(filter(None, map(_CATEGORIES.get, words)), "")
    if kinds in ((), _FUNCTION) and "resource" not in words:
        is_place_or_topic = not kinds and not {"spatial", "subject", "authority"}.isdisjoint(words)
        if is_place_or_topic:
            return "relatedResource"
        return category or "associatedWith"
    if fitting or category or not _OTHER_RELATIONS.isdisjoint(words):
        return "relatedResource"
    return {_AGENT: "performedBy", _RECORD: "documentedBy"}.get(kinds, "relatedResource")


def _is_keyword(word: str) -> bool:
    """Tells whether a role only names the relation, and so is not worth keeping as a note."""
    tables = (relation_words(), _DIRECTIONS, _RICO, _CATEGORIES)
    return word == "associative" or any(word in table for table in tables)
