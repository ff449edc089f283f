"""What one file says. The catalogue stores these by field name, so a field may be added, with a
default, but never renamed or given another meaning.
"""

from enum import StrEnum

from msgspec import Struct

from isdf_graph.dates import DateOrder
from isdf_graph.rdf.ntriples import Text, Triple

# Stands for the store's base IRI where an RDF file has relative IRIs and no base of its own.
RELATIVE_BASE = "https://base.invalid/"


class Kind(StrEnum):
    FUNCTION = "function"
    AGENT = "agent"
    RECORD = "record"
    RESOURCE = "resource"


class Description(Struct, omit_defaults=True):
    """A function, agent, record or other resource.

    `values` is keyed by the names in `fields.py`, and `extras` by the user's own headers.
    `node` is set where the file is RDF in our vocabulary: its triples then are the description,
    and the rest serves only to link to it. `aliases` are other codes that references may use.
    `full_identifier` is for a record whose own is missing, or is unique only under its parent.
    """

    kind: Kind
    place: str
    identifier: str = ""
    uri: str = ""
    values: dict[str, list[Text]] = {}
    extras: dict[str, list[Text]] = {}
    aliases: list[str] = []
    full_identifier: str = ""
    type_derived: bool = False
    node: str = ""
    scope: str = ""
    mention: bool = False


class Reference(Struct, omit_defaults=True):
    """How a file names one end of a relationship.

    `kinds` are searched in order, and a Mention gets the first. `local` is the position of a
    description in the same file. `either` is a text that may be an identifier or a name.
    A `token` may name the target, but may as well name a vocabulary or a file that we lack.
    `register` is the authority file that the identifier comes from, if it is not the archive's own.
    """

    kinds: tuple[Kind, ...]
    local: int | None = None
    identifier: str = ""
    uri: str = ""
    names: list[Text] = []
    either: str = ""
    token: str = ""
    type: str = ""
    register: str = ""


class Statement(Struct, omit_defaults=True):
    """A relationship, as one end states it. `relation` is a key of `relations.RELATIONS`."""

    place: str
    subject: Reference
    relation: str
    target: Reference
    category: str = ""
    notes: list[Text] = []
    dates: list[str] = []
    extras: dict[str, list[Text]] = {}


class Reading(Struct, omit_defaults=True):
    """All that was read from one file.

    `triples` go into the graph as they are. For each of their subjects, `places` gives the line,
    and `owners` the node that a period or an event belongs to. `unmapped` counts, by name, the
    elements that have no place in the graph.
    """

    format: str
    descriptions: list[Description] = []
    statements: list[Statement] = []
    triples: list[Triple] = []
    places: dict[str, str] = {}
    owners: dict[str, str] = {}
    native: bool = False
    date_order: DateOrder | None = None
    notices: list[str] = []
    unmapped: dict[str, int] = {}


class Options(Struct, omit_defaults=True, frozen=True):
    """The choices that a user made when importing a file."""

    scope: str = ""
    date_order: DateOrder | None = None
    encoding: str = ""
    function_type: str = ""
    columns: tuple[tuple[str, str], ...] = ()
    sheets: tuple[str, ...] = ()
    kind: str = ""
    defaults: tuple[tuple[str, str], ...] = ()


class Source(Struct, frozen=True):
    """An imported file, under a name that no other source has.

    `id` stays the same when the file is imported again. What an edit made has id 0 and no name.
    """

    id: int
    name: str
    scope: str = ""
    date_order: DateOrder | None = None
