"""Writes the graph in the formats that archives exchange."""

from typing import Literal

ExportFormat = Literal[
    "turtle", "ntriples", "rdfxml", "jsonld", "rico", "skos", "eac-f", "csv", "xlsx", "yaml"
]
