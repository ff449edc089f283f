"""How many findings a published graph has, by rule and by source."""

import json
from collections import Counter
from contextlib import suppress
from pathlib import Path

from isdf_graph.validation.report import Report

# Rows of a rule's id, a source's name and a count.
Tally = list[tuple[str, str, int]]

_FILE = "quality.json"


def tally(report: Report) -> Tally:
    counts = Counter(
        (each.rule.id, each.places[0].file if each.places else "") for each in report.findings
    )
    return [(rule, source, number) for (rule, source), number in counts.items()]


def save(folder: Path, found: Tally) -> None:
    """It only spares the work of a second check, so a folder that is read-only is no matter."""
    with suppress(OSError):
        draft = folder / f"{_FILE}.new"
        draft.write_text(json.dumps(found))
        draft.replace(folder / _FILE)


def saved(folder: Path) -> Tally | None:
    try:
        return [
            (rule, source, number)
            for rule, source, number in json.loads((folder / _FILE).read_bytes())
        ]
    except (OSError, ValueError):
        return None
