"""Finds the identifiers in a file that prove to be placeholders."""

from collections.abc import Iterator
from typing import NamedTuple

from isdf_graph.model.descriptions import Description, Reading, Reference
from isdf_graph.model.fields import NAME_FIELD

# Each of these may be a real code, so it is a placeholder only if it stands beside several names.
_DOUBTFUL = {"NA", "na", "NaN", "nan", "ND", "nd", "0", "x", "X", "xx", "XX", "xxx", "XXX"}


class _Use(NamedTuple):
    """One use of a doubtful identifier: where it is, the name beside it, and what has it."""

    place: str
    name: str
    holder: Description | Reference


def drop_shared_placeholders(reading: Reading) -> Iterator[tuple[str, str]]:
    """Clears each doubtful identifier that stands beside several names, and yields its place and text.

    Each kind is looked at by itself, and so are descriptions and the targets of links.
    """
    uses: dict[tuple[str, str], list[_Use]] = {}
    for each in reading.descriptions:
        if each.identifier in _DOUBTFUL:
            names = each.values.get(NAME_FIELD[each.kind], [])
            use = _Use(each.place, names[0].value if names else "", each)
            uses.setdefault((f"{each.kind} described", each.identifier), []).append(use)
    for statement in reading.statements:
        target = statement.target
        if target.identifier in _DOUBTFUL and target.names:
            use = _Use(statement.place, target.names[0].value, target)
            uses.setdefault((target.kinds[0], target.identifier), []).append(use)
    for (_, code), group in uses.items():
        if len({use.name for use in group}) > 1:
            for use in group:
                use.holder.identifier = ""
                yield use.place, code
