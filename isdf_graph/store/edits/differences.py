"""Says what a revision's edits did to each description, element by element and link by link."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from msgspec.structs import replace

from isdf_graph.common.database import EACH, hashed
from isdf_graph.link.entities import Entity
from isdf_graph.link.tables import Tables
from isdf_graph.model.descriptions import Description, Kind, Reference
from isdf_graph.model.edits import Edit, elements_of, in_language
from isdf_graph.model.fields import FIELDS
from isdf_graph.model.relations import inverse_of
from isdf_graph.store.edits.elements import Values, agree, named, shown
from isdf_graph.store.edits.finding import name_of

Outcome = Literal["created", "changed", "deleted", "merged", "restored", "settled"]


@dataclass(frozen=True)
class ElementChange:
    field: str
    language: str
    before: tuple[str, ...]
    after: tuple[str, ...]


@dataclass(frozen=True)
class LinkChange:
    """A link that has come or gone. `iri` is that of the other end, if it has a page."""

    is_added: bool
    relation: str
    other: str
    iri: str
    dates: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass
class Difference:
    """All that has changed in one description. `iri` is empty if it is not in the graph any more."""

    item: int
    kind: Kind
    subject: str
    iri: str
    outcome: Outcome = "changed"
    elements: list[ElementChange] = field(default_factory=list)
    links: list[LinkChange] = field(default_factory=list)


def element_changes(kind: Kind, before: Values, after: Values) -> list[ElementChange]:
    """Returns the elements that differ, in the order of the fields."""
    changes = []
    for name in dict.fromkeys([*FIELDS[kind], *before, *after]):
        sides = before.get(name, []), after.get(name, [])
        for language in dict.fromkeys(text.language for side in sides for text in side):
            old, new = (in_language(side, language) for side in sides)
            if not agree(kind, name, old, new):
                texts = (tuple(text.value for text in side) for side in (old, new))
                changes.append(ElementChange(name, language, *texts))
    return changes


def is_stated(edit: Edit | None, other: Edit | None) -> bool:
    """Tells whether an item is in the graph with this edit. With none, it is if its file has it."""
    return not edit.is_deleted if edit else bool(other and other.in_file)


def reference_name(reference: Reference) -> str:
    name = reference.names[0].value if reference.names else ""
    return named(name, reference.identifier or reference.either or reference.token or reference.uri)


def end_names(edit: Edit, entities: Mapping[int, Entity]) -> list[str]:
    """Returns the words for the subject and the target of an edited statement."""
    assert edit.statement
    stated = map(reference_name, (edit.statement.subject, edit.statement.target))
    names = edit.end_names if edit.is_deleted else stated
    ends = (entities.get(edit.subject), entities.get(edit.target))
    return [name_of(end) if end else name for end, name in zip(ends, names, strict=True)]


def iri_of(entity: Entity | None) -> str:
    return entity.iri[1:-1] if entity and not entity.is_deleted else ""


def differences(
    tables: Tables, before: dict[int, Edit], after: dict[int, Edit], seen_from: int = 0
) -> list[Difference]:
    """Compares the edits that a revision ended with those that it made.

    A link is listed under the description from which it was edited, or else under `seen_from`.
    """
    edits = _with_mentions(tables, before | after)
    ends = {end for edit in edits.values() for end in (edit.subject, edit.target)}
    entities = tables.entities(ends.union(edits))
    found: dict[int, Difference] = {}
    for item in sorted(item for item, edit in edits.items() if edit.description):
        found[item] = _of_description(item, entities.get(item), before.get(item), after.get(item))
    for item in sorted(item for item, edit in edits.items() if edit.statement):
        old, new = before.get(item), after.get(item)
        if is_stated(old, new) != is_stated(new, old):
            _add_link(found, entities, edits[item], is_stated(new, old), seen_from)
    for each in found.values():
        each.links = sorted(
            dict.fromkeys(each.links), key=lambda link: (link.relation, link.is_added)
        )
    return [
        each for each in found.values() if each.elements or each.links or each.outcome != "changed"
    ]


def _with_mentions(tables: Tables, edits: dict[int, Edit]) -> dict[int, Edit]:
    """Returns the edits, with what each end that named no description leads to now."""
    sql = f"SELECT id, subject, target FROM statement WHERE id IN {EACH}"
    for item, subject, target in tables.database.rows(sql, list(edits)):
        edit = edits[item]
        if not edit.is_deleted:
            edits[item] = replace(
                edit, subject=edit.subject or subject, target=edit.target or target
            )
    return edits


def _of_description(
    item: int, entity: Entity | None, old: Edit | None, new: Edit | None
) -> Difference:
    known = new or old
    assert known
    assert known.description
    kind, was_there, is_there = known.description.kind, is_stated(old, new), is_stated(new, old)
    in_file = known.description if known.in_file else Description(kind, "")
    sides = [each.edited_description() if each else in_file for each in (old, new)]
    found = Difference(item, kind, shown(sides[is_there]), iri_of(entity))
    if was_there and not is_there:
        found.outcome = "merged" if new and new.merged_into else "deleted"
    elif is_there and not was_there and old:
        found.outcome = "restored"
    elif is_there:
        found.elements = element_changes(kind, *map(elements_of, sides))
        if not was_there:
            found.outcome = "created"
    if old and old.has_conflict and found.outcome == "changed" and not (new and new.has_conflict):
        found.outcome = "settled"
    elif found.outcome == "changed" and not found.elements and _took_over(old, new):
        found.elements = [ElementChange("stands for", "", *(_former(each) for each in (old, new)))]
    return found


def _former(edit: Edit | None) -> tuple[str, ...]:
    return tuple(map(shown, edit.former)) if edit else ()


def _took_over(old: Edit | None, new: Edit | None) -> bool:
    """Tells whether a description has started or ceased to stand for a mention."""
    return _former(old) != _former(new)


def _add_link(
    found: dict[int, Difference],
    entities: Mapping[int, Entity],
    edit: Edit,
    is_added: bool,
    seen_from: int,
) -> None:
    assert edit.statement
    relation = edit.relation or edit.statement.relation
    ends, names = [edit.subject, edit.target], end_names(edit, entities)
    references = [edit.statement.subject, edit.statement.target]
    if ends[1] and (ends[1] == seen_from or not ends[0]):
        relation = inverse_of(relation)
        for pair in (ends, names, references):
            pair.reverse()
    own = entities.get(ends[0])
    kind = own.kind if own else references[0].kinds[0]
    key = ends[0] or -hashed(names[0])
    difference = found.setdefault(key, Difference(ends[0], kind, names[0], iri_of(own)))
    dates, notes = tuple(edit.statement.dates), tuple(note.value for note in edit.statement.notes)
    other = iri_of(entities.get(ends[1]))
    difference.links.append(LinkChange(is_added, relation, names[1], other, dates, notes))
