"""Makes descriptions of AtoM's functions, authority records and archival descriptions."""

from isdf_graph.common.text import is_placeholder, one_line
from isdf_graph.model.descriptions import Description, Kind, Reference, Statement
from isdf_graph.rdf.ntriples import Text
from isdf_graph.read.atom_database import ids, rows
from isdf_graph.read.atom_database.languages import language_code, listed_codes
from isdf_graph.read.atom_database.rows import things_of
from isdf_graph.read.atom_database.site import Site, add_value
from isdf_graph.read.xml.elements import listed_functions

# Our field for each of AtoM's columns.
_FUNCTION_FIELDS = {
    "authorized_form_of_name": "authorised_name",
    "classification": "classification",
    "dates": "dates",
    "description": "description",
    "history": "history",
    "legislation": "legislation",
    "institution_identifier": "institution",
    "rules": "rules",
    "revision_history": "maintenance_dates",
    "sources": "sources",
}
_AGENT_FIELDS = {
    "authorized_form_of_name": "authorised_name",
    "dates_of_existence": "dates",
    "history": "history",
    "mandates": "legislation",
    "internal_structures": "description",
    "general_context": "general_context",
}
_RECORD_FIELDS = {
    "title": "title",
    "alternate_title": "other_names",
    "extent_and_medium": "extent",
    "archival_history": "history",
    "scope_and_content": "description",
}


def _code(cell: str | None) -> str:
    """Returns an identifier, or "" for a placeholder such as “n/a”."""
    code = one_line(cell or "")
    return "" if is_placeholder(code) else code


def read_functions(site: Site) -> None:
    for cultures in things_of(site.file, rows.Function):
        row = cultures[0]
        function = site.describe(Kind.FUNCTION, row)
        function.identifier = _code(row.description_identifier)
        site.add_term(function, "type", row.type_id)
        site.add_term(function, "status", row.description_status_id)
        site.add_term(function, "level_of_detail", row.description_detail_id)
        for column, name in _FUNCTION_FIELDS.items():
            site.add_column(function, name, cultures, column)


def read_actors(site: Site, linked: set[int | None]) -> None:
    """Reads the authority records, and those of the repositories that are linked to."""
    for cultures in things_of(site.file, rows.Actor):
        row = cultures[0]
        if row.id in site.repositories and row.id not in linked:
            site.unmapped["repositories"] += 1
            continue
        agent = site.describe(Kind.AGENT, row)
        own_code, body_code = (
            _code(row.description_identifier),
            _code(row.corporate_body_identifiers),
        )
        agent.identifier = own_code or body_code
        if own_code and body_code:
            agent.aliases.append(body_code)
            agent.extras["other identifier"] = [Text(body_code)]
        site.add_term(agent, "entity_type", row.entity_type_id)
        site.add_term(agent, "status", row.description_status_id)
        for column, name in _AGENT_FIELDS.items():
            site.add_column(agent, name, cultures, column)
        _read_free_text_functions(site, agent, cultures)


def _read_free_text_functions(site: Site, agent: Description, cultures: list[rows.Actor]) -> None:
    """Takes a plain list in an authority record as the names of functions, and prose as a note."""
    for number, text in enumerate(site.texts(cultures, "functions", agent.place)):
        is_translation = number > 0
        names = [] if is_translation else listed_functions(text.value)
        if not names:
            add_value(agent, "function_notes", text)
        for name in names:
            target = Reference((Kind.FUNCTION,), names=[Text(name, text.language)])
            statement = Statement(agent.place, site.reference(cultures[0].id), "performs", target)
            site.reading.statements.append(statement)


def read_records(site: Site) -> None:
    """Reads the archival descriptions, each with the link to its parent."""
    parents = []
    for cultures in things_of(site.file, rows.Record):
        row = cultures[0]
        record = site.describe(Kind.RECORD, row)
        record.identifier = _code(row.identifier)
        site.add_term(record, "level", row.level_of_description_id)
        for column, name in _RECORD_FIELDS.items():
            site.add_column(record, name, cultures, column)
        if row.is_unpublished:
            record.values["status"] = [Text("Draft")]
            site.entries.remark(
                "AtoM has not published this. It is imported with the status Draft.", record.place
            )
        if row.parent_id not in (None, ids.ROOT_RECORD):
            parents.append((record.place, row.id, row.parent_id))
    for place, child_id, parent_id in parents:
        parent = site.description(parent_id)
        if parent_id is None or parent is None or parent.kind is not Kind.RECORD:
            site.entries.remark("its parent is not in the database, so it has none.", place)
            continue
        child = site.reference(child_id)
        site.reading.statements.append(
            Statement(place, child, "parentUnit", site.reference(parent_id))
        )


def read_other_names(site: Site) -> None:
    for cultures in things_of(site.file, rows.OtherName):
        row = cultures[0]
        if owner := site.description(row.object_id):
            is_parallel = row.type_id == ids.PARALLEL_NAME and owner.kind is not Kind.RECORD
            name = "parallel_names" if is_parallel else "other_names"
            site.add_column(owner, name, cultures, "name")


def read_maintenance_notes(site: Site) -> None:
    for cultures in things_of(site.file, rows.MaintenanceNote):
        function = site.description(cultures[0].object_id)
        if function and function.kind is Kind.FUNCTION:
            site.add_column(function, "maintenance_notes", cultures, "content")


def read_languages_and_scripts(site: Site) -> None:
    for cultures in things_of(site.file, rows.Property):
        function = site.description(cultures[0].object_id)
        if function and function.kind is Kind.FUNCTION:
            name = "script" if cultures[0].name.strip().lower() == "script" else "language"
            # AtoM shows only the list of the source culture.
            for text in site.texts(cultures, "value", function.place)[:1]:
                _add_codes(site, function, name, text.value)


def _add_codes(site: Site, function: Description, name: str, serialised: str) -> None:
    codes = listed_codes(serialised)
    if codes is None:
        message = f"its list of {name}s cannot be read, so it is kept as text."
        site.entries.remark(message, function.place)
        function.extras.setdefault(f"unread {name}s", []).append(Text(serialised))
        return
    for code in codes:
        if name == "language":
            code, variant = language_code(code)
            if variant:
                site.unmapped["regional variants in lists of languages"] += 1
        add_value(function, name, Text(code))
