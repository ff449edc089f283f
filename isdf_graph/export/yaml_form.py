"""Writes the YAML form, with each relationship under the description that states it."""

import yaml

from isdf_graph.export.export_context import ExportContext
from isdf_graph.export.rows import Entry, description_entry, note_full_identifiers, statement_entry
from isdf_graph.model.descriptions import Kind


def _plain(entry: Entry) -> dict[str, object]:
    """Returns the entry with each list of one value replaced by that value."""
    return {name: values[0] if len(values) == 1 else values for name, values in entry.items()}


def document(context: ExportContext) -> bytes:
    """Returns the bytes of one YAML file that has every description and relationship."""
    reading = context.reading
    note_full_identifiers(context)
    stated: dict[int | None, list[dict[str, object]]] = {}
    for statement in reading.statements:
        entry = statement_entry(context, statement)
        if statement.subject.local is not None:
            entry.pop("function", None)
        stated.setdefault(statement.subject.local, []).append(_plain(entry))
    sections: dict[str, list[dict[str, object]]] = {f"{kind}s": [] for kind in Kind}
    for position, description in enumerate(reading.descriptions):
        item = _plain(description_entry(description))
        if position in stated:
            item["relationships"] = stated[position]
        sections[f"{description.kind}s"].append(item)
    sections["relationships"] = stated.get(None, [])
    whole = {name: entries for name, entries in sections.items() if entries or name == "functions"}
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return yaml.dump(whole, Dumper=dumper, allow_unicode=True, sort_keys=False, width=100).encode()
