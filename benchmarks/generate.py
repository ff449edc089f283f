"""Writes the sheets of an invented national archive. One seed always gives the same bytes.

Each function has a parent, dates, about one body and two records. About one row in 500 has a fault.
"""

import argparse
import csv
import random
from pathlib import Path

_VERBS = "Licensing Inspection Registration Funding Planning Auditing Surveying Policing".split()  # noqa: SIM905
_TOPICS = (  # noqa: SIM905
    "harbours forests schools railways mines pensions hospitals fisheries roads prisons museums "
    "rivers airfields markets orchards lighthouses libraries canals quarries dairies"
).split()
_TYPES = ("Function", "Subfunction", "Business process", "Activity", "Task", "Transaction")
_FAULTS = ("no name", "reversed dates", "no such day", "same identifier", "unknown body", "early")
_HEADERS = {
    "functions": "identifier type authorised_name dates description part_of status",
    "bodies": "identifier entity_type authorised_name dates",
    "records": "identifier title level dates creator",
    "relationships": "function relation target_identifier dates",
}
Sheets = dict[str, list[list[str]]]


def function_id(number: int) -> str:
    return f"GB-F{number}"


def _rows(functions: int, chance: random.Random) -> Sheets:
    sheets: Sheets = {name: [] for name in _HEADERS}
    bodies = max(functions // 5, 1)
    for number in range(bodies):
        name = f"Office of {chance.choice(_TOPICS)}, district {number}"
        sheets["bodies"].append([f"GB-B{number}", "Corporate body", name, "1800-"])
    tops = max(functions // 1000, 1)
    depths: list[int] = []
    starts: list[int] = []
    for number in range(functions):
        parent = (number - tops) // 8 if number >= tops else None
        depths.append(0 if parent is None else min(depths[parent] + 1, len(_TYPES) - 1))
        starts.append(start := chance.randint(1840, 1940))
        end = start + chance.randint(30, 80)
        fault = chance.choice(_FAULTS) if chance.random() < 0.002 else ""
        topic, code = chance.choice(_TOPICS), function_id(number)
        dates = {"reversed dates": f"{end}-{start}", "no such day": f"{start}-02-30 - {end}"}
        sheets["functions"].append(
            [
                function_id(number // 2) if fault == "same identifier" else code,
                _TYPES[depths[-1]],
                "" if fault == "no name" else f"{chance.choice(_VERBS)} of {topic} {number}",
                dates.get(fault, f"{start}-{end}" if number % 7 else f"{start}-"),
                f"The oversight of {topic} and {chance.choice(_TOPICS)} in the provinces.",
                "" if parent is None else function_id(parent),
                "Final",
            ]
        )
        body = f"GB-B{chance.randrange(bodies) + bodies * (fault == 'unknown body')}"
        links = [["performed by", body, f"{start - 20 * (fault == 'early')}-{start + 20}"]]
        if number % 10 == 0:
            links.append(["performed by", f"GB-B{chance.randrange(bodies)}", f"{start + 21}-{end}"])
        if number % 25 == 24 and starts[number - 1] <= start:
            links.append(["follows", function_id(number - 1), ""])
        for series in (2 * number, 2 * number + 1):
            first = start + chance.randint(0, 15)
            title = f"Papers on {topic}, series {series}"
            sheets["records"].append(
                [f"GB-R{series}", title, "Series", f"{first}-{first + 10}", body]
            )
            links.append(["documented by", f"GB-R{series}", ""])
        sheets["relationships"] += [[code, *link] for link in links]
    return sheets


def write_sheet(path: Path, header: str, rows: list[list[str]]) -> Path:
    """Writes a CSV file. `header` has the names of the columns, separated by spaces."""
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])
    return path


def small_source(folder: Path, version: int) -> Path:
    """Fifty functions that hang on the others. Each version renames some and moves their links."""
    rows = [
        [
            f"GB-S{number + version}",
            "Transaction",
            f"Stamping of permits {number}" + " (revised)" * (version % 2) * (number % 5 == 0),
            f"{1900 + version}-1950" if number else "1950-1900",
            function_id(number + version),
            f"GB-B{(number + version) % 10}",
        ]
        for number in range(50)
    ]
    header = "identifier type authorised_name dates part_of performed_by"
    return write_sheet(folder / "small.csv", header, rows)


def generate(folder: Path, functions: int, seed: int = 1) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in _rows(functions, random.Random(seed)).items():
        write_sheet(folder / f"{name}.csv", _HEADERS[name], rows)
    small_source(folder, 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("functions", type=int)
    parser.add_argument("--seed", type=int, default=1)
    generate(**vars(parser.parse_args()))
