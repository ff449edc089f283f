"""What the editing routes of the JSON API take and give."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import msgspec
from fastapi.responses import JSONResponse

from isdf_api.web.desk.saving import Attempt
from isdf_api.web.page import Page
from isdf_graph.model.edits import column_name
from isdf_graph.store.edits import steps
from isdf_graph.store.edits.differences import Difference
from isdf_graph.store.edits.performing import StepError
from isdf_graph.store.edits.proposals import Proposal
from isdf_graph.validation.findings import Finding


class Value(msgspec.Struct, forbid_unknown_fields=True):
    """A value as GET /api/description gives it."""

    value: str
    language: str = ""


Given = str | int | list[str | int | Value] | dict[str, str | list[str]] | None


def as_fields(given: Mapping[str, Given]) -> tuple[steps.Fields, steps.Fields]:
    """Returns the fields to set, and those to add to. Values with languages replace the whole field."""
    to_set: steps.Fields = {}
    to_add: dict[str, list[str]] = {}
    for name, value in given.items():
        if isinstance(value, dict):
            to_set |= {column_name(name, language): texts for language, texts in value.items()}
        elif not isinstance(value, list):
            to_set[name] = None if value is None else str(value)
        elif not any(isinstance(each, Value) for each in value):
            to_set[name] = [str(each) for each in value]
        else:
            to_set[name] = None
            for each in value:
                own = each if isinstance(each, Value) else Value(str(each))
                to_add.setdefault(column_name(name, own.language), []).append(own.value)
    return to_set, dict(to_add)


def body_of(shape: Any) -> dict[str, Any]:
    """Returns the OpenAPI description of a request's body, with its types written out in place."""
    schema = msgspec.json.schema(shape)
    definitions = schema.pop("$defs", {})

    def written_out(part: Any) -> Any:
        if isinstance(part, list):
            return [written_out(each) for each in part]
        if not isinstance(part, dict):
            return part
        if "$ref" in part:
            return written_out(definitions[part["$ref"].rpartition("/")[2]])
        return {name: written_out(each) for name, each in part.items() if name != "discriminator"}

    return {
        "requestBody": {
            "required": True,
            "content": {"application/json": {"schema": written_out(schema)}},
        }
    }


def finding_json(finding: Finding) -> dict[str, Any]:
    return {
        "rule": finding.rule.id,
        "severity": finding.rule.severity,
        "message": finding.message,
        "fix": finding.rule.fix,
        "subject": finding.subject,
        "field": finding.field,
        "value": finding.value,
        "details": finding.details,
        "descriptions": finding.descriptions,
    }


def difference_json(difference: Difference) -> dict[str, Any]:
    return {name: value for name, value in asdict(difference).items() if name != "item"}


def proposal_json(proposal: Proposal) -> dict[str, Any]:
    said: dict[str, Any] = msgspec.to_builtins(proposal)
    return said


def attempt_json(page: Page, tried: Attempt) -> dict[str, Any]:
    said: dict[str, Any] = {}
    if tried.error:
        said["detail"] = str(tried.error) if page.language == "en" else page.say(tried.error)
    if isinstance(tried.error, StepError):
        said |= {
            "step": tried.error.step,
            "field": tried.error.field,
            "options": tried.error.options,
        }
    if outcome := tried.outcome:
        said |= {
            "revision": outcome.revision,
            "proposal": tried.proposal,
            "iri": outcome.iri,
            "previewed": outcome.fingerprint,
            "changes": [difference_json(each) for each in outcome.differences],
            "findings": [finding_json(each) for each in outcome.findings],
            "new_findings": [finding_json(each) for each in outcome.caused],
            "notices": [page.say(each) for each in outcome.notices],
            "clashes": [asdict(each) for each in outcome.open_clashes],
        }
    return said


def attempt_response(page: Page, tried: Attempt) -> JSONResponse:
    """Answers 200 for what is saved or only tried, 202 for a proposal, and else with the error."""
    if tried.proposal:
        headers = {"Location": page.url(f"api/proposals/{tried.proposal}")}
        return JSONResponse(attempt_json(page, tried), 202, headers)
    return JSONResponse(attempt_json(page, tried), tried.status)
