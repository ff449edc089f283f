"""Reads EAC-CPF authority records, in the 2010 version and in 2.0."""

from isdf_graph.common.text import fold, is_placeholder, plain_address
from isdf_graph.dates import from_ends
from isdf_graph.model.descriptions import Description, Kind, Reference
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import Text, is_uri
from isdf_graph.read.xml import elements, naming
from isdf_graph.read.xml.collector import Collector, reference
from isdf_graph.read.xml.dating import DATE_TAGS
from isdf_graph.read.xml.elements import keywords, line, prose
from isdf_graph.read.xml_parsing import Element

_FUNCTION, _AGENT = (Kind.FUNCTION,), (Kind.AGENT,)

# As the tag library has it, the word says what the other agent is to this one.
_AGENT_RELATIONS = {
    word: relation
    for relation, words in {
        "subordinateTo": "hierarchicalparent isorwassubordinateto issubordinateto superior",
        "hasSubordinate": "hierarchicalchild hasorhadsubordinate hassubordinate subordinate",
        "hasPredecessor": "temporalearlier issuccessorof predecessor earlier",
        "hasSuccessor": "temporallater hassuccessor ispredecessorof successor later",
    }.items()
    for word in words.split()
}
# These are a family's words too, so they count only in a hierarchy.
_HIERARCHY_ROLES = {"parent": "subordinateTo", "child": "hasSubordinate"}
_UNDIRECTED = {"hierarchical": "hierarchicalAgents", "temporal": "temporalAgents"}
_CREATOR = {"creatorof", "iscreatorof", "creator", "isorganicprovenanceof", "accumulatorof"}
_NOT_PERFORMANCE = {"subjectof", "subject", "authority", "related", "associative", "isrelatedto"}
_READ_IN_RELATION = (
    "relationentry",
    "targetentity",
    "relationtype",
    "targetrole",
    "descriptivenote",
)

# AtoM cites its own documentation in every record. It writes Final as “deleted”.
_ATOM_CITATION = "ica-atom.org/doc/RS-2"
_ATOM_STATUSES = {"deleted": "Final", "revised": "Revised"}


def read_agent(collector: Collector, root: Element) -> None:
    """Reads one authority record as an agent, with its relationships."""
    identities = root.findall("cpfdescription") + root.findall("multipleidentities/cpfdescription")
    if not identities:
        return
    identifier = collector.first(root, "control/recordid")
    if is_placeholder(identifier):
        identifier = ""
    agent = Description(Kind.AGENT, elements.place(root), identifier)
    own = Reference(_AGENT, local=len(collector.reading.descriptions))
    citations = root.findall("control/localtypedeclaration/citation")
    from_atom = any(_ATOM_CITATION in line(each) for each in citations)
    control = root.find("control")
    if control is not None:
        agent.values["status"] = _status(collector, control, from_atom)
    codes = collector.lines(root, "control/otherrecordid")
    # The identities of one entity, such as a person and a pen name, stay one agent.
    for number, identity in enumerate(identities):
        codes += collector.lines(identity, "identity/entityid", "identity/identityid")
        for key, texts in _values(collector, identity, own, from_atom).items():
            if number > 0 and key == "entity_type":
                continue
            if number > 0 and key in ("authorised_name", "parallel_names"):
                key = "other_names"
            agent.values.setdefault(key, []).extend(texts)
        for relation in identity.findall("relations/*"):
            _relation(collector, relation, own, agent, from_atom)
    _identify(collector, agent, [code.value for code in codes if not is_placeholder(code.value)])
    collector.add(agent)


def _identify(collector: Collector, agent: Description, codes: list[str]) -> None:
    """Gives an agent its URI and aliases from its other codes, and an identifier if it has none."""
    if codes and not agent.identifier:
        agent.identifier = codes[0]
    agent.aliases = [*codes, *collector.file_aliases()]
    uris = [code for code in codes if code.startswith("http") and is_uri(code)]
    if uris:
        agent.uri = uris[0]
        agent.aliases.append(plain_address(agent.uri))
    agent.extras["other identifier"] = [Text(code) for code in codes if code != agent.uri]


def _status(collector: Collector, control: Element, from_atom: bool) -> list[Text]:
    """Returns the record's status. Version 2.0 has it in attributes, and 2010 in elements."""
    maintenance = control.get("maintenancestatus") or collector.first(control, "maintenancestatus")
    publication = control.get("publicationstatus") or collector.first(control, "publicationstatus")
    status = naming.status_of(maintenance, publication)
    if from_atom and maintenance and status != [Text("Draft")]:
        return [Text(_ATOM_STATUSES.get(fold(maintenance), "Draft"))]
    return status


def _values(
    collector: Collector, element: Element, own: Reference, from_atom: bool
) -> naming.Values:
    """Returns the fields of one <cpfDescription>, and links the agent to its functions."""
    values: naming.Values = {}
    for identity in element.findall("identity"):
        values |= naming.sort_names(collector, identity)
        for _ in identity.iter("usedates"):
            collector.skip("nameentry/usedates")
        types = [each.get("value") or line(each) for each in collector.take(identity, "entitytype")]
        values["entity_type"] = [Text(word) for word in types[:1] if word]
    for about in element.findall("description"):
        values["dates"] = collector.dates(about, "existdates")
        values["history"] = collector.prose(about, "bioghist")
        values["general_context"] = collector.prose(about, "generalcontext")
        values["description"] = collector.prose(about, "structureorgenealogy")
        mandates = collector.prose(
            about, "mandate", "mandates/mandate", "mandates/descriptivenote", "mandates/p"
        )
        values["legislation"] = [
            Text(paragraph, tag) for text, tag in mandates for paragraph in text.split("\n\n")
        ]
        notes = collector.prose(
            about, "functions/descriptivenote", "functions/p", "functions/list", "functions/outline"
        )
        read_function = _atom_functions if from_atom else _function
        for function in collector.take(about, "function", "functions/function"):
            notes += read_function(collector, function, own)
        values["function_notes"] = notes
    return values


def _atom_functions(collector: Collector, function: Element, own: Reference) -> list[Text]:
    """Links the functions in a <function> from AtoM, and returns any prose as a note.

    AtoM puts its whole free-text field in one term, which may be a list.
    """
    term = function.find("term")
    if term is None:
        return _function(collector, function, own)
    names = elements.listed_functions("".join(map(str, term.itertext())))
    if len(names) < 2:
        return _function(collector, function, own)
    for name in names:
        target = reference(_FUNCTION, Text(name, elements.language(term)))
        collector.relate(function, own, "performs", target)
    return []


def _function(collector: Collector, function: Element, own: Reference) -> list[Text]:
    """Links the agent to a function, or returns the text as a note if it is prose and no name."""
    terms = [each for each in function.findall("term") if line(each)]
    term = terms[0] if terms else None

    def attribute(name: str) -> str:
        of_term = "" if term is None else term.get(name)
        return of_term or function.get(name, "")

    text = "" if term is None else prose(term)
    pointer = attribute("valueuri")
    if not pointer and (not text or elements.is_sentence(text)):
        if term is None:
            note = prose(function)
        else:
            note = "\n\n".join([text, *map(prose, function.findall("descriptivenote"))]).strip()
        return [Text(note, elements.language(function))] if note else []
    # Only a real URI is sure to name the concept. The rest may name its vocabulary.
    target = reference(_FUNCTION, None, pointer, attribute("vocabularysource"))
    target.names = [Text(line(each), elements.language(each)) for each in terms]
    target.token = target.identifier or target.token
    target.identifier = ""
    collector.relate(function, own, "performs", target)
    collector.skip_children(function, "term", "descriptivenote", *DATE_TAGS)
    return []


def _target(element: Element, entries: list[Element]) -> Reference:
    """Returns a reference to what a relation names.

    An entry may hold an identifier in the place of a name.
    """
    pointer = element.get("href") or next((each.get("valueuri", "") for each in entries), "")
    target = reference(_AGENT, None, pointer)
    for entry in entries:
        name = elements.name(entry)
        if fold(entry.get("localtype", "")) in ("id", "identifier", "recordid", "entityid"):
            target.identifier = target.identifier or name.value
        elif name.value:
            target.names.append(name)
    return target


def _relation(
    collector: Collector, element: Element, own: Reference, agent: Description, from_atom: bool
) -> None:
    """Reads one relation of an agent: to a function, a record, itself or another agent."""
    entries = [each for each in element if each.tag in ("targetentity", "relationentry")]
    target = _target(element, entries)
    pointer = target.uri or target.identifier or target.token
    if not pointer and not target.names:
        return
    target_type = next((each.get("targettype", "") for each in entries), "")
    words = _relation_words(element)
    category = ""
    if element.tag == "functionrelation" or target_type == "function":
        relation = "performs" if _NOT_PERFORMANCE.isdisjoint(words) else "resourceOf"
        category = next((word for word in words if word in ("controls", "owns")), "")
        if from_atom and target.names:
            target.uri = ""  # It is the address of the link, not of the function.
    elif element.tag == "resourcerelation" or target_type == "resource":
        if _CREATOR.isdisjoint(words):
            collector.mark_taken([element])
            collector.skip("relation to a resource that the agent did not create")
            return
        relation = "creatorOf"
    elif "identity" in words or "sameas" in words:
        collector.mark_taken([element])
        agent.extras.setdefault("same as", []).append(Text(pointer) if pointer else target.names[0])
        return
    elif element.tag in ("cpfrelation", "relation"):
        relation, category = _agent_relation(words, from_atom)
        target.type = target_type if target_type in ("person", "family", "corporateBody") else ""
    else:
        return
    target.kinds = RELATIONS[relation].target_kinds
    statement = collector.relate(element, own, relation, target, category)
    collector.skip_children(element, *_READ_IN_RELATION, *DATE_TAGS)
    if from_atom and element.find("date") is not None:
        # That is how AtoM writes a start with no end.
        statement.dates = [from_ends(text, "") for text in statement.dates]


def _relation_words(element: Element) -> list[str]:
    """Returns the folded words by which a relation gives its type, in either version."""
    said: list[str | None] = []
    for child in element:
        if child.tag in ("relationtype", "targetrole"):
            said += [line(child), child.get("valueuri")]
    said += [element.get(f"{kind}relationtype") for kind in ("cpf", "resource", "function")]
    return keywords(*said, element.get("arcrole"))


def _agent_relation(words: list[str], from_atom: bool) -> tuple[str, str]:
    """Returns the relation between two agents that the words give, and its category."""
    if from_atom:
        # AtoM writes one word in the files of both ends, so the direction is wrong in one of them.
        words = [_without_direction(word) for word in words]
    category = next((word for word in words if word in ("family", *_UNDIRECTED)), "")
    for word in words:
        if word in _AGENT_RELATIONS:
            return _AGENT_RELATIONS[word], category
        if word in _HIERARCHY_ROLES and category == "hierarchical":
            return _HIERARCHY_ROLES[word], category
    return _UNDIRECTED.get(category, "associatedWithAgent"), category


def _without_direction(word: str) -> str:
    """Cuts a word such as “hierarchicalparent” down to its category."""
    for category in _UNDIRECTED:
        if word.startswith(category):
            return category
    return word
