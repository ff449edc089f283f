"""A box in which someone names a description, and picks it from those that the name may mean.

A pick is sent as the IRI and the text that was in the box, so it ends when that text is changed.
"""

from isdf_api.web.desk.access import Fields
from isdf_api.web.desk.saving import reading
from isdf_api.web.page import Page
from isdf_graph.browse.index import Item
from isdf_graph.browse.search import reconcile, suggest
from isdf_graph.model.descriptions import Kind
from isdf_graph.store.edits.finding import Finder

_MOST = 6
# Names that are this alike, out of 100, are offered as similar.
_ALIKE = 72


def pick_of(item: Item, text: str) -> str:
    return f"{item.iri} {text}"


def picked(fields: Fields, name: str) -> str:
    """Returns the IRI that has been picked for what is in a box, if any has."""
    iri = ""
    for pick in fields.getlist(f"{name}.pick"):
        address, _, text = pick.partition(" ")
        if pick and text.split() == fields.get(name, "").split():
            iri = address
    return iri


def named(fields: Fields, name: str) -> str:
    """Returns the IRI that has been picked, or else the text in the box."""
    return picked(fields, name) or fields.get(name, "").strip()


def filled(page: Page, name: str, item: Item | None) -> list[tuple[str, str]]:
    """Returns the fields of a box in which this has been picked."""
    if item is None:
        return []
    text = item.name(page.language).value
    return [(name, text), (f"{name}.pick", pick_of(item, text))]


def similar(page: Page, text: str, kind: str, besides: str = "") -> list[Item]:
    """Returns the descriptions of a kind whose names are like a text, the likeliest first."""
    text = text.strip()[:200]
    if not text:
        return []
    scored = reconcile(page.publication.index, text, [kind], _MOST + 1)
    found = [item for item, score, _ in scored if score >= _ALIKE]
    found += [item for item in page.drafts(text, kind, _MOST, names_only=True) if not item.mention]
    return [item for item in found if item.iri != besides][:_MOST]


def candidates(page: Page, text: str, kind: str | None, besides: str = "") -> list[Item]:
    """Returns what a text may mean: the things whose names it starts, and those with a similar name."""
    if not text.strip():
        return []
    found = suggest(page.publication.index, text[:200], kind, _MOST)
    found += page.drafts(text[:200], kind, _MOST, names_only=True)
    found += similar(page, text, kind) if kind else []
    return list({item.iri: item for item in found if item.iri != besides}.values())[:_MOST]


def with_only_match(page: Page, fields: Fields, name: str, kind: str) -> Fields:
    """Returns the fields with a pick for a box, if its text is the name or the code of just one thing."""
    text = fields.get(name, "")
    if picked(fields, name) or not text.strip():
        return fields
    with reading(page) as (_, tables):
        found = Finder(tables, kinds=[Kind(kind)]).matches(text)
    item = page.index.item(found[0].iri[1:-1]) if len(found) == 1 else None
    return (
        Fields([*fields.multi_items(), (f"{name}.pick", pick_of(item, text))]) if item else fields
    )
