"""The links of a description as the rows of its form, and what has been done to them as steps."""

import re
from dataclasses import dataclass

import msgspec

from isdf_api.web.desk.access import Fields
from isdf_api.web.desk.form_layout import AREAS, Area
from isdf_api.web.desk.picking import picked
from isdf_graph.browse.views import Related, View
from isdf_graph.common.database import hashed
from isdf_graph.common.text import tidy
from isdf_graph.dates import DateOrder
from isdf_graph.graph.pieces import group_of
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.link.tables import Tables, stated_by
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.relations import RELATIONS
from isdf_graph.store.edits import steps
from isdf_graph.store.edits.dated_links import notes_as_text

LINKS_ON_A_PAGE = 100
# There may be a million of these, so they are changed in the form of the other end.
_NOT_LISTED = ("creatorOf", "childUnit")
# The number of the row that the script copies, which is too long to be that of any other.
PATTERN_ROW = 999_999
_ROW = re.compile(r"link\.([0-9]{1,5})\.area")


class SeenLink(msgspec.Struct):
    """A link as it was when the form was first shown. `node` is the IRI of its relationship."""

    relation: str
    iri: str
    name: str
    dates: list[str]
    note: str
    node: str
    date_order: DateOrder | None = None


def anchor_of(node: str) -> str:
    """Returns the id of the row that has a relationship."""
    return f"link-{hashed(node):x}"


@dataclass
class Row:
    """A link that the description has, which is `seen`, or one that is being added."""

    number: int
    area: Area
    fields: Fields
    seen: SeenLink | None = None

    @property
    def prefix(self) -> str:
        return f"link.{self.number}"

    @property
    def id(self) -> str:
        return anchor_of(self.seen.node) if self.seen and self.seen.node else f"link-{self.number}"

    def get(self, name: str) -> str:
        return self.fields.get(f"{self.prefix}.{name}", "")

    @property
    def relation(self) -> str:
        given = self.get("relation")
        return given if given in RELATIONS else self.area.relations[0]

    @property
    def relations(self) -> list[str]:
        """The relations that it may be given. A link that is there keeps its other end."""
        if self.seen is None:
            return list(self.area.relations)
        own = RELATIONS[self.seen.relation]
        return [
            name
            for name in self.area.relations
            if RELATIONS[name].target_kinds == own.target_kinds
            and bool(RELATIONS[name].link.node) == bool(own.link.node)
        ]

    @property
    def has_dates(self) -> bool:
        return bool(RELATIONS[self.relation].link.node)

    @property
    def target_kind(self) -> str | None:
        return kind_of_target(self.relation)

    @property
    def target(self) -> str:
        """The IRI of the other end, if that is known before the link is made."""
        return self.seen.iri if self.seen else picked(self.fields, f"{self.prefix}.name")

    def step(self, about: str) -> steps.Step | None:
        """Returns what is to be done, if the row has been touched."""
        return self._change(about, self.seen) if self.seen else self._addition(about)

    def _change(self, about: str, seen: SeenLink) -> steps.Step | None:
        if self.get("remove"):
            return steps.Unlink(seen.relation, seen.iri, about, seen.dates, seen.note)
        step = unchanged = steps.ChangeLink(seen.relation, seen.iri, about, seen.dates)
        if self.relation != seen.relation:
            step = msgspec.structs.replace(step, new_relation=self.relation)
        if self.get("dates").split() != "; ".join(seen.dates).split():
            step = msgspec.structs.replace(step, new_dates=self.get("dates"))
        if tidy(self.get("note")) != tidy(seen.note):
            step = msgspec.structs.replace(
                step, new_description=self.get("note"), seen_description=seen.note
            )
        return None if step is unchanged else step

    def _addition(self, about: str) -> steps.Step | None:
        if not any(
            self.get(name).strip() for name in ("name", "identifier", "type", "dates", "note")
        ):
            return None
        return steps.Link(
            self.relation,
            about,
            target=self.target,
            target_identifier="" if self.target else self.get("identifier").strip(),
            target_name="" if self.target else self.get("name").strip(),
            target_type=self.get("type"),
            dates=self.get("dates"),
            description=self.get("note"),
            create=bool(self.get("create")),
        )


def kind_of_target(relation: str) -> str | None:
    """Returns the kind at the other end of a relation, if it can only be one."""
    kinds = RELATIONS[relation].target_kinds
    return kinds[0].value if len(kinds) == 1 else None


def listed_links(view: View) -> list[Related]:
    """Returns the links that a description's form has, in the order of its relations."""
    assert view.item
    relations = [name for area in AREAS[Kind(view.item.kind)] for name in area.relations]
    found = []
    for relation in relations:
        if relation in _NOT_LISTED:
            continue
        rows = view.by_relation(relation)
        # A user's RDF may state a link without a relationship.
        known = {row.other.iri for row in rows}
        direct = view.index.items(node[1:-1] for node in view.values(relation))
        found += rows + [
            Related(relation, item) for iri, item in direct.items() if iri not in known
        ]
    return found


def first_fields(
    kind: Kind, links: list[Related], language: str, tables: Tables
) -> list[tuple[str, str]]:
    """Returns the fields of the rows of some links, as they are first shown."""
    fields = []
    for number, link in enumerate(links):
        dates, note = [span.text for span in link.spans], notes_as_text(list(link.notes))
        name = link.other.name(language).value
        seen = SeenLink(link.relation, link.other.iri, name, dates, note, link.node)
        seen.date_order = _date_order(tables, link.node) if dates else None
        own = {
            "area": next(area.id for area in AREAS[kind] if link.relation in area.relations),
            "seen": msgspec.json.encode(seen).decode(),
            "relation": link.relation,
            "dates": "; ".join(dates),
            "note": note,
        }
        fields += [(f"link.{number}.{name}", value) for name, value in own.items()]
    return fields


def _date_order(tables: Tables, node: str) -> DateOrder | None:
    """Returns the order of day and month in the file or the edit that states a relationship."""
    origins = StoredGraph(tables.database, tables.base).origins([group_of(f"<{node}>")])
    rows = tables.statement_rows(origin.item for origin in origins.get(f"<{node}>", ()))
    statements = (stated_by(row.item) for row in rows)
    return next(
        (each.source.date_order for each in statements if each and each.statement.dates), None
    )


def rows_of(kind: Kind, fields: Fields) -> list[Row]:
    """Returns the rows that a form has sent."""
    areas = {area.id: area for area in AREAS[kind] if area.relations}
    rows = []
    for name, value in fields.items():
        if (found := _ROW.fullmatch(name)) and value in areas:
            row = Row(int(found[1]), areas[value], fields)
            row.seen = _seen_link(row.get("seen"))
            rows.append(row)
    return sorted(rows, key=lambda row: row.number)


def _seen_link(text: str) -> SeenLink | None:
    try:
        seen = msgspec.json.decode(text, type=SeenLink)
    except msgspec.DecodeError:
        return None
    return seen if seen.relation in RELATIONS else None
