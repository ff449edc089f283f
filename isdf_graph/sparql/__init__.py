"""Runs read-only SPARQL queries, here or at another endpoint, and writes their results."""
