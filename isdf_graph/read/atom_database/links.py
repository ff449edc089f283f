"""Makes statements of AtoM's relations and events."""

import re
from collections.abc import Sequence

from isdf_graph.common.text import fold, one_line
from isdf_graph.model.descriptions import Kind, Statement
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import Text, local_name
from isdf_graph.read import atom_terms
from isdf_graph.read.atom_database import ids, rows
from isdf_graph.read.atom_database.rows import rows_of, things_of
from isdf_graph.read.atom_database.site import Site, add_value
from isdf_graph.read.atom_dates import date_text
from isdf_graph.vocabulary.terms import find_concept

_UNKNOWN_PARTS = re.compile(r"^0000-00-00$|(?:-00){1,2}$")
_RESOURCE_RELATIONS = {Kind.AGENT: "performedBy", Kind.RECORD: "documentedBy"}
_UNDIRECTED = ("hierarchical", "temporal")


def linked_actors(site: Site) -> set[int | None]:
    """Returns ids, among which are those of all actors that perform, create or are related."""
    linked: set[int | None] = {event.actor_id for event in rows_of(site.file, rows.Event)}
    for relation in rows_of(site.file, rows.Relation):
        if not _names_the_maintainer(site, relation):
            linked.update((relation.subject_id, relation.object_id))
    return linked


def _names_the_maintainer(site: Site, row: rows.Relation) -> bool:
    """Tells whether a row only says which repository maintains an authority record."""
    ends = {row.subject_id, row.object_id}
    if row.type_id is None or site.terms.relates_actors(row.type_id):
        return False
    return bool(ends & site.repositories) and ends <= site.actors


def _dates(site: Site, cultures: Sequence[rows.Dated], place: str) -> str:
    """Returns one date text for a link's words and its two dates, in which 00 is “not known”."""
    row = cultures[0]
    start = _UNKNOWN_PARTS.sub("", row.start_date or "")
    end = _UNKNOWN_PARTS.sub("", row.end_date or "")
    return date_text(one_line(site.original(cultures, "date", place)), start, end)


def read_relations(site: Site) -> None:
    for cultures in things_of(site.file, rows.Relation):
        row = cultures[0]
        statement = _statement(site, row)
        if statement is None:
            kind = "no type" if row.type_id is None else f"type {site.terms.name(row.type_id)}"
            site.unmapped[f"relation of {kind}"] += 1
            continue
        statement.notes = site.texts(cultures, "description", statement.place)
        if dates := _dates(site, cultures, statement.place):
            statement.dates = [dates]
        _keep_the_wording(site, row, statement)
        site.reading.statements.append(statement)


def _statement(site: Site, row: rows.Relation) -> Statement | None:
    """Returns a relation without its dates and notes, or None if it has no place in the graph."""
    subject, target = site.description(row.subject_id), site.description(row.object_id)
    if subject is None or target is None or _names_the_maintainer(site, row):
        return None
    first, second, place = row.subject_id, row.object_id, subject.place
    if subject.kind is target.kind is Kind.FUNCTION:
        relation, category = _between_functions(site, row.type_id, place)
    elif subject.kind is Kind.FUNCTION:
        relation, category = _RESOURCE_RELATIONS[target.kind], _own_word(site, row.type_id)
    elif target.kind is Kind.FUNCTION:
        relation, category = _RESOURCE_RELATIONS[subject.kind], _own_word(site, row.type_id)
        first, second, place = second, first, target.place
    elif subject.kind is target.kind is Kind.AGENT:
        relation, category = _between_actors(site, row.type_id)
        # The row reads object, term, subject.
        first, second = second, first
    else:
        return None
    return Statement(place, site.reference(first), relation, site.reference(second), category)


def _own_word(site: Site, type_id: int | None) -> str:
    return "" if type_id is None else site.terms.name(type_id)


def _between_functions(site: Site, type_id: int | None, place: str) -> tuple[str, str]:
    """Returns the relation, and any word of the site's own for it. AtoM keeps no direction."""
    if type_id is None:
        message = "a link to another function has no category, so it is kept as an association."
        site.entries.remark(message, place)
        return "associatedWith", ""
    category = site.terms.category(type_id, ids.FUNCTION_CATEGORIES)
    if not category:
        concept = site.terms.meaning(type_id, lambda name: find_concept("categories", name))
        category = local_name(concept) if concept else ""
    word = "" if type_id in ids.FUNCTION_CATEGORIES else site.terms.name(type_id)
    return (category if category in _UNDIRECTED else "associatedWith"), word


def _between_actors(site: Site, type_id: int | None) -> tuple[str, str]:
    """Returns the relation from the row's object to its subject, and the site's word for it."""
    if type_id is None:
        return "associatedWithAgent", ""
    category = site.terms.category(type_id, ids.ACTOR_CATEGORIES)
    if type_id in ids.ACTOR_CATEGORIES:
        relation, word = "", category
    else:
        relation = site.terms.meaning(type_id, lambda name: atom_terms.RELATIONS.get(fold(name)))
        word = site.terms.name(type_id)
    if not relation:
        relation = f"{category}Agents" if category in _UNDIRECTED else "associatedWithAgent"
    return relation, word


def _keep_the_wording(site: Site, row: rows.Relation, statement: Statement) -> None:
    """Keeps which way a term such as “is the parent of” reads, where our link has no direction."""
    link = RELATIONS[statement.relation].link
    is_between_agents = link.kinds == ((Kind.AGENT,), (Kind.AGENT,))
    has_term = row.type_id is not None and row.type_id not in ids.ACTOR_CATEGORIES
    if is_between_agents and link.symmetric and has_term:
        first, second = (_name(site, each) for each in (row.object_id, row.subject_id))
        statement.extras["wording in AtoM"] = [Text(f"{first} {statement.category} {second}")]


def _name(site: Site, actor_id: int) -> str:
    position = site.positions[actor_id]
    names = site.reading.descriptions[position].values.get("authorised_name")
    return names[0].value if names else site.slugs[position]


def read_events(site: Site) -> None:
    """Gives records the dates and the actors of their creation and accumulation."""
    for cultures in things_of(site.file, rows.Event):
        row = cultures[0]
        record = site.description(row.object_id)
        if record is None or record.kind is not Kind.RECORD:
            site.unmapped["events of no record"] += 1
            continue
        add_value(record, "dates", Text(_dates(site, cultures, record.place)))
        if row.actor_id is None:
            continue
        creator = site.description(row.actor_id)
        if creator is None or creator.kind is not Kind.AGENT:
            site.unmapped["creators that are not authority records"] += 1
            continue
        subject, target = site.reference(row.object_id), site.reference(row.actor_id)
        site.reading.statements.append(Statement(record.place, subject, "creator", target))
