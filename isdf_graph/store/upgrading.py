"""Brings a store that an earlier release made up to date, and says what that changed."""

from collections import Counter
from collections.abc import Sequence

from isdf_graph.common.memory import no_collection
from isdf_graph.common.settings import Settings
from isdf_graph.common.text import counted, listed
from isdf_graph.link.entities import own_path
from isdf_graph.link.linker import Linked, link
from isdf_graph.link.moves import find_moves
from isdf_graph.model.descriptions import Reading, Source
from isdf_graph.read.paths import Notify
from isdf_graph.store.catalogue import UPGRADE, Addresses, Catalogue, Entry, source_names
from isdf_graph.store.drafts import drafts_in, publishing_notice
from isdf_graph.store.history import changes
from isdf_graph.store.rereading import reread

_MOST_NAMED = 5


@no_collection()
def upgrade(
    catalogue: Catalogue, settings: Settings, text: str, notify: Notify, progress: Notify
) -> None:
    """`text` is that of the settings. The caller holds the lock."""
    before, latest = catalogue.entries(), len(catalogue.revisions())
    result = reread(catalogue, before, settings, progress)
    kept = catalogue.readings(each.content for each in before)
    readings = {each.path: kept[each.content] for each in before}
    progress("Looking for IRIs that have moved")
    old = _linked(before, readings, settings)
    is_same = not result.changed and not result.refusals
    moves = find_moves(
        old, old if is_same else _linked(result.entries, readings | result.changed, settings)
    )
    addresses = Addresses(moves.gone, moves.guessed | moves.moved)
    if settings.withhold_drafts:
        # That release answered 410 for any draft that had been taken out, which gave it away.
        drafts = _paths_of_drafts(catalogue)
        published = {each.path for each in old.distinct if each.path not in drafts}
        addresses = Addresses(moves.gone & published, addresses.moved, drafts)
    catalogue.commit(UPGRADE, result.entries, result.contents, text, addresses)
    notify(
        f"An earlier release made this store, so its {counted(len(before), 'source')} "
        f"{'has' if len(before) == 1 else 'have'} been read again."
        + " No description has changed."
        * is_same
    )
    for refusal in result.refusals:
        notify(refusal)
    if not is_same:
        notify(_summary(catalogue, sorted(result.changed), latest))
    if moves.moved:
        notify(f"IRIs that have moved, and now redirect: {len(moves.moved):,}.")
    if notice := publishing_notice(result.changed.values(), settings, catalogue.path.parent):
        notify(notice)


def _linked(entries: Sequence[Entry], readings: dict[str, Reading], settings: Settings) -> Linked:
    sources = [
        Source(name, readings[each.path], each.options.scope, each.path)
        for name, each in zip(source_names(entries), entries, strict=True)
    ]
    return link(sources, settings.base_iri, misspelt=set())


def _paths_of_drafts(catalogue: Catalogue) -> set[str]:
    """The descriptions that have been drafts in every revision that had them."""
    drafts, others = set[str](), set[str]()
    for content, scope in {(each.content, each.options.scope) for each in catalogue.all_entries()}:
        reading = catalogue.readings([content])[content]
        withheld = drafts_in(reading, with_units_below=True)
        for position, description in enumerate(reading.descriptions):
            (drafts if position in withheld else others).add(own_path(description, scope))
    return drafts - others


def _summary(catalogue: Catalogue, paths: list[str], latest: int) -> str:
    names = [path.rpartition("/")[2] for path in paths]
    files = listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "source")
    subjects = {
        (each.change, each.kind, each.subject) for each in changes(catalogue, latest, latest + 1)
    }
    counts = Counter(change for change, _, _ in subjects)
    tally = ", ".join(f"{counts[each]:,} {each}" for each in ("changed", "added", "removed"))
    return (
        f"The reading of {files} is corrected. " * bool(names)
        + f"Descriptions: {tally}. To see how, run: isdf diff {latest} {latest + 1}"
    )
