"""Derives from a source's hierarchy what it does not state: types, and full reference codes."""

import re
from collections import Counter, deque

from isdf_graph.model.descriptions import Description, Kind, Reading
from isdf_graph.rdf.ntriples import Text

_BY_DEPTH = ("Function", "Subfunction", "Activity", "Task", "Transaction")


def type_by_depth(reading: Reading, only: range | None = None) -> None:
    """Depth is the longest way down from a top, so that no part outranks any of its parents."""
    count = len(reading.descriptions)
    children: list[set[int]] = [set() for _ in range(count)]
    depths = [0] * count
    for statement in reading.statements:
        ends = (statement.subject.local, statement.target.local)
        if statement.relation in ("partOf", "hasPart"):
            parent, child = ends if statement.relation == "hasPart" else ends[::-1]
            if child is not None and child != parent:
                depths[child] = 1
                if parent is not None:
                    children[parent].add(child)
    waiting = [0] * count
    for child in (child for each in children for child in each):
        waiting[child] += 1
    # The members of a cycle are never reached, and stay where they were found.
    ready = deque(number for number in range(count) if not waiting[number])
    while ready:
        parent = ready.popleft()
        for child in children[parent]:
            depths[child] = max(depths[child], depths[parent] + 1)
            waiting[child] -= 1
            if not waiting[child]:
                ready.append(child)
    stuck = [number for number in range(count) if waiting[number]]
    deepest = max((depths[number] for number in stuck), default=0)
    for number, description in enumerate(reading.descriptions):
        wanted = description.kind is Kind.FUNCTION and (only is None or number in only)
        if wanted and "type" not in description.values:
            depth = deepest if waiting[number] else depths[number]
            description.values["type"] = [Text(_BY_DEPTH[min(depth, len(_BY_DEPTH) - 1)])]
            description.type_derived = True


_STEM = re.compile(r".*?[^\W_]{3}[^\W_]*|.*")

# AtoM's own number for a record is one of its aliases, after these words.
LEGACY_ID = "legacyId "
# The format of a file of AtoM's that has records whose parents are in another file.
CONTINUED_EXPORT = "AtoM descriptions, continued"


def legacy_step(record: Description) -> str:
    """What stands in a full identifier for a record of AtoM's that has no code."""
    numbers = [
        each.removeprefix(LEGACY_ID) for each in record.aliases if each.startswith(LEGACY_ID)
    ]
    return f"legacy-{numbers[0]}" if numbers else ""


def _extends(code: str, stem: str) -> bool:
    """True if the code starts with the whole of the stem. 12/2A extends 12, and 122A does not."""
    if not stem or not code.startswith(stem):
        return False
    joint = stem[-1] + code[len(stem) : len(stem) + 1]
    return len(joint) < 2 or not (joint.isdigit() or joint.isalpha())


def name_units(reading: Reading, steps: dict[int, str]) -> None:
    """Gives a full identifier to each record whose own does not say which record it is.

    A code is full as it is if it stands once, and starts as the code at the top does. `steps` has,
    by position, what the source calls a record that has no code. Failing that, it is numbered.
    """
    records = reading.descriptions
    parents: dict[int, int] = {}
    for statement in reading.statements:
        child, parent = statement.subject.local, statement.target.local
        if (
            statement.relation in ("parentUnit", "childUnit")
            and child is not None
            and parent is not None
        ):
            parents.setdefault(
                *((child, parent) if statement.relation == "parentUnit" else (parent, child))
            )
    children: dict[int | None, list[int]] = {}
    for position, record in enumerate(records):
        if record.kind is Kind.RECORD:
            children.setdefault(parents.get(position), []).append(position)
    uses = Counter(record.identifier for record in records if record.kind is Kind.RECORD)
    waiting = []
    for position in children.get(None, ()):
        top = records[position]
        top.full_identifier = "" if top.identifier else steps.get(position, "")
        stem = _STEM.match(top.identifier)
        waiting.append((position, stem[0] if stem else ""))
    for position, start in waiting:
        above = records[position].full_identifier or records[position].identifier
        siblings = children.get(position, [])
        shared = Counter(records[child].identifier for child in siblings)
        for number, child in enumerate(siblings, 1):
            code, step = records[child].identifier, steps.get(child) or f"n{number}"
            if not (_extends(code, start) and uses[code] == 1 and len(code) > 3):
                # Several files in one box have one shelf mark, and that is no fault.
                own = code if code and shared[code] == 1 else step
                records[child].full_identifier = f"{above}/{own}"
            waiting.append((child, start))
