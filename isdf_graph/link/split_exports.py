"""Names the records of an export that AtoM has split into several files as if it were one."""

from collections.abc import Sequence

from isdf_graph.model.descriptions import Kind, Reading, Reference, Statement
from isdf_graph.read.hierarchy import LEGACY_ID, legacy_step, name_units

# The number of a reading, and the position of a description in it.
_Position = tuple[int, int]


def join_split_exports(readings: Sequence[Reading]) -> None:
    """Gives the records of one scope full identifiers that take in their parents in other files."""
    _rename(readings, _parents_in_other_files(readings))


def _parents_in_other_files(readings: Sequence[Reading]) -> dict[_Position, _Position]:
    holders: dict[str, list[_Position]] = {}
    for number, reading in enumerate(readings):
        for position, description in enumerate(reading.descriptions):
            for alias in description.aliases:
                if alias.startswith(LEGACY_ID):
                    holders.setdefault(alias, []).append((number, position))
    parents = {}
    for number, reading in enumerate(readings):
        for statement in reading.statements:
            found = holders.get(statement.target.identifier, [])
            if len(found) == 1 and statement.subject.local is not None:
                parents[number, statement.subject.local] = found[0]
    return parents


def _rename(readings: Sequence[Reading], parents: dict[_Position, _Position]) -> None:
    """Names the records again, as if the files that hang together were one."""
    whole = Reading("")
    starts: dict[int, int] = {}
    for number in sorted({each[0] for pair in parents.items() for each in pair}):
        reading = readings[number]
        starts[number] = len(whole.descriptions)
        for record in reading.descriptions:
            record.full_identifier = ""
        whole.descriptions += reading.descriptions
        for statement in reading.statements:
            child, parent = statement.subject.local, statement.target.local
            if statement.relation == "parentUnit" and child is not None and parent is not None:
                parents[number, child] = (number, parent)
    for pair in parents.items():
        ends = [Reference((Kind.RECORD,), local=starts[n] + position) for n, position in pair]
        whole.statements.append(Statement("", ends[0], "parentUnit", ends[1]))
    name_units(whole, dict(enumerate(map(legacy_step, whole.descriptions))))
