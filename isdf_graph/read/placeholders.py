"""Finds the identifiers in a file that prove to be placeholders."""

from collections.abc import Iterator

from isdf_graph.model.descriptions import Description, Reading, Reference
from isdf_graph.model.fields import NAME_FIELD

# Each of these may be a real code, so it is a placeholder only if it stands beside several names.
_DOUBTFUL = {"NA", "na", "NaN", "nan", "ND", "nd", "0", "x", "X", "xx", "XX", "xxx", "XXX"}


def drop_shared_placeholders(reading: Reading) -> Iterator[tuple[str, str]]:
    """Clears each such identifier, and gives its place and its text."""
    users: dict[tuple[str, str], list[tuple[str, str, Description | Reference]]] = {}
    for each in reading.descriptions:
        if each.identifier in _DOUBTFUL:
            names = each.values.get(NAME_FIELD[each.kind], [])
            user = (each.place, names[0].value if names else "", each)
            users.setdefault((f"{each.kind} described", each.identifier), []).append(user)
    for statement in reading.statements:
        target = statement.target
        if target.identifier in _DOUBTFUL and target.names:
            key = (target.kinds[0], target.identifier)
            users.setdefault(key, []).append((statement.place, target.names[0].value, target))
    for (_, code), group in users.items():
        if len({name for _, name, _ in group}) > 1:
            for place, _, holder in group:
                holder.identifier = ""
                yield place, code
