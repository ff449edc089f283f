"""Names the records of an export that AtoM has split into several files as if it were one."""

from collections.abc import Sequence

from msgspec.structs import replace

from isdf_graph.model.descriptions import Kind, Reading, Reference, Source, Statement
from isdf_graph.read.hierarchy import CONTINUED_EXPORT, LEGACY_ID, legacy_step, name_units

# The number of a source, and the position of a description in it.
_Position = tuple[int, int]


def join_split_exports(sources: Sequence[Source]) -> list[Source]:
    """The sources, with full identifiers that take in the parents in other files."""
    joined = list(sources)
    for scope in {each.scope for each in sources if each.reading.format == CONTINUED_EXPORT}:
        _rename(joined, _parents_in_other_files(sources, scope))
    return joined


def _parents_in_other_files(sources: Sequence[Source], scope: str) -> dict[_Position, _Position]:
    in_scope = [(n, each.reading) for n, each in enumerate(sources) if each.scope == scope]
    holders: dict[str, list[_Position]] = {}
    for number, reading in in_scope:
        for position, description in enumerate(reading.descriptions):
            for alias in description.aliases:
                if alias.startswith(LEGACY_ID):
                    holders.setdefault(alias, []).append((number, position))
    parents = {}
    for number, reading in in_scope:
        for statement in reading.statements:
            found = holders.get(statement.target.identifier, [])
            if len(found) == 1 and statement.subject.local is not None:
                parents[number, statement.subject.local] = found[0]
    return parents


def _rename(sources: list[Source], parents: dict[_Position, _Position]) -> None:
    whole = Reading("")
    starts: dict[int, int] = {}
    for number in sorted({each[0] for pair in parents.items() for each in pair}):
        reading = sources[number].reading
        starts[number] = len(whole.descriptions)
        records = [replace(each, full_identifier="") for each in reading.descriptions]
        whole.descriptions += records
        sources[number] = replace(sources[number], reading=replace(reading, descriptions=records))
        for statement in reading.statements:
            child, parent = statement.subject.local, statement.target.local
            if statement.relation == "parentUnit" and child is not None and parent is not None:
                parents[number, child] = (number, parent)
    for pair in parents.items():
        ends = [Reference((Kind.RECORD,), local=starts[n] + position) for n, position in pair]
        whole.statements.append(Statement("", ends[0], "parentUnit", ends[1]))
    name_units(whole, dict(enumerate(map(legacy_step, whole.descriptions))))
