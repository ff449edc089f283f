"""Invents files from so few codes and names that they keep meeting in every way.

A row is a dictionary of cells. Every format is written from the same rows, so a row can move from
any file to any other.
"""

import csv
import io
from typing import NamedTuple

import yaml

from helpers import BASE, TURTLE

NAMES = ["Harbours and ports", "Forestry and game", "Old age pensions", "Railways", "Quarries"]
TYPES = ["Function", "Activity", "Task", "Mission", "MISSION"]
DATES = ["1900-1910", "1900/1910", "1920-1930", "1950-1900", "c. 1905-", "soon"]
STATUSES = ["Draft", "Draft", "Draft", "Final", "Deleted", "Checked"]
RELATIONS = [
    *("part of", "has part", "precedes", "follows", "associated with", "hierarchical", "temporal"),
    *("performed by", "documented by", "related resource"),
]
_SPELLINGS = [*["AB-{}"] * 8, "ab - {}", "AB-00{}", "GB/AB-{}", "code{:04}"]
_URIS = [
    "http://example.org/AB-{}",
    "http://example.org/AB-{}",
    "http://example.org/list-code{:04}",
]


class Inventor:
    """Makes cells and rows. `size` is the number of codes, and of names."""

    def __init__(self, chance, size):
        self.chance = chance
        self.size = size

    def number(self):
        return self.chance.randrange(self.size)

    def code(self):
        return self.chance.choice(_SPELLINGS).format(self.number())

    def name(self):
        name = NAMES[self.number() % len(NAMES)]
        return self.chance.choice([name, name, name, name, name.upper(), name[:3] + name[4:]])

    def uri(self):
        return self.chance.choice(_URIS).format(self.number())

    def reference(self):
        both = f"{self.name()} ({self.code()})"
        return self.chance.choice([*[self.code()] * 4, self.name(), self.name(), self.uri(), both])

    def node(self):
        """Returns a node for RDF, which may be one that we mint for another file."""
        kind = self.chance.choice(["function", "function", "agent", "record"])
        ours = f"<{BASE}{kind}/AB-{self.number()}>"
        return self.chance.choice([*[f"<{self.uri()}>"] * 3, f"_:b{self.number()}", ours])

    def row(self):
        choice = self.chance.choice
        cells_and_odds = {
            "code": (self.code(), 0.85),
            "name": (self.name(), 0.85),
            "other_name": (self.name(), 0.2),
            "french_name": (self.name(), 0.15),
            "type": (choice(TYPES), 0.6),
            "dates": (choice(DATES), 0.5),
            "status": (choice(STATUSES), 0.35),
            "uri": (self.uri(), 0.2),
            "history": (choice(["Founded early", "Reformed late"]), 0.3),
            "own": (choice(["red", "blue"]), 0.15),
            "parent": (self.reference(), 0.5),
            "body": (self.reference(), 0.3),
            "function": (self.reference(), 0.3),
            "relation": (choice(RELATIONS), 1),
            "target": (self.code(), 0.6),
            "target_name": (self.name(), 0.4),
            "target_uri": (self.uri(), 0.15),
            "target_type": (choice([*TYPES, "Person", "Series"]), 0.25),
            "number": (str(self.chance.randrange(1, 7)), 1),
            "parent_number": (str(self.chance.randrange(1, 7)), 0.7),
            "class": (choice(["Function", "Function", "Activity", "Agent", "Record"]), 1),
            "node": (self.node(), 1),
            "triple": (self.triple(), 0.8),
            "second_triple": (self.triple(), 0.5),
        }
        return {
            name: cell if self.chance.random() < odds else ""
            for name, (cell, odds) in cells_and_odds.items()
        }

    def triple(self):
        """Returns some Turtle in which @ stands for the row's own node."""
        other = self.node()
        link = self.chance.choice(["partOf", "hasPart", "precedes", "performedBy", "documentedBy"])
        return self.chance.choice(
            [
                *[f"@ isdf:{link} {other}"] * 4,
                f"@ isdf:parentUnit {other}",
                f"@ isdf:childUnit {other}",
                f"@ isdf:creator {other}",
                "@ a isdf:Mention",
                f"{other} a isdf:Mention",
                f'{other} rdfs:comment "Seen"',
                f"{other} isdf:status term:draft",
                f"{other} isdf:status :pending",
                f':pending skos:prefLabel "{self.chance.choice(STATUSES)}"',
                f"[] a isdf:FunctionDescription ; isdf:describes {other} ; isdf:status term:draft",
                f'[] a isdf:FunctionDescription ; isdf:describes @ ; isdf:descriptionIdentifier "{self.code()}"',
                f"[] a isdf:Performance ; isdf:function @ ; isdf:resource {other}",
                f"[] a isdf:HierarchicalRelationship ; isdf:broaderFunction {other} ; isdf:narrowerFunction @",
                '@ isdf:period _:shared . _:shared isdf:dateText "1900-1910"',
                f"@ isdf:externalUri <{self.uri()}>",
                f"@ isdf:functionType <{BASE}term/functionTypes/mission>",
                f"@ isdf:externalUri '{self.uri()}'",
                f"@ <{BASE}field/colour> 'green'",
                f":link isdf:function {other}",
                ":link a isdf:Performance",
                "@ isdf:nonsense 1",
                '@ :number "01"^^xsd:integer',
                "@ :number 1",
            ]
        )


def _sheet(rows, **columns):
    out = io.StringIO()
    lines = [[row[cell] for cell in columns.values()] for row in rows]
    csv.writer(out).writerows([list(columns), *lines])
    return out.getvalue()


_COMMON = {"identifier": "code", "dates": "dates", "status": "status", "uri": "uri"}
_NAMED = _COMMON | {"authorised_name": "name", "other_names": "other_name", "history": "history"}
_FUNCTION = _NAMED | {"type": "type", "part_of": "parent", "performed_by": "body"}
_LINK = {name: name for name in ("relation", "target_name", "target_uri", "target_type")}
_LINK["target_identifier"] = "target"


def _functions(rows):
    return _sheet(rows, **_FUNCTION, **{"authorised_name@fr": "french_name", "colour": "own"})


def _agents(rows):
    rows = [row | {"type": "Person" if row["type"] else "Corporate body"} for row in rows]
    return _sheet(rows, **_NAMED, entity_type="type", subordinate_to="parent", performs="function")


def _records(rows):
    links = {"parent_unit": "parent", "creator": "body", "documents": "function"}
    return _sheet(rows, **_COMMON, title="name", level="type", **links)


def _relationships(rows):
    rows = [row | {"code": row["function"] or row["code"] or row["name"]} for row in rows]
    return _sheet(rows, function="code", **_LINK, dates="dates", description="history")


def _atom(rows):
    """Writes one file of AtoM's export. A parent may be in another."""
    by_number = {row["number"]: row for row in rows}
    rows = [row | {"culture": "en", "level": "File"} for row in by_number.values()]
    numbers = {"legacyId": "number", "parentId": "parent_number"}
    control = {"levelOfDescription": "level", "publicationStatus": "status", "culture": "culture"}
    return _sheet(rows, **numbers, identifier="code", title="name", eventActors="body", **control)


def _yaml(rows):
    def cells(row, columns):
        return {name: row[cell] for name, cell in columns.items() if row[cell]}

    functions = [cells(row, _FUNCTION) | {"relationships": [cells(row, _LINK)]} for row in rows]
    return yaml.safe_dump({"functions": functions})


def _filled(row, *templates):
    """Joins those templates for which the row has a value. Each comes after the name of its cell."""
    pairs = zip(templates[::2], templates[1::2], strict=True)
    return "".join(template.format(row[cell]) for cell, template in pairs if row[cell])


def _unit(row):
    did = _filled(
        row,
        *("code", "<unitid>{}</unitid>", "name", "<unittitle>{}</unittitle>"),
        *("dates", "<unitdate>{}</unitdate>"),
        *("target", "<origination><corpname authfilenumber='{}'/></origination>"),
        *("target_name", "<origination><persname>{}</persname></origination>"),
    )
    access = _filled(row, "function", "<controlaccess><function>{}</function></controlaccess>")
    return f"<did>{did}</did>{access}\n"


def _ead(rows):
    """Writes the first row as the fonds. A row with a parent goes inside the one before it."""
    units, depth = "", 0
    for row in rows[1:]:
        if not row["parent"]:
            units, depth = units + "</c>" * depth, 0
        units, depth = f"{units}<c>{_unit(row)}", depth + 1
    header = "<eadheader><eadid>Guide</eadid></eadheader>"
    top = f"<archdesc level='fonds'>{_unit(rows[0])}<dsc>{units}{'</c>' * depth}</dsc></archdesc>"
    return f"<ead>{header}{top}</ead>"


def _eac_cpf(rows):
    """Writes the first row as the body, and the links of all the rows as its relations."""
    row = rows[0]
    status = "inProcess" if row["status"] == "Draft" else "approved"
    relations = ""
    for each in rows:
        kind = {"part of": "hierarchical-parent", "precedes": "temporal-later"}.get(
            each["relation"]
        )
        kind = kind or ("temporal" if each["dates"] else "hierarchical")
        address = _filled(each, "target", " xlink:href='{}'")
        entry = _filled(each, "target_name", "<relationEntry>{}</relationEntry>")
        relations += f"<cpfRelation cpfRelationType='{kind}'{address}>{entry}</cpfRelation>\n"
        relations += _filled(
            each,
            "function",
            "<functionRelation><relationEntry>{}</relationEntry></functionRelation>",
        )
    return f"""<eac-cpf xmlns="urn:isbn:1-931666-33-4" xmlns:xlink="http://www.w3.org/1999/xlink">
<control><recordId>{row["code"]}</recordId><publicationStatus>{status}</publicationStatus></control>
<cpfDescription><identity><entityType>corporateBody</entityType>
<nameEntry><part>{row["name"]}</part></nameEntry></identity>
<description>{_filled(row, "dates", "<existDates><date>{}</date></existDates>")}</description>
<relations>{relations}</relations></cpfDescription></eac-cpf>"""


def _our_rdf(rows):
    text = TURTLE
    for row in rows:
        name = "title" if row["class"] == "Record" else "authorisedName"
        text += _filled(
            row,
            *("class", "@ a isdf:{} .\n", "code", '@ isdf:identifier "{}" .\n'),
            *("name", f'@ isdf:{name} "{{}}" .\n', "history", '@ isdf:history "{}" .\n'),
            *(
                "dates",
                '@ isdf:period [ isdf:dateText "{}" ] .\n',
                "status",
                '@ isdf:status "{}" .\n',
            ),
            *("triple", "{} .\n", "second_triple", "{} .\n"),
        ).replace("@", row["node"])
    return text


def _skos(rows):
    text = TURTLE
    for row in rows:
        text += _filled(
            row,
            *("number", "@ a skos:Concept .\n", "code", '@ skos:notation "{}" .\n'),
            *("name", '@ skos:prefLabel "{}"@en .\n', "other_name", '@ skos:altLabel "{}" .\n'),
            *("history", '@ skos:scopeNote "{}" .\n', "target_uri", "@ skos:related <{}> .\n"),
            *("parent_number", "@ skos:broader :AB-{} .\n"),
        ).replace("@ ", f"<{row['uri']}> " if row["uri"] else f":AB-{row['number']} ")
    return text


# By the name of the file.
WRITERS = {
    "functions.csv": _functions,
    "agents.csv": _agents,
    "records.csv": _records,
    "relationships.csv": _relationships,
    "isad.csv": _atom,
    "functions.yaml": _yaml,
    "ead.xml": _ead,
    "eac.xml": _eac_cpf,
    "ours.ttl": _our_rdf,
    "skos.ttl": _skos,
}


class InventedFile(NamedTuple):
    """`format` is a key of WRITERS."""

    format: str
    scope: str
    rows: list

    def text(self):
        return WRITERS[self.format](self.rows)
