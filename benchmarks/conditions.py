"""The conditions under which a small change is timed: plain, with shapes, or with drafts withheld."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.cases import Case
from benchmarks.measuring import require
from isdf_graph import Store

# The message of the shapes in own_shapes.ttl.
TOO_LONG = "This is too long for our labels."


@dataclass(frozen=True)
class Condition:
    """`suffix` ends the name of a row."""

    suffix: str = ""
    shapes: Path | None = None
    withholds: bool = False

    @property
    def options(self) -> tuple[object, ...]:
        """The options for `isdf import` and `isdf validate`."""
        if self.shapes is None:
            return ()
        return ("--shapes", self.shapes)


# Withholding comes last, as a change of the setting may rebuild the store.
CONDITIONS = (
    Condition(),
    Condition(", with `--shapes`", shapes=Path(__file__).with_name("own_shapes.ttl")),
    Condition(", with drafts withheld", withholds=True),
)


@contextmanager
def under(condition: Condition, case: Case) -> Iterator[None]:
    """Gives the store the condition's settings, and afterwards undoes all that was done to it."""
    settings = case.store / "isdf.toml"
    original = settings.read_text("utf-8")
    revision = len(Store(case.store).log())
    others = re.sub(r"(?m)^withhold_drafts\b.*$", "", original)
    if condition.withholds:
        settings.write_text(f"withhold_drafts = true\n{others}", "utf-8")
    try:
        yield
    finally:
        try:
            case.isdf("rollback", revision)
        finally:
            settings.write_text(original, "utf-8")


def first_findings(condition: Condition, case: Case) -> str:
    """Validates the store under the condition, which may check it whole and so is never timed."""
    findings = case.findings(*condition.options)
    require(condition.shapes is None or TOO_LONG in findings, "the shapes have results")
    return findings
