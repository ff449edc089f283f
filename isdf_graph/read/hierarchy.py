"""Derives from a source's hierarchy what it does not state: types, and full reference codes."""

import re
from collections import Counter, deque

from isdf_graph.model.descriptions import Description, Kind, Reading
from isdf_graph.rdf.ntriples import Text

_BY_DEPTH = ("Function", "Subfunction", "Activity", "Task", "Transaction")


def type_by_depth(reading: Reading, only: range | None = None) -> None:
    """Gives each function that has no type the one for its depth in the hierarchy.

    `only` limits this to the descriptions at those positions.
    """
    depths = _depths(reading)
    for position, description in enumerate(reading.descriptions):
        wanted = description.kind is Kind.FUNCTION and (only is None or position in only)
        if wanted and "type" not in description.values:
            depth = min(depths[position], len(_BY_DEPTH) - 1)
            description.values["type"] = [Text(_BY_DEPTH[depth])]
            description.type_derived = True


def _depths(reading: Reading) -> list[int]:
    """Returns the depth of each description, by position.

    Depth is the longest way down from a top, so that no part outranks any of its parents.
    """
    count = len(reading.descriptions)
    children: list[set[int]] = [set() for _ in range(count)]
    depths = [0] * count
    for statement in reading.statements:
        if statement.relation == "hasPart":
            parent, child = statement.subject.local, statement.target.local
        elif statement.relation == "partOf":
            parent, child = statement.target.local, statement.subject.local
        else:
            continue
        if child is not None and child != parent:
            # It is a part, even if its parent is in another file.
            depths[child] = 1
            if parent is not None:
                children[parent].add(child)
    parents_left = [0] * count
    for siblings in children:
        for child in siblings:
            parents_left[child] += 1
    ready = deque(position for position in range(count) if not parents_left[position])
    while ready:
        parent = ready.popleft()
        for child in children[parent]:
            depths[child] = max(depths[child], depths[parent] + 1)
            parents_left[child] -= 1
            if not parents_left[child]:
                ready.append(child)
    # What is in or under a cycle is never reached. It all gets the greatest depth found there.
    unreached = [position for position in range(count) if parents_left[position]]
    deepest = max((depths[position] for position in unreached), default=0)
    for position in unreached:
        depths[position] = deepest
    return depths


# The start of a code, to the end of its first run of three or more letters or digits.
_STEM = re.compile(r".*?[^\W_]{3}[^\W_]*|.*")

# AtoM's own number for a record is one of its aliases, after these words.
LEGACY_ID = "legacyId "
# The format of a file of AtoM's that has records whose parents are in another file.
CONTINUED_EXPORT = "AtoM descriptions, continued"


def legacy_step(record: Description) -> str:
    """Returns what stands in a full identifier for a record of AtoM's that has no code."""
    numbers = [
        each.removeprefix(LEGACY_ID) for each in record.aliases if each.startswith(LEGACY_ID)
    ]
    return f"legacy-{numbers[0]}" if numbers else ""


def _extends(code: str, stem: str) -> bool:
    """Tells whether the code starts with the whole of the stem: 12/2A extends 12, and 122A does not."""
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
    children = _child_units(reading)
    uses = Counter(record.identifier for record in records if record.kind is Kind.RECORD)
    # Each record still to visit, with the stem of the code at the top of its hierarchy.
    waiting: deque[tuple[int, str]] = deque()
    for position in children.get(None, ()):
        top = records[position]
        top.full_identifier = "" if top.identifier else steps.get(position, "")
        found = _STEM.match(top.identifier)
        waiting.append((position, found[0] if found else ""))
    while waiting:
        position, stem = waiting.popleft()
        if position not in children:
            continue
        above = records[position].full_identifier or records[position].identifier
        uses_by_siblings = Counter(records[child].identifier for child in children[position])
        for number, child in enumerate(children[position], 1):
            waiting.append((child, stem))
            code = records[child].identifier
            if uses[code] == 1 and len(code) > 3 and _extends(code, stem):
                continue
            # Several files in one box have one shelf mark, and that is no fault.
            step = code
            if not code or uses_by_siblings[code] > 1:
                step = steps.get(child) or f"n{number}"
            records[child].full_identifier = f"{above}/{step}"


def _child_units(reading: Reading) -> dict[int | None, list[int]]:
    """Returns the positions of the records under each parent. Those with none are under None.

    A record that is given several parents stays with the first.
    """
    parents: dict[int, int] = {}
    for statement in reading.statements:
        subject, target = statement.subject.local, statement.target.local
        if subject is None or target is None:
            continue
        if statement.relation == "parentUnit":
            parents.setdefault(subject, target)
        elif statement.relation == "childUnit":
            parents.setdefault(target, subject)
    children: dict[int | None, list[int]] = {}
    for position, record in enumerate(reading.descriptions):
        if record.kind is Kind.RECORD:
            children.setdefault(parents.get(position), []).append(position)
    return children
