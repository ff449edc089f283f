"""The JSON Schema of the YAML and JSON form. `data/description.schema.json` is its output."""

import json
from collections.abc import Iterable

from isdf_graph.model.descriptions import Kind
from isdf_graph.model.fields import FIELDS, PERIOD_ENDS, RELATIONSHIP_FIELDS, Field

Schema = dict[str, object]

_LANGUAGE = "[a-z]{2,3}(-[A-Za-z0-9]{2,8})*"


def _ref(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def _list_of(name: str) -> Schema:
    return {"type": "array", "items": _ref(name)}


def _entry(fields: Iterable[Field], more: Schema) -> Schema:
    forms = {
        "identifier": "value",
        "uri": "value",
        "term": "value",
        "text": "texts",
        "prose": "texts",
    }
    fields = [*fields, *PERIOD_ENDS.values()]
    properties = {
        field.name: {
            "description": field.help
            + (f" ({field.element.replace(' 5.2.2', '')})" if field.element else ""),
            **_ref(forms.get(field.form, "values")),
        }
        for field in fields
    }
    translated = "|".join(field.name for field in fields if field.form in ("text", "prose"))
    return {
        "type": "object",
        "properties": properties | more,
        "patternProperties": {f"^({translated})@{_LANGUAGE}$": _ref("values")},
        "additionalProperties": False,
    }


def json_schema() -> Schema:
    relationships: Schema = {"relationships": _list_of("relationship")}
    definitions = {kind.value: _entry(FIELDS[kind].values(), relationships) for kind in Kind}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "$id": "https://w3id.org/isdf-graph/description.schema.json",
        "title": "ISDF descriptions",
        "description": "The form of a YAML or JSON file for isdf-graph. "
        "The SHACL shapes, not this schema, say which elements are required.",
        "type": "object",
        "properties": {
            "$schema": {"type": "string"},
            **{f"{kind}s": _list_of(kind) for kind in Kind},
            **relationships,
        },
        "additionalProperties": False,
        "$defs": {
            **definitions,
            "relationship": _entry(RELATIONSHIP_FIELDS.values(), {}),
            "value": {"type": ["string", "number", "null"]},
            "values": {"anyOf": [_ref("value"), _list_of("value")]},
            "texts": {
                "anyOf": [
                    _ref("values"),
                    {
                        "type": "object",
                        "propertyNames": {"pattern": f"^{_LANGUAGE}$"},
                        "additionalProperties": _ref("values"),
                    },
                ]
            },
        },
    }


if __name__ == "__main__":
    print(json.dumps(json_schema(), ensure_ascii=False, indent=2))
