"""Gives each description a code that no other of its kind has. AtoM requires none, and checks none."""

from collections import Counter

from isdf_graph.model.descriptions import Description, Kind
from isdf_graph.rdf.ntriples import Text
from isdf_graph.read.atom_database.site import Site
from isdf_graph.read.hierarchy import name_units


def settle_identifiers(site: Site) -> None:
    """Puts its slug in the place of each identifier that is missing or shared."""
    name_units(site.reading, site.slugs)
    for kind in (Kind.FUNCTION, Kind.AGENT, Kind.RECORD):
        _settle(site, kind)


def _code(description: Description) -> str:
    return description.full_identifier or description.identifier


def _settle(site: Site, kind: Kind) -> None:
    descriptions = site.reading.descriptions
    uses = Counter(_code(each) for each in descriptions if each.kind is kind)
    # References ignore case, so a slug must differ by more than that from every other code.
    taken = {code.casefold() for code in uses}
    for position, description in enumerate(descriptions):
        code = _code(description)
        if description.kind is not kind or (code and uses[code] == 1):
            continue
        slug = site.slugs[position]
        while slug.casefold() in taken:
            slug = f"atom-{slug}"
        taken.add(slug.casefold())
        if kind is Kind.RECORD:
            description.full_identifier = slug
            continue
        description.identifier = slug
        if code:
            description.extras.setdefault("other identifier", []).append(Text(code))
            message = (
                f"“{code}” is the identifier of several descriptions, so each goes by its slug."
            )
        else:
            message = "it has no identifier, so it goes by its slug."
        site.entries.remark(message, description.place)
