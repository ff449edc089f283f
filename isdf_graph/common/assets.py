"""Finds the `ontology`, `shapes` and `data` folders, in a wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "_assets" if (_PACKAGE / "_assets").is_dir() else _PACKAGE.parent

ONTOLOGY = _ROOT / "ontology"
SHAPES = _ROOT / "shapes"
DATA = _ROOT / "data"


def example_files() -> list[Path]:
    return sorted((DATA / "examples").glob("*.yaml"))
