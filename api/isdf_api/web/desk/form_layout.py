"""The areas of each kind's form, in the standard's order, with a line of help for each element."""

from typing import NamedTuple

from isdf_graph.common.i18n import translatable
from isdf_graph.model.descriptions import Kind


class Area(NamedTuple):
    """A part of a form, which has `fields` or else `relations`.

    `elements` are the standard's numbers for a link's other end, type, relation, note and dates.
    """

    id: str
    title: str
    fields: tuple[str, ...] = ()
    relations: tuple[str, ...] = ()
    elements: tuple[str, ...] = ("",) * 5


def _fields(id: str, title: str, names: str) -> Area:
    return Area(id, title, tuple(names.split()))


def _links(id: str, title: str, names: str, elements: tuple[str, ...] = ("",) * 5) -> Area:
    return Area(id, title, (), tuple(names.split()), elements)


_IDENTITY, _CONTEXT = translatable("Identity"), translatable("Context")
_RELATIONSHIPS, _CONTROL = translatable("Relationships"), translatable("Control")
OTHER = translatable("Other information")

AREAS = {
    Kind.FUNCTION: (
        _fields(
            "identity",
            _IDENTITY,
            "type authorised_name parallel_names other_names classification domain",
        ),
        _fields("context", _CONTEXT, "dates description history legislation general_context"),
        _links(
            "relationships",
            _RELATIONSHIPS,
            "partOf hasPart follows precedes associatedWith hierarchical temporal",
            ("5.3.1", "5.3.2", "5.3.3", "5.3.4", "5.3.5"),
        ),
        _fields(
            "control",
            _CONTROL,
            "identifier institution rules status level_of_detail maintenance_dates language script "
            "sources maintenance_notes",
        ),
        _links(
            "linked",
            translatable("Bodies, records and other resources"),
            "performedBy documentedBy relatedResource",
            ("6.1", "", "", "6.2", "6.3"),
        ),
        _fields("other", OTHER, "uri hidden_names"),
    ),
    Kind.AGENT: (
        _fields(
            "identity",
            _IDENTITY,
            "entity_type authorised_name parallel_names other_names identifier",
        ),
        _fields(
            "context",
            _CONTEXT,
            "dates description history legislation general_context function_notes",
        ),
        _links(
            "relationships",
            _RELATIONSHIPS,
            "performs subordinateTo hasSubordinate hasPredecessor hasSuccessor associatedWithAgent "
            "creatorOf resourceOf",
        ),
        _fields("other", OTHER, "status uri"),
    ),
    Kind.RECORD: (
        _fields("identity", _IDENTITY, "identifier title other_names level dates extent"),
        _fields("context", _CONTEXT, "description history"),
        _links(
            "relationships", _RELATIONSHIPS, "documents creator parentUnit childUnit resourceOf"
        ),
        _fields("other", OTHER, "status uri"),
    ),
    Kind.RESOURCE: (
        _fields(
            "identity",
            _IDENTITY,
            "resource_type title other_names identifier dates description uri",
        ),
        _links("relationships", _RELATIONSHIPS, "resourceOf"),
        _fields("other", OTHER, ""),
    ),
}

HELP = {
    "type": translatable("Its place in the hierarchy. Choose a term, or write one of your own."),
    "entity_type": translatable("Whether it is a corporate body, a person or a family."),
    "level": translatable("Its level of description. Choose a term, or write one of your own."),
    "resource_type": translatable(
        "What kind of thing it is. Choose a term, or write one of your own."
    ),
    "authorised_name": translatable(
        "The one name by which it is cited. Add a place if others share it."
    ),
    "title": translatable("The title by which it is cited."),
    "parallel_names": translatable(
        "Its official names in other languages or scripts, one on each line."
    ),
    "other_names": translatable("Synonyms, acronyms and older names, one on each line."),
    "hidden_names": translatable("Names that a search finds, and no page shows, one on each line."),
    "classification": translatable("Its code in a classification scheme, one on each line."),
    "domain": translatable("The field of activity in which it lies, one on each line."),
    "dates": translatable(
        "Write them as you would: 1857-1935, 1988-, c. 1900. Separate several with “;”."
    ),
    "extent": translatable("How much there is, and on what medium."),
    "description": translatable("What it is, and what it is for."),
    "history": translatable("How it came about, and how it changed over time."),
    "legislation": translatable("The laws and other mandates that it rests on, one on each line."),
    "general_context": translatable("The social, economic or political setting."),
    "function_notes": translatable(
        "Its functions in prose. To link to a function, add a link below."
    ),
    "identifier": translatable(
        "A code that no other description of this kind has. Its address is made from it."
    ),
    "institution": translatable("Who answers for this description, one on each line."),
    "rules": translatable(
        "The standards and conventions that this description follows, one on each line."
    ),
    "status": translatable("A draft may be saved with faults."),
    "level_of_detail": translatable("How full this description is."),
    "maintenance_dates": translatable("One step on each line, such as: Created 2006-10-19"),
    "language": translatable("The language of this description, as an ISO 639-2 code such as eng."),
    "script": translatable("The script of this description, as an ISO 15924 code such as Latn."),
    "sources": translatable("The works that were consulted, one on each line."),
    "maintenance_notes": translatable("Who made or changed this description, and how."),
    "uri": translatable("A URI that already names it elsewhere."),
}
