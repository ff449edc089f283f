"""The outcome of a validation, and its forms for programs: JSON, CSV and the W3C report."""

import csv
import io
import json
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Literal

import pyoxigraph

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.text import as_cell
from isdf_graph.rdf.ntriples import DCTERMS, PREFIXES, TYPE, XSD, Triple, literal
from isdf_graph.validation.engines import Result
from isdf_graph.validation.findings import Finding
from isdf_graph.validation.shapes import RULE, SEVERITIES, SH, SHAPE, Severity, Shapes, sh
from isdf_graph.validation.text import as_text

if TYPE_CHECKING:
    from rdflib import Graph

ReportFormat = Literal["text", "json", "csv", "turtle", "html"]


class Report:
    """`findings` come most severe first. `checked` counts the things checked, by kind.

    `language` is that of the findings, and of the whole report as HTML.
    """

    def __init__(
        self, explained: list[tuple[Finding, Result]], shapes: Shapes, checked: Mapping[str, int]
    ) -> None:
        self.findings: tuple[Finding, ...] = tuple(finding for finding, _ in explained)
        self.checked: dict[str, int] = dict(checked)
        self._results = [result for _, result in explained]
        self.profile = shapes.profile
        self.language = shapes.language
        self._shapes = shapes

    @property
    def conforms(self) -> bool:
        """As SHACL defines it: true only if there is no result at all, of any severity."""
        return not self.findings

    @property
    def counts(self) -> dict[Severity, int]:
        counts = Counter(finding.rule.severity for finding in self.findings)
        return {severity: counts[severity] for severity in SEVERITIES}

    def fails(self, level: Severity = "violation") -> bool:
        """True if any finding is at least this severe."""
        return any(self.counts[each] for each in SEVERITIES[: SEVERITIES.index(level) + 1])

    def graph(self) -> "Graph":
        """The W3C validation report."""
        from isdf_graph.rdf.rdflib_bridge import to_graph

        return to_graph(self._triples())

    def render(self, format: ReportFormat = "text", *, fold: bool = True) -> str:
        """With `fold` false, text and HTML list every finding. The other forms always do."""
        if format == "text":
            return as_text(self.findings, self.checked, self.profile, fold=fold)
        if format == "html":
            from isdf_graph.validation.html import as_page

            return as_page(self, fold=fold)
        writers = {"json": self._json, "csv": self._csv, "turtle": self._turtle}
        if format not in writers:
            raise IsdfError(f"There is no report format “{format}”.")
        return writers[format]()

    def _rows(self) -> Iterator[dict[str, str]]:
        for each in self.findings:
            file, position = each.places[0] if each.places else ("", "")
            yield {
                "severity": each.rule.severity,
                "rule": each.rule.id,
                "file": file,
                "position": position,
                "subject": each.subject,
                "value": each.value,
                "details": each.details,
                "message": each.message,
                "fix": each.rule.fix,
                "basis": each.rule.basis,
                "focus": each.focus,
            }

    def _json(self) -> str:
        findings = [
            row | {"other_places": [place._asdict() for place in finding.places[1:]]}
            for row, finding in zip(self._rows(), self.findings, strict=True)
        ]
        whole = {
            "conforms": self.conforms,
            "profile": self.profile,
            "checked": self.checked,
            "counts": self.counts,
            "findings": findings,
        }
        return json.dumps(whole, ensure_ascii=False, indent=2) + "\n"

    def _csv(self) -> str:
        out = io.StringIO()
        writer = csv.writer(out)
        header = (
            "severity rule file position subject value details message fix basis focus other_places"
        )
        writer.writerow(header.split())
        for row, finding in zip(self._rows(), self.findings, strict=True):
            others = "; ".join(map(str, finding.places[1:]))
            writer.writerow(map(as_cell, [*row.values(), others]))
        return out.getvalue()

    def _triples(self) -> Iterator[Triple]:
        yield "_:report", TYPE, sh("ValidationReport")
        yield "_:report", sh("conforms"), f'"{str(self.conforms).lower()}"^^<{XSD}boolean>'
        yield from (("_:report", sh("result"), f"_:r{n}") for n in range(len(self._results)))
        index = self._shapes.index
        paths: dict[str, list[Triple]] = {}
        for number, (finding, result) in enumerate(zip(self.findings, self._results, strict=True)):
            path = index.one(result.shape, sh("path"))
            if path[:1] == "_":
                paths[path] = self._shapes.path_triples(path)
            else:
                path = result.path
            constraints = index.objects(result.shape, sh("sparql"))
            by_sparql = len(constraints) == 1 and result.component == sh(
                "SPARQLConstraintComponent"
            )
            ours = result.shape.startswith(SHAPE, 1)
            values = [
                (TYPE, sh("ValidationResult")),
                (sh("resultSeverity"), result.severity),
                (sh("focusNode"), result.focus),
                (sh("resultPath"), path),
                (sh("value"), result.value),
                (sh("resultMessage"), literal(finding.message, self.language if ours else "")),
                (sh("sourceShape"), result.shape),
                (sh("sourceConstraint"), constraints[0] if by_sparql else ""),
                (sh("sourceConstraintComponent"), result.component),
                (f"<{SHAPE}rule>", index.one(result.shape, f"<{SHAPE}rule>")),
                *((f"<{DCTERMS}source>", literal(str(place))) for place in finding.places),
            ]
            yield from ((f"_:r{number}", predicate, value) for predicate, value in values if value)
        yield from (triple for triples in paths.values() for triple in triples)

    def _turtle(self) -> str:
        text = "".join(f"{s} {p} {o} .\n" for s, p, o in self._triples())
        prefixes = {name: PREFIXES[name] for name in ("isdf", "term", "dcterms", "xsd")}
        prefixes |= {"sh": SH, "shape": SHAPE, "rule": RULE}
        quads = pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES)
        turtle = pyoxigraph.serialize(quads, format=pyoxigraph.RdfFormat.TURTLE, prefixes=prefixes)
        return (turtle or b"").decode()
