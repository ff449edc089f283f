"""Writes the YAML form, with each relationship under the description that states it."""

import yaml

from isdf_graph.export.export_context import Material
from isdf_graph.export.rows import Entry, description_entry, note_full_identifiers, statement_entry
from isdf_graph.model.descriptions import Kind


def _plain(entry: Entry) -> dict[str, object]:
    return {name: values[0] if len(values) == 1 else values for name, values in entry.items()}


def document(material: Material) -> bytes:
    reading = material.reading
    note_full_identifiers(material)
    stated: dict[int | None, list[dict[str, object]]] = {}
    for statement in reading.statements:
        entry = statement_entry(material, statement)
        if statement.subject.local is not None:
            entry.pop("function", None)
        stated.setdefault(statement.subject.local, []).append(_plain(entry))
    sections: dict[str, list[dict[str, object]]] = {f"{kind}s": [] for kind in Kind}
    for position, description in enumerate(reading.descriptions):
        links = {"relationships": stated[position]} if position in stated else {}
        sections[f"{description.kind}s"].append(_plain(description_entry(description)) | links)
    sections["relationships"] = stated.get(None, [])
    whole = {name: entries for name, entries in sections.items() if entries or name == "functions"}
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return yaml.dump(whole, Dumper=dumper, allow_unicode=True, sort_keys=False, width=100).encode()
