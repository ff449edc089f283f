"""Reads a snapshot of AtoM's database into descriptions and statements."""

from isdf_graph.model.descriptions import Reading
from isdf_graph.read.atom_database import descriptions, links
from isdf_graph.read.atom_database.identifiers import settle_identifiers
from isdf_graph.read.atom_database.rows import MARK, LeftOut, rows_of
from isdf_graph.read.atom_database.site import Site
from isdf_graph.read.file import File


def read(file: File) -> Reading | None:
    """Reads a snapshot, or returns None if the file is not one."""
    if not file.data.startswith(MARK):
        return None
    site = Site(file)
    descriptions.read_functions(site)
    if not site.reading.descriptions:
        site.reading.notices.append("the site has no descriptions of functions.")
    descriptions.read_actors(site, links.linked_actors(site))
    descriptions.read_records(site)
    descriptions.read_other_names(site)
    descriptions.read_maintenance_notes(site)
    descriptions.read_languages_and_scripts(site)
    links.read_relations(site)
    links.read_events(site)
    settle_identifiers(site)
    for row in rows_of(file, LeftOut):
        site.unmapped[row.name] += row.count
    site.reading.unmapped = dict(site.unmapped)
    site.entries.write_notices()
    return site.reading
