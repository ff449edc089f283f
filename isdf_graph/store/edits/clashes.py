"""What happens when two people have changed the same element: the later must pick a value."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from isdf_graph.common.database import hashed
from isdf_graph.link.entities import Entity
from isdf_graph.store.edits.finding import name_of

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
