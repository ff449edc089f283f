"""The fields of each kind of description: one table for the sheets, YAML and the mapping."""

from dataclasses import dataclass
from typing import Literal

from isdf_graph.model.descriptions import Kind

# text: short values.  prose: one value, line breaks and all.  code: values with no language.
# term: a word from a term list.  link: references, stated with the shortcut of that name.
Form = Literal["text", "prose", "code", "term", "dates", "events", "link", "identifier", "uri"]


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    property: str
    form: Form
    help: str
    element: str = ""
    scheme: str = ""
    aliases: tuple[str, ...] = ()

    def in_control_area(self) -> bool:
        return self.element.startswith("5.4.") and self.form != "identifier"


_IDENTIFIER = Field(
    "identifier",
    "identifier",
    "identifier",
    "A code that no other description of this kind has.",
    "5.4.1",
    aliases=("id", "code", "reference code", "function identifier", "function id"),
)
_URI = Field("uri", "externalUri", "uri", "A URI that already names it elsewhere.")
_NAME = Field(
    "authorised_name",
    "authorisedName",
    "text",
    "The standard name.",
    "5.1.2",
    aliases=("name", "nom", "nombre", "nome", "名称", "nazwa", "function name"),
)
_PARALLEL = Field(
    "parallel_names", "parallelName", "text", "The name in other languages or scripts.", "5.1.3"
)
_OTHER = Field("other_names", "otherName", "text", "Synonyms, acronyms and older names.", "5.1.4")
_DATES = Field(
    "dates",
    "period",
    "dates",
    "When it existed: 1857-1935, 1988-, c. 1900.",
    "5.2.1",
    aliases=("date", "period"),
)
_DESCRIPTION = Field(
    "description",
    "description",
    "prose",
    "What it is, or is for.",
    "5.2.2",
    aliases=("definition", "scope note", "explanatory note"),
)
_HISTORY = Field("history", "history", "prose", "How it changed over time.", "5.2.3")
_LEGISLATION = Field("legislation", "legislation", "text", "The laws that it rests on.", "5.2.4")
_CONTEXT = Field(
    "general_context", "generalContext", "prose", "Its social or political setting.", "ISAF 5.2.5"
)
_STATUS = Field(
    "status", "status", "term", "Draft, Final, Revised or Deleted.", "5.4.4", "statuses"
)
_TITLE = Field("title", "title", "text", "The title.")
_RESOURCE_TYPE = Field(
    "resource_type",
    "resourceType",
    "term",
    "What kind of thing it is.",
    "ISAF 7.2",
    "resourceTypes",
)

_FUNCTION = (
    _IDENTIFIER,
    Field(
        "type",
        "functionType",
        "term",
        "Function, Subfunction, Business process, Activity, Task, Transaction or a term of yours.",
        "5.1.1",
        "functionTypes",
        ("function type",),
    ),
    _NAME,
    _PARALLEL,
    _OTHER,
    Field("hidden_names", "hiddenName", "text", "Names that are searched for, and never shown."),
    Field("classification", "classification", "text", "Its code in a scheme.", "5.1.5"),
    _DATES,
    _DESCRIPTION,
    _HISTORY,
    _LEGISLATION,
    Field("domain", "domain", "text", "The field in which it lies.", "ISAF 5.1.5"),
    _CONTEXT,
    Field("institution", "institution", "text", "Who answers for the description.", "5.4.2"),
    Field("rules", "rules", "text", "The standards that the description follows.", "5.4.3"),
    _STATUS,
    Field(
        "level_of_detail",
        "levelOfDetail",
        "term",
        "Minimal, Partial or Full.",
        "5.4.5",
        "levelsOfDetail",
    ),
    Field(
        "maintenance_dates",
        "maintenanceEvent",
        "events",
        "The steps in the description's life: Created 2006-10-19, Revised 2007-05.",
        "5.4.6",
    ),
    Field("language", "language", "code", "The description's ISO 639-2 code, as eng.", "5.4.7"),
    Field("script", "script", "code", "The description's ISO 15924 code, as Latn.", "5.4.7"),
    Field("sources", "sources", "text", "The works that were consulted.", "5.4.8"),
    Field(
        "maintenance_notes", "maintenanceNote", "prose", "How the description was made.", "5.4.9"
    ),
    _URI,
    Field("part_of", "partOf", "link", "The identifier or name of each broader function."),
    Field("performed_by", "performedBy", "link", "The identifier or name of each body."),
    Field("documented_by", "documentedBy", "link", "The identifier or title of each record."),
)
_AGENT = (
    _IDENTIFIER,
    Field(
        "entity_type",
        "entityType",
        "term",
        "Corporate body, Person or Family.",
        scheme="entityTypes",
        aliases=("type of entity", "type d'entité", "tipo de entidad", "tipo de entidade"),
    ),
    _NAME,
    _PARALLEL,
    _OTHER,
    _DATES,
    _DESCRIPTION,
    _HISTORY,
    _LEGISLATION,
    _CONTEXT,
    Field("function_notes", "functionNote", "prose", "Prose about its functions."),
    _STATUS,
    _URI,
    Field("subordinate_to", "subordinateTo", "link", "The identifier or name of each superior."),
    Field("performs", "performs", "link", "The identifier or name of each function."),
)
_RECORD = (
    _IDENTIFIER,
    _TITLE,
    _OTHER,
    Field("level", "level", "term", "Fonds, Series, File, Item and so on.", scheme="recordLevels"),
    _DATES,
    Field("extent", "extent", "text", "How much there is, and on what medium."),
    _DESCRIPTION,
    _HISTORY,
    _STATUS,
    _URI,
    Field("creator", "creator", "link", "The identifier or name of each creator."),
    Field("parent_unit", "parentUnit", "link", "The identifier or title of the unit above."),
    Field("documents", "documents", "link", "The identifier or name of each function."),
)
_RESOURCE = (_IDENTIFIER, _TITLE, _OTHER, _RESOURCE_TYPE, _DATES, _DESCRIPTION, _URI)

FIELDS: dict[Kind, dict[str, Field]] = {
    kind: {field.name: field for field in fields}
    for kind, fields in (
        (Kind.FUNCTION, _FUNCTION),
        (Kind.AGENT, _AGENT),
        (Kind.RECORD, _RECORD),
        (Kind.RESOURCE, _RESOURCE),
    )
}

RELATIONSHIP_FIELDS = {
    field.name: field
    for field in (
        Field(
            "function",
            "function",
            "identifier",
            "The identifier or name of the function.",
            "5.4.1",
            aliases=(
                "subject",
                "identifier",
                "id",
                "function id",
                "function identifier",
                "fonction",
                "función",
                "função",
                "機能",
                "funkcja",
            ),
        ),
        Field(
            "relation",
            "category",
            "identifier",
            "Part of, has part, precedes, follows, associated with, performed by, documented by, "
            "related resource, or an ISDF category.",
            "5.3.3",
            aliases=(
                "relationship",
                "relation type",
                "relationship type",
                "relación",
                "relação",
                "relacionamento",
                "関係",
                "relacja",
            ),
        ),
        Field(
            "target_identifier",
            "",
            "identifier",
            "The identifier of the other end.",
            aliases=(
                "target id",
                "identifiant de la cible",
                "identificador del destino",
                "identificador do destino",
                "対象の識別子",
                "identyfikator celu",
            ),
        ),
        Field(
            "target_name",
            "statedName",
            "prose",
            "The name or title of the other end.",
            aliases=(
                "target title",
                "nom de la cible",
                "nombre del destino",
                "nome do destino",
                "対象の名称",
                "nazwa celu",
            ),
        ),
        Field(
            "target",
            "relatedFunction",
            "identifier",
            "The other end in one value: an identifier, a name, or Name (identifier).",
            "5.3.1 6.1",
        ),
        Field("target_uri", "", "uri", "The URI of the other end."),
        Field(
            "target_type",
            "statedType",
            "identifier",
            "What the other end is: Activity, Corporate body, Series, Publication.",
            "5.3.2 ISAF 7.2",
        ),
        Field("description", "note", "prose", "The nature of the relationship.", "5.3.4 6.2 5.2.2"),
        Field(
            "dates",
            "period",
            "dates",
            "When the relationship held.",
            "5.3.5 6.3",
            aliases=("date", "period"),
        ),
    )
}

# A sheet may give a period in two columns. They are read into `dates`, and never written.
_STARTS = """start date, date start, start year, started, from, date from, from date, from year,
    year from, valid from, begin, begin date, beginning, beginning date, first year, earliest date,
    established, date established, founded, début, date de début, date début, année de début,
    depuis, inicio, fecha de inicio, fecha inicio, fecha inicial, año de inicio, desde,
    data de início, data início, data inicial, ano de início, 開始, 開始日, 開始年, 開始年月日, 始期,
    początek, data początkowa, data rozpoczęcia, data od, rok od, od, Beginn, Anfang, Startdatum,
    Anfangsdatum, Datum von, Laufzeit von, von, inizio, data di inizio, data inizio, data iniziale,
    dal, begindatum, beginjaar, datum van, van"""
_ENDS = """end date, date end, end year, ended, to, date to, to date, to year, year to, valid to,
    valid until, until, last year, latest date, abolished, date abolished, dissolved, ceased, fin,
    date de fin, date fin, année de fin, jusqu'à, fecha de fin, fecha fin, fecha final,
    fecha de término, año de fin, hasta, fim, término, data de fim, data fim, data final,
    data de término, ano de fim, até, 終了, 終了日, 終了年, 終了年月日, 終期, koniec, data końcowa,
    data zakończenia, data do, rok do, do, Ende, Enddatum, Datum bis, Laufzeit bis, bis, fine,
    data di fine, data fine, data finale, al, einde, einddatum, eindjaar, datum tot, tot"""
PERIOD_ENDS = {
    name: Field(name, "", "dates", help_text, aliases=tuple(map(str.strip, headers.split(","))))
    for name, help_text, headers in (
        ("start", "The first year or day, where the dates are in two columns.", _STARTS),
        ("end", "The last year or day. If it is empty, the end is not known.", _ENDS),
    )
}

# The field that holds a description's main name, and the class of each kind.
NAME_FIELD = {
    Kind.FUNCTION: "authorised_name",
    Kind.AGENT: "authorised_name",
    Kind.RECORD: "title",
    Kind.RESOURCE: "title",
}
TYPE_FIELD = {
    Kind.FUNCTION: "type",
    Kind.AGENT: "entity_type",
    Kind.RECORD: "level",
    Kind.RESOURCE: "resource_type",
}
PARENT_FIELD = {Kind.FUNCTION: "part_of", Kind.RECORD: "parent_unit"}
CLASSES = {
    Kind.FUNCTION: "Function",
    Kind.AGENT: "Agent",
    Kind.RECORD: "Record",
    Kind.RESOURCE: "OtherResource",
}
