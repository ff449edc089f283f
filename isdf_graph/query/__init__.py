"""Runs SPARQL queries, read-only and within limits."""
