"""What happens when two people have changed the same element: the later must pick a value."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from isdf_graph.common.database import hashed
from isdf_graph.link.entities import Entity
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.edits import column_name, in_language, with_language
from isdf_graph.rdf.ntriples import Text
from isdf_graph.store.edits.descriptions import Request
from isdf_graph.store.edits.elements import agree, is_link_column
from isdf_graph.store.edits.finding import name_of

Seen = dict[str, list[str]]
MINE, THEIRS = "mine", "theirs"


@dataclass(frozen=True)
class Clash:
    """An element that someone else, or an import, has changed since the person saw it.

    `column` is empty for a link. `key` changes with `theirs`, so that a pick holds only for the value
    that was shown. `keep` is the pick, or is empty while there is none.
    """

    key: str
    step: int
    subject: str
    kind: str
    column: str
    mine: tuple[str, ...]
    theirs: tuple[str, ...]
    author: str
    keep: str

    @property
    def is_about_links(self) -> bool:
        return not self.column or is_link_column(Kind(self.kind), self.column)


class Clashes:
    """Collects the clashes of one change. `picks` has “mine” or “theirs” by a clash's key."""

    def __init__(self, picks: Mapping[str, str]) -> None:
        self._picks = picks
        self.found: list[Clash] = []
        self.step = 0

    def keeps_theirs(
        self,
        entity: Entity,
        column: str,
        mine: Iterable[str],
        theirs: Iterable[str],
        link: str = "",
    ) -> bool:
        """Records a clash, and tells whether the person has picked the other's value."""
        theirs = tuple(theirs)
        key = f"{hashed(repr((entity.id, column, link, theirs))):x}"
        keep = self._picks.get(key, "")
        element = (
            entity.edit.elements.get(column.partition("@")[0]) if entity.edit and column else None
        )
        self.found.append(
            Clash(
                *(key, self.step, name_of(entity), entity.kind, column, tuple(mine), theirs),
                author=element.author if element else "",
                keep=keep if keep in (MINE, THEIRS) else "",
            )
        )
        return keep == THEIRS

    def weigh_values(
        self, entity: Entity, request: Request, present: list[Text], name: str, seen: Seen
    ) -> Seen:
        """Holds a field's new values against those that were seen. Returns its present ones by column."""
        is_seen = any(name in (column, column.rpartition("@")[0]) for column in seen)
        languages = {text.language for text in (*present, *request.values[name])}
        now = {}
        for language in sorted(languages or {""}):
            column = column_name(name, language)
            theirs, mine = (in_language(side, language) for side in (present, request.values[name]))
            before = [Text(value, language) for value in seen.get(column, ())]
            own, now[column] = ([text.value for text in side] for side in (mine, theirs))
            if not is_seen or any(
                agree(entity.kind, name, theirs, each) for each in (before, mine)
            ):
                continue
            is_untouched = agree(entity.kind, name, mine, before)
            if is_untouched or self.keeps_theirs(entity, column, own, now[column]):
                request.values[name] = with_language(request.values[name], language, theirs)
        return now

    def weigh_links(
        self, entity: Entity, request: Request, name: str, theirs: list[str], seen: list[str] | None
    ) -> None:
        """Does the same for a column of links that is set whole."""
        mine = [text.value for text in request.links[name]]

        is_changed_since = seen is not None and theirs not in (sorted(seen), sorted(mine))
        if is_changed_since and self.keeps_theirs(entity, name, mine, theirs):
            del request.links[name]
